//! Replaces a model's curves (its time-varying inputs) with the weather that its link holds.
//!
//! `cases::weather` reads files of weather and puts their columns into the link.

mod packed;

pub use packed::Columns;

use crate::link::{Link, Message, keys, quote};
use denguelab_core::{Model, Weather, YEAR_DAYS, limits};
use denguelab_series::weather::{Kind, Record, Unit, day_of_year};
use denguelab_series::{Series, calendar};
use denguelab_words::{say, tr};
use std::cell::RefCell;
use std::sync::Arc;

/// A curve (a time-varying input of the model), and the column of weather that the link assigns to
/// it, if any.
#[derive(Clone, Debug, PartialEq)]
pub struct CurveSource {
    pub name: String,
    pub unit: Option<String>,
    pub column: Option<String>,
}

impl CurveSource {
    fn known_unit(&self) -> Option<Unit> {
        Unit::named(self.unit.as_deref()?)
    }

    pub fn kind(&self) -> Kind {
        self.known_unit().map_or(Kind::Other, |unit| unit.kind)
    }

    /// Converts a value in °C or mm a day to the curve's unit.
    pub fn in_curve_unit(&self, value: f64) -> f64 {
        self.known_unit()
            .map_or(value, |unit| unit.from_standard(value))
    }
}

/// Each of the model's curves with the column that the link assigns to it.
pub fn curve_sources(link: &Link, model: &Model) -> Vec<CurveSource> {
    let mut curve_sources = Vec::new();
    for curve in model.curves() {
        let quantity = model.column(curve.column);
        let column = link
            .get(&keys::for_curve(&quantity.name))
            .or(link.get(&format!("weather.curve.{}", quantity.name)))
            .map(str::trim)
            .filter(|name| !name.is_empty());
        curve_sources.push(CurveSource {
            name: quantity.name.clone(),
            unit: quantity.unit.clone(),
            column: column.map(str::to_owned),
        });
    }
    curve_sources
}

/// Whether a scenario asks for weather, and whether it has it.
#[derive(Clone, Debug, Default)]
pub enum WeatherStatus {
    #[default]
    NotRequested,
    /// The link does not hold the weather, so the curves stay as the model's text defines them.
    Missing,
    Applied(Arc<AppliedWeather>),
}

/// A model whose curves follow recorded weather.
#[derive(Debug)]
pub struct AppliedWeather {
    pub model: Arc<Model>,
    /// The time of day 0 on the weather's axis, which is the calendar if `is_dated`.
    pub start: f64,
    pub is_dated: bool,
    /// Every followed column has a record from this day of the model up to `recorded_until`.
    recorded_from: f64,
    recorded_until: f64,
    summary: String,
    notes: Vec<Message>,
}

/// A status with all the inputs that it was computed from.
struct CachedStatus {
    model: Arc<Model>,
    curve_sources: Vec<CurveSource>,
    start: Option<String>,
    packed: String,
    status: WeatherStatus,
}

impl WeatherStatus {
    /// Applies the link's weather to a model. The last result is cached, since a slider asks for it
    /// many times a second.
    pub fn of(link: &Link, model: &Arc<Model>) -> Result<Self, Message> {
        thread_local! {
            static CACHE: RefCell<Option<CachedStatus>> = const { RefCell::new(None) };
        }
        let curve_sources = curve_sources(link, model);
        if curve_sources
            .iter()
            .all(|curve_source| curve_source.column.is_none())
        {
            return Ok(Self::NotRequested);
        }
        let Some(packed) = link.packed_weather() else {
            return Ok(Self::Missing);
        };
        let start = link
            .get(keys::WEATHER_START)
            .filter(|start| !start.trim().is_empty());
        CACHE.with_borrow_mut(|cache| {
            if let Some(cached) = cache
                && Arc::ptr_eq(&cached.model, model)
                && cached.curve_sources == curve_sources
                && cached.start.as_deref() == start
                && cached.packed == packed
            {
                return Ok(cached.status.clone());
            }
            let columns = Columns::from_link(packed)?;
            let status = match AppliedWeather::new(model, &curve_sources, start, &columns)? {
                Some(applied) => Self::Applied(applied.into()),
                None => Self::Missing,
            };
            *cache = Some(CachedStatus {
                model: Arc::clone(model),
                curve_sources,
                start: start.map(str::to_owned),
                packed: packed.into(),
                status: status.clone(),
            });
            Ok(status)
        })
    }

    pub fn applied(&self) -> Option<&AppliedWeather> {
        match self {
            Self::Applied(weather) => Some(weather),
            _ => None,
        }
    }

    /// What the curves follow in a run of `days`, then any warnings, then the details.
    pub fn notes(&self, days: f64) -> Vec<Message> {
        match self {
            Self::NotRequested => Vec::new(),
            Self::Missing => {
                let text = tr!(
                    "These results use the curves as the model writes them, and not the weather that this scenario asks for. Its file is missing, or cannot be read yet."
                );
                vec![Message::warning(text).with_key(keys::WEATHER_SOURCE)]
            }
            Self::Applied(weather) => {
                let mut notes = vec![Message::remark(weather.summary.clone())];
                notes.extend(weather.coverage_warning(days));
                notes.extend_from_slice(&weather.notes);
                notes
            }
        }
    }
}

