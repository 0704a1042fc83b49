//! Spans of time within which whatever depends on time alone hardly changes.
//!
//! Interval arithmetic bounds each such part over a whole span, so no pulse is stepped over.

use crate::numerics::graph::{Graph, Interval, Node, NodeId};

/// The share by which a part may change within a span. Rates are taken at its middle, so their mean is off far less.
const CHANGE: f64 = 0.05;
/// A part is followed down to this share of its largest size.
const SMALLEST_SHARE: f64 = 0.02;
/// The shortest span in days, which is how closely a switch is found.
const SHORTEST: f64 = 1e-6;
/// A table is a straight line between two points, so what reads it is followed only to this share of a piece or of a day.
const OF_A_PIECE: f64 = 0.25;

#[derive(Debug)]
pub struct Clock {
    graph: Graph,
    /// The largest expressions that use time and no state.
    parts: Vec<NodeId>,
    /// Marks those that read a table.
    tabled: Vec<bool>,
}

/// A clock in use by one run.
pub struct Watch<'c> {
    clock: &'c Clock,
    floors: Vec<f64>,
    ranges: Vec<Interval>,
    length: f64,
}

impl Clock {
    pub fn new(source: &Graph, rates: &[NodeId]) -> Self {
        let mixed = source
            .reachable(rates)
            .into_iter()
            .filter(|&id| source.uses(id).state);
        let mut parts: Vec<NodeId> = mixed
            .flat_map(|id| source.node(id).arguments())
            .chain(rates.iter().copied())
            .collect();
        parts.retain(|&id| source.uses(id).time_only());
        parts.sort_unstable();
        parts.dedup();
        let mut graph = Graph::default();
        let reads_table = |part: &NodeId| {
            source
                .reachable(&[*part])
                .iter()
                .any(|&id| matches!(source.node(id), Node::Table(..)))
        };
        Self {
            tabled: parts.iter().map(reads_table).collect(),
            parts: graph.copy_from(source, &parts, |_, _, _| None),
            graph,
        }
    }

    pub fn watch(&self, parameters: &[f64], days: f64) -> Watch<'_> {
        let whole = self.graph.ranges(parameters, Interval::new(0.0, days));
        let samples: Vec<Vec<f64>> = (0..16)
            .map(|at| {
                self.graph
                    .values(parameters, days * (f64::from(at) * 0.618).fract(), &[])
            })
            .collect();
        let floor = |part: &NodeId| {
            let sampled = samples.iter().fold(0.0, |largest: f64, values| {
                largest.max(values[part.index()].abs())
            });
            SMALLEST_SHARE
                * if sampled > 0.0 {
                    sampled
                } else {
                    size(whole[part.index()]).min(1.0)
                }
        };
        Watch {
            clock: self,
            floors: self.parts.iter().map(floor).collect(),
            ranges: whole,
            length: days,
        }
    }
}

fn size(range: Interval) -> f64 {
    range.low.abs().max(range.high.abs())
}

impl Watch<'_> {
    /// The end of the span that starts at `t`, which is `latest` at most.
    pub fn span_end(&mut self, parameters: &[f64], t: f64, latest: f64) -> f64 {
        if self.clock.parts.is_empty() {
            return latest;
        }
        let pieces = self
            .clock
            .graph
            .tables_read(parameters)
            .into_iter()
            .map(|table| table.span_at(t));
        let (latest, fine) = pieces.fold((latest, OF_A_PIECE), |(latest, fine), (from, to)| {
            (to.min(latest), (OF_A_PIECE * (to - from)).min(fine))
        });
        self.length = (1.5 * self.length).min(1e7);
        loop {
            let end = (t + self.length).min(latest);
            self.clock
                .graph
                .fill_ranges(parameters, Interval::new(t, end), &mut self.ranges);
            let is_steady = |place: usize| {
                let range = self.ranges[self.clock.parts[place].index()];
                (self.clock.tabled[place] && end - t <= fine)
                    || (size(range).is_finite()
                        && range.high - range.low <= CHANGE * size(range).max(self.floors[place]))
            };
            if end - t <= SHORTEST || (0..self.floors.len()).all(is_steady) {
                return end;
            }
            self.length = 0.5 * (end - t);
        }
    }
}
