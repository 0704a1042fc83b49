//! The rates of a scenario, averaged over its period if it has one.
//!
//! An instance, or scenario, is a model with its parameter values, initial state and control
//! measures.

use super::equations::{AutonomousEquations, JacobianPair};
use crate::analysis::reproduction::seasons;
use crate::messages::{Failure, Note, goal};
use crate::model::{Instance, Model, Series};
use crate::numerics::graph::{Evaluator, Graph, NodeId, Tape};
use crate::numerics::linalg::Matrix;
use crate::numerics::ode;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The nodes and weights of three-point Gauss–Legendre quadrature on the unit interval.
const GAUSS_LEGENDRE: [(f64, f64); 3] = [
    (0.112_701_665_379_258_3, 5.0 / 18.0),
    (0.5, 8.0 / 18.0),
    (0.887_298_334_620_741_7, 5.0 / 18.0),
];
/// The equal panels into which the period is cut for quadrature, beside the cuts at its switches.
const PANELS: u32 = 24;
/// From this many switches in a period, quadrature between them is as accurate as the solver.
const MANY_SWITCHES: usize = 300;
/// Stands for zero in a Jacobian's state, so that kinks take the branch of a first few cases.
const NEARLY_ZERO: f64 = 1e-100;
/// Entries of such a Jacobian below this come only from [`NEARLY_ZERO`].
const NEGLIGIBLE_ENTRY: f64 = 1e-40;

/// Each compartment's net rate, and its turnover: the sum of all that flows in and out.
pub struct Rates {
    pub net: Vec<f64>,
    pub turnover: Vec<f64>,
}

/// The Jacobians of both parts of [`Rates`].
pub struct TurnoverJacobians {
    pub net: Matrix,
    pub turnover: Matrix,
}

/// The Jacobians of the net rates, and of the new infections alone.
pub struct InfectionJacobians {
    pub net: Matrix,
    pub new_infections: Matrix,
}

/// Values of the forcing terms, with their weight in the mean over the period.
struct ForcingSample {
    weight: f64,
    values: Vec<f64>,
}

/// The tapes of [`AutonomousEquations`], in the order of [`AveragedModel::evaluators`].
#[derive(Clone, Copy)]
enum TapeKind {
    Rates,
    TurnoverJacobians,
    InfectionJacobians,
}

/// An evaluator that is given new parameters only when it is next used.
#[derive(Clone)]
struct LazyEvaluator {
    evaluator: Evaluator,
    has_current_parameters: bool,
}

/// The autonomous system whose rates are the means of a scenario's rates over one period.
#[derive(Clone)]
pub struct AveragedModel<'m> {
    pub model: &'m Model,
    equations: &'m AutonomousEquations,
    /// The model's parameters, then the forcing terms.
    parameters: Vec<f64>,
    pub initial: Vec<f64>,
    forcing_samples: Arc<[ForcingSample]>,
    /// Samples by the bits of the period and of the parameters that the forcing reads.
    sample_cache: FxHashMap<Vec<u64>, Arc<[ForcingSample]>>,
    evaluators: [LazyEvaluator; 3],
}

impl<'m> AveragedModel<'m> {
    pub fn new(instance: &Instance<'m>, with_imports: bool) -> Result<Self, Failure> {
        let model = instance.model();
        let equations = model.autonomous_equations(with_imports);
        let parameters = vec![0.0; model.parameters.len() + equations.forcing.len()];
        let tapes = [
            &equations.rates,
            &equations.turnover_jacobians.tape,
            &equations.infection_jacobians.tape,
        ];
        let evaluators = tapes.map(|tape| LazyEvaluator {
            evaluator: tape.bind(&parameters),
            has_current_parameters: false,
        });
        let mut averaged = Self {
            model,
            equations,
            parameters,
            initial: Vec::new(),
            forcing_samples: Arc::new([]),
            sample_cache: FxHashMap::default(),
            evaluators,
        };
        averaged.set_instance(instance)?;
        Ok(averaged)
    }

    /// The note that results are those of the averaged model, if the seasons are live.
    pub fn notes(instance: &Instance<'_>) -> Result<Vec<Note>, Failure> {
        let mut notes = Vec::new();
        if forcing_period(instance, &mut notes)?.is_some() {
            notes.push(Note::Averaged);
        }
        Ok(notes)
    }

