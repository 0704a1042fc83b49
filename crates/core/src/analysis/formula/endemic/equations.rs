//! The equations of an equilibrium, made linear in the compartments as far as possible: each force
//! of infection is a further unknown, and a population of known size is a constant.

use crate::analysis::formula::algebra::{Algebra, Product, RANDOM_POINTS, Symbol};
use crate::analysis::formula::disease_free::{
    SolvedState, initial_total, name_of_total, substitute,
};
use crate::analysis::formula::translation::Translator;
use crate::analysis::formula::writing::unused_letter;

pub struct Force {
    pub unknown: usize,
    pub name: String,
    pub definition: Product,
}

#[derive(Clone)]
pub struct Equation {
    /// It is zero at an equilibrium.
    pub residual: Product,
    /// The unknown whose balance or definition it is.
    pub owner: Option<usize>,
}

pub struct Equations {
    pub list: Vec<Equation>,
    pub forces: Vec<Force>,
}

impl Equations {
    /// `None` if a rate has no closed form.
    pub fn new(translator: &mut Translator<'_>) -> Option<Self> {
        let model = translator.model;
        let mut rates = Vec::new();
        for flow in &model.flows {
            rates.push(translator.rate(flow.rate)?);
        }
        let mut totals = Vec::new();
        for group in model.groups() {
            let members: Vec<usize> = group.compartments().collect();
            let states: Vec<Product> = members
                .iter()
                .map(|&member| translator.state(member))
                .collect();
            let sum = translator.algebra.sum(&states);
            totals.extend(
                known_total(translator, &rates, &members)
                    .filter(|_| members.len() > 1)
                    .map(|total| (sum, total)),
            );
        }
        for rate in &mut rates {
            *rate = with_totals(rate, &totals);
        }
        let forces = name_forces(translator, &mut rates, &totals);

        let mut list = Vec::new();
        for compartment in translator.point.occupied_compartments() {
            let residual = net_rate(translator, &rates, &[compartment]);
            list.push(Equation {
                residual,
                owner: Some(compartment),
            });
        }
        let algebra = &mut translator.algebra;
        for force in &forces {
            let symbol = algebra.symbol(Symbol::State(force.unknown), f64::NAN);
            let residual = algebra.plain_sum(&[symbol, force.definition.negated()]);
            list.push(Equation {
                residual,
                owner: Some(force.unknown),
            });
        }
        for (sum, total) in totals {
            list.push(Equation {
                residual: algebra.plain_sum(&[sum, total.negated()]),
                owner: None,
            });
        }
        Some(Self { list, forces })
    }
}

/// What flows into some compartments, less what flows out of them.
fn net_rate(translator: &mut Translator<'_>, rates: &[Product], members: &[usize]) -> Product {
    let is_inside = |end: Option<usize>| f64::from(end.is_some_and(|end| members.contains(&end)));
    let flows = translator.model.flows.iter().zip(rates);
    let terms: Vec<Product> = flows
        .map(|(flow, rate)| rate.scaled(is_inside(flow.to) - is_inside(flow.from)))
        .collect();
    translator.algebra.plain_sum(&terms)
}

/// The size of a population that is conserved, or that has constant births and one death rate.
fn known_total(
    translator: &mut Translator<'_>,
    rates: &[Product],
    members: &[usize],
) -> Option<Product> {
    let net = net_rate(translator, rates, members);
    if net.is_zero() {
        let initial = initial_total(translator, members)?;
        let is_plain_number = initial.is_constant() && initial.number != 1.0;
        return Some(
            name_of_total(translator, members)
                .filter(|_| is_plain_number)
                .unwrap_or(initial),
        );
    }
    let states: Vec<Product> = members
        .iter()
        .map(|&member| translator.state(member))
        .collect();
    let algebra = &mut translator.algebra;
    let [_, slope] =
        <[Product; 2]>::try_from(algebra.coefficients(&net, *members.first()?)?).ok()?;
    let mut births = net.clone();
    for &state in members {
        births = substitute(
            algebra,
            &births,
            &SolvedState {
                state,
                value: Product::constant(0.0),
            },
            usize::MAX,
        );
    }
    let deaths = slope.times(&algebra.sum(&states));
    let [net_samples, birth_samples, death_samples] =
        [&net, &births, &deaths].map(|product| algebra.samples(product));
    let is_linear = (0..RANDOM_POINTS).all(|point| {
        (birth_samples[point] + death_samples[point] - net_samples[point]).abs()
            < 1e-11 * birth_samples[point].abs()
    });
    (is_linear && !algebra.has_states(&births) && !algebra.has_states(&slope))
        .then(|| births.over(&slope).negated())
}

/// A product with each population that is a factor of it replaced by its size.
fn with_totals(product: &Product, totals: &[(Product, Product)]) -> Product {
    let mut replaced = product.clone();
    for (sum, total) in totals {
        let exponent = sum
            .factors
            .keys()
            .next()
            .map_or(0, |&atom| product.exponent_of(atom));
        if exponent != 0 {
            replaced = replaced.times(&total.over(sum).pow(exponent));
        }
    }
    replaced
}

fn is_multiple(algebra: &Algebra, product: &Product, other: &Product) -> bool {
    !other.is_zero() && !algebra.has_states(&product.over(other))
}

/// Writes each new infection as a force times its source. A force takes the name of a `let` that
/// is a multiple of it, if there is one.
fn name_forces(
    translator: &mut Translator<'_>,
    rates: &mut [Product],
    totals: &[(Product, Product)],
) -> Vec<Force> {
    let model = translator.model;
    let mut lets = Vec::new();
    for (node, name) in model
        .names
        .iter()
        .filter(|(node, _)| model.graph.dependencies(*node).state)
    {
        lets.extend(
            translator
                .mean(*node)
                .map(|value| (name.clone(), with_totals(&value, totals))),
        );
    }
    let letter = unused_letter(model, &["lambda", "phi", "xi", "zeta"]);
    let mut forces: Vec<Force> = Vec::new();
    for (flow, rate) in model.flows.iter().zip(rates) {
        let Some(source) = flow
            .from
            .filter(|&source| flow.infects && !translator.point.is_empty[source])
        else {
            continue;
        };
        let per_capita = rate.over(&translator.state(source));
        let algebra = &mut translator.algebra;
        if !algebra.has_states(&per_capita) {
            continue;
        }
        let index = forces
            .iter()
            .position(|force| is_multiple(algebra, &per_capita, &force.definition))
            .unwrap_or(forces.len());
        if index == forces.len() {
            let named = lets
                .iter()
                .find(|(_, value)| is_multiple(algebra, &per_capita, value))
                .cloned();
            let (name, definition) =
                named.unwrap_or((format!("{letter}_{}", index + 1), per_capita));
            forces.push(Force {
                unknown: model.compartments.len() + index,
                name,
                definition,
            });
        }
        let force = &forces[index];
        let symbol = algebra.symbol(
            Symbol::State(force.unknown),
            algebra.scenario_value(&force.definition),
        );
        *rate = rate.over(&force.definition).times(&symbol);
    }
    forces
}
