//! The effective number through a run, in a sentence and a chart.

use super::lines::{ceiling, highest_strain, strain_traces};
use super::notices;
use denguelab_core::Effective;
use denguelab_document::chart::Chart;
use denguelab_document::figures::time_axis;
use denguelab_document::{Block, format, words};
use denguelab_scenario::Link;
use denguelab_words::{say, tr};

pub fn effective_blocks(
    effective: Effective,
    (link, first_date): (&Link, Option<f64>),
    r0: f64,
    seasonal: bool,
) -> Vec<Block> {
    let highest = highest_strain(&effective.strains);
    let start = highest[0];
    let passing = highest
        .iter()
        .position(|value| (value - 1.0) * (start - 1.0).signum() < -1e-6)
        .map(|row| words::day(effective.t[row]));
    let story = match passing {
        None if start < 1.0 && r0 > 1.0 => {
            tr!(", so the first cases fizzle although R₀ is above 1").into()
        }
        Some(when) if start < 1.0 && r0 > 1.0 => {
            say!(
                ", so the first cases dwindle although R₀ is above 1. It first rises above 1 near {when}"
            )
        }
        Some(when) if start > 1.0 => say!(" and first falls below 1 near {when}"),
        Some(when) => say!(" and first rises above 1 near {when}"),
        None => String::new(),
    };
    let caveat = if seasonal {
        tr!(" With seasons it is a snapshot, and not a threshold.")
    } else {
        ""
    };
    let finding = say!(
        "The effective number starts at {}{story}.",
        format::reproduction(start)
    );
    let text = format!(
        "{finding} {}{caveat}",
        tr!("It is R₀ with the immunity and the rates of each day.")
    );

    let days = effective.t[effective.t.len() - 1];
    let traces = strain_traces(
        &effective.t.into(),
        &effective.strains,
        tr!("Effective number"),
    );
    let chart = Chart::new(
        time_axis(link, days, first_date),
        (0.0, days),
        tr!("Effective number"),
        traces,
    );
    let chart = Chart {
        finding: Some(finding),
        level: Some(1.0),
        ceiling: ceiling(&highest).max(ceiling(&[r0])),
        ..chart
    };
    [Block::Aside(text), Block::Chart(chart.into())]
        .into_iter()
        .chain(notices(
            effective.notes.iter().filter(|note| note.is_warning()),
        ))
        .collect()
}
