//! The outcome against the first day of a measure, and the best such day.

use super::JobKind;
use crate::parts::charts::{chart_block, named_axis};
use crate::parts::fields::{button_with_edits, picker, remove_keys, set_key};
use crate::parts::jobs::JobLink;
use crate::parts::labels::plain_name;
use crate::parts::{Context, ProgressCallback, message_blocks};
use denguelab_core::Model;
use denguelab_core::control::{Measure, Objective, Start};
use denguelab_document::chart::{Chart, Mark, Shape, Stroke, Trace};
use denguelab_document::format::{duration, number};
use denguelab_document::{Block, Card, Field, Width, without_marks};
use denguelab_scenario::analyses::plan::{self, PlanAnswer};
use denguelab_scenario::analyses::strategies::measure_number;
use denguelab_scenario::page::names::measure_title;
use denguelab_scenario::{Message, Scenario, keys, write_number};
use denguelab_words::{say, tr};

/// `None` if the link has no measures.
pub fn card(context: Context<'_>) -> Option<Card> {
    let scenario = context.scenario;
    let model = scenario.model();
    // The chosen measure may have been removed since.
    let (key, measure) = scenario
        .measures()
        .get(plan::planned_measure(scenario).unwrap_or(0))?;
    let number = measure_number(key).to_string();

    let mut fields = Vec::new();
    if scenario.measures().len() > 1 {
        let option = |(key, measure): &(&str, Measure)| {
            (
                measure_number(key).to_string(),
                measure_title(model, measure),
            )
        };
        fields.push(picker(
            tr!("Measure"),
            keys::PLAN_DAY,
            scenario.measures().iter().map(option).collect(),
            &number,
        ));
    }
    fields.push(objective_picker(scenario));

    let id = JobKind::BestDay.id();
    let blocks = vec![Block::Fields(fields), Block::JobResult];
    Some(Card {
        job: Some(
            JobLink::new(context.link)
                .with_value(keys::PLAN_DAY, &number)
                .into_job(id),
        ),
        vertical_line: match measure.start {
            (Start::Day, day) => Some(day),
            _ => None,
        },
        ..Card::new(id, tr!("When is the best time?"), Width::Folded, blocks)
    })
}

pub fn objective_picker(scenario: &Scenario) -> Field {
    let model = scenario.model();
    let mut objectives = vec![
        (plan::CASES.into(), tr!("Cases").into()),
        (plan::PEAK.into(), tr!("Peak").into()),
    ];
    for tally in model.tallies() {
        if ![plan::CASES, plan::PEAK].contains(&tally.quantity.name.as_str()) {
            objectives.push((tally.quantity.name.clone(), plain_name(&tally.quantity)));
        }
    }
    let current = scenario
        .settings()
        .text(keys::PLAN_LEAST)
        .unwrap_or(plan::CASES);
    picker(tr!("Make least"), keys::PLAN_LEAST, objectives, current)
}

pub fn objective_label(model: &Model, objective: Objective) -> String {
    match objective {
        Objective::Column(column) => without_marks(&plain_name(model.column(column))),
        Objective::Peak => tr!("Peak").into(),
        _ => tr!("Cases").into(),
    }
}

pub fn compute(scenario: &Scenario, progress: ProgressCallback<'_>) -> Result<Vec<Block>, Message> {
    let (answer, notes) = plan::report(scenario, &mut |share| progress((share, None)))?;
    let (key, measure) = &scenario.measures()[plan::planned_measure(scenario)?];
    let title = without_marks(&measure_title(scenario.model(), measure));
    let label = objective_label(scenario.model(), plan::objective(scenario)?);
    let span = duration(scenario.days());
    let summary = match answer.day {
        Some(day) => say!(
            "The best day to start “{title}” is day {}. In a run of {span}, “{label}” is then {}, compared with {} without it.",
            number(day.round(), 9),
            number(answer.least, 3),
            number(answer.without, 3)
        ),
        None => say!("In a run of {span}, “{title}” does not lower “{label}” on any day."),
    };
    let mut blocks = vec![Block::Summary(summary), chart_block(chart(&answer, &label))];
    blocks.extend(message_blocks(notes));
    blocks.extend(
        answer
            .day
            .map(|day| Block::Fields(vec![start_button(key, measure, day.round())])),
    );
    Ok(blocks)
}

fn chart(answer: &PlanAnswer, label: &str) -> Chart {
    let range = (0.0, answer.days[answer.days.len() - 1]);
    let (first, last) = range;
    let traces = vec![
        Trace::new(
            tr!("Without this measure"),
            Stroke::faint(),
            Shape::FaintLine,
            vec![first, last],
            vec![answer.without; 2],
        ),
        Trace::new(
            tr!("With it"),
            Stroke::nth(0),
            Shape::Line,
            answer.days.clone(),
            answer.outcomes.clone(),
        ),
    ];
    let mark = answer.day.map(|day| Mark {
        x: day,
        y: answer.least,
        label: tr!("Best").into(),
        filled: true,
    });
    let horizontal = named_axis(tr!("First day"), tr!("First day of the measure"));
    Chart {
        marks: Vec::from_iter(mark),
        is_floating: true,
        ..Chart::new(horizontal, range, label, traces)
    }
}

fn start_button(key: &str, measure: &Measure, day: f64) -> Field {
    let detail_key = |detail: &str| format!("{key}.{detail}");
    let mut edits = remove_keys(["when", "level", "passes", "until"].map(detail_key));
    edits.push(set_key(&detail_key("on"), &write_number(day)));
    if let Some(length) = measure.starting_on(day).length(day) {
        edits.push(set_key(&detail_key("for"), &write_number(length)));
    }
    button_with_edits(&say!("Start it on day {}", number(day, 9)), edits)
}
