//! Puts values on the calendar, or on a plain axis of days.

use super::layout::Layout;
use super::time_parts::TimePart;
use super::timestamp::{Observation, Timestamp};
use super::vocabulary::Words;
use super::{Log, Table, quote, spans};
use crate::calendar::{self, MONTH, Weeks, YEAR};
use crate::{Refusal, Series, Setting};
use denguelab_words::{say, tr};
use rustc_hash::FxHashSet;

/// Stands for a year that the file does not give: one with 365 days.
const ANY_YEAR: i16 = 2001;

/// The day of each observation.
struct Axis {
    days: Vec<f64>,
    is_dated: bool,
    /// The days in one unit of the times.
    step: f64,
}

pub fn build_series(
    table: &Table,
    layout: &Layout,
    name: &str,
    mut observations: Vec<Observation>,
    log: &mut Log<'_>,
) -> Result<Series, Refusal> {
    observations.sort_unstable_by_key(|observation| observation.time);
    let Some(&Observation { time: first, .. }) = observations.first() else {
        return Err(log.refuse(Setting::Time, tr!("No row has a time that can be read.")));
    };
    let axis = if first.week == 0 && first.month == 0 && first.year == 0 {
        numeric_axis(table, layout, &observations, log)?
    } else {
        calendar_axis(table, layout, &mut observations, log)?
    };
    let mut order: Vec<usize> = (0..observations.len()).collect();
    order.sort_by(|&a, &b| axis.days[a].total_cmp(&axis.days[b]));
    let mut times = Vec::new();
    let mut values: Vec<f64> = Vec::new();
    for index in order {
        let value = observations[index].value;
        // Two labels may name one day, as a week 53 that does not exist and the next week 1 do.
        if times.last() != Some(&axis.days[index]) {
            times.push(axis.days[index]);
            values.push(value);
        } else if !value.is_nan()
            && let Some(sum) = values.last_mut()
        {
            *sum = if sum.is_nan() { value } else { *sum + value };
        }
    }
    let step = axis.step * layout.units_per_step();
    let series = Series::new(name, times, values, axis.is_dated, step);
    let mut series = spans::date_by_first_day(table, layout, series, log);
    let is_quarterly = series.step == 3.0 * MONTH;
    if layout.has_known_step() && !is_quarterly {
        series.step = step;
    }
    Ok(series)
}

/// For times that are plain numbers or decimal years.
fn numeric_axis(
    table: &Table,
    layout: &Layout,
    observations: &[Observation],
    log: &mut Log<'_>,
) -> Result<Axis, Refusal> {
    let numbers = observations
        .iter()
        .map(|observation| f64::from_bits(observation.time.number));
    if layout.has(TimePart::DecimalYear) {
        return Ok(Axis {
            days: numbers.map(day_of_decimal_year).collect(),
            is_dated: true,
            step: YEAR,
        });
    }
    let step = choose_days_per_unit(table, layout, log)?;
    Ok(Axis {
        days: numbers.map(|number| number * step).collect(),
        is_dated: false,
        step,
    })
}

