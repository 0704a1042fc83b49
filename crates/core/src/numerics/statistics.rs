//! Summaries of a sample.

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// A quantile, by linear interpolation between the order statistics: type 7 of Hyndman and Fan
/// (1996), as in R and NumPy. There must be at least one value.
pub fn quantile_of_sorted(sorted: &[f64], probability: f64) -> f64 {
    let rank = probability * (sorted.len() - 1) as f64;
    let below = sorted[rank as usize];
    let above = sorted[rank.ceil() as usize];
    below + rank.fract() * (above - below)
}
