//! Resamples a series at equal steps and fills its gaps, as a wavelet analysis needs.

use crate::quoting::quote;
use crate::series::GAP_STEPS;
use crate::statistics::differences;
use crate::{Note, Refusal, Series, Setting, limits};
use denguelab_words::say;

/// The longest gap, in steps, that is filled by linear interpolation.
const MAX_INTERPOLATED_STEPS: usize = 12;

/// A series at equal steps and without gaps, as an analysis needs it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RegularSeries {
    pub series: Series,
    /// Which values are in a long gap, where nothing is known.
    pub unknown: Vec<bool>,
    pub notes: Vec<Note>,
}

impl Series {
    /// Gives the series equal steps and fills its gaps, with a note for each change.
    pub fn evenly(&self) -> Result<RegularSeries, Refusal> {
        let mut series = self.clone().trimmed();
        let mut notes = Vec::new();
        let name = quote(&self.name);

        let points = checked_length(&series, &name)?;
        if !has_equal_steps(&series) {
            series = resample_linearly(&series, points);
            let text = say!(
                "The times of `{name}` are uneven, so for this analysis it was interpolated at equal steps, with straight lines between its rows."
            );
            notes.push(Note::warning(text));
        }

        let known = series.known().count();
        let count = series.values.len();
        if 2 * known < count {
            let text =
                say!("More than half of `{name}` is gaps. Take a part of it that has fewer.");
            return Err(Refusal::about(Setting::From, text));
        }
        let mean = series.total() / known as f64;
        let unknown = fill_gaps(&mut series.values, mean);

        let in_long_gaps = unknown.iter().filter(|&&is_unknown| is_unknown).count();
        let bridged = count - known - in_long_gaps;
        if bridged > 0 {
            let text = say!(
                "For this analysis, straight lines fill the short gaps of `{name}` (values filled: {bridged})."
            );
            notes.push(Note::warning(text));
        }
        if in_long_gaps > 0 {
            let text = say!(
                "For this analysis, the mean of `{name}` fills its long gaps, which the pictures leave blank (values filled: {in_long_gaps})."
            );
            notes.push(Note::warning(text));
        }
        Ok(RegularSeries {
            series,
            unknown,
            notes,
        })
    }
}

/// The number of points at equal steps, if it is within the limits for wavelets.
fn checked_length(series: &Series, name: &str) -> Result<usize, Refusal> {
    let points = if series.times.is_empty() {
        0.0
    } else {
        (series.duration() / series.step).round() + 1.0
    };
    let (least, most) = limits::WAVELET_POINTS.into_inner();
    let count = series.known().count();
    if count < least {
        let text = say!("`{name}` is too short: wavelets need {least} values, and it has {count}.");
        let mut refusal = Refusal::new(text);
        let points_with_zeros = match series.step_if_zeros_omitted() {
            Some(step) => series.duration() / step + 1.0,
            None => points,
        };
        if points_with_zeros >= least as f64 {
            refusal.remedy = Some((Setting::Gaps, vec!["zero".into()]));
        }
        return Err(refusal);
    }
    if points > most as f64 {
        let text = say!(
            "`{name}` has {points} points, and the limit for wavelets is {most}. Count it by longer steps, or take a part of it."
        );
        return Err(Refusal::about(Setting::By, text));
    }
    Ok(points as usize)
}

/// Whether every interval is near the usual step.
fn has_equal_steps(series: &Series) -> bool {
    differences(&series.times).all(|days| (0.4..GAP_STEPS).contains(&(days / series.step)))
}

/// Interpolates linearly between the known values, at `points` equal steps from the first time.
fn resample_linearly(series: &Series, points: usize) -> Series {
    let Series { times, values, .. } = series;
    let known_rows = series.known_rows();
    let interpolate = |&time: &f64| {
        let next_known = known_rows
            .partition_point(|&row| times[row] < time)
            .clamp(1, known_rows.len() - 1);
        let before = known_rows[next_known - 1];
        let after = known_rows[next_known];
        let fraction = ((time - times[before]) / (times[after] - times[before])).min(1.0);
        values[before] + fraction * (values[after] - values[before])
    };
    let equal_times: Vec<f64> = (0..points)
        .map(|steps| series.add_steps(times[0], steps))
        .collect();
    Series {
        values: equal_times.iter().map(interpolate).collect(),
        times: equal_times,
        ..series.clone()
    }
}

/// Fills short gaps by linear interpolation, and long ones with `mean`. The first and last values
/// must be known. Returns whether each value is in a long gap.
fn fill_gaps(values: &mut [f64], mean: f64) -> Vec<bool> {
    let mut is_in_long_gap = vec![false; values.len()];
    let mut last_known = 0;
    for row in 1..values.len() {
        let before = values[last_known];
        let after = values[row];
        if after.is_nan() {
            continue;
        }
        let gap = last_known + 1..row;
        if gap.len() > MAX_INTERPOLATED_STEPS {
            is_in_long_gap[gap.clone()].fill(true);
            values[gap].fill(mean);
        } else {
            for missing in gap {
                let fraction = (missing - last_known) as f64 / (row - last_known) as f64;
                values[missing] = before + fraction * (after - before);
            }
        }
        last_known = row;
    }
    is_in_long_gap
}
