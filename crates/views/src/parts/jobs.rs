//! The long jobs of a card, each with only the keys that it depends on.

use super::fields::range_fields;
use super::{Context, Report};
use denguelab_core::{Failure, Model};
use denguelab_document::{Block, Card, Field, Job, Width};
use denguelab_scenario::keys::{self, RangeKeys};
use denguelab_scenario::long_run::Axis;
use denguelab_scenario::{Link, Scenario, write_number};

/// Writes a job's blocks.
pub type Compute = fn(&Scenario, Report<'_>) -> Result<Vec<Block>, Failure>;

/// A job on the link's model, weather and values, less those named in `ignored`, with the given settings.
pub fn job_for(name: &str, link: &Link, ignored: &[&str], settings: &[(String, String)]) -> Job {
    let mut link = link.clone();
    link.retain(|key| {
        [keys::MODEL, keys::EDITED].contains(&key)
            || keys::is_about_weather(key)
            || (keys::sets_run(key)
                && keys::name_in(key).is_none_or(|name| !ignored.contains(&name)))
    });
    settings
        .iter()
        .for_each(|(key, value)| link.set(key, Some(value)));
    Job {
        name: name.into(),
        link: link.to_string(),
    }
}

pub fn range_settings(
    keys: RangeKeys,
    model: &Model,
    (input, (from, to)): Axis,
) -> Vec<(String, String)> {
    vec![
        (keys.name.into(), model.input(input).name.clone()),
        (keys.from.into(), write_number(from)),
        (keys.to.into(), write_number(to)),
    ]
}

/// The link's own values of these settings, and of those whose keys start with them.
pub fn settings_in(link: &Link, starts: &[&str]) -> Vec<(String, String)> {
    link.pairs()
        .filter(|pair| {
            starts.iter().any(|start| pair.0.starts_with(start)) && keys::name_in(pair.0).is_none()
        })
        .map(|(key, value)| (key.into(), value.into()))
        .collect()
}

/// A card whose job moves the input of `vary.*` through its range, and so does not depend on its slider.
pub fn varying_card(
    context: Context<'_>,
    job: &str,
    label: &str,
    axis: Axis,
    more_fields: Vec<Field>,
    more_settings: &[&str],
) -> Card {
    let model = context.scenario.model();
    let settings = [
        range_settings(keys::VARY, model, axis),
        settings_in(context.link, more_settings),
    ]
    .concat();
    let fields = [
        range_fields(
            label,
            keys::VARY,
            model,
            &context.scenario.ranked_inputs(),
            axis,
        ),
        more_fields,
    ]
    .concat();
    Card {
        job: Some(job_for(
            job,
            context.link,
            &[&model.input(axis.0).name],
            &settings,
        )),
        ..Card::new(
            job,
            "",
            Width::Full,
            vec![Block::Fields(fields), Block::JobResult],
        )
    }
}
