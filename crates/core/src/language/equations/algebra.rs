//! Written expressions as products that can be compared, opened and put together again.

use super::fingerprint::Print;
use crate::language::scope::{Allowed, Scope};
use crate::language::syntax::{Expression, Role, Term};
use crate::model::Span;
use crate::numerics::graph::{Binary, Graph, NodeId, Unary};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// A product is opened no further than to this many factors.
const MOST_FACTORS: usize = 200;

/// An expression and a term of it.
pub type Part = (usize, usize);

#[derive(Clone, Copy)]
struct Facts {
    node: NodeId,
    /// With each parameter standing for itself, and with those that follow from others written out.
    strict: Print,
    loose: Print,
}

#[derive(Clone)]
pub struct Product {
    pub is_negative: bool,
    /// Each with whether it divides.
    pub factors: Vec<(Part, bool)>,
    pub span: Span,
}

/// What a product is made of, whatever the order and the names of its factors.
pub struct Makeup {
    /// The fingerprint of the factors that depend on compartments.
    pub state: Print,
    pub number: f64,
    /// Each other factor's power, and its value at the start.
    pub others: BTreeMap<Print, (i32, f64)>,
}

pub struct Algebra<'a> {
    graph: Graph,
    expressions: Vec<(&'a Expression, Vec<Facts>)>,
    /// The expression of each `let`, and of each parameter that follows from others, with its name's fingerprints.
    definitions: FxHashMap<&'a str, (usize, [Print; 2])>,
    values: Vec<f64>,
    /// The root of each equation.
    pub equations: Vec<Part>,
}

impl<'a> Algebra<'a> {
    /// `None` if any name is at fault.
    pub fn new(scope: &mut Scope<'a>, equations: impl Iterator<Item = &'a Expression>) -> Option<Self> {
        let (graph, expressions, definitions, values) = Default::default();
        let mut algebra = Self { graph, expressions, definitions, values, equations: Vec::new() };
        for place in scope.order.clone() {
            let (own, definition) = (scope.symbols[place].declaration, scope.symbols[place].definition);
            let is_parameter = own.role == Role::Param;
            // A curve keeps its name in the flows, so that weather can stand in for it.
            if own.role == Role::Curve || is_parameter && (own.rate.is_some() || !scope.graph.uses(definition).param) {
                continue;
            }
            let root = algebra.add(own.value.as_ref()?, scope, Allowed::Anything)?;
            let Facts { strict, loose, .. } = algebra.facts(root);
            let strict = if is_parameter { Print::opaque(&own.name.text) } else { strict };
            algebra.definitions.insert(&own.name.text, (root.0, [strict, loose]));
        }
        for rate in equations {
            let root = algebra.add(rate, scope, Allowed::AllButTallies)?;
            algebra.equations.push(root);
        }
        (algebra.graph, algebra.values) = (scope.graph.clone(), scope.values(|value| value, 0.0, &[]));
        Some(algebra)
    }

    fn add(&mut self, expression: &'a Expression, scope: &mut Scope<'a>, allowed: Allowed) -> Option<Part> {
        let (nodes, mut all) = (scope.lower_terms(expression, allowed)?, Vec::<Facts>::new());
        for ((term, _), &node) in expression.terms.iter().zip(&nodes) {
            let print = |which: usize| {
                let of = |place: usize| [all[place].strict, all[place].loose][which];
                let whole = |place: usize| {
                    scope.graph.as_constant(nodes[place]).filter(|own| own.fract() == 0.0 && own.abs() < 99.0)
                };
                match *term {
                    Term::Number(value) => Print::number(value),
                    Term::Name(ref name) => {
                        self.definitions.get(&**name).map_or(Print::opaque(name), |own| own.1[which])
                    }
                    Term::Unary(Unary::Neg, a) => -of(a),
                    Term::Binary(Binary::Add, a, b) => of(a) + of(b),
                    Term::Binary(Binary::Sub, a, b) => of(a) - of(b),
                    Term::Binary(Binary::Mul, a, b) => of(a) * of(b),
                    Term::Binary(Binary::Div, a, b) if of(b) != Print::ZERO => of(a) * of(b).power(-1),
                    Term::Binary(Binary::Pow, a, b) if whole(b).is_some() => {
                        of(a).power(whole(b).unwrap_or(0.0) as i64)
                    }
                    _ => {
                        let arguments: Vec<Print> = term.arguments().into_iter().map(of).collect();
                        Print::opaque((format!("{:?}", term.on(std::iter::repeat(0))), arguments))
                    }
                }
            };
            all.push(Facts { node, strict: print(0), loose: print(1) });
        }
        self.expressions.push((expression, all));
        Some((self.expressions.len() - 1, expression.root()))
    }

