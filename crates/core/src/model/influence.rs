//! What each parameter does in the flows, so that no default depends on the order of the lines.

use super::probe::{Probe, nonzero};
use super::{Flow, Model};
use std::cmp::Reverse;

/// The names that are tried. Each costs an evaluation of the whole model.
const MOST_NAMES: usize = 200;
const RELATIVE_STEP: f64 = 1e-4;
/// The least elasticity that counts as an effect.
const LEAST_EFFECT: f64 = 0.05;

/// From the most telling for an outbreak to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Effect {
    /// It raises new infections and leaves their duration alone.
    Transmission,
    /// It changes how long the infected stay so.
    Removal,
    /// It changes how quickly they pass through their stages.
    Progression,
    /// It lowers new infections.
    Protection,
    None,
}

struct Ranking(Vec<(usize, Effect)>);

impl Model {
    /// The parameters from the most telling to the least, by what they do to the infected. A family stays together.
    pub fn parameters_by_influence(&self) -> Vec<usize> {
        self.ranking()
            .iter()
            .map(|&(parameter, _)| parameter)
            .collect()
    }

    /// The first of those: the ones that raise new infections and do not change how long they last.
    pub fn transmission_parameters(&self) -> Vec<usize> {
        let transmitting = self
            .ranking()
            .iter()
            .filter(|&&(_, effect)| effect == Effect::Transmission);
        transmitting.map(|&(parameter, _)| parameter).collect()
    }

    fn ranking(&self) -> &[(usize, Effect)] {
        &self.cache.get(|| Ranking(ranked(self))).0
    }
}

fn ranked(model: &Model) -> Vec<(usize, Effect)> {
    let probe = Probe::new(model);
    let usual = probe.flows();
    let group_of: Vec<Option<usize>> = (0..model.compartments.len())
        .map(|member| model.group_of(member))
        .collect();
    let is_infected = |end: Option<usize>| end.is_some_and(|end| model.is_infected(end));
    let name = |parameter: usize| model.parameters[parameter].quantity.written_name();
    let all: Vec<usize> = (0..model.parameters.len()).collect();
    let mut families = Vec::new();
    for (count, family) in all.chunk_by(|&a, &b| name(a) == name(b)).enumerate() {
        let factor = |parameter| {
            if (family[0]..family[0] + family.len()).contains(&parameter) {
                1.0 + RELATIVE_STEP
            } else {
                1.0
            }
        };
        let changed = if count < MOST_NAMES {
            probe.flows_with(|parameter, value| factor(parameter) * nonzero(value))
        } else {
            usual.clone()
        };
        // The elasticity of the sum of some flows, in each population.
        let elasticities = |counted_end: &dyn Fn(&Flow) -> Option<usize>| {
            let mut sums = vec![(0.0, 0.0); model.groups.len()];
            for (index, flow) in model.flows.iter().enumerate() {
                if let Some(group) = counted_end(flow).and_then(|end| group_of[end]) {
                    let (before, after) = &mut sums[group];
                    *before += usual[index];
                    *after += changed[index];
                }
            }
            let elasticity =
                |(before, after): (f64, f64)| (after / before).ln() / RELATIVE_STEP.ln_1p();
            sums.into_iter()
                .map(elasticity)
                .map(|value| if value.is_finite() { value } else { 0.0 })
                .collect::<Vec<f64>>()
        };
        let size = |elasticities: Vec<f64>| elasticities.into_iter().map(f64::abs).sum::<f64>();
        let infections = elasticities(&|flow| flow.to.filter(|_| flow.infects));
        let infection: f64 = infections.iter().sum();
        let removal = size(elasticities(&|flow| {
            flow.from
                .filter(|_| is_infected(flow.from) && !is_infected(flow.to))
        }));
        let progression = size(elasticities(&|flow| {
            flow.from
                .filter(|_| is_infected(flow.from) && is_infected(flow.to) && !flow.infects)
        }));
        let (effect, strength) = if removal > LEAST_EFFECT {
            (Effect::Removal, removal)
        } else if infection > LEAST_EFFECT {
            (Effect::Transmission, infection)
        } else if progression > LEAST_EFFECT {
            (Effect::Progression, progression)
        } else if infection < -LEAST_EFFECT {
            (Effect::Protection, -infection)
        } else {
            (Effect::None, 0.0)
        };
        let rounded = |elasticity: f64| Reverse((1e3 * elasticity).round() as i64);
        let is_derived = model
            .graph
            .uses(model.parameters[family[0]].definition)
            .param;
        // Those with no effect keep the order of the text.
        let order = (effect != Effect::None).then(|| {
            (
                rounded(strength),
                is_derived,
                rounded(infections[0]),
                name(family[0]),
            )
        });
        families.push((effect, order, family));
    }
    families.sort_by_key(|&(effect, order, _)| (effect, order));
    families
        .into_iter()
        .flat_map(|(effect, _, family)| family.iter().map(move |&parameter| (parameter, effect)))
        .collect()
}
