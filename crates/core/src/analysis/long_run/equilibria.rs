//! All the non-negative equilibria of a scenario.

use super::averaged::AveragedModel;
use super::family::Family;
use super::renewal::is_renewed;
use super::search::EquilibriumSearch;
use super::stability::{self, Stability};
use crate::messages::{Failure, Note};
use crate::model::{Instance, Model};
use nalgebra::Complex;
use std::f64::consts::TAU;

/// The starts of Newton's method on each support.
const STARTS: usize = 16;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Equilibrium {
    pub state: Vec<f64>,
    /// The strains that are present.
    pub strains: Vec<u32>,
    /// Real and imaginary parts, the leading one first, without the zeros of conserved totals or of
    /// a family.
    pub eigenvalues: Vec<(f64, f64)>,
    pub verdict: Stability,
    /// The period in days of the oscillation that lasts longest.
    pub period: Option<f64>,
    /// The invasion number of each absent strain; infinite if unbounded.
    pub invasion: Vec<(u32, f64)>,
    /// The family that this one stands for, if it is not isolated.
    pub family: Option<Family>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Equilibria {
    /// The equilibria, with those that have fewer strains first.
    pub list: Vec<Equilibrium>,
    pub notes: Vec<Note>,
}

/// Finds the equilibria by multistart Newton's method, and gives the linear stability of each.
pub fn equilibria(instance: &Instance<'_>) -> Result<Equilibria, Failure> {
    let (instance, mut notes) = instance.lasting();
    notes.extend(AveragedModel::notes(&instance)?);
    let mut search = EquilibriumSearch::new(&instance, true)?;
    let mut list = Vec::new();
    for state in search.find_all(STARTS, &mut notes) {
        list.push(describe(&mut search, state)?);
    }

    let states = list.iter().map(|equilibrium| &equilibrium.state[..]);
    if search.people_never_settle(states) {
        notes.push(Note::PeopleDrift);
    } else if list.is_empty() {
        notes.push(Note::NoEquilibrium);
    } else {
        explain_missing_strains(&instance, &search.structure.scales, &list, &mut notes);
    }
    sort(&mut list, instance.model());
    Ok(Equilibria { list, notes })
}

/// Sorts by the strains present, then by the amount of infection, then by the first compartment.
fn sort(list: &mut [Equilibrium], model: &Model) {
    let infected = model.infected();
    let total_infected =
        |equilibrium: &Equilibrium| -> f64 { infected.iter().map(|&i| equilibrium.state[i]).sum() };
    list.sort_by(|a, b| {
        let by_strain_count = a.strains.len().cmp(&b.strains.len());
        by_strain_count
            .then(a.strains.cmp(&b.strains))
            .then(total_infected(a).total_cmp(&total_infected(b)))
            .then(a.state[0].total_cmp(&b.state[0]))
    });
}

/// Says why no equilibrium holds a strain that can invade one.
fn explain_missing_strains(
    instance: &Instance<'_>,
    scales: &[f64],
    list: &[Equilibrium],
    notes: &mut Vec<Note>,
) {
    let is_explained = notes
        .iter()
        .any(|note| matches!(note, Note::OnlyFills { .. }));
    for (strain, compartments) in instance.model().strains() {
        let can_invade = list
            .iter()
            .flat_map(|equilibrium| &equilibrium.invasion)
            .any(|&(invader, number)| invader == strain && number > 1.0 + 1e-6);
        let is_present = list
            .iter()
            .any(|equilibrium| equilibrium.strains.contains(&strain));
        if !can_invade || is_present {
            continue;
        }
        if !is_renewed(instance, scales, &compartments) {
            notes.push(Note::OutbreakPasses { strain });
        } else if !is_explained {
            notes.push(Note::NoEndemicState { strain });
        }
    }
}

/// The stability, invasion numbers and family of the equilibrium at `state`.
fn describe(search: &mut EquilibriumSearch<'_>, state: Vec<f64>) -> Result<Equilibrium, Failure> {
    let jacobians = search.averaged.infection_jacobians(&state);
    let directions = search.family_directions(&state);
    let eigenvalues = search.transverse_eigenvalues(&state, directions.len())?;

    let mut strains = Vec::new();
    let mut invasion = Vec::new();
    for (strain, compartments) in search.averaged.model.strains() {
        if compartments.iter().any(|&i| state[i] > 0.0) {
            strains.push(strain);
        } else {
            let number = stability::invasion_number(&jacobians, &compartments)?;
            invasion.push((strain, number));
        }
    }
    let family = (!directions.is_empty()).then(|| search.family(&state, &directions));
    Ok(Equilibrium {
        state,
        strains,
        verdict: stability::verdict(&eigenvalues),
        period: oscillation_period(&eigenvalues),
        eigenvalues: eigenvalues
            .iter()
            .map(|eigenvalue| (eigenvalue.re, eigenvalue.im))
            .collect(),
        invasion,
        family,
    })
}

/// The period of the leading complex pair, unless it dies away within a small part of one turn.
fn oscillation_period(eigenvalues: &[Complex<f64>]) -> Option<f64> {
    let leading = eigenvalues
        .iter()
        .find(|eigenvalue| eigenvalue.im > 1e-4 * eigenvalue.re.abs().max(1e-6))?;
    (leading.im > -1.5 * leading.re).then(|| TAU / leading.im)
}
