//! The search for equilibria: multistart Newton's method, on each support in turn.

use super::averaged::AveragedModel;
use super::family::Representative;
use super::newton::{self, is_equilibrium};
use super::sampling::quasi_random;
use super::support::{Infeasible, Structure, Support, occupied};
use crate::analysis::reproduction::Reproduction;
use crate::messages::{Failure, FaultKind, Note};
use crate::model::Instance;
use crate::numerics::continuation::vector::max_norm;
use crate::numerics::linalg::CompletePivotLu;
use std::f64::consts::LN_10;

/// The most equilibria kept from one support.
const MAX_PER_SUPPORT: usize = 50;
/// A model with more compartments than this gets only [`LARGE_MODEL_STARTS`] starts.
const LARGE_MODEL: usize = 60;
const LARGE_MODEL_STARTS: usize = 4;

#[derive(Clone)]
pub struct EquilibriumSearch<'m> {
    pub averaged: AveragedModel<'m>,
    pub structure: Structure,
    pub disease_free: Option<Vec<f64>>,
    /// Whether, without disease, the people grow or dwindle for ever.
    pub people_drift: bool,
}

impl<'m> EquilibriumSearch<'m> {
    pub fn new(instance: &Instance<'m>, with_imports: bool) -> Result<Self, Failure> {
        let mut averaged = AveragedModel::new(instance, with_imports)?;
        let mut people_drift = false;
        let mut disease_free = None;
        if let Ok(reproduction) = Reproduction::without_notes(instance) {
            let is_people_held = |note: &Note| matches!(note, Note::PeopleHeld { .. });
            people_drift = reproduction.notes().iter().any(is_people_held);
            if max_norm(reproduction.disease_free()).is_finite() {
                disease_free = Some(reproduction.disease_free().to_vec());
            }
        }
        let structure = Structure::new(&mut averaged, disease_free.as_deref());
        check_rates_are_defined(instance, &mut averaged, &structure.scales)?;
        Ok(Self {
            averaged,
            structure,
            disease_free,
            people_drift,
        })
    }

    /// A guess at the logarithms of an equilibrium. Number 0 is near the disease-free state. The
    /// rest are quasi-random, and take each strain through eight orders of magnitude.
    pub fn guess(&self, support: &Support, index: usize) -> Vec<f64> {
        let model = self.averaged.model;
        let scales = &self.structure.scales;
        if index == 0 {
            let state = self.disease_free.as_ref().unwrap_or(&self.averaged.initial);
            return support.logarithms_or(state, |member| 1e-3 * scales[member]);
        }
        // The orders of magnitude by which an uninfected compartment may exceed its population.
        let headroom = match index % 3 {
            1 => 1.0,
            2 if !model.proportions() => 3.0,
            _ => 0.0,
        };
        let logarithm = |&member: &usize| {
            let member_draw = quasi_random(index, 100 + member);
            let decades_below_scale = match model.compartments()[member].strain {
                Some(strain) => {
                    let strain_draw = quasi_random(index, strain as usize - 1);
                    8.0 * strain_draw.powi(2) + 0.5 * member_draw
                }
                None => (2.0 + 2.0 * headroom) * member_draw - headroom,
            };
            scales[member].ln() - LN_10 * decades_below_scale
        };
        support.members.iter().map(logarithm).collect()
    }

    /// The state of the equilibrium that Newton's method finds from a guess at its logarithms.
    pub fn solve(&mut self, support: &Support, guess: Vec<f64>) -> Option<Vec<f64>> {
        self.solve_unless(support, guess, &|_| false)
    }

    /// Like [`Self::solve`], but gives up as soon as `is_hopeless` is true of the logarithms.
    pub fn solve_unless(
        &mut self,
        support: &Support,
        guess: Vec<f64>,
        is_hopeless: &dyn Fn(&[f64]) -> bool,
    ) -> Option<Vec<f64>> {
        let logarithms = newton::solve(&mut self.averaged, support, guess, is_hopeless)?;
        let state = support.state(&logarithms, self.averaged.size());
        // Right at a threshold, Newton's method creeps towards zero or infinity and seems to
        // converge. The Jacobian is then singular.
        let scales = &self.structure.scales;
        let is_extreme = |&member: &usize| !(1e-9..1e9).contains(&(state[member] / scales[member]));
        if support.members.iter().any(is_extreme) {
            let jacobian = newton::jacobian(&mut self.averaged, support, &logarithms);
            if CompletePivotLu::new(jacobian, 1e-10).rank() < support.members.len() {
                return None;
            }
        }
        is_equilibrium(&mut self.averaged, &state).then_some(state)
    }

    /// The state of every equilibrium, with one for each family.
    pub fn find_all(&mut self, starts: usize, notes: &mut Vec<Note>) -> Vec<Vec<f64>> {
        let starts = if self.averaged.size() > LARGE_MODEL {
            starts.min(LARGE_MODEL_STARTS)
        } else {
            starts
        };
        let mut found = Vec::new();
        for support in self.supports(notes) {
            self.search_support(&support, starts, &mut found);
        }
        found
            .into_iter()
            .map(|equilibrium| equilibrium.state)
            .collect()
    }

