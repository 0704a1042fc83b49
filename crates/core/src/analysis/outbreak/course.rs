//! The shape of a run: whether infection peaks or levels off, and how it ends.

use super::Peak;
use crate::numerics::roots;

/// The share of its highest value within which infection is at its top.
const TOP: f64 = 0.01;
/// A top is a plateau if it lasts this share of the run, and this share of the time taken to reach it.
const SHARE_OF_RUN: f64 = 0.15;
const SHARE_OF_RISE: f64 = 0.25;
/// Infection that is falling, and is below this share of its peak, is over.
const OVER: f64 = 0.02;
/// The last share of the run, and the fall over it, by which infection is seen to be declining.
const LAST_PART: f64 = 0.25;
const FALLING: f64 = 0.02;

/// Whether infection peaks or levels off, and how it ends.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct OutbreakShape {
    /// The day from which infection stays level at its highest, if it does not peak.
    pub plateau: Option<f64>,
    /// The people infected on day 0.
    pub start: f64,
    /// Whether infection in the last quarter of the run is no lower than in the quarter before, and is not next to nothing.
    pub lasts: bool,
    /// Whether next to nothing is left of it at the end, and that is not rising.
    pub is_over: bool,
}

/// The people infected on a day.
#[derive(Clone, Copy)]
pub struct Prevalence {
    pub day: f64,
    pub infected: f64,
}

impl OutbreakShape {
    /// `curve` runs from day 0 to the end of the run.
    pub(super) fn of(curve: &[Prevalence], peak: Peak) -> Self {
        let &[first, .., next_to_last, last] = curve else {
            return Self::default();
        };
        let days = last.day;
        let last_part = days * (1.0 - LAST_PART);
        let lately = highest_within(curve, last_part, days);
        let earlier = highest_within(curve, last_part - LAST_PART * days, last_part);
        Self {
            plateau: start_of_plateau(curve, peak, days),
            start: first.infected,
            lasts: lately > OVER * peak.value && lately >= (1.0 - FALLING) * earlier,
            is_over: last.infected <= OVER * peak.value && last.infected <= next_to_last.infected,
        }
    }
}

fn highest_within(curve: &[Prevalence], from: f64, to: f64) -> f64 {
    let at_ends = interpolate(curve, from).max(interpolate(curve, to));
    curve
        .iter()
        .filter(|point| (from..=to).contains(&point.day))
        .map(|point| point.infected)
        .fold(at_ends, f64::max)
}

fn interpolate(curve: &[Prevalence], day: f64) -> f64 {
    let index = curve
        .partition_point(|point| point.day < day)
        .clamp(1, curve.len() - 1);
    let before = curve[index - 1];
    let after = curve[index];
    if after.day > before.day {
        let change = after.infected - before.infected;
        before.infected + change * (day - before.day) / (after.day - before.day)
    } else {
        after.infected
    }
}

fn start_of_plateau(curve: &[Prevalence], peak: Peak, days: f64) -> Option<f64> {
    let level = (1.0 - TOP) * peak.value;
    let is_below = |point: &&Prevalence| point.infected < level;
    let (rise, fall) = curve.split_at(curve.partition_point(|point| point.day < peak.day));
    let last_below = rise.iter().rfind(is_below)?.day;
    let (_, from) = roots::bisect(last_below, peak.day, |day| interpolate(curve, day) >= level);
    let to = fall.iter().take_while(|point| !is_below(point)).last()?.day;
    let shortest = (SHARE_OF_RUN * days).max(SHARE_OF_RISE * from);
    (to - from > shortest).then_some(from)
}
