//! The long run of a seasonal model, sampled once in each period: a stroboscopic section.

use super::orbits::{Orbit, PeriodMap, after_period};
use super::sampling::quasi_random;
use super::search::EquilibriumSearch;
use super::{Equilibrium, Stability, equilibria};
use crate::messages::{Failure, goal};
use crate::model::Instance;

/// The states kept of a run that does not repeat.
const KEPT_STATES: usize = 32;
/// The longest cycle that is recognised, in periods.
const MAX_CYCLE_LENGTH: usize = 8;
/// The relative difference within which a cycle must repeat.
const REPEAT_TOLERANCE: f64 = 1e-3;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct YearlySample {
    /// The state at the start of each period of the cycle, or of the last few if there is none.
    pub states: Vec<Vec<f64>>,
    /// The cycle's length in periods; `None` if the run is chaotic or has not settled.
    pub cycle: Option<usize>,
}

/// Runs for at most `periods`. It starts just off the averaged model's endemic state if there is
/// one, which spares the centuries that a first outbreak takes to be forgotten.
pub fn yearly_sample(instance: &Instance<'_>, periods: usize) -> Result<YearlySample, Failure> {
    let (instance, _) = instance.lasting();
    let period = instance.period().ok_or(Failure::NoSeasons)?;
    let equilibria = equilibria(&instance)?.list;
    let endemic = equilibria
        .iter()
        .filter(|equilibrium| !equilibrium.strains.is_empty())
        .max_by_key(|equilibrium| rank_as_attractor(equilibrium));

    let mut samples = Samples::new(start_state(&instance, endemic));
    while samples.states.len() <= periods && samples.cycle_length(1e-4 * REPEAT_TOLERANCE).is_none()
    {
        let next = after_period(&instance, samples.latest(), period, 1e-8)
            .ok_or(Failure::NoConvergence(goal::LONG_RUN))?;
        samples.states.push(next);
    }
    let cycle = samples
        .cycle_length(REPEAT_TOLERANCE)
        .filter(|&length| samples.has_distinct_states(length));

    let mut states = samples.states;
    if cycle.is_none()
        && let Some(endemic) = endemic
        && let Some(approached) = approached_orbit(&instance, period, endemic, &states)
    {
        return Ok(YearlySample {
            states: vec![approached.start],
            cycle: Some(1),
        });
    }
    let first_kept = states.len().saturating_sub(cycle.unwrap_or(KEPT_STATES));
    Ok(YearlySample {
        states: states.split_off(first_kept),
        cycle,
    })
}

/// A key that is largest for the equilibrium most likely to lie near the seasonal attractor: a
/// stable one, and then one with most strains.
pub(super) fn rank_as_attractor(equilibrium: &Equilibrium) -> (bool, usize) {
    let is_stable = equilibrium.verdict == Stability::Stable;
    (is_stable, equilibrium.strains.len())
}

/// The endemic state slightly perturbed, or else the scenario's initial state.
fn start_state(instance: &Instance<'_>, endemic: Option<&Equilibrium>) -> Vec<f64> {
    let model = instance.model();
    let Some(endemic) = endemic else {
        return instance.initial()[..model.compartments().len()].to_vec();
    };
    let mut start = endemic.state.clone();
    // Uneven changes keep identical strains from staying identical. They are far too small to
    // change a total.
    for compartment in model.infected() {
        start[compartment] *= 1.0 + 1e-4 * (quasi_random(1, compartment) - 0.5);
    }
    start
}

/// The state at the start of each period so far.
struct Samples {
    states: Vec<Vec<f64>>,
    /// The amount below which a compartment that is still falling counts as settled at zero.
    negligible: f64,
}

impl Samples {
    fn new(start: Vec<f64>) -> Self {
        let largest = start.iter().copied().fold(0.0, f64::max);
        Self {
            states: vec![start],
            negligible: 1e-60 * largest,
        }
    }

    fn latest(&self) -> &[f64] {
        &self.states[self.states.len() - 1]
    }

    /// Whether state number `index` repeats the one `lag` periods before it.
    fn repeats(&self, index: usize, lag: usize, tolerance: f64) -> bool {
        let mut amounts = self.states[index].iter().zip(&self.states[index - lag]);
        amounts.all(|(&later, &earlier)| {
            let is_dying_out = later <= earlier && earlier < self.negligible;
            (later - earlier).abs() <= tolerance * later.abs() || is_dying_out
        })
    }

    /// The fewest periods after which the run has repeated, twice over.
    fn cycle_length(&self, tolerance: f64) -> Option<usize> {
        let count = self.states.len();
        (1..=MAX_CYCLE_LENGTH).find(|&length| {
            count > 3 * length
                && (count - 2 * length..count).all(|index| self.repeats(index, length, tolerance))
        })
    }

    /// Whether the last state differs clearly from the others of a cycle of this length. A damped
    /// oscillation nearly repeats too, but a true cycle repeats far better than its amplitude.
    fn has_distinct_states(&self, length: usize) -> bool {
        let last = self.states.len() - 1;
        (1..length).all(|lag| !self.repeats(last, lag, 30.0 * REPEAT_TOLERANCE))
    }
}

pub(super) struct ApproachedOrbit {
    /// The orbit's state at t = 0.
    pub start: Vec<f64>,
    pub orbit: Orbit,
}

/// A stable orbit, with the strains of `equilibrium`, that the run through `states` is near and has
/// drawn nearer to in each quarter of its length. Oscillations on the scale of a human lifetime
/// take many centuries to die away altogether.
pub(super) fn approached_orbit(
    instance: &Instance<'_>,
    period: f64,
    equilibrium: &Equilibrium,
    states: &[Vec<f64>],
) -> Option<ApproachedOrbit> {
    let mut search = EquilibriumSearch::new(instance, true).ok()?;
    let map = PeriodMap::new(instance, period, &mut search, &equilibrium.state);
    let start = map.fixed_point(states.last()?.clone())?;

    let mut distances = Vec::new();
    for quarter in states.chunks(states.len().div_ceil(4)) {
        let furthest = quarter
            .iter()
            .map(|state| log_distance(state, &start))
            .fold(0.0, f64::max);
        distances.push(furthest);
    }
    let is_converging = distances.windows(2).all(|pair| pair[1] < 0.9 * pair[0]);
    let is_near = *distances.last()? < 1.5;
    if !is_converging || !is_near {
        return None;
    }
    let orbit = map.orbit_through(&start, &equilibrium.strains)?;
    orbit.stable.then_some(ApproachedOrbit { start, orbit })
}

/// The largest difference in logarithm, over the compartments that `reference` occupies.
fn log_distance(state: &[f64], reference: &[f64]) -> f64 {
    (0..state.len())
        .filter(|&i| reference[i] > 1e-30)
        .map(|i| (state[i] / reference[i]).ln().abs())
        .fold(0.0, f64::max)
}
