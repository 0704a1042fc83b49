//! What a scenario really does in the end: settles, cycles or is chaotic.
//!
//! The run goes on in legs, each twice as long as the last, until one shows a verdict or the work allowed is spent.

mod leg;
mod separation;

use super::yearly::approached_orbit;
use super::{Equilibrium, Verdict, equilibria};
use crate::analysis::reproduction::{Reproduction, seasons};
use crate::limits;
use crate::messages::{Failure, Note};
use crate::model::{Instance, YEAR};
use denguelab_words::tr;
use leg::{Leg, Section};
use separation::{course, growth, nudged};

/// The longest cycle that is recognised, in returns.
const LONGEST_CYCLE: usize = 64;
/// How closely a cycle must repeat, against the distance between its own returns.
const REPEAT: f64 = 1e-4;
/// The logarithm of the growth that each half of a measurement must show for chaos.
const CHAOTIC_GROWTH: f64 = 4.0;
/// A strain that has sunk below this is put back there, so that underflow decides nothing.
const FLOOR: f64 = 1e-200;
/// The share of its population below which no real strain could come back.
const VANISHED: f64 = 1e-12;
/// The share by which two runs that are shown side by side start apart.
pub const SHOWN_GAP: f64 = 1e-3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fate {
    /// At an equilibrium, or with the infection gone.
    Steady,
    Cycle,
    Chaos,
    /// It keeps its size and never repeats, and yet nearby runs stay near, as with two unrelated periods.
    Other,
    Undecided,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Attractor {
    pub fate: Fate,
    /// In days.
    pub period: Option<f64>,
    /// The largest Lyapunov exponent, for a day.
    pub exponent: Option<f64>,
    /// Of the compartment that was asked for, in the end. At rest both are its one value.
    pub peaks: Vec<f64>,
    pub troughs: Vec<f64>,
    /// The strains that last.
    pub strains: Vec<u32>,
    /// How long the run was followed, and where it then was.
    pub days: f64,
    pub state: Vec<f64>,
    pub notes: Vec<Note>,
}

struct Follower<'m> {
    instance: Instance<'m>,
    period: Option<f64>,
    equilibria: Vec<Equilibrium>,
    /// The compartments that some rate reads. The others only count.
    watched: Vec<usize>,
    /// The size of each compartment's population.
    scales: Vec<f64>,
}

