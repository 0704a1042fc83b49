//! Reaction, diffusion and advection on a row of cells, to second order in space and time.
//!
//! Fluxes are central differences, which add no diffusion of their own, except that the wind
//! carries at most twice a cell's own value across its face. Steps are the linearly implicit ROS2
//! (Verwer et al. 1999) on all terms together: splitting them would change the speed when reactions
//! are stiff. What rounding or a steep edge leaves below zero is set to zero.

use super::Movement;
use super::reactions::Reactions;

/// The choice that makes ROS2 L-stable with a small error.
const GAMMA: f64 = 1.0 - std::f64::consts::FRAC_1_SQRT_2;
/// The error allowed in the embedded formula of order 1. The step itself is far more accurate.
const TOLERANCE: f64 = 0.01;
/// The share of a compartment's highest value so far below which a cell's error is not weighed against its own.
const FLOOR: f64 = 0.01;
/// The share of the introduced infection that stands in for the highest value of a compartment that starts empty.
const EMPTY: f64 = 1e-4;
/// The weights of a face that nothing crosses.
const CLOSED: [f64; 2] = [0.0; 2];

pub struct Line {
    pub reactions: Reactions,
    pub movement: Movement,
    pub cell: f64,
    /// The compartments of each cell in turn.
    pub values: Vec<f64>,
    /// A state held just beyond the last cell. Otherwise each end mirrors its own cell.
    pub inflow: Option<Vec<f64>>,
    /// The compartments that no wind brings in from beyond the ends. Mirrored there, a trace of
    /// infection would be blown in as fast as it is blown away, and grow into an outbreak of its own.
    pub absent_beyond: Vec<usize>,
    /// The weight of the cell upwind in what the wind carries across a face; a half is central.
    pub upwind: f64,
    /// For each value, the slopes of its rate by the same compartment in the cells before and after.
    couplings: Vec<[f64; 2]>,
    /// The inverse of each cell's block, once those before it are eliminated.
    inverses: Vec<f64>,
    stages: [Vec<f64>; 2],
    next: Vec<f64>,
    highest: Vec<f64>,
}

impl Line {
    pub fn new(reactions: Reactions, movement: Movement, cell: f64, values: Vec<f64>) -> Self {
        Self {
            highest: vec![1e-200; movement.velocities.len()],
            reactions,
            movement,
            cell,
            values,
            inflow: None,
            absent_beyond: Vec::new(),
            upwind: 0.5,
            couplings: Vec::new(),
            inverses: Vec::new(),
            stages: Default::default(),
            next: Vec::new(),
        }
    }

    /// A compartment two stages from the infected starts as t², of which the formula of order 1 sees
    /// nothing. Against its own size, no step would be short enough.
    pub fn expect_infection(&mut self, amount: f64) {
        self.highest
            .iter_mut()
            .for_each(|highest| *highest = highest.max(EMPTY * amount));
    }

    pub fn size(&self) -> usize {
        self.movement.velocities.len()
    }

    pub fn cells(&self) -> usize {
        self.values.len() / self.size()
    }

    /// The flux across a face, divided by the cell's length, is these weights times the values on its left and right.
    fn face(&self, compartment: usize, left: f64, right: f64) -> [f64; 2] {
        let mixing = self.movement.diffusivities[compartment] / (self.cell * self.cell);
        let carrying = self.movement.velocities[compartment] / self.cell;
        let (from, to) = if carrying > 0.0 {
            (left, right)
        } else {
            (right, left)
        };
        // Where diffusion outweighs the wind, the central flux cannot empty a cell.
        let is_limited = carrying.abs() > 2.0 * mixing && to > 3.0 * from;
        let [own, other] = if is_limited {
            [2.0, 0.0]
        } else {
            [self.upwind, 1.0 - self.upwind]
        }
        .map(|weight| weight * carrying);
        if carrying > 0.0 {
            [mixing + own, other - mixing]
        } else {
            [mixing + other, own - mixing]
        }
    }

    /// Calls `visit` with each moving value's place and its faces' weights, and the values before and after it.
    fn each_moving(&self, values: &[f64], mut visit: impl FnMut(usize, [[f64; 2]; 2], [f64; 2])) {
        let size = self.size();
        for compartment in (0..size).filter(|&i| {
            self.movement.diffusivities[i] != 0.0 || self.movement.velocities[i] != 0.0
        }) {
            let mut before = values[compartment];
            let (velocity, is_absent) = (
                self.movement.velocities[compartment],
                self.absent_beyond.contains(&compartment),
            );
            let mut entry = if is_absent && velocity > 0.0 {
                CLOSED
            } else {
                self.face(compartment, before, before)
            };
            for at in (compartment..values.len()).step_by(size) {
                let after = values
                    .get(at + size)
                    .or(self.inflow.as_ref().map(|state| &state[compartment]))
                    .copied()
                    .unwrap_or(values[at]);
                let is_closed = is_absent && velocity < 0.0 && at + size >= values.len();
                let exit = if is_closed {
                    CLOSED
                } else {
                    self.face(compartment, values[at], after)
                };
                visit(at, [entry, exit], [before, after]);
                (before, entry) = (values[at], exit);
            }
        }
    }

