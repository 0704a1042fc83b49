//! Ranks the parameters by their effect on the flows, so that no default depends on the order of
//! the lines. The effects are elasticities, from forward differences.

use super::probe::{TestState, nonzero};
use super::{Flow, Model};
use std::cmp::Reverse;

/// The most families of parameters that are tested. Each costs an evaluation of the whole model.
const MAX_FAMILIES: usize = 200;
const RELATIVE_STEP: f64 = 1e-4;
/// The smallest elasticity that counts as an effect.
const MIN_ELASTICITY: f64 = 0.05;

/// What a parameter does, from the most important for an outbreak to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Effect {
    /// The parameter raises new infections and does not change their duration.
    Transmission,
    /// The parameter changes how long infections last.
    Removal,
    /// The parameter changes how quickly the infected pass through their stages.
    Progression,
    /// The parameter lowers new infections.
    Protection,
    None,
}

/// Orders the families that have the same effect, field by field. Elasticities are in thousandths.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Priority<'m> {
    strength: Reverse<i64>,
    is_derived: bool,
    effect_on_human_infections: Reverse<i64>,
    name: &'m str,
}

/// The parameters that share a written name.
struct Family<'a> {
    parameters: &'a [usize],
    effect: Effect,
    /// `None` without an effect, so that such families keep the order of the text.
    priority: Option<Priority<'a>>,
}

struct RankedParameter {
    index: usize,
    effect: Effect,
}

impl Model {
    /// The parameters from the most influential to the least, by what they do to the infected. A
    /// family stays together.
    pub fn parameters_by_influence(&self) -> Vec<usize> {
        self.ranking().iter().map(|ranked| ranked.index).collect()
    }

    /// The first of those: the ones that raise new infections and do not change how long they last.
    pub fn transmission_parameters(&self) -> Vec<usize> {
        self.ranking()
            .iter()
            .filter(|ranked| ranked.effect == Effect::Transmission)
            .map(|ranked| ranked.index)
            .collect()
    }

    fn ranking(&self) -> &Vec<RankedParameter> {
        self.cache.get(|| rank_parameters(self))
    }
}

fn rank_parameters(model: &Model) -> Vec<RankedParameter> {
    let probe = TestState::new(model);
    let baseline = probe.flows();
    let group_of: Vec<Option<usize>> = (0..model.compartments.len())
        .map(|compartment| model.group_of(compartment))
        .collect();
    let name = |parameter: usize| model.parameters[parameter].quantity.written_name();
    let all: Vec<usize> = (0..model.parameters.len()).collect();

    let mut families = Vec::new();
    for parameters in all.chunk_by(|&a, &b| name(a) == name(b)) {
        let perturbed = if families.len() < MAX_FAMILIES {
            flows_with_raised(&probe, parameters)
        } else {
            baseline.clone()
        };
        let response = Response {
            model,
            group_of: &group_of,
            baseline: &baseline,
            perturbed,
        };
        families.push(classify(model, parameters, &response));
    }
    families.sort_by_key(|family| (family.effect, family.priority));

    let mut ranking = Vec::new();
    for Family {
        parameters, effect, ..
    } in families
    {
        ranking.extend(
            parameters
                .iter()
                .map(|&index| RankedParameter { index, effect }),
        );
    }
    ranking
}

/// The flows with a run of consecutive parameters raised by [`RELATIVE_STEP`].
fn flows_with_raised(probe: &TestState<'_>, parameters: &[usize]) -> Vec<f64> {
    let raised = parameters[0]..parameters[0] + parameters.len();
    probe.flows_with(|parameter, value| {
        if raised.contains(&parameter) {
            (1.0 + RELATIVE_STEP) * nonzero(value)
        } else {
            nonzero(value)
        }
    })
}

/// The size of each flow before and after a family of parameters is raised.
struct Response<'a> {
    model: &'a Model,
    /// The index of each compartment's group, if it has one.
    group_of: &'a [Option<usize>],
    baseline: &'a [f64],
    perturbed: Vec<f64>,
}

impl Response<'_> {
    /// For each group, the elasticity of the total of some flows, or 0 if it has none.
    /// `counted_end` gives the compartment for whose group a flow counts, if it counts at all.
    fn elasticities(&self, counted_end: &dyn Fn(&Flow) -> Option<usize>) -> Vec<f64> {
        let mut before = vec![0.0; self.model.groups.len()];
        let mut after = before.clone();
        for (index, flow) in self.model.flows.iter().enumerate() {
            if let Some(group) = counted_end(flow).and_then(|end| self.group_of[end]) {
                before[group] += self.baseline[index];
                after[group] += self.perturbed[index];
            }
        }
        let elasticity = |(before, after): (f64, f64)| {
            let elasticity = (after / before).ln() / RELATIVE_STEP.ln_1p();
            if elasticity.is_finite() {
                elasticity
            } else {
                0.0
            }
        };
        std::iter::zip(before, after).map(elasticity).collect()
    }

    /// The sum of the groups' absolute elasticities, for some of the flows out of the infected.
    fn of_infected_outflows(&self, is_counted: &dyn Fn(&Flow) -> bool) -> f64 {
        let source = |flow: &Flow| {
            flow.from
                .filter(|&from| self.model.is_infected(from) && is_counted(flow))
        };
        self.elasticities(&source).into_iter().map(f64::abs).sum()
    }
}

fn classify<'a>(model: &'a Model, parameters: &'a [usize], response: &Response<'_>) -> Family<'a> {
    let infections_by_group = response.elasticities(&|flow| flow.to.filter(|_| flow.infects));
    let infection: f64 = infections_by_group.iter().sum();
    let removal = response.of_infected_outflows(&|flow| !model.is_infected_end(flow.to));
    let progression =
        response.of_infected_outflows(&|flow| model.is_infected_end(flow.to) && !flow.infects);
    let (effect, strength) = if removal > MIN_ELASTICITY {
        (Effect::Removal, removal)
    } else if infection > MIN_ELASTICITY {
        (Effect::Transmission, infection)
    } else if progression > MIN_ELASTICITY {
        (Effect::Progression, progression)
    } else if infection < -MIN_ELASTICITY {
        (Effect::Protection, -infection)
    } else {
        (Effect::None, 0.0)
    };

    let first = &model.parameters[parameters[0]];
    let largest_first = |elasticity: f64| Reverse((1e3 * elasticity).round() as i64);
    let priority = (effect != Effect::None).then(|| Priority {
        strength: largest_first(strength),
        is_derived: model.graph.dependencies(first.definition).param,
        effect_on_human_infections: largest_first(infections_by_group[0]),
        name: first.quantity.written_name(),
    });
    Family {
        parameters,
        effect,
        priority,
    }
}
