//! Starts an infection as if it had been growing for some time.

use super::next_generation::Weights;
use super::origins::{uninfected_origin, uninfected_start};
use super::start::decomposition_on_day_0;
use super::strain_rows;
use crate::messages::Failure;
use crate::model::{Input, Instance};
use crate::numerics::linalg::{self, Matrix};
use nalgebra::DVector;

/// The largest share of a compartment that the start may infect.
const MAX_INFECTED_SHARE: f64 = 0.9;

/// The initial values with which `people` are infected, shared among the infected compartments as
/// in the leading eigenvector of F − V on day 0. They are taken from the compartments that they
/// would have come from. With a `strain`, the others are absent.
pub fn seeded_start(
    instance: &Instance<'_>,
    people: f64,
    strain: Option<u32>,
) -> Result<Vec<(Input, f64)>, Failure> {
    let model = instance.model();
    let infected = model.infected();
    if infected.is_empty() {
        return Err(model.no_infected());
    }
    let mut state = uninfected_start(instance);
    let shares = infected_shares(instance, &state, strain)?;
    let share_of_people: f64 = (0..infected.len())
        .filter(|&row| model.is_person(infected[row]))
        .map(|row| shares[row])
        .sum();
    let total_infected = if share_of_people > 1e-9 {
        people / share_of_people
    } else {
        people
    };

    for (&compartment, share) in infected.iter().zip(&shares) {
        let origin = uninfected_origin(model, compartment);
        let available = match origin {
            Some(origin) => MAX_INFECTED_SHARE * state[origin].max(0.0),
            None => f64::INFINITY,
        };
        state[compartment] = available.min(total_infected * share);
        if let Some(origin) = origin {
            state[origin] -= state[compartment];
        }
    }

    let mut changes = Vec::new();
    for (compartment, amount) in state.into_iter().enumerate() {
        if amount != instance.initial()[compartment] || model.is_infected(compartment) {
            changes.push((Input::Initial(compartment), amount));
        }
    }
    Ok(changes)
}

/// Each infected compartment's share in the mode that grows fastest at `state` on day 0.
fn infected_shares(
    instance: &Instance<'_>,
    state: &[f64],
    strain: Option<u32>,
) -> Result<Vec<f64>, Failure> {
    let decomposition = decomposition_on_day_0(instance, state).ok_or(Failure::NoFit)?;
    let jacobian = decomposition.jacobian(Weights::ALL);
    let chosen = strain_rows(instance)
        .into_iter()
        .find(|candidate| Some(candidate.number) == strain);
    let rows = match chosen {
        Some(chosen) => chosen.rows,
        None => (0..jacobian.nrows()).collect(),
    };
    let eigenvector = leading_eigenvector(&linalg::submatrix(&jacobian, &rows))?;
    let mut shares = vec![0.0; jacobian.nrows()];
    for (&row, &share) in rows.iter().zip(&eigenvector) {
        shares[row] = share;
    }
    Ok(shares)
}

/// The leading eigenvector, scaled to sum to 1. It is found by inverse iteration, with a shift just
/// past the leading eigenvalue.
fn leading_eigenvector(matrix: &Matrix) -> Result<DVector<f64>, Failure> {
    let size = matrix.nrows();
    let shift = linalg::spectral_abscissa(matrix)? + 1e-6 * matrix.amax().max(1e-9);
    let factors = (Matrix::identity(size, size) * shift - matrix).lu();
    let mut vector = DVector::repeat(size, 1.0);
    for _ in 0..3 {
        let next = factors.solve(&vector).ok_or(Failure::NoFit)?.abs();
        vector = &next / next.sum();
    }
    Ok(vector)
}
