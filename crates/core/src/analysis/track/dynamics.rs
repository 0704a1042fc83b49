//! The model over one row of the data, linearised in the filter's state.

use super::state::{Layout, Vector, finite_part};
use super::{Problem, TrackError};
use crate::model::Instance;
use crate::numerics::linalg::Matrix;
use crate::run::transition::{Interval, Outcome};
use crate::run::{Checkpoint, simulate_to_checkpoint};

pub(super) struct StateSpace<'a> {
    pub problem: &'a Problem<'a>,
    pub layout: Layout,
    pub tally_state: usize,
}

pub(super) struct LinearRow {
    pub length: f64,
    pub count: f64,
    /// The next state is `transition` × state + `offset`, before the anomaly decays.
    pub transition: Matrix,
    pub offset: Vector,
    /// The logarithm of the mean count is `observation` · state + `observation_offset`. The offset is
    /// −∞ where the model has no cases.
    pub observation: Vector,
    pub observation_offset: f64,
}

impl StateSpace<'_> {
    pub fn row_count(&self) -> usize {
        self.problem.counts.len()
    }

    pub fn parameter_weights(&self, row: usize) -> Vector {
        let days = self.problem.days;
        self.layout
            .parameter_weights(days[row].midpoint(days[row + 1]))
    }

    /// `instance` with the value that the parameter has in a row.
    pub fn drifted<'m>(
        &self,
        instance: &Instance<'m>,
        row: usize,
        state: &Vector,
    ) -> Result<Instance<'m>, TrackError> {
        let value = self.parameter_weights(row).dot(&finite_part(state)).exp();
        let day = self.problem.days[row];
        instance
            .with(self.problem.input(), value)
            .map_err(|_| TrackError::Lost { day })
    }

    /// Where the measures of `instance` stand at the start of the first row.
    pub fn first_checkpoint(&self, instance: &Instance<'_>) -> Result<Checkpoint, TrackError> {
        Ok(simulate_to_checkpoint(instance, &self.problem.days[..1])?.checkpoint)
    }

    fn interval<'i>(
        &self,
        instance: &'i Instance<'i>,
        row: usize,
        state: &Vector,
        checkpoint: &'i mut Checkpoint,
    ) -> Interval<'i> {
        checkpoint
            .compartments_mut()
            .copy_from_slice(&self.layout.compartments(state));
        Interval {
            instance,
            start: checkpoint,
            last_day: self.problem.days[row + 1],
            tally_state: self.tally_state,
        }
    }

    /// Runs a row from `state`, moves `checkpoint` to its end, and gives the model's cases.
    pub fn run(
        &self,
        instance: &Instance<'_>,
        row: usize,
        state: &Vector,
        checkpoint: &mut Checkpoint,
    ) -> Result<f64, TrackError> {
        let instance = self.drifted(instance, row, state)?;
        let interval = self.interval(&instance, row, state, checkpoint);
        let outcome = interval
            .run()
            .map_err(TrackError::lost_on(self.problem.days[row]))?;
        *checkpoint = outcome.end;
        Ok(outcome.increase)
    }

    /// Linearises a row about `state`, and moves `checkpoint` to its end.
    pub fn linearise(
        &self,
        row: usize,
        state: &Vector,
        checkpoint: &mut Checkpoint,
    ) -> Result<LinearRow, TrackError> {
        let lost = TrackError::lost_on(self.problem.days[row]);
        let instance = self.drifted(self.problem.instance, row, state)?;
        let interval = self.interval(&instance, row, state, checkpoint);
        let outcome = interval.run().map_err(&lost)?;
        let derivatives = interval
            .derivatives(self.problem.input(), &outcome)
            .map_err(&lost)?;
        let linear_row = self.in_logarithms(row, state, &outcome, &derivatives);
        *checkpoint = outcome.end;
        Ok(linear_row)
    }

    /// Linearises every row about a path.
    pub fn linearise_path(&self, path: &[Vector]) -> Result<Vec<LinearRow>, TrackError> {
        let mut checkpoint = self.first_checkpoint(self.problem.instance)?;
        (0..self.row_count())
            .map(|row| self.linearise(row, &path[row], &mut checkpoint))
            .collect()
    }

    fn in_logarithms(
        &self,
        row: usize,
        state: &Vector,
        outcome: &Outcome,
        derivatives: &Matrix,
    ) -> LinearRow {
        let layout = &self.layout;
        let count = layout.compartment_count;
        let parameter_weights = self.parameter_weights(row);
        let values = outcome.values();
        let gradient_of = |output: usize| {
            if values[output] <= 0.0 {
                return Vector::zeros(layout.size());
            }
            let mut gradient = &parameter_weights * derivatives[(output, count)];
            for compartment in 0..count {
                gradient[compartment] = derivatives[(output, compartment)];
            }
            gradient / values[output]
        };

        let mut transition = Matrix::identity(layout.size(), layout.size());
        for compartment in 0..count {
            transition.set_row(compartment, &gradient_of(compartment).transpose());
        }
        let mut observation = gradient_of(count);
        observation[layout.reporting()] = 1.0;

        let start = finite_part(state);
        let end = finite_part(&layout.with_compartments(state, outcome.end.compartments()));
        let log_mean = outcome.increase.max(0.0).ln() + state[layout.reporting()];
        LinearRow {
            length: self.problem.days[row + 1] - self.problem.days[row],
            count: self.problem.counts[row],
            offset: end - &transition * &start,
            transition,
            observation_offset: log_mean - observation.dot(&start),
            observation,
        }
    }
}
