//! The search for a stable endemic state that a few cases would not lead to, as under a backward
//! bifurcation.

use super::search::EquilibriumSearch;
use super::stability::{self, Stability};
use super::support::{Support, occupied};

/// The shares of its population at which each infected compartment starts, in the order tried.
const PREVALENCES: [f64; 4] = [0.3, 1e-3, 0.03, 1e-5];
/// The general starts that are tried on a support that proves to hold an unstable endemic state.
const EXTRA_STARTS: usize = 32;
/// The share of its population below which a strain has collapsed, so that Newton's method will
/// find nothing.
const COLLAPSED: f64 = 1e-10;
const MAX_SUPPORTS: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Thoroughness {
    Quick,
    Full,
}

/// Where the endemic states of some strains can lie, with the other strains absent.
#[derive(Clone)]
pub struct EndemicSupports {
    /// Largest first.
    supports: Vec<Support>,
    /// Every compartment but those of the other strains.
    compartments: Vec<usize>,
}

impl EndemicSupports {
    pub fn new(search: &mut EquilibriumSearch<'_>, strains: &[u32]) -> Self {
        let model = search.averaged.model;
        let is_allowed = |&compartment: &usize| {
            let strain = model.compartments()[compartment].strain;
            strain.is_none_or(|strain| strains.contains(&strain))
        };
        let mut sets = search.structure.sustained_sets(&mut search.averaged).sets;
        sets.retain(|members| {
            members.iter().all(is_allowed) && members.iter().any(|&i| model.is_infected(i))
        });
        let supports = sets
            .into_iter()
            .rev()
            .filter_map(|members| search.narrowest_support(members))
            .take(MAX_SUPPORTS)
            .collect();
        Self {
            supports,
            compartments: (0..search.averaged.size()).filter(is_allowed).collect(),
        }
    }

    /// A stable endemic state, from starts with much infection.
    pub fn find_stable(
        &self,
        search: &mut EquilibriumSearch<'_>,
        thoroughness: Thoroughness,
    ) -> Option<Vec<f64>> {
        let prevalences = match thoroughness {
            Thoroughness::Quick => &PREVALENCES[..2],
            Thoroughness::Full => &PREVALENCES,
        };
        self.supports
            .iter()
            .find_map(|support| self.find_stable_on(search, support, prevalences))
    }

    /// The stable endemic state that Newton's method finds from that of a neighbouring scenario.
    pub fn find_stable_near(
        &self,
        search: &mut EquilibriumSearch<'_>,
        neighbour: &[f64],
    ) -> Option<Vec<f64>> {
        let members = occupied(neighbour);
        let support = self
            .supports
            .iter()
            .find(|support| support.members == members)?;
        let state = solve_endemic(search, support, support.logarithms(neighbour))?;
        self.is_stable(search, &state).then_some(state)
    }

    fn find_stable_on(
        &self,
        search: &mut EquilibriumSearch<'_>,
        support: &Support,
        prevalences: &[f64],
    ) -> Option<Vec<f64>> {
        let first = prevalences.iter().find_map(|&prevalence| {
            let guess = guess_with_prevalence(search, support, prevalence);
            solve_endemic(search, support, guess)
        })?;
        if self.is_stable(search, &first) {
            return Some(first);
        }
        for guess in guesses_beyond(search, support, &first) {
            let Some(state) = solve_endemic(search, support, guess) else {
                continue;
            };
            let is_new = (0..state.len()).any(|i| (state[i] - first[i]).abs() > 1e-6 * first[i]);
            if is_new && self.is_stable(search, &state) {
                return Some(state);
            }
        }
        None
    }

    /// Whether no disturbance grows. A zero eigenvalue is that of a family, along which the disease
    /// stays.
    fn is_stable(&self, search: &mut EquilibriumSearch<'_>, state: &[f64]) -> bool {
        let jacobian = search.averaged.jacobian(state);
        let totals = &search.structure.totals;
        let Ok(eigenvalues) = stability::eigenvalues(&jacobian, &self.compartments, totals) else {
            return false;
        };
        matches!(
            stability::verdict(&eigenvalues),
            Stability::Stable | Stability::Neutral
        )
    }
}

/// Logarithms with the infected at this share of their population, and the others at a tenth.
fn guess_with_prevalence(
    search: &EquilibriumSearch<'_>,
    support: &Support,
    prevalence: f64,
) -> Vec<f64> {
    let logarithm = |&member: &usize| {
        let is_infected = search.averaged.model.is_infected(member);
        let share = if is_infected { prevalence } else { 0.1 };
        (share * search.structure.scales[member]).ln()
    };
    support.members.iter().map(logarithm).collect()
}

/// Guesses at another endemic state than an `unstable` one. Below the threshold they come in pairs,
/// and the stable one has more infection, so the first guesses multiply the infected.
fn guesses_beyond(
    search: &EquilibriumSearch<'_>,
    support: &Support,
    unstable: &[f64],
) -> Vec<Vec<f64>> {
    let mut guesses = Vec::new();
    for factor in [1.5, 4.0, 30.0] {
        let logarithm = |&member: &usize| {
            if search.averaged.model.is_infected(member) {
                (factor * unstable[member]).ln()
            } else {
                unstable[member].ln()
            }
        };
        guesses.push(support.members.iter().map(logarithm).collect());
    }
    for prevalence in PREVALENCES {
        guesses.push(guess_with_prevalence(search, support, prevalence));
    }
    for index in 1..EXTRA_STARTS {
        guesses.push(search.guess(support, index));
    }
    guesses
}

/// Newton's method, given up as soon as any strain collapses.
fn solve_endemic(
    search: &mut EquilibriumSearch<'_>,
    support: &Support,
    guess: Vec<f64>,
) -> Option<Vec<f64>> {
    let model = search.averaged.model;
    let members = &support.members;
    let floors: Vec<f64> = members
        .iter()
        .map(|&member| (COLLAPSED * search.structure.scales[member]).ln())
        .collect();
    let unknowns_of = |strain: u32| -> Vec<usize> {
        (0..members.len())
            .filter(|&unknown| model.compartments()[members[unknown]].strain == Some(strain))
            .collect()
    };
    let unknowns_by_strain: Vec<Vec<usize>> = support
        .strains(model)
        .into_iter()
        .map(unknowns_of)
        .collect();
    let has_collapsed = |logarithms: &[f64]| {
        let is_below_floor = |&unknown: &usize| logarithms[unknown] < floors[unknown];
        unknowns_by_strain
            .iter()
            .any(|unknowns| unknowns.iter().all(is_below_floor))
    };
    search.solve_unless(support, guess, &has_collapsed)
}
