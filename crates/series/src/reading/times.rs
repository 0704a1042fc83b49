//! The time of each row.

use super::columns::{Part, plain_number, year_number};
use super::layout::Layout;
use super::log::Faults;
use super::stamp::{self, Stamp, Written};
use super::vocabulary::is_missing;
use super::{Log, Table, numbers, quote};
use crate::calendar::{self, Weeks};
use crate::{Refusal, Setting};
use denguelab_words::{later, say, tr, translate};
use rustc_hash::FxHashSet;

/// The day that spreadsheets count their dates from.
const SPREADSHEET_EPOCH: f64 = -25_569.0;

/// The fewest rows among which a date can be told to be mistyped, and the least gap in days that sets it apart.
const FEWEST_FOR_STRAYS: usize = 8;
const STRAY_GAP: f64 = 300.0;

/// The order of a date's three numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Dmy,
    Mdy,
    Ymd,
}

const ORDERS: [(Order, &str, &str); 3] = [
    (Order::Dmy, "dmy", later!("Day, month, year")),
    (Order::Mdy, "mdy", later!("Month, day, year")),
    (Order::Ymd, "ymd", later!("Year, month, day")),
];

impl Order {
    pub fn resolve(self, time: Written, pairs_are_weeks: bool) -> Option<Stamp> {
        match (time, self) {
            (Written::Certain(stamp), _) => Some(stamp),
            (Written::Pair(year, week), _) if pairs_are_weeks => Some(Stamp {
                year,
                week,
                ..Stamp::default()
            }),
            (Written::Pair(year, month), _) => (month <= 12).then_some(Stamp {
                year,
                month,
                ..Stamp::default()
            }),
            (Written::Triple([day, month, year]), Self::Dmy)
            | (Written::Triple([month, day, year]), Self::Mdy)
            | (Written::Triple([year, month, day]), Self::Ymd) => stamp::date(year, month, day),
        }
    }
}

/// Finds the order from the dates that fit only one, or asks.
pub fn settle_order<'t>(
    triples: impl Iterator<Item = ([u32; 3], &'t str)>,
    log: &mut Log<'_>,
) -> Result<Order, Refusal> {
    // The first date that fits only day first, only month first, and both with different meanings.
    let mut examples: [Option<&str>; 3] = [None; 3];
    let (mut years, mut fit_year_first) = ([(i16::MAX, 0); 2], true);
    for (triple, text) in triples {
        let [by_day, by_month, by_year] =
            ORDERS.map(|order| order.0.resolve(Written::Triple(triple), false));
        let kind = [
            by_month.is_none() && by_day.is_some(),
            by_day.is_none() && by_month.is_some(),
            by_day != by_month,
        ]
        .iter()
        .position(|&fits| fits);
        kind.into_iter()
            .for_each(|kind| examples[kind] = examples[kind].or(Some(text)));
        fit_year_first &= by_year.is_some();
        for (span, year) in years
            .iter_mut()
            .zip([triple[2], triple[0]].map(stamp::full_year))
        {
            *span = (span.0.min(year), span.1.max(year));
        }
    }
    // With years of two digits, the year may be first if that makes the dates lie far closer together.
    let may_start_with_year =
        fit_year_first && 4 * (years[1].1 - years[1].0 + 1) < years[0].1 - years[0].0;
    let order = match (log.chosen(Setting::Order), examples) {
        (Some(name), _) => ORDERS.iter().find(|order| order.1 == name),
        (None, _) if may_start_with_year => None,
        (None, [Some(_), None, _] | [None, None, None]) => Some(&ORDERS[0]),
        (None, [None, Some(_), _]) => Some(&ORDERS[1]),
        _ => None,
    };
    log.offer(
        Setting::Order,
        tr!("Dates are written"),
        order.map(|order| order.1),
        ORDERS
            .iter()
            .take(2 + usize::from(fit_year_first))
            .map(|order| (order.1, translate(order.2))),
    );
    match (order, examples.map(|example| example.map(quote))) {
        (Some((Order::Dmy, ..)), [Some(example), ..]) => log.assume(
            Setting::Order,
            say!("Dates have the day first, as `{example}` shows."),
        ),
        (Some((Order::Mdy, ..)), [_, Some(example), _]) => log.assume(
            Setting::Order,
            say!("Dates have the month first, as `{example}` shows."),
        ),
        (Some(_), _) => {}
        (None, [Some(a), Some(b), _]) if !may_start_with_year => {
            return Err(log.refuse(
                Setting::Order,
                say!("The dates mix two orders: `{a}` has the day first, and `{b}` the month."),
            ));
        }
        (None, [a, b, c]) => {
            let example = c.or(a).or(b).unwrap_or_default();
            return Err(log.ask(Setting::Order, say!("The dates are ambiguous: all of them, such as `{example}`, fit more than one order of day, month and year. Which is it?")));
        }
    }
    Ok(order.map_or(Order::Dmy, |order| order.0))
}

