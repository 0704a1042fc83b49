//! R₀ and related numbers, for any model.
//!
//! Every number here is the factor by which some of the new infections must be divided for a first
//! few cases neither to grow nor to fade. With constant rates that is the spectral radius of a
//! next-generation matrix (van den Driessche and Watmough 2002). With seasons it is the root of a
//! Floquet exponent (Wang and Zhao 2008).
//!
//! An instance, or scenario, is a model with its parameter values, initial state and control
//! measures.

mod blocks;
mod disease_free;
mod effective;
mod floquet;
mod generation;
mod linearisation;
mod means;
pub(crate) mod next_generation;
mod origins;
mod populations;
pub(crate) mod seasons;
mod seeding;
mod settle;
mod start;
mod steady_curves;
mod sweep;
mod uninfected;

pub(crate) use effective::FrozenRates;
pub use effective::{EffectiveNumber, effective_number};
pub use generation::{GenerationTime, generation_time, generation_time_by_day};
pub(crate) use origins::uninfected_origin;
pub(crate) use seeding::seeded_start;
pub use steady_curves::{days_of_period, r0_against_curve, r0_by_day};
pub use sweep::{Curve, crossings, r0_curve, start_crossings};

use crate::messages::{Failure, Note};
use crate::model::Instance;
use crate::numerics::graph::{Graph, NodeId};
use crate::numerics::linalg::{self, Matrix};
use crate::numerics::ode::Breakdown;
use blocks::NumberKind;
use disease_free::DiseaseFree;
use floquet::Floquet;
use next_generation::{Decomposition, Weights, next_generation_matrix};
use rustc_hash::FxHashMap;

/// F, V and FV⁻¹ by rows, over the infected compartments in the order of the text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Matrices {
    pub f: Vec<Vec<f64>>,
    pub v: Vec<Vec<f64>>,
    /// `None` if −V is not stable.
    pub next_generation: Option<Vec<Vec<f64>>>,
}

/// A scenario at its disease-free state. Each number is computed when first asked for, and one
/// that is unbounded is infinite.
pub struct Reproduction<'a> {
    instance: Instance<'a>,
    period: Option<f64>,
    disease_free: DiseaseFree,
    /// F and V, averaged along the disease-free orbit.
    means: Decomposition,
    /// The Floquet equations of each irreducible block, keyed by its rows.
    floquet_cache: FxHashMap<Vec<usize>, Floquet>,
    number_cache: FxHashMap<(Vec<usize>, NumberKind), f64>,
    /// What the seasons added to the logarithm of the last R₀. Strains are often alike, so the next
    /// search starts there.
    seasonal_correction: f64,
    notes: Vec<Note>,
}

impl<'a> Reproduction<'a> {
    /// For numbers that will be reported: all that they must be read with joins `notes`.
    pub fn with_notes(instance: &Instance<'a>, notes: &mut Vec<Note>) -> Result<Self, Failure> {
        let mut reproduction = Self::without_notes(instance)?;
        let start_note = reproduction.start_note()?;
        Note::merge(notes, reproduction.notes.iter().cloned().chain(start_note));
        Ok(reproduction)
    }

    /// Another name for [`Self::with_notes`].
    #[deprecated(note = "use `with_notes`")]
    pub fn noting(instance: &Instance<'a>, notes: &mut Vec<Note>) -> Result<Self, Failure> {
        Self::with_notes(instance, notes)
    }

