//! The cases during a campaign, against those that were to be expected without it.
//!
//! The expected cases are the ensemble's forecast from the start of the campaign. With other places,
//! they are multiplied by how far those departed from their own forecast. The interval comes from
//! placebo tests: the same calculation for earlier dates, each held out of the fit in turn.

use super::ensemble::{Ensemble, check_history, too_many_gaps};
use super::{Counts, Estimate};
use crate::statistics::{mean, quantile, sorted_known};
use crate::{Refusal, Series};
use denguelab_words::{say, tr};
use statrs::distribution::{ContinuousCDF, StudentsT};
use std::ops::Range;

const PATH_COUNT: usize = 1500;
const PLACEBO_PATH_COUNT: usize = 120;
const MAX_PLACEBOS: usize = 60;
const PLACEBO_YEARS: f64 = 10.0;
/// A placebo needs this many weeks before it to start from.
const LEAD_IN_WEEKS: usize = 12;
/// The placebos must cover at least this many times the campaign's length.
const MIN_PLACEBO_SPANS: f64 = 2.5;
/// Overlapping placebos hold about this many times the information of those that lie end to end.
const OVERLAP_GAIN: f64 = 1.5;
/// A sum over places is missing where those with a count usually have less than this part of the cases.
const MIN_REPORTING_SHARE: f64 = 0.5;

#[derive(Clone, Debug)]
pub struct Effect {
    pub rows: Range<usize>,
    /// Over the rows that have a count.
    pub seen: f64,
    pub expected: f64,
    /// `seen` over `expected`.
    pub ratio: Estimate,
    /// For each of `rows`. Together they make `expected`.
    pub expected_by_row: Vec<f64>,
    pub placebo_count: usize,
}

/// The sum of places at the times of `axis`. Where some have no count, it is scaled up by their
/// usual share.
pub fn pooled(places: &[&Series], axis: &Series) -> Series {
    let levels: Vec<f64> = places
        .iter()
        .map(|place| mean(place.known()).max(0.0))
        .collect();
    let total_level: f64 = levels.iter().sum();
    let sum_at = |&time: &f64| {
        let mut cases = 0.0;
        let mut level_known = 0.0;
        for (place, level) in places.iter().zip(&levels) {
            if let Some(row) = place
                .row_at(time)
                .filter(|&row| !place.values[row].is_nan())
            {
                cases += place.values[row];
                level_known += level;
            }
        }
        if level_known >= MIN_REPORTING_SHARE * total_level {
            cases * (total_level / level_known)
        } else {
            f64::NAN
        }
    };
    Series {
        values: axis.times.iter().map(sum_at).collect(),
        ..axis.clone()
    }
}

/// One series, with the ensemble that is fitted to its rows before the campaign.
struct Arm {
    values: Vec<f64>,
    ensemble: Ensemble,
    training_end: usize,
}

impl Arm {
    fn new(counts: &Counts, rows: &Range<usize>, seed: u32) -> Result<Self, Refusal> {
        let values = counts.trusted();
        check_history(counts, &values[..rows.start])?;
        Ok(Self {
            ensemble: Ensemble::new(counts, &values[..rows.start], rows.len(), seed),
            training_end: rows.start,
            values,
        })
    }

    /// `counted` are those of `rows` that are added up.
    fn outcome(
        &self,
        rows: &Range<usize>,
        counted: &[usize],
        path_count: usize,
    ) -> Option<Outcome> {
        let paths = self
            .ensemble
            .paths(self.training_end, rows.clone(), path_count)?;
        let median = |sample: &mut dyn Iterator<Item = f64>| quantile(&sorted_known(sample), 0.5);
        let total_of = |path: &Vec<f64>| counted.iter().map(|row| path[row - rows.start]).sum();
        Some(Outcome {
            seen: counted.iter().map(|&row| self.values[row]).sum(),
            expected: median(&mut paths.iter().map(total_of)),
            shape: (0..rows.len())
                .map(|index| mean(paths.iter().map(|path| path[index].ln_1p())).exp_m1())
                .collect(),
        })
    }
}

struct Outcome {
    seen: f64,
    expected: f64,
    /// In proportion to the expected cases of each row.
    shape: Vec<f64>,
}

impl Outcome {
    fn log_ratio(&self) -> f64 {
        self.seen.ln_1p() - self.expected.ln_1p()
    }
}

struct Comparison {
    place: Arm,
    controls: Option<Arm>,
}

impl Comparison {
    fn counted(&self, rows: &Range<usize>) -> Vec<usize> {
        let arms = || std::iter::once(&self.place).chain(&self.controls);
        rows.clone()
            .filter(|&row| arms().all(|arm| !arm.values[row].is_nan()))
            .collect()
    }

