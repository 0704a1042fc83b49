//! Equilibria that are not isolated, but lie on a line or a surface of them.

use super::newton::{self, is_equilibrium};
use super::search::EquilibriumSearch;
use super::stability::{self, Stability};
use crate::messages::Failure;
use crate::numerics::continuation::vector::add_scaled;
use crate::numerics::linalg::{CompletePivotLu, Matrix};
use crate::numerics::roots;
use nalgebra::Complex;

/// How far along a null direction, to each side, further equilibria are sought.
const TEST_DISTANCE: f64 = 1e-2;

/// A line, or a surface, of equilibria.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Family {
    pub dimension: usize,
    /// The two ends of a straight line, each with whether states near it return to the line.
    pub ends: Option<[(Vec<f64>, bool); 2]>,
    /// The state between them at which that changes.
    pub turning_point: Option<Vec<f64>>,
}

/// An equilibrium, with what tells it and its family from others.
pub struct Representative {
    pub state: Vec<f64>,
    strains: Vec<u32>,
    /// For each compartment, whether it changes along the family.
    varies: Vec<bool>,
}

impl Representative {
    /// Whether an equilibrium with these strains differs from this one only where the family
    /// varies.
    pub fn stands_for(&self, state: &[f64], strains: &[u32]) -> bool {
        self.strains == strains && agree_where_fixed(&self.state, state, &self.varies)
    }

    /// Takes in `other` if it is a member of the same family, and says whether it was. At a corner
    /// of a family some directions are hidden, so what varies at either member counts.
    pub fn absorb(&mut self, other: &Self) -> bool {
        let are_both_families = self.varies.contains(&true) && other.varies.contains(&true);
        if self.strains != other.strains || !are_both_families {
            return false;
        }
        let varies_in_either: Vec<bool> = (0..self.varies.len())
            .map(|i| self.varies[i] || other.varies[i])
            .collect();
        let is_same_family = agree_where_fixed(&self.state, &other.state, &varies_in_either);
        if is_same_family {
            self.varies = varies_in_either;
        }
        is_same_family
    }
}

/// Whether two states are nearly equal in every compartment that does not vary.
fn agree_where_fixed(first: &[f64], second: &[f64], varies: &[bool]) -> bool {
    let agrees = |i: usize| (first[i] - second[i]).abs() <= 1e-5 * first[i].max(second[i]);
    (0..varies.len()).all(|i| varies[i] || agrees(i))
}

