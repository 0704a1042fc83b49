//! The linear spreading speed against an input.

use super::JobKind;
use crate::parts::charts::{chart_block, missing_as_nan, now_mark};
use crate::parts::jobs::sweep_card;
use crate::parts::labels::parameter_axis;
use crate::parts::{Context, ProgressCallback, notices};
use denguelab_core::Failure;
use denguelab_core::space::Outlook;
use denguelab_document::chart::{Chart, Shape, Stroke, Trace};
use denguelab_document::{Block, Card};
use denguelab_scenario::Scenario;
use denguelab_scenario::analyses::fronts::{SpeedsAnswer, speed_curve, varied};
use denguelab_scenario::analyses::wave::outlook;
use denguelab_words::tr;

pub fn card(context: Context<'_>, outlook: &Outlook) -> Card {
    let axis = varied(context.scenario);
    let (input, _) = axis;
    let label = tr!("Speed as a function of");
    let mut card = sweep_card(context, JobKind::Speed.id(), label, axis, Vec::new());
    for front in outlook.speeds.fronts.iter().flatten() {
        card.marks
            .push(now_mark(context.instance.value(input), front.speed));
    }
    card.marks.dedup();
    card
}

pub fn compute(scenario: &Scenario, report: ProgressCallback<'_>) -> Result<Vec<Block>, Failure> {
    let (input, range) = varied(scenario);
    let (curve, notes) = speed_curve(scenario, &mut |share| report((share, None)))?;
    let ever_retreats = curve
        .left
        .iter()
        .chain(&curve.right)
        .flatten()
        .any(|&speed| speed < 0.0);

    let mut summary = String::new();
    summary += tr!("This is the speed at which the first few cases carry a wave outwards.");
    if ever_retreats {
        summary += tr!(" Below zero, the wind blows that front backwards.");
    }
    if curve.left.contains(&None) {
        summary += tr!(" Where there is no line, a few cases die out.");
    }
    let horizontal = parameter_axis(scenario.model().input(input));
    let chart = Chart {
        level: ever_retreats.then_some(0.0),
        ..Chart::new(
            horizontal,
            range,
            tr!("Predicted speed, km per day"),
            traces(&curve),
        )
    };
    let mut blocks = vec![Block::Summary(summary), chart_block(chart)];
    // The card itself has the notes of the present value.
    let card_notes = outlook(&scenario.instance()?)?.speeds.notes;
    blocks.extend(notices(
        notes.iter().filter(|note| !card_notes.contains(note)),
    ));
    Ok(blocks)
}

/// The traces of the wave's speed: one if it is the same both ways, and else one for each
/// direction.
fn traces(curve: &SpeedsAnswer) -> Vec<Trace> {
    let line = |label: &str, stroke: Stroke, speeds: &[Option<f64>]| {
        Trace::new(
            label,
            stroke,
            Shape::Line,
            curve.values.clone(),
            missing_as_nan(speeds),
        )
    };
    if curve.left == curve.right {
        return vec![line(tr!("Speed"), Stroke::nth(0), &curve.right)];
    }
    vec![
        line(tr!("Towards +x"), Stroke::nth(0), &curve.right),
        line(tr!("Towards −x"), Stroke::nth(1), &curve.left),
    ]
}
