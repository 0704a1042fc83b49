//! Keeps track of which branch each state-dependent `if` is on.

use super::Field;
use super::mixture::Mixture;
use crate::numerics::graph::Evaluator;

/// A height that is still lost in underflow, and one that has only just come out of it.
const UNBORN: f64 = 1e-280;
const NEWBORN: f64 = 1e-250;

pub struct Switches<'f> {
    field: &'f Field,
    /// The model's parameters, then each surface's side: -1, 0, 1, or NaN where it has none.
    parameters: Vec<f64>,
    rates: Evaluator,
    surfaces: Evaluator,
    /// The surfaces that the state slides along. Their side is stored as -1.
    sliding: Vec<usize>,
    /// The surfaces that have been given their side by [`Switches::depart`].
    departed: Vec<usize>,
    /// Room for the value of each surface.
    heights: Vec<f64>,
    /// Made when the state first meets a surface.
    mixture: Option<Mixture<'f>>,
}

fn same_side(a: f64, b: f64) -> bool {
    a == b || (a.is_nan() && b.is_nan())
}

impl<'f> Switches<'f> {
    /// `None` for a field without surfaces.
    pub fn new(field: &'f Field, parameters: &[f64]) -> Option<Self> {
        let count = field.surface_tape.len();
        (count > 0).then(|| {
            let parameters = [parameters, &vec![0.0; count]].concat();
            let (rates, surfaces) = (
                field.rate_tape.bind(&parameters),
                field.surface_tape.bind(&parameters),
            );
            Self {
                field,
                parameters,
                rates,
                surfaces,
                sliding: Vec::new(),
                departed: Vec::new(),
                heights: vec![0.0; count],
                mixture: None,
            }
        })
    }

    pub fn parameters(&self) -> &[f64] {
        &self.parameters
    }

    pub fn is_sliding(&self) -> bool {
        !self.sliding.is_empty()
    }

    fn sides(&self) -> &[f64] {
        &self.parameters[self.field.parameter_count..]
    }

    fn set_side(&mut self, surface: usize, side: f64) {
        self.parameters[self.field.parameter_count + surface] = side;
        self.rates.set_parameters(&self.parameters);
    }

    fn set_sides(&mut self, sides: &[f64]) {
        self.parameters[self.field.parameter_count..].copy_from_slice(sides);
        self.rates.set_parameters(&self.parameters);
    }

    fn actual_sides(&mut self, t: f64, state: &[f64]) -> Vec<f64> {
        let mut sides = self.surfaces.values(t, state);
        sides
            .iter_mut()
            .filter(|side| **side != 0.0)
            .for_each(|side| *side = side.signum());
        sides
    }

    /// Takes the branches that the state is on, forgetting any sliding.
    pub fn reset(&mut self, t: f64, state: &[f64]) {
        self.sliding.clear();
        self.departed.clear();
        let sides = self.actual_sides(t, state);
        self.set_sides(&sides);
    }

    /// Writes the rates on the current branches, and gives the operations that sliding added.
    pub fn rates(&mut self, t: f64, state: &[f64], rates: &mut [f64]) -> u64 {
        if self.is_sliding() {
            rates.copy_from_slice(&self.mixture(t, state).rates);
        } else {
            self.rates.evaluate(t, state, rates);
        }
        if rates.iter().any(|rate| !rate.is_finite()) {
            // A branch may have no value beyond its surface, as in `if(x > 0, sqrt(x), 0)`.
            let (held, actual) = (self.sides().to_vec(), self.actual_sides(t, state));
            self.set_sides(&actual);
            self.rates.evaluate(t, state, rates);
            self.set_sides(&held);
        }
        self.sliding.len() as u64 * (500 + 2 * self.rates.tape().cost())
    }

    pub fn rounding(&mut self, t: f64, state: &[f64], bounds: &mut [f64]) {
        self.rates.rounding(t, state, bounds);
        if self.is_sliding() {
            bounds
                .iter_mut()
                .zip(&self.mixture(t, state).sizes)
                .for_each(|(bound, size)| *bound += size);
        }
    }

    fn mixture(&mut self, t: f64, state: &[f64]) -> &Mixture<'f> {
        let mixture = self
            .mixture
            .get_or_insert_with(|| Mixture::new(self.field, &self.parameters));
        mixture.find(
            &mut self.rates,
            &mut self.parameters,
            &self.sliding,
            t,
            state,
        );
        mixture
    }

    /// Whether the current branches are still the right ones at this point. In a step that departs from a surface, its height may
    /// still underflow.
    pub fn hold_at(&mut self, t: f64, state: &[f64], is_departing: bool) -> bool {
        self.surfaces.evaluate(t, state, &mut self.heights);
        let unchanged = |(surface, &height): (usize, &f64)| {
            self.sliding.contains(&surface)
                || (self.sides()[surface] == 0.0 && height.abs() < UNBORN)
                || (is_departing && height == 0.0 && self.departed.contains(&surface))
                || same_side(
                    if height == 0.0 { 0.0 } else { height.signum() },
                    self.sides()[surface],
                )
        };
        self.heights.iter().enumerate().all(unchanged)
            && (!self.is_sliding()
                || self
                    .mixture(t, state)
                    .shares
                    .iter()
                    .all(|share| (0.0..=1.0).contains(share)))
    }

    /// Gives each surface that a step began on the side to which it left at once, and says whether there was one.
    /// To cut the step there instead would leave the state at the edge of underflow. It is tried once for each surface,
    /// since the new branch may not leave.
    pub fn depart(&mut self, t: f64, state: &[f64], is_at_once: bool) -> bool {
        let known = self.departed.len();
        for (surface, height) in self.surfaces.values(t, state).into_iter().enumerate() {
            let has_left = height.abs() >= UNBORN && (is_at_once || height.abs() < NEWBORN);
            if has_left && self.sides()[surface] == 0.0 && !self.departed.contains(&surface) {
                self.set_side(surface, height.signum());
                self.departed.push(surface);
            }
        }
        self.departed.len() > known
    }

    /// Whether the state is off every surface that it has departed from.
    pub fn has_got_clear(&mut self, t: f64, state: &[f64]) -> bool {
        self.surfaces.evaluate(t, state, &mut self.heights);
        self.departed
            .iter()
            .all(|&surface| self.heights[surface] != 0.0)
    }

    /// Chooses new branches at a point just past the one where the old ones ceased to hold.
    pub fn change_at(&mut self, t: f64, state: &[f64]) {
        let actual = self.actual_sides(t, state);
        let crossed: Vec<usize> = (0..actual.len())
            .filter(|surface| {
                !self.sliding.contains(surface)
                    && !same_side(actual[*surface], self.sides()[*surface])
            })
            .collect();
        crossed
            .iter()
            .for_each(|&surface| self.set_side(surface, actual[surface]));
        if self.is_sliding() {
            let shares = self.mixture(t, state).shares.clone();
            for (surface, share) in std::mem::take(&mut self.sliding).into_iter().zip(shares) {
                if (0.0..=1.0).contains(&share) {
                    self.sliding.push(surface);
                } else {
                    self.set_side(
                        surface,
                        if share.is_finite() {
                            share.signum()
                        } else {
                            actual[surface]
                        },
                    );
                }
            }
        }
        for surface in crossed {
            self.sliding.push(surface);
            self.set_side(surface, -1.0);
            if !self.mixture(t, state).holds_to_last() {
                self.sliding.pop();
                self.set_side(surface, actual[surface]);
            }
        }
    }
}
