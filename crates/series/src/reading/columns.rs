//! Profiles each column from its heading and a sample of its cells.

use super::Table;
use super::numbers::{is_number, is_strictly_monotonic, parse_time_number, parse_year};
use super::time_parts::{self, NumericColumn, TimePart};
use super::timestamp::{self, ParsedTime};
use super::vocabulary::{self, Words, is_missing, is_total, is_trace};
use super::weather_columns::kind_named_in;
use crate::statistics::{differences, sorted_known};
use crate::weather::Kind;
use rustc_hash::FxHashSet;

/// About the most rows and cells that the profiles read.
const SAMPLE_ROWS: usize = 1500;
const SAMPLE_CELLS: usize = 300_000;

/// How well a heading says that its column holds the cases, from the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum CaseRank {
    /// Such as `Total cases` or `Total`.
    TotalCases,
    /// Just `Cases`.
    PlainCases,
    /// Such as `Confirmed dengue`.
    QualifiedCases,
    /// Such as `Estimated cases`.
    EstimatedCases,
    /// Such as `Value`.
    UnspecifiedCount,
    /// The heading says nothing that is known.
    Unknown,
    /// Such as `Deaths` or `Population`.
    OtherQuantity,
    /// Such as `ID` or `Age`.
    Identifier,
    Time,
}

impl CaseRank {
    /// Whether the heading names cases that were reported rather than estimated.
    pub fn names_reported_cases(self) -> bool {
        self < Self::EstimatedCases
    }

    /// Whether the heading is enough to read the column as cases.
    pub fn names_counts(self) -> bool {
        self < Self::Unknown
    }
}

/// What is known of a column. All of it is judged from a sample.
#[derive(Clone, Debug)]
pub struct Column {
    /// The words of its heading.
    pub words: Words,
    pub is_numeric: bool,
    /// Whether its heading names weather and no cases, as `Total precipitation` does.
    pub is_weather: bool,
    /// How many cells hold something.
    pub filled: usize,
    /// How many different values the filled cells hold.
    pub distinct: usize,
    /// The part of a time that its cells or its heading clearly name.
    pub time_part: Option<TimePart>,
    /// The part that its numbers would give if they had to be the time.
    pub fallback_part: Option<TimePart>,
    /// Whether its numbers keep rising or falling, or would at equal steps if they were sorted.
    pub is_sequence: bool,
    /// The lowest and highest of its numbers, if all are whole.
    pub integer_range: Option<(f64, f64)>,
    /// Whether its numbers go up by one in every row, or down by one.
    pub is_counter: bool,
    /// The part of a time whose cycle its numbers follow: months, weeks or the days of a month.
    pub cycle: Option<TimePart>,
    /// Whether its numbers could be some of a year's months or weeks, in order.
    pub resembles_weeks_or_months: bool,
    /// Whether its numbers mostly go one way from row to row, as times do and counts do not.
    pub is_mostly_monotonic: bool,
    /// Whether most of its numbers are 1 and some are not, as in counts of small groups.
    pub is_mostly_ones: bool,
}

/// A fixed pseudo-random sample of about `count` rows, or all if there are fewer than twice that.
pub fn sample_rows(
    rows: impl ExactSizeIterator<Item = u32>,
    count: usize,
) -> impl Iterator<Item = u32> {
    let stride = rows.len() / count.max(1);
    rows.filter(move |row| {
        // Knuth's multiplicative hash, since every nth row could follow a pattern of the table.
        let hash = (row.wrapping_mul(2_654_435_761) >> 8) as usize;
        stride < 2 || hash.is_multiple_of(stride)
    })
}

impl Column {
    pub fn profile_all(table: &Table) -> Vec<Self> {
        let row_count = SAMPLE_ROWS.min(SAMPLE_CELLS / table.width()).max(20);
        let is_data = |&row: &u32| {
            !table.is_footnote(row) && !table.repeats_header(row) && !is_total(table.cell(row, 0))
        };
        let rows: Vec<u32> = sample_rows(table.rows(), row_count)
            .filter(is_data)
            .collect();
        (0..table.width())
            .map(|column| Self::profile(table, column, &rows))
            .collect()
    }

