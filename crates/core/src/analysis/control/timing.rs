//! The first day of a measure that makes an outcome least.

use crate::analysis::outbreak::peak_and_total;
use crate::messages::Failure;
use crate::model::{End, Instance, Measure, Start};
use crate::numerics::minimum::{Trial, golden_section};
use crate::run::simulate;

/// The equal parts in which the whole range is scanned, and again the days of the first outbreak.
const SCAN_INTERVALS: u32 = 48;
/// The lowest dips of the scan that are searched.
const SEARCHED_DIPS: usize = 3;
const PRECISION_DAYS: f64 = 0.02;

/// What is to be made least.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    Cases,
    /// Of the infected people.
    Peak,
    /// The last value of a column.
    Column(usize),
}

impl Objective {
    /// NaN if the model has no such quantity.
    pub fn of(self, instance: &Instance<'_>, days: f64) -> Result<f64, Failure> {
        if let Self::Column(column) = self {
            return Ok(simulate(instance, &[days])?.columns[column][0]);
        }
        let (peak, total) = peak_and_total(instance, days)?;
        let value = if self == Self::Peak {
            peak.map(|peak| peak.value)
        } else {
            total
        };
        Ok(value.unwrap_or(f64::NAN))
    }
}

impl Measure {
    /// The measure with another first day, and the same length.
    #[must_use]
    pub fn starting_on(&self, day: f64) -> Self {
        let first_day = match self.start {
            (Start::Day, first_day) => first_day,
            _ => 0.0,
        };
        Self {
            start: (Start::Day, day),
            end: self.length(first_day).map(|days| (End::After, days)),
            ..self.clone()
        }
    }
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BestDay {
    pub day: f64,
    pub least: f64,
    /// The days that were scanned, with the best among them, and the outcome of each.
    pub days: Vec<f64>,
    pub outcomes: Vec<f64>,
}

/// Scans the days from 0 to `last_day`, and refines the lowest dips by golden sections. The scan is
/// finer up to twice `peak_day`, where a dip may be narrow. Of equal outcomes, the earliest is taken.
pub fn best_day(
    mut outcome_on: impl FnMut(f64) -> Result<f64, Failure>,
    last_day: f64,
    peak_day: f64,
    progress: &mut dyn FnMut(f64),
) -> Result<BestDay, Failure> {
    let mut days = Vec::new();
    for end in [last_day, last_day.min(2.0 * peak_day)] {
        days.extend(
            (0..=SCAN_INTERVALS).map(|index| end * f64::from(index) / f64::from(SCAN_INTERVALS)),
        );
    }
    days.sort_by(f64::total_cmp);
    days.dedup_by(|later, earlier| *later - *earlier < PRECISION_DAYS);
    let mut outcomes = Vec::new();
    for &day in &days {
        progress(outcomes.len() as f64 / days.len() as f64);
        outcomes.push(outcome_on(day)?);
    }

    let neighbours = |index: usize| [index.saturating_sub(1), (index + 1).min(days.len() - 1)];
    let mut dips: Vec<usize> = (0..days.len())
        .filter(|&index| {
            neighbours(index)
                .iter()
                .all(|&other| outcomes[index] <= outcomes[other])
        })
        .collect();
    dips.sort_by(|&a, &b| outcomes[a].total_cmp(&outcomes[b]));
    let mut best = Trial {
        x: days[0],
        value: outcomes[0],
    };
    for index in dips.into_iter().take(SEARCHED_DIPS) {
        let [before, after] = neighbours(index);
        let start = Trial {
            x: days[index],
            value: outcomes[index],
        };
        let found = golden_section(
            &mut outcome_on,
            days[before]..days[after],
            start,
            PRECISION_DAYS,
        )?;
        // A smaller gain is the solver's error.
        if found.value < best.value - 1e-8 * best.value.abs() {
            best = found;
        }
    }
    if !days.contains(&best.x) {
        let position = days.partition_point(|&day| day < best.x);
        days.insert(position, best.x);
        outcomes.insert(position, best.value);
    }
    Ok(BestDay {
        day: best.x,
        least: best.value,
        days,
        outcomes,
    })
}
