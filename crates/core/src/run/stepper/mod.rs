//! One run of a model: the solver, with the care that tallies, strains and negative values need.

mod measures;

use super::schedule::{Schedule, Spell};
use crate::limits;
use crate::messages::{Failure, Note};
use crate::model::Instance;
use crate::model::probe::Probe;
use crate::numerics::graph::Evaluator;
use crate::numerics::ode::{Breakdown, Effort, Solver, Tolerance, larger};
use crate::numerics::{linalg, roots};

/// The error allowed in one step. It keeps 68 years of seasonal outbreaks within 1e-4.
const TOLERANCE: f64 = 1e-8;
/// A strain below this is set to zero as a whole, before underflow can take it apart.
const EXTINCT: f64 = 1e-250;

pub(crate) struct Run<'a> {
    instance: &'a Instance<'a>,
    pub solver: Solver<'a>,
    schedule: Schedule<'a>,
    /// As the measures in force have scaled them.
    parameters: Vec<f64>,
    outputs: Evaluator,
    /// Those inside the last step, if the parameters changed at its end.
    earlier_outputs: Option<Evaluator>,
    strains: Vec<(u32, Vec<usize>)>,
    /// Tallies that have ended, as states.
    ended: Vec<usize>,
    /// The largest size of each compartment so far.
    peaks: Vec<f64>,
    /// Columns that already have a warning.
    warned: Vec<bool>,
    notes: Vec<Note>,
    /// What triggers read: every column, then the count of cases.
    watched: Vec<f64>,
}

impl<'a> Run<'a> {
    pub fn new(instance: &'a Instance<'a>, days: f64) -> Result<Self, Failure> {
        if !(0.0..=limits::DAYS).contains(&days) {
            return Err(Failure::BadDays(days));
        }
        let model = instance.model();
        let field = instance.field();
        let mut parameters = instance.parameters().to_vec();
        parameters.extend(
            instance
                .measures()
                .iter()
                .filter(|measure| measure.is_gradual())
                .map(|_| 0.0),
        );
        let mut start = instance.initial().to_vec();
        start.resize(field.dimension(), 0.0);
        let tolerance = Tolerance::relative(TOLERANCE, start.len());
        let solver = Solver::new(field, &parameters, &start, days, tolerance)
            .map_err(|_| Failure::TooManySwitches)?;
        let mut run = Self {
            instance,
            solver,
            schedule: Schedule::new(instance.measures()),
            outputs: model.output_tape().bind(&parameters),
            earlier_outputs: None,
            parameters,
            strains: model.strains(),
            ended: Vec::new(),
            peaks: vec![0.0; model.compartments.len()],
            warned: vec![false; model.columns().count()],
            notes: Vec::new(),
            watched: vec![0.0; model.columns().count() + 1],
        };
        for compartment in (0..run.peaks.len()).filter(|&compartment| start[compartment] < 0.0) {
            run.warn_negative(compartment, 0.0);
        }
        if !instance.measures().is_empty() {
            run.apply_measures(true)?;
        }
        Ok(run)
    }

    /// Takes one step.
    pub fn advance(&mut self) -> Result<(), Failure> {
        self.remove_extinct_strains();
        while let Err(breakdown) = self.solver.advance() {
            self.recover(breakdown)
                .map_err(|failure| self.negative_rate(&failure).unwrap_or(failure))?;
        }
        if !self.instance.measures().is_empty() {
            self.earlier_outputs = None;
            self.cut_at_event();
            self.apply_measures(false)?;
        }
        self.watch_for_negatives();
        Ok(())
    }

    /// Steps on until `t` lies within the last step.
    pub fn reach(&mut self, t: f64) -> Result<(), Failure> {
        while self.solver.t() < t {
            self.advance()?;
        }
        Ok(())
    }

    pub fn has_ended(&self, state: usize) -> bool {
        self.ended.contains(&state)
    }

