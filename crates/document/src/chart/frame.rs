//! Where a chart's values fall on the page, in CSS pixels.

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
/// The room above the lanes, for the vertical axis's title.
const TITLE_ROOM: f64 = 26.0;
/// A chart below this width has slimmer margins.
const NARROW: f64 = 400.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
    x_range: (f64, f64),
    /// In powers of ten on a log axis.
    y_range: (f64, f64),
    log: bool,
    pub x_ticks: Vec<(f64, String)>,
    pub y_ticks: Vec<(f64, String)>,
    /// Whether it is a thumbnail, with no axes and no words.
    pub is_bare: bool,
}

/// The lowest and highest values in view, if there are any.
fn extent(chart: &Chart) -> Option<(f64, f64)> {
    let (from, to) = chart.x_range;
    let in_view = chart
        .traces
        .iter()
        .flat_map(|trace| trace.x.iter().zip(trace.y.iter()))
        .filter(|(x, _)| (from..=to).contains(x));
    let values = in_view
        .map(|point| *point.1)
        .chain(chart.level)
        .chain(chart.headroom)
        .filter(|&y| y.is_finite() && (y > 1.0 / HUGE || !chart.log));
    values
        .map(|y| y.clamp(-HUGE, chart.ceiling.min(HUGE)))
        .map(|y| (y, y))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// The vertical range, and the values that get ticks.
fn vertical(chart: &Chart, most_ticks: f64) -> ((f64, f64), Vec<f64>) {
    if let Some((low, high)) = chart.y_range {
        if chart.log {
            let (bottom, top) = (low.log10().round(), high.log10().round());
            return ((bottom, top), ticks::logarithmic(bottom, top, most_ticks));
        }
        return (
            (low, high),
            ticks::multiples(low, high, ticks::round_step(high - low, most_ticks)),
        );
    }
    let extent = extent(chart);
    if chart.log {
        let (low, high) = extent.unwrap_or((1.0, 10.0));
        let top = high.log10().ceil();
        let bottom = low.log10().floor().clamp(top - DECADES, top - 1.0);
        return ((bottom, top), ticks::logarithmic(bottom, top, most_ticks));
    }
    let (low, high) = extent
        .map(|(low, high)| {
            if chart.is_floating && high - low > 1e-3 * high.abs() {
                (low, high)
            } else {
                (low.min(0.0), high.max(0.0))
            }
        })
        .filter(|(low, high)| high - low > 1.0 / HUGE)
        .unwrap_or((0.0, 1.0));
    // Rounding can leave a value a hair below zero, which deserves no room.
    let low = if low.abs() < 1e-6 * high { 0.0 } else { low };
    let step = ticks::round_step(high - low, most_ticks);
    let range = (
        (low / step).floor() * step,
        ((high + 0.01 * if chart.is_floating { high - low } else { high }) / step).ceil() * step,
    );
    (range, ticks::multiples(range.0, range.1, step))
}

impl Frame {
    pub fn new(chart: &Chart, width: f64, height: f64) -> Self {
        let (top, bottom) = (TITLE_ROOM + LANE * chart.bars.len() as f64, height - 42.0);
        let (y_range, y_ticks) = vertical(chart, ((bottom - top) / 32.0).clamp(2.0, 7.0));
        let y_ticks: Vec<_> = y_ticks
            .iter()
            .copied()
            .zip(format::ticks(&y_ticks, chart.log))
            .collect();
        // A label may offer a short form after a tab, for a narrow chart.
        let fitting = |(at, label): &(f64, String)| {
            (
                *at,
                if width < 640.0 {
                    label.rsplit('\t').next()
                } else {
                    label.split('\t').next()
                }
                .unwrap_or_default()
                .to_owned(),
            )
        };
        let y_ticks = if chart.ticks[1].is_empty() {
            y_ticks
        } else {
            chart.ticks[1].iter().map(fitting).collect()
        };
        let longest = y_ticks
            .iter()
            .map(|tick| tick.1.chars().count())
            .max()
            .unwrap_or(0);
        // Room for six characters keeps a wide chart's axis still while a slider moves.
        let (characters, margin) = if width < NARROW {
            (longest.max(3), 12.0)
        } else {
            (longest.max(6), 18.0)
        };
        let (left, right) = (10.0 + CHARACTER_WIDTH * characters as f64, width - margin);

        let unit = chart.horizontal.unit();
        let (from, to) = (chart.x_range.0 / unit, chart.x_range.1 / unit);
        let step = ticks::round_step(to - from, ((right - left) / 64.0).clamp(2.0, 10.0));
        let x_ticks = ticks::multiples(from, to, step);
        let x_ticks = x_ticks
            .iter()
            .map(|tick| tick * unit)
            .zip(format::ticks(&x_ticks, false))
            .collect();
        let given = match chart.horizontal {
            Horizontal::Dates { first } => date_ticks(first + from, first + to)
                .into_iter()
                .map(|(day, label)| (day - first, label))
                .collect(),
            _ => chart.ticks[0].clone(),
        };
        let widest = given
            .iter()
            .map(|tick| tick.1.chars().count())
            .max()
            .unwrap_or(0) as f64;
        let every = (given.len() as f64 * (CHARACTER_WIDTH * widest + 14.0) / (right - left))
            .ceil()
            .max(1.0);
        let x_ticks = if given.is_empty() {
            x_ticks
        } else {
            given.into_iter().step_by(every as usize).collect()
        };
        Self {
            left,
            right,
            top,
            bottom,
            x_range: chart.x_range,
            y_range,
            log: chart.log,
            x_ticks,
            y_ticks,
            is_bare: false,
        }
    }

    pub fn bare(chart: &Chart, width: f64, height: f64) -> Self {
        let margin = if chart.raster.is_some() { 0.0 } else { 5.0 };
        let (right, bottom) = (width - margin, height - margin);
        Self {
            left: margin,
            right,
            top: margin,
            bottom,
            is_bare: true,
            ..Self::new(chart, 600.0, 400.0)
        }
    }

    /// The middle of the lane of the chart's nth measure.
    pub fn lane(&self, place: usize) -> f64 {
        TITLE_ROOM - 4.0 + LANE * (place as f64 + 0.5)
    }

    pub fn x(&self, value: f64) -> f64 {
        self.left
            + (self.right - self.left) * (value - self.x_range.0)
                / (self.x_range.1 - self.x_range.0)
    }

    /// NaN for a gap. On a log axis, zero lies far below the chart.
    pub fn y(&self, value: f64) -> f64 {
        let height = match value {
            _ if !value.is_finite() => f64::NAN,
            _ if self.log => value.max(0.0).log10(),
            _ => value,
        };
        let share = (height - self.y_range.0) / (self.y_range.1 - self.y_range.0);
        self.bottom - (self.bottom - self.top) * share.clamp(-1e3, 1e3)
    }

    /// The value at a horizontal position, kept within the chart.
    pub fn value_at(&self, x: f64) -> f64 {
        self.x_range.0
            + (self.x_range.1 - self.x_range.0)
                * ((x - self.left) / (self.right - self.left)).clamp(0.0, 1.0)
    }

    /// The value at a vertical position of a plane, kept within the chart.
    pub fn height_at(&self, y: f64) -> f64 {
        let share = ((self.bottom - y) / (self.bottom - self.top)).clamp(0.0, 1.0);
        let height = self.y_range.0 + (self.y_range.1 - self.y_range.0) * share;
        if self.log { 10f64.powf(height) } else { height }
    }

    pub fn holds(&self, (x, y): (f64, f64)) -> bool {
        (self.left - 0.5..=self.right + 0.5).contains(&x)
            && (self.top - 0.5..=self.bottom + 0.5).contains(&y)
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
            prop_assert!(frame.y_ticks.windows(2).all(|pair| pair[0].1 != pair[1].1), "{:?}", frame.y_ticks);
            prop_assert!(frame.y_ticks.iter().all(|tick| frame.holds((frame.left, frame.y(tick.0)))), "{frame:?}");
        }
    }
}
