//! The reproduction number of the population that a run starts with, which need not be the settled
//! one.

use super::Reproduction;
use super::next_generation::{Decomposition, next_generation_matrix};
use super::origins::uninfected_start;
use crate::messages::{Difference, Failure, Note};
use crate::model::Instance;
use nalgebra::DVector;

/// The factor by which the two numbers must differ to be shown side by side, unless they lie on
/// either side of 1.
const NOTABLE_RATIO: f64 = 1.1;

impl Reproduction<'_> {
    /// The reproduction number computed as R₀ is, but with the rates and the population of day 0,
    /// after the infected are moved back to uninfected compartments.
    pub fn at_start(&self) -> Option<f64> {
        number_at_start(&self.instance)
    }

    /// The people whom the infected of day 0 who are not people go on to infect themselves.
    pub fn cases_from_carriers(&self) -> f64 {
        let model = self.instance.model();
        let carriers_in = |compartment: usize| {
            if model.is_person(compartment) {
                0.0
            } else {
                self.instance.initial()[compartment]
            }
        };
        let carriers = DVector::from_vec(model.infected().into_iter().map(carriers_in).collect());
        let start = uninfected_start(&self.instance);
        let Some(day_0) = decomposition_on_day_0(&self.instance, &start) else {
            return 0.0;
        };
        match next_generation_matrix(&day_0.people_infections, &day_0.transitions) {
            Ok(Some(matrix)) => (matrix * carriers).sum(),
            _ => 0.0,
        }
    }

    /// The note that sets the two numbers side by side, if they differ much.
    pub(super) fn start_note(&mut self) -> Result<Option<Note>, Failure> {
        let r0 = self.r0()?;
        let Some(at_start) = self.at_start() else {
            return Ok(None);
        };
        let straddles_one = (at_start - 1.0) * (r0 - 1.0) < -1e-9;
        let are_far_apart = at_start.max(r0) > NOTABLE_RATIO * at_start.min(r0);
        if !straddles_one && !are_far_apart {
            return Ok(None);
        }
        let cause = self.cause_of_difference(r0, at_start);
        Ok(cause.map(|cause| Note::StartDiffers {
            r0,
            at_start,
            cause,
        }))
    }

    /// The season, if day 0's rates alone go most of the way from R₀ to the number at the start.
    /// Otherwise the compartment that starts furthest from where it settles.
    fn cause_of_difference(&self, r0: f64, at_start: f64) -> Option<Difference> {
        let model = self.instance.model();
        let settled = &self.disease_free.state;
        if self.period.is_some()
            && let Some(when_settled) = number_on_day_0(&self.instance, settled)
            && log_distance(when_settled, r0) > log_distance(when_settled, at_start)
        {
            return Some(Difference::Season);
        }

        let start = uninfected_start(&self.instance);
        let distance = |compartment: usize| {
            if settled[compartment].is_nan() {
                0.0
            } else {
                log_distance(start[compartment], settled[compartment])
            }
        };
        // Reversed, so that the first of equals is chosen.
        let furthest = |candidates: Vec<usize>, min_distance: f64| {
            candidates
                .into_iter()
                .rev()
                .filter(|&compartment| distance(compartment) > min_distance)
                .max_by(|&a, &b| distance(a).total_cmp(&distance(b)))
        };
        // Those who can be infected explain it best, and the rest only if those are as they will
        // be.
        let susceptible = model
            .flows
            .iter()
            .filter(|flow| flow.infects)
            .filter_map(|flow| flow.from)
            .collect();
        let compartment =
            furthest(susceptible, 0.02).or_else(|| furthest((0..start.len()).collect(), 0.0))?;
        Some(Difference::Population {
            name: model.column(compartment).name.clone(),
            start: start[compartment],
            settled: settled[compartment],
        })
    }
}

fn log_distance(a: f64, b: f64) -> f64 {
    if a == b { 0.0 } else { (a / b).ln().abs() }
}

/// [`Reproduction::at_start`], without the search for the disease-free state.
pub(super) fn number_at_start(instance: &Instance<'_>) -> Option<f64> {
    number_on_day_0(instance, &uninfected_start(instance))
}

/// ρ(FV⁻¹) with the rates of day 0, at a state without disease.
fn number_on_day_0(instance: &Instance<'_>, state: &[f64]) -> Option<f64> {
    decomposition_on_day_0(instance, state)?
        .reproduction_number()
        .ok()
}

/// F and V with the rates of day 0, at a state without disease. `None` unless they are finite.
pub(super) fn decomposition_on_day_0(
    instance: &Instance<'_>,
    state: &[f64],
) -> Option<Decomposition> {
    let linearised = instance.model().linearised();
    let values = linearised.graph.values(instance.parameters(), 0.0, state);
    let mut decomposition = Decomposition::zeros(linearised.infected.len());
    for entry in &linearised.entries {
        let value = values[entry.value.index()];
        if !value.is_finite() {
            return None;
        }
        decomposition.part_mut(entry.part)[(entry.row, entry.column)] = value;
    }
    Some(decomposition)
}