    fn rates(&mut self, values: &[f64], rates: &mut Vec<f64>) {
        let size = self.size();
        rates.resize(values.len(), 0.0);
        values
            .chunks_exact(size)
            .zip(rates.chunks_exact_mut(size))
            .for_each(|(state, rates)| self.reactions.rates(state, rates));
        self.each_moving(values, |at, [entry, exit], [before, after]| {
            rates[at] += (entry[0] * before + entry[1] * values[at])
                - (exit[0] * values[at] + exit[1] * after)
        });
    }

    /// Eliminates the block tridiagonal matrix I − weight·J from the first cell to the last.
    fn factor(&mut self, weight: f64) {
        let (size, count) = (self.size(), self.values.len());
        let (mut couplings, mut inverses) = (
            std::mem::take(&mut self.couplings),
            std::mem::take(&mut self.inverses),
        );
        couplings.clear();
        couplings.resize(count, [0.0; 2]);
        inverses.clear();
        inverses.resize(count * size, 0.0);
        self.each_moving(&self.values, |at, [entry, exit], _| {
            let mirrored = if at < size { entry[0] } else { 0.0 }
                - if at + size >= count && self.inflow.is_none() {
                    exit[1]
                } else {
                    0.0
                };
            inverses[at * size + at % size] = -weight * (entry[1] - exit[0] + mirrored);
            couplings[at] = [weight * entry[0], -weight * exit[1]];
        });
        for (cell, state) in self.values.chunks_exact(size).enumerate() {
            let (earlier, rest) = inverses.split_at_mut(cell * size * size);
            let block = &mut rest[..size * size];
            self.reactions.add_jacobian(state, -weight, block);
            block
                .iter_mut()
                .step_by(size + 1)
                .for_each(|entry| *entry += 1.0);
            if cell > 0 {
                let (previous, own) = couplings[(cell - 1) * size..].split_at(size);
                for ((row, last), coupling) in block
                    .chunks_exact_mut(size)
                    .zip(earlier[(cell - 1) * size * size..].chunks_exact(size))
                    .zip(own)
                {
                    row.iter_mut()
                        .zip(last)
                        .zip(previous)
                        .for_each(|((entry, last), back)| *entry -= coupling[0] * last * back[1]);
                }
            }
            invert(block, size);
        }
        (self.couplings, self.inverses) = (couplings, inverses);
    }

    fn solve(&self, vector: &mut [f64]) {
        let size = self.size();
        let mut known = vec![0.0; size];
        let product = |cell: usize, row: usize, known: &[f64]| {
            self.inverses[(cell * size + row) * size..][..size]
                .iter()
                .zip(known)
                .map(|(a, b)| a * b)
                .sum::<f64>()
        };
        for cell in 0..self.cells() {
            for (i, at) in (cell * size..(cell + 1) * size).enumerate() {
                known[i] = vector[at]
                    + if cell > 0 {
                        self.couplings[at][0] * vector[at - size]
                    } else {
                        0.0
                    };
            }
            (0..size).for_each(|row| vector[cell * size + row] = product(cell, row, &known));
        }
        for cell in (0..self.cells() - 1).rev() {
            (cell * size..(cell + 1) * size)
                .enumerate()
                .for_each(|(i, at)| known[i] = self.couplings[at][1] * vector[at + size]);
            (0..size).for_each(|row| vector[cell * size + row] += product(cell, row, &known));
        }
    }

