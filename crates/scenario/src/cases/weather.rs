//! Reads the columns of weather that a link asks for, and puts them into the link.
//!
//! A curve is a time-varying input of a model, such as temperature.

use super::{
    Data, DataFile, Files, Series, add_notes, error_with_remedy, escape_for_link,
    other_file_warning, with_link_choices,
};
use crate::link::{FileSlot, Link, Message, keys, push_unique, quote};
use crate::scenario::Scenario;
use crate::weather::{Columns, CurveSource, curve_sources};
use denguelab_series::weather::Kind;
use denguelab_series::{Choices, Reading, Setting, WeatherColumn};
use denguelab_words::{say, tr};
use std::rc::Rc;

/// The settings for a file of cases that do not apply to the weather in the same file.
const CASES_ONLY_SETTINGS: [Setting; 3] = [Setting::From, Setting::To, Setting::Repeats];

/// A file of weather, with the link that says how to read it.
#[derive(Clone, Copy)]
pub struct WeatherFile<'a> {
    link: &'a Link,
    pub file: &'a DataFile,
    /// Whether it is the file of cases, whose choices then apply to it too.
    pub is_of_cases: bool,
}

impl<'a> WeatherFile<'a> {
    /// The file of weather, or else that of the cases unless the link names another source.
    pub fn find(link: &'a Link, files: &'a Files, weather: Option<&'a DataFile>) -> Option<Self> {
        let file = match (weather, link.get(keys::WEATHER_SOURCE)) {
            (Some(file), _) => file,
            (None, None | Some(keys::FROM_DATA)) => files[FileSlot::Cases.index()].as_deref()?,
            (None, Some(_)) => return None,
        };
        Some(Self {
            link,
            file,
            is_of_cases: weather.is_none(),
        })
    }

    /// The link's `weather.` settings, over its `data.` settings if the file is that of the cases.
    fn choices(self) -> Choices {
        let mut choices = Choices::default();
        if self.is_of_cases {
            let shared_settings = keys::WEATHER_SETTINGS
                .into_iter()
                .filter(|setting| !CASES_ONLY_SETTINGS.contains(setting));
            let prefix = FileSlot::Cases.key_prefix();
            choices = with_link_choices(choices, self.link, prefix, shared_settings);
        }
        let settings = keys::WEATHER_SETTINGS.into_iter();
        with_link_choices(choices, self.link, keys::WEATHER_PREFIX, settings)
    }

    /// A reading of the first column of weather, which also describes the whole file.
    pub fn survey(self) -> Rc<Reading> {
        let without_column = self.file.read(&self.choices().as_weather(Kind::Other));
        match without_column.weather.first() {
            Some(column) => self.column(&column.name),
            None => without_column,
        }
    }

    /// Reads a column with no conversion of units.
    pub fn column(self, name: &str) -> Rc<Reading> {
        let choices = self.choices().with(Setting::Column, name);
        self.file.read(&choices.as_weather(Kind::Other))
    }

    /// Reads the column that a curve follows. `None` if it follows none.
    pub fn followed(self, curve_source: &CurveSource) -> Option<Rc<Reading>> {
        let column = curve_source.column.as_ref()?;
        let unit = self.link.get(&keys::for_unit(&curve_source.name));
        let choices = self
            .choices()
            .with(Setting::Column, column)
            .with(Setting::Unit, unit.unwrap_or_default())
            .as_weather(curve_source.kind());
        Some(self.file.read(&choices))
    }

    /// The link key of a setting, for the column of a curve or else for that of `data.with`.
    pub fn key(curve: Option<&str>, setting: Setting) -> String {
        match (setting, curve) {
            (Setting::Column, Some(curve)) => keys::for_curve(curve),
            (Setting::Unit, Some(curve)) => keys::for_unit(curve),
            (Setting::Column, None) => keys::DATA_WITH.into(),
            _ => format!("{}{}", keys::WEATHER_PREFIX, setting.name()),
        }
    }

    /// For each curve that a column suits, the curve's key and the best such column.
    pub fn offers(self, curve_sources: &[CurveSource]) -> Vec<(String, String)> {
        let survey = self.survey();
        let mut offers = Vec::new();
        for curve_source in curve_sources {
            let best_column = survey
                .weather
                .iter()
                .filter(|column| suits(column, curve_source))
                .min_by_key(|column| column.rank);
            if let Some(column) = best_column {
                offers.push((keys::for_curve(&curve_source.name), column.name.clone()));
            }
        }
        offers
    }

