//! The coherence that unrelated red noise reaches by chance.

use super::coherence::Engine;
use super::signal::standardise;
use super::{Scales, Signal};
use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Mcg;
use std::ops::Range;

/// Even classes of coherence from 0 to 1.
const CLASSES: usize = 1000;
/// Noise has power everywhere, so its Gaussians can be cut where they are a thousandth.
const REACH: f64 = 3.75;

/// Counts of the coherence of pairs of noise, at each scale and clear of the ends.
pub struct Surrogates {
    engine: Engine,
    scales: Scales,
    /// In order of size, so that swapping the series changes nothing.
    memories: [f64; 2],
    seed: u64,
    counts: Vec<u32>,
}

impl Surrogates {
    pub fn new(first: &Signal, second: &Signal, seed: u64) -> Self {
        let (scales, [a, b]) = (
            Scales::new(first.values.len()),
            [first.memory(), second.memory()],
        );
        Self {
            engine: Engine::new(&scales, REACH, true),
            counts: vec![0; scales.scales.len() * CLASSES],
            scales,
            memories: [a.min(b), a.max(b)],
            seed,
        }
    }

    /// Adds the pairs with these numbers. Each depends only on its number and the seed.
    pub fn add(&mut self, numbers: Range<usize>) {
        let mut pair = [0, 1].map(|_| vec![0.0; self.scales.points]);
        for number in numbers {
            let mut random = Pcg64Mcg::seed_from_u64(self.seed << 32 | number as u64);
            for (values, memory) in pair.iter_mut().zip(self.memories) {
                let mut level =
                    random.sample::<f64, _>(StandardNormal) / (1.0 - memory * memory).sqrt();
                values.fill_with(|| {
                    level = memory * level + random.sample::<f64, _>(StandardNormal);
                    level
                });
                standardise(values);
            }
            self.engine.run(&pair[0], &pair[1], &mut |row| {
                let places = |times: Range<usize>| {
                    (times.start as f64 / row.spacing).ceil() as usize
                        ..(times.end as f64 / row.spacing).ceil() as usize
                };
                let clear =
                    Some(places(self.scales.clear(row.scale))).filter(|places| !places.is_empty());
                for place in clear.unwrap_or_else(|| places(0..self.scales.points)) {
                    self.counts[row.scale * CLASSES
                        + ((row.coherence(place) * CLASSES as f64) as usize).min(CLASSES - 1)] += 1;
                }
            });
        }
    }

    /// Gives up what has been counted, for [`Surrogates::merge`] here or in another worker.
    pub fn take(&mut self) -> Vec<f64> {
        self.counts
            .iter_mut()
            .map(|count| std::mem::take(count).into())
            .collect()
    }

    pub fn merge(&mut self, counts: &[f64]) {
        self.counts
            .iter_mut()
            .zip(counts)
            .for_each(|(count, &more)| *count += more as u32);
    }

    /// At each scale, the coherence that 5% of those so far have passed.
    pub fn levels(&self) -> Vec<f64> {
        let level = |counts: &[u32]| {
            let mut left = 0.95 * counts.iter().map(|&count| f64::from(count)).sum::<f64>();
            for (class, count) in counts.iter().map(|&count| f64::from(count)).enumerate() {
                if count > left {
                    return (class as f64 + left / count) / CLASSES as f64;
                }
                left -= count;
            }
            1.0
        };
        self.counts.chunks(CLASSES).map(level).collect()
    }
}
