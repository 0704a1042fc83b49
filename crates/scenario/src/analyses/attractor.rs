//! Whether a scenario settles, cycles or is chaotic, and the same over the range of an input.

use super::declaration::{AnalysisResult, Computation, Declaration, Request, all_notes, finite};
use super::table::Table;
use crate::link::keys;
use crate::pool;
use crate::scenario::{Scenario, middles};
use denguelab_core::Failure;
use denguelab_core::long_run::{Attractor, AttractorKind, attractor};
use serde::Serialize;

/// The number of values of the input. It is a power of two, for [`coarse_to_fine_index`].
pub const COLUMNS: usize = 64;
/// The budget of arithmetic operations for a single scenario, and for each value of a range.
const SINGLE_BUDGET: f64 = 4e9;
const COLUMN_BUDGET: f64 = 5e8;

const FATE_NAMES: [(AttractorKind, &str); 5] = [
    (AttractorKind::Steady, "steady"),
    (AttractorKind::Cycle, "cycle"),
    (AttractorKind::Chaos, "chaos"),
    (AttractorKind::Other, "other"),
    (AttractorKind::Undecided, "undecided"),
];

pub(super) const ATTRACTOR: Declaration<AttractorAnswer> = Declaration {
    name: "attractor",
    about: "Whether the long run settles, cycles or is chaotic; with `vary.name`, over its range",
    help: "Examples:\n  denguelab attractor 'model=aguiar&phi=0.7'\n  denguelab attractor 'model=aguiar&vary.name=phi' --csv",
    keys: &[
        keys::LONG_SHOW,
        keys::VARY.name,
        keys::VARY.from,
        keys::VARY.to,
    ],
    answer: Computation::Parallel(|request| Box::pin(answer(request))),
    table: |answer| match answer {
        AttractorAnswer::One { .. } => Table::quantities(answer, &[]),
        AttractorAnswer::Range { .. } => Table::lists(
            answer,
            &["values", "kind", "period", "exponent", "peaks", "troughs"],
        ),
    },
};

/// Periods are in days and largest Lyapunov exponents are per day. Peaks and troughs are those of the compartment `shown`.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum AttractorAnswer {
    #[non_exhaustive]
    One {
        kind: &'static str,
        period: Option<f64>,
        exponent: Option<f64>,
        strains: Vec<u32>,
        days: f64,
        shown: String,
        peaks: Vec<f64>,
        troughs: Vec<f64>,
    },
    #[non_exhaustive]
    Range {
        name: String,
        values: Vec<f64>,
        kind: Vec<&'static str>,
        period: Vec<Option<f64>>,
        exponent: Vec<Option<f64>>,
        shown: String,
        peaks: Vec<Vec<f64>>,
        troughs: Vec<Vec<f64>>,
    },
}

/// The long run at one value of the input. One that cannot be computed is undecided, and has no peaks.
#[derive(Clone, Debug)]
pub struct Column {
    pub value: f64,
    pub fate: AttractorKind,
    pub period: Option<f64>,
    pub exponent: Option<f64>,
    pub peaks: Vec<f64>,
    pub troughs: Vec<f64>,
}

/// The index of a fate in [`FATE_NAMES`]. An unknown one counts as undecided.
fn fate_index(fate: AttractorKind) -> usize {
    let index = FATE_NAMES.iter().position(|&(known, _)| known == fate);
    index.unwrap_or(FATE_NAMES.len() - 1)
}

fn fate_name(fate: AttractorKind) -> &'static str {
    let (_, name) = FATE_NAMES[fate_index(fate)];
    name
}

impl Column {
    fn new(value: f64, attractor: Option<Attractor>) -> Self {
        match attractor {
            Some(attractor) => Self {
                value,
                fate: attractor.fate,
                period: attractor.period,
                exponent: attractor.exponent,
                peaks: attractor.peaks,
                troughs: attractor.troughs,
            },
            None => Self {
                value,
                fate: AttractorKind::Undecided,
                period: None,
                exponent: None,
                peaks: Vec::new(),
                troughs: Vec::new(),
            },
        }
    }

    /// Encodes the column as numbers, which is what the pool sends between workers.
    fn to_numbers(&self) -> Vec<f64> {
        let header = [
            self.value,
            fate_index(self.fate) as f64,
            self.period.unwrap_or(f64::NAN),
            self.exponent.unwrap_or(f64::NAN),
            self.peaks.len() as f64,
        ];
        [&header[..], &self.peaks, &self.troughs].concat()
    }

