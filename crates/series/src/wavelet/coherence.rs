//! Wavelet coherence: a correlation of two series that is local in time and in period.
//!
//! Both smoothings are done on the few Fourier coefficients that the one in time keeps. A scale passes
//! only a band of frequencies, so for surrogates its products are formed on a grid just fine enough for that.

use super::Signal;
use super::morlet::{FULL_REACH, PER_OCTAVE, Scales, band, quick_length};
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};
use std::f64::consts::TAU;
use std::ops::Range;
use std::sync::Arc;

/// Half the window in scale, which is 0.6 octaves wide.
const HALF_WINDOW: f64 = 0.3 * PER_OCTAVE as f64;
const NEIGHBOURS: usize = (HALF_WINDOW + 0.5) as usize;
/// Scales below this share of the record need little padding, and are computed apart from the rest.
const SMALL_SCALES: f64 = 1.0 / 32.0;
/// A series whose smoothed power is below this share of its variance is flat there but for rounding.
const SILENCE: f64 = 1e-12;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Coherence {
    pub scales: Scales,
    /// Squared, from 0 to 1. It is 0 where a series is flat.
    pub coherence: Vec<Vec<f64>>,
    /// The radians by which the first series leads.
    pub phase: Vec<Vec<f64>>,
}

/// How two series stand at one period, over the times that are clear of the ends.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Lead {
    pub period: f64,
    /// The steps by which the first series leads, within half a period either way.
    pub steps: f64,
    pub coherence: f64,
    /// 1 if the phase is the same at all times, and near 0 if it wanders.
    pub steadiness: f64,
    /// Whether no time is clear of the ends, so that all were used.
    pub is_at_edges: bool,
}

impl Coherence {
    /// The two must be equally long.
    pub fn new(first: &Signal, second: &Signal) -> Self {
        let scales = Scales::new(first.values.len());
        let (mut coherence, mut phase) = (Vec::new(), Vec::new());
        Engine::new(&scales, FULL_REACH, false).run(&first.values, &second.values, &mut |row| {
            coherence.push((0..scales.points).map(|time| row.coherence(time)).collect());
            phase.push(
                row.cross[..scales.points]
                    .iter()
                    .map(|cross| cross.arg())
                    .collect(),
            );
        });
        Self {
            scales,
            coherence,
            phase,
        }
    }

    /// At the scale nearest to a period.
    pub fn lead(&self, period: f64) -> Lead {
        let periods = self.scales.periods();
        let distance = |scale: usize| (periods[scale] / period).ln().abs();
        let scale = (0..periods.len())
            .min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
            .unwrap_or(0);
        let is_at_edges = self.scales.clear(scale).is_empty();
        let times = if is_at_edges {
            0..self.scales.points
        } else {
            self.scales.clear(scale)
        };
        let arrows = times.clone().map(|time| {
            Complex64::from_polar(self.coherence[scale][time], self.phase[scale][time])
        });
        let (sum, weight) = (
            arrows.sum::<Complex64>(),
            self.coherence[scale][times.clone()].iter().sum::<f64>(),
        );
        let period = period.clamp(periods[0], periods[periods.len() - 1]);
        Lead {
            period,
            steps: sum.arg() / TAU * period,
            coherence: weight / times.len() as f64,
            steadiness: sum.norm() / weight.max(f64::MIN_POSITIVE),
            is_at_edges,
        }
    }
}

/// The smoothed products of one scale, at times `spacing` steps apart from 0.
pub(super) struct Row<'a> {
    pub scale: usize,
    pub spacing: f64,
    cross: &'a [Complex64],
    /// The power of the first series, and of the second as the imaginary part.
    powers: &'a [Complex64],
    silence: f64,
}

impl Row<'_> {
    pub fn coherence(&self, place: usize) -> f64 {
        let Complex64 {
            re: first,
            im: second,
        } = self.powers[place];
        if first.min(second) > self.silence {
            (self.cross[place].norm_sqr() / (first * second)).min(1.0)
        } else {
            0.0
        }
    }
}

