//! Optimal control by direct single shooting: each control is constant over each of some equal
//! steps, and [`sqp`] seeks the values.

use super::Objective;
use crate::model::{Action, End, Input, Instance, Measure};
use crate::numerics::linalg::Matrix;
use crate::numerics::sqp::{self, Problem};
use crate::run::{Checkpoint, DerivativeSettings, Direction, Run, simulate_to_checkpoint};

const GRADIENT_SETTINGS: DerivativeSettings = DerivativeSettings {
    tolerance: 1e-6,
    most_stiff_equations: 200,
    is_short: true,
};
/// For a model that the variational equations do not suit, as a share of a control's range.
const DIFFERENCE_STEP: f64 = 1e-3;
/// The peak is the largest of samples that are at most this share of the run apart.
const PEAK_SPACING: f64 = 1.0 / 800.0;
/// The arithmetic operations, roughly counted, after which a search stops.
const MAX_OPERATIONS: u64 = 10_000_000_000;
/// A value this near to an end of its range, as a share of it, is put there.
const SNAP: f64 = 1e-5;

#[derive(Clone, Copy, Debug)]
pub struct Control {
    pub parameter: usize,
    pub range: (f64, f64),
}

/// The most that a tally may be on the last day.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub column: usize,
    pub limit: f64,
}

#[derive(Clone, Debug)]
pub struct ControlProblem<'m> {
    pub instance: Instance<'m>,
    pub controls: Vec<Control>,
    pub objective: Objective,
    pub budgets: Vec<Budget>,
    /// The days for which each value holds.
    pub step: f64,
    /// From this day on, each control has the scenario's value again.
    pub until: f64,
    pub days: f64,
}

#[derive(Clone, Debug)]
pub struct LocalOptimum {
    /// The values of the first control in turn, then those of the second.
    pub values: Vec<f64>,
    /// About the logarithm of the outcome.
    pub score: f64,
    /// The most that a budget is exceeded, as a share of it.
    pub excess: f64,
    pub has_converged: bool,
}

impl ControlProblem<'_> {
    pub fn step_count(&self) -> usize {
        (self.until / self.step - 1e-9).ceil().max(1.0) as usize
    }

    /// A measure for each control, which gives it its part of `values`.
    pub fn measures(&self, values: &[f64]) -> Vec<Measure> {
        let measure = |(control, values): (&Control, &[f64])| {
            let action = Action::Set {
                parameter: control.parameter,
                values: values.to_vec(),
                step: self.step,
            };
            Measure {
                end: Some((End::After, self.until)),
                ..Measure::new("set", action, 1.0)
            }
        };
        self.controls
            .iter()
            .zip(values.chunks(self.step_count()))
            .map(measure)
            .collect()
    }

    /// Searches from constant controls. With a `strength` of 0 they are the scenario's, and with 1
    /// each is at the further end of its range. `None` if that start gives no outcome.
    pub fn search(&self, strength: f64) -> Option<LocalOptimum> {
        let mut start = Vec::new();
        for &Control {
            parameter,
            range: (low, high),
        } in &self.controls
        {
            let present =
                ((self.instance.parameters()[parameter] - low) / (high - low)).clamp(0.0, 1.0);
            let further_end = if present < 0.5 { 1.0 } else { 0.0 };
            start.extend(vec![
                present + strength * (further_end - present);
                self.step_count()
            ]);
        }
        let minimum = sqp::minimise(&mut Shooting::new(self)?, &start)?;
        let value = |(index, &share): (usize, &f64)| {
            let is_at_end = !(SNAP..1.0 - SNAP).contains(&share);
            self.controls[index / self.step_count()].value(if is_at_end {
                share.round()
            } else {
                share
            })
        };
        Some(LocalOptimum {
            values: minimum.x.iter().enumerate().map(value).collect(),
            score: minimum.objective,
            excess: minimum.violation,
            has_converged: minimum.has_converged,
        })
    }
}

impl Control {
    /// The value at a share of the range.
    pub fn value(self, share: f64) -> f64 {
        let (low, high) = self.range;
        (1.0 - share) * low + share * high
    }
}

