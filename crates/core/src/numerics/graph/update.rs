//! Incremental evaluation: the part of a tape that must run again when only a few states change.

use super::Tape;
use super::tape::FIRST_STATE_SLOT;

/// Some states, with the instructions and the results that depend on them.
#[derive(Debug)]
pub struct Update {
    pub(super) states: Vec<usize>,
    /// Indexes into the tape's instructions, in increasing order.
    pub(super) instructions: Vec<u32>,
    pub results: Vec<usize>,
}

/// What reads one slot directly.
#[derive(Clone, Default)]
struct Dependents {
    /// The slots that the reading instructions write.
    slots: Vec<usize>,
    results: Vec<usize>,
}

impl Tape {
    /// The update for each set of states; `None` if their mean cost is more than `max_cost_share`
    /// of a full evaluation.
    pub fn updates(&self, state_sets: Vec<Vec<usize>>, max_cost_share: f64) -> Option<Vec<Update>> {
        let first_instruction_slot = self.first_instruction_slot();
        let dependents = self.dependents();
        let mut budget = max_cost_share * (state_sets.len() as u64 * self.cost()) as f64;
        // For each slot, the last set whose search visited it.
        let mut visited_by = vec![usize::MAX; self.slot_count()];
        let mut updates = Vec::new();
        for (set_index, states) in state_sets.into_iter().enumerate() {
            let mut instructions = Vec::new();
            let mut results = Vec::new();
            let mut stack: Vec<usize> = states
                .iter()
                .map(|state| FIRST_STATE_SLOT + state)
                .collect();
            while let Some(slot) = stack.pop() {
                if visited_by[slot] == set_index {
                    continue;
                }
                visited_by[slot] = set_index;
                stack.extend(&dependents[slot].slots);
                results.extend(&dependents[slot].results);
                if let Some(instruction) = slot.checked_sub(first_instruction_slot) {
                    instructions.push(instruction as u32);
                }
            }
            budget -= (instructions.len() + results.len()) as f64;
            if budget < 0.0 {
                return None;
            }
            instructions.sort_unstable();
            updates.push(Update {
                states,
                instructions,
                results,
            });
        }
        Some(updates)
    }

    /// The dependents of every slot.
    fn dependents(&self) -> Vec<Dependents> {
        let mut dependents = vec![Dependents::default(); self.slot_count()];
        for (slot, instruction) in (self.first_instruction_slot()..).zip(&self.instructions) {
            for argument in instruction.arguments() {
                dependents[argument as usize].slots.push(slot);
            }
        }
        for (result, &slot) in self.result_slots.iter().enumerate() {
            dependents[slot as usize].results.push(result);
        }
        dependents
    }
}
