//! The predicted speed against an input.

use crate::parts::jobs::varying_card;
use crate::parts::labels::parameter_axis;
use crate::parts::lines::with_gaps;
use crate::parts::{Context, Report, notices};
use denguelab_core::Failure;
use denguelab_core::space::Front;
use denguelab_document::chart::{Chart, Mark, Shape, Stroke, Trace};
use denguelab_document::{Block, Card};
use denguelab_scenario::Scenario;
use denguelab_scenario::analyses::fronts::{speed_curve, varied};
use denguelab_scenario::analyses::wave::outlook;
use denguelab_words::{say, tr};

pub const JOB: &str = "speed";

pub fn card(context: Context<'_>, fronts: Option<[Front; 2]>) -> Card {
    let axis @ (input, _) = varied(context.scenario);
    let now = |front: &Front| Mark {
        x: context.instance.value(input),
        y: front.speed,
        label: tr!("Now").into(),
        filled: true,
    };
    let mut marks: Vec<Mark> = fronts.iter().flatten().map(now).collect();
    marks.dedup();
    Card {
        marks,
        ..varying_card(context, JOB, tr!("Speed against"), axis, Vec::new(), &[])
    }
}

pub fn compute(scenario: &Scenario, report: Report<'_>) -> Result<Vec<Block>, Failure> {
    let (input, range) = varied(scenario);
    let (curve, notes) = speed_curve(scenario, &mut |share| report((share, None)))?;
    let line = |label: &str, place: usize, speeds: &[Option<f64>]| {
        Trace::new(
            label,
            Stroke::nth(place),
            Shape::Line,
            curve.values.clone(),
            with_gaps(speeds),
        )
    };
    let traces = if curve.left == curve.right {
        vec![line(tr!("Speed"), 0, &curve.right)]
    } else {
        vec![
            line(tr!("Towards +x"), 0, &curve.right),
            line(tr!("Towards −x"), 1, &curve.left),
        ]
    };
    let retreats = curve
        .left
        .iter()
        .chain(&curve.right)
        .flatten()
        .any(|&speed| speed < 0.0);
    let gaps = if curve.left.contains(&None) {
        tr!(" Where there is no line, a few cases die out.")
    } else {
        ""
    };
    let text = say!(
        "This is the speed at which the first few cases carry a wave outwards.{}{gaps}",
        if retreats {
            tr!(" Below zero, the wind blows that front backwards.")
        } else {
            ""
        }
    );
    let chart = Chart::new(
        parameter_axis(scenario.model().input(input)),
        range,
        tr!("Predicted speed, km a day"),
        traces,
    );
    let blocks = [
        Block::Summary(text),
        Block::Chart(
            Chart {
                level: retreats.then_some(0.0),
                ..chart
            }
            .into(),
        ),
    ];
    // The card has the notes of the present value.
    let said = outlook(&scenario.instance()?)?.speeds.notes;
    Ok(blocks
        .into_iter()
        .chain(notices(notes.iter().filter(|note| !said.contains(note))))
        .collect())
}
