//! Runs the stages that turn a table into one series.

use super::columns::Column;
use super::cumulative::RunningTotal;
use super::filter::Filter;
use super::groups::RowKind;
use super::layout::Layout;
use super::numbers::DecimalMark;
use super::preview::PreviewSelection;
use super::row_times::{self, TimedRows};
use super::sums::{self, Place};
use super::weather::WeatherReader;
use super::{
    Log, Table, aggregation, counts, cumulative, decimal_mark, groups, quote, spans, time_of_day,
    time_repair, timeline, window,
};
use crate::{Choices, Refusal, Series, Setting};
use denguelab_words::tr;

/// The most warnings that are given about single places in a sum.
const MAX_PLACE_WARNINGS: usize = 3;

/// Reads one series of cases or weather. If `lacks_cases`, it only asks which column to read.
pub fn extract(
    table: &Table,
    columns: &[Column],
    lacks_cases: bool,
    log: &mut Log<'_>,
    preview: &mut PreviewSelection,
) -> Result<Series, Refusal> {
    preview.numeric_columns = (0..columns.len())
        .filter(|&column| columns[column].is_numeric)
        .collect();
    let filter = Filter::parse(table, log)?;
    let rows = filter.matching_rows(table, log)?;
    let layout = Layout::choose(table, columns, &rows, log)?;
    let used_columns = layout.main_columns().chain(filter.columns());
    preview.select(&rows, used_columns, &layout.value_candidates);
    if lacks_cases {
        log.require_choice(Setting::Column);
        let text = tr!(
            "This file holds weather, and no heading names any cases. A model's curves can follow it."
        );
        return Err(log.ask(Setting::Column, text));
    }

    let weather_kind = log.choices().weather();
    let mut timed = row_times::parse(table, &layout, &rows, filter.selects_totals(), log)?;
    time_repair::drop_outlying_dates(table, &mut timed.rows, log);
    if weather_kind.is_some() {
        time_of_day::add_to_timestamps(table, columns, &layout, &mut timed.rows);
    }
    let row_kind = groups::classify_rows(table, columns, &layout, &filter, &mut timed, log)?;
    layout.report(table, row_kind == RowKind::Case, log);
    time_repair::repair_years(table, &layout, &mut timed.rows, log);

    if let Some(kind) = weather_kind {
        let reader = WeatherReader {
            table,
            columns,
            layout: &layout,
            timed: &timed,
        };
        let series = reader.read(kind, log)?;
        return window::cut(series, log);
    }
    let name = filter.series_name(table).unwrap_or_else(|| match row_kind {
        RowKind::Case => tr!("Cases").into(),
        RowKind::Count => layout.name.clone(),
    });
    if row_kind == RowKind::Case {
        return read_line_list(table, &layout, &name, &timed, log);
    }
    let reader = CountReader {
        table,
        layout: &layout,
        name: &name,
        mark: decimal_mark::choose(table, &layout, &timed, log)?,
    };
    reader.read(columns, &filter, timed, log)
}

/// Counts the cases of a file that has a row for each.
fn read_line_list(
    table: &Table,
    layout: &Layout,
    name: &str,
    timed: &TimedRows,
    log: &mut Log<'_>,
) -> Result<Series, Refusal> {
    let ignores_values = !layout.is_value_certain
        || (log.is_chosen(Setting::Counts) && !log.is_chosen(Setting::Column));
    let counts = if ignores_values {
        counts::count_rows(&timed.rows)
    } else {
        let mark = decimal_mark::choose(table, layout, timed, log)?;
        counts::read(table, layout, timed, mark, true, log)?
    };
    let listed = timeline::build_series(table, layout, name, counts, log)?;
    let counted = aggregation::aggregate_line_list(listed, layout.has_days(), log)?;
    window::cut(counted, log)
}

/// The columns that tell apart the places, or other series, that are to be added up.
fn summed_columns(columns: &[Column], filter: &Filter, log: &Log<'_>) -> Vec<usize> {
    let sums_repeats = log.chosen(Setting::Repeats) == Some("sum");
    if sums_repeats && !filter.has_sum() && !filter.selects_totals() {
        (0..columns.len())
            .filter(|&column| columns[column].is_label() && columns[column].filled > 0)
            .collect()
    } else {
        filter.summed_columns().collect()
    }
}

