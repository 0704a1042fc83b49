//! Reproduction numbers of constant matrices (van den Driessche and Watmough 2002).

use super::linearisation::{OTHERS, PEOPLE, Parts, TRANSITIONS};
use crate::messages::Failure;
use crate::numerics::linalg::{self, Matrix};

/// How much of the new infections of people, and of the others, is counted.
pub type Weights = [f64; 2];

/// The weighted new infections.
pub fn infections(parts: &Parts<Matrix>, weights: Weights) -> Matrix {
    &parts[PEOPLE] * weights[PEOPLE] + &parts[OTHERS] * weights[OTHERS]
}

/// The weighted new infections less V: the matrix of the linearised equations.
pub fn growth_matrix(parts: &Parts<Matrix>, weights: Weights) -> Matrix {
    infections(parts, weights) - &parts[TRANSITIONS]
}

pub fn zero_parts(size: usize) -> Parts<Matrix> {
    [(); 3].map(|()| Matrix::zeros(size, size))
}

/// Whether every solution decays, by more than rounding could account for.
pub fn is_stable(matrix: &Matrix) -> Result<bool, Failure> {
    for block in linalg::diagonal_blocks(matrix) {
        if linalg::leading_real_part(&block)? >= -1e-14 * block.diagonal().amax() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// FV⁻¹, or `None` if −V is not stable.
pub fn next_generation_matrix(f: &Matrix, v: &Matrix) -> Result<Option<Matrix>, Failure> {
    if !is_stable(&-v)? {
        return Ok(None);
    }
    // By solving VᵀKᵀ = Fᵀ a row of F that is zero stays exactly zero.
    Ok(v.transpose()
        .lu()
        .solve(&f.transpose())
        .map(|solution| solution.transpose()))
}

/// ρ(FV⁻¹), which is infinite if −V is not stable.
pub fn reproduction_number(f: &Matrix, v: &Matrix) -> Result<f64, Failure> {
    let all: Vec<usize> = (0..f.nrows()).collect();
    let mut largest = 0.0f64;
    for block in linalg::irreducible_blocks(&all, |i, j| f[(i, j)] != 0.0 || v[(i, j)] != 0.0) {
        let matrix =
            next_generation_matrix(&linalg::submatrix(f, &block), &linalg::submatrix(v, &block))?;
        largest = largest
            .max(matrix.map_or(Ok(f64::INFINITY), |matrix| linalg::spectral_radius(&matrix))?);
    }
    Ok(largest)
}
