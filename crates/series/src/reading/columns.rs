//! What each column holds, judged from its heading and a sample of its cells.

use super::stamp::{self, LIKELY_YEARS, Stamp, Written};
use super::vocabulary::{self as words, Words, is_missing};
use super::weather_columns::kind_in;
use super::{Table, numbers};
use crate::weather::Kind;
use rustc_hash::FxHashSet;

/// Rows and cells that the survey reads.
const SAMPLE_ROWS: usize = 1500;
const SAMPLE_CELLS: usize = 300_000;

/// The rank from which a column's heading does not say that it holds cases.
pub const UNSURE: u8 = 5;

/// The part of a time that a column gives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    Date,
    YearWeek,
    YearMonth,
    Year,
    Week,
    Month,
    /// Numbered parts of a year of so many months each, such as quarters.
    Months(u8),
    /// The same of so many weeks each, such as fortnights.
    Weeks(u8),
    Day,
    DayOfYear,
    /// Years with decimals.
    Years,
    /// A plain number of units, each so many days.
    Number(f64),
}

#[derive(Clone, Debug)]
pub struct Column {
    pub words: Words,
    pub is_numeric: bool,
    /// Whether its heading names weather and no cases, as `Total precipitation` does.
    pub is_weather: bool,
    /// Cells of the sample that hold something, and how many of them differ.
    pub filled: usize,
    pub distinct: usize,
    /// The part that its cells or its heading name outright.
    pub part: Option<Part>,
    /// The part that it would give if it had to be the time.
    pub fallback: Option<Part>,
    /// Whether its numbers keep rising or falling, or would at equal steps if they were sorted.
    pub is_sequence: bool,
    /// The lowest and highest of its numbers, if all are whole.
    pub whole_range: Option<(f64, f64)>,
    /// Whether its numbers go up or down by one in every row.
    pub is_running: bool,
    /// Whether they go round as months, weeks or the days of a month do.
    pub cycle: Option<Part>,
    /// Whether they could be some of a year's months or weeks, in order.
    pub climbs: bool,
    /// Whether they mostly go one way from row to row, as times do and counts do not.
    pub is_orderly: bool,
    /// Whether most are 1 and some are more, as counts of small groups are.
    pub is_mostly_ones: bool,
}

/// Rows from all over a table, up to a count.
pub fn sample(rows: impl ExactSizeIterator<Item = u32>, count: usize) -> impl Iterator<Item = u32> {
    // Jumps of varying length do not fall in step with a table's own pattern.
    let stride = rows.len() / count.max(1);
    rows.filter(move |row| {
        stride < 2 || ((row.wrapping_mul(2_654_435_761) >> 8) as usize).is_multiple_of(stride)
    })
}

impl Column {
    pub fn survey(table: &Table) -> Vec<Self> {
        let count = SAMPLE_ROWS.min(SAMPLE_CELLS / table.width()).max(20);
        let is_data = |&row: &u32| {
            !table.is_footnote(row)
                && !table.repeats_header(row)
                && !words::is_total(table.cell(row, 0))
        };
        let rows: Vec<u32> = sample(table.rows(), count).filter(is_data).collect();
        (0..table.width())
            .map(|column| {
                let heading = table.heading(column);
                let is_rain = kind_in(&heading) == Some(Kind::Rain);
                let cells = rows
                    .iter()
                    .map(|&row| table.cell(row, column))
                    .filter(|cell| !is_missing(cell));
                Self::new(
                    &heading,
                    cells
                        .map(|cell| {
                            if is_rain && words::is_trace(cell) {
                                "0"
                            } else {
                                cell
                            }
                        })
                        .collect(),
                )
            })
            .collect()
    }

