//! What the scenario does in the end, in words and as a run.

use super::equilibria;
use crate::parts::jobs::{job_for, settings_in};
use crate::parts::labels::compartment_title;
use crate::parts::{Context, Report, notices};
use denguelab_core::long_run::{Attractor, Fate, SHOWN_GAP};
use denguelab_core::{Failure, Model};
use denguelab_document::chart::{Chart, Horizontal, Shape, Stroke, Trace};
use denguelab_document::format::{DAYS_A_YEAR, duration, percent};
use denguelab_document::{Block, Card, Width};
use denguelab_scenario::analyses::attractor;
use denguelab_scenario::{Scenario, keys};
use denguelab_words::{say, tr};

pub const JOB: &str = "fate";

/// The verdict over the equilibria, to stand under another picture.
pub fn card(context: Context<'_>) -> Card {
    let job = job_for(
        JOB,
        context.link,
        &[],
        &settings_in(context.link, &[keys::LONG_SHOW]),
    );
    let blocks = [Block::JobResult]
        .into_iter()
        .chain(equilibria::in_brief(context))
        .collect();
    Card {
        job: Some(job),
        ..Card::new(
            "present",
            tr!("With the present values"),
            Width::Full,
            blocks,
        )
    }
}

pub fn compute(scenario: &Scenario, _: Report<'_>) -> Result<Vec<Block>, Failure> {
    let (model, shown, found) = (
        scenario.model(),
        scenario.shown(keys::LONG_SHOW),
        attractor::find(scenario)?,
    );
    let courses = attractor::courses(scenario, &found)?;
    let end = courses.first().and_then(|own| own.0.last().copied());
    let labels = [
        tr!("Late in the run").into(),
        say!("With the infected changed by up to {}", percent(SHOWN_GAP)),
    ];
    let line = |(place, (x, y)): (usize, attractor::Course)| {
        Trace::new(&labels[place], Stroke::nth(place), Shape::Line, x, y)
    };
    let chart = end.map(|end| {
        let (time, traces) = (
            Horizontal::Time {
                years: end > 2.0 * DAYS_A_YEAR,
            },
            courses.into_iter().enumerate().map(line).collect(),
        );
        Block::Chart(Chart::new(time, (0.0, end), &compartment_title(model, shown), traces).into())
    });
    let verdict = verdict(model, &found);
    let said = if chart.is_some() {
        Block::Summary(verdict)
    } else {
        Block::Aside(verdict)
    };
    Ok([said]
        .into_iter()
        .chain(chart)
        .chain(notices(&found.notes))
        .collect())
}

fn verdict(model: &Model, found: &Attractor) -> String {
    let followed = duration(found.days);
    match (found.fate, found.period, found.exponent) {
        (Fate::Steady, ..) if found.strains.is_empty() && !model.strains().is_empty() => {
            tr!("From this start, the infection dies out in the end.").into()
        }
        (Fate::Steady, ..) => {
            tr!("From this start, the run settles to a steady state in the end.").into()
        }
        (Fate::Cycle, Some(period), _) => {
            say!(
                "In the end the run follows a cycle, with a period of {}.",
                duration(period)
            )
        }
        (Fate::Chaos, _, Some(exponent)) => say!(
            "In the end the run is chaotic: it never repeats, and a small difference doubles in about {}.",
            doubling(exponent)
        ),
        (Fate::Other, ..) => say!(
            "In {followed} the run neither settles nor repeats, and yet nearby runs stay near, as when two unrelated periods mix."
        ),
        _ => {
            say!("Undecided: in {followed} the run has not settled, repeated or shown clear chaos.")
        }
    }
}

/// To two digits, which is all that a measured exponent is good for.
fn doubling(exponent: f64) -> String {
    let days = std::f64::consts::LN_2 / exponent;
    let unit = if days > 2.0 * DAYS_A_YEAR {
        DAYS_A_YEAR
    } else {
        1.0
    };
    duration(unit * denguelab_document::format::to_digits(days / unit, 2))
}
