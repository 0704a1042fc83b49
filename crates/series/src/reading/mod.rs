//! From a table to a series: finds the times and the counts, and says what it assumed.

mod clock;
mod columns;
mod counts;
mod cumulative;
mod daily;
mod ghcn;
mod grid;
mod groups;
mod headings;
mod joining;
mod layout;
mod log;
mod midrange;
mod numbers;
mod preview;
mod spans;
mod stacked;
mod stamp;
mod subtotals;
mod sums;
mod table;
mod time_columns;
mod timeline;
mod times;
mod value_column;
mod vocabulary;
mod weather;
mod weather_columns;
mod window;

pub(crate) use crate::quoting::quote;
pub(crate) use joining::join;
pub(crate) use log::Log;
pub use preview::Preview;
pub(crate) use table::Table;
pub use weather_columns::{WeatherColumn, is_weather};

use crate::weather::Kind;
use crate::{Choices, Guess, Note, Refusal, Series, Setting};
use columns::Column;
use denguelab_words::tr;
use groups::Filter;
use layout::Layout;
use preview::Shown;
use sums::Place;
use times::Timed;

/// Cases in Indonesian and Chinese.
const CASES_ELSEWHERE: &str = "kasus 病例 病例数 病例數";

/// The settings that act on a finished series.
pub(crate) const WINDOW: [Setting; 4] = [Setting::Gaps, Setting::By, Setting::From, Setting::To];

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    pub series: Result<Series, Refusal>,
    pub guesses: Vec<Guess>,
    pub notes: Vec<Note>,
    pub preview: Preview,
    /// The columns whose headings name weather, and whether the file holds nothing else.
    pub weather: Vec<WeatherColumn>,
    pub is_only_weather: bool,
    /// Whether a heading names temperature or rain, and none names cases or people.
    pub is_weather: bool,
}

impl Reading {
    /// Whether it has a series, or lacks only an answer from the user.
    pub(crate) fn is_sound(&self) -> bool {
        self.series
            .as_ref()
            .err()
            .is_none_or(|refusal| refusal.is_question)
    }
}

pub(crate) fn read(table: Result<&Table, Refusal>, mut log: Log<'_>) -> Reading {
    let (mut preview, mut weather, mut is_only_weather, mut is_weather) = Default::default();
    let series = table.and_then(|table| {
        let (mut shown, columns) = (Shown::default(), Column::survey(table));
        weather = weather_columns::find(table, &columns);
        is_only_weather = holds_only_weather(&columns, &weather);
        is_weather = weather.iter().any(|column| column.kind != Kind::Other)
            && !names_cases_or_people(&columns);
        let is_open = [Setting::Column, Setting::Counts]
            .iter()
            .all(|&own| log.chosen(own).is_none());
        let mut read_column = |log: &mut Log<'_>| {
            extract(table, &columns, is_only_weather && is_open, log, &mut shown)
        };
        let series = match midrange::chosen(&weather, &log) {
            Some(extremes) => midrange::read(extremes, &mut log, read_column),
            None => read_column(&mut log),
        };
        preview = shown.preview(table);
        table.offer(&mut log);
        series
    });
    Reading {
        weather,
        is_only_weather,
        is_weather,
        ..log.finish(series, preview)
    }
}

/// A lone column of weather is still a series like any other.
fn holds_only_weather(columns: &[Column], weather: &[WeatherColumn]) -> bool {
    let amounts = columns
        .iter()
        .filter(|column| column.is_numeric && column.part.is_none())
        .count();
    weather.len() > 1 && 2 * weather.len() > amounts && !names_cases_or_people(columns)
}

fn names_cases_or_people(columns: &[Column]) -> bool {
    let names_cases = |column: &Column| {
        column.part.is_none()
            && column.rank().is_some_and(|rank| rank < columns::UNSURE)
            && !column.is_weather
    };
    columns.iter().any(|column| {
        names_cases(column)
            || column.words.has(vocabulary::PERSON)
            || column.words.has(CASES_ELSEWHERE)
    })
}

/// Applies the choices that need no file (`by`, `from` and `to`) to a series.
pub fn narrow(series: Series, choices: &Choices) -> Reading {
    let mut log = Log::new(choices);
    let series = window::apply(series, &mut log);
    log.finish(series, Preview::default())
}

