//! One column of weather as a series, in °C or mm a day.

use super::columns::Column;
use super::layout::Layout;
use super::log::Faults;
use super::numbers::{self, DecimalMark, is_missing_code};
use super::row_times::{TimedRow, TimedRows};
use super::time_parts::TimePart;
use super::timestamp::{Observation, Timestamp};
use super::vocabulary::{is_missing, is_trace};
use super::weather_columns::{kind_of, stated_unit};
use super::weather_unit::TypicalRange;
use super::{Log, Table, counts, daily, decimal_mark, ghcn, quote, timeline};
use crate::weather::{Kind, Unit};
use crate::{Refusal, Series, Setting};
use denguelab_words::{say, tr};

/// A reanalysis may give rain this far below zero, in mm a day, by rounding.
const RAIN_ROUNDING: f64 = 0.01;

/// A cell with its time. NaN is a gap.
struct Cell {
    row: u32,
    column: usize,
    time: Timestamp,
    value: f64,
}

pub struct WeatherReader<'a> {
    pub table: &'a Table,
    pub columns: &'a [Column],
    pub layout: &'a Layout,
    pub timed: &'a TimedRows,
}

/// Whether a value among small ones is a code for a missing one: 999.9, 99.99, or 8888 for rain that was not measured.
fn is_high_missing_code(value: f64) -> bool {
    let is_nines = (value >= 999.0 || value == 99.99) && is_missing_code(-value);
    is_nines || [7777.0, 8888.0].contains(&value.trunc())
}

