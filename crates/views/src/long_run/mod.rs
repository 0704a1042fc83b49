//! The Long run view.

mod attractor;
mod bifurcations;
mod boundaries;
mod cycles;
pub mod derivation;
mod diagram;
mod diagram_chart;
mod eigenvalues;
mod equilibria;
mod map;
mod orbit_diagram;
mod phase;
mod seasons;

use crate::parts::ids::enum_with_ids;
use crate::parts::jobs::{JobOutcome, job_errors, unknown_job};
use crate::parts::{Context, ProgressCallback};
use denguelab_core::Failure;
use denguelab_document::Card;
use denguelab_scenario::question::LongRunQuestion;
use denguelab_scenario::{Link, Scenario};

enum_with_ids! {
    /// The background jobs, each with its name.
    enum JobKind {
        Diagram = "diagram",
        Map = "map",
        PeriodicOrbits = "orbits",
        Attractor = "fate",
        Derivation = "derivation",
    }
}

pub async fn run_job(name: &str, link: &Link, report: ProgressCallback<'_>) -> JobOutcome {
    let job = JobKind::from_id(name).ok_or_else(|| unknown_job(name))?;
    let scenario = Scenario::open(link)?;
    let blocks = match job {
        JobKind::Diagram => diagram::compute(&scenario, report).await,
        JobKind::Map => {
            return map::compute(&scenario, report)
                .await
                .map_err(|error| vec![scenario.explain(error)]);
        }
        JobKind::PeriodicOrbits => seasons::compute(&scenario, report),
        JobKind::Derivation => derivation::compute(&scenario),
        JobKind::Attractor => attractor::compute(&scenario, report),
    };
    blocks.map_err(|failure| job_errors(&scenario, failure))
}

pub fn cards(context: Context<'_>) -> Result<Vec<Card>, Failure> {
    match LongRunQuestion::of(&context.link_over_preset()) {
        LongRunQuestion::Diagram => Ok(vec![diagram::card(context), attractor::card(context)]),
        LongRunQuestion::Equilibria => equilibria::cards(context),
        LongRunQuestion::Map => map::cards(context),
        LongRunQuestion::PhasePlane => phase::cards(context),
        LongRunQuestion::Seasons => Ok(seasons::cards(context)),
    }
}
