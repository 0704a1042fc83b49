//! Reaction, diffusion and advection on a row of cells, by finite volumes of second order.
//!
//! Fluxes are central differences, which add no numerical diffusion, except that a limiter lets the
//! wind carry at most twice a cell's value out of it. Steps are those of the Rosenbrock method ROS2
//! (Verwer et al. 1999) on all terms together: operator splitting would change the speed when
//! reactions are stiff. What rounding or a steep edge leaves below zero is set to zero.

use super::Movement;
use super::block_tridiagonal::{BlockTridiagonal, Coupling};
use super::reactions::Reactions;
use std::mem;

/// The choice that makes ROS2 L-stable with a small error.
const GAMMA: f64 = 1.0 - std::f64::consts::FRAC_1_SQRT_2;
/// The error allowed in the embedded formula of order 1. The step itself is far more accurate.
const TOLERANCE: f64 = 0.01;
/// A cell's error is relative to its value plus this share of the compartment's highest so far.
const FLOOR: f64 = 0.01;
/// The share of the introduced infection that stands in for the highest value of a compartment that
/// starts empty.
const EMPTY: f64 = 1e-4;
/// Smaller values are set to zero, before they become subnormal and slow.
const TINY: f64 = 1e-200;
const MOST_REJECTIONS: usize = 30;

/// The flux across the boundary of two cells, over a cell's length, as a weight on each one's value.
#[derive(Clone, Copy)]
struct Flux {
    left: f64,
    right: f64,
}

impl Flux {
    const CLOSED: Self = Self {
        left: 0.0,
        right: 0.0,
    };

    fn between(self, left: f64, right: f64) -> f64 {
        self.left * left + self.right * right
    }
}

/// One compartment of one cell, with its neighbours.
struct Stencil {
    /// The index into [`Line::values`].
    index: usize,
    value_before: f64,
    value_after: f64,
    /// Across its boundaries towards −x and +x.
    entry: Flux,
    exit: Flux,
}

pub struct Line {
    pub reactions: Reactions,
    pub movement: Movement,
    pub cell: f64,
    /// The compartments of each cell in turn.
    pub values: Vec<f64>,
    /// A state held just beyond the last cell (Dirichlet). Otherwise each end has a zero gradient.
    pub inflow: Option<Vec<f64>>,
    /// The compartments that no wind brings in from beyond the ends. With a zero gradient there, a
    /// trace of infection would be blown in as fast as it is blown away, and grow into an outbreak.
    pub absent_beyond: Vec<usize>,
    /// The weight of the upwind cell in what the wind carries; a half is central.
    pub upwind: f64,
    /// I − γhJ, factorised.
    matrix: BlockTridiagonal,
    stages: [Vec<f64>; 2],
    /// The values after the last attempt.
    next: Vec<f64>,
    /// Each compartment's highest value so far.
    highest: Vec<f64>,
}

impl Line {
    pub fn new(reactions: Reactions, movement: Movement, cell: f64, values: Vec<f64>) -> Self {
        Self {
            highest: vec![TINY; movement.velocities.len()],
            reactions,
            movement,
            cell,
            values,
            inflow: None,
            absent_beyond: Vec::new(),
            upwind: 0.5,
            matrix: BlockTridiagonal::default(),
            stages: Default::default(),
            next: Vec::new(),
        }
    }

    /// Gives the error a scale. A compartment two stages from the infected starts as t², which the
    /// formula of order 1 misses altogether. Relative to its size, no step would be short enough.
    pub fn expect_infection(&mut self, amount: f64) {
        for highest in &mut self.highest {
            *highest = highest.max(EMPTY * amount);
        }
    }

    /// The compartments in a cell.
    pub fn size(&self) -> usize {
        self.movement.velocities.len()
    }

    pub fn cells(&self) -> usize {
        self.values.len() / self.size()
    }

    /// The coefficients of a compartment's flux between two neighbouring cells that hold the values
    /// `left` and `right`.
    fn flux(&self, compartment: usize, left: f64, right: f64) -> Flux {
        let diffusion = self.movement.diffusivities[compartment] / (self.cell * self.cell);
        let advection = self.movement.velocities[compartment] / self.cell;
        let blows_right = advection > 0.0;
        let rises_steeply = if blows_right {
            right > 3.0 * left
        } else {
            left > 3.0 * right
        };
        // Up to a cell Péclet number of 2, the central flux cannot empty a cell.
        let is_limited = advection.abs() > 2.0 * diffusion && rises_steeply;
        let upwind = advection * if is_limited { 2.0 } else { self.upwind };
        let downwind = advection * if is_limited { 0.0 } else { 1.0 - self.upwind };
        if blows_right {
            Flux {
                left: diffusion + upwind,
                right: downwind - diffusion,
            }
        } else {
            Flux {
                left: diffusion + downwind,
                right: upwind - diffusion,
            }
        }
    }

