//! Watches for infection that the equations carry on with less than one individual.

use crate::model::Instance;
use crate::numerics::roots;
use crate::run::Run;

/// Infection falling below one individual, in a model of head counts.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fade {
    /// The strain that comes back, if there are several.
    pub strain: Option<u32>,
    pub day: f64,
    /// The least that is left before it comes back to one individual, if it does.
    pub trough: Option<f64>,
}

struct Watch {
    strain: u32,
    members: Vec<usize>,
    has_been_whole: bool,
    /// The day on which it fell below one, and the least since.
    below: Option<(f64, f64)>,
}

pub struct Troughs {
    watches: Vec<Watch>,
    /// The first strain that came back.
    comeback: Option<Fade>,
}

impl Troughs {
    pub fn new(instance: &Instance<'_>) -> Self {
        let watch = |(strain, members): (u32, Vec<usize>)| {
            let has_been_whole = members
                .iter()
                .map(|&member| instance.initial()[member])
                .sum::<f64>()
                >= 1.0;
            Watch {
                strain,
                members,
                has_been_whole,
                below: None,
            }
        };
        let strains = instance
            .model()
            .strains()
            .into_iter()
            .filter(|_| !instance.model().proportions());
        Self {
            watches: strains.map(watch).collect(),
            comeback: None,
        }
    }

    /// Takes a part of the last step, with the state at its end.
    pub fn add_part(&mut self, run: &mut Run<'_>, (start, end): (f64, f64), state: &[f64]) {
        let (solver, has_several) = (&mut run.solver, self.watches.len() > 1);
        for watch in &mut self.watches {
            let amount: f64 = watch.members.iter().map(|&member| state[member]).sum();
            if amount >= 1.0 {
                // A dip to a half is no tale of extinction.
                let trough = watch
                    .below
                    .take()
                    .filter(|below| below.1 < 0.5 && below.1 > 0.0);
                let fade = |(day, least)| Fade {
                    strain: has_several.then_some(watch.strain),
                    day,
                    trough: Some(least),
                };
                (watch.has_been_whole, self.comeback) = (true, self.comeback.or(trough.map(fade)));
            } else if let Some((_, least)) = &mut watch.below {
                *least = least.min(amount);
            } else if watch.has_been_whole {
                let (_, day) = roots::bisect(start, end, |t| {
                    let at = |&member: &usize| {
                        solver.state_at_step_start()[member] + solver.rise(member, t)
                    };
                    watch.members.iter().map(at).sum::<f64>() < 1.0
                });
                watch.below = Some((day, amount));
            }
        }
    }

    /// The first comeback, or else the day on which the last strain went.
    pub fn fade(&self) -> Option<Fade> {
        let days = self
            .watches
            .iter()
            .filter(|watch| watch.has_been_whole)
            .map(|watch| Some(watch.below?.0));
        let last = days
            .collect::<Option<Vec<f64>>>()
            .and_then(|days| days.into_iter().reduce(f64::max));
        self.comeback.or(last.map(|day| Fade {
            strain: None,
            day,
            trough: None,
        }))
    }
}