    /// `None` if more than half of the rows are missing.
    fn outcome(&self, rows: &Range<usize>, path_count: usize) -> Option<Outcome> {
        let counted = Some(self.counted(rows)).filter(|counted| 2 * counted.len() >= rows.len())?;
        let mut outcome = self.place.outcome(rows, &counted, path_count)?;
        if let Some(controls) = &self.controls {
            let elsewhere = controls.outcome(rows, &counted, path_count)?;
            outcome.expected *= elsewhere.log_ratio().exp();
            for (index, weight) in outcome.shape.iter_mut().enumerate() {
                *weight *=
                    (1.0 + controls.values[rows.start + index]) / (1.0 + elsewhere.shape[index]);
            }
        }
        Some(outcome)
    }
}

/// `controls` has the same rows as `counts`.
pub fn effect(
    counts: &Counts,
    controls: Option<&Counts>,
    rows: Range<usize>,
    seed: u32,
) -> Result<Effect, Refusal> {
    let in_controls =
        |refusal: Refusal| Refusal::new(say!("The other places cannot be used. {refusal}"));
    let comparison = Comparison {
        place: Arm::new(counts, &rows, seed)?,
        controls: controls
            .map(|controls| Arm::new(controls, &rows, seed))
            .transpose()
            .map_err(in_controls)?,
    };
    let counted = comparison.counted(&rows);
    let is_start_known = |start: usize| {
        !comparison
            .counted(&(start.saturating_sub(counts.rows_in(4))..start))
            .is_empty()
    };
    if 2 * counted.len() < rows.len() || !is_start_known(rows.start) {
        return Err(Refusal::new(tr!(
            "Too many counts are missing during the campaign, or just before it."
        )));
    }
    let outcome = comparison
        .outcome(&rows, PATH_COUNT)
        .ok_or_else(too_many_gaps)?;
    if outcome.expected < 1.0 {
        return Err(Refusal::new(tr!(
            "Less than one case was to be expected in these dates, so no fall could be seen."
        )));
    }

    let earliest = rows
        .start
        .saturating_sub((PLACEBO_YEARS * counts.rows_per_year()) as usize)
        .max(counts.rows_in(LEAD_IN_WEEKS));
    let starts = earliest..(rows.start + 1).saturating_sub(rows.len());
    let spacing = starts.len().div_ceil(MAX_PLACEBOS).max(1);
    let placebo_error = |start: usize| {
        Some(
            comparison
                .outcome(&(start..start + rows.len()), PLACEBO_PATH_COUNT)?
                .log_ratio(),
        )
    };
    let errors: Vec<f64> = starts
        .rev()
        .step_by(spacing)
        .filter(|&start| is_start_known(start))
        .filter_map(placebo_error)
        .collect();
    let span_count =
        ((errors.len() * spacing + rows.len()) as f64 / rows.len() as f64).min(errors.len() as f64);
    if span_count < MIN_PLACEBO_SPANS {
        return Err(Refusal::new(tr!(
            "The history before the campaign is too short to test the method on dates of this length. Choose an earlier end for the campaign."
        )));
    }

    let degrees_of_freedom = (OVERLAP_GAIN * span_count).min(errors.len() as f64);
    let shape_total: f64 = counted
        .iter()
        .map(|row| outcome.shape[row - rows.start])
        .sum();
    Ok(Effect {
        seen: outcome.seen,
        expected: outcome.expected,
        ratio: ratio(
            &outcome,
            mean(errors.iter().map(|error| error * error)),
            degrees_of_freedom,
        ),
        expected_by_row: outcome
            .shape
            .iter()
            .map(|weight| weight * outcome.expected / shape_total)
            .collect(),
        placebo_count: errors.len(),
        rows,
    })
}

/// Student's interval for the logarithm of the ratio.
fn ratio(outcome: &Outcome, placebo_variance: f64, degrees_of_freedom: f64) -> Estimate {
    let Outcome { seen, expected, .. } = *outcome;
    // A count that has fallen has more counting noise than those of the placebos.
    let added_variance = (1.0 / (seen + 1.0) - 1.0 / (expected + 1.0)).max(0.0);
    let t = StudentsT::new(0.0, 1.0, degrees_of_freedom)
        .map_or(f64::INFINITY, |t| t.inverse_cdf(0.975));
    let factor = (t * (placebo_variance + added_variance).sqrt()).exp();
    let value = seen / expected;
    let smoothed = outcome.log_ratio().exp();
    Estimate {
        value,
        low: value.min(smoothed) / factor,
        high: value.max(smoothed) * factor,
    }
}
