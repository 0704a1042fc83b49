//! Where a chart's values fall on the page, in CSS pixels.

use super::point::Point;
use super::{Chart, Horizontal, ticks};
use crate::dates::date_ticks;
use crate::format;

/// The most orders of magnitude on a log axis. A strain that is dying out would take hundreds.
const DECADES: f64 = 60.0;
/// Values are held within this, so that an axis has a finite length.
const HUGE: f64 = 1e300;
const CHARACTER_WIDTH: f64 = 7.0;
/// The height of a measure's lane above the plot.
pub const LANE: f64 = 22.0;
/// The space above the lanes, for the vertical axis's title.
const TITLE_HEIGHT: f64 = 26.0;
/// A chart below this width has slimmer margins.
const NARROW: f64 = 400.0;

/// A value on an axis, and its label.
type Tick = (f64, String);

#[derive(Clone, Copy, Debug, PartialEq)]
struct Extent {
    low: f64,
    high: f64,
}

impl Extent {
    fn length(self) -> f64 {
        self.high - self.low
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
    x_range: Extent,
    /// In powers of ten on a log axis.
    y_range: Extent,
    log: bool,
    pub x_ticks: Vec<Tick>,
    pub y_ticks: Vec<Tick>,
    /// Whether it is a thumbnail, with no axes and no words.
    pub is_bare: bool,
}

/// The lowest and highest values in view, if there are any.
fn extent_of_values(chart: &Chart) -> Option<Extent> {
    let (from, to) = chart.x_range;
    let in_view = chart
        .traces
        .iter()
        .flat_map(|trace| trace.x.iter().zip(trace.y.iter()))
        .filter(|(x, _)| (from..=to).contains(x))
        .map(|(_, &y)| y);
    let mut low = f64::INFINITY;
    let mut high = f64::NEG_INFINITY;
    for value in in_view.chain(chart.level).chain(chart.headroom) {
        if value.is_finite() && (value > 1.0 / HUGE || !chart.log) {
            let shown = value.clamp(-HUGE, chart.ceiling.min(HUGE));
            low = low.min(shown);
            high = high.max(shown);
        }
    }
    (low <= high).then_some(Extent { low, high })
}

struct VerticalAxis {
    /// In powers of ten on a log axis.
    range: Extent,
    /// The values that get ticks.
    ticks: Vec<f64>,
}

impl VerticalAxis {
    fn of(chart: &Chart, most_ticks: f64) -> Self {
        match (chart.y_range, chart.log) {
            (Some((low, high)), true) => {
                Self::logarithmic(low.log10().round(), high.log10().round(), most_ticks)
            }
            (Some((low, high)), false) => {
                Self::linear(low, high, ticks::round_step(high - low, most_ticks))
            }
            (None, true) => {
                let values = extent_of_values(chart).unwrap_or(Extent {
                    low: 1.0,
                    high: 10.0,
                });
                let top = values.high.log10().ceil();
                let bottom = values.low.log10().floor().clamp(top - DECADES, top - 1.0);
                Self::logarithmic(bottom, top, most_ticks)
            }
            (None, false) => Self::rounded_outwards(chart, most_ticks),
        }
    }

    fn logarithmic(low: f64, high: f64, most_ticks: f64) -> Self {
        Self {
            range: Extent { low, high },
            ticks: ticks::logarithmic(low, high, most_ticks),
        }
    }

    fn linear(low: f64, high: f64, step: f64) -> Self {
        Self {
            range: Extent { low, high },
            ticks: ticks::multiples(low, high, step),
        }
    }

    /// A linear axis that holds the values and ends on ticks. It holds zero too, unless it floats.
    fn rounded_outwards(chart: &Chart, most_ticks: f64) -> Self {
        let with_zero = |values: Extent| {
            if chart.is_floating && values.length() > 1e-3 * values.high.abs() {
                return values;
            }
            Extent {
                low: values.low.min(0.0),
                high: values.high.max(0.0),
            }
        };
        let Extent { low, high } = extent_of_values(chart)
            .map(with_zero)
            .filter(|values| values.length() > 1.0 / HUGE)
            .unwrap_or(Extent {
                low: 0.0,
                high: 1.0,
            });
        // Rounding can leave a value just below zero, which needs no space.
        let low = if low.abs() < 1e-6 * high { 0.0 } else { low };
        let step = ticks::round_step(high - low, most_ticks);
        let headroom = 0.01 * if chart.is_floating { high - low } else { high };
        Self::linear(
            (low / step).floor() * step,
            ((high + headroom) / step).ceil() * step,
            step,
        )
    }
}

fn longest_label(ticks: &[Tick]) -> usize {
    let lengths = ticks.iter().map(|(_, label)| label.chars().count());
    lengths.max().unwrap_or(0)
}

fn vertical_ticks(chart: &Chart, axis: &VerticalAxis, chart_width: f64) -> Vec<Tick> {
    let [_, given] = &chart.ticks;
    if given.is_empty() {
        let labels = format::ticks(&axis.ticks, chart.log);
        return axis.ticks.iter().copied().zip(labels).collect();
    }
    // A label may offer a short form after a tab, for a narrow chart.
    let fitting_form = |(value, label): &Tick| {
        let mut forms = label.split('\t');
        let form = if chart_width < 640.0 {
            forms.next_back()
        } else {
            forms.next()
        };
        (*value, form.unwrap_or_default().to_owned())
    };
    given.iter().map(fitting_form).collect()
}

/// Round numbers, or else as many of the chart's ticks or dates as there is space for.
fn horizontal_ticks(chart: &Chart, axis_width: f64) -> Vec<Tick> {
    let unit = chart.horizontal.unit();
    let (start, end) = chart.x_range;
    let from = start / unit;
    let to = end / unit;
    let given: Vec<Tick> = match chart.horizontal {
        Horizontal::Dates { first } => date_ticks(first + from, first + to)
            .into_iter()
            .map(|(day, label)| (day - first, label))
            .collect(),
        _ => chart.ticks[0].clone(),
    };
    if given.is_empty() {
        let step = ticks::round_step(to - from, (axis_width / 64.0).clamp(2.0, 10.0));
        let values = ticks::multiples(from, to, step);
        let labels = format::ticks(&values, false);
        return values
            .iter()
            .map(|value| value * unit)
            .zip(labels)
            .collect();
    }
    let label_width = CHARACTER_WIDTH * longest_label(&given) as f64 + 14.0;
    let stride = (given.len() as f64 * label_width / axis_width)
        .ceil()
        .max(1.0);
    given.into_iter().step_by(stride as usize).collect()
}

impl Frame {
    pub fn new(chart: &Chart, width: f64, height: f64) -> Self {
        let top = TITLE_HEIGHT + LANE * chart.bars.len() as f64;
        let bottom = height - 42.0;
        let y_axis = VerticalAxis::of(chart, ((bottom - top) / 32.0).clamp(2.0, 7.0));
        let y_ticks = vertical_ticks(chart, &y_axis, width);
        // Space for six characters keeps a wide chart's axis still while a slider moves.
        let is_narrow = width < NARROW;
        let characters = longest_label(&y_ticks).max(if is_narrow { 3 } else { 6 });
        let left = 10.0 + CHARACTER_WIDTH * characters as f64;
        let right = width - if is_narrow { 12.0 } else { 18.0 };
        let (low, high) = chart.x_range;
        Self {
            left,
            right,
            top,
            bottom,
            x_range: Extent { low, high },
            y_range: y_axis.range,
            log: chart.log,
            x_ticks: horizontal_ticks(chart, right - left),
            y_ticks,
            is_bare: false,
        }
    }

