//! What control measures do to an outbreak, and how strong they must be.

mod controlled_r0;
mod effect;
mod release;
mod strength;

pub use crate::model::{Action, End, Measure, Start, YEAR};
pub use crate::run::ActiveInterval;
pub use controlled_r0::r0_with_measures;
pub(crate) use effect::end_of_follow_up;
pub use effect::{Effect, FollowUp, effect};
pub use strength::{Strength, strength_needed};

/// Another name for [`FollowUp`].
#[deprecated(note = "use `FollowUp`")]
pub type Later = FollowUp;

/// Another name for [`ActiveInterval`].
#[deprecated(note = "use `ActiveInterval`")]
pub type Spell = ActiveInterval;
