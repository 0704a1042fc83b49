//! Runs that end in a checkpoint, and runs that go on from one.

use super::trajectory::{check_times, sample_columns};
use super::{Checkpoint, ResumeError, Run, Trajectory};
use crate::messages::Failure;
use crate::model::Instance;

/// One stretch of a run, and the checkpoint at its end.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Segment {
    /// The results of this segment. The notes and the effort cover only this segment, but the
    /// spells (the intervals in which measures were in force) are all those since day 0.
    pub trajectory: Trajectory,
    pub checkpoint: Checkpoint,
}

/// Runs from day 0 as [`simulate`](crate::simulate) does, and also gives a checkpoint at the last
/// of `times`.
pub fn simulate_to_checkpoint(instance: &Instance<'_>, times: &[f64]) -> Result<Segment, Failure> {
    check_times(instance.model(), times)?;
    let last_day = times.last().copied().unwrap_or(0.0);
    complete(Run::new(instance, last_day)?, times, last_day)
}

/// Goes on from a checkpoint, reports at `times`, and gives a new checkpoint at the last of them.
/// Times count from day 0, so seasons and measures keep their dates.
///
/// `instance` gives the parameters and the measures from now on, and its initial values are not
/// used. Measures are matched by their index. One that has started must keep its action and its
/// timing, but its size may change: a gradual move then goes on at the rate that the new size would
/// have had from the start. Any other may be changed, added or left out, so long as it is not set
/// for a day before the checkpoint's.
///
/// The solver starts afresh at the checkpoint, so the result agrees with an unbroken run to the
/// solver's tolerance, and not to the last bit.
///
/// ```
/// use denguelab_core::{Instance, Model, resume, simulate_to_checkpoint};
///
/// let model = Model::parse("param k = 1\nstate x = 0\n-> x : k").expect("the text is sound");
/// let slow = Instance::new(&model, &[])?;
/// let mut checkpoint = simulate_to_checkpoint(&slow, &[10.0])?.checkpoint;
/// checkpoint.compartments_mut()[0] += 100.0;
///
/// let fast = slow.with(model.input_named("k").expect("it is declared"), 3.0)?;
/// let later = resume(&fast, &checkpoint, &[20.0])?;
/// assert_eq!(later.trajectory.columns[0][0].round(), 140.0);
/// # Ok::<(), denguelab_core::ResumeError>(())
/// ```
pub fn resume(
    instance: &Instance<'_>,
    checkpoint: &Checkpoint,
    times: &[f64],
) -> Result<Segment, ResumeError> {
    check_times(instance.model(), times)?;
    let day = checkpoint.day();
    if times.first().is_some_and(|&first| first < day) {
        return Err(ResumeError::TimeBeforeCheckpoint { day });
    }
    let last_day = times.last().copied().unwrap_or(day);
    let run = Run::resume(instance, checkpoint, last_day)?;
    Ok(complete(run, times, last_day)?)
}

fn complete(mut run: Run<'_>, times: &[f64], last_day: f64) -> Result<Segment, Failure> {
    let columns = sample_columns(&mut run, times)?;
    let checkpoint = run.checkpoint(last_day);
    Ok(Segment {
        trajectory: Trajectory::new(run, times, columns),
        checkpoint,
    })
}
