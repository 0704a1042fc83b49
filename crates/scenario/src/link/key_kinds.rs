//! The kind of value that each key takes.

use super::FileSlot;
use super::keys::*;
use super::question::{
    DataQuestion, LongRunQuestion, ModelQuestion, OutbreakQuestion, PapersQuestion, SpaceQuestion,
    ThresholdQuestion,
};
use denguelab_core::limits;
use denguelab_series::Setting;

/// What a setting's value may be.
#[derive(Clone, Copy)]
pub(crate) enum Kind {
    /// Checked elsewhere.
    Text,
    Choice(&'static [&'static str]),
    /// Several of these, separated by commas, or `-` for none.
    Choices(&'static [&'static str]),
    Language,
    Number,
    /// Above 0 and at most this.
    Positive(f64),
    /// A number above 0, or this word.
    PositiveOr(&'static str),
    /// Years, separated by commas or underscores, or this word.
    YearsOr(&'static str),
    WholeNumber {
        least: u32,
        most: u32,
    },
    /// At most this many numbers.
    Numbers(usize),
    /// At most this many pairs of numbers.
    Points(usize),
    Input,
    Inputs,
    /// Inputs, measures and `days`.
    Sliders,
    Compartment,
    Curve,
    /// Two of the model's strains.
    Strains,
    /// Lines of the Outbreak view.
    Lines,
}

pub(crate) const SETTINGS: &[(&str, Kind)] = &[
    (MODEL, Kind::Text),
    (PRESET, Kind::Text),
    (LINK, Kind::Text),
    (DAYS, Kind::Positive(limits::DAYS)),
    (STEP, Kind::Positive(f64::INFINITY)),
    (VIEW, Kind::Choice(VIEWS)),
    (VIEW_FIRST, Kind::Text),
    (OUTBREAK_PICTURE, Kind::Choice(OutbreakQuestion::IDS)),
    (THRESHOLD_PICTURE, Kind::Choice(ThresholdQuestion::IDS)),
    (MODEL_PICTURE, Kind::Choice(ModelQuestion::IDS)),
    (PAPER_FIGURE, Kind::Text),
    (LANG, Kind::Language),
    (EMBED, FLAG),
    (EMBED_SLIDERS, Kind::Sliders),
    (EMBED_SHOW, Kind::Choices(EMBED_PARTS)),
    (EMBED_THEME, Kind::Choice(&["light", "dark", "auto"])),
    (PAPER, Kind::Choice(&PAPERS)),
    (PAPER_SHOW, Kind::Choice(PapersQuestion::IDS)),
    (ABOUT_MODEL, FLAG),
    (INFECTED, Kind::Text),
    (EDITED, Kind::Choice(&["1"])),
    (
        SEED,
        Kind::WholeNumber {
            least: 0,
            most: u32::MAX,
        },
    ),
    (CHART_SCALE, Kind::Choice(&["linear", "log"])),
    (CHART_TIME, Kind::Choice(&["days", "years"])),
    (CHART_FROM, Kind::Number),
    (CHART_TO, Kind::Positive(f64::INFINITY)),
    (CHART_SHOW, Kind::Lines),
    (CHART_HIDE, Kind::Lines),
    (PINS[0], Kind::Text),
    (PINS[1], Kind::Text),
    (PINS[2], Kind::Text),
    (PINS[3], Kind::Text),
    (PINS[4], Kind::Text),
    (COMPARE_NAME, Kind::Input),
    (COMPARE_VALUES, Kind::Numbers(MOST_COMPARED)),
    (VARY.name, Kind::Input),
    (VARY.from, Kind::Number),
    (VARY.to, Kind::Number),
    (MAP_X.name, Kind::Input),
    (MAP_X.from, Kind::Number),
    (MAP_X.to, Kind::Number),
    (MAP_Y.name, Kind::Input),
    (MAP_Y.from, Kind::Number),
    (MAP_Y.to, Kind::Number),
    (MAP_STRAINS, Kind::Strains),
    (MAP_AXES, Kind::Choice(&["parameters", "r0"])),
    (LONG_PICTURE, Kind::Choice(LongRunQuestion::IDS)),
    (LONG_SHOW, Kind::Compartment),
    (LONG_AXIS, Kind::Choice(&["parameter", "r0"])),
    (
        LONG_PERIODS,
        Kind::WholeNumber {
            least: 40,
            most: 5000,
        },
    ),
    (LONG_RUNS, FLAG),
    (LONG_CYCLES, FLAG),
    (MAP_BOUNDARIES, FLAG),
    (PHASE_AXES[0], Kind::Compartment),
    (PHASE_AXES[1], Kind::Compartment),
    (PHASE_STARTS, Kind::Points(MOST_STARTS)),
    (WAVE_PICTURE, Kind::Choice(SpaceQuestion::IDS)),
    (WAVE_SHOW, Kind::Compartment),
    (WAVE_DAYS, Kind::Positive(f64::INFINITY)),
    (WAVE_CELL, Kind::Positive(f64::INFINITY)),
    (WAVE_DISTANCE, Kind::Positive(f64::INFINITY)),
    (WAVE_SPEED, Kind::Number),
    (SOBOL_INPUTS, Kind::Inputs),
    (
        SOBOL_SAMPLES,
        Kind::WholeNumber {
            least: 16,
            most: limits::SOBOL_ROWS as u32,
        },
    ),
    (FileSlot::Cases.source_key(), SOURCE),
    (FileSlot::SecondSeries.source_key(), SOURCE),
    (FileSlot::Cases.name_key(), Kind::Text),
    (FileSlot::SecondSeries.name_key(), Kind::Text),
    (FileSlot::Weather.name_key(), Kind::Text),
    (DATA_WITH, Kind::Text),
    (DATA_START, Kind::Text),
    (DATA_PICTURE, Kind::Choice(DataQuestion::IDS)),
    (DATA_SCALE, Kind::Choice(&["same", "match"])),
    (
        WEATHER_SOURCE,
        Kind::Choice(&[FROM_FILE, FROM_DATA, FROM_LINK]),
    ),
    (WEATHER_START, Kind::Text),
    (STEADY_CURVE, Kind::Curve),
    (FIT_FREE, Kind::Inputs),
    (FIT_TO, Kind::Text),
    (
        FIT_LIKELIHOOD,
        Kind::Choice(&[
            LIKELIHOODS[0],
            LIKELIHOODS[1],
            LIKELIHOODS[2],
            QUASI_POISSON,
        ]),
    ),
    (FIT_START, Kind::Choice(&[ESTIMATE, AS_GIVEN])),
    (FIT_BACKGROUND, Kind::Choice(&[ESTIMATE, AS_GIVEN])),
    (
        CHANNEL_YEAR,
        Kind::WholeNumber {
            least: 1,
            most: 9999,
        },
    ),
    (CHANNEL_WITHOUT, Kind::YearsOr(EPIDEMIC_YEARS)),
    (DATA_INCOMPLETE, Kind::WholeNumber { least: 0, most: 52 }),
    (PLACES_LEVEL, Kind::Choice(&["places", PROVINCES])),
    (RT_INTERVAL, Kind::PositiveOr(FROM_MODEL)),
    (RT_SD, Kind::Positive(365.0)),
    (RT_WINDOW, Kind::Positive(365.0)),
    (RT_NOISE, Kind::Choice(&[ESTIMATE, POISSON])),
    (FORECAST_WEEKS, Kind::WholeNumber { least: 1, most: 53 }),
    (
        FORECAST_PATHS,
        Kind::WholeNumber {
            least: 0,
            most: denguelab_series::limits::FORECAST_PATHS as u32,
        },
    ),
    (EFFECT_FROM, Kind::Text),
    (EFFECT_TO, Kind::Text),
    (EFFECT_AGAINST, Kind::Text),
    (BULLETIN_TITLE, Kind::Text),
    (SEROLOGY_SENSITIVITY, Kind::Positive(1.0)),
    (SEROLOGY_SPECIFICITY, Kind::Positive(1.0)),
    (SEROLOGY_LIFESPAN, Kind::Positive(120.0)),
    (TRACK_NAME, Kind::Input),
    (TRACK_FORCE, Kind::Positive(MAX_FORCE)),
    (FIT_REPORTING, Kind::PositiveOr(ESTIMATE)),
    (
        CHANCE_RUNS,
        Kind::WholeNumber {
            least: 1,
            most: limits::RUNS as u32,
        },
    ),
    (OUTCOMES_SHOW, Kind::Text),
    (CHANCE_SHOW, Kind::Text),
    (CHANCE_EARLY, Kind::Positive(f64::INFINITY)),
    (CONTROL_OPEN, FLAG),
    (
        PLAN_DAY,
        Kind::WholeNumber {
            least: 1,
            most: MEASURES.len() as u32,
        },
    ),
    (PLAN_LEAST, Kind::Text),
    (PLAN_VARY, Kind::Inputs),
    (PLAN_EVERY, Kind::Positive(limits::DAYS)),
    (PLAN_UNTIL, Kind::Positive(limits::DAYS)),
    (PRCC_SHOW, Kind::Text),
    (WAVELET_OF, Kind::Text),
    (WAVELET_FROM, Kind::Number),
    (WAVELET_TRANSFORM, Kind::Choice(&["none", "sqrt", "log"])),
    (WAVELET_DETREND, FLAG),
    (WAVELET_RECTIFY, FLAG),
    (COHERENCE_PERIOD, Kind::Positive(f64::INFINITY)),
    (
        COHERENCE_SURROGATES,
        Kind::WholeNumber {
            least: 0,
            most: denguelab_series::limits::SURROGATES as u32,
        },
    ),
];

pub(crate) const MEASURE_DETAILS: [(&str, Kind); 18] = [
    ("of", Kind::Text),
    ("to", Kind::Text),
    ("by", Kind::Number),
    ("values", Kind::Numbers(limits::SCHEDULE_VALUES)),
    ("step", Kind::Number),
    ("share", Kind::Number),
    ("number", Kind::Number),
    ("on", Kind::Number),
    ("when", Kind::Text),
    ("passes", Kind::Choice(&["up", "down"])),
    ("level", Kind::Number),
    ("until", Kind::Number),
    ("for", Kind::Number),
    ("yearly", FLAG),
    ("every", Kind::Number),
    ("times", Kind::Number),
    (COST, Kind::Number),
    (WHAT_IF, FLAG),
];

const SOURCE: Kind = Kind::Choice(&["philippines", "taiwan", FROM_FILE, FROM_LINK]);
const FLAG: Kind = Kind::Choice(&["0", "1"]);

/// The kind of value that a key takes, if the key is a known setting.
pub(crate) fn setting_kind(key: &str) -> Option<Kind> {
    SETTINGS
        .iter()
        .find(|(name, _)| *name == key)
        .map(|&(_, kind)| kind)
        .or_else(|| reading_kind(key))
        .or_else(|| measure_kind(key))
}

/// The kind of value that a key takes, if the key says how a file is read.
pub(super) fn reading_kind(key: &str) -> Option<Kind> {
    let case_setting = DATA_PREFIXES
        .iter()
        .find_map(|prefix| key.strip_prefix(prefix));
    let wanted_name = case_setting.or(key.strip_prefix(WEATHER_PREFIX))?;
    let applies = |setting: Setting| {
        if case_setting.is_some() {
            setting != Setting::Unit
        } else {
            WEATHER_SETTINGS.contains(&setting)
        }
    };
    let &(_, _, choices) = Setting::ALL
        .iter()
        .find(|&&(setting, name, _)| name == wanted_name && applies(setting))?;
    if choices.is_empty() {
        Some(Kind::Text)
    } else {
        Some(Kind::Choice(choices))
    }
}

/// The kind of value that a key takes, if the key describes a control measure.
fn measure_kind(key: &str) -> Option<Kind> {
    let rest = MEASURES.iter().find_map(|stem| key.strip_prefix(stem))?;
    if rest.is_empty() {
        return Some(Kind::Text);
    }
    let detail = rest.strip_prefix('.')?;
    MEASURE_DETAILS
        .iter()
        .find(|(name, _)| *name == detail)
        .map(|&(_, kind)| kind)
}
