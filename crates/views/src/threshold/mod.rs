//! The Threshold view: R₀, the numbers around it, and where they come from.

mod bar_chart;
mod curves;
mod disease_free;
mod elasticities;
mod formula;
mod immunity;
mod matrices;
mod prcc;
mod r0_curve;
mod sobol;

use crate::parts::effective::effective_blocks;
use crate::parts::ids::enum_with_ids;
use crate::parts::jobs::{JobLink, JobOutcome, job_errors, unknown_job};
use crate::parts::mathematics::headline;
use crate::parts::{Context, ProgressCallback, failure_notice, folded, untitled_card};
use denguelab_core::Failure;
use denguelab_document::{Block, Card, Width};
use denguelab_scenario::analyses::{self, effective, r0};
use denguelab_scenario::question::ThresholdQuestion;
use denguelab_scenario::{Link, Scenario, View, keys};
use denguelab_words::tr;

enum_with_ids! {
    /// The background jobs, each with its name.
    enum JobKind {
        R0Curve = "r0-curve",
        R0ByDay = "r0-by-day",
        R0InSteadyClimate = "r0-steady",
        Elasticities = "elasticities",
        Sobol = "sobol",
        RankCorrelations = "prcc",
    }
}

pub async fn run_job(name: &str, link: &Link, report: ProgressCallback<'_>) -> JobOutcome {
    let job = JobKind::from_id(name).ok_or_else(|| unknown_job(name))?;
    let scenario = Scenario::open(link)?;
    let blocks = match job {
        JobKind::R0Curve => r0_curve::compute(&scenario, report),
        JobKind::R0ByDay => curves::compute_by_day(&scenario, report),
        JobKind::R0InSteadyClimate => curves::compute_steady(&scenario, report),
        JobKind::Elasticities => elasticities::compute(&scenario, report),
        JobKind::Sobol => sobol::compute(&scenario, report).await,
        JobKind::RankCorrelations => {
            let blocks = prcc::compute(&scenario, report).await;
            return blocks.map_err(|error| vec![scenario.explain(error)]);
        }
    };
    blocks.map_err(|failure| job_errors(&scenario, failure))
}

pub fn cards(context: Context<'_>) -> Result<Vec<Card>, Failure> {
    let model = context.scenario.model();
    let (answer, disease_free_cycle, notes) = r0::find(context.instance)?;
    let r0 = immunity::or_infinite(answer.r0);
    Ok(match ThresholdQuestion::of(context.link) {
        ThresholdQuestion::Crossing => {
            let mut card = r0_curve::card(context, r0);
            // An embed has no list of questions that would lead to the formula.
            if context.link.is_embed() {
                let formula = analyses::formula::find(context.instance, &mut Vec::new())?;
                card.blocks
                    .splice(0..0, headline(&formula).map(Block::Markup));
            }
            vec![card]
        }
        ThresholdQuestion::Immunity => vec![immunity::card(&answer, &notes)],
        ThresholdQuestion::Formula => {
            // The formula's notes on R₀ are dropped, since the headline has the same.
            let formula = analyses::formula::find(context.instance, &mut Vec::new())?;
            vec![
                formula::card(model, &formula),
                derivation_card(context),
                folded(matrices::card(model, &answer)),
                folded(disease_free::card(model, &answer, &disease_free_cycle)),
            ]
        }
        ThresholdQuestion::OverTime => {
            let mut cards = vec![effective_card(context, r0, answer.seasonal)];
            cards.extend(curves::cards(context));
            cards
        }
        ThresholdQuestion::Sensitivity => sensitivity_cards(context),
    })
}

/// Its job is the Long run view's, which has the search for equilibria.
fn derivation_card(context: Context<'_>) -> Card {
    let id = "derivation";
    let link = JobLink::new(context.link)
        .ignoring(&[keys::DAYS])
        .with_value(keys::VIEW, View::LongRun.id());
    Card {
        job: Some(link.into_job(id)),
        ..Card::new(
            id,
            tr!("The derivation, for a paper"),
            Width::Folded,
            vec![Block::JobResult],
        )
    }
}

fn effective_card(context: Context<'_>, r0: f64, is_seasonal: bool) -> Card {
    let blocks = match effective::find(context.scenario, context.instance) {
        Ok(effective) => effective_blocks(context, effective, r0, is_seasonal),
        Err(failure) => vec![failure_notice(context.scenario, failure)],
    };
    untitled_card("effective", blocks)
}

/// Sobol indices lead once they are asked for.
fn sensitivity_cards(context: Context<'_>) -> Vec<Card> {
    let elasticities = elasticities::card(context);
    let sobol = sobol::card(context);
    if sobol.job.is_some() {
        vec![sobol, prcc::card(context), folded(elasticities)]
    } else {
        vec![elasticities, sobol]
    }
}
