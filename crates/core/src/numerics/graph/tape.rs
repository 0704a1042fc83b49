//! Expressions as a flat program, with what cannot change during a run computed once.

use super::batches::Batches;
use super::compile::Compiled;
use super::op::select;
use super::table::Piece;
use super::{Binary, Graph, Node, NodeId, Table, Unary, Update};
use std::sync::{Arc, OnceLock};

/// An operation whose arguments are slots. The commonest have their own case, for speed.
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

#[derive(Debug)]
struct TableSlot {
    table: Arc<Table>,
    /// It is filled before the program runs.
    slot: usize,
    slot_of_delay: usize,
}

/// Slots are laid out as time, the states, the fixed values, then one for each instruction.
#[derive(Debug)]
pub struct Tape {
    pub(super) states: usize,
    /// Nodes that use neither time nor state, with slots for arguments, and the tables.
    fixed: Vec<Node>,
    tables: Vec<TableSlot>,
    pub(super) varying: Vec<Instruction>,
    pub(super) results: Vec<u32>,
    /// Set once the tape is known to outlast a change of parameters.
    compiled: OnceLock<Compiled>,
    batches: OnceLock<Option<Batches>>,
}

impl Tape {
    pub fn new(graph: &Graph, roots: &[NodeId], states: usize) -> Arc<Self> {
        let (mut varying_ids, fixed_ids): (Vec<_>, Vec<_>) = graph
            .reachable(roots)
            .into_iter()
            .partition(|&id| graph.uses(id).varies() && !matches!(graph.node(id), Node::Table(..)));
        // What depends on time alone goes first, so that its calls interrupt nothing.
        let of_state: Vec<NodeId> = varying_ids
            .extract_if(.., |id| graph.uses(*id).state)
            .collect();
        let mut slots = vec![NodeId::ZERO; graph.len()];
        let (mut fixed, mut tables, mut varying) = (Vec::new(), Vec::new(), Vec::new());
        for id in fixed_ids.into_iter().chain(varying_ids).chain(of_state) {
            let mut slot = 1 + states + fixed.len() + varying.len();
            match graph.node(id).map(|argument| slots[argument.index()]) {
                Node::Time => slot = 0,
                Node::State(index) => slot = 1 + index,
                node @ Node::Table(index, delay) => {
                    tables.push(TableSlot {
                        table: Arc::clone(graph.table(index)),
                        slot,
                        slot_of_delay: delay.index(),
                    });
                    fixed.push(node);
                }
                node if !graph.uses(id).varies() => fixed.push(node),
                node => varying.extend(Instruction::of(node)),
            }
            slots[id.index()] = NodeId(slot as u32);
        }
        let results = roots.iter().map(|root| slots[root.index()].0).collect();
        Arc::new(Self {
            states,
            fixed,
            tables,
            varying,
            results,
            compiled: OnceLock::new(),
            batches: OnceLock::new(),
        })
    }

    /// Compiles it where the host can, and else batches it. Compiling pays only for a tape that belongs to a model, and not to its values.
    pub fn compiled(self: &Arc<Self>) -> Arc<Self> {
        if let Some(compiled) = Compiled::new(self).filter(|compiled| self.agrees_with(compiled)) {
            self.compiled.get_or_init(|| compiled);
        } else {
            self.batch();
        }
        Arc::clone(self)
    }

    /// Sorts it for the interpreter, which costs as much as a few dozen evaluations.
    pub fn batch(&self) {
        self.batches.get_or_init(|| Batches::new(self));
    }

    /// The interpreter's verdict on compiled code, at some scattered points.
    fn agrees_with(self: &Arc<Self>, compiled: &Compiled) -> bool {
        let mut judge = self.unbound();
        [0.7, 113.0].into_iter().all(|t: f64| {
            (0..self.first_varying())
                .for_each(|slot| judge.slots[slot] = 1.1 + (t * slot as f64).sin());
            let (state, mut results) =
                (judge.slots[1..=self.states].to_vec(), vec![0.0; self.len()]);
            judge.read_tables(t);
            compiled.run(t, &state, &judge.slots, &mut results);
            judge
                .values(t, &state)
                .iter()
                .zip(results)
                .all(|(&a, b)| a == b || (a.is_nan() && b.is_nan()))
        })
    }

