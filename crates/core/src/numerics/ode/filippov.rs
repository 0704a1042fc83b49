//! Sliding modes (Filippov 1988).
//!
//! Where both branches of an `if` push the state back onto the surface between them, it slides
//! along that surface, under the convex combination of the two branches that keeps it there.
//! Vaccination that stops when no one is left, while births go on, is the usual case.

use super::VectorField;
use super::lu::Lu;
use crate::numerics::graph::Evaluator;

pub struct SlidingMode<'f> {
    field: &'f VectorField,
    gradients: Evaluator,
    gradient_entries: Vec<f64>,
    /// For each sliding surface in turn, what crossing to its positive side adds to the rates.
    jumps: Vec<f64>,
    /// A row for each sliding surface: what each jump adds to the speed along its normal.
    normal_jumps: Vec<f64>,
    lu: Lu<f64>,
    /// The rates of the sliding motion.
    pub rates: Vec<f64>,
    /// For each sliding surface, the weight of its positive side.
    pub weights: Vec<f64>,
    /// For each rate, the total size of the terms that may cancel in it.
    pub term_sizes: Vec<f64>,
}

impl<'f> SlidingMode<'f> {
    pub fn new(field: &'f VectorField, parameters: &[f64]) -> Self {
        let gradients = field.surface_gradients();
        Self {
            field,
            gradients: gradients.tape.bind(parameters),
            gradient_entries: vec![0.0; gradients.positions.len()],
            jumps: Vec::new(),
            normal_jumps: Vec::new(),
            lu: Lu::new(0),
            rates: vec![0.0; field.dimension()],
            weights: Vec::new(),
            term_sizes: vec![0.0; field.dimension()],
        }
    }

    /// Finds the motion along the surfaces `sliding` at a point. `parameters` are those of
    /// `evaluator`, with the side of each of those surfaces at −1.
    pub fn solve(
        &mut self,
        evaluator: &mut Evaluator,
        parameters: &mut [f64],
        sliding: &[usize],
        t: f64,
        state: &[f64],
    ) {
        self.resize(sliding.len());
        evaluator.evaluate(t, state, &mut self.rates);
        for (jump, surface) in self.jumps.chunks_mut(self.rates.len()).zip(sliding) {
            let side_parameter = self.field.parameter_count + surface;
            parameters[side_parameter] = 1.0;
            evaluator.set_parameters(parameters);
            evaluator.evaluate(t, state, jump);
            for (jump, negative_side_rate) in jump.iter_mut().zip(&self.rates) {
                *jump -= negative_side_rate;
            }
            parameters[side_parameter] = -1.0;
        }
        evaluator.set_parameters(parameters);

        self.gradients.set_parameters(parameters);
        self.gradients
            .evaluate(t, state, &mut self.gradient_entries);
        self.solve_for_weights(sliding);
        self.add_weighted_jumps();
    }

    fn resize(&mut self, surface_count: usize) {
        if self.weights.len() != surface_count {
            self.jumps = vec![0.0; self.rates.len() * surface_count];
            self.normal_jumps = vec![0.0; surface_count * surface_count];
            self.weights = vec![0.0; surface_count];
            self.lu = Lu::new(surface_count);
        }
    }

    /// Finds the weights that make the speed along each surface's normal zero.
    fn solve_for_weights(&mut self, sliding: &[usize]) {
        // These start as the speeds on the negative sides, and the solution replaces them.
        let normal_speeds = &mut self.weights;
        normal_speeds.fill(0.0);
        self.normal_jumps.fill(0.0);
        let positions = &self.field.surface_gradients().positions;
        for (position, derivative) in positions.iter().zip(&self.gradient_entries) {
            let Some(row) = sliding.iter().position(|&surface| surface == position.row) else {
                continue;
            };
            // Time is one more state, whose rate is 1 on either side.
            normal_speeds[row] += derivative * self.rates.get(position.column).unwrap_or(&1.0);
            let normal_jumps = self.normal_jumps[row * sliding.len()..].iter_mut();
            for (normal_jump, jump) in normal_jumps.zip(self.jumps.chunks(self.rates.len())) {
                *normal_jump += derivative * jump.get(position.column).unwrap_or(&0.0);
            }
        }
        // With no shift, this solves −normal_jumps · weights = normal_speeds.
        self.lu.factor(0.0, &self.normal_jumps);
        self.lu.solve(normal_speeds);
    }

    fn add_weighted_jumps(&mut self) {
        let dimension = self.rates.len();
        let rates = self.rates.iter_mut().zip(&mut self.term_sizes);
        for (component, (rate, term_size)) in rates.enumerate() {
            *term_size = rate.abs();
            for (jump, weight) in self.jumps.chunks(dimension).zip(&self.weights) {
                *rate += weight * jump[component];
                *term_size += jump[component].abs();
            }
        }
    }

    /// Whether the last sliding surface attracts the state from both sides.
    pub fn is_last_surface_attracting(&self) -> bool {
        match (self.normal_jumps.last(), self.weights.last()) {
            (Some(&normal_jump), Some(&weight)) => {
                normal_jump < 0.0 && weight > 0.0 && weight < 1.0
            }
            _ => false,
        }
    }
}
