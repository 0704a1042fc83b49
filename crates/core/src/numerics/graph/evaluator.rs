//! Runs a tape, by its compiled code if it has any and otherwise by an interpreter.

use super::op::select;
use super::table::Piece;
use super::tape::{FIRST_STATE_SLOT, Instruction, TIME_SLOT};
use super::{Binary, Node, Tape, Unary, Update};
use std::sync::Arc;

/// A tape with values for its parameters.
#[derive(Clone, Debug)]
pub struct Evaluator {
    tape: Arc<Tape>,
    pub(super) slots: Vec<f64>,
    /// For each table, the piece that was read last.
    cached_pieces: Vec<Piece>,
    /// Working space for [`Evaluator::running_error_bounds`], with a bound for each slot.
    error_bounds: Vec<f64>,
}

impl Evaluator {
    /// An evaluator whose parameters are not yet set.
    pub(super) fn new(tape: &Arc<Tape>) -> Self {
        Self {
            tape: Arc::clone(tape),
            slots: vec![0.0; tape.slot_count()],
            cached_pieces: vec![Piece::EMPTY; tape.tables.len()],
            error_bounds: Vec::new(),
        }
    }

    pub fn tape(&self) -> &Tape {
        &self.tape
    }

    /// Computes every value that depends on the parameters alone.
    pub fn set_parameters(&mut self, parameters: &[f64]) {
        for (slot, node) in (self.tape.first_fixed_slot()..).zip(&self.tape.fixed) {
            self.slots[slot] = match node {
                Node::Param(index) => parameters[*index],
                _ => node
                    .apply(|argument| self.slots[argument.index()])
                    .unwrap_or(f64::NAN),
            };
        }
        // A delay may have changed.
        self.cached_pieces.fill(Piece::EMPTY);
    }

    #[inline(never)]
    pub(super) fn read_tables(&mut self, t: f64) {
        for (lookup, piece) in self.tape.tables.iter().zip(&mut self.cached_pieces) {
            if !piece.contains(t) {
                let delay = self.slots[lookup.delay_slot];
                *piece = lookup.table.delayed(delay).piece_at(t);
            }
            self.slots[lookup.value_slot] = piece.at(t);
        }
    }

    #[inline(always)]
    pub fn evaluate(&mut self, t: f64, state: &[f64], results: &mut [f64]) {
        if !self.cached_pieces.is_empty() {
            self.read_tables(t);
        }
        if let Some(compiled) = self.tape.compiled.get()
            && compiled.run(t, state, &self.slots, results)
        {
            return;
        }
        self.interpret(t, state, results);
    }

    #[inline(never)]
    fn interpret(&mut self, t: f64, state: &[f64], results: &mut [f64]) {
        self.run_instructions(t, state);
        for (result, &slot) in results.iter_mut().zip(&self.tape.result_slots) {
            *result = self.slots[slot as usize];
        }
    }

    /// [`Evaluator::evaluate`] into a new vector.
    pub fn values(&mut self, t: f64, state: &[f64]) -> Vec<f64> {
        let mut results = vec![0.0; self.tape.len()];
        self.evaluate(t, state, &mut results);
        results
    }

    fn run_instructions(&mut self, t: f64, state: &[f64]) {
        let tape = &*self.tape;
        let slots = &mut self.slots[..];
        slots[TIME_SLOT] = t;
        slots[FIRST_STATE_SLOT..tape.first_fixed_slot()]
            .copy_from_slice(&state[..tape.state_count]);
        if let Some(Some(batches)) = tape.batches.get() {
            return batches.run(slots);
        }
        for (slot, instruction) in (tape.first_instruction_slot()..).zip(&tape.instructions) {
            slots[slot] = instruction.apply(slots);
        }
    }

    /// Evaluates by the interpreter, which keeps the intermediate values that an [`Update`] needs.
    pub fn evaluate_and_keep(&mut self, t: f64, state: &[f64], results: &mut [f64]) {
        self.read_tables(t);
        self.interpret(t, state, results);
    }

    /// Recomputes the results that depend on the update's states. They have the same bits as a
    /// full evaluation would give at the time of the last full evaluation.
    pub fn update(&mut self, update: &Update, state: &[f64], results: &mut [f64]) {
        let tape = &*self.tape;
        let slots = &mut self.slots[..];
        for &changed in &update.states {
            slots[FIRST_STATE_SLOT + changed] = state[changed];
        }
        let first_slot = tape.first_instruction_slot();
        for &index in &update.instructions {
            let index = index as usize;
            slots[first_slot + index] = tape.instructions[index].apply(slots);
        }
        for &result in &update.results {
            results[result] = slots[tape.result_slots[result] as usize];
        }
    }

    /// A running error bound (Wilkinson): how far rounding can move each result, in units of the
    /// machine epsilon. It is far above the result's magnitude where terms cancel.
    pub fn running_error_bounds(&mut self, t: f64, state: &[f64], bounds: &mut [f64]) {
        self.read_tables(t);
        self.run_instructions(t, state);
        let tape = &*self.tape;
        let slots = &self.slots;
        let errors = &mut self.error_bounds;
        errors.resize(slots.len(), 0.0);
        // Time and the states have one rounding each, and the fixed values count as exact.
        for slot in 0..tape.first_fixed_slot() {
            errors[slot] = slots[slot].abs();
        }
        for (slot, &instruction) in (tape.first_instruction_slot()..).zip(&tape.instructions) {
            let result = slots[slot];
            let propagated = propagated_error(instruction, result, slots, errors);
            errors[slot] = if propagated.is_finite() {
                result.abs() + propagated
            } else {
                result.abs()
            };
        }
        for (bound, &slot) in bounds.iter_mut().zip(&tape.result_slots) {
            *bound = errors[slot as usize];
        }
    }
}

/// To first order, the error that an instruction's result inherits from its arguments.
#[inline]
fn propagated_error(instruction: Instruction, result: f64, slots: &[f64], errors: &[f64]) -> f64 {
    let value = |slot: u32| slots[slot as usize];
    let magnitude = |slot: u32| value(slot).abs();
    let error = |slot: u32| errors[slot as usize];
    match instruction {
        Instruction::Add(a, b) | Instruction::Sub(a, b) => error(a) + error(b),
        Instruction::Mul(a, b) => error(a) * magnitude(b) + magnitude(a) * error(b),
        Instruction::Div(a, b) => (error(a) + result.abs() * error(b)) / magnitude(b),
        Instruction::Unary(Unary::Exp, a) => result.abs() * error(a),
        Instruction::Unary(Unary::Log, a) => error(a) / magnitude(a),
        Instruction::Unary(Unary::Sqrt, a) => error(a) / result.abs(),
        Instruction::Unary(Unary::Floor, _) => 0.0,
        Instruction::Unary(_, a) => error(a),
        Instruction::Binary(Binary::Pow, a, b) => {
            result.abs() * (magnitude(b) * error(a) / magnitude(a) + error(b))
        }
        Instruction::Binary(Binary::Less, ..) => 0.0,
        // `min` and `max` pass on the error of the argument that they choose.
        Instruction::Binary(_, a, _) if result == value(a) => error(a),
        Instruction::Binary(_, _, b) => error(b),
        Instruction::Select(test, yes, no) => select(value(test), error(yes), error(no)),
    }
}
