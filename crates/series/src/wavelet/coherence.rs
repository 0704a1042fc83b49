//! Wavelet coherence (Grinsted, Moore and Jevrejeva 2004): a correlation of two series that is
//! local in time and in period.

use super::Signal;
use super::morlet::{EXACT_CUTOFF, Scales};
use super::smoothing::{Sampling, Smoother};
use rustfft::num_complex::Complex64;
use std::f64::consts::TAU;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Coherence {
    pub scales: Scales,
    /// Squared, from 0 to 1. It is 0 where a series is flat.
    pub coherence: Vec<Vec<f64>>,
    /// The radians by which the first series leads.
    pub phase: Vec<Vec<f64>>,
}

/// The mean relation of two series at one period, over the times that are free of edge effects.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PhaseDifference {
    pub period: f64,
    /// The steps by which the first series leads, within half a period either way.
    pub steps: f64,
    pub coherence: f64,
    /// The mean resultant length of the phase: 1 if it is constant, and near 0 if it is random.
    pub steadiness: f64,
    /// Whether no time is free of edge effects, so that all were used.
    pub is_at_edges: bool,
}

impl Coherence {
    /// The two series must be equally long.
    pub fn new(first: &Signal, second: &Signal) -> Self {
        let scales = Scales::new(first.values.len());
        let times = 0..scales.points;
        let mut coherence = Vec::new();
        let mut phase = Vec::new();
        let mut smoother = Smoother::new(&scales, EXACT_CUTOFF, Sampling::EveryStep);
        smoother.run(&first.values, &second.values, &mut |row| {
            coherence.push(times.clone().map(|time| row.coherence(time)).collect());
            phase.push(times.clone().map(|time| row.phase(time)).collect());
        });
        Self {
            scales,
            coherence,
            phase,
        }
    }

    /// The circular mean of the phase, weighted by coherence, at the scale nearest to a period.
    pub fn lead(&self, period: f64) -> PhaseDifference {
        let periods = self.scales.periods();
        let log_distance = |index: usize| (periods[index] / period).ln().abs();
        let scale_index = (0..periods.len())
            .min_by(|&a, &b| log_distance(a).total_cmp(&log_distance(b)))
            .unwrap_or(0);
        let mut times = self.scales.clear(scale_index);
        let is_at_edges = times.is_empty();
        if is_at_edges {
            times = 0..self.scales.points;
        }
        let weights = &self.coherence[scale_index][times.clone()];
        let phases = &self.phase[scale_index][times];
        let resultant: Complex64 = weights
            .iter()
            .zip(phases)
            .map(|(&weight, &phase)| Complex64::from_polar(weight, phase))
            .sum();
        let total_weight: f64 = weights.iter().sum();
        let period = period.clamp(periods[0], periods[periods.len() - 1]);
        PhaseDifference {
            period,
            steps: resultant.arg() / TAU * period,
            coherence: total_weight / weights.len() as f64,
            steadiness: resultant.norm() / total_weight.max(f64::MIN_POSITIVE),
            is_at_edges,
        }
    }
}
