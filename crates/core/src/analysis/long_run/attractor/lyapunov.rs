//! The largest Lyapunov exponent, from two nearby runs whose separation is renormalised again and
//! again (Benettin et al. 1980).

use super::integration::{new_solver, whole_periods};
use crate::analysis::long_run::sampling::quasi_random;
use crate::analysis::reproduction::uninfected_origin;
use crate::model::Instance;

/// The separation that the second run is brought back to.
const SEPARATION: f64 = 1e-6;
/// The separations that are above the solver's error, and small enough to grow linearly.
const TRUSTED_SEPARATIONS: std::ops::Range<f64> = 3e-8..1e-2;
/// The intervals that a measurement is cut into at first, and the most that it may try.
const FIRST_INTERVALS: f64 = 60.0;
const MAX_INTERVALS: usize = 4000;

/// The largest relative difference between two states, over some compartments.
pub struct RelativeMetric {
    pub compartments: Vec<usize>,
    /// For each compartment of the model, the least size that a difference is divided by. That is 0
    /// unless the compartment changes sign.
    pub floors: Vec<f64>,
}

impl RelativeMetric {
    pub fn distance(&self, first: &[f64], second: &[f64]) -> f64 {
        let relative_difference = |&i: &usize| {
            let size = first[i].abs().max(second[i].abs()).max(self.floors[i]);
            (first[i] - second[i]).abs() / size
        };
        self.compartments
            .iter()
            .map(relative_difference)
            .fold(0.0, f64::max)
    }
}

/// The logarithm of the factor by which the separation grew in some days.
#[derive(Clone, Copy, Default)]
pub struct Growth {
    pub logarithm: f64,
    pub days: f64,
}

/// The growth in each half of a measurement.
pub struct Divergence {
    pub first_half: Growth,
    pub second_half: Growth,
}

impl Divergence {
    pub fn total_logarithm(&self) -> f64 {
        self.first_half.logarithm + self.second_half.logarithm
    }

    /// The Lyapunov exponent, per day.
    pub fn exponent(&self) -> f64 {
        self.total_logarithm() / (self.first_half.days + self.second_half.days)
    }
}

/// The time between two renormalisations.
struct Interval {
    start: f64,
    growth: Growth,
}

/// Moves an uneven `share` of each infected compartment back to where it came from, so that every
/// total is kept. In a model with none infected, every compartment is reduced.
pub fn perturbed(instance: &Instance<'_>, state: &[f64], share: f64) -> Vec<f64> {
    let model = instance.model();
    let mut compartments = model.infected();
    if compartments.is_empty() {
        compartments = (0..state.len()).collect();
    }
    let mut perturbed = state.to_vec();
    for compartment in compartments {
        let moved = share * state[compartment] * (0.5 + 0.5 * quasi_random(1, compartment));
        perturbed[compartment] -= moved;
        if let Some(origin) = uninfected_origin(model, compartment)
            && origin != compartment
        {
            perturbed[origin] += moved;
        }
    }
    perturbed
}

/// Benettin's method over `days` from `start`.
///
/// Intervals are whole numbers of any period, and are halved until the separation can be trusted.
/// So a fast system is followed for fewer days, as many as the most intervals cover. `None` if no
/// interval is short enough.
pub fn measure_divergence(
    instance: &Instance<'_>,
    start: &[f64],
    days: f64,
    period: Option<f64>,
    metric: &RelativeMetric,
) -> Option<Divergence> {
    let mut reference = start.to_vec();
    let mut neighbour = perturbed(instance, start, SEPARATION);
    let mut t = 0.0;
    let mut interval_days = whole_periods(days / FIRST_INTERVALS, period);
    let mut intervals = Vec::new();
    for _ in 0..MAX_INTERVALS {
        let next_reference = state_after(instance, &reference, interval_days)?;
        let mut next_neighbour = state_after(instance, &neighbour, interval_days)?;
        let separation_before = metric.distance(&reference, &neighbour);
        let separation = metric.distance(&next_reference, &next_neighbour);

        let halved_days = whole_periods(0.5 * interval_days, period);
        if !TRUSTED_SEPARATIONS.contains(&separation) && halved_days < interval_days {
            interval_days = halved_days;
            continue;
        }
        if !(f64::MIN_POSITIVE..0.5).contains(&separation) {
            return None;
        }
        let growth = Growth {
            logarithm: (separation / separation_before).ln(),
            days: interval_days,
        };
        intervals.push(Interval { start: t, growth });

        for (amount, reference_amount) in next_neighbour.iter_mut().zip(&next_reference) {
            *amount = reference_amount + (*amount - reference_amount) * SEPARATION / separation;
        }
        reference = next_reference;
        neighbour = next_neighbour;
        t += interval_days;
        if t >= days {
            break;
        }
    }
    let measured_days = t.min(days);
    (measured_days > 0.0).then(|| sum_by_halves(&intervals, measured_days))
}

fn state_after(instance: &Instance<'_>, start: &[f64], days: f64) -> Option<Vec<f64>> {
    let mut solver = new_solver(instance, start, days)?;
    Some(solver.finish().ok()?.to_vec())
}

/// Leaves out the first tenth, in which the separation turns towards the direction of fastest
/// growth, and sums the rest in two halves.
fn sum_by_halves(intervals: &[Interval], measured_days: f64) -> Divergence {
    let mut first_half = Growth::default();
    let mut second_half = Growth::default();
    for interval in intervals {
        let half = if interval.start >= 0.55 * measured_days {
            &mut second_half
        } else if interval.start >= 0.1 * measured_days {
            &mut first_half
        } else {
            continue;
        };
        half.logarithm += interval.growth.logarithm;
        half.days += interval.growth.days;
    }
    Divergence {
        first_half,
        second_half,
    }
}
