//! The periodic orbits of a seasonal model, by Newton's method on the map over one period.

use super::balance::largest;
use super::face::{Total, occupied};
use super::search::Search;
use crate::analysis::reproduction::seasons;
use crate::messages::{Failure, Note};
use crate::model::Instance;
use crate::numerics::linalg::{self, Elimination, Matrix};
use crate::numerics::ode::{Solver, Tolerance};
use crate::run::simulate;

const ITERATIONS: usize = 30;
/// The change in a logarithm by which slopes are measured.
const NUDGE: f64 = 1e-4;
/// The share of its population below which a compartment is taken to have emptied in the off season.
const EMPTIED: f64 = 1e-40;
/// The first few of an absent compartment. A year's growth or decay stays within floats and stays linear.
const SEED: f64 = 1e-150;
/// Spans of the period at which an orbit is reported.
const SPANS: u32 = 365;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Orbit {
    pub strains: Vec<u32>,
    /// Times through one period, with each compartment's values then.
    pub t: Vec<f64>,
    pub columns: Vec<Vec<f64>>,
    /// Floquet multipliers as real and imaginary parts, the largest first, without the 1 of each conserved total.
    pub multipliers: Vec<(f64, f64)>,
    pub stable: bool,
}

/// The state one period after `state`.
pub fn after_period(
    instance: &Instance<'_>,
    state: &[f64],
    period: f64,
    tolerance: f64,
) -> Option<Vec<f64>> {
    let tolerance = Tolerance::relative(tolerance, state.len());
    Some(
        Solver::new(
            instance.model().compartment_field(),
            instance.parameters(),
            state,
            period,
            tolerance,
        )
        .ok()?
        .finish()
        .ok()?
        .to_vec(),
    )
}

/// The orbit that grows out of each equilibrium of the averaged model. `progress` hears the share that is done.
pub fn orbits(
    instance: &Instance<'_>,
    progress: &mut dyn FnMut(f64),
) -> Result<(Vec<Orbit>, Vec<Note>), Failure> {
    let (lasting, mut notes) = instance.lasting();
    let instance = &lasting;
    let period = seasons::live_period(instance, &mut notes)
        .map_err(|_| Failure::NeverSteady)?
        .ok_or(Failure::NoSeasons)?;
    let starts = super::equilibria(instance)?.list;
    let mut search = Search::new(instance, true)?;
    let mut orbits = Vec::new();
    for (done, start) in starts.iter().enumerate() {
        progress(done as f64 / starts.len() as f64);
        let shooter = Shooter::new(instance, period, &mut search, &start.state);
        // An orbit that attracts strongly is better found from where a run of some years ends.
        let state = [1, 30].into_iter().find_map(|periods| {
            shooter
                .close((0..periods).try_fold(start.state.clone(), |state, _| shooter.map(&state))?)
        });
        match state.and_then(|state| shooter.describe(&state, &start.strains)) {
            Some(orbit) => orbits.push(orbit),
            None => notes.push(Note::OrbitNotFound {
                strains: start.strains.clone(),
            }),
        }
    }
    Ok((orbits, notes))
}

pub struct Shooter<'a> {
    instance: &'a Instance<'a>,
    period: f64,
    scales: Vec<f64>,
    totals: Vec<Total>,
}

impl<'a> Shooter<'a> {
    /// For orbits that occupy the same compartments as `state`.
    pub fn new(
        instance: &'a Instance<'a>,
        period: f64,
        search: &mut Search<'_>,
        state: &[f64],
    ) -> Self {
        let face = search.structure.face(&mut search.steady, occupied(state));
        Self {
            instance,
            period,
            scales: search.structure.scales.clone(),
            totals: face.map(|face| face.totals).unwrap_or_default(),
        }
    }

    fn map(&self, state: &[f64]) -> Option<Vec<f64>> {
        after_period(self.instance, state, self.period, 1e-10)
    }

    fn members(&self, state: &[f64]) -> Vec<usize> {
        (0..state.len())
            .filter(|&i| state[i] > EMPTIED * self.scales[i])
            .collect()
    }

    /// The slopes of the map in logarithms, over `members`.
    fn slopes(&self, state: &[f64], members: &[usize]) -> Option<Matrix> {
        let mut slopes = Matrix::zeros(members.len(), members.len());
        for (column, &member) in members.iter().enumerate() {
            let [up, down] = [NUDGE, -NUDGE].map(|nudge| {
                let mut nudged = state.to_vec();
                nudged[member] *= nudge.exp();
                self.map(&nudged)
            });
            let (up, down) = (up?, down?);
            members.iter().enumerate().for_each(|(row, &i)| {
                slopes[(row, column)] = (up[i] / down[i]).ln() / (2.0 * NUDGE)
            });
        }
        largest(slopes.as_slice()).is_finite().then_some(slopes)
    }

