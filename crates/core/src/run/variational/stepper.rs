//! One run of the variational equations.
//!
//! Its state and its rows come in blocks: the values, and then their derivatives along each
//! direction.

use super::direction::Direction;
use super::equations::{Equations, Structure};
use super::error::{DerivativeError, Obstacle};
use super::inputs::InputDerivatives;
use super::measures::{daily_rate_derivative, move_at_once};
use crate::limits;
use crate::messages::Failure;
use crate::model::{Action, Instance};
use crate::numerics::graph::Evaluator;
use crate::numerics::linalg::Matrix;
use crate::numerics::ode::{Breakdown, Effort, Solver, TimeSpan, Tolerance, largest_magnitude};
use crate::run::checkpoint::Checkpoint;
use crate::run::schedule::Schedule;
use crate::run::stepper::{CHECKS_PER_PART, EXTINCT, TOLERANCE};
use std::sync::Arc;

#[derive(Clone, Copy)]
pub(crate) struct Settings {
    /// The relative error allowed in one step.
    pub tolerance: f64,
    /// A stiff run with more equations than this is given up, as too much work.
    pub most_stiff_equations: usize,
    /// For many short runs at a loose tolerance: no Taylor series, and a first step to the end.
    pub is_short: bool,
}

impl Settings {
    /// As accurate as a run without derivatives.
    pub const PRECISE: Self = Self {
        tolerance: TOLERANCE,
        most_stiff_equations: usize::MAX,
        is_short: false,
    };
}

pub struct Request<'a> {
    pub instance: &'a Instance<'a>,
    /// Where the run starts, if not on day 0.
    pub checkpoint: Option<&'a Checkpoint>,
    pub directions: &'a [Direction],
    /// The columns that are sampled.
    pub columns: Vec<usize>,
    pub last_day: f64,
    pub settings: Settings,
}

impl<'a> Request<'a> {
    pub fn equations(&self) -> Result<Arc<Equations>, Obstacle> {
        let is_resumed = self.checkpoint.is_some();
        let mut structure =
            Structure::new(self.instance, self.directions, &self.columns, is_resumed);
        structure.has_series = !self.settings.is_short;
        structure.equations(self.instance.model())
    }

    /// The state without derivatives, and the schedule, at the start.
    fn start(&self) -> Result<(Vec<f64>, Schedule<'a>), DerivativeError> {
        let measures = self.instance.measures();
        let Some(checkpoint) = self.checkpoint else {
            return Ok((self.instance.initial().to_vec(), Schedule::new(measures)));
        };
        let state = checkpoint.state_for(self.instance.model())?;
        if !checkpoint.ended_tallies.is_empty() {
            let day = checkpoint.day();
            return Err(Obstacle::Undefined { day }.into());
        }
        Ok((state, checkpoint.schedule_for(measures)?))
    }
}

pub struct VariationalRun<'a> {
    instance: &'a Instance<'a>,
    equations: &'a Equations,
    settings: Settings,
    inputs: InputDerivatives<'a>,
    solver: Solver<'a>,
    schedule: Schedule<'a>,
    columns: Evaluator,
    hazards: Evaluator,
    /// The hazards when they were last checked.
    earlier_hazards: Vec<f64>,
    strains: Vec<(u32, Vec<usize>)>,
    /// Room for a state within the last step, or for the floors of the tolerance.
    scratch: Vec<f64>,
}

impl<'a> VariationalRun<'a> {
    pub fn new(request: &Request<'a>, equations: &'a Equations) -> Result<Self, DerivativeError> {
        if !(0.0..=limits::DAYS).contains(&request.last_day) {
            return Err(Failure::BadDays(request.last_day).into());
        }
        let instance = request.instance;
        let (plain_state, schedule) = request.start()?;
        if schedule.is_armed() {
            return Err(Obstacle::Trigger.into());
        }
        if instance
            .measures()
            .iter()
            .any(|measure| matches!(measure.action, Action::Set { .. }))
        {
            return Err(Obstacle::SetParameter.into());
        }
        let day = request.checkpoint.map_or(0.0, Checkpoint::day);
        let inputs = InputDerivatives::new(instance, equations, request.directions, day)?;
        let state = inputs.start_state(&plain_state);
        let parameters = inputs.parameters(&schedule, day)?;
        let span = TimeSpan::new(day, request.last_day);
        let tolerance = Tolerance::relative(request.settings.tolerance, state.len());
        let mut solver = Solver::over(span, &equations.field, &parameters, &state, tolerance)
            .map_err(|_| Obstacle::TooMuchWork { day })?;
        if request.settings.is_short {
            solver.set_first_step(request.last_day - day);
        }
        let mut run = Self {
            instance,
            equations,
            settings: request.settings,
            inputs,
            solver,
            schedule,
            columns: equations.columns.bind(&parameters),
            hazards: equations.hazards.bind(&parameters),
            earlier_hazards: Vec::new(),
            strains: instance.model().strains(),
            scratch: state,
        };
        if !instance.measures().is_empty() {
            run.update_parameters()?;
        }
        run.earlier_hazards = run.hazards.values(day, run.solver.state());
        Ok(run)
    }

