//! Compares the seasonal profile and the yearly sizes of the model's cases with the data's.

use super::{Data, Series, reading_error};
use crate::link::{FileSlot, Message};
use denguelab_series::seasons::{Profile, correlation, profile};

/// The fewest whole years whose sizes are compared.
const FEWEST_YEARS: usize = 4;

/// Each pair is the data's, then the model's.
#[derive(Clone, Debug)]
pub struct SideBySide {
    /// Each month over its year's mean.
    pub months: [[f64; 12]; 2],
    pub years: Vec<i16>,
    /// Each year over the mean of the years.
    pub sizes: [Vec<f64>; 2],
    /// Correlations between the data and the model; NaN where there is none.
    pub month_correlation: f64,
    pub year_correlation: f64,
}

impl Data<'_> {
    /// Runs the model over the data's rows, with nothing fitted, and compares the two.
    pub fn side_by_side(
        self,
        series: &Series,
        notes: &mut Vec<Message>,
    ) -> Result<SideBySide, Message> {
        let rows = self.line_up(series, notes)?;
        let cases = self.scenario.model().observables()[0];
        let mut modelled = self.modelled(cases, &rows, notes)?;
        // The model gets the same gaps as the data.
        for (predicted, observed) in modelled.values.iter_mut().zip(&rows.data.values) {
            if observed.is_nan() {
                *predicted = f64::NAN;
            }
        }
        let to_message = |refusal| reading_error(FileSlot::Cases, &refusal);
        let data_profile = profile(&rows.data).map_err(to_message)?;
        let model_profile = profile(&modelled).map_err(to_message)?;

        let years: Vec<i16> = data_profile
            .years
            .iter()
            .map(|summary| summary.year)
            .collect();
        let data_sizes = relative_sizes(&data_profile, &years);
        let model_sizes = relative_sizes(&model_profile, &years);
        let year_correlation = if years.len() < FEWEST_YEARS {
            f64::NAN
        } else {
            correlation(&data_sizes, &model_sizes)
        };
        Ok(SideBySide {
            month_correlation: correlation(&data_profile.relative, &model_profile.relative),
            year_correlation,
            months: [data_profile.relative, model_profile.relative],
            years,
            sizes: [data_sizes, model_sizes],
        })
    }
}

/// The mean of each of these years over the mean of all the profile's years; NaN if it lacks one.
fn relative_sizes(profile: &Profile, years: &[i16]) -> Vec<f64> {
    let sum_of_means: f64 = profile.years.iter().map(|summary| summary.mean).sum();
    let overall_mean = sum_of_means / profile.years.len() as f64;
    let mut sizes = Vec::new();
    for &year in years {
        let summary = profile.years.iter().find(|summary| summary.year == year);
        sizes.push(summary.map_or(f64::NAN, |summary| summary.mean / overall_mean));
    }
    sizes
}