    fn new(heading: &str, cells: Vec<&str>) -> Self {
        let numeric = || cells.iter().filter(|cell| numbers::is_number(cell));
        let years: Option<Vec<f64>> = numeric().map(|cell| year_number(cell)).collect();
        let numbers =
            years.unwrap_or_else(|| numeric().filter_map(|cell| plain_number(cell)).collect());
        let written: Vec<Written> = cells
            .iter()
            .filter(|cell| !numbers::is_number(cell))
            .filter_map(|cell| stamp::in_cell(cell))
            .collect();
        let is_numeric = !numbers.is_empty()
            && 2 * numbers.len() >= cells.len()
            && numbers.len() > written.len();
        let mut sorted = numbers.clone();
        sorted.sort_by(f64::total_cmp);
        let steps = || sorted.windows(2).map(|pair| pair[1] - pair[0]);
        let is_evenly_spaced = steps().next().is_some_and(|first| {
            first > 0.0 && steps().all(|step| (step / first - 1.0).abs() < 1e-6)
        });
        let moves = || numbers.windows(2).map(|pair| pair[1] - pair[0]);
        let goes_round = |top: f64| {
            let follows = numbers.windows(2).filter(|pair| {
                [0.0, 1.0].contains(&(pair[1] - pair[0]).abs()) || pair[0].min(pair[1]) == 1.0
            });
            sorted.first() == Some(&1.0)
                && sorted.last() == Some(&top)
                && numbers.len() as f64 >= top
                && 20 * follows.count() >= 19 * (numbers.len() - 1)
        };
        let rises = moves().filter(|own| own.abs() == 1.0).count();
        let jumps = moves().filter(|own| own.abs() > 1.0).count();
        let cycles = [
            (12.0, Part::Month),
            (31.0, Part::Day),
            (52.0, Part::Week),
            (53.0, Part::Week),
        ];
        let mut column = Self {
            is_running: numbers.len() > 3
                && [1.0, -1.0].iter().any(|&by| moves().all(|own| own == by)),
            cycle: cycles
                .into_iter()
                .find(|own| goes_round(own.0))
                .map(|own| own.1),
            climbs: rises > 3 * jumps.max(1)
                && sorted[0] >= 1.0
                && sorted[sorted.len() - 1] <= 53.0,
            is_orderly: [1.0, -1.0]
                .iter()
                .any(|&way| 5 * moves().filter(|by| by * way < 0.0).count() <= numbers.len()),
            is_mostly_ones: (numbers.len().div_ceil(2)..numbers.len())
                .contains(&numbers.iter().filter(|&&own| own == 1.0).count()),
            words: Words::of(heading),
            is_weather: kind_in(heading).is_some() && !Words::of(heading).has(words::CASES),
            is_numeric,
            filled: cells.len(),
            distinct: cells.iter().collect::<FxHashSet<_>>().len(),
            part: None,
            fallback: None,
            is_sequence: is_numeric
                && (is_evenly_spaced
                    || numbers.is_sorted_by(|a, b| a < b)
                    || numbers.is_sorted_by(|a, b| a > b)),
            whole_range: (is_numeric && numbers.iter().all(|number| number.fract() == 0.0))
                .then(|| (sorted[0], sorted[sorted.len() - 1])),
        };
        if is_numeric {
            column.judge_numbers(&sorted);
        } else if !written.is_empty() && 2 * written.len() > cells.len() {
            column.part = Some(column.judge_written(&written));
        }
        column
    }

    fn judge_written(&self, written: &[Written]) -> Part {
        let pairs_are_weeks = self.words.has(words::WEEK)
            || written
                .iter()
                .any(|time| matches!(time, Written::Pair(_, 13..)));
        let part = |time: &Written| match *time {
            Written::Triple(_) | Written::Certain(Stamp { day: 1.., .. }) => Part::Date,
            Written::Pair(..) if pairs_are_weeks => Part::YearWeek,
            Written::Certain(Stamp {
                year: 0, week: 0, ..
            }) => Part::Month,
            Written::Certain(Stamp { year: 0, .. }) => Part::Week,
            Written::Certain(Stamp { week: 1.., .. }) => Part::YearWeek,
            Written::Certain(Stamp { month: 0, .. }) => Part::Year,
            _ => Part::YearMonth,
        };
        let parts: Vec<Part> = written.iter().take(50).map(part).collect();
        parts
            .iter()
            .copied()
            .max_by_key(|part| parts.iter().filter(|other| *other == part).count())
            .unwrap_or(Part::Date)
    }

