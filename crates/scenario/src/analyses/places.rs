//! Every place in a file against its usual range, the most unusual first.

use super::declaration::{AnalysisResult, Computation, Declaration, finite};
use super::table::{Table, inert};
use crate::cases::{Data, reporting_notes};
use crate::link::{FileSlot, Message, keys};
use denguelab_series::channel::Exclusion;
use denguelab_series::surveillance::Counts;
use denguelab_series::surveillance::status::{Level, Status, Trend};
use denguelab_series::{Place, Setting};
use denguelab_words::say;
use serde::Serialize;

pub(super) const PLACES: Declaration<PlacesAnswer> = Declaration {
    name: "places",
    about: "Every place in a file with its latest count, its usual range and its trend, the most unusual first",
    help: "Examples:\n  denguelab places --data districts.csv --csv\n  denguelab places 'channel.without=epidemics&data.incomplete=1' --data districts.csv",
    keys: &[
        FileSlot::Cases.source_key(),
        keys::DATA_INCOMPLETE,
        keys::CHANNEL_WITHOUT,
    ],
    answer: Computation::Serial(answer),
    table,
};

/// Rates are for this many people.
pub const RATE_POPULATION: f64 = 100_000.0;

#[derive(Clone, Debug)]
pub struct PlaceStatus {
    pub name: String,
    pub province: Option<String>,
    pub population: Option<f64>,
    pub choice: Option<(Setting, String)>,
    pub status: Status,
}

#[derive(Clone, Debug)]
pub struct PlacesReport {
    /// Those of all the places together.
    pub counts: Counts,
    pub whole: PlaceStatus,
    /// Whether the link chooses no one place.
    pub is_whole_chosen: bool,
    /// The most unusual first. A file of one place has that one.
    pub places: Vec<PlaceStatus>,
    pub provinces: Vec<PlaceStatus>,
    pub notes: Vec<Message>,
}

impl PlaceStatus {
    /// That of a series by itself.
    pub fn of(counts: &Counts, exclusion: &Exclusion) -> Self {
        Self {
            name: counts.series.name.clone(),
            province: None,
            population: None,
            choice: None,
            status: Status::of(counts, exclusion),
        }
    }

    /// The cases of the last four weeks, or the last month, for each [`RATE_POPULATION`] people.
    pub fn rate(&self) -> Option<f64> {
        finite(RATE_POPULATION * self.status.recent_cases / self.population?)
    }
}

pub fn report(data: Data<'_>) -> Result<PlacesReport, Message> {
    let mut notes = Vec::new();
    let all = data.places(&mut notes)?;
    let exclusion = data.exclusion();
    let status_of = |place: &Place| {
        Ok(PlaceStatus {
            name: place.name.clone(),
            province: place.province.clone(),
            population: place.population,
            choice: place.choice.clone(),
            ..PlaceStatus::of(&data.counts_of(place.series.clone())?, &exclusion)
        })
    };
    let ranked = |places: &[Place]| {
        let mut ranked = places
            .iter()
            .map(status_of)
            .collect::<Result<Vec<_>, Message>>()?;
        ranked.sort_by(|a, b| a.status.compare(&b.status));
        Ok::<_, Message>(ranked)
    };
    let counts = data.counts_of(all.whole.series.clone())?;
    let whole = status_of(&all.whole)?;
    let places = if all.places.is_empty() {
        vec![whole.clone()]
    } else {
        ranked(&all.places)?
    };

    notes.extend(reporting_notes(&counts));
    let silent_count = places
        .iter()
        .filter(|place| place.status.level == Level::NotReported)
        .count();
    if silent_count > 0 && places.len() > 1 {
        let text = say!(
            "Some places seem not to have reported the last count, so the total may be too low: {silent_count} of {}.",
            places.len()
        );
        notes.push(Message::warning(text).with_key(keys::DATA_INCOMPLETE));
    }
    Ok(PlacesReport {
        counts,
        whole,
        is_whole_chosen: all.whole.is_chosen,
        places,
        provinces: ranked(&all.provinces)?,
        notes,
    })
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PlacesAnswer {
    /// The first day of the latest week or month.
    pub date: String,
    pub places: Vec<PlaceEntry>,
    pub provinces: Vec<PlaceEntry>,
    pub whole: PlaceEntry,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PlaceEntry {
    pub name: String,
    pub province: Option<String>,
    pub above: bool,
    pub level: &'static str,
    pub latest: Option<f64>,
    pub usual_low: Option<f64>,
    pub usual_median: Option<f64>,
    pub usual_high: Option<f64>,
    pub trend: &'static str,
    /// The cases of the last four weeks or the last month, and of as long before.
    pub recent: Option<f64>,
    pub earlier: Option<f64>,
    pub population: Option<f64>,
    /// `recent` for each 100,000 people.
    pub rate: Option<f64>,
    /// How many of the last year's rows are missing or look unreported.
    pub unreported: usize,
}

impl From<&PlaceStatus> for PlaceEntry {
    fn from(place: &PlaceStatus) -> Self {
        let status = &place.status;
        Self {
            name: place.name.clone(),
            province: place.province.clone(),
            above: status.level.is_above(),
            level: match status.level {
                Level::FarAbove => "far-above",
                Level::Above => "above",
                Level::NotReported => "not-reported",
                Level::TooFewCases => "few-cases",
                Level::NoRange => "no-range",
                Level::Usual => "usual",
                Level::Below => "below",
            },
            latest: finite(status.latest),
            usual_low: finite(status.usual.low),
            usual_median: finite(status.usual.median),
            usual_high: finite(status.usual.high),
            trend: match status.trend {
                Trend::Rising => "rising",
                Trend::Falling => "falling",
                Trend::Unclear => "unclear",
            },
            recent: finite(status.recent_cases),
            earlier: finite(status.earlier_cases),
            population: place.population,
            rate: place.rate(),
            unreported: status.unreported_count,
        }
    }
}

fn answer(data: Data<'_>) -> AnalysisResult<PlacesAnswer> {
    let report = report(data)?;
    let entries = |places: &[PlaceStatus]| places.iter().map(PlaceEntry::from).collect();
    let answer = PlacesAnswer {
        date: report.counts.series.label(report.counts.last_row()),
        places: entries(&report.places),
        provinces: entries(&report.provinces),
        whole: (&report.whole).into(),
    };
    Ok((answer, report.notes))
}

fn table(answer: &PlacesAnswer) -> Table<'_> {
    let mut entries = answer.places.clone();
    for entry in &mut entries {
        entry.name = inert(&entry.name);
        entry.province = entry.province.as_deref().map(inert);
    }
    Table::of_entries(&entries, &[])
}
