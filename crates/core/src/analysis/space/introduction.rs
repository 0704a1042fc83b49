//! The infection that a wave starts from.

use super::place::{Course, Departure, Moment, Place};

/// The share of an outbreak's peak that is introduced. So large a start soon settles into a wave.
const SHARE_OF_PEAK: f64 = 0.2;

pub struct Introduction {
    /// The disease-free state at t = 0.
    healthy: Vec<f64>,
    /// What the introduction adds to each compartment.
    change: Vec<f64>,
    /// What it adds to the infected in all.
    pub amount: f64,
}

impl Introduction {
    /// Takes its size and its mixture of compartments from outbreaks that each grew from a few cases.
    pub fn early_in(outbreaks: &[Course], place: &Place<'_>) -> Self {
        // Infection that nothing limits has no peak, and then any size will do.
        let most = place.healthy.iter().sum::<f64>().max(1e3);
        let early = outbreaks.iter().map(|outbreak| {
            let wanted = (SHARE_OF_PEAK * outbreak.peak().amount).min(most);
            outbreak
                .moments
                .iter()
                .find(|moment| moment.amount >= wanted)
                .unwrap_or(outbreak.first())
        });
        Self::infected_of(&early.collect::<Vec<_>>(), place)
    }

    /// Infects as many of a healthy population as these moments have on average.
    pub fn infected_of(moments: &[&Moment], place: &Place<'_>) -> Self {
        let mut change = vec![0.0; place.healthy.len()];
        for &member in &place.infected {
            change[member] = moments
                .iter()
                .map(|moment| moment.state[member])
                .sum::<f64>()
                / moments.len() as f64;
            place
                .origin(member)
                .into_iter()
                .for_each(|origin| change[origin] -= change[member]);
        }
        Self::new(change, place)
    }

    /// Takes a place the whole way to an infected state.
    pub fn whole(departure: Departure, place: &Place<'_>) -> Self {
        Self::new(departure.change, place)
    }

    fn new(change: Vec<f64>, place: &Place<'_>) -> Self {
        Self {
            healthy: place.healthy.clone(),
            amount: place.infected.iter().map(|&i| change[i]).sum(),
            change,
        }
    }

    /// The state of a place that has this share of the introduction.
    pub fn state(&self, share: f64) -> impl Iterator<Item = f64> {
        self.healthy
            .iter()
            .zip(&self.change)
            .map(move |(healthy, change)| (healthy + share * change).max(0.0))
    }
}
