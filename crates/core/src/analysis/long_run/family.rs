//! Equilibria that are not alone, but lie on a line or a surface of them.

use super::balance::{self, is_equilibrium};
use super::face::occupied;
use super::search::Search;
use super::stability::{self, Verdict};
use crate::messages::Failure;
use crate::numerics::linalg::{Elimination, Matrix};
use crate::numerics::roots;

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
    moves: Vec<bool>,
}

impl Representative {
    /// Whether an equilibrium with these strains differs from this one only where the family moves.
    pub fn stands_for(&self, state: &[f64], strains: &[u32]) -> bool {
        self.strains == strains
            && (0..state.len()).all(|i| self.moves[i] || agree(self.state[i], state[i]))
    }

    /// Takes in another member of the same family, if it is one. At a corner of a family some directions are hidden,
    /// so what moves at either counts.
    pub fn absorb(&mut self, other: &Self) -> bool {
        let moves: Vec<bool> = self
            .moves
            .iter()
            .zip(&other.moves)
            .map(|(own, other)| own | other)
            .collect();
        let is_same = self.strains == other.strains
            && [&self.moves, &other.moves]
                .iter()
                .all(|moves| moves.contains(&true))
            && (0..moves.len()).all(|i| moves[i] || agree(self.state[i], other.state[i]));
        if is_same {
            self.moves = moves;
        }
        is_same
    }
}

fn agree(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-5 * a.max(b)
}

impl Search<'_> {
    pub fn representative(&mut self, state: Vec<f64>, strains: Vec<u32>) -> Representative {
        let directions = self.free_directions(&state);
        let unit = |i: usize| {
            if state[i] > 0.0 {
                state[i]
            } else {
                self.structure.scales[i]
            }
        };
        let moves = |i: usize| {
            directions
                .iter()
                .any(|direction| direction[i].abs() > 1e-7 * unit(i))
        };
        Representative {
            moves: (0..state.len()).map(moves).collect(),
            state,
            strains,
        }
    }

    /// The eigenvalues without the zeros of conserved totals, or of a family of this dimension.
    pub fn transverse_eigenvalues(
        &mut self,
        state: &[f64],
        dimension: usize,
    ) -> Result<Vec<nalgebra::Complex<f64>>, Failure> {
        let all: Vec<usize> = (0..state.len()).collect();
        let mut values = stability::eigenvalues(
            &self.steady.infection_slopes(state)[0],
            &all,
            &self.structure.totals,
        )?;
        for _ in 0..dimension {
            let smallest = (0..values.len())
                .min_by(|&a, &b| values[a].l1_norm().total_cmp(&values[b].l1_norm()));
            smallest.map(|place| values.remove(place));
        }
        Ok(values)
    }

    /// The directions in which the state can move and stay an equilibrium with the same strains.
    pub fn free_directions(&mut self, state: &[f64]) -> Vec<Vec<f64>> {
        let (model, size) = (self.steady.model, state.len());
        let [jacobian, _] = self.steady.infection_slopes(state);
        let present = model.strains_present(|member| state[member] > 0.0);
        let is_movable = |&i: &usize| {
            model.compartments()[i]
                .strain
                .is_none_or(|strain| present.contains(&strain))
        };
        let movable: Vec<usize> = (0..size).filter(is_movable).collect();
        let unit = |i: usize| {
            if state[i] > 0.0 {
                state[i]
            } else {
                self.structure.scales[i]
            }
        };
        let totals = &self.structure.totals;
        let entry = |row: usize, column: usize| {
            if row < size {
                jacobian[(row, column)]
            } else {
                totals[row - size].weights[column]
            }
        };
        let mut matrix = Matrix::from_fn(size + totals.len(), movable.len(), |row, j| {
            entry(row, movable[j]) * unit(movable[j])
        });
        let turnovers = self.steady.rates(state).1;
        for (place, mut row) in matrix.row_iter_mut().enumerate() {
            row /= row
                .amax()
                .max(turnovers.get(place).copied().unwrap_or(0.0))
                .max(f64::MIN_POSITIVE);
        }
        let directions: Vec<Vec<f64>> = (Elimination::new(matrix, 1e-10).null_space().iter())
            .map(|null| {
                let mut direction = vec![0.0; size];
                movable
                    .iter()
                    .zip(null)
                    .for_each(|(&i, part)| direction[i] = part * unit(i));
                direction
            })
            .collect();
        // A fold or a threshold has such a direction too, but no equilibria along it.
        directions
            .into_iter()
            .filter(|direction| {
                [1e-2, -1e-2]
                    .into_iter()
                    .any(|distance| self.has_equilibrium_near(state, direction, distance))
            })
            .collect()
    }

    fn has_equilibrium_near(&mut self, state: &[f64], direction: &[f64], distance: f64) -> bool {
        let moved: Vec<f64> = state
            .iter()
            .zip(direction)
            .map(|(value, part)| value + distance * part)
            .collect();
        let Ok(face) = self.structure.face(&mut self.steady, occupied(&moved)) else {
            return false;
        };
        let guess = face.logarithms(&moved, |_| 1.0);
        let stays = |found: Vec<f64>| {
            found
                .iter()
                .zip(&guess)
                .all(|(a, b)| (a - b).abs() < 0.2 * distance.abs())
        };
        moved.iter().all(|&value| value >= 0.0)
            && balance::solve(&mut self.steady, &face, guess.clone()).is_some_and(stays)
    }

    pub fn family(&mut self, state: &[f64], directions: &[Vec<f64>]) -> Family {
        let mut family = Family {
            dimension: directions.len(),
            ends: None,
            turning_point: None,
        };
        let [direction] = directions else {
            return family;
        };
        let reach = |sign: f64| {
            sign * (0..state.len())
                .filter(|&i| sign * direction[i] < 0.0)
                .map(|i| state[i] / direction[i].abs())
                .fold(f64::INFINITY, f64::min)
        };
        let at = |distance: f64| -> Vec<f64> {
            let tidy = |(value, part): (&f64, &f64)| {
                Some(value + distance * part)
                    .filter(|&sum| sum > 1e-12 * value)
                    .unwrap_or(0.0)
            };
            state.iter().zip(direction).map(tidy).collect()
        };
        let (low, high) = (reach(-1.0), reach(1.0));
        if (high - low).is_finite()
            && [low, high]
                .iter()
                .all(|&end| is_equilibrium(&mut self.steady, &at(end)))
        {
            let mut attracts = |distance: f64| {
                self.transverse_eigenvalues(&at(distance), 1)
                    .is_ok_and(|values| stability::verdict(&values) == Verdict::Stable)
            };
            let [first, last] = [low, high].map(&mut attracts);
            family.turning_point = (first != last)
                .then(|| at(roots::bisect(low, high, |distance| attracts(distance) == last).1));
            family.ends = Some([(at(low), first), (at(high), last)]);
        }
        family
    }
}
