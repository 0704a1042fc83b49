//! Puts counts on the calendar, or on a plain axis of days.

use super::columns::Part;
use super::layout::Layout;
use super::stamp::Stamp;
use super::vocabulary::Words;
use super::{Log, Table, quote, spans};
use crate::calendar::{self, MONTH, Weeks, YEAR};
use crate::{Refusal, Series, Setting};
use denguelab_words::{say, tr};
use rustc_hash::FxHashSet;

/// Stands for a year that the file does not give: one with 365 days.
const ANY_YEAR: i16 = 2001;

pub fn place(
    table: &Table,
    layout: &Layout,
    name: &str,
    mut counts: Vec<(Stamp, f64)>,
    log: &mut Log<'_>,
) -> Result<Series, Refusal> {
    counts.sort_unstable_by_key(|count| count.0);
    let Some(&(first, _)) = counts.first() else {
        return Err(log.refuse(Setting::Time, tr!("No row has a time that can be read.")));
    };
    let (times, is_dated, step): (Vec<f64>, bool, f64) =
        if first.week == 0 && first.month == 0 && first.year == 0 {
            let numbers = counts.iter().map(|count| f64::from_bits(count.0.number));
            if layout.has(Part::Years) {
                (numbers.map(day_of_decimal_year).collect(), true, YEAR)
            } else {
                let unit = unit(table, layout, log)?;
                (numbers.map(|number| number * unit).collect(), false, unit)
            }
        } else {
            let year = if first.year < 1000 {
                first_year(table, log)?
            } else {
                Some(0)
            };
            counts
                .iter_mut()
                .filter(|count| count.0.year < 1000)
                .for_each(|count| count.0.year += year.unwrap_or(ANY_YEAR));
            let weeks = (first.week > 0 && year.is_some())
                .then(|| week_system(table, layout, &mut counts, log));
            let (times, step) = days(&counts, weeks, year.is_some());
            (times, year.is_some(), step)
        };
    let mut points: Vec<(f64, f64)> = times
        .into_iter()
        .zip(counts.into_iter().map(|count| count.1))
        .collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    points.dedup_by(|later, earlier| {
        if later.0 == earlier.0 && !later.1.is_nan() {
            earlier.1 = if earlier.1.is_nan() {
                later.1
            } else {
                earlier.1 + later.1
            };
        }
        later.0 == earlier.0
    });
    let (times, values) = points.into_iter().unzip();
    let step = step * layout.units_in_step();
    let series = spans::of_last_days(
        table,
        layout,
        Series::new(name, times, values, is_dated, step),
        log,
    );
    let is_quarterly = series.step == 3.0 * MONTH;
    Ok(if layout.is_counted_in_steps() && !is_quarterly {
        series.with_step(step)
    } else {
        series
    })
}

/// The day on which each time starts, and the step between whole ones.
fn days(counts: &[(Stamp, f64)], weeks: Option<Weeks>, is_dated: bool) -> (Vec<f64>, f64) {
    let origin = if is_dated {
        0.0
    } else {
        calendar::day_of(ANY_YEAR, 1, 1).unwrap_or_default()
    };
    let long_years: Vec<i16> = counts
        .iter()
        .filter(|count| count.0.week == 53)
        .map(|count| count.0.year)
        .collect();
    let day = |&(
        Stamp {
            year,
            month,
            week,
            day,
            ..
        },
        _,
    ): &(Stamp, f64)| match weeks {
        Some(weeks) => weeks.start(year, week),
        None if week > 0 => {
            7.0 * (52.0 * f64::from(year - ANY_YEAR)
                + long_years.partition_point(|&long| long < year) as f64
                + f64::from(week - 1))
        }
        None => {
            calendar::day_of(year, month.max(1), 1).unwrap_or_default() + f64::from(day.max(1) - 1)
                - origin
        }
    };
    let step = match counts[0].0 {
        Stamp { day: 1.., .. } => 1.0,
        Stamp { week: 1.., .. } => 7.0,
        Stamp { month: 1.., .. } => MONTH,
        _ => YEAR,
    };
    (counts.iter().map(day).collect(), step)
}

fn day_of_decimal_year(years: f64) -> f64 {
    let [start, end] =
        [0, 1].map(|later| calendar::day_of(years as i16 + later, 1, 1).unwrap_or_default());
    let months = 12.0 * years.fract();
    if (months - months.round()).abs() < 1e-9 {
        calendar::add_months(start, months.round() as i32)
    } else {
        start + years.fract() * (end - start)
    }
}