impl AppliedWeather {
    /// `None` if a column is missing. `start_text` is the value of `weather.start`.
    fn new(
        model: &Model,
        curve_sources: &[CurveSource],
        start_text: Option<&str>,
        columns: &Columns,
    ) -> Result<Option<Self>, Message> {
        let Some(followed_series) = find_series(curve_sources, columns) else {
            return Ok(None);
        };
        let Some(&first_series) = followed_series.iter().flatten().next() else {
            return Ok(None);
        };
        let start_error = |reason: String| {
            Message::about_pair(keys::WEATHER_START, start_text.unwrap_or_default(), reason)
        };
        let too_far = || {
            start_error(say!(
                "the weather and day 0 must lie within the limit of {} days",
                limits::DAYS
            ))
        };
        let is_dated = first_series.is_dated;
        let start = match start_text {
            Some(text) => first_series.time_at(text, false).map_err(start_error)?,
            None => columns.start,
        };
        // A delayed curve reads the days before day 0 too.
        let earliest = if model.has_delays() {
            start - YEAR_DAYS as f64
        } else {
            start
        };

        let mut forcings = Vec::new();
        let mut notes = Vec::new();
        let mut assignments = Vec::new();
        let mut recorded_from = f64::NEG_INFINITY;
        let mut recorded_until = f64::INFINITY;
        for (curve_source, series) in curve_sources.iter().zip(followed_series) {
            let Some(series) = series else {
                forcings.push(None);
                continue;
            };
            let record = Record::new(series, earliest, limits::DAYS).ok_or_else(too_far)?;
            let forcing = to_forcing(&record, curve_source, start, is_dated).ok_or_else(too_far)?;
            forcings.push(Some(forcing));

            let (first_time, last_time) = record.span;
            recorded_from = recorded_from.max(first_time - start);
            recorded_until = recorded_until.min(last_time + series.step - start);

            let curve = &curve_source.name;
            let column = quote(&series.name);
            assignments.push(say!("`{curve}` follows `{column}`"));
            notes.extend(record.notes.iter().map(Message::from));
            if curve_source.kind() == Kind::Other {
                let text = say!(
                    "`{curve}` takes the numbers of `{column}` as they are. Only a curve in a unit such as °C or mm/day has them converted and checked."
                );
                notes.push(Message::note(curve_source.unit.is_none(), text));
            }
        }
        Ok(Some(Self {
            model: model.following(&forcings).into(),
            start,
            is_dated,
            recorded_from,
            recorded_until,
            summary: summary(&assignments.join(", "), start, is_dated),
            notes,
        }))
    }

    /// A warning if a run of `days` goes past either end of the record.
    pub fn coverage_warning(&self, days: f64) -> Option<Message> {
        let leaves_record = self.recorded_from > 0.0 || days > self.recorded_until;
        if !leaves_record {
            return None;
        }
        let from = self.start + self.recorded_from;
        let to = self.start + (self.recorded_until - 1.0);
        let text = if self.is_dated {
            let from = calendar::iso(from);
            let to = calendar::iso(to);
            say!(
                "The weather runs from {from} to {to}. Outside those days, the run takes its mean year."
            )
        } else {
            say!(
                "The weather runs from day {from} to day {to}. Outside those days, the run takes its mean year."
            )
        };
        Some(Message::warning(text))
    }
}

/// For each curve, the series that it follows, if any. `None` if a column is missing.
fn find_series<'a>(
    curve_sources: &[CurveSource],
    columns: &'a Columns,
) -> Option<Vec<Option<&'a Series>>> {
    let mut found = Vec::new();
    for curve_source in curve_sources {
        let series = match &curve_source.column {
            Some(name) => Some(columns.find(name, Some(curve_source.kind()))?),
            None => None,
        };
        found.push(series);
    }
    Some(found)
}

/// A record in the curve's unit, with its times counted from `start`.
fn to_forcing(
    record: &Record,
    curve_source: &CurveSource,
    start: f64,
    is_dated: bool,
) -> Option<Weather> {
    let points: Vec<(f64, f64)> = record
        .points
        .iter()
        .map(|&(time, value)| (time - start, curve_source.in_curve_unit(value)))
        .collect();
    let (last_time, _) = record.points[points.len() - 1];
    let positions_in_year = [start, last_time].map(|time| day_of_year(time, is_dated));
    let mean_year = record
        .mean_year
        .map(|value| curve_source.in_curve_unit(value));
    Weather::new(&points, &mean_year, positions_in_year)
}

/// The sentence that says which column each curve follows, and when day 0 is.
fn summary(assignments: &str, start: f64, is_dated: bool) -> String {
    if is_dated {
        say!(
            "Real weather: {}. Day 0 is {}.",
            assignments,
            calendar::iso(start)
        )
    } else {
        say!("Real weather: {}. Day 0 is day {}.", assignments, start)
    }
}
