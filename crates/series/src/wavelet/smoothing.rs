//! The smoothed cross-wavelet spectrum and powers that coherence is made of. The smoothing is a
//! Gaussian in time and a boxcar in scale (Torrence and Webster 1999).
//!
//! Both smoothings are done on the few Fourier coefficients that the Gaussian keeps. A scale passes
//! only a band of frequencies, so its products can be formed on a decimated grid of times.

use super::morlet::{PER_OCTAVE, Passband, Scales, next_fast_length};
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};
use std::f64::consts::TAU;
use std::ops::Range;
use std::sync::Arc;

/// Half the width of the boxcar, in scales. The whole is 0.6 octaves wide.
const BOXCAR_HALF_WIDTH: f64 = 0.3 * PER_OCTAVE as f64;
/// The scales on each side that the boxcar covers, wholly or in part.
const BOXCAR_NEIGHBOURS: usize = (BOXCAR_HALF_WIDTH + 0.5) as usize;
/// Scales below this fraction of the record need little padding, and so form a separate group.
const SMALL_SCALE_FRACTION: f64 = 1.0 / 32.0;
/// Where smoothed power is below this fraction of the variance, it is only rounding error.
const NEGLIGIBLE_POWER: f64 = 1e-12;

/// The times at which a [`Smoother`] evaluates each scale.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sampling {
    EveryStep,
    /// As few equally spaced times as avoid aliasing.
    Decimated,
}

/// The smoothed products of one scale, sampled at times `spacing` steps apart from 0.
pub(super) struct SmoothedRow<'a> {
    pub scale_index: usize,
    pub spacing: f64,
    cross: &'a [Complex64],
    /// The power of the first series as the real part, and of the second as the imaginary part.
    powers: &'a [Complex64],
    negligible_power: f64,
}

impl SmoothedRow<'_> {
    /// The squared coherence, or 0 where either series has no power.
    pub fn coherence(&self, sample: usize) -> f64 {
        let first_power = self.powers[sample].re;
        let second_power = self.powers[sample].im;
        if first_power.min(second_power) > self.negligible_power {
            (self.cross[sample].norm_sqr() / (first_power * second_power)).min(1.0)
        } else {
            0.0
        }
    }

    /// The radians by which the first series leads.
    pub fn phase(&self, sample: usize) -> f64 {
        self.cross[sample].arg()
    }
}

/// Smooths the wavelet products of series of one length. It allocates nothing while it runs.
pub(super) struct Smoother {
    scales: Scales,
    groups: Vec<ScaleGroup>,
    /// The Fourier transforms of the two series.
    spectra: [Vec<Complex64>; 2],
    cross: Vec<Complex64>,
    powers: Vec<Complex64>,
    fft_scratch: Vec<Complex64>,
}

/// Consecutive scales that share a padded length.
struct ScaleGroup {
    padded_fft: Arc<dyn Fft<f64>>,
    /// A filter for each scale of the group, and for the neighbours that the boxcar covers.
    filters: Vec<ScaleFilter>,
    first_filter_scale: usize,
    /// The index of each scale of the group, with the inverse FFT that gives its row.
    outputs: Vec<(usize, Arc<dyn Fft<f64>>)>,
}

/// The wavelet transform and the smoothing in time at one scale.
struct ScaleFilter {
    passband: Passband,
    /// The Gaussian's frequency response, from the most negative frequency to the most positive.
    gaussian: Vec<f64>,
    /// The fraction of each cell of the grid that lies in the record rather than in the padding.
    record_mask: Vec<f64>,
    inverse_fft: Arc<dyn Fft<f64>>,
    forward_fft: Arc<dyn Fft<f64>>,
    /// The smoothed cross product and the smoothed powers, at the frequencies of `gaussian`.
    smoothed: [Vec<Complex64>; 2],
}

