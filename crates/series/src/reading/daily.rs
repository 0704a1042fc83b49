//! Makes one value a day from the readings of its hours.

use super::Log;
use super::time_of_day::DAY_MINUTES;
use super::timestamp::{Observation, Timestamp};
use denguelab_words::{say, tr};
use rustc_hash::FxHashMap;

const DAY: f64 = DAY_MINUTES as f64;
/// A day may lack readings for this many minutes on end, or for as long as the days round it usually do.
const LONGEST_GAP: f64 = 6.0 * 60.0;
/// The days on each side that show what is usual.
const NEIGHBOURS: usize = 15;

/// For observations with the minutes since midnight in the number of their timestamp.
impl Observation {
    fn day(self) -> Timestamp {
        Timestamp {
            number: 0,
            ..self.time
        }
    }

    fn minutes(self) -> f64 {
        self.time.number as f64
    }
}

/// The minutes from each reading of a day to the next, and from the last round to the first.
fn intervals(day: &[Observation]) -> Vec<f64> {
    let overnight = day
        .first()
        .zip(day.last())
        .map(|(first, last)| first.minutes() + DAY - last.minutes());
    day.windows(2)
        .map(|pair| pair[1].minutes() - pair[0].minutes())
        .chain(overnight)
        .collect()
}

/// A day's mean by the trapezoidal rule, with the last reading joined to the first.
fn trapezoidal_mean(day: &[Observation]) -> f64 {
    let next = day.iter().cycle().skip(1);
    let areas = day
        .iter()
        .zip(next)
        .zip(intervals(day))
        .map(|((from, to), gap)| 0.5 * (from.value + to.value) * gap);
    areas.sum::<f64>() / DAY
}

/// Each day's sum if `are_amounts`, and else its mean. The observations must be in order of time.
pub fn by_day(
    observations: &[Observation],
    are_amounts: bool,
    log: &mut Log<'_>,
) -> Vec<Observation> {
    let rows_by_day: Vec<&[Observation]> =
        observations.chunk_by(|a, b| a.day() == b.day()).collect();
    let known = |rows: &&[Observation]| {
        rows.iter()
            .copied()
            .filter(|row| !row.value.is_nan())
            .collect()
    };
    let days: Vec<Vec<Observation>> = rows_by_day.iter().map(known).collect();
    let longest_gaps: Vec<f64> = days
        .iter()
        .map(|day| intervals(day).into_iter().fold(0.0, f64::max))
        .collect();
    let is_covered = |index: usize| {
        let nearby_gaps =
            &longest_gaps[index.saturating_sub(NEIGHBOURS)..days.len().min(index + NEIGHBOURS + 1)];
        let as_long = nearby_gaps
            .iter()
            .filter(|&&gap| gap >= longest_gaps[index].min(0.5 * DAY + 1.0))
            .count();
        longest_gaps[index] <= LONGEST_GAP
            || 2 * as_long >= nearby_gaps.iter().filter(|&&gap| gap > 0.0).count()
    };
    let mut uncovered = 0;
    let mut values = Vec::with_capacity(days.len());
    for (index, day) in days.iter().enumerate() {
        let value = match &day[..] {
            [] => f64::NAN,
            _ if !is_covered(index) => {
                uncovered += 1;
                f64::NAN
            }
            [only] => only.value,
            _ if are_amounts => day.iter().map(|row| row.value).sum(),
            _ => trapezoidal_mean(day),
        };
        let time = rows_by_day[index][0].day();
        values.push(Observation { time, value });
    }
    if days.iter().any(|day| day.len() > 1) {
        log.remark(if are_amounts {
            tr!("The rain of each day's rows was added up.")
        } else {
            tr!("The rows of each day were averaged.")
        });
    }
    if uncovered > 0 {
        log.warn(say!(
            "Days that lack more than six consecutive hours were read as gaps: {uncovered} in all."
        ));
    }
    values
}

/// The minute of the day at which a gauge is emptied, if its readings fall only then and else keep what has fallen.
fn minute_of_reset(known: &[Observation]) -> Option<u64> {
    let mut falls: FxHashMap<u64, usize> = FxHashMap::default();
    let mut steps_without_fall = 0;
    let mut rises = 0;
    for pair in known.windows(2) {
        if pair[1].value < 0.99 * pair[0].value {
            *falls.entry(pair[1].time.number).or_default() += 1;
        } else if pair[0].value > 0.0 && pair[0].day() == pair[1].day() {
            steps_without_fall += 1;
            rises += usize::from(pair[1].value > pair[0].value);
        }
    }
    let fall_count: usize = falls.values().sum();
    let (minute, count) = falls
        .into_iter()
        .max_by_key(|&(minute, count)| (count, minute))?;
    // Steady rain that stops at one hour every day looks the same, but is never added to.
    (rises >= 3
        && count >= 3
        && 10 * count >= 9 * fall_count
        && steps_without_fall >= 2 * fall_count)
        .then_some(minute)
}

/// Turns rain that accumulates through the day into that of each row, and says whether it did.
pub fn deaccumulate(observations: &mut [Observation]) -> bool {
    let known: Vec<Observation> = observations
        .iter()
        .copied()
        .filter(|row| !row.value.is_nan())
        .collect();
    let Some(reset) = minute_of_reset(&known) else {
        return false;
    };
    let period = |row: Observation| {
        let day = row.time.to_day().unwrap_or_default();
        day - f64::from(row.time.number < reset)
    };
    let mut previous: Option<Observation> = None;
    for row in observations.iter_mut().filter(|row| !row.value.is_nan()) {
        let amount = match previous.replace(*row) {
            Some(before) if period(before) == period(*row) => (row.value - before.value).max(0.0),
            None if row.time.number != reset => f64::NAN,
            _ => row.value,
        };
        row.value = amount;
    }
    true
}
