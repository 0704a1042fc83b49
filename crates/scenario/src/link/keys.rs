//! The keys of a link. Any other key without a dot is the name of a parameter or initial value.

pub(crate) use super::key_kinds::{Kind, MEASURE_DETAILS, SETTINGS, setting_kind};

use super::FileSlot;
use super::key_kinds::reading_kind;
use denguelab_series::Setting;

/// The newest version of the link format.
pub const VERSION: u32 = 1;

pub const MODEL: &str = "model";
pub const PRESET: &str = "preset";
pub const DAYS: &str = "days";
pub const STEP: &str = "step";
pub const VIEW: &str = "view";
/// In the order of [`crate::View::ALL`].
pub(crate) const VIEWS: &[&str] = &[
    "outbreak",
    "threshold",
    "long-run",
    "space",
    "model",
    "data",
    "papers",
];
/// The card, or the line of the Outbreak view, that is put first in the answer.
pub const VIEW_FIRST: &str = "view.first";
pub const OUTBREAK_PICTURE: &str = "outbreak.picture";
pub const THRESHOLD_PICTURE: &str = "threshold.picture";
pub const MODEL_PICTURE: &str = "model.picture";
pub const LANG: &str = "lang";
pub const EMBED: &str = "embed";
/// The sliders of an embed, or [`NO_SLIDERS`].
pub const EMBED_SLIDERS: &str = "embed.sliders";
pub const NO_SLIDERS: &str = "-";
pub const EMBED_THEME: &str = "embed.theme";
/// Those of [`EMBED_PARTS`] that an embed shows, separated by commas, or `-` for none.
pub const EMBED_SHOW: &str = "embed.show";
pub const EMBED_KEYS: [&str; 4] = [EMBED, EMBED_SLIDERS, EMBED_THEME, EMBED_SHOW];
pub const EMBED_PARTS: &[&str] = &[
    "r0", "start", "verdict", "summary", "chart", "labels", "details",
];
/// A link with a key that starts so opens a practical, and is not a scenario.
pub const PRACTICAL_PREFIX: &str = "practical.";
pub const PRACTICAL_ID: &str = "practical.id";
pub const PRACTICAL_SHOW: &str = "practical.show";
pub const PRACTICAL_STEP: &str = "practical.step";
pub const PRACTICAL_SEED: &str = "practical.seed";
pub const PAPER: &str = "paper.id";
pub const PAPER_SHOW: &str = "paper.show";
/// The figure of a paper that a sample stands in for, as in `hawks-4.2`.
pub const PAPER_FIGURE: &str = "paper.figure";
pub const PAPERS: [&str; 4] = ["katri", "gonzalez", "hawks", "olarte"];
pub const LINK: &str = "link";
/// Says that the fragment holds the model's text, so that a link which has lost it is noticed.
pub const EDITED: &str = "model.edited";
/// The infected compartments of a text that names none, separated by commas.
pub const INFECTED: &str = "model.infected";
/// Opens the model's description and diagram in the Outbreak view.
pub const ABOUT_MODEL: &str = "model.about";
pub const CHART_SCALE: &str = "chart.scale";
pub const CHART_TIME: &str = "chart.time";
pub const CHART_FROM: &str = "chart.from";
pub const CHART_TO: &str = "chart.to";
pub const CHART_SHOW: &str = "chart.show";
pub const CHART_HIDE: &str = "chart.hide";
/// Each holds the query of a pinned run.
pub const PINS: [&str; 5] = ["pin.1", "pin.2", "pin.3", "pin.4", "pin.5"];
/// An input, and the values of it that are drawn beside the present run.
pub const COMPARE_NAME: &str = "compare.name";
pub const COMPARE_VALUES: &str = "compare.values";
pub const MOST_COMPARED: usize = 6;

/// Series of the model, separated by commas, whose last values are drawn against an input.
pub const OUTCOMES_SHOW: &str = "outcomes.show";

pub const SEED: &str = "random.seed";

/// The keys that choose an input and the range that it moves through.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RangeKeys {
    pub name: &'static str,
    pub from: &'static str,
    pub to: &'static str,
}

