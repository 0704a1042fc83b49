//! The evidence by which a segment of a run counts as steady, periodic or chaotic.

use super::AttractorKind;
use super::lyapunov::{Divergence, RelativeMetric, measure_divergence};
use super::segment::{Return, Section, Segment};
use crate::analysis::long_run::yearly::{approached_orbit, rank_as_attractor};
use crate::analysis::long_run::{Equilibrium, Stability, equilibria};
use crate::analysis::reproduction::Reproduction;
use crate::model::Instance;
use crate::numerics::graph::NodeId;

/// The longest cycle that is recognised, in returns.
const MAX_CYCLE_LENGTH: usize = 64;
/// How closely a cycle must repeat, as a share of its amplitude.
const REPEAT_TOLERANCE: f64 = 1e-4;
/// The logarithm of the growth in separation that each half of a measurement must show for chaos.
const CHAOTIC_GROWTH: f64 = 4.0;

pub struct Classification {
    pub fate: AttractorKind,
    /// The period of a cycle, in days.
    pub period: Option<f64>,
    /// The largest Lyapunov exponent, per day.
    pub exponent: Option<f64>,
}

impl Classification {
    fn aperiodic(fate: AttractorKind, exponent: Option<f64>) -> Self {
        Self {
            fate,
            period: None,
            exponent,
        }
    }

    fn cycle(period: f64, exponent: Option<f64>) -> Self {
        Self {
            fate: AttractorKind::Cycle,
            period: Some(period),
            exponent,
        }
    }
}

/// A stable orbit that a run is drawing near to.
pub struct LimitOrbit {
    /// Two periods on the orbit.
    pub segment: Segment,
    pub classification: Classification,
}

/// What is known of a scenario before it is run. In its methods, `live` is what
/// [`Classifier::live_compartments`] gave for the same segment, and `days` is the segment's length.
pub struct Classifier<'a> {
    instance: &'a Instance<'a>,
    /// The period of the seasonal forcing in days; `None` if there is none.
    period: Option<f64>,
    equilibria: Vec<Equilibrium>,
    /// The compartments that some flow's rate depends on. The others are accumulators, which do not
    /// affect the dynamics.
    dynamic_compartments: Vec<usize>,
    /// The size of each compartment's population.
    pub scales: Vec<f64>,
}

impl<'a> Classifier<'a> {
    pub fn new(instance: &'a Instance<'a>, period: Option<f64>) -> Self {
        let model = instance.model();
        let flow_rates: Vec<NodeId> = model.flows.iter().map(|flow| flow.rate).collect();
        Self {
            instance,
            period,
            equilibria: equilibria(instance)
                .map(|found| found.list)
                .unwrap_or_default(),
            dynamic_compartments: model.graph.states_in(&flow_rates),
            scales: (0..model.compartments.len())
                .map(|compartment| initial_population(instance, compartment))
                .collect(),
        }
    }

    /// The dynamic compartments that are not dwindling to nothing.
    pub fn live_compartments(&self, segment: &Segment) -> Vec<usize> {
        let is_dwindling = |compartment: usize| {
            let [_, second, third, last] = segment
                .quarters
                .each_ref()
                .map(|quarter| quarter[compartment].magnitude());
            last <= 1e-12 * self.scales[compartment] && second >= third && third >= last
        };
        let mut live = self.dynamic_compartments.clone();
        live.retain(|&compartment| !is_dwindling(compartment));
        live
    }

    /// A stable equilibrium that the run is at, or is near and has drawn nearer to in each quarter.
    pub fn approached_equilibrium(&self, segment: &Segment) -> Option<&Equilibrium> {
        if self.period.is_some() {
            return None;
        }
        let is_approached = |equilibrium: &&Equilibrium| {
            let distances = self.distance_by_quarter(segment, &equilibrium.state);
            let is_converging = distances.is_sorted_by(|earlier, later| 0.95 * earlier > *later);
            distances[3] < 1e-6 || (distances[3] < 0.05 && is_converging)
        };
        self.equilibria
            .iter()
            .filter(|equilibrium| equilibrium.verdict == Stability::Stable)
            .find(is_approached)
    }

