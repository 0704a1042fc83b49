//! An expression expanded into a sum of monomials, so that two can be compared term by term.
//!
//! It expands nodes of the graph, and cancels all like terms. `language::equations` expands the
//! text and keeps signs apart, and `analysis::formula` factors.

use super::monomial::{Monomial, collect_like_terms, distribute};
use super::{Binary, Graph, Node, NodeId, Unary};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// A subexpression that would have more terms than this is not expanded.
const MAX_TERMS: usize = 1000;
/// Like terms cancel when their sum is below this share of their absolute values.
const CANCELLATION_TOLERANCE: f64 = 1e-12;

/// Each factor with its exponent, which is never 0.
pub type Factors = BTreeMap<NodeId, i32>;

/// A monomial whose factors are nodes.
pub type Term = Monomial<NodeId>;

/// Adds up like terms, drops those that cancel, and sorts the rest by their factors.
pub fn collected(terms: impl IntoIterator<Item = Term>) -> Vec<Term> {
    let mut terms = collect_like_terms(Vec::from_iter(terms), CANCELLATION_TOLERANCE);
    terms.sort_unstable_by(|a, b| a.factors.cmp(&b.factors));
    terms
}

fn is_usable_expansion(terms: &[Term]) -> bool {
    terms.len() <= MAX_TERMS && terms.iter().all(|term| term.number.is_finite())
}

fn expand_product(left: &[Term], right: &[Term]) -> Option<Vec<Term>> {
    (left.len() * right.len() <= MAX_TERMS).then(|| distribute(left, right))
}

impl Graph {
    /// The terms of each root. A sum in a divisor, and any call of a function, is one factor.
    pub fn terms(&self, roots: &[NodeId]) -> Vec<Vec<Term>> {
        let mut expansions: FxHashMap<NodeId, Vec<Term>> = FxHashMap::default();
        for id in self.reachable(roots) {
            let terms = match self.expand_node(id, &expansions) {
                Some(terms) if is_usable_expansion(&terms) => collected(terms),
                _ => vec![Term::factor(id, 1)],
            };
            expansions.insert(id, terms);
        }
        roots.iter().map(|root| expansions[root].clone()).collect()
    }

    /// The terms of a node, given those of its arguments; `None` if it stays a single factor.
    fn expand_node(
        &self,
        id: NodeId,
        expansions: &FxHashMap<NodeId, Vec<Term>>,
    ) -> Option<Vec<Term>> {
        let negated = |argument: NodeId| expansions[&argument].iter().map(Term::negated);
        match self.node(id) {
            Node::Const(bits) => Some(vec![Term::constant(f64::from_bits(bits))]),
            Node::Unary(Unary::Neg, argument) => Some(negated(argument).collect()),
            Node::Binary(Binary::Add, left, right) => {
                let mut terms = expansions[&left].clone();
                terms.extend_from_slice(&expansions[&right]);
                Some(terms)
            }
            Node::Binary(Binary::Sub, left, right) => {
                let mut terms = expansions[&left].clone();
                terms.extend(negated(right));
                Some(terms)
            }
            Node::Binary(Binary::Mul, left, right) => {
                expand_product(&expansions[&left], &expansions[&right])
            }
            Node::Binary(Binary::Div, dividend, divisor) => {
                let reciprocal = match &expansions[&divisor][..] {
                    [only] => only.inverse(),
                    _ => Term::factor(divisor, -1),
                };
                expand_product(&expansions[&dividend], &[reciprocal])
            }
            _ => None,
        }
    }

    /// The node of a sum of terms.
    pub fn sum_of_terms(&mut self, terms: &[Term]) -> NodeId {
        let products: Vec<NodeId> = terms.iter().map(|term| self.insert_term(term)).collect();
        self.sum(&products)
    }

    fn insert_term(&mut self, term: &Term) -> NodeId {
        let mut product = self.constant(term.number);
        for (&factor, &exponent) in &term.factors {
            let absolute_exponent = self.constant(exponent.unsigned_abs().into());
            let power = self.binary(Binary::Pow, factor, absolute_exponent);
            product = if exponent > 0 {
                self.mul(product, power)
            } else {
                self.div(product, power)
            };
        }
        product
    }
}
