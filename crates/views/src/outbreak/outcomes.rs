//! The values at the end of the run, against an input.

use super::JobKind;
use crate::parts::charts::{chart_block, missing_as_nan};
use crate::parts::fields::{picker, range_fields};
use crate::parts::jobs::{JobLink, job_card};
use crate::parts::labels::{axis_title, brief_name, column_name, name_in_sentence, parameter_axis};
use crate::parts::{Context, ProgressCallback, message_blocks};
use denguelab_core::{Model, Observable, Series};
use denguelab_document::chart::{Chart, Shape, Stroke, Trace};
use denguelab_document::format::{duration, number};
use denguelab_document::{Block, Card, without_marks};
use denguelab_scenario::analyses::outcomes::{self, OutcomesAnswer};
use denguelab_scenario::{Message, Scenario, keys};
use denguelab_words::{say, tr};

pub fn card(context: Context<'_>) -> Card {
    let scenario = context.scenario;
    let model = scenario.model();
    let axis = scenario.varied();
    let (input, _) = axis;
    let current = outcomes::shown(scenario)
        .map(|shown| names_of(model, &shown))
        .unwrap_or_default();
    let mut fields = vec![picker(
        tr!("Show"),
        keys::OUTCOMES_SHOW,
        options(model),
        &current,
    )];
    fields.extend(range_fields(
        tr!("Against"),
        keys::VARY,
        model,
        &scenario.ranked_inputs(),
        axis,
    ));

    let job = JobLink::new(context.link)
        .without_inputs(&[&model.input(input).name])
        .with_range(keys::VARY, model, axis)
        .into_job(JobKind::Outcomes.id());
    Card {
        vertical_line: Some(context.instance.value(input)),
        ..job_card(job, vec![Block::JobResult, Block::Fields(fields)])
    }
}

fn names_of(model: &Model, observables: &[Observable]) -> String {
    let names: Vec<&str> = observables
        .iter()
        .map(|&observable| model.observable_name(observable))
        .collect();
    names.join(",")
}

/// The label and the members of each group that holds several outputs and nothing else.
fn output_groups(model: &Model) -> Vec<(String, Vec<Observable>)> {
    let mut groups = Vec::new();
    for group in model.groups() {
        let has_only_outputs = group
            .members
            .iter()
            .all(|member| matches!(member, Series::Output(_)));
        if let Some(label) = &group.label
            && has_only_outputs
            && group.members.len() > 1
        {
            let members = group
                .members
                .iter()
                .map(|&member| Observable::Column(model.column_of(member)));
            groups.push((without_marks(label), members.collect()));
        }
    }
    groups
}

fn label_of(model: &Model, observable: Observable) -> String {
    match observable {
        Observable::Column(column) => column_name(model, column),
        Observable::Cases => tr!("Cases so far").into(),
    }
}

/// The groups of outputs, and then each series.
fn options(model: &Model) -> Vec<(String, String)> {
    let groups = output_groups(model);
    let mut options: Vec<(String, String)> = groups
        .iter()
        .map(|(label, members)| (names_of(model, members), label.clone()))
        .collect();
    for observable in model.observables() {
        options.push((names_of(model, &[observable]), label_of(model, observable)));
    }
    options
}

pub fn compute(scenario: &Scenario, report: ProgressCallback<'_>) -> Result<Vec<Block>, Message> {
    let model = scenario.model();
    let shown = outcomes::shown(scenario)?;
    let (answer, notes) = outcomes::report(scenario, &mut |share| report((share, None)))?;
    let (input, range) = scenario.varied();

    let mut traces = Vec::new();
    for (index, (&observable, results)) in shown.iter().zip(answer.series.values()).enumerate() {
        let label = if shown.len() > 1 {
            label_of(model, observable)
        } else {
            String::new()
        };
        traces.push(Trace::new(
            &label,
            Stroke::nth(index),
            Shape::Line,
            answer.values.clone(),
            missing_as_nan(results),
        ));
    }
    let has_negatives = answer
        .series
        .values()
        .flatten()
        .flatten()
        .any(|&value| value < 0.0);
    let chart = Chart {
        level: has_negatives.then_some(0.0),
        ..Chart::new(
            parameter_axis(model.input(input)),
            range,
            &vertical_title(model, &shown),
            traces,
        )
    };
    let mut blocks = vec![
        Block::Summary(summary(scenario, &shown, &answer)),
        chart_block(chart),
    ];
    blocks.extend(message_blocks(notes));
    Ok(blocks)
}

fn vertical_title(model: &Model, shown: &[Observable]) -> String {
    let Observable::Column(first_column) = shown[0] else {
        return tr!("Cases so far").into();
    };
    let first = model.column(first_column);
    match output_groups(model)
        .into_iter()
        .find(|(_, members)| members == shown)
    {
        Some((label, _)) => match &first.unit {
            Some(unit) => format!("{label} ({})", without_marks(unit)),
            None => label,
        },
        None if shown.len() == 1 => axis_title(first),
        None => tr!("Value").into(),
    }
}

fn summary(scenario: &Scenario, shown: &[Observable], answer: &OutcomesAnswer) -> String {
    let model = scenario.model();
    let (input, _) = scenario.varied();
    let mut sentences = vec![say!(
        "Each point is the end of a run of {}.",
        duration(scenario.days())
    )];
    for (&observable, results) in shown.iter().zip(answer.series.values()) {
        if let Observable::Column(column) = observable
            && let [zero] = zeros(&answer.values, &missing_as_nan(results))[..]
        {
            sentences.push(say!(
                "The line “{}” crosses zero where {} is about {}.",
                without_marks(&brief_name(model.column(column))),
                name_in_sentence(model.input(input)),
                number(zero, 2)
            ));
        }
    }
    sentences.join(" ")
}

/// Where a line changes its sign, unless it is never clearly on both sides.
fn zeros(x: &[f64], y: &[f64]) -> Vec<f64> {
    let highest = y.iter().copied().fold(0.0, f64::max);
    let lowest = y.iter().copied().fold(0.0, f64::min);
    if highest.min(-lowest) <= 1e-6 * highest.max(-lowest) {
        return Vec::new();
    }
    (1..x.len())
        .filter(|&index| y[index - 1] * y[index] < 0.0)
        .map(|index| x[index] - y[index] * (x[index] - x[index - 1]) / (y[index] - y[index - 1]))
        .collect()
}
