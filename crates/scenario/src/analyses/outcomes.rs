//! The values at the end of a run, against an input.

use super::declaration::{
    AnalysisResult, Computation, Declaration, Numbers, Progress, Request, all_notes, finite,
    required_axis,
};
use super::table::Table;
use crate::link::{Message, keys, push_unique, write_number};
use crate::scenario::Scenario;
use denguelab_core::{Failure, Instance, Observable, check_range, simulate_to_checkpoint};
use denguelab_words::say;
use indexmap::IndexMap;
use serde::Serialize;

pub(super) const OUTCOMES: Declaration<OutcomesAnswer> = Declaration {
    name: "outcomes",
    about: "The cases, or other series, on the last day of a run, over the range of `vary.name`",
    help: "Examples:\n  denguelab outcomes 'vary.name=b&days=730'\n  denguelab outcomes 'model=vaccine&vary.name=by_nine&outcomes.show=averted,averted_never' --csv",
    keys: &[
        keys::DAYS,
        keys::VARY.name,
        keys::VARY.from,
        keys::VARY.to,
        keys::OUTCOMES_SHOW,
    ],
    answer: Computation::Serial(answer),
    table: |answer| Table::lists(answer, &["values", "series"]),
};

/// The equal parts of the range.
const INTERVALS: u32 = 36;
const MAX_SERIES: usize = 8;

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct OutcomesAnswer {
    /// The input, and its values.
    pub name: String,
    pub values: Vec<f64>,
    /// `None` where the run fails.
    pub series: IndexMap<String, Numbers>,
}

/// The series that the link names, or else the model's first, which is its cases.
pub fn shown(scenario: &Scenario) -> Result<Vec<Observable>, Message> {
    let Some(names) = scenario.settings().text(keys::OUTCOMES_SHOW) else {
        return Ok(vec![scenario.model().observables()[0]]);
    };
    let mut observables = Vec::new();
    for name in names.split(',') {
        let observable = scenario.observable(keys::OUTCOMES_SHOW, name.trim())?;
        if !observables.contains(&observable) {
            observables.push(observable);
        }
    }
    if observables.len() > MAX_SERIES {
        let reason = say!("at most {MAX_SERIES} series can be shown together");
        return Err(Message::about_pair(keys::OUTCOMES_SHOW, names, reason));
    }
    Ok(observables)
}

fn last_values(
    instance: &Instance<'_>,
    observables: &[Observable],
    days: f64,
) -> Result<Vec<f64>, Failure> {
    let segment = simulate_to_checkpoint(instance, &[days])?;
    let value_of = |observable: &Observable| match *observable {
        Observable::Column(column) => segment.trajectory.columns[column][0],
        Observable::Cases => segment.checkpoint.cases(),
    };
    Ok(observables.iter().map(value_of).collect())
}

pub fn report(
    scenario: &Scenario,
    progress: Progress<'_>,
) -> Result<(OutcomesAnswer, Vec<Message>), Message> {
    let instance = scenario.instance()?;
    let model = instance.model();
    let observables = shown(scenario)?;
    let (input, (from, to)) = scenario.varied();
    check_range(from, to)?;
    let name = &model.input(input).name;

    let mut values = Vec::new();
    let mut columns = vec![Vec::new(); observables.len()];
    let mut first_failure = None;
    for index in 0..=INTERVALS {
        let fraction = f64::from(index) / f64::from(INTERVALS);
        progress(fraction);
        let value = from + fraction * (to - from);
        let outcome = instance
            .with(input, value)
            .and_then(|varied| last_values(&varied, &observables, scenario.days()));
        let results = outcome.unwrap_or_else(|failure| {
            first_failure.get_or_insert((value, failure));
            vec![f64::NAN; observables.len()]
        });
        values.push(value);
        for (column, result) in columns.iter_mut().zip(results) {
            column.push(finite(result));
        }
    }

    let mut notes = Vec::new();
    if let Some((value, failure)) = first_failure {
        if columns.iter().flatten().all(Option::is_none) {
            return Err(failure.into());
        }
        let value = write_number(value);
        notes.push(Message::warning(say!(
            "Some runs fail, the first at `{name}` = {value}. {failure}"
        )));
    }
    let names = observables
        .iter()
        .map(|&observable| model.observable_name(observable).to_owned());
    let answer = OutcomesAnswer {
        name: name.clone(),
        values,
        series: names.zip(columns).collect(),
    };
    Ok((answer, notes))
}

fn answer(request: Request<'_>) -> AnalysisResult<OutcomesAnswer> {
    required_axis(request.scenario)?;
    let (answer, mut notes) = report(request.scenario, &mut |_| {})?;
    for note in all_notes(request.instance, &[]) {
        push_unique(&mut notes, note);
    }
    Ok((answer, notes))
}
