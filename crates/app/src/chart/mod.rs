//! A chart as data, and how it is laid out and painted on any plotters backend.

mod frame;
mod paint;
mod palette;
mod thin;
mod ticks;

pub use frame::Frame;
pub use paint::{SUBPIXELS, paint};
pub use palette::{Ink, Stroke};

use crate::format::{self, DAYS_A_YEAR};
use denguelab_scenario::page::Samples;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Horizontal {
    /// Values are days, whichever unit is shown.
    Time {
        years: bool,
    },
    /// Values are the middle days of weeks.
    Weeks {
        years: bool,
    },
    Parameter {
        name: String,
        title: String,
    },
}

impl Horizontal {
    /// The size of the unit shown.
    pub fn unit(&self) -> f64 {
        if matches!(self, Self::Time { years: true } | Self::Weeks { years: true }) { DAYS_A_YEAR } else { 1.0 }
    }

    pub fn title(&self) -> &str {
        match self {
            Self::Parameter { title, .. } => title,
            _ if self.unit() > 1.0 => "Time (years)",
            _ => "Time (days)",
        }
    }

    /// The heading of the values read at `x`.
    pub fn describe(&self, x: f64) -> String {
        let number = |value: f64| format::number(value, 4);
        match self {
            Self::Time { years: false } => format!("Day {}", number(x)),
            Self::Time { years: true } => format!("Day {} ({} years)", number(x), format::number(x / DAYS_A_YEAR, 3)),
            Self::Weeks { .. } => {
                format!("Week {} (days {}–{})", number((x / 7.0).ceil()), number(x - 3.5), number(x + 3.5))
            }
            Self::Parameter { name, .. } => format!("{name} = {}", number(x)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Shape {
    Line,
    /// A line with the ground under it shaded.
    Area,
    /// Bars of this width, or an area when they would be too thin to see.
    Bars(f64),
    /// A thin, faint line behind the others.
    Ghost,
}

/// One series. Its `x` is in order, and a `y` that is not finite is a gap.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trace {
    pub label: String,
    pub stroke: Stroke,
    pub shape: Shape,
    pub x: Samples,
    pub y: Samples,
}

impl Trace {
    /// The place of the point nearest to `x`.
    pub fn nearest(&self, x: f64) -> Option<usize> {
        let after = self.x.partition_point(|&other| other < x).min(self.x.len().checked_sub(1)?);
        Some(if after > 0 && x - self.x[after - 1] < self.x[after] - x { after - 1 } else { after })
    }
}

/// A labelled point.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mark {
    pub x: f64,
    pub y: f64,
    pub label: String,
    pub filled: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Chart {
    pub horizontal: Horizontal,
    pub x_range: (f64, f64),
    pub y_title: String,
    pub log: bool,
    /// A level that is always in view, with a dashed line across.
    pub level: Option<f64>,
    /// Values above this leave the top of the chart, rather than flatten the rest.
    pub ceiling: f64,
    pub traces: Vec<Trace>,
    pub marks: Vec<Mark>,
}

impl Chart {
    pub fn new(horizontal: Horizontal, x_range: (f64, f64), y_title: &str, traces: Vec<Trace>) -> Self {
        Self {
            horizontal,
            x_range,
            y_title: y_title.into(),
            log: false,
            level: None,
            ceiling: f64::INFINITY,
            traces,
            marks: Vec::new(),
        }
    }

    /// The chart in words, for a screen reader.
    pub fn summary(&self) -> String {
        let describe = |trace: &Trace| {
            let points = trace.x.iter().zip(trace.y.iter()).filter(|(_, y)| y.is_finite());
            let (x, y) = points.max_by(|a, b| a.1.total_cmp(b.1))?;
            Some(format!(" {}: highest {} at {}.", trace.label, format::number(*y, 3), self.horizontal.describe(*x)))
        };
        let traces: String = self.traces.iter().take(6).filter_map(describe).collect();
        format!("Chart of {} against {}.{traces} Arrow keys read its values.", self.y_title, self.horizontal.title())
    }
}
