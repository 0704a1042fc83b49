//! What a fit must be read with: estimates that the data do not identify, and lack of fit.

use super::likelihood::Likelihood;
use super::objective::{Objective, Unknown, population};
use super::profile::Z_95;
use super::uncertainty::covariance;
use super::{Estimate, Fit};
use crate::messages::Note;
use crate::numerics::linalg::{Matrix, submatrix};
use denguelab_words::tr;

/// Estimates with wide intervals are confounded above this multiple correlation.
const MOST_MULTIPLE_CORRELATION: f64 = 0.95;
/// An interval is wide when its ends differ by this factor, or when it reaches a bound.
const WIDE: f64 = 3.0;
/// A curve whose total differs from that of the data by this factor does not describe them.
const OFF_SCALE: f64 = 3.0;
/// Nor does one that explains less than this share of their variance.
const LEAST_EXPLAINED: f64 = 0.5;
/// The data rise if they start this share below their peak, and by more than counts scatter.
const LEAST_OBSERVED_RISE: f64 = 0.4;
/// A curve misses that rise if it makes less than this share of it.
const LEAST_FITTED_RISE: f64 = 0.25;
/// More people than live on Earth.
const MOST_PEOPLE: f64 = 1e10;

/// A series' rise, from the mean of its first two rows to that of its highest three in a row.
struct Rise {
    height: f64,
    peak: f64,
}

