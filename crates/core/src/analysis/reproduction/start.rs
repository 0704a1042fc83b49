//! The reproduction number of the population that a run starts with, which need not be the settled one.

use super::disease_free::uninfected_start;
use super::linearisation::{PEOPLE, Parts, TRANSITIONS};
use super::next_generation::{infections, next_generation_matrix, reproduction_number, zero_parts};
use super::{ALL, Reproduction};
use crate::messages::{Difference, Failure, Note};
use crate::model::Instance;
use crate::numerics::linalg::Matrix;

/// The factor by which the two numbers must differ to be shown side by side, unless they lie on either side of 1.
const MUCH: f64 = 1.1;

impl Reproduction<'_> {
    /// The same number as R₀ for the population of day 0, with the infected sent back and that day's rates.
    pub fn at_start(&self) -> Option<f64> {
        number(&self.instance)
    }

    /// The people whom the infected of day 0 who are not people go on to infect themselves.
    pub fn cases_from_carriers(&self) -> f64 {
        let model = self.instance.model();
        let carriers = model.infected().into_iter().map(|i| {
            if model.is_person(i) {
                0.0
            } else {
                self.instance.initial()[i]
            }
        });
        let carriers = nalgebra::DVector::from_vec(carriers.collect());
        let parts = parts_on_day_0(&self.instance, &uninfected_start(&self.instance));
        let matrix = parts
            .and_then(|parts| next_generation_matrix(&parts[PEOPLE], &parts[TRANSITIONS]).ok()?);
        matrix.map_or(0.0, |matrix| (matrix * carriers).sum())
    }

    /// The note that sets the two numbers side by side, if they differ much.
    pub(super) fn start_note(&mut self) -> Result<Option<Note>, Failure> {
        let r0 = self.r0()?;
        let differs = |number: &f64| {
            (number - 1.0) * (r0 - 1.0) < -1e-9 || number.max(r0) > MUCH * number.min(r0)
        };
        let Some(at_start) = self.at_start().filter(differs) else {
            return Ok(None);
        };
        Ok(self
            .difference(r0, at_start)
            .map(|cause| Note::StartDiffers {
                r0,
                at_start,
                cause,
            }))
    }

    fn difference(&self, r0: f64, at_start: f64) -> Option<Difference> {
        let (model, start, settled) = (
            self.instance.model(),
            uninfected_start(&self.instance),
            &self.free.state,
        );
        let distance = |a: f64, b: f64| if a == b { 0.0 } else { (a / b).ln().abs() };
        let is_season = |typical: f64| distance(typical, r0) > distance(typical, at_start);
        if self.period.is_some() && number_on_day_0(&self.instance, settled).is_some_and(is_season)
        {
            return Some(Difference::Season);
        }
        // Those who can be infected explain it best, and the rest only if those are as they will be.
        let gap = |&i: &usize| {
            if settled[i].is_nan() {
                0.0
            } else {
                distance(start[i], settled[i])
            }
        };
        let widest = |candidates: Vec<usize>, least: f64| {
            candidates
                .into_iter()
                .rev()
                .filter(|i| gap(i) > least)
                .max_by(|a, b| gap(a).total_cmp(&gap(b)))
        };
        let at_risk = model
            .flows
            .iter()
            .filter(|flow| flow.infects)
            .filter_map(|flow| flow.from);
        let compartment =
            widest(at_risk.collect(), 0.02).or_else(|| widest((0..start.len()).collect(), 0.0))?;
        let name = model.column(compartment).name.clone();
        Some(Difference::Population {
            name,
            start: start[compartment],
            settled: settled[compartment],
        })
    }
}

/// [`Reproduction::at_start`], without the search for the disease-free state.
pub(super) fn number(instance: &Instance<'_>) -> Option<f64> {
    number_on_day_0(instance, &uninfected_start(instance))
}

fn number_on_day_0(instance: &Instance<'_>, state: &[f64]) -> Option<f64> {
    let parts = parts_on_day_0(instance, state)?;
    reproduction_number(&infections(&parts, ALL), &parts[TRANSITIONS]).ok()
}

/// F and V with the rates of day 0, at a state without disease.
pub(super) fn parts_on_day_0(instance: &Instance<'_>, state: &[f64]) -> Option<Parts<Matrix>> {
    let linearised = instance.model().linearised();
    let values = linearised.graph.values(instance.parameters(), 0.0, state);
    let mut parts = zero_parts(linearised.infected.len());
    for entry in &linearised.entries {
        parts[entry.part][(entry.row, entry.column)] =
            Some(values[entry.value.index()]).filter(|own| own.is_finite())?;
    }
    Some(parts)
}
