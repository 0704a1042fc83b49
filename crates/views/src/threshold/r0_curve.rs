//! R₀ against a parameter, with the crossing of 1 marked.

use crate::parts::jobs::varying_card;
use crate::parts::labels::{called, parameter_axis, plain};
use crate::parts::lines::{alike, ceiling, highest_strain, strain_traces};
use crate::parts::{Context, Report, notices};
use denguelab_core::{Curve, Failure};
use denguelab_document::chart::{Chart, Ink, Mark, Shape, Stroke, Trace};
use denguelab_document::format::number;
use denguelab_document::{Block, Card};
use denguelab_scenario::Scenario;
use denguelab_scenario::analyses::threshold;
use denguelab_scenario::page::Samples;
use denguelab_words::{say, tr};

pub const JOB: &str = "r0-curve";
/// The most crossings that are named.
const NAMED: usize = 4;

pub fn card(context: Context<'_>, r0: f64) -> Card {
    let now = Mark {
        x: context.instance.value(context.scenario.varied().0),
        y: r0,
        label: tr!("Now").into(),
        filled: true,
    };
    Card {
        marks: vec![now],
        ..varying_card(
            context,
            JOB,
            tr!("R₀ against"),
            context.scenario.varied(),
            Vec::new(),
            &[],
        )
    }
}

pub fn compute(scenario: &Scenario, report: Report<'_>) -> Result<Vec<Block>, Failure> {
    let (input, (from, to)) = scenario.varied();
    let quantity = scenario.model().input(input);
    let curve = threshold::curve(scenario, &mut |share| report((share, None)))?;

    let x = Samples::from(curve.values.clone());
    let line = |label: &str, stroke: Stroke, y: &[f64]| {
        Trace::new(label, stroke, Shape::Line, x.clone(), y.to_vec())
    };
    let mut traces = strain_traces(
        &x,
        &curve.strains,
        if curve.averaged.is_empty() {
            "R₀"
        } else {
            tr!("Seasonal R₀")
        },
    );
    if !alike(&highest_strain(&curve.strains), &curve.r0) {
        traces.push(line(
            tr!("All strains together"),
            Stroke::solid(Ink::Text),
            &curve.r0,
        ));
    }
    if !curve.averaged.is_empty() {
        traces.push(line(
            tr!("Averaged R₀"),
            Stroke {
                ink: Ink::Neutral,
                pattern: 1,
            },
            &curve.averaged,
        ));
    }
    if !curve.at_start.is_empty() {
        traces.push(line(
            tr!("On day 0"),
            Stroke {
                ink: Ink::Text,
                pattern: 1,
            },
            &curve.at_start,
        ));
    }
    for (place, (formula, values)) in scenario
        .model()
        .comparisons()
        .iter()
        .zip(&curve.comparisons)
        .enumerate()
    {
        traces.push(line(
            &plain(&formula.quantity),
            Stroke {
                pattern: 2,
                ..Stroke::nth(curve.strains.len() + place)
            },
            values,
        ));
    }
    let crossing = |&x: &f64| Mark {
        x,
        y: 1.0,
        label: say!("R₀ = 1 at {}", number(x, 4)),
        filled: false,
    };
    let start_crossing = |&x: &f64| Mark {
        x,
        y: 1.0,
        label: say!("1 on day 0 at {}", number(x, 4)),
        filled: false,
    };
    let marks = curve
        .crossings
        .iter()
        .take(NAMED)
        .map(crossing)
        .chain(curve.start_crossings.iter().take(NAMED).map(start_crossing));
    let chart = Chart {
        level: Some(1.0),
        ceiling: ceiling(&curve.r0),
        marks: marks.collect(),
        ..Chart::new(parameter_axis(quantity), (from, to), "R₀", traces)
    };
    Ok([
        Block::Summary(summary(&curve, &called(quantity))),
        Block::Chart(chart.into()),
    ]
    .into_iter()
    .chain(notices(&curve.notes))
    .collect())
}

fn summary(curve: &Curve, name: &str) -> String {
    let Some(&first) = curve.start_crossings.first() else {
        return crossings(curve, name);
    };
    let value = number(first, 4);
    let grows_below = curve
        .at_start
        .iter()
        .find(|number| !number.is_nan())
        .is_some_and(|&number| number > 1.0);
    let on_day_0 = match (curve.start_crossings.len(), grows_below) {
        (1, true) => say!(
            "The first cases do not grow when {name} is above {value}, because the reproduction number on day 0 is then below 1."
        ),
        (1, false) => say!(
            "The first cases do not grow when {name} is below {value}, because the reproduction number on day 0 is then below 1."
        ),
        _ => say!("The reproduction number on day 0 first crosses 1 at {name} = {value}."),
    };
    let of_r0 = match curve.crossings.first() {
        Some(&crossing) => {
            say!("R₀ crosses 1 at {}, because it describes the population after it has settled.", number(crossing, 4))
        }
        None => {
            tr!("R₀ does not cross 1 in this range, because it describes the population after it has settled.").into()
        }
    };
    format!("{on_day_0} {of_r0}")
}

fn crossings(curve: &Curve, name: &str) -> String {
    let values: Vec<String> = curve
        .crossings
        .iter()
        .take(NAMED)
        .map(|&value| number(value, 4))
        .collect();
    let known = || curve.r0.iter().filter(|r0| !r0.is_nan());
    match &values[..] {
        [] if known().all(|&r0| r0 > 1.0) => {
            say!("R₀ stays above 1 over this whole range of {name}.")
        }
        [] if known().all(|&r0| r0 < 1.0) => {
            say!("R₀ stays below 1 over this whole range of {name}.")
        }
        [] => say!("R₀ is not exactly 1 anywhere in this range of {name}."),
        [only] => {
            let side = if known().next() < known().next_back() {
                tr!("Below")
            } else {
                tr!("Above")
            };
            say!("R₀ crosses 1 at {name} = {only}. {side} that value, a few cases die out.")
        }
        _ => say!(
            "R₀ is 1 at {name} = {}{}.",
            values.join(", "),
            if curve.crossings.len() > NAMED {
                tr!(" and more")
            } else {
                ""
            }
        ),
    }
}
