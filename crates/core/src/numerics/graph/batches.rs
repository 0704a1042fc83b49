//! Level scheduling of a tape, for a host that cannot compile it.
//!
//! Instructions of the same depth and operation form a batch, which runs without dispatching on
//! each instruction. A model of many similar patches has long batches.

use super::Tape;
use super::tape::Instruction;

/// The mean length of a batch from which batches are faster than the plain tape.
const MIN_MEAN_BATCH_LENGTH: usize = 4;

/// The slot of a result, then those of its two arguments.
type Slots = [u32; 3];

/// The instructions of one depth, none of which reads another's result.
#[derive(Debug, Default)]
struct Level {
    sums: Vec<Slots>,
    differences: Vec<Slots>,
    products: Vec<Slots>,
    quotients: Vec<Slots>,
    /// Any other instruction, after the slot of its result.
    others: Vec<(u32, Instruction)>,
}

impl Level {
    fn push(&mut self, slot: u32, instruction: Instruction) {
        match instruction {
            Instruction::Add(a, b) => self.sums.push([slot, a, b]),
            Instruction::Sub(a, b) => self.differences.push([slot, a, b]),
            Instruction::Mul(a, b) => self.products.push([slot, a, b]),
            Instruction::Div(a, b) => self.quotients.push([slot, a, b]),
            other => self.others.push((slot, other)),
        }
    }

    fn batch_count(&self) -> usize {
        let batches = [
            &self.sums,
            &self.differences,
            &self.products,
            &self.quotients,
        ];
        batches.iter().filter(|batch| !batch.is_empty()).count()
    }
}

#[derive(Debug)]
pub(super) struct Batches {
    /// Each level reads only those before it.
    levels: Vec<Level>,
}

impl Batches {
    /// `None` if the batches would be too short to save time.
    pub fn new(tape: &Tape) -> Option<Self> {
        let mut slot_depths = vec![0; tape.first_instruction_slot()];
        let mut levels: Vec<Level> = Vec::new();
        for &instruction in &tape.instructions {
            let [a, b, c] = instruction
                .arguments()
                .map(|slot| slot_depths[slot as usize]);
            let argument_depth = usize::max(a, b).max(c);
            if argument_depth == levels.len() {
                levels.push(Level::default());
            }
            let slot = slot_depths.len() as u32;
            levels[argument_depth].push(slot, instruction);
            slot_depths.push(argument_depth + 1);
        }
        let batch_count: usize = levels.iter().map(Level::batch_count).sum();
        let is_faster = tape.instructions.len() >= MIN_MEAN_BATCH_LENGTH * batch_count;
        is_faster.then_some(Self { levels })
    }

    pub fn run(&self, slots: &mut [f64]) {
        for level in &self.levels {
            run_batch(&level.sums, slots, |a, b| a + b);
            run_batch(&level.differences, slots, |a, b| a - b);
            run_batch(&level.products, slots, |a, b| a * b);
            run_batch(&level.quotients, slots, |a, b| a / b);
            for &(slot, instruction) in &level.others {
                slots[slot as usize] = instruction.apply(slots);
            }
        }
    }
}

#[inline(always)]
fn run_batch(batch: &[Slots], slots: &mut [f64], operation: impl Fn(f64, f64) -> f64) {
    for &[result, a, b] in batch {
        slots[result as usize] = operation(slots[a as usize], slots[b as usize]);
    }
}
