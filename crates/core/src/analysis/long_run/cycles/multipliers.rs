//! The Floquet multipliers of a cycle.

use super::Cycle;
use super::shooting::Shooting;
use crate::analysis::long_run::orbits::PeriodMap;
use crate::numerics::continuation::Point;
use crate::numerics::linalg::{self, Matrix};
use nalgebra::{Complex, DVector};

/// A multiplier is outside the unit circle once its modulus is past 1 by more than its error.
pub const UNIT_MARGIN: f64 = 1e-6;

/// A point of a branch, with its multipliers. Each list has the largest first.
#[derive(Clone)]
pub struct AnalysedCycle {
    pub point: Point,
    pub interior: Vec<Complex<f64>>,
    /// Those of the empty compartments.
    pub invading: Vec<Complex<f64>>,
}

pub fn unstable_count(multipliers: &[Complex<f64>]) -> usize {
    multipliers
        .iter()
        .filter(|multiplier| multiplier.norm() > 1.0 + UNIT_MARGIN)
        .count()
}

fn largest_first(mut multipliers: Vec<Complex<f64>>) -> Vec<Complex<f64>> {
    multipliers.sort_by(|a, b| b.norm().total_cmp(&a.norm()));
    multipliers
}

impl AnalysedCycle {
    pub fn is_stable(&self) -> bool {
        unstable_count(&self.interior) + unstable_count(&self.invading) == 0
    }
}

impl Shooting<'_, '_> {
    pub fn monodromy(&mut self, unknowns: &[f64]) -> Option<Matrix> {
        let identity = Matrix::identity(self.size(), self.size());
        Some(
            self.transitions(unknowns)?
                .iter()
                .fold(identity, |product, transition| transition * product),
        )
    }

    /// The trivial multipliers are projected out, and not picked from the list: at a fold, another
    /// is 1 too, and rounding would split the pair.
    pub fn analyse(&mut self, point: Point) -> Option<AnalysedCycle> {
        let instance = self.instance(&point.unknowns)?;
        let start = &self.mesh(&point.unknowns)[0];
        let state = self
            .support
            .state(start, instance.model().compartments().len());
        let members = &self.support.members;
        let size = self.size();

        let mut trivial: Vec<DVector<f64>> = Vec::new();
        for total in &self.support.totals {
            trivial.push(DVector::from_fn(size, |row, _| {
                total.weights[members[row]] * state[members[row]]
            }));
        }
        if self.forced_laps.is_none() {
            trivial.push(self.flow.rates(instance.parameters(), 0.0, start).into());
        }
        let basis = orthogonal_complement(&trivial, size)?;
        let reduced = basis.tr_mul(&(self.monodromy(&point.unknowns)? * &basis));

        let period = self.period(&point.unknowns, &instance)?;
        let mut invading = Vec::new();
        if size < state.len() {
            let map = PeriodMap::new(&instance, period, &mut self.varied.search, &state);
            invading = map.invasion_multipliers(&state, &self.support.members)?;
        }
        Some(AnalysedCycle {
            point,
            interior: largest_first(linalg::eigenvalues(&reduced).ok()?),
            invading: largest_first(invading),
        })
    }

    pub fn describe(&self, analysed: &AnalysedCycle) -> Option<Cycle> {
        let unknowns = &analysed.point.unknowns;
        let instance = self.instance(unknowns)?;
        let compartment_count = instance.model().compartments().len();
        let extremes = self.extremes(unknowns)?;
        let multipliers = largest_first([&analysed.interior[..], &analysed.invading].concat());
        Some(Cycle {
            value: self.varied.input_value(analysed.point.parameter()),
            period: self.period(unknowns, &instance)?,
            lowest: self.support.state(&extremes.lowest, compartment_count),
            highest: self.support.state(&extremes.highest, compartment_count),
            multipliers: multipliers
                .iter()
                .map(|multiplier| (multiplier.re, multiplier.im))
                .collect(),
            stable: analysed.is_stable(),
        })
    }
}

/// An orthonormal basis, as columns, of what is at right angles to some independent vectors.
fn orthogonal_complement(vectors: &[DVector<f64>], size: usize) -> Option<Matrix> {
    let mut columns = Matrix::zeros(size, size);
    let dimension = size.checked_sub(vectors.len())?;
    for (index, vector) in vectors.iter().enumerate() {
        columns.set_column(index, &vector.normalize());
    }
    Some(columns.qr().q().columns(vectors.len(), dimension).into())
}
