//! A field over time and period as a heat map, with its cone of influence, contours and arrows.

use super::axis;
use denguelab_core::contour;
use denguelab_document::chart::{Chart, Colouring, Ink, Raster, Shape, Stroke, Trace};
use denguelab_document::format::number;
use denguelab_scenario::data::Series;
use denguelab_series::calendar::{MONTH, YEAR};
use denguelab_series::wavelet::{PER_OCTAVE, Scales};
use denguelab_words::{say, tr};

/// The most columns of cells. A longer series is averaged over each.
const COLUMNS: usize = 700;
/// Arrows along the chart, and scales from one row of them to the next.
const ARROWS: usize = 40;
const ARROW_ROWS: usize = 14;
/// Doublings of power from the darkest colour to the brightest.
const POWER_RANGE: f64 = 10.0;

pub struct Field<'a> {
    pub series: &'a Series,
    /// The times at which the series is not known.
    pub unknown: &'a [bool],
    pub scales: &'a Scales,
    pub values: &'a [Vec<f64>],
    /// What chance passes 5% of the time at each scale; empty while that is not known.
    pub level: &'a [f64],
    /// Empty for one series.
    pub phase: &'a [Vec<f64>],
}

/// The unit that periods are given in: its days, and the title of their axis.
pub fn period_unit(series: &Series) -> (f64, &'static str) {
    match series.step {
        ..5.0 => (1.0, tr!("Period (days)")),
        ..25.0 => (7.0, tr!("Period (weeks)")),
        ..80.0 => (MONTH, tr!("Period (months)")),
        _ => (YEAR, tr!("Period (years)")),
    }
}

/// Where periods stand on an axis, in doublings of their unit, and ticks for it.
pub fn period_axis(series: &Series, scales: &Scales) -> (Vec<f64>, Vec<(f64, String)>) {
    let places: Vec<f64> = scales
        .periods()
        .iter()
        .map(|period| (period * series.step / period_unit(series).0).log2())
        .collect();
    let whole = (places[0] - 0.05).ceil() as i32..=places[places.len() - 1].floor() as i32;
    let ticks = whole
        .map(|power| {
            (
                f64::from(power).max(places[0]),
                number(f64::from(power).exp2(), 3),
            )
        })
        .collect();
    (places, ticks)
}