/// Reads a file whose rows hold counts of cases.
struct CountReader<'a> {
    table: &'a Table,
    layout: &'a Layout,
    name: &'a str,
    mark: DecimalMark,
}

impl CountReader<'_> {
    fn read(
        &self,
        columns: &[Column],
        filter: &Filter,
        mut timed: TimedRows,
        log: &mut Log<'_>,
    ) -> Result<Series, Refusal> {
        let summed = summed_columns(columns, filter, log);
        let places = if summed.is_empty() {
            Vec::new()
        } else {
            sums::places_to_sum(self.table, self.layout, &summed, self.mark, &mut timed, log)?
        };
        let reported = self.series_of_rows(&timed, filter.has_sum(), log)?;
        let new_cases = self.new_cases(reported, places, log)?;
        window::apply(new_cases, log)
    }

    fn series_of_rows(
        &self,
        timed: &TimedRows,
        sums_repeats: bool,
        log: &mut Log<'_>,
    ) -> Result<Series, Refusal> {
        let counts = counts::read(self.table, self.layout, timed, self.mark, sums_repeats, log)?;
        timeline::build_series(self.table, self.layout, self.name, counts, log)?
            .trim_end()
            .fill_missing_rows(f64::NAN, self.layout.has_known_step())
    }

    /// The series of one place alone, without its notes.
    fn series_of_place(&self, place: &Place, choices: &Choices) -> Option<Series> {
        let timed = TimedRows {
            rows: place.rows.clone(),
            total_rows: Vec::new(),
        };
        self.series_of_rows(&timed, false, &mut Log::new(choices))
            .ok()
    }

    /// Takes differences if the `reported` counts, which are the sum of any `places`, are cumulative.
    fn new_cases(
        &self,
        reported: Series,
        mut places: Vec<Place>,
        log: &mut Log<'_>,
    ) -> Result<Series, Refusal> {
        let place_choices = log
            .choices_with_guesses(&[Setting::Weeks, Setting::Year, Setting::Step])
            .with(Setting::Repeats, "last");
        places.sort_by(|a, b| b.total.total_cmp(&a.total));
        // A sum falls wherever a place lacks a value, so the largest place is the better evidence.
        let largest_place = places
            .first()
            .and_then(|place| self.series_of_place(place, &place_choices))
            .filter(|series| 2 * series.known().count() > reported.known().count());
        let evidence = largest_place.as_ref().unwrap_or(&reported);
        let Some(running_total) = cumulative::detect(evidence, &self.layout.name, log)? else {
            return Ok(reported);
        };
        let new_cases = if places.is_empty() {
            cumulative::to_new_cases(reported, running_total, self.layout.has_known_step(), log)
        } else {
            let by_place = self.new_cases_by_place(&places, running_total, &place_choices, log);
            sums::add_up(&by_place, reported)
        };
        Ok(spans::date_increments(
            self.table,
            self.layout,
            new_cases,
            log,
        ))
    }

    /// Takes differences within each place, since each has different gaps and repeats.
    fn new_cases_by_place(
        &self,
        places: &[Place],
        running_total: RunningTotal,
        choices: &Choices,
        log: &mut Log<'_>,
    ) -> Vec<Series> {
        let has_known_step = self.layout.has_known_step();
        let mut by_place = Vec::new();
        let mut warnings = Vec::new();
        for place in places {
            let Some(totals) = self.series_of_place(place, choices) else {
                continue;
            };
            let mut place_log = Log::new(choices);
            let new_cases =
                cumulative::to_new_cases(totals, running_total, has_known_step, &mut place_log);
            by_place.push(new_cases);
            for note in place_log.into_notes() {
                warnings.push(format!("`{}`: {}", quote(&place.name), note.text));
            }
        }
        for text in warnings.into_iter().take(MAX_PLACE_WARNINGS) {
            log.warn(text);
        }
        by_place
    }
}
