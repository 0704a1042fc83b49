//! Writes a tape as a WebAssembly module. It does the interpreter's operations on the same
//! operands, so the results agree to the bit.
//!
//! Whatever depends on parameters alone is read from the tape's slots, so new values need no new
//! code.

use super::compile::IMPORTED;
use super::tape::{FIRST_STATE_SLOT, Instruction, TIME_SLOT};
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
const FIRST_LOCAL: u32 = 4;

/// Indexes of functions: the imports, which end with the power, and then the tape's.
const POWER_FUNCTION: u32 = IMPORTED.len() as u32;
const RUN_FUNCTION: u32 = POWER_FUNCTION + 1;

/// Indexes into [`type_section`].
const UNARY_TYPE: u32 = 0;
const BINARY_TYPE: u32 = 1;
const RUN_TYPE: u32 = 2;

/// The memory operand for one element of an array of `f64`.
fn array_element(index: u32) -> MemArg {
    MemArg {
        offset: 8 * u64::from(index),
        align: 3,
        target: MemArgTarget::Memory(0),
        ordering: None,
    }
}

/// The bytes of a module that exports the tape as the function `run`.
pub fn module(tape: &Tape) -> Vec<u8> {
    let mut functions = FunctionSection::new();
    functions.function(RUN_TYPE);

    let mut exports = ExportSection::new();
    exports.export("run", ExportKind::Func, RUN_FUNCTION);

    let mut body = Function::new([(tape.instructions.len() as u32, F64)]);
    let mut emitter = Emitter {
        tape,
        code: body.instructions(),
    };
    emitter.emit_body();
    let mut code = CodeSection::new();
    code.function(&body);

    let mut module = Module::new();
    module
        .section(&type_section())
        .section(&import_section())
        .section(&functions)
        .section(&exports)
        .section(&code);
    module.finish()
}

fn type_section() -> TypeSection {
    let mut types = TypeSection::new();
    types.ty().function([F64], [F64]);
    types.ty().function([F64, F64], [F64]);
    types.ty().function([F64, I32, I32, I32], []);
    types
}

fn import_section() -> ImportSection {
    let memory = MemoryType {
        minimum: 0,
        maximum: None,
        memory64: false,
        shared: false,
        page_size_log2: None,
    };
    let mut imports = ImportSection::new();
    imports.import("env", "memory", memory);
    for function in 0..=POWER_FUNCTION {
        let signature = match function {
            POWER_FUNCTION => BINARY_TYPE,
            _ => UNARY_TYPE,
        };
        imports.import(
            "env",
            &function.to_string(),
            EntityType::Function(signature),
        );
    }
    imports
}

/// The index of the function that is imported for an operation.
fn imported_function(op: Unary) -> u32 {
    let earlier = IMPORTED.iter().take_while(|&&imported| imported != op);
    earlier.count() as u32
}

struct Emitter<'a> {
    tape: &'a Tape,
    code: InstructionSink<'a>,
}

impl<'a> Emitter<'a> {
    /// The local variable that holds a slot; `None` unless an instruction writes that slot.
    fn local_of(&self, slot: u32) -> Option<u32> {
        let instruction = slot.checked_sub(self.tape.first_instruction_slot() as u32)?;
        Some(FIRST_LOCAL + instruction)
    }

