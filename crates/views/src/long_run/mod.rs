//! The Long run view.

mod attractor;
mod bifurcations;
mod diagram;
mod eigenvalues;
mod equilibria;
mod map;
mod orbit_diagram;
mod phase;
mod seasons;

use crate::parts::fields::switch;
use crate::parts::ids::enum_with_ids;
use crate::parts::jobs::{JobOutcome, job_errors, unknown_job};
use crate::parts::{Context, ProgressCallback, not_applicable};
use denguelab_core::Failure;
use denguelab_document::{Block, Card};
use denguelab_scenario::{Link, Scenario, keys};
use denguelab_words::tr;

enum_with_ids! {
    /// The Long run view's alternative displays, in the order of their buttons, each with its value
    /// of `long.picture`. All are always offered, and one that does not apply says why.
    enum Picture {
        Diagram = "diagram",
        Equilibria = "equilibria",
        Map = "map",
        PhasePlane = "phase",
        Seasons = "seasons",
    }
}

enum_with_ids! {
    /// The background jobs, each with its name.
    enum JobKind {
        Diagram = "diagram",
        Map = "map",
        PeriodicOrbits = "orbits",
        Attractor = "fate",
    }
}

impl Picture {
    /// The picture that a link asks for, or else the bifurcation diagram.
    pub fn of(link: &Link) -> Self {
        link.get(keys::LONG_PICTURE)
            .and_then(Self::from_id)
            .unwrap_or(Self::Diagram)
    }

    fn title(self) -> &'static str {
        match self {
            Self::Diagram => tr!("Bifurcations"),
            Self::Equilibria => tr!("Equilibria"),
            Self::Map => tr!("Map"),
            Self::PhasePlane => tr!("Phase plane"),
            Self::Seasons => tr!("Seasons"),
        }
    }

    fn cards(self, context: Context<'_>) -> Result<Vec<Card>, Failure> {
        match self {
            Self::Diagram => Ok(vec![diagram::card(context), attractor::card(context)]),
            Self::Equilibria => equilibria::cards(context),
            Self::Map => map::cards(context),
            Self::PhasePlane => phase::cards(context),
            Self::Seasons => Ok(seasons::cards(context)),
        }
    }
}

pub async fn run_job(name: &str, link: &Link, report: ProgressCallback<'_>) -> JobOutcome {
    let job = JobKind::from_id(name).ok_or_else(|| unknown_job(name))?;
    let scenario = Scenario::open(link)?;
    let blocks = match job {
        JobKind::Diagram => diagram::compute(&scenario, report).await,
        JobKind::Map => map::compute(&scenario, report).await,
        JobKind::PeriodicOrbits => seasons::compute(&scenario, report),
        JobKind::Attractor => attractor::compute(&scenario, report),
    };
    blocks.map_err(|failure| job_errors(&scenario, failure))
}

/// The chosen picture, under the buttons that choose it.
pub fn cards(context: Context<'_>) -> Vec<Card> {
    let chosen = Picture::of(context.link);
    let mut cards = match chosen.cards(context) {
        Ok(cards) => cards,
        Err(failure) => vec![not_applicable(context.scenario, failure)],
    };
    let options: Vec<_> = Picture::ALL
        .iter()
        .map(|picture| (picture.id(), picture.title()))
        .collect();
    let switch = switch(tr!("Picture"), keys::LONG_PICTURE, &options, chosen.id());
    cards[0].blocks.insert(0, Block::Fields(vec![switch]));
    cards
}
