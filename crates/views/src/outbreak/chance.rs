//! The card of chance runs, under the outbreak.

use crate::parts::fields::{button, closed_field, pick, removing};
use crate::parts::jobs::{job_for, settings_in};
use crate::parts::labels::{in_group, plain};
use crate::parts::{Context, Report, no_forecast, notices, tile};
use denguelab_core::chance::{Ensemble, Share};
use denguelab_core::{Failure, Model};
use denguelab_document::chart::{Chart, Horizontal, Ink, Shape, Stroke, Trace};
use denguelab_document::format::{DAYS_A_YEAR, number, percent};
use denguelab_document::{Block, Card, Field, Width};
use denguelab_scenario::analyses::chance::ordinary;
use denguelab_scenario::chance::SINGLE_RUNS;
use denguelab_scenario::page::Samples;
use denguelab_scenario::{Level, Message, Scenario, catalogue, keys, limits};
use denguelab_words::{say, tr};

pub const JOB: &str = "chance";
/// Bars in the chart of total cases.
const BARS: usize = 30;

pub fn card(Context { link, scenario, .. }: Context<'_>) -> Option<Card> {
    link.get(keys::CHANCE_RUNS)?;
    let (model, seed) = (scenario.model(), scenario.seed());
    let close = Field::Button {
        label: tr!("Close").into(),
        edits: removing(link, |key| key.starts_with("chance.")),
    };
    if model.proportions() {
        let mut edits = removing(link, |key| ![keys::LANG, keys::CHANCE_RUNS].contains(&key));
        edits.push((keys::MODEL.into(), Some(catalogue::DEFAULT.into())));
        let offer = Field::Button {
            label: tr!("Open a model in head counts").into(),
            edits,
        };
        let blocks = vec![
            Block::Notice(Message::new(
                Level::Warning,
                Failure::NoHeadCounts.to_string(),
            )),
            Block::Fields(vec![offer, close]),
        ];
        return Some(Card::new("no-chance", tr!("Chance"), Width::Full, blocks));
    }
    let name = |column: usize| model.column(column).name.clone();
    let columns =
        (0..model.columns().count()).map(|column| (name(column), label(model, Some(column))));
    let options = [(String::new(), label(model, None))]
        .into_iter()
        .filter(|_| !model.infected().is_empty())
        .chain(columns)
        .collect();
    let fields = vec![
        pick(
            tr!("Show"),
            keys::CHANCE_SHOW,
            options,
            &shown(scenario).map(name).unwrap_or_default(),
        ),
        closed_field(
            tr!("Runs"),
            tr!("Number of runs"),
            keys::CHANCE_RUNS,
            scenario.runs().into(),
            (1.0, limits::RUNS as f64),
        ),
        closed_field(
            tr!("Seed"),
            tr!("Seed"),
            keys::SEED,
            seed.into(),
            (0.0, u32::MAX.into()),
        ),
        button(
            tr!("Roll again"),
            keys::SEED,
            Some(&seed.wrapping_add(1).to_string()),
        ),
        close,
    ];
    let settings = settings_in(
        link,
        &[
            "chance.",
            keys::SEED,
            keys::DAYS,
            keys::CHART_SCALE,
            keys::CHART_TIME,
        ],
    );
    let blocks = vec![Block::Fields(fields), Block::JobResult, no_forecast()];
    Some(Card {
        job: Some(job_for(JOB, link, &[], &settings)),
        ..Card::new(JOB, tr!("Chance"), Width::Full, blocks)
    })
}

/// The column that is drawn; `None` for the people infected.
fn shown(scenario: &Scenario) -> Option<usize> {
    let (model, name) = (
        scenario.model(),
        scenario.settings().text(keys::CHANCE_SHOW),
    );
    model
        .columns()
        .position(|own| Some(own.name.as_str()) == name)
        .or(model.infected().is_empty().then_some(0))
}

fn label(model: &Model, column: Option<usize>) -> String {
    match column {
        None => tr!("People infected").into(),
        Some(column) if column < model.compartments().len() => in_group(model, column),
        Some(column) => plain(model.column(column)),
    }
}

pub fn compute(scenario: &Scenario, report: Report<'_>) -> Result<Vec<Block>, Failure> {
    let instance = scenario.instance()?;
    let chance = scenario.chance(&instance)?;
    let ordinary = ordinary(&instance, chance.times(), shown(scenario));
    let picture = |ensemble: &Ensemble| {
        blocks(
            scenario,
            chance.times().to_vec().into(),
            ensemble,
            ordinary.clone(),
        )
    };
    let runs = scenario.runs() as usize;
    let ensemble = scenario.ensemble(&chance, &mut |so_far| {
        let done = so_far.paths.len();
        if done.is_multiple_of(runs.div_ceil(100)) || done.is_power_of_two() {
            report((
                done as f64 / runs as f64,
                (done >= 16 && done.is_power_of_two()).then(|| picture(so_far)),
            ));
        }
    })?;
    Ok(picture(&ensemble)
        .into_iter()
        .chain(notices(&chance.notes()))
        .collect())
}

