//! Which kind of wave a scenario has, as far as the local dynamics show.

use super::Caveat;
use super::introduction::Introduction;
use super::local::LocalDynamics;
use super::plan::Scales;
use super::population::Population;
use super::speed::{Dispersion, Front, Speeds};
use crate::analysis::long_run::{Stability, equilibria};
use crate::messages::Failure;
use crate::model::Instance;

/// How many times faster than a few cases more cases must grow for a front to be perhaps pushed, and
/// for the linearisation to be no guide to the grid. For a cubic, pushing starts at 7/6 (Hadeler and Rothe 1975).
const MAY_PUSH: f64 = 1.15;
const PUSHES_HARD: f64 = 2.0;
/// The rise from its start by which an introduction counts as growing.
const RISE: f64 = 1.2;
/// The factors of e by which a few cases must have faded while a large introduction lasted, to be sure of two outcomes.
const FADED: f64 = 30.0;
/// The most compartments of a model whose equilibria are searched for a state to introduce.
const SEARCHED: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Onset {
    /// A few cases die out, and no larger introduction was found that does better.
    DiesOut,
    /// Infection takes hold, but nothing that carries it moves.
    Immobile,
    /// The first few cases ahead of a front pull it along, at the predicted speed.
    Pulled,
    /// Many cases grow faster than a few, so a front may outrun the predicted speed.
    Pushed,
    /// A few cases do not grow, but many last or grow.
    NeedsMany,
}

/// What can be said of a wave without solving it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outlook {
    pub speeds: Speeds,
    pub onset: Onset,
    /// Roughly the km over which infection falls by a factor of e at the gentler front; NaN with no wave.
    pub edge_length: f64,
}

impl Outlook {
    pub fn has_wave(&self) -> bool {
        !matches!(self.onset, Onset::DiesOut | Onset::Immobile)
    }

    /// What the predicted speed, or the lack of one, must be read with.
    pub fn caveat(&self) -> Option<Caveat> {
        match self.onset {
            Onset::Pushed => Some(Caveat::Pushed),
            Onset::NeedsMany => Some(Caveat::NeedsMany),
            _ => None,
        }
    }
}

/// What a wave is solved from.
pub(super) struct Start {
    pub introduction: Introduction,
    pub scales: Scales,
    /// Whether infection stays in a cell that has the whole introduction.
    pub lasts: bool,
}

pub fn outlook(instance: &Instance<'_>) -> Result<Outlook, Failure> {
    let population = Population::of(instance)?;
    let mut outlook = Classification::of(&population.instance()?)?.outlook;
    outlook.speeds.notes.splice(..0, population.notes);
    Ok(outlook)
}

pub(super) struct Classification {
    pub outlook: Outlook,
    /// `None` when nothing spreads. A wave that cannot be solved still has its prediction.
    pub start: Result<Option<Start>, Failure>,
}

impl Classification {
    pub fn of(instance: &Instance<'_>) -> Result<Self, Failure> {
        let mut dispersion = Dispersion::new(instance)?;
        let speeds = dispersion.speeds()?;
        let local = LocalDynamics::new(instance, &dispersion.reproduction);
        // What the linearisation alone says.
        let mut onset = match speeds.fronts {
            Some(fronts) if fronts.iter().all(|front| front.speed == 0.0) => Onset::Immobile,
            Some(_) => Onset::Pulled,
            None => Onset::DiesOut,
        };
        let finding = match speeds.fronts {
            _ if onset == Onset::Immobile => Ok(Finding { onset, start: None }),
            Some(fronts) => local.and_then(|local| {
                from_few_cases(local, &mut dispersion, fronts, speeds.growth_rate)
            }),
            None => local.and_then(|local| {
                from_many_cases(instance, local, &dispersion, speeds.growth_rate)
            }),
        };
        let mut fronts = speeds.fronts;
        if let Ok(finding) = &finding {
            onset = finding.onset;
            if let Some(start) = &finding.start {
                fronts = Some(start.scales.fronts);
            }
        }
        let edge_length = match fronts {
            Some([left, right]) => left.steepness.min(right.steepness).recip(),
            None => f64::NAN,
        };
        Ok(Self {
            outlook: Outlook {
                speeds,
                onset,
                edge_length,
            },
            start: finding.map(|finding| finding.start),
        })
    }
}

