//! Curves: what drives a model from outside, by a formula, by points or by a record of weather.

use super::{Instance, YEAR};
use crate::numerics::graph::{NodeId, Table};
use std::sync::Arc;

/// The days of a mean year.
pub const YEAR_DAYS: usize = YEAR as usize;

/// What a `curve` line declares.
#[derive(Clone, Debug)]
pub struct Forcing {
    /// Its place among [`super::Model::columns`].
    pub column: usize,
    pub(crate) weather: Option<Weather>,
}

impl Forcing {
    pub fn follows_weather(&self) -> bool {
        self.weather.is_some()
    }
}

/// A record for a curve to follow, on the model's days. Two are equal if one is a clone of the other.
#[derive(Clone, Debug)]
pub struct Weather {
    pub(crate) record: Arc<Table>,
    /// The record's last day, and the mean year in step with it.
    pub(crate) end: f64,
    pub(crate) afterwards: Arc<Table>,
    /// In step with day 0.
    pub(crate) mean_year: Arc<Table>,
}

impl PartialEq for Weather {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.record, &other.record)
    }
}

impl PartialEq for Forcing {
    fn eq(&self, other: &Self) -> bool {
        (self.column, &self.weather) == (other.column, &other.weather)
    }
}

impl Weather {
    /// `record` is each day with its value. Leap days put its ends out of step, so `places` gives the place in the
    /// mean year of day 0 and of its last day. `None` unless all are finite and the days rise.
    pub fn new(
        record: &[(f64, f64)],
        mean_year: &[f64; YEAR_DAYS],
        places: [usize; 2],
    ) -> Option<Self> {
        let (days, values): (Vec<f64>, Vec<f64>) = record.iter().copied().unzip();
        let is_sound = days.is_sorted_by(|a, b| a < b)
            && days
                .iter()
                .chain(&values)
                .chain(mean_year)
                .all(|own| own.is_finite());
        let end = *days.last().filter(|_| is_sound)?;
        let year_from = |first: f64, place: usize| {
            let point = |day: usize| {
                (
                    first + day as f64,
                    mean_year[(place % YEAR_DAYS + day) % YEAR_DAYS],
                )
            };
            let (days, values) = (0..YEAR_DAYS).map(point).unzip();
            Table::new(days, values, false, Some(YEAR))
        };
        let (mean_year, afterwards) = (year_from(0.0, places[0]), year_from(end, places[1]));
        Some(Self {
            record: Table::new(days, values, false, None),
            end,
            afterwards,
            mean_year,
        })
    }

    /// The points from one day to another.
    pub(crate) fn points(&self, from: f64, to: f64) -> Vec<(f64, f64)> {
        let within = self
            .record
            .corners(from, to)
            .chain(self.afterwards.corners(self.end.max(from), to));
        let value = |day: f64| {
            if day < self.end {
                &self.record
            } else {
                &self.afterwards
            }
            .at(day)
        };
        [from]
            .into_iter()
            .chain(within.filter(|&day| day < to))
            .chain([to])
            .map(|day| (day, value(day)))
            .collect()
    }
}

impl Instance<'_> {
    /// For each curve, its values on these days as R₀ takes them: from the mean year, if it follows weather.
    pub fn usual_curves(&self, days: &[f64]) -> Vec<Vec<f64>> {
        let model = self.model().with_mean_years().unwrap_or(self.model());
        let node = |curve: &Forcing| model.outputs[curve.column - model.state_count()].value;
        let roots: Vec<NodeId> = model.curves.iter().map(node).collect();
        let mut evaluator =
            crate::numerics::graph::Tape::new(&model.graph, &roots, 0).bind(self.parameters());
        let rows: Vec<Vec<f64>> = days.iter().map(|&day| evaluator.values(day, &[])).collect();
        (0..roots.len())
            .map(|curve| rows.iter().map(|row| row[curve]).collect())
            .collect()
    }
}
