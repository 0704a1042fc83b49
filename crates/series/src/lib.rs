//! Case counts and weather over time: the files that hold them, their seasons, their wavelets
//! and their surveillance.
//!
//! Nothing here knows of models, and nothing touches a disk, a clock or a page.
//!
//! ```
//! use denguelab_series::{Choices, DataFile};
//!
//! let file = DataFile::open("casos.csv", "Año;Semana;Casos\n2024;2;15\n2024;1;12\n".into())?;
//! let reading = file.read(&Choices::default());
//! let series = reading.series.as_ref().expect("the file is sound");
//! assert_eq!(series.label(0), "2023-12-31");
//! assert_eq!(series.values, [12.0, 15.0]);
//! # Ok::<(), denguelab_series::Refusal>(())
//! ```

pub mod calendar;
pub mod channel;
mod choices;
mod file;
pub mod legacy;
pub mod limits;
pub mod outbreaks;
mod places;
mod quoting;
mod reading;
mod resampling;
pub mod seasons;
mod series;
pub mod serology;
mod statistics;
pub mod surveillance;
mod text;
pub mod wavelet;
pub mod weather;
pub mod workbook;

pub use choices::{Choices, Guess, Note, Refusal, Setting};
pub use file::DataFile;
pub use places::{Place, Places};
pub use reading::{Preview, Reading, WeatherColumn, apply_choices, is_weather};
pub use resampling::RegularSeries;
pub use series::Series;

/// Another name for [`RegularSeries`].
#[deprecated(note = "use `RegularSeries`")]
pub type Even = RegularSeries;

/// Another name for [`apply_choices`].
#[deprecated(note = "use `apply_choices`")]
pub fn narrow(series: Series, choices: &Choices) -> Reading {
    apply_choices(series, choices)
}
