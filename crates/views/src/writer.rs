//! The entry point of each view. They are separate constants, so that a worker loads only the code
//! of the view that it is asked for.

use crate::parts::findings::attach_findings;
use crate::parts::jobs::{JobOutcome, unknown_job};
use crate::parts::{Context, OpenedFiles, ProgressCallback, message_blocks, not_applicable};
use crate::{data, long_run, model, outbreak, papers, space, threshold};
use denguelab_core::Failure;
use denguelab_document::{Block, Card, Document, Width};
use denguelab_scenario::pool::{self, Staged};
use denguelab_scenario::{Link, Scenario, View, keys};

/// Writes one view, and runs the background jobs of its cards.
#[derive(Clone, Copy)]
pub struct Writer {
    cards: fn(Context<'_>, &OpenedFiles) -> Result<Vec<Card>, Failure>,
    run_job: for<'a> fn(&'a str, &'a Link, ProgressCallback<'a>) -> Staged<'a, JobOutcome>,
}

impl Writer {
    pub const OUTBREAK: Self = Self {
        cards: |context, _| Ok(outbreak::cards(context)),
        run_job: |name, link, report| Box::pin(outbreak::run_job(name, link, report)),
    };
    pub const THRESHOLD: Self = Self {
        cards: |context, _| threshold::cards(context),
        run_job: |name, link, report| Box::pin(threshold::run_job(name, link, report)),
    };
    pub const LONG_RUN: Self = Self {
        cards: |context, _| long_run::cards(context),
        run_job: |name, link, report| Box::pin(long_run::run_job(name, link, report)),
    };
    pub const SPACE: Self = Self {
        cards: |context, _| space::cards(context),
        run_job: |name, link, report| Box::pin(space::run_job(name, link, report)),
    };
    pub const DATA: Self = Self {
        cards: |context, files| Ok(data::cards(context, files)),
        run_job: |name, link, report| Box::pin(data::run_job(name, link, report)),
    };
    pub const MODEL: Self = Self {
        cards: |context, _| Ok(model::cards(context)),
        run_job: no_jobs,
    };
    /// The Papers view's only job needs every analysis, so it has a separate entry point:
    /// [`crate::paper_values`].
    pub const PAPERS: Self = Self {
        cards: |context, _| Ok(papers::cards(context)),
        run_job: no_jobs,
    };

    /// The cards of the view, or `None` if the link or its values are invalid.
    pub fn document(self, link: &Link, files: &OpenedFiles) -> Document {
        let scenario = Scenario::open(link).ok()?;
        let instance = scenario.instance().ok()?;
        let context = Context {
            link,
            scenario: &scenario,
            instance: &instance,
        };
        let mut cards = match (self.cards)(context, files) {
            Ok(cards) => cards,
            Err(failure) => vec![not_applicable(&scenario, failure)],
        };
        let first_id = link.get(keys::VIEW_FIRST);
        if let Some(index) = cards
            .iter()
            .position(|card| Some(card.id.as_str()) == first_id)
        {
            cards[..=index].rotate_right(1);
            cards[0].width = Width::Full;
        }
        for card in &mut cards {
            attach_findings(&mut card.blocks);
            // The worker that runs a job finds its writer by the view in the job's link,
            // which is the card's own unless the card names another.
            if let Some(job) = &mut card.job {
                let mut job_link = Link::parse(&job.link);
                if job_link.get(keys::VIEW).is_none() {
                    job_link.set(keys::VIEW, Some(View::of(link).id()));
                }
                job.link = job_link.to_string();
            }
        }
        Some(cards)
    }

    /// The blocks of a card's background job. An error, such as an unknown name, becomes a notice.
    pub async fn job(self, name: &str, link: &Link, report: ProgressCallback<'_>) -> Vec<Block> {
        let mut blocks = match (self.run_job)(name, link, report).await {
            Ok(blocks) => blocks,
            Err(errors) => message_blocks(errors),
        };
        attach_findings(&mut blocks);
        blocks
    }

    /// The blocks of the view's first card, then those of its job.
    pub(crate) fn first_blocks(self, link: &Link) -> Vec<Block> {
        self.blocks_of(link, |_| true)
    }

    /// The blocks of the first card that is wanted, then those of its job.
    pub(crate) fn blocks_of(self, link: &Link, is_wanted: impl Fn(&Card) -> bool) -> Vec<Block> {
        let cards = self
            .document(link, &OpenedFiles::default())
            .unwrap_or_default();
        let Some(card) = cards.into_iter().find(is_wanted) else {
            return Vec::new();
        };
        let mut blocks = card.blocks;
        if let Some(job) = card.job {
            let job_link = Link::parse(&job.link);
            blocks.extend(pool::run_here(self.job(&job.name, &job_link, &mut |_| {})));
        }
        blocks
    }
}

fn no_jobs<'a>(name: &'a str, _: &Link, _: ProgressCallback<'_>) -> Staged<'a, JobOutcome> {
    Box::pin(async { Err(unknown_job(name)) })
}
