//! The speed of spread from the linearisation: the least of s(F − V + λ²D ± λW)/λ over λ > 0.
//!
//! s is the leading eigenvalue, or with seasons the Floquet exponent (Weinberger, Lewis and Li 2002).

use super::Movement;
use super::population::Population;
use crate::analysis::reproduction::Reproduction;
use crate::messages::{Failure, Note};
use crate::model::Instance;
use crate::numerics::minimum::{Trial, golden_section};
use std::f64::consts::LN_2;

/// The most factors of two by which λ is moved from its first guess. Where the least is only
/// approached as λ grows, as when a compartment that does not move sustains itself, this is its limit.
const DOUBLINGS: usize = 24;

/// One edge of the infected region.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Front {
    /// The outward speed in km/day, which is negative when the edge retreats.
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

/// The fastest front in one direction.
#[derive(Clone, Copy)]
pub(super) struct Leader {
    pub front: Front,
    /// The index in [`Dispersion::growing_sets`] of the set that makes this front.
    pub set: usize,
}

/// The dispersion relation: the growth rate of a small infection that falls off as exp(∓λx).
pub(super) struct Dispersion<'a> {
    pub reproduction: Reproduction<'a>,
    pub movement: Movement,
    infected: Vec<usize>,
    /// Each set of infected compartments that grows by itself, with all that it fills, as indices
    /// into `infected`.
    pub growing_sets: Vec<Vec<usize>>,
}

impl<'a> Dispersion<'a> {
    pub fn new(instance: &Instance<'a>) -> Result<Self, Failure> {
        let movement = Movement::of(instance)?;
        let mut reproduction = Reproduction::without_notes(instance)?;
        Ok(Self {
            growing_sets: reproduction.growing_sets()?,
            reproduction,
            movement,
            infected: instance.model().infected(),
        })
    }

    pub fn speeds(&mut self) -> Result<Speeds, Failure> {
        let right = self.leader(1.0)?;
        let left = if self.movement.has_no_wind() {
            right
        } else {
            self.leader(-1.0)?
        };
        Ok(Speeds {
            fronts: left
                .zip(right)
                .map(|(left, right)| [left.front, right.front]),
            growth_rate: self.reproduction.growth_rate()?,
            notes: self.reproduction.notes().to_vec(),
        })
    }

    /// s(λ) for one set. `direction` is 1 for the front that faces +x, and −1 for the other.
    pub fn growth(&mut self, set: usize, direction: f64, steepness: f64) -> Result<f64, Failure> {
        let gain = |&compartment: &usize| {
            let diffusivity = self.movement.diffusivities[compartment];
            let velocity = self.movement.velocities[compartment];
            steepness * (steepness * diffusivity + direction * velocity)
        };
        let gains: Vec<f64> = self.infected.iter().map(gain).collect();
        self.reproduction
            .growth_rate_with_gains(&self.growing_sets[set], &gains)
    }

    fn fastest_growth(&mut self, direction: f64, steepness: f64) -> Result<f64, Failure> {
        let mut fastest = f64::MIN;
        for set in 0..self.growing_sets.len() {
            fastest = fastest.max(self.growth(set, direction, steepness)?);
        }
        Ok(fastest)
    }

    /// Strains spread at different speeds, and the edge is that of the fastest.
    pub fn leader(&mut self, direction: f64) -> Result<Option<Leader>, Failure> {
        let mut candidates = Vec::new();
        for set in 0..self.growing_sets.len() {
            let front = self.slowest_front(set, direction)?;
            candidates.push(Leader { front, set });
        }
        let by_speed = |a: &Leader, b: &Leader| a.front.speed.total_cmp(&b.front.speed);
        Ok(candidates.into_iter().max_by(by_speed))
    }

    /// How fast the slower of two fronts nears its final shape: λ²s″(λ)/2, which for Fisher's
    /// equation is the growth rate. s″ is a central difference.
    pub fn settling_rate(&mut self, fronts: [Front; 2]) -> Result<f64, Failure> {
        let mut slowest = f64::INFINITY;
        for (front, direction) in fronts.into_iter().zip([-1.0, 1.0]) {
            if front.steepness.is_finite() {
                let below = self.fastest_growth(direction, 0.9 * front.steepness)?;
                let above = self.fastest_growth(direction, 1.1 * front.steepness)?;
                let middle = self.fastest_growth(direction, front.steepness)?;
                slowest = slowest.min((below + above - 2.0 * middle) / 0.02);
            }
        }
        Ok(slowest)
    }

    /// The largest magnitude, among the infected, of a value that each compartment has.
    pub fn largest_among_infected(&self, values: &[f64]) -> f64 {
        let magnitudes = self.infected.iter().map(|&index| values[index].abs());
        magnitudes.fold(0.0, f64::max)
    }

    fn largest_in_set(&self, set: usize, values: &[f64]) -> f64 {
        let compartments = self.growing_sets[set]
            .iter()
            .map(|&index| self.infected[index]);
        compartments
            .map(|compartment| values[compartment].abs())
            .fold(0.0, f64::max)
    }

    /// The front of one set, at the λ that minimises s(λ)/λ. The search is over ln λ.
    fn slowest_front(&mut self, set: usize, direction: f64) -> Result<Front, Failure> {
        let diffusivity = self.largest_in_set(set, &self.movement.diffusivities);
        let wind = self.largest_in_set(set, &self.movement.velocities);
        let growth_rate = self.growth(set, direction, 0.0)?;
        let diffusive_speed = (growth_rate * diffusivity).sqrt();
        let speed_scale = diffusive_speed + wind;
        let infinitely_steep = |speed: f64| Front {
            speed,
            steepness: f64::INFINITY,
        };
        if speed_scale == 0.0 {
            return Ok(infinitely_steep(0.0));
        }
        // A Floquet exponent is costly, and the error in a smooth minimum is the square of this.
        let precision = if self.reproduction.period().is_some() {
            1e-3
        } else {
            1e-7
        };
        let mut speed_at = |log_steepness: f64| -> Result<f64, Failure> {
            let steepness = log_steepness.exp();
            Ok(self.growth(set, direction, steepness)? / steepness)
        };
        // s is convex and positive at 0, so the speed falls to one minimum and then rises.
        let typical_speed = if diffusive_speed > 0.0 {
            diffusive_speed
        } else {
            wind
        };
        let first_guess = (growth_rate / typical_speed).ln();
        let mut best = Trial {
            x: first_guess,
            value: speed_at(first_guess)?,
        };
        for step in [LN_2, -LN_2] {
            for doubling in 0.. {
                let speed = speed_at(best.x + step)?;
                if speed >= best.value {
                    break;
                }
                if doubling == DOUBLINGS {
                    // Richardson extrapolation, since the speed nears its limit as 1/λ.
                    let limit = 2.0 * speed - best.value;
                    let is_moving = limit.abs() > 1e-9 * speed_scale;
                    return Ok(infinitely_steep(if is_moving { limit } else { 0.0 }));
                }
                best = Trial {
                    x: best.x + step,
                    value: speed,
                };
            }
        }
        // This needs no derivative, so it also finds the corner where two eigenvalues cross.
        let minimum = golden_section(speed_at, best.x - LN_2..best.x + LN_2, best, precision)?;
        Ok(Front {
            speed: minimum.value,
            steepness: minimum.x.exp(),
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
