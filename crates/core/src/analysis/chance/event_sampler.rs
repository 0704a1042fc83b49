//! Draws the next event in proportion to its propensity, by a two-level linear search (Mauch and
//! Stalzer 2011). Propensities are summed in blocks, so that neither a draw nor a change of a few
//! of them reads them all.

#[derive(Clone, Copy, Default)]
struct Block {
    sum: f64,
    is_stale: bool,
}

pub struct EventSampler {
    propensities: Vec<f64>,
    blocks: Vec<Block>,
    /// A block's length is two to this power, near the square root of the number of events.
    log_block_length: u32,
}

impl EventSampler {
    pub fn new(events: usize) -> Self {
        let log_block_length = events.max(256).ilog2() / 2;
        Self {
            propensities: vec![0.0; events],
            blocks: vec![Block::default(); events.div_ceil(1 << log_block_length)],
            log_block_length,
        }
    }

    pub fn set(&mut self, event: usize, propensity: f64) {
        let block = &mut self.blocks[event >> self.log_block_length];
        block.is_stale |= self.propensities[event] != propensity;
        self.propensities[event] = propensity;
    }

    /// The sum of all propensities.
    pub fn total(&mut self) -> f64 {
        let chunks = self.propensities.chunks(1 << self.log_block_length);
        let mut total = 0.0;
        for (block, propensities) in self.blocks.iter_mut().zip(chunks) {
            if block.is_stale {
                block.sum = propensities.iter().sum();
                block.is_stale = false;
            }
            total += block.sum;
        }
        total
    }

    /// The event at which the running sum of propensities passes `level`, which is below the last
    /// [`EventSampler::total`].
    pub fn event_at(&self, level: f64) -> usize {
        let block = search(self.blocks.iter().map(|block| block.sum), level);
        let first_event = block.index << self.log_block_length;
        let in_block = self.propensities[first_event..].iter().copied();
        let event = search(in_block.take(1 << self.log_block_length), block.remainder);
        first_event + event.index
    }
}

struct Found {
    index: usize,
    /// The level, less the weights before that one.
    remainder: f64,
}

/// The first weight at which the running sum passes `level`. If rounding keeps the sum below it,
/// that is the last weight above zero.
fn search(weights: impl Iterator<Item = f64>, mut level: f64) -> Found {
    let mut found = Found {
        index: 0,
        remainder: level,
    };
    for (index, weight) in weights.enumerate() {
        if weight == 0.0 {
            continue;
        }
        found = Found {
            index,
            remainder: level,
        };
        level -= weight;
        if level < 0.0 {
            break;
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_event_is_drawn_in_proportion_to_its_propensity() {
        let mut sampler = EventSampler::new(300);
        for event in 0..300 {
            sampler.set(event, 9.0);
        }
        sampler.total();
        for event in 0..300 {
            let propensity = if event < 250 { event % 4 } else { 0 };
            sampler.set(event, propensity as f64);
        }
        let total = sampler.total();
        let mut draws = vec![0.0; 300];
        for level in 0..total as usize {
            draws[sampler.event_at(level as f64)] += 1.0;
        }
        assert_eq!(draws, sampler.propensities);
        assert_eq!(sampler.event_at(total), 249);
    }
}
