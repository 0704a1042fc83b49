//! The phase plane of two compartments.

use super::declaration::{AnalysisResult, Computation, Declaration, Request, all_notes};
use super::table::Table;
use crate::link::{Message, keys};
use crate::scenario::{Scenario, default_compartment, middles, padded_range};
use denguelab_core::long_run::{Equilibrium, Stability, equilibria, flow_field, path};
use denguelab_core::{Failure, Input, Instance, contour};
use denguelab_words::{say, tr};
use serde::Serialize;

/// Points along each side of the grid on which nullclines are found.
const NULLCLINE_GRID: usize = 120;
/// The number of arrows of the direction field along each axis.
const ARROWS_ACROSS: usize = 18;
const ARROWS_UP: usize = 11;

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
    answer: Computation::Serial(answer),
    table: |answer| Table::lists(&answer.path, &["x", "y"]),
};

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PhaseAnswer {
    pub x_name: String,
    pub y_name: String,
    /// The ranges of the axes, which hold the path and the equilibria.
    pub x_range: (f64, f64),
    pub y_range: (f64, f64),
    pub path: Points,
    /// The paths from `phase.starts`.
    pub added: Vec<Points>,
    pub equilibria: Vec<RestingPoint>,
    /// Only a model of two compartments has these.
    pub arrows: Vec<Arrow>,
    /// Where the rate of `x` is zero, then where that of `y` is.
    pub nullclines: Vec<Points>,
}

/// NaN separates the pieces of a line.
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

/// The compartments on the x and y axes, or why there is no plane.
pub fn axes(scenario: &Scenario) -> Result<[usize; 2], &'static str> {
    if scenario.model().compartments().len() < 2 {
        return Err(tr!(
            "A phase plane needs two compartments, and this model has one."
        ));
    }
    let [chosen_x, chosen_y] = keys::PHASE_AXES.map(|key| scenario.compartment_at(key));
    // By default y is the infectious people and x is the first compartment, unless they coincide.
    let infectious = default_compartment(scenario.model());
    let y = match chosen_y {
        Some(y) => y,
        None if infectious != chosen_x.unwrap_or(0) => infectious,
        None if chosen_x == Some(1) => 0,
        None => 1,
    };
    let default_x = if y == 0 { 1 } else { 0 };
    Ok([chosen_x.unwrap_or(default_x), y])
}

/// The phase portrait of two compartments, with a warning for each added start that has no path.
pub fn find(scenario: &Scenario, axes: [usize; 2]) -> Result<(PhaseAnswer, Vec<Message>), Failure> {
    let [x_compartment, y_compartment] = axes;
    let model = scenario.model();
    let instance = scenario.instance()?;
    let is_planar = model.compartments().len() == 2;

    let path = trajectory(&instance, scenario.days(), axes)?;
    let equilibria = equilibria(&instance)
        .map(|search| search.list)
        .unwrap_or_default();
    // A planar model gets more room, for its direction field.
    let zoom_out = if is_planar { 1.5 } else { 1.0 };
    let x_range = (
        0.0,
        zoom_out * axis_end(&path.x, &equilibria, x_compartment),
    );
    let y_range = (
        0.0,
        zoom_out * axis_end(&path.y, &equilibria, y_compartment),
    );
    let mut warnings = Vec::new();
    let added = added_trajectories(scenario, &instance, axes, &mut warnings);
    let equilibria = equilibria
        .iter()
        .map(|equilibrium| RestingPoint {
            x: equilibrium.state[x_compartment],
            y: equilibrium.state[y_compartment],
            stable: equilibrium.verdict == Stability::Stable,
        })
        .collect();

    let mut answer = PhaseAnswer {
        x_name: model.column(x_compartment).name.clone(),
        y_name: model.column(y_compartment).name.clone(),
        x_range,
        y_range,
        path,
        added,
        equilibria,
        arrows: Vec::new(),
        nullclines: Vec::new(),
    };
    if is_planar
        && x_compartment != y_compartment
        && let Ok(arrows) = direction_field(&instance, axes, x_range, y_range)
        && let Ok(nullclines) = nullclines(&instance, axes, x_range, y_range)
    {
        answer.arrows = arrows;
        answer.nullclines = nullclines;
    }
    Ok((answer, warnings))
}

