//! All that a run needs in order to go on from a day.
//!
//! A tally is an accumulator: the running total of a rate, such as cumulative cases. A measure is
//! an intervention that scales parameters or moves individuals. A spell is one interval of time
//! during which a measure is in force.

use super::schedule::{ActiveInterval, MeasureStatus, Schedule};
use crate::messages::Failure;
use crate::model::{Measure, Model};
use std::fmt;
use std::sync::Arc;

/// A run as it stands on one day: its state, its tallies, and where its measures and triggers
/// stand. Whatever is due on that day has already happened.
///
/// It borrows nothing, and any number of runs can [`resume`](crate::resume) from it.
#[derive(Clone, Debug)]
pub struct Checkpoint {
    pub(super) day: f64,
    pub(super) layout: Arc<Layout>,
    /// The compartments, the tallies, and the count of cases if that is not one of them.
    pub(super) state: Vec<f64>,
    /// The tallies that have ended, as indexes in `state`.
    pub(super) ended_tallies: Vec<usize>,
    /// The measures of the run that made it, and the status of each.
    pub(super) measures: Vec<Measure>,
    pub(super) statuses: Vec<MeasureStatus>,
    pub(super) spells: Vec<ActiveInterval>,
    /// The largest size of each compartment so far, which sets what counts as negative.
    pub(super) peaks: Vec<f64>,
    /// The columns that already have a warning.
    pub(super) warned: Vec<bool>,
}

impl Checkpoint {
    pub fn day(&self) -> f64 {
        self.day
    }

    /// The size of each compartment, in the model's order.
    pub fn compartments(&self) -> &[f64] {
        &self.state[..self.layout.compartment_count]
    }

    /// Changes the state that a run goes on from. A trigger whose level is then passed fires on
    /// the checkpoint's day.
    pub fn compartments_mut(&mut self) -> &mut [f64] {
        &mut self.state[..self.layout.compartment_count]
    }

    /// The value of each tally, in the model's order. NaN marks one that has ended.
    pub fn tallies(&self) -> &[f64] {
        &self.state[self.layout.compartment_count..self.layout.state_count]
    }

    /// Changes the values that the tallies go on from. One that has ended stays so.
    pub fn tallies_mut(&mut self) -> &mut [f64] {
        &mut self.state[self.layout.compartment_count..self.layout.state_count]
    }

    /// The tally `cases` or, in a model without one, the new infections of people since day 0.
    pub fn cases(&self) -> f64 {
        self.state[self.layout.cases_state]
    }

    /// Every spell of a measure since day 0. One that is still in force ends after [`Self::day`].
    pub fn spells(&self) -> &[ActiveInterval] {
        &self.spells
    }

    /// The state that a run of `model` goes on from, with zero for each tally that has ended.
    pub(super) fn state_for(&self, model: &Model) -> Result<Vec<f64>, ResumeError> {
        if self.layout != *Layout::of(model) {
            return Err(ResumeError::OtherModel);
        }
        let mut state = self.state.clone();
        for &tally in &self.ended_tallies {
            state[tally] = 0.0;
        }
        for (value, name) in state.iter().zip(&self.layout.column_names) {
            if !value.is_finite() {
                let name = name.clone();
                return Err(Failure::UndefinedValue { name, fault: None }.into());
            }
        }
        Ok(state)
    }

    /// The schedule of a run that goes on with `measures`, which are matched by their index.
    pub(super) fn schedule_for<'a>(
        &self,
        measures: &'a [Measure],
    ) -> Result<Schedule<'a>, ResumeError> {
        let mut statuses: Vec<MeasureStatus> =
            measures.iter().map(MeasureStatus::waiting).collect();
        for (index, (earlier, status)) in self.measures.iter().zip(&self.statuses).enumerate() {
            if !status.has_started() {
                continue;
            }
            match measures.get(index) {
                Some(measure) if has_same_action_and_timing(measure, earlier) => {
                    statuses[index] = *status;
                }
                _ => {
                    let name = earlier.title().into();
                    return Err(ResumeError::MeasureChanged { name });
                }
            }
        }
        for (measure, status) in measures.iter().zip(&statuses) {
            if status.next_start.is_some_and(|day| day < self.day) {
                let name = measure.title().into();
                return Err(ResumeError::MeasureMissed { name });
            }
        }
        let spells = self.spells.clone();
        Ok(Schedule::in_progress(measures, statuses, spells, self.day))
    }
}

fn has_same_action_and_timing(measure: &Measure, other: &Measure) -> bool {
    measure.action == other.action
        && measure.start == other.start
        && measure.end == other.end
        && measure.yearly == other.yearly
        && measure.every == other.every
        && measure.times == other.times
}

/// What each number in a checkpoint stands for. Only a model with the same can go on from it.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Layout {
    column_names: Vec<String>,
    compartment_count: usize,
    /// The number of compartments and tallies.
    state_count: usize,
    cases_state: usize,
}

impl Layout {
    pub fn of(model: &Model) -> &Arc<Self> {
        model.cache.get(|| {
            Arc::new(Self {
                column_names: model.columns().map(|column| column.name.clone()).collect(),
                compartment_count: model.compartments.len(),
                state_count: model.state_count(),
                cases_state: model.cases_state(),
            })
        })
    }
}

/// Why a run cannot go on from a [`Checkpoint`]. All but [`ResumeError::Failed`] are mistakes of
/// the calling code, so their words are not translated.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ResumeError {
    /// The model's compartments, tallies or outputs are not those of the checkpoint.
    OtherModel,
    /// An output time lies before `day`, which is the checkpoint's.
    TimeBeforeCheckpoint { day: f64 },
    /// A measure that has started is missing, or has another action or timing.
    MeasureChanged { name: String },
    /// A measure that has not started is set for a day before the checkpoint's.
    MeasureMissed { name: String },
    /// The run failed as one from day 0 could.
    Failed(Failure),
}

impl From<Failure> for ResumeError {
    fn from(failure: Failure) -> Self {
        Self::Failed(failure)
    }
}

impl fmt::Display for ResumeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OtherModel => f.write_str("The checkpoint is of a model with other columns."),
            Self::TimeBeforeCheckpoint { day } => write!(
                f,
                "The output times must start at the checkpoint, on day {day}, or later."
            ),
            Self::MeasureChanged { name } => write!(
                f,
                "The measure `{name}` has started, so only its size may change."
            ),
            Self::MeasureMissed { name } => write!(
                f,
                "The measure `{name}` cannot start before the day of the checkpoint."
            ),
            Self::Failed(failure) => failure.fmt(f),
        }
    }
}

impl std::error::Error for ResumeError {}
