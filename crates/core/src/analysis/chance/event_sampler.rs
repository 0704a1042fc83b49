//! Draws the next event in proportion to its rate. The rates are summed in blocks, so that neither a draw nor a change
//! of a few rates reads them all.

pub struct Lottery {
    weights: Vec<f64>,
    /// The sum of each block, and whether it is out of date.
    blocks: Vec<(f64, bool)>,
    /// A block's length is two to this power.
    power: u32,
}

impl Lottery {
    pub fn new(size: usize) -> Self {
        let power = size.max(256).ilog2() / 2;
        Self {
            weights: vec![0.0; size],
            blocks: vec![(0.0, false); size.div_ceil(1 << power)],
            power,
        }
    }

    pub fn set(&mut self, place: usize, weight: f64) {
        self.blocks[place >> self.power].1 |= self.weights[place] != weight;
        self.weights[place] = weight;
    }

    pub fn total(&mut self) -> f64 {
        let blocks = self
            .blocks
            .iter_mut()
            .zip(self.weights.chunks(1 << self.power));
        blocks.fold(0.0, |total, (block, weights)| {
            if block.1 {
                *block = (weights.iter().sum(), false);
            }
            total + block.0
        })
    }

    /// The place at which the weights add up to more than `ticket`, which is below the last [`Lottery::total`].
    pub fn draw(&self, ticket: f64) -> usize {
        let (block, ticket) = passing(self.blocks.iter().map(|block| block.0), ticket);
        let start = block << self.power;
        start
            + passing(
                self.weights[start..].iter().copied().take(1 << self.power),
                ticket,
            )
            .0
    }
}

/// The first weight at which the sum passes `ticket`, with what was left of that. By rounding it may be the last above zero.
fn passing(weights: impl Iterator<Item = f64>, mut ticket: f64) -> (usize, f64) {
    let mut found = (0, ticket);
    for (place, weight) in weights.enumerate().filter(|own| own.1 != 0.0) {
        (found, ticket) = ((place, ticket), ticket - weight);
        if ticket < 0.0 {
            break;
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_place_wins_its_share_of_the_tickets() {
        let mut lottery = Lottery::new(300);
        (0..300).for_each(|place| lottery.set(place, 9.0));
        lottery.total();
        (0..300)
            .for_each(|place| lottery.set(place, (place % 4 * usize::from(place < 250)) as f64));
        let total = lottery.total();
        let mut wins = vec![0.0; 300];
        (0..total as usize).for_each(|ticket| wins[lottery.draw(ticket as f64)] += 1.0);
        assert_eq!(wins, lottery.weights);
        assert_eq!(lottery.draw(total), 249);
    }
}