    /// Puts the values of some slots on the stack.
    fn load(&mut self, slots: &[u32]) -> &mut InstructionSink<'a> {
        for &slot in slots {
            if let Some(local) = self.local_of(slot) {
                self.code.local_get(local);
            } else if slot as usize == TIME_SLOT {
                self.code.local_get(TIME);
            } else if (slot as usize) < self.tape.first_fixed_slot() {
                let state = slot - FIRST_STATE_SLOT as u32;
                self.code.local_get(STATE).f64_load(array_element(state));
            } else {
                self.code.local_get(SLOTS).f64_load(array_element(slot));
            }
        }
        &mut self.code
    }

    /// Results are stored in pairs, because the solver reads them in pairs, and a processor is slow
    /// to read together what was written apart. Each pair is stored as soon as it is known, which
    /// frees its registers.
    fn emit_body(&mut self) {
        let tape = self.tape;
        let last_slot = |slots: &[u32]| slots.iter().copied().max().unwrap_or(0);
        let first_results = (0..).step_by(2);
        let mut pairs: Vec<(&[u32], u32)> =
            tape.result_slots.chunks(2).zip(first_results).collect();
        pairs.sort_by_key(|&(slots, _)| last_slot(slots));

        let mut next_local = FIRST_LOCAL;
        for (slots, first_result) in pairs {
            if let Some(last_needed) = self.local_of(last_slot(slots)) {
                while next_local <= last_needed {
                    let instruction = tape.instructions[(next_local - FIRST_LOCAL) as usize];
                    self.emit_instruction(instruction).local_set(next_local);
                    next_local += 1;
                }
            }
            self.store_results(slots, first_result);
        }
        self.code.end();
    }

    /// Stores one slot, or two as a vector, among the results.
    fn store_results(&mut self, slots: &[u32], first_result: u32) {
        let destination = array_element(first_result);
        self.code.local_get(RESULTS);
        if let &[first, second] = slots {
            self.load(&[first]).f64x2_splat();
            self.load(&[second]).f64x2_replace_lane(1);
            self.code.v128_store(destination);
        } else {
            self.load(slots).f64_store(destination);
        }
    }

    /// Puts an instruction's result on the stack.
    fn emit_instruction(&mut self, instruction: Instruction) -> &mut InstructionSink<'a> {
        match instruction {
            Instruction::Add(a, b) | Instruction::Binary(Binary::Add, a, b) => {
                self.load(&[a, b]).f64_add()
            }
            Instruction::Sub(a, b) | Instruction::Binary(Binary::Sub, a, b) => {
                self.load(&[a, b]).f64_sub()
            }
            Instruction::Mul(a, b) | Instruction::Binary(Binary::Mul, a, b) => {
                self.load(&[a, b]).f64_mul()
            }
            Instruction::Div(a, b) | Instruction::Binary(Binary::Div, a, b) => {
                self.load(&[a, b]).f64_div()
            }
            Instruction::Binary(Binary::Min, a, b) => self.load(&[a, b]).f64_min(),
            Instruction::Binary(Binary::Max, a, b) => self.load(&[a, b]).f64_max(),
            Instruction::Binary(Binary::Pow, a, b) => self.load(&[a, b]).call(POWER_FUNCTION),
            Instruction::Unary(Unary::Neg, a) => self.load(&[a]).f64_neg(),
            Instruction::Unary(Unary::Abs, a) => self.load(&[a]).f64_abs(),
            Instruction::Unary(Unary::Floor, a) => self.load(&[a]).f64_floor(),
            Instruction::Unary(Unary::Sqrt, a) => self.load(&[a]).f64_sqrt(),
            Instruction::Unary(op, a) => self.load(&[a]).call(imported_function(op)),
            // These two propagate NaN, which they detect by comparing a value with itself.
            Instruction::Binary(Binary::Less, a, b) => {
                self.load(&[a, b])
                    .f64_lt()
                    .f64_convert_i32_u()
                    .f64_const(f64::NAN.into());
                self.load(&[a, a]).f64_eq();
                self.load(&[b, b]).f64_eq().i32_and().select()
            }
            Instruction::Select(test, yes, no) => {
                self.load(&[no, yes, test])
                    .f64_const(0.0.into())
                    .f64_eq()
                    .select();
                self.load(&[test, test, test]).f64_eq().select()
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::graph::tests::{BINARY, UNARY};
    use crate::numerics::graph::{Graph, Node, NodeId};
    use proptest::prelude::*;

    /// The slots are at the start of memory, and the states are among them.
    const SLOTS_ADDRESS: i32 = 0;
    const STATE_ADDRESS: i32 = 8;
    const RESULTS_ADDRESS: i32 = 8000;

    fn linker(engine: &wasmi::Engine, memory: wasmi::Memory) -> wasmi::Linker<()> {
        let mut linker = wasmi::Linker::new(engine);
        linker.define("env", "memory", memory).unwrap();
        let power = |base: f64, exponent: f64| Binary::Pow.apply(base, exponent);
        linker
            .func_wrap("env", &POWER_FUNCTION.to_string(), power)
            .unwrap();
        for (index, op) in IMPORTED.into_iter().enumerate() {
            linker
                .func_wrap("env", &index.to_string(), move |x| op.apply(x))
                .unwrap();
        }
        linker
    }

    /// Runs a tape's module in wasmi, an independent implementation of WebAssembly.
    fn run_in_wasmi(tape: &Tape, t: f64, slots: &[f64]) -> Vec<f64> {
        let engine = wasmi::Engine::default();
        let mut store = wasmi::Store::new(&engine, ());
        let memory = wasmi::Memory::new(&mut store, wasmi::MemoryType::new(1, None)).unwrap();
        let slot_bytes: Vec<u8> = slots.iter().flat_map(|slot| slot.to_le_bytes()).collect();
        memory
            .write(&mut store, SLOTS_ADDRESS as usize, &slot_bytes)
            .unwrap();

        let module = wasmi::Module::new(&engine, module(tape)).unwrap();
        let instance = linker(&engine, memory)
            .instantiate_and_start(&mut store, &module)
            .unwrap();
        let run = instance
            .get_typed_func::<(f64, i32, i32, i32), ()>(&store, "run")
            .unwrap();
        let arguments = (t, STATE_ADDRESS, SLOTS_ADDRESS, RESULTS_ADDRESS);
        run.call(&mut store, arguments).unwrap();

        let (results, _) = memory.data(&store)[RESULTS_ADDRESS as usize..].as_chunks();
        results
            .iter()
            .take(tape.len())
            .map(|&bytes| f64::from_le_bytes(bytes))
            .collect()
    }

    /// A graph and its nodes, where each choice gives an operation and three earlier nodes.
    fn random_graph(choices: Vec<(usize, [usize; 3])>) -> (Graph, Vec<NodeId>) {
        let mut graph = Graph::default();
        let inputs = [Node::Time, Node::State(0), Node::State(1), Node::Param(0)];
        let mut nodes: Vec<NodeId> = inputs.map(|input| graph.insert(input)).into();
        for (op, arguments) in choices {
            let [a, b, c] = arguments.map(|argument| nodes[argument % nodes.len()]);
            nodes.push(graph.insert(match op {
                0..10 => Node::Unary(UNARY[op], a),
                10..18 => Node::Binary(BINARY[op - 10], a, b),
                _ => Node::Select(a, b, c),
            }));
        }
        (graph, nodes)
    }

    fn choices() -> impl Strategy<Value = Vec<(usize, [usize; 3])>> {
        prop::collection::vec((0..19usize, prop::array::uniform3(0..1000usize)), 1..60)
    }

    fn input_value() -> impl Strategy<Value = f64> {
        let special = prop::sample::select(vec![0.0, f64::NAN, f64::INFINITY]);
        prop_oneof![6 => -3.0..3.0, 1 => special]
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: prop::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn compiled_code_agrees_with_the_interpreter(
            choices in choices(),
            [t, x, y, parameter] in prop::array::uniform4(input_value()),
        ) {
            let (graph, nodes) = random_graph(choices);
            let tape = Tape::new(&graph, &nodes, 2);
            let mut evaluator = tape.bind(&[parameter]);
            let interpreted = evaluator.values(t, &[x, y]);
            let input_slots = &evaluator.slots[..tape.first_instruction_slot()];
            let compiled = run_in_wasmi(&tape, t, input_slots);
            for (a, b) in interpreted.into_iter().zip(compiled) {
                prop_assert!(a == b || (a.is_nan() && b.is_nan()), "{a} is not {b}");
            }
        }
    }
}
