//! The periodic orbits of a seasonal model, by single shooting: Newton's method for a fixed point
//! of the map over one period.

use super::averaged::forcing_period;
use super::conservation::ConservedTotal;
use super::search::EquilibriumSearch;
use super::{equilibria, stability};
use crate::messages::{Failure, Note};
use crate::model::{Input, Instance};
use crate::numerics::continuation::vector::max_norm;
use crate::numerics::linalg::{self, CompletePivotLu, Matrix};
use crate::numerics::ode::{Solver, Tolerance};
use crate::numerics::year::YEAR;
use crate::run::simulate;
use nalgebra::Complex;

const MAX_ITERATIONS: usize = 30;
/// The most that a logarithm changes in one Newton step.
const MAX_STEP: f64 = 2.0;
/// The step of central differences, in a logarithm.
const DIFFERENCE_STEP: f64 = 1e-4;
/// The step of the forward differences in Newton's method, which needs only a rough Jacobian.
const FORWARD_STEP: f64 = 1e-6;
/// The share of its population below which a compartment is taken to have emptied in the off
/// season.
const EMPTIED: f64 = 1e-40;
/// The first few of an absent compartment. A year's growth or decay of so few stays within floats
/// and stays linear.
const INVADER_AMOUNT: f64 = 1e-150;
/// The equal intervals of the period at whose ends an orbit is reported: days, in a year.
const OUTPUT_INTERVALS: u32 = YEAR as u32;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Orbit {
    pub strains: Vec<u32>,
    /// Times through one period, with each compartment's values then.
    pub t: Vec<f64>,
    pub columns: Vec<Vec<f64>>,
    /// Floquet multipliers as real and imaginary parts, the largest first, without the 1 of each
    /// conserved total.
    pub multipliers: Vec<(f64, f64)>,
    pub stable: bool,
}

/// The state one period after `state`.
pub fn after_period(
    instance: &Instance<'_>,
    state: &[f64],
    period: f64,
    relative_tolerance: f64,
) -> Option<Vec<f64>> {
    let field = instance.model().compartment_field();
    let tolerance = Tolerance::relative(relative_tolerance, state.len());
    let mut solver = Solver::new(field, instance.parameters(), state, period, tolerance).ok()?;
    Some(solver.finish().ok()?.to_vec())
}

/// The orbit that grows out of each equilibrium of the averaged model. `progress` is called with
/// the share that is done.
pub fn orbits(
    instance: &Instance<'_>,
    progress: &mut dyn FnMut(f64),
) -> Result<(Vec<Orbit>, Vec<Note>), Failure> {
    let (instance, mut notes) = instance.lasting();
    let period = forcing_period(&instance, &mut notes)?.ok_or(Failure::NoSeasons)?;
    let starts = equilibria(&instance)?.list;
    let mut search = EquilibriumSearch::new(&instance, true)?;
    let mut orbits = Vec::new();
    for (done, start) in starts.iter().enumerate() {
        progress(done as f64 / starts.len() as f64);
        let map = PeriodMap::new(&instance, period, &mut search, &start.state);
        // An orbit that attracts strongly is better found from where a run of some years ends.
        let fixed_point = [1, 30]
            .into_iter()
            .find_map(|periods| map.fixed_point(map.iterate(&start.state, periods)?));
        match fixed_point.and_then(|state| map.orbit_through(&state, &start.strains)) {
            Some(orbit) => orbits.push(orbit),
            None => notes.push(Note::OrbitNotFound {
                strains: start.strains.clone(),
            }),
        }
    }
    Ok((orbits, notes))
}

/// The stroboscopic (Poincaré) map, from the state at t = 0 to that one period later.
pub struct PeriodMap<'a> {
    instance: &'a Instance<'a>,
    period: f64,
    /// The size of each compartment's population.
    scales: Vec<f64>,
    totals: Vec<ConservedTotal>,
}

impl<'a> PeriodMap<'a> {
    /// For orbits that occupy the same compartments as `state`.
    pub fn new(
        instance: &'a Instance<'a>,
        period: f64,
        search: &mut EquilibriumSearch<'_>,
        state: &[f64],
    ) -> Self {
        let support = search.support_of(state);
        Self {
            instance,
            period,
            scales: search.structure.scales.clone(),
            totals: support.map(|support| support.totals).unwrap_or_default(),
        }
    }

