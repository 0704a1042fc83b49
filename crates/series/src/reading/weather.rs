//! One column of weather as a series, in °C or mm a day.

use super::columns::Column;
use super::layout::Layout;
use super::log::Faults;
use super::numbers::{is_mark, readings};
use super::stamp::Stamp;
use super::times::Timed;
use super::vocabulary::is_missing;
use super::weather_columns::{kind_of, stated_unit};
use super::{Log, Table, counts, quote, timeline};
use crate::weather::{Kind, Unit};
use crate::{Refusal, Series, Setting, limits};
use denguelab_words::{say, tr};
use rustc_hash::FxHashMap;

/// A cell with its time. NaN is a gap.
struct Cell {
    row: u32,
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
    Some([sorted[last.div_ceil(50).min(last / 2)], sorted[last / 2], sorted[last - last.div_ceil(50).min(last / 2)]])
}

fn looks_celsius([low, _, high]: [f64; 3]) -> bool {
    low > -60.0 && high <= 50.0
}

impl Source<'_> {
    pub fn series(&self, wanted: Kind, log: &mut Log<'_>) -> Result<Series, Refusal> {
        let (&[(column, _)], false) = (&self.layout.values[..], self.layout.is_wide()) else {
            return Err(log.refuse(
                Setting::Column,
                tr!("Weather is read from a table with one row for each time, and one column for each quantity."),
            ));
        };
        let (mark, name) = (counts::decimal_mark(self.table, self.layout, self.timed, log)?, quote(&self.layout.name));
        let cells = self.cells(column, mark, log);
        let Some(spread) = spread(cells.iter().map(|cell| cell.value)) else {
            return Err(
                log.refuse(Setting::Column, say!("There are no numbers under `{name}` in the rows that were read."))
            );
        };
        let (means, parts) = self.merged(&cells, log)?;
        let series = timeline::place(self.table, self.layout, &self.layout.name, means, log)?;
        let mut series = series.trimmed().completed(f64::NAN, self.layout.is_counted_in_steps())?;
        if wanted == Kind::Other {
            return Ok(series);
        }
        let unit = self.unit(column, wanted, (mark, spread), series.step, log)?;
        let is_impossible = |cell: &&Cell| {
            !cell.value.is_nan() && !wanted.possible().contains(&unit.to_standard(cell.value, series.step))
        };
        if let Some(&Cell { row, .. }) = cells.iter().find(is_impossible) {
            let (text, line, unit) = (quote(self.table.cell(row, column)), self.table.line(row), unit.name);
            return Err(log.refuse(Setting::Unit, say!("`{text}` on line {line}, under `{name}`, is impossible as weather in {unit}. Mend that cell, or choose another unit.")));
        }
        let row_days: Vec<f64> =
            (0..series.times.len()).map(|row| (series.end_of(row) - series.times[row]) / parts).collect();
        series.values.iter_mut().zip(row_days).for_each(|(value, days)| *value = unit.to_standard(*value, days));
        if unit.is_total() && series.step != 1.0 {
            log.remark(say!("`{name}` was read as the rain of each whole row, and divided by the row's days."));
        } else if unit.to_standard(2.0, 1.0) != 2.0 {
            log.remark(say!("`{name}` was converted from {} to {}.", unit.name, wanted.standard()));
        }
        Ok(series)
    }

    fn cells(&self, column: usize, mark: usize, log: &mut Log<'_>) -> Vec<Cell> {
        let read = |&(row, stamp): &(u32, Stamp)| Cell {
            row,
            stamp,
            value: readings(self.table.cell(row, column))[mark].unwrap_or(f64::NAN),
        };
        let mut cells: Vec<Cell> = self.timed.rows.iter().map(read).collect();
        // Only where the rest are small, since 999.9 is an ordinary pressure.
        let are_small = spread(cells.iter().map(|cell| cell.value).filter(|own| !is_mark(-own.abs())))
            .is_none_or(|own| own[2] < 700.0);
        let [mut marks, mut unread] = <[Faults; 2]>::default();
        for Cell { row, value, .. } in &mut cells {
            let (text, line) = (self.table.cell(*row, column), self.table.line(*row));
            if is_mark(*value) || (are_small && (*value >= 999.0 || *value == 99.99) && is_mark(-*value)) {
                marks.add(line, text);
                *value = f64::NAN;
            } else if value.is_nan() && !is_missing(text) {
                unread.add(line, text);
            }
        }
        counts::report_marks(&marks, &self.layout.name, log);
        counts::report_unread(&unread, log);
        cells
    }

    /// One value for each time, and the usual number of rows that share one, as the hours of a day do.
    fn merged(&self, cells: &[Cell], log: &mut Log<'_>) -> Result<(Vec<(Stamp, f64)>, f64), Refusal> {
        let written = |row: u32| self.layout.time.iter().map(move |own| self.table.cell(row, own.0));
        let mut groups: FxHashMap<Stamp, Vec<&Cell>> = FxHashMap::default();
        for cell in cells {
            let group = groups.entry(cell.stamp).or_default();
            let twin = group.iter_mut().rev().take(100).find(|own| written(own.row).eq(written(cell.row)));
            match (twin, log.chosen(Setting::Repeats)) {
                (None, _) => group.push(cell),
                (Some(twin), _) if cell.value.is_nan() || twin.value == cell.value => {}
                (Some(twin), chosen) if twin.value.is_nan() || chosen == Some("last") => *twin = cell,
                (_, Some("first")) => {}
                (Some(twin), _) => {
                    let [first, second] = [twin.row, cell.row].map(|row| self.table.line(row));
                    let options = [("first", tr!("Take the first")), ("last", tr!("Take the last"))];
                    log.offer(Setting::Repeats, tr!("Rows of one time"), None, options);
                    return Err(log.ask(Setting::Repeats, say!("Lines {first} and {second} have the same time and different weather. Choose one place, or say which row to take.")));
                }
            }
        }
        if groups.len() > limits::POINTS {
            return Err(Refusal::new(say!("The series has more points than the limit of {}.", limits::POINTS)));
        }
        let parts = spread(groups.values().map(|group| group.len() as f64)).map_or(1.0, |own| own[1]);
        if groups.values().any(|group| group.len() > 1) {
            log.remark(tr!("The rows of each day were averaged."));
        }
        let mean = |(stamp, group): (Stamp, Vec<&Cell>)| {
            let known = || group.iter().map(|cell| cell.value).filter(|value| !value.is_nan());
            (stamp, known().sum::<f64>() / known().count() as f64)
        };
        Ok((groups.into_iter().map(mean).collect(), parts))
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
        let named = stated.clone().and_then(Result::ok).map(|unit| unit.kind).or(kind_of(self.table, column));
        let is_whole = self.columns[column].whole_range.is_some();
        let guess = match wanted {
            _ if stated.is_some() => None,
            Kind::Temperature if looks_celsius(spread) => Some(Unit::CELSIUS),
            // Whole numbers of that size may be tenths of a degree.
            Kind::Temperature => (spread[0] > 220.0 && spread[2] < 325.0 && !is_whole).then_some(Unit::KELVIN),
            _ => (step == 1.0 && self.is_metric(mark)).then_some(Unit::MILLIMETRES),
        };
        let chosen = log.chosen(Setting::Unit).filter(|text| !text.is_empty());
        let unit = chosen.map_or(stated.and_then(Result::ok).or(guess), Unit::named).filter(|unit| unit.kind == wanted);
        if chosen.is_none() && named.is_some_and(|kind| kind != wanted) {
            let standard = wanted.standard();
            return Err(log.refuse(
                Setting::Column,
                say!("`{name}` holds another kind of weather than a curve in {standard} can follow."),
            ));
        }
        log.offer(
            Setting::Unit,
            tr!("Unit"),
            unit.map(|own| own.name),
            Unit::all_of(wanted).map(|own| (own.name, own.name)),
        );
        match unit {
            Some(unit) if guess.is_some() => {
                log.assume(
                    Setting::Unit,
                    say!("The file gives no unit for `{name}`. By its values, it was taken to be {}.", unit.name),
                );
                Ok(unit)
            }
            Some(unit) => Ok(unit),
            None => Err(log.ask(Setting::Unit, say!("The unit of `{name}` is in doubt. Which is it?"))),
        }
    }

    /// Whether the file's temperatures are in °C, so that its rain is in mm.
    fn is_metric(&self, mark: usize) -> bool {
        let is_temperature =
            |&column: &usize| self.columns[column].is_numeric && kind_of(self.table, column) == Some(Kind::Temperature);
        let is_celsius = |column: usize| {
            let values = self.timed.rows.iter().filter_map(|row| readings(self.table.cell(row.0, column))[mark]);
            spread(values.filter(|&value| !is_mark(value))).is_none_or(looks_celsius)
        };
        let mut temperatures = (0..self.columns.len().min(100)).filter(is_temperature).peekable();
        temperatures.peek().is_some() && temperatures.all(is_celsius)
    }
}
