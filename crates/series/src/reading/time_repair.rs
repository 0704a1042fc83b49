//! Corrects the times of rows: mistyped dates, missing years, and weeks at the turn of a year.

use super::layout::Layout;
use super::log::Faults;
use super::row_times::TimedRow;
use super::time_parts::TimePart;
use super::{Log, Table};
use crate::calendar::{self, Weeks};
use denguelab_words::say;
use rustc_hash::FxHashSet;

/// The fewest rows among which a date can be an outlier, and the least gap that sets it apart.
const MIN_ROWS_FOR_OUTLIERS: usize = 8;
const MIN_OUTLIER_GAP_DAYS: f64 = 300.0;

/// Leaves out up to 2% of the dates at each end, if they lie further from the rest than those span.
pub fn drop_outlying_dates(table: &Table, rows: &mut Vec<TimedRow>, log: &mut Log<'_>) {
    let day_of = |timed: &TimedRow| timed.time.to_day().filter(|_| timed.time.year > 0);
    let Some(mut days) = rows.iter().map(day_of).collect::<Option<Vec<f64>>>() else {
        return;
    };
    if days.len() < MIN_ROWS_FOR_OUTLIERS {
        return;
    }
    days.sort_unstable_by(f64::total_cmp);
    let tail = (days.len() / 50).max(1);
    let last = days.len() - 1;
    let min_gap = MIN_OUTLIER_GAP_DAYS.max(days[last - tail] - days[tail]);
    let follows_gap = |&index: &usize| days[index] - days[index - 1] > min_gap;
    let first_kept = (1..=tail).rfind(follows_gap).unwrap_or(0);
    let last_kept = (last + 1 - tail..=last)
        .find(follows_gap)
        .map_or(last, |index| index - 1);
    let kept_days = days[first_kept]..=days[last_kept];
    let mut outliers = Faults::default();
    rows.retain(|timed| match day_of(timed) {
        Some(day) if !kept_days.contains(&day) => {
            outliers.add(table.line(timed.row), &calendar::iso(day));
            false
        }
        _ => true,
    });
    if let Some(Faults { count, line, text }) = outliers.found() {
        log.warn(say!(
            "The date {text} on line {line} lies far from all the others, and may be mistyped. Such rows were left out: {count} in all."
        ));
    }
}

fn week_or_month(timed: &TimedRow) -> u8 {
    timed.time.week.max(timed.time.month)
}

/// Whether the rows are consecutive weeks or months without a year, which may start again at 1.
pub fn are_consecutive_without_year(rows: &[TimedRow]) -> bool {
    let are_consecutive = |pair: &[TimedRow]| {
        let before = week_or_month(&pair[0]);
        let after = week_or_month(&pair[1]);
        after == before + 1 || (after == 1 && (before >= 52 || pair[0].time.month == 12))
    };
    rows.iter()
        .all(|timed| timed.time.year == 0 && timed.time.day == 0)
        && rows.windows(2).all(are_consecutive)
}

/// Gives rows the year that they lack, and moves weeks at the turn of a year to their proper year.
pub fn repair_years(table: &Table, layout: &Layout, rows: &mut [TimedRow], log: &mut Log<'_>) {
    if !layout.is_wide() && are_consecutive_without_year(rows) {
        // Years below 1000 count from the first, which `timeline` finds.
        let mut year = 0;
        for timed in rows.iter_mut().skip(1) {
            if week_or_month(timed) == 1 && year < 999 {
                year += 1;
            }
            timed.time.year = year;
        }
    }
    if !(layout.has(TimePart::Year) && layout.has(TimePart::Week)) {
        return;
    }
    let mut moved = Faults::default();
    let corrections = week_year_corrections(rows);
    for (timed, correction) in rows.iter_mut().zip(corrections) {
        if correction != 0 {
            timed.time.year += correction;
            moved.add(table.line(timed.row), "");
        }
    }
    if let Some(Faults { count, line, .. }) = moved.found() {
        log.remark(say!(
            "The file pairs each week with the calendar year, so weeks at the start or end of a year, as on line {line}, were moved to the year that they belong to: {count} in all."
        ));
    }
}

/// The years to add to each row, for a file that labels a week with the calendar year of its date.
fn week_year_corrections(rows: &[TimedRow]) -> Vec<i16> {
    let label_of = |timed: &TimedRow| (timed.time.year, timed.time.week);
    let labels: FxHashSet<(i16, u8)> = rows.iter().map(label_of).collect();
    let has = |year: i16, week: u8| labels.contains(&(year, week));
    let holds_new_year = |year: i16, week: u8| {
        week >= 52 && calendar::week_of_new_year(year) == week && has(year, 1)
    };
    let may_end_previous_year = |year: i16, week: u8| {
        holds_new_year(year, week) && (!has(year - 1, week) || holds_new_year(year - 1, week))
    };
    let is_beside = |index: usize, year: i16, week: u8| {
        let neighbours = [index.wrapping_sub(1), index + 1];
        neighbours
            .iter()
            .any(|&other| rows.get(other).map(label_of) == Some((year, week)))
    };
    let uses_calendar_years = rows
        .iter()
        .map(label_of)
        .enumerate()
        .any(|(index, (year, week))| {
            let is_past_year_end =
                || week > Weeks::Sunday.in_year(year).max(Weeks::Iso.in_year(year));
            may_end_previous_year(year, week)
                && !has(year - 1, week)
                && (is_beside(index, year, 1) || is_past_year_end())
        });
    let correction = |index: usize| {
        let (year, week) = label_of(&rows[index]);
        if uses_calendar_years
            && may_end_previous_year(year, week)
            && !is_beside(index, year, week - 1)
        {
            return -1;
        }
        let starts_next_year = week == 1
            && is_beside(index, year, 52)
            && is_beside(index, year + 1, 2)
            && !has(year + 1, 1);
        i16::from(starts_next_year)
    };
    (0..rows.len()).map(correction).collect()
}