impl Smoother {
    /// Gaussians are cut at `cutoff` standard deviations.
    pub fn new(scales: &Scales, cutoff: f64, sampling: Sampling) -> Self {
        let mut planner = FftPlanner::new();
        let small_limit = SMALL_SCALE_FRACTION * scales.points as f64;
        let small_count = scales.scales.partition_point(|&scale| scale < small_limit);
        let groups: Vec<ScaleGroup> = [0..small_count, small_count..scales.scales.len()]
            .into_iter()
            .filter(|indexes| !indexes.is_empty())
            .map(|indexes| ScaleGroup::new(scales, indexes, cutoff, sampling, &mut planner))
            .collect();
        let lengths = groups.iter().map(|group| group.padded_fft.len());
        let longest = lengths.max().unwrap_or(0);
        let buffer = || vec![Complex64::ZERO; 2 * longest];
        Self {
            scales: scales.clone(),
            groups,
            spectra: [buffer(), buffer()],
            cross: buffer(),
            powers: buffer(),
            fft_scratch: vec![Complex64::ZERO; 4 * longest],
        }
    }

    /// Calls `visit` with each scale's row in turn.
    pub fn run(&mut self, first: &[f64], second: &[f64], visit: &mut dyn FnMut(SmoothedRow<'_>)) {
        let Self {
            scales,
            groups,
            spectra,
            cross,
            powers,
            fft_scratch,
        } = self;
        for group in groups {
            let length = group.padded_fft.len();
            for (spectrum, values) in spectra.iter_mut().zip([first, second]) {
                let padded = &mut spectrum[..length];
                for (element, &value) in padded.iter_mut().zip(values) {
                    *element = value.into();
                }
                padded[values.len()..].fill(Complex64::ZERO);
                group.padded_fft.process_with_scratch(padded, fft_scratch);
            }
            for filter in &mut group.filters {
                filter.smooth_in_time(spectra, [cross, powers], fft_scratch);
            }
            for &(scale_index, ref inverse_fft) in &group.outputs {
                let samples = inverse_fft.len();
                let rows = [&mut cross[..samples], &mut powers[..samples]];
                for (product, row) in rows.into_iter().enumerate() {
                    group.smooth_in_scale(scale_index, product, row);
                    inverse_fft.process_with_scratch(row, fft_scratch);
                }
                visit(SmoothedRow {
                    scale_index,
                    spacing: length as f64 / samples as f64,
                    cross,
                    powers,
                    negligible_power: NEGLIGIBLE_POWER / scales.scales[scale_index],
                });
            }
        }
    }
}

impl ScaleGroup {
    fn new(
        scales: &Scales,
        indexes: Range<usize>,
        cutoff: f64,
        sampling: Sampling,
        planner: &mut FftPlanner<f64>,
    ) -> Self {
        let first_filter_scale = indexes.start.saturating_sub(BOXCAR_NEIGHBOURS);
        let filters_end = (indexes.end + BOXCAR_NEIGHBOURS).min(scales.scales.len());
        let padding = cutoff * scales.scales[filters_end - 1];
        let length = next_fast_length(scales.points as f64 + padding);
        let filters: Vec<ScaleFilter> = scales.scales[first_filter_scale..filters_end]
            .iter()
            .map(|&scale| ScaleFilter::new(scale, scales.points, length, cutoff, sampling, planner))
            .collect();
        let mut outputs = Vec::new();
        for scale_index in indexes {
            // The smallest scale in the boxcar keeps the most frequencies.
            let smallest = scale_index.saturating_sub(BOXCAR_NEIGHBOURS);
            let frequencies = filters[smallest - first_filter_scale].gaussian.len();
            let samples = match sampling {
                Sampling::EveryStep => length,
                Sampling::Decimated => next_fast_length(frequencies as f64),
            };
            outputs.push((scale_index, planner.plan_fft_inverse(samples)));
        }
        Self {
            padded_fft: planner.plan_fft_forward(length),
            filters,
            first_filter_scale,
            outputs,
        }
    }

    /// Writes to `spectrum`, in FFT order, the boxcar's sum over the scales near `scale_index`.
    /// `product` is an index into [`ScaleFilter::smoothed`].
    fn smooth_in_scale(&self, scale_index: usize, product: usize, spectrum: &mut [Complex64]) {
        spectrum.fill(Complex64::ZERO);
        for (filter, filter_scale) in self.filters.iter().zip(self.first_filter_scale..) {
            let distance = filter_scale.abs_diff(scale_index);
            if distance > BOXCAR_NEIGHBOURS {
                continue;
            }
            let weight = (BOXCAR_HALF_WIDTH + 0.5 - distance as f64).min(1.0);
            let (negative, positive) = filter.smoothed[product].split_at(filter.gaussian.len() / 2);
            let negative_start = spectrum.len() - negative.len();
            add_weighted(spectrum, positive, weight);
            add_weighted(&mut spectrum[negative_start..], negative, weight);
        }
    }
}

fn add_weighted(sums: &mut [Complex64], terms: &[Complex64], weight: f64) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += term * weight;
    }
}

