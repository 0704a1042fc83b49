//! What a run does when the solver breaks down. A tally at fault is ended and the run goes on.
//! Anything else is a failure, which names its likeliest cause.
//!
//! A tally is an accumulator: the running total of a rate, such as cumulative cases.

use super::Run;
use crate::messages::{Failure, FaultKind, Note};
use crate::model::probe::TestState;
use crate::numerics::linalg;
use crate::numerics::ode::{Breakdown, Undefined};

/// A compartment past this size is taken to be the cause of a blow-up.
const HUGE: f64 = 1e30;

impl Run<'_> {
    /// Ends the tally at fault, or else gives the failure.
    pub(super) fn recover(&mut self, breakdown: Breakdown) -> Result<(), Failure> {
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
        if component < self.model().compartments.len() {
            return Err(match undefined {
                Some(point) => self.undefined_rate_failure(&point),
                None => self.blow_up_failure(component),
            });
        }
        if self.has_ended(component) {
            return Err(Failure::TooMuchWork { day });
        }
        self.end_tally_and_dependents(component, undefined.as_ref());
        Ok(())
    }

    /// A compartment that has become huge is the cause, though another may be the first to fail.
    fn blow_up_failure(&self, failed_compartment: usize) -> Failure {
        let size = |compartment: usize| self.solver.state()[compartment].abs();
        let largest_huge = (0..self.model().compartments.len())
            .filter(|&compartment| size(compartment) > HUGE)
            .max_by(|&compartment, &other| size(compartment).total_cmp(&size(other)));
        let cause = largest_huge.unwrap_or(failed_compartment);
        Failure::BlowUp {
            name: self.model().column(cause).name.clone(),
            day: self.solver.t(),
        }
    }

    /// A rate that overflows after day 0 counts as a blow-up.
    fn undefined_rate_failure(&self, point: &Undefined) -> Failure {
        let model = self.model();
        let day = self.solver.t();
        let name = model.column(point.component).name.clone();
        let fault = model.flow_fault(&self.parameters, point.t, &point.state);
        match &fault {
            Some(cause) if cause.kind != FaultKind::Overflow || day == 0.0 => {
                Failure::UndefinedRate { name, day, fault }
            }
            _ => Failure::BlowUp { name, day },
        }
    }

    /// Ends a tally, and every other that reads it directly or not, each with a note.
    fn end_tally_and_dependents(&mut self, failed_state: usize, undefined: Option<&Undefined>) {
        let model = self.model();
        let first_tally = model.compartments.len();
        let states_read: Vec<Vec<usize>> = model
            .tallies
            .iter()
            .map(|tally| model.graph.states_in(&[tally.rate]))
            .collect();
        let is_read_by = |tally: usize, reader: usize| match states_read.get(reader) {
            Some(states) => states.contains(&(first_tally + tally)),
            None => false,
        };
        // The count of cases may follow the model's tallies, and has no note.
        let count = model.tallies.len() + 1;
        let affected = linalg::reachable(count, [failed_state - first_tally], is_read_by);

        for (index, is_affected) in affected.into_iter().enumerate() {
            if !is_affected || self.has_ended(first_tally + index) {
                continue;
            }
            self.end_tally(first_tally + index);
            let Some(tally) = model.tallies.get(index) else {
                continue;
            };
            let fault = undefined.and_then(|point| {
                let node_values = model.graph.values(&self.parameters, point.t, &point.state);
                model.fault(&node_values, &[tally.rate])
            });
            self.notes.push(Note::TallyEnded {
                name: tally.quantity.name.clone(),
                day: self.solver.t(),
                fault,
            });
        }
    }

    pub(super) fn end_tally(&mut self, tally_state: usize) {
        self.solver.freeze(tally_state);
        self.ended_tallies.push(tally_state);
    }

    /// A likelier cause of a failure, if there is one: a flow out of a compartment whose rate is
    /// negative even near the model's initial state.
    pub(super) fn blame_negative_rate(&self, failure: &Failure) -> Option<Failure> {
        let (Failure::BlowUp { day, .. }
        | Failure::TooMuchWork { day }
        | Failure::Stalled { day }
        | Failure::UndefinedRate { day, .. }) = *failure
        else {
            return None;
        };
        let model = self.model();
        let probe = TestState::new(model);
        let node_values = model.graph.values(&self.parameters, day, &probe.state);
        let backward_flow = model
            .flows
            .iter()
            .find(|flow| flow.from.is_some() && node_values[flow.rate.index()] < 0.0)?;
        Some(Failure::NegativeRate {
            line: backward_flow.line,
            day,
        })
    }
}
