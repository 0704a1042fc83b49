//! What measures do to R₀ if they are kept up.

use super::release::least_release;
use crate::analysis::reproduction::Reproduction;
use crate::messages::{Failure, Note};
use crate::model::{Action, Flow, Instance, Measure, Model, Start, YEAR};
use crate::numerics::graph::{Binary, Node, NodeId, Unary};
use crate::numerics::roots::{self, Search};
use denguelab_words::tr;
use std::f64::consts::{PI, TAU};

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
}

/// The logarithms of the factors that are tried, each way from 1.
const LOG_FACTORS: [f64; 8] = [0.0, 0.2, 0.5, 1.0, 2.0, 3.0, 5.0, 6.91];
/// The logarithms of the rates a day that are tried.
const LOG_RATES: [f64; 8] = [-20.0, -12.0, -8.0, -5.0, -3.0, -1.5, 0.0, 2.0];

pub fn strength_needed(instance: &Instance<'_>, measure: &Measure) -> Result<Strength, Failure> {
    let (model, plain) = (instance.model(), instance.without_measures());
    if let Action::Add(compartment) = measure.action {
        return Ok(
            least_release(&plain, measure, compartment).map_or(Strength::Never, Strength::Release)
        );
    }
    let mut numbers = Reproduction::trial(&plain)?;
    if numbers.r0()? <= 1.0 {
        return Ok(Strength::Needless);
    }
    let growth = |instance: &Instance<'_>| Reproduction::trial(instance)?.growth_rate();
    let Some((from, to)) = measure.action.route() else {
        let at = |logarithm: f64| {
            growth(&plain.scaled([&Measure {
                size: logarithm.exp(),
                ..measure.clone()
            }])?)
        };
        let own_way = if measure.size > 1.0 { 1.0 } else { -1.0 };
        let root = [own_way, -own_way]
            .into_iter()
            .find_map(|way| first_root(&LOG_FACTORS.map(|size| way * size), at));
        return Ok(root.map_or(Strength::Never, |logarithm| {
            Strength::Factor(logarithm.exp())
        }));
    };
    if immunises(model, numbers.disease_free(), from, to) {
        let people = numbers.person_to_person()?;
        return Ok(if people.is_finite() {
            Strength::Immune(1.0 - 1.0 / people)
        } else {
            Strength::Never
        });
    }
    let at = |logarithm: f64| {
        let mut moving = model.clone();
        for &source in from {
            let (rate, amount) = (
                moving.graph.constant(logarithm.exp()),
                moving.graph.insert(Node::State(source)),
            );
            moving.flows.push(Flow {
                from: Some(source),
                to,
                infects: false,
                line: 0,
                rate: moving.graph.mul(rate, amount),
            });
        }
        growth(&plain.on(&moving)?)
    };
    Ok(
        first_root(&LOG_RATES, at).map_or(Strength::Never, |logarithm| {
            Strength::Daily(-(-logarithm.exp()).exp_m1())
        }),
    )
}

/// Whether a move takes from all who can be infected in a healthy population, to where no one can.
fn immunises(model: &Model, healthy: &[f64], from: &[usize], to: Option<usize>) -> bool {
    let at_risk: Vec<usize> = model
        .flows
        .iter()
        .filter(|flow| model.infects_people(flow))
        .filter_map(|flow| flow.from)
        .collect();
    let is_safe =
        |to: usize| model.is_person(to) && !model.is_infected(to) && !at_risk.contains(&to);
    from.iter().all(|source| at_risk.contains(source))
        && at_risk
            .iter()
            .all(|&source| from.contains(&source) || healthy[source].abs() < 1e-9)
        && to.map_or(model.proportions, is_safe)
}

