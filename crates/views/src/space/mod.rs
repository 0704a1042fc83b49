//! The Space view: the wave, its speed against a parameter, and the profile of its front.

mod profile;
mod speed;
mod wave;

use crate::parts::fields::{button, switch};
use crate::parts::jobs::Compute;
use crate::parts::{Context, notices};
use denguelab_core::Failure;
use denguelab_core::space::Outlook;
use denguelab_document::{Block, Card, Field, Width};
use denguelab_scenario::analyses::wave::{outlook, r0_forbids_wave, why_nothing_spreads};
use denguelab_scenario::keys;
use denguelab_words::tr;

pub const JOBS: &[(&str, Compute)] = &[
    (wave::JOB, wave::compute),
    (speed::JOB, speed::compute),
    (profile::JOB, profile::compute),
];

pub fn cards(context: Context<'_>) -> Result<Vec<Card>, Failure> {
    let Context {
        scenario, instance, ..
    } = context;
    if !scenario.model().moves() {
        let edits = [(keys::MODEL, Some("katri-wave"))].into_iter().chain(
            context
                .link
                .pairs()
                .filter(|pair| ![keys::MODEL, keys::VIEW, keys::LANG].contains(&pair.0))
                .map(|pair| (pair.0, None)),
        );
        let other = Field::Button {
            label: tr!("Open a model that spreads").into(),
            edits: edits
                .map(|(key, value)| (key.into(), value.map(String::from)))
                .collect(),
        };
        let offers = vec![
            button(tr!("Edit this model"), keys::VIEW, Some("model")),
            other,
        ];
        return Ok(vec![Card::new(
            "no-space",
            "",
            Width::Full,
            vec![
                Block::Summary(Failure::NoSpace.to_string()),
                Block::Fields(offers),
            ],
        )]);
    }
    let outlook = outlook(instance)?;
    let fronts = outlook.speeds.fronts;
    let picture = scenario
        .settings()
        .text(keys::WAVE_PICTURE)
        .unwrap_or("wave");
    let mut card = match (picture, fronts) {
        ("speed", _) => speed::card(context, fronts),
        _ if !outlook.has_wave() => no_wave_card(&outlook),
        ("profile", Some([_, front])) => profile::card(context, front, outlook.onset),
        ("profile", None) => {
            let text = tr!(
                "A front that needs a large introduction has only one speed and one shape. The wave shows both."
            );
            Card::new(
                "no-profile",
                "",
                Width::Full,
                vec![Block::Summary(text.into())],
            )
        }
        _ => wave::card(context, &outlook),
    };
    // The wave's job gives its own, since solving it can overturn the outlook.
    if card.id != wave::JOB {
        card.blocks
            .extend(outlook.caveat().map(|caveat| Block::Notice(caveat.into())));
    }
    card.blocks.extend(notices(&outlook.speeds.notes));
    let pictures = [
        ("wave", tr!("The wave")),
        ("speed", tr!("Its speed")),
        ("profile", tr!("The front's shape")),
    ];
    card.blocks.insert(
        0,
        Block::Fields(vec![switch(
            tr!("Picture"),
            keys::WAVE_PICTURE,
            &pictures,
            picture,
        )]),
    );
    Ok(vec![card])
}

fn no_wave_card(outlook: &Outlook) -> Card {
    let mut blocks = vec![Block::Summary(why_nothing_spreads(outlook).into())];
    if r0_forbids_wave(outlook) {
        blocks.push(Block::Fields(vec![button(
            tr!("See what would take R₀ above 1"),
            keys::VIEW,
            Some("threshold"),
        )]));
    }
    Card::new("no-wave", "", Width::Full, blocks)
}
