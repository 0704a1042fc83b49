//! Follows equations to their steady state or periodic orbit.
//!
//! Both follow the motion itself rather than look for any root, so conserved totals keep their
//! value and the state found is the one that the start leads to. Only linear equations that forget their start are solved.

use crate::numerics::graph::{Binary, Graph, Node, NodeId, Tape, Unary};
use crate::numerics::linalg::{self, Matrix};
use crate::numerics::ode::{Breakdown, Field, Solver, Tolerance};
use nalgebra::DVector;

/// The days for which a state is followed at most.
const HORIZON: f64 = 1e10;
/// Steps after which a state that still moves is taken to cycle.
const STEADY_STEPS: u64 = 30_000;
/// The multiple of its floor past which a component is growing for ever.
const RUNAWAY: f64 = 1e40;
/// Periods that are simply run before Newton's method is brought in.
const PLAIN_PERIODS: usize = 5;
const ORBIT_ITERATIONS: usize = 150;
/// The most periods that one implicit step on the period map stands for.
const LONGEST_STRIDE: f64 = 1e6;

pub enum Restless {
    /// This component grows or dwindles for ever.
    Drifting(usize),
    /// This component keeps swinging.
    Cycling(usize),
    Broken(Breakdown),
}

impl From<Breakdown> for Restless {
    fn from(breakdown: Breakdown) -> Self {
        match breakdown {
            Breakdown::Unbounded(component) => Self::Drifting(component),
            Breakdown::Undefined(point) if point.state[point.component].abs() > 1e100 => {
                Self::Drifting(point.component)
            }
            other => Self::Broken(other),
        }
    }
}

/// A tolerance that stops following a component far below where it, or the whole, began.
pub fn tolerance_for(start: &[f64], relative: f64) -> Tolerance {
    let largest = start
        .iter()
        .fold(1e-6, |largest: f64, value| largest.max(value.abs()));
    Tolerance {
        relative,
        floors: start
            .iter()
            .map(|&value| 1e-6 * if value == 0.0 { largest } else { value.abs() })
            .collect(),
    }
}

/// The largest change from `old` to `new` against each component's size, and that component.
fn largest_change(old: &[f64], new: &[f64], floors: &[f64]) -> (f64, usize) {
    let change = |i: usize| (new[i] - old[i]).abs() / new[i].abs().max(floors[i]);
    (0..old.len())
        .map(|i| (change(i), i))
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .unwrap_or((0.0, 0))
}

/// Clears what is left of a component that has decayed away.
fn clear_remnants(mut state: Vec<f64>, floors: &[f64]) -> Vec<f64> {
    state
        .iter_mut()
        .zip(floors)
        .filter(|(value, floor)| value.abs() < 1e-6 * **floor)
        .for_each(|(value, _)| *value = 0.0);
    state
}

/// The steady state of equations that are linear, if every start leads to it well within the horizon.
pub fn linear_steady_state(graph: &Graph, rates: &[NodeId], start: &[f64]) -> Option<Vec<f64>> {
    let varies = |id: NodeId| graph.uses(id).varies();
    let is_linear = |id: NodeId| match graph.node(id) {
        Node::State(_)
        | Node::Unary(Unary::Neg, _)
        | Node::Binary(Binary::Add | Binary::Sub, ..) => true,
        Node::Binary(Binary::Mul, a, b) => !(varies(a) && varies(b)),
        Node::Binary(Binary::Div, _, b) => !varies(b),
        _ => !varies(id),
    };
    if !graph.reachable(rates).into_iter().all(is_linear) {
        return None;
    }
    let (size, mut graph) = (rates.len(), graph.clone());
    let mut slopes = Matrix::zeros(size, size);
    for (row, gradient) in graph
        .state_and_time_gradients(rates, size)
        .into_iter()
        .enumerate()
    {
        for (column, slope) in gradient {
            let Node::Const(bits) = graph.node(slope) else {
                return None;
            };
            slopes[(row, column)] = f64::from_bits(bits);
        }
    }
    // Rounding can make a conserved total seem to fade.
    if linalg::leading_real_part(&slopes).ok()? > -f64::max(100.0 / HORIZON, 1e-8 * slopes.amax()) {
        return None;
    }
    let inflows = Tape::new(&graph, rates, size)
        .bind(&[])
        .values(0.0, &vec![0.0; size]);
    let state = (-slopes)
        .lu()
        .solve(&DVector::from(inflows))
        .filter(|state| state.sum().is_finite())?;
    Some(clear_remnants(
        state.data.into(),
        &tolerance_for(start, 0.0).floors,
    ))
}

pub fn steady_state(field: &Field, start: &[f64]) -> Result<Vec<f64>, Restless> {
    let tolerance = tolerance_for(start, 1e-8);
    let floors = tolerance.floors.clone();
    let mut solver = Solver::new(field, &[], start, HORIZON, tolerance)?;
    let (mut checked_time, mut checked) = (0.0, start.to_vec());
    loop {
        solver.advance()?;
        let exhausted = solver.effort().attempts() > STEADY_STEPS;
        if solver.t() < 3.0 * checked_time && !solver.is_done() && !exhausted {
            continue;
        }
        let (change, component) = largest_change(&checked, solver.state(), &floors);
        if (change < 1e-10 && solver.t() > 1e4) || (change < 1e-6 && solver.is_done()) {
            return Ok(clear_remnants(solver.state().to_vec(), &floors));
        }
        if solver.is_done() || solver.state()[component].abs() > RUNAWAY * floors[component] {
            return Err(Restless::Drifting(component));
        } else if exhausted {
            return Err(Restless::Cycling(component));
        }
        // The last interval must be long too, or a state that drifts would look settled.
        if solver.t() < HORIZON / 3.0 {
            (checked_time, checked) = (solver.t(), solver.state().to_vec());
        }
    }
}

