//! Writes a tape as a WebAssembly module. It does the interpreter's operations on the same operands, so results agree to the bit.
//!
//! Whatever depends on parameters alone is read from the tape's slots, so new values need no new code.

use super::compile::IMPORTED;
use super::tape::Instruction;
use super::{Binary, Tape, Unary};
use wasm_encoder::ValType::{F64, I32};
use wasm_encoder::{
    CodeSection, EntityType, ExportKind, ExportSection, Function, FunctionSection, ImportSection,
    InstructionSink, MemArg, MemArgTarget, MemoryType, Module, TypeSection,
};

/// The function's arguments. A local variable for each instruction follows them.
const TIME: u32 = 0;
const STATE: u32 = 1;
const SLOTS: u32 = 2;
const RESULTS: u32 = 3;
const LOCALS: u32 = 4;
const POWER: u32 = IMPORTED.len() as u32;

fn element(index: u32) -> MemArg {
    MemArg {
        offset: 8 * u64::from(index),
        align: 3,
        target: MemArgTarget::Memory(0),
        ordering: None,
    }
}

pub fn module(tape: &Tape) -> Vec<u8> {
    let (mut types, mut imports, mut functions) = (
        TypeSection::new(),
        ImportSection::new(),
        FunctionSection::new(),
    );
    types.ty().function([F64], [F64]);
    types.ty().function([F64, F64], [F64]);
    types.ty().function([F64, I32, I32, I32], []);
    imports.import(
        "env",
        "memory",
        MemoryType {
            minimum: 0,
            maximum: None,
            memory64: false,
            shared: false,
            page_size_log2: None,
        },
    );
    for place in 0..=POWER {
        imports.import(
            "env",
            &place.to_string(),
            EntityType::Function((place == POWER).into()),
        );
    }
    let (mut exports, mut code) = (ExportSection::new(), CodeSection::new());
    let mut body = Function::new([(tape.varying.len() as u32, F64)]);
    Writer {
        tape,
        code: body.instructions(),
    }
    .body();
    let mut module = Module::new();
    module
        .section(&types)
        .section(&imports)
        .section(functions.function(2));
    module
        .section(exports.export("run", ExportKind::Func, POWER + 1))
        .section(code.function(&body));
    module.finish()
}

struct Writer<'a> {
    tape: &'a Tape,
    code: InstructionSink<'a>,
}

impl<'a> Writer<'a> {
    /// The local variable of an instruction's slot.
    fn local(&self, slot: u32) -> Option<u32> {
        Some(LOCALS + slot.checked_sub(self.tape.first_varying() as u32)?)
    }

