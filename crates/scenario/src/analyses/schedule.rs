//! The best schedule of some parameters (optimal control).

use super::declaration::Progress;
use super::plan::{NEGLIGIBLE, baseline, delay_warning, objective};
use super::strategies::other_tallies;
use crate::link::{Message, keys};
use crate::pool::{self, Worker};
use crate::scenario::Scenario;
use denguelab_core::control::{Action, Budget, Control, ControlProblem, LocalOptimum, Measure};
use denguelab_core::formula::{Pontryagin, pontryagin};
use denguelab_core::{
    Failure, Input, Instance, Outbreak, check_range, figure, limits, outbreak,
    simulate_to_checkpoint,
};
use denguelab_words::{say, tr};
use indexmap::IndexMap;
use serde::Serialize;

/// Where the searches start, from the scenario's values (0) to the further ends of the ranges (1).
const START_STRENGTHS: [f64; 4] = [0.0, 0.2, 0.5, 0.9];
/// The default schedule has at most so many steps, each of whole weeks.
const DEFAULT_STEPS: f64 = 53.0;
/// The share by which a budget may be exceeded through the error of the search.
const BUDGET_TOLERANCE: f64 = 1e-4;
/// Searches whose outcomes differ by more than this share have found different optima.
const SAME_OPTIMUM: f64 = 2e-3;

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ScheduleEntry {
    /// The first day of each step, and each parameter's value from then.
    pub days: Vec<f64>,
    pub values: IndexMap<String, Vec<f64>>,
    /// The day from which each has the scenario's value again.
    pub until: f64,
    /// On the run's last day.
    pub tallies: IndexMap<String, Option<f64>>,
}

pub struct ScheduleReport<'s> {
    pub problem: ControlProblem<'s>,
    /// The values of the first control in turn, then those of the second.
    pub values: Vec<f64>,
    /// The scenario under the schedule.
    pub planned: Instance<'s>,
    pub least: f64,
    pub without: f64,
    pub tallies: IndexMap<String, Option<f64>>,
    pub notes: Vec<Message>,
}

impl ScheduleReport<'_> {
    pub(super) fn entry(&self) -> ScheduleEntry {
        let problem = &self.problem;
        let name = |control: &Control| {
            problem.instance.model().parameters()[control.parameter]
                .quantity
                .name
                .clone()
        };
        let values = self
            .values
            .chunks(problem.step_count())
            .map(<[f64]>::to_vec);
        ScheduleEntry {
            days: (0..problem.step_count())
                .map(|index| problem.step * index as f64)
                .collect(),
            values: problem.controls.iter().map(name).zip(values).collect(),
            until: problem.until,
            tallies: self.tallies.clone(),
        }
    }

    pub fn helps(&self) -> bool {
        self.without - self.least > NEGLIGIBLE * self.without.abs()
    }

    /// The runs without the schedule and with it.
    pub fn runs(&self) -> Result<[Outbreak; 2], Failure> {
        let days = self.problem.days;
        Ok([
            outbreak(&self.problem.instance, days, (0.0, days))?,
            outbreak(&self.planned, days, (0.0, days))?,
        ])
    }

    pub fn conditions(&self) -> Option<Pontryagin> {
        pontryagin(&self.problem)
    }
}

pub fn limit_key(tally: &str) -> String {
    format!("{}{tally}", keys::PLAN_LIMIT)
}

pub fn budgets(scenario: &Scenario) -> Vec<Budget> {
    let model = scenario.model();
    let mut budgets = Vec::new();
    for (tally, column) in model.tallies().iter().zip(model.compartments().len()..) {
        let limit = scenario.settings().number(&limit_key(&tally.quantity.name));
        budgets.extend(limit.map(|limit| Budget { column, limit }));
    }
    budgets
}

/// A schedule does not go past the run.
pub fn until(scenario: &Scenario) -> f64 {
    scenario
        .settings()
        .number(keys::PLAN_UNTIL)
        .unwrap_or(f64::INFINITY)
        .min(scenario.days())
}

pub fn step(scenario: &Scenario) -> f64 {
    let weeks = (until(scenario) / (7.0 * DEFAULT_STEPS)).ceil();
    scenario
        .settings()
        .number(keys::PLAN_EVERY)
        .unwrap_or(7.0 * weeks)
}

/// Whether a measure sets a parameter whose schedule is sought. The new schedule replaces it.
pub fn is_replaced(scenario: &Scenario, measure: &Measure) -> bool {
    let varied = scenario.settings().inputs(keys::PLAN_VARY);
    matches!(measure.action, Action::Set { parameter, .. } if varied.contains(&Input::Parameter(parameter)))
}

fn other_measures(scenario: &Scenario) -> Vec<Measure> {
    let measures = scenario
        .measures()
        .iter()
        .map(|(_, measure)| measure.clone());
    measures
        .filter(|measure| !is_replaced(scenario, measure))
        .collect()
}

