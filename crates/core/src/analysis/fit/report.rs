//! A fit as it is reported, with what it should be read with.
//!
//! In a fit, the curve is the fitted values: the model's expected value for each row of data.

use super::likelihood::{Likelihood, Loss, Row};
use super::objective::{Objective, Point, Unknown};
use super::profile::{Intervals, Z_95};
use super::uncertainty::Uncertainty;
use super::what_if::WhatIf;
use crate::analysis::reproduction::Reproduction;
use crate::messages::{Failure, Note};
use crate::model::Input;
use crate::run::observe;

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    pub value: f64,
    /// The 95% interval, cut off at the ends of the range.
    pub interval: Option<(f64, f64)>,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Fit {
    /// The estimates in the order of [`super::Problem::free`], then any reporting fraction.
    pub estimates: Vec<Estimate>,
    pub r0: Option<Estimate>,
    /// The people infected on day 0 and the steady level of each row, if they were estimated.
    pub start: Option<Estimate>,
    pub background: Option<Estimate>,
    /// What the estimates change in the scenario.
    pub changes: Vec<(Input, f64)>,
    pub what_if: Option<WhatIf>,
    /// The share of the data's variance that the curve explains.
    pub explained: f64,
    /// The negative binomial's k, or a quasi-likelihood's variance over the mean.
    pub dispersion: Option<f64>,
    pub log_likelihood: f64,
    /// NaN for a quasi-likelihood, which has none.
    pub aic: f64,
    /// The expected value of each row.
    pub curve: Vec<f64>,
    /// The lower and upper ends of its 95% band. They and all below are empty while the search runs.
    pub band: [Vec<f64>; 2],
    /// The residuals, in standard deviations. NaN marks a missing observation.
    pub residuals: Vec<f64>,
    pub notes: Vec<Note>,
}

impl Fit {
    /// Whether the curve is near enough to the data for the estimates to mean something.
    pub fn follows_data(&self) -> bool {
        !self.notes.iter().any(|note| {
            matches!(
                note,
                Note::OffScale { .. }
                    | Note::Misses { .. }
                    | Note::MissesRise
                    | Note::RiseBelowThreshold
                    | Note::ImpossibleScale { .. }
            )
        })
    }
}

/// The coefficient of determination, R².
fn share_explained(rows: &[Row]) -> f64 {
    let mean = rows.iter().map(|row| row.observed).sum::<f64>() / rows.len() as f64;
    let residual: f64 = rows
        .iter()
        .map(|row| (row.observed - row.expected).powi(2))
        .sum();
    let total: f64 = rows.iter().map(|row| (row.observed - mean).powi(2)).sum();
    1.0 - residual / total
}