    /// The frame of a thumbnail.
    pub fn bare(chart: &Chart, width: f64, height: f64) -> Self {
        let margin = if chart.raster.is_some() { 0.0 } else { 5.0 };
        Self {
            left: margin,
            right: width - margin,
            top: margin,
            bottom: height - margin,
            is_bare: true,
            ..Self::new(chart, 600.0, 400.0)
        }
    }

    /// The middle of the lane of one of the chart's measures.
    pub fn lane(&self, index: usize) -> f64 {
        TITLE_HEIGHT - 4.0 + LANE * (index as f64 + 0.5)
    }

    pub fn x(&self, value: f64) -> f64 {
        self.left + (self.right - self.left) * (value - self.x_range.low) / self.x_range.length()
    }

    /// NaN for a gap. On a log axis, zero lies far below the chart.
    pub fn y(&self, value: f64) -> f64 {
        if !value.is_finite() {
            return f64::NAN;
        }
        let height = if self.log {
            value.max(0.0).log10()
        } else {
            value
        };
        let share = (height - self.y_range.low) / self.y_range.length();
        self.bottom - (self.bottom - self.top) * share.clamp(-1e3, 1e3)
    }

    pub(super) fn point(&self, x: f64, y: f64) -> Point {
        Point::new(self.x(x), self.y(y))
    }

    /// The value at a horizontal position, kept within the chart.
    pub fn value_at(&self, x: f64) -> f64 {
        let share = ((x - self.left) / (self.right - self.left)).clamp(0.0, 1.0);
        self.x_range.low + self.x_range.length() * share
    }

    /// The value at a vertical position of a plane, kept within the chart.
    pub fn height_at(&self, y: f64) -> f64 {
        let share = ((self.bottom - y) / (self.bottom - self.top)).clamp(0.0, 1.0);
        let height = self.y_range.low + self.y_range.length() * share;
        if self.log { 10f64.powf(height) } else { height }
    }

    pub fn holds(&self, (x, y): (f64, f64)) -> bool {
        self.contains(Point::new(x, y))
    }

    pub(super) fn contains(&self, point: Point) -> bool {
        (self.left - 0.5..=self.right + 0.5).contains(&point.x)
            && (self.top - 0.5..=self.bottom + 0.5).contains(&point.y)
    }

    /// The nearest point inside.
    pub(super) fn clamp(&self, point: Point) -> Point {
        Point {
            x: point.x.clamp(self.left, self.right),
            y: point.y.clamp(self.top, self.bottom),
        }
    }

    pub(super) fn line_across(&self, y: f64) -> [Point; 2] {
        [Point::new(self.left, y), Point::new(self.right, y)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chart::{Shape, Stroke, Trace};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn any_values_get_a_few_distinct_ticks_inside_the_frame(values in prop::array::uniform3(prop::num::f64::ANY), log: bool) {
            let trace = Trace::new("", Stroke::nth(0), Shape::Line, vec![0.0, 1.0, 2.0], values.to_vec());
            let chart = Chart { log, ..Chart::new(Horizontal::Time { years: false }, (0.0, 2.0), "", vec![trace]) };
            let frame = Frame::new(&chart, 600.0, 300.0);
            prop_assert!((2..=12).contains(&frame.y_ticks.len()), "{:?}", frame.y_ticks);
            let (values, labels): (Vec<f64>, Vec<String>) = frame.y_ticks.iter().cloned().unzip();
            prop_assert!(labels.windows(2).all(|pair| pair[0] != pair[1]), "{labels:?}");
            for value in values {
                prop_assert!(frame.holds((frame.left, frame.y(value))), "{frame:?}");
            }
        }
    }
}
