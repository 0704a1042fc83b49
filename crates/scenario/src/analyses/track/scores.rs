//! How well a tracked model predicts, beside the plainest rival.

use denguelab_core::track::Track;

/// The most by which the curve's total may differ from that of the counts, as a factor.
const MAX_TOTAL_FACTOR: f64 = 1.3;

/// Each `explained` is a share of the counts' variance, over the rows that follow a row with a count.
#[derive(Clone, Copy, Debug)]
pub struct Scores {
    pub explained_ahead: f64,
    pub explained_by_last: f64,
    /// The season's share of the variance of the parameter's logarithm.
    pub seasonal_share: f64,
    /// The curve's total divided by that of the counts.
    total_ratio: f64,
}

impl Scores {
    pub(super) fn new(counts: &[f64], track: &Track, season: &[f64]) -> Self {
        let known_rows = || (0..counts.len()).filter(|&row| !counts[row].is_nan());
        let scored_rows: Vec<usize> = known_rows()
            .filter(|&row| row > 0 && !counts[row - 1].is_nan())
            .collect();
        let scored_counts: Vec<f64> = scored_rows.iter().map(|&row| counts[row]).collect();
        let explained_by = |prediction: &dyn Fn(usize) -> f64| {
            let squared_error: f64 = scored_rows
                .iter()
                .map(|&row| (counts[row] - prediction(row)).powi(2))
                .sum();
            1.0 - squared_error / sum_of_squares(&scored_counts)
        };
        let total_of = |values: &[f64]| known_rows().map(|row| values[row]).sum::<f64>();
        Self {
            explained_ahead: explained_by(&|row| track.predicted[row]),
            explained_by_last: explained_by(&|row| counts[row - 1]),
            seasonal_share: sum_of_squares(season)
                / (sum_of_squares(season) + sum_of_squares(&track.anomaly)),
            total_ratio: total_of(&track.cases.values) / total_of(counts),
        }
    }

    pub(super) fn has_right_total(self) -> bool {
        self.total_ratio.ln().abs() < MAX_TOTAL_FACTOR.ln()
    }
}

/// About the mean.
fn sum_of_squares(values: &[f64]) -> f64 {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter().map(|value| (value - mean).powi(2)).sum()
}
