//! The supports that an equilibrium can have: the sets of compartments that can be above zero
//! together while the others stay empty.

use super::averaged::{AveragedModel, Rates};
use super::conservation::{ConservedTotal, choose_pivots, conserved_sums, restricted_to};
use super::sampling::quasi_random;
use crate::analysis::reproduction::uninfected_origin;
use crate::model::Model;
use crate::numerics::continuation::vector::dot;

/// The most supports that are searched.
const MAX_SUPPORTS: usize = 300;
/// The largest share of its population that a compartment has in each sample state.
const SAMPLE_LEVELS: [f64; 3] = [1e-4, 0.05, 0.9];
/// The sample state that is used where one is enough.
const MIDDLE_SAMPLE: usize = 1;

/// The states in which exactly these compartments are above zero.
#[derive(Clone, Debug)]
pub struct Support {
    pub members: Vec<usize>,
    /// The conserved totals, whose pivots are among the members.
    pub totals: Vec<ConservedTotal>,
}

impl Support {
    /// The whole state of `size` compartments, from the logarithms of the members.
    pub fn state(&self, logarithms: &[f64], size: usize) -> Vec<f64> {
        let mut state = vec![0.0; size];
        for (&member, logarithm) in self.members.iter().zip(logarithms) {
            state[member] = logarithm.exp();
        }
        state
    }

    /// The logarithms of the members, of a state that has this support.
    pub fn logarithms(&self, state: &[f64]) -> Vec<f64> {
        self.logarithms_or(state, |_| 1.0)
    }

    /// The logarithms of the members. `fallback` gives the amount in one that is empty in `state`.
    pub fn logarithms_or(&self, state: &[f64], fallback: impl Fn(usize) -> f64) -> Vec<f64> {
        let logarithm = |&member: &usize| {
            if state[member] > 0.0 {
                state[member].ln()
            } else {
                fallback(member).ln()
            }
        };
        self.members.iter().map(logarithm).collect()
    }

    /// The strains that have a compartment among the members.
    pub fn strains(&self, model: &Model) -> Vec<u32> {
        model.strains_present(|compartment| self.members.contains(&compartment))
    }
}

/// The compartments that are above zero.
pub fn occupied(state: &[f64]) -> Vec<usize> {
    (0..state.len()).filter(|&i| state[i] > 0.0).collect()
}

/// Why a set of compartments is not the support of any equilibrium.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Infeasible {
    /// This compartment fills and never empties.
    OnlyFills(usize),
    /// A conserved total is not zero, yet has no compartment in the set.
    TotalUnmet,
}

/// The sets of compartments that can keep themselves filled.
pub struct SustainedSets {
    /// Smallest first.
    pub sets: Vec<Vec<usize>>,
    pub is_cut_short: bool,
}

/// What is known of a scenario's structure before any search.
#[derive(Clone, Debug)]
pub struct Structure {
    /// The size of each compartment's population.
    pub scales: Vec<f64>,
    pub totals: Vec<ConservedTotal>,
    /// Generic states, with small, middling and large compartments, at which the flows are read.
    sample_states: [Vec<f64>; 3],
}

impl Structure {
    pub fn new(averaged: &mut AveragedModel<'_>, disease_free: Option<&[f64]>) -> Self {
        let scales = population_scales(averaged, disease_free);
        let sample_states = std::array::from_fn(|sample| {
            let amount = |(compartment, scale): (usize, &f64)| {
                let jitter = 0.5 + 0.5 * quasi_random(sample + 1, compartment);
                SAMPLE_LEVELS[sample] * scale * jitter
            };
            scales.iter().enumerate().map(amount).collect()
        });
        let all: Vec<usize> = (0..averaged.size()).collect();
        let sums = conserved_sums(averaged, &sample_states, &all);
        Self {
            totals: choose_pivots(sums, &all, averaged).totals,
            scales,
            sample_states,
        }
    }

    /// The support with these members, which must be closed under the flows, and with the totals
    /// that the whole model conserves.
    pub fn support(
        &self,
        averaged: &mut AveragedModel<'_>,
        members: Vec<usize>,
    ) -> Result<Support, Infeasible> {
        let sums = self.totals.iter().map(|total| total.weights.clone());
        self.support_conserving(averaged, members, sums.collect())
    }

    /// Some sums change only through a strain, as the immune do in a closed outbreak, so without it
    /// equilibria come in families. This support also pins those sums to their initial values, with
    /// the infected counted where they came from.
    ///
    /// `None` if the strains absent from `members` leave no such sum, or no equilibrium is
    /// feasible.
    pub fn pinned_support(
        &self,
        averaged: &mut AveragedModel<'_>,
        members: &[usize],
    ) -> Option<Support> {
        let model = averaged.model;
        let mut absent = Vec::new();
        for (_, compartments) in model.strains() {
            if !compartments.iter().any(|i| members.contains(i)) {
                absent.extend(compartments);
            }
        }
        if absent.is_empty() {
            return None;
        }
        let others: Vec<usize> = (0..averaged.size())
            .filter(|i| !absent.contains(i))
            .collect();
        let mut sums = conserved_sums(averaged, &self.sample_states, &others);
        if sums.len() <= self.totals.len() {
            return None;
        }
        for &infected in &absent {
            if let Some(origin) = uninfected_origin(model, infected) {
                for weights in &mut sums {
                    weights[infected] = weights[origin];
                }
            }
        }
        self.support_conserving(averaged, members.to_vec(), sums)
            .ok()
    }

