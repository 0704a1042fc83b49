//! The search for a stable endemic state that a few cases would not lead to.

use super::face::{Face, occupied};
use super::search::Search;
use super::stability::{self, Verdict};

/// The share of its population at which each infected compartment starts, in the order tried.
const LEVELS: [f64; 4] = [0.3, 1e-3, 0.03, 1e-5];
/// General starts, tried on a face that proves to hold an unstable endemic state.
const MORE_STARTS: usize = 32;
/// The share of its population below which infection has collapsed, so that Newton's method will find nothing.
const COLLAPSED: f64 = 1e-10;
const MOST_FACES: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    Quick,
    Full,
}

/// Where the endemic states of some strains can lie, with the other strains absent.
#[derive(Clone)]
pub struct Endemic {
    faces: Vec<Face>,
    /// Every compartment but those of the other strains.
    compartments: Vec<usize>,
}

impl Endemic {
    pub fn new(search: &mut Search<'_>, strains: &[u32]) -> Self {
        let Search {
            steady, structure, ..
        } = search;
        let model = steady.model;
        let counts = |&i: &usize| {
            model.compartments()[i]
                .strain
                .is_none_or(|strain| strains.contains(&strain))
        };
        let (mut supports, _) = structure.supports(steady);
        supports.retain(|members| {
            members.iter().all(counts) && members.iter().any(|&i| model.is_infected(i))
        });
        let faces = supports
            .into_iter()
            .rev()
            .filter_map(|members| structure.narrowest_face(steady, members));
        Self {
            faces: faces.take(MOST_FACES).collect(),
            compartments: (0..steady.size()).filter(counts).collect(),
        }
    }

    /// A stable endemic state, from starts with much infection.
    pub fn find(&self, search: &mut Search<'_>, effort: Effort) -> Option<Vec<f64>> {
        let levels = if effort == Effort::Quick {
            &LEVELS[..2]
        } else {
            &LEVELS
        };
        self.faces
            .iter()
            .find_map(|face| self.find_on(search, face, levels))
    }

    /// The stable endemic state that one of a neighbouring scenario leads to.
    pub fn near(&self, search: &mut Search<'_>, state: &[f64]) -> Option<Vec<f64>> {
        let members = occupied(state);
        let face = self.faces.iter().find(|face| face.members == members)?;
        solve(search, face, face.logarithms(state, |_| 1.0))
            .filter(|state| self.is_stable(search, state))
    }

    fn find_on(&self, search: &mut Search<'_>, face: &Face, levels: &[f64]) -> Option<Vec<f64>> {
        let first = levels
            .iter()
            .find_map(|&level| solve(search, face, guess(search, face, level)))?;
        if self.is_stable(search, &first) {
            return Some(first);
        }
        // Below the threshold endemic states come in pairs, and the stable one has more infection.
        let model = search.steady.model;
        let raised = |factor: f64| {
            let value = |i: usize| {
                if model.is_infected(i) {
                    factor * first[i]
                } else {
                    first[i]
                }
            };
            face.members
                .iter()
                .map(|&member| value(member).ln())
                .collect()
        };
        let mut guesses = Vec::from([1.5, 4.0, 30.0].map(raised));
        guesses.extend(LEVELS.map(|level| guess(search, face, level)));
        guesses.extend((1..MORE_STARTS).map(|index| search.guess(face, index)));
        let is_new = |state: &Vec<f64>| {
            state
                .iter()
                .zip(&first)
                .any(|(a, b)| (a - b).abs() > 1e-6 * b)
        };
        (guesses.into_iter()).find_map(|guess| {
            solve(search, face, guess)
                .filter(|state| is_new(state) && self.is_stable(search, state))
        })
    }

    /// Whether no disturbance grows. A zero eigenvalue is that of a family, along which the disease stays.
    fn is_stable(&self, search: &mut Search<'_>, state: &[f64]) -> bool {
        let [jacobian, _] = search.steady.infection_slopes(state);
        stability::eigenvalues(&jacobian, &self.compartments, &search.structure.totals).is_ok_and(
            |values| {
                matches!(
                    stability::verdict(&values),
                    Verdict::Stable | Verdict::Neutral
                )
            },
        )
    }
}

/// Logarithms with the infected at this share of their population, and the others at a good part of it.
fn guess(search: &Search<'_>, face: &Face, level: f64) -> Vec<f64> {
    let share = |member: usize| {
        if search.steady.model.is_infected(member) {
            level
        } else {
            0.1
        }
    };
    face.members
        .iter()
        .map(|&member| (share(member) * search.structure.scales[member]).ln())
        .collect()
}

fn solve(search: &mut Search<'_>, face: &Face, guess: Vec<f64>) -> Option<Vec<f64>> {
    let floor = |&member: &usize| {
        let share = if search.steady.model.is_infected(member) {
            COLLAPSED
        } else {
            0.0
        };
        (share * search.structure.scales[member]).ln()
    };
    let floors: Vec<f64> = face.members.iter().map(floor).collect();
    let strain_of = |place: usize| search.steady.model.compartments()[face.members[place]].strain;
    let places_of = |strain: u32| {
        (0..floors.len())
            .filter(|&place| strain_of(place) == Some(strain))
            .collect()
    };
    let strains: Vec<Vec<usize>> = search
        .steady
        .model
        .strains_present(|member| face.members.contains(&member))
        .into_iter()
        .map(places_of)
        .collect();
    let has_collapsed = |logarithms: &[f64]| {
        strains.iter().any(|places| {
            places
                .iter()
                .all(|&place| logarithms[place] < floors[place])
        })
    };
    search.solve_unless(face, guess, &has_collapsed)
}
