//! The answer about control measures.

use super::declaration::{Declaration, Found, Request, finite, notes};
use super::table::Table;
use crate::link::{Level, Message, keys};
use denguelab_core::control::{Effect, Later, Measure, Strength};
use denguelab_core::{Failure, Instance, Outbreak};
use serde::Serialize;

pub use denguelab_core::control::{effect, strength_needed};

const HELP: &str = "\
Examples:
  denguelab control 'measure.1=spraying&measure.1.on=60&measure.2=vaccination'
  denguelab control 'model=sir&measure.1=scale&measure.1.of=beta&measure.1.by=0.5&measure.1.when=I&measure.1.level=50'
  denguelab simulate 'model=sir&measure.1=move&measure.1.of=S&measure.1.to=R&measure.1.number=300&measure.1.for=10'

`measure.1` to `measure.8` are each `scale`, `move`, `add` or one of the model's `offers`. Their details are:
  of, by                      the parameters to scale, and the factor
  of, to, share or number     the compartments to move from and to, and how many
  on, or when, passes, level  the first day; or a quantity, up or down, and its level
  until or for, yearly        the last day or the length in days; 1 to repeat every year
  every, times                the days between repeats, and how often it acts in all";

pub(super) const CONTROL: Declaration<ControlAnswer> = Declaration {
    name: "control",
    about: "The cases that control measures avert, and how strong each must be to bring R₀ to 1",
    help: HELP,
    keys: &[keys::DAYS],
    answer,
    table: |answer| Table::quantities(answer, &["measures", "offers"]),
};

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ControlAnswer {
    pub with: RunSummary,
    pub without: RunSummary,
    /// Cases, within the run.
    pub averted: Option<f64>,
    pub measures: Vec<MeasureEntry>,
    /// The model's ready-made measures, which have no spells.
    pub offers: Vec<MeasureEntry>,
    /// The cases averted by a day well past the end of the run.
    pub later: Option<LaterEntry>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LaterEntry {
    pub day: f64,
    pub averted: f64,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RunSummary {
    pub cases: Option<f64>,
    pub peak: Option<f64>,
    pub peak_day: Option<f64>,
    /// With measures, it counts the scalings that last or come back every year.
    pub r0: Option<f64>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct MeasureEntry {
    pub name: String,
    pub spells: Vec<SpellEntry>,
    pub needed: Needed,
    /// What it does without the others, if there are others.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub alone: Option<AloneEntry>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AloneEntry {
    #[serde(flatten)]
    pub run: RunSummary,
    pub averted: Option<f64>,
    pub later: Option<LaterEntry>,
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SpellEntry {
    pub from: f64,
    /// `None` if it never ends.
    pub to: Option<f64>,
    pub ran_out: bool,
}

/// What brings R₀ to 1. At most one is given.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Needed {
    pub factor: Option<f64>,
    pub immune_share: Option<f64>,
    pub daily_share: Option<f64>,
    /// For an addition, the least number each time that has a lasting effect.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub least_number: Option<f64>,
}

/// What each measure does without the others. Empty unless there are several.
pub fn effects_alone(instance: &Instance<'_>, days: f64) -> Result<Vec<Effect>, Failure> {
    let alone = if instance.measures().len() > 1 {
        instance.each_measure_alone()?
    } else {
        Vec::new()
    };
    alone.iter().map(|own| effect(own, days)).collect()
}

fn summary(run: &Outbreak, r0: Option<f64>) -> RunSummary {
    RunSummary {
        cases: run.total_cases,
        peak: run.peak.map(|peak| peak.value),
        peak_day: run.peak.map(|peak| peak.day),
        r0: r0.and_then(finite),
    }
}

fn later_entry(later: Later) -> LaterEntry {
    LaterEntry {
        day: later.day,
        averted: later.averted,
    }
}

fn alone_entry(effect: &Effect) -> AloneEntry {
    let r0 = effect
        .controlled_r0
        .clone()
        .ok()
        .and_then(|own| own.or(effect.r0.clone().ok()));
    AloneEntry {
        run: summary(&effect.with, r0),
        averted: effect.averted,
        later: effect.later.map(later_entry),
        notes: effect.notes.iter().map(ToString::to_string).collect(),
    }
}

fn answer(
    Request {
        scenario, instance, ..
    }: Request<'_>,
) -> Found<ControlAnswer> {
    let Effect {
        with,
        without,
        averted,
        later,
        r0,
        controlled_r0,
        notes: caveats,
        ..
    } = effect(instance, scenario.days())?;
    let mut notes = notes(instance, &caveats);
    let mut told = |failure: Failure| {
        let note = Message::new(Level::Remark, failure.to_string());
        notes.extend((!notes.contains(&note)).then_some(note));
    };
    let r0 = r0.map_err(&mut told).ok();
    let controlled_r0 = controlled_r0
        .map_err(&mut told)
        .ok()
        .and_then(|own| own.or(r0));
    let alone = effects_alone(instance, scenario.days())?;
    let mut entry = |place: Option<usize>, measure: &Measure| MeasureEntry {
        name: measure.name.clone(),
        spells: (with
            .spells
            .iter()
            .filter(|spell| Some(spell.measure) == place))
        .map(|spell| SpellEntry {
            from: spell.from,
            to: finite(spell.to),
            ran_out: spell.ran_out,
        })
        .collect(),
        needed: match strength_needed(instance, measure).map_err(&mut told) {
            Ok(Strength::Factor(factor)) => Needed {
                factor: Some(factor),
                ..Needed::default()
            },
            Ok(Strength::Immune(share)) => Needed {
                immune_share: Some(share),
                ..Needed::default()
            },
            Ok(Strength::Daily(share)) => Needed {
                daily_share: Some(share),
                ..Needed::default()
            },
            Ok(Strength::Release(number)) => Needed {
                least_number: Some(number),
                ..Needed::default()
            },
            _ => Needed::default(),
        },
        alone: place.and_then(|place| alone.get(place)).map(alone_entry),
    };
    let answer = ControlAnswer {
        with: summary(&with, controlled_r0),
        without: summary(&without, r0),
        averted,
        later: later.map(later_entry),
        measures: instance
            .measures()
            .iter()
            .enumerate()
            .map(|(place, measure)| entry(Some(place), measure))
            .collect(),
        offers: instance
            .offers()
            .iter()
            .map(|offer| entry(None, offer))
            .collect(),
    };
    Ok((answer, notes))
}
