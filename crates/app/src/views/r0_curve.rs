//! R₀ against a parameter, with the crossing of 1 marked.

use super::threshold::{alike, ceiling, strain_traces};
use super::{Report, VARY, axis_title, job_for, notices};
use crate::chart::{Chart, Horizontal, Ink, Mark, Shape, Stroke, Trace};
use crate::document::{Block, Card, Width};
use crate::format::number;
use denguelab_core::{Curve, Failure, Instance, r0_curve};
use denguelab_scenario::page::Samples;
use denguelab_scenario::{Link, Scenario};

pub const JOB: &str = "r0-curve";
/// The most crossings that are named.
const NAMED: usize = 4;

pub fn card(link: &Link, scenario: &Scenario, instance: &Instance<'_>, r0: f64) -> Card {
    let (model, input) = (scenario.model(), scenario.varied());
    let range = scenario.vary_range(input);
    Card {
        job: Some(job_for(JOB, link, &[&model.input(input).name], &VARY.settings(model, input, range))),
        marks: vec![Mark { x: instance.value(input), y: r0, label: "Now".into(), filled: true }],
        ..Card::new(
            JOB,
            "",
            Width::Full,
            vec![Block::Fields(VARY.fields("R₀ against", model, input, range)), Block::JobResult],
        )
    }
}

pub fn compute(scenario: &Scenario, report: Report<'_>) -> Result<Vec<Block>, Failure> {
    let input = scenario.varied();
    let (quantity, (from, to)) = (scenario.model().input(input), scenario.vary_range(input));
    let curve = r0_curve(&scenario.instance()?, input, from, to, &mut |share| report((share, None)))?;

    let x = Samples::from(curve.values.clone());
    let line = |label: &str, stroke: Stroke, y: &[f64]| Trace {
        label: label.into(),
        stroke,
        shape: Shape::Line,
        x: x.clone(),
        y: y.to_vec().into(),
    };
    let mut traces = strain_traces(&x, &curve.strains, if curve.averaged.is_empty() { "R₀" } else { "Seasonal R₀" });
    let highest: Vec<f64> =
        (0..x.len()).map(|row| curve.strains.iter().map(|strain| strain.1[row]).fold(f64::NAN, f64::max)).collect();
    if !alike(&highest, &curve.r0) {
        traces.push(line("All strains together", Stroke::solid(Ink::Text), &curve.r0));
    }
    if !curve.averaged.is_empty() {
        traces.push(line("Averaged R₀", Stroke { ink: Ink::Neutral, pattern: 1 }, &curve.averaged));
    }
    let crossing = |&x: &f64| Mark { x, y: 1.0, label: format!("R₀ = 1 at {}", number(x, 4)), filled: false };
    let chart = Chart {
        level: Some(1.0),
        ceiling: ceiling(&curve.r0),
        marks: curve.crossings.iter().take(NAMED).map(crossing).collect(),
        ..Chart::new(
            Horizontal::Parameter { name: quantity.name.clone(), title: axis_title(quantity) },
            (from, to),
            "R₀",
            traces,
        )
    };
    Ok([Block::Summary(crossings(&curve, &quantity.name)), Block::Chart(chart.into())]
        .into_iter()
        .chain(notices(&curve.notes))
        .collect())
}

fn crossings(curve: &Curve, name: &str) -> String {
    let values: Vec<String> = curve.crossings.iter().take(NAMED).map(|&value| number(value, 4)).collect();
    let known = || curve.r0.iter().filter(|r0| !r0.is_nan());
    match &values[..] {
        [] if known().all(|&r0| r0 > 1.0) => {
            format!("R₀ stays above 1 over this whole range of `{name}`, so changing it alone cannot stop an outbreak.")
        }
        [] if known().all(|&r0| r0 < 1.0) => format!("R₀ stays below 1 over this whole range of `{name}`."),
        [] => format!("R₀ is not exactly 1 anywhere in this range of `{name}`."),
        [only] => {
            let side = if known().next() < known().next_back() { "Below" } else { "Above" };
            format!("R₀ crosses 1 at `{name}` = {only}. {side} that value, a few cases die out.")
        }
        _ => format!(
            "R₀ is 1 at `{name}` = {}{}.",
            values.join(", "),
            if curve.crossings.len() > NAMED { " and more" } else { "" }
        ),
    }
}
