//! The lines along which a function on a grid is zero, by marching squares.

use std::collections::BTreeMap;

/// An edge of the grid: its first corner's row and column, and whether it runs upwards.
type Edge = (usize, usize, bool);

/// The contour's points as x and y, with NaN between its pieces. `values` has a row for each `y`.
pub fn contour(x: &[f64], y: &[f64], values: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let value = |row: usize, column: usize| values[row * x.len() + column];
    let far_end = |(row, column, upwards): Edge| {
        if upwards {
            (row + 1, column)
        } else {
            (row, column + 1)
        }
    };
    let ends = |edge: Edge| {
        (
            value(edge.0, edge.1),
            value(far_end(edge).0, far_end(edge).1),
        )
    };
    let is_crossed = |edge: &Edge| matches!(ends(*edge), (a, b) if (a > 0.0) != (b > 0.0) && !a.is_nan() && !b.is_nan());
    let mut neighbours: BTreeMap<Edge, Vec<Edge>> = BTreeMap::new();
    for (row, column) in
        (0..y.len() - 1).flat_map(|row| (0..x.len() - 1).map(move |column| (row, column)))
    {
        let sides = [
            (row, column, false),
            (row, column + 1, true),
            (row + 1, column, false),
            (row, column, true),
        ];
        for pair in sides
            .into_iter()
            .filter(is_crossed)
            .collect::<Vec<_>>()
            .chunks_exact(2)
        {
            neighbours.entry(pair[0]).or_default().push(pair[1]);
            neighbours.entry(pair[1]).or_default().push(pair[0]);
        }
    }
    // Pieces are walked from a loose end where they have one, so that dashes run evenly along them.
    let mut starts: Vec<Edge> = neighbours.keys().copied().collect();
    starts.sort_by_key(|edge| neighbours[edge].len());
    let mut points = Vec::new();
    for start in starts {
        let mut current = Some(start).filter(|start| !neighbours[start].is_empty());
        while let Some(edge) = current {
            let ((a, b), (row, column)) = (ends(edge), far_end(edge));
            let share = Some(a / (a - b))
                .filter(|share| share.is_finite())
                .unwrap_or(0.5);
            points.push((
                x[edge.1] + share * (x[column] - x[edge.1]),
                y[edge.0] + share * (y[row] - y[edge.0]),
            ));
            current = neighbours.get_mut(&edge).and_then(Vec::pop);
            match current.and_then(|next| neighbours.get_mut(&next)) {
                Some(others) => others.retain(|&other| other != edge),
                None => points.push((f64::NAN, f64::NAN)),
            }
        }
    }
    points.into_iter().unzip()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_circle_is_one_closed_piece() {
        let grid: Vec<f64> = (0..41).map(|i| f64::from(i) / 10.0 - 2.01).collect();
        let values: Vec<f64> = grid
            .iter()
            .flat_map(|y| grid.iter().map(|x| x.hypot(*y) - 1.0))
            .collect();
        let (x, y) = super::contour(&grid, &grid, &values);
        let last = x.len() - 2;
        assert!(
            (0..=last).all(|i| (x[i].hypot(y[i]) - 1.0).abs() < 2e-3)
                && (x[0], y[0]) == (x[last], y[last])
        );
    }
}
