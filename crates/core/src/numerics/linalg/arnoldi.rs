//! Leading eigenvectors: of a matrix, and of one that is known only by its products (Arnoldi 1951).

use super::{Matrix, leading_real_part};
use nalgebra::DVector;

/// The most products in one search.
const MOST_PRODUCTS: usize = 40;

/// The largest real part of an eigenvalue and, if that is real, its vector, by inverse iteration. It has length 1.
pub fn leading_pair(matrix: &Matrix) -> Option<(f64, DVector<f64>)> {
    let (size, value) = (matrix.nrows(), leading_real_part(matrix).ok()?);
    let factors = (Matrix::identity(size, size) * (value + 1e-12 * matrix.amax()) - matrix).lu();
    let improve = |vector: DVector<f64>, _| factors.solve(&vector)?.try_normalize(0.0);
    let vector = (0..3).try_fold(DVector::from_element(size, 1.0), improve)?;
    vector.sum().is_finite().then_some((value, vector))
}

/// The best guess at the leading eigenvector, of either sign, among the sums of `start` and its images. It stops at a relative residual of
/// `closeness`, and the caller must check the guess. `None` if there is none.
pub fn leading_vector<E>(
    start: DVector<f64>,
    closeness: f64,
    mut product: impl FnMut(&DVector<f64>) -> Result<DVector<f64>, E>,
) -> Result<Option<DVector<f64>>, E> {
    let most = start.len().min(MOST_PRODUCTS);
    let (mut basis, mut projection) = (vec![start.normalize()], Matrix::zeros(most + 1, most));
    loop {
        let last = basis.len() - 1;
        let mut rest = product(&basis[last])?;
        // A second pass removes what rounding left of the first.
        for (row, known) in basis.iter().enumerate().chain(basis.iter().enumerate()) {
            let share = known.dot(&rest);
            rest -= known * share;
            projection[(row, last)] += share;
        }
        projection[(last + 1, last)] = rest.norm();
        let square = Matrix::from_fn(last + 1, last + 1, |row, column| projection[(row, column)]);
        let Some((value, shares)) =
            leading_pair(&square).filter(|pair| pair.0.is_normal() && rest.norm().is_finite())
        else {
            return Ok(None);
        };
        if rest.norm() * shares[last].abs() <= closeness * value.abs() || basis.len() == most {
            // Starting from the residual gives the guess's own image, which is one product nearer at no cost.
            let residual = rest * (shares[last] / value);
            return Ok(Some(
                basis
                    .iter()
                    .zip(&shares)
                    .fold(residual, |sum, (known, &share)| sum + known * share),
            ));
        }
        basis.push(rest.normalize());
    }
}