    /// The classification, if the segment has clearly come to rest or to a cycle.
    pub fn classify_settled(
        &self,
        segment: &Segment,
        live: &[usize],
        days: f64,
    ) -> Option<Classification> {
        if let Some(equilibrium) = self.approached_equilibrium(segment) {
            let exponent = equilibrium.eigenvalues.first().map(|&(real, _)| real);
            return Some(Classification::aperiodic(AttractorKind::Steady, exponent));
        }
        if stands_still(segment, live) || self.has_infection_died_out(live) {
            return Some(Classification::aperiodic(AttractorKind::Steady, None));
        }
        let length = cycle_length(segment, live)?;
        let last = segment.returns.len() - 1;
        let cycle_days = segment.returns[last].t - segment.returns[last - length].t;
        let exponent = if self.period.is_some() {
            let divergence = self.divergence(segment, live, days);
            divergence.map(|divergence| divergence.exponent().min(0.0))
        } else {
            // A limit cycle of an autonomous system is neutral along itself.
            Some(0.0)
        };
        Some(Classification::cycle(cycle_days, exponent))
    }

    /// With seasons, the stable orbit of one period that the run is drawing near to. Its exponent
    /// comes from its leading Floquet multiplier.
    pub fn limit_orbit(
        &self,
        segment: &Segment,
        live: &[usize],
        shown: usize,
    ) -> Option<LimitOrbit> {
        let period = self.period?;
        let states: Vec<Vec<f64>> = segment
            .returns
            .iter()
            .map(|crossing| crossing.state.clone())
            .collect();
        let metric = segment.metric(live);
        let count = states.len();
        let is_calming = count >= 32
            && metric.distance(&states[count - 1], &states[count - 2])
                < metric.distance(&states[0], &states[1]);
        if !is_calming {
            return None;
        }
        let equilibrium = self
            .equilibria
            .iter()
            .max_by_key(|equilibrium| rank_as_attractor(equilibrium))?;
        let approached = approached_orbit(self.instance, period, equilibrium, &states)?;
        let leading_multiplier = approached.orbit.multipliers.first();
        let exponent = leading_multiplier
            .map(|&(real, imaginary)| real.hypot(imaginary).ln() / period)
            .filter(|exponent| exponent.is_finite());
        let section = Section::Stroboscopic { period };
        Some(LimitOrbit {
            segment: Segment::run(
                self.instance,
                &approached.start,
                2.0 * period,
                section,
                shown,
            )?,
            classification: Classification::cycle(period, exponent),
        })
    }

    /// Classifies a run that has neither settled nor repeated, by its largest Lyapunov exponent.
    pub fn classify_unsettled(
        &self,
        segment: &Segment,
        live: &[usize],
        days: f64,
    ) -> Classification {
        let Some(divergence) = self.divergence(segment, live, days) else {
            return Classification::aperiodic(AttractorKind::Undecided, None);
        };
        let lesser_growth = f64::min(
            divergence.first_half.logarithm,
            divergence.second_half.logarithm,
        );
        let is_neutral = divergence.total_logarithm().abs() < CHAOTIC_GROWTH;
        let fate = if lesser_growth > CHAOTIC_GROWTH && segment.returns.len() >= 8 {
            AttractorKind::Chaos
        } else if is_neutral && keeps_amplitude(segment, live) && nears_no_cycle(segment, live) {
            AttractorKind::Other
        } else {
            AttractorKind::Undecided
        };
        Classification::aperiodic(fate, Some(divergence.exponent()))
    }

    /// The largest relative distance from `target` in each quarter of a segment.
    fn distance_by_quarter(&self, segment: &Segment, target: &[f64]) -> [f64; 4] {
        segment.quarters.each_ref().map(|quarter| {
            let mut furthest = 0.0f64;
            for &compartment in &self.dynamic_compartments {
                let amount = target[compartment];
                let bounds = quarter[compartment];
                let distance = (bounds.high - amount).max(amount - bounds.low);
                let scale = if amount > 0.0 {
                    amount
                } else {
                    1e-4 * self.scales[compartment]
                };
                furthest = furthest.max(distance / scale);
            }
            furthest
        })
    }