    fn facts(&self, (expression, place): Part) -> Facts {
        self.expressions[expression].1[place]
    }

    pub fn term(&self, (expression, place): Part) -> &'a Term {
        &self.expressions[expression].0.terms[place].0
    }

    pub fn has_state(&self, part: Part) -> bool {
        self.graph.uses(self.facts(part).node).state
    }

    pub fn states_in(&self, product: &Product) -> Vec<usize> {
        self.graph.states_in(&product.factors.iter().map(|own| self.facts(own.0).node).collect::<Vec<_>>())
    }

    /// What a name is defined as.
    fn opened(&self, part: Part) -> Option<Part> {
        let Term::Name(name) = self.term(part) else { return None };
        self.definitions.get(&**name).map(|&(own, _)| (own, self.expressions[own].0.root()))
    }

    /// The products that a part adds up.
    pub fn summands(&self, (own, root): Part) -> Vec<Product> {
        let expression = self.expressions[own].0;
        let product = |(place, is_negative): (usize, bool)| {
            let whole = Product { is_negative, factors: vec![((own, place), false)], span: expression.terms[place].1 };
            self.flattened(&whole, |_| false)
        };
        expression.summands(root).into_iter().map(product).collect()
    }

    /// With the products among its factors taken apart, and the definitions of the names that `opens` accepts.
    fn flattened(&self, product: &Product, opens: impl Fn(bool) -> bool) -> Product {
        let mut flat = Product { factors: Vec::new(), ..*product };
        let (mut waiting, mut steps): (Vec<(Part, bool)>, usize) = (product.factors.iter().rev().copied().collect(), 0);
        while let Some((part @ (own, _), divides)) = waiting.pop() {
            steps += 1;
            let goes_in = steps < 10 * MOST_FACTORS && (!divides || opens(true));
            match (self.term(part), self.opened(part).filter(|_| opens(divides))) {
                _ if !goes_in => flat.factors.push((part, divides)),
                (&Term::Binary(op @ (Binary::Mul | Binary::Div), a, b), _) => {
                    waiting.extend([((own, b), divides != (op == Binary::Div)), ((own, a), divides)]);
                }
                (&Term::Unary(Unary::Neg, a), _) => {
                    flat.is_negative = !flat.is_negative;
                    waiting.push(((own, a), divides));
                }
                (_, Some(definition)) => waiting.push((definition, divides)),
                _ => flat.factors.push((part, divides)),
            }
        }
        flat
    }

    /// With the names above the line written out.
    pub fn with_names_opened(&self, product: &Product) -> Product {
        Some(self.flattened(product, |divides| !divides))
            .filter(|own| own.factors.len() <= MOST_FACTORS)
            .unwrap_or(product.clone())
    }

    /// Each sum above the line: the rest of the product, what the sum adds up, and the product multiplied out over it.
    pub fn brackets<'p>(&'p self, product: &'p Product) -> impl Iterator<Item = (Product, Vec<Product>, Vec<Product>)> {
        let is_sum = |part: Part| matches!(self.term(part), Term::Binary(Binary::Add | Binary::Sub, ..));
        let sums = product.factors.iter().enumerate().filter(move |(_, own)| !own.1 && is_sum(own.0));
        sums.filter(|_| product.factors.len() <= MOST_FACTORS).map(move |(place, own)| {
            let (before, after, parts) =
                (&product.factors[..place], &product.factors[place + 1..], self.summands(own.0));
            let times = |part: &Product| Product {
                is_negative: part.is_negative != product.is_negative,
                factors: [before, &part.factors, after].concat(),
                span: product.span,
            };
            let multiplied = parts.iter().map(times).collect();
            (Product { factors: [before, after].concat(), ..*product }, parts, multiplied)
        })
    }

    fn print(&self, product: &Product, of: fn(Facts) -> Print) -> Print {
        let times = |so_far: Print, &(part, divides): &(Part, bool)| {
            so_far * of(self.facts(part)).power(if divides { -1 } else { 1 })
        };
        product.factors.iter().fold(Print::ONE, times)
    }

    /// Without its sign, whatever values the parameters are given.
    pub fn strict(&self, product: &Product) -> Print {
        self.print(product, |facts| facts.strict)
    }

    /// Without its sign, while parameters follow their definitions.
    pub fn loose(&self, product: &Product) -> Print {
        self.print(product, |facts| facts.loose)
    }

    pub fn makeup(&self, product: &Product) -> Makeup {
        let flat = self.flattened(product, |_| true);
        let number = if flat.is_negative == product.is_negative { 1.0 } else { -1.0 };
        let mut makeup = Makeup { state: Print::ONE, number, others: BTreeMap::new() };
        for (part, divides) in flat.factors {
            let (Facts { node, loose, .. }, power) = (self.facts(part), if divides { -1 } else { 1 });
            if self.has_state(part) {
                makeup.state = makeup.state * loose.power(power.into());
            } else if let Some(number) = self.graph.as_constant(node) {
                makeup.number *= number.powi(power);
            } else {
                makeup.others.entry(loose).or_insert((0, self.values[node.index()])).0 += power;
            }
        }
        makeup.others.retain(|_, own| own.0 != 0);
        makeup
    }

    /// Without its sign.
    pub fn expression(&self, product: &Product) -> Expression {
        let is_one = |part: Part| matches!(self.term(part), Term::Number(1.0));
        let mut factors = product.factors.iter().filter(|own| !is_one(own.0)).peekable();
        let written = |(own, place): Part| self.expressions[own].0.part(place);
        let first =
            factors.next_if(|own| !own.1).map_or(Expression::of(Term::Number(1.0), product.span), |own| written(own.0));
        let join = |so_far: Expression, &(part, divides): &(Part, bool)| {
            so_far.joined(if divides { Binary::Div } else { Binary::Mul }, &written(part))
        };
        factors.fold(Expression { span: product.span, ..first }, join)
    }

    /// Some products less some others, each without its sign.
    pub fn difference(&self, added: &[&Product], taken: &[&Product]) -> Option<Expression> {
        let signed = added.iter().map(|own| (Binary::Add, own)).chain(taken.iter().map(|own| (Binary::Sub, own)));
        signed.fold(None, |so_far, (op, own)| {
            let own = self.expression(own);
            Some(match so_far {
                Some(so_far) => Expression::joined(so_far, op, &own),
                None if op == Binary::Sub => own.negated(),
                None => own,
            })
        })
    }
}

impl Makeup {
    /// The share that this is of another, if it is that with further factors that come to at most 1.
    pub fn share_of(&self, whole: &Self) -> Option<f64> {
        let holds = |(factor, own): (&Print, &(i32, f64))| {
            self.others.get(factor).is_some_and(|mine| mine.0.signum() == own.0.signum() && mine.0.abs() >= own.0.abs())
        };
        let extra =
            |(factor, own): (&Print, &(i32, f64))| own.1.powi(own.0 - whole.others.get(factor).map_or(0, |own| own.0));
        let share = self.number / whole.number * self.others.iter().map(extra).product::<f64>();
        (self.state == whole.state && whole.others.iter().all(holds) && (0.0..=1.0).contains(&share)).then_some(share)
    }
}
