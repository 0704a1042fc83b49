//! Which columns can give a row its time, and which of them do.

use super::columns::{Column, Part, UNSURE, sample};
use super::vocabulary as words;
use super::{Log, Table, quote};
use crate::{Refusal, Setting};
use denguelab_words::{say, tr};
use rustc_hash::FxHashSet;

const NO_TIME: &str = "none";

pub type Time = Vec<(usize, Part)>;

/// Offers the candidates, and gives the user's choice or else the first.
pub fn choose_time(
    table: &Table,
    columns: &[Column],
    candidates: &[Time],
    log: &mut Log<'_>,
) -> Result<Time, Refusal> {
    let names = |time: &Time, joint: &str| {
        time.iter()
            .map(|own| table.name(own.0))
            .collect::<Vec<_>>()
            .join(joint)
    };
    let option = |time: &Time| {
        if time.is_empty() {
            (NO_TIME.to_owned(), tr!("No column").to_owned())
        } else {
            (names(time, ","), names(time, " + "))
        }
    };
    let alone = |column: usize| Some((column, columns[column].part.or(columns[column].fallback)?));
    let mut options: Vec<(String, String)> = candidates.iter().map(option).collect();
    let singles = || (0..columns.len().min(50)).filter_map(alone);
    let year = singles().find(|own| own.1 == Part::Year);
    let is_small = |own: &(usize, Part)| {
        columns[own.0]
            .whole_range
            .is_some_and(|(low, high)| low >= 1.0 && high <= 53.0)
    };
    let pairs = singles()
        .filter(is_small)
        .filter_map(|own| Some(vec![year?, own]));
    let others = pairs
        .chain(singles().map(|own| vec![own]))
        .map(|time| option(&time));
    options.extend(
        others
            .filter(|other| !options.contains(other))
            .collect::<Vec<_>>(),
    );
    let time = match log.chosen(Setting::Time) {
        None => candidates.first().cloned(),
        Some(name) => candidates
            .iter()
            .find(|time| option(time).0 == name)
            .cloned()
            .or_else(|| {
                let named = |name: &str| alone(table.column_named(name.trim())?);
                named(name).map(|own| vec![own]).or_else(|| {
                    with_parts(
                        name.split(',').map(named).collect::<Option<_>>()?,
                        columns,
                        log.chosen(Setting::Weeks).is_some(),
                    )
                })
            }),
    };
    options.extend(
        time.as_ref()
            .map(option)
            .filter(|own| !options.contains(own)),
    );
    log.offer(
        Setting::Time,
        tr!("Time"),
        time.as_ref().map(|time| option(time).0).as_deref(),
        options,
    );
    time.ok_or_else(|| {
        log.refuse(
            Setting::Time,
            say!(
                "The file has no column of times named `{}`.",
                quote(log.chosen(Setting::Time).unwrap_or_default())
            ),
        )
    })
}

/// Where rows share their year, numbers beside it may be its weeks or months, or only codes.
pub fn doubt_about_year(
    table: &Table,
    columns: &[Column],
    time: &Time,
    log: &mut Log<'_>,
) -> Option<Refusal> {
    let [(year, Part::Year)] = time[..] else {
        return None;
    };
    let is_open =
        log.chosen(Setting::Time).is_none() && 2 * columns[year].distinct < columns[year].filled;
    let is_unnamed = |own: &Column| {
        own.part.is_none() && own.rank() == Some(UNSURE) && !own.words.has(words::PLACE)
    };
    let is_cases = |column: usize| {
        log.chosen(Setting::Column)
            .and_then(|name| table.column_named(name))
            == Some(column)
    };
    let is_filtered = log.chosen(Setting::Where).is_some() && columns[year].distinct > 1;
    // Unsorted, they show themselves by their range, if another column is left for the cases.
    let has_two_amounts = columns
        .iter()
        .filter(|column| column.is_numeric && column.part.is_none())
        .count()
        > 1;
    let spans_year =
        |column: &Column| matches!(column.whole_range, Some((1.0, 12.0 | 52.0 | 53.0)));
    let may_be_time = |column: &Column| {
        is_unnamed(column) && (column.climbs || (has_two_amounts && spans_year(column)))
    };
    let other =
        (0..columns.len()).rfind(|&column| may_be_time(&columns[column]) && !is_cases(column))?;
    (is_open && !is_filtered).then(|| {
        let (year, other) = (table.name(year), table.name(other));
        let options = [(format!("{year},{other}"), format!("{year} + {other}")), (year.into(), year.into())];
        log.offer(Setting::Time, tr!("Time"), None, options);
        let name = quote(other);
        log.ask(
            Setting::Time,
            say!("The numbers under `{name}` may be parts of the year, such as its weeks or months. Are they?"),
        )
    })
}

