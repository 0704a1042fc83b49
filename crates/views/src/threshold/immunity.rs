//! The herd immunity threshold, 1 − 1/T, where T is the type reproduction number of the people
//! (Roberts and Heesterbeek, 2003), and the other numbers that go with R₀.

use crate::parts::charts::{chart_block, named_axis};
use crate::parts::{aside, notices, tile, untitled_card};
use denguelab_core::Note;
use denguelab_document::chart::{Chart, Mark, Shape, Stroke, Trace};
use denguelab_document::format::{duration, number, percent_at_least, reproduction};
use denguelab_document::{Block, Card, Tile};
use denguelab_scenario::R0Answer;
use denguelab_words::{say, tr};

/// An answer gives an unbounded reproduction number as `None`.
pub fn or_infinite(number: Option<f64>) -> f64 {
    number.unwrap_or(f64::INFINITY)
}

pub fn card(answer: &R0Answer, notes: &[Note]) -> Card {
    let mut blocks = vec![Block::Summary(summary(answer.immune_share))];
    if let Some(type_number) = answer.person_to_person
        && let Some(threshold) = answer.immune_share
    {
        blocks.push(chart_block(chart(type_number, threshold)));
        if threshold > 0.0 {
            blocks.push(aside(method(type_number, or_infinite(answer.r0))));
        }
    }
    blocks.push(Block::Tiles(tiles(answer)));
    blocks.extend(notices(notes));
    untitled_card("immunity", blocks)
}

fn summary(threshold: Option<f64>) -> String {
    match threshold {
        None => tr!("Immunity in people cannot stop this infection.").into(),
        Some(0.0) => tr!("No immunity is needed: a few cases die out without it.").into(),
        Some(threshold) => say!(
            "Herd immunity needs more than {} of people to be immune.",
            percent_at_least(threshold)
        ),
    }
}

fn method(type_number: f64, r0: f64) -> &'static str {
    if (type_number - r0).abs() < 1e-6 * r0 {
        tr!(
            "The threshold is 1 − 1/T, where T is the number of people that one case infects. In this model T equals R₀."
        )
    } else {
        tr!(
            "The threshold is 1 − 1/T, where T is the number of people that one case infects. In this model it is not 1 − 1/R₀."
        )
    }
}

/// The people that one case infects, against the percentage of people who are immune.
fn chart(type_number: f64, threshold: f64) -> Chart {
    let percentages: Vec<f64> = (0..=100).map(f64::from).collect();
    let infected: Vec<f64> = percentages
        .iter()
        .map(|percentage| type_number * (1.0 - percentage / 100.0))
        .collect();
    let title = tr!("People that one case infects");
    let trace = Trace::new(title, Stroke::nth(0), Shape::Line, percentages, infected);
    let mut marks = Vec::new();
    if threshold > 0.0 {
        marks.push(Mark {
            x: 100.0 * threshold,
            y: 1.0,
            label: percent_at_least(threshold),
            filled: false,
        });
    }
    let immune = tr!("People who are immune (%)");
    Chart {
        level: Some(1.0),
        marks,
        ..Chart::new(named_axis(immune, immune), (0.0, 100.0), title, vec![trace])
    }
}

/// The page's headline has R₀ itself.
fn tiles(answer: &R0Answer) -> Vec<Tile> {
    let mut tiles = vec![
        tile(
            tr!("Person to person, T"),
            reproduction(or_infinite(answer.person_to_person)),
            tr!("People infected by one person, by any route."),
        ),
        doubling_time_tile(answer.growth_rate.unwrap_or(f64::NEG_INFINITY)),
    ];
    if answer.seasonal {
        tiles.push(tile(
            tr!("Seasonal R₀"),
            number(or_infinite(answer.r0), 5),
            tr!("The true threshold, with the seasons."),
        ));
        tiles.push(tile(
            tr!("Averaged R₀"),
            number(or_infinite(answer.averaged), 5),
            tr!("With the seasons replaced by their average."),
        ));
    }
    if answer.strains.len() > 1 {
        for (strain, &strain_r0) in &answer.strains {
            let title = say!("R₀ of strain {strain}");
            let figure = reproduction(or_infinite(strain_r0));
            tiles.push(tile(&title, figure, tr!("If this strain arrived alone.")));
        }
    }
    tiles
}

fn doubling_time_tile(growth_rate: f64) -> Tile {
    let title = if growth_rate > 0.0 {
        tr!("Doubling time")
    } else {
        tr!("Halving time")
    };
    let days = std::f64::consts::LN_2 / growth_rate.abs();
    let figure = if days < 1e9 {
        duration(days)
    } else {
        tr!("Never").into()
    };
    let remark = tr!("For the first few cases, before they make anyone immune.");
    tile(title, figure, remark)
}
