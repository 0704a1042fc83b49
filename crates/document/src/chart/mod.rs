//! A chart as data, and how it is laid out and painted on any plotters backend.

mod description;
mod frame;
pub mod journal;
mod labels;
mod paint;
mod painter;
mod palette;
mod placement;
mod plane;
mod point;
mod polyline;
mod raster;
mod selection;
pub mod svg;
mod svg_backend;
mod svg_legend;
mod ticks;
mod tikz_backend;

pub use frame::{Frame, LANE};
pub use paint::paint;
pub use painter::SUBPIXELS;
pub use palette::{Ink, Stroke};
pub use raster::{Colouring, Raster};
pub use selection::Selection;

use crate::format::{self, DAYS_A_YEAR};
use denguelab_scenario::page::{Bar, Samples};
use denguelab_words::{say, tr};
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
    /// Values are days from this day of the calendar.
    Dates {
        first: f64,
    },
    Parameter {
        name: String,
        title: String,
    },
}

impl Horizontal {
    /// The size of the unit shown.
    pub fn unit(&self) -> f64 {
        if matches!(
            self,
            Self::Time { years: true } | Self::Weeks { years: true }
        ) {
            DAYS_A_YEAR
        } else {
            1.0
        }
    }

    pub fn title(&self) -> &str {
        match self {
            Self::Parameter { title, .. } => title,
            Self::Dates { .. } => tr!("Date"),
            _ if self.unit() > 1.0 => tr!("Time (years)"),
            _ => tr!("Time (days)"),
        }
    }

