//! R₀ and its kin, for any model.
//!
//! Every number here is the factor by which some of the new infections must be divided for a first
//! few cases neither to grow nor to fade. With constant rates that is a spectral radius. With
//! seasons it is the root of a Floquet exponent (Wang and Zhao 2008).

mod disease_free;
mod effective;
mod floquet;
mod healthy;
mod linearisation;
pub(crate) mod next_generation;
mod populations;
pub(crate) mod seasons;
mod seeding;
mod settle;
mod start;
mod steady_curves;
mod sweep;

pub(crate) use disease_free::uninfected_origin;
pub use effective::{Effective, effective_number};
pub(crate) use seeding::seeded_start;
pub use steady_curves::{days_of_period, r0_against_curve, r0_by_day};
pub use sweep::{Curve, crossings, r0_curve, start_crossings};

use crate::messages::{Failure, Note};
use crate::model::Instance;
use crate::numerics::graph::{Graph, Node, NodeId};
use crate::numerics::linalg::{self, Matrix};
use crate::numerics::ode::Breakdown;
use crate::numerics::roots::{self, Search};
use denguelab_words::tr;
use disease_free::DiseaseFree;
use floquet::Floquet;
use linearisation::{PEOPLE, Parts, TRANSITIONS};
use next_generation::{Weights, growth_matrix, infections};
use rustc_hash::FxHashMap;

const ALL: Weights = [1.0, 1.0];

/// Which new infections a reproduction number divides.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Divided {
    All,
    People,
}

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
    free: DiseaseFree,
    /// F and V, averaged along the orbit.
    means: Parts<Matrix>,
    floquets: FxHashMap<Vec<usize>, Floquet>,
    numbers: FxHashMap<(Vec<usize>, Divided), f64>,
    /// What the seasons added to the logarithm of the last R₀. Strains are often alike, so the next search starts there.
    seasonal_gain: f64,
    notes: Vec<Note>,
}

impl<'a> Reproduction<'a> {
    /// For numbers that will be reported: all that they must be read with joins `notes`.
    pub fn noting(instance: &Instance<'a>, notes: &mut Vec<Note>) -> Result<Self, Failure> {
        let mut numbers = Self::trial(instance)?;
        let start = numbers.start_note()?;
        Note::merge(notes, numbers.notes.iter().cloned().chain(start));
        Ok(numbers)
    }