    pub fn spells(&self) -> Vec<Spell> {
        self.schedule.spells.clone()
    }

    pub fn finish(self) -> (Vec<Note>, Effort) {
        (self.notes, self.solver.effort())
    }

    /// Writes every column's value at a time within the last step. One that has none is NaN.
    pub fn sample(&mut self, t: f64, row: &mut [f64]) {
        let model = self.instance.model();
        let (state, outputs) = row.split_at_mut(model.state_count());
        self.solver.interpolate(t, state);
        for (index, value) in state
            .iter_mut()
            .enumerate()
            .take(self.peaks.len())
            .filter(|own| *own.1 < 0.0)
        {
            // Interpolation can dip a hair below zero where a compartment starts or ends.
            if !self.warned[index]
                && !self.warns_of(index, t, *value)
                && -*value < 1e-9 * self.peaks[index]
            {
                *value = 0.0;
            }
        }
        for &ended in &self.ended {
            state
                .get_mut(ended)
                .into_iter()
                .for_each(|value| *value = f64::NAN);
        }
        self.earlier_outputs
            .as_mut()
            .filter(|_| t < self.solver.t())
            .unwrap_or(&mut self.outputs)
            .evaluate(t, state, outputs);
        // An output in a group is a part of its population, such as 1 − S − I.
        for (index, &value) in outputs
            .iter()
            .enumerate()
            .take(model.outputs.len())
            .filter(|own| *own.1 < 0.0)
        {
            if !self.warned[state.len() + index]
                && value < -1e-7 * self.peaks.iter().copied().fold(1.0, larger)
                && model
                    .groups
                    .iter()
                    .any(|group| group.members.contains(&crate::model::Series::Output(index)))
            {
                self.warn_negative(state.len() + index, t);
            }
        }
        for (index, value) in outputs
            .iter_mut()
            .enumerate()
            .take(model.outputs.len())
            .filter(|(_, value)| !value.is_finite())
        {
            *value = f64::NAN;
            if !std::mem::replace(&mut self.warned[state.len() + index], true) {
                let output = &model.outputs[index];
                let fault = model.fault(
                    &model.graph.values(&self.parameters, t, state),
                    &[output.value],
                );
                self.notes.push(Note::OutputUndefined {
                    name: output.quantity.name.clone(),
                    day: t,
                    fault,
                });
            }
        }
    }

    /// Ends the tally at fault, or gives the failure if a compartment is.
    fn recover(&mut self, breakdown: Breakdown) -> Result<(), Failure> {
        let (model, parameters) = (self.instance.model(), &self.parameters);
        let day = self.solver.t();
        let (component, undefined) = match breakdown {
            Breakdown::TooManySwitches => return Err(Failure::TooManySwitches),
            Breakdown::TooMuchWork if self.solver.has_stalled() => {
                return Err(Failure::Stalled { day });
            }
            Breakdown::TooMuchWork => return Err(Failure::TooMuchWork { day }),
            Breakdown::Unbounded(component) => (component, None),
            Breakdown::Undefined(point) => (point.component, Some(point)),
        };
        let first_tally = model.compartments.len();
        if component < first_tally {
            // A compartment that has become huge is the cause, though another may be first to feel it.
            let size = |index: &usize| self.solver.state()[*index].abs();
            let huge = (0..first_tally)
                .filter(|index| size(index) > 1e30 && undefined.is_none())
                .max_by(|a, b| size(a).total_cmp(&size(b)));
            let name = model.column(huge.unwrap_or(component)).name.clone();
            let fault =
                undefined.and_then(|point| model.flow_fault(parameters, point.t, &point.state));
            return Err(match fault {
                Some(ref cause)
                    if cause.kind != crate::messages::FaultKind::Overflow || day == 0.0 =>
                {
                    Failure::UndefinedRate { name, day, fault }
                }
                _ => Failure::BlowUp { name, day },
            });
        }
        if self.has_ended(component) {
            return Err(Failure::TooMuchWork { day });
        }
        let reads: Vec<Vec<usize>> = model
            .tallies
            .iter()
            .map(|tally| model.graph.states_in(&[tally.rate]))
            .collect();
        let is_read_by = |a: usize, b: usize| {
            reads
                .get(b)
                .is_some_and(|states| states.contains(&(first_tally + a)))
        };
        let affected = linalg::closure(
            model.tallies.len() + 1,
            [component - first_tally],
            is_read_by,
        );
        for index in (0..affected.len()).filter(|&index| affected[index]) {
            if self.has_ended(first_tally + index) {
                continue;
            }
            self.solver.freeze(first_tally + index);
            self.ended.push(first_tally + index);
            if let Some(tally) = model.tallies.get(index) {
                let fault = undefined.as_ref().and_then(|point| {
                    model.fault(
                        &model.graph.values(parameters, point.t, &point.state),
                        &[tally.rate],
                    )
                });
                self.notes.push(Note::TallyEnded {
                    name: tally.quantity.name.clone(),
                    day,
                    fault,
                });
            }
        }
        Ok(())
    }

