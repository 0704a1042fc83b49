//! One column of weather as a series, in °C or mm a day.

use super::columns::{Column, Part};
use super::daily::{self, Observation};
use super::layout::Layout;
use super::log::Faults;
use super::numbers::{is_mark, readings};
use super::stamp::Stamp;
use super::times::Timed;
use super::vocabulary::{is_missing, is_trace};
use super::weather_columns::{kind_of, stated_unit};
use super::{Log, Table, counts, ghcn, quote, timeline};
use crate::weather::{Kind, Unit};
use crate::{Refusal, Series, Setting, limits};
use denguelab_words::{say, tr};

/// A reanalysis may give rain this far below zero, in mm a day, by rounding.
const ROUNDING: f64 = 0.01;

/// A cell with its time. NaN is a gap.
struct Cell {
    row: u32,
    column: usize,
    stamp: Stamp,
    value: f64,
}

pub struct Source<'a> {
    pub table: &'a Table,
    pub columns: &'a [Column],
    pub layout: &'a Layout,
    pub timed: &'a Timed,
}

/// The values that a fiftieth lie below and above, and the middle one.
fn spread(values: impl Iterator<Item = f64>) -> Option<[f64; 3]> {
    let mut sorted: Vec<f64> = values.filter(|value| !value.is_nan()).collect();
    sorted.sort_unstable_by(f64::total_cmp);
    let last = sorted.len().checked_sub(1)?;
    Some([
        sorted[last.div_ceil(50).min(last / 2)],
        sorted[last / 2],
        sorted[last - last.div_ceil(50).min(last / 2)],
    ])
}

fn looks_celsius([low, _, high]: [f64; 3]) -> bool {
    low > -60.0 && high <= 50.0
}

/// Whether a value would stand for none among small ones: 999.9 or 99.99, or 8888 for rain that was not measured.
fn is_high_mark(value: f64) -> bool {
    ((value >= 999.0 || value == 99.99) && is_mark(-value))
        || [7777.0, 8888.0].contains(&value.trunc())
}