fn blocks(
    scenario: &Scenario,
    times: Samples,
    ensemble: &Ensemble,
    ordinary: Option<Vec<f64>>,
) -> Vec<Block> {
    let (model, settings, days) = (scenario.model(), scenario.settings(), scenario.days());
    let column = shown(scenario).unwrap_or(ensemble.infected_column());
    let trace = |label: &str, stroke: Stroke, shape: Shape, values: Vec<f64>| {
        Trace::new(label, stroke, shape, times.clone(), values)
    };
    let ([low, lower, median, upper, high], ink) =
        (ensemble.band(column).quantiles, Stroke::nth(1));
    let mut traces = vec![
        trace(
            tr!("95% of runs"),
            Stroke::solid(Ink::Series(5)),
            Shape::Band,
            high,
        ),
        trace("", ink, Shape::Edge, low),
        trace(tr!("Half of the runs"), ink, Shape::Band, upper),
        trace("", ink, Shape::Edge, lower),
    ];
    let singles = ensemble.paths.iter().take(SINGLE_RUNS).enumerate();
    traces.extend(singles.map(|(place, path)| {
        trace(
            if place == 0 { tr!("Single runs") } else { "" },
            Stroke::solid(Ink::Muted),
            Shape::Thread,
            ensemble.series(path, column),
        )
    }));
    traces.push(trace(tr!("Median"), ink, Shape::Line, median));
    traces.extend(ordinary.map(|values| {
        trace(
            tr!("Without chance"),
            Stroke {
                pattern: 1,
                ..Stroke::nth(0)
            },
            Shape::Line,
            values,
        )
    }));
    let years = settings
        .text(keys::CHART_TIME)
        .map_or(days > 5.0 * DAYS_A_YEAR, |unit| unit == "years");
    let log = settings.text(keys::CHART_SCALE) == Some("log");
    let first_date = scenario
        .first_date()
        .filter(|_| !settings.has(keys::CHART_TIME));
    let chart = Chart::new(
        first_date.map_or(Horizontal::Time { years }, |first| Horizontal::Dates {
            first,
        }),
        (0.0, days),
        &label(model, shown(scenario)),
        traces,
    );
    let (chart, runs) = (
        Block::Chart(
            Chart {
                log,
                height: Some(300.0),
                ..chart
            }
            .into(),
        ),
        number(ensemble.paths.len() as f64, 9),
    );
    if model.infected().is_empty() {
        return vec![
            Block::Summary(say!(
                "Each of {runs} runs follows whole individuals, so no two are alike."
            )),
            chart,
        ];
    }
    let (early, few) = (ensemble.dies_out_early(), number(ensemble.early, 3));
    let share = |title: &str, share: Share| {
        tile(
            title,
            percent(share.value),
            &say!(
                "95% interval: {} to {}.",
                percent(share.low),
                percent(share.high)
            ),
        )
    };
    let mut totals: Vec<f64> = ensemble
        .paths
        .iter()
        .map(|path| ensemble.last(path, ensemble.cases_column()))
        .collect();
    totals.sort_by(f64::total_cmp);
    let [low, median, high] =
        [0.025, 0.5, 0.975].map(|share| number(totals[(share * totals.len() as f64) as usize], 3));
    vec![
        Block::Summary(
            say!(
                "In {} of {runs} runs the outbreak dies out early, with fewer than {few} cases.",
                percent(early.value)
            ) + if early.value == 0.0 {
                tr!(" Start with fewer infected, and chance counts for more.")
            } else {
                ""
            },
        ),
        chart,
        Block::Tiles(vec![
            share(tr!("Dies out early"), early),
            share(tr!("No one infected at the end"), ensemble.gone_by_end()),
            tile(
                tr!("Median cases"),
                median,
                &say!("95% of runs have from {low} to {high}."),
            ),
        ]),
        Block::Chart(histogram(&totals).into()),
    ]
}

fn histogram(totals: &[f64]) -> Chart {
    let highest = totals
        .iter()
        .copied()
        .filter(|total| total.is_finite())
        .fold(1.0, f64::max);
    let width = ((highest + 1.0) / BARS as f64).ceil();
    let counts: Vec<f64> = (0..BARS)
        .map(|bar| {
            totals
                .iter()
                .filter(|&total| (total / width).floor() == bar as f64)
                .count() as f64
        })
        .collect();
    let starts = (0..BARS).map(|bar| width * bar as f64);
    let readings = starts
        .clone()
        .map(|start| {
            say!(
                "{} to {} cases",
                number(start, 3),
                number(start + width - 1.0, 3)
            )
        })
        .collect();
    let middles: Vec<f64> = starts.map(|start| start + 0.5 * width).collect();
    let bars = Trace {
        readings,
        ..Trace::new(
            tr!("Runs"),
            Stroke::nth(1),
            Shape::Bars(width),
            middles,
            counts,
        )
    };
    let horizontal = Horizontal::Parameter {
        name: "cases".into(),
        title: tr!("Cases in the whole run").into(),
    };
    Chart {
        height: Some(170.0),
        ..Chart::new(
            horizontal,
            (0.0, width * BARS as f64),
            tr!("Runs"),
            vec![bars],
        )
    }
}
