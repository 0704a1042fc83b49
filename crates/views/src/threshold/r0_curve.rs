//! R₀ against an input, with the crossings of 1 marked.

use super::JobKind;
use crate::parts::charts::{DOTTED, chart_block, dashed, now_mark};
use crate::parts::jobs::sweep_card;
use crate::parts::labels::{name_in_sentence, parameter_axis, plain_name};
use crate::parts::reproduction::{axis_ceiling, max_over_strains, nearly_equal, strain_traces};
use crate::parts::{Context, ProgressCallback, notices};
use denguelab_core::{Curve, Failure, Model};
use denguelab_document::chart::{Chart, Ink, Mark, Shape, Stroke, Trace};
use denguelab_document::format::number;
use denguelab_document::{Block, Card};
use denguelab_scenario::Scenario;
use denguelab_scenario::analyses::threshold;
use denguelab_scenario::page::Samples;
use denguelab_words::{say, tr};

/// The most crossings of 1 that are named.
pub const MAX_NAMED_CROSSINGS: usize = 4;

pub fn card(context: Context<'_>, r0: f64) -> Card {
    let axis = context.scenario.varied();
    let (input, _) = axis;
    let label = tr!("R₀ as a function of");
    Card {
        marks: vec![now_mark(context.instance.value(input), r0)],
        ..sweep_card(context, JobKind::R0Curve.id(), label, axis, Vec::new())
    }
}

pub fn compute(scenario: &Scenario, report: ProgressCallback<'_>) -> Result<Vec<Block>, Failure> {
    let (input, range) = scenario.varied();
    let quantity = scenario.model().input(input);
    let curve = threshold::curve(scenario, &mut |share| report((share, None)))?;
    let traces = traces(scenario.model(), &curve);
    let chart = Chart {
        level: Some(1.0),
        ceiling: axis_ceiling(&curve.r0),
        marks: crossing_marks(&curve),
        ..Chart::new(parameter_axis(quantity), range, "R₀", traces)
    };
    let summary = summary(&curve, &name_in_sentence(quantity));
    let mut blocks = vec![Block::Summary(summary), chart_block(chart)];
    blocks.extend(notices(&curve.notes));
    Ok(blocks)
}

/// Each strain's R₀, then those of these that apply: R₀ of all strains together, R₀ of the averaged
/// model, the effective number on day 0, and the model's `compare` formulas.
fn traces(model: &Model, curve: &Curve) -> Vec<Trace> {
    let x = Samples::from(curve.values.clone());
    let line = |label: &str, stroke: Stroke, y: &[f64]| {
        Trace::new(label, stroke, Shape::Line, x.clone(), y.to_vec())
    };
    let is_seasonal = !curve.averaged.is_empty();
    let label = if is_seasonal {
        tr!("Seasonal R₀")
    } else {
        "R₀"
    };
    let mut traces = strain_traces(&x, &curve.strains, label);
    if !nearly_equal(&max_over_strains(&curve.strains), &curve.r0) {
        traces.push(line(
            tr!("All strains together"),
            Stroke::solid(Ink::Text),
            &curve.r0,
        ));
    }
    if is_seasonal {
        traces.push(line(
            tr!("Averaged R₀"),
            dashed(Ink::Neutral),
            &curve.averaged,
        ));
    }
    if !curve.at_start.is_empty() {
        traces.push(line(tr!("On day 0"), dashed(Ink::Text), &curve.at_start));
    }
    for (index, (formula, values)) in model
        .comparisons()
        .iter()
        .zip(&curve.comparisons)
        .enumerate()
    {
        let stroke = Stroke {
            pattern: DOTTED,
            ..Stroke::nth(curve.strains.len() + index)
        };
        traces.push(line(&plain_name(&formula.quantity), stroke, values));
    }
    traces
}

pub fn crossing_mark(x: f64, label: String) -> Mark {
    Mark {
        x,
        y: 1.0,
        label,
        filled: false,
    }
}

fn crossing_marks(curve: &Curve) -> Vec<Mark> {
    let mut marks = Vec::new();
    for &x in curve.crossings.iter().take(MAX_NAMED_CROSSINGS) {
        marks.push(crossing_mark(x, say!("R₀ = 1 at {}", number(x, 4))));
    }
    for &x in curve.start_crossings.iter().take(MAX_NAMED_CROSSINGS) {
        marks.push(crossing_mark(
            x,
            say!("Day 0 value = 1 at {}", number(x, 4)),
        ));
    }
    marks
}

/// `name` is that of the varied input.
fn summary(curve: &Curve, name: &str) -> String {
    if curve.start_crossings.is_empty() {
        return crossings_sentence(curve, name);
    }
    format!(
        "{} {}",
        day_0_sentence(curve, name),
        settled_r0_sentence(curve)
    )
}

/// Where the effective number on day 0 crosses 1, given that it does.
fn day_0_sentence(curve: &Curve, name: &str) -> String {
    let value = number(curve.start_crossings[0], 4);
    let first_known = curve.at_start.iter().find(|number| !number.is_nan());
    let grows_below_crossing = first_known.is_some_and(|&number| number > 1.0);
    if curve.start_crossings.len() > 1 {
        say!("The reproduction number on day 0 first crosses 1 at {name} = {value}.")
    } else if grows_below_crossing {
        say!(
            "The first cases do not grow when {name} is above {value}, because the reproduction number on day 0 is then below 1."
        )
    } else {
        say!(
            "The first cases do not grow when {name} is below {value}, because the reproduction number on day 0 is then below 1."
        )
    }
}

/// Why R₀ does not cross 1 where the number on day 0 does.
fn settled_r0_sentence(curve: &Curve) -> String {
    let Some(&crossing) = curve.crossings.first() else {
        let text = tr!(
            "R₀ does not cross 1 in this range, because it describes the population after it has settled."
        );
        return text.into();
    };
    say!(
        "R₀ crosses 1 at {}, because it describes the population after it has settled.",
        number(crossing, 4)
    )
}

fn crossings_sentence(curve: &Curve, name: &str) -> String {
    let known_r0 = || curve.r0.iter().filter(|r0| !r0.is_nan());
    let named: Vec<String> = curve
        .crossings
        .iter()
        .take(MAX_NAMED_CROSSINGS)
        .map(|&crossing| number(crossing, 4))
        .collect();
    let values = named.join(", ");
    let is_increasing = known_r0().next() < known_r0().next_back();
    match &named[..] {
        [] if known_r0().all(|&r0| r0 > 1.0) => {
            say!("R₀ stays above 1 over this whole range of {name}.")
        }
        [] if known_r0().all(|&r0| r0 < 1.0) => {
            say!("R₀ stays below 1 over this whole range of {name}.")
        }
        [] => say!("R₀ is not exactly 1 anywhere in this range of {name}."),
        [value] if is_increasing => {
            say!("R₀ crosses 1 at {name} = {value}. Below that value, a few cases die out.")
        }
        [value] => say!("R₀ crosses 1 at {name} = {value}. Above that value, a few cases die out."),
        _ if curve.crossings.len() > named.len() => {
            say!("R₀ is 1 at {name} = {values}, and at other values too.")
        }
        _ => say!("R₀ is 1 at {name} = {values}."),
    }
}
