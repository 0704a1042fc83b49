//! An expression multiplied out into a sum of products, so that two can be compared term by term.

use super::{Binary, Graph, Node, NodeId, Unary};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// A part that would have more terms than this is left as it is written.
const MOST_TERMS: usize = 1000;

/// Each factor with its whole power, which is never 0.
pub type Factors = BTreeMap<NodeId, i32>;

#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    pub number: f64,
    pub factors: Factors,
}

impl Term {
    fn of(factor: NodeId, power: i32) -> Self {
        Self {
            number: 1.0,
            factors: Factors::from([(factor, power)]),
        }
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut factors = self.factors.clone();
        for (&factor, &power) in &other.factors {
            let sum = factors.entry(factor).or_insert(0);
            *sum = sum.saturating_add(power);
        }
        factors.retain(|_, power| *power != 0);
        Self {
            number: self.number * other.number,
            factors,
        }
    }

    pub fn inverse(&self) -> Self {
        let factors = self
            .factors
            .iter()
            .map(|(&factor, power)| (factor, power.saturating_neg()))
            .collect();
        Self {
            number: self.number.recip(),
            factors,
        }
    }

    pub fn negated(&self) -> Self {
        Self {
            number: -self.number,
            factors: self.factors.clone(),
        }
    }
}

/// Adds up like terms, and drops those that cancel.
pub fn collected(terms: impl IntoIterator<Item = Term>) -> Vec<Term> {
    let mut sums: BTreeMap<Factors, (f64, f64)> = BTreeMap::new();
    for Term { number, factors } in terms {
        let (sum, size) = sums.entry(factors).or_default();
        (*sum, *size) = (*sum + number, *size + number.abs());
    }
    let kept = sums
        .into_iter()
        .filter(|(_, (sum, size))| sum.abs() > 1e-12 * size);
    kept.map(|(factors, (number, _))| Term { number, factors })
        .collect()
}

impl Graph {
    /// The terms of each root. A sum in a divisor, and any call of a function, is one factor.
    pub fn terms(&self, roots: &[NodeId]) -> Vec<Vec<Term>> {
        let mut known: FxHashMap<NodeId, Vec<Term>> = FxHashMap::default();
        for id in self.reachable(roots) {
            let terms = self
                .multiplied_out(id, &known)
                .filter(|terms| terms.len() <= MOST_TERMS);
            let terms = terms.filter(|terms| terms.iter().all(|term| term.number.is_finite()));
            known.insert(id, terms.map_or_else(|| vec![Term::of(id, 1)], collected));
        }
        roots.iter().map(|root| known[root].clone()).collect()
    }

    fn multiplied_out(
        &self,
        id: NodeId,
        known: &FxHashMap<NodeId, Vec<Term>>,
    ) -> Option<Vec<Term>> {
        let product = |left: &[Term], right: &[Term]| {
            (left.len() * right.len() <= MOST_TERMS).then(|| {
                left.iter()
                    .flat_map(|a| right.iter().map(|b| a.times(b)))
                    .collect()
            })
        };
        match self.node(id) {
            Node::Const(bits) => Some(vec![Term {
                number: f64::from_bits(bits),
                factors: Factors::new(),
            }]),
            Node::Unary(Unary::Neg, a) => Some(known[&a].iter().map(Term::negated).collect()),
            Node::Binary(Binary::Add, a, b) => Some([&known[&a][..], &known[&b]].concat()),
            Node::Binary(Binary::Sub, a, b) => Some(
                known[&a]
                    .iter()
                    .cloned()
                    .chain(known[&b].iter().map(Term::negated))
                    .collect(),
            ),
            Node::Binary(Binary::Mul, a, b) => product(&known[&a], &known[&b]),
            Node::Binary(Binary::Div, a, b) => product(
                &known[&a],
                &[if let [only] = &known[&b][..] {
                    only.inverse()
                } else {
                    Term::of(b, -1)
                }],
            ),
            _ => None,
        }
    }

    /// The node of a sum of terms.
    pub fn sum_of_terms(&mut self, terms: &[Term]) -> NodeId {
        let mut product = |term: &Term| {
            let number = self.constant(term.number);
            term.factors
                .iter()
                .fold(number, |product, (&factor, &power)| {
                    let exponent = self.constant(power.unsigned_abs().into());
                    let raised = self.binary(Binary::Pow, factor, exponent);
                    self.binary(
                        if power > 0 { Binary::Mul } else { Binary::Div },
                        product,
                        raised,
                    )
                })
        };
        let products: Vec<NodeId> = terms.iter().map(&mut product).collect();
        self.sum(&products)
    }
}
