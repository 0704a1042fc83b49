//! Which inputs matter most: elasticities of R₀, and Sobol indices.

use crate::parts::fields::{button, number_field, switch};
use crate::parts::jobs::{job_for, settings_in};
use crate::parts::labels::{called, input_option, plain, short};
use crate::parts::{Context, Report};
use denguelab_core::sensitivity::{Estimate, Sobol};
use denguelab_core::{Failure, Input, Model};
use denguelab_document::chart::{Chart, Horizontal, Ink, Shape, Stroke, Trace};
use denguelab_document::format::{number, percent};
use denguelab_document::markup::shorten;
use denguelab_document::{Block, Card, Field, Width};
use denguelab_scenario::analyses::sensitivity;
use denguelab_scenario::{Level, Message, Scenario, keys};
use denguelab_words::{say, tr};

pub const ELASTICITY_JOB: &str = "elasticities";
pub const SOBOL_JOB: &str = "sobol";
/// The most parameters in the chart of elasticities.
const MOST_BARS: usize = 30;
/// Characters of a label beside a bar, on a wide chart and on a narrow one.
const LABEL_LENGTH: usize = 52;
const SHORT_LABEL: usize = 21;

pub fn elasticity_card(context: Context<'_>) -> Card {
    Card {
        job: Some(job_for(ELASTICITY_JOB, context.link, &[], &[])),
        ..Card::new(
            ELASTICITY_JOB,
            tr!("What moves R₀"),
            Width::Full,
            vec![Block::JobResult],
        )
    }
}

/// A chart with a row for each input, from the top, and in it a bar for each series.
fn bar_chart(
    model: &Model,
    inputs: &[Input],
    title: &str,
    range: (f64, f64),
    series: Vec<(String, Ink, Vec<Estimate>)>,
) -> Chart {
    let thickness = 0.76 / series.len() as f64;
    let mut traces = Vec::new();
    for (place, (label, ink, estimates)) in series.iter().enumerate() {
        let y: Vec<f64> = (0..inputs.len())
            .map(|row| 0.38 - row as f64 - thickness * (place as f64 + 0.5))
            .collect();
        let interval = |own: &Estimate| {
            if own.low < own.high {
                say!(" ({} to {})", number(own.low, 2), number(own.high, 2))
            } else {
                String::new()
            }
        };
        let readings = inputs
            .iter()
            .zip(estimates)
            .map(|(&input, own)| {
                format!(
                    "{}: {}{}",
                    short(model.input(input)),
                    number(own.value, 3),
                    interval(own)
                )
            })
            .collect();
        let whiskers = estimates
            .iter()
            .zip(&y)
            .filter(|(own, _)| own.low < own.high)
            .flat_map(|(own, &y)| [(own.low, y), (own.high, y), (f64::NAN, f64::NAN)]);
        let (ends, heights): (Vec<f64>, Vec<f64>) = whiskers.unzip();
        traces.push(Trace {
            readings,
            ..Trace::new(
                label,
                Stroke::solid(*ink),
                Shape::Rows(thickness),
                estimates.iter().map(|own| own.value).collect::<Vec<_>>(),
                y,
            )
        });
        traces.push(Trace::new(
            "",
            Stroke::solid(Ink::Text),
            Shape::Contour,
            ends,
            heights,
        ));
    }
    let y_range = (0.4 - inputs.len() as f64, 0.6);
    traces.push(Trace::new(
        "",
        Stroke::solid(Ink::Muted),
        Shape::Contour,
        vec![0.0; 2],
        vec![y_range.0, y_range.1],
    ));
    let label = |(row, &input): (usize, &Input)| {
        let (long, short) = (
            shorten(&plain(model.input(input)), LABEL_LENGTH),
            shorten(&short(model.input(input)), SHORT_LABEL),
        );
        (-(row as f64), format!("{long}\t{short}"))
    };
    let height = 72.0 + inputs.len() as f64 * (14.0 + 7.0 * series.len() as f64);
    let chart = Chart::new(
        Horizontal::Parameter {
            name: String::new(),
            title: title.into(),
        },
        range,
        "",
        traces,
    );
    Chart {
        y_range: Some(y_range),
        ticks: [Vec::new(), inputs.iter().enumerate().map(label).collect()],
        height: Some(height),
        ..chart
    }
}

