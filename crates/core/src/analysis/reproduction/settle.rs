//! Follows equations to their steady state or periodic orbit.
//!
//! Both follow the motion itself rather than look for any root, so conserved totals keep their
//! value and the state found is the one that the start leads to. Only linear equations that forget
//! their start are solved directly.

use crate::numerics::graph::{Binary, Graph, Node, NodeId, Tape, Unary};
use crate::numerics::linalg::{self, Matrix};
use crate::numerics::ode::{Breakdown, Solver, Tolerance, VectorField};
use nalgebra::DVector;

/// The days for which a state is followed at most.
const HORIZON: f64 = 1e10;
/// The solver's steps after which a state that still moves is taken to oscillate.
const MAX_STEPS: u64 = 30_000;
/// The multiple of its floor past which a component is growing for ever.
const RUNAWAY: f64 = 1e40;
/// The periods that are simply run before implicit steps are brought in.
const PLAIN_PERIODS: usize = 5;
const MAX_ORBIT_ITERATIONS: usize = 150;
/// The most periods that one implicit step on the period map stands for.
const MAX_PSEUDO_STEP: f64 = 1e6;

pub enum Unsettled {
    /// This component grows or dwindles for ever.
    Drifting(usize),
    /// This component keeps oscillating.
    Oscillating(usize),
    Breakdown(Breakdown),
}

impl From<Breakdown> for Unsettled {
    fn from(breakdown: Breakdown) -> Self {
        match breakdown {
            Breakdown::Unbounded(component) => Self::Drifting(component),
            Breakdown::Undefined(point) if point.state[point.component].abs() > 1e100 => {
                Self::Drifting(point.component)
            }
            other => Self::Breakdown(other),
        }
    }
}

/// The largest absolute value, leaving out NaN.
fn largest_magnitude(state: &[f64]) -> f64 {
    state.iter().map(|amount| amount.abs()).fold(0.0, f64::max)
}

/// For each component, the size below which it is not followed to relative accuracy: far below
/// where it began, or where the largest began if it was empty.
fn error_floors(start: &[f64]) -> Vec<f64> {
    let largest = largest_magnitude(start).max(1e-6);
    let floor = |&amount: &f64| {
        let size = if amount == 0.0 { largest } else { amount.abs() };
        1e-6 * size
    };
    start.iter().map(floor).collect()
}

/// The relative change in one component.
#[derive(Default)]
struct Change {
    size: f64,
    component: usize,
}

fn largest_change(old: &[f64], new: &[f64], floors: &[f64]) -> Change {
    let change_in = |component: usize| Change {
        size: (new[component] - old[component]).abs() / new[component].abs().max(floors[component]),
        component,
    };
    (0..old.len())
        .map(change_in)
        .max_by(|a, b| a.size.total_cmp(&b.size))
        .unwrap_or_default()
}

/// Clears what is left of each component that has decayed away.
fn clear_remnants(mut state: Vec<f64>, floors: &[f64]) -> Vec<f64> {
    for (amount, floor) in state.iter_mut().zip(floors) {
        if amount.abs() < 1e-6 * floor {
            *amount = 0.0;
        }
    }
    state
}

/// The steady state −A⁻¹b of equations x' = Ax + b, if they have that form and every start leads to
/// it well within the horizon.
pub fn linear_steady_state(graph: &Graph, rates: &[NodeId], start: &[f64]) -> Option<Vec<f64>> {
    if !is_affine(graph, rates) {
        return None;
    }
    let size = rates.len();
    let mut graph = graph.clone();
    let jacobian = constant_jacobian(&mut graph, rates)?;
    // Rounding can make a conserved total seem to decay.
    let min_decay_rate = f64::max(100.0 / HORIZON, 1e-8 * jacobian.amax());
    if linalg::spectral_abscissa(&jacobian).ok()? > -min_decay_rate {
        return None;
    }
    let mut evaluator = Tape::new(&graph, rates, size).bind(&[]);
    let inflows = DVector::from(evaluator.values(0.0, &vec![0.0; size]));
    let state = (-jacobian).lu().solve(&inflows)?;
    if !state.sum().is_finite() {
        return None;
    }
    Some(clear_remnants(state.data.into(), &error_floors(start)))
}

