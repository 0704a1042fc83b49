//! A scalogram: wavelet power or coherence over time and period as a heat map, with significance
//! contours, phase arrows and the cone of influence, as in Torrence and Compo (1998).

use super::axis;
use crate::parts::charts::Coordinates;
use denguelab_core::contour;
use denguelab_document::chart::{Chart, Colouring, Ink, Raster, Shape, Stroke, Trace};
use denguelab_document::format::number;
use denguelab_scenario::data::Series;
use denguelab_series::calendar::{MONTH, YEAR};
use denguelab_series::wavelet::{PER_OCTAVE, Scales};
use denguelab_words::{say, tr};
use std::ops::Range;

/// The most columns of cells. A longer series is averaged over each.
const MAX_COLUMNS: usize = 700;
/// Phase arrows in a row, and about how many rows of them there are.
const ARROWS_PER_ROW: usize = 40;
const ARROW_ROWS: usize = 14;
/// Doublings of power from the darkest colour to the brightest.
const LOG2_POWER_RANGE: f64 = 10.0;

/// An axis of the periods of a wavelet transform, in doublings of a unit of time.
pub struct PeriodAxis {
    pub title: &'static str,
    unit_days: f64,
    /// For each scale, log₂ of its period in the unit.
    pub positions: Vec<f64>,
}

impl PeriodAxis {
    pub fn new(series: &Series, scales: &Scales) -> Self {
        let (unit_days, title) = match series.step {
            ..5.0 => (1.0, tr!("Period (days)")),
            ..25.0 => (7.0, tr!("Period (weeks)")),
            ..80.0 => (MONTH, tr!("Period (months)")),
            _ => (YEAR, tr!("Period (years)")),
        };
        let positions = scales
            .periods()
            .iter()
            .map(|period| (period * series.step / unit_days).log2())
            .collect();
        Self {
            title,
            unit_days,
            positions,
        }
    }

    pub fn range(&self) -> (f64, f64) {
        (self.positions[0], self.positions[self.positions.len() - 1])
    }

    /// A tick at each power of two. One that is just short of the axis moves to its start.
    pub fn ticks(&self) -> Vec<(f64, String)> {
        let (shortest, longest) = self.range();
        let exponents = (shortest - 0.05).ceil() as i32..=longest.floor() as i32;
        exponents
            .map(f64::from)
            .map(|exponent| (exponent.max(shortest), number(exponent.exp2(), 3)))
            .collect()
    }
}

pub struct Scalogram<'a> {
    pub series: &'a Series,
    /// For each time, whether the series has no value there.
    pub is_missing: &'a [bool],
    pub scales: &'a Scales,
    /// By scale, then by time.
    pub values: &'a [Vec<f64>],
    /// The 5% significance level at each scale; empty while that is not known.
    pub significance_levels: &'a [f64],
    /// The phase difference of two series by scale and time; empty for one series.
    pub phase: &'a [Vec<f64>],
}

/// The cells of the heat map.
struct Grid {
    /// The centre of each column and of each row.
    x: Vec<f64>,
    y: Vec<f64>,
    /// The times that each column covers.
    times: Vec<Range<usize>>,
    /// The mean value in each cell, row by row from the shortest period.
    means: Vec<f64>,
}