/// One stretch of a run, with constant controls.
struct Stretch<'m> {
    instance: Instance<'m>,
    start: Checkpoint,
}

struct Shooting<'p, 'm> {
    problem: &'p ControlProblem<'m>,
    first: Checkpoint,
    /// For each step, and for the rest of the run, the times of its samples. The last is its end.
    times: Vec<Vec<f64>>,
    /// The states whose sum is the outcome.
    outcome_states: Vec<usize>,
    /// Outcomes above this are compared by their ratio.
    outcome_scale: f64,
    operations: u64,
    /// What was last evaluated.
    shares: Vec<f64>,
    stretches: Vec<Stretch<'m>>,
    values: Vec<f64>,
}

impl Budget {
    fn scale(self) -> f64 {
        if self.limit == 0.0 {
            1.0
        } else {
            self.limit.abs()
        }
    }
}

impl<'p, 'm> Shooting<'p, 'm> {
    fn new(problem: &'p ControlProblem<'m>) -> Option<Self> {
        let model = problem.instance.model();
        let outcome_states = match problem.objective {
            Objective::Cases => vec![model.cases_state()],
            Objective::Column(column) => vec![column],
            Objective::Peak => model
                .infected()
                .into_iter()
                .filter(|&compartment| model.is_person(compartment))
                .collect(),
        };
        let mut edges: Vec<f64> = (0..problem.step_count())
            .map(|index| problem.step * index as f64)
            .collect();
        edges.extend([problem.until, problem.days]);
        edges.dedup();
        let sample_times = |ends: &[f64]| {
            let length = ends[1] - ends[0];
            let count = if problem.objective == Objective::Peak {
                (length / (PEAK_SPACING * problem.days)).ceil()
            } else {
                1.0
            };
            (0..count as usize)
                .rev()
                .map(|left| ends[1] - length * left as f64 / count)
                .collect()
        };
        let baseline = problem
            .objective
            .of(&problem.instance, problem.days)
            .ok()?
            .abs();
        Some(Self {
            problem,
            first: simulate_to_checkpoint(&problem.instance, &[0.0])
                .ok()?
                .checkpoint,
            times: edges.windows(2).map(sample_times).collect(),
            outcome_states,
            outcome_scale: if baseline > 0.0 { 1e-6 * baseline } else { 1.0 },
            operations: 0,
            shares: Vec::new(),
            stretches: Vec::new(),
            values: Vec::new(),
        })
    }

    /// The peak is an objective at every sample, and a tally only at the last.
    fn has_objectives(&self, stretch: usize) -> bool {
        self.problem.objective == Objective::Peak || stretch + 1 == self.times.len()
    }

    /// The gradients by the chain rule through the stretches' transition matrices.
    fn exact_jacobian(&mut self) -> Option<Matrix> {
        let problem = self.problem;
        let compartment_count = self.first.compartments().len();
        let step_count = problem.step_count();
        let mut jacobian = Matrix::zeros(self.values.len(), self.shares.len());
        let mut row = 0;
        // The derivatives of the state by all the values
        let mut of_state = Matrix::zeros(0, 0);
        for (index, stretch) in self.stretches.iter().enumerate() {
            let controls = if index < step_count {
                &problem.controls[..]
            } else {
                &[]
            };
            let mut directions: Vec<Direction> = (0..compartment_count)
                .map(|compartment| Direction::along(Input::Initial(compartment)))
                .collect();
            for &Control {
                parameter,
                range: (low, high),
            } in controls
            {
                directions.push(Direction::default().with(Input::Parameter(parameter), high - low));
            }
            let transitions = GRADIENT_SETTINGS
                .state_derivatives(
                    &stretch.instance,
                    &stretch.start,
                    &directions,
                    &self.times[index],
                    &mut self.operations,
                )
                .ok()?;

            let state_count = transitions[0].nrows();
            let at_start = of_state.clone().resize(state_count, self.shares.len(), 0.0);
            for transition in transitions {
                of_state =
                    transition.columns(0, compartment_count) * at_start.rows(0, compartment_count);
                let mut of_tallies = of_state.rows_range_mut(compartment_count..);
                of_tallies += at_start.rows_range(compartment_count..);
                for control in 0..controls.len() {
                    of_state.set_column(
                        control * step_count + index,
                        &transition.column(compartment_count + control),
                    );
                }
                if self.has_objectives(index) {
                    let of_outcome = of_state.select_rows(&self.outcome_states).row_sum();
                    jacobian.set_row(
                        row,
                        &(of_outcome / (self.outcome_scale * self.values[row].cosh())),
                    );
                    row += 1;
                }
            }
        }
        for (row, budget) in (row..).zip(&problem.budgets) {
            jacobian.set_row(row, &(of_state.row(budget.column) / budget.scale()));
        }
        jacobian
            .iter()
            .all(|entry| entry.is_finite())
            .then_some(jacobian)
    }

