//! A model followed through time, with its measures.

mod checkpoint;
mod equations;
mod schedule;
mod segment;
mod stepper;
mod surveillance;
mod trajectory;
pub(crate) mod transition;
mod variational;

pub use checkpoint::{Checkpoint, ResumeError};
pub use schedule::ActiveInterval;
pub(crate) use schedule::Schedule;
pub use segment::{Segment, resume, simulate_to_checkpoint};
pub(crate) use stepper::Run;
pub use surveillance::observe;
pub(crate) use trajectory::check_days;
pub use trajectory::{Trajectory, default_step, output_times, simulate};
pub(crate) use variational::Settings as DerivativeSettings;
pub use variational::{
    DerivativeError, Direction, ObservedSensitivities, Obstacle, Sensitivities,
    observe_with_derivatives, resume_with_derivatives, simulate_with_derivatives,
};