impl EquilibriumSearch<'_> {
    pub fn representative(&mut self, state: Vec<f64>, strains: Vec<u32>) -> Representative {
        let directions = self.family_directions(&state);
        let varies = |compartment: usize| {
            let negligible = 1e-7 * self.typical_size(&state, compartment);
            directions
                .iter()
                .any(|direction| direction[compartment].abs() > negligible)
        };
        Representative {
            varies: (0..state.len()).map(varies).collect(),
            state,
            strains,
        }
    }

    /// The eigenvalues without the zeros of conserved totals, or of a family of this dimension.
    pub fn transverse_eigenvalues(
        &mut self,
        state: &[f64],
        dimension: usize,
    ) -> Result<Vec<Complex<f64>>, Failure> {
        let all: Vec<usize> = (0..state.len()).collect();
        let jacobian = self.averaged.jacobian(state);
        let mut eigenvalues = stability::eigenvalues(&jacobian, &all, &self.structure.totals)?;
        for _ in 0..dimension {
            stability::remove_nearest(&mut eigenvalues, 0.0);
        }
        Ok(eigenvalues)
    }

    /// The directions in which the state can move and stay an equilibrium with the same strains.
    pub fn family_directions(&mut self, state: &[f64]) -> Vec<Vec<f64>> {
        let mut directions = self.null_directions(state);
        // A fold or a threshold has a null direction too, but no equilibria along it.
        directions.retain(|direction| {
            self.has_equilibrium_near(state, direction, TEST_DISTANCE)
                || self.has_equilibrium_near(state, direction, -TEST_DISTANCE)
        });
        directions
    }

    /// Describes the family through `state` that has these directions.
    pub fn family(&mut self, state: &[f64], directions: &[Vec<f64>]) -> Family {
        let mut family = Family {
            dimension: directions.len(),
            ends: None,
            turning_point: None,
        };
        let [direction] = directions else {
            return family;
        };
        let line = Line {
            origin: state,
            direction,
        };
        let low = line.distance_to_boundary(-1.0);
        let high = line.distance_to_boundary(1.0);
        let is_straight_segment = (high - low).is_finite()
            && is_equilibrium(&mut self.averaged, &line.state_at(low))
            && is_equilibrium(&mut self.averaged, &line.state_at(high));
        if !is_straight_segment {
            return family;
        }

        let mut attracts = |distance: f64| {
            self.transverse_eigenvalues(&line.state_at(distance), 1)
                .is_ok_and(|eigenvalues| stability::verdict(&eigenvalues) == Stability::Stable)
        };
        let low_attracts = attracts(low);
        let high_attracts = attracts(high);
        if low_attracts != high_attracts {
            let (_, change) =
                roots::bisect(low, high, |distance| attracts(distance) == high_attracts);
            family.turning_point = Some(line.state_at(change));
        }
        family.ends = Some([
            (line.state_at(low), low_attracts),
            (line.state_at(high), high_attracts),
        ]);
        family
    }

    /// The amount in a compartment, or the size of its population if it is empty.
    fn typical_size(&self, state: &[f64], compartment: usize) -> f64 {
        if state[compartment] > 0.0 {
            state[compartment]
        } else {
            self.structure.scales[compartment]
        }
    }

    /// A basis of the Jacobian's null vectors that keep the conserved totals and add no strain.
    fn null_directions(&mut self, state: &[f64]) -> Vec<Vec<f64>> {
        let model = self.averaged.model;
        let size = state.len();
        let present = model.strains_present(|compartment| state[compartment] > 0.0);
        let can_vary = |&compartment: &usize| {
            let strain = model.compartments()[compartment].strain;
            strain.is_none_or(|strain| present.contains(&strain))
        };
        let variables: Vec<usize> = (0..size).filter(can_vary).collect();

        // The Jacobian with a row under it for each total, scaled by columns and then by rows.
        let jacobian = self.averaged.jacobian(state);
        let totals = &self.structure.totals;
        let mut matrix = Matrix::from_fn(size + totals.len(), variables.len(), |row, column| {
            let compartment = variables[column];
            let entry = if row < size {
                jacobian[(row, compartment)]
            } else {
                totals[row - size].weights[compartment]
            };
            entry * self.typical_size(state, compartment)
        });
        let turnovers = self.averaged.rates(state).turnover;
        for (index, mut row) in matrix.row_iter_mut().enumerate() {
            let turnover = turnovers.get(index).copied().unwrap_or(0.0);
            row /= row.amax().max(turnover).max(f64::MIN_POSITIVE);
        }

        let mut directions = Vec::new();
        for null_vector in CompletePivotLu::new(matrix, 1e-10).null_space() {
            let mut direction = vec![0.0; size];
            for (&compartment, component) in variables.iter().zip(null_vector) {
                direction[compartment] = component * self.typical_size(state, compartment);
            }
            directions.push(direction);
        }
        directions
    }

    /// Whether Newton's method, started at `distance` along `direction`, converges nearby.
    fn has_equilibrium_near(&mut self, state: &[f64], direction: &[f64], distance: f64) -> bool {
        let shifted = add_scaled(state, direction, distance);
        let Some(support) = self.support_of(&shifted) else {
            return false;
        };
        if !shifted.iter().all(|&amount| amount >= 0.0) {
            return false;
        }
        let guess = support.logarithms(&shifted);
        let solution = newton::solve(&mut self.averaged, &support, guess.clone(), &|_| false);
        let Some(solution) = solution else {
            return false;
        };
        (0..guess.len()).all(|i| (solution[i] - guess[i]).abs() < 0.2 * distance.abs())
    }
}

/// A straight line of states.
struct Line<'a> {
    origin: &'a [f64],
    direction: &'a [f64],
}

impl Line<'_> {
    /// The signed distance, on the side of `sign`, at which a compartment first becomes empty.
    fn distance_to_boundary(&self, sign: f64) -> f64 {
        let mut nearest = f64::INFINITY;
        for (amount, component) in self.origin.iter().zip(self.direction) {
            if sign * component < 0.0 {
                nearest = nearest.min(amount / component.abs());
            }
        }
        sign * nearest
    }

    /// A compartment that only rounding keeps from zero is made empty.
    fn state_at(&self, distance: f64) -> Vec<f64> {
        let amount = |(start, component): (&f64, &f64)| {
            let amount = start + distance * component;
            if amount > 1e-12 * start { amount } else { 0.0 }
        };
        self.origin.iter().zip(self.direction).map(amount).collect()
    }
}
