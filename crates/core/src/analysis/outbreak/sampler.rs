//! Rows of a run inside its last step, at as many points as its peaks and troughs need.

use super::Peak;
use super::curves::NOTICEABLE;
use crate::analysis::compartments::total_of;
use crate::messages::Failure;
use crate::run::Run;

/// Points that are examined in each part of a step that may hide a peak or a trough.
const PROBES: u32 = 3;
/// A curve that changes by less than this share, as at an equilibrium, has only the solver's error for peaks.
const FLAT: f64 = 1e-8;

pub struct Sampler<'a> {
    pub run: Run<'a>,
    /// The infected compartments of each group.
    infected: &'a [Vec<usize>],
    /// The last sample: the model's columns, then the sum of each group's infected.
    pub row: Vec<f64>,
    /// The rows at the start of the last step and at the end of each of its parts.
    ends: Vec<f64>,
}

impl<'a> Sampler<'a> {
    /// Samples day 0.
    pub fn new(run: Run<'a>, columns: usize, infected: &'a [Vec<usize>]) -> Self {
        let mut sampler = Self {
            run,
            infected,
            row: vec![0.0; columns + infected.len()],
            ends: Vec::new(),
        };
        sampler.at(0.0);
        sampler
    }

    /// Takes a step from the last sample, and gives how many points to examine in each of its parts.
    pub fn advance(&mut self) -> Result<u32, Failure> {
        self.run.advance()?;
        let parts = self.run.solver.parts();
        let end_of_part = self.run.solver.time_grid(1);
        self.ends.clone_from(&self.row);
        for part in 1..=parts {
            self.at(end_of_part(part));
            self.ends.extend_from_slice(&self.row);
        }
        self.at_end_of(0);
        let needs_probes = parts == 1 || may_hide_an_extreme(&self.ends, self.row.len());
        Ok(if needs_probes { PROBES } else { 1 })
    }

    /// The row at a time within the last step.
    pub fn at(&mut self, t: f64) -> &[f64] {
        let width = self.row.len() - self.infected.len();
        let (columns, sums) = self.row.split_at_mut(width);
        self.run.sample(t, columns);
        for (sum, members) in sums.iter_mut().zip(self.infected) {
            *sum = total_of(members, columns);
        }
        &self.row
    }

    /// The row after so many parts of the last step.
    pub fn at_end_of(&mut self, parts: u32) -> &[f64] {
        let width = self.row.len();
        self.row
            .copy_from_slice(&self.ends[parts as usize * width..][..width]);
        &self.row
    }

    /// Moves `peak` to the highest point in a part of the last step, if that is higher. The last
    /// sample is the part's end, and `highest` is the most that any of its samples had.
    pub fn raise_peak(&mut self, peak: &mut Peak, start: f64, end: f64, highest: f64) {
        let at_end = self.row[self.row.len() - self.infected.len()];
        let people = &self.infected[0];
        let solver = &mut self.run.solver;
        let mut infected_at = |t: f64| {
            let amount =
                |&index: &usize| solver.state_at_step_start()[index] + solver.increment(index, t);
            people.iter().map(amount).sum::<f64>()
        };
        let is_flat = [start, start.midpoint(end)]
            .into_iter()
            .all(|t| (infected_at(t) - at_end).abs() <= FLAT * at_end);
        let small_step = 1e-5 * (end - start);
        let is_still_rising =
            !is_flat && at_end == highest && at_end > infected_at(end - small_step);
        let mut is_already_falling = || {
            let at_start = infected_at(start);
            at_start <= peak.value
                && at_start >= (1.0 - 1e-12) * highest
                && at_start > infected_at(start + small_step)
        };
        let has_peak_inside = !is_flat && !is_still_rising && !is_already_falling();
        raise(
            peak,
            Peak {
                day: end,
                value: at_end,
            },
        );
        if has_peak_inside {
            raise(peak, maximum(infected_at, start, end));
        }
    }
}

/// Of peaks that differ only by rounding, the first is kept.
fn raise(peak: &mut Peak, candidate: Peak) {
    if candidate.value > peak.value * (1.0 + 1e-10) {
        *peak = candidate;
    }
}

/// Bisects on the sign of a central difference.
fn maximum(mut function: impl FnMut(f64) -> f64, mut low: f64, mut high: f64) -> Peak {
    for _ in 0..16 {
        let middle = 0.5 * (low + high);
        let offset = 1e-3 * (high - low);
        if function(middle + offset) > function(middle - offset) {
            low = middle;
        } else {
            high = middle;
        }
    }
    Peak {
        day: low,
        value: function(low),
    }
}

/// Whether the parabola through any three of some evenly spaced rows turns near them, noticeably far
/// from the nearest row. It has no branch, so that it is vectorised.
fn may_hide_an_extreme(rows: &[f64], width: usize) -> bool {
    let triples = rows.iter().zip(&rows[width..]).zip(&rows[2 * width..]);
    let mut is_found = false;
    for ((before, middle), after) in triples {
        let second_difference = (before + after - 2.0 * middle).abs();
        let is_noticeable = second_difference > 8.0 * NOTICEABLE * middle.abs();
        let turns_nearby = 4.0 * second_difference > (after - before).abs();
        is_found |= is_noticeable & turns_nearby;
    }
    is_found
}