    /// The number of results.
    pub fn len(&self) -> usize {
        self.results.len()
    }

    /// The number of operations in one evaluation.
    pub fn cost(&self) -> u64 {
        (self.varying.len() + self.states + self.results.len()) as u64
    }

    fn unbound(self: &Arc<Self>) -> Evaluator {
        let (slots, pieces) = (
            vec![0.0; self.first_varying() + self.varying.len()],
            vec![Piece::NONE; self.tables.len()],
        );
        Evaluator {
            tape: Arc::clone(self),
            slots,
            pieces,
            noise: Vec::new(),
        }
    }

    pub fn bind(self: &Arc<Self>, parameters: &[f64]) -> Evaluator {
        let mut evaluator = self.unbound();
        evaluator.set_parameters(parameters);
        evaluator
    }

    pub(super) fn first_varying(&self) -> usize {
        1 + self.states + self.fixed.len()
    }
}

impl Instruction {
    fn of(node: Node) -> Option<Self> {
        Some(match node {
            Node::Binary(Binary::Add, a, b) => Self::Add(a.0, b.0),
            Node::Binary(Binary::Sub, a, b) => Self::Sub(a.0, b.0),
            Node::Binary(Binary::Mul, a, b) => Self::Mul(a.0, b.0),
            Node::Binary(Binary::Div, a, b) => Self::Div(a.0, b.0),
            Node::Binary(op, a, b) => Self::Binary(op, a.0, b.0),
            Node::Unary(op, a) => Self::Unary(op, a.0),
            Node::Select(test, a, b) => Self::Select(test.0, a.0, b.0),
            _ => return None,
        })
    }

    #[inline(always)]
    pub(super) fn apply(self, slots: &[f64]) -> f64 {
        let at = |index: u32| slots[index as usize];
        match self {
            Self::Add(a, b) => at(a) + at(b),
            Self::Sub(a, b) => at(a) - at(b),
            Self::Mul(a, b) => at(a) * at(b),
            Self::Div(a, b) => at(a) / at(b),
            Self::Unary(op, a) => op.apply(at(a)),
            Self::Binary(op, a, b) => op.apply(at(a), at(b)),
            Self::Select(test, a, b) => select(at(test), at(a), at(b)),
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
            Self::Select(test, a, b) => [test, a, b],
        }
    }
}

/// A tape with values for its parameters.
#[derive(Clone, Debug)]
pub struct Evaluator {
    tape: Arc<Tape>,
    pub(super) slots: Vec<f64>,
    /// The last that was read of each table.
    pieces: Vec<Piece>,
    noise: Vec<f64>,
}

impl Evaluator {
    pub fn tape(&self) -> &Tape {
        &self.tape
    }

    pub fn set_parameters(&mut self, parameters: &[f64]) {
        for (offset, node) in self.tape.fixed.iter().enumerate() {
            self.slots[1 + self.tape.states + offset] = match node {
                Node::Param(index) => parameters[*index],
                _ => node
                    .apply(|slot| self.slots[slot.index()])
                    .unwrap_or(f64::NAN),
            };
        }
        // A delay may have changed.
        self.pieces.fill(Piece::NONE);
    }

    #[inline(never)]
    fn read_tables(&mut self, t: f64) {
        for (
            TableSlot {
                table,
                slot,
                slot_of_delay,
            },
            piece,
        ) in self.tape.tables.iter().zip(&mut self.pieces)
        {
            if !piece.holds(t) {
                *piece = table.delayed(self.slots[*slot_of_delay]).piece(t);
            }
            self.slots[*slot] = piece.at(t);
        }
    }

    #[inline(always)]
    pub fn evaluate(&mut self, t: f64, state: &[f64], results: &mut [f64]) {
        if !self.pieces.is_empty() {
            self.read_tables(t);
        }
        let ran = self
            .tape
            .compiled
            .get()
            .is_some_and(|compiled| compiled.run(t, state, &self.slots, results));
        if !ran {
            self.interpret(t, state, results);
        }
    }

