//! The graph's expressions in the algebra, averaged over the seasons, where no one is infected.

use super::algebra::{Algebra, Atom, Leaf, Product};
use super::point::Point;
use crate::model::Model;
use crate::numerics::graph::{Binary, Graph, Node, NodeId, Unary};
use rustc_hash::FxHashMap;

/// The largest whole power that is multiplied out.
const HIGHEST_POWER: f64 = 20.0;

/// A mean over time, and whether what it is the mean of changes with time.
#[derive(Clone)]
struct Mean(Product, bool);

/// That the first of two nodes is below the second, or is not.
pub type Branch = (NodeId, NodeId, bool);

pub struct Translator<'a> {
    pub algebra: Algebra,
    pub model: &'a Model,
    pub point: &'a Point<'a>,
    graph: &'a Graph,
    /// Marks the parameters that are taken to be 0.
    zeros: &'a [bool],
    keeps_names: bool,
    /// `None` for a node that has no closed form.
    known: FxHashMap<NodeId, Option<Mean>>,
    /// What has been assumed of each `if`, `min`, `max` and `abs`.
    pub branches: Vec<Branch>,
    /// What each name that was kept stands for.
    pub meanings: Vec<(NodeId, Product)>,
}

impl<'a> Translator<'a> {
    pub fn new(
        graph: &'a Graph,
        point: &'a Point<'a>,
        zeros: &'a [bool],
        keeps_names: bool,
    ) -> Self {
        let (algebra, known, branches, meanings) = Default::default();
        let mut translator = Self {
            algebra,
            model: point.instance.model(),
            point,
            graph,
            zeros,
            keeps_names,
            known,
            branches,
            meanings,
        };
        // Factors are written in the order of the text's parameters.
        for (index, &value) in point.instance.parameters().iter().enumerate() {
            translator.algebra.leaf(Leaf::Parameter(index), value);
        }
        translator
    }

    /// A rate in the text's own unit of time.
    pub fn rate(&mut self, node: NodeId) -> Option<Product> {
        Some(self.mean(node)?.scaled(self.model.time_unit()))
    }

    pub fn mean(&mut self, root: NodeId) -> Option<Product> {
        let mut waiting = vec![root];
        while let Some(&id) = waiting.last() {
            let count = waiting.len();
            waiting.extend(
                self.graph
                    .node(id)
                    .arguments()
                    .filter(|own| !self.known.contains_key(own)),
            );
            if waiting.len() == count && waiting.pop().is_some() && !self.known.contains_key(&id) {
                let mean = self
                    .translate(id)
                    .filter(|own| own.0.number.is_finite())
                    .map(|own| self.by_name(id, own));
                self.known.insert(id, mean);
            }
        }
        self.known[&root].clone().map(|own| own.0)
    }

    pub fn state(&mut self, compartment: usize) -> Product {
        match self.point.is_empty[compartment] {
            true => Product::number(0.0),
            false => self
                .algebra
                .leaf(Leaf::State(compartment), self.point.state[compartment]),
        }
    }

    fn by_name(&mut self, id: NodeId, mean: Mean) -> Mean {
        let is_named = self.keeps_names
            && !self.graph.uses(id).varies()
            && self.model.names.iter().any(|own| own.0 == id);
        if !is_named || self.algebra.size(&mean.0) < 2 {
            return mean;
        }
        self.meanings.push((id, mean.0.clone()));
        Mean(self.algebra.named(id, &mean.0), false)
    }

    /// Whether `a` is below `b`, if that is so at all times or at none.
    fn is_below(&mut self, a: NodeId, b: NodeId) -> Option<bool> {
        let is_below = self.point.is_below(a, b)?;
        self.branches.push((a, b, is_below));
        Some(is_below)
    }

    fn translate(&mut self, id: NodeId) -> Option<Mean> {
        let (node, varies) = (self.graph.node(id), self.graph.uses(id).varies());
        let mut arguments = node
            .arguments()
            .map(|own| self.known[&own].clone())
            .collect::<Vec<_>>()
            .into_iter();
        let [a, b, c] = std::array::from_fn(|_| arguments.next().flatten());
        let is_nothing =
            |own: &Option<Mean>| own.as_ref().is_some_and(|own| own.0.is_zero() && !own.1);
        let still = |own: Option<Mean>| own.filter(|own| !own.1).map(|own| own.0);
        let fixed = |product: Product| Some(Mean(product, false));
        match node {
            Node::Const(bits) => fixed(Product::number(f64::from_bits(bits))),
            Node::Param(index) if self.zeros[index] => fixed(Product::number(0.0)),
            Node::Param(index) => fixed(self.algebra.leaf(Leaf::Parameter(index), f64::NAN)),
            Node::State(compartment) if compartment < self.point.state.len() => {
                fixed(self.state(compartment))
            }
            Node::Time | Node::Table(..) | Node::State(_) => None,
            Node::Binary(Binary::Mul, ..) if is_nothing(&a) || is_nothing(&b) => {
                fixed(Product::number(0.0))
            }
            Node::Binary(Binary::Div, ..) if is_nothing(&a) => a,
            Node::Binary(op @ (Binary::Add | Binary::Sub), ..) => {
                let (a, b) = (a?, b?);
                Some(Mean(
                    self.algebra
                        .sum(&[a.0, b.0.scaled(if op == Binary::Add { 1.0 } else { -1.0 })]),
                    a.1 || b.1,
                ))
            }
            Node::Binary(Binary::Mul, ..) => a
                .zip(b)
                .filter(|(a, b)| !(a.1 && b.1))
                .map(|(a, b)| Mean(a.0.times(&b.0), a.1 || b.1)),
            Node::Binary(Binary::Div, ..) => a.zip(still(b)).map(|(a, b)| Mean(a.0.over(&b), a.1)),
            Node::Unary(Unary::Neg, _) => a.map(|a| Mean(a.0.scaled(-1.0), a.1)),
            // The check against the numbers finds any wave that is not a plain one of whole cycles.
            Node::Unary(Unary::Sin | Unary::Cos, own)
                if a.is_none() && self.graph.uses(own).time_only() =>
            {
                Some(Mean(Product::number(0.0), true))
            }
            Node::Select(test, ..) => {
                if self.is_below(NodeId::ZERO, test)? {
                    b
                } else {
                    c
                }
            }
            Node::Binary(Binary::Less, ..) => None,
            Node::Binary(op @ (Binary::Min | Binary::Max), x, y) if varies => {
                if self.is_below(x, y)? == (op == Binary::Min) {
                    a
                } else {
                    b
                }
            }
            Node::Unary(Unary::Abs, x) if varies => {
                let sign = if self.is_below(x, NodeId::ZERO)? {
                    -1.0
                } else {
                    1.0
                };
                a.map(|a| Mean(a.0.scaled(sign), a.1))
            }
            Node::Binary(op, ..) => match (still(a)?, still(b)?) {
                (a, Product { number, factors })
                    if op == Binary::Pow && factors.is_empty() && is_small_power(number) =>
                {
                    fixed(a.power(number as i32))
                }
                (a, b) => fixed(self.algebra.call(Atom::Binary(op, a, b))),
            },
            Node::Unary(op, _) => fixed(self.algebra.call(Atom::Unary(op, still(a)?))),
        }
    }
}

fn is_small_power(power: f64) -> bool {
    power.fract() == 0.0 && (1.0..=HIGHEST_POWER).contains(&power.abs())
}
