//! The months and the years of the model's cases beside those of the data.

use super::{Data, Series, refusal_message};
use crate::link::Message;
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
    /// NaN where there is none.
    pub month_correlation: f64,
    pub year_correlation: f64,
}

impl Data<'_> {
    /// The model is run over the data's own rows, with nothing fitted.
    pub fn side_by_side(
        self,
        series: &Series,
        notes: &mut Vec<Message>,
    ) -> Result<SideBySide, Message> {
        let rows = self.line_up(series, notes)?;
        let mut modelled = self.modelled(self.scenario.model().observables()[0], &rows, notes)?;
        modelled
            .values
            .iter_mut()
            .zip(&rows.data.values)
            .filter(|own| own.1.is_nan())
            .for_each(|own| *own.0 = f64::NAN);
        let [data, model] = [&rows.data, &modelled]
            .map(|own| profile(own).map_err(|refusal| refusal_message(0, &refusal)));
        let profiles: [Profile; 2] = [data?, model?];
        let years: Vec<i16> = profiles[0].years.iter().map(|own| own.year).collect();
        let sizes = profiles.each_ref().map(|profile| {
            let mean =
                profile.years.iter().map(|own| own.mean).sum::<f64>() / profile.years.len() as f64;
            let size = |year: &i16| {
                profile
                    .years
                    .iter()
                    .find(|own| own.year == *year)
                    .map_or(f64::NAN, |own| own.mean / mean)
            };
            years.iter().map(size).collect::<Vec<f64>>()
        });
        let months = profiles.map(|own| own.relative);
        let year_correlation = if years.len() < FEWEST_YEARS {
            f64::NAN
        } else {
            correlation(&sizes[0], &sizes[1])
        };
        Ok(SideBySide {
            month_correlation: correlation(&months[0], &months[1]),
            year_correlation,
            months,
            years,
            sizes,
        })
    }
}
