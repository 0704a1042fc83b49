//! The Space view: the travelling wave, its speed against an input, and its front's profile.

mod profile;
mod speed;
mod wave;

use crate::parts::fields::{button, button_with_edits, remove_keys_where, set_key, switch};
use crate::parts::ids::enum_with_ids;
use crate::parts::jobs::{JobOutcome, job_errors, unknown_job};
use crate::parts::{Context, ProgressCallback, notices, untitled_card};
use denguelab_core::Failure;
use denguelab_core::space::Outlook;
use denguelab_document::{Block, Card};
use denguelab_scenario::analyses::wave::{outlook, r0_forbids_wave, why_nothing_spreads};
use denguelab_scenario::{Link, Scenario, View, keys};
use denguelab_words::tr;

/// The model that is offered when the present one has no movement.
const SPATIAL_MODEL: &str = "katri-wave";

enum_with_ids! {
    /// The Space view's alternative displays, in the order of their buttons, each with its value of
    /// `wave.picture`. All are offered for any model with movement.
    enum Picture {
        Wave = "wave",
        Speed = "speed",
        Profile = "profile",
    }
}

enum_with_ids! {
    /// The background jobs, each with its name.
    enum JobKind {
        Wave = "wave",
        Speed = "speed",
        Profile = "profile",
    }
}

impl Picture {
    fn title(self) -> &'static str {
        match self {
            Self::Wave => tr!("The wave"),
            Self::Speed => tr!("Its speed"),
            Self::Profile => tr!("The front's shape"),
        }
    }

    fn card(self, context: Context<'_>, outlook: &Outlook) -> Card {
        match self {
            Self::Wave | Self::Profile if !outlook.has_wave() => no_wave_card(outlook),
            Self::Wave => wave::card(context, outlook),
            Self::Speed => speed::card(context, outlook),
            Self::Profile => profile::card(context, outlook),
        }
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
    let chosen_id = context.scenario.settings().text(keys::WAVE_PICTURE);
    let chosen = chosen_id
        .and_then(Picture::from_id)
        .unwrap_or(Picture::Wave);
    let mut card = chosen.card(context, &outlook);

    // The wave's job gives its caveats itself, since solving the wave can overturn the prediction.
    if card.id != JobKind::Wave.id()
        && let Some(caveat) = outlook.caveat()
    {
        card.blocks.push(Block::Notice(caveat.into()));
    }
    card.blocks.extend(notices(&outlook.speeds.notes));
    card.blocks.insert(0, picture_switch(chosen));
    Ok(vec![card])
}

fn picture_switch(chosen: Picture) -> Block {
    let options: Vec<_> = Picture::ALL
        .iter()
        .map(|picture| (picture.id(), picture.title()))
        .collect();
    Block::Fields(vec![switch(
        tr!("Picture"),
        keys::WAVE_PICTURE,
        &options,
        chosen.id(),
    )])
}

fn no_space_card(link: &Link) -> Card {
    let mut edits = vec![set_key(keys::MODEL, SPATIAL_MODEL)];
    edits.extend(remove_keys_where(link, |key| {
        ![keys::MODEL, keys::VIEW, keys::LANG].contains(&key)
    }));
    let buttons = vec![
        button(tr!("Edit this model"), keys::VIEW, Some(View::Model.id())),
        button_with_edits(tr!("Open a model that spreads"), edits),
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
        let label = tr!("See what would take R₀ above 1");
        let to_threshold = button(label, keys::VIEW, Some(View::Threshold.id()));
        blocks.push(Block::Fields(vec![to_threshold]));
    }
    untitled_card("no-wave", blocks)
}
