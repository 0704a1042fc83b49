//! Eigenvalues that always return, and the block structure of a matrix.

mod elimination;

pub use elimination::Elimination;

use super::NoConvergence;
use denguelab_words::tr;
use nalgebra::{Complex, DMatrix, DVector, Schur};

pub type Matrix = DMatrix<f64>;

/// Marks `seeds` and all that can be reached from them along `links`.
pub fn closure(size: usize, seeds: impl IntoIterator<Item = usize>, links: impl Fn(usize, usize) -> bool) -> Vec<bool> {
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
pub fn irreducible_blocks(members: &[usize], links: impl Fn(usize, usize) -> bool) -> Vec<Vec<usize>> {
    let size = members.len();
    let mut placed = vec![false; size];
    let mut blocks = Vec::new();
    while let Some(first) = placed.iter().position(|&is_placed| !is_placed) {
        let after = closure(size, [first], |a, b| !placed[b] && links(members[a], members[b]));
        let both = closure(size, [first], |a, b| after[b] && links(members[b], members[a]));
        let block: Vec<usize> = (0..size).filter(|&at| both[at]).collect();
        block.iter().for_each(|&at| placed[at] = true);
        blocks.push(block.into_iter().map(|at| members[at]).collect());
    }
    blocks
}

/// The rows and columns of `members`.
pub fn submatrix(matrix: &Matrix, members: &[usize]) -> Matrix {
    Matrix::from_fn(members.len(), members.len(), |i, j| matrix[(members[i], members[j])])
}

/// The diagonal blocks of a matrix in block triangular form.
pub fn diagonal_blocks(matrix: &Matrix) -> Vec<Matrix> {
    let all: Vec<usize> = (0..matrix.nrows()).collect();
    irreducible_blocks(&all, |i, j| matrix[(i, j)] != 0.0).iter().map(|block| submatrix(matrix, block)).collect()
}

pub fn eigenvalues(matrix: &Matrix) -> Result<Vec<Complex<f64>>, NoConvergence> {
    let mut values = Vec::with_capacity(matrix.nrows());
    for block in diagonal_blocks(matrix) {
        values.extend(block_eigenvalues(block).ok_or(NoConvergence(tr!("eigenvalues")))?);
    }
    Ok(values)
}

pub fn spectral_radius(matrix: &Matrix) -> Result<f64, NoConvergence> {
    Ok(eigenvalues(matrix)?.iter().map(|value| value.re.hypot(value.im)).fold(0.0, f64::max))
}

/// The largest real part of an eigenvalue.
pub fn leading_real_part(matrix: &Matrix) -> Result<f64, NoConvergence> {
    Ok(eigenvalues(matrix)?.iter().map(|value| value.re).fold(f64::NEG_INFINITY, f64::max))
}

/// nalgebra's iteration can cycle for ever, as on the cyclic matrices of host–vector models. So it
/// is capped, and tried again on a similar matrix.
fn block_eigenvalues(mut matrix: Matrix) -> Option<Vec<Complex<f64>>> {
    let size = matrix.nrows();
    if !matrix.iter().all(|entry| entry.is_finite()) {
        return None;
    }
    if size == 1 {
        return Some(vec![Complex::new(matrix[(0, 0)], 0.0)]);
    }
    balance(&mut matrix);
    for attempt in 1..=14 {
        // A cluster of small eigenvalues, as of several strains that are alike, is parted only to within the rounding of the large.
        let tolerance = f64::EPSILON * f64::from(attempt) * 4f64.powi((attempt - 8).max(0));
        if let Some(schur) = Schur::try_new(matrix.clone(), tolerance, 40 * size) {
            return Some(quasi_triangular_eigenvalues(&schur.unpack().1));
        }
        let direction = DVector::from_fn(size, |i, _| ((i + 1) as f64 * (0.7 + f64::from(attempt))).sin()).normalize();
        let reflection = Matrix::identity(size, size) - 2.0 * &direction * direction.transpose();
        matrix = &reflection * matrix * &reflection;
    }
    None
}

/// Reads eigenvalues off the 1 × 1 and 2 × 2 blocks of a real Schur form. A pair may prove real
/// by rounding, for which nalgebra's own reading gives NaN.
fn quasi_triangular_eigenvalues(form: &Matrix) -> Vec<Complex<f64>> {
    let mut values = Vec::with_capacity(form.nrows());
    while values.len() < form.nrows() {
        let i = values.len();
        if i + 1 == form.nrows() || form[(i + 1, i)] == 0.0 {
            values.push(Complex::new(form[(i, i)], 0.0));
            continue;
        }
        let mean = 0.5 * (form[(i, i)] + form[(i + 1, i + 1)]);
        let discriminant = (form[(i, i)] - mean).powi(2) + form[(i + 1, i)] * form[(i, i + 1)];
        let root = discriminant.abs().sqrt();
        let offset = if discriminant < 0.0 { Complex::new(0.0, root) } else { Complex::new(root, 0.0) };
        values.extend([offset + mean, -offset + mean]);
    }
    values
}

/// Evens out rows and columns by powers of two, which keeps eigenvalues exact (Parlett and Reinsch 1969).
fn balance(matrix: &mut Matrix) {
    let size = matrix.nrows();
    for _ in 0..50 {
        let mut changed = false;
        for i in 0..size {
            let others = (0..size).filter(|&j| j != i);
            let (row, column) =
                others.fold((0.0, 0.0), |sums, j| (sums.0 + matrix[(i, j)].abs(), sums.1 + matrix[(j, i)].abs()));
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
            let cycle = Matrix::from_fn(size, size, |i, j| if (j + 1) % size == i { 3.0 } else { 0.0 });
            for value in eigenvalues(&cycle).unwrap() {
                let power = (value / 3.0).powi(size as i32);
                assert!((power.re - 1.0).abs() < 1e-10 && power.im.abs() < 1e-10, "{value} for size {size}");
            }
        }
    }

    #[test]
    fn scale_does_not_hide_the_radius() {
        let matrix = Matrix::from_row_slice(3, 3, &[0.0, 0.0, 8e-30, 1e15, 0.0, 0.0, 0.0, 1e15, 0.0]);
        assert!((spectral_radius(&matrix).unwrap() - 2.0).abs() < 1e-12);
    }

    #[test]
    fn nan_is_refused() {
        assert!(eigenvalues(&Matrix::from_element(3, 3, f64::NAN)).is_err());
    }
}
