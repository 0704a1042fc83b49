//! Morlet wavelets after Torrence and Compo (1998), and their coherence after Grinsted, Moore and Jevrejeva (2004).
//!
//! Scales and periods are in steps of the series. A spectrum has a row of times for each scale.

mod coherence;
mod morlet;
mod power;
mod signal;
mod smoothing;
mod surrogates;

pub use coherence::{Coherence, PhaseDifference};
pub use morlet::{PER_OCTAVE, Scales};
pub use power::Power;
pub use signal::{Preparation, Signal, Transform};
pub use surrogates::Surrogates;

/// Another name for [`PhaseDifference`].
#[deprecated(note = "use `PhaseDifference`")]
pub type Lead = PhaseDifference;