    /// Tries a step, and gives its error as a multiple of what is allowed. [`Line::accept`] takes it.
    pub fn attempt(&mut self, t: f64, step: f64) -> f64 {
        let ([mut first, mut second], mut next) = (
            std::mem::take(&mut self.stages),
            std::mem::take(&mut self.next),
        );
        // A switch at either end of the step is seen from inside it.
        self.reactions.set_time(t + 1e-9 * step);
        self.factor(GAMMA * step);
        next.clone_from(&self.values);
        self.rates(&next, &mut first);
        self.solve(&mut first);
        next.iter_mut()
            .zip(&first)
            .for_each(|(value, rate)| *value += step * rate);
        self.reactions.set_time(t + (1.0 - 1e-9) * step);
        self.rates(&next, &mut second);
        second
            .iter_mut()
            .zip(&first)
            .for_each(|(second, first)| *second -= 2.0 * first);
        self.solve(&mut second);
        // From here `second` is the difference from the formula of order 1.
        second
            .iter_mut()
            .zip(&first)
            .for_each(|(second, first)| *second = 0.5 * step * (*second + first));
        next.iter_mut()
            .zip(&second)
            .for_each(|(value, difference)| *value += difference);
        // Solving once more clears the part of that difference which a stiff compartment forgets at once.
        self.solve(&mut second);

        let size = self.size();
        let mut error = 0.0f64;
        for compartment in 0..size {
            let own = || (compartment..next.len()).step_by(size);
            self.highest[compartment] = own().fold(self.highest[compartment], |highest, at| {
                highest.max(self.values[at])
            });
            let floor = FLOOR
                * own().fold(self.highest[compartment], |highest, at| {
                    highest.max(next[at])
                });
            // Going below zero counts as an error a hundred times over, so that hardly anything is ever cut off.
            error = own().fold(error, |error, at| {
                error.max(
                    (second[at].abs() - 100.0 * next[at].min(0.0))
                        / (next[at].abs().max(self.values[at]) + floor),
                )
            });
        }
        let is_finite = next.iter().sum::<f64>().is_finite();
        (self.stages, self.next) = ([first, second], next);
        if is_finite {
            error / TOLERANCE
        } else {
            f64::INFINITY
        }
    }

    pub fn accept(&mut self) {
        std::mem::swap(&mut self.values, &mut self.next);
        self.values
            .iter_mut()
            .filter(|value| **value < 1e-200)
            .for_each(|value| *value = 0.0);
    }

    /// Takes one step towards `end`, of at most `step`, which it updates. Gives the new time, or `None` if no step is short enough.
    pub fn advance(&mut self, t: f64, end: f64, step: &mut f64) -> Option<f64> {
        for _ in 0..30 {
            let parts = ((end - t) / *step * (1.0 - 1e-9)).ceil().max(1.0);
            let taken = (end - t) / parts;
            let error = self.attempt(t, taken);
            let factor = (0.9 / error.sqrt()).clamp(0.2, 3.0);
            if error <= 1.0 {
                *step = if factor >= 1.0 {
                    step.max(taken * factor)
                } else {
                    taken * factor
                };
                self.accept();
                return Some(if parts == 1.0 { end } else { t + taken });
            }
            *step = taken * factor;
        }
        None
    }
}

/// Inverts a small matrix in place. It needs no pivoting, since a step is short beside any growth.
fn invert(matrix: &mut [f64], size: usize) {
    for k in 0..size {
        let (before, rest) = matrix.split_at_mut(k * size);
        let (pivot_row, after) = rest.split_at_mut(size);
        let reciprocal = std::mem::replace(&mut pivot_row[k], 1.0).recip();
        pivot_row.iter_mut().for_each(|entry| *entry *= reciprocal);
        for row in before
            .chunks_exact_mut(size)
            .chain(after.chunks_exact_mut(size))
            .filter(|row| row[k] != 0.0)
        {
            let multiple = std::mem::take(&mut row[k]);
            row.iter_mut()
                .zip(&*pivot_row)
                .for_each(|(entry, pivot)| *entry -= multiple * pivot);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Instance, Model};

    /// The largest error against the exact wave of Fisher's equation (Ablowitz and Zeppetella 1979), carried by a wind.
    fn error(cells: u32) -> f64 {
        let model = Model::parse("infected U = 0\n=> U : U*(1 - U)\ndiffuse U : 1\nadvect U : 0.7")
            .unwrap();
        let instance = Instance::new(&model, &[]).unwrap();
        let cell = 100.0 / f64::from(cells);
        let exact = |t: f64| {
            (0..cells).map(move |i| {
                (1.0 + ((cell * f64::from(i) - 55.0 - (0.7 + 5.0 / 6f64.sqrt()) * t) / 6f64.sqrt())
                    .exp())
                .powi(-2)
            })
        };
        let mut line = Line::new(
            Reactions::new(&instance),
            Movement::of(&instance).unwrap(),
            cell,
            exact(0.0).collect(),
        );
        let step = 3.0 / f64::from(cells / 10);
        for index in 0..cells / 10 {
            line.attempt(step * f64::from(index), step);
            line.accept();
        }
        line.values
            .iter()
            .zip(exact(3.0))
            .fold(0.0, |worst, (value, exact)| {
                worst.max((value - exact).abs())
            })
    }

    #[test]
    fn the_scheme_converges_at_second_order() {
        let errors = [200, 400, 800].map(error);
        assert!(
            errors
                .windows(2)
                .all(|pair| (1.9..2.1).contains(&(pair[0] / pair[1]).log2())),
            "{errors:?}"
        );
    }
}