    /// Puts the values of some slots on the stack.
    fn get(&mut self, slots: &[u32]) -> &mut InstructionSink<'a> {
        for &slot in slots {
            match self.local(slot) {
                Some(local) => self.code.local_get(local),
                None if slot == 0 => self.code.local_get(TIME),
                None if slot as usize <= self.tape.states => {
                    self.code.local_get(STATE).f64_load(element(slot - 1))
                }
                None => self.code.local_get(SLOTS).f64_load(element(slot)),
            };
        }
        &mut self.code
    }

    fn body(&mut self) {
        // The solver reads results two at a time, and a processor is slow to read together what was written apart.
        // Each pair is stored as soon as it is known, which frees its registers.
        let mut pairs: Vec<(&[u32], u32)> =
            self.tape.results.chunks(2).zip((0..).step_by(2)).collect();
        pairs.sort_by_key(|pair| pair.0.iter().copied().max().unwrap_or(0));
        let mut instructions = self.tape.varying.iter().zip(LOCALS..).peekable();
        for (slots, place) in pairs {
            let last = slots.iter().max().and_then(|&slot| self.local(slot));
            while let Some((instruction, local)) = instructions.next_if(|own| Some(own.1) <= last) {
                self.instruction(*instruction).local_set(local);
            }
            self.code.local_get(RESULTS);
            if let &[first, second] = slots {
                self.get(&[first]).f64x2_splat();
                self.get(&[second])
                    .f64x2_replace_lane(1)
                    .v128_store(element(place));
            } else {
                self.get(slots).f64_store(element(place));
            }
        }
        self.code.end();
    }

    fn instruction(&mut self, instruction: Instruction) -> &mut InstructionSink<'a> {
        match instruction {
            Instruction::Add(a, b) | Instruction::Binary(Binary::Add, a, b) => {
                self.get(&[a, b]).f64_add()
            }
            Instruction::Sub(a, b) | Instruction::Binary(Binary::Sub, a, b) => {
                self.get(&[a, b]).f64_sub()
            }
            Instruction::Mul(a, b) | Instruction::Binary(Binary::Mul, a, b) => {
                self.get(&[a, b]).f64_mul()
            }
            Instruction::Div(a, b) | Instruction::Binary(Binary::Div, a, b) => {
                self.get(&[a, b]).f64_div()
            }
            Instruction::Binary(Binary::Min, a, b) => self.get(&[a, b]).f64_min(),
            Instruction::Binary(Binary::Max, a, b) => self.get(&[a, b]).f64_max(),
            Instruction::Binary(Binary::Pow, a, b) => self.get(&[a, b]).call(POWER),
            Instruction::Unary(Unary::Neg, a) => self.get(&[a]).f64_neg(),
            Instruction::Unary(Unary::Abs, a) => self.get(&[a]).f64_abs(),
            Instruction::Unary(Unary::Floor, a) => self.get(&[a]).f64_floor(),
            Instruction::Unary(Unary::Sqrt, a) => self.get(&[a]).f64_sqrt(),
            Instruction::Unary(op, a) => self
                .get(&[a])
                .call(IMPORTED.iter().take_while(|own| **own != op).count() as u32),
            // NaN is never swallowed: each of these two gives it unless its test compares equal to itself.
            Instruction::Binary(Binary::Less, a, b) => {
                self.get(&[a, b])
                    .f64_lt()
                    .f64_convert_i32_u()
                    .f64_const(f64::NAN.into());
                self.get(&[a, a]).f64_eq();
                self.get(&[b, b]).f64_eq().i32_and().select()
            }
            Instruction::Select(test, yes, no) => {
                self.get(&[no, yes, test])
                    .f64_const(0.0.into())
                    .f64_eq()
                    .select();
                self.get(&[test, test, test]).f64_eq().select()
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::graph::{Graph, Node, NodeId};
    use proptest::prelude::*;

    /// Runs a tape's module in another implementation of WebAssembly.
    fn run(tape: &Tape, t: f64, slots: &[f64]) -> Vec<f64> {
        let engine = wasmi::Engine::default();
        let (mut store, mut linker) = (wasmi::Store::new(&engine, ()), wasmi::Linker::new(&engine));
        let memory = wasmi::Memory::new(&mut store, wasmi::MemoryType::new(1, None)).unwrap();
        linker
            .define("env", "memory", memory)
            .unwrap()
            .func_wrap("env", &POWER.to_string(), |a, b| Binary::Pow.apply(a, b))
            .unwrap();
        for (place, op) in IMPORTED.into_iter().enumerate() {
            linker
                .func_wrap("env", &place.to_string(), move |x| op.apply(x))
                .unwrap();
        }
        memory
            .write(
                &mut store,
                0,
                slots
                    .iter()
                    .map(|value| value.to_le_bytes())
                    .collect::<Vec<_>>()
                    .as_flattened(),
            )
            .unwrap();
        let instance = linker
            .instantiate_and_start(
                &mut store,
                &wasmi::Module::new(&engine, module(tape)).unwrap(),
            )
            .unwrap();
        instance
            .get_typed_func::<(f64, i32, i32, i32), ()>(&store, "run")
            .unwrap()
            .call(&mut store, (t, 8, 0, 8000))
            .unwrap();
        memory.data(&store)[8000..]
            .as_chunks()
            .0
            .iter()
            .take(tape.len())
            .map(|&bytes| f64::from_le_bytes(bytes))
            .collect()
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn compiled_code_agrees_with_the_interpreter(
            steps in prop::collection::vec((0..19usize, prop::array::uniform3(0..1000usize)), 1..60),
            inputs in prop::array::uniform4(prop_oneof![6 => -3.0..3.0, 1 => prop::sample::select(vec![0.0, f64::NAN, f64::INFINITY])]),
        ) {
            let mut graph = Graph::default();
            let mut nodes: Vec<NodeId> = [Node::Time, Node::State(0), Node::State(1), Node::Param(0)].map(|node| graph.insert(node)).into();
            let unary = [Unary::Neg, Unary::Exp, Unary::Log, Unary::Sqrt, Unary::Sin, Unary::Cos, Unary::Abs, Unary::Floor, Unary::Tanh, Unary::Atan];
            let binary = [Binary::Add, Binary::Sub, Binary::Mul, Binary::Div, Binary::Pow, Binary::Min, Binary::Max, Binary::Less];
            for (op, arguments) in steps {
                let [a, b, c] = arguments.map(|argument| nodes[argument % nodes.len()]);
                nodes.push(graph.insert(match op {
                    0..10 => Node::Unary(unary[op], a),
                    10..18 => Node::Binary(binary[op - 10], a, b),
                    _ => Node::Select(a, b, c),
                }));
            }
            let tape = Tape::new(&graph, &nodes, 2);
            let mut evaluator = tape.bind(&inputs[3..]);
            let interpreted = evaluator.values(inputs[0], &inputs[1..3]);
            for (a, b) in interpreted.into_iter().zip(run(&tape, inputs[0], &evaluator.slots[..tape.first_varying()])) {
                prop_assert!(a == b || (a.is_nan() && b.is_nan()), "{a} is not {b}");
            }
        }
    }
}