    fn difference_jacobian(&mut self) -> Option<Matrix> {
        let shares = self.shares.clone();
        let mut jacobian = Matrix::zeros(self.values.len(), shares.len());
        for column in 0..shares.len() {
            if self.operations > MAX_OPERATIONS {
                return None;
            }
            let ends = [-DIFFERENCE_STEP, DIFFERENCE_STEP]
                .map(|step| (shares[column] + step).clamp(0.0, 1.0));
            let [below, above] = ends.map(|end| {
                let mut shifted = shares.clone();
                shifted[column] = end;
                self.values(&shifted)
            });
            for (row, (below, above)) in below?.into_iter().zip(above?).enumerate() {
                jacobian[(row, column)] = (above - below) / (ends[1] - ends[0]);
            }
        }
        Some(jacobian)
    }
}

impl Problem for Shooting<'_, '_> {
    fn objective_count(&self) -> usize {
        let stretches = (0..self.times.len()).filter(|&stretch| self.has_objectives(stretch));
        stretches.map(|stretch| self.times[stretch].len()).sum()
    }

    fn values(&mut self, shares: &[f64]) -> Option<Vec<f64>> {
        let problem = self.problem;
        let mut checkpoint = self.first.clone();
        let mut state = Vec::new();
        let mut stretches = Vec::new();
        let mut values = Vec::new();
        for (index, times) in self.times.iter().enumerate() {
            let mut changes = Vec::new();
            for (control, shares) in problem
                .controls
                .iter()
                .zip(shares.chunks(problem.step_count()))
            {
                changes.extend(
                    shares
                        .get(index)
                        .map(|&share| (Input::Parameter(control.parameter), control.value(share))),
                );
            }
            let instance = problem.instance.with_all(&changes).ok()?;
            let last_day = *times.last()?;
            let mut run = Run::resume(&instance, &checkpoint, last_day).ok()?;
            state.resize(run.solver.state().len(), 0.0);
            for &t in times {
                run.advance_to(t).ok()?;
                run.solver.interpolate(t, &mut state);
                if self.has_objectives(index) {
                    let outcome: f64 = self.outcome_states.iter().map(|&index| state[index]).sum();
                    values.push((outcome / self.outcome_scale).asinh());
                }
            }
            let end = run.checkpoint(last_day);
            let (_, effort) = run.finish();
            self.operations += effort.operations;
            stretches.push(Stretch {
                instance,
                start: std::mem::replace(&mut checkpoint, end),
            });
        }
        values.extend(
            problem
                .budgets
                .iter()
                .map(|budget| (state[budget.column] - budget.limit) / budget.scale()),
        );
        self.shares = shares.to_vec();
        self.stretches = stretches;
        self.values.clone_from(&values);
        let has_ended_tally = checkpoint.tallies().iter().any(|tally| tally.is_nan());
        (!has_ended_tally && values.iter().all(|value| value.is_finite())).then_some(values)
    }

    fn jacobian(&mut self) -> Option<Matrix> {
        if self.operations > MAX_OPERATIONS {
            return None;
        }
        self.exact_jacobian().or_else(|| self.difference_jacobian())
    }
}
