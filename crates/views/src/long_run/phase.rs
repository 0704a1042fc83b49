//! The phase plane of two compartments.

use crate::parts::Context;
use crate::parts::fields::{button, compartment_picker};
use crate::parts::labels::{called, compartment_title, short};
use denguelab_core::Failure;
use denguelab_document::chart::{Chart, Click, Horizontal, Ink, Mark, Shape, Stroke, Trace};
use denguelab_document::format::number;
use denguelab_document::{Block, Card, Width};
use denguelab_scenario::analyses::phase::{self, Arrow, PhaseAnswer, Points};
use denguelab_scenario::keys;
use denguelab_words::{say, tr};

pub fn cards(Context { scenario, .. }: Context<'_>) -> Result<Vec<Card>, Failure> {
    let model = scenario.model();
    let [across, up] = match phase::axes(scenario) {
        Ok(axes) => axes,
        Err(reason) => {
            return Ok(vec![Card::new(
                "no-plane",
                "",
                Width::Full,
                vec![Block::Summary(reason.into())],
            )]);
        }
    };
    let picker = |label: &str, key: &str, current: usize| {
        compartment_picker(label, key, model, current, &[keys::PHASE_STARTS])
    };
    let mut fields = vec![
        picker(tr!("Across"), keys::PHASE_AXES[0], across),
        picker(tr!("Up"), keys::PHASE_AXES[1], up),
    ];
    let has_starts = scenario.settings().has(keys::PHASE_STARTS);
    fields.extend(
        has_starts.then(|| button(tr!("Clear the added starts"), keys::PHASE_STARTS, None)),
    );

    let (plane, warnings) = phase::find(scenario, [across, up])?;
    let mut marks: Vec<Mark> = plane
        .equilibria
        .iter()
        .map(|own| Mark {
            x: own.x,
            y: own.y,
            label: String::new(),
            filled: own.stable,
        })
        .collect();
    marks.dedup();
    let mut traces = field(
        &plane,
        [across, up].map(|compartment| short(model.column(compartment))),
    );
    traces.extend(
        plane
            .added
            .iter()
            .flat_map(|path| trajectory(tr!("Added starts"), Ink::Series(3), path)),
    );
    traces.extend(trajectory(
        tr!("This scenario"),
        Ink::Series(0),
        &plane.path,
    ));
    let end = |compartment: usize, path: &[f64]| {
        format!(
            "{} = {}",
            called(model.column(compartment)),
            number(path[path.len() - 1], 3)
        )
    };
    let summary = say!(
        "This scenario's run ends at {} and {}.",
        end(across, &plane.path.x),
        end(up, &plane.path.y)
    );
    let horizontal = Horizontal::Parameter {
        name: short(model.column(across)),
        title: compartment_title(model, across),
    };
    let chart = Chart {
        y_range: Some(plane.y_range),
        marks,
        click: Some(Click::Append(keys::PHASE_STARTS.into(), keys::MOST_STARTS)),
        height: Some(400.0),
        ..Chart::new(
            horizontal,
            plane.x_range,
            &compartment_title(model, up),
            traces,
        )
    };
    let others = if plane.arrows.is_empty() {
        tr!(
            "The other compartments start as in the scenario, so paths can cross in this projection."
        )
    } else {
        tr!(
            "Arrows show which way the state moves, and each dashed line is where one compartment stands still."
        )
    };
    let mut blocks = vec![Block::Fields(fields)];
    blocks.extend(warnings.into_iter().map(Block::Notice));
    blocks.extend([
        Block::Summary(summary),
        Block::Chart(chart.into()),
        Block::Aside(
            tr!("Each path is a run, from its small dot onwards. Click anywhere to start another.")
                .into(),
        ),
        Block::Aside(say!(
            "A filled circle is a stable equilibrium, and a hollow one an unstable one. {others}"
        )),
    ]);
    Ok(vec![Card::new("phase", "", Width::Full, blocks)])
}

fn trajectory(label: &str, ink: Ink, Points { x, y, .. }: &Points) -> [Trace; 2] {
    let start = Trace::new(
        "",
        Stroke::solid(ink),
        Shape::Dots(4.0),
        vec![x[0]],
        vec![y[0]],
    );
    [
        Trace::new(label, Stroke::solid(ink), Shape::Path, x.clone(), y.clone()),
        start,
    ]
}

/// The arrows and nullclines, if there are any.
fn field(plane: &PhaseAnswer, names: [String; 2]) -> Vec<Trace> {
    let ((_, width), (_, height)) = (plane.x_range, plane.y_range);
    let ends = |&Arrow {
                    x,
                    y,
                    x_rate,
                    y_rate,
                    ..
                }: &Arrow| {
        let speed = (x_rate / width).abs() + (y_rate / height).abs();
        [
            (x, y),
            (x + 0.01 * x_rate / speed, y + 0.01 * y_rate / speed),
        ]
    };
    let (x, y): (Vec<f64>, Vec<f64>) = plane.arrows.iter().flat_map(ends).unzip();
    let arrows =
        (!x.is_empty()).then(|| Trace::new("", Stroke::solid(Ink::Neutral), Shape::Arrows, x, y));
    let nullclines = plane
        .nullclines
        .iter()
        .zip(names)
        .zip(1..)
        .map(|((line, name), ink)| {
            let stroke = Stroke {
                ink: Ink::Series(ink),
                pattern: 1,
            };
            Trace::new(
                &say!("No change in {}", name),
                stroke,
                Shape::Contour,
                line.x.clone(),
                line.y.clone(),
            )
        });
    arrows.into_iter().chain(nullclines).collect()
}