    /// Visits each cell of each compartment that moves.
    fn visit_stencils(&self, values: &[f64], mut visit: impl FnMut(Stencil)) {
        let size = self.size();
        for compartment in 0..size {
            let velocity = self.movement.velocities[compartment];
            if self.movement.diffusivities[compartment] == 0.0 && velocity == 0.0 {
                continue;
            }
            let is_absent_beyond = self.absent_beyond.contains(&compartment);
            let inflow = self.inflow.as_ref().map(|state| state[compartment]);
            let mut value_before = values[compartment];
            let mut entry = if is_absent_beyond && velocity > 0.0 {
                Flux::CLOSED
            } else {
                self.flux(compartment, value_before, value_before)
            };
            for index in (compartment..values.len()).step_by(size) {
                let value = values[index];
                let is_last = index + size >= values.len();
                let value_after = if is_last {
                    inflow.unwrap_or(value)
                } else {
                    values[index + size]
                };
                let exit = if is_last && is_absent_beyond && velocity < 0.0 {
                    Flux::CLOSED
                } else {
                    self.flux(compartment, value, value_after)
                };
                visit(Stencil {
                    index,
                    value_before,
                    value_after,
                    entry,
                    exit,
                });
                value_before = value;
                entry = exit;
            }
        }
    }

    fn evaluate_rates(&mut self, values: &[f64], rates: &mut Vec<f64>) {
        let size = self.size();
        rates.resize(values.len(), 0.0);
        for (state, rates) in values.chunks_exact(size).zip(rates.chunks_exact_mut(size)) {
            self.reactions.rates(state, rates);
        }
        self.visit_stencils(values, |stencil| {
            let value = values[stencil.index];
            let entering = stencil.entry.between(stencil.value_before, value);
            let leaving = stencil.exit.between(value, stencil.value_after);
            rates[stencil.index] += entering - leaving;
        });
    }

    /// Factorises I − weight·J, where J is the Jacobian of the rates.
    fn factorise(&mut self, weight: f64) {
        let size = self.size();
        let rows = self.values.len();
        let mut matrix = mem::take(&mut self.matrix);
        matrix.reset(rows, size);
        self.visit_stencils(
            &self.values,
            |Stencil {
                 index, entry, exit, ..
             }| {
                // At an end with a zero gradient, the neighbour's value is the cell's.
                let left_end = if index < size { entry.left } else { 0.0 };
                let is_open_end = index + size >= rows && self.inflow.is_none();
                let right_end = if is_open_end { exit.right } else { 0.0 };
                let derivative = entry.right - exit.left + (left_end - right_end);
                matrix.set_diagonal(index, -weight * derivative);
                matrix.couplings[index] = Coupling {
                    before: weight * entry.left,
                    after: -weight * exit.right,
                };
            },
        );
        for (cell, state) in self.values.chunks_exact(size).enumerate() {
            let block = matrix.block_mut(cell);
            self.reactions.add_jacobian(state, -weight, block);
            for diagonal in block.iter_mut().step_by(size + 1) {
                *diagonal += 1.0;
            }
            matrix.eliminate(cell);
        }
        self.matrix = matrix;
    }

    /// Tries a step of ROS2, and gives its error as a multiple of what is allowed.
    fn attempt(&mut self, t: f64, step: f64) -> f64 {
        let [mut first_stage, mut second_stage] = mem::take(&mut self.stages);
        let mut next = mem::take(&mut self.next);
        // A switch at either end of the step is seen from inside it.
        self.reactions.set_time(t + 1e-9 * step);
        self.factorise(GAMMA * step);
        next.clone_from(&self.values);
        self.evaluate_rates(&next, &mut first_stage);
        self.matrix.solve(&mut first_stage);
        for (value, first) in next.iter_mut().zip(&first_stage) {
            *value += step * first;
        }

        self.reactions.set_time(t + (1.0 - 1e-9) * step);
        self.evaluate_rates(&next, &mut second_stage);
        for (second, first) in second_stage.iter_mut().zip(&first_stage) {
            *second -= 2.0 * first;
        }
        self.matrix.solve(&mut second_stage);

        // The correction to the formula of order 1 estimates the error.
        let mut correction = second_stage;
        for ((correction, first), value) in correction.iter_mut().zip(&first_stage).zip(&mut next) {
            *correction = 0.5 * step * (*correction + first);
            *value += *correction;
        }
        // Solving once more filters out the part of it that a stiff compartment forgets at once.
        self.matrix.solve(&mut correction);
        let error = self.error_ratio(&next, &correction);
        self.stages = [first_stage, correction];
        self.next = next;
        error
    }

