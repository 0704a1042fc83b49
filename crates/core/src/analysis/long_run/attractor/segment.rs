//! One segment of a long run: its ranges, its returns to a Poincaré section, and its extrema.

use super::integration::{Sample, new_solver, sample_last_step, value_at};
use super::lyapunov::RelativeMetric;
use crate::analysis::compartments::total_of;
use crate::model::Instance;
use crate::numerics::ode::Solver;
use crate::numerics::roots;

/// The returns, and the extrema, that are kept when a segment has too many.
const KEPT_RETURNS: usize = 600;
const KEPT_EXTREMA: usize = 120;

/// A Poincaré section: the moments at which a run is compared with itself.
#[derive(Clone, Copy)]
pub enum Section {
    None,
    /// The end of each period of the seasons.
    Stroboscopic {
        period: f64,
    },
    /// Each time that a compartment rises through a level.
    Level {
        compartment: usize,
        level: f64,
    },
}

/// The lowest and highest of some values.
#[derive(Clone, Copy)]
pub struct Bounds {
    pub low: f64,
    pub high: f64,
}

impl Bounds {
    const EMPTY: Self = Self {
        low: f64::INFINITY,
        high: f64::NEG_INFINITY,
    };

    fn include(&mut self, value: f64) {
        self.low = self.low.min(value);
        self.high = self.high.max(value);
    }

    pub fn width(self) -> f64 {
        self.high - self.low
    }

    /// The width as a share of the largest absolute value.
    pub fn relative_width(self) -> f64 {
        self.width() / self.high.abs().max(self.low.abs())
    }

    /// The largest absolute value.
    pub fn magnitude(self) -> f64 {
        self.high.max(-self.low)
    }
}

/// A crossing of the section.
pub struct Return {
    pub t: f64,
    pub state: Vec<f64>,
}

/// A peak or a trough.
pub struct Extremum {
    pub t: f64,
    pub value: f64,
    pub is_peak: bool,
}

pub struct Segment {
    /// For each quarter of the segment, the bounds of each compartment.
    pub quarters: [Vec<Bounds>; 4],
    /// The last returns to the section.
    pub returns: Vec<Return>,
    /// The last extrema of the compartment shown. With seasons they are the lowest and highest
    /// value of each period, dated at its end.
    pub extrema: Vec<Extremum>,
    /// The least that each strain fell to.
    pub strain_minima: Vec<f64>,
    pub end_state: Vec<f64>,
    /// The arithmetic that the solver spent.
    pub operations: u64,
}

impl Segment {
    /// Runs for `days` from `start`. `None` if the solver breaks down.
    pub fn run(
        instance: &Instance<'_>,
        start: &[f64],
        days: f64,
        section: Section,
        shown: usize,
    ) -> Option<Self> {
        let mut solver = new_solver(instance, start, days)?;
        let strains = instance.model().strains();
        let mut quarters = std::array::from_fn(|_| vec![Bounds::EMPTY; start.len()]);
        let mut strain_minima = vec![f64::INFINITY; strains.len()];
        let mut recorder = Recorder::new(start, section, shown);
        while !solver.is_done() {
            solver.advance().ok()?;
            update_quarters(&mut quarters, &solver, days);
            update_strain_minima(&mut strain_minima, &strains, &solver);
            recorder.record_step(&mut solver);
        }
        include_state(&mut quarters[0], start);
        keep_last(&mut recorder.extrema, KEPT_EXTREMA);
        Some(Self {
            quarters,
            returns: recorder.returns,
            extrema: recorder.extrema,
            strain_minima,
            end_state: solver.state().to_vec(),
            operations: solver.effort().operations,
        })
    }

    /// A compartment's bounds from the start of a quarter, counted from 0, to the end.
    pub fn bounds_from(&self, first_quarter: usize, compartment: usize) -> Bounds {
        let mut bounds = Bounds::EMPTY;
        for quarter in &self.quarters[first_quarter..] {
            bounds.low = bounds.low.min(quarter[compartment].low);
            bounds.high = bounds.high.max(quarter[compartment].high);
        }
        bounds
    }

    /// The metric over `compartments` that suits the second half of this segment.
    pub fn metric(&self, compartments: &[usize]) -> RelativeMetric {
        let floor = |compartment: usize| {
            let bounds = self.bounds_from(2, compartment);
            let changes_sign = bounds.low < -1e-6 * bounds.high && bounds.high > 0.0;
            if changes_sign {
                bounds.magnitude()
            } else {
                0.0
            }
        };
        RelativeMetric {
            compartments: compartments.to_vec(),
            floors: (0..self.end_state.len()).map(floor).collect(),
        }
    }
}

fn include_state(bounds: &mut [Bounds], state: &[f64]) {
    for (bounds, &amount) in bounds.iter_mut().zip(state) {
        bounds.include(amount);
    }
}

