//! Multiplies expressions out into polynomials, from the leaves up.

use super::{Bracket, Factor, MAX_DEFINITION_TERMS, NormalForm, Subexpression};
use crate::language::equations::polynomial::{Key, Monomial, Polynomial};
use crate::language::equations::powers::FactorId;
use crate::language::scope::Scope;
use crate::language::syntax::{Expression, Term};
use crate::numerics::graph::{Binary, NodeId, Unary};
use rustc_hash::FxHashMap;
use std::mem::take;

/// The most terms that are made for all the equations together.
const MAX_TOTAL_TERMS: usize = 400_000;
/// The most known sums that a denominator is tried as a multiple of.
pub const MAX_DENOMINATORS: usize = 50;
/// The highest power of a sum that is multiplied out.
pub const MAX_POWER_OF_SUM: i32 = 4;
/// The highest power that a monomial is raised to, and the highest degree that may result.
const MAX_POWER: f64 = 99.0;
const MAX_DEGREE: u64 = 1000;

/// An expression with the graph node of each of its terms.
pub struct Lowered<'a> {
    pub expression: &'a Expression,
    pub nodes: Vec<NodeId>,
}

impl<'a> Lowered<'a> {
    fn subexpression(&self, root: usize) -> Subexpression<'a> {
        Subexpression {
            expression: self.expression,
            root,
            node: self.nodes[root],
        }
    }
}

/// What makes two factors the same, for interning them.
#[derive(PartialEq, Eq, Hash)]
enum FactorKey<'a> {
    Name(&'a str),
    /// With its primitive part.
    Sum(Key),
    /// With the operation and its arguments.
    Call(String, Vec<Key>),
}

/// A whole expression, multiplied out.
struct Expansion {
    polynomial: Polynomial,
    /// The indexes in [`NormalForm::brackets`] of the sums in it.
    brackets: Vec<usize>,
}

/// An argument of an operation, multiplied out and as it was written.
struct Operand<'a> {
    polynomial: Polynomial,
    written: Subexpression<'a>,
}

pub struct Builder<'s, 'a> {
    scope: &'s Scope<'a>,
    pub(super) form: NormalForm<'a>,
    factor_ids: FxHashMap<FactorKey<'a>, FactorId>,
    definitions: FxHashMap<&'a str, Expansion>,
    bracket_ids: FxHashMap<Key, usize>,
    /// The brackets met so far in the expression that is being expanded.
    pub(super) current_brackets: Vec<usize>,
    /// The sums that have been denominators.
    pub(super) denominators: Vec<FactorId>,
    max_product_terms: usize,
    pub(super) terms_made: usize,
}

impl<'s, 'a> Builder<'s, 'a> {
    pub fn new(scope: &'s Scope<'a>, max_product_terms: usize) -> Self {
        Self {
            scope,
            form: NormalForm::default(),
            factor_ids: FxHashMap::default(),
            definitions: FxHashMap::default(),
            bracket_ids: FxHashMap::default(),
            current_brackets: Vec::new(),
            denominators: Vec::new(),
            max_product_terms,
            terms_made: 0,
        }
    }

    /// `None` if that takes more than [`MAX_TOTAL_TERMS`].
    pub fn build(
        mut self,
        definitions: &[(&'a str, Lowered<'a>)],
        equations: &[Lowered<'a>],
    ) -> Option<NormalForm<'a>> {
        self.expand_all(definitions, equations)?;
        // A denominator may be a multiple of one that comes later. A second pass knows them all.
        if (2..=MAX_DENOMINATORS).contains(&self.denominators.len()) {
            self.expand_all(definitions, equations)?;
        }
        Some(self.form)
    }

    fn expand_all(
        &mut self,
        definitions: &[(&'a str, Lowered<'a>)],
        equations: &[Lowered<'a>],
    ) -> Option<()> {
        self.form.equations.clear();
        self.form.brackets_of_equation.clear();
        self.definitions.clear();
        self.terms_made = 0;
        for (name, value) in definitions {
            let expansion = self.expand(value)?;
            self.definitions.insert(name, expansion);
        }
        for equation in equations {
            let expansion = self.expand(equation)?;
            self.form.equations.push(expansion.polynomial);
            self.form.brackets_of_equation.push(expansion.brackets);
        }
        Some(())
    }

    /// `None` once there are too many terms.
    fn expand(&mut self, lowered: &Lowered<'a>) -> Option<Expansion> {
        let expression = lowered.expression;
        let mut polynomials: Vec<Polynomial> = Vec::with_capacity(lowered.nodes.len());
        for (index, (term, _)) in expression.terms.iter().enumerate() {
            let mut operands = Vec::new();
            for argument in term.arguments() {
                let polynomial = take(&mut polynomials[argument]);
                let written = lowered.subexpression(argument);
                operands.push(self.operand(polynomial, written, is_sum(term)));
            }
            polynomials.push(self.apply(lowered.subexpression(index), operands));
            if self.terms_made > MAX_TOTAL_TERMS && self.max_product_terms > 1 {
                return None;
            }
        }
        let root = lowered.subexpression(expression.root());
        let whole = self.operand(polynomials.pop()?, root, true);
        let mut brackets = take(&mut self.current_brackets);
        brackets.sort_unstable();
        brackets.dedup();
        Some(Expansion {
            polynomial: self.cancel_denominators(whole.polynomial.collected()),
            brackets,
        })
    }

    /// Makes an operand, and records how it is written if it is a product within a sum, or a sum
    /// within anything else.
    fn operand(
        &mut self,
        mut polynomial: Polynomial,
        written: Subexpression<'a>,
        parent_is_sum: bool,
    ) -> Operand<'a> {
        let child_is_sum = is_sum(written.term());
        if parent_is_sum && !child_is_sum {
            self.form
                .products
                .entry(polynomial.key())
                .or_insert(written);
        } else if child_is_sum && !parent_is_sum {
            polynomial = self.cancel_denominators(polynomial.collected());
            self.record_bracket(&polynomial, written);
        }
        Operand {
            polynomial,
            written,
        }
    }

