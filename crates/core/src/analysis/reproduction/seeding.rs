//! Starts an infection as if it had been growing for some time.

use super::disease_free::{uninfected_origin, uninfected_start};
use super::next_generation::growth_matrix;
use super::start::parts_on_day_0;
use super::{ALL, strain_places};
use crate::messages::Failure;
use crate::model::{Input, Instance};
use crate::numerics::linalg::{self, Matrix};
use nalgebra::DVector;

/// The most of a compartment that the start may infect.
const MOST_TAKEN: f64 = 0.9;

/// The initial values with which `people` are infected, shared among the infected compartments as the mode that grows
/// fastest on day 0 shares them. They are taken from the compartments that they would have come from. With a `strain`,
/// the others are absent.
pub fn seeded_start(
    instance: &Instance<'_>,
    people: f64,
    strain: Option<u32>,
) -> Result<Vec<(Input, f64)>, Failure> {
    let (model, mut state) = (instance.model(), uninfected_start(instance));
    let infected = Some(model.infected())
        .filter(|own| !own.is_empty())
        .ok_or(Failure::NoInfected)?;
    let growth = growth_matrix(
        &parts_on_day_0(instance, &state).ok_or(Failure::NoFit)?,
        ALL,
    );
    let members = strain_places(instance)
        .into_iter()
        .find(|own| Some(own.0) == strain);
    let members = members.map_or_else(|| (0..infected.len()).collect(), |own| own.1);
    let mut mode = vec![0.0; infected.len()];
    for (&member, &share) in members
        .iter()
        .zip(&leading_mode(&linalg::submatrix(&growth, &members))?)
    {
        mode[member] = share;
    }
    let of_people: f64 = infected
        .iter()
        .zip(&mode)
        .filter(|own| model.is_person(*own.0))
        .map(|own| own.1)
        .sum();
    let factor = people / if of_people > 1e-9 { of_people } else { 1.0 };
    for (&compartment, share) in infected.iter().zip(&mode) {
        let origin = uninfected_origin(model, compartment);
        state[compartment] = origin
            .map_or(f64::INFINITY, |origin| MOST_TAKEN * state[origin].max(0.0))
            .min(factor * share);
        origin
            .into_iter()
            .for_each(|origin| state[origin] -= state[compartment]);
    }
    let changed = state
        .into_iter()
        .enumerate()
        .filter(|&(own, value)| value != instance.initial()[own] || model.is_infected(own));
    Ok(changed
        .map(|(compartment, value)| (Input::Initial(compartment), value))
        .collect())
}

/// By inverse iteration from just past the leading eigenvalue. Its entries add up to 1.
fn leading_mode(growth: &Matrix) -> Result<DVector<f64>, Failure> {
    let (size, shift) = (
        growth.nrows(),
        linalg::leading_real_part(growth)? + 1e-6 * growth.amax().max(1e-9),
    );
    let factors = (Matrix::identity(size, size) * shift - growth).lu();
    (0..3).try_fold(DVector::repeat(size, 1.0), |mode, _| {
        let next = factors.solve(&mode).ok_or(Failure::NoFit)?.abs();
        Ok(&next / next.sum())
    })
}
