//! A run as a picture needs it: curves that keep every peak, cases by week, the peak and the total.

mod course;
mod curves;
mod sampler;
mod troughs;

pub use course::OutbreakShape;
pub use troughs::FadeOut;

use crate::messages::{Failure, Note};
use crate::model::{Group, Instance};
use crate::numerics::ode::larger;
use crate::run::{ActiveInterval, Run, check_days};
use course::Prevalence;
use curves::Curves;
use sampler::Sampler;
use troughs::Troughs;

/// Even spans into which the window is cut.
const SPANS: usize = 1000;
/// The curve of prevalence keeps this many points, and after those at most as many again.
const MOST_POINTS: usize = 1_000_000;
const WEEK: f64 = 7.0;

/// The moment at which most people are infected.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Peak {
    pub day: f64,
    pub value: f64,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outbreak {
    /// Even times across the window, and those of any peak or trough between them.
    pub t: Vec<f64>,
    /// The columns of [`crate::Model::columns`], then the sum of each group's infected compartments.
    pub columns: Vec<Vec<f64>>,
    /// New cases in each whole week from day 0.
    pub weekly_cases: Vec<f64>,
    /// New cases in the whole run; `None` if the model has no notion of them.
    pub total_cases: Option<f64>,
    /// The peak over the whole run; `None` if the first group has no infected compartment.
    pub peak: Option<Peak>,
    pub course: OutbreakShape,
    pub fade: Option<FadeOut>,
    pub spells: Vec<ActiveInterval>,
    pub notes: Vec<Note>,
}

/// Runs for `days`, and keeps curves for the days within `window`.
pub fn outbreak(
    instance: &Instance<'_>,
    days: f64,
    window: (f64, f64),
) -> Result<Outbreak, Failure> {
    check_days(days)?;
    let (from, to) = window;
    if !(0.0 <= from && from < to && to <= days) {
        return Err(Failure::BadRange { from, to });
    }
    solve(instance, days, from, to)
}

/// The peak and the total of cases, without the cost of the curves.
pub(crate) fn peak_and_total(
    instance: &Instance<'_>,
    days: f64,
) -> Result<(Option<Peak>, Option<f64>), Failure> {
    let run = solve(instance, days, f64::INFINITY, f64::INFINITY)?;
    Ok((run.peak, run.total_cases))
}

/// Curves are kept for the days `from` to `to`.
fn solve(instance: &Instance<'_>, days: f64, from: f64, to: f64) -> Result<Outbreak, Failure> {
    let model = instance.model();
    let infected_of = |group: &Group| {
        let compartments = group.compartments();
        compartments
            .filter(|&compartment| model.is_infected(compartment))
            .collect()
    };
    let infected: Vec<Vec<usize>> = model.groups().iter().map(infected_of).collect();
    // The sum of the infected people follows the model's columns.
    let people_column = model.columns().count();
    let mut sampler = Sampler::new(Run::new(instance, days)?, people_column, &infected);
    let mut curves = Curves::new(sampler.row.len());
    let mut weeks = Weeks {
        state: model.cases_state(),
        finished: Vec::new(),
        current: 0.0,
    };
    let mut peak = Peak {
        day: 0.0,
        value: sampler.row[people_column],
    };
    let mut prevalence = vec![Prevalence {
        day: 0.0,
        infected: peak.value,
    }];
    let mut troughs = Troughs::new(instance);
    let mut even_times = (0..SPANS)
        .map(|span| from + (to - from) * span as f64 / SPANS as f64)
        .chain([to])
        .peekable();

    while !sampler.run.solver.is_done() {
        let probes = sampler.advance()?;
        let time_of_probe = sampler.run.solver.time_grid(probes);
        for part in 0..sampler.run.solver.parts() {
            let mut highest = sampler.row[people_column];
            for probe in 1..=probes {
                let t = time_of_probe(part * probes + probe);
                while let Some(even_time) = even_times.next_if(|&time| time <= t) {
                    curves.close_span(even_time, sampler.at(even_time));
                }
                let row = if probe == probes {
                    sampler.at_end_of(part + 1)
                } else {
                    sampler.at(t)
                };
                let infected = row[people_column];
                highest = larger(highest, infected);
                add_point(&mut prevalence, Prevalence { day: t, infected }, days);
                if from < t && t < to {
                    curves.observe(t, row);
                }
            }
            let start = time_of_probe(part * probes);
            let end = time_of_probe((part + 1) * probes);
            if highest >= 0.9 * peak.value {
                sampler.raise_peak(&mut peak, start, end, highest);
            }
            troughs.add_part(&mut sampler.run, start, end, &sampler.row);
        }
        weeks.add_step(&mut sampler.run);
    }
    let has_cases = model.counts_cases() && !sampler.run.has_ended(weeks.state);
    let spells = sampler.run.spells();
    let (notes, _) = sampler.run.finish();
    Ok(Outbreak {
        columns: curves.columns(),
        t: curves.t,
        total_cases: has_cases.then(|| weeks.finished.iter().sum::<f64>() + weeks.current),
        weekly_cases: if has_cases {
            weeks.finished
        } else {
            Vec::new()
        },
        peak: (!infected[0].is_empty()).then_some(peak),
        course: OutbreakShape::of(&prevalence, peak),
        fade: troughs.fade(),
        spells,
        notes,
    })
}

/// Past [`MOST_POINTS`], only points that are evenly spaced over the run's days are kept.
fn add_point(curve: &mut Vec<Prevalence>, point: Prevalence, days: f64) {
    let spacing = days / MOST_POINTS as f64;
    let is_apart = curve
        .last()
        .is_none_or(|last| point.day - last.day >= spacing);
    if curve.len() < MOST_POINTS || is_apart || point.day >= days {
        curve.push(point);
    }
}

/// Adds up the new cases of each step, so that a week of 1e-20 is not lost against the total.
struct Weeks {
    state: usize,
    finished: Vec<f64>,
    current: f64,
}

impl Weeks {
    fn add_step(&mut self, run: &mut Run<'_>) {
        let end = run.solver.t();
        let mut counted = 0.0;
        loop {
            let week_end = WEEK * (self.finished.len() + 1) as f64;
            let rise = run.solver.increment(self.state, week_end.min(end));
            self.current += rise - counted;
            counted = rise;
            if week_end > end {
                return;
            }
            self.finished.push(std::mem::take(&mut self.current));
        }
    }
}