    /// For a step of a search. Whoever reports its result must take the notes there from [`Reproduction::noting`].
    #[expect(
        clippy::disallowed_methods,
        reason = "the one way in for searches, which is closed to other crates"
    )]
    pub(crate) fn trial(instance: &Instance<'a>) -> Result<Self, Failure> {
        Self::new(instance)
    }

    /// The caller must pass on [`Reproduction::notes`]. [`Reproduction::noting`] sees to that.
    pub fn new(instance: &Instance<'a>) -> Result<Self, Failure> {
        if instance.model().infected().is_empty() {
            return Err(Failure::NoInfected);
        }
        let (instance, mut notes) = instance.lasting();
        notes.extend(left_out(&instance));
        let period = seasons::live_period(&instance, &mut notes)?;
        let free = DiseaseFree::new(&instance, period, &mut notes)?;
        let means = next_generation::zero_parts(0);
        let mut this = Self {
            instance,
            period,
            free,
            means,
            floquets: FxHashMap::default(),
            numbers: FxHashMap::default(),
            seasonal_gain: 0.0,
            notes,
        };
        let values: Vec<NodeId> = this.free.entries.iter().map(|entry| entry.value).collect();
        this.means = this.mean_parts(
            &this.free.graph,
            &this.free.rates,
            &this.free.start(),
            &values,
        )?;
        // What an import takes from the susceptible can make an entry slightly negative.
        let has_imports = this
            .notes
            .iter()
            .any(|note| matches!(note, Note::ImportLeftOut { .. }));
        let f = infections(&this.means, ALL);
        if !has_imports && f.min() < -1e-9 * f.amax() {
            return Err(Failure::NegativeInfection);
        }
        Ok(this)
    }

    /// The period, if the rates change with time.
    pub fn period(&self) -> Option<f64> {
        self.period
    }

    /// Each compartment at t = 0. NaN marks one that never settles and that R₀ does not depend on.
    pub fn disease_free(&self) -> &[f64] {
        &self.free.reported
    }

    /// Each compartment that moves with the seasons, with its values at `times` within the period.
    pub fn disease_free_orbit(&self, times: &[f64]) -> Result<Vec<(usize, Vec<f64>)>, Failure> {
        let rows = self
            .free
            .orbit(times)
            .map_err(|breakdown| self.explain(breakdown))?;
        Ok(self
            .free
            .moving
            .iter()
            .enumerate()
            .map(|(place, &compartment)| (compartment, rows.iter().map(|row| row[place]).collect()))
            .collect())
    }

    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    pub fn r0(&mut self) -> Result<f64, Failure> {
        self.number(&self.all(), Divided::All)
    }

    /// Each strain's number with its R₀.
    pub fn strains(&mut self) -> Result<Vec<(u32, f64)>, Failure> {
        strain_places(&self.instance)
            .into_iter()
            .map(|(strain, members)| Ok((strain, self.number(&members, Divided::All)?)))
            .collect()
    }

    /// The type-reproduction number of the first group (Roberts and Heesterbeek 2003).
    pub fn person_to_person(&mut self) -> Result<f64, Failure> {
        self.number(&self.all(), Divided::People)
    }

    /// The rate per day at which a first few cases grow.
    pub fn growth_rate(&mut self) -> Result<f64, Failure> {
        self.growth_with(&self.all(), &[])
    }

    /// The growth rate of some infected compartments, when each also gains at its rate in `gains`.
    pub(crate) fn growth_with(&mut self, members: &[usize], gains: &[f64]) -> Result<f64, Failure> {
        let mut fastest = f64::NEG_INFINITY;
        for block in self.blocks(members, ALL) {
            fastest = fastest.max(self.exponent_with(&block, ALL, gains)?);
        }
        Ok(fastest)
    }

    /// Each set of infected compartments that grows by itself, with all that it fills.
    pub(crate) fn growing_sets(&mut self) -> Result<Vec<Vec<usize>>, Failure> {
        let (all, mut sets) = (self.all(), Vec::new());
        for block in self.blocks(&all, ALL) {
            if self.exponent(&block, ALL)? > 1e-12 * self.slowest_rate(&block) {
                let filled = linalg::closure(all.len(), block, |from, to| {
                    self.means.iter().any(|part| part[(to, from)] != 0.0)
                });
                sets.push(all.iter().copied().filter(|&i| filled[i]).collect());
            }
        }
        Ok(sets)
    }

    /// The R₀ of F and V averaged over the period at the mean disease-free state.
    pub fn averaged(&self) -> Result<f64, Failure> {
        let parts = self.averaged_parts()?;
        next_generation::reproduction_number(&infections(&parts, ALL), &parts[TRANSITIONS])
    }

    /// The matrices behind [`Reproduction::averaged`], which without seasons are those behind R₀.
    pub fn matrices(&self) -> Result<Matrices, Failure> {
        let parts = self.averaged_parts()?;
        let (f, v) = (infections(&parts, ALL), &parts[TRANSITIONS]);
        let rows = |matrix: &Matrix| {
            matrix
                .row_iter()
                .map(|row| row.iter().copied().collect())
                .collect()
        };
        Ok(Matrices {
            f: rows(&f),
            v: rows(v),
            next_generation: next_generation::next_generation_matrix(&f, v)?
                .as_ref()
                .map(rows),
        })
    }

    fn all(&self) -> Vec<usize> {
        (0..self.means[TRANSITIONS].nrows()).collect()
    }

    fn explain(&self, breakdown: Breakdown) -> Failure {
        disease_free::explain(
            &self.instance,
            breakdown,
            &self.free.moving,
            self.free.state.clone(),
        )
    }

    /// The means of the entries of F and V, given as `values` in a graph whose states move by `rates`.
    fn mean_parts(
        &self,
        graph: &Graph,
        rates: &[NodeId],
        start: &[f64],
        values: &[NodeId],
    ) -> Result<Parts<Matrix>, Failure> {
        let means = seasons::means(graph, rates, start, values, self.period.unwrap_or(1.0))
            .map_err(|breakdown| self.explain(breakdown))?;
        if means.iter().any(|mean| !mean.is_finite()) {
            return Err(self.undefined_slope());
        }
        let mut parts =
            next_generation::zero_parts(self.instance.model().linearised().infected.len());
        self.free
            .entries
            .iter()
            .zip(means)
            .for_each(|(entry, mean)| parts[entry.part][(entry.row, entry.column)] = mean);
        Ok(parts)
    }

    fn undefined_slope(&self) -> Failure {
        let (model, parameters) = (self.instance.model(), self.instance.parameters());
        let fault = model.flow_fault(parameters, 0.0, &self.free.state);
        let values = model
            .linearised()
            .graph
            .values(parameters, 0.0, &self.free.state);
        let steep = model.linearised().flows.iter().find(|flow| {
            flow.slopes
                .iter()
                .any(|slope| !values[slope.1.index()].is_finite())
        });
        match steep {
            Some(flow) if fault.is_none() => Failure::NoSlope {
                line: model.flows[flow.index].line,
            },
            _ => disease_free::undefined(&self.instance, fault, &self.free.state),
        }
    }

    /// The mean over the period of each compartment that moves with the seasons.
    fn moving_means(&self, period: f64) -> Result<Vec<f64>, Failure> {
        let mut graph = self.free.graph.clone();
        let states: Vec<NodeId> = (0..self.free.moving.len())
            .map(|index| graph.insert(Node::State(index)))
            .collect();
        seasons::means(
            &graph,
            &self.free.rates,
            &self.free.start(),
            &states,
            period,
        )
        .map_err(|breakdown| self.explain(breakdown))
    }

    /// The state behind [`Reproduction::averaged`].
    pub(crate) fn mean_disease_free(&self) -> Result<Vec<f64>, Failure> {
        let (mut state, means) = (
            self.free.state.clone(),
            self.period
                .map(|period| self.moving_means(period))
                .transpose()?,
        );
        healthy::put(&self.free.moving, &means.unwrap_or_default(), &mut state);
        Ok(state)
    }

    fn averaged_parts(&self) -> Result<Parts<Matrix>, Failure> {
        let Some(period) = self.period else {
            return Ok(self.means.clone());
        };
        let mean_state = self.moving_means(period)?;
        let values: Vec<NodeId> = self.free.entries.iter().map(|entry| entry.value).collect();
        let (graph, values) = healthy::restrict(&self.free.graph, &values, &[], &mean_state);
        self.mean_parts(&graph, &[], &[], &values)
    }

    /// Splits `members` into sets within which infection can pass both ways.
    fn blocks(&self, members: &[usize], weights: Weights) -> Vec<Vec<usize>> {
        let counted = [weights[0] != 0.0, weights[1] != 0.0, true];
        linalg::irreducible_blocks(members, |i, j| {
            self.means
                .iter()
                .zip(counted)
                .any(|(part, counts)| counts && part[(i, j)] != 0.0)
        })
    }

    fn block_means(&self, block: &[usize]) -> Parts<Matrix> {
        self.means
            .each_ref()
            .map(|part| linalg::submatrix(part, block))
    }

    /// Whether a block's means tell all: it is constant, or it is one compartment.
    fn is_simple(&self, block: &[usize]) -> bool {
        let varies = |entry: &linearisation::Entry| {
            self.free.graph.uses(entry.value).varies()
                && block.contains(&entry.row)
                && block.contains(&entry.column)
        };
        block.len() == 1 || !self.free.entries.iter().any(varies)
    }

    /// Whether people infect only others in a block, and others only people. Dividing one kind of infection by a number
    /// is then the same as dividing both by its root, whatever the seasons do.
    fn alternates(&self, block: &[usize]) -> bool {
        let model = self.instance.model();
        let is_person = |place: usize| model.is_person(model.linearised().infected[place]);
        let counts = |entry: &&linearisation::Entry| {
            entry.value != NodeId::ZERO
                && block.contains(&entry.row)
                && block.contains(&entry.column)
        };
        self.free
            .entries
            .iter()
            .filter(counts)
            .all(|entry| match entry.part {
                TRANSITIONS => is_person(entry.row) == is_person(entry.column),
                part => {
                    is_person(entry.row) == (part == PEOPLE)
                        && is_person(entry.column) != (part == PEOPLE)
                }
            })
    }

    fn slowest_rate(&self, block: &[usize]) -> f64 {
        block
            .iter()
            .map(|&i| self.means[TRANSITIONS][(i, i)].abs())
            .fold(f64::INFINITY, f64::min)
    }

    fn exponent(&mut self, block: &[usize], weights: Weights) -> Result<f64, Failure> {
        self.exponent_with(block, weights, &[])
    }

    fn exponent_with(
        &mut self,
        block: &[usize],
        weights: Weights,
        gains: &[f64],
    ) -> Result<f64, Failure> {
        let gains: Vec<f64> = block
            .iter()
            .map(|&i| gains.get(i).copied().unwrap_or(0.0))
            .collect();
        let mean = growth_matrix(&self.block_means(block), weights)
            + Matrix::from_diagonal(&gains.clone().into());
        let Some(period) = self.period.filter(|_| !self.is_simple(block)) else {
            return Ok(linalg::leading_real_part(&mean)?);
        };
        let slowest_rate = self.slowest_rate(block);
        let floquet = self
            .floquets
            .entry(block.to_vec())
            .or_insert_with(|| Floquet::new(&self.free, block, period, &mean, slowest_rate));
        floquet
            .exponent(&[&weights[..], &gains].concat())
            .map_err(|breakdown| self.explain(breakdown))
    }

    fn number(&mut self, members: &[usize], divided: Divided) -> Result<f64, Failure> {
        let mut largest = 0.0f64;
        for block in self.blocks(members, ALL) {
            let key = (block, divided);
            if !self.numbers.contains_key(&key) {
                let number = self.block_number(&key.0, divided)?;
                self.numbers.insert(key.clone(), number);
            }
            largest = largest.max(self.numbers[&key]);
        }
        Ok(largest)
    }

    fn block_number(&mut self, block: &[usize], divided: Divided) -> Result<f64, Failure> {
        let (scaled, kept) = if divided == Divided::All {
            (ALL, [0.0, 0.0])
        } else {
            ([1.0, 0.0], [0.0, 1.0])
        };
        let means = self.block_means(block);
        let estimate = next_generation::reproduction_number(
            &infections(&means, scaled),
            &-growth_matrix(&means, kept),
        )?;
        if self.is_simple(block) {
            return Ok(estimate);
        } else if divided == Divided::People && self.alternates(block) {
            return Ok(self.number(block, Divided::All)?.powi(2));
        }
        for part in self.blocks(block, kept) {
            let fades = if self.is_simple(&part) {
                next_generation::is_stable(&growth_matrix(&self.block_means(&part), kept))?
            } else {
                self.exponent(&part, kept)? < -1e-8 * self.slowest_rate(&part)
            };
            if !fades {
                return Ok(f64::INFINITY);
            }
        }
        if infections(&means, scaled).amax() == 0.0 || estimate == 0.0 {
            return Ok(0.0);
        }
        // The exponent is close to linear in the logarithm of the number.
        let weights =
            |logarithm: f64| [0, 1].map(|part| kept[part] + scaled[part] * (-logarithm).exp());
        let guess = if estimate.is_finite() {
            estimate.ln() + self.seasonal_gain
        } else {
            0.0
        };
        let mean_exponent =
            |logarithm: f64| linalg::leading_real_part(&growth_matrix(&means, weights(logarithm)));
        let search = Search {
            start: (guess, self.exponent(block, weights(guess))?),
            slope: (mean_exponent(guess + 0.01)? - mean_exponent(guess - 0.01)?) / 0.02,
            bracket: (f64::NEG_INFINITY, f64::INFINITY),
            absolute: 2e-8,
            relative: 0.0,
            goal: tr!("the seasonal R₀"),
        };
        let logarithm =
            roots::secant(search, |logarithm| self.exponent(block, weights(logarithm)))?;
        if divided == Divided::All && estimate.is_finite() {
            self.seasonal_gain = (logarithm - estimate.ln()).clamp(-1.0, 1.0);
        }
        Ok(logarithm.exp())
    }
}

