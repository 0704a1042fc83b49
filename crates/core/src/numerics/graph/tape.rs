//! Expressions as a straight-line program, with what cannot change during a run computed once.

use super::batches::Batches;
use super::compile::Compiled;
use super::op::select;
use super::{Binary, Evaluator, Graph, Node, NodeId, Table, Unary};
use std::sync::{Arc, OnceLock};

pub(super) const TIME_SLOT: usize = 0;
pub(super) const FIRST_STATE_SLOT: usize = 1;

/// An operation whose arguments are slots. The commonest have separate variants, for speed.
#[derive(Clone, Copy, Debug)]
pub(super) enum Instruction {
    Add(u32, u32),
    Sub(u32, u32),
    Mul(u32, u32),
    Div(u32, u32),
    Unary(Unary, u32),
    Binary(Binary, u32, u32),
    Select(u32, u32, u32),
}

/// A table whose value is written to a slot before the instructions run.
#[derive(Debug)]
pub(super) struct TableSlot {
    pub table: Arc<Table>,
    pub value_slot: usize,
    pub delay_slot: usize,
}

/// A program over an array of slots: time, the states, the fixed values, then the result of each
/// instruction.
#[derive(Debug)]
pub struct Tape {
    pub(super) state_count: usize,
    /// The tables, and the nodes that use neither time nor state. Their arguments are slots.
    pub(super) fixed: Vec<Node>,
    pub(super) tables: Vec<TableSlot>,
    pub(super) instructions: Vec<Instruction>,
    pub(super) result_slots: Vec<u32>,
    /// Set once the tape is known to outlast a change of parameters.
    pub(super) compiled: OnceLock<Compiled>,
    /// Holds `None` if batches would not be faster.
    pub(super) batches: OnceLock<Option<Batches>>,
}

/// The nodes that `roots` need: the fixed ones and the tables, then those that depend on time
/// alone, then the rest. Calls such as `sin(t)` then do not interrupt the arithmetic on states.
fn evaluation_order(graph: &Graph, roots: &[NodeId]) -> Vec<NodeId> {
    let mut fixed = Vec::new();
    let mut time_dependent = Vec::new();
    let mut state_dependent = Vec::new();
    for id in graph.reachable(roots) {
        if !graph.dependencies(id).varies() || matches!(graph.node(id), Node::Table(..)) {
            fixed.push(id);
        } else if graph.dependencies(id).state {
            state_dependent.push(id);
        } else {
            time_dependent.push(id);
        }
    }
    [fixed, time_dependent, state_dependent].concat()
}

impl Tape {
    pub fn new(graph: &Graph, roots: &[NodeId], state_count: usize) -> Arc<Self> {
        let mut tape = Self {
            state_count,
            fixed: Vec::new(),
            tables: Vec::new(),
            instructions: Vec::new(),
            result_slots: Vec::new(),
            compiled: OnceLock::new(),
            batches: OnceLock::new(),
        };
        // Slots are stored as node ids, so that `Node::map` can make them a node's arguments.
        let mut slot_of = vec![NodeId::ZERO; graph.len()];
        for id in evaluation_order(graph, roots) {
            let node = graph.node(id).map(|argument| slot_of[argument.index()]);
            let slot = tape.push(graph, node, graph.dependencies(id).varies());
            slot_of[id.index()] = NodeId::from_index(slot);
        }
        tape.result_slots = roots
            .iter()
            .map(|root| slot_of[root.index()].index)
            .collect();
        Arc::new(tape)
    }

    /// Appends a node whose arguments are slots, and returns the slot of its value.
    fn push(&mut self, graph: &Graph, node: Node, varies: bool) -> usize {
        let new_slot = self.slot_count();
        match node {
            Node::Time => return TIME_SLOT,
            Node::State(index) => return FIRST_STATE_SLOT + index,
            Node::Table(index, delay) => {
                self.tables.push(TableSlot {
                    table: Arc::clone(graph.table(index)),
                    value_slot: new_slot,
                    delay_slot: delay.index(),
                });
                self.fixed.push(node);
            }
            _ if !varies => self.fixed.push(node),
            _ => self.instructions.extend(Instruction::from_node(node)),
        }
        new_slot
    }

