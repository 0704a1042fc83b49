//! The elasticities of R₀ as formulas, by logarithmic differentiation.

use super::NamedQuantity;
use super::algebra::{Algebra, Atom, AtomId, Product, Symbol};
use super::derivation::Derivation;
use super::point::Point;
use super::writing::{DIGITS, MAX_WRITTEN_SIZE, Writer};
use crate::model::Input;
use crate::numerics::graph::{Binary, Unary};
use rustc_hash::FxHashMap;

/// The relative step of the central difference that checks a formula.
const STEP: f64 = 1e-5;
const TOLERANCE: f64 = 1e-6;
/// Parameters that are defined through a longer chain of others get no formula.
const MAX_DEPTH: usize = 60;

/// Those of the component with the largest value at the first point. A formula must agree at every
/// point with a difference of that component's formula.
pub fn elasticities(derivation: &mut Derivation, points: &[&Point<'_>]) -> Vec<NamedQuantity> {
    let model = points[0].instance.model();
    let atom_values = derivation.atom_values(points[0]);
    // In single precision, the first of components that differ only by rounding is taken.
    let components = derivation.overall.components.iter().rev();
    let largest = components.max_by(|a, b| {
        (a.evaluate(&atom_values) as f32).total_cmp(&(b.evaluate(&atom_values) as f32))
    });
    let Some(r0) = largest
        .and_then(|largest| largest.formula.clone())
        .filter(|r0| !derivation.algebra.has_states(r0))
    else {
        return Vec::new();
    };

    let mut found = Vec::new();
    for (index, parameter) in model.parameters.iter().enumerate() {
        let mut differentiator = Differentiator {
            algebra: &mut derivation.algebra,
            definitions: &derivation.parameter_definitions,
            parameter: index,
            known: FxHashMap::default(),
        };
        let formula = differentiator.of_product(&r0, 0);
        let algebra = &derivation.algebra;
        let differences: Vec<f64> = points
            .iter()
            .map(|point| difference(algebra, &r0, point, index).unwrap_or(f64::NAN))
            .collect();
        if differences.iter().all(|difference| difference.abs() < 1e-9) {
            continue;
        }
        let agrees = |formula: &Product| {
            points.iter().zip(&differences).all(|(point, difference)| {
                (evaluate(algebra, formula, point.instance.parameters()) - difference).abs()
                    <= TOLERANCE * (1.0 + difference.abs())
            })
        };
        let formula =
            formula.filter(|formula| algebra.size(formula) <= MAX_WRITTEN_SIZE && agrees(formula));
        let writer = Writer {
            algebra,
            model,
            digits: DIGITS,
            aliases: &[],
        };
        found.push(NamedQuantity {
            name: parameter.quantity.name.clone(),
            value: formula.as_ref().map_or(differences[0], |formula| {
                evaluate(algebra, formula, points[0].instance.parameters())
            }),
            formula: formula.map(|formula| writer.write(&formula)),
        });
    }
    found
}

fn evaluate(algebra: &Algebra, product: &Product, parameters: &[f64]) -> f64 {
    let atom_values = algebra.atom_values(|symbol| match symbol {
        Symbol::Parameter(index) => parameters[index],
        _ => f64::NAN,
    });
    product.evaluate(|atom| atom_values[atom])
}

/// Whatever is defined from the parameter follows it.
fn difference(algebra: &Algebra, r0: &Product, point: &Point<'_>, parameter: usize) -> Option<f64> {
    let value = point.instance.parameters()[parameter];
    let [below, above] = [-STEP, STEP].map(|step| {
        let shifted = point
            .instance
            .with(Input::Parameter(parameter), value * step.exp())
            .ok()?;
        Some(evaluate(algebra, r0, shifted.parameters()))
    });
    Some((above? / below?).ln() / (2.0 * STEP))
}

struct Differentiator<'a> {
    algebra: &'a mut Algebra,
    definitions: &'a [Option<Product>],
    parameter: usize,
    known: FxHashMap<AtomId, Product>,
}

impl Differentiator<'_> {
    fn of_product(&mut self, product: &Product, depth: usize) -> Option<Product> {
        let mut terms = Vec::new();
        for (&atom, &exponent) in &product.factors {
            if !self.known.contains_key(&atom) {
                let elasticity = self.of_atom(atom, depth + 1)?;
                self.known.insert(atom, elasticity);
            }
            terms.push(self.known[&atom].scaled(exponent.into()));
        }
        Some(self.algebra.plain_sum(&terms))
    }

    fn of_atom(&mut self, id: AtomId, depth: usize) -> Option<Product> {
        if depth > MAX_DEPTH {
            return None;
        }
        let zero = Product::constant(0.0);
        match self.algebra.atom(id).clone() {
            Atom::Symbol(Symbol::Parameter(index)) if index == self.parameter => {
                Some(Product::constant(1.0))
            }
            Atom::Symbol(Symbol::Parameter(index)) => self.definitions[index]
                .as_ref()
                .map_or(Some(zero), |definition| self.of_product(definition, depth)),
            Atom::Sum(terms) => {
                let mut weighted = Vec::new();
                for term in &terms {
                    weighted.push(term.times(&self.of_product(term, depth)?));
                }
                Some(
                    self.algebra
                        .plain_sum(&weighted)
                        .over(&Product::factor(id, 1)),
                )
            }
            Atom::Unary(Unary::Sqrt, argument) => {
                Some(self.of_product(&argument, depth)?.scaled(0.5))
            }
            Atom::Unary(Unary::Exp, argument) => {
                Some(self.of_product(&argument, depth)?.times(&argument))
            }
            Atom::Binary(Binary::Pow, base, exponent)
                if self.of_product(&exponent, depth)?.is_zero() =>
            {
                Some(self.of_product(&base, depth)?.times(&exponent))
            }
            other => {
                let is_constant = other.operands().into_iter().all(|operand| {
                    self.of_product(operand, depth)
                        .is_some_and(|elasticity| elasticity.is_zero())
                });
                is_constant.then_some(zero)
            }
        }
    }
}
