//! The routes of a flow diagram's arrows, which keep clear of its boxes.
//!
//! An arrow to the next column is a curve through the gap between the two. Any other follows a
//! horizontal lane, which it reaches straight from its box or through a gap between columns.

use super::flow_graph::{Arrow, FlowGraph};
use super::layout::{BOX_HEIGHT, BOX_WIDTH, COLUMN_SPACING, Layout, Point};

const HALF_WIDTH: f64 = 0.5 * BOX_WIDTH;
const HALF_HEIGHT: f64 = 0.5 * BOX_HEIGHT;
/// The length of an arrow that enters or leaves the model, and its distance from the box's middle.
const STUB_LENGTH: f64 = 19.0;
const STUB_OFFSET: f64 = 16.0;
/// A lane keeps this far from a box, which leaves room for those arrows and their rates.
const LANE_CLEARANCE: f64 = 30.0;
const LANE_SPACING: f64 = 15.0;

/// Which part of a label stands at its position.
#[derive(Clone, Copy)]
pub enum Anchor {
    /// The middle of its last line.
    Above,
    /// The middle of its first line.
    Below,
    /// The start, and the end, of its only line.
    Start,
    End,
}

pub struct Route {
    /// The corners of the line, or the four control points of a cubic curve.
    pub points: Vec<Point>,
    pub is_curve: bool,
    pub label_position: Point,
    pub label_anchor: Anchor,
}

/// A horizontal stretch that an arrow has taken.
struct Lane {
    y: f64,
    left: f64,
    right: f64,
}

struct Router {
    centres: Vec<Point>,
    height: f64,
    lanes: Vec<Lane>,
}

fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

/// A route for each of the graph's arrows.
pub fn routes(graph: &FlowGraph<'_>, layout: &Layout) -> Vec<Route> {
    let mut router = Router {
        centres: graph.boxes().map(|box_id| layout.centres[box_id]).collect(),
        height: layout.height,
        lanes: Vec::new(),
    };
    let route = |arrow: &Arrow| {
        let [from, to] = [arrow.from, arrow.to].map(|end| Some(layout.centres[end?]));
        match (from, to) {
            (Some(from), Some(to)) if (to.x - from.x - COLUMN_SPACING).abs() < 1.0 => {
                to_next_column(from, to)
            }
            (Some(from), Some(to)) => router.along_lane(from, to),
            (Some(from), None) => outflow(from),
            (None, to) => inflow(to.unwrap_or_default(), arrow.infects),
        }
    };
    graph.arrows.iter().map(route).collect()
}

/// A short arrow down from the bottom of a box.
fn outflow(from: Point) -> Route {
    let x = from.x + STUB_OFFSET;
    let bottom = from.y + HALF_HEIGHT;
    Route {
        points: vec![point(x, bottom), point(x, bottom + STUB_LENGTH)],
        is_curve: false,
        label_position: point(x + 6.0, bottom + 15.0),
        label_anchor: Anchor::Start,
    }
}

/// A short arrow down to the top of a box. New infections come beside any other inflow.
fn inflow(to: Point, infects: bool) -> Route {
    let top = to.y - HALF_HEIGHT;
    let (x, label_offset, label_anchor) = if infects {
        (to.x, 6.0, Anchor::Start)
    } else {
        (to.x - STUB_OFFSET, -6.0, Anchor::End)
    };
    Route {
        points: vec![point(x, top - STUB_LENGTH - 2.0), point(x, top - 2.0)],
        is_curve: false,
        label_position: point(x + label_offset, top - 9.0),
        label_anchor,
    }
}

/// A curve from the right side of a box to the left side of one in the next column.
fn to_next_column(from: Point, to: Point) -> Route {
    let middle_x = 0.5 * (from.x + to.x);
    // The label stands by the end that is further from the middle of the band's arrows.
    let (label_position, label_anchor) = if to.y > from.y {
        (point(middle_x - 2.0, to.y + 15.0), Anchor::Below)
    } else {
        (point(middle_x - 2.0, to.y - 8.0), Anchor::Above)
    };
    Route {
        points: vec![
            point(from.x + HALF_WIDTH, from.y),
            point(middle_x, from.y),
            point(middle_x, to.y),
            point(to.x - HALF_WIDTH - 2.0, to.y),
        ],
        is_curve: true,
        label_position,
        label_anchor,
    }
}

