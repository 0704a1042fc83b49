//! Rows at even times, with more where a column has an extreme between them.

use crate::numerics::ode::{larger, widen_ranges};

/// The share by which a value must pass both ends of its span to get a row of its own.
pub const NOTICEABLE: f64 = 0.002;

/// The time series of a run's columns, sampled for plotting. These are results, unlike the
/// time-varying inputs that `curve` lines declare.
pub struct Curves {
    pub t: Vec<f64>,
    rows: Vec<f64>,
    /// The times and rows seen since the last even time.
    seen_times: Vec<f64>,
    seen_rows: Vec<f64>,
    /// For each column, the least and the greatest value in `seen_rows`.
    lows: Vec<f64>,
    highs: Vec<f64>,
}

impl Curves {
    pub fn new(width: usize) -> Self {
        Self {
            t: Vec::new(),
            rows: Vec::new(),
            seen_times: Vec::new(),
            seen_rows: Vec::new(),
            lows: vec![f64::INFINITY; width],
            highs: vec![f64::NEG_INFINITY; width],
        }
    }

    /// Takes a row between two even times.
    pub fn observe(&mut self, t: f64, row: &[f64]) {
        self.seen_times.push(t);
        self.seen_rows.extend_from_slice(row);
        widen_ranges(&mut self.lows, &mut self.highs, row);
    }

    /// Adds the row of an even time, after any extremes since the last one.
    pub fn close_span(&mut self, t: f64, row: &[f64]) {
        let width = row.len();
        for seen in self.rows_with_extremes(row) {
            self.t.push(self.seen_times[seen]);
            self.rows
                .extend_from_slice(&self.seen_rows[seen * width..][..width]);
        }
        self.t.push(t);
        self.rows.extend_from_slice(row);
        self.seen_times.clear();
        self.seen_rows.clear();
        self.lows.fill(f64::INFINITY);
        self.highs.fill(f64::NEG_INFINITY);
    }

    /// The rows seen in a span that ends with `last_row`, in which a column passes both ends.
    fn rows_with_extremes(&self, last_row: &[f64]) -> Vec<usize> {
        let width = last_row.len();
        let first_row = self.rows.rchunks(width).next().unwrap_or(last_row);
        let mut found = Vec::new();
        for (sign, extremes) in [(1.0, &self.highs), (-1.0, &self.lows)] {
            for (column, &extreme) in extremes.iter().enumerate() {
                let at_ends = larger(sign * first_row[column], sign * last_row[column]);
                if sign * extreme > at_ends + NOTICEABLE * at_ends.abs() {
                    let mut seen_rows = self.seen_rows.chunks(width);
                    found.extend(seen_rows.position(|row| row[column] == extreme));
                }
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    pub fn columns(&self) -> Vec<Vec<f64>> {
        let width = self.lows.len();
        let column = |index: usize| {
            self.rows
                .chunks_exact(width)
                .map(|row| row[index])
                .collect()
        };
        (0..width).map(column).collect()
    }
}
