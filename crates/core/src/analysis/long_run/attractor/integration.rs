//! The solver of a long run, and the sampling of one compartment within its steps.

use crate::model::Instance;
use crate::numerics::ode::{Solver, Tolerance};

const RELATIVE_TOLERANCE: f64 = 1e-9;
/// The bisections that locate a peak or a trough.
const BISECTIONS: usize = 10;
/// About the most points of a time series.
const SERIES_POINTS: f64 = 3000.0;

/// The value of one compartment at one time.
#[derive(Clone, Copy)]
pub struct Sample {
    pub t: f64,
    pub value: f64,
}

pub fn new_solver<'m>(instance: &Instance<'m>, start: &[f64], days: f64) -> Option<Solver<'m>> {
    let field = instance.model().compartment_field();
    let tolerance = Tolerance::relative(RELATIVE_TOLERANCE, start.len());
    Solver::new(field, instance.parameters(), start, days, tolerance).ok()
}

/// `days` rounded down to a whole number of periods, and at least one, if there is a period.
pub fn whole_periods(days: f64, period: Option<f64>) -> f64 {
    match period {
        Some(period) => period * (days / period).floor().max(1.0),
        None => days,
    }
}

/// A compartment's value at a time within the last step, from the dense output.
pub fn value_at(solver: &mut Solver<'_>, compartment: usize, t: f64) -> f64 {
    solver.state_at_step_start()[compartment] + solver.increment(compartment, t)
}

/// Replaces `samples` with values of a compartment through the last step, in order of time. Its
/// peaks and troughs are among them.
pub fn sample_last_step(solver: &mut Solver<'_>, compartment: usize, samples: &mut Vec<Sample>) {
    samples.clear();
    let time_of = solver.time_grid(2);
    for interval in 1..=2 * solver.parts() {
        let end = time_of(interval);
        if let Some(t) = locate_extremum(solver, compartment, time_of(interval - 1), end) {
            let value = value_at(solver, compartment, t);
            samples.push(Sample { t, value });
        }
        let value = value_at(solver, compartment, end);
        samples.push(Sample { t: end, value });
    }
}

/// The time within a part of the last step at which a compartment's slope changes sign, if it does,
/// by bisection.
fn locate_extremum(
    solver: &mut Solver<'_>,
    compartment: usize,
    start: f64,
    end: f64,
) -> Option<f64> {
    let mut width = end - start;
    let difference_step = 1e-4 * width;
    let mut is_rising = |t: f64| {
        solver.increment(compartment, t + difference_step) > solver.increment(compartment, t)
    };
    let starts_rising = is_rising(start);
    if is_rising(end - difference_step) == starts_rising {
        return None;
    }
    let mut before = start;
    for _ in 0..BISECTIONS {
        width *= 0.5;
        if is_rising(before + width) == starts_rising {
            before += width;
        }
    }
    Some(before)
}

/// The times and values of one compartment in a run, thinned for drawing. Of each short stretch,
/// the value furthest from the last one kept is kept, so no peak is lost.
pub fn time_series(
    instance: &Instance<'_>,
    start: &[f64],
    days: f64,
    compartment: usize,
) -> Option<(Vec<f64>, Vec<f64>)> {
    let mut solver = new_solver(instance, start, days)?;
    let mut last_kept = Sample {
        t: 0.0,
        value: start[compartment],
    };
    let mut times = vec![last_kept.t];
    let mut values = vec![last_kept.value];
    let mut candidate: Option<Sample> = None;
    let mut samples = Vec::new();
    while !solver.is_done() {
        solver.advance().ok()?;
        sample_last_step(&mut solver, compartment, &mut samples);
        for &sample in &samples {
            let change = |sample: Sample| (sample.value - last_kept.value).abs();
            let furthest = match candidate.take() {
                Some(candidate) if change(candidate) > change(sample) => candidate,
                _ => sample,
            };
            if sample.t - last_kept.t < days / SERIES_POINTS {
                candidate = Some(furthest);
            } else {
                times.push(furthest.t);
                values.push(furthest.value);
                last_kept = furthest;
            }
        }
    }
    Some((times, values))
}
