//! A model under the weather that its link holds. Files are read elsewhere, into the link.

mod packed;

pub use packed::Columns;

use crate::link::{Level, Link, Message, keys, quote};
use denguelab_core::{Model, Weather, YEAR_DAYS, limits};
use denguelab_series::weather::{Kind, Record, Unit, place_in_year};
use denguelab_series::{Series, calendar};
use denguelab_words::{say, tr};
use std::cell::RefCell;
use std::sync::Arc;

/// A curve, and the column that the link has it follow, if any.
#[derive(Clone, Debug, PartialEq)]
pub struct Follower {
    pub name: String,
    pub unit: Option<String>,
    pub column: Option<String>,
}

impl Follower {
    fn known_unit(&self) -> Option<Unit> {
        Unit::named(self.unit.as_deref()?)
    }

    pub fn kind(&self) -> Kind {
        self.known_unit().map_or(Kind::Other, |unit| unit.kind)
    }

    /// A value in °C or mm a day, in the curve's own unit.
    pub fn in_own_unit(&self, value: f64) -> f64 {
        self.known_unit()
            .map_or(value, |unit| unit.from_standard(value))
    }
}

/// One for each of the model's curves.
pub fn followers(link: &Link, model: &Model) -> Vec<Follower> {
    let follower = |column: usize| {
        let own = model.column(column);
        let given = link
            .get(&keys::for_curve(&own.name))
            .or(link.get(&format!("weather.curve.{}", own.name)));
        let column = given
            .map(str::trim)
            .filter(|name| !name.is_empty())
            .map(str::to_owned);
        Follower {
            name: own.name.clone(),
            unit: own.unit.clone(),
            column,
        }
    };
    model
        .curves()
        .iter()
        .map(|curve| follower(curve.column))
        .collect()
}

/// Where a scenario stands with the weather that its link asks for.
#[derive(Clone, Debug, Default)]
pub enum Standing {
    #[default]
    NotAsked,
    /// The link does not hold it, so the curves are as the text has them.
    Lacking,
    Following(Arc<Following>),
}

#[derive(Debug)]
pub struct Following {
    pub model: Arc<Model>,
    /// The time of day 0 on the weather's axis, which is the calendar if `is_dated`.
    pub start: f64,
    pub is_dated: bool,
    /// The model's days for which every followed column has a record.
    span: (f64, f64),
    summary: String,
    notes: Vec<Message>,
}

/// All that a [`Following`] is made from.
type Recipe = (Arc<Model>, Vec<Follower>, Option<String>, String);

impl Standing {
    /// The last is kept, since a slider asks for the same one many times a second.
    pub fn of(link: &Link, model: &Arc<Model>) -> Result<Self, Message> {
        thread_local! {
            static LAST: RefCell<Option<(Recipe, Standing)>> = const { RefCell::new(None) };
        }
        let followers = followers(link, model);
        let packed = match link.packed_weather() {
            _ if followers.iter().all(|own| own.column.is_none()) => return Ok(Self::NotAsked),
            None => return Ok(Self::Lacking),
            Some(packed) => packed,
        };
        let start = link
            .get(keys::WEATHER_START)
            .filter(|start| !start.trim().is_empty());
        LAST.with_borrow_mut(|last| {
            let is_same = |own: &Recipe| {
                Arc::ptr_eq(&own.0, model)
                    && (&own.1, own.2.as_deref(), own.3.as_str()) == (&followers, start, packed)
            };
            if let Some((_, standing)) = last.as_ref().filter(|last| is_same(&last.0)) {
                return Ok(standing.clone());
            }
            let refuse =
                |reason| Message::about_pair(keys::WEATHER_SOURCE, keys::FROM_LINK, reason);
            let following = Following::new(
                model,
                &followers,
                start,
                &Columns::unpack(packed).map_err(refuse)?,
            )?;
            let standing = following.map_or(Self::Lacking, |own| Self::Following(own.into()));
            *last = Some((
                (
                    Arc::clone(model),
                    followers,
                    start.map(str::to_owned),
                    packed.into(),
                ),
                standing.clone(),
            ));
            Ok(standing)
        })
    }

    pub fn following(&self) -> Option<&Following> {
        if let Self::Following(own) = self {
            Some(own)
        } else {
            None
        }
    }