fn extract(
    table: &Table,
    columns: &[Column],
    lacks_cases: bool,
    log: &mut Log<'_>,
    shown: &mut Shown,
) -> Result<Series, Refusal> {
    shown.numeric = (0..columns.len())
        .filter(|&column| columns[column].is_numeric)
        .collect();
    let filter = Filter::new(table, log)?;
    let rows = filter.rows(table, log)?;
    let layout = Layout::choose(table, columns, &rows, log)?;
    shown.take(
        &rows,
        layout.columns().chain(filter.columns()),
        &layout.suspects,
    );
    if lacks_cases {
        log.reopen(Setting::Column);
        return Err(log.ask(
            Setting::Column,
            tr!("This file holds weather, and no heading names any cases. A model's curves can follow it."),
        ));
    }
    let mut timed = times::of_rows(table, &layout, &rows, filter.picks_totals(), log)?;
    times::drop_strays(table, &mut timed.rows, log);
    if log.choices().weather().is_some() {
        clock::add_to_stamps(table, columns, &layout, &mut timed.rows);
    }
    let is_list = groups::settle(table, columns, &layout, &filter, &mut timed, log)?;
    layout.announce(table, is_list, log);
    times::mend_years(table, &layout, &mut timed.rows, log);
    if let Some(wanted) = log.choices().weather() {
        let series = weather::Source {
            table,
            columns,
            layout: &layout,
            timed: &timed,
        }
        .series(wanted, log)?;
        return window::cut(series, log);
    }
    let name = filter.name(table).unwrap_or_else(|| {
        if is_list {
            tr!("Cases").into()
        } else {
            layout.name.clone()
        }
    });
    if is_list {
        let counts_rows = !layout.is_sure
            || (log.chosen(Setting::Counts).is_some() && log.chosen(Setting::Column).is_none());
        let mark = (!counts_rows)
            .then(|| counts::decimal_mark(table, &layout, &timed, log))
            .transpose()?;
        let counts = counts::gather(table, &layout, &timed, mark, true, log)?;
        let series = timeline::place(table, &layout, &name, counts, log)?;
        return window::count_list(series, layout.has_days(), log)
            .and_then(|series| window::cut(series, log));
    }
    let mark = counts::decimal_mark(table, &layout, &timed, log)?;
    let is_label = |&column: &usize| {
        !columns[column].is_numeric && columns[column].part.is_none() && columns[column].filled > 0
    };
    let summed: Vec<usize> = match log.chosen(Setting::Repeats) {
        Some("sum") if !filter.sums() && !filter.picks_totals() => {
            (0..columns.len()).filter(is_label).collect()
        }
        _ => filter.summed().collect(),
    };
    let places = if summed.is_empty() {
        Vec::new()
    } else {
        sums::places(table, &layout, &summed, mark, &mut timed, log)?
    };
    let source = Source {
        table,
        layout: &layout,
        name: &name,
        mark,
    };
    let series = source.series(&timed, filter.sums(), log)?;
    window::apply(source.new_cases(series, places, log)?, log)
}

/// What turns rows into a series.
struct Source<'a> {
    table: &'a Table,
    layout: &'a Layout,
    name: &'a str,
    mark: usize,
}

impl Source<'_> {
    fn series(&self, timed: &Timed, sums: bool, log: &mut Log<'_>) -> Result<Series, Refusal> {
        let counts = counts::gather(self.table, self.layout, timed, Some(self.mark), sums, log)?;
        let series = timeline::place(self.table, self.layout, self.name, counts, log)?;
        series
            .up_to_last_value()
            .completed(f64::NAN, self.layout.is_counted_in_steps())
    }

    /// Running totals are undone in each place before the places are added, since each has gaps and repeats of its own.
    fn new_cases(
        &self,
        whole: Series,
        mut places: Vec<Place>,
        log: &mut Log<'_>,
    ) -> Result<Series, Refusal> {
        let choices = log
            .settled(&[Setting::Weeks, Setting::Year, Setting::Step])
            .with(Setting::Repeats, "last");
        let alone = |place: &Place| {
            self.series(
                &Timed {
                    rows: place.rows.clone(),
                    totals: Vec::new(),
                },
                false,
                &mut Log::new(&choices),
            )
            .ok()
        };
        places.sort_by(|a, b| b.total.total_cmp(&a.total));
        let largest = places
            .first()
            .and_then(alone)
            .filter(|own| 2 * own.known().count() > whole.known().count());
        let Some(total) =
            cumulative::judge(largest.as_ref().unwrap_or(&whole), &self.layout.name, log)?
        else {
            return Ok(whole);
        };
        let is_numbered = self.layout.is_counted_in_steps();
        if places.is_empty() {
            let new_cases = cumulative::undo(whole, total, is_numbered, log);
            return Ok(spans::of_rises(self.table, self.layout, new_cases, log));
        }
        let (mut parts, mut warnings) = (Vec::new(), Vec::new());
        for (place, series) in places
            .iter()
            .filter_map(|place| Some((place, alone(place)?)))
        {
            let mut own = Log::new(&choices);
            let series = cumulative::undo(series, total, is_numbered, &mut own);
            let notes = own.finish(Ok(series.clone()), Preview::default()).notes;
            warnings.extend(
                notes
                    .into_iter()
                    .map(|note| format!("`{}`: {}", quote(&place.name), note.text)),
            );
            parts.push(series);
        }
        warnings
            .into_iter()
            .take(TOLD_OF_PLACES)
            .for_each(|text| log.warn(text));
        Ok(spans::of_rises(
            self.table,
            self.layout,
            sums::added(&parts, whole),
            log,
        ))
    }
}

/// The most warnings that are given about single places.
const TOLD_OF_PLACES: usize = 3;