pub const VARY: RangeKeys = RangeKeys {
    name: "vary.name",
    from: "vary.from",
    to: "vary.to",
};
pub const MAP_X: RangeKeys = RangeKeys {
    name: "map.x.name",
    from: "map.x.from",
    to: "map.x.to",
};
pub const MAP_Y: RangeKeys = RangeKeys {
    name: "map.y.name",
    from: "map.y.from",
    to: "map.y.to",
};
pub const MAP_AXES: &str = "map.axes";
/// Whether the map shows curves of folds and Hopf points.
pub const MAP_BOUNDARIES: &str = "map.boundaries";
/// The two strains of a map, where there are more.
pub const MAP_STRAINS: &str = "map.strains";
pub const LONG_PICTURE: &str = "long.picture";
pub const LONG_SHOW: &str = "long.show";
pub const LONG_AXIS: &str = "long.axis";
pub const LONG_PERIODS: &str = "long.periods";
/// Whether the diagram shows the peaks and troughs of long runs.
pub const LONG_RUNS: &str = "long.runs";
/// Whether it shows branches of cycles.
pub const LONG_CYCLES: &str = "long.cycles";
pub const PHASE_AXES: [&str; 2] = ["phase.x", "phase.y"];
pub const PHASE_STARTS: &str = "phase.starts";
/// The most extra starts in a phase plane.
pub const MOST_STARTS: usize = 20;
pub const WAVE_PICTURE: &str = "wave.picture";
pub const WAVE_SHOW: &str = "wave.show";
pub const WAVE_DAYS: &str = "wave.days";
pub const WAVE_CELL: &str = "wave.cell";
pub const WAVE_DISTANCE: &str = "wave.distance";
pub const WAVE_SPEED: &str = "wave.speed";
pub const SOBOL_INPUTS: &str = "sobol.inputs";
pub const SOBOL_SAMPLES: &str = "sobol.samples";
/// The series whose partial rank correlations are followed over time.
pub const PRCC_SHOW: &str = "prcc.show";
/// Keys that end in an input's name: the two ends of its range for Sobol indices.
pub const PER_INPUT: [&str; 2] = ["sobol.from.", "sobol.to."];

/// The starts of the keys that say how the first series of cases is read, and the second. Each
/// ends in `source` or in the name of a [`denguelab_series::Setting`].
pub const DATA_PREFIXES: [&str; 2] = ["data.", "second."];
pub const SOURCES: [&str; 2] = ["data.source", "second.source"];
/// The name of the file that the link was made for: of the cases, of the second series and of the weather.
pub const FILE_NAMES: [&str; 3] = ["data.file", "second.file", "weather.source.file"];
/// The keys that give the source of the cases, of the second series and of the weather.
pub const FILE_SOURCES: [&str; 3] = [SOURCES[0], SOURCES[1], WEATHER_SOURCE];
/// The source that is the user's file, and the one that is a series in the link's fragment.
pub const FROM_FILE: &str = "file";
pub const FROM_LINK: &str = "link";
pub const DATA_TO: &str = "data.to";
pub const DATA_WITH: &str = "data.with";
pub const DATA_START: &str = "data.start";
pub const DATA_PICTURE: &str = "data.picture";
pub const DATA_SCALE: &str = "data.scale";
/// How many of the last weeks or months surveillance leaves out.
pub const DATA_INCOMPLETE: &str = "data.incomplete";
/// The keys under `data.` that say what is done with a series, and not how it is read.
pub(crate) const USES_OF_DATA: [&str; 5] = [
    DATA_WITH,
    DATA_START,
    DATA_PICTURE,
    DATA_SCALE,
    DATA_INCOMPLETE,
];
pub const WAVELET_OF: &str = "wavelet.of";
pub const WAVELET_FROM: &str = "wavelet.from";
pub const WAVELET_TRANSFORM: &str = "wavelet.transform";
pub const WAVELET_DETREND: &str = "wavelet.detrend";
pub const WAVELET_RECTIFY: &str = "wavelet.rectify";
pub const COHERENCE_PERIOD: &str = "coherence.period";
pub const COHERENCE_SURROGATES: &str = "coherence.surrogates";

/// Followed by a curve's name, by `unit.` and a curve's name, or by a setting.
pub const WEATHER_PREFIX: &str = "weather.";
/// [`FROM_FILE`], [`FROM_LINK`] or [`FROM_DATA`].
pub const WEATHER_SOURCE: &str = "weather.source";
/// The source that is the file of cases.
pub const FROM_DATA: &str = "data";
pub const WEATHER_START: &str = "weather.start";
/// Starts a value of [`DATA_WITH`] that names a column of the weather.
pub const WITH_WEATHER: &str = "weather:";
/// The curve that R₀ is drawn against.
pub const STEADY_CURVE: &str = "steady.curve";
/// The settings that say how a file of weather is read.
pub const WEATHER_SETTINGS: [Setting; 14] = {
    use Setting::*;
    [
        Sheet, Separator, Header, Time, Where, Order, Decimal, Weeks, Year, Step, Repeats,
        Encoding, From, To,
    ]
};