struct Finding {
    onset: Onset,
    start: Option<Start>,
}

/// Tells a pulled front from a pushed one, by whether many cases grow faster than a few.
fn from_few_cases(
    mut local: LocalDynamics<'_>,
    dispersion: &mut Dispersion<'_>,
    fronts: [Front; 2],
    growth_rate: f64,
) -> Result<Finding, Failure> {
    let mut outbreaks = Vec::new();
    let mut onset = Onset::Pulled;
    // Each strain is grown alone, or the one that grows fastest would displace the one that spreads
    // fastest.
    for set in 0..dispersion.growing_sets.len() {
        let growth_of_set = dispersion.growth(set, 1.0, 0.0)?;
        let outbreak = local.outbreak(&dispersion.growing_sets[set], growth_of_set)?;
        let perturbation = local.perturbation(outbreak.peak())?;
        let growth = local.growth_along(&perturbation);
        let ratio = growth.fastest / growth.at_disease_free.max(growth_rate);
        if ratio > PUSHES_HARD
            && let Some(scales) = Scales::nonlinear(growth.fastest, Some(fronts), dispersion)
        {
            let start = Start {
                introduction: Introduction::whole(perturbation, &local),
                scales,
                lasts: true,
            };
            return Ok(Finding {
                onset: Onset::Pushed,
                start: Some(start),
            });
        }
        if ratio > MAY_PUSH {
            onset = Onset::Pushed;
        }
        outbreaks.push(outbreak);
    }
    let start = Start {
        scales: Scales::linear(fronts, growth_rate, dispersion)?,
        introduction: Introduction::early_in(&outbreaks, &local),
        lasts: true,
    };
    Ok(Finding {
        onset,
        start: Some(start),
    })
}

/// Looks for a bistable front: from the model's initial state, and then from each stable endemic one.
fn from_many_cases(
    instance: &Instance<'_>,
    mut local: LocalDynamics<'_>,
    dispersion: &Dispersion<'_>,
    growth_rate: f64,
) -> Result<Finding, Failure> {
    let initial = instance.initial()[..local.disease_free.len()].to_vec();
    let endemic = std::iter::once_with(|| stable_endemic_states(instance)).flatten();
    for state in std::iter::once(initial).chain(endemic) {
        let run = local.run_from(state, growth_rate)?;
        let lasts = run.lasts();
        if !lasts && run.peak().infection <= RISE * run.first().infection {
            continue;
        }
        // Cases that only linger, or that multiply as they pass to mosquitoes, show no growth here.
        let perturbation = local.perturbation(if lasts { run.last() } else { run.peak() })?;
        let growth = local.growth_along(&perturbation);
        let rate = if growth.fastest > MAY_PUSH * growth.at_disease_free {
            growth.fastest
        } else if lasts && growth_rate * run.last().t < -FADED {
            -growth_rate
        } else {
            continue;
        };
        let Some(scales) = Scales::nonlinear(rate, None, dispersion) else {
            return Ok(Finding {
                onset: Onset::Immobile,
                start: None,
            });
        };
        // At the peak of an outbreak that passes, too few are left to infect.
        let introduction = if lasts {
            Introduction::whole(perturbation, &local)
        } else {
            Introduction::infected_of(&[run.peak()], &local)
        };
        return Ok(Finding {
            onset: Onset::NeedsMany,
            start: Some(Start {
                introduction,
                scales,
                lasts,
            }),
        });
    }
    Ok(Finding {
        onset: Onset::DiesOut,
        start: None,
    })
}

/// The most infected come first.
fn stable_endemic_states(instance: &Instance<'_>) -> Vec<Vec<f64>> {
    if instance.model().compartments().len() > SEARCHED {
        return Vec::new();
    }
    let Ok(found) = equilibria(instance) else {
        return Vec::new();
    };
    found
        .list
        .into_iter()
        .rev()
        .filter(|equilibrium| !equilibrium.strains.is_empty())
        .filter(|equilibrium| matches!(equilibrium.verdict, Stability::Stable | Stability::Neutral))
        .map(|equilibrium| equilibrium.state)
        .collect()
}
