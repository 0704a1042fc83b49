//! The nodes of an expression graph.

use super::op::{self, Binary, Unary};

/// The index of a node in its graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId {
    pub(super) index: u32,
}

impl NodeId {
    /// The constant 0, which is the first node of every graph.
    pub const ZERO: Self = Self { index: 0 };
    /// The constant 1, which is the second node of every graph.
    pub const ONE: Self = Self { index: 1 };

    pub(super) fn from_index(index: usize) -> Self {
        Self {
            index: index as u32,
        }
    }

    pub fn index(self) -> usize {
        self.index as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// The bits of a number, so that nodes can be hashed.
    Const(u64),
    Time,
    /// The table with this index, read at the time minus a delay that is constant during a run.
    Table(usize, NodeId),
    Param(usize),
    State(usize),
    Unary(Unary, NodeId),
    Binary(Binary, NodeId, NodeId),
    /// A test, the value if it holds and the value if not.
    Select(NodeId, NodeId, NodeId),
}

impl Node {
    pub fn arguments(self) -> impl Iterator<Item = NodeId> {
        let (padded, count) = match self {
            Self::Unary(_, argument) | Self::Table(_, argument) => ([argument; 3], 1),
            Self::Binary(_, left, right) => ([left, right, right], 2),
            Self::Select(test, yes, no) => ([test, yes, no], 3),
            _ => ([NodeId::ZERO; 3], 0),
        };
        padded.into_iter().take(count)
    }

    /// A copy of this node with each argument replaced.
    pub fn map(self, mut replace: impl FnMut(NodeId) -> NodeId) -> Self {
        match self {
            Self::Unary(op, argument) => Self::Unary(op, replace(argument)),
            Self::Binary(op, left, right) => Self::Binary(op, replace(left), replace(right)),
            Self::Select(test, yes, no) => Self::Select(replace(test), replace(yes), replace(no)),
            Self::Table(index, delay) => Self::Table(index, replace(delay)),
            leaf => leaf,
        }
    }

    /// The value of a constant or an operation, given those of its arguments; `None` for an input.
    pub fn apply(self, value_of: impl Fn(NodeId) -> f64) -> Option<f64> {
        match self {
            Self::Const(bits) => Some(f64::from_bits(bits)),
            Self::Unary(op, argument) => Some(op.apply(value_of(argument))),
            Self::Binary(op, left, right) => Some(op.apply(value_of(left), value_of(right))),
            Self::Select(test, yes, no) => {
                Some(op::select(value_of(test), value_of(yes), value_of(no)))
            }
            Self::Time | Self::Table(..) | Self::Param(_) | Self::State(_) => None,
        }
    }
}

/// The kinds of input that a node depends on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dependencies {
    pub time: bool,
    pub state: bool,
    pub param: bool,
}

impl Dependencies {
    /// What a node reads directly, not counting its arguments.
    pub(super) fn direct(node: Node) -> Self {
        Self {
            time: matches!(node, Node::Time | Node::Table(..)),
            state: matches!(node, Node::State(_)),
            param: matches!(node, Node::Param(_)),
        }
    }

    pub(super) fn union(self, other: Self) -> Self {
        Self {
            time: self.time || other.time,
            state: self.state || other.state,
            param: self.param || other.param,
        }
    }

    /// Whether the value can change during a run.
    pub fn varies(self) -> bool {
        self.time || self.state
    }

    pub fn time_only(self) -> bool {
        self.time && !self.state
    }
}
