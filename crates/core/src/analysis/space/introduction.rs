//! The infection that a wave starts from.

use super::local::{LocalDynamics, LocalRun, Perturbation, Sample};
use crate::analysis::compartments::total_of;

/// The share of an outbreak's peak that is introduced. So large a start soon settles into a wave.
const SHARE_OF_PEAK: f64 = 0.2;

pub struct Introduction {
    /// The disease-free state at t = 0.
    disease_free: Vec<f64>,
    /// What the introduction adds to each compartment.
    change: Vec<f64>,
    /// What it adds to the infected in all.
    pub amount: f64,
}

impl Introduction {
    /// Takes its size and its mixture of compartments from outbreaks that each grew from a few cases.
    pub fn early_in(outbreaks: &[LocalRun], local: &LocalDynamics<'_>) -> Self {
        // Infection that nothing limits has no peak, and then any size will do.
        let most = local.disease_free.iter().sum::<f64>().max(1e3);
        let mut early_samples = Vec::new();
        for outbreak in outbreaks {
            let wanted = (SHARE_OF_PEAK * outbreak.peak().infection).min(most);
            let reached = outbreak
                .samples
                .iter()
                .find(|sample| sample.infection >= wanted);
            early_samples.push(reached.unwrap_or(outbreak.first()));
        }
        Self::infected_of(&early_samples, local)
    }

    /// Infects as many of a disease-free population as these samples have on average.
    pub fn infected_of(samples: &[&Sample], local: &LocalDynamics<'_>) -> Self {
        let mut change = vec![0.0; local.disease_free.len()];
        for &compartment in &local.infected {
            let sum: f64 = samples.iter().map(|sample| sample.state[compartment]).sum();
            change[compartment] = sum / samples.len() as f64;
            if let Some(origin) = local.origin(compartment) {
                change[origin] -= change[compartment];
            }
        }
        Self::new(change, local)
    }

    /// Goes the whole way to an infected state.
    pub fn whole(perturbation: Perturbation, local: &LocalDynamics<'_>) -> Self {
        Self::new(perturbation.change, local)
    }

    fn new(change: Vec<f64>, local: &LocalDynamics<'_>) -> Self {
        Self {
            disease_free: local.disease_free.clone(),
            amount: total_of(&local.infected, &change),
            change,
        }
    }

    /// The state of a cell that has this share of the introduction.
    pub fn state(&self, share: f64) -> impl Iterator<Item = f64> {
        let pairs = self.disease_free.iter().zip(&self.change);
        pairs.map(move |(base, change)| (base + share * change).max(0.0))
    }
}
