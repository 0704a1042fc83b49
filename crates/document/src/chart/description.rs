//! A chart in words: its title, its finding, and a summary for screen readers.

use super::{Chart, Colouring, Raster, Trace};
use crate::{format, words};
use denguelab_words::say;

/// The most lines that a screen reader is told of.
const MOST_DESCRIBED: usize = 6;

/// The highest point of a line.
struct Peak<'a> {
    label: &'a str,
    value: f64,
    /// Where the peak is on the horizontal axis, in words.
    heading: String,
}

impl Chart {
    /// A title that says what the chart shows, for a chart with no heading.
    pub fn title(&self) -> String {
        match &self.raster {
            Some(Raster {
                colouring: Colouring::Ramp { name, .. },
                ..
            }) => name.clone(),
            _ if self.y_title.is_empty() => self.horizontal.title().into(),
            _ => say!("{} against {}", self.y_title, self.horizontal.title()),
        }
    }

    /// `None` for a trace with no label, or with no point in view.
    fn peak_of<'a>(&self, trace: &'a Trace) -> Option<Peak<'a>> {
        if trace.label.is_empty() {
            return None;
        }
        let index = trace.highest_within(self.x_range)?;
        Some(Peak {
            label: &trace.label,
            value: trace.y[index],
            heading: trace.heading(index, &self.horizontal),
        })
    }

    /// The chart's finding, or else where its lines are highest. `name` says what they are lines
    /// of.
    pub fn finding_about(&self, name: &str) -> Option<String> {
        if self.finding.is_some() || self.y_range.is_some() {
            return self.finding.clone();
        }
        let peaks: Vec<Peak<'_>> = self
            .traces
            .iter()
            .filter_map(|trace| self.peak_of(trace))
            .collect();
        let heights = peaks.iter().map(|peak| (peak.label, peak.value));
        if self.names_lines
            && let Some([low, high]) = words::extremes(heights, |value| format::number(value, 3))
        {
            return Some(say!(
                "{name}: the highest value ranges from {low} to {high}."
            ));
        }
        let peak = peaks.first()?;
        let labelled = self.traces.iter().filter(|trace| !trace.label.is_empty());
        let subject = if labelled.count() > 1 {
            format!("{name}, {}", peak.label)
        } else {
            name.into()
        };
        let y = format::number(peak.value, 3);
        let when = &peak.heading;
        Some(say!("{subject}: the highest value is {y}. {when}."))
    }

    /// The chart in words, for a screen reader.
    pub fn summary(&self) -> String {
        let mut sentences = vec![say!(
            "Chart of {} against {}.",
            self.y_title,
            self.horizontal.title()
        )];
        if self.y_range.is_none() {
            let described = self.traces.iter().take(MOST_DESCRIBED);
            for peak in described.filter_map(|trace| self.peak_of(trace)) {
                let value = format::number(peak.value, 3);
                sentences.push(say!(
                    "{}: highest {} at {}.",
                    peak.label,
                    value,
                    peak.heading
                ));
            }
        }
        sentences.push(say!("Use the arrow keys to read its values."));
        sentences.join(" ")
    }
}