/// For sorted times with parts of the calendar. Without a year, days count from the start of one.
fn calendar_axis(
    table: &Table,
    layout: &Layout,
    observations: &mut Vec<Observation>,
    log: &mut Log<'_>,
) -> Result<Axis, Refusal> {
    let first = observations[0].time;
    let first_year = if first.year < 1000 {
        choose_first_year(table, log)?
    } else {
        Some(0)
    };
    for observation in observations.iter_mut() {
        if observation.time.year < 1000 {
            observation.time.year += first_year.unwrap_or(ANY_YEAR);
        }
    }
    let is_dated = first_year.is_some();
    let weeks =
        (first.week > 0 && is_dated).then(|| choose_week_system(table, layout, observations, log));
    let origin = if is_dated {
        0.0
    } else {
        calendar::day_of(ANY_YEAR, 1, 1).unwrap_or_default()
    };
    let times = || observations.iter().map(|observation| observation.time);
    let long_years: Vec<i16> = times()
        .filter(|time| time.week == 53)
        .map(|time| time.year)
        .collect();
    let first_day = |time: Timestamp| {
        if let Some(weeks) = weeks {
            weeks.start(time.year, time.week)
        } else if time.week > 0 {
            let extra_weeks = long_years.partition_point(|&long| long < time.year) as f64;
            7.0 * (52.0 * f64::from(time.year - ANY_YEAR) + extra_weeks + f64::from(time.week - 1))
        } else {
            let month_start = calendar::day_of(time.year, time.month.max(1), 1).unwrap_or_default();
            month_start + f64::from(time.day.max(1) - 1) - origin
        }
    };
    let step = match observations[0].time {
        Timestamp { day: 1.., .. } => 1.0,
        Timestamp { week: 1.., .. } => 7.0,
        Timestamp { month: 1.., .. } => MONTH,
        _ => YEAR,
    };
    Ok(Axis {
        days: times().map(first_day).collect(),
        is_dated,
        step,
    })
}

fn day_of_decimal_year(years: f64) -> f64 {
    let start = calendar::day_of(years as i16, 1, 1).unwrap_or_default();
    let end = calendar::day_of(years as i16 + 1, 1, 1).unwrap_or_default();
    let months = 12.0 * years.fract();
    if (months - months.round()).abs() < 1e-9 {
        calendar::add_months(start, months.round() as i32)
    } else {
        start + years.fract() * (end - start)
    }
}

/// The days that a plain number's unit, or a row, stands for.
fn choose_days_per_unit(table: &Table, layout: &Layout, log: &mut Log<'_>) -> Result<f64, Refusal> {
    if layout.lacks_time_unit && !log.is_chosen(Setting::Step) && !log.is_chosen(Setting::Time) {
        return Err(ask_for_step(table, layout, log));
    }
    let usual = match layout.time[..] {
        [only] => match only.part {
            TimePart::Number(days) => days,
            _ => 1.0,
        },
        _ => 1.0,
    };
    let days = match log.chosen(Setting::Step) {
        Some(text) => text
            .replace(',', ".")
            .parse::<f64>()
            .ok()
            .filter(|days| (1e-6..=1e6).contains(days)),
        None => Some(usual),
    };
    let label = if layout.time.is_empty() {
        tr!("Days per row")
    } else {
        tr!("Days per unit of time")
    };
    log.offer_text_box(Setting::Step, label, &days.unwrap_or(usual).to_string());
    let assumption = if layout.time.is_empty() {
        tr!("The file has no times, so each row was read as one day.").into()
    } else if usual == 1.0 {
        tr!("The times are plain numbers, and were read as days.").into()
    } else {
        say!("The times are plain numbers, and by their heading each is {usual} days.")
    };
    log.assume(Setting::Step, assumption);
    days.ok_or_else(|| {
        Refusal::about(
            Setting::Step,
            tr!("The step must be a number of days from 0.000001 to 1000000."),
        )
    })
}

fn ask_for_step(table: &Table, layout: &Layout, log: &mut Log<'_>) -> Refusal {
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
    let [only] = layout.time[..] else {
        return log.ask(
            Setting::Step,
            tr!("No column was found to hold the times. How long is each row?"),
        );
    };
    let question = say!(
        "The numbers under `{}` run in order, but nothing says what they count. How long is each step?",
        quote(table.name(only.column))
    );
    log.ask(Setting::Step, question)
}

