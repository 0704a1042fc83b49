//! A scenario's numbers, which a formula is derived beside and checked against.

use crate::analysis::reproduction::Reproduction;
use crate::analysis::reproduction::next_generation::reproduction_number;
use crate::messages::Failure;
use crate::model::{Input, Instance};
use crate::numerics::graph::{Binary, Graph, Node, NodeId};
use crate::numerics::linalg::{Matrix, submatrix};

/// Moments of the period at which a branch is tested.
const MOMENTS: u32 = 24;
/// The infection at which a branch is chosen, as in the numerical R₀.
const TRACE: f64 = 1e-100;
/// The most that the logarithm of a parameter is moved for a check.
const SCATTER: f64 = 0.2;

pub struct Point<'a> {
    pub instance: Instance<'a>,
    /// The mean disease-free state, and marks for the compartments that are empty in it.
    pub state: Vec<f64>,
    pub is_empty: Vec<bool>,
    /// F and V, averaged.
    matrices: [Matrix; 2],
    /// Every node at each moment.
    pub values: Vec<Vec<f64>>,
}

impl<'a> Point<'a> {
    pub fn new(instance: Instance<'a>, graph: &Graph) -> Result<Self, Failure> {
        let (model, numbers) = (instance.model(), Reproduction::trial(&instance)?);
        let (state, found) = (numbers.mean_disease_free()?, numbers.matrices()?);
        let size = |own: usize| {
            let group = model.group_of(own).map(|place| &model.groups()[place]);
            group
                .iter()
                .flat_map(|group| group.compartments())
                .map(|member| state[member].abs())
                .fold(0.0, f64::max)
        };
        let is_empty: Vec<bool> = (0..state.len())
            .map(|own| state[own].abs() <= 1e-12 * size(own))
            .collect();
        let traced: Vec<f64> = (0..state.len())
            .map(|own| {
                if model.is_infected(own) {
                    TRACE
                } else {
                    state[own]
                }
            })
            .collect();
        let (period, count) = instance
            .period()
            .map_or((0.0, 1), |period| (period, MOMENTS));
        let at = |moment: u32| {
            graph.values(
                instance.parameters(),
                period * f64::from(moment) / f64::from(count),
                &traced,
            )
        };
        let matrices = [found.f, found.v]
            .map(|rows| Matrix::from_fn(rows.len(), rows.len(), |i, j| rows[i][j]));
        Ok(Self {
            values: (0..count).map(at).collect(),
            instance,
            state,
            is_empty,
            matrices,
        })
    }

    /// Whether one node is below another, if that is so at all times or at none.
    pub fn is_below(&self, a: NodeId, b: NodeId) -> Option<bool> {
        let is_below = |values: &Vec<f64>| values[a.index()] < values[b.index()];
        Some(is_below(&self.values[0]))
            .filter(|&first| self.values.iter().all(|own| is_below(own) == first))
    }

    /// The averaged R₀ of some of the infected, by their places.
    pub fn number(&self, members: &[usize]) -> f64 {
        let [f, v] = self
            .matrices
            .each_ref()
            .map(|matrix| submatrix(matrix, members));
        reproduction_number(&f, &v).unwrap_or(f64::NAN)
    }
}

/// The parameters that are 0, and that no `if` tests, so that they can rise a little with no change of form.
pub fn free_zeros(instance: &Instance<'_>) -> Vec<bool> {
    let (model, graph) = (instance.model(), &instance.model().graph);
    let tests: Vec<NodeId> = graph
        .ids()
        .filter(|&id| matches!(graph.node(id), Node::Binary(Binary::Less, ..)))
        .collect();
    let tested: Vec<Node> = graph
        .reachable(&tests)
        .into_iter()
        .map(|id| graph.node(id))
        .collect();
    let is_free = |index: usize| {
        model.parameters[index].equation.is_none() && !tested.contains(&Node::Param(index))
    };
    instance
        .parameters()
        .iter()
        .enumerate()
        .map(|(index, &value)| value == 0.0 && is_free(index))
        .collect()
}

/// The scenario with those parameters a little above 0.
pub fn raised<'a>(instance: &Instance<'a>, zeros: &[bool]) -> Result<Instance<'a>, Failure> {
    let change = |index: usize| {
        let top = instance.model().parameters[index]
            .quantity
            .range
            .map_or(1.0, |range| range.1.abs().min(1.0));
        (
            Input::Parameter(index),
            0.03 * top * (1.0 + 0.3 * (index as f64).sin()),
        )
    };
    instance.with_all(
        &(0..zeros.len())
            .filter(|&index| zeros[index])
            .map(change)
            .collect::<Vec<_>>(),
    )
}

/// The nth of some scenarios around this one. A parameter that follows from others goes on doing so.
pub fn scattered<'a>(instance: &Instance<'a>, count: usize) -> Result<Instance<'a>, Failure> {
    let model = instance.model();
    let of_period: Vec<Node> = model
        .graph
        .reachable(model.period.as_slice())
        .into_iter()
        .map(|id| model.graph.node(id))
        .collect();
    let change = |(index, &value): (usize, &f64)| {
        let own = &model.parameters[index];
        let is_derived = own.equation.is_some()
            || (instance.follows_definition(index) && model.graph.uses(own.definition).param);
        let moved =
            value * (SCATTER * (((index + 3) * (index + 7) * (count + 2)) as f64).sin()).exp();
        let top = own
            .quantity
            .range
            .map_or(f64::INFINITY, |range| range.1.max(value));
        let moved = if moved > top {
            value * value / moved
        } else {
            moved
        };
        (!is_derived && !of_period.contains(&Node::Param(index)))
            .then_some((Input::Parameter(index), moved))
    };
    instance.with_all(
        &instance
            .parameters()
            .iter()
            .enumerate()
            .filter_map(change)
            .collect::<Vec<_>>(),
    )
}
