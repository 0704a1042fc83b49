//! One run of a wave, on a line whose cells are added and dropped to follow the fronts.

use super::line::Line;
use super::measure::edge_depth;
use super::outlook::Start;
use super::plan::{Budget, FRAMES, Plan};
use super::reactions::Reactions;
use super::{Frame, Movement};
use crate::messages::Failure;
use crate::model::Instance;
use denguelab_words::tr;

/// The share of the introduction's height below which infection has died out.
const GONE: f64 = 1e-4;
/// The share of a large introduction's width at which the two fronts begin to feel each other.
const SHRUNK: f64 = 0.4;
/// The frames after which the work so far is a guide to the whole.
const TELLING_FRAMES: usize = 12;

pub enum Ending {
    Finished(Vec<Frame>),
    /// A large introduction had shrunk or died away by this day.
    Collapsed {
        day: f64,
    },
}

pub struct Spread<'a> {
    plan: &'a Plan,
    start: &'a Start,
    line: Line,
    /// The number of the first cell, counted from the introduction.
    first: i64,
    is_half: bool,
    /// Halfway between the fronts, in km.
    middle: f64,
    infected: Vec<usize>,
}

impl<'a> Spread<'a> {
    pub fn new(instance: &Instance<'_>, start: &'a Start, plan: &'a Plan) -> Result<Self, Failure> {
        let is_half = start.scales.is_half;
        let [left, right] = plan
            .margins
            .map(|margin| ((plan.plateau + margin) / plan.cell).ceil() as i64);
        let first = if is_half { 0 } else { -left };
        let tail = plan.edges[0].min(plan.edges[1]).max(plan.cell);
        let share = |index: i64| {
            let beyond = ((plan.cell * (index as f64 + 0.5)).abs() - plan.plateau).max(0.0);
            (-(beyond / tail).powi(2)).exp()
        };
        let values = (first..right)
            .flat_map(|index| start.introduction.state(share(index)))
            .collect();
        let mut line = Line::new(
            Reactions::new(instance),
            Movement::of(instance)?,
            plan.cell,
            values,
        );
        line.expect_infection(start.introduction.amount);
        line.absent_beyond = instance.model().infected();
        Ok(Self {
            plan,
            start,
            line,
            first,
            is_half,
            middle: 0.0,
            infected: instance.model().infected(),
        })
    }

    /// `can_collapse` is whether a few cases would die out. `progress` hears the share that is done.
    pub fn run(
        mut self,
        can_collapse: bool,
        budget: &mut Budget,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Ending, Failure> {
        let (plan, spent_before) = (self.plan, budget.spent);
        let mut switches = self
            .line
            .reactions
            .switch_times(plan.days)
            .into_iter()
            .peekable();
        let mut frames = vec![self.frame(0.0)];
        let (mut t, mut step, mut steps) = (0.0, 0.1 * plan.step, 0.0);
        for frame in 1..=FRAMES {
            let share = frame as f64 / FRAMES as f64;
            progress(share * share);
            let end = plan.days * frame as f64 / FRAMES as f64;
            while t < end {
                while switches
                    .next_if(|&switch| switch <= t + 1e-9 * plan.step)
                    .is_some()
                {}
                step = step.min(plan.step);
                let stop = switches.peek().map_or(end, |switch| switch.min(end));
                t = self
                    .line
                    .advance(t, stop, &mut step)
                    .ok_or(Failure::NoConvergence(tr!("the wave")))?;
                self.follow_fronts();
                steps += 1.0;
                budget.spend_on_step(self.line.cells());
                // A wave may outgrow its plan. It is given up as soon as it is clear that it cannot be finished.
                let cells = self.line.cells() as f64;
                let to_come = if frame > TELLING_FRAMES {
                    (budget.spent - spent_before) * (1.0 / share - 1.0)
                } else {
                    0.0
                };
                budget.check_cells(0.5 * cells)?;
                if !budget.allows(to_come) {
                    return Err(Failure::WaveTooLong {
                        cells,
                        steps: steps / share,
                    });
                }
            }
            if can_collapse && self.has_collapsed() {
                return Ok(Ending::Collapsed { day: end });
            }
            frames.push(self.frame(end));
        }
        Ok(Ending::Finished(frames))
    }

    fn has_collapsed(&self) -> bool {
        let (highest, [left, right]) = (
            self.amounts().into_iter().fold(0.0, f64::max),
            self.fronts(),
        );
        let narrowest = (2.0 * SHRUNK * self.plan.plateau).min(12.0 * self.plan.edges[0]);
        highest < GONE * self.start.introduction.amount
            || (self.start.lasts && left + right < narrowest)
    }

    fn position(&self, cell: f64) -> f64 {
        (self.first as f64 + cell + 0.5) * self.line.cell
    }

    /// The infection in each cell.
    fn amounts(&self) -> Vec<f64> {
        let states = self.line.values.chunks_exact(self.line.size());
        states
            .map(|state| self.infected.iter().map(|&i| state[i]).sum())
            .collect()
    }

    /// A wind can make one side's wave far taller than the other's, so each is judged by itself.
    fn fronts(&self) -> [f64; 2] {
        let mut amounts = self.amounts();
        let (last, edges) = (
            amounts.len() - 1,
            self.plan.edges.map(|edge| edge / self.line.cell),
        );
        let middle = if self.is_half {
            0
        } else {
            ((self.middle / self.line.cell - self.first as f64) as usize).clamp(1, last)
        };
        let (left_side, right_side) = amounts.split_at_mut(middle);
        right_side.reverse();
        let right = self.position(last as f64 - edge_depth(right_side, edges[1]));
        let left = if self.is_half {
            right
        } else {
            -self.position(edge_depth(left_side, edges[0]))
        };
        [left, right]
    }

    /// A new cell is a copy of the last without its trace of infection, so it is in step with the seasons.
    fn follow_fronts(&mut self) {
        let (size, fronts, margins) = (self.line.size(), self.fronts(), self.plan.margins);
        self.middle = 0.5 * (fronts[1] - fronts[0]);
        let reaches = [
            -self.position(0.0),
            self.position(self.line.cells() as f64 - 1.0),
        ];
        for side in usize::from(self.is_half)..2 {
            let missing = ((fronts[side] + margins[side] - reaches[side]) / self.line.cell).ceil();
            let spare = (-missing - margins[side] / self.line.cell).max(0.0) as usize;
            let values = &mut self.line.values;
            let edge = side * (values.len() - size);
            let healthy: Vec<f64> = (0..size)
                .map(|i| {
                    if self.infected.contains(&i) {
                        0.0
                    } else {
                        values[edge + i]
                    }
                })
                .collect();
            let at = side * (values.len() - spare * size);
            values.splice(
                at..at + spare * size,
                healthy.repeat(missing.max(0.0) as usize),
            );
            if side == 0 {
                self.first += spare as i64 - missing.max(0.0) as i64;
            }
        }
    }

    fn frame(&self, t: f64) -> Frame {
        let mirror = self
            .line
            .values
            .rchunks_exact(self.line.size())
            .filter(|_| self.is_half)
            .flatten();
        let start = if self.is_half {
            -self.position(self.line.cells() as f64 - 1.0)
        } else {
            self.position(0.0)
        };
        Frame {
            t,
            start,
            values: mirror.chain(&self.line.values).copied().collect(),
            fronts: self.fronts(),
        }
    }
}