/// One scale's work within a [`Tier`].
struct Level {
    first_bin: usize,
    weights: Vec<f64>,
    /// The Gaussian in time, for frequencies from the most negative to the most positive.
    smoothing: Vec<f64>,
    /// The share of each cell of the grid that lies within the record.
    inside: Vec<f64>,
    inverse: Arc<dyn Fft<f64>>,
    forward: Arc<dyn Fft<f64>>,
    /// The smoothed cross product and powers at those frequencies.
    smoothed: [Vec<Complex64>; 2],
}

/// Scales that share a padded length.
struct Tier {
    whole: Arc<dyn Fft<f64>>,
    /// The scale of the first level. Levels reach past the tier's own scales to their neighbours.
    first_level: usize,
    levels: Vec<Level>,
    /// Each of its own scales, with the transform that gives its row.
    rows: Vec<(usize, Arc<dyn Fft<f64>>)>,
}

/// Computes coherences of one length, and allocates nothing while it does.
pub(super) struct Engine {
    scales: Scales,
    tiers: Vec<Tier>,
    spectra: [Vec<Complex64>; 2],
    work: [Vec<Complex64>; 2],
    scratch: Vec<Complex64>,
}

impl Tier {
    fn new(
        scales: &Scales,
        own: Range<usize>,
        reach: f64,
        is_sparse: bool,
        planner: &mut FftPlanner<f64>,
    ) -> Self {
        let wider =
            own.start.saturating_sub(NEIGHBOURS)..(own.end + NEIGHBOURS).min(scales.scales.len());
        let length = quick_length(scales.points as f64 + reach * scales.scales[wider.end - 1]);
        let level = |scale: f64| {
            let (first_bin, weights) = band(scale, length, reach);
            let half = ((reach * length as f64 / (TAU * scale)) as usize).min((length - 1) / 2);
            // On this grid, nothing in a product folds onto the frequencies that the smoothing keeps.
            let grid = if is_sparse {
                quick_length((weights.len() + half).max(2 * half + 1) as f64).min(length)
            } else {
                length
            };
            let spacing = length as f64 / grid as f64;
            let inside = |place: usize| {
                let time = spacing
                    * if place + 1 == grid {
                        -1.0
                    } else {
                        place as f64
                    };
                (((time + 0.5 * spacing).min(scales.points as f64 - 0.5)
                    - (time - 0.5 * spacing).max(-0.5))
                    / spacing)
                    .max(0.0)
            };
            let gaussian = |place: usize| {
                (-0.5 * (scale * TAU * (place as f64 - half as f64) / length as f64).powi(2)).exp()
            };
            Level {
                first_bin,
                weights,
                smoothing: (0..=2 * half)
                    .map(|place| gaussian(place) / (scale * grid as f64))
                    .collect(),
                inside: (0..grid).map(inside).collect(),
                inverse: planner.plan_fft_inverse(grid),
                forward: planner.plan_fft_forward(grid),
                smoothed: [0, 1].map(|_| vec![Complex64::ZERO; 2 * half + 1]),
            }
        };
        let levels: Vec<Level> = scales.scales[wider.clone()]
            .iter()
            .copied()
            .map(level)
            .collect();
        let row = |scale: usize| {
            let widest = levels[scale.saturating_sub(NEIGHBOURS).max(wider.start) - wider.start]
                .smoothing
                .len();
            (
                scale,
                planner.plan_fft_inverse(if is_sparse {
                    quick_length(widest as f64)
                } else {
                    length
                }),
            )
        };
        Self {
            rows: own.map(row).collect(),
            whole: planner.plan_fft_forward(length),
            first_level: wider.start,
            levels,
        }
    }
}

