//! One run of a wave, on a line whose cells are added and dropped to follow the fronts.

use super::front_speed::cells_to_front;
use super::line::Line;
use super::outlook::Start;
use super::plan::{Budget, FRAMES, Plan};
use super::reactions::Reactions;
use super::{Frame, LEFT, Movement, RIGHT, highest_of};
use crate::analysis::compartments::total_of;
use crate::messages::{Failure, goal};
use crate::model::Instance;

/// The share of the introduction's height below which infection has died out.
const GONE: f64 = 1e-4;
/// The share of a large introduction's width at which the two fronts begin to affect each other.
const SHRUNK: f64 = 0.4;
/// The frames after which the work so far is a guide to the whole.
const FRAMES_BEFORE_ESTIMATE: usize = 12;

pub enum Ending {
    Finished(Vec<Frame>),
    /// A large introduction had shrunk or died away by this day.
    Collapsed {
        day: f64,
    },
}

pub struct MovingDomain<'a> {
    plan: &'a Plan,
    start: &'a Start,
    line: Line,
    /// The number of the first cell, counted from the introduction.
    first_cell: i64,
    /// Whether only the half towards +x is solved.
    is_half: bool,
    /// Halfway between the fronts, in km.
    middle: f64,
    infected: Vec<usize>,
}

impl<'a> MovingDomain<'a> {
    /// The introduction is a plateau with Gaussian tails.
    pub fn new(instance: &Instance<'_>, start: &'a Start, plan: &'a Plan) -> Result<Self, Failure> {
        let is_half = start.scales.is_half;
        let cells_on =
            |side: usize| ((plan.plateau + plan.margins[side]) / plan.cell).ceil() as i64;
        let first_cell = if is_half { 0 } else { -cells_on(LEFT) };
        let tail = plan.edges[LEFT].min(plan.edges[RIGHT]).max(plan.cell);
        let mut values = Vec::new();
        for cell in first_cell..cells_on(RIGHT) {
            let distance = (plan.cell * (cell as f64 + 0.5)).abs();
            let beyond_plateau = (distance - plan.plateau).max(0.0);
            let share = (-(beyond_plateau / tail).powi(2)).exp();
            values.extend(start.introduction.state(share));
        }
        let infected = instance.model().infected();
        let mut line = Line::new(
            Reactions::new(instance),
            Movement::of(instance)?,
            plan.cell,
            values,
        );
        line.expect_infection(start.introduction.amount);
        line.absent_beyond = infected.clone();
        Ok(Self {
            plan,
            start,
            line,
            first_cell,
            is_half,
            middle: 0.0,
            infected,
        })
    }