/// The ways to time the rows, the best first.
pub fn time_candidates(
    table: &Table,
    columns: &[Column],
    rows: &[u32],
    value: Option<usize>,
) -> Vec<Time> {
    let with_part = |part: Part| {
        let mut found: Vec<usize> = (0..columns.len())
            .filter(|&column| columns[column].part == Some(part) && Some(column) != value)
            .collect();
        let fullest = found
            .iter()
            .map(|&column| columns[column].filled)
            .max()
            .unwrap_or(0);
        found.sort_by_key(|&column| {
            (
                columns[column].words.has(words::OTHER_DATE),
                4 * columns[column].filled < 3 * fullest,
                !columns[column].words.has(words::ONSET),
                columns[column].words.has("season"),
            )
        });
        found.into_iter().map(move |column| (column, part))
    };
    let joined = |parts: &[Part]| {
        parts
            .iter()
            .map(|&part| with_part(part).next())
            .collect::<Option<Time>>()
    };
    let sampled: Vec<u32> = sample(rows.iter().copied(), 2000)
        .filter(|&row| !table.is_footnote(row) && !table.is_total(row))
        .collect();
    let distinct = |time: &Time| {
        sampled
            .iter()
            .map(|&row| {
                time.iter()
                    .map(|own| table.cell(row, own.0))
                    .collect::<Vec<_>>()
            })
            .collect::<FxHashSet<_>>()
            .len()
    };

    let mut candidates: Vec<Time> = with_part(Part::Date).map(|own| vec![own]).collect();
    candidates.extend(joined(&[Part::Year, Part::Month, Part::Day]));
    candidates.extend(joined(&[Part::Year, Part::DayOfYear]));
    candidates.extend(with_part(Part::YearWeek).map(|own| vec![own]));
    // Beside one row for each year, a week is the last that was reported.
    let is_yearly = joined(&[Part::Year]).is_some_and(|year| {
        sampled.len() > 2
            && distinct(&year) == sampled.len()
            && sampled
                .iter()
                .all(|&row| !table.cell(row, year[0].0).is_empty())
    });
    let ways: [&[Part]; 10] = [
        &[Part::Year, Part::Week],
        &[Part::YearMonth],
        &[Part::Year, Part::Month],
        &[Part::Year, Part::Weeks(2)],
        &[Part::Year, Part::Months(3)],
        &[Part::Year, Part::Months(6)],
        &[Part::Month, Part::Day],
        &[Part::Year],
        &[Part::Week],
        &[Part::Month],
    ];
    candidates.extend(
        ways.into_iter()
            .filter(|parts| !(is_yearly && parts.len() == 2))
            .filter_map(joined),
    );
    let plain = |column: usize| {
        Some(vec![(
            column,
            if let Part::Day | Part::DayOfYear = columns[column].part? {
                Part::Number(1.0)
            } else {
                columns[column]
                    .part
                    .filter(|part| matches!(part, Part::Years | Part::Number(_)))?
            },
        )])
    };
    candidates.extend(
        (0..columns.len())
            .filter(|&column| Some(column) != value)
            .filter_map(plain),
    );
    // Beside a whole time, numbers in no order are counts, such as `Giardiasis, current week`.
    let has_whole_time = candidates.iter().any(is_whole);
    let is_count = |time: &Time| {
        has_whole_time
            && matches!(time[..], [(column, Part::Number(_))] if !columns[column].is_orderly)
    };
    // A column that tells far fewer rows apart, such as the date of the report, goes last.
    let finest = candidates
        .iter()
        .filter(|time| !columns[time[0].0].words.has(words::OTHER_DATE) && !is_count(time))
        .map(distinct)
        .max()
        .unwrap_or(0);
    candidates.sort_by_cached_key(|time| (is_count(time), 2 * distinct(time) <= finest));

    // With no heading to say so, the values must: a column of years, or else a first column that runs in order.
    let numeric: Vec<usize> = (0..columns.len())
        .filter(|&column| columns[column].is_numeric)
        .collect();
    let is_open = |column: &usize| {
        Some(*column) != value
            && columns[*column].part.is_none()
            && columns[*column].rank().is_some_and(|rank| rank >= UNSURE)
    };
    let open = || {
        numeric
            .iter()
            .copied()
            .filter(is_open)
            .filter(|_| numeric.len() > 1)
    };
    let unnamed_year = open()
        .find(|&column| columns[column].holds_years())
        .map(|column| (column, Part::Year));
    if let Some(year) = with_part(Part::Year).next().or(unnamed_year) {
        let named = [Part::Week, Part::Month]
            .into_iter()
            .flat_map(with_part)
            .filter(|_| unnamed_year == Some(year));
        let cycles = open().filter_map(|column| Some((column, columns[column].cycle?)));
        let mut within: Vec<(usize, Part)> = named.chain(cycles).collect();
        within.sort_by_key(|own| own.1 != Part::Week);
        let part = |part: Part| within.iter().copied().find(|own| own.1 == part);
        let dated = part(Part::Month)
            .zip(part(Part::Day))
            .map(|(month, day)| vec![year, month, day]);
        let pairs = within
            .iter()
            .filter(|own| own.1 != Part::Day)
            .map(|&part| vec![year, part]);
        // They refine a bare year, week or month, but give way to anything whole.
        let place = candidates.iter().take_while(|time| is_whole(time)).count();
        candidates.splice(place..place, dated.into_iter().chain(pairs));
    }
    candidates.extend(unnamed_year.map(|year| vec![year]));
    let first = open()
        .next()
        .filter(|column| numeric.first() == Some(column));
    let is_time = |&first: &usize| {
        columns[first].is_sequence || columns[first].fallback != Some(Part::Number(1.0))
    };
    let first = first
        .filter(is_time)
        .and_then(|first| Some(vec![(first, columns[first].fallback?)]));
    candidates.extend(first.filter(|first| !candidates.contains(first)));
    candidates
}

