//! Which of two strains persist, from their invasion numbers, with imports off.
//! Where none can invade, a search for a stable endemic state tells whether one would last once established.

use super::established::{Effort, Endemic};
use super::face::{Face, occupied};
use super::renewal::is_renewed;
use super::search::Search;
use super::stability::invasion_number;
use super::steady::Steady;
use crate::analysis::reproduction::Reproduction;
use crate::messages::{Failure, Note};
use crate::model::{Input, Instance};

/// Fresh guesses tried when the last cell's equilibrium leads nowhere.
const STARTS: usize = 8;
/// How near 1 an invasion number must be to count as a tie.
const TIE: f64 = 1e-9;
/// Along a row, an endemic state is sought afresh at least once in this many cells.
const STRIDE: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    NoDisease,
    /// The first or the second strain persists alone.
    Only(usize),
    Both,
    /// Each keeps the other out.
    FirstToArrive,
    /// There is an outbreak, but nothing renews the susceptible.
    Passing,
    /// An equilibrium that the verdict needs was not found.
    Unknown,
    /// A few cases die out, but an endemic state is stable, as under a backward bifurcation.
    Established,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cell {
    pub outcome: Outcome,
    /// The R₀ of each strain mapped; NaN if unknown.
    pub r0: Vec<f64>,
}

impl Outcome {
    pub const ALL: &[Self] = &[
        Self::NoDisease,
        Self::Only(0),
        Self::Only(1),
        Self::Both,
        Self::FirstToArrive,
        Self::Passing,
        Self::Unknown,
        Self::Established,
    ];
}

impl Cell {
    /// A number for its outcome, then each R₀, for passing it between workers.
    pub fn to_numbers(&self) -> Vec<f64> {
        [
            &[Outcome::ALL
                .iter()
                .take_while(|own| **own != self.outcome)
                .count() as f64],
            &self.r0[..],
        ]
        .concat()
    }

    pub fn from_numbers(numbers: &[f64]) -> Option<Self> {
        let (&outcome, r0) = numbers.split_first().filter(|parts| parts.0.is_finite())?;
        Some(Self {
            outcome: *Outcome::ALL.get(outcome as usize)?,
            r0: r0.to_vec(),
        })
    }
}

/// A face, with its equilibrium in the cell last asked about.
#[derive(Clone)]
struct Resident {
    /// `None` if the flows allow no such equilibrium.
    face: Option<Face>,
    last: Option<Vec<f64>>,
}

/// Classifies scenarios that differ in a few inputs. It is quickest when each is near the last.
#[derive(Clone)]
pub struct Mapper<'m> {
    instance: Instance<'m>,
    search: Search<'m>,
    strains: Vec<(u32, Vec<usize>)>,
    /// The disease-free state, then each strain alone.
    residents: Vec<Resident>,
    endemic: Endemic,
    pub notes: Vec<Note>,
}

impl<'m> Mapper<'m> {
    /// `instance` should be typical of the map: a flow that is zero in it is taken to be zero throughout.
    pub fn new(instance: &Instance<'m>) -> Result<Self, Failure> {
        Self::of_pair(instance, None)
    }

    /// Of two of the model's strains, or else of its first two. The others are absent.
    pub fn of_pair(instance: &Instance<'m>, pair: Option<[u32; 2]>) -> Result<Self, Failure> {
        let (lasting, mut notes) = instance.lasting();
        let instance = &lasting;
        notes.extend(Steady::notes(instance)?);
        Note::merge(
            &mut notes,
            Reproduction::trial(instance)?.notes().iter().cloned(),
        );
        let mut search = Search::new(instance, false)?;
        notes.extend(search.people_drift.then_some(Note::PeopleDrift));
        let mut strains = instance.model().strains();
        let absence = pair.map_or(Note::FirstTwoStrains, |pair| Note::OtherStrainsAbsent {
            pair,
        });
        notes.extend((strains.len() > 2).then_some(absence));
        strains.sort_by_key(|strain| pair.is_some_and(|pair| !pair.contains(&strain.0)));
        strains.truncate(2);
        let healthy = search.settled.as_deref().map(occupied).unwrap_or_default();
        let mut resident = |infected: &[usize]| {
            let members =
                search
                    .structure
                    .support(&mut search.steady, &[&healthy[..], infected].concat(), 1);
            let holds_strain = infected.is_empty()
                || (infected.iter().any(|member| members.contains(member))
                    && is_renewed(instance, &search.structure.scales, infected));
            Resident {
                face: search
                    .structure
                    .narrowest_face(&mut search.steady, members)
                    .filter(|_| holds_strain),
                last: None,
            }
        };
        let residents = [&[][..]]
            .into_iter()
            .chain(strains.iter().map(|strain| &strain.1[..]))
            .map(&mut resident)
            .collect();
        let endemic = Endemic::new(
            &mut search,
            &strains.iter().map(|strain| strain.0).collect::<Vec<_>>(),
        );
        Ok(Self {
            instance: instance.clone(),
            search,
            strains,
            residents,
            endemic,
            notes,
        })
    }

