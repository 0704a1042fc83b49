//! The way into each view. They are apart, so that a worker loads only the code of the one that it is asked for.

use crate::parts::findings::state_findings;
use crate::parts::jobs::Compute;
use crate::parts::{Context, Opened, Report, not_applicable};
use crate::{data, long_run, model, outbreak, papers, space, threshold};
use denguelab_core::Failure;
use denguelab_document::{Block, Card, Document};
use denguelab_scenario::{Link, Message, Scenario, View, keys};

/// Writes one view, and the long jobs of its cards.
#[derive(Clone, Copy)]
pub struct Writer {
    cards: fn(Context<'_>, &Opened) -> Result<Vec<Card>, Failure>,
    job: fn(&str, &Link, Report<'_>) -> Vec<Block>,
}

impl Writer {
    pub const OUTBREAK: Self = Self {
        cards: |context, _| Ok(outbreak::cards(context)),
        job: |name, link, report| listed(outbreak::JOBS, name, link, report),
    };
    pub const THRESHOLD: Self = Self {
        cards: |context, _| threshold::cards(context),
        job: |name, link, report| listed(threshold::JOBS, name, link, report),
    };
    pub const LONG_RUN: Self = Self {
        cards: |context, _| Ok(long_run::cards(context)),
        job: |name, link, report| listed(long_run::JOBS, name, link, report),
    };
    pub const SPACE: Self = Self {
        cards: |context, _| space::cards(context),
        job: |name, link, report| listed(space::JOBS, name, link, report),
    };
    pub const DATA: Self = Self {
        cards: |context, files| Ok(data::cards(context, files)),
        job: |name, link, report| told(data::job(name, link, report)),
    };
    pub const MODEL: Self = Self {
        cards: |context, _| Ok(model::cards(context)),
        job: |_, _, _| Vec::new(),
    };
    /// Its one job needs every analysis, so that is [`crate::paper_values`].
    pub const PAPERS: Self = Self {
        cards: |context, _| Ok(papers::cards(context)),
        job: |_, _, _| Vec::new(),
    };

    /// The link of each card's job names the view, and so its writer.
    pub fn document(self, link: &Link, files: &Opened) -> Document {
        let scenario = Scenario::open(link).ok()?;
        let instance = scenario.instance().ok()?;
        let cards = (self.cards)(
            Context {
                link,
                scenario: &scenario,
                instance: &instance,
            },
            files,
        );
        let mut cards = cards.unwrap_or_else(|failure| vec![not_applicable(&scenario, failure)]);
        for card in &mut cards {
            state_findings(&mut card.blocks);
            if let Some(job) = &mut card.job {
                let mut own = Link::parse(&job.link);
                own.set(keys::VIEW, Some(View::of(link).id()));
                job.link = own.to_string();
            }
        }
        Some(cards)
    }

    /// The blocks of a card's long job.
    pub fn job(self, name: &str, link: &Link, report: Report<'_>) -> Vec<Block> {
        (self.job)(name, link, report)
    }

    /// The blocks of the view's first card, then those of its job.
    pub(crate) fn first_blocks(self, link: &Link) -> Vec<Block> {
        let Some(card) = self
            .document(link, &Opened::default())
            .into_iter()
            .flatten()
            .next()
        else {
            return Vec::new();
        };
        let result = card.job.map_or_else(Vec::new, |own| {
            self.job(&own.name, &Link::parse(&own.link), &mut |_| {})
        });
        [card.blocks, result].concat()
    }
}

fn listed(jobs: &[(&str, Compute)], name: &str, link: &Link, report: Report<'_>) -> Vec<Block> {
    let Some((_, compute)) = jobs.iter().find(|job| job.0 == name) else {
        return Vec::new();
    };
    told(Scenario::open(link).and_then(|scenario| {
        compute(&scenario, report).map_err(|failure| vec![scenario.explain(failure.into())])
    }))
}

fn told(outcome: Result<Vec<Block>, Vec<Message>>) -> Vec<Block> {
    let mut blocks =
        outcome.unwrap_or_else(|errors| errors.into_iter().map(Block::Notice).collect());
    state_findings(&mut blocks);
    blocks
}