/// Whether it places a row more finely than in its year.
pub fn is_whole(time: &Time) -> bool {
    time.len() > 1 || matches!(time[0].1, Part::Date | Part::YearWeek | Part::YearMonth)
}

/// What each of several columns gives, where its heading does not say: a year, then a month or a week, then a day.
fn with_parts(mut time: Time, columns: &[Column], are_weeks: bool) -> Option<Time> {
    let is_plain = |own: &(usize, Part)| matches!(own.1, Part::Number(_));
    let has_day = time.len() > 2;
    // Numbers that stop at 4, 13 or 26 year after year divide the year so.
    let has_years = time
        .iter()
        .any(|&(column, part)| part == Part::Year && columns[column].distinct > 1);
    let divides_year = has_years && !has_day && !are_weeks;
    for place in 0..time.len() {
        let has_month = time.iter().any(|own| own.1 == Part::Month);
        if time.len() > 1 && is_plain(&time[place]) {
            time[place].1 = match columns[time[place].0].whole_range? {
                (1.0.., ..=31.0) if has_month => Part::Day,
                (1.0, 4.0) if divides_year => Part::Months(3),
                (1.0, 13.0) if divides_year => Part::Weeks(4),
                (1.0, 26.0 | 27.0) if divides_year => Part::Weeks(2),
                (1.0.., ..=12.0) if has_day || !are_weeks => Part::Month,
                (1.0.., ..=53.0) => Part::Week,
                _ => return None,
            };
        }
    }
    Some(time)
}
