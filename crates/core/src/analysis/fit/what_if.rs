//! What would have been reported with measures that did not happen.
//!
//! In a fit, the curve is the fitted values: the model's expected value for each row of data.

use super::derivatives::Linearised;
use super::objective::{Objective, Point};
use super::report::Estimate;
use super::uncertainty::Uncertainty;
use crate::analysis::control::end_of_follow_up;
use crate::messages::Note;
use nalgebra::DVector;

/// Cases are only delayed if following the runs further changes the number averted by this share.
const NOTICEABLE: f64 = 0.1;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WhatIf {
    /// The expected value of each row.
    pub curve: Vec<f64>,
    /// Reported cases, over the rows.
    pub averted: Estimate,
}

/// The cases that are reported over some intervals.
pub struct Totals {
    pub fitted: f64,
    pub what_if: f64,
}

impl Objective<'_> {
    /// `None` without a what-if, or where the model fails.
    pub fn totals(&self, coordinates: &[f64], intervals: &[(f64, f64)]) -> Option<Totals> {
        let total = |scenario| {
            let reports = self.reported(scenario, coordinates, intervals).ok()?;
            Some(reports.iter().sum())
        };
        Some(Totals {
            what_if: total(self.problem.what_if.as_ref()?)?,
            fitted: total(self.problem.instance)?,
        })
    }

    fn what_if_curve(&self, coordinates: &[f64]) -> Option<Vec<f64>> {
        let scenario = self.problem.what_if.as_ref()?;
        self.reported(scenario, coordinates, self.problem.intervals)
            .ok()
    }

    /// The variance of the error in the share averted. What is estimated is how many of the cases that
    /// were in fact reported would have been averted: each row's reports, times that row's share.
    pub fn averted_variance(
        &self,
        point: &Point,
        share: &Linearised,
        uncertainty: &Uncertainty,
    ) -> Option<f64> {
        let what_if = self.what_if_curve(&point.coordinates)?;
        let total: f64 = point.curve.iter().sum();
        let total_gradient = uncertainty.jacobian.row_sum_tr();
        let cases_gradient = total * &share.gradient + share.value * total_gradient;
        // Cases that are added, or delayed into rows that had few, are no part of those rows' reports.
        let row_share = |&row: &usize| {
            let share = 1.0 - what_if[row] / point.curve[row];
            if share > 0.0 { share.min(1.0) } else { 0.0 }
        };
        let row_shares = DVector::from_iterator(
            self.observed_rows.len(),
            self.observed_rows.iter().map(row_share),
        );
        Some(uncertainty.prediction_variance(&cases_gradient, &row_shares) / (total * total))
    }

    /// `shares` is the interval of what is averted, in shares of the curve's total.
    pub fn what_if(
        &self,
        coordinates: &[f64],
        shares: Option<[f64; 2]>,
        notes: &mut Vec<Note>,
    ) -> Option<WhatIf> {
        let curve = self.what_if_curve(coordinates)?;
        let totals = self.totals(coordinates, self.problem.intervals)?;
        notes.extend(self.note_on_delay(coordinates, &totals));
        let averted = Estimate {
            value: totals.fitted - totals.what_if,
            interval: shares.map(|[low, high]| (low * totals.fitted, high * totals.fitted)),
        };
        Some(WhatIf { curve, averted })
    }

    /// Says so if cases that are averted within the data come after them.
    fn note_on_delay(&self, coordinates: &[f64], within_data: &Totals) -> Option<Note> {
        // Only what is counted up has a total.
        self.problem
            .instance
            .model()
            .tally_state(self.problem.observable)?;
        let &(_, end) = self.problem.intervals.last()?;
        let later_day = end_of_follow_up(end);
        let afterwards = self.totals(coordinates, &[(end, later_day)])?;
        let averted = within_data.fitted - within_data.what_if;
        let averted_later = averted + afterwards.fitted - afterwards.what_if;
        let noticeable = NOTICEABLE * averted.abs() + 1e-3 * within_data.fitted;
        (averted - averted_later > noticeable).then_some(Note::PutOff {
            days: later_day - end,
            averted: averted_later,
        })
    }
}
