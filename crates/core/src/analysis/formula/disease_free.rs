//! The disease-free state in closed form, one compartment at a time, from equations that are linear in it.

use super::algebra::{Algebra, Atom, Leaf, Product};
use super::translation::Translator;
use crate::analysis::reproduction::uninfected_origin;
use crate::model::Input;
use crate::numerics::linalg::irreducible_blocks;

/// How nearly the numerical state must satisfy an equation, against the size of its terms.
const AGREEMENT: f64 = 1e-6;
/// A longer solution would not help a reader, so the compartment keeps its name.
const LONGEST: usize = 60;

/// Compartments with what they equal, in an order in which none uses an earlier one.
#[derive(Default)]
pub struct Solution(Vec<(usize, Product)>);

impl Solution {
    pub fn find(translator: &mut Translator<'_>) -> Self {
        let mut solution = Self::default();
        let (mut equations, totals) = (balances(translator), totals(translator));
        for more in totals.into_iter().map(Some).chain([None]) {
            while solution
                .solve_one(&mut translator.algebra, &mut equations)
                .is_some()
            {}
            equations.extend(more.map(|own| solution.apply(&mut translator.algebra, own)));
        }
        solution
    }

    pub fn apply(&self, algebra: &mut Algebra, product: Product) -> Product {
        self.0.iter().fold(product, |product, (state, value)| {
            substituted(algebra, &product, *state, value)
        })
    }

    /// Uses up the equation that gives the shortest solution.
    fn solve_one(&mut self, algebra: &mut Algebra, equations: &mut Vec<Product>) -> Option<()> {
        equations.retain(|own| algebra.states_in(own).next().is_some());
        equations.sort_by_cached_key(|own| algebra.size(own));
        let (place, state, value) = equations.iter().enumerate().find_map(|(place, own)| {
            let (state, value) = solved(algebra, own)?;
            Some((place, state, value))
        })?;
        equations.remove(place);
        equations
            .iter_mut()
            .for_each(|own| *own = substituted(algebra, own, state, &value));
        self.0.push((state, value));
        Some(())
    }
}

/// A sum that the numerical state makes zero.
fn if_balanced(algebra: &mut Algebra, terms: &[Product]) -> Option<Product> {
    let values: Vec<f64> = terms.iter().map(|term| algebra.present(term)).collect();
    (values.iter().sum::<f64>().abs()
        <= AGREEMENT * values.iter().map(|own| own.abs()).sum::<f64>())
    .then(|| algebra.sum(terms))
}

/// Each occupied compartment's inflows less its outflows.
fn balances(translator: &mut Translator<'_>) -> Vec<Product> {
    let (model, point) = (translator.model, translator.point);
    let balance = |own: usize| {
        let is_healthy = |end: Option<usize>| end.is_none_or(|end| !model.is_infected(end));
        let flows = model.flows.iter().filter(|flow| {
            [flow.from, flow.to].contains(&Some(own))
                && is_healthy(flow.from)
                && is_healthy(flow.to)
        });
        let terms = flows.map(|flow| {
            Some(
                translator
                    .rate(flow.rate)?
                    .scaled(if flow.to == Some(own) { 1.0 } else { -1.0 }),
            )
        });
        let terms = terms.collect::<Option<Vec<_>>>()?;
        if_balanced(&mut translator.algebra, &terms)
    };
    (0..point.state.len())
        .filter(|&own| !point.is_empty[own])
        .filter_map(balance)
        .collect()
}

/// What keeps its starting size, less that size: single compartments, and then whole populations.
fn totals(translator: &mut Translator<'_>) -> Vec<Product> {
    let (model, point) = (translator.model, translator.point);
    let all: Vec<usize> = (0..point.state.len()).collect();
    let home: Vec<Option<usize>> = all
        .iter()
        .map(|&own| uninfected_origin(model, own))
        .collect();
    let singles = all.iter().filter(|&&own| !point.is_empty[own]).map(|&own| {
        all.iter()
            .copied()
            .filter(|&other| home[other] == Some(own))
            .collect()
    });
    let are_linked = |a: usize, b: usize| {
        model
            .flows
            .iter()
            .any(|flow| [(flow.from, flow.to), (flow.to, flow.from)].contains(&(Some(a), Some(b))))
    };
    let groups = model
        .groups()
        .iter()
        .map(|group| group.compartments().collect());
    let sets: Vec<Vec<usize>> = singles
        .chain(irreducible_blocks(&all, are_linked))
        .chain(groups)
        .collect();
    let total = |members: Vec<usize>| {
        let starts = members
            .iter()
            .map(|&own| start(translator, own))
            .collect::<Option<Vec<_>>>()?;
        let start = translator.algebra.sum(&starts).scaled(-1.0);
        let terms: Vec<Product> = members
            .iter()
            .map(|&own| translator.state(own))
            .chain([start])
            .collect();
        if_balanced(&mut translator.algebra, &terms)
    };
    sets.into_iter().filter_map(total).collect()
}

