//! A series made ready for wavelets: transformed, detrended and standardised.

use crate::reading::quote;
use crate::{Even, Note, Refusal};
use denguelab_words::say;

/// The highest lag-1 correlation that red noise is given. At 1 it would have no spectrum.
const MOST_MEMORY: f64 = 0.99;
/// The share of the variance above which a straight line is worth a warning.
const STRONG_TREND: f64 = 0.5;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Transform {
    #[default]
    None,
    SquareRoot,
    Log,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Preparation {
    pub transform: Transform,
    /// Whether to take away the straight line that fits best.
    pub detrend: bool,
}

/// Values with mean 0 and variance 1.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Signal {
    pub values: Vec<f64>,
    /// The correlation of each value with the next.
    pub lag1: f64,
    pub notes: Vec<Note>,
}

/// Shifts and scales values to mean 0 and variance 1. Gives their standard deviation before.
pub(super) fn standardise(values: &mut [f64]) -> f64 {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let deviation = (values
        .iter()
        .map(|value| (value - mean).powi(2))
        .sum::<f64>()
        / count)
        .sqrt();
    values
        .iter_mut()
        .for_each(|value| *value = (*value - mean) / deviation);
    deviation
}

impl Signal {
    pub fn new(even: &Even, preparation: Preparation) -> Result<Self, Refusal> {
        let (mut values, mut notes, name) = (
            even.series.values.clone(),
            even.notes.clone(),
            quote(&even.series.name),
        );
        if preparation.transform != Transform::None && values.iter().any(|&value| value < 0.0) {
            return Err(Refusal::new(say!(
                "`{name}` has values below zero, which have no square root or logarithm."
            )));
        }
        match preparation.transform {
            Transform::None => {}
            Transform::SquareRoot => values.iter_mut().for_each(|value| *value = value.sqrt()),
            Transform::Log => {
                let smallest = values
                    .iter()
                    .copied()
                    .filter(|&value| value > 0.0)
                    .fold(1.0, f64::min);
                let shift = if values.contains(&0.0) { smallest } else { 0.0 };
                notes.extend((shift > 0.0).then(|| {
                    Note::remark(
                        say!("`{name}` has zeros, so {shift:.2e} was added to every value before its logarithm.")
                            .replace("1.00e0", "1"),
                    )
                }));
                values
                    .iter_mut()
                    .for_each(|value| *value = (*value + shift).ln());
            }
        }
        let size = values.iter().fold(0.0, |most, value| value.abs().max(most));
        values.iter_mut().for_each(|value| *value /= size);
        if !(1e-12..).contains(&standardise(&mut values)) {
            return Err(Refusal::new(say!(
                "`{name}` is constant, so it has no periods to find."
            )));
        }
        let mut line: Vec<f64> = (0..values.len()).map(|row| row as f64).collect();
        standardise(&mut line);
        let slope = values
            .iter()
            .zip(&line)
            .map(|(value, time)| value * time)
            .sum::<f64>()
            / values.len() as f64;
        if preparation.detrend {
            values
                .iter_mut()
                .zip(&line)
                .for_each(|(value, time)| *value -= slope * time);
            if !(1e-7..).contains(&standardise(&mut values)) {
                return Err(Refusal::new(say!(
                    "`{name}` is a straight line, so nothing is left once its trend is removed."
                )));
            }
        } else if slope * slope > STRONG_TREND {
            notes.push(Note::warning(say!("`{name}` is mostly a trend, which shows as false power at the ends and at long periods. Try removing the trend.")));
        }
        let lag1 =
            values.windows(2).map(|pair| pair[0] * pair[1]).sum::<f64>() / values.len() as f64;
        notes.extend((lag1 > MOST_MEMORY).then(|| Note::remark(say!("`{name}` is so smooth that red noise describes it poorly. The test uses a lag-1 correlation of {MOST_MEMORY}."))));
        Ok(Self {
            values,
            lag1,
            notes,
        })
    }

    /// The lag-1 correlation of the red noise that it is tested against.
    pub(super) fn memory(&self) -> f64 {
        self.lag1.clamp(-MOST_MEMORY, MOST_MEMORY)
    }

    /// That noise's mean power at a period.
    pub(super) fn red_noise(&self, period: f64) -> f64 {
        let memory = self.memory();
        (1.0 - memory * memory)
            / (1.0 + memory * memory - 2.0 * memory * (std::f64::consts::TAU / period).cos())
    }
}
