//! Chooses the days to show of a run whose first outbreak would be a spike beside a flat line.

use serde::{Deserialize, Serialize};

/// A first outbreak is a spike if it is over within this share of the run.
const EARLY: f64 = 1.0 / 8.0;
/// It is over below this share of its peak, and dwarfs later ones that stay below the second.
const OVER: f64 = 0.02;
const DWARFED: f64 = 0.25;
/// Later outbreaks below this share of the first are not worth a chart.
const NEGLIGIBLE: f64 = 1e-7;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Framing {
    /// The link's window, or else the whole run.
    Plain,
    /// Up to this day, after which nothing happens.
    First(f64),
    /// The first outbreak beside the later ones, each on its own scale.
    Split { first_end: f64, later_from: f64 },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spike {
    end: f64,
    /// The day from which later outbreaks are the highest thing in sight, if there are any.
    later_from: Option<f64>,
}

impl Spike {
    /// `infected` holds the people infected at the times `t`, which span the whole run.
    pub fn of(t: &[f64], infected: &[f64]) -> Option<Self> {
        let highest = |values: &[f64]| values.iter().copied().fold(0.0, f64::max);
        let early = t.partition_point(|&day| day <= EARLY * t[t.len() - 1]);
        let (peak, late) = (highest(infected), highest(&infected[early..]));
        let last_tall = infected[..early]
            .iter()
            .rposition(|&own| own > DWARFED * peak)
            .filter(|_| late < DWARFED * peak)?;
        let over = (last_tall..early).find(|&row| infected[row] < OVER * peak)?;
        let trough = (over..t.len() - 1).find(|&row| infected[row + 1] > infected[row]);
        let later_from = trough.and_then(|trough| {
            let later = highest(&infected[trough..]);
            let comes_back = later > 2.0 * infected[trough] && later > NEGLIGIBLE * peak;
            (over..=trough)
                .find(|&row| comes_back && infected[row] <= later)
                .map(|row| t[row])
        });
        Some(Self {
            end: t[over],
            later_from,
        })
    }
}

/// The least of a few round numbers that is no less than `days`, so that the axis seldom moves with a slider.
fn rounded_up(days: f64) -> f64 {
    let power = 10f64.powf(days.log10().floor());
    [1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0]
        .map(|own| own * power)
        .into_iter()
        .find(|&own| own >= days)
        .unwrap_or(10.0 * power)
}

/// A framing that suits every run. `may_crop` says whether the rest of the run may be left out when nothing happens in it.
pub fn framing(spikes: &[Spike], may_crop: bool) -> Framing {
    let first_end = rounded_up(1.1 * spikes.iter().fold(0.0, |most, spike| spike.end.max(most)));
    match spikes
        .iter()
        .filter_map(|spike| spike.later_from)
        .reduce(f64::max)
    {
        Some(day) => Framing::Split {
            first_end,
            later_from: day.max(first_end),
        },
        None if may_crop => Framing::First(first_end),
        None => Framing::Plain,
    }
}