/// For times such as 1/2025, which are months unless the user says otherwise.
pub fn offer_weeks_for_months(log: &mut Log<'_>) {
    let options = [
        ("", tr!("Months")),
        ("sunday", tr!("Weeks from Sunday")),
        ("iso", tr!("Weeks from Monday")),
    ];
    log.offer(Setting::Weeks, tr!("The times are"), Some(""), options);
}

fn of_number(number: f64, part: Part) -> Option<Stamp> {
    let whole = |low: f64, high: f64| {
        (number.fract() == 0.0 && (low..=high).contains(&number)).then_some(number as u32)
    };
    let none = Stamp::default();
    match part {
        Part::Date => match number {
            1e7..1e8 => stamp::date(
                number as u32 / 10_000,
                number as u32 / 100 % 100,
                number as u32 % 100,
            ),
            1.0..1e5 => Some(Stamp::of_day(number + SPREADSHEET_EPOCH)),
            1e8..1e11 => Some(Stamp::of_day(number / 86_400.0)),
            1e11..1e13 => Some(Stamp::of_day(number / 86_400_000.0)),
            _ => None,
        },
        Part::YearWeek | Part::YearMonth => {
            let code = (if number < 10_000.0 {
                100.0 * number
            } else {
                number
            })
            .round() as u32;
            let is_sound =
                stamp::LIKELY_YEARS.contains(&(code / 100)) && (1..=53).contains(&(code % 100));
            Order::Dmy
                .resolve(
                    Written::Pair((code / 100) as i16, (code % 100) as u8),
                    part == Part::YearWeek,
                )
                .filter(|_| is_sound)
        }
        Part::Year => whole(1000.0, 3000.0).map(|year| Stamp {
            year: stamp::full_year(year),
            ..none
        }),
        Part::Week => whole(1.0, 53.0).map(|week| Stamp {
            week: week as u8,
            ..none
        }),
        Part::Month => whole(1.0, 12.0).map(|month| Stamp {
            month: month as u8,
            ..none
        }),
        Part::Months(count) => of_number((number - 1.0) * f64::from(count) + 1.0, Part::Month),
        Part::Weeks(count) => of_number((number - 1.0) * f64::from(count) + 1.0, Part::Week),
        Part::Day => whole(1.0, 31.0).map(|day| Stamp {
            day: day as u8,
            ..none
        }),
        Part::Years => (1000.0..3000.0)
            .contains(&number)
            .then(|| Stamp::of_number(number)),
        Part::DayOfYear => whole(1.0, 366.0).map(|_| Stamp::of_number(number)),
        Part::Number(_) => (number.abs() < 1e12).then(|| Stamp::of_number(number)),
    }
}

fn of_cell(cell: &str, part: Part, order: Order) -> Option<Stamp> {
    let year = (part == Part::Year).then(|| year_number(cell)).flatten();
    if let Some(number) = year.or_else(|| plain_number(cell)) {
        return of_number(number, part);
    }
    let stamp = order.resolve(stamp::in_cell(cell)?, part == Part::YearWeek)?;
    let Stamp {
        year,
        month,
        week,
        day,
        ..
    } = stamp;
    let fits = match part {
        Part::Date => day > 0,
        Part::YearWeek => year > 0 && week > 0,
        Part::YearMonth => year > 0 && month > 0 && day == 0,
        Part::Year => month == 0 && week == 0,
        Part::Week => week > 0,
        Part::Month => month > 0,
        Part::Months(_)
        | Part::Weeks(_)
        | Part::Day
        | Part::DayOfYear
        | Part::Years
        | Part::Number(_) => false,
    };
    fits.then_some(stamp)
}

/// The date of a stamp whose number counts the days of its year, if it has a year.
fn by_day_of_year(stamp: Stamp) -> Option<Stamp> {
    if stamp.year == 0 {
        return Some(stamp);
    }
    let date =
        Stamp::of_day(calendar::day_of(stamp.year, 1, 1)? + f64::from_bits(stamp.number) - 1.0);
    (date.year == stamp.year).then_some(date)
}

pub struct Timed {
    /// Rows of data in the file's order, each with its time.
    pub rows: Vec<(u32, Stamp)>,
    /// Rows of totals.
    pub totals: Vec<u32>,
}