/// A state of a population that grows or dwindles for ever, far enough on for `watched` to have settled.
pub fn limit(
    field: &Field,
    start: &[f64],
    mut watched: impl FnMut(&[f64]) -> Vec<f64>,
) -> Option<Vec<f64>> {
    let mut solver = Solver::new(
        field,
        &[],
        start,
        HORIZON,
        Tolerance::relative(1e-9, start.len()),
    )
    .ok()?;
    let mut history = vec![(0.0, watched(start))];
    let is_within_floats = |state: &[f64]| {
        (1e-100..1e100).contains(
            &state
                .iter()
                .fold(0.0, |largest: f64, value| largest.max(value.abs())),
        )
    };
    while !solver.is_done()
        && is_within_floats(solver.state())
        && solver.effort().attempts() < STEADY_STEPS
    {
        solver.advance().ok()?;
        history.push((solver.t(), watched(solver.state())));
    }
    let (last, halfway) = (
        &history.last()?.1,
        &history.iter().rfind(|entry| entry.0 <= 0.5 * solver.t())?.1,
    );
    last.iter()
        .zip(halfway)
        .all(|(a, b)| (a - b).abs() <= 1e-7 * a.abs())
        .then(|| solver.state().to_vec())
}

/// The state at the start of a period, on the orbit that `start` leads to.
///
/// Slow components, such as people with a lifetime of decades, would take thousands of periods.
/// So after a few, implicit steps on the period map stand for ever more of them at once.
pub fn periodic_orbit(field: &Field, start: &[f64], period: f64) -> Result<Vec<f64>, Restless> {
    let size = start.len();
    let usual_floors = tolerance_for(start, 1e-10).floors;
    let after_period =
        |state: &[f64]| through_period(field, state, period).map(|passage| passage.end);
    let mut state = start.to_vec();
    let mut slopes: Option<Matrix> = None;
    let mut stride = 1.0;
    let mut restless = 0;
    for iteration in 0..ORBIT_ITERATIONS {
        let Passage { end: next, peaks } = through_period(field, &state, period)?;
        // A component that is only at the bottom of its trough when the period starts has not decayed away.
        let depth = |i: usize| {
            if peaks[i] > 0.0 && next[i] != 0.0 {
                next[i].abs() / peaks[i]
            } else {
                1.0
            }
        };
        let floors: &[f64] = &(0..size)
            .map(|i| usual_floors[i] * depth(i))
            .collect::<Vec<_>>();
        let (change, component) = largest_change(&state, &next, floors);
        restless = component;
        if change < 1e-11 {
            return Ok(clear_remnants(next, floors));
        }
        if iteration < PLAIN_PERIODS {
            state = next;
            continue;
        }
        let map = match slopes.take() {
            Some(map) => map,
            None => map_slopes(&state, &next, floors, after_period)?,
        };
        // An implicit step would be drawn to a repelling orbit, so it strides only as far as growth allows.
        let growth = linalg::spectral_radius(&map).unwrap_or(f64::INFINITY) - 1.0;
        stride = f64::min(
            10.0 * stride,
            if growth > 0.5 / LONGEST_STRIDE {
                0.5 / growth
            } else {
                LONGEST_STRIDE
            },
        );
        let residual = DVector::from_fn(size, |i, _| next[i] - state[i]);
        let step = (Matrix::identity(size, size) * (1.0 + 1.0 / stride) - &map)
            .lu()
            .solve(&residual);
        let moved = step.map(|step| (0..size).map(|i| state[i] + step[i]).collect::<Vec<f64>>());
        match moved.filter(|moved| {
            stride > 1.0 && (0..size).all(|i| moved[i] >= -floors[i] || next[i] < 0.0)
        }) {
            Some(moved) => {
                let (distance, _) = largest_change(&state, &moved, floors);
                if distance < 1e-8 && stride >= 0.1 * LONGEST_STRIDE {
                    return Ok(clear_remnants(moved, floors));
                }
                slopes = (distance < 1e-3).then_some(map);
                state = moved;
            }
            None => (state, stride) = (next, 1.0),
        }
    }
    Err(Restless::Drifting(restless))
}

struct Passage {
    end: Vec<f64>,
    /// The largest size of each component on the way.
    peaks: Vec<f64>,
}

/// Follows each component however deep it sinks, as a run does: that decides whether it comes back.
fn through_period(field: &Field, start: &[f64], period: f64) -> Result<Passage, Breakdown> {
    let mut solver = Solver::new(
        field,
        &[],
        start,
        period,
        Tolerance::relative(1e-10, start.len()),
    )?;
    let mut peaks = vec![0.0f64; start.len()];
    while !solver.is_done() {
        solver.advance()?;
        peaks
            .iter_mut()
            .zip(solver.state())
            .for_each(|(peak, value)| *peak = peak.max(value.abs()));
    }
    Ok(Passage {
        end: solver.state().to_vec(),
        peaks,
    })
}

/// The Jacobian of the period map, by differences.
fn map_slopes(
    state: &[f64],
    image: &[f64],
    floors: &[f64],
    map: impl Fn(&[f64]) -> Result<Vec<f64>, Breakdown>,
) -> Result<Matrix, Breakdown> {
    let mut slopes = Matrix::zeros(state.len(), state.len());
    for column in 0..state.len() {
        let shift = 1e-4 * state[column].abs().max(1e3 * floors[column]);
        let mut moved = state.to_vec();
        moved[column] += shift;
        for (row, value) in map(&moved)?.into_iter().enumerate() {
            slopes[(row, column)] = (value - image[row]) / shift;
        }
    }
    Ok(slopes)
}