    /// The numbers of the strains mapped.
    pub fn strains(&self) -> Vec<u32> {
        self.strains.iter().map(|strain| strain.0).collect()
    }

    /// Makes the cells to come independent of those so far.
    pub fn forget(&mut self) {
        self.residents
            .iter_mut()
            .for_each(|resident| resident.last = None);
    }

    fn equilibrium(&mut self, resident: usize) -> Option<Vec<f64>> {
        let Resident { face, last } = &mut self.residents[resident];
        let face = face.as_ref()?;
        let near = last
            .as_ref()
            .and_then(|last| self.search.solve(face, face.logarithms(last, |_| 1.0)));
        let found = near.or_else(|| {
            (0..STARTS).find_map(|index| self.search.solve(face, self.search.guess(face, index)))
        })?;
        *last = Some(found.clone());
        Some(found)
    }

    fn move_to(&mut self, changes: &[(Input, f64)]) -> Option<Instance<'m>> {
        let instance = self.instance.with_all(changes).ok()?;
        self.search.steady.set(&instance).ok()?;
        Some(instance)
    }

    /// Each mapped strain's R₀ after these changes.
    pub fn r0(&mut self, changes: &[(Input, f64)]) -> Option<Vec<f64>> {
        let instance = self.move_to(changes)?;
        // The usual face can lose its equilibrium, as when the mosquitoes die out, or hold a whole line of them.
        let is_line = self.residents[0]
            .face
            .as_ref()
            .is_some_and(|face| face.members.len() > 1)
            && self.residents[1].face.is_none();
        let quick = (!is_line).then(|| self.equilibrium(0)).flatten();
        let state = quick.or_else(|| {
            Some(
                Reproduction::trial(&instance)
                    .ok()?
                    .disease_free()
                    .iter()
                    .map(|value| value.max(0.0))
                    .collect(),
            )
        })?;
        let slopes = self.search.steady.infection_slopes(&state);
        self.strains
            .iter()
            .map(|strain| invasion_number(&slopes, &strain.1).ok())
            .collect()
    }

    /// One cell, with a full search of its own for an endemic state.
    pub fn cell(&mut self, changes: &[(Input, f64)]) -> Cell {
        let mut cell = self.invasion_cell(changes);
        if cell.outcome == Outcome::NoDisease
            && self.endemic.find(&mut self.search, Effort::Full).is_some()
        {
            cell.outcome = Outcome::Established;
        }
        cell
    }

    /// A row of neighbouring cells, each given by its changes. It does not depend on any cells before it.
    ///
    /// An endemic state is sought in a few cells, and each one found is followed to both sides as far as it lasts.
    pub fn row<C: AsRef<[(Input, f64)]>>(&mut self, changes: &[C]) -> Vec<Cell> {
        self.forget();
        let mut cells: Vec<Cell> = changes
            .iter()
            .map(|changes| self.invasion_cell(changes.as_ref()))
            .collect();
        let efforts: Vec<Option<Effort>> = (0..cells.len())
            .map(|place| effort_at(&cells, place))
            .collect();
        for (place, effort) in efforts.into_iter().enumerate() {
            let Some(effort) = effort.filter(|_| cells[place].outcome == Outcome::NoDisease) else {
                continue;
            };
            self.move_to(changes[place].as_ref());
            let Some(state) = self.endemic.find(&mut self.search, effort) else {
                continue;
            };
            cells[place].outcome = Outcome::Established;
            self.follow(
                &state,
                cells[..place].iter_mut().zip(&changes[..place]).rev(),
            );
            self.follow(&state, cells.iter_mut().zip(changes).skip(place + 1));
        }
        cells
    }

    /// Carries a stable endemic state through cells without disease, up to the first that has none.
    fn follow<'a, C: AsRef<[(Input, f64)]> + 'a>(
        &mut self,
        state: &[f64],
        cells: impl Iterator<Item = (&'a mut Cell, &'a C)>,
    ) {
        let mut state = state.to_vec();
        for (cell, changes) in cells.take_while(|(cell, _)| cell.outcome == Outcome::NoDisease) {
            self.move_to(changes.as_ref());
            let near = self.endemic.near(&mut self.search, &state);
            let Some(found) = near.or_else(|| self.endemic.find(&mut self.search, Effort::Full))
            else {
                return;
            };
            (cell.outcome, state) = (Outcome::Established, found);
        }
    }

    /// A cell as its invasion numbers alone would have it.
    fn invasion_cell(&mut self, changes: &[(Input, f64)]) -> Cell {
        match self.r0(changes) {
            Some(r0) => Cell {
                outcome: self
                    .outcome(&r0)
                    .or_else(|| self.takeover())
                    .unwrap_or(Outcome::Unknown),
                r0,
            },
            None => Cell {
                outcome: Outcome::Unknown,
                r0: vec![f64::NAN; self.strains.len()],
            },
        }
    }

    /// What persists where an invader settles on another face than the usual one, as when it replaces all the uninfected.
    fn takeover(&mut self) -> Option<Outcome> {
        if self.search.people_drift {
            return None;
        }
        let state = self.endemic.find(&mut self.search, Effort::Quick)?;
        let is_present = |&place: &usize| {
            self.strains[place]
                .1
                .iter()
                .any(|&member| state[member] > 0.0)
        };
        match (0..self.strains.len())
            .filter(is_present)
            .collect::<Vec<_>>()[..]
        {
            [only] => Some(Outcome::Only(only)),
            _ => Some(Outcome::Both),
        }
    }

    fn outcome(&mut self, r0: &[f64]) -> Option<Outcome> {
        // For each strain that can establish itself, whether the other can then invade.
        let mut invaded = [None; 2];
        for strain in (0..r0.len()).filter(|&strain| r0[strain] > 1.0 + TIE) {
            if self.residents[1 + strain].face.is_none() {
                return Some(Outcome::Passing);
            }
            let state = self.equilibrium(1 + strain)?;
            invaded[strain] = Some(match self.strains.get(1 - strain) {
                Some(other) => {
                    invasion_number(&self.search.steady.infection_slopes(&state), &other.1).ok()?
                        > 1.0 + TIE
                }
                None => false,
            });
        }
        Some(match invaded {
            [None, None] => Outcome::NoDisease,
            [Some(false), Some(false)] => Outcome::FirstToArrive,
            [Some(false), _] => Outcome::Only(0),
            [_, Some(false)] => Outcome::Only(1),
            _ => Outcome::Both,
        })
    }
}

/// How hard to look for an endemic state in a cell of a row. A narrow region of them lies beside the threshold, or else
/// about a peak of R₀.
fn effort_at(cells: &[Cell], place: usize) -> Option<Effort> {
    let around = &cells[place.saturating_sub(1)..cells.len().min(place + 2)];
    let is_peak = |strain: usize| {
        let is_lower = |other: &&Cell| other.r0[strain] < (1.0 - TIE) * cells[place].r0[strain];
        around.iter().filter(is_lower).count() == around.len() - 1
    };
    if around.iter().any(|cell| cell.outcome != Outcome::NoDisease)
        || (0..cells[place].r0.len()).any(is_peak)
    {
        Some(Effort::Full)
    } else {
        (place.is_multiple_of(STRIDE) || place == cells.len() - 1).then_some(Effort::Quick)
    }
}