/// Whether the rates are built only of sums and constant multiples of the states.
fn is_affine(graph: &Graph, rates: &[NodeId]) -> bool {
    let varies = |id: NodeId| graph.dependencies(id).varies();
    let is_affine_node = |id: NodeId| match graph.node(id) {
        Node::State(_)
        | Node::Unary(Unary::Neg, _)
        | Node::Binary(Binary::Add | Binary::Sub, ..) => true,
        Node::Binary(Binary::Mul, left, right) => !(varies(left) && varies(right)),
        Node::Binary(Binary::Div, _, divisor) => !varies(divisor),
        _ => !varies(id),
    };
    graph.reachable(rates).into_iter().all(is_affine_node)
}

/// The Jacobian of the rates, if every entry is a constant.
fn constant_jacobian(graph: &mut Graph, rates: &[NodeId]) -> Option<Matrix> {
    let size = rates.len();
    let gradients = graph.state_and_time_gradients(rates, size);
    let mut jacobian = Matrix::zeros(size, size);
    for (row, gradient) in gradients.into_iter().enumerate() {
        for (column, derivative) in gradient {
            let Node::Const(bits) = graph.node(derivative) else {
                return None;
            };
            jacobian[(row, column)] = f64::from_bits(bits);
        }
    }
    Some(jacobian)
}

/// Integrates until the state has not changed over an interval in which the time tripled.
pub fn steady_state(field: &VectorField, start: &[f64]) -> Result<Vec<f64>, Unsettled> {
    let floors = error_floors(start);
    let tolerance = Tolerance {
        relative: 1e-8,
        floors: floors.clone(),
    };
    let mut solver = Solver::new(field, &[], start, HORIZON, tolerance)?;
    let mut checkpoint_time = 0.0;
    let mut checkpoint = start.to_vec();
    loop {
        solver.advance()?;
        let is_out_of_steps = solver.effort().attempts() > MAX_STEPS;
        if solver.t() < 3.0 * checkpoint_time && !solver.is_done() && !is_out_of_steps {
            continue;
        }
        let Change { size, component } = largest_change(&checkpoint, solver.state(), &floors);
        if (size < 1e-10 && solver.t() > 1e4) || (size < 1e-6 && solver.is_done()) {
            return Ok(clear_remnants(solver.state().to_vec(), &floors));
        }
        if solver.is_done() || solver.state()[component].abs() > RUNAWAY * floors[component] {
            return Err(Unsettled::Drifting(component));
        }
        if is_out_of_steps {
            return Err(Unsettled::Oscillating(component));
        }
        // The last interval must be long too, or a state that drifts would look settled.
        if solver.t() < HORIZON / 3.0 {
            checkpoint_time = solver.t();
            checkpoint = solver.state().to_vec();
        }
    }
}

/// A state of a population that grows or dwindles for ever, as far on as it can be followed, if
/// `outputs` of the state have not changed in the second half of that time.
pub fn state_with_settled_outputs(
    field: &VectorField,
    start: &[f64],
    mut outputs: impl FnMut(&[f64]) -> Vec<f64>,
) -> Option<Vec<f64>> {
    let tolerance = Tolerance::relative(1e-9, start.len());
    let mut solver = Solver::new(field, &[], start, HORIZON, tolerance).ok()?;
    let mut history = vec![(0.0, outputs(start))];
    while !solver.is_done()
        && (1e-100..1e100).contains(&largest_magnitude(solver.state()))
        && solver.effort().attempts() < MAX_STEPS
    {
        solver.advance().ok()?;
        history.push((solver.t(), outputs(solver.state())));
    }
    let (_, at_end) = history.last()?;
    let (_, halfway) = history.iter().rfind(|(t, _)| *t <= 0.5 * solver.t())?;
    let has_settled = at_end
        .iter()
        .zip(halfway)
        .all(|(late, early)| (late - early).abs() <= 1e-7 * late.abs());
    has_settled.then(|| solver.state().to_vec())
}

