//! Invasion analysis of two strains: which persist, from their invasion numbers, with imports off.
//!
//! Where neither can invade, a search for a stable endemic state tells whether one would last once
//! established.

use super::averaged::AveragedModel;
use super::endemic::{EndemicSupports, Thoroughness};
use super::renewal::is_renewed;
use super::search::EquilibriumSearch;
use super::stability::invasion_number;
use super::support::{Support, occupied};
use crate::analysis::reproduction::Reproduction;
use crate::messages::{Failure, Note};
use crate::model::{Input, Instance};

/// The fresh guesses that are tried when the last cell's equilibrium leads nowhere.
const STARTS: usize = 8;
/// How near 1 an invasion number must be to count as a tie.
const TIE_TOLERANCE: f64 = 1e-9;
/// Along a row, an endemic state is sought afresh at least once in this many cells.
const SEARCH_INTERVAL: usize = 8;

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
    /// The index of its outcome in [`Outcome::ALL`], then each R₀, for passing it between workers.
    pub fn to_numbers(&self) -> Vec<f64> {
        let index = Outcome::ALL
            .iter()
            .position(|&outcome| outcome == self.outcome)
            .unwrap_or(Outcome::ALL.len());
        [&[index as f64], &self.r0[..]].concat()
    }

    pub fn from_numbers(numbers: &[f64]) -> Option<Self> {
        let (&index, r0) = numbers.split_first()?;
        if !index.is_finite() {
            return None;
        }
        Some(Self {
            outcome: *Outcome::ALL.get(index as usize)?,
            r0: r0.to_vec(),
        })
    }
}

/// An equilibrium that a strain may invade, followed from cell to cell.
#[derive(Clone)]
struct Resident {
    /// `None` if the flows allow no such equilibrium.
    support: Option<Support>,
    /// The equilibrium in the cell where it was last found.
    last_state: Option<Vec<f64>>,
}

impl Resident {
    /// The equilibrium with the strain of these compartments alone, or with none if there are none.
    fn new(
        instance: &Instance<'_>,
        search: &mut EquilibriumSearch<'_>,
        infected: &[usize],
    ) -> Self {
        let uninfected = search
            .disease_free
            .as_deref()
            .map(occupied)
            .unwrap_or_default();
        let members = search.sustained_after_invasion(&uninfected, infected);
        let can_persist = infected.is_empty()
            || (infected.iter().any(|i| members.contains(i))
                && is_renewed(instance, &search.structure.scales, infected));
        Self {
            support: search.narrowest_support(members).filter(|_| can_persist),
            last_state: None,
        }
    }

    /// The equilibrium in the search's present scenario, from the last one or else from fresh
    /// guesses.
    fn solve(&mut self, search: &mut EquilibriumSearch<'_>) -> Option<Vec<f64>> {
        let support = self.support.as_ref()?;
        let mut state = None;
        if let Some(last_state) = &self.last_state {
            state = search.solve(support, support.logarithms(last_state));
        }
        if state.is_none() {
            state =
                (0..STARTS).find_map(|index| search.solve(support, search.guess(support, index)));
        }
        let state = state?;
        self.last_state = Some(state.clone());
        Some(state)
    }
}

#[derive(Clone)]
struct MappedStrain {
    number: u32,
    compartments: Vec<usize>,
    /// The endemic equilibrium of this strain alone.
    alone: Resident,
}

/// Classifies scenarios that differ in a few inputs. It is quickest when each is near the last.
#[derive(Clone)]
pub struct InvasionMap<'m> {
    instance: Instance<'m>,
    search: EquilibriumSearch<'m>,
    disease_free: Resident,
    /// The one or two strains that are mapped.
    strains: Vec<MappedStrain>,
    endemic: EndemicSupports,
    pub notes: Vec<Note>,
}

impl<'m> InvasionMap<'m> {
    /// `instance` should be typical of the map: a flow that is zero in it is taken to be zero
    /// throughout.
    pub fn new(instance: &Instance<'m>) -> Result<Self, Failure> {
        Self::of_pair(instance, None)
    }

