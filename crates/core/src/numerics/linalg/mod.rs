//! Eigenvalues that always return, and the block structure of a matrix.

mod arnoldi;
mod elimination;
mod hessenberg;

pub use arnoldi::{leading_pair, leading_vector};
pub use elimination::Elimination;

use super::NoConvergence;
use denguelab_words::tr;
use nalgebra::{Complex, DMatrix, Hessenberg};

pub type Matrix = DMatrix<f64>;

/// Marks `seeds` and all that can be reached from them along `links`.
pub fn closure(
    size: usize,
    seeds: impl IntoIterator<Item = usize>,
    links: impl Fn(usize, usize) -> bool,
) -> Vec<bool> {
    let mut reached = vec![false; size];
    let mut waiting: Vec<usize> = seeds.into_iter().collect();
    waiting.iter().for_each(|&seed| reached[seed] = true);
    while let Some(from) = waiting.pop() {
        for (to, is_reached) in reached.iter_mut().enumerate() {
            if !*is_reached && links(from, to) {
                *is_reached = true;
                waiting.push(to);
            }
        }
    }
    reached
}

/// Splits `members` into sets whose members all lead to one another. A matrix with these links is
/// block triangular, so its eigenvalues are those of the blocks, where ties do no harm.
pub fn irreducible_blocks(
    members: &[usize],
    links: impl Fn(usize, usize) -> bool,
) -> Vec<Vec<usize>> {
    let size = members.len();
    let mut placed = vec![false; size];
    let mut blocks = Vec::new();
    while let Some(first) = placed.iter().position(|&is_placed| !is_placed) {
        let after = closure(size, [first], |a, b| {
            !placed[b] && links(members[a], members[b])
        });
        let both = closure(size, [first], |a, b| {
            after[b] && links(members[b], members[a])
        });
        let block: Vec<usize> = (0..size).filter(|&at| both[at]).collect();
        block.iter().for_each(|&at| placed[at] = true);
        blocks.push(block.into_iter().map(|at| members[at]).collect());
    }
    blocks
}

/// The rows and columns of `members`.
pub fn submatrix(matrix: &Matrix, members: &[usize]) -> Matrix {
    Matrix::from_fn(members.len(), members.len(), |i, j| {
        matrix[(members[i], members[j])]
    })
}

/// The diagonal blocks of a matrix in block triangular form.
pub fn diagonal_blocks(matrix: &Matrix) -> Vec<Matrix> {
    let all: Vec<usize> = (0..matrix.nrows()).collect();
    irreducible_blocks(&all, |i, j| matrix[(i, j)] != 0.0)
        .iter()
        .map(|block| submatrix(matrix, block))
        .collect()
}

pub fn eigenvalues(matrix: &Matrix) -> Result<Vec<Complex<f64>>, NoConvergence> {
    let mut values = Vec::with_capacity(matrix.nrows());
    for block in diagonal_blocks(matrix) {
        values.extend(block_eigenvalues(block).ok_or(NoConvergence(tr!("eigenvalues")))?);
    }
    Ok(values)
}

pub fn spectral_radius(matrix: &Matrix) -> Result<f64, NoConvergence> {
    Ok(eigenvalues(matrix)?
        .iter()
        .map(|value| value.re.hypot(value.im))
        .fold(0.0, f64::max))
}

/// The largest real part of an eigenvalue.
pub fn leading_real_part(matrix: &Matrix) -> Result<f64, NoConvergence> {
    Ok(eigenvalues(matrix)?
        .iter()
        .map(|value| value.re)
        .fold(f64::NEG_INFINITY, f64::max))
}

fn block_eigenvalues(mut matrix: Matrix) -> Option<Vec<Complex<f64>>> {
    let size = matrix.nrows();
    if !matrix.iter().all(|entry| entry.is_finite()) {
        return None;
    }
    if size == 1 {
        return Some(vec![Complex::new(matrix[(0, 0)], 0.0)]);
    }
    balance(&mut matrix);
    // Squares of the entries must neither overflow nor underflow.
    let scale = matrix.amax().log2().round().exp2();
    let values = hessenberg::eigenvalues(Hessenberg::new(matrix / scale).unpack_h())?;
    Some(values.into_iter().map(|value| value * scale).collect())
}

/// Evens out rows and columns by powers of two, which keeps eigenvalues exact (Parlett and Reinsch 1969).
fn balance(matrix: &mut Matrix) {
    let size = matrix.nrows();
    for _ in 0..50 {
        let mut changed = false;
        for i in 0..size {
            let others = (0..size).filter(|&j| j != i);
            let (row, column) = others.fold((0.0, 0.0), |sums, j| {
                (sums.0 + matrix[(i, j)].abs(), sums.1 + matrix[(j, i)].abs())
            });
            let factor = (0.5 * (f64::log2(row) - f64::log2(column))).round().exp2();
            if factor.is_normal() && column * factor + row / factor < 0.9 * (column + row) {
                matrix.row_mut(i).unscale_mut(factor);
                matrix.column_mut(i).scale_mut(factor);
                changed = true;
            }
        }
        if !changed {
            break;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cyclic_matrices_have_roots_of_unity() {
        for size in 2..12 {
            let cycle = Matrix::from_fn(
                size,
                size,
                |i, j| if (j + 1) % size == i { 3.0 } else { 0.0 },
            );
            for value in eigenvalues(&cycle).unwrap() {
                let power = (value / 3.0).powi(size as i32);
                assert!(
                    (power.re - 1.0).abs() < 1e-10 && power.im.abs() < 1e-10,
                    "{value} for size {size}"
                );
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
        fn powers_of_the_eigenvalues_sum_to_traces(size in 1usize..16, entries in proptest::collection::vec(-6i32..3, 225)) {
            let matrix = Matrix::from_fn(size, size, |i, j| f64::from(entries[i * 15 + j]).max(-2.0).rem_euclid(2.0) * f64::from(entries[j]));
            let values = eigenvalues(&matrix).unwrap();
            for power in 1..=size {
                let sum: Complex<f64> = values.iter().map(|value| value.powi(power as i32)).sum();
                let allowed = 1e-11 * matrix.norm().powi(power as i32);
                assert!((sum.re - matrix.pow(power as u32).trace()).abs() <= allowed && sum.im.abs() <= allowed);
            }
        }
    }

    #[test]
    fn a_ring_of_alike_patches_has_its_known_spectrum() {
        let size = 120;
        let ring = Matrix::from_fn(size, size, |i, j| match (i + size - j) % size {
            0 => -1.0,
            1 => 0.3,
            119 => 0.1,
            _ => 0.0,
        });
        let values = eigenvalues(&ring).unwrap();
        for (sine, cosine) in
            (0..size).map(|k| (std::f64::consts::TAU * k as f64 / size as f64).sin_cos())
        {
            let exact = Complex::new(0.4 * cosine - 1.0, 0.2 * sine);
            assert!(
                values.iter().any(|value| (value - exact).l1_norm() < 1e-12),
                "{exact}"
            );
        }
    }

    #[test]
    fn scale_does_not_hide_the_radius() {
        let matrix =
            Matrix::from_row_slice(3, 3, &[0.0, 0.0, 8e-30, 1e15, 0.0, 0.0, 0.0, 1e15, 0.0]);
        assert!((spectral_radius(&matrix).unwrap() - 2.0).abs() < 1e-12);
    }

    #[test]
    fn nan_is_refused() {
        assert!(eigenvalues(&Matrix::from_element(3, 3, f64::NAN)).is_err());
    }
}
