//! The continuous wavelet transform with a Morlet wavelet (Torrence and Compo 1998).

use rustfft::FftPlanner;
use rustfft::num_complex::Complex64;
use std::f64::consts::{PI, SQRT_2, TAU};
use std::ops::Range;

/// The wavelet's dimensionless frequency, ω₀.
const OMEGA_0: f64 = 6.0;
/// The scales in each doubling of the period.
pub const PER_OCTAVE: usize = 12;
const SMALLEST_SCALE: f64 = 2.0;
/// The standard deviations past which a Gaussian is below rounding error.
pub(super) const EXACT_CUTOFF: f64 = 8.0;

/// Wavelet scales in geometric steps, from two steps to at least a third of the record.
#[derive(Clone, Debug, PartialEq)]
pub struct Scales {
    pub(super) scales: Vec<f64>,
    /// The length of the record.
    pub(super) points: usize,
}

impl Scales {
    pub fn new(points: usize) -> Self {
        let octaves = (points as f64 / 3.0 / SMALLEST_SCALE).log2();
        let last_index = (PER_OCTAVE as f64 * octaves).ceil().max(0.0) as usize;
        let scale_at = |index: usize| SMALLEST_SCALE * (index as f64 / PER_OCTAVE as f64).exp2();
        Self {
            scales: (0..=last_index).map(scale_at).collect(),
            points,
        }
    }

    /// The Fourier period of each scale.
    pub fn periods(&self) -> Vec<f64> {
        self.scales.iter().copied().map(fourier_period).collect()
    }

    /// The cone of influence: at each time, the longest period that is free of edge effects.
    pub fn cone(&self) -> Vec<f64> {
        let longest_period = |time: usize| {
            let distance_to_edge = time.min(self.points - 1 - time) as f64 + 0.5;
            fourier_period(distance_to_edge / SQRT_2)
        };
        (0..self.points).map(longest_period).collect()
    }

    /// The times that are free of edge effects at a scale.
    pub fn clear(&self, scale_index: usize) -> Range<usize> {
        let margin = (SQRT_2 * self.scales[scale_index] - 0.5).ceil() as usize;
        margin..self.points.saturating_sub(margin).max(margin)
    }
}

/// The period of the sine wave whose power peaks at a scale (Torrence and Compo 1998, table 1).
fn fourier_period(scale: f64) -> f64 {
    scale * 4.0 * PI / (OMEGA_0 + (2.0 + OMEGA_0 * OMEGA_0).sqrt())
}

/// The shortest length from `minimum` that is a power of two times 1, 3, 5 or 9, for a fast FFT.
pub(super) fn next_fast_length(minimum: f64) -> usize {
    let minimum = minimum.ceil().max(8.0) as usize;
    [1, 3, 5, 9]
        .into_iter()
        .map(|odd_factor| odd_factor * minimum.div_ceil(odd_factor).next_power_of_two())
        .min()
        .unwrap_or(minimum)
}

/// The discrete Fourier transform of values padded with zeros to `length`.
fn padded_fft(values: &[f64], length: usize, planner: &mut FftPlanner<f64>) -> Vec<Complex64> {
    let mut padded: Vec<Complex64> = values.iter().map(|&value| value.into()).collect();
    padded.resize(length, Complex64::ZERO);
    planner.plan_fft_forward(length).process(&mut padded);
    padded
}

/// The Fourier transform of the wavelet at one scale: a Gaussian band-pass filter.
pub(super) struct Passband {
    pub first_bin: usize,
    /// The filter's weight in each bin from `first_bin`, including the 1/length of the inverse FFT.
    pub weights: Vec<f64>,
}

impl Passband {
    /// For an FFT of `length`. The Gaussian is cut at `cutoff` standard deviations.
    pub fn new(scale: f64, length: usize, cutoff: f64) -> Self {
        let omega_per_bin = scale * TAU / length as f64;
        let first_bin = (((OMEGA_0 - cutoff) / omega_per_bin).ceil() as usize).max(1);
        let last_bin = (((OMEGA_0 + cutoff) / omega_per_bin) as usize).min((length - 1) / 2);
        let normalisation = (TAU * scale).sqrt() * PI.powf(-0.25) / length as f64;
        let weight = |bin: usize| {
            normalisation * (-0.5 * (omega_per_bin * bin as f64 - OMEGA_0).powi(2)).exp()
        };
        Self {
            first_bin,
            weights: (first_bin..=last_bin).map(weight).collect(),
        }
    }
}

/// The wavelet coefficients at each scale in turn, by convolution in Fourier space.
pub(super) fn wavelet_transform(
    values: &[f64],
    scales: &Scales,
) -> impl Iterator<Item = Vec<Complex64>> {
    let mut planner = FftPlanner::new();
    let mut spectrum = Vec::new();
    scales.scales.iter().map(move |&scale| {
        // The padding keeps the wavelet from wrapping round from one end to the other.
        let padded_length = values.len() as f64 + EXACT_CUTOFF * scale;
        let length = next_fast_length(padded_length).next_power_of_two();
        if spectrum.len() != length {
            spectrum = padded_fft(values, length, &mut planner);
        }
        let passband = Passband::new(scale, length, EXACT_CUTOFF);
        let mut coefficients = vec![Complex64::ZERO; length];
        for (weight, bin) in passband.weights.iter().zip(passband.first_bin..) {
            coefficients[bin] = spectrum[bin] * weight;
        }
        planner.plan_fft_inverse(length).process(&mut coefficients);
        coefficients.truncate(values.len());
        coefficients
    })
}
