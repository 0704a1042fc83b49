//! The equations as polynomials, multiplied out in full so that no bracket bears on their flows.
//!
//! What cannot be multiplied out is a factor: a compartment, a name that depends on no compartment,
//! a call of a function, or a sum in a denominator.
//!
//! Unlike `numerics::graph::terms`, it expands the text and not the graph, because flows are written
//! back with the author's names and brackets.

mod builder;
mod denominators;

use super::polynomial::{Key, Monomial, Polynomial};
use super::powers::{FactorId, Powers};
use crate::language::scope::{Allowed, Scope};
use crate::language::syntax::{Expression, Role, Term};
use crate::numerics::graph::NodeId;
use builder::{Builder, Lowered};
use rustc_hash::{FxHashMap, FxHashSet};

/// Limits on the terms of one product, which are tried in turn until the equations fit.
const PRODUCT_TERM_LIMITS: [usize; 3] = [2000, 30, 1];
/// The most terms of a parameter's definition that are substituted.
const MAX_DEFINITION_TERMS: usize = 50;

/// A subtree of an expression in the text, with its node in the graph.
#[derive(Clone, Copy)]
pub struct Subexpression<'a> {
    expression: &'a Expression,
    root: usize,
    pub node: NodeId,
}

impl<'a> Subexpression<'a> {
    fn term(self) -> &'a Term {
        self.expression.term(self.root)
    }

    pub fn to_expression(self) -> Expression {
        self.expression.part(self.root)
    }
}

/// A variable of the polynomials.
pub struct Factor<'a> {
    /// `None` for a sum that the text has only as a factor of a longer one.
    pub written: Option<Subexpression<'a>>,
    /// The factor's terms, if it is a sum.
    pub sum: Option<Polynomial>,
    uses_state: bool,
    /// The definition of a name that uses no compartment. A link may override a parameter's.
    definition: Option<Polynomial>,
}

/// A sum as the text has it, in brackets or by its name.
pub struct Bracket<'a> {
    pub sum: Polynomial,
    pub written: Subexpression<'a>,
}

#[derive(Default)]
pub struct NormalForm<'a> {
    pub factors: Vec<Factor<'a>>,
    /// The right-hand sides.
    pub equations: Vec<Polynomial>,
    /// The products in the text, so that a flow equal to one can be written the same way.
    pub products: FxHashMap<Key, Subexpression<'a>>,
    pub brackets: Vec<Bracket<'a>>,
    /// The indexes of the brackets that each equation has, in its text or behind its names.
    pub brackets_of_equation: Vec<Vec<usize>>,
    /// Whether some sum was too long to be multiplied out.
    pub keeps_brackets: bool,
}

impl<'a> NormalForm<'a> {
    /// `None` if any name is at fault.
    pub fn new(scope: &mut Scope<'a>, right_sides: &[&'a Expression]) -> Option<Self> {
        let mut definitions = Vec::new();
        for (name, expression) in definitions_used(scope, right_sides) {
            let nodes = scope.lower_terms(expression, Allowed::Anything)?;
            definitions.push((name, Lowered { expression, nodes }));
        }
        let mut equations = Vec::new();
        for &expression in right_sides {
            let nodes = scope.lower_terms(expression, Allowed::AllButTallies)?;
            equations.push(Lowered { expression, nodes });
        }
        PRODUCT_TERM_LIMITS
            .into_iter()
            .find_map(|limit| Builder::new(scope, limit).build(&definitions, &equations))
    }

    /// The monomial that is this factor and nothing else.
    fn monomial_of(&self, factor: FactorId) -> Monomial {
        let mut monomial = Monomial::constant(1.0);
        if self.factors[factor].uses_state {
            monomial.states = Powers::single(factor, 1);
        } else {
            monomial.rates = Powers::single(factor, 1);
        }
        monomial
    }

    /// Writes out a net growth rate such as `r = beta - gamma`, in an equation that would otherwise
    /// have no per-capita loss.
    ///
    /// Returns the rate of a further loss, which is zero unless a link overrides `r`.
    pub fn split_net_rate(
        &mut self,
        equation: usize,
        is_per_capita: impl Fn(&Monomial) -> bool,
    ) -> Option<Polynomial> {
        let terms = &self.equations[equation].terms;
        let mut per_capita = (0..terms.len()).filter(|&index| is_per_capita(&terms[index]));
        let index = per_capita.next()?;
        if per_capita.next().is_some() || terms[index].number < 0.0 {
            return None;
        }
        let net = Polynomial::from(terms[index].clone());
        let split = self.substitute_definitions(&net);
        let is_gain = |term: &Monomial| term.number > 0.0;
        let has_named_gain = split
            .terms
            .iter()
            .any(|term| is_gain(term) && !term.rates.is_one());
        if !has_named_gain || split.terms.iter().all(is_gain) {
            return None;
        }
        let terms = &mut self.equations[equation].terms;
        terms.splice(index..=index, split.terms.clone());
        Some(split.minus(&net))
    }

    /// Replaces each name among the rates by its definition, where the result stays short.
    pub fn substitute_definitions(&self, polynomial: &Polynomial) -> Polynomial {
        let mut substituted = Polynomial::default();
        for term in &polynomial.terms {
            substituted = substituted.plus(self.substitute_in_term(term));
        }
        substituted.cancelled()
    }

    fn substitute_in_term(&self, term: &Monomial) -> Polynomial {
        let mut product = Polynomial::from(term.clone());
        for (factor, exponent) in term.rates.iter() {
            let Some(definition) = &self.factors[factor].definition else {
                continue;
            };
            let is_short = definition.len() * product.len() <= MAX_DEFINITION_TERMS;
            let replacement = match &definition.terms[..] {
                [only] => only.pow(exponent).into(),
                _ if exponent == 1 && is_short => definition.clone(),
                _ => continue,
            };
            let inverse = Monomial {
                rates: Powers::single(factor, -exponent),
                ..Monomial::constant(1.0)
            };
            product = product.scaled(&inverse).times(&replacement);
        }
        product
    }
}

/// The `let`s and the derived parameters that the equations depend on, in topological order.
fn definitions_used<'a>(
    scope: &Scope<'a>,
    right_sides: &[&'a Expression],
) -> Vec<(&'a str, &'a Expression)> {
    let names_in = |expression: &'a Expression| expression.names().map(|(name, _)| name);
    let mut used: FxHashSet<&str> = right_sides.iter().copied().flat_map(names_in).collect();
    let mut definitions = Vec::new();
    for &id in scope.definition_order.iter().rev() {
        let symbol = &scope.symbols[id];
        let declaration = symbol.declaration;
        let name = declaration.name.text.as_str();
        let can_be_substituted = match declaration.role {
            // Weather can replace a curve, whatever its formula says.
            Role::Curve => false,
            Role::Param => {
                declaration.rate.is_none() && scope.graph.dependencies(symbol.definition).param
            }
            _ => true,
        };
        if can_be_substituted
            && used.contains(name)
            && let Some(value) = &declaration.value
        {
            used.extend(names_in(value));
            definitions.push((name, value));
        }
    }
    definitions.reverse();
    definitions
}
