//! Solves (shift·I − J)x = b for the implicit method.
//!
//! It pivots on the diagonal unless that has all but cancelled. The usual choice of the largest
//! entry would mix the rounding of a million susceptible into an infection of 1e-40.

use nalgebra::ComplexField;

/// The share of the shift below which a diagonal entry has cancelled.
const CANCELLED: f64 = 1e-3;

pub struct Lu<T> {
    size: usize,
    entries: Vec<T>,
    swaps: Vec<usize>,
}

impl<T: ComplexField<RealField = f64> + Copy> Lu<T> {
    pub fn new(size: usize) -> Self {
        Self {
            size,
            entries: vec![T::zero(); size * size],
            swaps: vec![0; size],
        }
    }

    /// Factors the matrix for a Jacobian stored by rows, and gives the operations that took.
    pub fn factor(&mut self, shift: T, jacobian: &[f64]) -> u64 {
        let size = self.size;
        let entries = &mut self.entries;
        entries
            .iter_mut()
            .zip(jacobian)
            .for_each(|(entry, slope)| *entry = T::from_real(-slope));
        entries
            .iter_mut()
            .step_by(size + 1)
            .for_each(|entry| *entry += shift);
        let mut operations = size * size;
        for k in 0..size {
            let magnitude = |row: usize| entries[row * size + k].norm1();
            let largest = || {
                (k..size)
                    .max_by(|&a, &b| magnitude(a).total_cmp(&magnitude(b)))
                    .unwrap_or(k)
            };
            let pivot_row = if magnitude(k) >= CANCELLED * shift.norm1() {
                k
            } else {
                largest()
            };
            self.swaps[k] = pivot_row;
            if pivot_row != k {
                (0..size)
                    .for_each(|column| entries.swap(k * size + column, pivot_row * size + column));
            }
            let (pivot, below) = entries[k * size..].split_at_mut(size);
            pivot[k] = T::one() / pivot[k];
            for row in below.chunks_exact_mut(size).filter(|row| !row[k].is_zero()) {
                let multiple = row[k] * pivot[k];
                row[k] = multiple;
                row[k + 1..]
                    .iter_mut()
                    .zip(&pivot[k + 1..])
                    .for_each(|(entry, &above)| *entry -= multiple * above);
                operations += size - k;
            }
        }
        operations as u64
    }

    pub fn solve(&self, vector: &mut [T]) {
        let dot = |row: &[T], known: &[T]| {
            row.iter()
                .zip(known)
                .fold(T::zero(), |sum, (&a, &b)| sum + a * b)
        };
        self.swaps
            .iter()
            .enumerate()
            .for_each(|(k, &row)| vector.swap(k, row));
        for (k, row) in self.entries.chunks_exact(self.size).enumerate() {
            let known = dot(&row[..k], vector);
            vector[k] -= known;
        }
        for (k, row) in self.entries.chunks_exact(self.size).enumerate().rev() {
            vector[k] = (vector[k] - dot(&row[k + 1..], &vector[k + 1..])) * row[k];
        }
    }
}