/// Whether a horizontal or vertical segment enters a box that is made taller by `margin` each way.
fn enters_box(start: Point, end: Point, centre: Point, margin: f64) -> bool {
    start.x.min(end.x) < centre.x + HALF_WIDTH
        && start.x.max(end.x) > centre.x - HALF_WIDTH
        && start.y.min(end.y) < centre.y + HALF_HEIGHT + margin
        && start.y.max(end.y) > centre.y - HALF_HEIGHT - margin
}

impl Router {
    fn is_clear(&self, start: Point, end: Point, margin: f64) -> bool {
        !self
            .centres
            .iter()
            .any(|&centre| enters_box(start, end, centre, margin))
    }

    /// The way from a box to a lane. `side` is 1 if it turns right there, and −1 if left.
    fn approach(&self, centre: Point, lane_y: f64, side: f64, is_end: bool) -> Vec<Point> {
        let direction = (lane_y - centre.y).signum();
        let edge_y = centre.y + direction * HALF_HEIGHT;
        // Above a box, the left is taken by births, and below it the right by deaths.
        let x = centre.x - direction * if is_end { 38.0 } else { 24.0 };
        if self.is_clear(point(x, edge_y), point(x, lane_y), 0.0) {
            return vec![point(x, edge_y), point(x, lane_y)];
        }
        let y = centre.y + direction * 22.0;
        let gap_x = centre.x + side * (HALF_WIDTH + if is_end { 14.0 } else { 8.0 });
        vec![
            point(centre.x + side * HALF_WIDTH, y),
            point(gap_x, y),
            point(gap_x, lane_y),
        ]
    }

    /// The shortest route whose lane is clear of boxes, and if possible of other lanes.
    fn along_lane(&mut self, from: Point, to: Point) -> Route {
        let side = if to.x > from.x { 1.0 } else { -1.0 };
        let left = from.x.min(to.x) - HALF_WIDTH;
        let right = from.x.max(to.x) + HALF_WIDTH;
        let cost = |y: f64| {
            let is_in_the_way = |lane: &&Lane| {
                (lane.y - y).abs() < LANE_SPACING && lane.left < right && lane.right > left
            };
            let shared_lanes = self.lanes.iter().filter(is_in_the_way).count();
            // Of two lanes as near, an arrow that goes forwards takes the upper.
            (y - from.y).abs() + (y - to.y).abs() + 500.0 * shared_lanes as f64 + 0.01 * side * y
        };
        let y = (15..self.height as usize)
            .map(|y| y as f64)
            .filter(|&y| self.is_clear(point(left, y), point(right, y), LANE_CLEARANCE))
            .min_by(|&a, &b| cost(a).total_cmp(&cost(b)))
            .unwrap_or(self.height);
        self.lanes.push(Lane { y, left, right });

        let mut points = self.approach(from, y, side, false);
        points.extend(self.approach(to, y, -side, true).into_iter().rev());
        Route {
            points,
            is_curve: false,
            label_position: point(0.5 * (from.x + to.x), y - 4.0),
            label_anchor: Anchor::Above,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use denguelab_core::Model;

    #[test]
    fn no_arrow_crosses_a_box() {
        let mut models: Vec<Model> = denguelab_scenario::catalogue::entries()
            .iter()
            .map(|entry| Model::parse(entry.text).unwrap())
            .collect();
        // Three boxes share a column, and arrows skip it and run back.
        let mut text = "state a = 1, b = 1, c = 1, d = 1, e = 1\n".to_owned();
        for (from, targets) in [
            ('a', "bcde"),
            ('b', "ae"),
            ('c', "ae"),
            ('d', "ae"),
            ('e', "abcd"),
        ] {
            for to in targets.chars() {
                text += &format!("{from} -> {to} : {from}\n");
            }
        }
        models.push(Model::parse(&text).unwrap());

        for model in &models {
            let graph = FlowGraph::new(model);
            let layout = Layout::new(&graph);
            for route in routes(&graph, &layout) {
                // A cubic curve lies within its control points.
                for ends in route.points.windows(2) {
                    let crosses =
                        |box_id| enters_box(ends[0], ends[1], layout.centres[box_id], 0.0);
                    assert!(!graph.boxes().any(crosses), "{}", model.text());
                }
            }
        }
    }
}
