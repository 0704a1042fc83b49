//! The phase plane of two compartments.

use crate::parts::charts::{Coordinates, chart_block, dashed};
use crate::parts::fields::{button, compartment_picker};
use crate::parts::labels::{brief_name, compartment_axis, compartment_title, name_in_sentence};
use crate::parts::{Context, aside, message_blocks, untitled_card};
use denguelab_core::{Failure, Model};
use denguelab_document::chart::{Chart, Click, Ink, Mark, Shape, Stroke, Trace};
use denguelab_document::format::number;
use denguelab_document::{Block, Card, Field};
use denguelab_scenario::analyses::phase::{self, PhaseAnswer, Points};
use denguelab_scenario::{Scenario, keys};
use denguelab_words::{say, tr};

pub fn cards(Context { scenario, .. }: Context<'_>) -> Result<Vec<Card>, Failure> {
    let model = scenario.model();
    let compartments = match phase::axes(scenario) {
        Ok(compartments) => compartments,
        Err(reason) => {
            let blocks = vec![Block::Summary(reason.into())];
            return Ok(vec![untitled_card("no-plane", blocks)]);
        }
    };
    let (plane, warnings) = phase::find(scenario, compartments)?;
    let hint =
        tr!("Each path is a run that starts at its small dot. Click anywhere to start another.");
    let mut blocks = vec![Block::Fields(fields(scenario, compartments))];
    blocks.extend(message_blocks(warnings));
    blocks.extend([
        Block::Summary(summary(model, compartments, &plane.path)),
        chart_block(chart(model, compartments, &plane)),
        aside(hint),
        Block::Aside(legend(&plane)),
    ]);
    Ok(vec![untitled_card("phase", blocks)])
}

fn fields(scenario: &Scenario, [across, up]: [usize; 2]) -> Vec<Field> {
    let model = scenario.model();
    let [across_key, up_key] = keys::PHASE_AXES;
    let stale_keys = [keys::PHASE_STARTS];
    let mut fields = vec![
        compartment_picker(tr!("Horizontal"), across_key, model, across, &stale_keys),
        compartment_picker(tr!("Vertical"), up_key, model, up, &stale_keys),
    ];
    if scenario.settings().has(keys::PHASE_STARTS) {
        fields.push(button(
            tr!("Clear the added runs"),
            keys::PHASE_STARTS,
            None,
        ));
    }
    fields
}

fn summary(model: &Model, [across, up]: [usize; 2], path: &Points) -> String {
    let final_value = |compartment: usize, values: &[f64]| {
        let name = name_in_sentence(model.column(compartment));
        format!("{name} = {}", number(values[values.len() - 1], 3))
    };
    say!(
        "This scenario's run ends at {} and {}.",
        final_value(across, &path.x),
        final_value(up, &path.y)
    )
}

fn legend(plane: &PhaseAnswer) -> String {
    let circles =
        tr!("A filled circle is a stable equilibrium, and an empty circle is an unstable one.");
    let is_projection = plane.arrows.is_empty();
    let paths = if is_projection {
        tr!(
            "The other compartments start as in the scenario, so paths can cross in this projection."
        )
    } else {
        tr!(
            "Arrows show the direction in which the state moves. On each dashed line (a nullcline), one compartment does not change."
        )
    };
    format!("{circles} {paths}")
}

fn chart(model: &Model, compartments: [usize; 2], plane: &PhaseAnswer) -> Chart {
    let mut traces = Vec::new();
    traces.extend(direction_field(plane));
    for (index, (nullcline, compartment)) in plane.nullclines.iter().zip(compartments).enumerate() {
        let label = say!("No change in {}", brief_name(model.column(compartment)));
        let stroke = dashed(Ink::Series(index + 1));
        traces.push(Trace::new(
            &label,
            stroke,
            Shape::Contour,
            nullcline.x.clone(),
            nullcline.y.clone(),
        ));
    }
    for path in &plane.added {
        traces.extend(trajectory(tr!("Added runs"), Ink::Series(3), path));
    }
    traces.extend(trajectory(
        tr!("This scenario"),
        Ink::Series(0),
        &plane.path,
    ));

    let mut marks: Vec<Mark> = plane
        .equilibria
        .iter()
        .map(|equilibrium| Mark {
            x: equilibrium.x,
            y: equilibrium.y,
            label: String::new(),
            filled: equilibrium.stable,
        })
        .collect();
    marks.dedup();
    let [across, up] = compartments;
    Chart {
        y_range: Some(plane.y_range),
        marks,
        click: Some(Click::Append(keys::PHASE_STARTS.into(), keys::MOST_STARTS)),
        ..Chart::new(
            compartment_axis(model, across),
            plane.x_range,
            &compartment_title(model, up),
            traces,
        )
    }
}

/// A path, and a dot at its start.
fn trajectory(label: &str, ink: Ink, Points { x, y, .. }: &Points) -> [Trace; 2] {
    let stroke = Stroke::solid(ink);
    [
        Trace::new(label, stroke, Shape::Path, x.clone(), y.clone()),
        Trace::new("", stroke, Shape::Dots(4.0), vec![x[0]], vec![y[0]]),
    ]
}

/// Each arrow is two points: its position, and one a short step along the flow.
fn direction_field(plane: &PhaseAnswer) -> Option<Trace> {
    if plane.arrows.is_empty() {
        return None;
    }
    let (_, width) = plane.x_range;
    let (_, height) = plane.y_range;
    let mut points = Coordinates::default();
    for arrow in &plane.arrows {
        let speed = (arrow.x_rate / width).abs() + (arrow.y_rate / height).abs();
        points.push(arrow.x, arrow.y);
        points.push(
            arrow.x + 0.01 * arrow.x_rate / speed,
            arrow.y + 0.01 * arrow.y_rate / speed,
        );
    }
    Some(points.into_trace("", Stroke::solid(Ink::Neutral), Shape::Arrows))
}
