//! Rows at even times, with more where a column has an extreme between them.

use crate::numerics::ode::{larger, widen};

/// The share by which a value must pass both ends of its span to earn a row of its own.
pub const NOTICEABLE: f64 = 0.002;

pub struct Curves {
    pub t: Vec<f64>,
    rows: Vec<f64>,
    /// The times and rows seen since the last even time.
    seen_times: Vec<f64>,
    seen_rows: Vec<f64>,
    /// For each column, the least and the greatest of those values.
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

    pub fn observe(&mut self, t: f64, row: &[f64]) {
        self.seen_times.push(t);
        self.seen_rows.extend_from_slice(row);
        widen(&mut self.lows, &mut self.highs, row);
    }

    pub fn close_span(&mut self, t: f64, row: &[f64]) {
        let (width, mut kept) = (row.len(), Vec::new());
        let before = self.rows.rchunks(width).next().unwrap_or(row);
        for (sign, extremes) in [(1.0, &self.highs), (-1.0, &self.lows)] {
            for (index, ((&extreme, first), last)) in
                extremes.iter().zip(before).zip(row).enumerate()
            {
                let ends = larger(sign * first, sign * last);
                if sign * extreme > ends + NOTICEABLE * ends.abs() {
                    kept.extend(
                        self.seen_rows
                            .chunks(width)
                            .position(|seen| seen[index] == extreme),
                    );
                }
            }
        }
        kept.sort_unstable();
        kept.dedup();
        let extremes = kept.into_iter().map(|seen| {
            (
                self.seen_times[seen],
                &self.seen_rows[seen * width..][..width],
            )
        });
        for (t, row) in extremes.chain([(t, row)]) {
            self.t.push(t);
            self.rows.extend_from_slice(row);
        }
        self.seen_times.clear();
        self.seen_rows.clear();
        self.lows.fill(f64::INFINITY);
        self.highs.fill(f64::NEG_INFINITY);
    }

    pub fn columns(&self) -> Vec<Vec<f64>> {
        let width = self.lows.len();
        (0..width)
            .map(|index| {
                self.rows
                    .chunks_exact(width)
                    .map(|row| row[index])
                    .collect()
            })
            .collect()
    }
}