    /// The largest relative error of any value, as a multiple of what is allowed.
    fn error_ratio(&mut self, next: &[f64], errors: &[f64]) -> f64 {
        let size = self.size();
        let mut worst = 0.0_f64;
        for (compartment, highest) in self.highest.iter_mut().enumerate() {
            let indices = || (compartment..next.len()).step_by(size);
            *highest = indices()
                .map(|index| self.values[index])
                .fold(*highest, f64::max);
            let floor = FLOOR * indices().map(|index| next[index]).fold(*highest, f64::max);
            for index in indices() {
                // Going below zero counts a hundred times over, so that hardly anything is cut off.
                let error = errors[index].abs() - 100.0 * next[index].min(0.0);
                let scale = next[index].abs().max(self.values[index]) + floor;
                worst = worst.max(error / scale);
            }
        }
        if next.iter().sum::<f64>().is_finite() {
            worst / TOLERANCE
        } else {
            f64::INFINITY
        }
    }

    /// Takes the last attempt.
    fn accept(&mut self) {
        mem::swap(&mut self.values, &mut self.next);
        for value in &mut self.values {
            if *value < TINY {
                *value = 0.0;
            }
        }
    }

    /// Takes one step towards `end`, of at most `step`, which it updates. Gives the new time, or
    /// `None` if no step is short enough.
    pub fn advance(&mut self, t: f64, end: f64, step: &mut f64) -> Option<f64> {
        for _ in 0..MOST_REJECTIONS {
            let steps_left = ((end - t) / *step * (1.0 - 1e-9)).ceil().max(1.0);
            let tried = (end - t) / steps_left;
            let error = self.attempt(t, tried);
            let factor = (0.9 / error.sqrt()).clamp(0.2, 3.0);
            if error <= 1.0 {
                *step = if factor >= 1.0 {
                    step.max(tried * factor)
                } else {
                    tried * factor
                };
                self.accept();
                return Some(if steps_left == 1.0 { end } else { t + tried });
            }
            *step = tried * factor;
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Instance, Model};

    /// The exact wave of Fisher's equation (Ablowitz and Zeppetella 1979), carried by a wind of 0.7.
    fn exact_wave(x: f64, t: f64) -> f64 {
        let root = 6f64.sqrt();
        let speed = 0.7 + 5.0 / root;
        (1.0 + ((x - 55.0 - speed * t) / root).exp()).powi(-2)
    }

    fn largest_error(cells: u32) -> f64 {
        let text = "infected U = 0\n=> U : U*(1 - U)\ndiffuse U : 1\nadvect U : 0.7";
        let model = Model::parse(text).unwrap();
        let instance = Instance::new(&model, &[]).unwrap();
        let cell = 100.0 / f64::from(cells);
        let exact = |t: f64| (0..cells).map(move |index| exact_wave(cell * f64::from(index), t));
        let movement = Movement::of(&instance).unwrap();
        let mut line = Line::new(
            Reactions::new(&instance),
            movement,
            cell,
            exact(0.0).collect(),
        );
        let step = 3.0 / f64::from(cells / 10);
        for index in 0..cells / 10 {
            line.attempt(step * f64::from(index), step);
            line.accept();
        }
        let pairs = line.values.iter().zip(exact(3.0));
        pairs
            .map(|(value, exact)| (value - exact).abs())
            .fold(0.0, f64::max)
    }

    #[test]
    fn the_scheme_converges_at_second_order() {
        let errors = [200, 400, 800].map(largest_error);
        for pair in errors.windows(2) {
            let order = (pair[0] / pair[1]).log2();
            assert!((1.9..2.1).contains(&order), "{errors:?}");
        }
    }
}