    fn from_numbers(numbers: &[f64]) -> Self {
        let [
            value,
            fate_index,
            period,
            exponent,
            peak_count,
            ref extrema @ ..,
        ] = *numbers
        else {
            unreachable!("`to_numbers` writes a header of five numbers");
        };
        let (fate, _) = FATE_NAMES[fate_index as usize];
        let (peaks, troughs) = extrema.split_at(peak_count as usize);
        Self {
            value,
            fate,
            period: finite(period),
            exponent: finite(exponent),
            peaks: peaks.into(),
            troughs: troughs.into(),
        }
    }
}

/// Classifies the scenario's long-run behaviour.
pub fn find(scenario: &Scenario) -> Result<Attractor, Failure> {
    let shown = scenario.shown(keys::LONG_SHOW);
    attractor(&scenario.instance()?, shown, SINGLE_BUDGET)
}

/// Times, and a compartment's values at those times.
pub type Course = (Vec<f64>, Vec<f64>);

/// A late stretch of the run, and for chaos also that of a slightly perturbed run.
pub fn courses(scenario: &Scenario, attractor: &Attractor) -> Result<Vec<Course>, Failure> {
    let shown = scenario.shown(keys::LONG_SHOW);
    Ok(attractor.time_series(&scenario.instance()?, shown))
}

/// The values of the input at which there is a column.
pub fn values(scenario: &Scenario) -> Vec<f64> {
    let (_, range) = scenario.varied();
    middles(range, COLUMNS)
}

/// The column that is computed in a given turn: a bit-reversal permutation, so that the range fills
/// in evenly. Flipping one bit puts the first eight in the middle of their eighths of the range.
fn coarse_to_fine_index(turn: usize) -> usize {
    let reversed = turn.reverse_bits() >> (usize::BITS - COLUMNS.ilog2());
    reversed ^ 4
}

/// The orbit diagram's columns, in order of value. `progress` receives those computed so far.
pub async fn columns(
    scenario: &Scenario,
    progress: &mut dyn FnMut(&[Column]),
) -> Result<Vec<Column>, Failure> {
    let instance = scenario.instance()?;
    let (input, _) = scenario.varied();
    let shown = scenario.shown(keys::LONG_SHOW);
    let values = values(scenario);
    let compute_column = |turn: usize| {
        let value = values[coarse_to_fine_index(turn)];
        let outcome = instance
            .with(input, value)
            .and_then(|varied| attractor(&varied, shown, COLUMN_BUDGET));
        Ok(Column::new(value, outcome.ok()).to_numbers())
    };
    let mut columns: Vec<Column> = Vec::new();
    pool::stage(COLUMNS, &|| Box::new(&compute_column), &mut |numbers| {
        columns.push(Column::from_numbers(&numbers));
        columns.sort_by(|first, second| first.value.total_cmp(&second.value));
        progress(&columns);
    })
    .await?;
    Ok(columns)
}

async fn answer(request: Request<'_>) -> AnalysisResult<AttractorAnswer> {
    let scenario = request.scenario;
    let model = scenario.model();
    let shown = model.column(scenario.shown(keys::LONG_SHOW)).name.clone();
    match scenario.settings().input(keys::VARY.name) {
        None => single_answer(request, shown),
        Some(input) => range_answer(request, model.input(input).name.clone(), shown).await,
    }
}

fn single_answer(request: Request<'_>, shown: String) -> AnalysisResult<AttractorAnswer> {
    let attractor = find(request.scenario)?;
    let answer = AttractorAnswer::One {
        kind: fate_name(attractor.fate),
        period: attractor.period,
        exponent: attractor.exponent,
        strains: attractor.strains,
        days: attractor.days,
        shown,
        peaks: attractor.peaks,
        troughs: attractor.troughs,
    };
    Ok((answer, all_notes(request.instance, &attractor.notes)))
}

async fn range_answer(
    request: Request<'_>,
    name: String,
    shown: String,
) -> AnalysisResult<AttractorAnswer> {
    // A search with no budget gives only the notes on the model.
    let model_notes = attractor(request.instance, 0, 0.0)
        .map(|attractor| attractor.notes)
        .unwrap_or_default();
    let columns = columns(request.scenario, &mut |_| {}).await?;
    let answer = AttractorAnswer::Range {
        name,
        values: columns.iter().map(|column| column.value).collect(),
        kind: columns
            .iter()
            .map(|column| fate_name(column.fate))
            .collect(),
        period: columns.iter().map(|column| column.period).collect(),
        exponent: columns.iter().map(|column| column.exponent).collect(),
        shown,
        peaks: columns.iter().map(|column| column.peaks.clone()).collect(),
        troughs: columns.into_iter().map(|column| column.troughs).collect(),
    };
    Ok((answer, all_notes(request.instance, &model_notes)))
}
