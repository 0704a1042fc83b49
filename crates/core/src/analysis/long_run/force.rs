//! The force of infection once a model has settled, and the value of an input that gives a certain force.

use super::equilibria::{Equilibrium, equilibria};
use super::stability::Stability;
use crate::analysis::compartments::total_of;
use crate::analysis::reproduction::{Reproduction, days_of_period};
use crate::messages::Failure;
use crate::model::{Input, Instance};
use crate::numerics::graph::Tape;
use crate::numerics::roots::{SecantSearch, secant};

/// The even parts in which a range is scanned.
const SCAN_INTERVALS: u32 = 12;
/// The force may jump past its target, as at a fold. A root must come this near, relatively.
const MAX_MISMATCH: f64 = 1e-4;

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SettledForce {
    /// Infections per day for each person of the susceptible compartments that exist without disease.
    pub per_day: f64,
    /// If not, runs go round the equilibrium, and their mean force is only near this one.
    pub is_stable: bool,
}

/// The stable equilibrium with the most strains and the most infection, or else such an unstable one.
pub(crate) fn endemic_equilibrium(instance: &Instance<'_>) -> Result<Option<Equilibrium>, Failure> {
    let mut list = equilibria(instance)?.list;
    list.retain(|equilibrium| !equilibrium.strains.is_empty());
    // The sort is stable, and the list ends with the most strains and the most infection.
    list.sort_by_key(is_stable);
    Ok(list.pop())
}

fn is_stable(equilibrium: &Equilibrium) -> bool {
    equilibrium.verdict == Stability::Stable
}

/// The force at the endemic equilibrium, with any seasons averaged. It is zero if there is none.
pub fn settled_force(instance: &Instance<'_>) -> Result<SettledForce, Failure> {
    let Some(equilibrium) = &endemic_equilibrium(instance)? else {
        return Ok(SettledForce {
            per_day: 0.0,
            is_stable: true,
        });
    };

    let (lasting, _) = instance.lasting();
    let model = lasting.model();
    let reproduction = Reproduction::without_notes(&lasting)?;
    let mut susceptible = Vec::new();
    let mut rates = Vec::new();
    for flow in model
        .flows()
        .iter()
        .filter(|flow| model.infects_people(flow))
    {
        if let Some(source) = flow
            .from
            .filter(|&source| is_occupied(reproduction.disease_free(), source, &lasting))
        {
            susceptible.push(source);
            rates.push(flow.rate);
        }
    }
    susceptible.sort_unstable();
    susceptible.dedup();

    let state = &equilibrium.state;
    let mut evaluator =
        Tape::new(&model.graph, &rates, model.compartments().len()).bind(lasting.parameters());
    let days = days_of_period(&lasting);
    let infections: f64 = days
        .iter()
        .flat_map(|&day| evaluator.values(day, state))
        .sum();
    Ok(SettledForce {
        per_day: infections / days.len() as f64 / total_of(&susceptible, state),
        is_stable: is_stable(equilibrium),
    })
}

/// Whether a compartment holds more of the people than rounding would leave in it.
fn is_occupied(state: &[f64], compartment: usize, instance: &Instance<'_>) -> bool {
    let people = (0..state.len()).filter(|&index| instance.model().is_person(index));
    let largest = people.map(|index| state[index]).fold(0.0, f64::max);
    state[compartment] > 1e-6 * largest
}

/// For each of `forces`, per day, the lowest value of `input` within `range` that gives it.
pub fn values_giving<const N: usize>(
    instance: &Instance<'_>,
    input: Input,
    (from, to): (f64, f64),
    forces: [f64; N],
) -> [Option<f64>; N] {
    let force_at = |value: f64| -> Result<f64, Failure> {
        Ok(settled_force(&instance.with(input, value)?)?.per_day)
    };
    let scan: Vec<[f64; 2]> = (0..=SCAN_INTERVALS)
        .map(|index| from + (to - from) * f64::from(index) / f64::from(SCAN_INTERVALS))
        // A model may be undefined at an end of its range. Any root that this brackets is checked.
        .map(|value| [value, force_at(value).unwrap_or(0.0)])
        .collect();
    forces.map(|target| {
        let root_between = |pair: &[[f64; 2]]| {
            let [low, at_low] = pair[0];
            let [high, at_high] = pair[1];
            if (at_low - target) * (at_high - target) > 0.0 || at_low == at_high {
                return None;
            }
            let search = SecantSearch {
                start: (low, at_low - target),
                slope: (at_high - at_low) / (high - low),
                bracket: if at_low > target {
                    (low, high)
                } else {
                    (high, low)
                },
                absolute: 0.0,
                relative: 1e-8,
                goal: "the force of infection",
            };
            let root = secant::<Failure>(search, |value| Ok(force_at(value)? - target)).ok()?;
            ((force_at(root).ok()? - target).abs() < MAX_MISMATCH * target).then_some(root)
        };
        scan.windows(2).find_map(root_between)
    })
}