    /// `can_collapse` is whether a few cases would die out. `progress` is given the share that is done.
    pub fn run(
        mut self,
        can_collapse: bool,
        budget: &mut Budget,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Ending, Failure> {
        let plan = self.plan;
        let spent_before = budget.spent;
        let mut switches = self
            .line
            .reactions
            .switch_times(plan.days)
            .into_iter()
            .peekable();
        let mut frames = vec![self.frame(0.0)];
        let mut t = 0.0;
        let mut step = 0.1 * plan.step;
        let mut steps_taken = 0.0;
        for frame in 1..=FRAMES {
            let share_of_days = frame as f64 / FRAMES as f64;
            // The line grows in proportion to the time.
            progress(share_of_days * share_of_days);
            let end = plan.days * frame as f64 / FRAMES as f64;
            while t < end {
                let is_past = |&switch: &f64| switch <= t + 1e-9 * plan.step;
                while switches.next_if(is_past).is_some() {}
                let stop = switches.peek().map_or(end, |switch| switch.min(end));
                step = step.min(plan.step);
                t = self
                    .line
                    .advance(t, stop, &mut step)
                    .ok_or(Failure::NoConvergence(goal::WAVE))?;
                self.follow_fronts();
                steps_taken += 1.0;
                budget.spend_on_step(self.line.cells());

                // A wave may outgrow its plan. It is stopped once it clearly cannot be finished.
                let cells = self.line.cells() as f64;
                budget.check_cells(0.5 * cells)?;
                let work_to_come = if frame > FRAMES_BEFORE_ESTIMATE {
                    (budget.spent - spent_before) * (1.0 / share_of_days - 1.0)
                } else {
                    0.0
                };
                if !budget.allows(work_to_come) {
                    let steps = steps_taken / share_of_days;
                    return Err(Failure::WaveTooLong { cells, steps });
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
        let has_died_out = highest_of(&self.infection()) < GONE * self.start.introduction.amount;
        let [left, right] = self.fronts();
        let narrowest = (2.0 * SHRUNK * self.plan.plateau).min(12.0 * self.plan.edges[LEFT]);
        has_died_out || (self.start.lasts && left + right < narrowest)
    }

    /// The x of a cell's middle, in km.
    fn position(&self, cell: f64) -> f64 {
        (self.first_cell as f64 + cell + 0.5) * self.line.cell
    }

    fn last_position(&self) -> f64 {
        self.position(self.line.cells() as f64 - 1.0)
    }

    /// The total of the infected compartments in each cell.
    fn infection(&self) -> Vec<f64> {
        let states = self.line.values.chunks_exact(self.line.size());
        states
            .map(|state| total_of(&self.infected, state))
            .collect()
    }

    /// How far out the left and the right front are. A wind can make one side's wave far taller
    /// than the other's, so each side is judged by itself.
    fn fronts(&self) -> [f64; 2] {
        let mut infection = self.infection();
        let last = infection.len() - 1;
        let edge_cells = self.plan.edges.map(|edge| edge / self.line.cell);
        let middle = if self.is_half {
            0
        } else {
            ((self.middle / self.line.cell - self.first_cell as f64) as usize).clamp(1, last)
        };
        let (left_side, right_side) = infection.split_at_mut(middle);
        right_side.reverse();
        let right = self.position(last as f64 - cells_to_front(right_side, edge_cells[RIGHT]));
        if self.is_half {
            return [right, right];
        }
        let left = -self.position(cells_to_front(left_side, edge_cells[LEFT]));
        [left, right]
    }

    /// Keeps between one margin and two of cells beyond each front.
    fn follow_fronts(&mut self) {
        let fronts = self.fronts();
        self.middle = 0.5 * (fronts[RIGHT] - fronts[LEFT]);
        let extents = [-self.position(0.0), self.last_position()];
        let sides: &[usize] = if self.is_half {
            &[RIGHT]
        } else {
            &[LEFT, RIGHT]
        };
        for &side in sides {
            let margin = self.plan.margins[side];
            let missing = ((fronts[side] + margin - extents[side]) / self.line.cell).ceil();
            let spare = -missing - margin / self.line.cell;
            self.resize(side, missing.max(0.0) as usize, spare.max(0.0) as usize);
        }
    }

    /// Adds cells at one end, or drops some. A new cell is a copy of the outermost without its trace
    /// of infection, so it is in step with the seasons.
    fn resize(&mut self, side: usize, added: usize, dropped: usize) {
        let size = self.line.size();
        let values = &mut self.line.values;
        let length = values.len();
        let outermost = |cells: usize| {
            if side == LEFT {
                0..cells * size
            } else {
                length - cells * size..length
            }
        };
        let mut new_cell = values[outermost(1)].to_vec();
        for &compartment in &self.infected {
            new_cell[compartment] = 0.0;
        }
        values.splice(outermost(dropped), new_cell.repeat(added));
        if side == LEFT {
            self.first_cell += dropped as i64 - added as i64;
        }
    }

    fn frame(&self, t: f64) -> Frame {
        let mut start = self.position(0.0);
        let mut values = Vec::new();
        if self.is_half {
            start = -self.last_position();
            values.extend(self.line.values.rchunks_exact(self.line.size()).flatten());
        }
        values.extend(&self.line.values);
        Frame {
            t,
            start,
            values,
            fronts: self.fronts(),
        }
    }
}
