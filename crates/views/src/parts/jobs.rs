//! The jobs of cards: long computations that run in a separate worker.
//!
//! A job runs again whenever its link changes. That link holds all of the page's keys except those
//! that the job says it ignores, so an oversight costs time and never gives a wrong result.

use super::fields::range_fields;
use super::{Context, untitled_card};
use denguelab_core::{Failure, Model};
use denguelab_document::{Block, Card, Field, Job, without_marks};
use denguelab_scenario::keys::{self, RangeKeys};
use denguelab_scenario::long_run::Axis;
use denguelab_scenario::{FileSlot, Link, Message, Scenario, write_number};
use denguelab_words::say;

/// A job's blocks, or why it has none.
pub type JobOutcome = Result<Vec<Block>, Vec<Message>>;

pub fn unknown_job(name: &str) -> Vec<Message> {
    let name = without_marks(name);
    vec![Message::error(say!("This view has no job named `{name}`."))]
}

/// The errors of a job that failed on this scenario.
pub fn job_errors(scenario: &Scenario, failure: Failure) -> Vec<Message> {
    vec![scenario.explain(failure.into())]
}

/// Whether a key only arranges the page or the Outbreak view's chart.
fn is_about_page(key: &str) -> bool {
    let page_keys = [
        keys::VIEW,
        keys::VIEW_FIRST,
        keys::LANG,
        keys::ABOUT_MODEL,
        keys::CONTROL_OPEN,
        keys::CHART_FROM,
        keys::CHART_TO,
        keys::CHART_SHOW,
        keys::CHART_HIDE,
        keys::COMPARE_NAME,
        keys::COMPARE_VALUES,
    ];
    page_keys.contains(&key) || keys::EMBED_KEYS.contains(&key) || keys::PINS.contains(&key)
}

/// Builds the link of a job from that of the page.
pub struct JobLink {
    link: Link,
}

impl JobLink {
    /// Leaves out how the page is arranged, and how files are read: a job gets its series already read.
    pub fn new(page_link: &Link) -> Self {
        let is_about_reading =
            |key: &str| FileSlot::SERIES.iter().any(|slot| slot.is_reading_key(key));
        let mut link = page_link.clone();
        link.retain(|key| !is_about_page(key) && !is_about_reading(key));
        link.set_packed_series(None);
        Self { link }
    }

    /// For a job that does not depend on the model, and so is not run again when a slider moves.
    pub fn without_model(page_link: &Link) -> Self {
        let mut link = Link::default();
        for (key, value) in Self::new(page_link).link.pairs() {
            if !keys::depends_on_model(key) {
                link.set(key, Some(value));
            }
        }
        Self { link }
    }

    /// Drops keys that the job does not read, so that their controls do not restart it.
    /// `tests::job_links` checks that they make no difference.
    pub fn ignoring(mut self, ignored_keys: &[&str]) -> Self {
        self.link.retain(|key| !ignored_keys.contains(&key));
        self
    }

    /// Drops the values of inputs that the job varies, so that their sliders do not restart it.
    pub fn without_inputs(mut self, names: &[&str]) -> Self {
        self.link
            .retain(|key| keys::name_in(key).is_none_or(|name| !names.contains(&name)));
        self
    }

    pub fn with_value(mut self, key: &str, value: &str) -> Self {
        self.link.set(key, Some(value));
        self
    }

    /// Writes out an input and its range, whose defaults could depend on a dropped value.
    pub fn with_range(self, keys: RangeKeys, model: &Model, (input, (from, to)): Axis) -> Self {
        self.with_value(keys.name, &model.input(input).name)
            .with_value(keys.from, &write_number(from))
            .with_value(keys.to, &write_number(to))
    }

    pub fn into_link(self) -> Link {
        self.link
    }

    pub fn into_job(self, name: &str) -> Job {
        Job {
            name: name.into(),
            link: self.link.to_string(),
        }
    }
}

/// An untitled card that runs a job, and has the job's name as its id.
pub fn job_card(job: Job, blocks: Vec<Block>) -> Card {
    let card = untitled_card(&job.name, blocks);
    Card {
        job: Some(job),
        ..card
    }
}

/// A card whose job sweeps the input of the `vary.*` keys through its range.
pub fn sweep_card(
    context: Context<'_>,
    job_name: &str,
    label: &str,
    axis: Axis,
    more_fields: Vec<Field>,
) -> Card {
    let model = context.scenario.model();
    let choices = context.scenario.ranked_inputs();
    let mut fields = range_fields(label, keys::VARY, model, &choices, axis);
    fields.extend(more_fields);

    let (input, _) = axis;
    let job = JobLink::new(context.link)
        .without_inputs(&[&model.input(input).name])
        .with_range(keys::VARY, model, axis)
        .ignoring(&[keys::DAYS])
        .into_job(job_name);
    job_card(job, vec![Block::Fields(fields), Block::JobResult])
}
