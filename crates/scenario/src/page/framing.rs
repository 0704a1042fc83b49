//! Chooses the days to show of a run whose first outbreak would be a spike beside a flat line.

use serde::{Deserialize, Serialize};

/// A first outbreak is a spike if it ends within this fraction of the run.
const EARLY_FRACTION: f64 = 1.0 / 8.0;
/// The first outbreak has ended when infection falls below this fraction of its peak.
const ENDED_FRACTION: f64 = 0.02;
/// The first outbreak is a spike only if the rest of the run stays below this fraction of its peak.
const TALL_FRACTION: f64 = 0.25;
/// Later outbreaks below this fraction of the first one's peak get no chart.
const NEGLIGIBLE_FRACTION: f64 = 1e-7;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Framing {
    /// The link's window, or else the whole run.
    Plain,
    /// Up to this day, after which nothing happens.
    First(f64),
    /// The first outbreak beside the later ones, on separate scales.
    Split { first_end: f64, later_from: f64 },
}

/// A first outbreak that is short and much taller than the rest of the run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spike {
    /// The day on which it has ended.
    end: f64,
    /// If there are later outbreaks, the day from which its tail is no higher than they are.
    later_from: Option<f64>,
}

impl Spike {
    /// Finds the spike of a run, if it has one. `infected` holds the people infected at `times`,
    /// which span the whole run.
    pub fn find(times: &[f64], infected: &[f64]) -> Option<Self> {
        let last_day = times[times.len() - 1];
        let early_rows = times.partition_point(|&day| day <= EARLY_FRACTION * last_day);
        let peak = highest(infected);
        let tall = TALL_FRACTION * peak;
        let last_tall_row = infected[..early_rows]
            .iter()
            .rposition(|&count| count > tall)?;
        if highest(&infected[early_rows..]) >= tall {
            return None;
        }
        let end_row =
            (last_tall_row..early_rows).find(|&row| infected[row] < ENDED_FRACTION * peak)?;
        Some(Self {
            end: times[end_row],
            later_from: start_of_later_outbreaks(infected, end_row, peak).map(|row| times[row]),
        })
    }
}

fn highest(values: &[f64]) -> f64 {
    values.iter().copied().fold(0.0, f64::max)
}

/// The first row from `end_row` on that is no higher than the later outbreaks.
/// `None` unless infection at least doubles after its first trough.
fn start_of_later_outbreaks(infected: &[f64], end_row: usize, peak: f64) -> Option<usize> {
    let trough_row =
        (end_row..infected.len() - 1).find(|&row| infected[row + 1] > infected[row])?;
    let later_peak = highest(&infected[trough_row..]);
    let comes_back =
        later_peak > 2.0 * infected[trough_row] && later_peak > NEGLIGIBLE_FRACTION * peak;
    if !comes_back {
        return None;
    }
    (end_row..=trough_row).find(|&row| infected[row] <= later_peak)
}

/// Rounds up to one of a few round numbers, so that the axis seldom moves with a slider.
fn round_up(days: f64) -> f64 {
    let power_of_ten = 10f64.powf(days.log10().floor());
    for mantissa in [1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0] {
        let candidate = mantissa * power_of_ten;
        if candidate >= days {
            return candidate;
        }
    }
    10.0 * power_of_ten
}

/// A framing that suits the spikes of all runs. `may_crop` says whether the rest of the run may be
/// left out when nothing happens in it.
pub fn frame_spikes(spikes: &[Spike], may_crop: bool) -> Framing {
    let latest_end = spikes.iter().map(|spike| spike.end).fold(0.0, f64::max);
    let first_end = round_up(1.1 * latest_end);
    let later_from = spikes
        .iter()
        .filter_map(|spike| spike.later_from)
        .reduce(f64::max);
    match later_from {
        Some(day) => Framing::Split {
            first_end,
            later_from: day.max(first_end),
        },
        None if may_crop => Framing::First(first_end),
        None => Framing::Plain,
    }
}