pub fn elasticities(scenario: &Scenario, report: Report<'_>) -> Result<Vec<Block>, Failure> {
    let (model, found) = (
        scenario.model(),
        sensitivity::elasticities(&scenario.instance()?, &mut |share| report((share, None)))?,
    );
    let weight = |index: usize| {
        found
            .strains
            .iter()
            .map(|strain| strain.1[index].abs())
            .fold(0.0, f64::max)
    };
    let mut order: Vec<usize> = (0..model.parameters().len())
        .filter(|&index| weight(index) >= 5e-4)
        .collect();
    order.sort_by_key(|&index| -(weight(index) * 1e5).round() as i64);
    order.truncate(MOST_BARS);
    let leading = &found.strains[found.leading].1;
    let Some(&first) = order.iter().find(|&&index| leading[index].abs() >= 5e-4) else {
        return Ok(vec![Block::Aside(
            tr!("R₀ has no elasticities here: it is zero or unbounded, or no parameter moves it.")
                .into(),
        )]);
    };
    let series = found
        .strains
        .iter()
        .enumerate()
        .map(|(place, (strain, values))| {
            (
                if found.strains.len() > 1 {
                    say!("Strain {strain}")
                } else {
                    tr!("Elasticity").into()
                },
                Ink::Series(place),
                order
                    .iter()
                    .map(|&index| Estimate {
                        value: values[index],
                        low: 0.0,
                        high: 0.0,
                    })
                    .collect(),
            )
        });
    let reach = 1.1 * weight(order[0]);
    let inputs: Vec<Input> = order.iter().map(|&index| Input::Parameter(index)).collect();
    let chart = bar_chart(
        model,
        &inputs,
        tr!("Change in R₀ (%) for 1% more"),
        (-reach, reach),
        series.collect(),
    );
    let name = called(&model.parameters()[first].quantity);
    let change = if leading[first] > 0.0 {
        tr!("raises")
    } else {
        tr!("lowers")
    };
    let finding = say!(
        "1% more of {name} {change} R₀ by {}%.",
        number(leading[first].abs(), 3)
    );
    let method = tr!(
        "Each bar is an elasticity. Parameters defined from the one varied follow it, and those with next to no effect are left out."
    );
    Ok(vec![
        Block::Aside(format!("{finding} {method}")),
        Block::Chart(
            Chart {
                finding: Some(finding),
                ..chart
            }
            .into(),
        ),
    ])
}

pub fn sobol_card(Context { link, scenario, .. }: Context<'_>) -> Card {
    let (model, inputs) = (
        scenario.model(),
        scenario.settings().inputs(keys::SOBOL_INPUTS),
    );
    let list = |inputs: &mut dyn Iterator<Item = Input>| {
        Some(
            inputs
                .map(|input| model.input(input).name.clone())
                .collect::<Vec<_>>()
                .join(","),
        )
        .filter(|list| !list.is_empty())
    };
    let mut card = Card::new(
        SOBOL_JOB,
        tr!("What matters over whole ranges"),
        Width::Full,
        Vec::new(),
    );
    if inputs.is_empty() {
        let offer = button(
            tr!("Compute Sobol indices"),
            keys::SOBOL_INPUTS,
            list(&mut scenario.ranked_inputs().into_iter().take(4)).as_deref(),
        );
        let text = tr!(
            "Sobol indices share out the uncertainty of R₀, the peak and the total among parameters that vary together. They take some thousand runs."
        );
        card.blocks = vec![Block::Aside(text.into()), Block::Fields(vec![offer])];
        return card;
    }
    let range = |&input: &Input| {
        let (name, (from, to)) = (&model.input(input).name, scenario.sobol_range(input));
        let [from_key, to_key] = keys::PER_INPUT.map(|prefix| format!("{prefix}{name}"));
        let others = list(&mut inputs.iter().copied().filter(|&other| other != input));
        [
            number_field(
                &say!("{} from", called(model.input(input))),
                &say!("Lowest {name}"),
                &from_key,
                from,
                (f64::NEG_INFINITY, to),
            ),
            number_field(
                tr!("to"),
                &say!("Highest {name}"),
                &to_key,
                to,
                (from, f64::INFINITY),
            ),
            Field::Button {
                label: say!("Leave out {}", short(model.input(input))),
                edits: vec![
                    (keys::SOBOL_INPUTS.into(), others),
                    (from_key, None),
                    (to_key, None),
                ],
            },
        ]
    };
    // Each option of this picker is the whole list with one more name.
    let more = scenario
        .ranked_inputs()
        .into_iter()
        .filter(|input| !inputs.contains(input));
    let options = more.filter_map(|input| {
        Some((
            list(&mut inputs.iter().copied().chain([input]))?,
            input_option(model, input).1,
        ))
    });
    let current = list(&mut inputs.iter().copied()).unwrap_or_default();
    let (rows, seed) = scenario.sobol_plan();
    let plan = vec![
        Field::Pick {
            label: tr!("Add").into(),
            key: keys::SOBOL_INPUTS.into(),
            options: [(current.clone(), tr!("a parameter…").into())]
                .into_iter()
                .chain(options)
                .collect(),
            current,
            also: Vec::new(),
        },
        switch(
            tr!("Samples"),
            keys::SOBOL_SAMPLES,
            &[
                ("64", "64"),
                ("256", "256"),
                ("1024", &number(1024.0, 4)),
                ("4096", tr!("4,096 samples")),
            ],
            &rows.to_string(),
        ),
        number_field(
            tr!("seed"),
            tr!("Seed"),
            keys::SEED,
            seed.into(),
            (-1.0, 4e9),
        ),
    ];
    card.blocks = vec![
        Block::Fields(inputs.iter().flat_map(range).collect()),
        Block::Fields(plan),
        Block::JobResult,
    ];
    // The slider of an input matters only until both ends of its range are given.
    let has_range = |name: &&str| {
        keys::PER_INPUT
            .iter()
            .all(|prefix| link.get(&format!("{prefix}{name}")).is_some())
    };
    let ignored: Vec<&str> = inputs
        .iter()
        .map(|&input| model.input(input).name.as_str())
        .filter(has_range)
        .collect();
    Card {
        job: Some(job_for(
            SOBOL_JOB,
            link,
            &ignored,
            &settings_in(link, &["sobol.", keys::SEED, keys::DAYS]),
        )),
        ..card
    }
}