pub const FIT_PREFIX: &str = "fit.";
pub const FIT_FREE: &str = "fit.free";
pub const FIT_TO: &str = "fit.to";
pub const FIT_LIKELIHOOD: &str = "fit.likelihood";
/// A fraction, or [`ESTIMATE`].
pub const FIT_REPORTING: &str = "fit.reporting";
pub const ESTIMATE: &str = "estimate";
pub const LIKELIHOODS: [&str; 3] = ["negative-binomial", "poisson", "least-squares"];
/// A further likelihood, which is the default for a fit without `fit.free`.
pub const QUASI_POISSON: &str = "quasi-poisson";
pub const FIT_START: &str = "fit.start";
pub const FIT_BACKGROUND: &str = "fit.background";
/// The value of [`FIT_START`] or [`FIT_BACKGROUND`] that is the opposite of [`ESTIMATE`].
pub const AS_GIVEN: &str = "fixed";
/// The year that the endemic channel shows.
pub const CHANNEL_YEAR: &str = "channel.year";
/// The years that the usual range leaves out: [`EPIDEMIC_YEARS`], or a list.
pub const CHANNEL_WITHOUT: &str = "channel.without";
pub const EPIDEMIC_YEARS: &str = "epidemics";

pub const PLACES_LEVEL: &str = "places.level";
pub const PROVINCES: &str = "provinces";
/// Days, or [`FROM_MODEL`].
pub const RT_INTERVAL: &str = "rt.interval";
pub const FROM_MODEL: &str = "model";
pub const RT_SD: &str = "rt.sd";
pub const RT_WINDOW: &str = "rt.window";
/// [`ESTIMATE`] or [`POISSON`].
pub const RT_NOISE: &str = "rt.noise";
pub const POISSON: &str = "poisson";
pub const FORECAST_WEEKS: &str = "forecast.weeks";
pub const FORECAST_PATHS: &str = "forecast.paths";
pub const EFFECT_FROM: &str = "effect.from";
pub const EFFECT_TO: &str = "effect.to";
/// Names of places, or [`ALL_OTHERS`].
pub const EFFECT_AGAINST: &str = "effect.against";
pub const ALL_OTHERS: &str = "*";
pub const BULLETIN_TITLE: &str = "bulletin.title";

/// Of the survey's test, as proportions.
pub const SEROLOGY_SENSITIVITY: &str = "serology.sensitivity";
pub const SEROLOGY_SPECIFICITY: &str = "serology.specificity";
/// In years.
pub const SEROLOGY_LIFESPAN: &str = "serology.lifespan";

/// The parameter that drifts.
pub const TRACK_NAME: &str = "track.name";
/// A survey's force of infection, per year, which sets the prior of that parameter.
pub const TRACK_FORCE: &str = "track.force";
pub const MAX_FORCE: f64 = 10.0;

pub const CHANCE_RUNS: &str = "chance.runs";
pub const CHANCE_SHOW: &str = "chance.show";
pub const CHANCE_EARLY: &str = "chance.early";

/// The number of the measure whose best day is sought.
pub const PLAN_DAY: &str = "plan.day";
/// `cases`, `peak` or a tally.
pub const PLAN_LEAST: &str = "plan.least";
/// The parameters whose schedule is sought, the days that each value lasts, and its last day.
pub const PLAN_VARY: &str = "plan.vary";
pub const PLAN_EVERY: &str = "plan.every";
pub const PLAN_UNTIL: &str = "plan.until";
/// Followed by a tally's name: the most that it may reach.
pub const PLAN_LIMIT: &str = "plan.limit.";

/// Opens the page's list of control measures.
pub const CONTROL_OPEN: &str = "control.open";
pub const MEASURE_PREFIX: &str = "measure.";
/// Each is `scale`, `set`, `move`, `add` or the name of one of the model's offers. The measure's details follow a further dot.
pub const MEASURES: [&str; 8] = [
    "measure.1",
    "measure.2",
    "measure.3",
    "measure.4",
    "measure.5",
    "measure.6",
    "measure.7",
    "measure.8",
];
/// The detail that gives all that a measure costs in the run.
pub const COST: &str = "cost";
/// The detail that marks a measure that did not happen. It acts in runs, and a fit leaves it out.
pub const WHAT_IF: &str = "whatif";
const SET_PREFIX: &str = "set.";

