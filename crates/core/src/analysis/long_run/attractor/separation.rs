//! How fast two nearby runs draw apart (Benettin et al. 1980).

use super::leg::{glimpses, solver};
use crate::analysis::long_run::face::spread;
use crate::analysis::reproduction::uninfected_origin;
use crate::model::Instance;

/// The gap that the second run is brought back to, and the gaps within which its growth can be trusted.
const GAP: f64 = 1e-6;
const TRUSTED: std::ops::Range<f64> = 3e-8..1e-2;
/// The spans that a measurement is cut into at first, and the most that it may take.
const SPANS: f64 = 60.0;
const MOST_SPANS: usize = 4000;

/// The compartments in which two runs are compared.
pub struct Compared {
    pub compartments: Vec<usize>,
    /// For each compartment of the model, the size that a difference is set against where its own is smaller. That is 0
    /// unless it changes sign.
    pub least_sizes: Vec<f64>,
}

impl Compared {
    /// The largest difference as a share of its compartment.
    pub fn gap(&self, a: &[f64], b: &[f64]) -> f64 {
        let share =
            |&i: &usize| (a[i] - b[i]).abs() / a[i].abs().max(b[i].abs()).max(self.least_sizes[i]);
        self.compartments.iter().map(share).fold(0.0, f64::max)
    }
}

/// Moves an uneven share of each infected compartment to or from where it came from, so that every total is kept. With
/// none infected, every compartment is moved.
pub fn nudged(instance: &Instance<'_>, state: &[f64], share: f64) -> Vec<f64> {
    let (model, mut moved) = (instance.model(), state.to_vec());
    for own in (0..state.len()).filter(|&own| model.is_infected(own) || model.infected().is_empty())
    {
        let change = share * state[own] * (0.5 + 0.5 * spread(1, own));
        moved[own] -= change;
        uninfected_origin(model, own)
            .filter(|&origin| origin != own)
            .into_iter()
            .for_each(|origin| moved[origin] += change);
    }
    moved
}

/// The logarithm of the growth in each half of `days`, once a first tenth has let the gap find its direction. Spans
/// are whole numbers of any period. A fast system is followed for fewer days, as many as the most spans cover.
/// `None` if no span is short enough.
pub fn growth(
    instance: &Instance<'_>,
    start: &[f64],
    days: f64,
    period: Option<f64>,
    compared: &Compared,
) -> Option<[(f64, f64); 2]> {
    let whole = |span: f64| period.map_or(span, |period| period * (span / period).floor().max(1.0));
    let (mut state, mut twin) = (start.to_vec(), nudged(instance, start, GAP));
    let mut t = 0.0;
    let mut span = whole(days / SPANS);
    // The start and the length of each span, with the logarithm of its growth.
    let mut spans = Vec::new();
    for _ in 0..MOST_SPANS {
        let after = |state: &[f64]| Some(solver(instance, state, span)?.finish().ok()?.to_vec());
        let (next, next_twin) = (after(&state)?, after(&twin)?);
        let (before, reached) = (compared.gap(&state, &twin), compared.gap(&next, &next_twin));
        if !TRUSTED.contains(&reached) && whole(0.5 * span) < span {
            span = whole(0.5 * span);
            continue;
        } else if !(f64::MIN_POSITIVE..0.5).contains(&reached) {
            return None;
        }
        spans.push((t, span, (reached / before).ln()));
        twin = next
            .iter()
            .zip(next_twin)
            .map(|(own, other)| own + (other - own) * GAP / reached)
            .collect();
        (state, t) = (next, t + span);
        if t >= days {
            break;
        }
    }
    let followed = t.min(days);
    let mut halves = [(0.0, 0.0); 2];
    for (start, length, growth) in spans
        .into_iter()
        .filter(|&(start, ..)| start >= 0.1 * followed)
    {
        let (total_growth, total_length) = &mut halves[usize::from(start >= 0.55 * followed)];
        *total_growth += growth;
        *total_length += length;
    }
    (followed > 0.0).then_some(halves)
}

/// The times and values of one compartment in a run.
pub fn course(
    instance: &Instance<'_>,
    start: &[f64],
    days: f64,
    shown: usize,
) -> Option<(Vec<f64>, Vec<f64>)> {
    let (mut solver, mut times, mut values) = (
        solver(instance, start, days)?,
        vec![0.0],
        vec![start[shown]],
    );
    let mut extreme: Option<(f64, f64)> = None;
    while !solver.is_done() {
        solver.advance().ok()?;
        // Of each short stretch, the value furthest from the last is kept, so no peak is lost.
        glimpses(&mut solver, shown, |t, value| {
            let (last_time, last) = (times[times.len() - 1], values[values.len() - 1]);
            let kept = extreme
                .filter(|own| (own.1 - last).abs() > (value - last).abs())
                .unwrap_or((t, value));
            extreme = Some(kept).filter(|_| t - last_time < days / 3000.0);
            if extreme.is_none() {
                times.push(kept.0);
                values.push(kept.1);
            }
        });
    }
    Some((times, values))
}