impl WeatherReader<'_> {
    pub fn read(&self, wanted: Kind, log: &mut Log<'_>) -> Result<Series, Refusal> {
        let Self { table, layout, .. } = *self;
        let column = self.value_column(log)?;
        let mark = decimal_mark::choose(table, layout, self.timed, log)?;
        let name = quote(&layout.name);
        let is_rain = wanted == Kind::Rain || kind_of(table, column) == Some(Kind::Rain);
        let mut cells = self.parse_cells(mark);
        self.clean_cells(&mut cells, column, is_rain, log);
        let Some(range) = TypicalRange::of(cells.iter().map(|cell| cell.value)) else {
            return Err(log.refuse(Setting::Column, counts::no_numbers(&name)));
        };
        let mut observations = self.without_repeats(&cells, log)?;
        if layout.has_days() {
            let unit = log
                .chosen(Setting::Unit)
                .and_then(Unit::named)
                .or(stated_unit(table, column).and_then(Result::ok));
            let are_amounts = is_rain && unit.is_none_or(Unit::is_total);
            if are_amounts && daily::deaccumulate(&mut observations) {
                log.remark(say!(
                    "`{name}` accumulates through the day, so each row was read as its increase since the previous row."
                ));
            }
            observations = daily::by_day(&observations, are_amounts, log);
        }
        counts::check_point_limit(observations.len())?;
        let series =
            timeline::build_series(table, layout, &layout.name, observations, log)?.trimmed();
        if series.times.is_empty() {
            return Err(Refusal::new(counts::no_numbers(&name)));
        }
        let series = series.fill_missing_rows(f64::NAN, layout.has_known_step())?;
        if wanted == Kind::Other {
            return Ok(series);
        }
        let guess = self.guess_unit(column, wanted, mark, range, series.step);
        let unit = self.choose_unit(column, wanted, guess, log)?;
        self.convert(series, &cells, unit, log)
    }

    fn value_column(&self, log: &Log<'_>) -> Result<usize, Refusal> {
        // Numbers across the top are the days of a month, and no weeks, if the rows have months.
        let has_months = self
            .columns
            .iter()
            .any(|column| column.time_part == Some(TimePart::Month));
        if let Some(first) = self.layout.values.first()
            && !(has_months && first.time.week > 0)
        {
            return Ok(first.column);
        }
        let text = tr!(
            "Weather is read from a table with one row for each time, and one column for each quantity."
        );
        Err(if self.layout.is_wide() {
            Refusal::new(text)
        } else {
            log.refuse(Setting::Column, text)
        })
    }

    /// Converts to °C or mm a day, unless a cell is impossible in this unit.
    fn convert(
        &self,
        mut series: Series,
        cells: &[Cell],
        unit: Unit,
        log: &mut Log<'_>,
    ) -> Result<Series, Refusal> {
        let name = quote(&self.layout.name);
        let to_standard = |value: f64, days: f64| match unit.to_standard(value, days) {
            rain if unit.kind == Kind::Rain && (-RAIN_ROUNDING..0.0).contains(&rain) => 0.0,
            converted => converted,
        };
        let possible = unit.kind.possible_range();
        let is_impossible = |cell: &&Cell| {
            !cell.value.is_nan() && !possible.contains(&to_standard(cell.value, series.step))
        };
        if let Some(cell) = cells.iter().find(is_impossible) {
            let text = quote(self.table.cell(cell.row, cell.column));
            let line = self.table.line(cell.row);
            let unit = unit.name;
            let reason = say!(
                "`{text}` on line {line}, under `{name}`, is impossible as weather in {unit}. Correct that cell, or choose another unit."
            );
            return Err(log.refuse(Setting::Unit, reason));
        }
        for row in 0..series.times.len() {
            let days = series.end_of(row) - series.times[row];
            series.values[row] = to_standard(series.values[row], days);
        }
        if unit.is_total() && series.step != 1.0 {
            log.remark(say!(
                "`{name}` was read as the rain of each whole row, and divided by the row's days."
            ));
        } else if unit.to_standard(2.0, 1.0) != 2.0 {
            log.remark(say!(
                "`{name}` was converted from {} to {}.",
                unit.name,
                unit.kind.standard()
            ));
        }
        Ok(series)
    }

    fn parse_cells(&self, mark: DecimalMark) -> Vec<Cell> {
        let mut cells = Vec::new();
        for &TimedRow { row, time } in &self.timed.rows {
            for source in &self.layout.values {
                let value =
                    numbers::parse(self.table.cell(row, source.column), mark).unwrap_or(f64::NAN);
                cells.push(Cell {
                    row,
                    column: source.column,
                    time: source.time.or(time),
                    value,
                });
            }
        }
        cells
    }

    /// Makes gaps of codes for missing values and of flagged values, and zeros of traces of rain.
    fn clean_cells(&self, cells: &mut [Cell], column: usize, is_rain: bool, log: &mut Log<'_>) {
        // High codes count only where the rest are small, since 999.9 is an ordinary pressure.
        let ordinary = cells
            .iter()
            .map(|cell| cell.value)
            .filter(|&value| !is_missing_code(value) && !is_high_missing_code(value));
        let are_small = TypicalRange::of(ordinary).is_none_or(|range| range.high < 700.0);
        let flag_column = ghcn::flag_column(self.table, column);
        let is_flagged = |row: u32| {
            flag_column
                .is_some_and(|flags| ghcn::has_failed_quality_check(self.table.cell(row, flags)))
        };
        let mut missing_codes = Faults::default();
        let mut unreadable = Faults::default();
        let mut traces = Faults::default();
        let mut flagged = Faults::default();
        for cell in cells {
            let text = self.table.cell(cell.row, cell.column);
            let line = self.table.line(cell.row);
            if is_missing_code(cell.value) || (are_small && is_high_missing_code(cell.value)) {
                missing_codes.add(line, text);
                cell.value = f64::NAN;
            } else if is_flagged(cell.row) {
                flagged.add(line, text);
                cell.value = f64::NAN;
            } else if is_rain && is_trace(text) {
                traces.add(line, text);
                cell.value = 0.0;
            } else if cell.value.is_nan() && !is_missing(text) {
                unreadable.add(line, text);
            }
        }
        counts::report_missing_codes(&missing_codes, &self.layout.name, log);
        counts::report_unreadable(&unreadable, log);
        if let Some(Faults { count, line, text }) = traces.found() {
            log.remark(say!(
                "`{text}` on line {line} marks a trace of rain. Such cells were read as zero: {count} in all."
            ));
        }
        if let Some(Faults { count, line, text }) = flagged.found() {
            log.remark(say!(
                "`{text}` on line {line} is flagged as having failed a check of quality. Such cells were read as gaps: {count} in all."
            ));
        }
    }

    /// The cells as observations in order of time, with repeated times resolved.
    fn without_repeats(
        &self,
        cells: &[Cell],
        log: &mut Log<'_>,
    ) -> Result<Vec<Observation>, Refusal> {
        let repeats = log.chosen(Setting::Repeats);
        let time_text = |row: u32| {
            self.layout
                .time
                .iter()
                .map(move |source| self.table.cell(row, source.column))
        };
        let observation = |&Cell { time, value, .. }: &Cell| Observation { time, value };
        let mut sorted: Vec<&Cell> = cells.iter().collect();
        sorted.sort_by_key(|cell| cell.time);
        let mut observations = Vec::new();
        for simultaneous in sorted.chunk_by(|a, b| a.time == b.time) {
            let mut kept = simultaneous[0];
            for &cell in simultaneous[1..].iter().filter(|cell| !cell.value.is_nan()) {
                if kept.value.is_nan() || repeats == Some("last") {
                    kept = cell;
                } else if kept.value == cell.value || repeats == Some("first") {
                    continue;
                } else if self.layout.has_days() && !time_text(kept.row).eq(time_text(cell.row)) {
                    // The rows differ in their seconds, or in the offset of a repeated hour.
                    observations.push(observation(cell));
                } else {
                    return Err(ask_about_repeats(
                        self.table.line(kept.row),
                        self.table.line(cell.row),
                        log,
                    ));
                }
            }
            observations.push(observation(kept));
        }
        Ok(observations)
    }
}

fn ask_about_repeats(first: u32, second: u32, log: &mut Log<'_>) -> Refusal {
    let options = [
        ("first", tr!("Take the first")),
        ("last", tr!("Take the last")),
    ];
    log.offer(
        Setting::Repeats,
        tr!("Rows with the same time"),
        None,
        options,
    );
    let text = say!(
        "Lines {first} and {second} have the same time and different weather. Choose one place, or say which row to take."
    );
    log.ask(Setting::Repeats, text)
}