    fn record_bracket(&mut self, polynomial: &Polynomial, written: Subexpression<'a>) {
        let sum = polynomial.cancelled();
        if sum.len() < 2 {
            return;
        }
        let next_id = self.form.brackets.len();
        let id = *self.bracket_ids.entry(sum.key()).or_insert(next_id);
        if id == next_id {
            self.form.brackets.push(Bracket { sum, written });
        }
        self.current_brackets.push(id);
    }

    /// The polynomial of one term of the AST, from those of its arguments.
    fn apply(&mut self, written: Subexpression<'a>, mut operands: Vec<Operand<'a>>) -> Polynomial {
        let term = written.term();
        if let Term::Name(name) = term {
            return self.expand_name(name, written);
        }
        // A flat curve is a constant to the graph too, but it must keep its name for weather.
        let is_number = |operand: &Operand<'_>| operand.polynomial.as_constant().is_some();
        if operands.iter().all(is_number)
            && let Some(number) = self.scope.graph.as_constant(written.node)
        {
            return Monomial::constant(number).into();
        }
        if let Some(polynomial) = self.apply_arithmetic(term, &mut operands) {
            return polynomial;
        }
        // Anything else is a factor, which is the same wherever it has the same arguments.
        let operation = format!("{:?}", term.with_arguments(std::iter::repeat(0)));
        let arguments = operands
            .iter()
            .map(|operand| operand.polynomial.key())
            .collect();
        let factor = self.intern_written(FactorKey::Call(operation, arguments), written);
        self.form.monomial_of(factor).into()
    }

