//! The values of a run's columns, and the warnings about those that are negative or undefined.

use super::Run;
use crate::messages::Note;
use crate::model::Series;
use crate::numerics::ode::{larger, raise_peaks};
use crate::numerics::roots;

/// A compartment is negative, and not just noisy, when it is below zero by more than the sum of
/// these shares of its peak and of the highest peak of any.
const NOISE_OF_PEAK: f64 = 1e-8;
const NOISE_OF_HIGHEST_PEAK: f64 = 1e-12;
/// A dip below zero of less than this share of the peak is reported as zero.
const CLAMPED_DIP: f64 = 1e-9;
/// An output is negative when it is below zero by over this share of the highest peak, or of 1.
const OUTPUT_NOISE: f64 = 1e-7;

impl Run<'_> {
    /// Writes every column's value at a time within the last step. One that has none is NaN.
    pub fn sample(&mut self, t: f64, row: &mut [f64]) {
        let model = self.model();
        let (state, outputs) = row.split_at_mut(model.state_count());
        self.solver.interpolate(t, state);
        self.clamp_or_warn(t, &mut state[..model.compartments.len()]);
        for &tally in &self.ended_tallies {
            // The count of cases may not be a column.
            if let Some(value) = state.get_mut(tally) {
                *value = f64::NAN;
            }
        }

        let evaluator = match &mut self.earlier_outputs {
            Some(earlier_outputs) if t < self.solver.t() => earlier_outputs,
            _ => &mut self.outputs,
        };
        evaluator.evaluate(t, state, outputs);
        for (output, &value) in outputs.iter().enumerate().take(model.outputs.len()) {
            if value < 0.0 {
                self.check_negative_output(output, t, value);
            }
        }
        for (output, value) in outputs.iter_mut().enumerate().take(model.outputs.len()) {
            if !value.is_finite() {
                *value = f64::NAN;
                self.warn_undefined_output(output, t, state);
            }
        }
    }

    /// Interpolation can dip just below zero where a compartment starts or ends. Such a dip is set
    /// to zero, and a value that is really negative gets a warning.
    fn clamp_or_warn(&mut self, t: f64, compartments: &mut [f64]) {
        for (compartment, value) in compartments.iter_mut().enumerate() {
            if *value < 0.0 && !self.warned[compartment] {
                if self.is_beyond_noise(compartment, *value) {
                    self.warn_of_crossing_zero(compartment, t);
                } else if -*value < CLAMPED_DIP * self.peaks[compartment] {
                    *value = 0.0;
                }
            }
        }
    }

    /// Only an output in a group with compartments gets a warning. It is a part of a population, such as 1 − S − I.
    fn check_negative_output(&mut self, output: usize, t: f64, value: f64) {
        let model = self.model();
        let column = model.state_count() + output;
        if self.warned[column] {
            return;
        }
        let noise = OUTPUT_NOISE * self.peaks.iter().copied().fold(1.0, larger);
        let series = Series::Output(output);
        let mut populations = model
            .groups
            .iter()
            .filter(|group| group.compartments().next().is_some());
        if value < -noise && populations.any(|group| group.members.contains(&series)) {
            self.warn_negative(column, t);
        }
    }

    fn warn_undefined_output(&mut self, output: usize, t: f64, state: &[f64]) {
        let model = self.model();
        let column = model.state_count() + output;
        if self.warned[column] {
            return;
        }
        self.warned[column] = true;
        let output = &model.outputs[output];
        let node_values = model.graph.values(&self.parameters, t, state);
        self.notes.push(Note::OutputUndefined {
            name: output.quantity.name.clone(),
            day: t,
            fault: model.fault(&node_values, &[output.value]),
        });
    }

    /// After a step, updates the peaks and warns of each compartment that has gone negative.
    pub(super) fn check_for_negatives(&mut self) {
        let has_negative = raise_peaks(&mut self.peaks, self.solver.state());
        if !has_negative {
            return;
        }
        for compartment in 0..self.peaks.len() {
            let value = self.solver.state()[compartment];
            if value < 0.0 && !self.warned[compartment] && self.is_beyond_noise(compartment, value)
            {
                self.warn_of_crossing_zero(compartment, self.solver.t());
            }
        }
    }

    /// Whether a value lies further below zero than the solver's error explains.
    fn is_beyond_noise(&self, compartment: usize, value: f64) -> bool {
        let highest_peak = self.peaks.iter().copied().fold(0.0, f64::max);
        let noise = NOISE_OF_PEAK * self.peaks[compartment] + NOISE_OF_HIGHEST_PEAK * highest_peak;
        value < -noise
    }

    /// Warns of a compartment that is negative at a time within the last step, with the day on
    /// which it crossed zero.
    fn warn_of_crossing_zero(&mut self, compartment: usize, negative_time: f64) {
        let step_start = self.solver.step_start();
        let start_value = self.solver.state_at_step_start()[compartment];
        let is_negative = |t: f64| start_value + self.solver.increment(compartment, t) < 0.0;
        let (day, _) = roots::bisect(step_start, negative_time, is_negative);
        self.warn_negative(compartment, day);
    }

    pub(super) fn warn_negative(&mut self, column: usize, day: f64) {
        self.warned[column] = true;
        let name = self.model().column(column).name.clone();
        self.notes.push(Note::Negative { name, day });
    }
}
