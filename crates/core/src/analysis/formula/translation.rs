//! Translates the graph's expressions into the algebra, at the disease-free state and averaged over
//! the seasons.

use super::algebra::{Algebra, Atom, LetDefinition, Product, Symbol};
use super::point::Point;
use crate::model::Model;
use crate::numerics::graph::{Binary, Graph, Node, NodeId, Unary};
use rustc_hash::FxHashMap;

/// The largest whole exponent that is distributed over the factors of its base.
const MAX_DISTRIBUTED_EXPONENT: f64 = 20.0;
/// Equal numbers share a node, so a smaller one could get the name of a `let` by coincidence.
const MIN_NAMED_NUMBER: f64 = 1000.0;

/// The mean of an expression over time.
#[derive(Clone)]
struct Mean {
    value: Product,
    /// Whether the expression itself changes with time.
    oscillates: bool,
}

impl Mean {
    fn of_constant(value: Product) -> Self {
        Self {
            value,
            oscillates: false,
        }
    }

    fn zero() -> Self {
        Self::of_constant(Product::constant(0.0))
    }

    /// The expression itself, if it does not change with time.
    fn into_constant(self) -> Option<Product> {
        (!self.oscillates).then_some(self.value)
    }

    fn scaled(self, scale: f64) -> Self {
        Self {
            value: self.value.scaled(scale),
            ..self
        }
    }
}

/// The assumption that `left` < `right` has the result `is_less`.
pub struct Branch {
    pub left: NodeId,
    pub right: NodeId,
    pub is_less: bool,
}

/// What becomes of the names that `let` lines give to constants.
#[derive(Clone, Copy, PartialEq)]
pub enum Lets {
    Inline,
    Keep,
}

pub struct Translator<'a> {
    pub algebra: Algebra,
    pub model: &'a Model,
    pub point: &'a Point<'a>,
    graph: &'a Graph,
    /// The parameters that are taken to be 0.
    zero_parameters: &'a [usize],
    pub lets: Lets,
    /// Whether a name has taken the place of a number that a reader could not trace.
    pub has_avoided_number: bool,
    /// The nodes translated so far, with `None` for those whose mean has no closed form.
    means: FxHashMap<NodeId, Option<Mean>>,
    /// What has been assumed of each `if`, `min`, `max` and `abs`.
    pub branches: Vec<Branch>,
    pub let_definitions: Vec<LetDefinition>,
}

impl<'a> Translator<'a> {
    pub fn new(
        graph: &'a Graph,
        point: &'a Point<'a>,
        zero_parameters: &'a [usize],
        lets: Lets,
    ) -> Self {
        // The parameters are the first atoms, so factors are written in the order of the text.
        let mut algebra = Algebra::default();
        for (index, &value) in point.instance.parameters().iter().enumerate() {
            algebra.symbol(Symbol::Parameter(index), value);
        }
        Self {
            algebra,
            model: point.instance.model(),
            point,
            graph,
            zero_parameters,
            lets,
            has_avoided_number: false,
            means: FxHashMap::default(),
            branches: Vec::new(),
            let_definitions: Vec::new(),
        }
    }

    /// The mean of a rate, in the unit of time of the model's text.
    pub fn rate(&mut self, node: NodeId) -> Option<Product> {
        Some(self.mean(node)?.scaled(self.model.time_unit()))
    }

    /// The mean of a node over time; `None` if it has no closed form.
    pub fn mean(&mut self, root: NodeId) -> Option<Product> {
        // A post-order traversal with an explicit stack, since an expression can be very deep.
        let mut stack = vec![root];
        while let Some(&id) = stack.last() {
            let height = stack.len();
            let arguments = self.graph.node(id).arguments();
            stack.extend(arguments.filter(|argument| !self.means.contains_key(argument)));
            if stack.len() > height {
                continue;
            }
            stack.pop();
            if !self.means.contains_key(&id) {
                let mean = self
                    .translate(id)
                    .filter(|mean| mean.value.number.is_finite())
                    .map(|mean| self.abbreviate(id, mean));
                self.means.insert(id, mean);
            }
        }
        Some(self.translated(root)?.value)
    }

    /// A compartment's symbol, or 0 if it is empty without disease.
    pub fn state(&mut self, compartment: usize) -> Product {
        if self.point.is_empty[compartment] {
            return Product::constant(0.0);
        }
        let value = self.point.state[compartment];
        self.algebra.symbol(Symbol::State(compartment), value)
    }

    fn translated(&self, id: NodeId) -> Option<Mean> {
        self.means[&id].clone()
    }

    fn is_always_zero(&self, id: NodeId) -> bool {
        let mean = self.means[&id].as_ref();
        mean.is_some_and(|mean| mean.value.is_zero() && !mean.oscillates)
    }

