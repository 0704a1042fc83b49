//! Spans of time within which whatever depends on time alone hardly changes.
//!
//! Interval arithmetic bounds each such expression over a whole span, so no pulse is stepped over.

use crate::numerics::graph::{Graph, Interval, Node, NodeId};

/// The share by which an expression may change within a span. Rates are taken at its middle, so
/// the error of their mean is far smaller.
const MOST_CHANGE: f64 = 0.05;
/// An expression is followed down to this share of its largest magnitude.
const SMALLEST_SHARE: f64 = 0.02;
/// The shortest span in days, which is how closely a switch is located.
const SHORTEST_SPAN: f64 = 1e-6;
const LONGEST_SPAN: f64 = 1e7;
/// A table is a straight line between two points, so what reads it is followed only to this share
/// of a piece or of a day.
const SHARE_OF_PIECE: f64 = 0.25;
/// The times at which an expression's largest magnitude is sampled.
const SAMPLES: u32 = 16;
/// Multiples of the golden ratio spread the samples evenly, and in step with no season.
const GOLDEN_RATIO: f64 = 0.618;

/// The largest expressions in the rates that use time and no state.
#[derive(Debug)]
pub struct TimeDependence {
    graph: Graph,
    expressions: Vec<NodeId>,
    /// For each expression, whether it reads a table of points.
    reads_table: Vec<bool>,
}

impl TimeDependence {
    pub fn new(source: &Graph, rates: &[NodeId]) -> Self {
        let mut expressions = rates.to_vec();
        for id in source.reachable(rates) {
            if source.dependencies(id).state {
                expressions.extend(source.node(id).arguments());
            }
        }
        expressions.retain(|&id| source.dependencies(id).time_only());
        expressions.sort_unstable();
        expressions.dedup();

        let is_table = |id: NodeId| matches!(source.node(id), Node::Table(..));
        let reads_table = expressions
            .iter()
            .map(|&expression| source.reachable(&[expression]).into_iter().any(is_table))
            .collect();
        let mut graph = Graph::default();
        let expressions = graph.copy_from(source, &expressions, |_, _, _| None);
        Self {
            graph,
            expressions,
            reads_table,
        }
    }

    /// The spans of one run of so many days.
    pub fn steady_spans(&self, parameters: &[f64], days: f64) -> SteadySpans<'_> {
        let ranges = self.graph.ranges(parameters, Interval::new(0.0, days));
        let mut largest_sampled = vec![0.0_f64; self.expressions.len()];
        for sample in 0..SAMPLES {
            let t = days * (f64::from(sample) * GOLDEN_RATIO).fract();
            let values = self.graph.values(parameters, t, &[]);
            for (largest, expression) in largest_sampled.iter_mut().zip(&self.expressions) {
                *largest = largest.max(values[expression.index()].abs());
            }
        }
        let mut floors = Vec::with_capacity(self.expressions.len());
        for (&sampled, expression) in largest_sampled.iter().zip(&self.expressions) {
            let bound = magnitude(ranges[expression.index()]).min(1.0);
            let largest = if sampled > 0.0 { sampled } else { bound };
            floors.push(SMALLEST_SHARE * largest);
        }
        SteadySpans {
            dependence: self,
            floors,
            ranges,
            length: days,
        }
    }
}

fn magnitude(range: Interval) -> f64 {
    range.low.abs().max(range.high.abs())
}

/// Cuts one run into spans.
pub struct SteadySpans<'a> {
    dependence: &'a TimeDependence,
    /// For each expression, the magnitude below which its changes are measured absolutely.
    floors: Vec<f64>,
    /// The bounds of each node over the span that was last tried.
    ranges: Vec<Interval>,
    /// The length of the last span, from which that of the next is guessed.
    length: f64,
}

impl SteadySpans<'_> {
    /// The end of the span that starts at `t`, which is `latest` at most.
    pub fn span_end(&mut self, parameters: &[f64], t: f64, mut latest: f64) -> f64 {
        let TimeDependence {
            graph,
            expressions,
            reads_table,
        } = self.dependence;
        if expressions.is_empty() {
            return latest;
        }
        let mut table_resolution = SHARE_OF_PIECE;
        for table in graph.tables_read(parameters) {
            let (piece_start, piece_end) = table.span_at(t);
            latest = piece_end.min(latest);
            table_resolution = (SHARE_OF_PIECE * (piece_end - piece_start)).min(table_resolution);
        }
        self.length = (1.5 * self.length).min(LONGEST_SPAN);
        loop {
            let end = (t + self.length).min(latest);
            graph.fill_ranges(parameters, Interval::new(t, end), &mut self.ranges);
            let is_steady = |index: usize| {
                let is_resolved_table = reads_table[index] && end - t <= table_resolution;
                let range = self.ranges[expressions[index].index()];
                is_resolved_table || is_narrow(range, self.floors[index])
            };
            if end - t <= SHORTEST_SPAN || (0..expressions.len()).all(is_steady) {
                return end;
            }
            self.length = 0.5 * (end - t);
        }
    }
}

fn is_narrow(range: Interval, floor: f64) -> bool {
    let magnitude = magnitude(range);
    magnitude.is_finite() && range.high - range.low <= MOST_CHANGE * magnitude.max(floor)
}