    /// The state at t = 0 of an orbit near `guess`, by Newton's method in logarithms. While steps
    /// are short the Jacobian is kept, as in the chord method.
    pub fn fixed_point(&self, guess: Vec<f64>) -> Option<Vec<f64>> {
        let mut state = guess;
        let members = self.occupied(&state);
        let mut kept_factors = None;
        for _ in 0..MAX_ITERATIONS {
            let image = self.apply(&state)?;
            let residuals = self.shooting_residuals(&state, &image, &members);
            if max_norm(&residuals) < 1e-9 {
                return Some(image);
            }
            let factors = match kept_factors.take() {
                Some(factors) => factors,
                None => {
                    CompletePivotLu::new(self.shooting_jacobian(&state, &image, &members)?, 1e-9)
                }
            };
            let step = factors.solve(&residuals);
            let step_norm = max_norm(&step);
            if !step_norm.is_finite() {
                return None;
            }
            let damping = (MAX_STEP / step_norm).min(1.0);
            // The compartments that are not unknowns simply follow the map.
            let mut next = image;
            for (&member, change) in members.iter().zip(&step) {
                next[member] = state[member] * (-change * damping).exp();
            }
            state = next;
            if step_norm < 0.02 {
                kept_factors = Some(factors);
            }
        }
        None
    }

    /// The orbit through a fixed point, with its Floquet multipliers. `None` if it does not hold
    /// exactly these strains.
    pub fn orbit_through(&self, state: &[f64], strains: &[u32]) -> Option<Orbit> {
        let members = self.occupied(state);
        let model = self.instance.model();
        if model.strains_present(|compartment| members.contains(&compartment)) != strains {
            return None;
        }
        let mut multipliers = self.interior_multipliers(state, &members)?;
        multipliers.extend(self.invasion_multipliers(state, &members)?);
        let modulus = |multiplier: &Complex<f64>| multiplier.re.hypot(multiplier.im);
        multipliers.sort_by(|a, b| modulus(b).total_cmp(&modulus(a)));

        let times: Vec<f64> = (0..=OUTPUT_INTERVALS)
            .map(|index| self.period * (f64::from(index) / f64::from(OUTPUT_INTERVALS)))
            .collect();
        let initial_values: Vec<(Input, f64)> = state
            .iter()
            .enumerate()
            .map(|(compartment, &amount)| (Input::Initial(compartment), amount))
            .collect();
        let on_orbit = self.instance.with_all(&initial_values).ok()?;
        let mut columns = simulate(&on_orbit, &times).ok()?.columns;
        columns.truncate(state.len());
        Some(Orbit {
            strains: strains.to_vec(),
            t: times,
            columns,
            stable: multipliers
                .first()
                .is_none_or(|leading| modulus(leading) < 1.0),
            multipliers: multipliers
                .iter()
                .map(|multiplier| (multiplier.re, multiplier.im))
                .collect(),
        })
    }

    fn apply(&self, state: &[f64]) -> Option<Vec<f64>> {
        after_period(self.instance, state, self.period, 1e-10)
    }

    /// The image of the state after a step in the logarithm of one compartment.
    fn apply_after_step(&self, state: &[f64], varied: usize, step: f64) -> Option<Vec<f64>> {
        let mut perturbed = state.to_vec();
        perturbed[varied] *= step.exp();
        self.apply(&perturbed)
    }

    fn iterate(&self, start: &[f64], periods: usize) -> Option<Vec<f64>> {
        let mut state = start.to_vec();
        for _ in 0..periods {
            state = self.apply(&state)?;
        }
        Some(state)
    }

    fn occupied(&self, state: &[f64]) -> Vec<usize> {
        (0..state.len())
            .filter(|&i| state[i] > EMPTIED * self.scales[i])
            .collect()
    }

