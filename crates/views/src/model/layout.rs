//! Where the boxes of a flow diagram go. Each population is a horizontal band, laid out from left
//! to right as a layered graph (Sugiyama, Tagawa and Toda, 1981) with longest-path layering.

use super::flow_graph::FlowGraph;

pub const BOX_WIDTH: f64 = 100.0;
pub const BOX_HEIGHT: f64 = 62.0;
/// From the centre of one box to that of the next.
pub const COLUMN_SPACING: f64 = 176.0;
const ROW_SPACING: f64 = 124.0;
const MARGIN: f64 = 44.0;
/// Above each band, for its name and for arrows that pass over boxes.
const HEADROOM: f64 = 58.0;
/// Below each band, for deaths and for arrows that pass under boxes.
const FOOTROOM: f64 = 48.0;

#[derive(Clone, Copy, Default)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

pub struct Layout {
    /// The centre of each box, at the index of its first compartment.
    pub centres: Vec<Point>,
    /// The top of each population's band.
    pub band_tops: Vec<f64>,
    pub height: f64,
}

impl Layout {
    pub fn new(graph: &FlowGraph<'_>) -> Self {
        let count = graph.box_of.len();
        let mut layout = Self {
            centres: vec![Point::default(); count],
            band_tops: Vec::new(),
            height: 0.0,
        };
        let mut column_of = vec![0; count];
        for group in graph.model.groups() {
            let boxes: Vec<usize> = group
                .compartments()
                .filter(|&compartment| graph.is_box(compartment))
                .collect();
            assign_columns(graph, &boxes, &mut column_of);
            layout.add_band(graph, &boxes, &column_of);
        }
        layout
    }

    pub fn width(&self) -> f64 {
        let rightmost = self
            .centres
            .iter()
            .map(|centre| centre.x)
            .fold(0.0, f64::max);
        rightmost + 0.5 * BOX_WIDTH + MARGIN
    }

    /// Positions one population's boxes under the earlier bands, with each column centred.
    fn add_band(&mut self, graph: &FlowGraph<'_>, boxes: &[usize], column_of: &[usize]) {
        let mut columns = vec![Vec::new(); column_of.len()];
        for &box_id in boxes {
            columns[column_of[box_id]].push(box_id);
        }
        let row_count = columns.iter().map(Vec::len).max().unwrap_or(0) as f64;
        let top = self.height;
        for (column, members) in columns.iter_mut().enumerate() {
            // Boxes keep the order of their predecessors, so that arrows seldom cross.
            members.sort_unstable_by_key(|&box_id| {
                let predecessor = first_predecessor(graph, box_id, column_of);
                let predecessor_y = predecessor.map_or(0, |from| self.centres[from].y as i64);
                (predecessor_y, box_id)
            });
            let first_row = 0.5 * (row_count - members.len() as f64);
            for (index, &box_id) in members.iter().enumerate() {
                let row = index as f64 + first_row;
                self.centres[box_id] = Point {
                    x: MARGIN + 0.5 * BOX_WIDTH + COLUMN_SPACING * column as f64,
                    y: top + HEADROOM + 0.5 * BOX_HEIGHT + ROW_SPACING * row,
                };
            }
        }
        self.band_tops.push(top);
        if row_count > 0.0 {
            self.height += HEADROOM + ROW_SPACING * (row_count - 1.0) + BOX_HEIGHT + FOOTROOM;
        }
    }
}

/// The first box in an earlier column that has an arrow to this one.
fn first_predecessor(graph: &FlowGraph<'_>, box_id: usize, column_of: &[usize]) -> Option<usize> {
    graph
        .arrows
        .iter()
        .filter(|arrow| arrow.to == Some(box_id))
        .filter_map(|arrow| arrow.from)
        .find(|&from| column_of[from] < column_of[box_id])
}

/// The members of `boxes` to which an arrow leads from the box `from`.
fn successors(graph: &FlowGraph<'_>, from: usize, boxes: &[usize]) -> Vec<usize> {
    graph
        .arrows
        .iter()
        .filter(|arrow| arrow.from == Some(from))
        .filter_map(|arrow| arrow.to)
        .filter(|to| boxes.contains(to))
        .collect()
}

/// Gives each box the length of the longest path to it, leaving out the arrows that close a cycle.
fn assign_columns(graph: &FlowGraph<'_>, boxes: &[usize], column_of: &mut [usize]) {
    let postorder = depth_first_postorder(graph, boxes);
    // Reverse postorder is a topological order of the graph without its back edges.
    for (index, &from) in postorder.iter().enumerate().rev() {
        for to in successors(graph, from, boxes) {
            let is_back_edge = !postorder[..index].contains(&to);
            if !is_back_edge {
                column_of[to] = column_of[to].max(column_of[from] + 1);
            }
        }
    }
}

fn depth_first_postorder(graph: &FlowGraph<'_>, boxes: &[usize]) -> Vec<usize> {
    enum Step {
        Enter(usize),
        Leave(usize),
    }

    let mut is_visited = vec![false; graph.box_of.len()];
    let mut postorder = Vec::new();
    let mut stack: Vec<Step> = boxes.iter().rev().copied().map(Step::Enter).collect();
    while let Some(step) = stack.pop() {
        match step {
            Step::Leave(box_id) => postorder.push(box_id),
            Step::Enter(box_id) if is_visited[box_id] => {}
            Step::Enter(box_id) => {
                is_visited[box_id] = true;
                stack.push(Step::Leave(box_id));
                for to in successors(graph, box_id, boxes).into_iter().rev() {
                    stack.push(Step::Enter(to));
                }
            }
        }
    }
    postorder
}

#[cfg(test)]
mod tests {
    use super::*;
    use denguelab_core::Model;

    #[test]
    fn no_two_boxes_overlap() {
        for entry in denguelab_scenario::catalogue::entries() {
            let graph = FlowGraph::new(entry.model());
            let layout = Layout::new(&graph);
            let centres: Vec<Point> = graph.boxes().map(|box_id| layout.centres[box_id]).collect();
            for (index, centre) in centres.iter().enumerate() {
                for earlier in &centres[..index] {
                    let overlaps = (centre.x - earlier.x).abs() < BOX_WIDTH
                        && (centre.y - earlier.y).abs() < BOX_HEIGHT;
                    assert!(!overlaps, "{}", entry.id);
                }
            }
        }
    }

    #[test]
    fn a_cycle_of_flows_runs_from_its_first_compartment() {
        let text = "state S = 1\ninfected I = 1\nstate R = 0\n\
                    R -> S : R\nI -> R : I\nS => I : S*I\nS -> R : S";
        let model = Model::parse(text).unwrap();
        let layout = Layout::new(&FlowGraph::new(&model));
        assert!(layout.centres.is_sorted_by(|left, right| left.x < right.x));
    }
}
