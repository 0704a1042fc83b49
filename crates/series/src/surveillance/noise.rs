//! The noise of reported counts.

use crate::statistics::mean;
use statrs::function::gamma::gamma_ur;

/// The overdispersion that is assumed of a short series, and the rows of evidence that this counts for.
const PRIOR_OVERDISPERSION: f64 = 0.05;
const PRIOR_ROWS: f64 = 4.0;
/// The fourth difference, which is zero on any cubic, and so on most of an outbreak's shape.
const FOURTH_DIFFERENCE: [f64; 5] = [1.0, -4.0, 6.0, -4.0, 1.0];
/// Rows with fewer cases than about this say little of overdispersion.
const INFORMATIVE_CASES: f64 = 15.0;

/// P(X ≤ `count`) for a Poisson variable.
pub fn poisson_cdf(count: f64, mean: f64) -> f64 {
    match count {
        ..0.0 => 0.0,
        _ if mean <= 0.0 => 1.0,
        _ => gamma_ur(count + 1.0, mean),
    }
}

/// 1/k in a variance of μ + μ²/k, from the scatter of each count about its neighbours.
pub fn overdispersion(values: &[f64]) -> f64 {
    let gain: f64 = FOURTH_DIFFERENCE.iter().map(|factor| factor * factor).sum();
    let mut sum = PRIOR_ROWS * PRIOR_OVERDISPERSION;
    let mut total_weight = PRIOR_ROWS;
    for window in values.windows(FOURTH_DIFFERENCE.len()) {
        let difference: f64 = window
            .iter()
            .zip(FOURTH_DIFFERENCE)
            .map(|(cases, factor)| cases * factor)
            .sum();
        let level = mean(window.iter().copied());
        if difference.is_finite() && level > 0.0 {
            let weight = (level / (level + INFORMATIVE_CASES)).powi(2);
            sum += weight * (difference * difference / gain - level) / (level * level);
            total_weight += weight;
        }
    }
    (sum / total_weight).max(0.0)
}