    /// For a step of a search. Whoever reports its result must take the notes there from
    /// [`Reproduction::noting`].
    #[expect(
        clippy::disallowed_methods,
        reason = "the one way in for searches, which is closed to other crates"
    )]
    pub(crate) fn without_notes(instance: &Instance<'a>) -> Result<Self, Failure> {
        Self::new(instance)
    }

    /// The caller must pass on [`Reproduction::notes`]. [`Reproduction::noting`] sees to that.
    pub fn new(instance: &Instance<'a>) -> Result<Self, Failure> {
        if instance.model().infected().is_empty() {
            return Err(instance.model().no_infected());
        }
        let (instance, mut notes) = instance.lasting();
        notes.extend(uncounted_flow_notes(&instance));
        let period = seasons::seasonal_period(&instance, &mut notes)?;
        let disease_free = DiseaseFree::new(&instance, period, &mut notes)?;
        let means = means::along_orbit(&instance, &disease_free, period)?;

        // What an import takes from the susceptible can make an entry slightly negative.
        let has_imports = notes
            .iter()
            .any(|note| matches!(note, Note::ImportLeftOut { .. }));
        let f = means.infections(Weights::ALL);
        if !has_imports && f.min() < -1e-9 * f.amax() {
            return Err(Failure::NegativeInfection);
        }
        Ok(Self {
            instance,
            period,
            disease_free,
            means,
            floquet_cache: FxHashMap::default(),
            number_cache: FxHashMap::default(),
            seasonal_correction: 0.0,
            notes,
        })
    }

    /// The period, if the rates change with time.
    pub fn period(&self) -> Option<f64> {
        self.period
    }

    /// Each compartment at t = 0. NaN marks one that never settles and that R₀ does not depend on.
    pub fn disease_free(&self) -> &[f64] {
        &self.disease_free.reported_state
    }

    /// Each compartment that moves with the seasons, with its values at `times` within the period.
    pub fn disease_free_orbit(&self, times: &[f64]) -> Result<Vec<(usize, Vec<f64>)>, Failure> {
        let rows = self
            .disease_free
            .orbit(times)
            .map_err(|breakdown| self.explain(breakdown))?;
        let mut columns = Vec::new();
        for (column, &compartment) in self.disease_free.seasonal.iter().enumerate() {
            columns.push((compartment, rows.iter().map(|row| row[column]).collect()));
        }
        Ok(columns)
    }

    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    pub fn r0(&mut self) -> Result<f64, Failure> {
        self.number(&self.all_rows(), NumberKind::Basic)
    }

    /// Each strain's number with its R₀.
    pub fn strains(&mut self) -> Result<Vec<(u32, f64)>, Failure> {
        let mut r0_by_strain = Vec::new();
        for strain in strain_rows(&self.instance) {
            let r0 = self.number(&strain.rows, NumberKind::Basic)?;
            r0_by_strain.push((strain.number, r0));
        }
        Ok(r0_by_strain)
    }

    /// The type-reproduction number of the first group (Roberts and Heesterbeek 2003).
    pub fn person_to_person(&mut self) -> Result<f64, Failure> {
        self.number(&self.all_rows(), NumberKind::PersonToPerson)
    }

    /// The rate per day at which a first few cases grow.
    pub fn growth_rate(&mut self) -> Result<f64, Failure> {
        self.growth_rate_with_gains(&self.all_rows(), &[])
    }

    /// The growth rate of the infected compartments in some `rows` of F and V, when each also gains
    /// at its rate in `gains`.
    pub(crate) fn growth_rate_with_gains(
        &mut self,
        rows: &[usize],
        gains: &[f64],
    ) -> Result<f64, Failure> {
        let mut fastest = f64::NEG_INFINITY;
        for block in self.blocks(rows, Weights::ALL) {
            fastest = fastest.max(self.exponent_with_gains(&block, Weights::ALL, gains)?);
        }
        Ok(fastest)
    }

    /// The rows of each set of infected compartments that grows by itself, with all that it fills.
    pub(crate) fn growing_sets(&mut self) -> Result<Vec<Vec<usize>>, Failure> {
        let all = self.all_rows();
        let mut sets = Vec::new();
        for block in self.blocks(&all, Weights::ALL) {
            if self.exponent(&block, Weights::ALL)? > 1e-12 * self.slowest_exit_rate(&block) {
                let is_filled = linalg::reachable(all.len(), block, |from, to| {
                    self.means.is_nonzero(to, from, Weights::ALL)
                });
                sets.push(all.iter().copied().filter(|&row| is_filled[row]).collect());
            }
        }
        Ok(sets)
    }

    /// The R₀ of F and V averaged over the period at the mean disease-free state.
    pub fn averaged(&self) -> Result<f64, Failure> {
        self.averaged_decomposition()?.reproduction_number()
    }

    /// The matrices behind [`Reproduction::averaged`], which without seasons are those behind R₀.
    pub fn matrices(&self) -> Result<Matrices, Failure> {
        let decomposition = self.averaged_decomposition()?;
        let f = decomposition.infections(Weights::ALL);
        let v = &decomposition.transitions;
        Ok(Matrices {
            f: to_rows(&f),
            v: to_rows(v),
            next_generation: next_generation_matrix(&f, v)?.as_ref().map(to_rows),
        })
    }

    /// The state behind [`Reproduction::averaged`].
    pub(crate) fn mean_disease_free(&self) -> Result<Vec<f64>, Failure> {
        let mut state = self.disease_free.state.clone();
        if let Some(period) = self.period {
            let means =
                means::of_seasonal_compartments(&self.instance, &self.disease_free, period)?;
            uninfected::scatter(&self.disease_free.seasonal, &means, &mut state);
        }
        Ok(state)
    }

    fn averaged_decomposition(&self) -> Result<Decomposition, Failure> {
        match self.period {
            Some(period) => means::at_mean_state(&self.instance, &self.disease_free, period),
            None => Ok(self.means.clone()),
        }
    }

    /// Every row of F and V: one for each infected compartment.
    fn all_rows(&self) -> Vec<usize> {
        (0..self.means.transitions.nrows()).collect()
    }

    fn explain(&self, breakdown: Breakdown) -> Failure {
        self.disease_free.explain(&self.instance, breakdown)
    }
}

