//! The slow part of a fit, which no what-if changes, in a form that can be kept.

use super::likelihood::Loss;
use super::objective::Objective;
use super::profile::{self, Intervals};
use super::{Fit, Problem, Progress, search};
use crate::messages::Failure;

impl Problem<'_> {
    /// The best point and its profile-likelihood intervals, as numbers for [`Self::fit_from`]: the
    /// coordinates, the ends for each, the ends for log R₀ or NaN, and the fitted values.
    #[doc(hidden)]
    pub fn optimum(&self, progress: Progress<'_>) -> Result<Vec<f64>, Failure> {
        let objective = Objective::new(self)?;
        let best = search::best_point(&objective, &mut |share, fit| progress(0.5 * share, fit))?;
        let (best, intervals) = profile::intervals(&objective, best, &mut |share, fit| {
            progress(0.5 + 0.5 * share, fit)
        })?;
        let mut numbers = best.coordinates;
        numbers.extend(intervals.coordinates.as_flattened());
        numbers.extend(intervals.log_r0.unwrap_or([f64::NAN; 2]));
        numbers.extend(best.curve);
        Ok(numbers)
    }

    /// Completes a fit from the [`Self::optimum`] of a problem that differs at most in its what-if.
    #[doc(hidden)]
    pub fn fit_from(&self, optimum: &[f64]) -> Result<Fit, Failure> {
        let objective = Objective::new(self)?;
        let unknown_count = objective.unknowns.len();
        let (coordinates, rest) = optimum.split_at(unknown_count);
        let (ends, curve) = rest.split_at(2 * (unknown_count + 1));
        let (ends, _) = ends.as_chunks();
        let log_r0 = ends[unknown_count];

        let loss = Loss::Of(self.likelihood);
        let best = objective.scored(coordinates.to_vec(), curve.to_vec(), loss);
        let intervals = Intervals {
            coordinates: ends[..unknown_count].to_vec(),
            log_r0: (!log_r0.iter().all(|end| end.is_nan())).then_some(log_r0),
            averted: profile::averted_interval(&objective, &best),
        };
        objective.full_fit(&best, Some(&intervals))
    }
}