    /// Whether no infected compartment is live, and a first few cases would not grow.
    fn has_infection_died_out(&self, live: &[usize]) -> bool {
        let model = self.instance.model();
        if model.infected().is_empty() || live.iter().any(|&i| model.is_infected(i)) {
            return false;
        }
        Reproduction::without_notes(self.instance)
            .and_then(|mut reproduction| reproduction.growth_rate())
            .is_ok_and(|rate| rate < 0.0)
    }

    /// How nearby runs separate, over `days` from the end of a segment.
    fn divergence(&self, segment: &Segment, live: &[usize], days: f64) -> Option<Divergence> {
        let metric = segment.metric(live);
        measure_divergence(
            self.instance,
            &segment.end_state,
            days,
            self.period,
            &metric,
        )
    }
}

/// The initial size of a compartment's population. It is 1 for proportions and for an empty one.
fn initial_population(instance: &Instance<'_>, compartment: usize) -> f64 {
    let model = instance.model();
    let Some(group) = model.group_of(compartment) else {
        return 1.0;
    };
    let members = model.groups()[group].compartments();
    let population: f64 = members.map(|i| instance.initial()[i].abs()).sum();
    if population > 0.0 && !model.proportions {
        population
    } else {
        1.0
    }
}

fn stands_still(segment: &Segment, live: &[usize]) -> bool {
    live.iter().all(|&compartment| {
        let bounds = segment.bounds_from(0, compartment);
        bounds.width() <= 1e-7 * bounds.high.abs()
    })
}

/// Whether every quarter of the segment has nearly the bounds of the whole.
fn keeps_amplitude(segment: &Segment, live: &[usize]) -> bool {
    live.iter().all(|&compartment| {
        let whole = segment.bounds_from(0, compartment);
        let tolerance = 0.01 * whole.width() + 1e-9 * whole.high.abs();
        segment.quarters.iter().all(|quarter| {
            let part = quarter[compartment];
            (whole.high - part.high).max(part.low - whole.low) < tolerance
        })
    })
}

/// The largest distance between each of the last few `returns` and the one `lag` before it.
fn recurrence_error(returns: &[Return], metric: &RelativeMetric, lag: usize) -> f64 {
    let compared_count = (2 * lag).max(4);
    (returns.len() - compared_count..returns.len())
        .map(|index| metric.distance(&returns[index].state, &returns[index - lag].state))
        .fold(0.0, f64::max)
}

/// The fewest returns after which the run repeats.
///
/// A damped oscillation also nearly repeats once it is small, but its error stays in proportion to
/// its amplitude. So the error must be small relative to the amplitude, and to the distances
/// between the returns of one cycle.
fn cycle_length(segment: &Segment, live: &[usize]) -> Option<usize> {
    let returns = &segment.returns;
    let count = returns.len();
    let metric = segment.metric(live);
    let amplitude = live
        .iter()
        .map(|&compartment| segment.bounds_from(3, compartment).relative_width())
        .fold(0.0, f64::max);
    let repeats_after = |&length: &usize| {
        let mut scale = amplitude.min(1.0);
        for lag in 1..length {
            let distance =
                metric.distance(&returns[count - 1].state, &returns[count - 1 - lag].state);
            scale = scale.min(10.0 * distance);
        }
        recurrence_error(returns, &metric, length) <= REPEAT_TOLERANCE * scale
    };
    (1..=MAX_CYCLE_LENGTH)
        .take_while(|length| 3 * length + 4 <= count)
        .find(repeats_after)
}

/// Whether, at every lag, the run is hardly closer to repeating at its end than it was halfway.
fn nears_no_cycle(segment: &Segment, live: &[usize]) -> bool {
    let returns = &segment.returns;
    if returns.len() < 120 {
        return false;
    }
    let metric = segment.metric(live);
    let max_lag = (returns.len() / 8).min(MAX_CYCLE_LENGTH);
    (1..=max_lag).all(|lag| {
        let error_halfway = recurrence_error(&returns[..returns.len() / 2], &metric, lag);
        recurrence_error(returns, &metric, lag) > (0.7 * error_halfway).max(1e-3)
    })
}
