//! The filter's state: the logarithms of the compartments, then the level, the anomaly's two parts, the logarithm
//! of the share reported, and the season's coefficients.
//!
//! An empty compartment's logarithm is −∞. It takes no part in the linear algebra.

use super::season::{self, Season};
use crate::model::Model;
use crate::numerics::linalg::{self, Matrix};

pub(super) type Vector = nalgebra::DVector<f64>;

pub(super) struct Layout {
    pub compartment_count: usize,
    pub harmonics: usize,
    /// The sets of compartments that flows connect, such as the people and the mosquitoes.
    populations: Vec<Vec<usize>>,
}

impl Layout {
    pub fn new(model: &Model, harmonics: usize) -> Self {
        Self {
            compartment_count: model.compartments().len(),
            harmonics,
            populations: connected_sets(model),
        }
    }

    pub fn level(&self) -> usize {
        self.compartment_count
    }

    pub fn anomalies(&self) -> [usize; 2] {
        [self.compartment_count + 1, self.compartment_count + 2]
    }

    pub fn reporting(&self) -> usize {
        self.compartment_count + 3
    }

    pub fn first_coefficient(&self) -> usize {
        self.compartment_count + 4
    }

    pub fn size(&self) -> usize {
        self.first_coefficient() + 2 * self.harmonics
    }

    pub fn compartments(&self, state: &Vector) -> Vec<f64> {
        let logarithms = &state.as_slice()[..self.compartment_count];
        logarithms.iter().map(|value| value.exp()).collect()
    }

    /// `state` with other sizes of its compartments. Rounding may have left one just below zero.
    pub fn with_compartments(&self, state: &Vector, sizes: &[f64]) -> Vector {
        let mut changed = state.clone();
        for (index, size) in sizes.iter().enumerate() {
            changed[index] = size.max(0.0).ln();
        }
        changed
    }

    pub fn season(&self, state: &Vector) -> Season {
        let (harmonics, _) = state.as_slice()[self.first_coefficient()..].as_chunks();
        Season {
            harmonics: harmonics.to_vec(),
        }
    }

    /// The weights of the state in the logarithm of the parameter on a day.
    pub fn parameter_weights(&self, day: f64) -> Vector {
        let mut weights = Vector::zeros(self.size());
        weights[self.level()] = 1.0;
        for index in self.anomalies() {
            weights[index] = 1.0;
        }
        for (index, wave) in (self.first_coefficient()..).zip(season::basis(self.harmonics, day)) {
            weights[index] = wave;
        }
        weights
    }

    /// `state` plus `step`. A step in the logarithms would also make or lose individuals, so each
    /// population is scaled to the total that the step gives it to first order.
    pub fn moved(&self, state: &Vector, step: &Vector) -> Vector {
        let mut moved = state + step;
        for members in &self.populations {
            let total = total_of(members, state);
            if total == 0.0 {
                continue;
            }
            let change: f64 = members.iter().map(|&i| state[i].exp() * step[i]).sum();
            let correction = change / total + (total / total_of(members, &moved)).ln();
            for &member in members {
                moved[member] += correction;
            }
        }
        moved
    }

    /// The matrix that turns any small step from `state` into one that keeps each population's total.
    pub fn total_keeping_projection(&self, state: &Vector) -> Matrix {
        let mut projection = Matrix::identity(self.size(), self.size());
        for members in &self.populations {
            let total = total_of(members, state).max(f64::MIN_POSITIVE);
            for &row in members {
                for &column in members {
                    projection[(row, column)] -= state[column].exp() / total;
                }
            }
        }
        projection
    }
}

fn total_of(members: &[usize], state: &Vector) -> f64 {
    members.iter().map(|&member| state[member].exp()).sum()
}

/// A state with 0 for each empty compartment.
pub(super) fn finite_part(state: &Vector) -> Vector {
    state.map(|value| if value.is_finite() { value } else { 0.0 })
}

/// The step from one state to another, with 0 for each compartment that is empty in either.
pub(super) fn step_between(from: &Vector, to: &Vector) -> Vector {
    finite_part(&(to - from))
}

fn connected_sets(model: &Model) -> Vec<Vec<usize>> {
    let count = model.compartments().len();
    let mut is_linked = vec![vec![false; count]; count];
    for flow in model.flows() {
        if let (Some(from), Some(to)) = (flow.from, flow.to) {
            is_linked[from][to] = true;
            is_linked[to][from] = true;
        }
    }
    let mut sets: Vec<Vec<usize>> = Vec::new();
    for seed in 0..count {
        if !sets.iter().any(|set| set.contains(&seed)) {
            let is_reached = linalg::reachable(count, [seed], |from, to| is_linked[from][to]);
            sets.push((0..count).filter(|&index| is_reached[index]).collect());
        }
    }
    sets
}
