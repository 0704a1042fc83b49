//! The part of a tape that must be run again when only a few states have changed.

use super::Tape;

/// For some states, the instructions and the results that follow from them.
#[derive(Debug)]
pub struct Update {
    pub(super) states: Vec<usize>,
    /// Places among the tape's instructions, in order.
    pub(super) instructions: Vec<u32>,
    pub results: Vec<usize>,
}

impl Tape {
    /// The update for each set of states; `None` once their mean cost is past `share` of the tape's own.
    pub fn updates(&self, sets: Vec<Vec<usize>>, share: f64) -> Option<Vec<Update>> {
        let first = self.first_varying();
        let mut readers = vec![Vec::new(); first + self.varying.len()];
        for (place, instruction) in self.varying.iter().enumerate() {
            instruction
                .arguments()
                .into_iter()
                .for_each(|slot| readers[slot as usize].push(first + place));
        }
        let mut results = vec![Vec::new(); readers.len()];
        self.results
            .iter()
            .enumerate()
            .for_each(|(result, &slot)| results[slot as usize].push(result));

        let mut left = share * (sets.len() as u64 * self.cost()) as f64;
        let mut reached_by = vec![usize::MAX; readers.len()];
        let mut updates = Vec::new();
        for (number, states) in sets.into_iter().enumerate() {
            let mut waiting: Vec<usize> = states.iter().map(|state| 1 + state).collect();
            let mut update = Update {
                states,
                instructions: Vec::new(),
                results: Vec::new(),
            };
            while let Some(slot) = waiting.pop() {
                if std::mem::replace(&mut reached_by[slot], number) != number {
                    waiting.extend(&readers[slot]);
                    update.results.extend(&results[slot]);
                    update
                        .instructions
                        .extend(slot.checked_sub(first).map(|place| place as u32));
                }
            }
            left -= (update.instructions.len() + update.results.len()) as f64;
            if left < 0.0 {
                return None;
            }
            update.instructions.sort_unstable();
            updates.push(update);
        }
        Some(updates)
    }
}
