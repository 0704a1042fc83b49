//! Decides the unit of a column of weather.

use super::numbers::{self, DecimalMark, is_missing_code};
use super::weather::WeatherReader;
use super::weather_columns::{kind_of, stated_unit};
use super::{Log, ghcn, quote};
use crate::statistics::sorted_known;
use crate::weather::{Kind, Unit};
use crate::{Refusal, Setting};
use denguelab_words::{say, tr};

/// The range of some values without the lowest and the highest 2%.
#[derive(Clone, Copy)]
pub struct TypicalRange {
    pub low: f64,
    pub high: f64,
}

impl TypicalRange {
    /// `None` if no value is known.
    pub fn of(values: impl Iterator<Item = f64>) -> Option<Self> {
        let sorted = sorted_known(values);
        let last = sorted.len().checked_sub(1)?;
        let trimmed = last.div_ceil(50).min(last / 2);
        Some(Self {
            low: sorted[trimmed],
            high: sorted[last - trimmed],
        })
    }

    fn looks_like_celsius(self) -> bool {
        self.low > -60.0 && self.high <= 50.0
    }
}

impl WeatherReader<'_> {
    /// The only unit that the values allow, if the file states none.
    pub fn guess_unit(
        &self,
        column: usize,
        wanted: Kind,
        mark: DecimalMark,
        range: TypicalRange,
        step: f64,
    ) -> Option<Unit> {
        if stated_unit(self.table, column).is_some() {
            return None;
        }
        let are_integers = self.columns[column].integer_range.is_some();
        let is_in_tenths = ghcn::is_in_tenths(self.table, column, range.high);
        match wanted {
            Kind::Temperature if is_in_tenths => Some(Unit::TENTHS_OF_CELSIUS),
            Kind::Rain if is_in_tenths => Some(Unit::TENTHS_OF_MILLIMETRES),
            Kind::Temperature if range.looks_like_celsius() => Some(Unit::CELSIUS),
            // Whole numbers of that size may be tenths of a degree.
            Kind::Temperature => {
                (range.low > 220.0 && range.high < 325.0 && !are_integers).then_some(Unit::KELVIN)
            }
            _ => (step == 1.0 && self.is_metric(mark)).then_some(Unit::MILLIMETRES),
        }
    }

    /// The user's choice, or else the unit that the file states, or else the guess.
    pub fn choose_unit(
        &self,
        column: usize,
        wanted: Kind,
        guess: Option<Unit>,
        log: &mut Log<'_>,
    ) -> Result<Unit, Refusal> {
        let name = quote(&self.layout.name);
        let stated = stated_unit(self.table, column).and_then(Result::ok);
        let stated_kind = stated.map(|unit| unit.kind).or(kind_of(self.table, column));
        let chosen = log.chosen(Setting::Unit).filter(|text| !text.is_empty());
        if chosen.is_none() && stated_kind.is_some_and(|kind| kind != wanted) {
            let standard = wanted.standard();
            let text =
                say!("`{name}` holds a kind of weather that a curve in {standard} cannot follow.");
            return Err(log.refuse(Setting::Column, text));
        }
        let unit = chosen
            .map_or(stated.or(guess), Unit::named)
            .filter(|unit| unit.kind == wanted);
        let options = Unit::all_of(wanted).map(|unit| (unit.name, unit.name));
        log.offer(
            Setting::Unit,
            tr!("Unit"),
            unit.map(|unit| unit.name),
            options,
        );
        let Some(unit) = unit else {
            return Err(log.ask(
                Setting::Unit,
                say!("The unit of `{name}` is not clear. Which is it?"),
            ));
        };
        if guess.is_some() && chosen.is_none() {
            log.remark(say!(
                "The file gives no unit for `{name}`. By its values, it was taken to be {}.",
                unit.name
            ));
        }
        Ok(unit)
    }

    /// Whether the file's temperatures are in °C, so that its rain is in mm.
    fn is_metric(&self, mark: DecimalMark) -> bool {
        let is_temperature = |&column: &usize| {
            self.columns[column].is_numeric
                && kind_of(self.table, column) == Some(Kind::Temperature)
        };
        let is_celsius = |column: usize| {
            let cells = self
                .timed
                .rows
                .iter()
                .map(|timed| self.table.cell(timed.row, column));
            let values = cells
                .filter_map(|cell| numbers::parse(cell, mark))
                .filter(|&value| !is_missing_code(value));
            TypicalRange::of(values).is_none_or(TypicalRange::looks_like_celsius)
        };
        let mut temperatures = (0..self.columns.len().min(100))
            .filter(is_temperature)
            .peekable();
        temperatures.peek().is_some() && temperatures.all(is_celsius)
    }
}
