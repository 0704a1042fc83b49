//! What would have been reported with measures that did not happen.

use super::report::Estimate;
use super::space::{Point, Space};
use super::uncertainty::Uncertainty;
use crate::limits;
use crate::messages::Note;
use nalgebra::DVector;

/// The runs go on for as long again, and at least these days, to see whether cases are only put off.
const LEAST_SEQUEL: f64 = 730.0;
/// They are, if that changes the count by this share.
const PUT_OFF: f64 = 0.1;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WhatIf {
    /// The expected value of each row.
    pub curve: Vec<f64>,
    /// Reported cases, over the rows.
    pub averted: Estimate,
}

impl Space<'_> {
    /// The cases reported over some intervals, without the what-if and with it.
    pub fn totals(&self, place: &[f64], intervals: &[(f64, f64)]) -> Option<[f64; 2]> {
        let total = |scenario| {
            Some(
                self.reported(scenario, place, intervals)
                    .ok()?
                    .iter()
                    .sum::<f64>(),
            )
        };
        let imagined = total(self.problem.what_if.as_ref()?)?;
        Some([total(self.problem.instance)?, imagined])
    }

    /// The variance of the error in the share averted, given that share and its gradient. What is estimated is how many
    /// of the cases that were in fact reported would have been averted: each row's reports, times that row's share.
    pub fn averted_variance(
        &self,
        point: &Point,
        share: f64,
        gradient: &DVector<f64>,
        uncertainty: &Uncertainty,
    ) -> Option<f64> {
        let imagined = self
            .reported(
                self.problem.what_if.as_ref()?,
                &point.place,
                self.problem.intervals,
            )
            .ok()?;
        let total: f64 = point.curve.iter().sum();
        let total_gradient = uncertainty.jacobian.row_sum_tr();
        let cases_gradient = total * gradient + share * total_gradient;
        // Cases that are added, or put off into rows that had few, are no part of those rows' reports.
        let row_share = |&row: &usize| (1.0 - imagined[row] / point.curve[row]).max(0.0).min(1.0);
        let row_shares = DVector::from_iterator(self.known.len(), self.known.iter().map(row_share));
        Some(uncertainty.prediction_variance(&cases_gradient, &row_shares) / (total * total))
    }

    /// `shares` is the interval of what is averted, in shares of the curve's total.
    pub fn what_if(
        &self,
        place: &[f64],
        shares: Option<[f64; 2]>,
        notes: &mut Vec<Note>,
    ) -> Option<WhatIf> {
        let intervals = self.problem.intervals;
        let curve = self
            .reported(self.problem.what_if.as_ref()?, place, intervals)
            .ok()?;
        let [total, imagined] = self.totals(place, intervals)?;
        let (value, end) = (total - imagined, intervals.last()?.1);
        let day = (end + end.max(LEAST_SEQUEL)).min(limits::DAYS);
        let is_counted = self
            .problem
            .instance
            .model()
            .tally_state(self.problem.observable)
            .is_some();
        let later = self
            .totals(place, &[(end, day)])
            .filter(|_| is_counted)
            .map(|more| value + more[0] - more[1]);
        notes.extend(
            later
                .filter(|later| value - later > PUT_OFF * value.abs() + 1e-3 * total)
                .map(|averted| Note::PutOff {
                    days: day - end,
                    averted,
                }),
        );
        Some(WhatIf {
            curve,
            averted: Estimate {
                value,
                interval: shares.map(|[low, high]| (low * total, high * total)),
            },
        })
    }
}
