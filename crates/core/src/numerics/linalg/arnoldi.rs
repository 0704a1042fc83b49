//! Arnoldi iteration (Arnoldi 1951), for the leading eigenvector of a matrix that is known only by
//! its products with vectors.

use super::{Matrix, leading_eigenpair};
use nalgebra::DVector;

/// The largest dimension of the Krylov subspace, which is the most products in one search.
const MAX_DIMENSION: usize = 40;

/// The leading Ritz vector, of either sign, in the Krylov subspace of `start`. The iteration stops
/// at a relative residual of `tolerance` or when the subspace is full, so the caller must check the
/// result. `None` if the leading Ritz value is zero or not finite.
pub fn leading_vector<E>(
    start: DVector<f64>,
    tolerance: f64,
    mut multiply: impl FnMut(&DVector<f64>) -> Result<DVector<f64>, E>,
) -> Result<Option<DVector<f64>>, E> {
    let max_dimension = start.len().min(MAX_DIMENSION);
    let mut basis = vec![start.normalize()];
    let mut hessenberg = Matrix::zeros(max_dimension + 1, max_dimension);
    loop {
        let dimension = basis.len();
        let newest = dimension - 1;
        let mut residual = multiply(&basis[newest])?;
        // Modified Gram–Schmidt. A second pass removes what rounding has left of the first.
        for _ in 0..2 {
            for (row, basis_vector) in basis.iter().enumerate() {
                let projection = basis_vector.dot(&residual);
                residual -= basis_vector * projection;
                hessenberg[(row, newest)] += projection;
            }
        }
        let residual_norm = residual.norm();
        hessenberg[(dimension, newest)] = residual_norm;

        let projected = Matrix::from_fn(dimension, dimension, |row, column| {
            hessenberg[(row, column)]
        });
        let Some((ritz_value, coordinates)) = leading_eigenpair(&projected) else {
            return Ok(None);
        };
        if !ritz_value.is_normal() || !residual_norm.is_finite() {
            return Ok(None);
        }
        let ritz_residual = residual_norm * coordinates[newest].abs();
        if ritz_residual <= tolerance * ritz_value.abs() || dimension == max_dimension {
            // Adding the residual gives the Ritz vector's image, one product nearer at no cost.
            let mut vector = residual * (coordinates[newest] / ritz_value);
            for (basis_vector, &coordinate) in basis.iter().zip(&coordinates) {
                vector += basis_vector * coordinate;
            }
            return Ok(Some(vector));
        }
        basis.push(residual.normalize());
    }
}