/// The year of rows that give none.
fn choose_first_year(table: &Table, log: &mut Log<'_>) -> Result<Option<i16>, Refusal> {
    let year = match log.chosen(Setting::Year) {
        Some(text) => text
            .parse()
            .ok()
            .filter(|year| (1000..=3000).contains(year)),
        None => table.year_in_titles(),
    };
    let current = year.map(|year| year.to_string()).unwrap_or_default();
    log.offer_text_box(Setting::Year, tr!("Year"), &current);
    if let Some(year) = year {
        log.assume(
            Setting::Year,
            say!("The year, {year}, is from the text above the rows."),
        );
    } else if log.is_chosen(Setting::Year) {
        return Err(Refusal::about(
            Setting::Year,
            tr!("The year must have four digits."),
        ));
    } else {
        log.remark(tr!(
            "The file names no year, so its times are days from the start of one."
        ));
    }
    Ok(year)
}

/// The system whose years of 53 weeks are the file's. Drops an impossible week 53 unless it has cases.
fn choose_week_system(
    table: &Table,
    layout: &Layout,
    observations: &mut Vec<Observation>,
    log: &mut Log<'_>,
) -> Weeks {
    let is_nonzero = |observation: &Observation| observation.value.abs() > 0.0;
    let labels: FxHashSet<(i16, u8)> = observations
        .iter()
        .filter(|observation| observation.time.week < 53 || is_nonzero(observation))
        .map(|observation| (observation.time.year, observation.time.week))
        .collect();
    let overlong_years = |weeks: Weeks| {
        labels
            .iter()
            .filter(move |&&(year, week)| week > weeks.in_year(year))
            .map(|&(year, _)| year)
    };
    let has_week_53 = labels.iter().any(|&(_, week)| week == 53);
    let misfit = |weeks: Weeks| {
        let skips_week_53 = |&&(year, week): &&(i16, u8)| {
            has_week_53
                && week == 52
                && weeks.in_year(year) == 53
                && !labels.contains(&(year, 53))
                && labels.contains(&(year + 1, 1))
        };
        (
            overlong_years(weeks).count(),
            labels.iter().filter(skips_week_53).count(),
        )
    };
    let iso_misfit = misfit(Weeks::Iso);
    let sunday_misfit = misfit(Weeks::Sunday);
    let is_iso = match log.chosen(Setting::Weeks) {
        Some(name) => name == "iso",
        None if iso_misfit == sunday_misfit => looks_like_iso_weeks(table, layout),
        None => iso_misfit < sunday_misfit,
    };
    let weeks = if is_iso { Weeks::Iso } else { Weeks::Sunday };
    offer_weeks(weeks, log);
    if !layout.is_weather
        && let Some(year) = overlong_years(weeks).min()
    {
        log.warn(say!(
            "{year} has no week 53, so the count given for it was added to the first week of the next year."
        ));
    }
    observations.retain(|observation| {
        let exists = observation.time.week <= weeks.in_year(observation.time.year);
        exists || (is_nonzero(observation) && !layout.is_weather)
    });
    weeks
}

fn looks_like_iso_weeks(table: &Table, layout: &Layout) -> bool {
    let columns = || layout.time.iter().map(|source| source.column);
    let heading_has = |list: &str| columns().any(|column| Words::of(table.name(column)).has(list));
    let has_iso_form = columns().any(|column| {
        table
            .column_cells(column)
            .take(3)
            .any(|cell| cell.contains("-W"))
    });
    heading_has("iso* weekofyear") || (has_iso_form && !heading_has("epi* semana* se mmwr*"))
}

pub fn offer_weeks(weeks: Weeks, log: &mut Log<'_>) {
    let options = [
        ("sunday", tr!("Sunday (epidemiological)")),
        ("iso", tr!("Monday (ISO)")),
    ];
    let (current, _) = options[weeks as usize];
    log.offer(
        Setting::Weeks,
        tr!("Weeks start on"),
        Some(current),
        options,
    );
    let text = match weeks {
        Weeks::Iso => tr!("Weeks are ISO weeks, from Monday to Sunday."),
        Weeks::Sunday => tr!("Weeks are epidemiological weeks, from Sunday to Saturday."),
    };
    log.assume(Setting::Weeks, text);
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