    /// Changes to other values of the same model.
    pub fn set_instance(&mut self, instance: &Instance<'_>) -> Result<(), Failure> {
        let parameters = instance.parameters();
        self.parameters[..parameters.len()].copy_from_slice(parameters);
        self.initial = instance.initial()[..self.size()].to_vec();
        for lazy in &mut self.evaluators {
            lazy.has_current_parameters = false;
        }
        if instance.period().is_none() && !self.equations.forcing.is_empty() {
            // Fails if the rates change with time and yet have no period.
            forcing_period(instance, &mut Vec::new())?;
        }

        let forcing_parameters = self.equations.forcing_parameters.iter();
        let key: Vec<u64> = forcing_parameters
            .map(|&index| parameters[index])
            .chain(instance.period())
            .map(f64::to_bits)
            .collect();
        if let Some(samples) = self.sample_cache.get(&key) {
            self.forcing_samples = Arc::clone(samples);
        } else {
            self.forcing_samples = sample_forcing(self.equations, instance)?.into();
            self.sample_cache
                .insert(key, Arc::clone(&self.forcing_samples));
        }
        Ok(())
    }

    /// The number of compartments.
    pub fn size(&self) -> usize {
        self.model.compartments.len()
    }

    /// Whether a model of proportions has one above 1 that makes a flow run backwards, or leaves a
    /// part of a population negative.
    pub fn has_impossible_proportion(&self, state: &[f64]) -> bool {
        let model = self.model;
        if !model.proportions() || state.iter().all(|&share| share <= 1.0 + 1e-9) {
            return false;
        }
        let parameters = &self.parameters[..model.parameters.len()];
        let values = model.graph.values(parameters, 0.0, state);
        let is_negative = |node: NodeId| values[node.index()] < 0.0;
        let is_negative_output = |member: &Series| match member {
            Series::Output(index) => is_negative(model.outputs[*index].value),
            _ => false,
        };
        let mut group_members = model.groups.iter().flat_map(|group| &group.members);
        model.flows.iter().any(|flow| is_negative(flow.rate))
            || group_members.any(is_negative_output)
    }

    pub fn rates(&mut self, state: &[f64]) -> Rates {
        let mut net = self.mean_outputs(TapeKind::Rates, state);
        let turnover = net.split_off(self.size());
        Rates { net, turnover }
    }

    pub fn turnover_jacobians(&mut self, state: &[f64]) -> TurnoverJacobians {
        let entries = self.mean_outputs(TapeKind::TurnoverJacobians, state);
        let [net, turnover] = self.dense_matrices(&self.equations.turnover_jacobians, &entries);
        TurnoverJacobians { net, turnover }
    }

    /// Where a compartment is empty, derivatives are one-sided, towards positive values.
    pub fn infection_jacobians(&mut self, state: &[f64]) -> InfectionJacobians {
        let positive: Vec<f64> = state.iter().map(|amount| amount.max(NEARLY_ZERO)).collect();
        let mut entries = self.mean_outputs(TapeKind::InfectionJacobians, &positive);
        for entry in &mut entries {
            if entry.abs() < NEGLIGIBLE_ENTRY {
                *entry = 0.0;
            }
        }
        let [net, new_infections] =
            self.dense_matrices(&self.equations.infection_jacobians, &entries);
        InfectionJacobians {
            net,
            new_infections,
        }
    }

    /// The Jacobian of the net rates, one-sided where a compartment is empty.
    pub fn jacobian(&mut self, state: &[f64]) -> Matrix {
        self.infection_jacobians(state).net
    }

    /// The outputs of a tape, averaged over the samples of the forcing.
    fn mean_outputs(&mut self, tape: TapeKind, state: &[f64]) -> Vec<f64> {
        let lazy = &mut self.evaluators[tape as usize];
        let is_single_sample = self.forcing_samples.len() == 1;
        let mut means = Vec::new();
        for sample in self.forcing_samples.iter() {
            if !lazy.has_current_parameters {
                self.parameters[self.model.parameters.len()..].copy_from_slice(&sample.values);
                lazy.evaluator.set_parameters(&self.parameters);
            }
            lazy.has_current_parameters = is_single_sample;
            let outputs = lazy.evaluator.values(0.0, state);
            if is_single_sample {
                return outputs;
            }
            means.resize(outputs.len(), 0.0);
            add_weighted(&mut means, sample.weight, &outputs);
        }
        means
    }