    /// A mapper for the two strains in `pair`, or else for the model's first two. Any other strains
    /// are absent.
    pub fn of_pair(instance: &Instance<'m>, pair: Option<[u32; 2]>) -> Result<Self, Failure> {
        let (instance, mut notes) = instance.lasting();
        notes.extend(AveragedModel::notes(&instance)?);
        let reproduction_notes = Reproduction::without_notes(&instance)?.notes().to_vec();
        Note::merge(&mut notes, reproduction_notes);
        let mut search = EquilibriumSearch::new(&instance, false)?;
        if search.people_drift {
            notes.push(Note::PeopleDrift);
        }

        let mut candidates = instance.model().strains();
        if candidates.len() > 2 {
            notes.push(match pair {
                Some(pair) => Note::OtherStrainsAbsent { pair },
                None => Note::FirstTwoStrains,
            });
        }
        if let Some(pair) = pair {
            candidates.sort_by_key(|(number, _)| !pair.contains(number));
        }
        candidates.truncate(2);

        let disease_free = Resident::new(&instance, &mut search, &[]);
        let mut strains = Vec::new();
        for (number, compartments) in candidates {
            strains.push(MappedStrain {
                number,
                alone: Resident::new(&instance, &mut search, &compartments),
                compartments,
            });
        }
        let numbers: Vec<u32> = strains.iter().map(|strain| strain.number).collect();
        let endemic = EndemicSupports::new(&mut search, &numbers);
        Ok(Self {
            instance,
            search,
            disease_free,
            strains,
            endemic,
            notes,
        })
    }

    /// The numbers of the strains mapped.
    pub fn strains(&self) -> Vec<u32> {
        self.strains.iter().map(|strain| strain.number).collect()
    }

    /// Makes the cells to come independent of those so far.
    pub fn reset(&mut self) {
        self.disease_free.last_state = None;
        for strain in &mut self.strains {
            strain.alone.last_state = None;
        }
    }

    /// Another name for [`Self::reset`].
    #[deprecated(note = "use `reset`")]
    pub fn forget(&mut self) {
        self.reset();
    }

    /// Each mapped strain's R₀ after these changes.
    pub fn r0(&mut self, changes: &[(Input, f64)]) -> Option<Vec<f64>> {
        let instance = self.apply_changes(changes)?;
        let state = self.disease_free_state(&instance)?;
        let jacobians = self.search.averaged.infection_jacobians(&state);
        self.strains
            .iter()
            .map(|strain| invasion_number(&jacobians, &strain.compartments).ok())
            .collect()
    }

    /// Classifies one cell of the map, with a full search for an endemic state.
    pub fn cell(&mut self, changes: &[(Input, f64)]) -> Cell {
        let mut cell = self.cell_from_invasion_numbers(changes);
        if cell.outcome == Outcome::NoDisease && self.find_endemic(Thoroughness::Full).is_some() {
            cell.outcome = Outcome::Established;
        }
        cell
    }

    /// A row of neighbouring cells, each given by its changes. It does not depend on any cells
    /// before it.
    ///
    /// An endemic state is sought in a few cells, and each one found is followed to both sides as
    /// far as it lasts.
    pub fn row<C: AsRef<[(Input, f64)]>>(&mut self, changes: &[C]) -> Vec<Cell> {
        self.reset();
        let changes: Vec<&[(Input, f64)]> = changes.iter().map(AsRef::as_ref).collect();
        let mut cells: Vec<Cell> = changes
            .iter()
            .map(|changes| self.cell_from_invasion_numbers(changes))
            .collect();
        self.mark_established(&mut cells, &changes);
        cells
    }

    /// Marks the cells without disease in which an endemic state is stable.
    fn mark_established(&mut self, cells: &mut [Cell], changes: &[&[(Input, f64)]]) {
        let plan: Vec<Option<Thoroughness>> = (0..cells.len())
            .map(|index| search_needed(cells, index))
            .collect();
        for (index, thoroughness) in plan.into_iter().enumerate() {
            let Some(thoroughness) = thoroughness else {
                continue;
            };
            if cells[index].outcome != Outcome::NoDisease {
                continue;
            }
            self.apply_changes(changes[index]);
            let Some(state) = self.find_endemic(thoroughness) else {
                continue;
            };
            cells[index].outcome = Outcome::Established;
            self.follow_endemic(&state, cells, changes, &mut (0..index).rev());
            self.follow_endemic(&state, cells, changes, &mut (index + 1..changes.len()));
        }
    }

    /// Natural-parameter continuation of a stable endemic state through the cells at `indexes`. It
    /// stops at the first cell that has disease already, or has no such state.
    fn follow_endemic(
        &mut self,
        start: &[f64],
        cells: &mut [Cell],
        changes: &[&[(Input, f64)]],
        indexes: &mut dyn Iterator<Item = usize>,
    ) {
        let mut state = start.to_vec();
        for index in indexes {
            if cells[index].outcome != Outcome::NoDisease {
                return;
            }
            self.apply_changes(changes[index]);
            let nearby = self.endemic.find_stable_near(&mut self.search, &state);
            let Some(found) = nearby.or_else(|| self.find_endemic(Thoroughness::Full)) else {
                return;
            };
            cells[index].outcome = Outcome::Established;
            state = found;
        }
    }

