//! Where a front is, and how fast it moves.

use super::Frame;

/// The share of the outermost crest at which a front is placed.
const LEVEL: f64 = 0.05;
/// A crest is where infection no longer doubles within this many of the edge's lengths further in.
const CREST_REACH: f64 = 6.0;
/// The share of the highest infection on its side below which nothing counts as a crest.
const LOWEST_CREST: f64 = 1e-4;
/// The share of the run at which it is cut short, to see whether it gives the same speed.
const EARLIER: f64 = 0.85;
/// The share of the speed that a front has yet to gain which counts as doubt.
const UNEARNED: f64 = 0.3;
/// The share of doubt in a speed below which no later part of the run is tried.
const GOOD: f64 = 0.01;

/// The cells from the end of the line to the front, given the infection from that end inwards, and
/// the cells over which it rises by a factor of e there.
///
/// The highest infection is no guide to the level: it may be that of a slower strain, far behind.
pub fn edge_depth(inwards: &[f64], edge: f64) -> f64 {
    let highest = |amounts: &[f64]| amounts.iter().copied().fold(0.0, f64::max);
    let (lowest, reach) = (
        LOWEST_CREST * highest(inwards),
        (CREST_REACH * edge).ceil().max(3.0) as usize,
    );
    let crest_from = |cell: usize| {
        let crest = highest(&inwards[cell..inwards.len().min(cell.saturating_add(reach))]);
        (crest <= 2.0 * inwards[cell]).then_some(crest)
    };
    let level = LEVEL
        * (0..inwards.len())
            .filter(|&cell| inwards[cell] >= lowest)
            .find_map(crest_from)
            .unwrap_or(0.0);
    let first = inwards
        .iter()
        .position(|&amount| amount >= level)
        .unwrap_or(0);
    let share = first
        .checked_sub(1)
        .map(|beyond| (inwards[first] / level).ln() / (inwards[first] / inwards[beyond]).ln());
    first as f64 - share.filter(|share| share.is_finite()).unwrap_or(0.0)
}

/// A front that is at `speed`·t − `lag`·ln t, give or take a constant.
#[derive(Clone, Copy, Debug)]
pub struct Advance {
    pub speed: f64,
    pub lag: f64,
    /// How far the speed may be off, going by fits to other parts of the run.
    pub doubt: f64,
}

/// Fits a front over the last two thirds of the run, or over less of it if the start still shows there.
///
/// A pulled front lags its final speed by a logarithm (Bramson 1983). Neither the speed nor the lag
/// is taken from the prediction.
pub fn advance(frames: &[Frame], side: usize, stride: usize) -> Advance {
    let last = (frames.len() - 1) as f64;
    let fitted = |from: f64, to: f64| {
        fit(
            &frames[(from * last).round() as usize..=(to * last) as usize],
            side,
            stride,
        )
    };
    let judged = |from: f64| {
        let own = fitted(from, 1.0);
        let (earlier, later) = (
            fitted(EARLIER * from, EARLIER),
            fitted(0.75 * from + 0.25, 1.0),
        );
        let still_to_gain = own.lag / frames[frames.len() - 1].t;
        let doubts = [
            own.speed - earlier.speed,
            own.speed - later.speed,
            UNEARNED * still_to_gain,
        ];
        Advance {
            doubt: doubts.into_iter().map(f64::abs).fold(0.0, f64::max),
            ..own
        }
    };
    let better = |best: Advance, other: Advance| {
        if best.doubt > GOOD * best.speed.abs() && other.doubt < best.doubt {
            other
        } else {
            best
        }
    };
    [1.0 / 2.0, 2.0 / 3.0]
        .into_iter()
        .map(judged)
        .fold(judged(1.0 / 3.0), better)
}

/// The mean speed over each stride is a straight line in the mean of 1/t.
fn fit(frames: &[Frame], side: usize, stride: usize) -> Advance {
    let strides = || frames.iter().zip(&frames[stride..]);
    let earliness: Vec<f64> = strides()
        .map(|(a, b)| (b.t / a.t).ln() / (b.t - a.t))
        .collect();
    let speeds: Vec<f64> = strides()
        .map(|(a, b)| (b.fronts[side] - a.fronts[side]) / (b.t - a.t))
        .collect();
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let (x, y) = (mean(&earliness), mean(&speeds));
    let covariance: f64 = earliness
        .iter()
        .zip(&speeds)
        .map(|(own, speed)| (own - x) * (speed - y))
        .sum();
    let slope = covariance / earliness.iter().map(|own| (own - x).powi(2)).sum::<f64>();
    Advance {
        speed: y - slope * x,
        lag: -slope,
        doubt: 0.0,
    }
}
