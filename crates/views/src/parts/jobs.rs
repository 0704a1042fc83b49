//! The jobs of cards: long computations that run in a separate worker.
//!
//! A job runs again whenever its link changes, so that link holds only the keys that the job
//! depends on. `tests::job_links` checks that no such key is left out.

use super::fields::range_fields;
use super::{Context, ProgressCallback, untitled_card};
use denguelab_core::{Failure, Model};
use denguelab_document::{Block, Card, Field, Job, without_marks};
use denguelab_scenario::keys::{self, RangeKeys};
use denguelab_scenario::long_run::Axis;
use denguelab_scenario::{Link, Message, Scenario, write_number};
use denguelab_words::say;

/// Computes a job and writes its blocks.
pub type Compute = fn(&Scenario, ProgressCallback<'_>) -> Result<Vec<Block>, Failure>;

/// A job's blocks, or why it has none.
pub type JobOutcome = Result<Vec<Block>, Vec<Message>>;

pub fn unknown_job(name: &str) -> Vec<Message> {
    let name = without_marks(name);
    vec![Message::error(say!("This view has no job named `{name}`."))]
}

/// Opens a job's link, and computes the job on that scenario.
pub fn run_on_scenario(compute: Compute, link: &Link, report: ProgressCallback<'_>) -> JobOutcome {
    let scenario = Scenario::open(link)?;
    compute(&scenario, report).map_err(|failure| vec![scenario.explain(failure.into())])
}

/// Builds the link of a job from that of the page.
pub struct JobLink<'a> {
    page_link: &'a Link,
    link: Link,
}

impl<'a> JobLink<'a> {
    /// Starts with the model, the weather, the preset, the values and the measures.
    pub fn new(page_link: &'a Link) -> Self {
        let mut link = page_link.clone();
        link.retain(|key| {
            [keys::MODEL, keys::EDITED].contains(&key)
                || keys::is_about_weather(key)
                || keys::sets_run(key)
        });
        Self { page_link, link }
    }

    /// Starts empty, for a job that does not depend on the model.
    pub fn without_model(page_link: &'a Link) -> Self {
        Self {
            page_link,
            link: Link::default(),
        }
    }

    /// Drops the values of inputs that the job varies, so that their sliders do not restart it.
    pub fn without_inputs(mut self, names: &[&str]) -> Self {
        self.link
            .retain(|key| keys::name_in(key).is_none_or(|name| !names.contains(&name)));
        self
    }

    /// Copies the page's settings whose keys start with any of these prefixes.
    pub fn with_settings(mut self, prefixes: &[&str]) -> Self {
        for (key, value) in self.page_link.pairs() {
            let is_setting = keys::name_in(key).is_none();
            if is_setting && prefixes.iter().any(|prefix| key.starts_with(prefix)) {
                self.link.set(key, Some(value));
            }
        }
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
    more_settings: &[&str],
) -> Card {
    let model = context.scenario.model();
    let choices = context.scenario.ranked_inputs();
    let mut fields = range_fields(label, keys::VARY, model, &choices, axis);
    fields.extend(more_fields);

    let (input, _) = axis;
    let job = JobLink::new(context.link)
        .without_inputs(&[&model.input(input).name])
        .with_range(keys::VARY, model, axis)
        .with_settings(more_settings)
        .into_job(job_name);
    job_card(job, vec![Block::Fields(fields), Block::JobResult])
}
