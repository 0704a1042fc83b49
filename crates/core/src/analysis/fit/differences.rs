//! One-sided finite differences in coordinates that each run from 0 to 1.

use crate::messages::Failure;

const STEP: f64 = 1e-6;

/// The derivatives by one coordinate of a function that has `values` at `coordinates`.
///
/// The step is away from the nearer bound. If the function fails there, the other side is tried,
/// unless that is out of bounds. If no side serves, the first failure is returned.
pub fn difference_quotients(
    coordinates: &[f64],
    index: usize,
    values: &[f64],
    function: impl Fn(&[f64]) -> Result<Vec<f64>, Failure>,
) -> Result<Vec<f64>, Failure> {
    let quotients = |step: f64| -> Result<Vec<f64>, Failure> {
        let mut trial = coordinates.to_vec();
        trial[index] += step;
        let pairs = function(&trial)?.into_iter().zip(values);
        Ok(pairs.map(|(moved, value)| (moved - value) / step).collect())
    };
    let inward = if coordinates[index] > 0.5 {
        -STEP
    } else {
        STEP
    };
    quotients(inward).or_else(|failure| {
        if !(0.0..=1.0).contains(&(coordinates[index] - inward)) {
            return Err(failure);
        }
        quotients(-inward).map_err(|_| failure)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The derivative at `x` of 3x, which has a value only from `low` to `high`.
    fn derivative(x: f64, low: f64, high: f64) -> Result<f64, Failure> {
        let line = |trial: &[f64]| {
            if (low..=high).contains(&trial[0]) {
                Ok(vec![3.0 * trial[0]])
            } else {
                Err(Failure::NoFit)
            }
        };
        Ok(difference_quotients(&[x], 0, &[3.0 * x], line)?[0])
    }

    #[test]
    fn a_failed_trial_is_made_again_on_the_other_side() {
        assert!((derivative(0.2, 0.0, 0.2).unwrap() - 3.0).abs() < 1e-8);
        assert!((derivative(0.7, 0.7, 1.0).unwrap() - 3.0).abs() < 1e-8);
    }

    #[test]
    fn with_no_side_left_there_is_no_derivative() {
        assert_eq!(derivative(0.2, 0.2, 0.2), Err(Failure::NoFit));
        assert_eq!(derivative(0.0, -1.0, 0.0), Err(Failure::NoFit));
    }
}
