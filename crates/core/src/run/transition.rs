//! One interval of a run from a checkpoint, with its state transition matrix, as a filter needs it.

use super::surveillance::increase;
use super::{Checkpoint, DerivativeSettings, Direction, ResumeError, Run};
use crate::model::{Input, Instance};
use crate::numerics::linalg::Matrix;

/// The matrix only weighs the data against the model, so it needs few digits.
const MATRIX_SETTINGS: DerivativeSettings = DerivativeSettings {
    tolerance: 1e-4,
    most_stiff_equations: 200,
    is_short: true,
};
/// The relative step of a forward difference.
const DIFFERENCE_STEP: f64 = 1e-4;

pub(crate) struct Interval<'a> {
    pub instance: &'a Instance<'a>,
    pub start: &'a Checkpoint,
    pub last_day: f64,
    /// The state whose increase is counted.
    pub tally_state: usize,
}

pub(crate) struct Outcome {
    pub end: Checkpoint,
    pub increase: f64,
}

impl Outcome {
    /// The compartments, and then the increase.
    pub fn values(&self) -> Vec<f64> {
        [self.end.compartments(), &[self.increase]].concat()
    }
}

impl Interval<'_> {
    pub fn run(&self) -> Result<Outcome, ResumeError> {
        let mut run = Run::resume(self.instance, self.start, self.last_day)?;
        let increase = increase(&mut run, self.tally_state, self.start.day(), self.last_day)?;
        run.advance_to(self.last_day)?;
        Ok(Outcome {
            end: run.checkpoint(self.last_day),
            increase,
        })
    }

    /// The derivatives of [`Outcome::values`] by the logarithm of each compartment at the start, and
    /// then of `parameter`.
    pub fn derivatives(&self, parameter: Input, outcome: &Outcome) -> Result<Matrix, ResumeError> {
        let mut directions = Vec::new();
        for (index, &size) in self.start.compartments().iter().enumerate() {
            directions.push(Direction::default().with(Input::Initial(index), size));
        }
        directions.push(Direction::default().with(parameter, self.instance.value(parameter)));
        match MATRIX_SETTINGS.transition(self, &directions) {
            Ok(matrix) if matrix.iter().all(|entry| entry.is_finite()) => Ok(matrix),
            _ => self.differences(parameter, outcome),
        }
    }

    /// For a model that the variational equations do not suit.
    fn differences(&self, parameter: Input, outcome: &Outcome) -> Result<Matrix, ResumeError> {
        let factor = DIFFERENCE_STEP.exp();
        let mut shifted_outcomes = Vec::new();
        for index in 0..self.start.compartments().len() {
            let mut start = self.start.clone();
            start.compartments_mut()[index] *= factor;
            let start = &start;
            shifted_outcomes.push(Interval { start, ..*self }.run()?.values());
        }
        let raised_value = factor * self.instance.value(parameter);
        let instance = &self.instance.with(parameter, raised_value)?;
        shifted_outcomes.push(Interval { instance, ..*self }.run()?.values());

        let values = outcome.values();
        Ok(Matrix::from_fn(
            values.len(),
            values.len(),
            |row, column| (shifted_outcomes[column][row] - values[row]) / DIFFERENCE_STEP,
        ))
    }
}