/// An initial value, which is a number if the link sets it or it follows from others.
fn start(translator: &mut Translator<'_>, compartment: usize) -> Option<Product> {
    let (instance, node) = (
        &translator.point.instance,
        translator.model.compartments[compartment].initial,
    );
    match instance.is_set(Input::Initial(compartment)) || translator.model.graph.uses(node).state {
        true => Some(Product::number(instance.initial()[compartment])),
        false => translator.mean(node),
    }
}

/// A compartment, and its value where this is zero. No occupied compartment is zero itself.
fn solved(algebra: &mut Algebra, equation: &Product) -> Option<(usize, Product)> {
    let sums: Vec<Product> = equation
        .factors
        .iter()
        .filter(|own| *own.1 > 0)
        .map(|own| Product::of(*own.0, 1))
        .collect();
    let mut found = Vec::new();
    for sum in &sums {
        for state in algebra.states_in(sum).collect::<Vec<_>>() {
            let Some((slope, rest)) =
                linear(algebra, sum, state).filter(|own| !own.0.is_zero() && !own.1.is_zero())
            else {
                continue;
            };
            let (value, present) = (
                rest.over(&slope).scaled(-1.0),
                algebra.leaf(Leaf::State(state), f64::NAN),
            );
            let is_right = (algebra.present(&value) / algebra.present(&present) - 1.0).abs()
                < 100.0 * AGREEMENT;
            found.extend((is_right && algebra.size(&value) <= LONGEST).then_some((state, value)));
        }
    }
    found.into_iter().min_by_key(|own| algebra.size(&own.1))
}

/// The slope and the rest, if a product is linear in a compartment.
fn linear(algebra: &mut Algebra, product: &Product, state: usize) -> Option<(Product, Product)> {
    let dependent: Vec<(usize, i32)> = product
        .factors
        .iter()
        .map(|own| (*own.0, *own.1))
        .filter(|own| algebra.depends(own.0, state))
        .collect();
    let atom = match dependent[..] {
        [] => return Some((Product::number(0.0), product.clone())),
        [(atom, 1)] => atom,
        _ => return None,
    };
    let others = product.over(&Product::of(atom, 1));
    match algebra.atoms[atom].atom.clone() {
        Atom::Leaf(_) => Some((others, Product::number(0.0))),
        Atom::Sum(terms) => {
            let (slopes, rests): (Vec<_>, Vec<_>) = terms
                .iter()
                .map(|term| linear(algebra, term, state))
                .collect::<Option<Vec<_>>>()?
                .into_iter()
                .unzip();
            Some((
                algebra.sum(&slopes).times(&others),
                algebra.sum(&rests).times(&others),
            ))
        }
        _ => None,
    }
}

/// One that is already too long to be shown is left as it is.
fn substituted(algebra: &mut Algebra, product: &Product, state: usize, value: &Product) -> Product {
    if algebra.size(product) > 20 * LONGEST {
        return product.clone();
    }
    product.factors.iter().fold(
        Product::number(product.number),
        |so_far, (&atom, &power)| {
            if !algebra.depends(atom, state) {
                return so_far.times(&Product::of(atom, power));
            }
            let old = algebra.atoms[atom].atom.clone();
            let parts: Vec<Product> = old
                .parts()
                .into_iter()
                .map(|part| substituted(algebra, part, state, value))
                .collect();
            let new = match old {
                Atom::Leaf(_) => value.clone(),
                Atom::Sum(_) => algebra.sum(&parts),
                Atom::Unary(op, _) => algebra.call(Atom::Unary(op, parts[0].clone())),
                Atom::Binary(op, ..) => {
                    algebra.call(Atom::Binary(op, parts[0].clone(), parts[1].clone()))
                }
            };
            so_far.times(&new.power(power))
        },
    )
}
