//! A span of a chart that is chosen by dragging over it.

use denguelab_scenario::Link;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Selection {
    /// The keys of the span's two ends, and those that a new span removes.
    pub keys: [String; 2],
    pub clears: Vec<String>,
    /// The positions where an end can be, in order, each with its value.
    pub stops: Vec<(f64, String)>,
}

impl Selection {
    /// Takes the stops within a span, if there are two. `None` is the whole.
    pub fn apply(&self, link: &mut Link, span: Option<(f64, f64)>) {
        let mut ends = [None; 2];
        if let Some((from, to)) = span {
            let mut within = self
                .stops
                .iter()
                .filter(|(position, _)| (from..=to).contains(position))
                .map(|(_, value)| value.as_str());
            ends = [within.next(), within.next_back()];
            if ends.contains(&None) {
                return;
            }
        }
        for key in &self.clears {
            link.set(key, None);
        }
        for (key, end) in self.keys.iter().zip(ends) {
            link.set(key, end);
        }
    }
}