/// The state at the start of a period, on the orbit that `start` leads to.
///
/// Slow components, such as people with a lifetime of decades, would take thousands of periods. So
/// after a few, this uses pseudo-transient continuation (Kelley and Keyes 1998) on the period map:
/// implicit Euler steps that stand for ever more periods, and so tend to Newton's method.
pub fn periodic_orbit(
    field: &VectorField,
    start: &[f64],
    period: f64,
) -> Result<Vec<f64>, Unsettled> {
    let start_floors = error_floors(start);
    let mut state = start.to_vec();
    let mut kept_jacobian = None;
    let mut pseudo_step = 1.0;
    let mut least_settled = 0;
    for iteration in 0..MAX_ORBIT_ITERATIONS {
        let run = run_period(field, &state, period)?;
        let floors = run.floors_at_end(&start_floors);
        let image = run.end;
        let change = largest_change(&state, &image, &floors);
        least_settled = change.component;
        if change.size < 1e-11 {
            return Ok(clear_remnants(image, &floors));
        }
        if iteration < PLAIN_PERIODS {
            state = image;
            continue;
        }

        let jacobian = match kept_jacobian.take() {
            Some(jacobian) => jacobian,
            None => period_map_jacobian(field, period, &state, &image, &floors)?,
        };
        pseudo_step = f64::min(10.0 * pseudo_step, max_pseudo_step(&jacobian));
        let stays_non_negative =
            |next: &[f64]| (0..next.len()).all(|i| next[i] >= -floors[i] || image[i] < 0.0);
        let next = implicit_step(&state, &image, &jacobian, pseudo_step)
            .filter(|next| pseudo_step > 1.0 && stays_non_negative(next));
        let Some(next) = next else {
            state = image;
            pseudo_step = 1.0;
            continue;
        };
        let step_size = largest_change(&state, &next, &floors).size;
        if step_size < 1e-8 && pseudo_step >= 0.1 * MAX_PSEUDO_STEP {
            return Ok(clear_remnants(next, &floors));
        }
        if step_size < 1e-3 {
            kept_jacobian = Some(jacobian);
        }
        state = next;
    }
    Err(Unsettled::Drifting(least_settled))
}

/// A long implicit step would be drawn to a repelling orbit, so growth limits its length.
fn max_pseudo_step(jacobian: &Matrix) -> f64 {
    let growth = linalg::spectral_radius(jacobian).unwrap_or(f64::INFINITY) - 1.0;
    if growth > 0.5 / MAX_PSEUDO_STEP {
        0.5 / growth
    } else {
        MAX_PSEUDO_STEP
    }
}

/// A linearly implicit Euler step of x' = P(x) − x, where `image` is P(`state`) and `jacobian` is
/// that of the period map P. `None` if the matrix is singular.
fn implicit_step(
    state: &[f64],
    image: &[f64],
    jacobian: &Matrix,
    pseudo_step: f64,
) -> Option<Vec<f64>> {
    let size = state.len();
    let residual = DVector::from_fn(size, |i, _| image[i] - state[i]);
    let matrix = Matrix::identity(size, size) * (1.0 + 1.0 / pseudo_step) - jacobian;
    let step = matrix.lu().solve(&residual)?;
    Some((0..size).map(|i| state[i] + step[i]).collect())
}

struct PeriodRun {
    end: Vec<f64>,
    /// The largest size of each component on the way.
    peaks: Vec<f64>,
}

impl PeriodRun {
    /// Lowers each floor by the depth of its component's trough. One that is only at the bottom of
    /// its trough when the period ends has not decayed away.
    fn floors_at_end(&self, floors: &[f64]) -> Vec<f64> {
        let mut lowered = floors.to_vec();
        for (component, floor) in lowered.iter_mut().enumerate() {
            let end = self.end[component];
            let peak = self.peaks[component];
            if peak > 0.0 && end != 0.0 {
                *floor *= end.abs() / peak;
            }
        }
        lowered
    }
}

/// Follows each component however deep it sinks, as a run does: that decides whether it comes back.
fn run_period(field: &VectorField, start: &[f64], period: f64) -> Result<PeriodRun, Breakdown> {
    let tolerance = Tolerance::relative(1e-10, start.len());
    let mut solver = Solver::new(field, &[], start, period, tolerance)?;
    let mut peaks = vec![0.0f64; start.len()];
    while !solver.is_done() {
        solver.advance()?;
        for (peak, amount) in peaks.iter_mut().zip(solver.state()) {
            *peak = peak.max(amount.abs());
        }
    }
    Ok(PeriodRun {
        end: solver.state().to_vec(),
        peaks,
    })
}

/// The Jacobian of the period map at `state`, whose image is known, by forward differences.
fn period_map_jacobian(
    field: &VectorField,
    period: f64,
    state: &[f64],
    image: &[f64],
    floors: &[f64],
) -> Result<Matrix, Breakdown> {
    let mut jacobian = Matrix::zeros(state.len(), state.len());
    for column in 0..state.len() {
        let step = 1e-4 * state[column].abs().max(1e3 * floors[column]);
        let mut perturbed = state.to_vec();
        perturbed[column] += step;
        let perturbed_image = run_period(field, &perturbed, period)?.end;
        for (row, amount) in perturbed_image.into_iter().enumerate() {
            jacobian[(row, column)] = (amount - image[row]) / step;
        }
    }
    Ok(jacobian)
}
