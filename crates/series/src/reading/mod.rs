//! Reads a series from a table: finds the times and the counts, and reports what it assumed.
//!
//! The stages, in order:
//!
//! 1. `separator`, `grid`, `header` and `table` split text into headings and rows of cells.
//! 2. `columns` profiles each column. From here on, `extraction` calls the stages.
//! 3. `filter` selects rows, `layout` chooses columns, and `row_times` parses each row's time.
//! 4. `groups` finds out whether the rows are one series, several, or a line list of cases.
//! 5. `counts` or `weather` gives one value for each time, and `timeline` makes a series of them.
//! 6. `cumulative` turns a running total into new cases, and `window` aggregates and cuts them.
//!
//! `by_place` runs the same stages for all the places of a table at once. `survey` reads a table
//! of ages instead of times.

mod ages;
mod aggregation;
mod by_place;
mod columns;
mod counts;
mod cumulative;
mod daily;
mod date_order;
mod decimal_mark;
mod extraction;
mod filter;
mod ghcn;
mod grid;
mod groups;
mod header;
mod joining;
mod layout;
mod line_list;
mod log;
mod midrange;
mod numbers;
mod place_columns;
mod preview;
mod row_times;
mod separator;
mod spans;
mod stacked;
mod subtotals;
mod sums;
mod survey;
mod survey_columns;
mod table;
mod time_columns;
mod time_headings;
mod time_of_day;
mod time_parts;
mod time_repair;
mod timeline;
mod timestamp;
mod value_column;
mod vocabulary;
mod weather;
mod weather_columns;
mod weather_unit;
mod wide_layout;
mod window;

pub(crate) use by_place::{PlacePart, PlaceTable, column_parts, place_headings};
pub(crate) use joining::{SheetReading, join_sheets};
pub(crate) use log::Log;
pub use preview::Preview;
pub(crate) use survey::{is_survey, read_survey};
pub(crate) use table::Table;
pub(crate) use vocabulary::fold;
pub use weather_columns::{WeatherColumn, is_weather};

use crate::quoting::quote;
use crate::weather::Kind;
use crate::{Choices, Guess, Note, Refusal, Series, Setting};
use columns::{CaseRank, Column};
use preview::PreviewSelection;

/// The settings that act on a finished series.
pub(crate) const WINDOW_SETTINGS: [Setting; 4] =
    [Setting::Gaps, Setting::By, Setting::From, Setting::To];

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    pub series: Result<Series, Refusal>,
    pub guesses: Vec<Guess>,
    pub notes: Vec<Note>,
    pub preview: Preview,
    /// The columns whose headings name weather.
    pub weather: Vec<WeatherColumn>,
    /// Whether the file holds nothing but weather.
    pub is_only_weather: bool,
    /// Whether a heading names temperature or rain, and none names cases or people.
    pub is_weather: bool,
}

impl Reading {
    /// Whether it has a series, or lacks only an answer from the user.
    pub(crate) fn is_usable(&self) -> bool {
        self.series.is_ok() || self.is_question()
    }

    fn is_question(&self) -> bool {
        matches!(&self.series, Err(refusal) if refusal.is_question)
    }
}

pub(crate) fn read(table: Result<&Table, Refusal>, mut log: Log<'_>) -> Reading {
    let table = match table {
        Ok(table) => table,
        Err(refusal) => return log.finish(Err(refusal), Preview::default()),
    };
    let columns = Column::profile_all(table);
    let weather = weather_columns::find(table, &columns);
    let is_about_cases = names_cases_or_people(&columns);
    let is_only_weather = !is_about_cases && is_mostly_weather(&columns, &weather);
    let is_weather = !is_about_cases && weather.iter().any(|column| column.kind != Kind::Other);
    let lacks_cases =
        is_only_weather && !log.is_chosen(Setting::Column) && !log.is_chosen(Setting::Counts);

    let mut selection = PreviewSelection::default();
    let mut read_column =
        |log: &mut Log<'_>| extraction::extract(table, &columns, lacks_cases, log, &mut selection);
    let series = match midrange::chosen_extremes(&weather, &log) {
        Some(extremes) => midrange::read(extremes, &mut log, read_column),
        None => read_column(&mut log),
    };
    let preview = selection.into_preview(table);
    table.offer_settings(&mut log);
    Reading {
        weather,
        is_only_weather,
        is_weather,
        ..log.finish(series, preview)
    }
}

/// Whether most numeric columns are weather. A single column of it is a series like any other.
fn is_mostly_weather(columns: &[Column], weather: &[WeatherColumn]) -> bool {
    let amount_count = columns.iter().filter(|column| column.is_amount()).count();
    weather.len() > 1 && 2 * weather.len() > amount_count
}

fn names_cases_or_people(columns: &[Column]) -> bool {
    let names_cases = |column: &Column| {
        column.time_part.is_none()
            && column.case_rank().is_some_and(CaseRank::names_counts)
            && !column.is_weather
    };
    let other_words = [vocabulary::PERSON, vocabulary::CASES_IN_OTHER_LANGUAGES];
    columns
        .iter()
        .any(|column| names_cases(column) || column.words.has_any(&other_words))
}

/// Applies the choices that need no file (`gaps`, `by`, `from` and `to`) to a series.
pub fn apply_choices(series: Series, choices: &Choices) -> Reading {
    let mut log = Log::new(choices);
    let series = window::apply(series, &mut log);
    log.finish(series, Preview::default())
}