    /// The state at t = 0 of an orbit near `state`.
    pub fn close(&self, mut state: Vec<f64>) -> Option<Vec<f64>> {
        let members = self.members(&state);
        let mut elimination = None;
        for _ in 0..ITERATIONS {
            let image = self.map(&state)?;
            let mut misses: Vec<f64> = members
                .iter()
                .map(|&i| (image[i] / state[i]).ln())
                .collect();
            let pivots: Vec<(usize, &Total)> = self
                .totals
                .iter()
                .filter_map(|total| Some((members.binary_search(&total.pivot).ok()?, total)))
                .collect();
            for &(row, total) in &pivots {
                misses[row] = (total.of(&state) - total.of(self.instance.initial()))
                    / self.scales[total.pivot];
            }
            if largest(&misses) < 1e-9 {
                return Some(image);
            }
            if elimination.is_none() {
                let mut matrix =
                    self.slopes(&state, &members)? - Matrix::identity(members.len(), members.len());
                for &(row, total) in &pivots {
                    members.iter().enumerate().for_each(|(column, &i)| {
                        matrix[(row, column)] =
                            total.weights[i] * state[i] / self.scales[total.pivot]
                    });
                }
                elimination = Some(Elimination::new(matrix, 1e-9));
            }
            let step = elimination.as_ref()?.solve(&misses);
            let length = Some(largest(&step)).filter(|length| length.is_finite())?;
            let before = std::mem::replace(&mut state, image);
            members.iter().zip(&step).for_each(|(&i, step)| {
                state[i] = before[i] * (-step * (2.0 / length).min(1.0)).exp()
            });
            elimination = elimination.filter(|_| length < 0.02);
        }
        None
    }

    pub fn describe(&self, state: &[f64], strains: &[u32]) -> Option<Orbit> {
        let (model, members) = (self.instance.model(), self.members(state));
        (model.strains_present(|member| members.contains(&member)) == strains).then_some(())?;

        let mut multipliers = linalg::eigenvalues(&self.slopes(state, &members)?).ok()?;
        for _ in self
            .totals
            .iter()
            .filter(|total| members.contains(&total.pivot))
        {
            let nearest = (0..multipliers.len()).min_by(|&a, &b| {
                (multipliers[a] - 1.0)
                    .l1_norm()
                    .total_cmp(&(multipliers[b] - 1.0).l1_norm())
            })?;
            multipliers.remove(nearest);
        }
        let image = self.map(state)?;
        let empty: Vec<usize> = (0..state.len()).filter(|i| !members.contains(i)).collect();
        let mut invasion = Matrix::zeros(empty.len(), empty.len());
        for (column, &seeded) in empty.iter().enumerate() {
            let mut start = state.to_vec();
            start[seeded] += SEED;
            let end = self.map(&start)?;
            // A compartment that only empties for the season forgets its seed.
            let response = |i: usize| if image[i] == 0.0 { end[i] / SEED } else { 0.0 };
            empty
                .iter()
                .enumerate()
                .for_each(|(row, &i)| invasion[(row, column)] = response(i));
        }
        for block in linalg::diagonal_blocks(&invasion) {
            // Beside a huge multiplier, the others of its block are only its rounding.
            let noise = 1e-7 * linalg::spectral_radius(&block).ok()?;
            multipliers.extend(linalg::eigenvalues(&block).ok()?.into_iter().map(|value| {
                if value.l1_norm() < noise {
                    value * 0.0
                } else {
                    value
                }
            }));
        }
        let mut multipliers: Vec<(f64, f64)> = multipliers
            .iter()
            .map(|value| (value.re, value.im))
            .collect();
        multipliers.sort_by(|a, b| b.0.hypot(b.1).total_cmp(&a.0.hypot(a.1)));

        let times: Vec<f64> = (0..=SPANS)
            .map(|span| self.period * (f64::from(span) / f64::from(SPANS)))
            .collect();
        let start: Vec<_> = state
            .iter()
            .enumerate()
            .map(|(i, &value)| (crate::model::Input::Initial(i), value))
            .collect();
        let mut columns = simulate(&self.instance.with_all(&start).ok()?, &times)
            .ok()?
            .columns;
        columns.truncate(state.len());
        let stable = multipliers
            .first()
            .is_none_or(|largest| largest.0.hypot(largest.1) < 1.0);
        Some(Orbit {
            strains: strains.to_vec(),
            t: times,
            columns,
            multipliers,
            stable,
        })
    }
}