    pub fn effort(&self) -> Effort {
        self.solver.effort()
    }

    /// Steps on until `t` lies within the last step. Measures that are due after `t` wait, so the
    /// parameters are those that hold at `t`.
    pub fn advance_to(&mut self, t: f64) -> Result<(), DerivativeError> {
        while self.solver.t() < t {
            self.advance()?;
        }
        if self.solver.t() == t {
            self.apply_due_measures()?;
        }
        Ok(())
    }

    /// Writes the sampled columns at a time within the last step.
    pub fn sample(&mut self, t: f64, row: &mut [f64]) {
        self.solver.interpolate(t, &mut self.scratch);
        self.columns.evaluate(t, &self.scratch, row);
    }

    /// The derivatives of the whole state at a time within the last step, with a column for each
    /// direction.
    pub fn state_derivatives(&mut self, t: f64) -> Matrix {
        self.solver.interpolate(t, &mut self.scratch);
        let state_count = self.equations.state_count;
        Matrix::from_column_slice(
            state_count,
            self.inputs.direction_count(),
            &self.scratch[state_count..],
        )
    }

    /// Writes the increase in a tally from a time within the last step to a later one. It adds up
    /// the increments of the steps, so that a small one is not lost against the total.
    pub fn increase(
        &mut self,
        tally_state: usize,
        from: f64,
        to: f64,
        row: &mut [f64],
    ) -> Result<(), DerivativeError> {
        row.fill(0.0);
        self.add_increments(tally_state, from, -1.0, row);
        while self.solver.t() < to {
            self.add_increments(tally_state, self.solver.t(), 1.0, row);
            self.advance()?;
        }
        self.add_increments(tally_state, to, 1.0, row);
        Ok(())
    }

    fn add_increments(&mut self, state: usize, t: f64, sign: f64, sums: &mut [f64]) {
        for (block, sum) in sums.iter_mut().enumerate() {
            let component = block * self.equations.state_count + state;
            *sum += sign * self.solver.increment(component, t);
        }
    }

    /// Takes one step.
    fn advance(&mut self) -> Result<(), DerivativeError> {
        self.apply_due_measures()?;
        self.update_floors();
        let outcome = self.solver.advance();
        let day = self.solver.t();
        outcome.map_err(|breakdown| match breakdown {
            Breakdown::Undefined(_) | Breakdown::Unbounded(_) => Obstacle::Undefined { day },
            Breakdown::TooManySwitches | Breakdown::TooMuchWork => Obstacle::TooMuchWork { day },
        })?;
        let is_stiff = self.effort().implicit_steps > 0;
        if is_stiff && self.scratch.len() > self.settings.most_stiff_equations {
            return Err(Obstacle::TooMuchWork { day }.into());
        }
        self.check_hazards()?;
        self.check_campaigns()?;
        Ok(self.check_strains()?)
    }

    /// A derivative may pass through zero, where a purely relative error would force short steps.
    /// So its floor is its state's size, times the ratio of the largest derivative along its
    /// direction to the largest state.
    fn update_floors(&mut self) {
        let state_count = self.equations.state_count;
        let (state, derivatives) = self.solver.state().split_at(state_count);
        let (state_floors, derivative_floors) = self.scratch.split_at_mut(state_count);
        state_floors.fill(0.0);
        let largest_state = largest_magnitude(state, f64::MIN_POSITIVE);
        let floor_blocks = derivative_floors.chunks_mut(state_count);
        for (floors, block) in floor_blocks.zip(derivatives.chunks(state_count)) {
            let largest_derivative = largest_magnitude(block, 0.0);
            for (floor, value) in floors.iter_mut().zip(state) {
                *floor = value.abs() / largest_state * largest_derivative;
            }
        }
        self.solver.set_floors(&self.scratch);
    }

