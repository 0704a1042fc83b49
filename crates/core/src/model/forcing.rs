//! Curves: time-varying inputs to a model, given by a formula, by points or by a record of weather.

use super::{Instance, Model, YEAR};
use crate::numerics::graph::{NodeId, Table, Tape};
use std::sync::Arc;

/// The days of a mean year.
pub const YEAR_DAYS: usize = YEAR as usize;

/// A curve is a time-varying input to the model, such as temperature, that a `curve` line declares.
#[derive(Clone, Debug)]
pub struct Forcing {
    /// The curve's index in [`super::Model::columns`].
    pub column: usize,
    pub(crate) weather: Option<Weather>,
}

impl Forcing {
    pub fn follows_weather(&self) -> bool {
        self.weather.is_some()
    }
}

/// A record for a curve to follow, on the model's days. Two are equal only if one is a clone of the
/// other.
#[derive(Clone, Debug)]
pub struct Weather {
    pub(crate) record: Arc<Table>,
    /// The record's last day.
    pub(crate) end: f64,
    /// The mean year, aligned with the record's last day.
    pub(crate) afterwards: Arc<Table>,
    /// The mean year, aligned with day 0.
    pub(crate) mean_year: Arc<Table>,
}

impl PartialEq for Weather {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.record, &other.record)
    }
}

impl PartialEq for Forcing {
    fn eq(&self, other: &Self) -> bool {
        self.column == other.column && self.weather == other.weather
    }
}

/// A table that repeats the mean year, with `day_of_year` falling on the model's day `first_day`.
fn repeating_year(mean_year: &[f64; YEAR_DAYS], first_day: f64, day_of_year: usize) -> Arc<Table> {
    let days = (0..YEAR_DAYS)
        .map(|offset| first_day + offset as f64)
        .collect();
    let values = (0..YEAR_DAYS)
        .map(|offset| mean_year[(day_of_year % YEAR_DAYS + offset) % YEAR_DAYS])
        .collect();
    Table::new(days, values, false, Some(YEAR))
}

impl Weather {
    /// `record` is each day with its value. Leap days shift a record against the mean year, so
    /// `days_of_year` gives the index in the mean year of both day 0 and the record's last day.
    /// `None` unless all numbers are finite and the days increase.
    pub fn new(
        record: &[(f64, f64)],
        mean_year: &[f64; YEAR_DAYS],
        days_of_year: [usize; 2],
    ) -> Option<Self> {
        let (days, values): (Vec<f64>, Vec<f64>) = record.iter().copied().unzip();
        let mut numbers = days.iter().chain(&values).chain(mean_year);
        if !days.is_sorted_by(|a, b| a < b) || !numbers.all(|number| number.is_finite()) {
            return None;
        }
        let end = *days.last()?;
        let [day_of_year_at_0, day_of_year_at_end] = days_of_year;
        Some(Self {
            record: Table::new(days, values, false, None),
            end,
            afterwards: repeating_year(mean_year, end, day_of_year_at_end),
            mean_year: repeating_year(mean_year, 0.0, day_of_year_at_0),
        })
    }

    fn at(&self, day: f64) -> f64 {
        if day < self.end {
            self.record.at(day)
        } else {
            self.afterwards.at(day)
        }
    }

    /// The day and the value of each point from one day to another, with a point at both ends.
    pub(crate) fn points(&self, from: f64, to: f64) -> Vec<(f64, f64)> {
        let recorded = self.record.breakpoints(from, to);
        let after_record = self.afterwards.breakpoints(self.end.max(from), to);
        let mut days = vec![from];
        days.extend(recorded.chain(after_record).filter(|&day| day < to));
        days.push(to);
        days.into_iter().map(|day| (day, self.at(day))).collect()
    }
}

impl Instance<'_> {
    /// For each curve, its values on these days as R₀ takes them: from the mean year, if it follows
    /// weather.
    pub fn usual_curves(&self, days: &[f64]) -> Vec<Vec<f64>> {
        let model = self.model().with_mean_years().unwrap_or(self.model());
        self.curves_of(model, days)
    }

    /// For each curve, its values on these days as a run takes them.
    pub(crate) fn curves_on(&self, days: &[f64]) -> Vec<Vec<f64>> {
        self.curves_of(self.model(), days)
    }

    fn curves_of(&self, model: &Model, days: &[f64]) -> Vec<Vec<f64>> {
        let node_of = |curve: &Forcing| model.outputs[curve.column - model.state_count()].value;
        let roots: Vec<NodeId> = model.curves.iter().map(node_of).collect();
        let mut evaluator = Tape::new(&model.graph, &roots, 0).bind(self.parameters());
        let mut curves = vec![Vec::new(); roots.len()];
        for &day in days {
            for (curve, value) in curves.iter_mut().zip(evaluator.values(day, &[])) {
                curve.push(value);
            }
        }
        curves
    }
}
