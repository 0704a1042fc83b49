//! Rows of a run inside its last step, at as many points as its peaks and troughs need.

use super::Peak;
use super::curves::NOTICEABLE;
use crate::messages::Failure;
use crate::run::Run;

/// Points that are examined in each part of a step that may hide a peak or a trough.
const PROBES: u32 = 3;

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
        let (parts, time) = (self.run.solver.parts(), self.run.solver.moments(1));
        self.ends.clone_from(&self.row);
        for part in 1..=parts {
            self.at(time(part));
            self.ends.extend_from_slice(&self.row);
        }
        self.at_end_of(0);
        Ok(
            if parts == 1 || may_hide_an_extreme(&self.ends, self.row.len()) {
                PROBES
            } else {
                1
            },
        )
    }

    pub fn at(&mut self, t: f64) -> &[f64] {
        let width = self.row.len() - self.infected.len();
        let (columns, sums) = self.row.split_at_mut(width);
        self.run.sample(t, columns);
        for (sum, members) in sums.iter_mut().zip(self.infected) {
            *sum = members.iter().map(|&member| columns[member]).sum();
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

    /// Moves `peak` to the highest point in a part of the last step, if that is higher. The last sample is its end,
    /// and `highest` is the most that any of its samples had.
    pub fn raise_peak(&mut self, peak: &mut Peak, (mut low, mut high): (f64, f64), highest: f64) {
        let (solver, people) = (&mut self.run.solver, &self.infected[0]);
        let at_end = self.row[self.row.len() - self.infected.len()];
        let mut infected_at = |t: f64| {
            people
                .iter()
                .map(|&member| solver.state_at_step_start()[member] + solver.rise(member, t))
                .sum::<f64>()
        };
        let end = Peak {
            day: high,
            value: at_end,
        };
        let hair = 1e-5 * (high - low);
        let is_still_rising = end.value == highest && end.value > infected_at(high - hair);
        let mut is_already_falling = || {
            let start = infected_at(low);
            start <= peak.value
                && start >= (1.0 - 1e-12) * highest
                && start > infected_at(low + hair)
        };
        let summit = (!is_still_rising && !is_already_falling()).then(|| {
            for _ in 0..16 {
                let (middle, nudge) = (0.5 * (low + high), 1e-3 * (high - low));
                *if infected_at(middle + nudge) > infected_at(middle - nudge) {
                    &mut low
                } else {
                    &mut high
                } = middle;
            }
            Peak {
                day: low,
                value: infected_at(low),
            }
        });
        for candidate in [end].into_iter().chain(summit) {
            if candidate.value > peak.value * (1.0 + 1e-10) {
                *peak = candidate;
            }
        }
    }
}

/// Whether the parabola through any three of some evenly spaced rows turns near them, noticeably far from the nearest row.
fn may_hide_an_extreme(rows: &[f64], width: usize) -> bool {
    let triples = rows.iter().zip(&rows[width..]).zip(&rows[2 * width..]);
    triples.fold(false, |found, ((before, own), after)| {
        let bend = (before + after - 2.0 * own).abs();
        found | ((bend > 8.0 * NOTICEABLE * own.abs()) & (4.0 * bend > (after - before).abs()))
    })
}
