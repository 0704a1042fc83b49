//! A wave's front: its speed against an input, and its shape.

use super::declaration::{
    AnalysisResult, Computation, Declaration, Numbers, Progress, Request, all_notes,
    by_column_name, finite, required_axis,
};
use super::table::Table;
use super::wave::why_no_wave;
use crate::link::{Message, keys};
use crate::progress::report;
use crate::scenario::{Axis, Scenario};
use denguelab_core::space::{Front, profile, speeds};
use denguelab_core::{Failure, Note, check_range, rounded};
use denguelab_words::tr;
use indexmap::IndexMap;
use serde::Serialize;

/// The number of equal intervals of the range in the curve of speeds.
const INTERVALS: u32 = 48;
/// The points in the first interval, as fractions of it. A speed rises from zero as a square root,
/// so it needs more there.
const FIRST_INTERVAL_POINTS: [f64; 4] = [0.0, 0.05, 0.2, 0.5];

pub(super) const SPEEDS: Declaration<SpeedsAnswer> = Declaration {
    name: "speeds",
    about: "The predicted speed of spread over the range of `vary.name`",
    help: "",
    keys: &[keys::VARY.name, keys::VARY.from, keys::VARY.to],
    answer: Computation::Serial(speeds_answer),
    table: |answer| Table::lists(answer, &["values", "right", "left"]),
};

pub(super) const PROFILE: Declaration<ProfileAnswer> = Declaration {
    name: "profile",
    about: "The shape of a front that moves towards +x at `wave.speed`",
    help: "",
    keys: &[keys::WAVE_SPEED],
    answer: Computation::Serial(profile_answer),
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

/// The axis that `vary.*` gives, or else that of the first parameter of movement.
pub fn varied(scenario: &Scenario) -> Axis {
    let (first_slider, _) = scenario.varied();
    let spatial_parameters = scenario.model().spatial_parameters();
    let default = spatial_parameters.first().copied().unwrap_or(first_slider);
    scenario.axis(keys::VARY, default)
}

/// The linear spreading speed each way over the varied range, with the notes that apply to any of it.
pub fn speed_curve(
    scenario: &Scenario,
    progress: Progress<'_>,
) -> Result<(SpeedsAnswer, Vec<Note>), Failure> {
    let instance = scenario.instance()?;
    let (input, (from, to)) = varied(scenario);
    check_range(from, to)?;
    let mut curve = SpeedsAnswer {
        name: scenario.model().input(input).name.clone(),
        values: Vec::new(),
        right: Vec::new(),
        left: Vec::new(),
    };
    let mut notes = Vec::new();
    let interval_ends = (1..=INTERVALS).map(f64::from);
    for position in FIRST_INTERVAL_POINTS.into_iter().chain(interval_ends) {
        let fraction = position / f64::from(INTERVALS);
        progress(fraction);
        let value = from + fraction * (to - from);
        let mut fronts = None;
        if let Ok(mut prediction) = instance
            .with(input, value)
            .and_then(|varied| speeds(&varied))
        {
            fronts = prediction.fronts;
            prediction
                .notes
                .retain(|note| *note == Note::SlowChangesHeld);
            Note::merge(&mut notes, prediction.notes);
        }
        curve.values.push(value);
        curve
            .left
            .push(fronts.and_then(|[left, _]| finite(left.speed)));
        curve
            .right
            .push(fronts.and_then(|[_, right]| finite(right.speed)));
    }
    Ok((curve, notes))
}

/// The speed of the profile: the link's, or else about 20% above that of the slowest front.
pub fn profile_speed(scenario: &Scenario, slowest: Front) -> f64 {
    if let Some(speed) = scenario.settings().number(keys::WAVE_SPEED) {
        return speed;
    }
    let margin = 0.2 * slowest.speed.abs().max(1e-3);
    rounded(slowest.speed + margin, 2)
        .parse()
        .unwrap_or(slowest.speed)
}

/// The result of seeking a travelling wave's profile.
pub enum Shape {
    /// With a warning if the search had not converged.
    Found(ProfileAnswer, Option<Message>),
    /// Why there is no such front.
    Impossible(String),
}

/// The profile of the travelling wave that has this speed.
pub fn find_profile(scenario: &Scenario, speed: f64) -> Result<Shape, Failure> {
    let front = match profile(&scenario.instance()?, speed) {
        Ok(Some(front)) => front,
        Ok(None) => return Ok(Shape::Impossible(why_no_wave(true).into())),
        Err(failure @ (Failure::TooSlow { .. } | Failure::NoFixedFront)) => {
            return Ok(Shape::Impossible(failure.to_string()));
        }
        Err(failure) => return Err(failure),
    };
    if front.has_outrun {
        let reason = tr!("No front is this slow: the many cases behind it push it faster.");
        return Ok(Shape::Impossible(reason.into()));
    }
    let mut warning = None;
    if !front.settled {
        warning = Some(Message::warning(tr!(
            "The shape was still changing when the search ended, so this is only its latest form."
        )));
    }
    let answer = ProfileAnswer {
        speed,
        x: front.x,
        series: by_column_name(scenario.model(), front.columns),
    };
    Ok(Shape::Found(answer, warning))
}

fn speeds_answer(request: Request<'_>) -> AnalysisResult<SpeedsAnswer> {
    let Request {
        scenario, instance, ..
    } = request;
    required_axis(scenario)?;
    let mut notes = speeds(instance)?.notes;
    let (answer, range_notes) = speed_curve(scenario, &mut report)?;
    Note::merge(&mut notes, range_notes);
    Ok((answer, all_notes(instance, &notes)))
}

fn profile_answer(request: Request<'_>) -> AnalysisResult<ProfileAnswer> {
    let Request {
        scenario, instance, ..
    } = request;
    let prediction = speeds(instance)?;
    let Some([_, right_front]) = prediction.fronts else {
        return Err(Message::error(why_no_wave(true)));
    };
    match find_profile(scenario, profile_speed(scenario, right_front))? {
        Shape::Found(answer, warning) => {
            let mut notes = all_notes(instance, &prediction.notes);
            notes.extend(warning);
            Ok((answer, notes))
        }
        Shape::Impossible(reason) => Err(Message::error(reason)),
    }
}