    fn judge_numbers(&mut self, sorted: &[f64]) {
        let has = |list: &str| self.words.has(list);
        // A few strays, such as 9999 for unknown, do not change what a column is.
        let usual = &sorted[sorted.len() / 50..sorted.len() - sorted.len() / 50];
        let all = |test: &dyn Fn(u32) -> bool| {
            usual
                .iter()
                .all(|&number| number.fract() == 0.0 && number >= 0.0 && test(number as u32))
        };
        let within = |low: f64, high: f64| usual[0] >= low && usual[usual.len() - 1] <= high;
        let are_years = within(
            f64::from(*LIKELY_YEARS.start()),
            f64::from(*LIKELY_YEARS.end()),
        );
        let are_coded = |most: u32| {
            all(&|number| {
                LIKELY_YEARS.contains(&(number / 100)) && (1..=most).contains(&(number % 100))
            })
        };
        let sized = match () {
            () if all(&|number| {
                LIKELY_YEARS.contains(&(number / 10_000))
                    && stamp::date(number / 10_000, number / 100 % 100, number % 100).is_some()
            }) =>
            {
                Some(Part::Date)
            }
            () if (has(words::DATE)
                || ((has(words::ONSET) || has(words::ENDING)) && !has(words::CASES)))
                && (within(10_000.0, 80_000.0) || within(1e8, 5e12)) =>
            {
                Some(Part::Date)
            }
            () if are_coded(12) && !has(words::WEEK) => Some(Part::YearMonth),
            () if are_coded(53) || (are_years && has(words::WEEK) && !all(&|_| true)) => {
                Some(Part::YearWeek)
            }
            () if are_years && has(words::MONTH) && !all(&|_| true) => Some(Part::YearMonth),
            () if are_years && !has(words::DAY) => Some(if all(&|_| true) {
                Part::Year
            } else {
                Part::Years
            }),
            () if self.holds_years() => Some(Part::Year),
            () => None,
        };
        let is_just = |list: &str| self.words.are_all(&[list]);
        let named = match () {
            () if is_just("mm mo") && all(&|month| (1..=12).contains(&month)) => Some(Part::Month),
            () if is_just("dd dy") && all(&|day| (1..=31).contains(&day)) => Some(Part::Day),
            () if is_just("doy yday") && all(&|day| (1..=366).contains(&day)) => {
                Some(Part::DayOfYear)
            }
            () if has("quarter qtr trimestre") && all(&|quarter| (1..=4).contains(&quarter)) => {
                Some(Part::Months(3))
            }
            () if has("semester semestre") && all(&|half| (1..=2).contains(&half)) => {
                Some(Part::Months(6))
            }
            () if has("biweek* fortnight*") && all(&|number| (1..=27).contains(&number)) => {
                Some(Part::Weeks(2))
            }
            () if has(words::WEEK) => Some(if all(&|week| (1..=53).contains(&week)) {
                Part::Week
            } else {
                Part::Number(7.0)
            }),
            () if has(words::MONTH) => Some(if all(&|month| (1..=12).contains(&month)) {
                Part::Month
            } else {
                Part::Number(crate::calendar::MONTH)
            }),
            () if has(words::YEAR) => Some(Part::Number(crate::calendar::YEAR)),
            () if has(words::DAY) && all(&|day| (1..=31).contains(&day)) => Some(Part::Day),
            () if has(words::DAY) || has(words::TIME) || has(words::DATE) => {
                Some(Part::Number(1.0))
            }
            () if has(words::ONSET) && !has(words::CASES) => {
                sized.filter(|&part| part == Part::Date)
            }
            () => None,
        };
        // `Cases this week` and `Age in years` are no times, but `Week of notification` is.
        let is_amount = [
            words::PERSON,
            words::NOT_CASES,
            words::TOTAL,
            words::CUMULATIVE,
            "cases casos count weekly semanal duration",
        ]
        .into_iter()
        .any(has);
        self.fallback = sized.or(named).or(Some(Part::Number(1.0)));
        self.part = self.fallback.filter(|_| named.is_some() && !is_amount);
    }

    /// Whether its numbers are years of our time, whatever its heading.
    pub fn holds_years(&self) -> bool {
        self.whole_range.is_some_and(|(low, high)| {
            [(1900.0, 2100.0), (2500.0, 2600.0)]
                .iter()
                .any(|own| own.0 <= low && high <= own.1)
        })
    }

    /// Whether its numbers rule out that they are cases: a running number, a constant, a year, a month, a week or a long code.
    pub fn is_no_amount(&self) -> bool {
        let is_code = self.whole_range.is_some_and(|(low, high)| {
            low >= 1e4 && high < 1.05 * low && 2 * self.distinct <= self.filled
        });
        self.is_running
            || (self.distinct == 1 && self.filled > 2)
            || self.holds_years()
            || self.cycle.is_some()
            || is_code
    }

    /// How surely it holds cases: 0 is the surest, and `None` is for a column that holds no numbers.
    pub fn rank(&self) -> Option<u8> {
        let has = |list: &str| self.words.has(list);
        self.is_numeric.then(|| match () {
            () if has(words::IDENTIFIER) || has(words::PERSON) && !has(words::CASES) => 7,
            () if has(words::NOT_CASES)
                && !(has(words::CASES)
                    && self.words.has("per")
                    && (has(words::WEEK) || has(words::MONTH) || has(words::DAY))) =>
            {
                6
            }
            () if has(words::CASES) && has(words::ESTIMATE) => 3,
            () if has(words::TOTAL)
                && (has(words::CASES)
                    || self.words.are_all(&[words::TOTAL, "grand general geral"])) =>
            {
                0
            }
            () if self.words.are_all(&["cases casos"]) => 1,
            () if has(words::CASES) => 2,
            () if has(words::AMOUNT) || has(words::TOTAL) || has(words::CUMULATIVE) => 4,
            () => 5,
        })
    }
}

/// A number in a column of times, where a lone mark is the decimal one.
pub fn plain_number(cell: &str) -> Option<f64> {
    let [point, comma] = numbers::readings(cell);
    if cell.contains(',') {
        comma.or(point)
    } else {
        point.or(comma)
    }
}

/// A year, which a spreadsheet may have given a mark after the thousands.
pub fn year_number(cell: &str) -> Option<f64> {
    numbers::readings(cell)
        .into_iter()
        .flatten()
        .find(|number| number.fract() == 0.0 && LIKELY_YEARS.contains(&(*number as u32)))
}
