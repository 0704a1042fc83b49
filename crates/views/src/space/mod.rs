//! The Space view: the travelling wave, its speed against an input, and its front's profile.

mod profile;
mod speed;
mod wave;

use crate::parts::fields::{button, button_with_edits, remove_key, remove_keys_where, set_key};
use crate::parts::ids::enum_with_ids;
use crate::parts::jobs::{JobOutcome, job_errors, unknown_job};
use crate::parts::{Context, ProgressCallback, notices, untitled_card};
use denguelab_core::Failure;
use denguelab_core::space::Outlook;
use denguelab_document::{Block, Card};
use denguelab_scenario::analyses::wave::{outlook, r0_forbids_wave, why_nothing_spreads};
use denguelab_scenario::question::SpaceQuestion;
use denguelab_scenario::{Link, Scenario, View, keys};
use denguelab_words::tr;

/// The model that is offered when the present one has no movement.
const SPATIAL_MODEL: &str = "katri-wave";

enum_with_ids! {
    /// The background jobs, each with its name.
    enum JobKind {
        Wave = "wave",
        Speed = "speed",
        Profile = "profile",
    }
}

pub async fn run_job(name: &str, link: &Link, report: ProgressCallback<'_>) -> JobOutcome {
    let job = JobKind::from_id(name).ok_or_else(|| unknown_job(name))?;
    let scenario = Scenario::open(link)?;
    let blocks = match job {
        JobKind::Wave => wave::compute(&scenario, report),
        JobKind::Speed => speed::compute(&scenario, report),
        JobKind::Profile => profile::compute(&scenario, report),
    };
    blocks.map_err(|failure| job_errors(&scenario, failure))
}

pub fn cards(context: Context<'_>) -> Result<Vec<Card>, Failure> {
    if !context.scenario.model().moves() {
        return Ok(vec![no_space_card(context.link)]);
    }
    let outlook = outlook(context.instance)?;
    let mut card = match SpaceQuestion::of(&context.link_over_preset()) {
        SpaceQuestion::Wave | SpaceQuestion::Profile if !outlook.has_wave() => {
            no_wave_card(&outlook)
        }
        SpaceQuestion::Wave => wave::card(context, &outlook),
        SpaceQuestion::Speed => speed::card(context, &outlook),
        SpaceQuestion::Profile => profile::card(context, &outlook),
    };

    // The wave's job gives its caveats itself, since solving the wave can overturn the prediction.
    if card.id != JobKind::Wave.id()
        && let Some(caveat) = outlook.caveat()
    {
        card.blocks.push(Block::Notice(caveat.into()));
    }
    card.blocks.extend(notices(&outlook.speeds.notes));
    Ok(vec![card])
}

fn no_space_card(link: &Link) -> Card {
    let mut edits = vec![set_key(keys::MODEL, SPATIAL_MODEL)];
    edits.extend(remove_keys_where(link, |key| {
        ![keys::MODEL, keys::VIEW, keys::LANG].contains(&key)
    }));
    let buttons = vec![
        button_with_edits(
            tr!("Edit this model"),
            vec![
                set_key(keys::VIEW, View::Model.id()),
                remove_key(keys::MODEL_PICTURE),
            ],
        ),
        button_with_edits(tr!("Open a model with spatial spread"), edits),
    ];
    let blocks = vec![
        Block::Summary(Failure::NoSpace.to_string()),
        Block::Fields(buttons),
    ];
    untitled_card("no-space", blocks)
}

fn no_wave_card(outlook: &Outlook) -> Card {
    let mut blocks = vec![Block::Summary(why_nothing_spreads(outlook).into())];
    if r0_forbids_wave(outlook) {
        let label = tr!("See what would raise R₀ above 1");
        let to_threshold = button(label, keys::VIEW, Some(View::Threshold.id()));
        blocks.push(Block::Fields(vec![to_threshold]));
    }
    untitled_card("no-wave", blocks)
}