/// `shown` is the compartment whose peaks are wanted, and `operations` about the most arithmetic to spend.
pub fn attractor(
    instance: &Instance<'_>,
    shown: usize,
    operations: f64,
) -> Result<Attractor, Failure> {
    let (instance, mut notes) = instance.lasting();
    let (model, period) = (
        instance.model(),
        seasons::live_period(&instance, &mut notes).map_err(|_| Failure::NeverSteady)?,
    );
    let mut state = instance.initial()[..model.compartments.len()].to_vec();
    let scale = |own: usize| {
        let group = model.group_of(own).map(|place| &model.groups()[place]);
        group
            .iter()
            .flat_map(|group| group.compartments())
            .map(|member| state[member].abs())
            .sum::<f64>()
    };
    let follower = Follower {
        equilibria: equilibria(&instance)
            .map(|found| found.list)
            .unwrap_or_default(),
        watched: model
            .graph
            .states_in(&model.flows.iter().map(|flow| flow.rate).collect::<Vec<_>>()),
        scales: (0..state.len())
            .map(scale)
            .map(|size| {
                if size > 0.0 && !model.proportions {
                    size
                } else {
                    1.0
                }
            })
            .collect(),
        instance: instance.clone(),
        period,
    };
    // Otherwise strains that are alike would stay alike, however unstable that is.
    state = if model.strains().len() > 1 {
        nudged(&instance, &state, 1e-4)
    } else {
        state
    };
    let whole = |days: f64| period.map_or(days, |period| period * (days / period).floor().max(1.0));
    let (mut days, mut followed, mut spent) =
        (period.map_or(YEAR, |period| 4.0 * period), 0.0, 0.0);
    let (mut section, mut seen) = (period.map_or(Section::None, Section::Period), Vec::new());
    let mut least_of_strains = vec![f64::INFINITY; model.strains().len()];
    loop {
        seen.extend(
            model
                .strains()
                .into_iter()
                .map(|own| own.1)
                .filter(|members| members.iter().any(|&own| state[own] > 0.0))
                .filter(|own| !seen.contains(own))
                .collect::<Vec<_>>(),
        );
        for members in &seen {
            if members.iter().all(|&own| state[own] < FLOOR) {
                members.iter().for_each(|&own| state[own] = FLOOR);
            }
        }
        let mut leg = Leg::run(&instance, &state, days, section, shown)
            .ok_or(Failure::NoConvergence(tr!("the long run")))?;
        (followed, spent) = (followed + days, spent + leg.operations as f64);
        for (least, &in_leg) in least_of_strains.iter_mut().zip(&leg.least_of_strains) {
            *least = least.min(in_leg);
        }
        let live = follower.live(&leg);
        // Measuring the exponent takes two runs more, each as long as the last leg.
        let affordable = days * (operations - spent) / (3.0 * (leg.operations as f64).max(1.0));
        let is_last = affordable < days || followed > 4.0 * limits::DAYS;
        let mut verdict = follower.judge(&leg, &live, days);
        if let Some((end, exponent)) = verdict
            .is_none()
            .then(|| follower.orbit_ahead(&leg, &live, shown))
            .flatten()
        {
            (leg, verdict) = (end, Some((Fate::Cycle, period, exponent)));
        }
        if let Some((fate, cycle, exponent)) =
            verdict.or_else(|| is_last.then(|| follower.measure(&leg, &live, days)))
        {
            let since = cycle
                .zip(leg.turns.last())
                .map_or(0.25 * days, |(cycle, last)| last.0 - (1.0 - 1e-3) * cycle);
            let turns = |are_peaks: bool| match fate {
                Fate::Steady => vec![leg.end[shown]],
                _ => leg
                    .turns
                    .iter()
                    .filter(|own| own.0 > since && own.2 == are_peaks)
                    .map(|own| own.1)
                    .collect(),
            };
            let strains = match follower.approached(&leg).filter(|_| fate == Fate::Steady) {
                Some(equilibrium) => equilibrium.strains.clone(),
                None => model.strains_present(|own| leg.end[own] > 0.0 && live.contains(&own)),
            };
            for ((strain, members), &least) in model.strains().into_iter().zip(&least_of_strains) {
                if strains.contains(&strain) && least < VANISHED * follower.scales[members[0]] {
                    notes.push(Note::ReturnsFromNothing {
                        strain: (least_of_strains.len() > 1).then_some(strain),
                    });
                }
            }
            return Ok(Attractor {
                fate,
                period: cycle,
                exponent,
                peaks: turns(true),
                troughs: turns(false),
                strains,
                days: followed,
                state: leg.end,
                notes,
            });
        }
        section = period.map_or_else(|| follower.level(&leg, &live), Section::Period);
        (state, days) = (leg.end, whole(affordable.min(2.0 * days).min(limits::DAYS)));
    }
}

