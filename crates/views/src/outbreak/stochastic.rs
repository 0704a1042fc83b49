//! The card of stochastic runs.

use super::JobKind;
use crate::parts::charts::{DASHED, chart_block, named_axis};
use crate::parts::fields::{
    button, button_with_edits, empty_option, inclusive_number_field, picker, remove_keys_where,
    set_key,
};
use crate::parts::jobs::{JobLink, job_card};
use crate::parts::labels::column_name;
use crate::parts::{
    Context, ProgressCallback, forecast_disclaimer, notice, notices, tile, untitled_card,
};
use denguelab_core::chance::{Ensemble, Share};
use denguelab_core::{Failure, Model};
use denguelab_document::chart::{Chart, Horizontal, Ink, Shape, Stroke, Trace};
use denguelab_document::format::{DAYS_A_YEAR, number, percent};
use denguelab_document::{Block, Card, Field, Tile};
use denguelab_scenario::analyses::chance::deterministic_series;
use denguelab_scenario::chance::SINGLE_RUNS;
use denguelab_scenario::page::Samples;
use denguelab_scenario::{Level, Link, Scenario, catalogue, keys, limits};
use denguelab_words::{say, tr};

const HISTOGRAM_BINS: usize = 30;
/// The fewest runs that are drawn while more are still to come.
const MIN_RUNS_TO_DRAW: usize = 16;

pub fn card(Context { link, scenario, .. }: Context<'_>) -> Card {
    if scenario.model().proportions() {
        return needs_counts_card(link);
    }
    let job = JobLink::new(link).into_job(JobKind::StochasticRuns.id());
    let blocks = vec![
        Block::Fields(fields(scenario)),
        Block::JobResult,
        forecast_disclaimer(),
    ];
    job_card(job, blocks)
}

/// A model in proportions has no individuals to simulate.
fn needs_counts_card(link: &Link) -> Card {
    let mut edits = remove_keys_where(link, |key| {
        ![keys::LANG, keys::CHANCE_RUNS, keys::OUTBREAK_PICTURE].contains(&key)
    });
    edits.push(set_key(keys::MODEL, catalogue::DEFAULT));
    let other_model = button_with_edits(tr!("Open a model that counts individuals"), edits);
    let blocks = vec![
        notice(Level::Warning, Failure::NoHeadCounts.to_string()),
        Block::Fields(vec![other_model]),
    ];
    untitled_card("no-chance", blocks)
}

fn fields(scenario: &Scenario) -> Vec<Field> {
    let model = scenario.model();
    let mut options = Vec::new();
    if !model.infected().is_empty() {
        options.push(empty_option(&column_label(model, None)));
    }
    for (column, quantity) in model.columns().enumerate() {
        options.push((quantity.name.clone(), column_name(model, column)));
    }
    let current = shown_column(scenario).map_or("", |column| &model.column(column).name);
    let seed = scenario.seed();
    let next_seed = seed.wrapping_add(1).to_string();
    vec![
        picker(tr!("Show"), keys::CHANCE_SHOW, options, current),
        inclusive_number_field(
            tr!("Runs"),
            tr!("Number of runs"),
            keys::CHANCE_RUNS,
            scenario.runs().into(),
            (1.0, limits::RUNS as f64),
        ),
        inclusive_number_field(
            tr!("Seed"),
            tr!("Seed"),
            keys::SEED,
            seed.into(),
            (0.0, u32::MAX.into()),
        ),
        button(tr!("New random runs"), keys::SEED, Some(&next_seed)),
    ]
}

/// The column that is drawn; `None` for all infected people.
fn shown_column(scenario: &Scenario) -> Option<usize> {
    let model = scenario.model();
    let name = scenario.settings().text(keys::CHANCE_SHOW);
    let chosen = model
        .columns()
        .position(|quantity| Some(quantity.name.as_str()) == name);
    let default = model.infected().is_empty().then_some(0);
    chosen.or(default)
}

fn column_label(model: &Model, column: Option<usize>) -> String {
    match column {
        Some(column) => column_name(model, column),
        None => tr!("People infected").into(),
    }
}

/// Reports progress at each percent, and a picture each time the number of runs doubles.
pub async fn compute(
    scenario: &Scenario,
    report: ProgressCallback<'_>,
) -> Result<Vec<Block>, Failure> {
    let instance = scenario.instance()?;
    let simulator = scenario.chance(&instance)?;
    let times = Samples::from(simulator.times().to_vec());
    let deterministic = deterministic_series(&instance, simulator.times(), shown_column(scenario));
    let blocks_of = |ensemble: &Ensemble| {
        let chart = runs_chart(scenario, &times, ensemble, deterministic.as_deref());
        result_blocks(scenario.model(), ensemble, chart)
    };
    let runs = scenario.runs() as usize;
    let ensemble = scenario
        .ensemble_stage(&simulator, &mut |so_far| {
            let done = so_far.paths.len();
            if done.is_multiple_of(runs.div_ceil(100)) || done.is_power_of_two() {
                let is_drawn = done >= MIN_RUNS_TO_DRAW && done.is_power_of_two();
                report((
                    done as f64 / runs as f64,
                    is_drawn.then(|| blocks_of(so_far)),
                ));
            }
        })
        .await?;
    let mut blocks = blocks_of(&ensemble);
    blocks.extend(notices(&simulator.notes()));
    Ok(blocks)
}

