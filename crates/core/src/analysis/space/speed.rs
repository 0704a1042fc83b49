//! The speed of spread from the linearisation: the least of s(F − V + λ²D ± λW)/λ over λ > 0.
//!
//! s is the leading eigenvalue, or with seasons the Floquet exponent (Weinberger, Lewis and Li 2002).

use super::Movement;
use super::population::Population;
use crate::analysis::reproduction::Reproduction;
use crate::messages::{Failure, Note};
use crate::model::Instance;

/// The most factors of two by which λ is moved from its first guess. Where the least is only
/// approached as λ grows, as when a compartment that does not move sustains itself, this is its limit.
const DOUBLINGS: usize = 24;

/// One edge of the infected region.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Front {
    /// Outwards, in km/day. It is negative when the edge retreats.
    pub speed: f64,
    /// The λ at which infection falls off ahead of the edge, in 1/km.
    pub steepness: f64,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Speeds {
    /// The fronts that face −x and +x; `None` when a few cases die out.
    pub fronts: Option<[Front; 2]>,
    pub growth_rate: f64,
    pub notes: Vec<Note>,
}

/// The growth of a small infection that falls off as exp(∓λx).
pub(super) struct Dispersion<'a> {
    pub numbers: Reproduction<'a>,
    pub movement: Movement,
    infected: Vec<usize>,
    /// Each set of infected compartments that grows by itself, with all that it fills.
    pub spreaders: Vec<Vec<usize>>,
}

impl<'a> Dispersion<'a> {
    pub fn new(instance: &Instance<'a>) -> Result<Self, Failure> {
        let movement = Movement::of(instance)?;
        let mut numbers = Reproduction::trial(instance)?;
        Ok(Self {
            spreaders: numbers.growing_sets()?,
            numbers,
            movement,
            infected: instance.model().infected(),
        })
    }

    pub fn speeds(&mut self) -> Result<Speeds, Failure> {
        let right = self.front(1.0)?;
        let left = if self.movement.is_calm() {
            right
        } else {
            self.front(-1.0)?
        };
        let fronts = left.zip(right).map(|(left, right)| [left.0, right.0]);
        Ok(Speeds {
            fronts,
            growth_rate: self.numbers.growth_rate()?,
            notes: self.numbers.notes().to_vec(),
        })
    }

    /// `direction` is 1 for the front that faces +x, and −1 for the other.
    pub fn growth(
        &mut self,
        spreader: usize,
        direction: f64,
        steepness: f64,
    ) -> Result<f64, Failure> {
        let Movement {
            diffusivities,
            velocities,
        } = &self.movement;
        let gains: Vec<f64> = self
            .infected
            .iter()
            .map(|&i| steepness * (steepness * diffusivities[i] + direction * velocities[i]))
            .collect();
        self.numbers.growth_with(&self.spreaders[spreader], &gains)
    }

    /// Strains spread each at its own speed, so the edge is the fastest one's. Also gives its place among the spreaders.
    pub fn front(&mut self, direction: f64) -> Result<Option<(Front, usize)>, Failure> {
        let fronts = (0..self.spreaders.len())
            .map(|spreader| Ok((self.own_front(spreader, direction)?, spreader)));
        Ok(fronts
            .collect::<Result<Vec<_>, Failure>>()?
            .into_iter()
            .max_by(|a, b| a.0.speed.total_cmp(&b.0.speed)))
    }

    /// How fast the slower of two fronts nears its final shape: λ²s″(λ)/2, which for Fisher's equation is the growth rate.
    pub fn settling_rate(&mut self, fronts: [Front; 2]) -> Result<f64, Failure> {
        let mut slowest = f64::INFINITY;
        for (front, direction) in fronts
            .into_iter()
            .zip([-1.0, 1.0])
            .filter(|(front, _)| front.steepness.is_finite())
        {
            let mut growth = |share: f64| {
                (0..self.spreaders.len()).try_fold(f64::MIN, |most, own| {
                    Ok::<_, Failure>(most.max(self.growth(
                        own,
                        direction,
                        share * front.steepness,
                    )?))
                })
            };
            slowest = slowest.min((growth(0.9)? + growth(1.1)? - 2.0 * growth(1.0)?) / 0.02);
        }
        Ok(slowest)
    }

    /// The largest size of a value that each compartment has.
    pub fn largest_among_infected(&self, values: &[f64]) -> f64 {
        self.infected
            .iter()
            .map(|&compartment| values[compartment].abs())
            .fold(0.0, f64::max)
    }

    fn own_front(&mut self, spreader: usize, direction: f64) -> Result<Front, Failure> {
        let largest = |values: &[f64]| {
            self.spreaders[spreader]
                .iter()
                .map(|&place| values[self.infected[place]].abs())
                .fold(0.0, f64::max)
        };
        let (diffusivity, velocity) = (
            largest(&self.movement.diffusivities),
            largest(&self.movement.velocities),
        );
        let rate = self.growth(spreader, direction, 0.0)?;
        let scale = (rate * diffusivity).sqrt();
        if scale + velocity == 0.0 {
            return Ok(Front {
                speed: 0.0,
                steepness: f64::INFINITY,
            });
        }
        // A Floquet exponent is dear, and the error in a smooth least is the square of this.
        let precision = if self.numbers.period().is_some() {
            1e-3
        } else {
            1e-7
        };
        let mut speed_at = |logarithm: f64| {
            Ok::<_, Failure>(self.growth(spreader, direction, logarithm.exp())? / logarithm.exp())
        };
        // s is convex and positive at 0, so the speed falls to one least value and then rises.
        let mut best = (rate / if scale > 0.0 { scale } else { velocity }).ln();
        let mut least = speed_at(best)?;
        for stride in [1.0, -1.0].map(|sign| sign * std::f64::consts::LN_2) {
            for doubling in 0.. {
                let speed = speed_at(best + stride)?;
                if speed >= least {
                    break;
                }
                if doubling == DOUBLINGS {
                    // The speed nears its limit as 1/λ.
                    let limit = Some(2.0 * speed - least)
                        .filter(|limit| limit.abs() > 1e-9 * (scale + velocity));
                    return Ok(Front {
                        speed: limit.unwrap_or(0.0),
                        steepness: f64::INFINITY,
                    });
                }
                (best, least) = (best + stride, speed);
            }
        }
        // Golden-section search, which also finds the corner where two eigenvalues cross.
        let (mut low, mut high) = (best - std::f64::consts::LN_2, best + std::f64::consts::LN_2);
        while high - low > precision {
            let probe = if best - low > high - best {
                best - 0.382 * (best - low)
            } else {
                best + 0.382 * (high - best)
            };
            let speed = speed_at(probe)?;
            if speed < least {
                *if probe < best { &mut high } else { &mut low } = best;
                (best, least) = (probe, speed);
            } else {
                *if probe < best { &mut low } else { &mut high } = probe;
            }
        }
        Ok(Front {
            speed: least,
            steepness: best.exp(),
        })
    }
}

/// The speeds at which a few cases spread into the population of day 0.
pub fn speeds(instance: &Instance<'_>) -> Result<Speeds, Failure> {
    let population = Population::of(instance)?;
    let mut speeds = Dispersion::new(&population.instance()?)?.speeds()?;
    speeds.notes.splice(..0, population.notes);
    Ok(speeds)
}
