//! Partial rank correlations of each outcome, and of one series over time.

use super::JobKind;
use super::bar_chart::{BarSeries, bar_chart};
use crate::parts::charts::{chart_block, missing_as_nan};
use crate::parts::fields::picker;
use crate::parts::jobs::JobLink;
use crate::parts::labels::{brief_name, column_name, name_in_sentence, plain_name};
use crate::parts::{Context, ProgressCallback, notice};
use denguelab_core::Model;
use denguelab_document::chart::{Chart, Horizontal, Ink, Shape, Stroke, Trace};
use denguelab_document::format::{DAYS_A_YEAR, number};
use denguelab_document::{Block, Card, Width, without_marks};
use denguelab_scenario::analyses::prcc::{self, Outcome, PrccReport, not_monotone_warning};
use denguelab_scenario::{Level, Message, Scenario, keys};
use denguelab_words::{say, tr};

const AXIS_RANGE: (f64, f64) = (-1.05, 1.05);

pub fn card(context: Context<'_>) -> Card {
    let model = context.scenario.model();
    let options = model
        .columns()
        .enumerate()
        .map(|(column, quantity)| (quantity.name.clone(), column_name(model, column)))
        .collect();
    let current =
        prcc::followed_column(context.scenario).map_or("", |column| &model.column(column).name);
    let blocks = vec![
        Block::JobResult,
        Block::Fields(vec![picker(
            tr!("Over time"),
            keys::PRCC_SHOW,
            options,
            current,
        )]),
    ];
    let id = JobKind::RankCorrelations.id();
    Card {
        job: Some(JobLink::new(context.link).into_job(id)),
        ..Card::new(
            id,
            tr!("Partial rank correlations (PRCC)"),
            Width::Folded,
            blocks,
        )
    }
}

fn label(model: &Model, outcome: Outcome) -> String {
    match outcome {
        Outcome::R0 => "R₀".into(),
        Outcome::Peak => tr!("Peak").into(),
        Outcome::Total => tr!("Cases").into(),
        Outcome::Tally(column) => without_marks(&plain_name(model.column(column))),
    }
}

pub async fn compute(
    scenario: &Scenario,
    progress: ProgressCallback<'_>,
) -> Result<Vec<Block>, Message> {
    let model = scenario.model();
    let inputs = scenario.settings().inputs(keys::SOBOL_INPUTS);
    let report = prcc::report(scenario, &mut |share| progress((share, None))).await?;

    let mut series = Vec::new();
    let mut notices = Vec::new();
    for (outcome, found) in &report.outcomes {
        let label = label(model, *outcome);
        let Some(found) = found else {
            notices.push(notice(
                Level::Remark,
                say!("“{label}” does not vary over these ranges, or has no finite value."),
            ));
            continue;
        };
        if found.samples < report.sample_count {
            let text = say!(
                "“{label}” had a finite value in only {} of the samples.",
                number(found.samples as f64, 9)
            );
            notices.push(notice(Level::Warning, text));
        }
        for (&input, _) in inputs
            .iter()
            .zip(&found.is_monotone)
            .filter(|(_, is_monotone)| !**is_monotone)
        {
            let warning =
                not_monotone_warning(&format!("“{label}”"), &name_in_sentence(model.input(input)));
            notices.push(Block::Notice(warning));
        }
        series.push(BarSeries {
            ink: Ink::Series(series.len()),
            estimates: found.coefficients.clone(),
            label,
        });
    }

    let mut blocks = Vec::new();
    if !series.is_empty() {
        blocks.push(chart_block(bar_chart(
            model,
            inputs,
            tr!("Partial rank correlation"),
            AXIS_RANGE,
            &series,
        )));
    }
    blocks.extend(notices);
    blocks.push(Block::Aside(say!(
        "From a Latin hypercube of {} samples, over the ranges above. The lines across the bars are 95% intervals.",
        number(report.sample_count as f64, 9)
    )));
    blocks.extend(time_chart(scenario, &report));
    Ok(blocks)
}

/// `None` if the series never varies.
fn time_chart(scenario: &Scenario, report: &PrccReport) -> Option<Block> {
    report.by_time.iter().flatten().next()?;
    let model = scenario.model();
    let mut traces = Vec::new();
    for (position, &input) in scenario
        .settings()
        .inputs(keys::SOBOL_INPUTS)
        .iter()
        .enumerate()
    {
        let values = missing_as_nan(&report.over_time(position));
        traces.push(Trace::new(
            &brief_name(model.input(input)),
            Stroke::nth(position),
            Shape::Line,
            report.times.clone(),
            values,
        ));
    }
    let horizontal = Horizontal::Time {
        years: scenario.days() > 5.0 * DAYS_A_YEAR,
    };
    let title = say!("PRCC of {}", column_name(model, report.column));
    Some(chart_block(Chart {
        y_range: Some(AXIS_RANGE),
        level: Some(0.0),
        ..Chart::new(horizontal, (0.0, scenario.days()), &title, traces)
    }))
}
