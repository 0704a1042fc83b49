//! A wave's front: its speed against an input, and its shape.

use super::declaration::{
    Declaration, Found, Numbers, Progress, Request, finite, named, notes, required_axis,
};
use super::table::Table;
use super::wave::why_no_wave;
use crate::link::{Level, Message, keys};
use crate::progress::tell;
use crate::scenario::{Axis, Scenario};
use denguelab_core::space::{Front, profile, speeds};
use denguelab_core::{Failure, Note, check_range, rounded};
use denguelab_words::tr;
use indexmap::IndexMap;
use serde::Serialize;

/// Even spans of the range in the curve of speeds.
const SPANS: u32 = 48;

pub(super) const SPEEDS: Declaration<SpeedsAnswer> = Declaration {
    name: "speeds",
    about: "The predicted speed of spread over the range of `vary.name`",
    help: "",
    keys: &[keys::VARY.name, keys::VARY.from, keys::VARY.to],
    answer: over_range,
    table: |answer| Table::lists(answer, &["values", "right", "left"]),
};

pub(super) const PROFILE: Declaration<ProfileAnswer> = Declaration {
    name: "profile",
    about: "The shape of a front that moves towards +x at `wave.speed`",
    help: "",
    keys: &[keys::WAVE_SPEED],
    answer: shape,
    table: |answer| Table::lists(answer, &["x", "series"]),
};

/// Speeds are outwards in km/day, and `None` where a few cases die out.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SpeedsAnswer {
    pub name: String,
    pub values: Vec<f64>,
    pub right: Numbers,
    pub left: Numbers,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ProfileAnswer {
    pub speed: f64,
    /// Km ahead of the front.
    pub x: Vec<f64>,
    pub series: IndexMap<String, Vec<f64>>,
}

/// What `vary.*` gives, or else the first parameter of movement.
pub fn varied(scenario: &Scenario) -> Axis {
    scenario.axis(
        keys::VARY,
        scenario
            .model()
            .spatial_parameters()
            .first()
            .copied()
            .unwrap_or(scenario.varied().0),
    )
}

/// With the notes that hold anywhere in the range.
pub fn speed_curve(
    scenario: &Scenario,
    progress: Progress<'_>,
) -> Result<(SpeedsAnswer, Vec<Note>), Failure> {
    let (instance, (input, (from, to))) = (scenario.instance()?, varied(scenario));
    check_range(from, to)?;
    let name = scenario.model().input(input).name.clone();
    let (mut curve, mut notes) = (
        SpeedsAnswer {
            name,
            values: Vec::new(),
            right: Vec::new(),
            left: Vec::new(),
        },
        Vec::new(),
    );
    // A speed rises as a square root from zero, so the first span is cut finer.
    for span in [0.0, 0.05, 0.2, 0.5]
        .into_iter()
        .chain((1..=SPANS).map(f64::from))
    {
        let share = span / f64::from(SPANS);
        progress(share);
        let value = from + share * (to - from);
        let found = instance
            .with(input, value)
            .and_then(|other| speeds(&other))
            .ok();
        let [left, right] = found
            .as_ref()
            .and_then(|found| found.fronts)
            .map_or([None; 2], |fronts| fronts.map(|own| finite(own.speed)));
        Note::merge(
            &mut notes,
            found
                .into_iter()
                .flat_map(|found| found.notes)
                .filter(|note| *note == Note::SlowChangesHeld),
        );
        curve.values.push(value);
        curve.right.push(right);
        curve.left.push(left);
    }
    Ok((curve, notes))
}

/// The speed of the profile: the link's, or else a little above the least.
pub fn profile_speed(scenario: &Scenario, least: Front) -> f64 {
    let usual = rounded(least.speed + 0.2 * least.speed.abs().max(1e-3), 2)
        .parse()
        .unwrap_or(least.speed);
    scenario
        .settings()
        .number(keys::WAVE_SPEED)
        .unwrap_or(usual)
}

pub enum Shape {
    /// With a warning if it had not come to rest.
    Found(ProfileAnswer, Option<Message>),
    /// Why there is no such front.
    Impossible(String),
}

pub fn find_shape(scenario: &Scenario, speed: f64) -> Result<Shape, Failure> {
    Ok(match profile(&scenario.instance()?, speed) {
        Ok(Some(front)) if front.has_outrun => Shape::Impossible(
            tr!("No front is this slow: the many cases behind it push it faster.").into(),
        ),
        Ok(Some(front)) => {
            let text = tr!(
                "The shape had not come to rest when the search ended, so this is only its latest form."
            );
            let answer = ProfileAnswer {
                speed,
                x: front.x,
                series: named(scenario.model(), front.columns),
            };
            Shape::Found(
                answer,
                (!front.settled).then(|| Message::new(Level::Warning, text)),
            )
        }
        Ok(None) => Shape::Impossible(why_no_wave(true).into()),
        Err(failure @ (Failure::TooSlow { .. } | Failure::NoFixedFront)) => {
            Shape::Impossible(failure.to_string())
        }
        Err(failure) => return Err(failure),
    })
}

fn over_range(
    Request {
        scenario, instance, ..
    }: Request<'_>,
) -> Found<SpeedsAnswer> {
    required_axis(scenario)?;
    let mut caveats = speeds(instance)?.notes;
    let (answer, elsewhere) = speed_curve(scenario, &mut tell)?;
    Note::merge(&mut caveats, elsewhere);
    Ok((answer, notes(instance, &caveats)))
}

fn shape(
    Request {
        scenario, instance, ..
    }: Request<'_>,
) -> Found<ProfileAnswer> {
    let least = speeds(instance)?;
    let [_, front] = least
        .fronts
        .ok_or_else(|| Message::error(why_no_wave(true)))?;
    match find_shape(scenario, profile_speed(scenario, front))? {
        Shape::Found(answer, warning) => Ok((
            answer,
            notes(instance, &least.notes)
                .into_iter()
                .chain(warning)
                .collect(),
        )),
        Shape::Impossible(reason) => Err(Message::error(reason)),
    }
}
