//! Watches for infection that the equations carry on with less than one individual.

use crate::analysis::compartments::total_of;
use crate::model::Instance;
use crate::numerics::roots;
use crate::run::Run;

/// Infection falling below one individual, in a model of head counts.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FadeOut {
    /// The strain that comes back, if there are several.
    pub strain: Option<u32>,
    pub day: f64,
    /// The least that is left before it comes back to one individual, if it does.
    pub trough: Option<f64>,
}

/// A time during which a strain has less than one individual.
#[derive(Clone, Copy)]
struct Dip {
    first_day: f64,
    least: f64,
}

struct Strain {
    number: u32,
    compartments: Vec<usize>,
    has_had_an_individual: bool,
    dip: Option<Dip>,
}

pub struct Troughs {
    strains: Vec<Strain>,
    /// The first strain that came back from a dip.
    first_return: Option<FadeOut>,
}

impl Troughs {
    /// A model of shares has no individuals, so nothing is watched in it.
    pub fn new(instance: &Instance<'_>) -> Self {
        let mut strains = Vec::new();
        if !instance.model().proportions() {
            for (number, compartments) in instance.model().strains() {
                strains.push(Strain {
                    number,
                    has_had_an_individual: total_of(&compartments, instance.initial()) >= 1.0,
                    compartments,
                    dip: None,
                });
            }
        }
        Self {
            strains,
            first_return: None,
        }
    }

    /// Takes a part of the last step, with the state at its end.
    pub fn add_part(&mut self, run: &mut Run<'_>, start: f64, end: f64, state: &[f64]) {
        let has_several = self.strains.len() > 1;
        for strain in &mut self.strains {
            let amount = total_of(&strain.compartments, state);
            if amount >= 1.0 {
                strain.has_had_an_individual = true;
                // A dip that stays above half an individual is too shallow to suggest extinction.
                if let Some(dip) = strain.dip.take()
                    && dip.least < 0.5
                    && dip.least > 0.0
                {
                    self.first_return.get_or_insert(FadeOut {
                        strain: has_several.then_some(strain.number),
                        day: dip.first_day,
                        trough: Some(dip.least),
                    });
                }
            } else if let Some(dip) = &mut strain.dip {
                dip.least = dip.least.min(amount);
            } else if strain.has_had_an_individual {
                let first_day = day_below_one(run, &strain.compartments, start, end);
                strain.dip = Some(Dip {
                    first_day,
                    least: amount,
                });
            }
        }
    }

    /// The first return, or else the day on which the last strain went.
    pub fn fade(&self) -> Option<FadeOut> {
        if self.first_return.is_some() {
            return self.first_return;
        }
        let first_days: Vec<f64> = self
            .strains
            .iter()
            .filter(|strain| strain.has_had_an_individual)
            .map(|strain| Some(strain.dip?.first_day))
            .collect::<Option<_>>()?;
        Some(FadeOut {
            strain: None,
            day: first_days.into_iter().reduce(f64::max)?,
            trough: None,
        })
    }
}

/// When, within the last step, the sum of some compartments falls below one.
fn day_below_one(run: &mut Run<'_>, compartments: &[usize], start: f64, end: f64) -> f64 {
    let solver = &mut run.solver;
    let is_below_one = |t: f64| {
        let amount =
            |&index: &usize| solver.state_at_step_start()[index] + solver.increment(index, t);
        compartments.iter().map(amount).sum::<f64>() < 1.0
    };
    let (_, day) = roots::bisect(start, end, is_below_one);
    day
}
