//! The effective reproduction number through a run, in a sentence and a chart.

use super::charts::chart_block;
use super::reproduction::{axis_ceiling, max_over_strains, strain_traces};
use super::{Context, notices};
use denguelab_core::EffectiveNumber;
use denguelab_document::chart::Chart;
use denguelab_document::figures::time_axis;
use denguelab_document::{Block, format, words};
use denguelab_words::{say, tr};

/// The text, the chart and the warnings. Give NaN for `r0` to leave R₀ out of the text.
pub fn effective_blocks(
    context: Context<'_>,
    effective: EffectiveNumber,
    r0: f64,
    is_seasonal: bool,
) -> Vec<Block> {
    let highest = max_over_strains(&effective.strains);
    let finding = finding(&effective.t, &highest, r0);
    let mut definition = tr!("It is R₀ with the immunity and the rates of each day.").to_owned();
    if is_seasonal {
        definition += tr!(" With seasons, it describes only one moment, and is not a threshold.");
    }

    let title = tr!("Effective reproduction number");
    let days = effective.t[effective.t.len() - 1];
    let horizontal = time_axis(context.link, days, context.scenario.first_date());
    let traces = strain_traces(&effective.t.into(), &effective.strains, title);
    let chart = Chart {
        level: Some(1.0),
        ceiling: axis_ceiling(&highest).max(axis_ceiling(&[r0])),
        ..Chart::new(horizontal, (0.0, days), title, traces)
    };

    let mut blocks = vec![
        Block::Summary(finding),
        chart_block(chart),
        Block::Aside(definition),
    ];
    blocks.extend(notices(
        effective.notes.iter().filter(|note| note.is_warning()),
    ));
    blocks
}

/// Says where the effective number starts, and when it first crosses 1.
fn finding(days: &[f64], numbers: &[f64], r0: f64) -> String {
    let initial = numbers[0];
    let initial_side = (initial - 1.0).signum();
    let crossing = numbers
        .iter()
        .position(|number| (number - 1.0) * initial_side < -1e-6);
    let contradicts_r0 = initial < 1.0 && r0 > 1.0;
    let start = format::reproduction(initial);
    match crossing.map(|row| words::day(days[row])) {
        None if contradicts_r0 => say!(
            "The effective reproduction number starts at {start}, so the first cases die out although R₀ is above 1."
        ),
        None => say!("The effective reproduction number starts at {start}."),
        Some(when) if contradicts_r0 => say!(
            "The effective reproduction number starts at {start}, so the first cases decrease although R₀ is above 1. It first rises above 1 near {when}."
        ),
        Some(when) if initial > 1.0 => {
            say!(
                "The effective reproduction number starts at {start} and first falls below 1 near {when}."
            )
        }
        Some(when) => {
            say!(
                "The effective reproduction number starts at {start} and first rises above 1 near {when}."
            )
        }
    }
}
