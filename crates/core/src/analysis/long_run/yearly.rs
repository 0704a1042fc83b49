//! The long run of a seasonal model, seen once in each period.

use super::face::spread;
use super::orbits::{Shooter, after_period};
use super::search::Search;
use super::{Equilibrium, Verdict, equilibria};
use crate::messages::Failure;
use crate::model::Instance;
use denguelab_words::tr;

/// The states kept of a run that does not repeat.
const KEPT: usize = 32;
/// The longest cycle that is recognised, in periods.
const LONGEST_CYCLE: usize = 8;
/// How closely a cycle must repeat.
const REPEAT: f64 = 1e-3;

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
    let instance = &instance.lasting().0;
    let (model, period) = (
        instance.model(),
        instance.period().ok_or(Failure::NoSeasons)?,
    );
    let list = equilibria(instance)?.list;
    let endemic = list
        .iter()
        .filter(|equilibrium| !equilibrium.strains.is_empty())
        .max_by_key(|equilibrium| {
            (
                equilibrium.verdict == Verdict::Stable,
                equilibrium.strains.len(),
            )
        });
    let mut start = instance.initial()[..model.compartments().len()].to_vec();
    if let Some(endemic) = endemic {
        start.clone_from(&endemic.state);
        // Uneven nudges keep identical strains from staying identical. They are far too small to change a total.
        model
            .infected()
            .into_iter()
            .for_each(|i| start[i] *= 1.0 + 1e-4 * (spread(1, i) - 0.5));
    }
    let scale = start.iter().copied().fold(0.0, f64::max);
    let agree = |a: &[f64], b: &[f64], within: f64| {
        a.iter()
            .zip(b)
            .all(|(&a, &b)| (a - b).abs() <= within * a.abs() || (a <= b && b < 1e-60 * scale))
    };
    let cycle = |states: &[Vec<f64>], within: f64| {
        let repeats = |length: usize| {
            states.len() > 3 * length
                && (states.len() - 2 * length..states.len())
                    .all(|at| agree(&states[at], &states[at - length], within))
        };
        (1..=LONGEST_CYCLE).find(|&length| repeats(length))
    };
    let mut states = vec![start];
    while states.len() <= periods && cycle(&states, 1e-4 * REPEAT).is_none() {
        let next = after_period(instance, &states[states.len() - 1], period, 1e-8);
        states.push(next.ok_or(Failure::NoConvergence(tr!("the long run")))?);
    }
    // A swing that is still dying away nearly repeats after one swing. A true cycle repeats far better than its own size.
    let swing = |length: usize| {
        (1..length).all(|part| {
            !agree(
                &states[states.len() - 1],
                &states[states.len() - 1 - part],
                30.0 * REPEAT,
            )
        })
    };
    let cycle = cycle(&states, REPEAT).filter(|&length| swing(length));
    if let Some(orbit) = endemic
        .filter(|_| cycle.is_none())
        .and_then(|endemic| approached_orbit(instance, period, endemic, &states).map(|own| own.0))
    {
        return Ok(YearlySample {
            states: vec![orbit],
            cycle: Some(1),
        });
    }
    Ok(YearlySample {
        states: states.split_off(states.len().saturating_sub(cycle.unwrap_or(KEPT))),
        cycle,
    })
}

/// The start of a stable orbit, and the orbit, that the run is near and has drawn nearer to in each quarter of its
/// length. Swings of a lifetime's memory take many centuries to die away altogether.
pub(super) fn approached_orbit(
    instance: &Instance<'_>,
    period: f64,
    endemic: &Equilibrium,
    states: &[Vec<f64>],
) -> Option<(Vec<f64>, super::Orbit)> {
    let shooter = Shooter::new(
        instance,
        period,
        &mut Search::new(instance, true).ok()?,
        &endemic.state,
    );
    let orbit = shooter.close(states.last()?.clone())?;
    let distance = |state: &Vec<f64>| {
        state
            .iter()
            .zip(&orbit)
            .filter(|(_, own)| **own > 1e-30)
            .map(|(value, own)| (value / own).ln().abs())
            .fold(0.0, f64::max)
    };
    let furthest: Vec<f64> = states
        .chunks(states.len().div_ceil(4))
        .map(|quarter| quarter.iter().map(distance).fold(0.0, f64::max))
        .collect();
    let is_approached =
        furthest.windows(2).all(|pair| pair[1] < 0.9 * pair[0]) && *furthest.last()? < 1.5;
    let described = is_approached.then(|| shooter.describe(&orbit, &endemic.strains))??;
    described.stable.then_some((orbit, described))
}
