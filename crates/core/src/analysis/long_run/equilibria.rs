//! All the non-negative equilibria of a scenario.

use super::family::Family;
use super::renewal::is_renewed;
use super::search::Search;
use super::stability::{self, Verdict};
use super::steady::Steady;
use crate::messages::{Failure, Note};
use crate::model::Instance;

/// Starts tried on each face. There are four times as many on a face that proves to hold several equilibria.
const STARTS: usize = 16;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Equilibrium {
    pub state: Vec<f64>,
    /// The strains that are present.
    pub strains: Vec<u32>,
    /// Real and imaginary parts, the leading one first, without the zeros of conserved totals or of a family.
    pub eigenvalues: Vec<(f64, f64)>,
    pub verdict: Verdict,
    /// The period in days of the oscillation that lasts longest.
    pub period: Option<f64>,
    /// The invasion number of each absent strain; infinite if unbounded.
    pub invasion: Vec<(u32, f64)>,
    /// The family that this one stands for, if it is not alone.
    pub family: Option<Family>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Equilibria {
    /// Those with fewer strains first.
    pub list: Vec<Equilibrium>,
    pub notes: Vec<Note>,
}

pub fn equilibria(instance: &Instance<'_>) -> Result<Equilibria, Failure> {
    let (lasting, mut notes) = instance.lasting();
    let instance = &lasting;
    notes.extend(Steady::notes(instance)?);
    let mut search = Search::new(instance, true)?;
    let states = search.all(STARTS, &mut notes);
    let mut list: Vec<Equilibrium> = states
        .into_iter()
        .map(|state| search.describe(state))
        .collect::<Result<_, _>>()?;
    if search.people_never_settle(list.iter().map(|equilibrium| &equilibrium.state[..])) {
        notes.push(Note::PeopleDrift);
    } else if list.is_empty() {
        notes.push(Note::NoEquilibrium);
    } else {
        explain_missing_strains(instance, &search, &list, &mut notes);
    }
    let order =
        |equilibrium: &Equilibrium| (equilibrium.strains.len(), equilibrium.strains.clone());
    let infected = |equilibrium: &Equilibrium| {
        instance
            .model()
            .infected()
            .iter()
            .map(|&i| equilibrium.state[i])
            .sum::<f64>()
    };
    list.sort_by(|a, b| {
        order(a)
            .cmp(&order(b))
            .then(infected(a).total_cmp(&infected(b)))
            .then(a.state[0].total_cmp(&b.state[0]))
    });
    Ok(Equilibria { list, notes })
}

/// Says why no equilibrium holds a strain that can invade one.
fn explain_missing_strains(
    instance: &Instance<'_>,
    search: &Search<'_>,
    list: &[Equilibrium],
    notes: &mut Vec<Note>,
) {
    let only_fills = notes
        .iter()
        .any(|note| matches!(note, Note::OnlyFills { .. }));
    for (strain, members) in instance.model().strains() {
        let invades = |other: &Equilibrium| {
            other
                .invasion
                .iter()
                .any(|&(own, number)| own == strain && number > 1.0 + 1e-6)
        };
        if !list.iter().any(invades)
            || list
                .iter()
                .any(|equilibrium| equilibrium.strains.contains(&strain))
        {
            continue;
        }
        if !is_renewed(instance, &search.structure.scales, &members) {
            notes.push(Note::OutbreakPasses { strain });
        } else if !only_fills {
            notes.push(Note::NoEndemicState { strain });
        }
    }
}

impl Search<'_> {
    fn describe(&mut self, state: Vec<f64>) -> Result<Equilibrium, Failure> {
        let slopes = self.steady.infection_slopes(&state);
        let (present, absent): (Vec<_>, Vec<_>) = self
            .steady
            .model
            .strains()
            .into_iter()
            .partition(|(_, members)| members.iter().any(|&member| state[member] > 0.0));
        let directions = self.free_directions(&state);
        let eigenvalues = self.transverse_eigenvalues(&state, directions.len())?;
        let slowest_spiral = eigenvalues
            .iter()
            .find(|value| value.im > 1e-4 * value.re.abs().max(1e-6));
        Ok(Equilibrium {
            strains: present.iter().map(|strain| strain.0).collect(),
            verdict: stability::verdict(&eigenvalues),
            // A spiral that has died away within a small part of one turn is no oscillation.
            period: slowest_spiral
                .filter(|value| value.im > -1.5 * value.re)
                .map(|value| std::f64::consts::TAU / value.im),
            eigenvalues: eigenvalues
                .iter()
                .map(|value| (value.re, value.im))
                .collect(),
            invasion: absent
                .iter()
                .map(|(strain, members)| {
                    Ok((*strain, stability::invasion_number(&slopes, members)?))
                })
                .collect::<Result<_, Failure>>()?,
            family: (!directions.is_empty()).then(|| self.family(&state, &directions)),
            state,
        })
    }
}
