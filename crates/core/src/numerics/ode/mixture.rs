//! Where both branches of an `if` push the state back onto the surface between them, it slides along
//! that surface under the mixture of the two that keeps it there (Filippov 1988). Vaccination that
//! stops when no one is left, while births go on, is the usual case.

use super::Field;
use super::lu::Lu;
use crate::numerics::graph::Evaluator;

pub struct Mixture<'f> {
    field: &'f Field,
    normals: Evaluator,
    slopes: Vec<f64>,
    /// For each sliding surface in turn, what crossing it adds to the rates.
    jumps: Vec<f64>,
    /// By rows, what crossing each surface adds to the speed away from each.
    response: Vec<f64>,
    factors: Lu<f64>,
    pub rates: Vec<f64>,
    /// For each sliding surface, the weight of its positive side.
    pub shares: Vec<f64>,
    /// The size of the terms that cancel in each rate.
    pub sizes: Vec<f64>,
}

impl<'f> Mixture<'f> {
    pub fn new(field: &'f Field, parameters: &[f64]) -> Self {
        Self {
            field,
            normals: field.normals().tape.bind(parameters),
            slopes: vec![0.0; field.normals().places.len()],
            jumps: Vec::new(),
            response: Vec::new(),
            factors: Lu::new(0),
            rates: vec![0.0; field.dimension()],
            shares: Vec::new(),
            sizes: vec![0.0; field.dimension()],
        }
    }

    /// Finds the mixture at a point. `parameters` are those of `rates`, with each sliding surface's side at -1.
    pub fn find(
        &mut self,
        rates: &mut Evaluator,
        parameters: &mut [f64],
        sliding: &[usize],
        t: f64,
        state: &[f64],
    ) {
        let (size, count) = (self.rates.len(), sliding.len());
        if self.shares.len() != count {
            (self.jumps, self.response) = (vec![0.0; size * count], vec![0.0; count * count]);
            (self.shares, self.factors) = (vec![0.0; count], Lu::new(count));
        }
        rates.evaluate(t, state, &mut self.rates);
        for (jump, surface) in self.jumps.chunks_mut(size).zip(sliding) {
            parameters[self.field.parameter_count + surface] = 1.0;
            rates.set_parameters(parameters);
            rates.evaluate(t, state, jump);
            jump.iter_mut()
                .zip(&self.rates)
                .for_each(|(jump, base)| *jump -= base);
            parameters[self.field.parameter_count + surface] = -1.0;
        }
        rates.set_parameters(parameters);

        self.normals.set_parameters(parameters);
        self.normals.evaluate(t, state, &mut self.slopes);
        self.shares.fill(0.0);
        self.response.fill(0.0);
        for (&(surface, column), slope) in self.field.normals().places.iter().zip(&self.slopes) {
            let Some(row) = sliding.iter().position(|&own| own == surface) else {
                continue;
            };
            // Time is one more state, whose rate is 1 on either side.
            self.shares[row] += slope * self.rates.get(column).unwrap_or(&1.0);
            for (response, jump) in self.response[row * count..]
                .iter_mut()
                .zip(self.jumps.chunks(size))
            {
                *response += slope * jump.get(column).unwrap_or(&0.0);
            }
        }
        self.factors.factor(0.0, &self.response);
        self.factors.solve(&mut self.shares);

        for (row, (rate, terms)) in self.rates.iter_mut().zip(&mut self.sizes).enumerate() {
            *terms = rate.abs();
            for (jump, share) in self.jumps.chunks(size).zip(&self.shares) {
                (*rate, *terms) = (*rate + share * jump[row], *terms + jump[row].abs());
            }
        }
    }

    /// Whether the last sliding surface attracts from both sides.
    pub fn holds_to_last(&self) -> bool {
        self.response.last().is_some_and(|&own| own < 0.0)
            && self
                .shares
                .last()
                .is_some_and(|&share| share > 0.0 && share < 1.0)
    }
}
