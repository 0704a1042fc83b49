//! An eigenvector whose eigenvalue is known.

use super::Matrix;
use nalgebra::{Complex, DMatrix, DVector};

const ITERATIONS: usize = 6;

/// `shift` × I − `matrix`.
pub fn shifted(matrix: &Matrix, shift: Complex<f64>) -> DMatrix<Complex<f64>> {
    DMatrix::from_diagonal_element(matrix.nrows(), matrix.ncols(), shift)
        - matrix.map(Complex::from)
}

/// The unit eigenvector of the eigenvalue nearest to `shift`, which must not be exactly one.
pub fn eigenvector(matrix: &Matrix, shift: Complex<f64>) -> Option<DVector<Complex<f64>>> {
    let factors = shifted(matrix, shift).lu();
    let mut vector = DVector::from_fn(matrix.nrows(), |row, _| {
        Complex::from(1.0 + (row as f64).sqrt())
    });
    for _ in 0..ITERATIONS {
        vector = factors.solve(&vector)?.normalize();
    }
    Some(vector)
}
