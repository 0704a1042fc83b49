//! Linear stability of an equilibrium: its eigenvalues, and whether an absent strain can invade.

use super::averaged::InfectionJacobians;
use super::conservation::ConservedTotal;
use crate::analysis::reproduction::next_generation::reproduction_number;
use crate::messages::Failure;
use crate::numerics::linalg::{self, Matrix};
use nalgebra::Complex;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stability {
    Stable,
    /// The leading real part is zero as far as rounding can tell, so the eigenvalues do not decide.
    Neutral,
    /// The equilibrium attracts in some directions and repels in others.
    Saddle,
    Source,
}

/// The size below which a real part counts as zero, for a Jacobian with these eigenvalues.
pub fn zero_tolerance(eigenvalues: &[Complex<f64>]) -> f64 {
    let largest = eigenvalues
        .iter()
        .map(|eigenvalue| eigenvalue.l1_norm())
        .fold(1e-3, f64::max);
    1e-13 * largest
}

/// Classifies an equilibrium by the signs of the real parts of its eigenvalues.
pub fn verdict(eigenvalues: &[Complex<f64>]) -> Stability {
    let tolerance = zero_tolerance(eigenvalues);
    let grows = |eigenvalue: &Complex<f64>| eigenvalue.re > tolerance;
    let decays = |eigenvalue: &Complex<f64>| eigenvalue.re < -tolerance;
    if eigenvalues.iter().all(decays) {
        Stability::Stable
    } else if !eigenvalues.iter().any(grows) {
        Stability::Neutral
    } else if eigenvalues.iter().any(decays) {
        Stability::Saddle
    } else {
        Stability::Source
    }
}

/// The eigenvalues of the Jacobian over `members`, the leading one first.
///
/// The pivot of each conserved total is eliminated first. Otherwise every total would add a zero,
/// and make a stable state look neutral.
pub fn eigenvalues(
    jacobian: &Matrix,
    members: &[usize],
    totals: &[ConservedTotal],
) -> Result<Vec<Complex<f64>>, Failure> {
    let mut independent = members.to_vec();
    independent.retain(|&member| totals.iter().all(|total| total.pivot != member));
    let reduced = Matrix::from_fn(independent.len(), independent.len(), |i, j| {
        let row = independent[i];
        let column = independent[j];
        let through_pivots: f64 = totals
            .iter()
            .map(|total| jacobian[(row, total.pivot)] * total.weights[column])
            .sum();
        jacobian[(row, column)] - through_pivots
    });
    let mut eigenvalues = linalg::eigenvalues(&reduced)?;
    // Rounding splits a double real eigenvalue into a pair that is barely complex.
    for eigenvalue in &mut eigenvalues {
        if eigenvalue.im.abs() < 1e-5 * eigenvalue.re.abs() {
            eigenvalue.im = 0.0;
        }
    }
    eigenvalues.sort_by(|a, b| b.re.total_cmp(&a.re).then(b.im.total_cmp(&a.im)));
    Ok(eigenvalues)
}

/// Removes the eigenvalue nearest to `target`. `None` if there are none.
pub fn remove_nearest(eigenvalues: &mut Vec<Complex<f64>>, target: f64) -> Option<Complex<f64>> {
    let distance = |index: usize| (eigenvalues[index] - target).l1_norm();
    let nearest = (0..eigenvalues.len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b)))?;
    Some(eigenvalues.remove(nearest))
}

/// The invasion reproduction number, ρ(FV⁻¹), of the absent strain that has these compartments.
pub fn invasion_number(
    jacobians: &InfectionJacobians,
    compartments: &[usize],
) -> Result<f64, Failure> {
    let f = linalg::submatrix(&jacobians.new_infections, compartments);
    let v = &f - linalg::submatrix(&jacobians.net, compartments);
    reproduction_number(&f, &v)
}
