//! The profile of a travelling wave that moves at a chosen speed.

use super::JobKind;
use crate::parts::charts::{chart_block, named_axis};
use crate::parts::fields::{ANY_NUMBER, number_field, shown_compartment_picker};
use crate::parts::jobs::{JobLink, job_card};
use crate::parts::labels::{compartment_axis, compartment_title};
use crate::parts::{Context, ProgressCallback, aside, untitled_card};
use denguelab_core::space::{Onset, Outlook};
use denguelab_core::{Failure, Model};
use denguelab_document::chart::{Chart, Ink, Mark, Shape, Stroke, Trace};
use denguelab_document::format::number;
use denguelab_document::{Block, Card};
use denguelab_scenario::analyses::fronts::{self, ProfileAnswer, profile_speed};
use denguelab_scenario::{Scenario, keys, padded_range, write_number};
use denguelab_words::{say, tr};

pub fn card(Context { link, scenario, .. }: Context<'_>, outlook: &Outlook) -> Card {
    let Some([_, rightward]) = outlook.speeds.fronts else {
        let text = tr!(
            "A front that needs a large introduction has only one speed and one shape. The wave shows both."
        );
        return untitled_card("no-profile", vec![Block::Summary(text.into())]);
    };
    let speed = profile_speed(scenario, rightward);
    let fields = vec![
        number_field(
            tr!("Front speed"),
            tr!("Speed of the front"),
            keys::WAVE_SPEED,
            speed,
            ANY_NUMBER,
        ),
        shown_compartment_picker(scenario, keys::WAVE_SHOW),
    ];
    let remark = minimum_speed_remark(outlook.onset, rightward.speed);
    let job = JobLink::new(link)
        .ignoring(&[keys::DAYS])
        .with_value(keys::WAVE_SPEED, &write_number(speed))
        .into_job(JobKind::Profile.id());
    job_card(
        job,
        vec![
            Block::Fields(fields),
            Block::Aside(remark),
            Block::JobResult,
        ],
    )
}

/// The linear spreading speed is the minimum speed of a pulled front, and only a lower bound on
/// that of a pushed one.
fn minimum_speed_remark(onset: Onset, linear_speed: f64) -> String {
    let least = number(linear_speed, 4);
    if onset == Onset::Pushed {
        say!(
            "Speeds are in km per day towards +x. No front is slower than {least}, or slower than the measured speed of the wave."
        )
    } else {
        say!(
            "Speeds are in km per day towards +x. The minimum is {}, which is the speed that a local outbreak reaches.",
            least
        )
    }
}

pub fn compute(scenario: &Scenario, _: ProgressCallback<'_>) -> Result<Vec<Block>, Failure> {
    let model = scenario.model();
    let shown = scenario.shown(keys::WAVE_SHOW);
    let speed = scenario
        .settings()
        .number(keys::WAVE_SPEED)
        .unwrap_or_default();
    let (front, warning) = match fronts::find_profile(scenario, speed)? {
        fronts::Shape::Found(front, warning) => (front, warning),
        fronts::Shape::Impossible(reason) => return Ok(vec![Block::Summary(reason)]),
    };
    let summary = say!(
        "This shape moves to the right at {} km per day without changing. Ahead of it no one is infected.",
        number(speed, 4)
    );
    let chart = profile_chart(
        &compartment_title(model, shown),
        &front.x,
        &front.series[shown],
    );
    let mut blocks = vec![Block::Summary(summary), chart_block(chart)];
    blocks.extend(warning.map(Block::Notice));

    if let Some(other) = second_compartment(model, shown, front.series.len()) {
        let remark = tr!(
            "The same front as a path in the phase plane: what happens at one place as the front passes."
        );
        blocks.push(aside(remark));
        blocks.push(chart_block(phase_chart(model, &front, other, shown)));
    }
    Ok(blocks)
}

fn profile_chart(title: &str, distances: &[f64], values: &[f64]) -> Chart {
    let horizontal = named_axis("km", tr!("Distance ahead of the front (km)"));
    let x_range = (distances[0], distances[distances.len() - 1]);
    let trace = Trace::new(
        title,
        Stroke::nth(0),
        Shape::Area,
        distances.to_vec(),
        values.to_vec(),
    );
    Chart::new(horizontal, x_range, title, vec![trace])
}

/// The compartment to draw the shown one against: an infected one of the vectors if that is of the
/// people, or the reverse, or else any other.
fn second_compartment(model: &Model, shown: usize, count: usize) -> Option<usize> {
    let in_other_population = model
        .infected()
        .into_iter()
        .rfind(|&other| model.is_person(other) != model.is_person(shown));
    in_other_population.or((0..count).find(|&other| other != shown))
}

/// The front as a heteroclinic orbit in the plane of two compartments.
fn phase_chart(model: &Model, front: &ProfileAnswer, across: usize, up: usize) -> Chart {
    let x = &front.series[across];
    let y = &front.series[up];
    let end_mark = |index: usize, label: &str, filled: bool| Mark {
        x: x[index],
        y: y[index],
        label: label.into(),
        filled,
    };
    let path = Trace::new(
        tr!("The front"),
        Stroke::solid(Ink::Series(0)),
        Shape::Path,
        x.clone(),
        y.clone(),
    );
    let horizontal = compartment_axis(model, across);
    let x_range = padded_range(x.iter().copied());
    Chart {
        y_range: Some(padded_range(y.iter().copied())),
        marks: vec![
            end_mark(y.len() - 1, tr!("Ahead"), false),
            end_mark(0, tr!("Behind"), true),
        ],
        ..Chart::new(
            horizontal,
            x_range,
            &compartment_title(model, up),
            vec![path],
        )
    }
}