/// Whether the rates that R₀ and the long run count really change with the seasons.
pub fn has_seasons(instance: &Instance<'_>) -> Result<bool, Failure> {
    Ok(seasons::live_period(&instance.lasting().0, &mut Vec::new())?.is_some())
}

/// Each strain's number, with the places of its compartments among the infected.
fn strain_places(instance: &Instance<'_>) -> Vec<(u32, Vec<usize>)> {
    let infected = instance.model().infected();
    let places = |members: Vec<usize>| {
        members
            .iter()
            .filter_map(|member| infected.binary_search(member).ok())
            .collect()
    };
    instance
        .model()
        .strains()
        .into_iter()
        .map(|(strain, members)| (strain, places(members)))
        .collect()
}

/// Notes on the imports and the new infections that R₀ does not count.
fn left_out(instance: &Instance<'_>) -> Vec<Note> {
    let model = instance.model();
    let linearised = model.linearised();
    let imports: Vec<NodeId> = linearised.flows.iter().map(|flow| flow.import).collect();
    let imports = Graph::default().specialise(&linearised.graph, &imports, instance.parameters());
    let imported = linearised
        .flows
        .iter()
        .zip(imports)
        .filter(|(_, import)| *import != NodeId::ZERO)
        .filter_map(|(flow, _)| {
            let flow = &model.flows[flow.index];
            let to = flow.to.filter(|&to| model.is_infected(to))?;
            Some(Note::ImportLeftOut {
                name: model.column(to).written_name().into(),
                line: flow.line,
            })
        });
    let uncounted = model
        .flows
        .iter()
        .filter(|flow| flow.infects && !flow.to.is_some_and(|to| model.is_infected(to)));
    let never = (!model.flows.iter().any(|flow| flow.infects)).then_some(Note::NoNewInfections);
    let mut notes = Vec::new();
    Note::merge(
        &mut notes,
        imported
            .chain(never)
            .chain(uncounted.map(|flow| Note::InfectionLeftOut { line: flow.line })),
    );
    notes
}
