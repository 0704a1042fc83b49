//! Gaussian elimination with full pivoting, which copes with singular and oblong matrices.
//!
//! nalgebra's version neither stops at a tolerance nor gives a null space.

use super::Matrix;
use crate::numerics::ode::larger;

pub struct Elimination {
    /// The multipliers under the diagonal, and the triangle that is left on and above it.
    factors: Matrix,
    rows: Vec<usize>,
    columns: Vec<usize>,
    rank: usize,
}

/// The largest size, leaving out NaN. Four are kept side by side, so that no comparison waits for the one before.
fn peak(entries: &[f64]) -> f64 {
    let (fours, rest) = entries.as_chunks::<4>();
    let peaks = fours.iter().fold([0.0; 4], |peaks, four| {
        std::array::from_fn(|i| larger(peaks[i], four[i].abs()))
    });
    peaks
        .iter()
        .chain(rest)
        .fold(0.0, |peak, entry| larger(peak, entry.abs()))
}

impl Elimination {
    /// Entries no larger than `negligible` are never pivots.
    pub fn new(mut factors: Matrix, negligible: f64) -> Self {
        let (height, width) = factors.shape();
        let (mut rows, mut columns): (Vec<usize>, Vec<usize>) =
            ((0..height).collect(), (0..width).collect());
        // The largest size left in each column. A step changes few columns of a sparse matrix, so few are read again.
        let mut peaks: Vec<f64> = factors
            .as_slice()
            .chunks_exact(height.max(1))
            .map(peak)
            .collect();
        let mut rank = 0;
        while rank < height.min(width) {
            let size = peak(&peaks[rank..]);
            let is_peak = |entry: &f64| size > negligible && entry.abs() == size;
            let Some(column) = (rank..width).find(|&column| is_peak(&peaks[column])) else {
                break;
            };
            let Some(row) = (rank..height).find(|&row| is_peak(&factors[(row, column)])) else {
                break;
            };
            peaks.swap(rank, column);
            factors.swap_rows(rank, row);
            factors.swap_columns(rank, column);
            rows.swap(rank, row);
            columns.swap(rank, column);
            let (pivots, later) = factors.as_mut_slice()[rank * height..].split_at_mut(height);
            let pivot = pivots[rank];
            pivots[rank + 1..]
                .iter_mut()
                .for_each(|entry| *entry /= pivot);
            for (entries, size) in later
                .chunks_exact_mut(height)
                .zip(&mut peaks[rank + 1..])
                .filter(|own| own.0[rank] != 0.0)
            {
                let above = entries[rank];
                entries[rank + 1..]
                    .iter_mut()
                    .zip(&pivots[rank + 1..])
                    .for_each(|(entry, multiple)| *entry -= multiple * above);
                *size = peak(&entries[rank + 1..]);
            }
            rank += 1;
        }
        Self {
            factors,
            rows,
            columns,
            rank,
        }
    }

    pub fn rank(&self) -> usize {
        self.rank
    }

    /// A solution in which the unknowns without a pivot are zero. Equations without one are ignored.
    pub fn solve(&self, right: &[f64]) -> Vec<f64> {
        let mut values: Vec<f64> = self.rows[..self.rank]
            .iter()
            .map(|&row| right[row])
            .collect();
        for row in 0..self.rank {
            values[row] -= (0..row)
                .map(|column| self.factors[(row, column)] * values[column])
                .sum::<f64>();
        }
        self.substitute_back(values)
    }

    fn substitute_back(&self, mut values: Vec<f64>) -> Vec<f64> {
        let mut solution = vec![0.0; self.columns.len()];
        for row in (0..self.rank).rev() {
            let known: f64 = (row + 1..self.rank)
                .map(|column| self.factors[(row, column)] * values[column])
                .sum();
            values[row] = (values[row] - known) / self.factors[(row, row)];
            solution[self.columns[row]] = values[row];
        }
        solution
    }

    /// A basis of the vectors that the matrix sends to zero.
    pub fn null_space(&self) -> Vec<Vec<f64>> {
        let vector = |free: usize| {
            let mut vector = self.substitute_back(
                (0..self.rank)
                    .map(|row| -self.factors[(row, free)])
                    .collect(),
            );
            vector[self.columns[free]] = 1.0;
            vector
        };
        (self.rank..self.columns.len()).map(vector).collect()
    }
}