impl Engine {
    /// Gaussians are cut at `reach` standard deviations. A sparse engine gives each row at as few times as describe it.
    pub fn new(scales: &Scales, reach: f64, is_sparse: bool) -> Self {
        let (mut planner, count) = (FftPlanner::new(), scales.scales.len());
        let small = scales
            .scales
            .partition_point(|&scale| scale < SMALL_SCALES * scales.points as f64);
        let tiers: Vec<Tier> = [0..small, small..count]
            .into_iter()
            .filter(|own| !own.is_empty())
            .map(|own| Tier::new(scales, own, reach, is_sparse, &mut planner))
            .collect();
        let longest = tiers.iter().map(|tier| tier.whole.len()).max().unwrap_or(0);
        let buffers = || [0, 1].map(|_| vec![Complex64::ZERO; 2 * longest]);
        Self {
            scales: scales.clone(),
            tiers,
            spectra: buffers(),
            work: buffers(),
            scratch: vec![Complex64::ZERO; 4 * longest],
        }
    }

    /// Hands over each scale's row in turn.
    pub fn run(&mut self, first: &[f64], second: &[f64], take: &mut dyn FnMut(Row<'_>)) {
        let Self {
            scales,
            tiers,
            spectra,
            work: [cross, powers],
            scratch,
        } = self;
        for tier in tiers {
            let length = tier.whole.len();
            for (spectrum, values) in spectra.iter_mut().zip([first, second]) {
                spectrum[values.len()..length].fill(Complex64::ZERO);
                spectrum
                    .iter_mut()
                    .zip(values)
                    .for_each(|(slot, &value)| *slot = value.into());
                tier.whole
                    .process_with_scratch(&mut spectrum[..length], scratch);
            }
            tier.levels
                .iter_mut()
                .for_each(|level| level.smooth(spectra, [cross, powers], scratch));
            for (scale, inverse) in &tier.rows {
                let grid = inverse.len();
                for (part, row) in [&mut cross[..grid], &mut powers[..grid]]
                    .into_iter()
                    .enumerate()
                {
                    row.fill(Complex64::ZERO);
                    for (level, other) in tier
                        .levels
                        .iter()
                        .zip(tier.first_level..)
                        .filter(|own| own.1.abs_diff(*scale) <= NEIGHBOURS)
                    {
                        let weight = (HALF_WINDOW + 0.5 - other.abs_diff(*scale) as f64).min(1.0);
                        let (negative, positive) =
                            level.smoothed[part].split_at(level.smoothing.len() / 2);
                        row.iter_mut()
                            .zip(positive)
                            .for_each(|(sum, value)| *sum += value * weight);
                        row[grid - negative.len()..]
                            .iter_mut()
                            .zip(negative)
                            .for_each(|(sum, value)| *sum += value * weight);
                    }
                    inverse.process_with_scratch(row, scratch);
                }
                take(Row {
                    scale: *scale,
                    spacing: length as f64 / grid as f64,
                    cross,
                    powers,
                    silence: SILENCE / scales.scales[*scale],
                });
            }
        }
    }
}

impl Level {
    fn smooth(
        &mut self,
        spectra: &[Vec<Complex64>; 2],
        work: [&mut [Complex64]; 2],
        scratch: &mut [Complex64],
    ) {
        let grid = self.inverse.len();
        let [a, b] = work.map(|buffer| &mut buffer[..grid]);
        // Shifting the band to zero turns both transforms alike, which no product feels.
        for (row, spectrum) in [&mut *a, &mut *b].into_iter().zip(spectra) {
            row[self.weights.len()..].fill(Complex64::ZERO);
            row.iter_mut()
                .zip(self.weights.iter().zip(&spectrum[self.first_bin..]))
                .for_each(|(slot, (weight, value))| *slot = value * weight);
            self.inverse.process_with_scratch(row, scratch);
        }
        for ((a, b), share) in a.iter_mut().zip(b.iter_mut()).zip(&self.inside) {
            (*a, *b) = (
                *a * b.conj() * share,
                Complex64::new(a.norm_sqr(), b.norm_sqr()) * share,
            );
        }
        let half = self.smoothing.len() / 2;
        for (row, smoothed) in [a, b].into_iter().zip(&mut self.smoothed) {
            self.forward.process_with_scratch(row, scratch);
            smoothed[..half].copy_from_slice(&row[grid - half..]);
            smoothed[half..].copy_from_slice(&row[..=half]);
            smoothed
                .iter_mut()
                .zip(&self.smoothing)
                .for_each(|(value, weight)| *value *= weight);
        }
    }
}