    /// The error for a file of weather that the link uses no column of.
    fn unused_file_error(self, curve_sources: &[CurveSource]) -> Message {
        let Some(first_follower) = curve_sources.first() else {
            return Message::error(tr!(
                "The model has no `curve` line that the weather can replace. The model `climate` has two."
            ));
        };
        let assignments: Vec<String> = self
            .offers(curve_sources)
            .iter()
            .map(|(key, column)| format!("{key}={}", escape_for_link(column)))
            .collect();
        let example = if assignments.is_empty() {
            keys::for_curve(&first_follower.name) + "=…"
        } else {
            assignments.join("&")
        };
        Message::error(say!(
            "The link must say which column of the weather each curve follows, as in `{example}`."
        ))
    }

    /// Reads the column of each curve that follows one, and then the column that `data.with` names.
    fn read_columns(
        self,
        curve_sources: &[CurveSource],
        companion: Option<&str>,
        notes: &mut Vec<Message>,
    ) -> Result<Vec<(Kind, Series)>, Message> {
        if !self.is_of_cases {
            notes.extend(other_file_warning(self.link, FileSlot::Weather, self.file));
        }
        let mut columns = Vec::new();
        for curve_source in curve_sources {
            if let Some(column) = &curve_source.column
                && let Some(reading) = self.followed(curve_source)
            {
                let series = column_series(&reading, column, Some(&curve_source.name), notes)?;
                columns.push((curve_source.kind(), series));
            }
        }
        if let Some(column) = companion {
            let series = column_series(&self.column(column), column, None, notes)?;
            columns.push((Kind::Other, series));
        }
        Ok(columns)
    }
}

/// A column suits a curve of the same kind. A curve of no known kind needs one of the same name.
fn suits(column: &WeatherColumn, curve_source: &CurveSource) -> bool {
    match curve_source.kind() {
        Kind::Other => column.name.eq_ignore_ascii_case(&curve_source.name),
        kind => column.kind == kind && column.suits_a_curve(),
    }
}

/// The series of a reading, named as the link names its column.
fn column_series(
    reading: &Reading,
    column: &str,
    curve: Option<&str>,
    notes: &mut Vec<Message>,
) -> Result<Series, Message> {
    add_notes(notes, &reading.notes);
    let key_of = |setting: Setting| WeatherFile::key(curve, setting);
    let mut series = reading
        .series
        .clone()
        .map_err(|refusal| error_with_remedy(&refusal, key_of))?;
    series.name = column.trim().replace(char::is_control, " ");
    Ok(series)
}

/// The link with the weather that it asks for in its fragment, and the notes from reading that.
pub fn with_weather(
    link: &Link,
    files: &Files,
    weather: Option<&DataFile>,
) -> Result<(Link, Vec<Message>), Vec<Message>> {
    let companion = link
        .get(keys::DATA_WITH)
        .and_then(|selector| selector.strip_prefix(keys::WITH_WEATHER));
    let has_weather_keys = link.pairs().any(|(key, _)| keys::is_about_weather(key));
    let mut new_link = link.clone();
    let mut notes = Vec::new();
    if weather.is_none() && companion.is_none() && !has_weather_keys {
        return Ok((new_link, notes));
    }

    new_link.set_packed_weather(None);
    let scenario = &Scenario::open(&new_link)?;
    let curve_sources = curve_sources(link, scenario.model());
    let file = WeatherFile::find(link, files, weather);
    if companion.is_none()
        && curve_sources
            .iter()
            .all(|curve_source| curve_source.column.is_none())
    {
        return match file {
            Some(file) if !file.is_of_cases => Err(vec![file.unused_file_error(&curve_sources)]),
            _ => Ok((new_link, notes)),
        };
    }

    // A file of weather comes first, then the link's fragment, then the file of cases.
    let series = match (file, link.packed_weather()) {
        (Some(file), packed) if packed.is_none() || !file.is_of_cases => {
            file.read_columns(&curve_sources, companion, &mut notes)
        }
        (_, Some(packed)) => columns_in_link(packed, &curve_sources),
        _ => Err(missing_weather_error()),
    };
    let series = series.map_err(|error| vec![error])?;
    let instance = &scenario
        .instance()
        .map_err(|failure| vec![scenario.explain(failure.into())])?;
    let data = Data {
        link,
        scenario,
        instance,
        files,
    };
    let start = data
        .weather_start(&series, &mut notes)
        .map_err(|error| vec![error])?;
    new_link.set_packed_weather(Some(&Columns { start, series }.pack()));
    Ok((new_link, notes))
}