impl Scalogram<'_> {
    /// Colours log₂ of the power, down from its highest value.
    pub fn power_chart(&self, heading: &str, colour_name: &str) -> Chart {
        let highest = self
            .values
            .iter()
            .flatten()
            .copied()
            .fold(f64::MIN_POSITIVE, f64::max);
        let high = highest.log2().ceil();
        let colouring = Colouring::Ramp {
            name: colour_name.into(),
            low: high - LOG2_POWER_RANGE,
            high,
        };
        let log_power = |power: f64| power.log2().max(-99.0);
        let arrow_threshold = |scale: usize| 0.5 * self.significance_levels[scale];
        Chart {
            heading: Some(heading.into()),
            ..self.chart(colouring, log_power, &arrow_threshold)
        }
    }

    pub fn coherence_chart(&self) -> Chart {
        let colouring = Colouring::Ramp {
            name: tr!("Coherence").into(),
            low: 0.0,
            high: 1.0,
        };
        self.chart(colouring, |coherence| coherence, &|_| 0.5)
    }

    /// The share of the area outside the cone of influence that is significant.
    pub fn significant_share(&self) -> f64 {
        let mut tested = 0_usize;
        let mut significant = 0_usize;
        for (scale, &level) in self.significance_levels.iter().enumerate() {
            for time in self
                .scales
                .clear(scale)
                .filter(|&time| !self.is_missing[time])
            {
                tested += 1;
                if self.values[scale][time] > level {
                    significant += 1;
                }
            }
        }
        significant as f64 / tested.max(1) as f64
    }

    /// `colour_value` maps a value to the colour scale. Arrows are drawn where a value is above
    /// `arrow_threshold` of its scale.
    fn chart(
        &self,
        colouring: Colouring,
        colour_value: fn(f64) -> f64,
        arrow_threshold: &dyn Fn(usize) -> f64,
    ) -> Chart {
        let periods = PeriodAxis::new(self.series, self.scales);
        let mut chart = axis::chart(self.series, periods.title, Vec::new());
        let grid = self.grid(chart.x_range, &periods);
        let half_row = 0.5 / PER_OCTAVE as f64;
        let y_range = (grid.y[grid.y.len() - 1] - half_row, grid.y[0] + half_row);

        if !self.significance_levels.is_empty() {
            chart.traces.push(self.significance_contour(&grid));
        }
        chart.traces.push(self.phase_arrows(&grid, arrow_threshold));
        let cone = self.cone_of_influence(&grid, &periods, chart.x_range, y_range);
        chart.traces.push(cone);
        chart.y_range = Some(y_range);
        chart.ticks[1] = periods
            .ticks()
            .into_iter()
            .map(|(position, label)| (-position, label))
            .collect();
        chart.raster = Some(self.raster(&grid, colouring, colour_value));
        chart.height = Some(340.0);
        chart
    }

    fn grid(&self, x_range: (f64, f64), periods: &PeriodAxis) -> Grid {
        let time_count = self.series.times.len();
        let columns = time_count.min(MAX_COLUMNS);
        let mut x = Vec::new();
        let mut times = Vec::new();
        for column in 0..columns {
            x.push(interpolate(x_range, (column as f64 + 0.5) / columns as f64));
            times.push(column * time_count / columns..(column + 1) * time_count / columns);
        }
        // Short periods are at the top, as is the custom.
        let y = periods.positions.iter().map(|position| -position).collect();
        let mut means = Vec::with_capacity(self.values.len() * columns);
        for row in self.values {
            for span in &times {
                means.push(self.mean_over(row, span));
            }
        }
        Grid { x, y, times, means }
    }

    /// NaN if the series is missing at any of these times.
    fn mean_over(&self, row: &[f64], times: &Range<usize>) -> f64 {
        if self.is_missing[times.clone()].contains(&true) {
            return f64::NAN;
        }
        row[times.clone()].iter().sum::<f64>() / times.len() as f64
    }

    fn significance_contour(&self, grid: &Grid) -> Trace {
        let mut excess = Vec::with_capacity(grid.means.len());
        for (row, level) in grid
            .means
            .chunks(grid.x.len())
            .zip(self.significance_levels)
        {
            excess.extend(row.iter().map(|mean| mean - level));
        }
        let (x, y) = contour(&grid.x, &grid.y, &excess);
        Trace::new(
            tr!("Significant (5% level)"),
            Stroke::solid(Ink::Black),
            Shape::Contour,
            x,
            y,
        )
    }

    /// Each arrow is two points: its position, and its direction.
    fn phase_arrows(&self, grid: &Grid, threshold: &dyn Fn(usize) -> f64) -> Trace {
        let columns = grid.x.len();
        let row_step = (grid.y.len() / ARROW_ROWS).max(1);
        let mut arrows = Coordinates::default();
        for scale in (2..self.phase.len()).step_by(row_step) {
            for arrow in 0..ARROWS_PER_ROW {
                let column = (2 * arrow + 1) * columns / (2 * ARROWS_PER_ROW);
                if grid.means[scale * columns + column] > threshold(scale) {
                    let phase = self.phase[scale][grid.times[column].start];
                    arrows.push(grid.x[column], grid.y[scale]);
                    arrows.push(phase.cos(), -phase.sin());
                }
            }
        }
        arrows.into_trace("", Stroke::solid(Ink::Black), Shape::PhaseArrows)
    }

    /// A polygon over the area in which the ends of the series affect the transform.
    fn cone_of_influence(
        &self,
        grid: &Grid,
        periods: &PeriodAxis,
        x_range: (f64, f64),
        (bottom, top): (f64, f64),
    ) -> Trace {
        let longest_periods = self.scales.cone();
        let units_per_step = self.series.step / periods.unit_days;
        let mut polygon = Coordinates::default();
        for (&x, times) in grid.x.iter().zip(&grid.times) {
            let y = -(longest_periods[times.start] * units_per_step).log2();
            polygon.push(x, y.min(top));
        }
        let left = interpolate(x_range, 0.0);
        let right = interpolate(x_range, 1.0);
        polygon.push(right, top);
        polygon.push(right, bottom - 1.0);
        polygon.push(left, bottom - 1.0);
        polygon.push(left, top);
        let label = tr!("Faded: unreliable (edge effects)");
        polygon.into_trace(label, Stroke::solid(Ink::Neutral), Shape::Mask)
    }

    /// A raster's rows go from the bottom up, and so from the longest period.
    fn raster(&self, grid: &Grid, colouring: Colouring, colour_value: fn(f64) -> f64) -> Raster {
        let series = self.series;
        let columns = grid.x.len();
        let time_labels = grid
            .times
            .iter()
            .map(|times| axis::row_label(series, times.start))
            .collect();
        let period_label =
            |period: &f64| say!("period {}", axis::duration_label(period * series.step));
        let period_labels = self
            .scales
            .periods()
            .iter()
            .rev()
            .map(period_label)
            .collect();
        let cells: Vec<f64> = grid
            .means
            .chunks(columns)
            .rev()
            .flatten()
            .map(|&mean| {
                if mean.is_nan() {
                    mean
                } else {
                    colour_value(mean)
                }
            })
            .collect();
        Raster {
            columns,
            cells: cells.into(),
            colouring,
            labels: [time_labels, period_labels],
        }
    }
}

fn interpolate((start, end): (f64, f64), fraction: f64) -> f64 {
    start + fraction * (end - start)
}
