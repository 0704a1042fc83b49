//! A fit as it is reported, with what it should be read with.

use super::descent::Hold;
use super::likelihood::{Likelihood, Loss};
use super::profile::{Intervals, Z, covariance};
use super::{Point, Space};
use crate::analysis::reproduction::Reproduction;
use crate::messages::Note;
use crate::numerics::linalg::Matrix;
use crate::run::observe;

/// Two estimates with wide intervals are confounded above this correlation, when all others are held.
const CONFOUNDED: f64 = 0.95;
/// An interval is wide when its ends differ by this factor, or when it reaches a bound.
const WIDE: f64 = 3.0;
/// A curve whose total differs from that of the data by this factor does not describe them.
const OFF_SCALE: f64 = 3.0;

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
    /// The negative binomial's k.
    pub dispersion: Option<f64>,
    pub log_likelihood: f64,
    pub aic: f64,
    /// The expected value of each row.
    pub curve: Vec<f64>,
    /// The lower and upper ends of its 95% band. They and all below are empty while the search runs.
    pub band: [Vec<f64>; 2],
    /// In standard deviations. NaN marks a gap.
    pub residuals: Vec<f64>,
    pub notes: Vec<Note>,
}

impl Space<'_> {
    /// What costs nothing more to say of a point.
    pub fn sketch(&self, point: &Point) -> Fit {
        let likelihood = self.problem.likelihood;
        let estimates = self
            .scales
            .iter()
            .zip(&point.place)
            .map(|(scale, &at)| Estimate { value: scale.value(at), interval: None });
        let count = self.scales.len() + usize::from(likelihood != Likelihood::Poisson);
        Fit {
            estimates: estimates.collect(),
            dispersion: (likelihood == Likelihood::NegativeBinomial).then_some(point.spread),
            log_likelihood: -point.cost,
            aic: 2.0 * (count as f64 + point.cost),
            curve: point.curve.clone(),
            ..Fit::default()
        }
    }

    pub fn finish(&self, point: &Point, intervals: Option<&Intervals>) -> Fit {
        let (likelihood, mut fit) = (self.problem.likelihood, self.sketch(point));
        let slopes = self.slopes(point, Hold::Nothing);
        let curvature = self.quadratic(point, &slopes, Loss::Of(likelihood)).1;
        let moved = &slopes * covariance(&curvature);
        for (row, (&mean, value)) in point.curve.iter().zip(self.problem.values).enumerate() {
            // The delta method, on the logarithm for counts.
            let reach = Z * moved.row(row).dot(&slopes.row(row)).max(0.0).sqrt();
            for (side, reach) in fit.band.iter_mut().zip([-reach, reach]) {
                side.push(if likelihood.is_for_counts() && mean > 0.0 {
                    mean * (reach / mean).min(20.0).exp()
                } else {
                    mean + reach
                });
            }
            fit.residuals.push((value - mean) / likelihood.variance(mean, point.spread).sqrt());
        }
        let interval = intervals.and_then(|intervals| intervals.log_r0).map(|[low, high]| (low.exp(), high.exp()));
        let mut caveats = Vec::new();
        let r0 = self.instance(&point.place).and_then(|fitted| Reproduction::noting(&fitted, &mut caveats)?.r0());
        fit.r0 = r0.ok().map(|value| Estimate { value, interval });
        if let Some(intervals) = intervals {
            for ((estimate, scale), &[low, high]) in fit.estimates.iter_mut().zip(&self.scales).zip(&intervals.places) {
                estimate.interval = Some((scale.value(low), scale.value(high)));
            }
            fit.notes = self.doubts(&fit.estimates, &curvature);
        }
        fit.notes.extend(self.misfits(&point.curve, &fit.residuals));
        let run = self
            .instance(&point.place)
            .and_then(|fitted| observe(&fitted, self.problem.observable, self.problem.intervals));
        Note::merge(&mut fit.notes, caveats.into_iter().chain(run.into_iter().flat_map(|(_, notes)| notes)));
        fit
    }

    fn name(&self, coordinate: usize) -> String {
        let input = self.problem.free.get(coordinate).map(|free| self.problem.instance.model().input(free.0));
        input.map_or_else(|| denguelab_words::tr!("reporting").into(), |input| input.name.clone())
    }

    /// Which estimates the data do not pin down.
    fn doubts(&self, estimates: &[Estimate], curvature: &Matrix) -> Vec<Note> {
        let ends = |i: usize| estimates[i].interval.unwrap_or_default();
        let reached = |i: usize| [ends(i).0 <= self.scales[i].low, ends(i).1 >= self.scales[i].high];
        let is_wide = |&i: &usize| reached(i) != [false; 2] || (ends(i).0 > 0.0 && ends(i).1 > WIDE * ends(i).0);
        // One that would be free to roam even with all the others held is not confounded but undetermined.
        let wide: Vec<usize> = (0..estimates.len()).filter(is_wide).filter(|&i| curvature[(i, i)] > Z * Z).collect();
        let covariance = covariance(&crate::numerics::linalg::submatrix(curvature, &wide));
        let inflation = |at: usize| covariance[(at, at)] * curvature[(wide[at], wide[at])];
        let tied: Vec<usize> = (0..wide.len())
            .filter(|&at| inflation(at) * (1.0 - CONFOUNDED * CONFOUNDED) > 1.0)
            .map(|at| wide[at])
            .collect();
        let confounded =
            (tied.len() > 1).then(|| Note::Confounded { names: tied.iter().map(|&i| self.name(i)).collect() });
        let own = |i: usize| match estimates[i].value {
            _ if tied.len() > 1 && tied.contains(&i) => None,
            _ if reached(i) == [true; 2] => Some(Note::Undetermined { name: self.name(i) }),
            value if value <= self.scales[i].low || value >= self.scales[i].high => {
                Some(Note::OnBound { name: self.name(i), value })
            }
            _ => None,
        };
        confounded.into_iter().chain((0..estimates.len()).filter_map(own)).collect()
    }

    /// Where the data belie the likelihood.
    fn misfits(&self, curve: &[f64], residuals: &[f64]) -> impl Iterator<Item = Note> + use<> {
        let likelihood = self.problem.likelihood;
        let known: Vec<f64> = self.known.iter().map(|&row| residuals[row]).collect();
        let factor =
            known.iter().map(|residual| residual.powi(2)).sum::<f64>() / (known.len() - self.scales.len()) as f64;
        // A few strays where the model expects nothing must not hide a run.
        let tamed: Vec<f64> = known.iter().map(|residual| residual.clamp(-3.0, 3.0)).collect();
        let squares: f64 = tamed.iter().map(|residual| residual.powi(2)).sum();
        let correlation = tamed.windows(2).map(|pair| pair[0] * pair[1]).sum::<f64>() / squares;
        let has_runs = squares > 0.1 * known.len() as f64 && correlation > (3.0 / (known.len() as f64).sqrt()).max(0.3);
        let has_fractions = self.known.iter().any(|&row| self.problem.values[row].fract() != 0.0);
        let [fitted, seen] =
            [curve, self.problem.values].map(|values| self.known.iter().map(|&row| values[row].abs()).sum::<f64>());
        let ratio = fitted / seen;
        [
            (seen > 0.0 && ratio.max(ratio.recip()) > OFF_SCALE).then_some(Note::OffScale { ratio }),
            (likelihood.is_for_counts() && has_fractions).then_some(Note::NotCounts),
            (likelihood == Likelihood::Poisson && factor > 2.0).then_some(Note::Overdispersed { factor }),
            has_runs.then_some(Note::Misfit { correlation }),
        ]
        .into_iter()
        .flatten()
    }
}
