//! A fit as it is reported, with what it should be read with.

use super::likelihood::{Likelihood, Loss};
use super::profile::{Intervals, Z};
use super::space::{Point, Space, Unknown, population};
use super::uncertainty::covariance;
use super::what_if::WhatIf;
use crate::analysis::reproduction::Reproduction;
use crate::messages::Note;
use crate::model::Input;
use crate::numerics::linalg::Matrix;
use crate::run::observe;
use denguelab_words::tr;

/// Two estimates with wide intervals are confounded above this correlation, when all others are held.
const CONFOUNDED: f64 = 0.95;
/// An interval is wide when its ends differ by this factor, or when it reaches a bound.
const WIDE: f64 = 3.0;
/// A curve whose total differs from that of the data by this factor does not describe them.
const OFF_SCALE: f64 = 3.0;
/// Nor does one that explains less than this share of their variance.
const LEAST_EXPLAINED: f64 = 0.5;
/// The data rise if they start this share below their peak, and by more than counts scatter.
const LEAST_RISE: f64 = 0.4;
/// A curve misses that rise if it makes less than this share of it.
const LEAST_OF_RISE: f64 = 0.25;
/// More people than live on Earth.
const MOST_PEOPLE: f64 = 1e10;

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
    /// In the order of [`super::Problem::free`], then any reporting fraction.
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
    /// In standard deviations. NaN marks a gap.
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

