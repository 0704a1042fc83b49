//! Keeps track of which branch each state-dependent `if` is on.
//!
//! Each such `if` has a switching surface, on which its switching function is zero. The side that
//! the state is on is the sign of that function: −1, 0, 1, or NaN where it has no value.

use super::VectorField;
use super::filippov::SlidingMode;
use crate::numerics::graph::Evaluator;

/// A switching function smaller than this is still lost in underflow.
const UNDERFLOW: f64 = 1e-280;
/// A switching function smaller than this has only just come out of underflow.
const NEAR_UNDERFLOW: f64 = 1e-250;

pub struct Switches<'f> {
    field: &'f VectorField,
    /// The model's parameters, and then the side of each surface that the rates assume.
    parameters: Vec<f64>,
    rates: Evaluator,
    switching_functions: Evaluator,
    /// Room for their values.
    switching_values: Vec<f64>,
    /// The surfaces that the state slides along. Their side is stored as −1.
    sliding: Vec<usize>,
    /// The surfaces that have been given their side by [`Switches::depart`].
    departed: Vec<usize>,
    /// Made when the state first meets a surface.
    sliding_mode: Option<SlidingMode<'f>>,
}

fn side_of(switching_value: f64) -> f64 {
    if switching_value == 0.0 {
        switching_value
    } else {
        switching_value.signum()
    }
}

fn is_same_side(side: f64, other: f64) -> bool {
    side == other || (side.is_nan() && other.is_nan())
}

/// Whether a weight of Filippov's combination leaves it convex, as sliding needs.
fn is_convex(weight: f64) -> bool {
    (0.0..=1.0).contains(&weight)
}

impl<'f> Switches<'f> {
    /// `None` for a field without switching surfaces.
    pub fn new(field: &'f VectorField, parameters: &[f64]) -> Option<Self> {
        let surface_count = field.surface_tape.len();
        if surface_count == 0 {
            return None;
        }
        let parameters = [parameters, &vec![0.0; surface_count]].concat();
        Some(Self {
            field,
            rates: field.rate_tape.bind(&parameters),
            switching_functions: field.surface_tape.bind(&parameters),
            parameters,
            switching_values: vec![0.0; surface_count],
            sliding: Vec::new(),
            departed: Vec::new(),
            sliding_mode: None,
        })
    }

    pub fn parameters(&self) -> &[f64] {
        &self.parameters
    }

    pub fn is_sliding(&self) -> bool {
        !self.sliding.is_empty()
    }

    fn assumed_sides(&self) -> &[f64] {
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

    fn update_switching_values(&mut self, t: f64, state: &[f64]) {
        self.switching_functions
            .evaluate(t, state, &mut self.switching_values);
    }

    fn actual_sides(&mut self, t: f64, state: &[f64]) -> Vec<f64> {
        self.update_switching_values(t, state);
        self.switching_values.iter().copied().map(side_of).collect()
    }

    /// Takes the branches that the state is on, and ends any sliding.
    pub fn reset(&mut self, t: f64, state: &[f64]) {
        self.sliding.clear();
        self.departed.clear();
        let sides = self.actual_sides(t, state);
        self.set_sides(&sides);
    }

    /// Writes the rates on the current branches.
    pub fn rates(&mut self, t: f64, state: &[f64], rates: &mut [f64]) {
        if self.is_sliding() {
            rates.copy_from_slice(&self.sliding_mode(t, state).rates);
        } else {
            self.rates.evaluate(t, state, rates);
        }
        if rates.iter().any(|rate| !rate.is_finite()) {
            // A branch may have no value beyond its surface, as in `if(x > 0, sqrt(x), 0)`.
            let assumed = self.assumed_sides().to_vec();
            let actual = self.actual_sides(t, state);
            self.set_sides(&actual);
            self.rates.evaluate(t, state, rates);
            self.set_sides(&assumed);
        }
    }

    /// The operations that sliding adds to an evaluation of the rates, roughly.
    pub fn sliding_cost(&self) -> u64 {
        self.sliding.len() as u64 * (500 + 2 * self.rates.tape().cost())
    }

    /// Writes a running error bound for each rate, in units of the machine epsilon.
    pub fn rounding_bounds(&mut self, t: f64, state: &[f64], bounds: &mut [f64]) {
        self.rates.running_error_bounds(t, state, bounds);
        if self.is_sliding() {
            let term_sizes = &self.sliding_mode(t, state).term_sizes;
            for (bound, term_size) in bounds.iter_mut().zip(term_sizes) {
                *bound += term_size;
            }
        }
    }

    /// The motion along the sliding surfaces at a point.
    fn sliding_mode(&mut self, t: f64, state: &[f64]) -> &SlidingMode<'f> {
        let mode = self
            .sliding_mode
            .get_or_insert_with(|| SlidingMode::new(self.field, &self.parameters));
        mode.solve(
            &mut self.rates,
            &mut self.parameters,
            &self.sliding,
            t,
            state,
        );
        mode
    }