impl Field<'_> {
    /// Power in doublings, down from its highest.
    pub fn power_chart(&self, heading: &str, name: &str) -> Chart {
        let high = self
            .values
            .iter()
            .flatten()
            .copied()
            .fold(f64::MIN_POSITIVE, f64::max)
            .log2()
            .ceil();
        let chart = self.chart(
            Colouring::Ramp {
                name: name.into(),
                low: high - POWER_RANGE,
                high,
            },
            |power| power.log2().max(-99.0),
            |scale| 0.5 * self.level[scale],
        );
        Chart {
            heading: Some(heading.into()),
            ..chart
        }
    }

    pub fn coherence_chart(&self) -> Chart {
        self.chart(
            Colouring::Ramp {
                name: tr!("Coherence").into(),
                low: 0.0,
                high: 1.0,
            },
            |coherence| coherence,
            |_| 0.5,
        )
    }

    /// Arrows are drawn where a value passes `least` at its scale.
    fn chart(
        &self,
        colouring: Colouring,
        shade: fn(f64) -> f64,
        least: impl Fn(usize) -> f64,
    ) -> Chart {
        let (series, count) = (self.series, self.series.times.len());
        let columns = count.min(COLUMNS);
        let span = |column: usize| column * count / columns..(column + 1) * count / columns;
        let base = axis::chart(series, period_unit(series).1, Vec::new());
        let along = |share: f64| base.x_range.0 + share * (base.x_range.1 - base.x_range.0);
        let x: Vec<f64> = (0..columns)
            .map(|column| along((column as f64 + 0.5) / columns as f64))
            .collect();
        // Short periods are at the top, as is the custom.
        let (places, ticks) = period_axis(series, self.scales);
        let y: Vec<f64> = places.iter().map(|place| -place).collect();
        let mean = |row: &[f64], column: usize| match span(column) {
            times if self.unknown[times.clone()].contains(&true) => f64::NAN,
            times => row[times.clone()].iter().sum::<f64>() / times.len() as f64,
        };
        let means: Vec<f64> = self
            .values
            .iter()
            .flat_map(|row| (0..columns).map(|column| mean(row, column)))
            .collect();

        let mut traces = Vec::new();
        if !self.level.is_empty() {
            let excess: Vec<f64> = means
                .chunks(columns)
                .zip(self.level)
                .flat_map(|(row, level)| row.iter().map(move |value| value - level))
                .collect();
            let (x, y) = contour(&x, &y, &excess);
            traces.push(Trace::new(
                tr!("Above chance (5% level)"),
                Stroke::solid(Ink::Black),
                Shape::Contour,
                x,
                y,
            ));
        }
        let rows = (0..self.phase.len())
            .skip(2)
            .step_by((y.len() / ARROW_ROWS).max(1));
        let points = rows.flat_map(|scale| {
            (0..ARROWS).map(move |place| (scale, (2 * place + 1) * columns / (2 * ARROWS)))
        });
        let arrow = |(scale, column): (usize, usize)| {
            let phase = self.phase[scale][span(column).start];
            [(x[column], y[scale]), (phase.cos(), -phase.sin())]
        };
        let (arrows_x, arrows_y): (Vec<f64>, Vec<f64>) = points
            .filter(|&(scale, column)| means[scale * columns + column] > least(scale))
            .flat_map(arrow)
            .unzip();
        traces.push(Trace::new(
            "",
            Stroke::solid(Ink::Black),
            Shape::Compass,
            arrows_x,
            arrows_y,
        ));

        let half = 0.5 / PER_OCTAVE as f64;
        let y_range = (y[y.len() - 1] - half, y[0] + half);
        let (cone, unit) = (self.scales.cone(), series.step / period_unit(series).0);
        let edge = (0..columns).map(|column| {
            (
                x[column],
                (-(cone[span(column).start] * unit).log2()).min(y_range.1),
            )
        });
        let corners = [
            (along(1.0), y_range.1),
            (along(1.0), y_range.0 - 1.0),
            (along(0.0), y_range.0 - 1.0),
            (along(0.0), y_range.1),
        ];
        let (cone_x, cone_y): (Vec<f64>, Vec<f64>) = edge.chain(corners).unzip();
        traces.push(Trace::new(
            tr!("Faded: too near the ends to trust"),
            Stroke::solid(Ink::Neutral),
            Shape::Veil,
            cone_x,
            cone_y,
        ));

        let labels = [
            (0..columns)
                .map(|column| axis::moment(series, span(column).start))
                .collect(),
            self.scales
                .periods()
                .iter()
                .rev()
                .map(|period| say!("period {}", axis::length(period * series.step)))
                .collect(),
        ];
        let cells: Vec<f64> = means
            .chunks(columns)
            .rev()
            .flatten()
            .map(|&value| if value.is_nan() { value } else { shade(value) })
            .collect();
        Chart {
            traces,
            y_range: Some(y_range),
            ticks: [
                base.ticks[0].clone(),
                ticks
                    .into_iter()
                    .map(|(place, label)| (-place, label))
                    .collect(),
            ],
            raster: Some(Raster {
                columns,
                cells: cells.into(),
                colouring,
                labels,
            }),
            height: Some(340.0),
            ..base
        }
    }

    /// The share of what is clear of the ends that is above chance.
    pub fn significant_share(&self) -> f64 {
        let clear = |scale: usize| {
            self.scales
                .clear(scale)
                .filter(|&time| !self.unknown[time])
                .map(move |time| self.values[scale][time] > self.level[scale])
        };
        let verdicts = || (0..self.level.len()).flat_map(clear);
        verdicts().filter(|&is_above| is_above).count() as f64 / verdicts().count().max(1) as f64
    }
}