fn problem(scenario: &Scenario) -> Result<ControlProblem<'_>, Message> {
    let mut controls = Vec::new();
    for &input in scenario.settings().inputs(keys::PLAN_VARY) {
        let Input::Parameter(parameter) = input else {
            let name = &scenario.model().input(input).name;
            return Err(Message::error(say!(
                "`{name}` is an initial value, and only a parameter can have a schedule."
            ))
            .with_key(keys::PLAN_VARY));
        };
        let (low, high) = scenario.range(input);
        check_range(low, high)?;
        controls.push(Control {
            parameter,
            range: (low, high),
        });
    }
    let problem = ControlProblem {
        instance: scenario
            .instance_without_link_measures()?
            .with_measures(other_measures(scenario))?,
        controls,
        objective: objective(scenario)?,
        budgets: budgets(scenario),
        step: step(scenario),
        until: until(scenario),
        days: scenario.days(),
    };
    let count = problem.step_count().saturating_mul(problem.controls.len());
    if count > limits::SCHEDULE_VALUES || problem.step < limits::SHORTEST_REPEAT {
        let text = say!(
            "A schedule can have at most {} values, and each must last at least {} days. Use longer steps or an earlier end.",
            limits::SCHEDULE_VALUES,
            figure(limits::SHORTEST_REPEAT, 1)
        );
        return Err(Message::error(text).with_key(keys::PLAN_EVERY));
    }
    Ok(problem)
}

/// The result of each search that could start.
async fn search(
    problem: &ControlProblem<'_>,
    progress: Progress<'_>,
) -> Result<Vec<LocalOptimum>, Failure> {
    let as_numbers = |optimum: LocalOptimum| {
        [
            vec![
                optimum.score,
                optimum.excess,
                f64::from(optimum.has_converged),
            ],
            optimum.values,
        ]
        .concat()
    };
    let new_worker = || -> Worker<'_, Vec<f64>> {
        Box::new(move |start| {
            Ok(problem
                .search(START_STRENGTHS[start])
                .map(as_numbers)
                .unwrap_or_default())
        })
    };
    let mut optima = Vec::new();
    pool::stage(START_STRENGTHS.len(), &new_worker, &mut |numbers| {
        if let [score, excess, has_converged, ref values @ ..] = numbers[..] {
            optima.push(LocalOptimum {
                values: values.to_vec(),
                score,
                excess,
                has_converged: has_converged == 1.0,
            });
        }
        progress(optima.len() as f64 / START_STRENGTHS.len() as f64);
    })
    .await?;
    Ok(optima)
}

pub async fn report<'s>(
    scenario: &'s Scenario,
    progress: Progress<'_>,
) -> Result<ScheduleReport<'s>, Message> {
    let problem = problem(scenario)?;
    let ControlProblem {
        objective, days, ..
    } = problem;
    let without = baseline(objective, &problem.instance, days)?;
    let mut optima = search(&problem, progress).await?;
    if optima.is_empty() {
        return Err(Message::error(tr!(
            "The model cannot be run with these parameters in their ranges."
        ))
        .with_key(keys::PLAN_VARY));
    }
    optima.retain(|optimum| optimum.excess < BUDGET_TOLERANCE);
    optima.sort_by(|a, b| a.score.total_cmp(&b.score));
    let Some(best) = optima.first() else {
        return Err(Message::error(tr!(
            "No schedule was found that stays within the budget."
        )));
    };

    let planned = problem
        .instance
        .with_measures([other_measures(scenario), problem.measures(&best.values)].concat())?;
    let least = objective.of(&planned, days)?;
    let end = simulate_to_checkpoint(&planned, &[days])?.checkpoint;
    let mut report = ScheduleReport {
        tallies: other_tallies(scenario.model(), end.tallies().iter().copied()),
        notes: search_notes(best, &optima),
        values: best.values.clone(),
        problem,
        planned,
        least,
        without,
    };
    let gain_by = |end: f64| {
        Ok(objective.of(&report.problem.instance, end)? - objective.of(&report.planned, end)?)
    };
    let delay = delay_warning(days, without - least, gain_by).filter(|_| report.helps());
    report.notes.splice(0..0, delay);
    Ok(report)
}

fn search_notes(best: &LocalOptimum, optima: &[LocalOptimum]) -> Vec<Message> {
    let mut notes = Vec::new();
    if !best.has_converged {
        notes.push(Message::warning(tr!("The search stopped before it converged, so a better schedule probably exists. Longer steps make the search easier.")));
    }
    let have_differed = optima
        .iter()
        .any(|other| other.score - best.score > SAME_OPTIMUM);
    notes.push(Message::remark(if have_differed {
        tr!("Searches from different starts ended with different outcomes, and this is the best. It is a local optimum, and is not proved best.")
    } else {
        tr!("This schedule is a local optimum, and is not proved best.")
    }));
    notes
}
