//! Writes every view but Outbreak, and the cards that open under that one, as a [`Document`].
//!
//! A view computes nothing. It puts the numbers of `denguelab_scenario::analyses` into words, charts and tables.

mod data;
mod gallery;
mod long_run;
mod model;
mod outbreak;
mod papers;
mod parts;
mod space;
mod threshold;

pub use parts::{Opened, Report};

use denguelab_document::gallery::{SHELVES_JOB, THUMBNAIL_JOB};
use denguelab_document::{Block, Document};
use denguelab_scenario::{Link, Scenario, View};
use parts::findings::state_findings;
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
    let mut cards = cards.unwrap_or_else(|failure| vec![not_applicable(&scenario, failure)]);
    cards.iter_mut().for_each(|card| state_findings(&mut card.blocks));
    Some(cards)
}

/// The blocks of a card's long job.
pub fn job(name: &str, link: &Link, report: Report<'_>) -> Vec<Block> {
    match name {
        papers::JOB => return papers::compute(link, report),
        SHELVES_JOB => return gallery::shelves(report),
        THUMBNAIL_JOB => return gallery::thumbnail(link, first_blocks),
        _ => {}
    }
    let jobs: [&[(&str, Compute)]; 4] = [outbreak::JOBS, threshold::JOBS, long_run::JOBS, space::JOBS];
    let outcome = match jobs.into_iter().flatten().find(|job| job.0 == name) {
        Some((_, compute)) => Scenario::open(link)
            .and_then(|scenario| compute(&scenario, report).map_err(|failure| vec![scenario.explain(failure.into())])),
        None => data::job(name, link, report),
    };
    let mut blocks = outcome.unwrap_or_else(|errors| errors.into_iter().map(Block::Notice).collect());
    state_findings(&mut blocks);
    blocks
}

/// The blocks of a view's first card, then those of its job.
fn first_blocks(link: &Link) -> Vec<Block> {
    let Some(card) = document(link, &Opened::default()).into_iter().flatten().next() else { return Vec::new() };
    let result = card.job.map_or_else(Vec::new, |own| job(&own.name, &Link::parse(&own.link), &mut |_| {}));
    [card.blocks, result].concat()
}

#[cfg(test)]
mod tests;