    #[inline(never)]
    fn interpret(&mut self, t: f64, state: &[f64], results: &mut [f64]) {
        self.run(t, state);
        for (result, &slot) in results.iter_mut().zip(&self.tape.results) {
            *result = self.slots[slot as usize];
        }
    }

    /// [`Evaluator::evaluate`] into a new vector.
    pub fn values(&mut self, t: f64, state: &[f64]) -> Vec<f64> {
        let mut results = vec![0.0; self.tape.len()];
        self.evaluate(t, state, &mut results);
        results
    }

    fn run(&mut self, t: f64, state: &[f64]) {
        let tape = &*self.tape;
        let slots = &mut self.slots[..];
        slots[0] = t;
        slots[1..=tape.states].copy_from_slice(&state[..tape.states]);
        if let Some(Some(batches)) = tape.batches.get() {
            return batches.run(slots);
        }
        for (slot, instruction) in (tape.first_varying()..).zip(&tape.varying) {
            slots[slot] = instruction.apply(slots);
        }
    }

    /// Evaluates by the interpreter, which keeps what an [`Update`] starts from.
    pub fn evaluate_and_keep(&mut self, t: f64, state: &[f64], results: &mut [f64]) {
        self.read_tables(t);
        self.interpret(t, state, results);
    }

    /// Rewrites the update's results, with the same bits as a whole evaluation at the time of the last would give.
    pub fn update(&mut self, update: &Update, state: &[f64], results: &mut [f64]) {
        let (tape, slots) = (&*self.tape, &mut self.slots[..]);
        update
            .states
            .iter()
            .for_each(|&changed| slots[1 + changed] = state[changed]);
        let first = tape.first_varying();
        for &place in &update.instructions {
            slots[first + place as usize] = tape.varying[place as usize].apply(slots);
        }
        update
            .results
            .iter()
            .for_each(|&result| results[result] = slots[tape.results[result] as usize]);
    }

    /// A bound on how far rounding moves each result, in units of the machine's epsilon
    /// (a running error bound). It is far above the result's size where terms cancel.
    pub fn rounding(&mut self, t: f64, state: &[f64], bounds: &mut [f64]) {
        self.read_tables(t);
        self.run(t, state);
        let (tape, slots, noise) = (&*self.tape, &self.slots, &mut self.noise);
        noise.resize(slots.len(), 0.0);
        for slot in 0..=tape.states {
            noise[slot] = slots[slot].abs();
        }
        for (slot, instruction) in (tape.first_varying()..).zip(&tape.varying) {
            let value = |index: u32| slots[index as usize];
            let size = |index: u32| value(index).abs();
            let error = |index: u32| noise[index as usize];
            let own = slots[slot].abs();
            let inherited = match *instruction {
                Instruction::Add(a, b) | Instruction::Sub(a, b) => error(a) + error(b),
                Instruction::Mul(a, b) => error(a) * size(b) + size(a) * error(b),
                Instruction::Div(a, b) => (error(a) + own * error(b)) / size(b),
                Instruction::Unary(Unary::Exp, a) => own * error(a),
                Instruction::Unary(Unary::Log, a) => error(a) / size(a),
                Instruction::Unary(Unary::Sqrt, a) => error(a) / own,
                Instruction::Unary(Unary::Floor, _) => 0.0,
                Instruction::Unary(_, a) => error(a),
                Instruction::Binary(Binary::Pow, a, b) => {
                    own * (size(b) * error(a) / size(a) + error(b))
                }
                Instruction::Binary(Binary::Less, ..) => 0.0,
                Instruction::Binary(_, a, b) => error(if slots[slot] == value(a) { a } else { b }),
                Instruction::Select(test, a, b) => select(value(test), error(a), error(b)),
            };
            noise[slot] = if inherited.is_finite() {
                own + inherited
            } else {
                own
            };
        }
        for (bound, &slot) in bounds.iter_mut().zip(&tape.results) {
            *bound = noise[slot as usize];
        }
    }
}