/// Whether the rates that R₀ and the long run count really change with the seasons.
pub fn has_seasons(instance: &Instance<'_>) -> Result<bool, Failure> {
    let (instance, _) = instance.lasting();
    Ok(seasons::seasonal_period(&instance, &mut Vec::new())?.is_some())
}

fn to_rows(matrix: &Matrix) -> Vec<Vec<f64>> {
    matrix
        .row_iter()
        .map(|row| row.iter().copied().collect())
        .collect()
}

/// A strain, with the rows of its compartments in F and V.
struct StrainRows {
    number: u32,
    rows: Vec<usize>,
}

fn strain_rows(instance: &Instance<'_>) -> Vec<StrainRows> {
    let infected = instance.model().infected();
    let mut strains = Vec::new();
    for (number, compartments) in instance.model().strains() {
        let rows = compartments
            .iter()
            .filter_map(|compartment| infected.binary_search(compartment).ok())
            .collect();
        strains.push(StrainRows { number, rows });
    }
    strains
}

/// Notes on the imports and the new infections that R₀ does not count.
fn uncounted_flow_notes(instance: &Instance<'_>) -> Vec<Note> {
    let model = instance.model();
    let linearised = model.linearised();
    let imports: Vec<NodeId> = linearised.flows.iter().map(|flow| flow.import).collect();
    let imports = Graph::default().specialise(&linearised.graph, &imports, instance.parameters());

    let mut notes = Vec::new();
    for (infected_flow, import) in linearised.flows.iter().zip(imports) {
        let flow = &model.flows[infected_flow.index];
        if let Some(to) = flow.to
            && model.is_infected(to)
            && import != NodeId::ZERO
        {
            let note = Note::ImportLeftOut {
                name: model.column(to).written_name().into(),
                line: flow.line,
            };
            Note::merge(&mut notes, [note]);
        }
    }
    if !model.flows.iter().any(|flow| flow.infects) {
        notes.push(Note::NoNewInfections);
    }
    for flow in &model.flows {
        let leads_to_infected = flow.to.is_some_and(|to| model.is_infected(to));
        if flow.infects && !leads_to_infected {
            Note::merge(&mut notes, [Note::InfectionLeftOut { line: flow.line }]);
        }
    }
    notes
}
