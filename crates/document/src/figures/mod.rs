//! The charts that the page makes itself, so that they follow the link's chart settings at once.

pub mod lines;
pub mod outbreak;

use crate::format::DAYS_A_YEAR;
use denguelab_scenario::{Link, keys};
use denguelab_words::tr;

/// Whether time is shown in years, as it is for a long run unless the link says otherwise.
pub fn in_years(link: &Link, days: f64) -> bool {
    link.get(keys::CHART_TIME).map_or(days > 5.0 * DAYS_A_YEAR, |unit| unit == "years")
}

pub fn on_log_scale(link: &Link) -> bool {
    link.get(keys::CHART_SCALE) == Some("log")
}

fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// The title of an axis of populations.
pub fn amount_title(unit: Option<&str>, proportions: bool) -> String {
    capitalised(unit.unwrap_or(if proportions { tr!("share") } else { tr!("number") }))
}
