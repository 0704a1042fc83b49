//! The shape of a run, as its words need it: whether infection peaks or levels off, and how it ends.

use super::Peak;

/// The share of its highest value within which infection is at its top.
const TOP: f64 = 0.01;
/// A top is a plateau if it lasts this share of the run, and this share of the time taken to reach it.
const SHARE_OF_RUN: f64 = 0.15;
const SHARE_OF_RISE: f64 = 0.25;
/// Infection that is falling, and is below this share of its peak, is over.
const OVER: f64 = 0.02;
/// The last share of the run, and the fall over it, by which infection is seen to be on its way out.
const LAST_PART: f64 = 0.25;
const FALLING: f64 = 0.02;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Course {
    /// The day from which infection stays level at its highest, if it does not peak.
    pub plateau: Option<f64>,
    /// The people infected on day 0.
    pub start: f64,
    /// Whether infection in the last quarter of the run is no lower than in the quarter before, and is not next to nothing.
    pub lasts: bool,
    /// Whether next to nothing is left of it at the end, and that is not rising.
    pub is_over: bool,
}

impl Course {
    /// `infected` holds the people infected at rising times, from day 0 to the end of the run.
    pub(super) fn of(infected: &[(f64, f64)], peak: Peak) -> Self {
        let &[(_, start), .., (_, before_end), (days, end)] = infected else {
            return Self::default();
        };
        let highest_within = |from: f64, to: f64| {
            let inside = infected
                .iter()
                .filter(|point| (from..=to).contains(&point.0))
                .map(|point| point.1);
            inside.fold(
                value_at(infected, from).max(value_at(infected, to)),
                f64::max,
            )
        };
        let last_part = days * (1.0 - LAST_PART);
        let (lately, earlier) = (
            highest_within(last_part, days),
            highest_within(last_part - LAST_PART * days, last_part),
        );
        Self {
            plateau: plateau(infected, peak, days),
            start,
            lasts: lately > OVER * peak.value && lately >= (1.0 - FALLING) * earlier,
            is_over: end <= OVER * peak.value && end <= before_end,
        }
    }
}

fn value_at(infected: &[(f64, f64)], t: f64) -> f64 {
    let after = infected
        .partition_point(|point| point.0 < t)
        .clamp(1, infected.len() - 1);
    let ((from, first), (to, second)) = (infected[after - 1], infected[after]);
    if to > from {
        first + (second - first) * (t - from) / (to - from)
    } else {
        second
    }
}

fn plateau(infected: &[(f64, f64)], peak: Peak, days: f64) -> Option<f64> {
    let is_below = |point: &&(f64, f64)| point.1 < (1.0 - TOP) * peak.value;
    let (before, after) = infected.split_at(infected.partition_point(|point| point.0 < peak.day));
    let last_below = before.iter().rfind(is_below)?.0;
    let (_, from) = crate::numerics::roots::bisect(last_below, peak.day, |t| {
        value_at(infected, t) >= (1.0 - TOP) * peak.value
    });
    let to = after.iter().take_while(|point| !is_below(point)).last()?.0;
    (to - from > (SHARE_OF_RUN * days).max(SHARE_OF_RISE * from)).then_some(from)
}
