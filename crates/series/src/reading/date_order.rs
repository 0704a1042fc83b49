//! Decides the order of day, month and year in dates that are written as three numbers.

use super::timestamp::{self, ParsedTime, Timestamp};
use super::{Log, quote};
use crate::{Refusal, Setting};
use denguelab_words::{say, tr};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    Dmy,
    Mdy,
    Ymd,
}

impl DateOrder {
    const ALL: [Self; 3] = [Self::Dmy, Self::Mdy, Self::Ymd];

    /// The name by which the user's choices refer to this order.
    fn name(self) -> &'static str {
        match self {
            Self::Dmy => "dmy",
            Self::Mdy => "mdy",
            Self::Ymd => "ymd",
        }
    }

    fn label(self) -> &'static str {
        match self {
            Self::Dmy => tr!("Day, month, year"),
            Self::Mdy => tr!("Month, day, year"),
            Self::Ymd => tr!("Year, month, day"),
        }
    }

    fn date(self, numbers: [u32; 3]) -> Option<Timestamp> {
        let [first, second, third] = numbers;
        match self {
            Self::Dmy => timestamp::date(third, second, first),
            Self::Mdy => timestamp::date(third, first, second),
            Self::Ymd => timestamp::date(first, second, third),
        }
    }

    /// Removes the ambiguity of a time. The number beside a year is a month unless `are_weeks`.
    pub fn resolve(self, time: ParsedTime, are_weeks: bool) -> Option<Timestamp> {
        match time {
            ParsedTime::Exact(time) => Some(time),
            ParsedTime::NumericDate(numbers) => self.date(numbers),
            ParsedTime::YearAndNumber(year, week) if are_weeks => {
                Some(Timestamp::from_week(year, week))
            }
            ParsedTime::YearAndNumber(year, month) => {
                (month <= 12).then(|| Timestamp::from_month(year, month))
            }
        }
    }
}

struct YearRange {
    earliest: i16,
    latest: i16,
}

impl YearRange {
    const EMPTY: Self = Self {
        earliest: i16::MAX,
        latest: 0,
    };

    fn include(&mut self, written_year: u32) {
        let year = timestamp::full_year(written_year);
        self.earliest = self.earliest.min(year);
        self.latest = self.latest.max(year);
    }

    fn length(&self) -> i16 {
        self.latest - self.earliest
    }
}

/// What some dates show of their order.
#[derive(Default)]
struct Evidence<'t> {
    /// The first date that is valid with the day first, and not with the month first.
    needs_day_first: Option<&'t str>,
    /// The first of which the opposite is true.
    needs_month_first: Option<&'t str>,
    /// The first that is valid both ways, with different meanings.
    ambiguous: Option<&'t str>,
    /// Whether all are valid with the year first.
    allows_year_first: bool,
    /// Whether the dates also lie far closer together that way.
    suggests_year_first: bool,
}

impl<'t> Evidence<'t> {
    fn gather(dates: &[([u32; 3], &'t str)]) -> Self {
        let mut evidence = Self {
            allows_year_first: true,
            ..Self::default()
        };
        let mut years_if_first = YearRange::EMPTY;
        let mut years_if_last = YearRange::EMPTY;
        for &(numbers, text) in dates {
            let day_first = DateOrder::Dmy.date(numbers);
            let month_first = DateOrder::Mdy.date(numbers);
            if day_first != month_first {
                let example = match (day_first, month_first) {
                    (_, None) => &mut evidence.needs_day_first,
                    (None, _) => &mut evidence.needs_month_first,
                    _ => &mut evidence.ambiguous,
                };
                example.get_or_insert(text);
            }
            evidence.allows_year_first &= DateOrder::Ymd.date(numbers).is_some();
            let [first, _, last] = numbers;
            years_if_first.include(first);
            years_if_last.include(last);
        }
        evidence.suggests_year_first = evidence.allows_year_first
            && 4 * (years_if_first.length() + 1) < years_if_last.length();
        evidence
    }

    /// `None` if the dates contradict each other or leave the order open.
    fn order(&self) -> Option<DateOrder> {
        if self.suggests_year_first {
            return None;
        }
        match (self.needs_day_first, self.needs_month_first) {
            (Some(_), None) => Some(DateOrder::Dmy),
            (None, Some(_)) => Some(DateOrder::Mdy),
            (None, None) if self.ambiguous.is_none() => Some(DateOrder::Dmy),
            _ => None,
        }
    }

    fn refusal(&self, log: &Log<'_>) -> Refusal {
        if !self.suggests_year_first
            && let Some(day_first) = self.needs_day_first.map(quote)
            && let Some(month_first) = self.needs_month_first.map(quote)
        {
            let text = say!(
                "The dates mix two orders: `{day_first}` has the day first, and `{month_first}` the month."
            );
            return log.refuse(Setting::Order, text);
        }
        let example = self
            .ambiguous
            .or(self.needs_day_first)
            .or(self.needs_month_first);
        let example = quote(example.unwrap_or_default());
        let text = say!(
            "The dates are ambiguous: all of them, such as `{example}`, fit more than one order of day, month and year. Which is it?"
        );
        log.ask(Setting::Order, text)
    }
}

/// The user's choice, or else the order that the dates show. Asks if they do not. Each of `dates`,
/// of which there is at least one, is three numbers and their text.
pub fn choose(dates: &[([u32; 3], &str)], log: &mut Log<'_>) -> Result<DateOrder, Refusal> {
    let evidence = Evidence::gather(dates);
    let order = match log.chosen(Setting::Order) {
        Some(name) => DateOrder::ALL
            .into_iter()
            .find(|order| order.name() == name),
        None => evidence.order(),
    };
    let options = DateOrder::ALL
        .into_iter()
        .filter(|&order| order != DateOrder::Ymd || evidence.allows_year_first)
        .map(|order| (order.name(), order.label()));
    let current = order.map(DateOrder::name);
    log.offer(Setting::Order, tr!("Dates are written"), current, options);
    let Some(order) = order else {
        return Err(evidence.refusal(log));
    };
    if order == DateOrder::Dmy
        && let Some(example) = evidence.needs_day_first.map(quote)
    {
        log.assume(
            Setting::Order,
            say!("Dates have the day first, as `{example}` shows."),
        );
    }
    if order == DateOrder::Mdy
        && let Some(example) = evidence.needs_month_first.map(quote)
    {
        log.assume(
            Setting::Order,
            say!("Dates have the month first, as `{example}` shows."),
        );
    }
    Ok(order)
}
