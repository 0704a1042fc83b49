//! How strong a measure must be to bring R₀ to 1.
//!
//! A measure is an intervention that scales parameters or moves individuals.

use super::release::least_release;
use crate::analysis::reproduction::Reproduction;
use crate::messages::{Failure, goal};
use crate::model::{Action, Flow, Instance, Measure, Model};
use crate::numerics::graph::Node;
use crate::numerics::roots::{self, SecantSearch};

/// How strong a measure must be to bring R₀ to 1, alone and for ever.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Strength {
    /// R₀ is not above 1 without it.
    Needless,
    Factor(f64),
    /// The share of people that must be kept immune.
    Immune(f64),
    /// The share of each source that must be moved every day.
    Daily(f64),
    /// No factor from 1/1,000 to 1,000 is enough, or no pace.
    Never,
    /// The least addition that has a lasting effect, where a smaller one is lost. It says nothing of R₀.
    Release(f64),
    /// The measure sets a parameter, so the value at which R₀ is 1 answers the question.
    NotApplicable,
}

/// The logarithms of the factors that are tried, each way from 1.
const LOG_FACTORS: [f64; 8] = [0.0, 0.2, 0.5, 1.0, 2.0, 3.0, 5.0, 6.91];
/// The logarithms of the rates a day that are tried.
const LOG_RATES: [f64; 8] = [-20.0, -12.0, -8.0, -5.0, -3.0, -1.5, 0.0, 2.0];

pub fn strength_needed(instance: &Instance<'_>, measure: &Measure) -> Result<Strength, Failure> {
    if matches!(measure.action, Action::Set { .. }) {
        return Ok(Strength::NotApplicable);
    }
    let uncontrolled = instance.without_measures();
    if let Action::Add(compartment) = measure.action {
        let release = least_release(&uncontrolled, measure, compartment);
        return Ok(release.map_or(Strength::Never, Strength::Release));
    }
    let mut reproduction = Reproduction::without_notes(&uncontrolled)?;
    if reproduction.r0()? <= 1.0 {
        return Ok(Strength::Needless);
    }
    let Some((from, to)) = measure.action.route() else {
        let factor = factor_needed(&uncontrolled, measure);
        return Ok(factor.map_or(Strength::Never, Strength::Factor));
    };
    if !immunises(instance.model(), reproduction.disease_free(), from, to) {
        let share = daily_share_needed(&uncontrolled, from, to);
        return Ok(share.map_or(Strength::Never, Strength::Daily));
    }
    // The threshold of herd immunity, from the type-reproduction number of people.
    let person_to_person = reproduction.person_to_person()?;
    if person_to_person.is_finite() {
        Ok(Strength::Immune(1.0 - 1.0 / person_to_person))
    } else {
        Ok(Strength::Never)
    }
}

/// The growth rate of a small infection. It is zero where R₀ is 1, and is cheaper to compute than
/// R₀ under seasonal forcing.
fn growth_rate(instance: &Instance<'_>) -> Result<f64, Failure> {
    Reproduction::without_notes(instance)?.growth_rate()
}

/// Searches on the side of 1 that the measure's factor is on, and then on the other.
fn factor_needed(uncontrolled: &Instance<'_>, measure: &Measure) -> Option<f64> {
    let growth_at = |log_factor: f64| {
        let resized = Measure {
            size: log_factor.exp(),
            ..measure.clone()
        };
        growth_rate(&uncontrolled.scaled([&resized])?)
    };
    let search = |sign: f64| first_root(&LOG_FACTORS.map(|size| sign * size), growth_at);
    let sign = if measure.size > 1.0 { 1.0 } else { -1.0 };
    search(sign).or_else(|| search(-sign)).map(f64::exp)
}

/// Adds a flow from each source, and searches for its rate per head.
fn daily_share_needed(
    uncontrolled: &Instance<'_>,
    from: &[usize],
    to: Option<usize>,
) -> Option<f64> {
    let growth_at = |log_rate: f64| {
        let mut model = uncontrolled.model().clone();
        for &source in from {
            let per_head = model.graph.constant(log_rate.exp());
            let amount = model.graph.insert(Node::State(source));
            let rate = model.graph.mul(per_head, amount);
            model.flows.push(Flow {
                from: Some(source),
                to,
                infects: false,
                line: 0,
                rate,
            });
        }
        growth_rate(&uncontrolled.with_model(&model)?)
    };
    let rate = first_root(&LOG_RATES, growth_at)?.exp();
    Some(-(-rate).exp_m1())
}

/// Whether a move takes from all who can be infected in the disease-free state, to where no one can.
fn immunises(model: &Model, disease_free: &[f64], from: &[usize], to: Option<usize>) -> bool {
    let susceptible: Vec<usize> = model
        .flows
        .iter()
        .filter(|flow| model.infects_people(flow))
        .filter_map(|flow| flow.from)
        .collect();
    let is_immune =
        |to: usize| model.is_person(to) && !model.is_infected(to) && !susceptible.contains(&to);
    let is_moved_or_empty =
        |&source: &usize| from.contains(&source) || disease_free[source].abs() < 1e-9;
    from.iter().all(|source| susceptible.contains(source))
        && susceptible.iter().all(is_moved_or_empty)
        && to.map_or(model.proportions, is_immune)
}

/// Where a growth rate first falls to zero: bracketed among some points, then by the secant method.
fn first_root(points: &[f64], growth_at: impl Fn(f64) -> Result<f64, Failure>) -> Option<f64> {
    let mut last_growing = None;
    for &point in points {
        let growth = growth_at(point).ok()?;
        if growth > 0.0 {
            last_growing = Some((point, growth));
            continue;
        }
        let Some((last_point, last_growth)) = last_growing else {
            return Some(point);
        };
        let search = SecantSearch {
            start: (last_point, last_growth),
            slope: (growth - last_growth) / (point - last_point),
            bracket: (last_point, point),
            absolute: 1e-8,
            relative: 0.0,
            goal: goal::STRENGTH,
        };
        return roots::secant(search, growth_at).ok();
    }
    None
}
