//! The phase plane of two compartments.

use super::declaration::{Declaration, Found, Request, notes};
use super::table::Table;
use crate::link::{Level, Message, keys};
use crate::scenario::{Scenario, middles, room_for, usual_compartment};
use denguelab_core::long_run::{Verdict, equilibria, flow_field, path};
use denguelab_core::{Failure, Input, Instance, contour};
use denguelab_words::{say, tr};
use serde::Serialize;

/// Points along each side of the grid on which nullclines are found.
const GRID: usize = 120;
/// Arrows across and up.
const ARROWS: [usize; 2] = [18, 11];

pub(super) const PHASE: Declaration<PhaseAnswer> = Declaration {
    name: "phase",
    about: "A run's path in the plane of `phase.x` and `phase.y`, with the equilibria, and the nullclines of a model of two compartments",
    help: "",
    keys: &[
        keys::PHASE_AXES[0],
        keys::PHASE_AXES[1],
        keys::PHASE_STARTS,
        keys::DAYS,
    ],
    answer,
    table: |answer| Table::lists(&answer.path, &["x", "y"]),
};

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PhaseAnswer {
    pub x_name: String,
    pub y_name: String,
    /// What holds the path and the equilibria.
    pub x_range: (f64, f64),
    pub y_range: (f64, f64),
    pub path: Points,
    /// The paths from `phase.starts`.
    pub added: Vec<Points>,
    pub equilibria: Vec<RestingPoint>,
    /// Only a model of two compartments has these.
    pub arrows: Vec<Arrow>,
    /// Where `x` stands still, then `y`.
    pub nullclines: Vec<Points>,
}

/// NaN parts the pieces of a line.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Points {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RestingPoint {
    pub x: f64,
    pub y: f64,
    pub stable: bool,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Arrow {
    pub x: f64,
    pub y: f64,
    pub x_rate: f64,
    pub y_rate: f64,
}

/// The compartments across and up, or why there is no plane.
pub fn axes(scenario: &Scenario) -> Result<[usize; 2], &'static str> {
    if scenario.model().compartments().len() < 2 {
        return Err(tr!(
            "A phase plane needs two compartments, and this model has one."
        ));
    }
    let [chosen_x, chosen_y] = keys::PHASE_AXES.map(|key| scenario.compartment_at(key));
    let usual =
        Some(usual_compartment(scenario.model())).filter(|&usual| usual != chosen_x.unwrap_or(0));
    let up = chosen_y
        .or(usual)
        .unwrap_or(usize::from(chosen_x != Some(1)));
    Ok([chosen_x.unwrap_or(usize::from(up == 0)), up])
}

/// With a warning for each added start that has no path.
pub fn find(
    scenario: &Scenario,
    axes @ [across, up]: [usize; 2],
) -> Result<(PhaseAnswer, Vec<Message>), Failure> {
    let (model, instance) = (scenario.model(), &scenario.instance()?);
    let is_whole = model.compartments().len() == 2;
    let path_of = |instance: &Instance<'_>| {
        path(instance, scenario.days(), axes).map(|[x, y]| Points { x, y })
    };
    let own = path_of(instance)?;
    let states = equilibria(instance)
        .map(|found| found.list)
        .unwrap_or_default();
    let range = |values: &[f64], compartment: usize| {
        let (_, top) = room_for(
            values
                .iter()
                .copied()
                .chain(states.iter().map(|own| own.state[compartment])),
        );
        (0.0, if is_whole { 1.5 * top } else { top })
    };
    let (x_range, y_range) = (range(&own.x, across), range(&own.y, up));
    let (mut added, mut warnings) = (Vec::new(), Vec::new());
    for &[x, y] in scenario
        .settings()
        .numbers(keys::PHASE_STARTS)
        .as_chunks()
        .0
    {
        match instance
            .with_all(&[(Input::Initial(across), x), (Input::Initial(up), y)])
            .and_then(|own| path_of(&own))
        {
            Ok(path) => added.push(path),
            Err(failure) => warnings.push(Message::new(
                Level::Warning,
                say!("An added start cannot be drawn. {failure}"),
            )),
        }
    }
    let field = (is_whole && across != up).then(|| field(instance, axes, x_range, y_range).ok());
    let (arrows, nullclines) = field.flatten().unwrap_or_default();
    let resting = states.iter().map(|own| RestingPoint {
        x: own.state[across],
        y: own.state[up],
        stable: own.verdict == Verdict::Stable,
    });
    let [x_name, y_name] = axes.map(|compartment| model.column(compartment).name.clone());
    Ok((
        PhaseAnswer {
            x_name,
            y_name,
            x_range,
            y_range,
            path: own,
            added,
            equilibria: resting.collect(),
            arrows,
            nullclines,
        },
        warnings,
    ))
}

/// The arrows and nullclines of a model of two compartments.
fn field(
    instance: &Instance<'_>,
    [across, up]: [usize; 2],
    x_range: (f64, f64),
    y_range: (f64, f64),
) -> Result<(Vec<Arrow>, Vec<Points>), Failure> {
    let state = |x: f64, y: f64| if across == 0 { vec![x, y] } else { vec![y, x] };
    let grid = |x: &[f64], y: &[f64]| {
        y.iter()
            .flat_map(|&y| x.iter().map(move |&x| state(x, y)))
            .collect::<Vec<_>>()
    };
    let states = grid(&middles(x_range, ARROWS[0]), &middles(y_range, ARROWS[1]));
    let arrow = |(state, rate): (&Vec<f64>, Vec<f64>)| Arrow {
        x: state[across],
        y: state[up],
        x_rate: rate[across],
        y_rate: rate[up],
    };
    let arrows = states
        .iter()
        .zip(flow_field(instance, &states)?)
        .map(arrow)
        .collect();

    let (x, y) = (middles(x_range, GRID), middles(y_range, GRID));
    let rates = flow_field(instance, &grid(&x, &y))?;
    let nullcline = |compartment: usize| {
        let (x, y) = contour(
            &x,
            &y,
            &rates
                .iter()
                .map(|rate| rate[compartment])
                .collect::<Vec<_>>(),
        );
        Points { x, y }
    };
    Ok((arrows, vec![nullcline(across), nullcline(up)]))
}

fn answer(
    Request {
        scenario, instance, ..
    }: Request<'_>,
) -> Found<PhaseAnswer> {
    let (answer, warnings) = find(scenario, axes(scenario).map_err(Message::error)?)?;
    Ok((answer, [notes(instance, &[]), warnings].concat()))
}
