//! Gaussian elimination with complete pivoting, which copes with singular and rectangular matrices.
//!
//! nalgebra's version neither stops at a tolerance nor gives a null space.

use super::Matrix;
use crate::numerics::ode::larger;

/// A rank-revealing LU factorisation.
pub struct CompletePivotLu {
    /// L below the diagonal, and U on and above it.
    factors: Matrix,
    /// The index in the original matrix of each row and column of the factors.
    row_order: Vec<usize>,
    column_order: Vec<usize>,
    rank: usize,
}

/// The largest absolute value, ignoring NaN. Four maxima are kept side by side, so that no
/// comparison waits for the one before.
fn max_abs(entries: &[f64]) -> f64 {
    let (fours, rest) = entries.as_chunks::<4>();
    let mut maxima = [0.0; 4];
    for four in fours {
        maxima = std::array::from_fn(|lane| larger(maxima[lane], four[lane].abs()));
    }
    maxima
        .iter()
        .chain(rest)
        .fold(0.0, |largest, entry| larger(largest, entry.abs()))
}

impl CompletePivotLu {
    /// Entries no larger than `negligible` are never pivots.
    pub fn new(matrix: Matrix, negligible: f64) -> Self {
        let (height, width) = matrix.shape();
        // The largest magnitude left in each column. A step changes few columns of a sparse matrix,
        // so few are read again.
        let columns = matrix.as_slice().chunks_exact(height.max(1));
        let mut column_maxima: Vec<f64> = columns.map(max_abs).collect();
        let mut elimination = Self {
            factors: matrix,
            row_order: (0..height).collect(),
            column_order: (0..width).collect(),
            rank: 0,
        };
        while elimination.rank < height.min(width)
            && let Some((row, column)) = elimination.find_pivot(&column_maxima, negligible)
        {
            column_maxima.swap(elimination.rank, column);
            elimination.move_to_diagonal(row, column);
            elimination.eliminate_below_pivot(&mut column_maxima);
            elimination.rank += 1;
        }
        elimination
    }

    /// The row and column of the largest entry that is left, unless that is negligible.
    fn find_pivot(&self, column_maxima: &[f64], negligible: f64) -> Option<(usize, usize)> {
        let (height, width) = self.factors.shape();
        let largest = max_abs(&column_maxima[self.rank..]);
        let is_pivot = |entry: f64| largest > negligible && entry.abs() == largest;
        let column = (self.rank..width).find(|&column| is_pivot(column_maxima[column]))?;
        let row = (self.rank..height).find(|&row| is_pivot(self.factors[(row, column)]))?;
        Some((row, column))
    }

    fn move_to_diagonal(&mut self, row: usize, column: usize) {
        self.factors.swap_rows(self.rank, row);
        self.factors.swap_columns(self.rank, column);
        self.row_order.swap(self.rank, row);
        self.column_order.swap(self.rank, column);
    }

    /// One step of elimination. It updates the maximum of each column that it changes.
    fn eliminate_below_pivot(&mut self, column_maxima: &mut [f64]) {
        let step = self.rank;
        let height = self.factors.nrows();
        let remaining_columns = &mut self.factors.as_mut_slice()[step * height..];
        let (pivot_column, later_columns) = remaining_columns.split_at_mut(height);
        let pivot = pivot_column[step];
        let multipliers = &mut pivot_column[step + 1..];
        for multiplier in multipliers.iter_mut() {
            *multiplier /= pivot;
        }
        let later_columns = later_columns.chunks_exact_mut(height);
        for (column, maximum) in later_columns.zip(&mut column_maxima[step + 1..]) {
            let in_pivot_row = column[step];
            if in_pivot_row == 0.0 {
                continue;
            }
            let below = &mut column[step + 1..];
            for (entry, multiplier) in below.iter_mut().zip(&*multipliers) {
                *entry -= multiplier * in_pivot_row;
            }
            *maximum = max_abs(below);
        }
    }

    pub fn rank(&self) -> usize {
        self.rank
    }

    /// A basic solution: the unknowns without a pivot are zero, and the equations without one are
    /// ignored.
    pub fn solve(&self, right_side: &[f64]) -> Vec<f64> {
        let pivot_rows = &self.row_order[..self.rank];
        let mut values: Vec<f64> = pivot_rows.iter().map(|&row| right_side[row]).collect();
        for row in 0..self.rank {
            let known: f64 = (0..row)
                .map(|column| self.factors[(row, column)] * values[column])
                .sum();
            values[row] -= known;
        }
        self.substitute_back(values)
    }

    /// Solves Ux = `values`, and gives x in the original order of the unknowns.
    fn substitute_back(&self, mut values: Vec<f64>) -> Vec<f64> {
        let mut solution = vec![0.0; self.column_order.len()];
        for row in (0..self.rank).rev() {
            let known: f64 = (row + 1..self.rank)
                .map(|column| self.factors[(row, column)] * values[column])
                .sum();
            values[row] = (values[row] - known) / self.factors[(row, row)];
            solution[self.column_order[row]] = values[row];
        }
        solution
    }

    /// A basis of the vectors that the matrix sends to zero.
    pub fn null_space(&self) -> Vec<Vec<f64>> {
        (self.rank..self.column_order.len())
            .map(|free_column| self.null_vector(free_column))
            .collect()
    }

    /// The null vector in which one unknown without a pivot is 1, and the others are 0.
    fn null_vector(&self, free_column: usize) -> Vec<f64> {
        let right_side = (0..self.rank)
            .map(|row| -self.factors[(row, free_column)])
            .collect();
        let mut vector = self.substitute_back(right_side);
        vector[self.column_order[free_column]] = 1.0;
        vector
    }
}
