//! A tape sorted into batches of one operation, for a host that cannot compile it.
//!
//! A model of many alike patches has long batches, and the interpreter then seldom has to ask what comes next.

use super::Tape;
use super::tape::Instruction;

/// The mean length of a batch from which they are quicker than the tape itself.
const WORTHWHILE: usize = 4;

/// The slot of a result, and those of two arguments.
type Slots = [u32; 3];

#[derive(Debug, Default)]
struct Level {
    /// Sums, differences, products and quotients.
    arithmetic: [Vec<Slots>; 4],
    others: Vec<(u32, Instruction)>,
}

/// Each level reads only those before it.
#[derive(Debug)]
pub(super) struct Batches(Vec<Level>);

impl Batches {
    pub fn new(tape: &Tape) -> Option<Self> {
        let (mut depths, mut levels) = (vec![0; tape.first_varying()], Vec::<Level>::new());
        for &instruction in &tape.varying {
            let depth = 1 + instruction
                .arguments()
                .into_iter()
                .fold(0, |depth, slot| depths[slot as usize].max(depth));
            levels.resize_with(levels.len().max(depth), Level::default);
            let (level, slot) = (&mut levels[depth - 1], depths.len() as u32);
            depths.push(depth);
            match instruction {
                Instruction::Add(a, b) => level.arithmetic[0].push([slot, a, b]),
                Instruction::Sub(a, b) => level.arithmetic[1].push([slot, a, b]),
                Instruction::Mul(a, b) => level.arithmetic[2].push([slot, a, b]),
                Instruction::Div(a, b) => level.arithmetic[3].push([slot, a, b]),
                other => level.others.push((slot, other)),
            }
        }
        let count: usize = levels
            .iter()
            .flat_map(|level| &level.arithmetic)
            .filter(|own| !own.is_empty())
            .count();
        (tape.varying.len() >= WORTHWHILE * count).then_some(Self(levels))
    }

    pub fn run(&self, slots: &mut [f64]) {
        for Level {
            arithmetic: [sums, differences, products, quotients],
            others,
        } in &self.0
        {
            apply(sums, slots, |a, b| a + b);
            apply(differences, slots, |a, b| a - b);
            apply(products, slots, |a, b| a * b);
            apply(quotients, slots, |a, b| a / b);
            others
                .iter()
                .for_each(|&(slot, instruction)| slots[slot as usize] = instruction.apply(slots));
        }
    }
}

#[inline(always)]
fn apply(batch: &[Slots], slots: &mut [f64], operation: impl Fn(f64, f64) -> f64) {
    for &[result, a, b] in batch {
        slots[result as usize] = operation(slots[a as usize], slots[b as usize]);
    }
}
