//! What the Jacobian at an equilibrium says: its eigenvalues, and whether an absent strain can invade.

use super::face::Total;
use crate::analysis::reproduction::next_generation::reproduction_number;
use crate::messages::Failure;
use crate::numerics::linalg::{self, Matrix};
use nalgebra::Complex;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    Stable,
    /// The leading real part is zero as far as rounding can tell, so the eigenvalues do not decide.
    Neutral,
    /// It attracts in some directions and repels in others.
    Saddle,
    Source,
}

/// The size below which a real part is zero, for a Jacobian with these eigenvalues.
pub fn resolution(eigenvalues: &[Complex<f64>]) -> f64 {
    1e-13
        * eigenvalues
            .iter()
            .fold(1e-3, |largest: f64, value| largest.max(value.l1_norm()))
}

pub fn verdict(eigenvalues: &[Complex<f64>]) -> Verdict {
    let zero = resolution(eigenvalues);
    match (
        eigenvalues.iter().any(|value| value.re > zero),
        eigenvalues.iter().filter(|value| value.re < -zero).count(),
    ) {
        (false, decaying) if decaying == eigenvalues.len() => Verdict::Stable,
        (false, _) => Verdict::Neutral,
        (true, 0) => Verdict::Source,
        (true, _) => Verdict::Saddle,
    }
}

/// The eigenvalues over `members`, the leading one first. Only changes that keep the conserved
/// totals count, or every such total would add a zero and make a stable state look neutral.
pub fn eigenvalues(
    jacobian: &Matrix,
    members: &[usize],
    totals: &[Total],
) -> Result<Vec<Complex<f64>>, Failure> {
    let free: Vec<usize> = members
        .iter()
        .copied()
        .filter(|&member| totals.iter().all(|total| total.pivot != member))
        .collect();
    let entry = |row: usize, column: usize| {
        jacobian[(row, column)]
            - totals
                .iter()
                .map(|total| jacobian[(row, total.pivot)] * total.weights[column])
                .sum::<f64>()
    };
    let mut values = linalg::eigenvalues(&Matrix::from_fn(free.len(), free.len(), |i, j| {
        entry(free[i], free[j])
    }))?;
    // Rounding splits a double real eigenvalue into a pair that is barely complex.
    values
        .iter_mut()
        .filter(|value| value.im.abs() < 1e-5 * value.re.abs())
        .for_each(|value| value.im = 0.0);
    values.sort_by(|a, b| b.re.total_cmp(&a.re).then(b.im.total_cmp(&a.im)));
    Ok(values)
}

/// ρ(FV⁻¹) of an absent strain, given the Jacobians of the rates and of the new infections.
pub fn invasion_number(
    [rates, infections]: &[Matrix; 2],
    strain: &[usize],
) -> Result<f64, Failure> {
    let f = linalg::submatrix(infections, strain);
    reproduction_number(&f, &(&f - linalg::submatrix(rates, strain)))
}