impl Source<'_> {
    pub fn series(&self, wanted: Kind, log: &mut Log<'_>) -> Result<Series, Refusal> {
        // Numbers across the top are the days of a month, and no weeks, if the rows have months.
        let has_months = self
            .columns
            .iter()
            .any(|column| column.part == Some(Part::Month));
        let first = self
            .layout
            .values
            .first()
            .filter(|(_, heading)| !(has_months && heading.week > 0));
        let Some(&(column, _)) = first else {
            let text = tr!(
                "Weather is read from a table with one row for each time, and one column for each quantity."
            );
            return Err(if self.layout.is_wide() {
                Refusal::new(text)
            } else {
                log.refuse(Setting::Column, text)
            });
        };
        let mark = counts::decimal_mark(self.table, self.layout, self.timed, log)?;
        let name = quote(&self.layout.name);
        let is_rain = wanted == Kind::Rain || kind_of(self.table, column) == Some(Kind::Rain);
        let cells = self.cells(mark, is_rain, log);
        let Some(spread) = spread(cells.iter().map(|cell| cell.value)) else {
            return Err(log.refuse(
                Setting::Column,
                say!("There are no numbers under `{name}` in the rows that were read."),
            ));
        };
        let mut observations = self.without_repeats(&cells, log)?;
        let is_stated_rate = stated_unit(self.table, column)
            .and_then(Result::ok)
            .is_some_and(|unit| !unit.is_total());
        let chosen_unit = log.chosen(Setting::Unit).and_then(Unit::named);
        let are_amounts = is_rain && chosen_unit.map_or(!is_stated_rate, Unit::is_total);
        if are_amounts && self.layout.has_days() && daily::undo_accumulation(&mut observations) {
            log.remark(say!("`{name}` accumulates through the day, so each row was read as its rise over the last."));
        }
        let values = if self.layout.has_days() {
            daily::by_day(&observations, are_amounts, log)
        } else {
            observations
                .iter()
                .map(|row| (row.stamp, row.value))
                .collect()
        };
        if values.len() > limits::POINTS {
            return Err(Refusal::new(say!(
                "The series has more points than the limit of {}.",
                limits::POINTS
            )));
        }
        let series =
            timeline::place(self.table, self.layout, &self.layout.name, values, log)?.trimmed();
        if series.times.is_empty() {
            return Err(Refusal::new(say!(
                "There are no numbers under `{name}` in the rows that were read."
            )));
        }
        let series = series.completed(f64::NAN, self.layout.is_counted_in_steps())?;
        if wanted == Kind::Other {
            return Ok(series);
        }
        let unit = self.unit(column, wanted, (mark, spread), series.step, log)?;
        self.converted(series, &cells, unit, log)
    }

    /// In °C or mm a day, unless a cell is impossible in this unit.
    fn converted(
        &self,
        mut series: Series,
        cells: &[Cell],
        unit: Unit,
        log: &mut Log<'_>,
    ) -> Result<Series, Refusal> {
        let name = quote(&self.layout.name);
        let standard = |value: f64, days: f64| match unit.to_standard(value, days) {
            rain if unit.kind == Kind::Rain && (-ROUNDING..0.0).contains(&rain) => 0.0,
            value => value,
        };
        let is_impossible = |cell: &&Cell| {
            !cell.value.is_nan()
                && !unit
                    .kind
                    .possible()
                    .contains(&standard(cell.value, series.step))
        };
        if let Some(&Cell { row, column, .. }) = cells.iter().find(is_impossible) {
            let (text, line, unit) = (
                quote(self.table.cell(row, column)),
                self.table.line(row),
                unit.name,
            );
            return Err(log.refuse(Setting::Unit, say!("`{text}` on line {line}, under `{name}`, is impossible as weather in {unit}. Mend that cell, or choose another unit.")));
        }
        let row_days: Vec<f64> = (0..series.times.len())
            .map(|row| series.end_of(row) - series.times[row])
            .collect();
        series
            .values
            .iter_mut()
            .zip(row_days)
            .for_each(|(value, days)| *value = standard(*value, days));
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

    fn cells(&self, mark: usize, is_rain: bool, log: &mut Log<'_>) -> Vec<Cell> {
        let mut cells = Vec::new();
        for &(row, stamp) in &self.timed.rows {
            for &(column, heading) in &self.layout.values {
                let value = readings(self.table.cell(row, column))[mark].unwrap_or(f64::NAN);
                cells.push(Cell {
                    row,
                    column,
                    stamp: heading.or(stamp),
                    value,
                });
            }
        }
        // Only where the rest are small, since 999.9 is an ordinary pressure.
        let ordinary = cells
            .iter()
            .map(|cell| cell.value)
            .filter(|&value| !is_mark(value) && !is_high_mark(value));
        let are_small = spread(ordinary).is_none_or(|[_, _, high]| high < 700.0);
        let flag_column = self
            .layout
            .values
            .first()
            .and_then(|&(column, _)| ghcn::flag_column(self.table, column));
        let [mut marks, mut unread, mut traces, mut failed] = <[Faults; 4]>::default();
        for Cell {
            row, column, value, ..
        } in &mut cells
        {
            let (text, line) = (self.table.cell(*row, *column), self.table.line(*row));
            if is_mark(*value) || (are_small && is_high_mark(*value)) {
                marks.add(line, text);
                *value = f64::NAN;
            } else if flag_column
                .is_some_and(|flags| ghcn::has_failed_check(self.table.cell(*row, flags)))
            {
                failed.add(line, text);
                *value = f64::NAN;
            } else if is_rain && is_trace(text) {
                traces.add(line, text);
                *value = 0.0;
            } else if value.is_nan() && !is_missing(text) {
                unread.add(line, text);
            }
        }
        counts::report_marks(&marks, &self.layout.name, log);
        counts::report_unread(&unread, log);
        if let Faults {
            count: count @ 1..,
            line,
            text,
        } = traces
        {
            log.remark(say!(
                "`{text}` on line {line} marks a trace of rain. Such cells were read as zero: {count} in all."
            ));
        }
        if let Faults {
            count: count @ 1..,
            line,
            text,
        } = failed
        {
            log.remark(say!("`{text}` on line {line} is flagged as having failed a check of quality. Such cells were read as gaps: {count} in all."));
        }
        cells
    }

    /// One value for each time, in order.
    fn without_repeats(
        &self,
        cells: &[Cell],
        log: &mut Log<'_>,
    ) -> Result<Vec<Observation>, Refusal> {
        let written = |cell: &Cell| {
            let row = cell.row;
            self.layout
                .time
                .iter()
                .map(move |&(column, _)| self.table.cell(row, column))
        };
        let mut sorted: Vec<&Cell> = cells.iter().collect();
        sorted.sort_by_key(|cell| cell.stamp);
        let mut observations = Vec::new();
        for twins in sorted.chunk_by(|a, b| a.stamp == b.stamp) {
            let mut kept = twins[0];
            for &cell in twins[1..].iter().filter(|cell| !cell.value.is_nan()) {
                match log.chosen(Setting::Repeats) {
                    chosen if kept.value.is_nan() || chosen == Some("last") => kept = cell,
                    chosen if kept.value == cell.value || chosen == Some("first") => {}
                    // Rows that differ in their seconds, or in the offset of an hour that is passed twice.
                    _ if self.layout.has_days() && !written(kept).eq(written(cell)) => {
                        observations.push(Observation {
                            stamp: cell.stamp,
                            value: cell.value,
                        });
                    }
                    _ => {
                        let [first, second] = [kept.row, cell.row].map(|row| self.table.line(row));
                        let options = [
                            ("first", tr!("Take the first")),
                            ("last", tr!("Take the last")),
                        ];
                        log.offer(Setting::Repeats, tr!("Rows of one time"), None, options);
                        return Err(log.ask(Setting::Repeats, say!("Lines {first} and {second} have the same time and different weather. Choose one place, or say which row to take.")));
                    }
                }
            }
            observations.push(Observation {
                stamp: kept.stamp,
                value: kept.value,
            });
        }
        Ok(observations)
    }

    /// The user's choice, else the file's word, else what the values leave no doubt of.
    fn unit(
        &self,
        column: usize,
        wanted: Kind,
        (mark, spread): (usize, [f64; 3]),
        step: f64,
        log: &mut Log<'_>,
    ) -> Result<Unit, Refusal> {
        let (name, stated) = (quote(&self.layout.name), stated_unit(self.table, column));
        let named = stated
            .clone()
            .and_then(Result::ok)
            .map(|unit| unit.kind)
            .or(kind_of(self.table, column));
        let is_whole = self.columns[column].whole_range.is_some();
        let is_in_tenths = ghcn::is_in_tenths(self.table, column, spread[2]);
        let guess = match wanted {
            _ if stated.is_some() => None,
            Kind::Temperature if is_in_tenths => Some(Unit::TENTHS_OF_CELSIUS),
            Kind::Rain if is_in_tenths => Some(Unit::TENTHS_OF_MILLIMETRES),
            Kind::Temperature if looks_celsius(spread) => Some(Unit::CELSIUS),
            // Whole numbers of that size may be tenths of a degree.
            Kind::Temperature => {
                (spread[0] > 220.0 && spread[2] < 325.0 && !is_whole).then_some(Unit::KELVIN)
            }
            _ => (step == 1.0 && self.is_metric(mark)).then_some(Unit::MILLIMETRES),
        };
        let chosen = log.chosen(Setting::Unit).filter(|text| !text.is_empty());
        let unit = chosen
            .map_or(stated.and_then(Result::ok).or(guess), Unit::named)
            .filter(|unit| unit.kind == wanted);
        if chosen.is_none() && named.is_some_and(|kind| kind != wanted) {
            let standard = wanted.standard();
            return Err(log.refuse(
                Setting::Column,
                say!(
                    "`{name}` holds another kind of weather than a curve in {standard} can follow."
                ),
            ));
        }
        log.offer(
            Setting::Unit,
            tr!("Unit"),
            unit.map(|own| own.name),
            Unit::all_of(wanted).map(|own| (own.name, own.name)),
        );
        match unit {
            Some(unit) if guess.is_some() && chosen.is_none() => {
                log.remark(say!(
                    "The file gives no unit for `{name}`. By its values, it was taken to be {}.",
                    unit.name
                ));
                Ok(unit)
            }
            Some(unit) => Ok(unit),
            None => Err(log.ask(
                Setting::Unit,
                say!("The unit of `{name}` is in doubt. Which is it?"),
            )),
        }
    }

    /// Whether the file's temperatures are in °C, so that its rain is in mm.
    fn is_metric(&self, mark: usize) -> bool {
        let is_temperature = |&column: &usize| {
            self.columns[column].is_numeric
                && kind_of(self.table, column) == Some(Kind::Temperature)
        };
        let is_celsius = |column: usize| {
            let values = self
                .timed
                .rows
                .iter()
                .filter_map(|row| readings(self.table.cell(row.0, column))[mark]);
            spread(values.filter(|&value| !is_mark(value))).is_none_or(looks_celsius)
        };
        let mut temperatures = (0..self.columns.len().min(100))
            .filter(is_temperature)
            .peekable();
        temperatures.peek().is_some() && temperatures.all(is_celsius)
    }
}
