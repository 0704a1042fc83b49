//! One run of a model: the solver, with the care that measures, tallies, strains and negative
//! values need.
//!
//! A measure is an intervention that scales parameters or moves individuals. A tally is an
//! accumulator: the running total of a rate, such as cumulative cases.

mod breakdowns;
mod measures;
mod resuming;
mod sampling;

pub(super) use measures::{CHECKS_PER_PART, transfer};

use super::schedule::{ActiveInterval, Schedule};
use crate::limits;
use crate::messages::{Failure, Note};
use crate::model::{Instance, Model};
use crate::numerics::graph::Evaluator;
use crate::numerics::ode::{Effort, Solver, TimeSpan, Tolerance};

/// The relative error allowed in one step. It keeps 68 years of seasonal outbreaks within 1e-4.
pub(super) const TOLERANCE: f64 = 1e-8;
/// A strain below this is set to zero as a whole, before its compartments underflow one by one.
pub(super) const EXTINCT: f64 = 1e-250;

pub(crate) struct Run<'a> {
    instance: &'a Instance<'a>,
    /// The ODE solver, whose state is the compartments, the tallies, and the count of cases if that
    /// is not a tally.
    pub solver: Solver<'a>,
    schedule: Schedule<'a>,
    /// The parameter values, as scaled by the measures in force.
    parameters: Vec<f64>,
    outputs: Evaluator,
    /// The outputs inside the last step, if the parameters changed at its end.
    earlier_outputs: Option<Evaluator>,
    /// Each strain's number, with its compartments.
    strains: Vec<(u32, Vec<usize>)>,
    /// The tallies that have overflowed or lost their value, as indexes in the state.
    ended_tallies: Vec<usize>,
    /// The largest size of each compartment so far.
    peaks: Vec<f64>,
    /// The columns that already have a warning.
    warned: Vec<bool>,
    notes: Vec<Note>,
    /// What triggers read: every column, and then the count of cases.
    observables: Vec<f64>,
}

impl<'a> Run<'a> {
    /// A run from the instance's initial values on day 0.
    pub fn new(instance: &'a Instance<'a>, days: f64) -> Result<Self, Failure> {
        let span = TimeSpan::new(0.0, days);
        let schedule = Schedule::new(instance.measures());
        let mut run = Self::over(span, instance, instance.initial(), schedule)?;
        for compartment in 0..instance.model().compartments.len() {
            if instance.initial()[compartment] < 0.0 {
                run.warn_negative(compartment, 0.0);
            }
        }
        if !instance.measures().is_empty() {
            run.apply_due_measures();
            run.update_parameters()?;
        }
        Ok(run)
    }

    /// A run to which no measure has been applied yet. If `state` lacks the count of cases, that
    /// starts from zero.
    fn over(
        span: TimeSpan,
        instance: &'a Instance<'a>,
        state: &[f64],
        schedule: Schedule<'a>,
    ) -> Result<Self, Failure> {
        if !(0.0..=limits::DAYS).contains(&span.end) {
            return Err(Failure::BadDays(span.end));
        }
        let model = instance.model();
        let field = instance.field();
        // The rate of each gradual move is one more parameter.
        let mut parameters = instance.parameters().to_vec();
        for measure in instance.measures() {
            if measure.is_gradual() {
                parameters.push(0.0);
            }
        }
        let mut state = state.to_vec();
        state.resize(field.dimension(), 0.0);
        let tolerance = Tolerance::relative(TOLERANCE, state.len());
        let solver = Solver::over(span, field, &parameters, &state, tolerance)
            .map_err(|_| Failure::TooManySwitches)?;
        let column_count = model.columns().count();
        Ok(Self {
            instance,
            solver,
            schedule,
            outputs: model.output_tape().bind(&parameters),
            earlier_outputs: None,
            parameters,
            strains: model.strains(),
            ended_tallies: Vec::new(),
            peaks: vec![0.0; model.compartments.len()],
            warned: vec![false; column_count],
            notes: Vec::new(),
            observables: vec![0.0; column_count + 1],
        })
    }

    pub(super) fn model(&self) -> &'a Model {
        self.instance.model()
    }

    /// Takes one step.
    pub fn advance(&mut self) -> Result<(), Failure> {
        self.remove_extinct_strains();
        while let Err(breakdown) = self.solver.advance() {
            if let Err(failure) = self.recover(breakdown) {
                return Err(self.blame_negative_rate(&failure).unwrap_or(failure));
            }
        }
        if !self.instance.measures().is_empty() {
            self.earlier_outputs = None;
            self.truncate_step_at_event();
            if self.apply_due_measures() {
                self.update_parameters()?;
            }
        }
        self.check_for_negatives();
        Ok(())
    }

    /// Steps on until `t` lies within the last step.
    pub fn advance_to(&mut self, t: f64) -> Result<(), Failure> {
        while self.solver.t() < t {
            self.advance()?;
        }
        Ok(())
    }

    /// Whether the tally with this index in the state has overflowed or lost its value.
    pub fn has_ended(&self, tally_state: usize) -> bool {
        self.ended_tallies.contains(&tally_state)
    }

    pub fn spells(&self) -> Vec<ActiveInterval> {
        self.schedule.spells.clone()
    }

    pub fn finish(self) -> (Vec<Note>, Effort) {
        (self.notes, self.solver.effort())
    }

    /// Sets to zero each strain that has fallen below [`EXTINCT`] in the last step.
    fn remove_extinct_strains(&mut self) {
        for (strain, compartments) in &self.strains {
            let total = |state: &[f64]| -> f64 {
                compartments.iter().map(|&index| state[index].abs()).sum()
            };
            // The first test is only a quick way to rule a strain out.
            let has_just_died_out = self.solver.state()[compartments[0]] < EXTINCT
                && total(self.solver.state()) < EXTINCT
                && total(self.solver.state_at_step_start()) >= EXTINCT;
            if !has_just_died_out {
                continue;
            }
            for &compartment in compartments {
                self.solver.set_component(compartment, 0.0);
            }
            let is_about_strain = |note: &Note| match note {
                Note::Extinct { strain: noted, .. } => noted == strain,
                _ => false,
            };
            if !self.notes.iter().any(is_about_strain) {
                self.notes.push(Note::Extinct {
                    strain: *strain,
                    day: self.solver.t(),
                    size: EXTINCT,
                });
            }
        }
    }
}