fn trajectory(instance: &Instance<'_>, days: f64, axes: [usize; 2]) -> Result<Points, Failure> {
    let [x, y] = path(instance, days, axes)?;
    Ok(Points { x, y })
}

/// The end of an axis that holds a compartment's values along the path and at the equilibria.
fn axis_end(path_values: &[f64], equilibria: &[Equilibrium], compartment: usize) -> f64 {
    let equilibrium_values = equilibria
        .iter()
        .map(|equilibrium| equilibrium.state[compartment]);
    let (_, end) = padded_range(path_values.iter().copied().chain(equilibrium_values));
    end
}

/// The trajectories from the points of `phase.starts`. One that fails adds a warning.
fn added_trajectories(
    scenario: &Scenario,
    instance: &Instance<'_>,
    axes: [usize; 2],
    warnings: &mut Vec<Message>,
) -> Vec<Points> {
    let [x_input, y_input] = axes.map(Input::Initial);
    let (starts, _) = scenario.settings().numbers(keys::PHASE_STARTS).as_chunks();
    let mut trajectories = Vec::new();
    for &[x, y] in starts {
        let outcome = instance
            .with_all(&[(x_input, x), (y_input, y)])
            .and_then(|restarted| trajectory(&restarted, scenario.days(), axes));
        match outcome {
            Ok(points) => trajectories.push(points),
            Err(failure) => {
                let text = say!("An added starting point cannot be drawn. {failure}");
                warnings.push(Message::warning(text));
            }
        }
    }
    trajectories
}

/// The states of a planar model at the points of a grid, row by row.
fn grid_states(axes: [usize; 2], x_values: &[f64], y_values: &[f64]) -> Vec<Vec<f64>> {
    let [x_compartment, y_compartment] = axes;
    let mut states = Vec::new();
    for &y in y_values {
        for &x in x_values {
            let mut state = vec![0.0; 2];
            state[x_compartment] = x;
            state[y_compartment] = y;
            states.push(state);
        }
    }
    states
}

/// The rates of a planar model on a coarse grid.
fn direction_field(
    instance: &Instance<'_>,
    axes: [usize; 2],
    x_range: (f64, f64),
    y_range: (f64, f64),
) -> Result<Vec<Arrow>, Failure> {
    let [x_compartment, y_compartment] = axes;
    let x_values = middles(x_range, ARROWS_ACROSS);
    let y_values = middles(y_range, ARROWS_UP);
    let states = grid_states(axes, &x_values, &y_values);
    let rates = flow_field(instance, &states)?;
    let arrows = states.iter().zip(rates).map(|(state, rate)| Arrow {
        x: state[x_compartment],
        y: state[y_compartment],
        x_rate: rate[x_compartment],
        y_rate: rate[y_compartment],
    });
    Ok(arrows.collect())
}

/// The two nullclines of a planar model, as the zero contours of its rates on a fine grid.
fn nullclines(
    instance: &Instance<'_>,
    axes: [usize; 2],
    x_range: (f64, f64),
    y_range: (f64, f64),
) -> Result<Vec<Points>, Failure> {
    let x_values = middles(x_range, NULLCLINE_GRID);
    let y_values = middles(y_range, NULLCLINE_GRID);
    let rates = flow_field(instance, &grid_states(axes, &x_values, &y_values))?;
    let mut nullclines = Vec::new();
    for compartment in axes {
        let component: Vec<f64> = rates.iter().map(|rate| rate[compartment]).collect();
        let (x, y) = contour(&x_values, &y_values, &component);
        nullclines.push(Points { x, y });
    }
    Ok(nullclines)
}

fn answer(request: Request<'_>) -> AnalysisResult<PhaseAnswer> {
    let axes = axes(request.scenario).map_err(Message::error)?;
    let (answer, warnings) = find(request.scenario, axes)?;
    let mut notes = all_notes(request.instance, &[]);
    notes.extend(warnings);
    Ok((answer, notes))
}
