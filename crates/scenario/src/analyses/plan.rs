//! The best day for one of a link's measures, and what it shares with the best schedule.

use super::declaration::{AnalysisResult, Computation, Declaration, Progress, Request, all_notes};
use super::schedule::{self, ScheduleEntry};
use super::strategies::measure_number;
use super::table::Table;
use crate::link::{Message, keys};
use crate::scenario::Scenario;
use denguelab_core::control::{Measure, Objective, best_day, end_of_follow_up};
use denguelab_core::{Failure, Instance, Observable, figure, outbreak};
use denguelab_words::{say, tr};
use serde::Serialize;

pub(super) const PLAN: Declaration<PlanAnswer> = Declaration {
    name: "plan",
    about: "The first day of a measure, or the schedule of some parameters, that makes the cases, the peak or a tally least",
    help: "Examples:\n  denguelab plan 'measure.1=spraying&plan.day=1&days=1095'\n  denguelab plan 'measure.1=spraying&plan.day=1&plan.least=peak' --csv\n  denguelab plan 'plan.vary=u&plan.every=7&plan.until=364&plan.limit.effort=18' --model my.model",
    keys: &[
        keys::DAYS,
        keys::PLAN_DAY,
        keys::PLAN_LEAST,
        keys::PLAN_VARY,
        keys::PLAN_EVERY,
        keys::PLAN_UNTIL,
        "plan.limit.TALLY",
    ],
    answer: Computation::Parallel(|request| Box::pin(answer(request))),
    table: |answer| match &answer.schedule {
        Some(schedule) => Table::lists(schedule, &["days", "values"]),
        None => Table::lists(answer, &["days", "outcomes"]),
    },
};

pub const CASES: &str = "cases";
pub const PEAK: &str = "peak";
/// A gain below this share of the outcome is none.
pub(super) const NEGLIGIBLE: f64 = 1e-6;
/// The outbreak is only delayed if less than this share of the gain is left after the follow-up.
const LASTING_SHARE: f64 = 0.75;

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PlanAnswer {
    /// The measure's best first day; `None` if no day lowers the outcome.
    pub day: Option<f64>,
    /// The outcome, counted to the run's last day, on the best day and without the measure.
    pub least: f64,
    pub without: f64,
    /// The days that were tried, and the outcome of each.
    pub days: Vec<f64>,
    pub outcomes: Vec<f64>,
    /// With `plan.vary`, this takes the place of the days.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub schedule: Option<ScheduleEntry>,
}

pub fn objective(scenario: &Scenario) -> Result<Objective, Message> {
    let name = match scenario.settings().text(keys::PLAN_LEAST) {
        None | Some(CASES) => return Ok(Objective::Cases),
        Some(PEAK) => return Ok(Objective::Peak),
        Some(name) => name,
    };
    match scenario.observable(keys::PLAN_LEAST, name)? {
        tally @ Observable::Column(column) if scenario.model().is_tally(tally) => {
            Ok(Objective::Column(column))
        }
        _ => Err(Message::about_pair(
            keys::PLAN_LEAST,
            name,
            tr!("this must be `cases`, `peak` or a tally"),
        )),
    }
}

/// The outcome with no plan.
pub(super) fn baseline(
    objective: Objective,
    instance: &Instance<'_>,
    days: f64,
) -> Result<f64, Message> {
    let outcome = objective.of(instance, days)?;
    if !outcome.is_finite() {
        let text = tr!("This model has no value for what is to be made least.");
        return Err(Message::error(text).with_key(keys::PLAN_LEAST));
    }
    Ok(outcome)
}

/// `None` if most of a plan's gain by the run's last day is left after a follow-up.
pub(super) fn delay_warning(
    days: f64,
    gain: f64,
    gain_by: impl Fn(f64) -> Result<f64, Failure>,
) -> Option<Message> {
    let later_day = end_of_follow_up(days);
    let later_gain = gain_by(later_day)
        .ok()
        .filter(|&later| later < LASTING_SHARE * gain)?;
    Some(Message::warning(say!(
        "This plan is best partly because it delays the outbreak until after the run ends. By day {}, the gain of {} has become {}. Make the run longer.",
        figure(later_day, 6),
        figure(gain, 3),
        figure(later_gain, 3)
    )))
}

/// The index in the link's measures of the one that `plan.day` names, or else of the first.
pub fn planned_measure(scenario: &Scenario) -> Result<usize, Message> {
    let wanted = scenario.settings().number(keys::PLAN_DAY);
    let is_wanted = |key: &str| wanted.is_none_or(|number| measure_number(key) == number as usize);
    scenario.measures().iter().position(|(key, _)| is_wanted(key)).ok_or_else(|| {
        let text = tr!("The link needs the measure whose day is sought, as in `measure.1=spraying&plan.day=1`.");
        Message::error(text).with_key(keys::PLAN_DAY)
    })
}

pub fn report(
    scenario: &Scenario,
    progress: Progress<'_>,
) -> Result<(PlanAnswer, Vec<Message>), Message> {
    let objective = objective(scenario)?;
    let mut others: Vec<Measure> = scenario
        .measures()
        .iter()
        .map(|(_, measure)| measure.clone())
        .collect();
    let planned = others.remove(planned_measure(scenario)?);
    let base = scenario
        .instance_without_link_measures()?
        .with_measures(others.clone())?;
    let days = scenario.days();
    let outcome_by = |end: f64, day: f64| -> Result<f64, Failure> {
        let measures = [&others[..], &[planned.starting_on(day)]].concat();
        objective.of(&base.with_measures(measures)?, end)
    };

    let without = baseline(objective, &base, days)?;
    let peak_day = outbreak(&base, days, (0.0, days))?
        .peak
        .map_or(days, |peak| peak.day);
    // A measure that comes again is tried on each day up to its next turn.
    let last_day = planned
        .interval()
        .filter(|_| planned.times.is_none())
        .map_or(days, |interval| interval.min(days));
    let best = best_day(|day| outcome_by(days, day), last_day, peak_day, progress)?;

    let gain = without - best.least;
    let helps = gain > NEGLIGIBLE * without.abs();
    let later_gain = |end: f64| Ok(objective.of(&base, end)? - outcome_by(end, best.day)?);
    let mut notes = Vec::from_iter(delay_warning(days, gain, later_gain).filter(|_| helps));
    notes.push(Message::remark(tr!(
        "The search scans the days and refines the best of them. It could miss a very narrow minimum, so this day is not proved best."
    )));
    let answer = PlanAnswer {
        day: helps.then_some(best.day),
        least: best.least,
        without,
        days: best.days,
        outcomes: best.outcomes,
        schedule: None,
    };
    Ok((answer, notes))
}

async fn answer(request: Request<'_>) -> AnalysisResult<PlanAnswer> {
    let scenario = request.scenario;
    let (answer, notes) = if scenario.settings().has(keys::PLAN_VARY) {
        let report = schedule::report(scenario, &mut |_| {}).await?;
        let answer = PlanAnswer {
            day: None,
            least: report.least,
            without: report.without,
            days: Vec::new(),
            outcomes: Vec::new(),
            schedule: Some(report.entry()),
        };
        (answer, report.notes)
    } else if schedule::budgets(scenario).is_empty() {
        report(scenario, &mut crate::progress::report)?
    } else {
        return Err(Message::error(tr!(
            "A budget limits a schedule, so the link needs `plan.vary` too."
        )));
    };
    Ok((answer, [all_notes(request.instance, &[]), notes].concat()))
}
