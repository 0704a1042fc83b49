//! Every combination of a link's measures, with its cost and the cases that it averts.

use super::declaration::{Progress, finite};
use crate::link::{Message, keys};
use crate::scenario::Scenario;
use denguelab_core::control::{Measure, Standing, Strategy, end_of_follow_up, standings};
use denguelab_core::{Model, figure, simulate_to_checkpoint};
use denguelab_words::{say, tr};
use indexmap::IndexMap;
use serde::Serialize;

/// A gain of less than this share of all cases is the solver's error.
const NEGLIGIBLE: f64 = 1e-7;
/// The share by which a strategy's cases averted must change after the run to be worth a warning.
const NOTICEABLE: f64 = 0.1;

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct StrategyEntry {
    /// The number in the key of each of its measures.
    pub measures: Vec<usize>,
    pub cost: f64,
    pub cases: f64,
    pub averted: f64,
    pub on_frontier: bool,
    /// The cost of each further case averted, against the strategy before it on the frontier.
    pub icer: Option<f64>,
    /// Whether only a mix of two others is better.
    pub extendedly_dominated: bool,
    pub tallies: IndexMap<String, Option<f64>>,
}

pub fn cost_key(measure_key: &str) -> String {
    format!("{measure_key}.{}", keys::COST)
}

/// The number of a measure, from its key.
pub fn measure_number(measure_key: &str) -> usize {
    1 + keys::MEASURES
        .iter()
        .take_while(|key| **key != measure_key)
        .count()
}

pub fn has_costs(scenario: &Scenario) -> bool {
    scenario
        .measures()
        .iter()
        .any(|(key, _)| scenario.settings().has(&cost_key(key)))
}

/// Each of the model's tallies but `cases`, by name, from a value for every tally.
pub fn other_tallies(
    model: &Model,
    values: impl Iterator<Item = f64>,
) -> IndexMap<String, Option<f64>> {
    let names = model
        .tallies()
        .iter()
        .map(|tally| tally.quantity.name.clone());
    names
        .zip(values.map(finite))
        .filter(|(name, _)| name != "cases")
        .collect()
}

fn costs(scenario: &Scenario, notes: &mut Vec<Message>) -> Result<Vec<f64>, Message> {
    let mut costs = Vec::new();
    for (key, measure) in scenario.measures() {
        let key = cost_key(key);
        let cost = scenario.settings().number(&key);
        if cost.is_some_and(|cost| cost < 0.0) {
            return Err(
                Message::error(say!("`{key}` is below zero, and a cost cannot be.")).with_key(&key),
            );
        }
        if cost.is_none() {
            let title = measure.title().replace('`', "'");
            notes.push(Message::warning(say!(
                "“{title}” has no cost, so it is counted as free."
            )));
        }
        costs.push(cost.unwrap_or(0.0));
    }
    Ok(costs)
}

/// The strategies by rising cost. The model's own measures act in all of them.
pub fn report(
    scenario: &Scenario,
    notes: &mut Vec<Message>,
    progress: Progress<'_>,
) -> Result<Vec<StrategyEntry>, Message> {
    let model = scenario.model();
    if model.observable_named("cases").is_none() {
        return Err(Message::error(tr!(
            "This model does not count cases, so its measures have no cost for each case averted."
        )));
    }
    let costs = costs(scenario, notes)?;
    let base = scenario.instance_without_link_measures()?;
    let measures = scenario.measures();
    let days = scenario.days();
    let later_day = end_of_follow_up(days);

    let strategy_count = 1_usize << measures.len();
    let mut entries = Vec::new();
    let mut later_cases = Vec::new();
    for combination in 0..strategy_count {
        progress(combination as f64 / strategy_count as f64);
        let chosen = || (0..measures.len()).filter(|index| combination >> index & 1 == 1);
        let (chosen_keys, chosen_measures): (Vec<&str>, Vec<Measure>) =
            chosen().map(|index| measures[index].clone()).unzip();
        let instance = base.with_measures(chosen_measures)?;
        let end = simulate_to_checkpoint(&instance, &[days])?.checkpoint;
        let later = simulate_to_checkpoint(&instance, &[later_day]);
        later_cases.push(later.map_or(f64::NAN, |segment| segment.checkpoint.cases()));
        entries.push(StrategyEntry {
            measures: chosen_keys.into_iter().map(measure_number).collect(),
            cost: chosen().fold(0.0, |sum, index| sum + costs[index]),
            cases: end.cases(),
            averted: 0.0,
            on_frontier: false,
            icer: None,
            extendedly_dominated: false,
            tallies: other_tallies(model, end.tallies().iter().copied()),
        });
    }

    let baseline = entries[0].cases;
    let strategies: Vec<Strategy> = entries
        .iter()
        .map(|entry| Strategy {
            cost: entry.cost,
            averted: baseline - entry.cases,
        })
        .collect();
    for (entry, standing) in entries
        .iter_mut()
        .zip(standings(&strategies, NEGLIGIBLE * baseline.abs()))
    {
        entry.averted = baseline - entry.cases;
        entry.extendedly_dominated = standing == Standing::ExtendedlyDominated;
        if let Standing::Frontier { icer } = standing {
            entry.on_frontier = true;
            entry.icer = icer;
        }
    }
    let changes_later = |(entry, cases): (&StrategyEntry, &f64)| {
        let change = later_cases[0] - cases - entry.averted;
        entry.on_frontier && change.abs() > NOTICEABLE * entry.averted.abs()
    };
    if entries.iter().zip(&later_cases).any(changes_later) {
        notes.push(Message::warning(say!(
            "By day {}, a strategy on the frontier has averted a very different number of cases. So these ratios depend on the length of the run: make it longer.",
            figure(later_day, 6)
        )));
    }
    entries.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    Ok(entries)
}