impl Objective<'_> {
    fn name(&self, index: usize) -> String {
        match self.unknowns[index] {
            Unknown::Input(input) => self.problem.instance.model().input(input).name.clone(),
            Unknown::Reporting => tr!("reporting").into(),
            Unknown::Start => tr!("start").into(),
            Unknown::Background => tr!("background").into(),
        }
    }

    /// The estimates that the user would expect the data to identify. A free start trades against
    /// the rate of growth and the scale, and a background may well be zero.
    fn should_be_identified(&self, index: usize) -> bool {
        match self.unknowns[index] {
            Unknown::Input(_) => true,
            Unknown::Reporting => !self.problem.estimates_start,
            Unknown::Start | Unknown::Background => false,
        }
    }

    /// Which estimates are confounded, undetermined or on a bound.
    pub fn identifiability_notes(&self, estimates: &[Estimate], hessian: &Matrix) -> Vec<Note> {
        let checked: Vec<usize> = (0..estimates.len())
            .filter(|&index| self.should_be_identified(index))
            .collect();
        let collinear = self.collinear(&checked, estimates, hessian);
        let mut notes = Vec::new();
        if !collinear.is_empty() {
            let names = collinear.iter().map(|&index| self.name(index)).collect();
            notes.push(Note::Confounded { names });
        }
        for index in checked
            .into_iter()
            .filter(|index| !collinear.contains(index))
        {
            let name = self.name(index);
            let scale = self.scales[index];
            let value = estimates[index].value;
            let (low, high) = estimates[index].interval.unwrap_or_default();
            if low <= scale.low && high >= scale.high {
                notes.push(Note::Undetermined { name });
            } else if value <= scale.low || value >= scale.high {
                notes.push(Note::OnBound { name, value });
            }
        }
        notes
    }

    /// The indices of the estimates that have wide intervals and are collinear: none, or at least two.
    /// A multiple correlation R gives a variance inflation factor of 1/(1 − R²).
    fn collinear(&self, checked: &[usize], estimates: &[Estimate], hessian: &Matrix) -> Vec<usize> {
        let is_wide = |&index: &usize| {
            let scale = self.scales[index];
            let (low, high) = estimates[index].interval.unwrap_or_default();
            low <= scale.low || high >= scale.high || (low > 0.0 && high > WIDE * low)
        };
        // A coordinate runs from 0 to 1, so below this curvature its interval covers its whole range even
        // with the others held. It is then undetermined, and not collinear.
        let has_effect = |&index: &usize| hessian[(index, index)] > Z_95 * Z_95;
        let wide: Vec<usize> = checked
            .iter()
            .copied()
            .filter(is_wide)
            .filter(has_effect)
            .collect();
        let covariance = covariance(&submatrix(hessian, &wide));
        let mut collinear = Vec::new();
        for (i, &index) in wide.iter().enumerate() {
            let variance_inflation = covariance[(i, i)] * hessian[(index, index)];
            if variance_inflation * (1.0 - MOST_MULTIPLE_CORRELATION * MOST_MULTIPLE_CORRELATION)
                > 1.0
            {
                collinear.push(index);
            }
        }
        if collinear.len() < 2 {
            collinear.clear();
        }
        collinear
    }

    /// Where the data contradict the curve or the likelihood.
    pub fn lack_of_fit_notes(&self, fit: &Fit) -> Vec<Note> {
        let mut notes = Vec::new();
        let observed = self.total(self.problem.values);
        let ratio = self.total(&fit.curve) / observed;
        if observed > 0.0 && ratio.max(ratio.recip()) > OFF_SCALE {
            notes.push(Note::OffScale { ratio });
        } else if fit.explained.is_nan() || fit.explained < LEAST_EXPLAINED {
            notes.push(Note::Misses {
                explained: fit.explained.max(0.0),
            });
        }
        let likelihood = self.problem.likelihood;
        if likelihood == Likelihood::QuasiPoisson {
            return notes;
        }
        let has_fractions = self
            .observed_rows
            .iter()
            .any(|&row| self.problem.values[row].fract() != 0.0);
        if likelihood.is_for_counts() && has_fractions {
            notes.push(Note::NotCounts);
        }
        let residuals: Vec<f64> = self
            .observed_rows
            .iter()
            .map(|&row| fit.residuals[row])
            .collect();
        let degrees_of_freedom = (residuals.len() - self.scales.len()) as f64;
        let pearson_dispersion = sum_of_squares(&residuals) / degrees_of_freedom;
        if likelihood == Likelihood::Poisson && pearson_dispersion > 2.0 {
            notes.push(Note::Overdispersed {
                factor: pearson_dispersion,
            });
        }
        if let Some(correlation) = significant_autocorrelation(&residuals) {
            notes.push(Note::Misfit { correlation });
        }
        notes
    }

    fn rise(&self, values: &[f64]) -> Option<Rise> {
        let mean =
            |rows: &[usize]| rows.iter().map(|&row| values[row]).sum::<f64>() / rows.len() as f64;
        let peak = self.observed_rows.windows(3).map(mean).reduce(f64::max)?;
        Some(Rise {
            height: peak - mean(&self.observed_rows[..2]),
            peak,
        })
    }

    /// Why the fit of one outbreak does not account for the rise of the data.
    pub fn note_on_rise(&self, fit: &Fit) -> Option<Note> {
        let observed = self.rise(self.problem.values)?;
        let has_rise = observed.height > LEAST_OBSERVED_RISE * observed.peak
            && observed.height > 3.0 * observed.peak.sqrt();
        if !self.problem.estimates_start || !has_rise {
            return None;
        }
        if self.rise(&fit.curve)?.height < LEAST_FITTED_RISE * observed.height {
            return Some(Note::MissesRise);
        }
        // Under seasons, a warm spell can give a rise though R₀ over the year is below 1.
        let instance = self.problem.instance;
        let is_constant = instance.period().is_none() && instance.model().curves().is_empty();
        let is_below_threshold = fit.r0.is_some_and(|r0| r0.value < 1.0);
        (is_constant && is_below_threshold).then_some(Note::RiseBelowThreshold)
    }

    /// A scale above 1 stands for a larger population. Data that only rise leave it open, so its whole
    /// interval must be impossible.
    pub fn note_on_scale(&self, fit: &Fit) -> Option<Note> {
        let (lowest_scale, _) = fit.estimates[self.index_of(Unknown::Reporting)?].interval?;
        let people = lowest_scale * population(self.problem.instance);
        (lowest_scale > 1.0 && people > MOST_PEOPLE).then_some(Note::ImpossibleScale { people })
    }
}

fn sum_of_squares(values: &[f64]) -> f64 {
    values.iter().map(|value| value.powi(2)).sum()
}

/// The lag-1 autocorrelation of standardised residuals, if it is above both 0.3 and three standard
/// errors.
fn significant_autocorrelation(residuals: &[f64]) -> Option<f64> {
    // A few stray cases where the model expects none must not hide a run.
    let winsorised: Vec<f64> = residuals
        .iter()
        .map(|residual| residual.clamp(-3.0, 3.0))
        .collect();
    let squares = sum_of_squares(&winsorised);
    let products: f64 = winsorised.windows(2).map(|pair| pair[0] * pair[1]).sum();
    let correlation = products / squares;
    let count = residuals.len() as f64;
    let is_significant = correlation > (3.0 / count.sqrt()).max(0.3);
    (squares > 0.1 * count && is_significant).then_some(correlation)
}
