//! Applies the settings that act on a finished series: its gaps, its step and its span.

use super::{Log, aggregation, quote};
use crate::{Refusal, Series, Setting};
use denguelab_words::{say, tr};

/// For a series with a row for each time.
pub fn apply(series: Series, log: &mut Log<'_>) -> Result<Series, Refusal> {
    let series = treat_gaps(series, log)?;
    let series = aggregation::aggregate_if_chosen(series, log)?;
    cut(series, log)
}

fn treat_gaps(mut series: Series, log: &mut Log<'_>) -> Result<Series, Refusal> {
    let are_zero = log.chosen(Setting::Gaps) == Some("zero");
    let finer_step = series.step_if_zeros_omitted();
    if are_zero && let Some(step) = finer_step {
        series = series.with_step(step).fill_missing_rows(f64::NAN, true)?;
    }
    let gaps = series.values.len() - series.known().count();
    if gaps > 0 || finer_step.is_some() {
        let options = [("gaps", tr!("Gaps")), ("zero", tr!("Zero"))];
        let current = if are_zero { "zero" } else { "gaps" };
        log.offer(
            Setting::Gaps,
            tr!("Missing values are"),
            Some(current),
            options,
        );
    }
    if finer_step.is_some() && !are_zero {
        let text = tr!(
            "The times are uneven. If the file lists only the times with cases, choose that missing values are zero."
        );
        log.assume(Setting::Gaps, text);
    }
    let Some(first_gap) = series.values.iter().position(|value| value.is_nan()) else {
        return Ok(series);
    };
    if are_zero {
        log.remark(say!("Missing values were read as zero: {gaps} in all."));
        for value in series.values.iter_mut().filter(|value| value.is_nan()) {
            *value = 0.0;
        }
    } else {
        let first = series.label(first_gap);
        log.remark(say!(
            "Missing values stay gaps: {gaps} in all, the first at {first}."
        ));
    }
    Ok(series)
}

/// Keeps the rows in the span that the user chose.
pub fn cut(series: Series, log: &mut Log<'_>) -> Result<Series, Refusal> {
    let last_row = series.times.len() - 1;
    // Both bounds are offered even if the first is refused.
    let from = choose_bound(&series, Setting::From, tr!("From"), 0, log);
    let to = choose_bound(&series, Setting::To, tr!("to"), last_row, log);
    let from = from?;
    let to = to?;
    let start = series.times.partition_point(|&time| time < from);
    let end = series.times.partition_point(|&time| time <= to).max(start);
    if series.values[start..end].iter().all(|value| value.is_nan()) {
        let name = quote(&series.name);
        let first = series.label(0);
        let last = series.label(last_row);
        let text = say!(
            "`{name}` has no values in the time span asked for. It runs from {first} to {last}."
        );
        return Err(Refusal::about(Setting::From, text));
    }
    Ok(series.keeping(start..end).trim_end())
}

fn choose_bound(
    series: &Series,
    setting: Setting,
    label: &str,
    default_row: usize,
    log: &mut Log<'_>,
) -> Result<f64, Refusal> {
    if let Some(text) = log.chosen(setting) {
        log.offer_text_box(setting, label, text);
        return series
            .time_at(text, setting == Setting::To)
            .map_err(|reason| Refusal::about(setting, reason));
    }
    let time = series.times[default_row];
    let text = if series.is_dated {
        series.label(default_row)
    } else {
        time.to_string()
    };
    log.offer_text_box(setting, label, &text);
    Ok(time)
}