    /// Each member's change in logarithm over a period. A pivot has the error of its total instead.
    fn shooting_residuals(&self, state: &[f64], image: &[f64], members: &[usize]) -> Vec<f64> {
        let mut residuals: Vec<f64> = members
            .iter()
            .map(|&member| (image[member] / state[member]).ln())
            .collect();
        for total in &self.totals {
            if let Ok(row) = members.binary_search(&total.pivot) {
                let excess = total.value_at(state) - total.value_at(self.instance.initial());
                residuals[row] = excess / self.scales[total.pivot];
            }
        }
        residuals
    }

    /// The Jacobian of those residuals by the logarithms of the members.
    fn shooting_jacobian(&self, state: &[f64], image: &[f64], members: &[usize]) -> Option<Matrix> {
        let mut jacobian = -Matrix::identity(members.len(), members.len());
        for (column, &varied) in members.iter().enumerate() {
            let above = self.apply_after_step(state, varied, FORWARD_STEP)?;
            for (row, &member) in members.iter().enumerate() {
                jacobian[(row, column)] += (above[member] / image[member]).ln() / FORWARD_STEP;
            }
        }
        if !max_norm(jacobian.as_slice()).is_finite() {
            return None;
        }
        for total in &self.totals {
            if let Ok(row) = members.binary_search(&total.pivot) {
                for (column, &member) in members.iter().enumerate() {
                    jacobian[(row, column)] =
                        total.weights[member] * state[member] / self.scales[total.pivot];
                }
            }
        }
        Some(jacobian)
    }

    /// The Jacobian of the map in the logarithms of `members`, by central differences. At a fixed
    /// point it is similar to the monodromy matrix.
    fn log_jacobian(&self, state: &[f64], members: &[usize]) -> Option<Matrix> {
        let mut jacobian = Matrix::zeros(members.len(), members.len());
        for (column, &varied) in members.iter().enumerate() {
            let above = self.apply_after_step(state, varied, DIFFERENCE_STEP)?;
            let below = self.apply_after_step(state, varied, -DIFFERENCE_STEP)?;
            for (row, &member) in members.iter().enumerate() {
                let log_change = (above[member] / below[member]).ln();
                jacobian[(row, column)] = log_change / (2.0 * DIFFERENCE_STEP);
            }
        }
        max_norm(jacobian.as_slice())
            .is_finite()
            .then_some(jacobian)
    }

    /// The Floquet multipliers within the occupied compartments, less a 1 for each conserved total.
    fn interior_multipliers(&self, state: &[f64], members: &[usize]) -> Option<Vec<Complex<f64>>> {
        let mut multipliers = linalg::eigenvalues(&self.log_jacobian(state, members)?).ok()?;
        for total in &self.totals {
            if members.contains(&total.pivot) {
                stability::remove_nearest(&mut multipliers, 1.0)?;
            }
        }
        Some(multipliers)
    }

    /// The Floquet multipliers of the empty compartments, from a period's run with a first few in
    /// each.
    pub fn invasion_multipliers(
        &self,
        state: &[f64],
        members: &[usize],
    ) -> Option<Vec<Complex<f64>>> {
        let image = self.apply(state)?;
        let empty: Vec<usize> = (0..state.len()).filter(|i| !members.contains(i)).collect();
        let mut monodromy = Matrix::zeros(empty.len(), empty.len());
        for (column, &seeded) in empty.iter().enumerate() {
            let mut start = state.to_vec();
            start[seeded] += INVADER_AMOUNT;
            let end = self.apply(&start)?;
            for (row, &compartment) in empty.iter().enumerate() {
                // A compartment that only empties for the season forgets its seed.
                if image[compartment] == 0.0 {
                    monodromy[(row, column)] = end[compartment] / INVADER_AMOUNT;
                }
            }
        }

        let mut multipliers = Vec::new();
        for block in linalg::diagonal_blocks(&monodromy) {
            // Beside a huge multiplier, the others of its block are only its rounding.
            let noise = 1e-7 * linalg::spectral_radius(&block).ok()?;
            for mut multiplier in linalg::eigenvalues(&block).ok()? {
                if multiplier.l1_norm() < noise {
                    multiplier *= 0.0;
                }
                multipliers.push(multiplier);
            }
        }
        Some(multipliers)
    }
}