    /// Refuses a step that ran along a kink, or in which a moving divisor changed its sign.
    fn check_hazards(&mut self) -> Result<(), Obstacle> {
        // A step that merely crosses a kink ends on it, so its middle is tested.
        let day = if self.equations.has_kinks {
            self.solver.step_start().midpoint(self.solver.t())
        } else {
            self.solver.t()
        };
        self.solver.interpolate(day, &mut self.scratch);
        let hazards = self.hazards.values(day, &self.scratch);
        if hazards[0] > 0.0 {
            return Err(Obstacle::Kink { day });
        }
        let mut divisors = hazards.iter().zip(&self.earlier_hazards).skip(1);
        if divisors.any(|(&now, &earlier)| (now < 0.0) != (earlier < 0.0)) {
            return Err(Obstacle::Discontinuity);
        }
        self.earlier_hazards = hazards;
        Ok(())
    }

    /// Refuses a step in which a gradual move of a number emptied its source.
    fn check_campaigns(&mut self) -> Result<(), Obstacle> {
        for campaign in self.schedule.dose_campaigns() {
            let at_start = self.solver.state_at_step_start()[campaign.source];
            let check_time = self.solver.time_grid(CHECKS_PER_PART);
            for check in 0..=CHECKS_PER_PART * self.solver.parts() {
                let day = check_time(check);
                if at_start + self.solver.increment(campaign.source, day) <= 0.0 {
                    return Err(Obstacle::RanOut { day });
                }
            }
        }
        Ok(())
    }

    /// Refuses a step after which a run without derivatives sets a strain to zero.
    fn check_strains(&self) -> Result<(), Obstacle> {
        for (_, compartments) in &self.strains {
            let total = |state: &[f64]| -> f64 {
                compartments.iter().map(|&index| state[index].abs()).sum()
            };
            if total(self.solver.state()) < EXTINCT
                && total(self.solver.state_at_step_start()) >= EXTINCT
            {
                let day = self.solver.t();
                return Err(Obstacle::Extinction { day });
            }
        }
        Ok(())
    }

    fn apply_due_measures(&mut self) -> Result<(), DerivativeError> {
        let t = self.solver.t();
        if self.schedule.next_change() > t {
            return Ok(());
        }
        while self.schedule.next_change() <= t {
            let earlier_spells = self.schedule.spells.len();
            self.schedule.update(t, |_| false);
            for spell in &self.schedule.spells[earlier_spells..] {
                let measure = &self.instance.measures()[spell.measure];
                let size_derivatives: Vec<f64> = (0..self.inputs.direction_count())
                    .map(|direction| self.inputs.of_size(spell.measure, direction))
                    .collect();
                if !measure.is_gradual() {
                    move_at_once(&mut self.solver, measure, &size_derivatives)?;
                }
            }
        }
        self.update_parameters()
    }

    /// Gives the solver and the tapes the parameters that hold until a measure next changes.
    fn update_parameters(&mut self) -> Result<(), DerivativeError> {
        let day = self.solver.t();
        let mut parameters = self.inputs.parameters(&self.schedule, day)?;
        self.write_move_rates(&mut parameters);
        self.columns.set_parameters(&parameters);
        self.hazards.set_parameters(&parameters);
        self.solver
            .set_parameters(&parameters, self.schedule.next_change())
            .map_err(|_| Obstacle::TooMuchWork { day }.into())
    }

    /// Writes the rate of each gradual move in force, and its derivatives, among the parameters.
    fn write_move_rates(&self, parameters: &mut [f64]) {
        let measures = self.instance.measures().iter().enumerate();
        let gradual_moves = measures.filter(|(_, measure)| measure.is_gradual());
        for (parameter, (index, measure)) in (self.instance.parameters().len()..).zip(gradual_moves)
        {
            let Some(spell) = self.schedule.active_spell(index) else {
                continue;
            };
            parameters[parameter] = spell.daily_rate(measure);
            for direction in 0..self.inputs.direction_count() {
                let block_start = (1 + direction) * self.equations.parameter_count;
                parameters[block_start + parameter] =
                    daily_rate_derivative(spell, measure, self.inputs.of_size(index, direction));
            }
        }
    }
}