/// The days that a plain number's unit, or a row, stands for.
fn unit(table: &Table, layout: &Layout, log: &mut Log<'_>) -> Result<f64, Refusal> {
    if layout.lacks_unit
        && [Setting::Step, Setting::Time]
            .iter()
            .all(|&setting| log.chosen(setting).is_none())
    {
        let units = [
            (1.0, tr!("A day")),
            (7.0, tr!("A week")),
            (MONTH, tr!("A month")),
            (YEAR, tr!("A year")),
        ];
        log.offer(
            Setting::Step,
            tr!("Each step is"),
            None,
            units.map(|(days, text)| (days.to_string(), text)),
        );
        let question = match layout.time[..] {
            [(column, _)] => say!(
                "The numbers under `{}` run in order, but nothing says what they count. How long is each step?",
                quote(table.name(column))
            ),
            _ => tr!("No column was found to hold the times. How long is each row?").into(),
        };
        return Err(log.ask(Setting::Step, question));
    }
    let usual = if let [(_, Part::Number(days))] = layout.time[..] {
        days
    } else {
        1.0
    };
    let chosen = log.chosen(Setting::Step).map(|text| {
        text.replace(',', ".")
            .parse()
            .ok()
            .filter(|days| (1e-6..=1e6).contains(days))
    });
    log.offer_box(
        Setting::Step,
        if layout.time.is_empty() {
            tr!("Days a row")
        } else {
            tr!("Days a unit of time")
        },
        &chosen.flatten().unwrap_or(usual).to_string(),
    );
    match layout.time[..] {
        [] => log.assume(
            Setting::Step,
            tr!("The file has no times, so each row was taken for one day."),
        ),
        _ if usual == 1.0 => log.assume(
            Setting::Step,
            tr!("The times are plain numbers, and were read as days."),
        ),
        _ => log.assume(
            Setting::Step,
            say!("The times are plain numbers, and by their heading each is {usual} days."),
        ),
    }
    chosen.unwrap_or(Some(usual)).ok_or_else(|| {
        Refusal::about(
            Setting::Step,
            tr!("The step must be a number of days from 0.000001 to 1000000."),
        )
    })
}

/// The year of rows that give none.
fn first_year(table: &Table, log: &mut Log<'_>) -> Result<Option<i16>, Refusal> {
    let chosen = log.chosen(Setting::Year).map(|text| {
        text.parse()
            .ok()
            .filter(|year| (1000..=3000).contains(year))
    });
    let year = chosen.unwrap_or_else(|| table.year_in_titles());
    log.offer_box(
        Setting::Year,
        tr!("Year"),
        &year.map(|year| year.to_string()).unwrap_or_default(),
    );
    match year {
        None if chosen.is_some() => {
            return Err(Refusal::about(
                Setting::Year,
                tr!("The year must have four digits."),
            ));
        }
        None => log.remark(tr!(
            "The file names no year, so its times are days from the start of one."
        )),
        Some(year) => log.assume(
            Setting::Year,
            say!("The year, {year}, is from the text above the rows."),
        ),
    }
    Ok(year)
}

/// The system whose years of 53 weeks are the file's.
fn week_system(
    table: &Table,
    layout: &Layout,
    counts: &mut Vec<(Stamp, f64)>,
    log: &mut Log<'_>,
) -> Weeks {
    let has_value = |count: &&(Stamp, f64)| count.1.abs() > 0.0;
    let labels: FxHashSet<(i16, u8)> = counts
        .iter()
        .filter(|count| count.0.week < 53 || has_value(count))
        .map(|count| (count.0.year, count.0.week))
        .collect();
    let impossible = |weeks: Weeks| {
        labels
            .iter()
            .filter(move |&&(year, week)| week > weeks.in_year(year))
            .map(|label| label.0)
    };
    let has_any_long_year = labels.iter().any(|label| label.1 == 53);
    let lacks = |weeks: Weeks, year: i16| {
        weeks.in_year(year) == 53
            && !labels.contains(&(year, 53))
            && labels.contains(&(year + 1, 1))
    };
    let misfit = |weeks: Weeks| {
        (
            impossible(weeks).count(),
            labels
                .iter()
                .filter(|label| has_any_long_year && label.1 == 52 && lacks(weeks, label.0))
                .count(),
        )
    };
    let says = |list: &str| {
        layout
            .time
            .iter()
            .any(|own| Words::of(table.name(own.0)).has(list))
    };
    let is_iso_form = layout.time.iter().any(|own| {
        table
            .rows()
            .take(3)
            .any(|row| table.cell(row, own.0).contains("-W"))
    });
    let looks_iso = says("iso* weekofyear") || (is_iso_form && !says("epi* semana* se mmwr*"));
    let weeks = match log.chosen(Setting::Weeks) {
        Some("iso") => Weeks::Iso,
        None if (misfit(Weeks::Iso), !looks_iso) < (misfit(Weeks::Sunday), looks_iso) => Weeks::Iso,
        _ => Weeks::Sunday,
    };
    offer_weeks(weeks, log);
    if let Some(year) = impossible(weeks).min().filter(|_| !layout.is_weather) {
        log.warn(say!(
            "{year} has no week 53, so the count given for it was added to the first week of the next year."
        ));
    }
    counts.retain(|count| {
        count.0.week <= weeks.in_year(count.0.year) || (has_value(&count) && !layout.is_weather)
    });
    weeks
}

pub fn offer_weeks(weeks: Weeks, log: &mut Log<'_>) {
    let options = [
        ("sunday", tr!("Sunday (epidemiological)")),
        ("iso", tr!("Monday (ISO)")),
    ];
    log.offer(
        Setting::Weeks,
        tr!("Weeks start on"),
        Some(options[weeks as usize].0),
        options,
    );
    log.assume(
        Setting::Weeks,
        if weeks == Weeks::Iso {
            tr!("Weeks are ISO weeks, from Monday to Sunday.")
        } else {
            tr!("Weeks are epidemiological weeks, from Sunday to Saturday.")
        },
    );
}
