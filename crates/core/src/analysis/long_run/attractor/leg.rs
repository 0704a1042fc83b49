//! A stretch of a long run, and what was seen on the way.

use super::separation::Compared;
use crate::model::{Instance, Model};
use crate::numerics::ode::{Field, Solver, Tolerance};
use crate::numerics::roots;

const TOLERANCE: f64 = 1e-9;
/// The most returns that are kept of one leg, and the most peaks and troughs.
const MOST_RETURNS: usize = 600;
const MOST_TURNS: usize = 120;
/// The halvings that place a turn.
const HALVINGS: usize = 10;

/// The moments at which a run is compared with itself.
#[derive(Clone, Copy)]
pub enum Section {
    None,
    /// The end of each period.
    Period(f64),
    /// Each time that a compartment rises through a level.
    Level(usize, f64),
}

pub struct Leg {
    /// For each quarter, each compartment's lowest and highest value.
    pub quarters: [Vec<(f64, f64)>; 4],
    /// The last times on the section, each with its state.
    pub returns: Vec<(f64, Vec<f64>)>,
    /// The times and values of the last peaks and troughs of one compartment. With seasons they are those of each period.
    pub turns: Vec<(f64, f64, bool)>,
    /// The least that each strain fell to.
    pub least_of_strains: Vec<f64>,
    pub end: Vec<f64>,
    pub operations: u64,
}

/// The equations of the compartments, with their Taylor series.
fn field(model: &Model) -> &Field {
    struct LongField(Field);
    let build = || {
        let mut graph = model.graph.clone();
        let rates = model.net_rates(&mut graph, |_| true);
        let rates = graph.with_paired_sums(&rates);
        LongField(
            Field::new(&graph, &rates, model.parameters.len())
                .with_series()
                .compiled(),
        )
    };
    &model.cache.get(build).0
}

pub fn solver<'m>(instance: &Instance<'m>, start: &[f64], days: f64) -> Option<Solver<'m>> {
    let tolerance = Tolerance::relative(TOLERANCE, start.len());
    Solver::new(
        field(instance.model()),
        instance.parameters(),
        start,
        days,
        tolerance,
    )
    .ok()
}

/// Times inside the last step, among them those at which a compartment turns, with its values.
pub fn glimpses(solver: &mut Solver<'_>, compartment: usize, mut see: impl FnMut(f64, f64)) {
    let (time, first) = (solver.moments(2), solver.state_at_step_start()[compartment]);
    for place in 1..=2 * solver.parts() {
        let (mut from, to) = (time(place - 1), time(place));
        let mut width = to - from;
        let nudge = 1e-4 * width;
        let mut rises = |t: f64| solver.rise(compartment, t + nudge) > solver.rise(compartment, t);
        let rises_first = rises(from);
        if rises_first != rises(to - nudge) {
            for _ in 0..HALVINGS {
                width *= 0.5;
                from += if rises(from + width) == rises_first {
                    width
                } else {
                    0.0
                };
            }
            see(from, first + solver.rise(compartment, from));
        }
        see(to, first + solver.rise(compartment, to));
    }
}

fn keep_last<T>(items: &mut Vec<T>, most: usize) {
    items.drain(..items.len().saturating_sub(most));
}

impl Leg {
    /// `None` if the solver breaks down.
    pub fn run(
        instance: &Instance<'_>,
        start: &[f64],
        days: f64,
        section: Section,
        shown: usize,
    ) -> Option<Self> {
        let mut solver = solver(instance, start, days)?;
        let empty = vec![(f64::INFINITY, f64::NEG_INFINITY); start.len()];
        let (mut quarters, mut returns, mut turns) =
            ([(); 4].map(|()| empty.clone()), Vec::new(), Vec::new());
        let (mut last, mut rises, mut extremes, mut periods) =
            ((0.0, start[shown]), None, empty[0], 1.0);
        let mut seen = Vec::new();
        let strains = instance.model().strains();
        let mut least_of_strains = vec![f64::INFINITY; strains.len()];
        while !solver.is_done() {
            solver.advance().ok()?;
            let [first, quarter] =
                [solver.step_start(), solver.t()].map(|t| ((4.0 * t / days) as usize).min(3));
            for ranges in &mut quarters[(first + 1).min(quarter)..=quarter] {
                ranges
                    .iter_mut()
                    .zip(solver.state())
                    .for_each(|(range, &own)| *range = (range.0.min(own), range.1.max(own)));
            }
            for (least, (_, members)) in least_of_strains.iter_mut().zip(&strains) {
                let total =
                    |state: &[f64]| members.iter().map(|&member| state[member]).sum::<f64>();
                if total(solver.state()) < total(solver.state_at_step_start()) {
                    *least = least.min(total(solver.state()));
                }
            }
            seen.clear();
            glimpses(&mut solver, shown, |t, value| seen.push((t, value)));
            let mut times = Vec::new();
            for &(t, value) in &seen {
                if let Section::Period(period) = section {
                    while periods * period <= t {
                        let end = periods * period;
                        let edge = solver.state_at_step_start()[shown] + solver.rise(shown, end);
                        times.push(end);
                        turns.extend([
                            (end, extremes.0.min(edge), false),
                            (end, extremes.1.max(edge), true),
                        ]);
                        (extremes, periods) = ((edge, edge), periods + 1.0);
                    }
                    extremes = (extremes.0.min(value), extremes.1.max(value));
                } else if value != last.1 && rises.replace(value > last.1) == Some(value < last.1) {
                    turns.push((last.0, last.1, value < last.1));
                }
                last = (t, value);
            }
            if let Section::Level(own, level) = section
                && solver.state_at_step_start()[own] < level
                && level <= solver.state()[own]
            {
                let (from, to, first) = (
                    solver.step_start(),
                    solver.t(),
                    solver.state_at_step_start()[own],
                );
                times.push(roots::bisect(from, to, |t| first + solver.rise(own, t) >= level).1);
            }
            for t in times {
                let mut state = start.to_vec();
                solver.interpolate(t, &mut state);
                returns.push((t, state));
            }
            if returns.len() > 2 * MOST_RETURNS || turns.len() > 20 * MOST_TURNS {
                keep_last(&mut returns, MOST_RETURNS);
                keep_last(&mut turns, MOST_TURNS);
            }
        }
        keep_last(&mut turns, MOST_TURNS);
        quarters[0]
            .iter_mut()
            .zip(start)
            .for_each(|(range, &own)| *range = (range.0.min(own), range.1.max(own)));
        Some(Self {
            quarters,
            returns,
            turns,
            least_of_strains,
            end: solver.state().to_vec(),
            operations: solver.effort().operations,
        })
    }

    pub fn compared(&self, compartments: &[usize]) -> Compared {
        let least_size = |compartment: usize| {
            let (low, high) = self.range(compartment, 2);
            if low < -1e-6 * high && high > 0.0 {
                high.max(-low)
            } else {
                0.0
            }
        };
        Compared {
            compartments: compartments.to_vec(),
            least_sizes: (0..self.end.len()).map(least_size).collect(),
        }
    }

    /// A compartment's lowest and highest value, from a quarter on.
    pub fn range(&self, compartment: usize, first: usize) -> (f64, f64) {
        let ranges = self.quarters[first..].iter().map(|own| own[compartment]);
        ranges.fold((f64::INFINITY, f64::NEG_INFINITY), |all, own| {
            (all.0.min(own.0), all.1.max(own.1))
        })
    }
}
