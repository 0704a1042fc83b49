//! The attractor that the scenario's run ends on, in words and as a chart.

use super::{JobKind, diagram};
use crate::parts::charts::chart_block;
use crate::parts::jobs::JobLink;
use crate::parts::labels::compartment_title;
use crate::parts::{Context, ProgressCallback, notices};
use denguelab_core::long_run::{Attractor, AttractorKind, SHOWN_PERTURBATION};
use denguelab_core::{Failure, Model};
use denguelab_document::chart::{Chart, Horizontal, Shape, Stroke, Trace};
use denguelab_document::format::{DAYS_A_YEAR, duration, percent, to_digits};
use denguelab_document::{Block, Card, Width};
use denguelab_scenario::analyses::attractor::{self, Course};
use denguelab_scenario::{Scenario, keys};
use denguelab_words::{say, tr};

/// The attractor, to stand under the bifurcation diagram.
pub fn card(context: Context<'_>) -> Card {
    let job = JobLink::new(context.link)
        .ignoring(&[keys::DAYS])
        .ignoring(&diagram::KEYS_OF_SWEEP)
        .into_job(JobKind::Attractor.id());
    let blocks = vec![Block::JobResult];
    Card {
        job: Some(job),
        ..Card::new(
            "present",
            tr!("With the current values"),
            Width::Full,
            blocks,
        )
    }
}

pub fn compute(scenario: &Scenario, _: ProgressCallback<'_>) -> Result<Vec<Block>, Failure> {
    let attractor = attractor::find(scenario)?;
    let trajectories = attractor::courses(scenario, &attractor)?;
    let verdict = verdict(scenario.model(), &attractor);
    let mut blocks = match chart(scenario, trajectories) {
        Some(chart) => vec![Block::Summary(verdict), chart_block(chart)],
        None => vec![Block::Summary(verdict)],
    };
    blocks.extend(notices(&attractor.notes));
    Ok(blocks)
}

/// A late part of the run and, where there is one, a trajectory that starts close to it.
fn chart(scenario: &Scenario, trajectories: Vec<Course>) -> Option<Chart> {
    let (times, _) = trajectories.first()?;
    let days = *times.last()?;
    let labels = [
        tr!("Late in the run").into(),
        say!(
            "With the infected changed by up to {}",
            percent(SHOWN_PERTURBATION)
        ),
    ];
    let mut traces = Vec::new();
    for (index, (times, values)) in trajectories.into_iter().enumerate() {
        traces.push(Trace::new(
            &labels[index],
            Stroke::nth(index),
            Shape::Line,
            times,
            values,
        ));
    }
    let years = days > 2.0 * DAYS_A_YEAR;
    let title = compartment_title(scenario.model(), scenario.shown(keys::LONG_SHOW));
    Some(Chart::new(
        Horizontal::Time { years },
        (0.0, days),
        &title,
        traces,
    ))
}

fn verdict(model: &Model, attractor: &Attractor) -> String {
    let followed = duration(attractor.days);
    let is_extinct = attractor.strains.is_empty() && !model.strains().is_empty();
    match (attractor.fate, attractor.period, attractor.exponent) {
        (AttractorKind::Steady, ..) if is_extinct => {
            tr!("From these initial conditions, the infection dies out in the end.").into()
        }
        (AttractorKind::Steady, ..) => {
            tr!("From these initial conditions, the run reaches a steady state in the end.").into()
        }
        (AttractorKind::Cycle, Some(period), _) => say!(
            "In the end the run follows a cycle, with a period of {}.",
            duration(period)
        ),
        (AttractorKind::Chaos, _, Some(exponent)) => say!(
            "In the end the run is chaotic: it never repeats, and a small difference doubles in about {}.",
            doubling_time(exponent)
        ),
        (AttractorKind::Other, ..) => say!(
            "In {followed} the run neither reaches an equilibrium nor repeats, but runs that start close together stay close. This can happen when two unrelated periods combine."
        ),
        _ => {
            say!(
                "Undecided: in {followed} the run has not reached an equilibrium, repeated or shown clear chaos."
            )
        }
    }
}

/// The time in which a small difference doubles, to the two digits that a measured Lyapunov
/// exponent is good for.
fn doubling_time(exponent_per_day: f64) -> String {
    let days = std::f64::consts::LN_2 / exponent_per_day;
    let unit = if days > 2.0 * DAYS_A_YEAR {
        DAYS_A_YEAR
    } else {
        1.0
    };
    duration(unit * to_digits(days / unit, 2))
}
