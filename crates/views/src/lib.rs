//! Writes every view but Outbreak, and the cards that open under that one, as a [`Document`].
//!
//! A view computes nothing. It puts the numbers of `denguelab_scenario::analyses` into words, charts and tables.

mod data;
mod long_run;
mod model;
mod outbreak;
mod papers;
mod parts;
mod space;
mod threshold;

pub use parts::{Opened, Report};

use denguelab_document::{Block, Document};
use denguelab_scenario::{Link, Scenario, View};
use parts::jobs::Compute;
use parts::{Context, not_applicable};

pub fn document(link: &Link, files: &Opened) -> Document {
    let scenario = Scenario::open(link).ok()?;
    let instance = scenario.instance().ok()?;
    let context = Context { link, scenario: &scenario, instance: &instance };
    let cards = match View::of(link) {
        View::Outbreak => Ok(outbreak::cards(context)),
        View::Threshold => threshold::cards(context),
        View::LongRun => Ok(long_run::cards(context)),
        View::Space => space::cards(context),
        View::Data => Ok(data::cards(context, files)),
        View::Model => Ok(model::cards(context)),
        View::Papers => Ok(papers::cards(context)),
        _ => return None,
    };
    Some(cards.unwrap_or_else(|failure| vec![not_applicable(&scenario, failure)]))
}

/// The blocks of a card's long job.
pub fn job(name: &str, link: &Link, report: Report<'_>) -> Vec<Block> {
    if name == papers::JOB {
        return papers::compute(link, report);
    }
    let jobs: [&[(&str, Compute)]; 4] = [outbreak::JOBS, threshold::JOBS, long_run::JOBS, space::JOBS];
    let outcome = match jobs.into_iter().flatten().find(|job| job.0 == name) {
        Some((_, compute)) => Scenario::open(link)
            .and_then(|scenario| compute(&scenario, report).map_err(|failure| vec![scenario.explain(failure.into())])),
        None => data::job(name, link, report),
    };
    outcome.unwrap_or_else(|errors| errors.into_iter().map(Block::Notice).collect())
}

#[cfg(test)]
mod tests;