pub(crate) const UNDOTTED_SETTINGS: [&str; 8] =
    [MODEL, PRESET, DAYS, STEP, VIEW, LANG, EMBED, LINK];

const TRACKING_PREFIXES: [&str; 8] = ["utm_", "mtm_", "pk_", "mc_", "gad_", "hsa_", "_hs", "__hs"];
const TRACKING: [&str; 22] = [
    "fbclid",
    "gclid",
    "gclsrc",
    "dclid",
    "gbraid",
    "wbraid",
    "msclkid",
    "yclid",
    "twclid",
    "ttclid",
    "igshid",
    "igsh",
    "li_fat_id",
    "mkt_tok",
    "srsltid",
    "mibextid",
    "_ga",
    "_gl",
    "ref",
    "ref_src",
    "trk",
    "usp",
];

pub fn is_about_weather(key: &str) -> bool {
    key.starts_with(WEATHER_PREFIX)
}

fn is_weather_setting(key: &str) -> bool {
    [WEATHER_SOURCE, WEATHER_START, FileSlot::Weather.name_key()].contains(&key)
        || reading_kind(key).is_some()
}

/// The key for the column that a curve follows. A name that is also a setting's stands after `curve.`.
pub fn for_curve(name: &str) -> String {
    let key = format!("{WEATHER_PREFIX}{name}");
    if is_weather_setting(&key) {
        format!("{WEATHER_PREFIX}curve.{name}")
    } else {
        key
    }
}

/// The key for the unit of that column.
pub fn for_unit(curve: &str) -> String {
    format!("{WEATHER_PREFIX}unit.{curve}")
}

/// The name of the curve whose column or unit a key sets.
pub fn curve_in(key: &str) -> Option<&str> {
    let rest = key.strip_prefix(WEATHER_PREFIX)?;
    if is_weather_setting(key) {
        return None;
    }
    let name = rest.strip_prefix("unit.").or(rest.strip_prefix("curve."));
    Some(name.unwrap_or(rest))
}

/// The key that marks the measure `measure.N` as a what-if.
pub fn what_if(measure: &str) -> String {
    format!("{measure}.{WHAT_IF}")
}

/// Whether a key affects the run itself: the preset, a value or a measure.
pub fn sets_run(key: &str) -> bool {
    key == PRESET || name_in(key).is_some() || key.starts_with(MEASURE_PREFIX)
}

/// Whether a key chooses the model, changes its run, or names a part of it.
#[doc(hidden)]
pub fn depends_on_model(key: &str) -> bool {
    let is_about_run = [
        MODEL, EDITED, INFECTED, DAYS, DATA_WITH, DATA_START, WAVELET_OF,
    ]
    .contains(&key);
    let has_general_kind = matches!(
        setting_kind(key),
        Some(
            Kind::Text
                | Kind::Choice(_)
                | Kind::Number
                | Kind::Positive(_)
                | Kind::PositiveOr(_)
                | Kind::YearsOr(_)
                | Kind::WholeNumber { .. }
        )
    );
    is_about_run || sets_run(key) || is_about_weather(key) || !has_general_kind
}

#[deprecated(note = "use `FileSlot::is_reading_key`")]
pub fn is_about_reading(key: &str, slot: usize) -> bool {
    FileSlot::SERIES[slot].is_reading_key(key)
}

/// Whether a link may give a key several times, each adding to the last.
pub(crate) fn may_repeat(key: &str) -> bool {
    is_tracking(key) || key.ends_with(".where")
}

/// The key that sets a parameter or initial value.
pub fn for_name(name: &str) -> String {
    if UNDOTTED_SETTINGS.contains(&name) {
        format!("{SET_PREFIX}{name}")
    } else {
        name.to_owned()
    }
}

/// The name that a key sets, unless the key is a setting.
pub fn name_in(key: &str) -> Option<&str> {
    if let Some(name) = key.strip_prefix(SET_PREFIX) {
        return Some(name);
    }
    let is_setting = UNDOTTED_SETTINGS.contains(&key) || key.contains('.');
    if is_setting { None } else { Some(key) }
}

/// Whether other sites add this key to follow clicks.
pub fn is_tracking(key: &str) -> bool {
    TRACKING.contains(&key)
        || TRACKING_PREFIXES
            .iter()
            .any(|prefix| key.starts_with(prefix))
}
