//! The shape of a front that moves at a chosen speed.

use crate::parts::fields::{compartment_picker, number_field};
use crate::parts::jobs::{job_for, settings_in};
use crate::parts::labels::{compartment_title, short};
use crate::parts::{Context, Report};
use denguelab_core::Failure;
use denguelab_core::space::{Front, Onset};
use denguelab_document::chart::{Chart, Horizontal, Ink, Mark, Shape, Stroke, Trace};
use denguelab_document::format::number;
use denguelab_document::{Block, Card, Width};
use denguelab_scenario::analyses::fronts::{self, profile_speed};
use denguelab_scenario::{Scenario, keys, room_for, write_number};
use denguelab_words::{say, tr};

pub const JOB: &str = "profile";

pub fn card(Context { link, scenario, .. }: Context<'_>, front: Front, onset: Onset) -> Card {
    let speed = profile_speed(scenario, front);
    let fields = vec![
        number_field(
            tr!("A front at"),
            tr!("Speed of the front"),
            keys::WAVE_SPEED,
            speed,
            (f64::NEG_INFINITY, f64::INFINITY),
        ),
        compartment_picker(
            tr!("Show"),
            keys::WAVE_SHOW,
            scenario.model(),
            scenario.shown(keys::WAVE_SHOW),
            &[],
        ),
    ];
    let least = number(front.speed, 4);
    let least = Block::Aside(if onset == Onset::Pushed {
        say!(
            "Speeds are in km a day towards +x. None is below {least}, and none below the measured speed of the wave."
        )
    } else {
        say!(
            "Speeds are in km a day towards +x. The least is {}, and that is the one which a local outbreak reaches.",
            least
        )
    });
    let settings = [
        settings_in(link, &[keys::WAVE_SHOW]),
        vec![(keys::WAVE_SPEED.into(), write_number(speed))],
    ]
    .concat();
    Card {
        job: Some(job_for(JOB, link, &[], &settings)),
        ..Card::new(
            JOB,
            "",
            Width::Full,
            vec![Block::Fields(fields), least, Block::JobResult],
        )
    }
}

pub fn compute(scenario: &Scenario, _: Report<'_>) -> Result<Vec<Block>, Failure> {
    let (model, shown) = (scenario.model(), scenario.shown(keys::WAVE_SHOW));
    let speed = scenario
        .settings()
        .number(keys::WAVE_SPEED)
        .unwrap_or_default();
    let (front, warning) = match fronts::find_shape(scenario, speed)? {
        fronts::Shape::Found(front, warning) => (front, warning),
        fronts::Shape::Impossible(reason) => return Ok(vec![Block::Summary(reason)]),
    };
    let range = (front.x[0], front.x[front.x.len() - 1]);
    let own = &front.series[shown];
    let shape = Trace::new(
        &compartment_title(model, shown),
        Stroke::nth(0),
        Shape::Area,
        front.x.clone(),
        own.clone(),
    );
    let horizontal = Horizontal::Parameter {
        name: "km".into(),
        title: tr!("Distance ahead of the front (km)").into(),
    };
    let text = say!(
        "This shape moves to the right at {} km a day without changing. Ahead of it no one is infected.",
        number(speed, 4)
    );
    let mut blocks = vec![
        Block::Summary(text),
        Block::Chart(
            Chart::new(
                horizontal,
                range,
                &compartment_title(model, shown),
                vec![shape],
            )
            .into(),
        ),
    ];
    blocks.extend(warning.map(Block::Notice));
    let in_other_group = model
        .infected()
        .into_iter()
        .rfind(|&other| model.is_person(other) != model.is_person(shown));
    if let Some(other) = in_other_group.or((0..front.series.len()).find(|&other| other != shown)) {
        let across = &front.series[other];
        let end = |at: usize, label: &str, filled: bool| Mark {
            x: across[at],
            y: own[at],
            label: label.into(),
            filled,
        };
        let path = Trace::new(
            tr!("The front"),
            Stroke::solid(Ink::Series(0)),
            Shape::Path,
            across.clone(),
            own.clone(),
        );
        let horizontal = Horizontal::Parameter {
            name: short(model.column(other)),
            title: compartment_title(model, other),
        };
        let chart = Chart::new(
            horizontal,
            room_for(across.iter().copied()),
            &compartment_title(model, shown),
            vec![path],
        );
        let chart = Chart {
            y_range: Some(room_for(own.iter().copied())),
            marks: vec![
                end(own.len() - 1, tr!("Ahead"), false),
                end(0, tr!("Behind"), true),
            ],
            ..chart
        };
        blocks.extend([
            Block::Aside(
                tr!("The same front as a path in the phase plane: what one place goes through as it passes.").into(),
            ),
            Block::Chart(chart.into()),
        ]);
    }
    Ok(blocks)
}