    /// Replaces a constant by its `let` name, if names are kept and that is shorter.
    fn abbreviate(&mut self, id: NodeId, mean: Mean) -> Mean {
        let has_kept_name = self.lets == Lets::Keep
            && !self.graph.dependencies(id).varies()
            && self.model.name_of_node(id).is_some();
        if !has_kept_name
            || (self.algebra.size(&mean.value) < 2 && mean.value.number < MIN_NAMED_NUMBER)
        {
            return mean;
        }
        self.has_avoided_number |= mean.value.is_constant();
        let symbol = self.algebra.let_symbol(id, &mean.value);
        self.let_definitions.push(LetDefinition {
            node: id,
            value: mean.value,
        });
        Mean::of_constant(symbol)
    }

    /// Whether `left` < `right` in the scenario, which is recorded as an assumption. `None` if that
    /// changes with time.
    fn decide_branch(&mut self, left: NodeId, right: NodeId) -> Option<bool> {
        let is_less = self.point.is_less(left, right)?;
        self.branches.push(Branch {
            left,
            right,
            is_less,
        });
        Some(is_less)
    }

    /// The mean of a node whose arguments are translated.
    fn translate(&mut self, id: NodeId) -> Option<Mean> {
        match self.graph.node(id) {
            Node::Const(bits) => Some(Mean::of_constant(Product::constant(f64::from_bits(bits)))),
            Node::Param(index) if self.zero_parameters.contains(&index) => Some(Mean::zero()),
            Node::Param(index) => {
                let symbol = self.algebra.symbol(Symbol::Parameter(index), f64::NAN);
                Some(Mean::of_constant(symbol))
            }
            Node::State(compartment) if compartment < self.point.state.len() => {
                Some(Mean::of_constant(self.state(compartment)))
            }
            Node::Time | Node::Table(..) | Node::State(_) => None,
            Node::Unary(op, argument) => self.translate_unary(op, argument),
            Node::Binary(op, left, right) => self.translate_binary(op, left, right),
            Node::Select(test, yes, no) => {
                let holds = self.decide_branch(NodeId::ZERO, test)?;
                self.translated(if holds { yes } else { no })
            }
        }
    }

    fn translate_unary(&mut self, op: Unary, argument: NodeId) -> Option<Mean> {
        let mean = self.translated(argument);
        let dependencies = self.graph.dependencies(argument);
        match op {
            Unary::Neg => Some(mean?.scaled(-1.0)),
            // This assumes whole cycles of a plain wave. The numerical check finds any other.
            Unary::Sin | Unary::Cos if mean.is_none() && dependencies.time_only() => Some(Mean {
                value: Product::constant(0.0),
                oscillates: true,
            }),
            Unary::Abs if dependencies.varies() => {
                let is_negative = self.decide_branch(argument, NodeId::ZERO)?;
                Some(mean?.scaled(if is_negative { -1.0 } else { 1.0 }))
            }
            _ => {
                let call = Atom::Unary(op, mean?.into_constant()?);
                Some(Mean::of_constant(self.algebra.call(call)))
            }
        }
    }

    fn translate_binary(&mut self, op: Binary, left: NodeId, right: NodeId) -> Option<Mean> {
        let varies =
            self.graph.dependencies(left).varies() || self.graph.dependencies(right).varies();
        match op {
            Binary::Mul if self.is_always_zero(left) || self.is_always_zero(right) => {
                Some(Mean::zero())
            }
            Binary::Div if self.is_always_zero(left) => self.translated(left),
            Binary::Less => None,
            Binary::Min | Binary::Max if varies => {
                let takes_left = self.decide_branch(left, right)? == (op == Binary::Min);
                self.translated(if takes_left { left } else { right })
            }
            _ => self.combine(op, self.translated(left)?, self.translated(right)?),
        }
    }

    /// The mean of an operation, which is known only if it is linear in whatever oscillates.
    fn combine(&mut self, op: Binary, left: Mean, right: Mean) -> Option<Mean> {
        let oscillates = left.oscillates || right.oscillates;
        let value = match op {
            Binary::Add => self.algebra.sum(&[left.value, right.value]),
            Binary::Sub => self.algebra.sum(&[left.value, right.value.negated()]),
            Binary::Mul if !(left.oscillates && right.oscillates) => left.value.times(&right.value),
            Binary::Div if !right.oscillates => left.value.over(&right.value),
            _ if oscillates => return None,
            Binary::Pow if is_small_whole_number(&right.value) => {
                left.value.pow(right.value.number as i32)
            }
            _ => self.algebra.call(Atom::Binary(op, left.value, right.value)),
        };
        Some(Mean { value, oscillates })
    }
}

fn is_small_whole_number(exponent: &Product) -> bool {
    exponent.is_constant()
        && exponent.number.fract() == 0.0
        && (1.0..=MAX_DISTRIBUTED_EXPONENT).contains(&exponent.number.abs())
}
