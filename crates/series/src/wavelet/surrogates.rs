//! The Monte Carlo test of wavelet coherence against pairs of independent AR(1) series (Grinsted,
//! Moore and Jevrejeva 2004).

use super::signal::standardise;
use super::smoothing::{Sampling, SmoothedRow, Smoother};
use super::{Scales, Signal};
use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Mcg;
use std::ops::Range;

/// The number of equal bins of coherence from 0 to 1.
const BINS: usize = 1000;
/// Noise has power at all frequencies, so its Gaussians can be cut at this many standard
/// deviations, where they are a thousandth of their peak.
const NOISE_CUTOFF: f64 = 3.75;

/// A histogram for each scale of the coherence of pairs of red noise, away from the edges.
pub struct Surrogates {
    smoother: Smoother,
    scales: Scales,
    /// In ascending order, so that swapping the series changes nothing.
    ar1_coefficients: [f64; 2],
    seed: u64,
    /// [`BINS`] counts for each scale in turn.
    histograms: Vec<u32>,
}

impl Surrogates {
    pub fn new(first: &Signal, second: &Signal, seed: u64) -> Self {
        let scales = Scales::new(first.values.len());
        let first_alpha = first.ar1_coefficient();
        let second_alpha = second.ar1_coefficient();
        Self {
            smoother: Smoother::new(&scales, NOISE_CUTOFF, Sampling::Decimated),
            histograms: vec![0; scales.scales.len() * BINS],
            scales,
            ar1_coefficients: [first_alpha.min(second_alpha), first_alpha.max(second_alpha)],
            seed,
        }
    }

    /// Adds the pairs with these numbers. Each depends only on its number and the seed.
    pub fn add(&mut self, numbers: Range<usize>) {
        let [first_alpha, second_alpha] = self.ar1_coefficients;
        let mut first = vec![0.0; self.scales.points];
        let mut second = vec![0.0; self.scales.points];
        for number in numbers {
            let mut rng = Pcg64Mcg::seed_from_u64(self.seed << 32 | number as u64);
            fill_with_red_noise(&mut first, first_alpha, &mut rng);
            fill_with_red_noise(&mut second, second_alpha, &mut rng);
            self.smoother.run(&first, &second, &mut |row| {
                let histogram = &mut self.histograms[row.scale_index * BINS..][..BINS];
                for sample in counted_samples(&row, &self.scales) {
                    let bin = (row.coherence(sample) * BINS as f64) as usize;
                    histogram[bin.min(BINS - 1)] += 1;
                }
            });
        }
    }

    /// Returns the counts and resets them, for [`Surrogates::merge`] here or in another worker.
    pub fn take(&mut self) -> Vec<f64> {
        self.histograms
            .iter_mut()
            .map(|count| std::mem::take(count).into())
            .collect()
    }

    /// Adds counts from [`Surrogates::take`].
    pub fn merge(&mut self, counts: &[f64]) {
        for (total, &count) in self.histograms.iter_mut().zip(counts) {
            *total += count as u32;
        }
    }

    /// At each scale, the coherence that 5% of the surrogates so far have exceeded.
    pub fn levels(&self) -> Vec<f64> {
        self.histograms
            .chunks(BINS)
            .map(histogram_95th_percentile)
            .collect()
    }
}

/// Simulates a stationary Gaussian AR(1) process with coefficient `alpha`, and standardises it.
fn fill_with_red_noise(values: &mut [f64], alpha: f64, rng: &mut Pcg64Mcg) {
    let mut draw_normal = || rng.sample::<f64, _>(StandardNormal);
    let mut state = draw_normal() / (1.0 - alpha * alpha).sqrt();
    for value in values.iter_mut() {
        state = alpha * state + draw_normal();
        *value = state;
    }
    standardise(values);
}

/// The samples of a row that are free of edge effects, or all in the record if none is.
fn counted_samples(row: &SmoothedRow<'_>, scales: &Scales) -> Range<usize> {
    let first_sample_from = |time: usize| (time as f64 / row.spacing).ceil() as usize;
    let clear_times = scales.clear(row.scale_index);
    let clear_samples = first_sample_from(clear_times.start)..first_sample_from(clear_times.end);
    if clear_samples.is_empty() {
        0..first_sample_from(scales.points)
    } else {
        clear_samples
    }
}

/// Interpolates linearly within the bin that holds the percentile. 1 for an empty histogram.
fn histogram_95th_percentile(histogram: &[u32]) -> f64 {
    let counts = histogram.iter().map(|&count| f64::from(count));
    let mut remaining = 0.95 * counts.clone().sum::<f64>();
    for (bin, count) in counts.enumerate() {
        if count > remaining {
            return (bin as f64 + remaining / count) / BINS as f64;
        }
        remaining -= count;
    }
    1.0
}
