//! What a series of cases is set against, and the model's own values at its rows.

use super::{Data, Series, series_of};
use crate::link::{Level, Message, keys, quote};
use denguelab_core::{Observable, limits, observe};
use denguelab_series::Setting;
use denguelab_words::{say, tr};

#[derive(Clone, Debug)]
pub enum Companion {
    Model(Observable),
    Data(Series),
}

/// The rows of a series from the model's day 0 on.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Modelled {
    pub data: Series,
    /// The days of the model that each row spans.
    pub intervals: Vec<(f64, f64)>,
}

impl Modelled {
    pub(super) fn new(data: Series, origin: f64) -> Self {
        let intervals = (0..data.times.len())
            .map(|row| (data.times[row] - origin, data.end_of(row) - origin))
            .collect();
        Self { data, intervals }
    }
}

impl Data<'_> {
    /// The series of the model's that a key names, or else its first.
    pub fn observable(self, key: &str, name: Option<&str>) -> Result<Observable, Message> {
        name.map_or(Ok(self.scenario.model().observables()[0]), |name| {
            self.scenario.observable(key, name)
        })
    }

    /// A second file, or what `data.with` names: a series of the model, of the weather, another column, or `COLUMN:VALUE` for other rows.
    pub fn companion(self, notes: &mut Vec<Message>) -> Result<Companion, Message> {
        if self.has(1) {
            return self.series(1, notes).map(Companion::Data);
        }
        let with = self.link.get(keys::DATA_WITH);
        let of_model =
            |name: Option<&str>| self.observable(keys::DATA_WITH, name).map(Companion::Model);
        let Some(with) = with else {
            return of_model(None);
        };
        if let Some(series) = self.weather_companion(with) {
            return series.map(Companion::Data);
        }
        let first = self.reading(0)?;
        let columns = first
            .guesses
            .iter()
            .find(|guess| guess.setting == Setting::Column);
        let is_other_column = columns.is_some_and(|guess| {
            guess.current.as_deref() != Some(with)
                && guess.options.iter().any(|option| option.0 == with)
        });
        let is_modelled = self.scenario.model().observable_named(with).is_some();
        if is_modelled && is_other_column {
            let name = quote(with);
            let text = say!(
                "The model and the file both have `{name}`, and the model's was taken. `data.with=column:{name}` takes the file's."
            );
            notes.push(Message::new(Level::Warning, text));
        }
        let choices = self.choices(0);
        let is_summed = |column: &str| {
            let all = format!("{column}:*");
            let mut filters = first
                .guesses
                .iter()
                .filter(|guess| guess.setting == Setting::Where);
            filters.any(|guess| {
                guess
                    .current
                    .iter()
                    .flat_map(|filter| filter.split(';'))
                    .any(|part| part == all)
            })
        };
        if let Some((_, part)) = with.split_once(':').filter(|(column, _)| is_summed(column)) {
            let text = say!(
                "The first series is a total that includes `{}`, so the two agree partly for that reason.",
                quote(part)
            );
            notes.push(Message::new(Level::Warning, text));
        }
        let choices = match with.split_once(':') {
            _ if is_modelled => return of_model(Some(with)),
            Some(("model", name)) => return of_model(Some(name)),
            Some(("column", name)) => choices.with(Setting::Column, name),
            Some((column, _)) if !is_other_column => {
                let kept = choices
                    .get(Setting::Where)
                    .unwrap_or_default()
                    .split(';')
                    .filter(|own| !own.is_empty() && own.split(':').next() != Some(column));
                let rows = kept.chain([with]).collect::<Vec<_>>().join(";");
                choices.with(Setting::Where, &rows)
            }
            _ => choices.with(Setting::Column, with),
        };
        let is_from_link = self.files[0].is_none() && self.sample(0).is_none();
        let reading = self.read(0, choices)?;
        match &reading.series {
            Ok(_) if is_from_link => of_model(Some(with)),
            Ok(_) => {
                // A series is named after its place, which another column of the same rows shares.
                let mut series = series_of(0, &reading, notes)?;
                if first
                    .series
                    .as_ref()
                    .is_ok_and(|own| own.name == series.name)
                {
                    series.name = format!(
                        "{}, {}",
                        with.strip_prefix("column:").unwrap_or(with),
                        series.name
                    );
                }
                Ok(Companion::Data(series))
            }
            Err(refusal) => Err(Message::about_pair(
                keys::DATA_WITH,
                with,
                say!("the model has no such series. {refusal}"),
            )),
        }
    }

    /// The time on a series' axis that is the model's day 0. Under dated weather it is that of the weather.
    pub fn origin(self, series: &Series) -> Result<f64, Message> {
        let of_weather = self.scenario.first_date().filter(|_| series.is_dated);
        let Some(start) = self
            .link
            .get(keys::DATA_START)
            .filter(|start| !start.trim().is_empty())
        else {
            return Ok(of_weather.unwrap_or(series.times[0]));
        };
        let own = series
            .time_at(start, false)
            .and_then(|own| match of_weather {
                Some(other) if other != own => Err(tr!(
                    "this is not the date of `weather.start`, and a run has one day 0"
                )
                .into()),
                _ => Ok(own),
            });
        own.map_err(|reason| Message::about_pair(keys::DATA_START, start, reason))
    }

    /// Lines a series up with the model.
    pub fn line_up(self, series: &Series, notes: &mut Vec<Message>) -> Result<Modelled, Message> {
        let (origin, count) = (self.origin(series)?, series.times.len());
        let first = series.times.partition_point(|&time| time < origin);
        let refuse = |text: String| Message {
            key: Some(keys::DATA_START.into()),
            ..Message::error(text)
        };
        if series.values[first..].iter().all(|value| value.is_nan()) {
            return Err(refuse(say!(
                "The model starts after the last row of the data, at {}. Give it an earlier start.",
                series.label(count - 1)
            )));
        } else if series.end_of(count - 1) - origin > limits::DAYS {
            return Err(refuse(say!(
                "From the model's start, the data run past the limit of {} days. Take a part of them, or start the model later.",
                limits::DAYS
            )));
        }
        notes.extend((first > 0).then(|| {
            Message::new(
                Level::Remark,
                say!("Rows before the model's start are not compared with it: {first} in all."),
            )
        }));
        let weather = self.scenario.weather().following();
        notes.extend(weather.and_then(|own| {
            own.outside(series.end_of(count - 1) - origin)
                .filter(|_| own.outside(self.scenario.days()).is_none())
        }));
        Ok(Modelled::new(series.clone().keeping(first..count), origin))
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
        (series.name, series.values) = (
            self.scenario.model().observable_name(observable).into(),
            values,
        );
        Ok(series)
    }
}
