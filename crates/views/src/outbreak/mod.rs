//! The cards that open under the outbreak.

mod chance;
mod control;
mod measure_row;

use crate::parts::Context;
use crate::parts::jobs::Compute;
use denguelab_document::Card;

pub const JOBS: &[(&str, Compute)] = &[(chance::JOB, chance::compute)];

pub fn cards(context: Context<'_>) -> Vec<Card> {
    control::card(context).into_iter().chain(chance::card(context)).collect()
}