    fn dense_matrices(&self, jacobians: &JacobianPair, entries: &[f64]) -> [Matrix; 2] {
        let size = self.size();
        let mut matrices = [Matrix::zeros(size, size), Matrix::zeros(size, size)];
        for (position, &entry) in jacobians.positions.iter().zip(entries) {
            matrices[position.matrix][(position.row, position.column)] = entry;
        }
        matrices
    }
}

/// The period, if the seasons are live. Rates that change with time without one have no long run.
pub fn forcing_period(
    instance: &Instance<'_>,
    notes: &mut Vec<Note>,
) -> Result<Option<f64>, Failure> {
    seasons::seasonal_period(instance, notes).map_err(|_| Failure::NeverSteady)
}

fn add_weighted(sums: &mut [f64], weight: f64, terms: &[f64]) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += weight * term;
    }
}

/// Weighted values of the forcing over which the rates are to be averaged. For rates that are
/// linear in the forcing, its mean is the only sample.
fn sample_forcing(
    equations: &AutonomousEquations,
    instance: &Instance<'_>,
) -> Result<Vec<ForcingSample>, Failure> {
    let single_sample = |values: Vec<f64>| {
        vec![ForcingSample {
            weight: 1.0,
            values,
        }]
    };
    let mut graph = Graph::default();
    let forcing = graph.specialise(
        &equations.forcing_graph,
        &equations.forcing,
        instance.parameters(),
    );
    let mut evaluator = Tape::new(&graph, &forcing, 0).bind(&[]);
    let varies = forcing.iter().any(|&term| graph.dependencies(term).time);
    let period = match instance.period() {
        Some(period) if varies => period,
        _ => return Ok(single_sample(evaluator.values(0.0, &[]))),
    };

    let find_switches = || ode::switch_times(&graph, &forcing, period);
    let table_switches = graph.has_tables().then(find_switches);
    let has_many_switches = table_switches
        .as_ref()
        .is_some_and(|switches| switches.len() >= MANY_SWITCHES);
    if equations.is_linear_in_forcing && !has_many_switches {
        let mut means = seasons::means(&graph, &[], &[], &forcing, period)
            .map_err(|_| Failure::NoConvergence(goal::SEASONAL_MEAN))?;
        clear_rounding_errors(&mut means, &mut evaluator, period);
        return Ok(single_sample(means));
    }

    let nodes = quadrature_nodes(table_switches.unwrap_or_else(find_switches), period);
    if !equations.is_linear_in_forcing {
        let sample = |node: &QuadratureNode| ForcingSample {
            weight: node.weight,
            values: evaluator.values(node.t, &[]),
        };
        return Ok(nodes.iter().map(sample).collect());
    }
    let mut means = vec![0.0; forcing.len()];
    let mut values = vec![0.0; forcing.len()];
    for node in nodes {
        evaluator.evaluate(node.t, &[], &mut values);
        add_weighted(&mut means, node.weight, &values);
    }
    Ok(single_sample(means))
}

/// A mean of zero comes out as a rounding error, which would pass for a flow. This clears each mean
/// that is tiny beside its term's values at two arbitrary times.
fn clear_rounding_errors(means: &mut [f64], forcing: &mut Evaluator, period: f64) {
    let early = forcing.values(0.1 * period, &[]);
    let later = forcing.values(0.37 * period, &[]);
    for (term, mean) in means.iter_mut().enumerate() {
        let typical_size = early[term].abs().min(later[term].abs());
        if mean.abs() < 1e-10 * typical_size {
            *mean = 0.0;
        }
    }
}

struct QuadratureNode {
    t: f64,
    weight: f64,
}

/// Composite Gauss–Legendre quadrature for a mean over one period. No panel spans a switch.
fn quadrature_nodes(switches: Vec<f64>, period: f64) -> Vec<QuadratureNode> {
    let mut edges = switches;
    edges.extend((0..=PANELS).map(|panel| period * f64::from(panel) / f64::from(PANELS)));
    edges.sort_by(f64::total_cmp);
    let mut nodes = Vec::with_capacity(GAUSS_LEGENDRE.len() * edges.len());
    for panel in edges.windows(2) {
        let width = panel[1] - panel[0];
        if width > 1e-12 * period {
            for (share, weight) in GAUSS_LEGENDRE {
                nodes.push(QuadratureNode {
                    t: panel[0] + share * width,
                    weight: weight * width / period,
                });
            }
        }
    }
    nodes
}
