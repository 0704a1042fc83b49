//! What control measures do to an outbreak, and how strong they must be.

mod controlled_r0;
mod effect;
mod frontier;
mod optimal;
mod release;
mod strength;
mod timing;

pub use crate::model::{Action, End, Measure, Start, YEAR};
pub use crate::run::ActiveInterval;
pub use controlled_r0::r0_with_measures;
pub use effect::{Effect, FollowUp, effect, end_of_follow_up};
pub use frontier::{Standing, Strategy, standings};
pub use optimal::{Budget, Control, ControlProblem, LocalOptimum};
pub use strength::{Strength, strength_needed};
pub use timing::{BestDay, Objective, best_day};

/// Another name for [`FollowUp`].
#[deprecated(note = "use `FollowUp`")]
pub type Later = FollowUp;

/// Another name for [`ActiveInterval`].
#[deprecated(note = "use `ActiveInterval`")]
pub type Spell = ActiveInterval;