    fn profile(table: &Table, column: usize, rows: &[u32]) -> Self {
        let heading = table.heading(column);
        let words = Words::of(&heading);
        let weather_kind = kind_named_in(&heading);
        let is_rain = weather_kind == Some(Kind::Rain);
        let cells: Vec<&str> = rows
            .iter()
            .map(|&row| table.cell(row, column))
            .filter(|cell| !is_missing(cell))
            .map(|cell| if is_rain && is_trace(cell) { "0" } else { cell })
            .collect();
        let numbers = numbers_in(&cells);
        let sorted = sorted_known(numbers.iter().copied());
        let times: Vec<ParsedTime> = cells
            .iter()
            .filter(|cell| !is_number(cell))
            .filter_map(|cell| timestamp::parse_cell(cell))
            .collect();
        let is_numeric = 2 * numbers.len() >= cells.len() && numbers.len() > times.len();
        let are_integers = is_numeric && numbers.iter().all(|number| number.fract() == 0.0);

        let mut profile = Self {
            is_weather: weather_kind.is_some() && !words.has(vocabulary::CASES),
            words,
            is_numeric,
            filled: cells.len(),
            distinct: cells.iter().collect::<FxHashSet<_>>().len(),
            time_part: None,
            fallback_part: None,
            is_sequence: is_numeric
                && (is_evenly_spaced(&sorted) || is_strictly_monotonic(&numbers)),
            integer_range: are_integers.then(|| (sorted[0], sorted[sorted.len() - 1])),
            is_counter: is_counter(&numbers),
            cycle: find_cycle(&numbers, &sorted),
            resembles_weeks_or_months: resembles_weeks_or_months(&numbers, &sorted),
            is_mostly_monotonic: is_mostly_monotonic(&numbers),
            is_mostly_ones: is_mostly_ones(&numbers),
        };
        if is_numeric {
            profile.infer_time_part(&sorted);
        } else if 2 * times.len() > cells.len() {
            profile.time_part = Some(time_parts::of_text(&profile.words, &times));
        }
        profile
    }

    /// The heading of a column of numbers says whether they are times, and their size says which.
    fn infer_time_part(&mut self, sorted: &[f64]) {
        let numbers = NumericColumn::new(&self.words, sorted);
        let by_heading = numbers.part_by_heading();
        let part = numbers
            .part_by_values()
            .or(self.holds_years().then_some(TimePart::Year))
            .or(by_heading)
            .unwrap_or(TimePart::Number(1.0));
        self.fallback_part = Some(part);
        if by_heading.is_some() && !numbers.heading_names_amount() {
            self.time_part = Some(part);
        }
    }

    /// Whether it holds numbers that are no times.
    pub fn is_amount(&self) -> bool {
        self.is_numeric && self.time_part.is_none()
    }

    /// Whether it holds text that is no time, such as the names of places.
    pub fn is_label(&self) -> bool {
        !self.is_numeric && self.time_part.is_none()
    }

    pub fn has_integers_within(&self, low: f64, high: f64) -> bool {
        self.integer_range
            .is_some_and(|(lowest, highest)| low <= lowest && highest <= high)
    }

    /// Whether its numbers are recent years, of the common or the Buddhist era, whatever its heading.
    pub fn holds_years(&self) -> bool {
        self.has_integers_within(1900.0, 2100.0) || self.has_integers_within(2500.0, 2600.0)
    }

    /// Whether its numbers are a counter, a constant, years, months, weeks or long codes.
    pub fn cannot_be_cases(&self) -> bool {
        let is_code = self.integer_range.is_some_and(|(lowest, highest)| {
            lowest >= 1e4 && highest < 1.05 * lowest && 2 * self.distinct <= self.filled
        });
        let is_constant = self.distinct == 1 && self.filled > 2;
        self.is_counter || is_constant || self.holds_years() || self.cycle.is_some() || is_code
    }

    /// Whether its heading is just `Total` or `Grand total`.
    pub fn is_grand_total(&self) -> bool {
        self.words.are_all(&[vocabulary::TOTAL, vocabulary::GRAND])
    }

