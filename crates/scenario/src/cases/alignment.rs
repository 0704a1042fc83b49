//! Aligns a series of cases with the model's days, and computes the model's value at each row.

use super::{Data, Series};
use crate::link::{Message, keys};
use denguelab_core::{Observable, limits, observe};
use denguelab_words::{say, tr};

/// The rows of a series from the model's day 0 on.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Modelled {
    pub data: Series,
    /// The days of the model that each row spans.
    pub intervals: Vec<(f64, f64)>,
}

impl Modelled {
    /// `origin` is the time on the series' axis that is the model's day 0.
    pub(crate) fn new(data: Series, origin: f64) -> Self {
        let intervals = (0..data.times.len())
            .map(|row| (data.times[row] - origin, data.end_of(row) - origin))
            .collect();
        Self { data, intervals }
    }
}

impl Data<'_> {
    /// The model's series with this name, or else its first. An error is attributed to `key`.
    pub fn observable(self, key: &str, name: Option<&str>) -> Result<Observable, Message> {
        match name {
            Some(name) => self.scenario.observable(key, name),
            None => Ok(self.scenario.model().observables()[0]),
        }
    }

    /// The time on a series' axis that is the model's day 0: `data.start`, or else the start of
    /// dated weather, or else the first row.
    pub fn origin(self, series: &Series) -> Result<f64, Message> {
        let weather_origin = self.scenario.first_date().filter(|_| series.is_dated);
        let start_text = self.link.get(keys::DATA_START).unwrap_or_default();
        if start_text.trim().is_empty() {
            return Ok(weather_origin.unwrap_or(series.times[0]));
        }
        let start_error =
            |reason: String| Message::about_pair(keys::DATA_START, start_text, reason);
        let origin = series.time_at(start_text, false).map_err(start_error)?;
        if weather_origin.is_some_and(|date| date != origin) {
            let reason = tr!("this is not the date of `weather.start`, and a run has one day 0");
            return Err(start_error(reason.into()));
        }
        Ok(origin)
    }

    /// Keeps the rows of a series from the model's day 0 on, and gives each its days in the model.
    pub fn line_up(self, series: &Series, notes: &mut Vec<Message>) -> Result<Modelled, Message> {
        let origin = self.origin(series)?;
        let row_count = series.times.len();
        let first = series.times.partition_point(|&time| time < origin);
        if series.values[first..].iter().all(|value| value.is_nan()) {
            let text = say!(
                "The model starts after the last row of the data, at {}. Give it an earlier start.",
                series.label(row_count - 1)
            );
            return Err(Message::error(text).with_key(keys::DATA_START));
        }
        let last_day = series.end_of(row_count - 1) - origin;
        if last_day > limits::DAYS {
            let text = say!(
                "From the model's start, the data run past the limit of {} days. Take a part of them, or start the model later.",
                limits::DAYS
            );
            return Err(Message::error(text).with_key(keys::DATA_START));
        }
        if first > 0 {
            let text =
                say!("Rows before the model's start are not compared with it: {first} in all.");
            notes.push(Message::remark(text));
        }
        // If the scenario's run also leaves the weather's record, its notes already say so.
        if let Some(weather) = self.scenario.weather().applied()
            && weather.coverage_warning(self.scenario.days()).is_none()
        {
            notes.extend(weather.coverage_warning(last_day));
        }
        Ok(Modelled::new(
            series.clone().keeping(first..row_count),
            origin,
        ))
    }

    /// The model's value for each row.
    pub fn modelled(
        self,
        observable: Observable,
        rows: &Modelled,
        notes: &mut Vec<Message>,
    ) -> Result<Series, Message> {
        let (values, run_notes) = observe(self.instance, observable, &rows.intervals)?;
        notes.extend(run_notes.iter().map(Message::from));
        let mut series = rows.data.clone();
        series.name = self.scenario.model().observable_name(observable).into();
        series.values = values;
        Ok(series)
    }
}
