//! Forward sensitivity analysis: the derivatives of a run by its inputs, from the variational
//! equations s′ = (∂f/∂x)·s + (∂f/∂p)·dp, which are integrated together with the state.
//!
//! A tally is an accumulator: the running total of a rate, such as cumulative cases.

mod direction;
mod equations;
mod error;
mod inputs;
mod measures;
mod stepper;

pub use direction::Direction;
pub use error::{DerivativeError, Obstacle};
pub(crate) use stepper::Settings;

use super::surveillance::last_day_of;
use super::trajectory::check_times;
use super::transition::Interval;
use super::{Checkpoint, ResumeError};
use crate::messages::Failure;
use crate::model::{Instance, Model, Observable};
use crate::numerics::linalg::Matrix;
use crate::numerics::ode::Effort;
use stepper::{Request, VariationalRun};

/// A run with its derivatives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sensitivities {
    pub t: Vec<f64>,
    /// Each column's values, in the order of [`crate::Model::columns`].
    pub columns: Vec<Vec<f64>>,
    /// The derivatives of `columns` along each direction, as `[direction][column][time]`. NaN marks
    /// an output that may have none, such as one with an `if` of the state.
    pub derivatives: Vec<Vec<Vec<f64>>>,
    pub effort: Effort,
}

/// What [`observe`](crate::observe) gives, with its derivatives. All are finite.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ObservedSensitivities {
    pub values: Vec<f64>,
    /// The derivatives of `values` along each direction, as `[direction][interval]`.
    pub derivatives: Vec<Vec<f64>>,
    pub effort: Effort,
}

/// Runs from day 0 as [`simulate`](crate::simulate) does, and also gives the derivatives along each
/// direction. Where the variational equations could be wrong, it gives the [`Obstacle`] instead.
///
/// ```
/// use denguelab_core::{Direction, Instance, Model, simulate_with_derivatives};
///
/// let model = Model::parse("param k = 3\nstate x = k\n-> x : k*k").expect("the text is sound");
/// let by_k = Direction::along(model.input_named("k").expect("it is declared"));
/// let run = simulate_with_derivatives(&Instance::new(&model, &[])?, &[by_k], &[10.0])?;
/// assert_eq!(run.derivatives[0][0][0].round(), 61.0);
/// # Ok::<(), denguelab_core::DerivativeError>(())
/// ```
pub fn simulate_with_derivatives(
    instance: &Instance<'_>,
    directions: &[Direction],
    times: &[f64],
) -> Result<Sensitivities, DerivativeError> {
    sample_columns(instance, None, directions, times)
}

/// Goes on from a checkpoint as [`resume`](crate::resume) does, and also gives the derivatives
/// along each direction. Here an initial value is the checkpoint's, so one direction for each
/// compartment gives the state transition matrix. A parameter changes only from the checkpoint on.
pub fn resume_with_derivatives(
    instance: &Instance<'_>,
    checkpoint: &Checkpoint,
    directions: &[Direction],
    times: &[f64],
) -> Result<Sensitivities, DerivativeError> {
    let day = checkpoint.day();
    if times.first().is_some_and(|&first| first < day) {
        return Err(ResumeError::TimeBeforeCheckpoint { day }.into());
    }
    sample_columns(instance, Some(checkpoint), directions, times)
}

/// A tally's increase over each interval of days, or anything else's level at the start of each,
/// with the derivatives along each direction.
pub fn observe_with_derivatives(
    instance: &Instance<'_>,
    directions: &[Direction],
    observable: Observable,
    intervals: &[(f64, f64)],
) -> Result<ObservedSensitivities, DerivativeError> {
    Settings::PRECISE.observe(instance, directions, observable, intervals)
}

impl Settings {
    /// [`observe_with_derivatives`] with these settings.
    pub(crate) fn observe(
        self,
        instance: &Instance<'_>,
        directions: &[Direction],
        observable: Observable,
        intervals: &[(f64, f64)],
    ) -> Result<ObservedSensitivities, DerivativeError> {
        let tally_state = instance.model().tally_state(observable);
        let columns = match observable {
            Observable::Column(column) if tally_state.is_none() => vec![column],
            _ => Vec::new(),
        };
        let request = Request {
            instance,
            checkpoint: None,
            directions,
            columns,
            last_day: last_day_of(intervals)?,
            settings: self,
        };
        let equations = request.equations()?;
        let mut run = VariationalRun::new(&request, &equations)?;
        let mut series = vec![Vec::with_capacity(intervals.len()); 1 + directions.len()];
        let mut row = vec![0.0; series.len()];
        for &(from, to) in intervals {
            run.advance_to(from)?;
            match tally_state {
                Some(tally_state) => run.increase(tally_state, from, to, &mut row)?,
                None => run.sample(from, &mut row),
            }
            for (values, &value) in series.iter_mut().zip(&row) {
                if !value.is_finite() {
                    return Err(Obstacle::Undefined { day: from }.into());
                }
                values.push(value);
            }
        }
        Ok(ObservedSensitivities {
            values: series.remove(0),
            derivatives: series,
            effort: run.effort(),
        })
    }