    /// The likelier cause of a run that went wrong: a flow out of a compartment that runs backwards from the start.
    fn negative_rate(&self, failure: &Failure) -> Option<Failure> {
        let (Failure::BlowUp { day, .. }
        | Failure::TooMuchWork { day }
        | Failure::Stalled { day }
        | Failure::UndefinedRate { day, .. }) = *failure
        else {
            return None;
        };
        let model = self.instance.model();
        let values = model
            .graph
            .values(&self.parameters, day, &Probe::new(model).state);
        let backwards = model
            .flows
            .iter()
            .find(|flow| flow.from.is_some() && values[flow.rate.index()] < 0.0)?;
        Some(Failure::NegativeRate {
            line: backwards.line,
            day,
        })
    }

    fn remove_extinct_strains(&mut self) {
        for (strain, members) in &self.strains {
            let size = |state: &[f64]| {
                members
                    .iter()
                    .map(|&member| state[member].abs())
                    .sum::<f64>()
            };
            if self.solver.state()[members[0]] < EXTINCT
                && size(self.solver.state()) < EXTINCT
                && size(self.solver.state_at_step_start()) >= EXTINCT
            {
                members
                    .iter()
                    .for_each(|&member| self.solver.set(member, 0.0));
                if !self.notes.iter().any(
                    |note| matches!(note, Note::Extinct { strain: noted, .. } if noted == strain),
                ) {
                    self.notes.push(Note::Extinct {
                        strain: *strain,
                        day: self.solver.t(),
                        size: EXTINCT,
                    });
                }
            }
        }
    }

    fn watch_for_negatives(&mut self) {
        let has_negative = crate::numerics::ode::raise_peaks(&mut self.peaks, self.solver.state());
        for compartment in 0..if has_negative { self.peaks.len() } else { 0 } {
            let value = self.solver.state()[compartment];
            if value < 0.0 && !self.warned[compartment] {
                self.warns_of(compartment, self.solver.t(), value);
            }
        }
    }

    /// Warns of a negative value at a time within the last step, unless it is only noise.
    fn warns_of(&mut self, compartment: usize, t: f64, value: f64) -> bool {
        let noise =
            1e-8 * self.peaks[compartment] + 1e-12 * self.peaks.iter().copied().fold(0.0, f64::max);
        if value < -noise {
            let start = self.solver.state_at_step_start()[compartment];
            let (day, _) = roots::bisect(self.solver.step_start(), t, |t| {
                start + self.solver.rise(compartment, t) < 0.0
            });
            self.warn_negative(compartment, day);
        }
        value < -noise
    }

    fn warn_negative(&mut self, compartment: usize, day: f64) {
        self.warned[compartment] = true;
        self.notes.push(Note::Negative {
            name: self.instance.model().column(compartment).name.clone(),
            day,
        });
    }
}