    /// The heading of the values read at `x`.
    pub fn describe(&self, x: f64) -> String {
        let number = |value: f64| format::number(value, 4);
        match self {
            Self::Time { years: false } => say!("Day {}", number(x)),
            Self::Time { years: true } => say!(
                "Day {} ({} years)",
                number(x),
                format::number(x / DAYS_A_YEAR, 3)
            ),
            Self::Weeks { .. } => {
                say!(
                    "Week {} (days {}–{})",
                    number((x / 7.0).ceil()),
                    number(x - 3.5),
                    number(x + 3.5)
                )
            }
            Self::Dates { first } => say!(
                "{} (day {})",
                crate::dates::date(first + x),
                format::number(x.floor(), 6)
            ),
            Self::Parameter { name, .. } => format!("{name} = {}", number(x)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Shape {
    Line,
    /// A line with the area under it shaded.
    Area,
    /// Bars of this width, or an area when they would be too thin to see.
    Bars(f64),
    /// A thin, faint line behind the others.
    FaintLine,
    /// A line that is one of many, fainter than `FaintLine`.
    SampleLine,
    /// A line whose `x` may go back and forth.
    Path,
    /// A thin path.
    Contour,
    /// Dots of this radius in pixels.
    Dots(f64),
    /// From each even point, a short arrow in the direction of the next.
    Arrows,
    /// At each even point, an arrow whose direction on the page is the next point: right and up.
    PhaseArrows,
    /// A polygon that pales whatever lies under it.
    Mask,
    /// Shading between the values and those of the next trace.
    Band,
    /// The other side of a band.
    Edge,
    /// Bars from zero along the horizontal axis, of this thickness in the vertical's units.
    Rows(f64),
}

/// One series of a chart. A `y` that is not finite is a gap, and a trace without a label is left
/// out of the key.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trace {
    pub label: String,
    pub stroke: Stroke,
    pub shape: Shape,
    pub x: Samples,
    pub y: Samples,
    /// What to say of each point instead of its coordinates, if anything.
    pub readings: Vec<String>,
}

impl Trace {
    pub fn new(
        label: &str,
        stroke: Stroke,
        shape: Shape,
        x: impl Into<Samples>,
        y: impl Into<Samples>,
    ) -> Self {
        Self {
            label: label.into(),
            stroke,
            shape,
            x: x.into(),
            y: y.into(),
            readings: Vec::new(),
        }
    }

    /// The heading of the values at one of its points.
    pub fn heading(&self, point: usize, horizontal: &Horizontal) -> String {
        self.readings
            .get(point)
            .cloned()
            .unwrap_or_else(|| horizontal.describe(self.x[point]))
    }

    /// The index of the highest point within a range of `x`.
    pub fn highest_within(&self, (from, to): (f64, f64)) -> Option<usize> {
        let in_view = (0..self.x.len())
            .filter(|&point| (from..=to).contains(&self.x[point]) && self.y[point].is_finite());
        in_view
            .rev()
            .max_by(|&a, &b| self.y[a].total_cmp(&self.y[b]))
    }

    /// The index of the point nearest to `x`.
    pub fn nearest(&self, x: f64) -> Option<usize> {
        let after = self
            .x
            .partition_point(|&other| other < x)
            .min(self.x.len().checked_sub(1)?);
        Some(if after > 0 && x - self.x[after - 1] < self.x[after] - x {
            after - 1
        } else {
            after
        })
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
    /// Whether its linear axis may leave zero out, as for temperatures.
    pub is_floating: bool,
    /// A level that is always in view, with a dashed line across.
    pub level: Option<f64>,
    /// Values above this leave the top of the chart, rather than flatten the rest.
    pub ceiling: f64,
    /// A height that is always in view, so that a film's axis stands still.
    pub headroom: Option<f64>,
    pub traces: Vec<Trace>,
    pub marks: Vec<Mark>,
    /// Makes the chart a plane with this vertical range, whose points are read in two dimensions.
    pub y_range: Option<(f64, f64)>,
    /// Ticks instead of round numbers, for each axis.
    pub ticks: [Vec<(f64, String)>; 2],
    pub raster: Option<Raster>,
    pub click: Option<Click>,
    /// A dashed upright line, where the scenario itself stands.
    pub vertical_line: Option<f64>,
    /// In CSS pixels, if the chart needs more or less than the usual.
    pub height: Option<f64>,
    /// Stretches of the horizontal axis to tint.
    pub spans: Vec<(f64, f64)>,
    /// Measures, each in a separate lane above the plot.
    pub bars: Vec<Bar>,
    /// Where the model's day 0 is, on an axis of the data's times.
    pub origin: Option<f64>,
    pub selection: Option<Selection>,
    /// Whether each line has its label written at it, instead of a key.
    pub names_lines: bool,
    /// What the page writes above it, where it is one of a pair.
    pub caption: Option<String>,
    /// The chart's name, where neither its card nor its axes give a good one.
    pub heading: Option<String>,
    /// What the chart shows, in a sentence: its title on a slide.
    pub finding: Option<String>,
}

/// What a click on a plane does to the link.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Click {
    /// Sets a link key for each axis. Each pair is the key and its value in each even part of the
    /// axis. NaN does nothing, and an empty key is not set.
    Set([(String, Samples); 2]),
    /// Adds the point to those that this key lists, of which the last so many are kept.
    Append(String, usize),
}

impl Chart {
    pub fn new(
        horizontal: Horizontal,
        x_range: (f64, f64),
        y_title: &str,
        traces: Vec<Trace>,
    ) -> Self {
        Self {
            horizontal,
            x_range,
            y_title: y_title.into(),
            log: false,
            is_floating: false,
            level: None,
            ceiling: f64::INFINITY,
            headroom: None,
            traces,
            marks: Vec::new(),
            y_range: None,
            ticks: Default::default(),
            raster: None,
            click: None,
            vertical_line: None,
            height: None,
            spans: Vec::new(),
            bars: Vec::new(),
            origin: None,
            selection: None,
            names_lines: false,
            caption: None,
            heading: None,
            finding: None,
        }
    }

    /// Draws measures in their lanes, and tints the times when they act.
    pub fn show_measures(&mut self, bars: &[Bar]) {
        self.bars = bars.to_vec();
        self.spans = bars.iter().map(|bar| (bar.from, bar.to)).collect();
    }

    /// The labels of the key, each once, with its stroke and whether it stands for an area.
    pub fn key(&self) -> Vec<(String, Stroke, bool)> {
        let mut entries = self.raster.as_ref().map_or_else(Vec::new, Raster::key);
        for trace in &self.traces {
            let is_new = entries.iter().all(|(label, ..)| *label != trace.label);
            if is_new && !trace.label.is_empty() && !self.names_lines {
                let is_area = matches!(
                    trace.shape,
                    Shape::Rows(_) | Shape::Dots(_) | Shape::Bars(_) | Shape::Band
                );
                entries.push((trace.label.clone(), trace.stroke, is_area));
            }
        }
        if !self.spans.is_empty() && self.bars.is_empty() {
            entries.push((
                tr!("Measure active").into(),
                Stroke::solid(Ink::Neutral),
                true,
            ));
        }
        entries
    }
}

/// Whether two lines over the same points would lie on each other.
pub fn coincide(a: &[f64], b: &[f64]) -> bool {
    let height = a
        .iter()
        .filter(|value| value.is_finite())
        .fold(0.0, |most, value| value.abs().max(most));
    !a.iter().zip(b).any(|(a, b)| (a - b).abs() > 0.01 * height)
}
