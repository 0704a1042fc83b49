//! The headline numbers: R₀, the doubling time, and the type reproduction number T of the people
//! (Roberts and Heesterbeek, 2003) with its herd immunity threshold.

use crate::parts::{notices, tile};
use denguelab_core::Note;
use denguelab_document::format::{duration, number, percent, reproduction};
use denguelab_document::{Block, Card, Tile, Width};
use denguelab_scenario::R0Answer;
use denguelab_words::{say, tr};

/// An answer gives an unbounded reproduction number as `None`.
pub fn or_infinite(number: Option<f64>) -> f64 {
    number.unwrap_or(f64::INFINITY)
}

pub fn card(answer: &R0Answer, notes: &[Note]) -> Card {
    let type_number = or_infinite(answer.person_to_person);
    let mut tiles = r0_tiles(answer);
    tiles.push(doubling_time_tile(
        answer.growth_rate.unwrap_or(f64::NEG_INFINITY),
    ));
    tiles.push(tile(
        tr!("Person to person, T"),
        reproduction(type_number),
        tr!("People infected by one person, by any route."),
    ));
    tiles.push(herd_immunity_tile(answer));
    let mut blocks = vec![Block::Tiles(tiles)];
    blocks.extend(notices(notes));
    Card::new("numbers", "", Width::Bare, blocks)
}

fn r0_tiles(answer: &R0Answer) -> Vec<Tile> {
    let r0 = or_infinite(answer.r0);
    let mut tiles = Vec::new();
    if answer.strains.len() > 1 {
        for (strain, &strain_r0) in &answer.strains {
            let title = say!("R₀ of strain {strain}");
            let figure = reproduction(or_infinite(strain_r0));
            tiles.push(tile(&title, figure, tr!("If it came alone.")));
        }
    }
    if answer.seasonal {
        tiles.push(tile(
            tr!("Seasonal R₀"),
            number(r0, 5),
            tr!("The true threshold, with the seasons."),
        ));
        tiles.push(tile(
            tr!("Averaged R₀"),
            number(or_infinite(answer.averaged), 5),
            tr!("With the seasons smoothed away."),
        ));
    } else if answer.strains.len() == 1 {
        let remark = tr!("New infections from each one, in a single step.");
        tiles.push(tile("R₀", reproduction(r0), remark));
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
    let remark = tr!("Of a first few cases, before they make anyone immune.");
    tile(title, figure, remark)
}

/// The share of people who must be immune to stop transmission, which is 1 − 1/T.
fn herd_immunity_tile(answer: &R0Answer) -> Tile {
    let title = tr!("Must be immune");
    let Some(share) = answer.immune_share else {
        return tile(
            title,
            tr!("No share").into(),
            tr!("Immunity in people cannot stop it."),
        );
    };
    if share == 0.0 {
        return tile(title, "0%".into(), tr!("It dies out without any immunity."));
    }
    let type_number = or_infinite(answer.person_to_person);
    let r0 = or_infinite(answer.r0);
    let remark = if (type_number - r0).abs() < 1e-6 * r0 {
        tr!("To stop the spread. This is 1 − 1/T, and here T is R₀.")
    } else {
        tr!("To stop the spread. This is 1 − 1/T, not 1 − 1/R₀.")
    };
    tile(title, percent(share), remark)
}