pub fn sobol(scenario: &Scenario, report: Report<'_>) -> Result<Vec<Block>, Failure> {
    let rows = scenario.sobol_plan().0;
    let samples = scenario.sobol(&mut |so_far| {
        let is_worth_showing =
            so_far.rows().is_power_of_two() && (16..rows).contains(&so_far.rows());
        report((
            so_far.rows() as f64 / rows as f64,
            is_worth_showing.then(|| sobol_blocks(scenario, so_far)),
        ));
    })?;
    Ok(sobol_blocks(scenario, &samples))
}

fn sobol_blocks(scenario: &Scenario, samples: &Sobol) -> Vec<Block> {
    let (model, inputs) = (
        scenario.model(),
        scenario.settings().inputs(keys::SOBOL_INPUTS),
    );
    let mut blocks = vec![Block::Aside(say!(
        "From {} samples of uniform ranges. The lines across the bars are 95% bootstrap intervals.",
        number(samples.rows() as f64, 9)
    ))];
    for (place, outcome) in ["R₀", tr!("the peak"), tr!("the total of cases")]
        .into_iter()
        .enumerate()
    {
        let Some(indices) = samples.indices(place) else {
            blocks.push(Block::Notice(Message::new(
                Level::Remark,
                say!("There are no indices for {outcome}: it does not vary over these ranges, or has no finite value."),
            )));
            continue;
        };
        if indices.rows < samples.rows() {
            let share = percent(1.0 - indices.rows as f64 / samples.rows() as f64);
            blocks.push(Block::Notice(Message::new(
                Level::Warning,
                say!("In {share} of the samples {outcome} had no finite value, and those are left out."),
            )));
        }
        let leading = inputs
            .iter()
            .zip(&indices.total)
            .max_by(|a, b| a.1.value.total_cmp(&b.1.value));
        let finding = leading.map(|(&input, _)| {
            say!(
                "Over these ranges, {} matters most to {outcome}.",
                called(model.input(input))
            )
        });
        let series = vec![
            (tr!("Alone").into(), Ink::Series(1), indices.first),
            (
                tr!("With its interactions").into(),
                Ink::Series(4),
                indices.total,
            ),
        ];
        let chart = bar_chart(
            model,
            inputs,
            &say!("Share of the variance of {outcome}"),
            (-0.05, 1.05),
            series,
        );
        blocks.push(Block::Chart(Chart { finding, ..chart }.into()));
    }
    blocks
}
