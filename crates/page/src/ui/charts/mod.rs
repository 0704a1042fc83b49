//! Charts on the page.

mod canvas;
mod film;
mod handles;
mod interaction;
mod legend;
mod observers;
mod plot;
mod readout;

pub use canvas::{keep_painted, raster_image};
pub use film::FilmPlayer;
pub use interaction::Zoom;
pub use legend::ChartLegend;
pub use observers::observe_visibility;
pub use plot::Plot;