    /// Whether the current branches are still the right ones at this point. In a step that
    /// `is_departing` from a surface, its switching function may still underflow to zero.
    pub fn branches_hold(&mut self, t: f64, state: &[f64], is_departing: bool) -> bool {
        self.update_switching_values(t, state);
        for (surface, &switching_value) in self.switching_values.iter().enumerate() {
            let assumed_side = self.assumed_sides()[surface];
            let holds = self.sliding.contains(&surface)
                || (assumed_side == 0.0 && switching_value.abs() < UNDERFLOW)
                || (is_departing && switching_value == 0.0 && self.departed.contains(&surface))
                || is_same_side(side_of(switching_value), assumed_side);
            if !holds {
                return false;
            }
        }
        if !self.is_sliding() {
            return true;
        }
        let weights = &self.sliding_mode(t, state).weights;
        weights.iter().copied().all(is_convex)
    }

    /// Gives each surface that a step began on the side to which the state left at once, and says
    /// whether there was one. Cutting the step there instead would leave the state near underflow.
    /// It is done only once for each surface, since on the new branch the state may not leave.
    pub fn depart(&mut self, t: f64, state: &[f64], is_immediate: bool) -> bool {
        self.update_switching_values(t, state);
        let mut has_departed = false;
        for surface in 0..self.switching_values.len() {
            let switching_value = self.switching_values[surface];
            let distance = switching_value.abs();
            let left_at_once = distance >= UNDERFLOW && (is_immediate || distance < NEAR_UNDERFLOW);
            let began_on_surface = self.assumed_sides()[surface] == 0.0;
            if left_at_once && began_on_surface && !self.departed.contains(&surface) {
                self.set_side(surface, switching_value.signum());
                self.departed.push(surface);
                has_departed = true;
            }
        }
        has_departed
    }

    /// Whether the state is off every surface that it has departed from.
    pub fn is_off_departed_surfaces(&mut self, t: f64, state: &[f64]) -> bool {
        self.update_switching_values(t, state);
        self.departed
            .iter()
            .all(|&surface| self.switching_values[surface] != 0.0)
    }

    /// Chooses new branches at a point just past the one where the old ones ceased to hold.
    pub fn change_branches(&mut self, t: f64, state: &[f64]) {
        let actual_sides = self.actual_sides(t, state);
        let mut crossed = Vec::new();
        for (surface, &actual_side) in actual_sides.iter().enumerate() {
            let is_on_assumed_side = is_same_side(actual_side, self.assumed_sides()[surface]);
            if !is_on_assumed_side && !self.sliding.contains(&surface) {
                self.set_side(surface, actual_side);
                crossed.push(surface);
            }
        }
        if self.is_sliding() {
            self.leave_repelling_surfaces(t, state, &actual_sides);
        }
        for surface in crossed {
            self.slide_if_attracting(t, state, surface, actual_sides[surface]);
        }
    }

    /// Ends the sliding along each surface whose weight is no longer between 0 and 1.
    fn leave_repelling_surfaces(&mut self, t: f64, state: &[f64], actual_sides: &[f64]) {
        let weights = self.sliding_mode(t, state).weights.clone();
        for (surface, weight) in std::mem::take(&mut self.sliding).into_iter().zip(weights) {
            if is_convex(weight) {
                self.sliding.push(surface);
            } else if weight.is_finite() {
                self.set_side(surface, weight.signum());
            } else {
                self.set_side(surface, actual_sides[surface]);
            }
        }
    }

    /// Starts to slide along a surface that has just been crossed, if both of its branches push the
    /// state back onto it.
    fn slide_if_attracting(&mut self, t: f64, state: &[f64], surface: usize, actual_side: f64) {
        self.sliding.push(surface);
        self.set_side(surface, -1.0);
        if !self.sliding_mode(t, state).is_last_surface_attracting() {
            self.sliding.pop();
            self.set_side(surface, actual_side);
        }
    }
}
