//! Points in parameter space with their numerical results, at which a formula is derived and
//! checked.

use crate::analysis::reproduction::Reproduction;
use crate::analysis::reproduction::next_generation::reproduction_number;
use crate::messages::Failure;
use crate::model::{Input, Instance, Model};
use crate::numerics::graph::{Binary, Graph, Node, NodeId};
use crate::numerics::linalg::{Matrix, submatrix};

/// The number of times in a period at which a branch is tested.
const TIMES_PER_PERIOD: u32 = 24;
/// The size of the infected compartments at which a branch is chosen, as in the numerical R₀.
const TRACE_INFECTION: f64 = 1e-100;
/// The most that the logarithm of a parameter is moved for a check.
const MAX_LOG_PERTURBATION: f64 = 0.2;

pub struct Point<'a> {
    pub instance: Instance<'a>,
    /// The disease-free state, averaged over the period.
    pub state: Vec<f64>,
    /// For each compartment, whether it is empty in that state.
    pub is_empty: Vec<bool>,
    /// F and V of the next-generation method, averaged over the period.
    pub f: Matrix,
    pub v: Matrix,
    /// For each tested time, the value of every node.
    node_values: Vec<Vec<f64>>,
}

impl<'a> Point<'a> {
    pub fn new(instance: Instance<'a>, graph: &Graph) -> Result<Self, Failure> {
        let reproduction = Reproduction::without_notes(&instance)?;
        let state = reproduction.mean_disease_free()?;
        let matrices = reproduction.matrices()?;
        let to_matrix =
            |rows: &[Vec<f64>]| Matrix::from_fn(rows.len(), rows.len(), |i, j| rows[i][j]);
        let is_empty = (0..state.len())
            .map(|compartment| is_negligible(instance.model(), &state, compartment))
            .collect();
        let mut with_trace = state.clone();
        for compartment in instance.model().infected() {
            with_trace[compartment] = TRACE_INFECTION;
        }
        Ok(Self {
            f: to_matrix(&matrices.f),
            v: to_matrix(&matrices.v),
            node_values: node_values_through_period(&instance, graph, &with_trace),
            instance,
            state,
            is_empty,
        })
    }

    /// The same values at another state, for a formula that holds there.
    pub fn moved_to(&self, state: Vec<f64>) -> Self {
        Self {
            instance: self.instance.clone(),
            is_empty: state.iter().map(|&amount| amount == 0.0).collect(),
            f: self.f.clone(),
            v: self.v.clone(),
            node_values: node_values_through_period(
                &self.instance,
                &self.instance.model().graph,
                &state,
            ),
            state,
        }
    }

    pub fn occupied_compartments(&self) -> impl Iterator<Item = usize> {
        (0..self.state.len()).filter(|&compartment| !self.is_empty[compartment])
    }

    pub fn value_at_start(&self, node: NodeId) -> f64 {
        self.node_values[0][node.index()]
    }

    /// Whether `left` < `right`; `None` if that changes during the period.
    pub fn is_less(&self, left: NodeId, right: NodeId) -> Option<bool> {
        let compare = |values: &Vec<f64>| values[left.index()] < values[right.index()];
        let at_start = compare(&self.node_values[0]);
        let is_constant = self
            .node_values
            .iter()
            .all(|values| compare(values) == at_start);
        is_constant.then_some(at_start)
    }

    /// The R₀ of the averaged model.
    pub fn r0(&self) -> f64 {
        self.r0_of(&self.instance.model().infected())
    }

    /// The R₀ of the averaged model, with F and V restricted to these infected compartments.
    pub fn r0_of(&self, compartments: &[usize]) -> f64 {
        let infected = self.instance.model().infected();
        let rows: Vec<usize> = compartments
            .iter()
            .filter_map(|compartment| infected.binary_search(compartment).ok())
            .collect();
        let f = submatrix(&self.f, &rows);
        let v = submatrix(&self.v, &rows);
        reproduction_number(&f, &v).unwrap_or(f64::NAN)
    }
}

/// Whether a compartment is no more than rounding error beside the largest of its group.
fn is_negligible(model: &Model, state: &[f64], compartment: usize) -> bool {
    let mut largest: f64 = 0.0;
    if let Some(group) = model.group_of(compartment) {
        for member in model.groups()[group].compartments() {
            largest = largest.max(state[member].abs());
        }
    }
    state[compartment].abs() <= 1e-12 * largest
}

/// Every node's value at evenly spaced times.
fn node_values_through_period(
    instance: &Instance<'_>,
    graph: &Graph,
    state: &[f64],
) -> Vec<Vec<f64>> {
    let values_at = |t: f64| graph.values(instance.parameters(), t, state);
    let Some(period) = instance.period() else {
        return vec![values_at(0.0)];
    };
    (0..TIMES_PER_PERIOD)
        .map(|step| values_at(period * f64::from(step) / f64::from(TIMES_PER_PERIOD)))
        .collect()
}

/// The parameters that are 0, are not solved for, and appear in no comparison. They can rise a
/// little without changing the form of the model.
pub fn raisable_zeros(instance: &Instance<'_>) -> Vec<usize> {
    let model = instance.model();
    let graph = &model.graph;
    let comparisons: Vec<NodeId> = graph
        .ids()
        .filter(|&id| matches!(graph.node(id), Node::Binary(Binary::Less, ..)))
        .collect();
    let compared = graph.parameters_in(&comparisons);
    let is_raisable = |&index: &usize| {
        instance.parameters()[index] == 0.0
            && model.parameters[index].equation.is_none()
            && !compared.contains(&index)
    };
    (0..model.parameters.len()).filter(is_raisable).collect()
}

/// The scenario with each of these parameters at a different small positive value.
pub fn with_zeros_raised<'a>(
    instance: &Instance<'a>,
    zero_parameters: &[usize],
) -> Result<Instance<'a>, Failure> {
    let mut changes = Vec::new();
    for &index in zero_parameters {
        let range = instance.model().parameters[index].quantity.range;
        let scale = range.map_or(1.0, |(_, high)| high.abs().min(1.0));
        let raised = 0.03 * scale * (1.0 + 0.3 * (index as f64).sin());
        changes.push((Input::Parameter(index), raised));
    }
    instance.with_all(&changes)
}

/// A pseudo-random scenario near this one. The period stays the same, and a parameter that follows
/// from others still does.
pub fn perturbed<'a>(instance: &Instance<'a>, seed: usize) -> Result<Instance<'a>, Failure> {
    let model = instance.model();
    let period_parameters = model.graph.parameters_in(model.period.as_slice());
    let mut changes = Vec::new();
    for (index, parameter) in model.parameters.iter().enumerate() {
        let is_derived = parameter.equation.is_some()
            || (instance.follows_definition(index)
                && model.graph.dependencies(parameter.definition).param);
        if is_derived || period_parameters.contains(&index) {
            continue;
        }
        let value = instance.parameters()[index];
        let pseudo_random = (((index + 3) * (index + 7) * (seed + 2)) as f64).sin();
        let mut moved = value * (MAX_LOG_PERTURBATION * pseudo_random).exp();
        let range = parameter.quantity.range;
        if range.is_some_and(|(_, high)| moved > high.max(value)) {
            // Move by the same factor in the other direction.
            moved = value * value / moved;
        }
        changes.push((Input::Parameter(index), moved));
    }
    instance.with_all(&changes)
}
