//! A model followed through time, with its measures.

mod checkpoint;
mod equations;
mod schedule;
mod segment;
mod stepper;
mod surveillance;
mod trajectory;

pub use checkpoint::{Checkpoint, ResumeError};
pub(crate) use schedule::Schedule;
pub use schedule::Spell;
pub use segment::{Segment, resume, simulate_to_checkpoint};
pub(crate) use stepper::Run;
pub use surveillance::observe;
pub(crate) use trajectory::check_days;
pub use trajectory::{Trajectory, default_step, output_times, simulate};
