//! The search for equilibria: Newton's method from fixed starts, on each face in turn.

use super::balance::{self, is_equilibrium, largest};
use super::face::{Barren, Face, Structure, occupied, spread};
use super::family::Representative;
use super::steady::Steady;
use crate::analysis::reproduction::Reproduction;
use crate::messages::{Failure, Note};
use crate::model::Instance;
use crate::numerics::linalg::Elimination;

/// The most equilibria kept from one face.
const MOST_ON_A_FACE: usize = 50;

#[derive(Clone)]
pub struct Search<'m> {
    pub steady: Steady<'m>,
    pub structure: Structure,
    /// The disease-free state, if there is one.
    pub settled: Option<Vec<f64>>,
    /// Whether, without disease, the people grow or dwindle for ever.
    pub people_drift: bool,
}

impl<'m> Search<'m> {
    pub fn new(instance: &Instance<'m>, imports: bool) -> Result<Self, Failure> {
        let mut steady = Steady::new(instance, imports)?;
        let numbers = Reproduction::trial(instance).ok();
        let people_drift = numbers
            .iter()
            .flat_map(|numbers| numbers.notes())
            .any(|note| matches!(note, Note::PeopleHeld { .. }));
        let settled = numbers
            .map(|numbers| numbers.disease_free().to_vec())
            .filter(|state| largest(state).is_finite());
        let structure = Structure::new(&mut steady, settled.as_deref());
        let probe: Vec<f64> = structure
            .scales
            .iter()
            .map(|scale| 0.0123 * scale)
            .collect();
        if largest(&steady.rates(&probe).0).is_infinite()
            && let Some(fault) = instance
                .model()
                .flow_fault(instance.parameters(), 0.0, &probe)
                .filter(|fault| fault.kind == crate::messages::FaultKind::DivisionByZero)
        {
            return Err(Failure::UndefinedEverywhere(fault));
        }
        Ok(Self {
            steady,
            structure,
            settled,
            people_drift,
        })
    }

    /// The nth guess at an equilibrium on a face. Guesses take the infected through eight orders of magnitude.
    pub fn guess(&self, face: &Face, index: usize) -> Vec<f64> {
        let (model, scales) = (self.steady.model, &self.structure.scales);
        if index == 0 {
            return face.logarithms(
                self.settled.as_ref().unwrap_or(&self.steady.initial),
                |member| 1e-3 * scales[member],
            );
        }
        let headroom = [0.0, 1.0, if model.proportions() { 0.0 } else { 3.0 }][index % 3];
        let decades = |member: usize| match model.compartments()[member].strain {
            Some(strain) => {
                8.0 * spread(index, strain as usize - 1).powi(2) + 0.5 * spread(index, 100 + member)
            }
            None => (2.0 + 2.0 * headroom) * spread(index, 100 + member) - headroom,
        };
        face.members
            .iter()
            .map(|&member| scales[member].ln() - std::f64::consts::LN_10 * decades(member))
            .collect()
    }

    /// The state of an equilibrium that a guess leads to.
    pub fn solve(&mut self, face: &Face, guess: Vec<f64>) -> Option<Vec<f64>> {
        self.solve_unless(face, guess, &|_| false)
    }

    /// The same, but it gives up as soon as the logarithms of the members are `hopeless`.
    pub fn solve_unless(
        &mut self,
        face: &Face,
        guess: Vec<f64>,
        hopeless: &dyn Fn(&[f64]) -> bool,
    ) -> Option<Vec<f64>> {
        let logarithms = balance::solve_unless(&mut self.steady, face, guess, hopeless)?;
        let state = face.state(&logarithms, self.steady.size());
        // Right at a threshold, Newton's method creeps to the edge of the face, or off to infinity, and seems to arrive.
        let is_extreme = face
            .members
            .iter()
            .any(|&member| !(1e-9..1e9).contains(&(state[member] / self.structure.scales[member])));
        let has_crept = is_extreme
            && Elimination::new(
                balance::jacobian(&mut self.steady, face, &logarithms, 0),
                1e-10,
            )
            .rank()
                < face.members.len();
        (!has_crept && is_equilibrium(&mut self.steady, &state)).then_some(state)
    }

    /// The state of every equilibrium, with one for each family.
    pub fn all(&mut self, starts: usize, notes: &mut Vec<Note>) -> Vec<Vec<f64>> {
        let starts = if self.steady.size() > 60 {
            starts.min(4)
        } else {
            starts
        };
        let mut found = Vec::new();
        for face in self.faces(notes) {
            self.search_face(&face, starts, &mut found);
        }
        found.into_iter().map(|own| own.state).collect()
    }

    /// Whether the people drift, and none of these equilibria holds any. Deaths from the disease can halt their growth.
    pub fn people_never_settle<'a>(&self, mut states: impl Iterator<Item = &'a [f64]>) -> bool {
        let people = self.steady.model.groups().first();
        self.people_drift
            && !states.any(|state| {
                people.is_some_and(|people| people.compartments().any(|i| state[i] > 0.0))
            })
    }

    /// The faces to search. The first equilibrium found stands for its family, so those that are as at the start come
    /// first, and among them that of the disease-free state.
    fn faces(&mut self, notes: &mut Vec<Note>) -> Vec<Face> {
        let (mut supports, cut_short) = self.structure.supports(&mut self.steady);
        notes.extend(cut_short.then_some(Note::SearchCutShort));
        let usual = self.settled.as_deref().map(occupied);
        supports.sort_by_key(|support| Some(support) != usual.as_ref());
        let (mut starting, mut whole) = (Vec::new(), Vec::new());
        for support in supports {
            starting.extend(
                self.structure
                    .starting_face(&mut self.steady, &support)
                    .and_then(Result::ok),
            );
            match self.structure.face(&mut self.steady, support) {
                Ok(face) => whole.push(face),
                Err(Barren::Total) => {}
                Err(Barren::Fills(member)) => {
                    let note = Note::OnlyFills {
                        name: self.steady.model.column(member).name.clone(),
                    };
                    notes.extend((!notes.contains(&note)).then_some(note));
                }
            }
        }
        [starting, whole].concat()
    }

    /// Adds to `found` what is new on a face.
    fn search_face(&mut self, face: &Face, starts: usize, found: &mut Vec<Representative>) {
        let strains = self
            .steady
            .model
            .strains_present(|member| face.members.contains(&member));
        let before = found.len();
        for index in 0..4 * starts {
            if (index >= starts && found.len() < before + 2)
                || found.len() >= before + MOST_ON_A_FACE
            {
                break;
            }
            self.try_guess(face, self.guess(face, index), &strains, found);
        }
        if let Some(settled) = self.settled.as_ref().filter(|_| found.len() == before) {
            let nearly_free =
                face.logarithms(settled, |member| 1e-12 * self.structure.scales[member]);
            let guess = balance::relaxed(&mut self.steady, face, nearly_free);
            self.try_guess(face, guess, &strains, found);
        }
    }

    fn try_guess(
        &mut self,
        face: &Face,
        guess: Vec<f64>,
        strains: &[u32],
        found: &mut Vec<Representative>,
    ) {
        let is_new = |state: &Vec<f64>| found.iter().all(|other| !other.stands_for(state, strains));
        let Some(state) = self.solve(face, guess).filter(is_new) else {
            return;
        };
        let new = self.representative(state, strains.to_vec());
        if !found.iter_mut().any(|other| other.absorb(&new)) {
            found.push(new);
        }
    }
}
