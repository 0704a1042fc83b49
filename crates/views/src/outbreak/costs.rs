//! The costs of the measures, and the cost-effectiveness of each combination of them.

use super::JobKind;
use crate::parts::charts::{Coordinates, chart_block, named_axis};
use crate::parts::fields::inclusive_number_field;
use crate::parts::jobs::JobLink;
use crate::parts::labels::plain_name;
use crate::parts::{Context, NO_VALUE, ProgressCallback, aside, message_blocks};
use denguelab_core::Instance;
use denguelab_core::control::Measure;
use denguelab_document::chart::{Chart, Ink, Shape, Stroke, Trace};
use denguelab_document::format::{duration, number};
use denguelab_document::{Block, Card, Table, Width, without_marks};
use denguelab_scenario::analyses::strategies::{self, StrategyEntry, cost_key, measure_number};
use denguelab_scenario::page::measure_name;
use denguelab_scenario::{Message, Scenario, keys};
use denguelab_words::{say, tr};

/// The number and the name of each of the link's measures.
fn measure_names(scenario: &Scenario, instance: &Instance<'_>) -> Vec<(usize, String)> {
    let all: Vec<&Measure> = scenario
        .measures()
        .iter()
        .map(|(_, measure)| measure)
        .collect();
    let named = |(key, measure): &(&str, Measure)| {
        (
            measure_number(key),
            without_marks(&measure_name(instance, measure, &all)),
        )
    };
    scenario.measures().iter().map(named).collect()
}

/// `None` if the link has no measures.
pub fn card(context: Context<'_>) -> Option<Card> {
    let scenario = context.scenario;
    scenario.measures().first()?;
    let mut fields = Vec::new();
    for (number, name) in measure_names(scenario, context.instance) {
        let key = cost_key(keys::MEASURES[number - 1]);
        let label = say!("Cost of “{name}”");
        let cost = scenario.settings().number(&key).unwrap_or(0.0);
        fields.push(inclusive_number_field(
            &label,
            &label,
            &key,
            cost,
            (0.0, f64::INFINITY),
        ));
    }
    let mut blocks = vec![Block::Fields(fields)];
    let id = JobKind::Strategies.id();
    let mut job = None;
    if strategies::has_costs(scenario) {
        blocks.push(Block::JobResult);
        job = Some(
            JobLink::new(context.link)
                .ignoring(&[keys::PLAN_DAY, keys::PLAN_LEAST])
                .into_job(id),
        );
    }
    blocks.push(aside(tr!(
        "Give all that each measure costs in this run, in any one currency. Nothing is discounted."
    )));
    Some(Card {
        job,
        ..Card::new(id, tr!("Is it worth its cost?"), Width::Folded, blocks)
    })
}

pub fn compute(scenario: &Scenario, progress: ProgressCallback<'_>) -> Result<Vec<Block>, Message> {
    let mut notes = Vec::new();
    let entries = strategies::report(scenario, &mut notes, &mut |share| progress((share, None)))?;
    let measures = measure_names(scenario, &scenario.instance()?);
    let name_of = |entry: &StrategyEntry| {
        let chosen = measures
            .iter()
            .filter(|(number, _)| entry.measures.contains(number));
        let names: Vec<&str> = chosen.map(|(_, name)| name.as_str()).collect();
        if names.is_empty() {
            tr!("No measures").into()
        } else {
            names.join(" + ")
        }
    };
    let names: Vec<String> = entries.iter().map(name_of).collect();

    let span = duration(scenario.days());
    let first_step = entries
        .iter()
        .zip(&names)
        .find_map(|(entry, name)| Some((name, entry.icer?)));
    let summary = match first_step {
        Some((name, icer)) => say!(
            "In {span}, the first step along the frontier is “{name}”, at {} for each further case averted.",
            number(icer, 3)
        ),
        None => say!("In {span}, no strategy averts more cases than the cheapest."),
    };
    let mut blocks = vec![
        Block::Summary(summary),
        chart_block(chart(&entries, &names)),
    ];
    blocks.extend(message_blocks(notes));
    blocks.push(Block::Tables(vec![table(scenario, &entries, &names)]));
    Ok(blocks)
}

/// The cost-effectiveness plane.
fn chart(entries: &[StrategyEntry], names: &[String]) -> Chart {
    let trace = |label: &str, ink: Ink, shape: Shape, on_frontier: bool| {
        let mut points = Coordinates::default();
        let mut readings = Vec::new();
        for (entry, name) in entries
            .iter()
            .zip(names)
            .filter(|(entry, _)| entry.on_frontier == on_frontier)
        {
            points.push(entry.averted, entry.cost);
            readings.push(name.clone());
        }
        Trace {
            readings,
            ..points.into_trace(label, Stroke::solid(ink), shape)
        }
    };
    let mut traces = vec![
        trace("", Ink::Series(0), Shape::Path, true),
        trace(tr!("Frontier"), Ink::Series(0), Shape::Dots(5.0), true),
        trace(tr!("Dominated"), Ink::Neutral, Shape::Dots(5.0), false),
    ];
    traces.retain(|trace| !trace.readings.is_empty());
    let padded = |value_of: fn(&StrategyEntry) -> f64| {
        let lowest = entries.iter().map(value_of).fold(0.0, f64::min);
        let highest = entries.iter().map(value_of).fold(0.0, f64::max);
        let margin = if highest > lowest {
            0.05 * (highest - lowest)
        } else {
            1.0
        };
        (lowest - margin, highest + margin)
    };
    let horizontal = named_axis(tr!("Cases averted"), tr!("Cases averted"));
    Chart {
        y_range: Some(padded(|entry| entry.cost)),
        ..Chart::new(
            horizontal,
            padded(|entry| entry.averted),
            tr!("Cost"),
            traces,
        )
    }
}

fn table(scenario: &Scenario, entries: &[StrategyEntry], names: &[String]) -> Table {
    let mut head = [
        tr!("Strategy"),
        tr!("Cost"),
        tr!("Cases averted"),
        tr!("Cost of each further case averted (ICER)"),
    ]
    .map(String::from)
    .to_vec();
    for tally in scenario.model().tallies() {
        if entries[0].tallies.contains_key(&tally.quantity.name) {
            head.push(without_marks(&plain_name(&tally.quantity)));
        }
    }
    let mut rows = Vec::new();
    for (entry, name) in entries.iter().zip(names) {
        let ratio = match entry.icer {
            Some(icer) => number(icer, 3),
            None if entry.on_frontier => NO_VALUE.into(),
            None if entry.extendedly_dominated => tr!("Extendedly dominated").into(),
            None => tr!("Dominated").into(),
        };
        let mut row = vec![
            name.clone(),
            number(entry.cost, 6),
            number(entry.averted, 3),
            ratio,
        ];
        row.extend(
            entry
                .tallies
                .values()
                .map(|value| value.map_or(NO_VALUE.into(), |value| number(value, 3))),
        );
        rows.push(row);
    }
    Table {
        name: tr!("Strategies").into(),
        head,
        rows,
        ..Table::default()
    }
}
