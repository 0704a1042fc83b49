//! What measures on fixed days do to the derivatives of a run.
//!
//! A measure is an intervention that scales parameters or moves individuals. A spell is one
//! interval of time during which a measure is in force.

use super::error::Obstacle;
use crate::model::{Action, Measure};
use crate::numerics::ode::Solver;
use crate::run::schedule::ActiveInterval;
use crate::run::stepper::transfer;

/// Makes a move at once, and applies its Jacobian to the derivatives. `size_derivatives` has the
/// derivative of the measure's size along each direction.
pub fn move_at_once(
    solver: &mut Solver<'_>,
    measure: &Measure,
    size_derivatives: &[f64],
) -> Result<(), Obstacle> {
    let state_count = solver.state().len() / (1 + size_derivatives.len());
    for (from, to) in measure.action.transfers() {
        let available = from.map_or(f64::INFINITY, |from| solver.state()[from]);
        for (direction, &size_derivative) in size_derivatives.iter().enumerate() {
            let block_start = (1 + direction) * state_count;
            let from = from.map(|from| block_start + from);
            let to = to.map(|to| block_start + to);
            let available_derivative = from.map_or(0.0, |from| solver.state()[from]);
            let moved = moved_derivative(measure, size_derivative, available, available_derivative)
                .ok_or(Obstacle::Kink { day: solver.t() })?;
            if let Some(from) = from {
                solver.set_component(from, available_derivative - moved);
            }
            if let Some(to) = to {
                solver.set_component(to, solver.state()[to] + moved);
            }
        }
        transfer(solver, measure, from, to);
    }
    Ok(())
}

/// The derivative of the amount that is moved at once; `None` on the kink where a number is
/// exactly all that there is.
fn moved_derivative(
    measure: &Measure,
    size_derivative: f64,
    available: f64,
    available_derivative: f64,
) -> Option<f64> {
    if available < 0.0 {
        Some(0.0)
    } else if matches!(measure.action, Action::MoveShare(..)) {
        Some(size_derivative * available + measure.size * available_derivative)
    } else if measure.size < available {
        Some(size_derivative)
    } else if measure.size > available || size_derivative == available_derivative {
        Some(available_derivative)
    } else {
        None
    }
}

/// The derivative of [`ActiveInterval::daily_rate`]. It is infinite for a share that moves at 1.
pub fn daily_rate_derivative(
    spell: ActiveInterval,
    measure: &Measure,
    size_derivative: f64,
) -> f64 {
    let amount_derivative = match measure.action {
        Action::MoveShare(..) if size_derivative != 0.0 => size_derivative / (1.0 - measure.size),
        _ => size_derivative,
    };
    amount_derivative / (spell.to - spell.from)
}
