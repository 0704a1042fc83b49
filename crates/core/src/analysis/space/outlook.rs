//! Which kind of wave a scenario has, as far as one place can tell.

use super::Caveat;
use super::introduction::Introduction;
use super::place::Place;
use super::plan::Scales;
use super::population::Population;
use super::speed::{Dispersion, Front, Speeds};
use crate::analysis::long_run::{Verdict, equilibria};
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
    /// Whether infection stays in a place that has the whole introduction.
    pub lasts: bool,
}

pub fn outlook(instance: &Instance<'_>) -> Result<Outlook, Failure> {
    let population = Population::of(instance)?;
    let mut outlook = Survey::of(&population.instance()?)?.outlook;
    outlook.speeds.notes.splice(..0, population.notes);
    Ok(outlook)
}

pub(super) struct Survey {
    pub outlook: Outlook,
    /// `None` when nothing spreads. What keeps a wave from being solved leaves its prediction standing.
    pub start: Result<Option<Start>, Failure>,
}

impl Survey {
    pub fn of(instance: &Instance<'_>) -> Result<Self, Failure> {
        let mut dispersion = Dispersion::new(instance)?;
        let speeds = dispersion.speeds()?;
        let mut place = Place::new(instance, &dispersion.numbers);
        let place = place.as_mut().map_err(|failure| failure.clone());
        let (usual, found) = match speeds.fronts {
            Some(fronts) if fronts.iter().all(|front| front.speed == 0.0) => (
                Onset::Immobile,
                Ok(Finding {
                    onset: Onset::Immobile,
                    start: None,
                }),
            ),
            Some(fronts) => (
                Onset::Pulled,
                place.and_then(|place| {
                    from_few_cases(place, &mut dispersion, fronts, speeds.growth_rate)
                }),
            ),
            None => (
                Onset::DiesOut,
                place.and_then(|place| {
                    from_many_cases(instance, place, &dispersion, speeds.growth_rate)
                }),
            ),
        };
        let (onset, start) = (
            found.as_ref().map_or(usual, |found| found.onset),
            found.map(|found| found.start),
        );
        let fronts = start
            .iter()
            .flatten()
            .next()
            .map(|start| start.scales.fronts)
            .or(speeds.fronts);
        let edge_length = fronts.map_or(f64::NAN, |[left, right]| {
            left.steepness.min(right.steepness).recip()
        });
        Ok(Self {
            outlook: Outlook {
                speeds,
                onset,
                edge_length,
            },
            start,
        })
    }
}

struct Finding {
    onset: Onset,
    start: Option<Start>,
}

fn from_few_cases(
    place: &mut Place<'_>,
    dispersion: &mut Dispersion<'_>,
    fronts: [Front; 2],
    growth_rate: f64,
) -> Result<Finding, Failure> {
    let (mut outbreaks, mut onset) = (Vec::new(), Onset::Pulled);
    // Each strain is grown by itself, or the one that grows fastest would crowd out the one that spreads fastest.
    for spreader in 0..dispersion.spreaders.len() {
        let own_rate = dispersion.growth(spreader, 1.0, 0.0)?;
        let outbreak = place.outbreak(&dispersion.spreaders[spreader], own_rate)?;
        let departure = place.departure(outbreak.peak())?;
        let growth = place.growth_along(&departure);
        let gain = growth.fastest / growth.healthy.max(growth_rate);
        if gain > PUSHES_HARD
            && let Some(scales) = Scales::nonlinear(growth.fastest, Some(fronts), dispersion)
        {
            let start = Start {
                introduction: Introduction::whole(departure, place),
                scales,
                lasts: true,
            };
            return Ok(Finding {
                onset: Onset::Pushed,
                start: Some(start),
            });
        }
        if gain > MAY_PUSH {
            onset = Onset::Pushed;
        }
        outbreaks.push(outbreak);
    }
    let scales = Scales::linear(fronts, growth_rate, dispersion)?;
    Ok(Finding {
        onset,
        start: Some(Start {
            introduction: Introduction::early_in(&outbreaks, place),
            scales,
            lasts: true,
        }),
    })
}

/// Tries the model's own initial state, and then each stable endemic one.
fn from_many_cases(
    instance: &Instance<'_>,
    place: &mut Place<'_>,
    dispersion: &Dispersion<'_>,
    growth_rate: f64,
) -> Result<Finding, Failure> {
    let own = instance.initial()[..place.healthy.len()].to_vec();
    for state in
        std::iter::once(own).chain(std::iter::once_with(|| endemic_states(instance)).flatten())
    {
        let course = place.fate(state, growth_rate)?;
        let lasts = course.lasts();
        if !lasts && course.peak().amount <= RISE * course.first().amount {
            continue;
        }
        // Cases that only linger, or that swell as they pass on to mosquitoes, show no growth on the way.
        let departure = place.departure(if lasts { course.last() } else { course.peak() })?;
        let growth = place.growth_along(&departure);
        let rate = if growth.fastest > MAY_PUSH * growth.healthy {
            growth.fastest
        } else if lasts && growth_rate * course.last().t < -FADED {
            -growth_rate
        } else {
            continue;
        };
        // At the peak of an outbreak that passes, too few are left to infect.
        let introduction = if lasts {
            Introduction::whole(departure, place)
        } else {
            Introduction::infected_of(&[course.peak()], place)
        };
        let start = Scales::nonlinear(rate, None, dispersion).map(|scales| Start {
            introduction,
            scales,
            lasts,
        });
        return Ok(Finding {
            onset: if start.is_some() {
                Onset::NeedsMany
            } else {
                Onset::Immobile
            },
            start,
        });
    }
    Ok(Finding {
        onset: Onset::DiesOut,
        start: None,
    })
}

/// The stable ones, with the most infected first.
fn endemic_states(instance: &Instance<'_>) -> Vec<Vec<f64>> {
    let found = (instance.model().compartments().len() <= SEARCHED)
        .then(|| equilibria(instance).ok())
        .flatten();
    let list = found.into_iter().flat_map(|found| found.list).rev();
    list.filter(|own| {
        !own.strains.is_empty() && matches!(own.verdict, Verdict::Stable | Verdict::Neutral)
    })
    .map(|own| own.state)
    .collect()
}