    /// Whether the people drift, and none of these equilibria holds any. Deaths from the disease
    /// can halt their growth.
    pub fn people_never_settle<'a>(&self, mut states: impl Iterator<Item = &'a [f64]>) -> bool {
        let people = self.averaged.model.groups().first();
        let has_people = |state: &[f64]| {
            people.is_some_and(|people| people.compartments().any(|i| state[i] > 0.0))
        };
        self.people_drift && !states.any(has_people)
    }

    /// See [`Structure::narrowest_support`].
    pub fn narrowest_support(&mut self, members: Vec<usize>) -> Option<Support> {
        self.structure
            .narrowest_support(&mut self.averaged, members)
    }

    /// The support of a state, if an equilibrium can have it.
    pub fn support_of(&mut self, state: &[f64]) -> Option<Support> {
        let members = occupied(state);
        self.structure.support(&mut self.averaged, members).ok()
    }

    /// The compartments that stay filled once `invaders` join `residents`.
    pub fn sustained_after_invasion(
        &mut self,
        residents: &[usize],
        invaders: &[usize],
    ) -> Vec<usize> {
        let seeds = [residents, invaders].concat();
        self.structure.sustained_set(&mut self.averaged, &seeds)
    }

    /// The supports to search. The first equilibrium found stands for its family, so the pinned
    /// supports come first, and among them that of the disease-free state.
    fn supports(&mut self, notes: &mut Vec<Note>) -> Vec<Support> {
        let mut sustained = self.structure.sustained_sets(&mut self.averaged);
        if sustained.is_cut_short {
            notes.push(Note::SearchCutShort);
        }
        let disease_free_members = self.disease_free.as_deref().map(occupied);
        sustained
            .sets
            .sort_by_key(|members| Some(members) != disease_free_members.as_ref());

        let mut pinned = Vec::new();
        let mut plain = Vec::new();
        for members in sustained.sets {
            if let Some(support) = self.structure.pinned_support(&mut self.averaged, &members) {
                pinned.push(support);
            }
            match self.structure.support(&mut self.averaged, members) {
                Ok(support) => plain.push(support),
                Err(Infeasible::TotalUnmet) => {}
                Err(Infeasible::OnlyFills(compartment)) => {
                    let name = self.averaged.model.column(compartment).name.clone();
                    Note::merge(notes, [Note::OnlyFills { name }]);
                }
            }
        }
        pinned.append(&mut plain);
        pinned
    }

    /// Adds to `found` the new equilibria on a support. One that proves to hold several gets four
    /// times as many starts.
    fn search_support(
        &mut self,
        support: &Support,
        starts: usize,
        found: &mut Vec<Representative>,
    ) {
        let strains = support.strains(self.averaged.model);
        let count_before = found.len();
        for index in 0..4 * starts {
            let new_count = found.len() - count_before;
            if (index >= starts && new_count < 2) || new_count >= MAX_PER_SUPPORT {
                break;
            }
            self.try_guess(support, self.guess(support, index), &strains, found);
        }
        if found.len() == count_before
            && let Some(disease_free) = &self.disease_free
        {
            let scales = &self.structure.scales;
            let nearly_free = support.logarithms_or(disease_free, |member| 1e-12 * scales[member]);
            let guess = newton::relax(&mut self.averaged, support, nearly_free);
            self.try_guess(support, guess, &strains, found);
        }
    }

    /// Adds to `found` the equilibrium that `guess` leads to, unless it or its family is there.
    fn try_guess(
        &mut self,
        support: &Support,
        guess: Vec<f64>,
        strains: &[u32],
        found: &mut Vec<Representative>,
    ) {
        let Some(state) = self.solve(support, guess) else {
            return;
        };
        if found.iter().any(|known| known.stands_for(&state, strains)) {
            return;
        }
        let candidate = self.representative(state, strains.to_vec());
        for known in found.iter_mut() {
            if known.absorb(&candidate) {
                return;
            }
        }
        found.push(candidate);
    }
}

/// Fails if a flow divides by zero at an arbitrary positive state, and so presumably at all.
fn check_rates_are_defined(
    instance: &Instance<'_>,
    averaged: &mut AveragedModel<'_>,
    scales: &[f64],
) -> Result<(), Failure> {
    let state: Vec<f64> = scales.iter().map(|scale| 0.0123 * scale).collect();
    if max_norm(&averaged.rates(&state).net).is_finite() {
        return Ok(());
    }
    match instance
        .model()
        .flow_fault(instance.parameters(), 0.0, &state)
    {
        Some(fault) if fault.kind == FaultKind::DivisionByZero => {
            Err(Failure::UndefinedEverywhere(fault))
        }
        _ => Ok(()),
    }
}