impl Space<'_> {
    /// For each coordinate.
    fn estimates(&self, point: &Point, intervals: Option<&Intervals>) -> Vec<Estimate> {
        let estimate = |own: usize| {
            let interval = intervals.map(|intervals| {
                intervals.places[own]
                    .map(|end| self.scales[own].value(end))
                    .into()
            });
            Estimate {
                value: self.scales[own].value(point.place[own]),
                interval,
            }
        };
        (0..self.scales.len()).map(estimate).collect()
    }

    /// What costs nothing more to say of a point.
    pub fn sketch(&self, point: &Point, intervals: Option<&Intervals>) -> Fit {
        let (likelihood, mut estimates) =
            (self.problem.likelihood, self.estimates(point, intervals));
        let [background, start] = [Unknown::Background, Unknown::Start]
            .map(|own| self.coordinate(own).map(|own| estimates.remove(own)));
        let pairs = self.pairs(&point.curve);
        let mean = pairs.iter().map(|pair| pair.0).sum::<f64>() / pairs.len() as f64;
        let squares = |of: &dyn Fn(&(f64, f64)) -> f64| {
            pairs
                .iter()
                .map(|pair| (pair.0 - of(pair)).powi(2))
                .sum::<f64>()
        };
        let count = self.scales.len() + usize::from(likelihood != Likelihood::Poisson);
        Fit {
            estimates,
            start,
            background,
            explained: 1.0 - squares(&|pair| pair.1) / squares(&|_| mean),
            dispersion: (likelihood == Likelihood::NegativeBinomial).then_some(point.spread),
            log_likelihood: -point.cost,
            aic: if likelihood == Likelihood::QuasiPoisson {
                f64::NAN
            } else {
                2.0 * (count as f64 + point.cost)
            },
            curve: point.curve.clone(),
            ..Fit::default()
        }
    }

    pub fn finish(&self, point: &Point, intervals: Option<&Intervals>) -> Fit {
        let (likelihood, mut fit) = (self.problem.likelihood, self.sketch(point, intervals));
        let uncertainty = self.uncertainty(point);
        let spread = if let Loss::Quasi(dispersion) = uncertainty.loss {
            *fit.dispersion.insert(dispersion)
        } else {
            point.spread
        };
        let variances = self.curve_variances(point, &uncertainty);
        for (row, (&mean, value)) in point.curve.iter().zip(self.problem.values).enumerate() {
            // The delta method, on the logarithm for counts.
            let reach = Z * variances[row].sqrt();
            for (side, reach) in fit.band.iter_mut().zip([-reach, reach]) {
                side.push(if likelihood.is_for_counts() && mean > 0.0 {
                    mean * (reach / mean).min(20.0).exp()
                } else {
                    mean + reach
                });
            }
            fit.residuals
                .push((value - mean) / likelihood.variance(mean, spread).sqrt());
        }
        let interval = intervals
            .and_then(|intervals| intervals.log_r0)
            .map(|[low, high]| (low.exp(), high.exp()));
        let mut caveats = Vec::new();
        let r0 = self
            .instance(&point.place)
            .and_then(|fitted| self.r0(Reproduction::noting(&fitted, &mut caveats)?));
        caveats.extend(self.strain.map(|strain| Note::OneStrainFitted { strain }));
        fit.r0 = r0.ok().map(|value| Estimate { value, interval });
        if intervals.is_some() {
            fit.notes = self.doubts(&self.estimates(point, intervals), &uncertainty.hessian);
        }
        fit.notes.extend(self.misfits(&fit));
        fit.notes
            .extend(self.fault_in_rise(&fit).filter(|_| fit.follows_data()));
        fit.notes
            .extend(self.impossible_scale(&fit).filter(|_| fit.follows_data()));
        fit.changes = self.changes(&point.place).unwrap_or_default();
        fit.what_if = self.what_if(
            &point.place,
            intervals.and_then(|intervals| intervals.averted),
            &mut fit.notes,
        );
        let run = self
            .instance(&point.place)
            .and_then(|fitted| observe(&fitted, self.problem.observable, self.problem.intervals));
        Note::merge(
            &mut fit.notes,
            caveats
                .into_iter()
                .chain(run.into_iter().flat_map(|(_, notes)| notes)),
        );
        fit
    }

    fn name(&self, coordinate: usize) -> String {
        match self.unknowns[coordinate] {
            Unknown::Input(input) => self.problem.instance.model().input(input).name.clone(),
            Unknown::Reporting => tr!("reporting").into(),
            Unknown::Start => tr!("start").into(),
            Unknown::Background => tr!("background").into(),
        }
    }

    /// Which estimates the data do not pin down.
    fn doubts(&self, estimates: &[Estimate], curvature: &Matrix) -> Vec<Note> {
        let ends = |i: usize| estimates[i].interval.unwrap_or_default();
        let reached = |i: usize| {
            [
                ends(i).0 <= self.scales[i].low,
                ends(i).1 >= self.scales[i].high,
            ]
        };
        let is_wide = |&i: &usize| {
            reached(i) != [false; 2] || (ends(i).0 > 0.0 && ends(i).1 > WIDE * ends(i).0)
        };
        // A free start trades against the rate of growth and the scale, and a background may well be nothing.
        let is_told = |&i: &usize| match self.unknowns[i] {
            Unknown::Input(_) => true,
            Unknown::Reporting => !self.problem.estimates_start,
            Unknown::Start | Unknown::Background => false,
        };
        // One that would be free to roam even with all the others held is not confounded but undetermined.
        let wide: Vec<usize> = (0..estimates.len())
            .filter(is_told)
            .filter(is_wide)
            .filter(|&i| curvature[(i, i)] > Z * Z)
            .collect();
        let covariance = covariance(&crate::numerics::linalg::submatrix(curvature, &wide));
        let inflation = |at: usize| covariance[(at, at)] * curvature[(wide[at], wide[at])];
        let tied: Vec<usize> = (0..wide.len())
            .filter(|&at| inflation(at) * (1.0 - CONFOUNDED * CONFOUNDED) > 1.0)
            .map(|at| wide[at])
            .collect();
        let confounded = (tied.len() > 1).then(|| Note::Confounded {
            names: tied.iter().map(|&i| self.name(i)).collect(),
        });
        let own = |i: usize| match estimates[i].value {
            _ if tied.len() > 1 && tied.contains(&i) => None,
            _ if reached(i) == [true; 2] => Some(Note::Undetermined { name: self.name(i) }),
            value if value <= self.scales[i].low || value >= self.scales[i].high => {
                Some(Note::OnBound {
                    name: self.name(i),
                    value,
                })
            }
            _ => None,
        };
        confounded
            .into_iter()
            .chain((0..estimates.len()).filter(is_told).filter_map(own))
            .collect()
    }

    /// Why the fit does not account for the rise of the data, from their first two rows to their highest three.
    fn fault_in_rise(&self, fit: &Fit) -> Option<Note> {
        let rise_and_peak = |values: &[f64]| {
            let mean = |rows: &[usize]| {
                rows.iter().map(|&row| values[row]).sum::<f64>() / rows.len() as f64
            };
            let peak = self.known.windows(3).map(mean).reduce(f64::max)?;
            Some((peak - mean(&self.known[..2]), peak))
        };
        let (rise, peak) = rise_and_peak(self.problem.values)?;
        let (fitted_rise, _) = rise_and_peak(&fit.curve)?;
        let has_rise =
            self.problem.estimates_start && rise > LEAST_RISE * peak && rise > 3.0 * peak.sqrt();
        // Under seasons, a warm spell can give a rise though R₀ over the year is below 1.
        let is_constant = self.problem.instance.period().is_none()
            && self.problem.instance.model().curves().is_empty();
        let is_below_threshold = is_constant && fit.r0.is_some_and(|r0| r0.value < 1.0);
        match () {
            () if has_rise && fitted_rise < LEAST_OF_RISE * rise => Some(Note::MissesRise),
            () if has_rise && is_below_threshold => Some(Note::RiseBelowThreshold),
            () => None,
        }
    }

    /// A scale above 1 stands for a larger population. Data that only rise leave it open, so its whole interval must be
    /// impossible.
    fn impossible_scale(&self, fit: &Fit) -> Option<Note> {
        let (lowest_scale, _) = fit.estimates[self.coordinate(Unknown::Reporting)?].interval?;
        let people = lowest_scale * population(self.problem.instance);
        (lowest_scale > 1.0 && people > MOST_PEOPLE).then_some(Note::ImpossibleScale { people })
    }

    /// Where the data belie the likelihood.
    fn misfits(
        &self,
        Fit {
            curve,
            residuals,
            explained,
            ..
        }: &Fit,
    ) -> impl Iterator<Item = Note> + use<> {
        let likelihood = self.problem.likelihood;
        let known: Vec<f64> = self.known.iter().map(|&row| residuals[row]).collect();
        let factor = known.iter().map(|residual| residual.powi(2)).sum::<f64>()
            / (known.len() - self.scales.len()) as f64;
        // A few strays where the model expects nothing must not hide a run.
        let tamed: Vec<f64> = known
            .iter()
            .map(|residual| residual.clamp(-3.0, 3.0))
            .collect();
        let squares: f64 = tamed.iter().map(|residual| residual.powi(2)).sum();
        let correlation = tamed.windows(2).map(|pair| pair[0] * pair[1]).sum::<f64>() / squares;
        let has_runs = squares > 0.1 * known.len() as f64
            && correlation > (3.0 / (known.len() as f64).sqrt()).max(0.3);
        let has_fractions = self
            .known
            .iter()
            .any(|&row| self.problem.values[row].fract() != 0.0);
        let [fitted, seen] = [curve, self.problem.values].map(|values| self.total(values));
        let (ratio, is_quasi) = (fitted / seen, likelihood == Likelihood::QuasiPoisson);
        let off_scale = (seen > 0.0 && ratio.max(ratio.recip()) > OFF_SCALE)
            .then_some(Note::OffScale { ratio });
        let is_followed = *explained >= LEAST_EXPLAINED;
        [
            off_scale.or((!is_followed).then_some(Note::Misses {
                explained: explained.max(0.0),
            })),
            (likelihood.is_for_counts() && !is_quasi && has_fractions).then_some(Note::NotCounts),
            (likelihood == Likelihood::Poisson && factor > 2.0)
                .then_some(Note::Overdispersed { factor }),
            (has_runs && !is_quasi).then_some(Note::Misfit { correlation }),
        ]
        .into_iter()
        .flatten()
    }
}
