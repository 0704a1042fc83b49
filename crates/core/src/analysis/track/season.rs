//! The yearly season of the drifting parameter's logarithm, as a Fourier series.

use std::f64::consts::TAU;

/// The data's years are those of the calendar, which the model's year of 365 days would fall behind.
const CALENDAR_YEAR: f64 = 365.25;
/// The standard deviation of the prior of each harmonic's coefficients.
pub(super) const HARMONIC_SDS: [f64; 3] = [0.25, 0.1, 0.05];

/// A season cannot be told from an anomaly in less than two years.
pub(super) fn harmonics_for(span_days: f64) -> usize {
    if span_days < 1.95 * CALENDAR_YEAR {
        0
    } else {
        HARMONIC_SDS.len()
    }
}

fn angle(harmonic_index: usize, day: f64) -> f64 {
    TAU * (harmonic_index + 1) as f64 * day / CALENDAR_YEAR
}

/// The cosine and the sine of each harmonic in turn.
pub(super) fn basis(harmonics: usize, day: f64) -> impl Iterator<Item = f64> {
    (0..harmonics).flat_map(move |index| [angle(index, day).cos(), angle(index, day).sin()])
}

#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Season {
    /// The coefficients of the cosine and of the sine of each harmonic. There are none for a short series.
    pub harmonics: Vec<[f64; 2]>,
}

impl Season {
    pub fn at(&self, day: f64) -> f64 {
        let coefficients = self.harmonics.as_flattened();
        std::iter::zip(coefficients, basis(self.harmonics.len(), day))
            .map(|(coefficient, wave)| coefficient * wave)
            .sum()
    }

    /// The value after a number of years, whatever their length.
    pub(crate) fn at_phase(&self, years: f64) -> f64 {
        self.at(years * CALENDAR_YEAR)
    }

    /// The same season, with `day` as day 0.
    #[must_use]
    pub fn starting_on(&self, day: f64) -> Self {
        let mut harmonics = Vec::new();
        for (index, &[of_cosine, of_sine]) in self.harmonics.iter().enumerate() {
            let (sine, cosine) = angle(index, day).sin_cos();
            harmonics.push([
                of_cosine * cosine + of_sine * sine,
                of_sine * cosine - of_cosine * sine,
            ]);
        }
        Self { harmonics }
    }
}