    /// Gives the search the scenario with these changes, and returns that scenario.
    fn apply_changes(&mut self, changes: &[(Input, f64)]) -> Option<Instance<'m>> {
        let instance = self.instance.with_all(changes).ok()?;
        self.search.averaged.set_instance(&instance).ok()?;
        Some(instance)
    }

    fn find_endemic(&mut self, thoroughness: Thoroughness) -> Option<Vec<f64>> {
        self.endemic.find_stable(&mut self.search, thoroughness)
    }

    /// The disease-free state, by Newton's method where that will do. The usual support can hold a
    /// whole line of equilibria, or none, as when the mosquitoes die out. The state is then found
    /// as it is for R₀.
    fn disease_free_state(&mut self, instance: &Instance<'_>) -> Option<Vec<f64>> {
        let support = self.disease_free.support.as_ref();
        let may_be_line = support.is_some_and(|support| support.members.len() > 1)
            && self.strains[0].alone.support.is_none();
        if !may_be_line && let Some(state) = self.disease_free.solve(&mut self.search) {
            return Some(state);
        }
        let reproduction = Reproduction::without_notes(instance).ok()?;
        let amounts = reproduction.disease_free().iter();
        Some(amounts.map(|amount| amount.max(0.0)).collect())
    }

    /// A cell as its invasion numbers alone would have it.
    fn cell_from_invasion_numbers(&mut self, changes: &[(Input, f64)]) -> Cell {
        let Some(r0) = self.r0(changes) else {
            return Cell {
                outcome: Outcome::Unknown,
                r0: vec![f64::NAN; self.strains.len()],
            };
        };
        let outcome = self
            .mutual_invasion_outcome(&r0)
            .or_else(|| self.outcome_on_other_support())
            .unwrap_or(Outcome::Unknown);
        Cell { outcome, r0 }
    }

    /// What persists where an invader settles on another support than the usual one, as when it
    /// replaces all the uninfected.
    fn outcome_on_other_support(&mut self) -> Option<Outcome> {
        if self.search.people_drift {
            return None;
        }
        let state = self.find_endemic(Thoroughness::Quick)?;
        let is_present = |&strain: &usize| {
            let compartments = &self.strains[strain].compartments;
            compartments.iter().any(|&i| state[i] > 0.0)
        };
        let present: Vec<usize> = (0..self.strains.len()).filter(is_present).collect();
        match present[..] {
            [only] => Some(Outcome::Only(only)),
            _ => Some(Outcome::Both),
        }
    }

    /// The outcome by the criterion of mutual invasibility. `None` if the equilibrium of a strain
    /// that can spread is not found.
    fn mutual_invasion_outcome(&mut self, r0: &[f64]) -> Option<Outcome> {
        // For each strain that can establish itself, whether the other can then invade.
        let mut is_invadable = [None; 2];
        for resident in (0..r0.len()).filter(|&strain| r0[strain] > 1.0 + TIE_TOLERANCE) {
            let alone = &mut self.strains[resident].alone;
            if alone.support.is_none() {
                return Some(Outcome::Passing);
            }
            let state = alone.solve(&mut self.search)?;
            is_invadable[resident] = Some(self.can_invade(1 - resident, &state)?);
        }
        Some(match is_invadable {
            [None, None] => Outcome::NoDisease,
            [Some(false), Some(false)] => Outcome::FirstToArrive,
            [Some(false), _] => Outcome::Only(0),
            [_, Some(false)] => Outcome::Only(1),
            _ => Outcome::Both,
        })
    }

    /// Whether the first or second strain exists and has an invasion number above 1 at `state`.
    fn can_invade(&mut self, invader: usize, state: &[f64]) -> Option<bool> {
        let Some(invader) = self.strains.get(invader) else {
            return Some(false);
        };
        let jacobians = self.search.averaged.infection_jacobians(state);
        let number = invasion_number(&jacobians, &invader.compartments).ok()?;
        Some(number > 1.0 + TIE_TOLERANCE)
    }
}

/// How hard to look for an endemic state in a cell of a row. A narrow region of them lies beside
/// the threshold, or else about a peak of R₀.
fn search_needed(cells: &[Cell], index: usize) -> Option<Thoroughness> {
    let cell = &cells[index];
    let neighbourhood = &cells[index.saturating_sub(1)..cells.len().min(index + 2)];
    let is_beside_threshold = neighbourhood
        .iter()
        .any(|other| other.outcome != Outcome::NoDisease);
    let is_peak = |strain: usize| {
        let clearly_lower = (1.0 - TIE_TOLERANCE) * cell.r0[strain];
        let lower_cells = neighbourhood
            .iter()
            .filter(|other| other.r0[strain] < clearly_lower);
        lower_cells.count() == neighbourhood.len() - 1
    };
    if is_beside_threshold || (0..cell.r0.len()).any(is_peak) {
        Some(Thoroughness::Full)
    } else if index.is_multiple_of(SEARCH_INTERVAL) || index == cells.len() - 1 {
        Some(Thoroughness::Quick)
    } else {
        None
    }
}