/// Counts the end of the last step in its quarter, and in any quarter that the step passed over.
fn update_quarters(quarters: &mut [Vec<Bounds>; 4], solver: &Solver<'_>, days: f64) {
    let quarter_of = |t: f64| ((4.0 * t / days) as usize).min(3);
    let last = quarter_of(solver.t());
    let first = (quarter_of(solver.step_start()) + 1).min(last);
    for quarter in &mut quarters[first..=last] {
        include_state(quarter, solver.state());
    }
}

/// Counts the total of each strain that fell in the last step. So a tiny start that only grows is
/// no minimum.
fn update_strain_minima(minima: &mut [f64], strains: &[(u32, Vec<usize>)], solver: &Solver<'_>) {
    for (minimum, (_, compartments)) in minima.iter_mut().zip(strains) {
        let total = total_of(compartments, solver.state());
        if total < total_of(compartments, solver.state_at_step_start()) {
            *minimum = minimum.min(total);
        }
    }
}

fn keep_last<T>(list: &mut Vec<T>, count: usize) {
    list.drain(..list.len().saturating_sub(count));
}

/// Collects returns and extrema, step by step.
struct Recorder {
    section: Section,
    shown: usize,
    returns: Vec<Return>,
    extrema: Vec<Extremum>,
    /// Without seasons: the last sample, and whether the values were rising before it.
    previous: Sample,
    was_rising: Option<bool>,
    /// With seasons: the number of the present period, from 1, and its bounds so far.
    period_number: f64,
    period_bounds: Bounds,
    /// The samples of the last step.
    samples: Vec<Sample>,
}

impl Recorder {
    fn new(start: &[f64], section: Section, shown: usize) -> Self {
        Self {
            section,
            shown,
            returns: Vec::new(),
            extrema: Vec::new(),
            previous: Sample {
                t: 0.0,
                value: start[shown],
            },
            was_rising: None,
            period_number: 1.0,
            period_bounds: Bounds::EMPTY,
            samples: Vec::new(),
        }
    }

    fn record_step(&mut self, solver: &mut Solver<'_>) {
        sample_last_step(solver, self.shown, &mut self.samples);
        for index in 0..self.samples.len() {
            let sample = self.samples[index];
            if let Section::Stroboscopic { period } = self.section {
                self.close_periods_until(solver, period, sample.t);
                self.period_bounds.include(sample.value);
            } else {
                self.record_local_extremum(sample);
            }
        }
        if let Section::Level { compartment, level } = self.section {
            self.record_upward_crossing(solver, compartment, level);
        }
        if self.returns.len() > 2 * KEPT_RETURNS || self.extrema.len() > 20 * KEPT_EXTREMA {
            keep_last(&mut self.returns, KEPT_RETURNS);
            keep_last(&mut self.extrema, KEPT_EXTREMA);
        }
    }

    /// Records a return, a trough and a peak for each period that has ended by `t`.
    fn close_periods_until(&mut self, solver: &mut Solver<'_>, period: f64, t: f64) {
        while self.period_number * period <= t {
            let period_end = self.period_number * period;
            let end_value = value_at(solver, self.shown, period_end);
            self.period_bounds.include(end_value);
            self.extrema.push(Extremum {
                t: period_end,
                value: self.period_bounds.low,
                is_peak: false,
            });
            self.extrema.push(Extremum {
                t: period_end,
                value: self.period_bounds.high,
                is_peak: true,
            });
            self.record_return(solver, period_end);
            self.period_bounds = Bounds {
                low: end_value,
                high: end_value,
            };
            self.period_number += 1.0;
        }
    }

    /// Records the previous sample as an extremum if `sample` reverses the direction.
    fn record_local_extremum(&mut self, sample: Sample) {
        if sample.value != self.previous.value {
            let is_falling = sample.value < self.previous.value;
            if self.was_rising == Some(is_falling) {
                self.extrema.push(Extremum {
                    t: self.previous.t,
                    value: self.previous.value,
                    is_peak: is_falling,
                });
            }
            self.was_rising = Some(sample.value > self.previous.value);
        }
        self.previous = sample;
    }

    fn record_upward_crossing(&mut self, solver: &mut Solver<'_>, compartment: usize, level: f64) {
        let crosses = solver.state_at_step_start()[compartment] < level
            && level <= solver.state()[compartment];
        if crosses {
            let (_, crossing_time) = roots::bisect(solver.step_start(), solver.t(), |t| {
                value_at(solver, compartment, t) >= level
            });
            self.record_return(solver, crossing_time);
        }
    }

    fn record_return(&mut self, solver: &mut Solver<'_>, t: f64) {
        let mut state = vec![0.0; solver.state().len()];
        solver.interpolate(t, &mut state);
        self.returns.push(Return { t, state });
    }
}
