//! The infection that a wave starts from.

use super::speed::Dispersion;
use crate::ode::{Field, Solver, Tolerance};
use crate::reproduction::uninfected_origin;
use crate::{Failure, Instance};

/// The share of its population from which an outbreak is grown.
const SEED: f64 = 1e-9;
/// The share of that outbreak's peak that is introduced. So large a start soon settles into a wave.
const SHARE_OF_PEAK: f64 = 0.2;

pub struct Introduction {
    /// The disease-free state at t = 0.
    pub healthy: Vec<f64>,
    /// What the introduction adds to each compartment.
    change: Vec<f64>,
}

impl Introduction {
    /// Grows an outbreak in one place, to learn its size and its mixture of compartments.
    pub fn new(instance: &Instance<'_>, dispersion: &Dispersion<'_>, growth_rate: f64) -> Result<Self, Failure> {
        let (model, infected) = (instance.model(), instance.model().infected());
        let healthy = dispersion.numbers.disease_free().to_vec();
        if let Some(unsettled) = healthy.iter().position(|value| value.is_nan()) {
            return Err(Failure::NoHealthyPlace { name: model.column(unsettled).name.clone() });
        }
        let mut start = healthy.clone();
        for &member in dispersion.spreaders.iter().flatten() {
            start[infected[member]] =
                SEED * uninfected_origin(model, infected[member]).map_or(1.0, |origin| healthy[origin].max(1e-3));
        }
        let (mut graph, flows) = model.flow_rates(false);
        let rates = model.sum_flows(&mut graph, &flows, |_| true);
        let field = Field::new(&graph, &rates, instance.parameters().len());
        let tolerance =
            Tolerance { relative: 1e-6, floors: start.iter().map(|value| 1e-3 * value.max(SEED)).collect() };
        let mut place = Solver::new(&field, instance.parameters(), &start, 60.0 / growth_rate, tolerance)
            .map_err(|_| Failure::TooManySwitches)?;
        let amount = |state: &[f64]| infected.iter().map(|&i| state[i]).sum::<f64>();
        let mut states = vec![start];
        while !place.is_done() && place.advance().is_ok() {
            if amount(place.state()) > 1.05 * amount(&states[states.len() - 1]) {
                states.push(place.state().to_vec());
            }
        }
        let peak = states.iter().map(|state| amount(state)).fold(0.0, f64::max);
        // Infection that nothing limits has no peak, and then any size will do.
        let wanted = (SHARE_OF_PEAK * peak).min(healthy.iter().sum::<f64>().max(1e3));
        let chosen = states.iter().find(|state| amount(state) >= wanted).unwrap_or(&states[0]);
        let mut change = vec![0.0; healthy.len()];
        for &member in &infected {
            change[member] = chosen[member];
            uninfected_origin(model, member).into_iter().for_each(|origin| change[origin] -= chosen[member]);
        }
        Ok(Self { healthy, change })
    }

    /// The state of a place that has this share of the introduction.
    pub fn state(&self, share: f64) -> impl Iterator<Item = f64> {
        self.healthy.iter().zip(&self.change).map(move |(healthy, change)| (healthy + share * change).max(0.0))
    }
}