fn result_blocks(model: &Model, ensemble: &Ensemble, runs_chart: Chart) -> Vec<Block> {
    let runs = number(ensemble.paths.len() as f64, 9);
    if model.infected().is_empty() {
        let summary = say!(
            "Each run follows whole individuals at random, so the runs differ. Number of runs: {runs}."
        );
        return vec![Block::Summary(summary), chart_block(runs_chart)];
    }

    let early_extinction = ensemble.dies_out_early();
    let few = number(ensemble.early, 3);
    let mut summary = say!(
        "In {} of {runs} runs the outbreak dies out early, with fewer than {few} cases.",
        percent(early_extinction.value)
    );
    if ensemble.paths.len() == 1 {
        summary = tr!("This is one stochastic run. Ask for more to see how much they vary.").into();
    } else if early_extinction.value == 0.0 {
        summary += tr!(" With fewer infected at the start, random effects are larger.");
    }
    let tiles = vec![
        share_tile(tr!("Dies out early"), early_extinction),
        share_tile(tr!("No one infected at the end"), ensemble.gone_by_end()),
        final_size_tile(ensemble),
    ];
    vec![
        Block::Summary(summary),
        chart_block(runs_chart),
        Block::Tiles(tiles),
        chart_block(histogram(&ensemble.final_sizes())),
    ]
}

fn share_tile(title: &str, share: Share) -> Tile {
    let interval = say!(
        "95% interval: {} to {}.",
        percent(share.low),
        percent(share.high)
    );
    tile(title, percent(share.value), &interval)
}

/// The median and the central 95% of the runs' total cases.
fn final_size_tile(ensemble: &Ensemble) -> Tile {
    let [low, _, median, _, high] = ensemble
        .final_size_quantiles()
        .map(|cases| number(cases, 3));
    let remark = say!("95% of runs have from {low} to {high}.");
    tile(tr!("Median cases"), median, &remark)
}

/// A fan chart of the runs' quantiles, with a few single runs and the deterministic solution.
fn runs_chart(
    scenario: &Scenario,
    times: &Samples,
    ensemble: &Ensemble,
    deterministic: Option<&[f64]>,
) -> Chart {
    let shown = shown_column(scenario);
    let column = shown.unwrap_or(ensemble.infected_column());
    let trace = |label: &str, stroke: Stroke, shape: Shape, values: Vec<f64>| {
        Trace::new(label, stroke, shape, times.clone(), values)
    };
    let [low, lower_quartile, median, upper_quartile, high] = ensemble.band(column).quantiles;
    let stroke = Stroke::nth(1);
    let mut traces = vec![
        trace(
            tr!("95% of runs"),
            Stroke::solid(Ink::Series(5)),
            Shape::Band,
            high,
        ),
        trace("", stroke, Shape::Edge, low),
        trace(tr!("Half of the runs"), stroke, Shape::Band, upper_quartile),
        trace("", stroke, Shape::Edge, lower_quartile),
    ];
    for (index, path) in ensemble.paths.iter().take(SINGLE_RUNS).enumerate() {
        let label = if index == 0 { tr!("Single runs") } else { "" };
        let values = ensemble.series(path, column);
        traces.push(trace(
            label,
            Stroke::solid(Ink::Muted),
            Shape::SampleLine,
            values,
        ));
    }
    traces.push(trace(tr!("Median"), stroke, Shape::Line, median));
    if let Some(values) = deterministic {
        let stroke = Stroke {
            pattern: DASHED,
            ..Stroke::nth(0)
        };
        traces.push(trace(
            tr!("Deterministic"),
            stroke,
            Shape::Line,
            values.to_vec(),
        ));
    }

    let title = column_label(scenario.model(), shown);
    Chart {
        log: scenario.settings().text(keys::CHART_SCALE) == Some("log"),
        ..Chart::new(time_axis(scenario), (0.0, scenario.days()), &title, traces)
    }
}

/// The unit that the link asks for; else dates if there is a calendar; else the unit that suits.
fn time_axis(scenario: &Scenario) -> Horizontal {
    if let Some(unit) = scenario.settings().text(keys::CHART_TIME) {
        return Horizontal::Time {
            years: unit == "years",
        };
    }
    match scenario.first_date() {
        Some(first) => Horizontal::Dates { first },
        None => Horizontal::Time {
            years: scenario.days() > 5.0 * DAYS_A_YEAR,
        },
    }
}

/// The distribution of the runs' total cases, in bins of a whole number of cases.
fn histogram(final_sizes: &[f64]) -> Chart {
    let largest = final_sizes
        .iter()
        .copied()
        .filter(|size| size.is_finite())
        .fold(1.0, f64::max);
    let bin_width = ((largest + 1.0) / HISTOGRAM_BINS as f64).ceil();
    let mut midpoints = Vec::new();
    let mut counts = Vec::new();
    let mut readings = Vec::new();
    for bin in 0..HISTOGRAM_BINS {
        let in_bin = final_sizes
            .iter()
            .filter(|&size| (size / bin_width).floor() == bin as f64);
        counts.push(in_bin.count() as f64);
        let first = bin_width * bin as f64;
        let last = first + bin_width - 1.0;
        midpoints.push(first + 0.5 * bin_width);
        readings.push(say!("{} to {} cases", number(first, 3), number(last, 3)));
    }
    let bars = Trace {
        readings,
        ..Trace::new(
            tr!("Runs"),
            Stroke::nth(1),
            Shape::Bars(bin_width),
            midpoints,
            counts,
        )
    };
    let horizontal = named_axis("cases", tr!("Cases in the whole run"));
    let x_range = (0.0, bin_width * HISTOGRAM_BINS as f64);
    Chart {
        height: Some(170.0),
        ..Chart::new(horizontal, x_range, tr!("Runs"), vec![bars])
    }
}
