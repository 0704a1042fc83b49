//! The eigenvalues of a real matrix: each irreducible block is balanced, reduced to Hessenberg form
//! and given to the QR algorithm.

use super::{Matrix, diagonal_blocks, francis};
use crate::numerics::NoConvergence;
use nalgebra::{Complex, DVector, Hessenberg};

/// What [`NoConvergence`] holds if the QR algorithm fails.
pub const EIGENVALUES: &str = "eigenvalues";

const MAX_BALANCING_PASSES: usize = 50;
const INVERSE_ITERATIONS: usize = 3;

pub fn eigenvalues(matrix: &Matrix) -> Result<Vec<Complex<f64>>, NoConvergence> {
    let mut values = Vec::with_capacity(matrix.nrows());
    for block in diagonal_blocks(matrix) {
        let block_values = block_eigenvalues(block).ok_or(NoConvergence(EIGENVALUES))?;
        values.extend(block_values);
    }
    Ok(values)
}

/// The largest modulus of an eigenvalue.
pub fn spectral_radius(matrix: &Matrix) -> Result<f64, NoConvergence> {
    let values = eigenvalues(matrix)?;
    let moduli = values.iter().map(|value| value.re.hypot(value.im));
    Ok(moduli.fold(0.0, f64::max))
}

/// The spectral abscissa: the largest real part of an eigenvalue.
pub fn spectral_abscissa(matrix: &Matrix) -> Result<f64, NoConvergence> {
    let values = eigenvalues(matrix)?;
    let real_parts = values.iter().map(|value| value.re);
    Ok(real_parts.fold(f64::NEG_INFINITY, f64::max))
}

/// The spectral abscissa and, if that is an eigenvalue, its eigenvector of length 1, by inverse
/// iteration.
pub fn leading_eigenpair(matrix: &Matrix) -> Option<(f64, DVector<f64>)> {
    let size = matrix.nrows();
    let eigenvalue = spectral_abscissa(matrix).ok()?;
    // A shift just past the eigenvalue keeps the matrix from being singular.
    let shift = eigenvalue + 1e-12 * matrix.amax();
    let lu = (Matrix::identity(size, size) * shift - matrix).lu();
    let mut vector = DVector::from_element(size, 1.0);
    for _ in 0..INVERSE_ITERATIONS {
        vector = lu.solve(&vector)?.try_normalize(0.0)?;
    }
    vector.sum().is_finite().then_some((eigenvalue, vector))
}

/// `None` if an entry is not finite, or the iteration does not converge.
fn block_eigenvalues(mut block: Matrix) -> Option<Vec<Complex<f64>>> {
    if !block.iter().all(|entry| entry.is_finite()) {
        return None;
    }
    if block.nrows() == 1 {
        return Some(vec![Complex::new(block[(0, 0)], 0.0)]);
    }
    balance(&mut block);
    // Scaling by a power of two keeps the squares of the entries from overflow and underflow.
    let scale = block.amax().log2().round().exp2();
    let hessenberg = Hessenberg::new(block / scale).unpack_h();
    let values = francis::eigenvalues(hessenberg)?;
    Some(values.into_iter().map(|value| value * scale).collect())
}

/// Balancing (Parlett and Reinsch 1969): a diagonal similarity that brings the norm of each row
/// near that of its column. It uses powers of two, which leave the eigenvalues exact.
fn balance(matrix: &mut Matrix) {
    for _ in 0..MAX_BALANCING_PASSES {
        let mut has_changed = false;
        for index in 0..matrix.nrows() {
            if let Some(factor) = balancing_factor(matrix, index) {
                matrix.row_mut(index).unscale_mut(factor);
                matrix.column_mut(index).scale_mut(factor);
                has_changed = true;
            }
        }
        if !has_changed {
            break;
        }
    }
}

/// The power of two to multiply a column by and divide its row by, if that shrinks them enough.
fn balancing_factor(matrix: &Matrix, index: usize) -> Option<f64> {
    let mut row_norm = 0.0_f64;
    let mut column_norm = 0.0_f64;
    for other in (0..matrix.nrows()).filter(|&other| other != index) {
        row_norm += matrix[(index, other)].abs();
        column_norm += matrix[(other, index)].abs();
    }
    let exponent = (0.5 * (row_norm.log2() - column_norm.log2())).round();
    let factor = exponent.exp2();
    let balanced_norm = column_norm * factor + row_norm / factor;
    let is_worthwhile = factor.is_normal() && balanced_norm < 0.9 * (column_norm + row_norm);
    is_worthwhile.then_some(factor)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cyclic_matrices_have_roots_of_unity() {
        for size in 2..12 {
            let mut cycle = Matrix::zeros(size, size);
            for column in 0..size {
                cycle[((column + 1) % size, column)] = 3.0;
            }
            for value in eigenvalues(&cycle).unwrap() {
                let power = (value / 3.0).powi(size as i32);
                assert!((power.re - 1.0).abs() < 1e-10, "{value} for size {size}");
                assert!(power.im.abs() < 1e-10, "{value} for size {size}");
            }
        }
    }

    proptest::proptest! {
        #![proptest_config(proptest::test_runner::Config {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..Default::default()
        })]

        /// Small whole numbers make ties, zeros and repeated eigenvalues common.
        #[test]
        fn powers_of_the_eigenvalues_sum_to_traces(
            size in 1usize..16,
            draws in proptest::collection::vec(-6i32..3, 225),
        ) {
            let matrix = Matrix::from_fn(size, size, |row, column| {
                let zero_or_one = f64::from(draws[row * 15 + column]).max(-2.0).rem_euclid(2.0);
                zero_or_one * f64::from(draws[column])
            });
            let values = eigenvalues(&matrix).unwrap();
            for power in 1..=size {
                let sum: Complex<f64> = values.iter().map(|value| value.powi(power as i32)).sum();
                let trace = matrix.pow(power as u32).trace();
                let allowed = 1e-11 * matrix.norm().powi(power as i32);
                assert!((sum.re - trace).abs() <= allowed);
                assert!(sum.im.abs() <= allowed);
            }
        }
    }

    #[test]
    fn a_ring_of_alike_patches_has_its_known_spectrum() {
        let size = 120;
        let entry = |row: usize, column: usize| match (row + size - column) % size {
            0 => -1.0,
            1 => 0.3,
            119 => 0.1,
            _ => 0.0,
        };
        let values = eigenvalues(&Matrix::from_fn(size, size, entry)).unwrap();
        for mode in 0..size {
            let angle = std::f64::consts::TAU * mode as f64 / size as f64;
            let exact = Complex::new(0.4 * angle.cos() - 1.0, 0.2 * angle.sin());
            let is_found = values.iter().any(|value| (value - exact).l1_norm() < 1e-12);
            assert!(is_found, "{exact}");
        }
    }

    #[test]
    fn scale_does_not_hide_the_radius() {
        let entries = [0.0, 0.0, 8e-30, 1e15, 0.0, 0.0, 0.0, 1e15, 0.0];
        let matrix = Matrix::from_row_slice(3, 3, &entries);
        assert!((spectral_radius(&matrix).unwrap() - 2.0).abs() < 1e-12);
    }

    #[test]
    fn nan_is_refused() {
        assert!(eigenvalues(&Matrix::from_element(3, 3, f64::NAN)).is_err());
    }
}
