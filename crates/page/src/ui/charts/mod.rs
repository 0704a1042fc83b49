//! Charts on the page.

mod canvas;
mod film;
mod grips;
mod key;
mod observers;
mod readout;
mod surface;

pub use canvas::{keep_painted, raster_image};
pub use film::Player;
pub use key::Key;
pub use observers::follow_sight;
pub use surface::{Plot, Zoom};
