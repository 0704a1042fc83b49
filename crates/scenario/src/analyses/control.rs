//! The answer about control measures.

use super::declaration::{AnalysisResult, Computation, Declaration, Request, all_notes, finite};
use super::strategies::{self, StrategyEntry, other_tallies};
use super::table::Table;
use crate::link::{Message, keys, push_unique};
use denguelab_core::control::{Effect, FollowUp, Strength, effect, strength_needed};
use denguelab_core::{Failure, Instance, Model, Outbreak};
use indexmap::IndexMap;
use serde::Serialize;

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
  every, times                the days between repeats, and how often it acts in all
  cost                        all that it costs, for the cost-effectiveness of each combination";

pub(super) const CONTROL: Declaration<ControlAnswer> = Declaration {
    name: "control",
    about: "The cases that control measures avert, and how strong each must be to bring R₀ to 1",
    help: HELP,
    keys: &[keys::DAYS],
    answer: Computation::Serial(answer),
    table: |answer| Table::quantities(answer, &["measures", "offers", "strategies"]),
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
    /// Every combination of the link's measures by rising cost, if any has a cost.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub strategies: Vec<StrategyEntry>,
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
    /// R₀, which with measures counts the scalings that last or come back every year.
    pub r0: Option<f64>,
    /// The last value of each tally but `cases`.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub tallies: IndexMap<String, Option<f64>>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct MeasureEntry {
    pub name: String,
    pub spells: Vec<SpellEntry>,
    pub needed: Needed,
    /// What the measure does without the others, if there are others.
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

pub struct ControlReport {
    pub together: Effect,
    /// What each measure does without the others. Empty unless there are several.
    pub each_alone: Vec<Effect>,
    /// For each measure, the strength at which it alone brings R₀ to 1.
    pub needed: Vec<Result<Strength, Failure>>,
}

pub fn report(instance: &Instance<'_>, days: f64) -> Result<ControlReport, Failure> {
    let together = effect(instance, days)?;
    let mut each_alone = Vec::new();
    if instance.measures().len() > 1 {
        for alone in instance.each_measure_alone()? {
            each_alone.push(effect(&alone, days)?);
        }
    }
    let needed = instance
        .measures()
        .iter()
        .map(|measure| strength_needed(instance, measure))
        .collect();
    Ok(ControlReport {
        together,
        each_alone,
        needed,
    })
}

/// The last value of each of a run's tallies but `cases`.
pub fn tallies_of(model: &Model, run: &Outbreak) -> IndexMap<String, Option<f64>> {
    let columns = run.columns[model.compartments().len()..].iter();
    other_tallies(
        model,
        columns.map(|values| values.last().copied().unwrap_or(f64::NAN)),
    )
}

fn run_summary(model: &Model, run: &Outbreak, r0: Option<f64>) -> RunSummary {
    RunSummary {
        cases: run.total_cases,
        peak: run.peak.map(|peak| peak.value),
        peak_day: run.peak.map(|peak| peak.day),
        r0: r0.and_then(finite),
        tallies: tallies_of(model, run),
    }
}

fn later_entry(later: FollowUp) -> LaterEntry {
    LaterEntry {
        day: later.day,
        averted: later.averted,
    }
}

/// R₀ with the measures that change it, or the plain R₀ if none does.
fn r0_under_measures(effect: &Effect) -> Option<f64> {
    match effect.controlled_r0 {
        Ok(Some(controlled)) => Some(controlled),
        Ok(None) => effect.r0.clone().ok(),
        Err(_) => None,
    }
}

fn alone_entry(model: &Model, effect: &Effect) -> AloneEntry {
    AloneEntry {
        run: run_summary(model, &effect.with, r0_under_measures(effect)),
        averted: effect.averted,
        later: effect.later.map(later_entry),
        notes: effect.notes.iter().map(ToString::to_string).collect(),
    }
}

/// Reports a number that cannot be computed as a remark, since the rest of the answer stands.
fn note_failure(notes: &mut Vec<Message>, failure: &Failure) {
    push_unique(notes, Message::remark(failure.to_string()));
}

fn needed_entry(strength: Result<Strength, Failure>, notes: &mut Vec<Message>) -> Needed {
    let mut needed = Needed::default();
    match strength {
        Ok(Strength::Factor(factor)) => needed.factor = Some(factor),
        Ok(Strength::Immune(share)) => needed.immune_share = Some(share),
        Ok(Strength::Daily(share)) => needed.daily_share = Some(share),
        Ok(Strength::Release(number)) => needed.least_number = Some(number),
        Ok(_) => {}
        Err(failure) => note_failure(notes, &failure),
    }
    needed
}

/// The periods in which one measure acts in a run.
fn spell_entries(run: &Outbreak, measure_index: usize) -> Vec<SpellEntry> {
    run.spells
        .iter()
        .filter(|spell| spell.measure == measure_index)
        .map(|spell| SpellEntry {
            from: spell.from,
            to: finite(spell.to),
            ran_out: spell.ran_out,
        })
        .collect()
}

fn answer(request: Request<'_>) -> AnalysisResult<ControlAnswer> {
    let Request {
        scenario, instance, ..
    } = request;
    let ControlReport {
        together,
        each_alone,
        needed,
    } = report(instance, scenario.days())?;
    let model = scenario.model();
    let mut notes = all_notes(instance, &together.notes);
    if let Err(failure) = &together.r0 {
        note_failure(&mut notes, failure);
    }
    if let Err(failure) = &together.controlled_r0 {
        note_failure(&mut notes, failure);
    }

    let mut measures = Vec::new();
    for (index, (measure, strength)) in instance.measures().iter().zip(needed).enumerate() {
        measures.push(MeasureEntry {
            name: measure.name.clone(),
            spells: spell_entries(&together.with, index),
            needed: needed_entry(strength, &mut notes),
            alone: each_alone
                .get(index)
                .map(|effect| alone_entry(model, effect)),
        });
    }
    let mut offers = Vec::new();
    for offer in instance.offers() {
        offers.push(MeasureEntry {
            name: offer.name.clone(),
            spells: Vec::new(),
            needed: needed_entry(strength_needed(instance, &offer), &mut notes),
            alone: None,
        });
    }
    let mut strategies = Vec::new();
    if strategies::has_costs(scenario) {
        strategies = strategies::report(scenario, &mut notes, &mut |_| {})?;
    }
    let answer = ControlAnswer {
        strategies,
        with: run_summary(model, &together.with, r0_under_measures(&together)),
        without: run_summary(model, &together.without, together.r0.ok()),
        averted: together.averted,
        later: together.later.map(later_entry),
        measures,
        offers,
    };
    Ok((answer, notes))
}
