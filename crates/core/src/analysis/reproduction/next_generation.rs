//! Reproduction numbers of constant matrices, by the next-generation method (van den Driessche and
//! Watmough 2002).

use super::linearisation::Part;
use crate::messages::Failure;
use crate::numerics::linalg::{self, Matrix};

/// The factors by which the new infections of people, and of the others, are multiplied.
#[derive(Clone, Copy)]
pub struct Weights {
    pub people: f64,
    pub others: f64,
}

impl Weights {
    pub const ALL: Self = Self::new(1.0, 1.0);
    pub const PEOPLE: Self = Self::new(1.0, 0.0);
    pub const OTHERS: Self = Self::new(0.0, 1.0);
    pub const NONE: Self = Self::new(0.0, 0.0);

    const fn new(people: f64, others: f64) -> Self {
        Self { people, others }
    }
}

/// The Jacobian of the infected compartments as F − V, with F split by who is infected.
#[derive(Clone)]
pub struct Decomposition {
    pub people_infections: Matrix,
    pub other_infections: Matrix,
    /// V.
    pub transitions: Matrix,
}

impl Decomposition {
    pub fn zeros(size: usize) -> Self {
        Self {
            people_infections: Matrix::zeros(size, size),
            other_infections: Matrix::zeros(size, size),
            transitions: Matrix::zeros(size, size),
        }
    }

    pub fn part_mut(&mut self, part: Part) -> &mut Matrix {
        match part {
            Part::PeopleInfections => &mut self.people_infections,
            Part::OtherInfections => &mut self.other_infections,
            Part::Transitions => &mut self.transitions,
        }
    }

    /// F, weighted.
    pub fn infections(&self, weights: Weights) -> Matrix {
        &self.people_infections * weights.people + &self.other_infections * weights.others
    }

    /// F − V, with F weighted.
    pub fn jacobian(&self, weights: Weights) -> Matrix {
        self.infections(weights) - &self.transitions
    }

    /// ρ(FV⁻¹).
    pub fn reproduction_number(&self) -> Result<f64, Failure> {
        reproduction_number(&self.infections(Weights::ALL), &self.transitions)
    }

    /// Only these rows, and the same columns.
    pub fn submatrices(&self, rows: &[usize]) -> Self {
        Self {
            people_infections: linalg::submatrix(&self.people_infections, rows),
            other_infections: linalg::submatrix(&self.other_infections, rows),
            transitions: linalg::submatrix(&self.transitions, rows),
        }
    }

    /// Whether V, or a part of F that has some weight, has an entry here.
    pub fn is_nonzero(&self, row: usize, column: usize, weights: Weights) -> bool {
        (weights.people != 0.0 && self.people_infections[(row, column)] != 0.0)
            || (weights.others != 0.0 && self.other_infections[(row, column)] != 0.0)
            || self.transitions[(row, column)] != 0.0
    }
}

/// Whether every solution of x' = `matrix` x decays, by more than rounding could account for.
pub fn is_stable(matrix: &Matrix) -> Result<bool, Failure> {
    for block in linalg::diagonal_blocks(matrix) {
        if linalg::spectral_abscissa(&block)? >= -1e-14 * block.diagonal().amax() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// K = FV⁻¹, or `None` if −V is not stable.
pub fn next_generation_matrix(f: &Matrix, v: &Matrix) -> Result<Option<Matrix>, Failure> {
    if !is_stable(&-v)? {
        return Ok(None);
    }
    // By solving VᵀKᵀ = Fᵀ a row of F that is zero stays exactly zero.
    let transposed = v.transpose().lu().solve(&f.transpose());
    Ok(transposed.map(|transposed| transposed.transpose()))
}

/// The spectral radius ρ(FV⁻¹), taken block by block. It is infinite if −V is not stable.
pub fn reproduction_number(f: &Matrix, v: &Matrix) -> Result<f64, Failure> {
    let all: Vec<usize> = (0..f.nrows()).collect();
    let mut largest = 0.0f64;
    for block in linalg::irreducible_blocks(&all, |i, j| f[(i, j)] != 0.0 || v[(i, j)] != 0.0) {
        let block_f = linalg::submatrix(f, &block);
        let block_v = linalg::submatrix(v, &block);
        let radius = match next_generation_matrix(&block_f, &block_v)? {
            Some(matrix) => linalg::spectral_radius(&matrix)?,
            None => f64::INFINITY,
        };
        largest = largest.max(radius);
    }
    Ok(largest)
}
