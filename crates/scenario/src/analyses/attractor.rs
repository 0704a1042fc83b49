//! Whether a scenario settles, cycles or is chaotic, and the same over the range of an input.

use super::declaration::{Declaration, Found, Request, notes};
use super::table::Table;
use crate::link::keys;
use crate::pool;
use crate::scenario::{Scenario, middles};
use denguelab_core::Failure;
use denguelab_core::long_run::{Attractor, Fate, attractor};
use serde::Serialize;

/// Values of the input.
pub const COLUMNS: usize = 64;
/// The arithmetic that one scenario may take, and that one value among many may.
const THOROUGH: f64 = 4e9;
const BRIEF: f64 = 5e8;

const FATES: [(Fate, &str); 5] = [
    (Fate::Steady, "steady"),
    (Fate::Cycle, "cycle"),
    (Fate::Chaos, "chaos"),
    (Fate::Other, "other"),
    (Fate::Undecided, "undecided"),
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
    answer,
    table: |own| match own {
        AttractorAnswer::One { .. } => Table::quantities(own, &[]),
        AttractorAnswer::Range { .. } => Table::lists(
            own,
            &["values", "kind", "period", "exponent", "peaks", "troughs"],
        ),
    },
};

/// Periods are in days and exponents for a day. Peaks and troughs are those of the compartment `shown`.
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
    pub fate: Fate,
    pub period: Option<f64>,
    pub exponent: Option<f64>,
    pub peaks: Vec<f64>,
    pub troughs: Vec<f64>,
}

fn place(fate: Fate) -> usize {
    FATES
        .iter()
        .position(|own| own.0 == fate)
        .unwrap_or(FATES.len() - 1)
}

fn packed(value: f64, found: Option<Attractor>) -> Vec<f64> {
    let Some(own) = found else {
        return vec![
            value,
            place(Fate::Undecided) as f64,
            f64::NAN,
            f64::NAN,
            0.0,
        ];
    };
    let head = [
        value,
        place(own.fate) as f64,
        own.period.unwrap_or(f64::NAN),
        own.exponent.unwrap_or(f64::NAN),
        own.peaks.len() as f64,
    ];
    [&head[..], &own.peaks, &own.troughs].concat()
}

fn unpacked(values: &[f64]) -> Column {
    let (peaks, troughs) = values[5..].split_at(values[4] as usize);
    let [period, exponent] = [values[2], values[3]].map(|own| own.is_finite().then_some(own));
    Column {
        value: values[0],
        fate: FATES[values[1] as usize].0,
        period,
        exponent,
        peaks: peaks.into(),
        troughs: troughs.into(),
    }
}

pub fn find(scenario: &Scenario) -> Result<Attractor, Failure> {
    attractor(
        &scenario.instance()?,
        scenario.shown(keys::LONG_SHOW),
        THOROUGH,
    )
}

/// Times, and a compartment's values then.
pub type Course = (Vec<f64>, Vec<f64>);

/// A late stretch of the run, and for chaos a run beside it.
pub fn courses(scenario: &Scenario, found: &Attractor) -> Result<Vec<Course>, Failure> {
    Ok(found.courses(&scenario.instance()?, scenario.shown(keys::LONG_SHOW)))
}

/// Those of the input at which there is a column.
pub fn values(scenario: &Scenario) -> Vec<f64> {
    middles(scenario.varied().1, COLUMNS)
}

/// In order of value. They are computed coarse to fine, and `progress` hears those so far.
pub fn columns(
    scenario: &Scenario,
    progress: &mut dyn FnMut(&[Column]),
) -> Result<Vec<Column>, Failure> {
    let (instance, input, shown) = (
        scenario.instance()?,
        scenario.varied().0,
        scenario.shown(keys::LONG_SHOW),
    );
    let (values, mut found) = (values(scenario), Vec::new());
    let compute = |part: usize| {
        let value = values[(part.reverse_bits() >> (usize::BITS - COLUMNS.ilog2())) ^ 4];
        Ok(packed(
            value,
            instance
                .with(input, value)
                .and_then(|other| attractor(&other, shown, BRIEF))
                .ok(),
        ))
    };
    pool::spread(COLUMNS, &|| Box::new(&compute), &mut |values| {
        found.push(unpacked(&values));
        found.sort_by(|a: &Column, b| a.value.total_cmp(&b.value));
        progress(&found);
    })?;
    Ok(found)
}

fn answer(
    Request {
        scenario, instance, ..
    }: Request<'_>,
) -> Found<AttractorAnswer> {
    let (model, kind) = (scenario.model(), |fate: Fate| FATES[place(fate)].1);
    let shown = model.column(scenario.shown(keys::LONG_SHOW)).name.clone();
    let Some(input) = scenario.settings().input(keys::VARY.name) else {
        let Attractor {
            fate,
            period,
            exponent,
            peaks,
            troughs,
            strains,
            days,
            notes: found,
            ..
        } = find(scenario)?;
        return Ok((
            AttractorAnswer::One {
                kind: kind(fate),
                period,
                exponent,
                strains,
                days,
                shown,
                peaks,
                troughs,
            },
            notes(instance, &found),
        ));
    };
    let (found, columns) = (
        attractor(instance, 0, 0.0)
            .map(|own| own.notes)
            .unwrap_or_default(),
        columns(scenario, &mut |_| {})?,
    );
    let answer = AttractorAnswer::Range {
        name: model.input(input).name.clone(),
        values: columns.iter().map(|own| own.value).collect(),
        kind: columns.iter().map(|own| kind(own.fate)).collect(),
        period: columns.iter().map(|own| own.period).collect(),
        exponent: columns.iter().map(|own| own.exponent).collect(),
        shown,
        peaks: columns.iter().map(|own| own.peaks.clone()).collect(),
        troughs: columns.into_iter().map(|own| own.troughs).collect(),
    };
    Ok((answer, notes(instance, &found)))
}
