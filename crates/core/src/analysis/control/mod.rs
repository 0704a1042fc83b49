//! What control measures do to an outbreak, and how strong they must be.

mod effect;
mod release;
mod strength;

pub use crate::model::{Action, End, Measure, Start, YEAR};
pub use crate::run::Spell;
pub use effect::{Effect, Later, effect};
pub use strength::{Strength, r0_with_measures, strength_needed};