    /// Compiles the tape if the host can, and otherwise batches it. Compiling pays only for a tape
    /// that is kept while the parameters change.
    pub fn compiled(self: &Arc<Self>) -> Arc<Self> {
        match Compiled::new(self) {
            Some(compiled) if self.agrees_with(&compiled) => {
                self.compiled.get_or_init(|| compiled);
            }
            _ => self.batch(),
        }
        Arc::clone(self)
    }

    /// Sorts the instructions into [`Batches`], which costs as much as a few dozen evaluations.
    pub fn batch(&self) {
        self.batches.get_or_init(|| Batches::new(self));
    }

    /// Whether compiled code gives the interpreter's results at two arbitrary points.
    fn agrees_with(self: &Arc<Self>, compiled: &Compiled) -> bool {
        let mut interpreter = Evaluator::new(self);
        [0.7, 113.0].into_iter().all(|t: f64| {
            for slot in 0..self.first_instruction_slot() {
                interpreter.slots[slot] = 1.1 + (t * slot as f64).sin();
            }
            let state = interpreter.slots[FIRST_STATE_SLOT..][..self.state_count].to_vec();
            interpreter.read_tables(t);

            let mut results = vec![0.0; self.len()];
            compiled.run(t, &state, &interpreter.slots, &mut results);
            let expected = interpreter.values(t, &state);
            std::iter::zip(expected, results).all(|(a, b)| a == b || (a.is_nan() && b.is_nan()))
        })
    }

    /// The number of results.
    pub fn len(&self) -> usize {
        self.result_slots.len()
    }

    /// The parameters that it reads.
    pub fn parameters(&self) -> impl Iterator<Item = usize> {
        self.fixed.iter().filter_map(|node| match node {
            Node::Param(index) => Some(*index),
            _ => None,
        })
    }

    /// The number of operations in one evaluation.
    pub fn cost(&self) -> u64 {
        (self.instructions.len() + self.state_count + self.result_slots.len()) as u64
    }

    /// An evaluator of this tape with these values of the parameters.
    pub fn bind(self: &Arc<Self>, parameters: &[f64]) -> Evaluator {
        let mut evaluator = Evaluator::new(self);
        evaluator.set_parameters(parameters);
        evaluator
    }

    pub(super) fn first_fixed_slot(&self) -> usize {
        FIRST_STATE_SLOT + self.state_count
    }

    pub(super) fn first_instruction_slot(&self) -> usize {
        self.first_fixed_slot() + self.fixed.len()
    }

    pub(super) fn slot_count(&self) -> usize {
        self.first_instruction_slot() + self.instructions.len()
    }
}

impl Instruction {
    /// The instruction for a node whose arguments are slots; `None` unless it is an operation.
    fn from_node(node: Node) -> Option<Self> {
        Some(match node {
            Node::Binary(Binary::Add, a, b) => Self::Add(a.index, b.index),
            Node::Binary(Binary::Sub, a, b) => Self::Sub(a.index, b.index),
            Node::Binary(Binary::Mul, a, b) => Self::Mul(a.index, b.index),
            Node::Binary(Binary::Div, a, b) => Self::Div(a.index, b.index),
            Node::Binary(op, a, b) => Self::Binary(op, a.index, b.index),
            Node::Unary(op, a) => Self::Unary(op, a.index),
            Node::Select(test, yes, no) => Self::Select(test.index, yes.index, no.index),
            _ => return None,
        })
    }

    #[inline(always)]
    pub(super) fn apply(self, slots: &[f64]) -> f64 {
        let read = |slot: u32| slots[slot as usize];
        match self {
            Self::Add(a, b) => read(a) + read(b),
            Self::Sub(a, b) => read(a) - read(b),
            Self::Mul(a, b) => read(a) * read(b),
            Self::Div(a, b) => read(a) / read(b),
            Self::Unary(op, a) => op.apply(read(a)),
            Self::Binary(op, a, b) => op.apply(read(a), read(b)),
            Self::Select(test, yes, no) => select(read(test), read(yes), read(no)),
        }
    }

    /// The slots that it reads, the last repeated to make three.
    pub(super) fn arguments(self) -> [u32; 3] {
        match self {
            Self::Add(a, b)
            | Self::Sub(a, b)
            | Self::Mul(a, b)
            | Self::Div(a, b)
            | Self::Binary(_, a, b) => [a, b, b],
            Self::Unary(_, a) => [a; 3],
            Self::Select(test, yes, no) => [test, yes, no],
        }
    }
}
