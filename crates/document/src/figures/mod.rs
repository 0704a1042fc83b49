//! The charts that the page makes itself, so that they follow the link's chart settings at once.

pub mod lines;
pub mod outbreak;

use crate::chart::Horizontal;
use crate::format::DAYS_A_YEAR;
use denguelab_scenario::{Link, keys};
use denguelab_words::tr;

/// Whether time is shown in years, as it is for a long run unless the link says otherwise.
pub fn in_years(link: &Link, days: f64) -> bool {
    link.get(keys::CHART_TIME)
        .map_or(days > 5.0 * DAYS_A_YEAR, |unit| unit == "years")
}

/// The axis of a run: the calendar under dated weather, unless the link chooses a unit.
pub fn time_axis(link: &Link, days: f64, first_date: Option<f64>) -> Horizontal {
    let first = first_date.filter(|_| link.get(keys::CHART_TIME).is_none());
    first.map_or(
        Horizontal::Time {
            years: in_years(link, days),
        },
        |first| Horizontal::Dates { first },
    )
}

pub fn on_log_scale(link: &Link) -> bool {
    link.get(keys::CHART_SCALE) == Some("log")
}

fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(letters)
        .collect()
}

/// The title of an axis of populations.
pub fn amount_title(unit: Option<&str>, proportions: bool) -> String {
    // A symbol such as mm keeps its case.
    let is_symbol = |unit: &str| {
        unit.chars()
            .take_while(|letter| letter.is_alphabetic())
            .count()
            <= 2
    };
    match unit {
        Some(symbol) if is_symbol(symbol) => symbol.into(),
        Some(word) => capitalised(word),
        None if proportions => capitalised(tr!("proportion")),
        None => capitalised(tr!("number")),
    }
}
