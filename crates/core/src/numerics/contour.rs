//! The lines along which a function on a grid is zero, by marching squares.

use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Corner {
    row: usize,
    column: usize,
}

/// A side of a cell, from one corner to the next row or to the next column.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Edge {
    start: Corner,
    is_vertical: bool,
}

impl Edge {
    /// The four sides of a cell, in order around it.
    fn around_cell(row: usize, column: usize) -> [Self; 4] {
        let edge = |row, column, is_vertical| Self {
            start: Corner { row, column },
            is_vertical,
        };
        [
            edge(row, column, false),
            edge(row, column + 1, true),
            edge(row + 1, column, false),
            edge(row, column, true),
        ]
    }

    fn end(self) -> Corner {
        let mut end = self.start;
        if self.is_vertical {
            end.row += 1;
        } else {
            end.column += 1;
        }
        end
    }
}

struct Grid<'a> {
    x: &'a [f64],
    y: &'a [f64],
    values: &'a [f64],
}

impl Grid<'_> {
    fn value(&self, corner: Corner) -> f64 {
        self.values[corner.row * self.x.len() + corner.column]
    }

    fn is_crossed(&self, edge: Edge) -> bool {
        let at_start = self.value(edge.start);
        let at_end = self.value(edge.end());
        (at_start > 0.0) != (at_end > 0.0) && !at_start.is_nan() && !at_end.is_nan()
    }

    /// The x and y at which the contour crosses an edge, by linear interpolation.
    fn crossing(&self, edge: Edge) -> (f64, f64) {
        let start = edge.start;
        let end = edge.end();
        let share = self.value(start) / (self.value(start) - self.value(end));
        let share = if share.is_finite() { share } else { 0.5 };
        let between = |from: f64, to: f64| from + share * (to - from);
        let x = between(self.x[start.column], self.x[end.column]);
        let y = between(self.y[start.row], self.y[end.row]);
        (x, y)
    }

    /// For each edge that the contour crosses, the one or two edges that it goes on to.
    fn segments(&self) -> BTreeMap<Edge, Vec<Edge>> {
        let mut neighbours: BTreeMap<Edge, Vec<Edge>> = BTreeMap::new();
        for row in 0..self.y.len().saturating_sub(1) {
            for column in 0..self.x.len().saturating_sub(1) {
                let crossed: Vec<Edge> = Edge::around_cell(row, column)
                    .into_iter()
                    .filter(|&edge| self.is_crossed(edge))
                    .collect();
                for pair in crossed.chunks_exact(2) {
                    neighbours.entry(pair[0]).or_default().push(pair[1]);
                    neighbours.entry(pair[1]).or_default().push(pair[0]);
                }
            }
        }
        neighbours
    }
}

/// Removes one segment that leaves `edge`, and gives its other end.
fn take_segment(neighbours: &mut BTreeMap<Edge, Vec<Edge>>, edge: Edge) -> Option<Edge> {
    let next = neighbours.get_mut(&edge)?.pop()?;
    neighbours.get_mut(&next)?.retain(|&other| other != edge);
    Some(next)
}

/// The contour's points as x and y, with NaN after each piece. `values` has a row for each `y`.
pub fn contour(x: &[f64], y: &[f64], values: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let grid = Grid { x, y, values };
    let mut neighbours = grid.segments();
    // A piece is followed from a loose end if it has one, so that dashes run evenly along it.
    let mut starts: Vec<Edge> = neighbours.keys().copied().collect();
    starts.sort_by_key(|edge| neighbours[edge].len());
    let mut points = Vec::new();
    for start in starts {
        if neighbours[&start].is_empty() {
            continue;
        }
        let mut current = Some(start);
        while let Some(edge) = current {
            points.push(grid.crossing(edge));
            current = take_segment(&mut neighbours, edge);
        }
        points.push((f64::NAN, f64::NAN));
    }
    points.into_iter().unzip()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_grid_with_an_empty_axis_has_no_contour() {
        let axis = [0.0, 1.0];
        let nothing = (Vec::new(), Vec::new());
        assert_eq!(super::contour(&[], &axis, &[]), nothing);
        assert_eq!(super::contour(&axis, &[], &[]), nothing);
        assert_eq!(super::contour(&[], &[], &[]), nothing);
    }

    #[test]
    fn a_circle_is_one_closed_piece() {
        let axis: Vec<f64> = (0..41).map(|step| f64::from(step) / 10.0 - 2.01).collect();
        let mut values = Vec::new();
        for &y in &axis {
            values.extend(axis.iter().map(|x| x.hypot(y) - 1.0));
        }
        let (x, y) = super::contour(&axis, &axis, &values);
        let last = x.len() - 2;
        for point in 0..=last {
            assert!((x[point].hypot(y[point]) - 1.0).abs() < 2e-3);
        }
        assert_eq!(x[0], x[last]);
        assert_eq!(y[0], y[last]);
    }
}