    /// What the curves follow in a run of `days`, then any warnings, then the details.
    pub fn notes(&self, days: f64) -> Vec<Message> {
        let own = match self {
            Self::NotAsked => return Vec::new(),
            Self::Lacking => {
                let text = tr!(
                    "These results use the curves as the model writes them, and not the weather that this scenario asks for. Its file is missing, or cannot be read yet."
                );
                return vec![Message {
                    key: Some(keys::WEATHER_SOURCE.into()),
                    ..Message::new(Level::Warning, text)
                }];
            }
            Self::Following(own) => own,
        };
        [Message::new(Level::Remark, own.summary.clone())]
            .into_iter()
            .chain(own.outside(days))
            .chain(own.notes.clone())
            .collect()
    }
}

fn moment(time: f64, is_dated: bool) -> String {
    if is_dated {
        calendar::iso(time)
    } else {
        say!("day {}", time)
    }
}

impl Following {
    /// `None` if a column is not there.
    fn new(
        model: &Model,
        followers: &[Follower],
        start: Option<&str>,
        columns: &Columns,
    ) -> Result<Option<Self>, Message> {
        let series = |own: &Follower| {
            own.column
                .as_ref()
                .map(|name| columns.find(name, Some(own.kind())).ok_or(()))
                .transpose()
        };
        let Ok(all) = followers
            .iter()
            .map(series)
            .collect::<Result<Vec<Option<&Series>>, ()>>()
        else {
            return Ok(None);
        };
        let Some(&first) = all.iter().flatten().next() else {
            return Ok(None);
        };
        let refuse = |reason: String| {
            Message::about_pair(keys::WEATHER_START, start.unwrap_or_default(), reason)
        };
        let (start, is_dated) = (
            start
                .map_or(Ok(columns.start), |text| first.time_at(text, false))
                .map_err(refuse)?,
            first.is_dated,
        );
        let (mut weather, mut notes, mut pairs) = (Vec::new(), Vec::new(), Vec::new());
        let mut span = (f64::NEG_INFINITY, f64::INFINITY);
        for (follower, series) in followers.iter().zip(all) {
            let Some(series) = series else {
                weather.push(None);
                continue;
            };
            let too_far = || {
                refuse(say!(
                    "the weather and day 0 must lie within the limit of {} days",
                    limits::DAYS
                ))
            };
            // A delayed curve reads the days before day 0 too.
            let earliest = if model.has_delays() {
                start - YEAR_DAYS as f64
            } else {
                start
            };
            let record = Record::new(series, earliest, limits::DAYS).ok_or_else(too_far)?;
            let points: Vec<_> = record
                .points
                .iter()
                .map(|own| (own.0 - start, follower.in_own_unit(own.1)))
                .collect();
            let places = [start, record.points[points.len() - 1].0]
                .map(|time| place_in_year(time, is_dated));
            let year = record.mean_year.map(|value| follower.in_own_unit(value));
            weather.push(Some(
                Weather::new(&points, &year, places).ok_or_else(too_far)?,
            ));
            span = (
                span.0.max(record.span.0 - start),
                span.1.min(record.span.1 + series.step - start),
            );
            let (curve, column) = (&follower.name, quote(&series.name));
            pairs.push(say!("`{curve}` follows `{column}`"));
            notes.extend(record.notes.iter().map(Message::from));
            notes.extend((follower.kind() == Kind::Other).then(|| {
                let text = say!("`{curve}` takes the numbers of `{column}` as they are. Only a curve in a unit such as °C or mm/day has them converted and checked.");
                Message::new(if follower.unit.is_none() { Level::Warning } else { Level::Remark }, text)
            }));
        }
        let summary = say!(
            "Real weather: {}. Day 0 is {}.",
            pairs.join(", "),
            moment(start, is_dated)
        );
        Ok(Some(Self {
            model: model.following(&weather).into(),
            start,
            is_dated,
            span,
            summary,
            notes,
        }))
    }

    /// A warning if a run of `days` goes past either end of the record.
    pub fn outside(&self, days: f64) -> Option<Message> {
        let [from, to] =
            [self.span.0, self.span.1 - 1.0].map(|day| moment(self.start + day, self.is_dated));
        let text = say!(
            "The weather runs from {from} to {to}. Outside those days, the run takes its mean year."
        );
        (self.span.0 > 0.0 || days > self.span.1).then(|| Message::new(Level::Warning, text))
    }
}