    /// `None` if the result is not a polynomial in the operands.
    fn apply_arithmetic(
        &mut self,
        term: &Term,
        operands: &mut [Operand<'a>],
    ) -> Option<Polynomial> {
        match (term, operands) {
            (Term::Unary(Unary::Neg, _), [operand]) => Some(operand.polynomial.negated()),
            (Term::Binary(Binary::Add, ..), [left, right]) => {
                Some(take(&mut left.polynomial).plus(take(&mut right.polynomial)))
            }
            (Term::Binary(Binary::Sub, ..), [left, right]) => {
                Some(take(&mut left.polynomial).plus(right.polynomial.negated()))
            }
            (Term::Binary(Binary::Mul, ..), [left, right]) => self.multiply(left, right),
            (Term::Binary(Binary::Div, ..), [numerator, denominator]) => {
                let written = denominator.written;
                let divisor = self.factorise_denominator(&denominator.polynomial, written)?;
                let reciprocal = Operand {
                    polynomial: divisor.pow(-1).into(),
                    written,
                };
                self.multiply(numerator, &reciprocal)
            }
            (Term::Binary(Binary::Pow, ..), [base, exponent]) => {
                self.raise(base, exponent.polynomial.as_constant()?)
            }
            _ => None,
        }
    }

    /// A name that uses a compartment is replaced by its definition. Any other is a factor.
    fn expand_name(&mut self, name: &'a str, written: Subexpression<'a>) -> Polynomial {
        let Some(definition) = self.definitions.get(name) else {
            let factor = self.intern_written(FactorKey::Name(name), written);
            return self.form.monomial_of(factor).into();
        };
        let polynomial = definition.polynomial.clone();
        self.terms_made += polynomial.len();
        if !self.scope.graph.dependencies(written.node).state {
            let factor = self.intern_written(FactorKey::Name(name), written);
            let is_new = self.form.factors[factor].definition.is_none();
            if is_new && polynomial.len() <= MAX_DEFINITION_TERMS {
                let substituted = self.form.substitute_definitions(&polynomial);
                self.form.factors[factor].definition = Some(substituted);
            }
            return self.form.monomial_of(factor).into();
        }
        self.current_brackets.extend(&definition.brackets);
        if polynomial.len() > self.max_product_terms {
            let whole = self.keep_whole(&polynomial, written);
            let expansion = Expansion {
                polynomial: whole.clone(),
                brackets: Vec::new(),
            };
            self.definitions.insert(name, expansion);
            return whole;
        }
        self.record_bracket(&polynomial, written);
        polynomial
    }

    fn intern(&mut self, key: FactorKey<'a>, factor: Factor<'a>) -> FactorId {
        let next_id = self.form.factors.len();
        let id = *self.factor_ids.entry(key).or_insert(next_id);
        if id == next_id {
            self.form.factors.push(factor);
        }
        id
    }

    /// Interns a name or a call.
    fn intern_written(&mut self, key: FactorKey<'a>, written: Subexpression<'a>) -> FactorId {
        let factor = Factor {
            written: Some(written),
            sum: None,
            uses_state: self.scope.graph.dependencies(written.node).state,
            definition: None,
        };
        self.intern(key, factor)
    }

    /// Turns a sum into a multiple of one factor, which all multiples of that sum share. Returns
    /// `None` for zero.
    pub(super) fn sum_as_monomial(
        &mut self,
        polynomial: &Polynomial,
        written: Option<Subexpression<'a>>,
    ) -> Option<Monomial> {
        let sum = polynomial.cancelled();
        if sum.len() < 2 {
            return sum.terms.first().cloned();
        }
        let content = sum.content();
        let primitive_part = sum.scaled(&content.pow(-1));
        let key = FactorKey::Sum(primitive_part.key());
        // A factor of the state that all the terms share, as in `I*N + I*K`, must be free to
        // cancel.
        let can_keep_text = content.states.is_one() || self.has_unwritten_factor(&sum);
        let written = written.filter(|_| can_keep_text);
        let sum = if written.is_some() {
            sum
        } else {
            primitive_part
        };
        let factor = Factor {
            written,
            uses_state: sum.terms.iter().any(|term| !term.states.is_one()),
            sum: Some(sum),
            definition: None,
        };
        let id = self.intern(key, factor);
        // The factor stands for whichever multiple was met first.
        let interned_content = self.form.factors[id].sum.as_ref()?.content();
        let multiplier = content.divided_by(&interned_content);
        Some(self.form.monomial_of(id).times(&multiplier))
    }

    /// Such a sum keeps its text. Otherwise nested sums would double in length at each level when
    /// they are written out.
    pub(super) fn has_unwritten_factor(&self, sum: &Polynomial) -> bool {
        let mut powers = sum.terms.iter().flat_map(Monomial::powers);
        powers.any(|(factor, _)| self.form.factors[factor].written.is_none())
    }

    /// Makes one factor of a sum that is too long to be multiplied out.
    fn keep_whole(&mut self, sum: &Polynomial, written: Subexpression<'a>) -> Polynomial {
        self.form.keeps_brackets = true;
        let monomial = self.sum_as_monomial(sum, Some(written));
        monomial.map(Polynomial::from).unwrap_or_default()
    }

    /// `None` if a number in the product would overflow or underflow.
    fn multiply(&mut self, left: &Operand<'a>, right: &Operand<'a>) -> Option<Polynomial> {
        let mut longer = left;
        let mut shorter = right;
        if longer.polynomial.len() < shorter.polynomial.len() {
            std::mem::swap(&mut longer, &mut shorter);
        }
        let mut first = longer.polynomial.clone();
        let mut second = shorter.polynomial.clone();
        if first.len() * second.len() > self.max_product_terms {
            first = self.keep_whole(&first, longer.written);
        }
        if first.len() * second.len() > self.max_product_terms {
            second = self.keep_whole(&second, shorter.written);
        }
        self.terms_made += first.len() * second.len();
        let product = first.times(&second);
        let is_in_range = product.terms.iter().all(|term| term.number.is_normal());
        is_in_range.then_some(product)
    }

    /// `None` unless the exponent is whole and the result is of modest size.
    fn raise(&mut self, base: &Operand<'a>, exponent: f64) -> Option<Polynomial> {
        if exponent.fract() != 0.0 || exponent.abs() > MAX_POWER {
            return None;
        }
        let term_count = base.polynomial.len();
        let is_short = (term_count as f64).powf(exponent) <= self.max_product_terms as f64;
        let exponent = exponent as i32;
        if term_count > 1 && is_short && (1..=MAX_POWER_OF_SUM).contains(&exponent) {
            let mut power = base.polynomial.clone();
            for _ in 1..exponent {
                power = power.times(&base.polynomial);
            }
            self.terms_made += power.len();
            return Some(power);
        }
        let monomial = self.sum_as_monomial(&base.polynomial, Some(base.written))?;
        let power = monomial.pow(exponent);
        let degree = power.rates.degree() + power.states.degree();
        (power.number.is_normal() && degree <= MAX_DEGREE).then(|| power.into())
    }
}

fn is_sum(term: &Term) -> bool {
    matches!(term, Term::Binary(Binary::Add | Binary::Sub, ..))
}
