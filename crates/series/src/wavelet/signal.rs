//! A series made ready for wavelets: transformed, detrended and standardised.

use crate::quoting::quote;
use crate::{Note, Refusal, RegularSeries};
use denguelab_words::say;
use std::f64::consts::TAU;

/// The highest lag-1 autocorrelation that red noise is given. At 1 it would have no spectrum.
const MAX_LAG1: f64 = 0.99;
/// The fraction of the variance above which a linear trend gets a warning.
const STRONG_TREND_R_SQUARED: f64 = 0.5;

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
    /// Whether to subtract the least-squares straight line.
    pub detrend: bool,
}

/// Values with mean 0 and variance 1.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Signal {
    pub values: Vec<f64>,
    /// The lag-1 autocorrelation.
    pub lag1: f64,
    pub notes: Vec<Note>,
}

/// Shifts and scales values to mean 0 and variance 1. Returns their standard deviation before.
pub(super) fn standardise(values: &mut [f64]) -> f64 {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let sum_of_squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    let standard_deviation = (sum_of_squares / count).sqrt();
    for value in values {
        *value = (*value - mean) / standard_deviation;
    }
    standard_deviation
}

impl Signal {
    pub fn new(even: &RegularSeries, preparation: Preparation) -> Result<Self, Refusal> {
        let name = quote(&even.series.name);
        let mut signal = Self {
            values: even.series.values.clone(),
            lag1: 0.0,
            notes: even.notes.clone(),
        };
        signal.transform(preparation.transform, &name)?;
        signal.standardise_unless_constant(&name)?;
        signal.handle_trend(preparation.detrend, &name)?;

        let lagged_products = signal.values.windows(2).map(|pair| pair[0] * pair[1]);
        signal.lag1 = lagged_products.sum::<f64>() / signal.values.len() as f64;
        if signal.lag1 > MAX_LAG1 {
            let text = say!(
                "`{name}` is so smooth that red noise describes it poorly. The test uses a lag-1 correlation of {MAX_LAG1}."
            );
            signal.notes.push(Note::remark(text));
        }
        Ok(signal)
    }

    fn transform(&mut self, transform: Transform, name: &str) -> Result<(), Refusal> {
        if transform != Transform::None && self.values.iter().any(|&value| value < 0.0) {
            let text =
                say!("`{name}` has values below zero, which have no square root or logarithm.");
            return Err(Refusal::new(text));
        }
        match transform {
            Transform::None => {}
            Transform::SquareRoot => {
                for value in &mut self.values {
                    *value = value.sqrt();
                }
            }
            Transform::Log => self.take_logarithms(name),
        }
        Ok(())
    }

    /// If there are zeros, first adds 1, or the smallest positive value if that is less.
    fn take_logarithms(&mut self, name: &str) {
        let mut shift = 0.0;
        if self.values.contains(&0.0) {
            let positive = self.values.iter().copied().filter(|&value| value > 0.0);
            shift = positive.fold(1.0, f64::min);
            let text = say!(
                "`{name}` has zeros, so {shift:.2e} was added to every value before its logarithm."
            );
            self.notes.push(Note::remark(text.replace("1.00e0", "1")));
        }
        for value in &mut self.values {
            *value = (*value + shift).ln();
        }
    }

    fn standardise_unless_constant(&mut self, name: &str) -> Result<(), Refusal> {
        // Scaling first prevents overflow, and makes the threshold below a relative one.
        let largest = self
            .values
            .iter()
            .fold(0.0, |largest, value| value.abs().max(largest));
        for value in &mut self.values {
            *value /= largest;
        }
        let standard_deviation = standardise(&mut self.values);
        if standard_deviation.is_nan() || standard_deviation < 1e-12 {
            let text = say!("`{name}` is constant, so it has no periods to find.");
            return Err(Refusal::new(text));
        }
        Ok(())
    }

    /// Fits a line by least squares. Subtracts it if `detrend`, or else warns if it is strong.
    fn handle_trend(&mut self, detrend: bool, name: &str) -> Result<(), Refusal> {
        let mut times: Vec<f64> = (0..self.values.len()).map(|row| row as f64).collect();
        standardise(&mut times);
        // Both variables are standardised, so the slope is also their correlation.
        let products = self
            .values
            .iter()
            .zip(&times)
            .map(|(value, time)| value * time);
        let slope = products.sum::<f64>() / times.len() as f64;
        if detrend {
            for (value, time) in self.values.iter_mut().zip(&times) {
                *value -= slope * time;
            }
            let residual_deviation = standardise(&mut self.values);
            if residual_deviation.is_nan() || residual_deviation < 1e-7 {
                let text = say!(
                    "`{name}` is a straight line, so nothing is left once its trend is removed."
                );
                return Err(Refusal::new(text));
            }
        } else if slope * slope > STRONG_TREND_R_SQUARED {
            let text = say!(
                "`{name}` is mostly a trend, which shows as false power at the ends and at long periods. Try removing the trend."
            );
            self.notes.push(Note::warning(text));
        }
        Ok(())
    }

    /// The coefficient of the AR(1) process (red noise) that the signal is tested against.
    pub(super) fn ar1_coefficient(&self) -> f64 {
        self.lag1.clamp(-MAX_LAG1, MAX_LAG1)
    }

    /// The spectrum of the signal's AR(1) process at a period (Torrence and Compo 1998, equation
    /// 16).
    pub(super) fn red_noise_power(&self, period: f64) -> f64 {
        let alpha = self.ar1_coefficient();
        (1.0 - alpha * alpha) / (1.0 + alpha * alpha - 2.0 * alpha * (TAU / period).cos())
    }
}
