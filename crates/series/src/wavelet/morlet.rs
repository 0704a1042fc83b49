//! The wavelet, its scales and its transform.

use rustfft::FftPlanner;
use rustfft::num_complex::Complex64;
use std::f64::consts::{PI, SQRT_2, TAU};
use std::ops::Range;

const OMEGA: f64 = 6.0;
pub const PER_OCTAVE: usize = 12;
const SMALLEST: f64 = 2.0;
/// Standard deviations past which a Gaussian is below rounding.
pub(super) const FULL_REACH: f64 = 8.0;

/// From two steps to at least a third of the record.
#[derive(Clone, Debug, PartialEq)]
pub struct Scales {
    pub(super) scales: Vec<f64>,
    pub(super) points: usize,
}

impl Scales {
    pub fn new(points: usize) -> Self {
        let last = (PER_OCTAVE as f64 * (points as f64 / 3.0 / SMALLEST).log2())
            .ceil()
            .max(0.0) as usize;
        Self {
            scales: (0..=last)
                .map(|place| SMALLEST * (place as f64 / PER_OCTAVE as f64).exp2())
                .collect(),
            points,
        }
    }

    /// The period of the wave that a scale answers to most.
    fn period(scale: f64) -> f64 {
        scale * 4.0 * PI / (OMEGA + (2.0 + OMEGA * OMEGA).sqrt())
    }

    pub fn periods(&self) -> Vec<f64> {
        self.scales.iter().copied().map(Self::period).collect()
    }

    /// The cone of influence: at each time, the longest period that the ends of the record leave alone.
    pub fn cone(&self) -> Vec<f64> {
        (0..self.points)
            .map(|time| Self::period((time.min(self.points - 1 - time) as f64 + 0.5) / SQRT_2))
            .collect()
    }

    /// The times that are clear of the ends at a scale.
    pub fn clear(&self, scale: usize) -> Range<usize> {
        let edge = (SQRT_2 * self.scales[scale] - 0.5).ceil() as usize;
        edge..self.points.saturating_sub(edge).max(edge)
    }
}

/// The shortest length from `least` whose transform is quick.
pub(super) fn quick_length(least: f64) -> usize {
    let least = least.ceil().max(8.0) as usize;
    [1, 3, 5, 9]
        .into_iter()
        .map(|odd| odd * least.div_ceil(odd).next_power_of_two())
        .min()
        .unwrap_or(least)
}

/// The transform of values padded with zeros to a length.
pub(super) fn spectrum(
    values: &[f64],
    length: usize,
    planner: &mut FftPlanner<f64>,
) -> Vec<Complex64> {
    let mut padded: Vec<Complex64> = values.iter().map(|&value| value.into()).collect();
    padded.resize(length, Complex64::ZERO);
    planner.plan_fft_forward(length).process(&mut padded);
    padded
}

/// The first frequency that a scale passes out of `length`, and its weight for each from there.
/// They include the 1/`length` of the inverse transform.
pub(super) fn band(scale: f64, length: usize, reach: f64) -> (usize, Vec<f64>) {
    let per_bin = scale * TAU / length as f64;
    let first = (((OMEGA - reach) / per_bin).ceil() as usize).max(1);
    let last = (((OMEGA + reach) / per_bin) as usize).min((length - 1) / 2);
    let height = (TAU * scale).sqrt() * PI.powf(-0.25) / length as f64;
    (
        first,
        (first..=last)
            .map(|bin| height * (-0.5 * (per_bin * bin as f64 - OMEGA).powi(2)).exp())
            .collect(),
    )
}

/// The transform at each scale in turn.
pub(super) fn transform(values: &[f64], scales: &Scales) -> impl Iterator<Item = Vec<Complex64>> {
    let (mut planner, mut padded) = (FftPlanner::new(), Vec::new());
    scales.scales.iter().map(move |&scale| {
        let length = quick_length(values.len() as f64 + FULL_REACH * scale).next_power_of_two();
        if padded.len() != length {
            padded = spectrum(values, length, &mut planner);
        }
        let (first, weights) = band(scale, length, FULL_REACH);
        let mut row = vec![Complex64::ZERO; length];
        weights
            .iter()
            .zip(first..)
            .for_each(|(weight, bin)| row[bin] = padded[bin] * weight);
        planner.plan_fft_inverse(length).process(&mut row);
        row.truncate(values.len());
        row
    })
}
