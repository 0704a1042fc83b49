//! The cards of the Outbreak view's questions. The page draws the outbreak itself.

mod control;
mod costs;
mod measure_row;
mod measure_table;
mod outcomes;
mod pontryagin;
mod schedule;
mod stochastic;
mod timing;

use crate::model::about_card;
use crate::parts::ids::enum_with_ids;
use crate::parts::jobs::{JobOutcome, unknown_job};
use crate::parts::{Context, ProgressCallback};
use denguelab_document::Card;
use denguelab_scenario::question::OutbreakQuestion;
use denguelab_scenario::{Link, Message, Scenario, keys};

enum_with_ids! {
    /// The background jobs, each with its name.
    enum JobKind {
        StochasticRuns = "chance",
        Outcomes = "outcomes",
        BestDay = "best-day",
        Strategies = "strategies",
        Schedule = "schedule",
    }
}

pub async fn run_job(name: &str, link: &Link, report: ProgressCallback<'_>) -> JobOutcome {
    let job = JobKind::from_id(name).ok_or_else(|| unknown_job(name))?;
    let scenario = Scenario::open(link)?;
    let blocks = match job {
        JobKind::StochasticRuns => stochastic::compute(&scenario, report)
            .await
            .map_err(Message::from),
        JobKind::Outcomes => outcomes::compute(&scenario, report),
        JobKind::BestDay => timing::compute(&scenario, report),
        JobKind::Schedule => schedule::compute(&scenario, report).await,
        JobKind::Strategies => costs::compute(&scenario, report),
    };
    blocks.map_err(|error| vec![scenario.explain(error)])
}

pub fn cards(context: Context<'_>) -> Vec<Card> {
    let about = || about_card(context.scenario.model());
    match OutbreakQuestion::of(&context.link_over_preset()) {
        OutbreakQuestion::Control => {
            let cards = [
                control::card(context),
                timing::card(context),
                costs::card(context),
                schedule::card(context),
            ];
            cards.into_iter().flatten().collect()
        }
        OutbreakQuestion::Outcomes => vec![outcomes::card(context)],
        OutbreakQuestion::Chance => vec![stochastic::card(context)],
        OutbreakQuestion::About => vec![about()],
        OutbreakQuestion::Course => {
            let mut cards = Vec::new();
            if context.link.is_embed() && context.link.get(keys::CHANCE_RUNS).is_some() {
                cards.push(stochastic::card(context));
            }
            if context.link.is_embed() && context.link.get(keys::ABOUT_MODEL) == Some("1") {
                cards.push(about());
            }
            cards
        }
    }
}
