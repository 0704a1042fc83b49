//! A model followed through time, with its measures.

mod equations;
mod schedule;
mod stepper;
mod surveillance;
mod trajectory;

pub(crate) use schedule::Schedule;
pub use schedule::Spell;
pub(crate) use stepper::Run;
pub use surveillance::observe;
pub(crate) use trajectory::check_days;
pub use trajectory::{Trajectory, default_step, output_times, simulate};