    /// The pinned support where there is one, so that one member of a family stands for it, and
    /// else the plain support.
    pub fn narrowest_support(
        &self,
        averaged: &mut AveragedModel<'_>,
        members: Vec<usize>,
    ) -> Option<Support> {
        self.pinned_support(averaged, &members)
            .or_else(|| self.support(averaged, members).ok())
    }

    /// The support on which `sums` keep their initial values.
    fn support_conserving(
        &self,
        averaged: &mut AveragedModel<'_>,
        members: Vec<usize>,
        sums: Vec<Vec<f64>>,
    ) -> Result<Support, Infeasible> {
        let sampled_rates: Vec<Rates> = self
            .sample_states
            .iter()
            .map(|sample| averaged.rates(&restricted_to(sample, &members)))
            .collect();
        for &member in &members {
            if sampled_rates.iter().all(|rates| only_fills(rates, member)) {
                return Err(Infeasible::OnlyFills(member));
            }
        }

        let reduced = choose_pivots(sums, &members, averaged);
        let negligible = 1e-12 * self.scales.iter().copied().fold(0.0, f64::max);
        let is_zero = |weights: &Vec<f64>| dot(weights, &averaged.initial).abs() < negligible;
        if !reduced.without_pivot.iter().all(is_zero) {
            return Err(Infeasible::TotalUnmet);
        }
        Ok(Support {
            members,
            totals: reduced.totals,
        })
    }

    /// The compartments that stay filled once `seeds` are: all that those fill, less what then only
    /// drains. In order.
    pub fn sustained_set(&self, averaged: &mut AveragedModel<'_>, seeds: &[usize]) -> Vec<usize> {
        sustained_set_at(averaged, seeds, &self.sample_states[MIDDLE_SAMPLE])
    }

    /// Every set of compartments that keeps itself filled. The search starts from no compartment,
    /// from the uninfected and from all, and then adds one compartment at a time to each set found.
    pub fn sustained_sets(&self, averaged: &mut AveragedModel<'_>) -> SustainedSets {
        let size = averaged.size();
        let all = (0..size).collect();
        let uninfected = (0..size)
            .filter(|&i| !averaged.model.is_infected(i))
            .collect();
        let mut waiting: Vec<Vec<usize>> = vec![all, uninfected, Vec::new()];
        let mut sets: Vec<Vec<usize>> = Vec::new();
        let max_sets = MAX_SUPPORTS.min(2 + 300_000 / (size * size));
        let mut next_to_extend = 0;
        while sets.len() < max_sets {
            if let Some(seeds) = waiting.pop() {
                for sample in &self.sample_states {
                    let set = sustained_set_at(averaged, &seeds, sample);
                    if !sets.contains(&set) {
                        sets.push(set);
                    }
                }
            } else if let Some(base) = sets.get(next_to_extend) {
                for added in (0..size).filter(|i| !base.contains(i)) {
                    waiting.push([&base[..], &[added]].concat());
                }
                next_to_extend += 1;
            } else {
                break;
            }
        }
        sets.sort_by_key(Vec::len);
        SustainedSets {
            is_cut_short: sets.len() >= max_sets,
            sets,
        }
    }
}

/// For each compartment, the size of its population without disease, or else at the start. It is 1
/// for proportions and for an empty population.
fn population_scales(averaged: &AveragedModel<'_>, disease_free: Option<&[f64]>) -> Vec<f64> {
    let model = averaged.model;
    let threshold = if model.proportions() { 1.0 + 1e-6 } else { 0.0 };
    let mut scales = vec![1.0; averaged.size()];
    for group in model.groups() {
        let population_in =
            |state: &[f64]| -> f64 { group.compartments().map(|i| state[i].abs()).sum() };
        let population = disease_free
            .map(population_in)
            .filter(|&population| population > 0.0)
            .unwrap_or(population_in(&averaged.initial));
        let scale = if population > threshold {
            population
        } else {
            1.0
        };
        for compartment in group.compartments() {
            scales[compartment] = scale;
        }
    }
    scales
}

fn only_fills(rates: &Rates, compartment: usize) -> bool {
    let net = rates.net[compartment];
    net > 0.0 && net >= rates.turnover[compartment]
}

fn only_drains(rates: &Rates, compartment: usize) -> bool {
    let net = rates.net[compartment];
    net < 0.0 && -net >= rates.turnover[compartment]
}

/// [`Structure::sustained_set`], with the flows read at the amounts of one sample state.
fn sustained_set_at(
    averaged: &mut AveragedModel<'_>,
    seeds: &[usize],
    sample: &[f64],
) -> Vec<usize> {
    let mut members = seeds.to_vec();
    loop {
        let rates = averaged.rates(&restricted_to(sample, &members));
        let count_before = members.len();
        for (compartment, rate) in rates.net.iter().enumerate() {
            if rate.abs() > 0.0 && !members.contains(&compartment) {
                members.push(compartment);
            }
        }
        if members.len() == count_before {
            break;
        }
    }
    loop {
        let rates = averaged.rates(&restricted_to(sample, &members));
        let count_before = members.len();
        members.retain(|&member| !only_drains(&rates, member));
        if members.len() == count_before {
            break;
        }
    }
    members.sort_unstable();
    members.dedup();
    members
}
