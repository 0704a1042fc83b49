//! The generation interval from person to person, through any other hosts.
//!
//! With the infections of other hosts counted as transitions, ρ(F(V + sI)⁻¹) is the Laplace transform
//! of the interval's distribution, times the reproduction number (Champredon et al. 2018). The
//! derivatives of its logarithm at s = 0 give the mean and the variance.

use super::Reproduction;
use super::next_generation::{Decomposition, Weights, reproduction_number};
use crate::messages::Failure;
use crate::model::{Input, Instance};
use crate::numerics::linalg::Matrix;

/// The step of s, per day, that gives a first estimate of the mean.
const TRIAL_STEP: f64 = 1e-7;
/// The step of the differences, times that mean.
const RELATIVE_STEP: f64 = 5e-4;

/// In days.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GenerationTime {
    pub mean: f64,
    pub sd: f64,
}

impl GenerationTime {
    /// `None` if people infect no people, or infection lasts without them.
    fn of(decomposition: &Decomposition) -> Option<Self> {
        let f = decomposition.infections(Weights::PEOPLE);
        let v = -decomposition.jacobian(Weights::OTHERS);
        let identity = Matrix::identity(v.nrows(), v.nrows());
        let log_transform =
            |s: f64| reproduction_number(&f, &(&v + &identity * s)).map_or(f64::NAN, f64::ln);
        let first_mean = (log_transform(0.0) - log_transform(TRIAL_STEP)) / TRIAL_STEP;
        if !first_mean.is_finite() || first_mean <= 0.0 {
            return None;
        }
        // One-sided differences of second order, since V + sI may be unstable for s < 0.
        let step = RELATIVE_STEP / first_mean;
        let [at_0, at_1, at_2, at_3] =
            [0.0, 1.0, 2.0, 3.0].map(|steps| log_transform(steps * step));
        let mean = (3.0 * at_0 - 4.0 * at_1 + at_2) / (2.0 * step);
        let variance = (2.0 * at_0 - 5.0 * at_1 + 4.0 * at_2 - at_3) / (step * step);
        (variance > 0.0).then(|| Self {
            mean,
            sd: variance.sqrt(),
        })
    }
}

/// That of the leading strain, in a population without disease. Any seasons are averaged.
pub fn generation_time(instance: &Instance<'_>) -> Result<Option<GenerationTime>, Failure> {
    let reproduction = Reproduction::without_notes(instance)?;
    Ok(GenerationTime::of(&reproduction.averaged_decomposition()?))
}

/// The generation time if the curves kept their mean values of the `span` days up to each of `days`.
pub fn generation_time_by_day(
    instance: &Instance<'_>,
    days: &[f64],
    span: u32,
) -> Result<Vec<Option<GenerationTime>>, Failure> {
    // There is an input for each curve, and a last one for the time.
    let (steady_model, inputs) = instance.model().with_steady_curves(true);
    let steady = instance.with_model(&steady_model)?;
    let span_days: Vec<f64> = days
        .iter()
        .flat_map(|day| (0..span).map(move |back| day - f64::from(back)))
        .collect();
    let curves = instance.curves_on(&span_days);
    let time_on = |(index, &day): (usize, &f64)| {
        let mean_of = |curve: &Vec<f64>| {
            curve[index * span as usize..][..span as usize]
                .iter()
                .sum::<f64>()
                / f64::from(span)
        };
        let values = curves.iter().map(mean_of).chain([day]);
        let changes: Vec<(Input, f64)> = inputs.iter().copied().zip(values).collect();
        generation_time(&steady.with_all(&changes).ok()?).ok()?
    };
    Ok(days.iter().enumerate().map(time_on).collect())
}
