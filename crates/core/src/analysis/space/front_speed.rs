//! Where the front of a solved wave is, and how fast it moves.

use super::{Frame, highest_of};
use crate::numerics::statistics::mean;

/// The share of the outermost crest at which a front is located.
const LEVEL: f64 = 0.05;
/// A crest is where infection no longer doubles within this many of the edge's lengths further in.
const CREST_WIDTH: f64 = 6.0;
/// The share of the highest infection on its side below which nothing counts as a crest.
const LOWEST_CREST: f64 = 1e-4;
/// The share of the run at which it is cut short, to see whether it gives the same speed.
const SHORTER_RUN: f64 = 0.85;
/// The share of the speed that a front has yet to gain which counts as error.
const EXTRAPOLATION_ERROR: f64 = 0.3;
/// The relative error in a speed below which no later part of the run is tried.
const GOOD_ENOUGH: f64 = 0.01;

/// The cells from the end of the line to the front. `inwards` is the infection from that end
/// inwards, which rises there by a factor of e over `edge_cells`.
///
/// The highest infection is no guide to the level: it may be that of a slower strain, far behind.
pub fn cells_to_front(inwards: &[f64], edge_cells: f64) -> f64 {
    let level = LEVEL * outermost_crest(inwards, edge_cells).unwrap_or(0.0);
    let first_above = inwards
        .iter()
        .position(|&infection| infection >= level)
        .unwrap_or(0);
    if first_above == 0 {
        return 0.0;
    }
    // The edge is exponential, so its logarithm is interpolated.
    let above = inwards[first_above];
    let below = inwards[first_above - 1];
    let overshoot = (above / level).ln() / (above / below).ln();
    first_above as f64
        - if overshoot.is_finite() {
            overshoot
        } else {
            0.0
        }
}

fn outermost_crest(inwards: &[f64], edge_cells: f64) -> Option<f64> {
    let lowest = LOWEST_CREST * highest_of(inwards);
    let width = (CREST_WIDTH * edge_cells).ceil().max(3.0) as usize;
    for (cell, &infection) in inwards.iter().enumerate() {
        if infection >= lowest {
            let end = inwards.len().min(cell.saturating_add(width));
            let crest = highest_of(&inwards[cell..end]);
            if crest <= 2.0 * infection {
                return Some(crest);
            }
        }
    }
    None
}

/// A front that is at `speed`·t − `lag`·ln t, plus a constant.
#[derive(Clone, Copy, Debug)]
pub struct FrontMotion {
    pub speed: f64,
    pub lag: f64,
    /// How far the speed may be off, going by fits to other parts of the run.
    pub error: f64,
}

impl FrontMotion {
    /// Fits a front over the last two thirds of the run, or over less if the start still shows there.
    ///
    /// A pulled front lags its final speed by a logarithm (Bramson 1983). Neither the speed nor the
    /// lag is taken from the prediction.
    pub fn measure(frames: &[Frame], side: usize, stride: usize) -> Self {
        let mut best = Self::fit_with_error(frames, side, stride, 1.0 / 3.0);
        for from in [1.0 / 2.0, 2.0 / 3.0] {
            let later = Self::fit_with_error(frames, side, stride, from);
            if best.error > GOOD_ENOUGH * best.speed.abs() && later.error < best.error {
                best = later;
            }
        }
        best
    }

    /// Fits the run from the share `from` on.
    fn fit_with_error(frames: &[Frame], side: usize, stride: usize, from: f64) -> Self {
        let last = frames.len() - 1;
        let fit_part = |from: f64, to: f64| {
            let part = (from * last as f64).round() as usize..=(to * last as f64) as usize;
            Self::fit(&frames[part], side, stride)
        };
        let motion = fit_part(from, 1.0);
        let earlier = fit_part(SHORTER_RUN * from, SHORTER_RUN);
        let later = fit_part(0.75 * from + 0.25, 1.0);
        let speed_to_gain = motion.lag / frames[last].t;
        let errors = [
            motion.speed - earlier.speed,
            motion.speed - later.speed,
            EXTRAPOLATION_ERROR * speed_to_gain,
        ];
        Self {
            error: highest_of(&errors.map(f64::abs)),
            ..motion
        }
    }

    /// Least squares. The mean speed over each stride is a straight line in the mean of 1/t.
    fn fit(frames: &[Frame], side: usize, stride: usize) -> Self {
        let mut inverse_times = Vec::new();
        let mut speeds = Vec::new();
        for (start, end) in frames.iter().zip(&frames[stride..]) {
            let days = end.t - start.t;
            inverse_times.push((end.t / start.t).ln() / days);
            speeds.push((end.fronts[side] - start.fronts[side]) / days);
        }
        let mean_inverse = mean(&inverse_times);
        let mean_speed = mean(&speeds);
        let deviations = || inverse_times.iter().map(|inverse| inverse - mean_inverse);
        let covariance: f64 = deviations()
            .zip(&speeds)
            .map(|(deviation, speed)| deviation * (speed - mean_speed))
            .sum();
        let variance: f64 = deviations().map(|deviation| deviation.powi(2)).sum();
        let slope = covariance / variance;
        Self {
            speed: mean_speed - slope * mean_inverse,
            lag: -slope,
            error: 0.0,
        }
    }
}