/// The link with the temperature and the rain of the user's files added to its fragment, whether or not a
/// curve follows them. What was assumed in reading them is appended to `notes`.
pub fn with_main_weather(
    link: &Link,
    files: &Files,
    weather: Option<&DataFile>,
    notes: &mut Vec<Message>,
) -> Link {
    let mut new_link = link.clone();
    let Some(file) = WeatherFile::find(link, files, weather) else {
        return new_link;
    };
    let mut columns = link
        .packed_weather()
        .and_then(|packed| Columns::unpack(packed).ok())
        .unwrap_or_default();
    let survey = file.survey();
    for kind in [Kind::Temperature, Kind::Rain] {
        let best_column = survey
            .weather
            .iter()
            .filter(|column| column.kind == kind && column.suits_a_curve())
            .min_by_key(|column| column.rank);
        if let Some(WeatherColumn { name, .. }) = best_column
            && columns.find(name, None).is_none()
        {
            match column_series(&file.column(name), name, None, notes) {
                Ok(series) => columns.series.push((Kind::Other, series)),
                Err(error) => push_unique(notes, Message::warning(error.text)),
            }
        }
    }
    if !columns.series.is_empty() {
        new_link.set_packed_weather(Some(&columns.pack()));
    } else if !file.is_of_cases {
        let text = tr!("No temperature and no rain could be read from the file of weather.");
        notes.push(Message::warning(text));
    }
    new_link
}

fn missing_weather_error() -> Message {
    let text = tr!(
        "This scenario uses a file of weather, and a link never contains files. Open the file again, or give it with `--weather`."
    );
    Message::error(text).with_key(keys::WEATHER_SOURCE)
}

/// Unpacks the weather in a link's fragment, and checks that it has every curve's column.
fn columns_in_link(
    packed: &str,
    curve_sources: &[CurveSource],
) -> Result<Vec<(Kind, Series)>, Message> {
    let columns = Columns::from_link(packed)?;
    for curve_source in curve_sources {
        if let Some(name) = &curve_source.column
            && columns.find(name, Some(curve_source.kind())).is_none()
        {
            let reason = tr!("the weather in this link has no such column for this curve");
            return Err(Message::about_pair(
                &keys::for_curve(&curve_source.name),
                name,
                reason,
            ));
        }
    }
    Ok(columns.series)
}

impl Data<'_> {
    /// The day 0 of the cases, if they and the weather have dates, and else the weather's first row.
    fn weather_start(
        self,
        weather: &[(Kind, Series)],
        notes: &mut Vec<Message>,
    ) -> Result<f64, Message> {
        let first_time = weather
            .iter()
            .map(|(_, series)| series.times[0])
            .fold(f64::INFINITY, f64::min);
        if !self.has_source(FileSlot::Cases) {
            return Ok(first_time);
        }
        let Ok(cases) = self.series_in(FileSlot::Cases, &mut Vec::new()) else {
            return Ok(first_time);
        };
        if cases.is_dated && weather.iter().all(|(_, series)| series.is_dated) {
            return self.origin(&cases);
        }
        let text = tr!(
            "The cases and the weather do not both have dates, so they may not be aligned in time."
        );
        notes.push(Message::warning(text));
        Ok(first_time)
    }

    /// The column of weather that a value of `data.with` selects, as `weather:COLUMN` or by the
    /// name of the curve that follows it. `None` if the value is neither.
    pub(super) fn weather_companion(self, selector: &str) -> Option<Result<Series, Message>> {
        let name = match selector.strip_prefix(keys::WITH_WEATHER) {
            Some(name) => name.to_owned(),
            None => {
                let mut curve_sources = curve_sources(self.link, self.scenario.model()).into_iter();
                curve_sources
                    .find(|curve_source| curve_source.name == selector)?
                    .column?
            }
        };
        let columns = self
            .link
            .packed_weather()
            .and_then(|packed| Columns::unpack(packed).ok())
            .unwrap_or_default();
        if let Some(series) = columns.find(&name, None) {
            return Some(Ok(series.clone()));
        }
        let reason = say!("there is no weather with a column `{}`", quote(&name));
        Some(Err(Message::about_pair(keys::DATA_WITH, selector, reason)))
    }
}
