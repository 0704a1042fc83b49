//! LU factorisation of shift·I − J, for the implicit method and for sliding modes.
//!
//! It pivots on the diagonal unless that has almost cancelled. Partial pivoting in every column
//! would mix the rounding error of a million susceptible people into an infection of 1e-40.

use nalgebra::ComplexField;

/// The share of the shift below which a diagonal entry has cancelled.
const CANCELLED: f64 = 1e-3;

pub struct Lu<T> {
    size: usize,
    /// The factors, stored by rows: L below the diagonal, U above it, and the reciprocals of the
    /// pivots on it.
    entries: Vec<T>,
    /// The row that each row in turn was exchanged with.
    pivot_rows: Vec<usize>,
}

impl<T: ComplexField<RealField = f64> + Copy> Lu<T> {
    pub fn new(size: usize) -> Self {
        Self {
            size,
            entries: vec![T::zero(); size * size],
            pivot_rows: vec![0; size],
        }
    }

    /// Factors the matrix for a Jacobian stored by rows, and gives the operations that it took.
    pub fn factor(&mut self, shift: T, jacobian: &[f64]) -> u64 {
        let size = self.size;
        for (entry, derivative) in self.entries.iter_mut().zip(jacobian) {
            *entry = T::from_real(-derivative);
        }
        for diagonal in self.entries.iter_mut().step_by(size + 1) {
            *diagonal += shift;
        }
        let mut operations = size * size;
        for column in 0..size {
            let pivot_row = self.choose_pivot_row(column, shift);
            self.pivot_rows[column] = pivot_row;
            if pivot_row != column {
                self.swap_rows(column, pivot_row);
            }
            operations += self.eliminate_below(column);
        }
        operations as u64
    }

    fn choose_pivot_row(&self, column: usize, shift: T) -> usize {
        let magnitude = |row: usize| self.entries[row * self.size + column].norm1();
        if magnitude(column) >= CANCELLED * shift.norm1() {
            return column;
        }
        (column..self.size)
            .max_by(|&row, &other| magnitude(row).total_cmp(&magnitude(other)))
            .unwrap_or(column)
    }

    fn swap_rows(&mut self, row: usize, other: usize) {
        for column in 0..self.size {
            self.entries
                .swap(row * self.size + column, other * self.size + column);
        }
    }

    /// One step of Gaussian elimination, which skips zeros. Gives the operations that it took.
    fn eliminate_below(&mut self, column: usize) -> usize {
        let size = self.size;
        let (pivot_row, rows_below) = self.entries[column * size..].split_at_mut(size);
        let inverse_pivot = T::one() / pivot_row[column];
        pivot_row[column] = inverse_pivot;
        let mut operations = 0;
        for row in rows_below.chunks_exact_mut(size) {
            if row[column].is_zero() {
                continue;
            }
            let multiplier = row[column] * inverse_pivot;
            row[column] = multiplier;
            for (entry, &above) in row[column + 1..].iter_mut().zip(&pivot_row[column + 1..]) {
                *entry -= multiplier * above;
            }
            operations += size - column;
        }
        operations
    }

    /// Replaces a right-hand side by the solution, by forward and back substitution.
    pub fn solve(&self, vector: &mut [T]) {
        for (row, &pivot_row) in self.pivot_rows.iter().enumerate() {
            vector.swap(row, pivot_row);
        }
        for (index, row) in self.entries.chunks_exact(self.size).enumerate() {
            let known = Self::dot(&row[..index], vector);
            vector[index] -= known;
        }
        for (index, row) in self.entries.chunks_exact(self.size).enumerate().rev() {
            let known = Self::dot(&row[index + 1..], &vector[index + 1..]);
            vector[index] = (vector[index] - known) * row[index];
        }
    }

    fn dot(coefficients: &[T], values: &[T]) -> T {
        let mut sum = T::zero();
        for (&coefficient, &value) in coefficients.iter().zip(values) {
            sum += coefficient * value;
        }
        sum
    }
}