/// `are_totals` says that the rows were chosen for being totals.
pub fn of_rows(
    table: &Table,
    layout: &Layout,
    rows: &[u32],
    are_totals: bool,
    log: &mut Log<'_>,
) -> Result<Timed, Refusal> {
    let has_count = |row: u32| {
        layout
            .values
            .iter()
            .any(|own| numbers::is_number(table.cell(row, own.0)))
    };
    if layout.time.is_empty() {
        return Ok(untimed(table, layout, rows, are_totals, has_count));
    }
    let mut order = Order::Dmy;
    if let Some(&(column, _)) = layout.time.iter().find(|own| own.1 == Part::Date) {
        let is_open = |cell: &&str| !cell.bytes().take(4).all(|byte| byte.is_ascii_digit());
        let mut seen = FxHashSet::default();
        let cells = table
            .rows()
            .map(|row| table.cell(row, column))
            .filter(is_open)
            .filter(|cell| seen.insert(*cell));
        let mut triples = cells
            .filter_map(|cell| {
                if let Written::Triple(triple) = stamp::in_cell(cell)? {
                    Some((triple, cell))
                } else {
                    None
                }
            })
            .peekable();
        order = if triples.peek().is_some() {
            settle_order(triples, log)?
        } else {
            order
        };
    }
    let mut timed = Timed {
        rows: Vec::with_capacity(rows.len()),
        totals: Vec::new(),
    };
    let (mut unread, mut footnotes) = (Faults::default(), 0);
    let mut last: Vec<(&str, Option<Stamp>)> = vec![("", None); layout.time.len()];
    for &row in rows {
        let mut stamp = Some(Stamp::default());
        for (&(column, part), last) in layout.time.iter().zip(&mut last) {
            let cell = table.cell(row, column);
            // A year that is merged down its rows is written only in the first.
            if cell != last.0 && !(cell.is_empty() && part == Part::Year && layout.time.len() > 1) {
                *last = (cell, of_cell(cell, part, order));
            }
            stamp = stamp.zip(last.1).map(|(stamp, own)| own.or(stamp));
        }
        let stamp = if layout.has(Part::DayOfYear) {
            stamp.and_then(by_day_of_year)
        } else {
            stamp
        };
        let exists = |stamp: &Stamp| {
            stamp.day == 0
                || stamp.year == 0
                || calendar::day_of(stamp.year, stamp.month, stamp.day).is_some()
        };
        match stamp.filter(exists) {
            Some(stamp) => timed.rows.push((row, stamp)),
            None if table.is_total(row) => timed.totals.push(row),
            None if table.repeats_header(row) => {}
            None if table.is_footnote(row)
                || (layout.is_sure
                    && !has_count(row)
                    && !last
                        .iter()
                        .any(|own| own.0.starts_with(|c: char| c.is_ascii_digit()))) =>
            {
                footnotes += 1
            }
            None => unread.add(
                table.line(row),
                last.iter()
                    .find(|own| own.1.is_none())
                    .map_or(last[0].0, |own| own.0),
            ),
        }
    }
    let Faults { count, line, text } = unread;
    let fault = if is_missing(&text) {
        say!("Line {line} has no time.")
    } else {
        say!("`{text}` on line {line} cannot be read as a time.")
    };
    if count > timed.rows.len() {
        return Err(log.refuse(
            Setting::Time,
            say!("{fault} Most rows have no time that can be read."),
        ));
    } else if count > 0 {
        log.warn(say!("{fault} Such rows were left out: {count} in all."));
    }
    if footnotes > 0 {
        log.remark(say!(
            "Lines of text under the headings were left out: {footnotes} in all."
        ));
    }
    Ok(timed)
}

/// Leaves out a few dates that lie further from the rest than the rest are long.
pub fn drop_strays(table: &Table, rows: &mut Vec<(u32, Stamp)>, log: &mut Log<'_>) {
    let day = |stamp: Stamp| {
        calendar::day_of(stamp.year, stamp.month, stamp.day).filter(|_| stamp.year > 0)
    };
    let Some(mut days) = rows
        .iter()
        .map(|row| day(row.1))
        .collect::<Option<Vec<f64>>>()
    else {
        return;
    };
    if days.len() < FEWEST_FOR_STRAYS {
        return;
    }
    days.sort_unstable_by(f64::total_cmp);
    let (few, last) = ((days.len() / 50).max(1), days.len() - 1);
    let is_gap = |after: &usize| {
        days[*after] - days[after - 1] > STRAY_GAP.max(days[last - few] - days[few])
    };
    let from = days[(1..=few).rfind(is_gap).unwrap_or(0)];
    let to = days[(last + 1 - few..=last)
        .find(is_gap)
        .map_or(last, |after| after - 1)];
    let mut strays = Faults::default();
    rows.retain(|&(row, stamp)| {
        let stray = day(stamp).filter(|own| !(from..=to).contains(own));
        stray
            .inspect(|&own| strays.add(table.line(row), &calendar::iso(own)))
            .is_none()
    });
    if let Faults {
        count: count @ 1..,
        line,
        text,
    } = strays
    {
        log.warn(say!("The date {text} on line {line} lies far from all the others, and may be mistyped. Such rows were left out: {count} in all."));
    }
}

