//! A span of a chart that is chosen by dragging over it.

use denguelab_scenario::Link;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Selection {
    /// The keys of the span's two ends, and those that a new span removes.
    pub keys: [String; 2],
    pub clears: Vec<String>,
    /// The places where an end can be, in order, each with its value.
    pub stops: Vec<(f64, String)>,
}

impl Selection {
    /// Takes the stops within a span, if there are two. `None` is the whole.
    pub fn apply(&self, link: &mut Link, span: Option<(f64, f64)>) {
        let within = |(from, to): (f64, f64)| {
            let mut stops = self
                .stops
                .iter()
                .filter(|stop| (from..=to).contains(&stop.0));
            Some([stops.next()?, stops.next_back()?].map(|stop| Some(stop.1.as_str())))
        };
        let Some(ends) = span.map_or(Some([None; 2]), within) else {
            return;
        };
        self.clears.iter().for_each(|key| link.set(key, None));
        self.keys
            .iter()
            .zip(ends)
            .for_each(|(key, end)| link.set(key, end));
    }
}
