//! A run as a picture needs it: curves that keep every peak, cases by week, the peak and the total.

mod course;
mod curves;
mod sampler;
mod troughs;

pub use course::Course;
pub use troughs::Fade;

use crate::messages::{Failure, Note};
use crate::model::Instance;
use crate::numerics::ode::larger;
use crate::run::{Run, Spell, check_days};
use curves::Curves;
use sampler::Sampler;
use troughs::Troughs;

/// Even spans into which the window is cut.
const SPANS: usize = 1000;
/// The course of the infected keeps this many points, and after those at most as many again.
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
    /// Over the whole run; `None` if the first group has no infected compartment.
    pub peak: Option<Peak>,
    pub course: Course,
    pub fade: Option<Fade>,
    pub spells: Vec<Spell>,
    pub notes: Vec<Note>,
}

/// Runs for `days`, and keeps curves for the days from `window.0` to `window.1`.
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
    follow(instance, days, window)
}

/// The peak and the total of cases, without the cost of the curves.
pub(crate) fn peak_and_total(
    instance: &Instance<'_>,
    days: f64,
) -> Result<(Option<Peak>, Option<f64>), Failure> {
    follow(instance, days, (f64::INFINITY, f64::INFINITY)).map(|run| (run.peak, run.total_cases))
}

fn follow(instance: &Instance<'_>, days: f64, (from, to): (f64, f64)) -> Result<Outbreak, Failure> {
    let model = instance.model();
    let infected: Vec<Vec<usize>> = model
        .groups()
        .iter()
        .map(|group| {
            group
                .compartments()
                .filter(|&member| model.is_infected(member))
                .collect()
        })
        .collect();
    let width = model.columns().count();
    let mut sampler = Sampler::new(Run::new(instance, days)?, width, &infected);
    let mut curves = Curves::new(sampler.row.len());
    let mut weeks = Weeks {
        state: model.cases_state(),
        finished: Vec::new(),
        current: 0.0,
    };
    let mut peak = Peak {
        day: 0.0,
        value: sampler.row[width],
    };
    let mut people_infected = vec![(0.0, peak.value)];
    let mut troughs = Troughs::new(instance);
    let mut grid = (0..SPANS)
        .map(|span| from + (to - from) * span as f64 / SPANS as f64)
        .chain([to])
        .peekable();

    while !sampler.run.solver.is_done() {
        let probes = sampler.advance()?;
        let time = sampler.run.solver.moments(probes);
        for part in 0..sampler.run.solver.parts() {
            let mut highest = sampler.row[width];
            for probe in 1..=probes {
                let t = time(part * probes + probe);
                while let Some(time) = grid.next_if(|&time| time <= t) {
                    curves.close_span(time, sampler.at(time));
                }
                let row = if probe == probes {
                    sampler.at_end_of(part + 1)
                } else {
                    sampler.at(t)
                };
                highest = larger(highest, row[width]);
                let is_apart = people_infected
                    .last()
                    .is_none_or(|&(last, _)| t - last >= days / MOST_POINTS as f64);
                if people_infected.len() < MOST_POINTS || is_apart || t >= days {
                    people_infected.push((t, row[width]));
                }
                if from < t && t < to {
                    curves.observe(t, row);
                }
            }
            let part = (time(part * probes), time((part + 1) * probes));
            if highest >= 0.9 * peak.value {
                sampler.raise_peak(&mut peak, part, highest);
            }
            troughs.add_part(&mut sampler.run, part, &sampler.row);
        }
        weeks.add_step(&mut sampler.run);
    }
    let counted = model.counts_cases() && !sampler.run.has_ended(weeks.state);
    Ok(Outbreak {
        columns: curves.columns(),
        t: curves.t,
        total_cases: counted.then(|| weeks.finished.iter().sum::<f64>() + weeks.current),
        weekly_cases: if counted { weeks.finished } else { Vec::new() },
        peak: (!infected[0].is_empty()).then_some(peak),
        course: Course::of(&people_infected, peak),
        fade: troughs.fade(),
        spells: sampler.run.spells(),
        notes: sampler.run.finish().0,
    })
}

/// Adds up each step's own new cases, so that a week of 1e-20 is not lost against the total.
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
            let rise = run.solver.rise(self.state, week_end.min(end));
            self.current += rise - counted;
            counted = rise;
            if week_end > end {
                return;
            }
            self.finished.push(std::mem::take(&mut self.current));
        }
    }
}
