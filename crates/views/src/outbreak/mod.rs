//! The cards that open under the Outbreak view.

mod control;
mod measure_row;
mod measure_table;
mod stochastic;

use crate::model::about_card;
use crate::parts::fields::button;
use crate::parts::ids::enum_with_ids;
use crate::parts::jobs::{JobOutcome, job_errors, unknown_job};
use crate::parts::{Context, ProgressCallback};
use denguelab_document::{Block, Card};
use denguelab_scenario::{Link, Scenario, keys};
use denguelab_words::tr;

enum_with_ids! {
    /// The background jobs, each with its name.
    enum JobKind {
        StochasticRuns = "chance",
    }
}

pub async fn run_job(name: &str, link: &Link, report: ProgressCallback<'_>) -> JobOutcome {
    let job = JobKind::from_id(name).ok_or_else(|| unknown_job(name))?;
    let scenario = Scenario::open(link)?;
    let blocks = match job {
        JobKind::StochasticRuns => stochastic::compute(&scenario, report).await,
    };
    blocks.map_err(|failure| job_errors(&scenario, failure))
}

pub fn cards(context: Context<'_>) -> Vec<Card> {
    let mut cards = Vec::new();
    cards.extend(control::card(context));
    cards.extend(stochastic::card(context));
    if context.link.get(keys::ABOUT_MODEL) == Some("1") {
        let mut about = about_card(context.scenario.model());
        let close = button(tr!("Close"), keys::ABOUT_MODEL, None);
        about.blocks.push(Block::Fields(vec![close]));
        cards.push(about);
    }
    cards
}