impl Objective<'_> {
    /// The estimate of each unknown in its own units, with its interval if `intervals` is given.
    fn estimates(&self, point: &Point, intervals: Option<&Intervals>) -> Vec<Estimate> {
        let mut estimates = Vec::new();
        for (index, scale) in self.scales.iter().enumerate() {
            let ends = intervals.map(|intervals| intervals.coordinates[index]);
            estimates.push(Estimate {
                value: scale.value(point.coordinates[index]),
                interval: ends.map(|[low, high]| (scale.value(low), scale.value(high))),
            });
        }
        estimates
    }

    /// The part of a fit that needs no more runs of the model.
    pub fn provisional_fit(&self, point: &Point, intervals: Option<&Intervals>) -> Fit {
        let likelihood = self.problem.likelihood;
        let mut estimates = self.estimates(point, intervals);
        // The last is removed first, so that the other's index holds.
        let mut take = |unknown| Some(estimates.remove(self.index_of(unknown)?));
        let background = take(Unknown::Background);
        let start = take(Unknown::Start);
        let has_noise_parameter = likelihood != Likelihood::Poisson;
        let parameter_count = self.scales.len() + usize::from(has_noise_parameter);
        Fit {
            estimates,
            start,
            background,
            explained: share_explained(&self.rows(&point.curve)),
            dispersion: (likelihood == Likelihood::NegativeBinomial)
                .then_some(point.noise_parameter),
            log_likelihood: -point.cost,
            aic: match likelihood {
                Likelihood::QuasiPoisson => f64::NAN,
                _ => 2.0 * (parameter_count as f64 + point.cost),
            },
            curve: point.curve.clone(),
            ..Fit::default()
        }
    }

    /// It fails at a point where the curve has no derivatives.
    pub fn full_fit(&self, point: &Point, intervals: Option<&Intervals>) -> Result<Fit, Failure> {
        let mut fit = self.provisional_fit(point, intervals);
        let uncertainty = self.uncertainty(point)?;
        let mut noise_parameter = point.noise_parameter;
        if let Loss::Deviance { dispersion } = uncertainty.loss {
            noise_parameter = dispersion;
            fit.dispersion = Some(dispersion);
        }
        fit.band = self.band(point, &uncertainty);
        fit.residuals = self.pearson_residuals(&point.curve, noise_parameter);
        fit.changes = self.changes(&point.coordinates).unwrap_or_default();

        let mut model_notes = Vec::new();
        fit.r0 = self.r0_estimate(point, intervals, &mut model_notes);
        if let Some(strain) = self.strain {
            model_notes.push(Note::OneStrainFitted { strain });
        }
        model_notes.extend(self.notes_of_run(point).unwrap_or_default());

        if intervals.is_some() {
            let estimates = self.estimates(point, intervals);
            fit.notes = self.identifiability_notes(&estimates, &uncertainty.hessian);
        }
        fit.notes.extend(self.lack_of_fit_notes(&fit));
        if fit.follows_data() {
            let impossibility = self.note_on_rise(&fit).or_else(|| self.note_on_scale(&fit));
            fit.notes.extend(impossibility);
        }
        let shares_averted = intervals.and_then(|intervals| intervals.averted);
        fit.what_if = self.what_if(&point.coordinates, shares_averted, &mut fit.notes);
        Note::merge(&mut fit.notes, model_notes);
        Ok(fit)
    }

    /// The 95% confidence band of the fitted values, by the delta method (on the log scale for
    /// counts).
    fn band(&self, point: &Point, uncertainty: &Uncertainty) -> [Vec<f64>; 2] {
        let variances = self.curve_variances(point, uncertainty);
        let is_for_counts = self.problem.likelihood.is_for_counts();
        [-Z_95, Z_95].map(|standard_errors| {
            let end = |(&mean, variance): (&f64, &f64)| {
                let offset = standard_errors * variance.sqrt();
                if is_for_counts && mean > 0.0 {
                    mean * (offset / mean).min(20.0).exp()
                } else {
                    mean + offset
                }
            };
            point.curve.iter().zip(&variances).map(end).collect()
        })
    }

    fn pearson_residuals(&self, curve: &[f64], noise_parameter: f64) -> Vec<f64> {
        let likelihood = self.problem.likelihood;
        let residual = |(observed, &mean): (&f64, &f64)| {
            (observed - mean) / likelihood.variance(mean, noise_parameter).sqrt()
        };
        self.problem
            .values
            .iter()
            .zip(curve)
            .map(residual)
            .collect()
    }

    fn r0_estimate(
        &self,
        point: &Point,
        intervals: Option<&Intervals>,
        notes: &mut Vec<Note>,
    ) -> Option<Estimate> {
        let instance = self.instance(&point.coordinates).ok()?;
        let reproduction = Reproduction::with_notes(&instance, notes).ok()?;
        let logarithms = intervals.and_then(|intervals| intervals.log_r0);
        Some(Estimate {
            value: self.r0(reproduction).ok()?,
            interval: logarithms.map(|[low, high]| (low.exp(), high.exp())),
        })
    }

    fn notes_of_run(&self, point: &Point) -> Option<Vec<Note>> {
        let instance = self.instance(&point.coordinates).ok()?;
        let (_, notes) =
            observe(&instance, self.problem.observable, self.problem.intervals).ok()?;
        Some(notes)
    }
}