/// Rows without a time are numbered, unless the times are in the headings.
fn untimed(
    table: &Table,
    layout: &Layout,
    rows: &[u32],
    are_totals: bool,
    has_count: impl Fn(u32) -> bool,
) -> Timed {
    let first = rows.iter().position(|&row| has_count(row)).unwrap_or(0);
    let end = rows
        .iter()
        .rposition(|&row| has_count(row))
        .map_or(0, |last| last + 1);
    let is_kept = |row: &u32| {
        !table.repeats_header(*row)
            && !table.cell(*row, 0).starts_with('#')
            && (!layout.is_wide() || has_count(*row))
    };
    let (totals, rows): (Vec<u32>, Vec<u32>) = rows[first..end]
        .iter()
        .copied()
        .filter(is_kept)
        .partition(|&row| !are_totals && table.is_total(row));
    // In a single column, an empty line is a gap.
    let spacing = rows
        .windows(2)
        .map(|pair| table.line(pair[1]) - table.line(pair[0]))
        .min()
        .unwrap_or(1)
        .max(1);
    let stamp = |place: usize, row: u32| match table.width() {
        _ if layout.is_wide() => Stamp::default(),
        1 => Stamp::of_number(f64::from((table.line(row) - table.line(rows[0])) / spacing)),
        _ => Stamp::of_number(place as f64),
    };
    Timed {
        rows: rows
            .iter()
            .enumerate()
            .map(|(place, &row)| (row, stamp(place, row)))
            .collect(),
        totals,
    }
}

/// Whether weeks or months without a year run on into a new one, in the file's order.
pub fn runs_on(rows: &[(u32, Stamp)]) -> bool {
    let follows = |pair: &[(u32, Stamp)]| {
        let [a, b] = [pair[0].1, pair[1].1].map(|stamp| stamp.week.max(stamp.month));
        b == a + 1 || (b == 1 && (a >= 52 || pair[0].1.month == 12))
    };
    rows.iter().all(|row| row.1.year == 0 && row.1.day == 0) && rows.windows(2).all(follows)
}

/// Gives rows the year that they lack, and moves weeks at the turn of a year to the year that they belong to.
pub fn mend_years(table: &Table, layout: &Layout, rows: &mut [(u32, Stamp)], log: &mut Log<'_>) {
    if !layout.is_wide() && runs_on(rows) {
        // Years below 1000 count from the first, which `timeline` finds.
        let mut year = 0;
        for (place, row) in rows.iter_mut().enumerate() {
            year = (year + i16::from(place > 0 && row.1.week.max(row.1.month) == 1)).min(999);
            row.1.year = year;
        }
    }
    if !(layout.has(Part::Year) && layout.has(Part::Week)) {
        return;
    }
    let label = |place: usize| rows.get(place).map(|row| (row.1.year, row.1.week));
    let labels: FxHashSet<(i16, u8)> = (0..rows.len()).filter_map(label).collect();
    let starts_year = |year: i16, week: u8| {
        week >= 52 && calendar::week_of_new_year(year) == week && labels.contains(&(year, 1))
    };
    let may_be_earlier = |(year, week): (i16, u8)| {
        starts_year(year, week)
            && (!labels.contains(&(year - 1, week)) || starts_year(year - 1, week))
    };
    let is_beside = |place: usize, other: (i16, u8)| {
        [place.wrapping_sub(1), place + 1]
            .into_iter()
            .any(|near| label(near) == Some(other))
    };
    let shows_it = |place: usize| {
        label(place).is_some_and(|(year, week)| {
            may_be_earlier((year, week))
                && !labels.contains(&(year - 1, week))
                && (is_beside(place, (year, 1))
                    || week > Weeks::Sunday.in_year(year).max(Weeks::Iso.in_year(year)))
        })
    };
    let is_calendar_year = (0..rows.len()).any(shows_it);
    let shift = |place: usize| match label(place) {
        Some((year, week))
            if is_calendar_year
                && may_be_earlier((year, week))
                && !is_beside(place, (year, week - 1)) =>
        {
            -1
        }
        Some((year, 1))
            if is_beside(place, (year, 52))
                && is_beside(place, (year + 1, 2))
                && !labels.contains(&(year + 1, 1)) =>
        {
            1
        }
        _ => 0,
    };
    let moves: Vec<(usize, i16)> = (0..rows.len())
        .map(|place| (place, shift(place)))
        .filter(|own| own.1 != 0)
        .collect();
    moves
        .iter()
        .for_each(|&(place, by)| rows[place].1.year += by);
    if let Some(&(place, _)) = moves.first() {
        let (line, count) = (table.line(rows[place].0), moves.len());
        log.remark(say!("The file pairs each week with the calendar year, so weeks at the turn of a year, as on line {line}, were moved to the year that they belong to: {count} in all."));
    }
}