    /// The derivatives of the whole state at each of `times`, with a column for each direction. The
    /// work is added to `operations`.
    pub(crate) fn state_derivatives(
        self,
        instance: &Instance<'_>,
        checkpoint: &Checkpoint,
        directions: &[Direction],
        times: &[f64],
        operations: &mut u64,
    ) -> Result<Vec<Matrix>, DerivativeError> {
        let request = Request {
            instance,
            checkpoint: Some(checkpoint),
            directions,
            columns: Vec::new(),
            last_day: times.last().copied().unwrap_or(checkpoint.day()),
            settings: self,
        };
        let equations = request.equations()?;
        let mut run = VariationalRun::new(&request, &equations)?;
        let mut derivatives = Vec::new();
        for &t in times {
            run.advance_to(t)?;
            derivatives.push(run.state_derivatives(t));
        }
        *operations += run.effort().operations;
        Ok(derivatives)
    }

    /// The derivatives of each compartment at the end of an interval, and then of its tally's
    /// increase, with a column for each direction.
    pub(super) fn transition(
        self,
        interval: &Interval<'_>,
        directions: &[Direction],
    ) -> Result<Matrix, DerivativeError> {
        let compartment_count = interval.start.compartments().len();
        let request = Request {
            instance: interval.instance,
            checkpoint: Some(interval.start),
            directions,
            columns: (0..compartment_count).collect(),
            last_day: interval.last_day,
            settings: self,
        };
        let equations = request.equations()?;
        let mut run = VariationalRun::new(&request, &equations)?;
        let mut increases = vec![0.0; 1 + directions.len()];
        let first_day = interval.start.day();
        run.increase(
            interval.tally_state,
            first_day,
            interval.last_day,
            &mut increases,
        )?;
        run.advance_to(interval.last_day)?;
        let mut ends = vec![0.0; increases.len() * compartment_count];
        run.sample(interval.last_day, &mut ends);

        let entry = |row: usize, direction: usize| {
            let block = 1 + direction;
            if row < compartment_count {
                ends[block * compartment_count + row]
            } else {
                increases[block]
            }
        };
        Ok(Matrix::from_fn(
            compartment_count + 1,
            directions.len(),
            entry,
        ))
    }
}

fn sample_columns(
    instance: &Instance<'_>,
    checkpoint: Option<&Checkpoint>,
    directions: &[Direction],
    times: &[f64],
) -> Result<Sensitivities, DerivativeError> {
    let model = instance.model();
    check_size(model, directions, times)?;
    let column_count = model.columns().count();
    let first_day = checkpoint.map_or(0.0, Checkpoint::day);
    let request = Request {
        instance,
        checkpoint,
        directions,
        columns: (0..column_count).collect(),
        last_day: times.last().copied().unwrap_or(first_day),
        settings: Settings::PRECISE,
    };
    let equations = request.equations()?;
    let mut run = VariationalRun::new(&request, &equations)?;
    let mut tables = vec![vec![Vec::new(); column_count]; 1 + directions.len()];
    let mut row = vec![0.0; tables.len() * column_count];
    for &t in times {
        run.advance_to(t)?;
        run.sample(t, &mut row);
        for (column, &value) in tables.iter_mut().flatten().zip(&row) {
            column.push(if value.is_finite() { value } else { f64::NAN });
        }
    }
    Ok(Sensitivities {
        t: times.to_vec(),
        columns: tables.remove(0),
        derivatives: tables,
        effort: run.effort(),
    })
}

/// Refuses bad output times, and more values than a run may give.
fn check_size(model: &Model, directions: &[Direction], times: &[f64]) -> Result<(), Failure> {
    check_times(model, times)?;
    let limit = crate::limits::VALUES / (model.columns().count() * (1 + directions.len()));
    if times.len() > limit {
        let rows = times.len() as f64;
        return Err(Failure::TooManyRows { rows, limit });
    }
    Ok(())
}