impl ScaleFilter {
    /// For a record of `points` values, padded to `length`.
    fn new(
        scale: f64,
        points: usize,
        length: usize,
        cutoff: f64,
        sampling: Sampling,
        planner: &mut FftPlanner<f64>,
    ) -> Self {
        let passband = Passband::new(scale, length, cutoff);
        let highest_bin = ((cutoff * length as f64 / (TAU * scale)) as usize).min((length - 1) / 2);
        let kept_bins = 2 * highest_bin + 1;
        let samples = match sampling {
            Sampling::EveryStep => length,
            Sampling::Decimated => {
                // On this grid, no part of a product aliases onto a frequency that is kept.
                let alias_free = (passband.weights.len() + highest_bin).max(kept_bins);
                next_fast_length(alias_free as f64).min(length)
            }
        };
        let response = |index: usize| {
            let bin = index as f64 - highest_bin as f64;
            let gaussian = (-0.5 * (scale * TAU * bin / length as f64).powi(2)).exp();
            gaussian / (scale * samples as f64)
        };
        Self {
            passband,
            gaussian: (0..kept_bins).map(response).collect(),
            record_mask: record_mask(points, length, samples),
            inverse_fft: planner.plan_fft_inverse(samples),
            forward_fft: planner.plan_fft_forward(samples),
            smoothed: std::array::from_fn(|_| vec![Complex64::ZERO; kept_bins]),
        }
    }

    /// Fills `smoothed` from the Fourier transforms of the two series.
    fn smooth_in_time(
        &mut self,
        spectra: &[Vec<Complex64>; 2],
        buffers: [&mut [Complex64]; 2],
        fft_scratch: &mut [Complex64],
    ) {
        let samples = self.inverse_fft.len();
        let [first_row, second_row] = buffers.map(|buffer| &mut buffer[..samples]);

        // The wavelet transforms. Shifting the band down to frequency zero rotates the phase of
        // both alike, which cancels in the products.
        let Passband { first_bin, weights } = &self.passband;
        for (row, spectrum) in [&mut *first_row, &mut *second_row].into_iter().zip(spectra) {
            row[weights.len()..].fill(Complex64::ZERO);
            let band = weights.iter().zip(&spectrum[*first_bin..]);
            for (filtered, (weight, coefficient)) in row.iter_mut().zip(band) {
                *filtered = coefficient * weight;
            }
            self.inverse_fft.process_with_scratch(row, fft_scratch);
        }

        // The cross product replaces the first transform, and the two powers the second.
        let coefficients = first_row.iter_mut().zip(second_row.iter_mut());
        for ((first, second), in_record) in coefficients.zip(&self.record_mask) {
            let cross = *first * second.conj();
            let powers = Complex64::new(first.norm_sqr(), second.norm_sqr());
            *first = cross * in_record;
            *second = powers * in_record;
        }

        let highest_bin = self.gaussian.len() / 2;
        for (row, smoothed) in [first_row, second_row].into_iter().zip(&mut self.smoothed) {
            self.forward_fft.process_with_scratch(row, fft_scratch);
            smoothed[..highest_bin].copy_from_slice(&row[samples - highest_bin..]);
            smoothed[highest_bin..].copy_from_slice(&row[..=highest_bin]);
            for (coefficient, response) in smoothed.iter_mut().zip(&self.gaussian) {
                *coefficient *= response;
            }
        }
    }
}

/// Divides a padded `length` into `samples` cells, and gives the fraction of each that lies within
/// the first `points` steps.
fn record_mask(points: usize, length: usize, samples: usize) -> Vec<f64> {
    let spacing = length as f64 / samples as f64;
    let fraction_in_record = |sample: usize| {
        // The grid is periodic, so its last cell lies just before the record.
        let position = if sample + 1 == samples {
            -1.0
        } else {
            sample as f64
        };
        let time = spacing * position;
        let start = (time - 0.5 * spacing).max(-0.5);
        let end = (time + 0.5 * spacing).min(points as f64 - 0.5);
        ((end - start) / spacing).max(0.0)
    };
    (0..samples).map(fraction_in_record).collect()
}