impl Follower<'_> {
    /// The watched compartments that are not dwindling to nothing.
    fn live(&self, leg: &Leg) -> Vec<usize> {
        let dwindles = |own: usize| {
            let sizes = leg
                .quarters
                .each_ref()
                .map(|ranges| ranges[own].1.max(-ranges[own].0));
            sizes[3] <= 1e-12 * self.scales[own] && sizes[1..].is_sorted_by(|a, b| a >= b)
        };
        self.watched
            .iter()
            .copied()
            .filter(|&own| !dwindles(own))
            .collect()
    }

    /// Halfway up the swing of the compartment that swings most.
    fn level(&self, leg: &Leg, live: &[usize]) -> Section {
        let swing = |own: &usize| {
            Some(leg.range(*own, 2))
                .map_or(0.0, |(low, high)| (high - low) / high.abs().max(low.abs()))
        };
        let widest = live.iter().max_by(|a, b| swing(a).total_cmp(&swing(b)));
        widest.map_or(Section::None, |&own| {
            Section::Level(own, 0.5 * (leg.range(own, 2).0 + leg.range(own, 2).1))
        })
    }

    /// A stable equilibrium that the run is near, and has drawn nearer to in each quarter.
    fn approached(&self, leg: &Leg) -> Option<&Equilibrium> {
        self.equilibria
            .iter()
            .filter(|own| own.verdict == Verdict::Stable && self.period.is_none())
            .find(|equilibrium| {
                let distances = leg.quarters.each_ref().map(|ranges| {
                    let distance = |&own: &usize| {
                        let (rest, (low, high)) = (equilibrium.state[own], ranges[own]);
                        (high - rest).max(rest - low)
                            / if rest > 0.0 {
                                rest
                            } else {
                                1e-4 * self.scales[own]
                            }
                    };
                    self.watched.iter().map(distance).fold(0.0, f64::max)
                });
                distances[3] < 1e-6
                    || (distances[3] < 0.05 && distances.is_sorted_by(|a, b| 0.95 * a > *b))
            })
    }

    /// The fate, the period and the exponent, if this leg leaves no doubt of them.
    fn judge(
        &self,
        leg: &Leg,
        live: &[usize],
        days: f64,
    ) -> Option<(Fate, Option<f64>, Option<f64>)> {
        let model = self.instance.model();
        if let Some(equilibrium) = self.approached(leg) {
            return Some((
                Fate::Steady,
                None,
                equilibrium.eigenvalues.first().map(|own| own.0),
            ));
        }
        let is_gone =
            !model.infected().is_empty() && live.iter().all(|&own| !model.is_infected(own));
        let fading = is_gone
            .then(|| {
                Reproduction::trial(&self.instance)
                    .and_then(|mut own| own.growth_rate())
                    .ok()
            })
            .flatten();
        let is_still = live.iter().all(|&own| {
            Some(leg.range(own, 0)).is_some_and(|(low, high)| high - low <= 1e-7 * high.abs())
        });
        if is_still || fading.is_some_and(|rate| rate < 0.0) {
            return Some((Fate::Steady, None, None));
        }
        let length = self.repeats(leg, live)?;
        let last = leg.returns.len() - 1;
        let exponent = match self.period {
            Some(_) => growth(
                &self.instance,
                &leg.end,
                days,
                self.period,
                &leg.compared(live),
            )
            .map(|halves| rate(halves).min(0.0)),
            None => Some(0.0),
        };
        Some((
            Fate::Cycle,
            Some(leg.returns[last].0 - leg.returns[last - length].0),
            exponent,
        ))
    }

    /// Two periods on the stable orbit that the run is drawing near to, and the orbit's exponent.
    fn orbit_ahead(&self, leg: &Leg, live: &[usize], shown: usize) -> Option<(Leg, Option<f64>)> {
        let (period, states) = (
            self.period?,
            leg.returns
                .iter()
                .map(|own| own.1.clone())
                .collect::<Vec<_>>(),
        );
        let count = states.len();
        let compared = leg.compared(live);
        let is_calming = count >= 32
            && compared.gap(&states[count - 1], &states[count - 2])
                < compared.gap(&states[0], &states[1]);
        let candidates = self.equilibria.iter().filter(|_| is_calming);
        let nearest =
            candidates.max_by_key(|own| (own.verdict == Verdict::Stable, own.strains.len()))?;
        let (start, orbit) = approached_orbit(&self.instance, period, nearest, &states)?;
        let exponent = orbit
            .multipliers
            .first()
            .map(|own| own.0.hypot(own.1).ln() / period)
            .filter(|own| own.is_finite());
        Some((
            Leg::run(
                &self.instance,
                &start,
                2.0 * period,
                Section::Period(period),
                shown,
            )?,
            exponent,
        ))
    }

    /// The worst gap between the returns before `end` and those so many earlier.
    fn mismatch(leg: &Leg, live: &[usize], length: usize, end: usize) -> f64 {
        let compared = leg.compared(live);
        (end - (2 * length).max(4)..end)
            .map(|at| compared.gap(&leg.returns[at].1, &leg.returns[at - length].1))
            .fold(0.0, f64::max)
    }

    /// The fewest returns after which the run repeats. A swing that is dying away repeats no better than it is large.
    fn repeats(&self, leg: &Leg, live: &[usize]) -> Option<usize> {
        let count = leg.returns.len();
        let swing = live
            .iter()
            .map(|&own| leg.range(own, 3))
            .map(|(low, high)| (high - low) / high.abs().max(low.abs()))
            .fold(0.0, f64::max);
        let compared = leg.compared(live);
        (1..=LONGEST_CYCLE)
            .take_while(|length| 3 * length + 4 <= count)
            .find(|&length| {
                let apart = (1..length).map(|part| {
                    compared.gap(&leg.returns[count - 1].1, &leg.returns[count - 1 - part].1)
                });
                Self::mismatch(leg, live, length, count)
                    <= REPEAT * apart.fold(swing.min(1.0), |least, own| least.min(10.0 * own))
            })
    }

    /// For a run that has neither settled nor repeated.
    fn measure(&self, leg: &Leg, live: &[usize], days: f64) -> (Fate, Option<f64>, Option<f64>) {
        let Some(halves) = growth(
            &self.instance,
            &leg.end,
            days,
            self.period,
            &leg.compared(live),
        ) else {
            return (Fate::Undecided, None, None);
        };
        let count = leg.returns.len();
        let keeps_size = live.iter().all(|&own| {
            let (low, high) = leg.range(own, 0);
            leg.quarters.iter().all(|ranges| {
                (high - ranges[own].1).max(ranges[own].0 - low)
                    < 0.01 * (high - low) + 1e-9 * high.abs()
            })
        });
        let comes_no_closer = count >= 120
            && (1..=count / 8).take(LONGEST_CYCLE).all(|length| {
                Self::mismatch(leg, live, length, count)
                    > (0.7 * Self::mismatch(leg, live, length, count / 2)).max(1e-3)
            });
        let fate = match halves.map(|half| half.0) {
            [first, second] if first.min(second) > CHAOTIC_GROWTH && count >= 8 => Fate::Chaos,
            [first, second]
                if (first + second).abs() < CHAOTIC_GROWTH && keeps_size && comes_no_closer =>
            {
                Fate::Other
            }
            _ => Fate::Undecided,
        };
        (fate, None, Some(rate(halves)))
    }
}

fn rate([first, second]: [(f64, f64); 2]) -> f64 {
    (first.0 + second.0) / (first.1 + second.1)
}

impl Attractor {
    /// The times and values of a compartment from where the run ended, and for chaos those of a run that starts beside it.
    pub fn courses(&self, instance: &Instance<'_>, shown: usize) -> Vec<(Vec<f64>, Vec<f64>)> {
        let instance = &instance.lasting().0;
        let days = match (self.fate, self.period, self.exponent) {
            (Fate::Steady, ..) => return Vec::new(),
            (Fate::Chaos, _, Some(exponent)) => -1.5 * SHOWN_GAP.ln() / exponent,
            (_, Some(period), _) => 3.0 * period,
            _ => self.days / 16.0,
        };
        let twin = (self.fate == Fate::Chaos).then(|| nudged(instance, &self.state, SHOWN_GAP));
        [Some(self.state.clone()), twin]
            .into_iter()
            .filter_map(|start| course(instance, &start?, days.min(self.days), shown))
            .collect()
    }
}
