//! The mean of a day's highest and lowest temperature, for a file that gives no mean of its own.

use super::weather_columns::midrange_name;
use super::{Log, Preview, WeatherColumn};
use crate::weather::Kind;
use crate::{Refusal, Series, Setting};

/// The two columns, if the chosen one is their mean.
pub fn chosen_extremes<'w>(weather: &'w [WeatherColumn], log: &Log<'_>) -> Option<[&'w str; 2]> {
    let name = log
        .chosen(Setting::Column)
        .filter(|name| name.starts_with("mean("))?;
    let temperatures = || {
        weather
            .iter()
            .filter(|column| column.kind == Kind::Temperature)
    };
    let mut pairs = temperatures()
        .flat_map(|high| temperatures().map(|low| [high.name.as_str(), low.name.as_str()]));
    pairs.find(|[high, low]| midrange_name(high, low) == name.trim())
}

/// Reads both columns and averages them. A time that lacks either is a gap.
pub fn read(
    [high, low]: [&str; 2],
    log: &mut Log<'_>,
    mut read_column: impl FnMut(&mut Log<'_>) -> Result<Series, Refusal>,
) -> Result<Series, Refusal> {
    let mut read = |name: &str, takes_guesses: bool| {
        let choices = log.choices().clone().with(Setting::Column, name);
        let mut column_log = Log::new(&choices);
        let series = read_column(&mut column_log);
        let reading = column_log.finish(series, Preview::default());
        if takes_guesses || reading.series.is_err() {
            for guess in reading
                .guesses
                .iter()
                .filter(|guess| guess.setting != Setting::Column)
            {
                log.copy_guess(guess);
            }
        }
        for note in &reading.notes {
            log.copy_note(note);
        }
        reading.series
    };
    let mut series = read(high, true)?;
    let lows = read(low, false)?;
    for (time, value) in series.times.iter().zip(&mut series.values) {
        let row = lows.row_at(*time);
        *value = row.map_or(f64::NAN, |row| 0.5 * (*value + lows.values[row]));
    }
    if series.known().next().is_none() {
        return Err(Refusal::new(denguelab_words::tr!(
            "No row has both a highest and a lowest temperature."
        )));
    }
    series.name = midrange_name(high, low);
    Ok(series.trimmed())
}
