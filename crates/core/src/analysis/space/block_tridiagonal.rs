//! The block Thomas algorithm, for a matrix whose blocks off the diagonal are themselves diagonal.

/// One row's entries for the same component in the neighbouring blocks, with their signs reversed.
#[derive(Clone, Copy, Default)]
pub struct Coupling {
    pub before: f64,
    pub after: f64,
}

#[derive(Default)]
pub struct BlockTridiagonal {
    /// The rows of a block.
    size: usize,
    /// Each row's coupling to the neighbouring blocks.
    pub couplings: Vec<Coupling>,
    /// The blocks on the diagonal, each stored by rows. Elimination replaces each by an inverse.
    blocks: Vec<f64>,
}

impl BlockTridiagonal {
    /// Makes it a matrix of zeros.
    pub fn reset(&mut self, rows: usize, size: usize) {
        self.size = size;
        self.couplings.clear();
        self.couplings.resize(rows, Coupling::default());
        self.blocks.clear();
        self.blocks.resize(rows * size, 0.0);
    }

    pub fn set_diagonal(&mut self, row: usize, value: f64) {
        self.blocks[row * self.size + row % self.size] = value;
    }

    pub fn block_mut(&mut self, block: usize) -> &mut [f64] {
        let length = self.size * self.size;
        &mut self.blocks[block * length..][..length]
    }

    /// Replaces a block by the inverse of its Schur complement. Those before it must have been.
    pub fn eliminate(&mut self, index: usize) {
        let size = self.size;
        let (earlier, rest) = self.blocks.split_at_mut(index * size * size);
        let block = &mut rest[..size * size];
        if index > 0 {
            let previous_inverse = &earlier[(index - 1) * size * size..];
            let (previous_couplings, couplings) =
                self.couplings[(index - 1) * size..].split_at(size);
            let rows = block
                .chunks_exact_mut(size)
                .zip(previous_inverse.chunks_exact(size));
            for ((row, inverse_row), coupling) in rows.zip(couplings) {
                let entries = row.iter_mut().zip(inverse_row);
                for ((entry, inverse), previous) in entries.zip(previous_couplings) {
                    *entry -= coupling.before * inverse * previous.after;
                }
            }
        }
        invert(block, size);
    }

    /// Overwrites a right-hand side with the solution, once every block has been eliminated.
    pub fn solve(&self, vector: &mut [f64]) {
        let size = self.size;
        let block_count = vector.len() / size;
        let mut known = vec![0.0; size];
        // Forward substitution.
        for block in 0..block_count {
            let rows = block * size..(block + 1) * size;
            for (known, row) in known.iter_mut().zip(rows.clone()) {
                let from_before = if block > 0 {
                    self.couplings[row].before * vector[row - size]
                } else {
                    0.0
                };
                *known = vector[row] + from_before;
            }
            for row in rows {
                vector[row] = self.inverse_row_times(row, &known);
            }
        }
        // Back substitution.
        for block in (0..block_count - 1).rev() {
            let rows = block * size..(block + 1) * size;
            for (known, row) in known.iter_mut().zip(rows.clone()) {
                *known = self.couplings[row].after * vector[row + size];
            }
            for row in rows {
                vector[row] += self.inverse_row_times(row, &known);
            }
        }
    }

    fn inverse_row_times(&self, row: usize, vector: &[f64]) -> f64 {
        let entries = &self.blocks[row * self.size..][..self.size];
        entries.iter().zip(vector).map(|(a, b)| a * b).sum()
    }
}

/// Gauss–Jordan inversion of a small matrix. It needs no pivoting, since a step is short beside any
/// growth.
fn invert(matrix: &mut [f64], size: usize) {
    for pivot in 0..size {
        let (before, rest) = matrix.split_at_mut(pivot * size);
        let (pivot_row, after) = rest.split_at_mut(size);
        let reciprocal = std::mem::replace(&mut pivot_row[pivot], 1.0).recip();
        for entry in pivot_row.iter_mut() {
            *entry *= reciprocal;
        }
        for row in before
            .chunks_exact_mut(size)
            .chain(after.chunks_exact_mut(size))
        {
            if row[pivot] == 0.0 {
                continue;
            }
            let multiple = std::mem::take(&mut row[pivot]);
            for (entry, pivot_entry) in row.iter_mut().zip(&*pivot_row) {
                *entry -= multiple * pivot_entry;
            }
        }
    }
}