    /// How well its heading names cases. `None` for a column that holds no numbers.
    pub fn case_rank(&self) -> Option<CaseRank> {
        if !self.is_numeric {
            return None;
        }
        let words = &self.words;
        let names_cases = words.has(vocabulary::CASES);
        // `per` marks a rate, except in such as `Cases per week`.
        let names_cases_per_period = names_cases
            && words.has("per")
            && words.has_any(&[vocabulary::WEEK, vocabulary::MONTH, vocabulary::DAY]);
        let names_identifier =
            words.has(vocabulary::IDENTIFIER) || (words.has(vocabulary::PERSON) && !names_cases);
        let rank = if names_identifier {
            CaseRank::Identifier
        } else if words.has(vocabulary::NOT_CASES) && !names_cases_per_period {
            CaseRank::OtherQuantity
        } else if names_cases && words.has(vocabulary::ESTIMATE) {
            CaseRank::EstimatedCases
        } else if words.has(vocabulary::TOTAL) && (names_cases || self.is_grand_total()) {
            CaseRank::TotalCases
        } else if words.are_all(&[vocabulary::PLAIN_CASES]) {
            CaseRank::PlainCases
        } else if names_cases {
            CaseRank::QualifiedCases
        } else if words.has_any(&[
            vocabulary::AMOUNT,
            vocabulary::TOTAL,
            vocabulary::CUMULATIVE,
        ]) {
            CaseRank::UnspecifiedCount
        } else {
            CaseRank::Unknown
        };
        Some(rank)
    }
}

/// The numbers among some cells. They are read as years if all can be, since `2.024` may be one.
fn numbers_in(cells: &[&str]) -> Vec<f64> {
    let numeric_cells = || cells.iter().copied().filter(|cell| is_number(cell));
    let years: Option<Vec<f64>> = numeric_cells().map(parse_year).collect();
    years.unwrap_or_else(|| numeric_cells().filter_map(parse_time_number).collect())
}

fn is_evenly_spaced(sorted: &[f64]) -> bool {
    let Some(first_step) = differences(sorted).next() else {
        return false;
    };
    first_step > 0.0 && differences(sorted).all(|step| (step / first_step - 1.0).abs() < 1e-6)
}

fn is_counter(numbers: &[f64]) -> bool {
    let always_changes_by = |step: f64| differences(numbers).all(|change| change == step);
    numbers.len() > 3 && (always_changes_by(1.0) || always_changes_by(-1.0))
}

/// The part of a time whose whole range the numbers cover, if 95% of them repeat the one before,
/// differ from it by one, or start or end a cycle.
fn find_cycle(numbers: &[f64], sorted: &[f64]) -> Option<TimePart> {
    let &[1.0, .., highest] = sorted else {
        return None;
    };
    let part = match highest {
        12.0 => TimePart::Month,
        31.0 => TimePart::Day,
        52.0 | 53.0 => TimePart::Week,
        _ => return None,
    };
    let is_in_cycle = |pair: &&[f64]| {
        let change = (pair[1] - pair[0]).abs();
        change == 0.0 || change == 1.0 || pair[0].min(pair[1]) == 1.0
    };
    let steps_in_cycle = numbers.windows(2).filter(is_in_cycle).count();
    let is_cycle =
        numbers.len() as f64 >= highest && 20 * steps_in_cycle >= 19 * (numbers.len() - 1);
    is_cycle.then_some(part)
}

fn resembles_weeks_or_months(numbers: &[f64], sorted: &[f64]) -> bool {
    let unit_steps = differences(numbers)
        .filter(|change| change.abs() == 1.0)
        .count();
    let jumps = differences(numbers)
        .filter(|change| change.abs() > 1.0)
        .count();
    unit_steps > 3 * jumps.max(1) && sorted[0] >= 1.0 && sorted[sorted.len() - 1] <= 53.0
}

fn is_mostly_monotonic(numbers: &[f64]) -> bool {
    let falls = differences(numbers).filter(|&change| change < 0.0).count();
    let rises = differences(numbers).filter(|&change| change > 0.0).count();
    5 * falls.min(rises) <= numbers.len()
}

fn is_mostly_ones(numbers: &[f64]) -> bool {
    let ones = numbers.iter().filter(|&&number| number == 1.0).count();
    2 * ones >= numbers.len() && ones < numbers.len()
}