/// Where a growth rate first falls to zero along some points.
fn first_root(points: &[f64], growth: impl Fn(f64) -> Result<f64, Failure>) -> Option<f64> {
    let mut last = None;
    for &point in points {
        let rate = growth(point).ok()?;
        if rate > 0.0 {
            last = Some((point, rate));
            continue;
        }
        let Some(start) = last else {
            return Some(point);
        };
        let (slope, bracket) = ((rate - start.1) / (point - start.0), (start.0, point));
        let search = Search {
            start,
            slope,
            bracket,
            absolute: 1e-8,
            relative: 0.0,
            goal: tr!("the strength of a measure"),
        };
        return roots::secant(search, growth).ok();
    }
    None
}

/// R₀ with the scalings that never end or that come back on the same days every year; `None` if there are none.
pub fn r0_with_measures(instance: &Instance<'_>) -> Result<Option<f64>, Failure> {
    controlled_r0(instance, &mut Vec::new())
}

pub(super) fn controlled_r0(
    instance: &Instance<'_>,
    notes: &mut Vec<Note>,
) -> Result<Option<f64>, Failure> {
    let scalings = || {
        instance
            .measures()
            .iter()
            .filter(|measure| matches!(measure.action, Action::Scale(_)))
    };
    let is_lasting = |own: &&Measure| {
        own.length(own.start.1)
            .is_none_or(|days| own.times.is_none() && own.interval() == Some(days))
    };
    let is_yearly = |own: &Measure| {
        own.times.is_none()
            && own
                .interval()
                .is_some_and(|days| (YEAR / days).fract() == 0.0)
    };
    let fits_year = instance
        .period()
        .is_none_or(|period| (YEAR / period).fract() == 0.0);
    let yearly: Vec<&Measure> = scalings()
        .filter(|own| is_yearly(own) && own.start.0 == Start::Day && fits_year && !is_lasting(own))
        .collect();
    let steady = instance.scaled(scalings().filter(is_lasting))?;
    if yearly.is_empty() {
        return scalings()
            .find(is_lasting)
            .map(|_| Reproduction::noting(&steady, notes)?.r0())
            .transpose();
    }
    Reproduction::noting(&steady.on(&with_seasons_of(&steady, &yearly))?, notes)?
        .r0()
        .map(Some)
}

/// The model with yearly scalings written into its rates.
fn with_seasons_of(instance: &Instance<'_>, measures: &[&Measure]) -> Model {
    let source = instance.model();
    let mut model = source.clone();
    let graph = &mut model.graph;
    let mut factors = vec![NodeId::ONE; source.parameters.len()];
    for measure in measures {
        let (Action::Scale(parameters), Some(length)) =
            (&measure.action, measure.length(measure.start.1))
        else {
            continue;
        };
        let cycle = measure.interval().unwrap_or(YEAR);
        let [middle, speed, edge, size] = [
            measure.start.1 + 0.5 * length,
            TAU / cycle,
            (PI * length / cycle).cos(),
            measure.size,
        ]
        .map(|value| graph.constant(value));
        let time = graph.insert(Node::Time);
        let offset = graph.sub(time, middle);
        let angle = graph.mul(speed, offset);
        let nearness = graph.unary(Unary::Cos, angle);
        let factor = graph.if_less(edge, nearness, size, NodeId::ONE);
        parameters
            .iter()
            .for_each(|&index| factors[index] = graph.mul(factors[index], factor));
    }
    let mut copies: Vec<NodeId> = Vec::with_capacity(source.graph.len());
    for id in source.graph.ids() {
        let copy = match source.graph.node(id) {
            Node::Param(index) => {
                let own = if instance.follows_definition(index) {
                    copies[source.parameters[index].definition.index()]
                } else {
                    id
                };
                graph.binary(Binary::Mul, own, factors[index])
            }
            node => graph.insert(node.map(|argument| copies[argument.index()])),
        };
        copies.push(copy);
    }
    model.period = Some(graph.constant(YEAR));
    model
        .flows
        .iter_mut()
        .for_each(|flow| flow.rate = copies[flow.rate.index()]);
    model
}
