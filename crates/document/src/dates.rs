//! Days of the calendar in the reader's language, and the ticks of an axis of them.

use denguelab_series::calendar::{self, MONTH};
use denguelab_words::{later, translate};

const MONTHS: [&str; 12] = [
    later!("Jan"),
    later!("Feb"),
    later!("Mar"),
    later!("Apr"),
    later!("May"),
    later!("Jun"),
    later!("Jul"),
    later!("Aug"),
    later!("Sep"),
    later!("Oct"),
    later!("Nov"),
    later!("Dec"),
];

pub fn months() -> [&'static str; 12] {
    MONTHS.map(translate)
}

pub fn month(time: f64) -> String {
    let (year, month, _) = calendar::parts(time);
    format!("{} {year}", months()[usize::from(month - 1)])
}

pub fn date(time: f64) -> String {
    format!("{} {}", calendar::parts(time).2, month(time))
}

pub fn date_ticks(from: f64, to: f64) -> Vec<(f64, String)> {
    let span = (to - from) / MONTH;
    if span < 3.0 {
        let days = (0..100)
            .step_by(if span < 0.5 { 1 } else { 7 })
            .map(|day| from.ceil() + f64::from(day))
            .take_while(|&day| day <= to);
        return days
            .map(|day| (day, calendar::parts(day)))
            .map(|(at, (_, month, day))| {
                (
                    at,
                    format!("{day} {}", self::months()[usize::from(month - 1)]),
                )
            })
            .collect();
    }
    let months = [1, 3, 12, 24, 60, 120, 240, 600, 1200]
        .into_iter()
        .find(|&months| span <= 14.0 * f64::from(months))
        .unwrap_or(12_000);
    let year = calendar::parts(from).0;
    let first =
        calendar::day_of(year - year.rem_euclid((months / 12).max(1) as i16), 1, 1).unwrap_or(from);
    let label = |day: f64| {
        if months >= 12 {
            calendar::parts(day).0.to_string()
        } else {
            month(day)
        }
    };
    (0..40)
        .map(|index| calendar::add_months(first, index * months))
        .filter(|day| (from..=to).contains(day))
        .map(|day| (day, label(day)))
        .collect()
}
