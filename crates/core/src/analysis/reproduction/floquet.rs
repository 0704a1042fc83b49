//! The leading Floquet exponent of x' = A(t)x along the disease-free orbit.
//!
//! x overflows and underflows within a year in ordinary models, so it is carried as a direction z
//! and the logarithm s of its length: z' = Az − rz and s' = r, with r = zᵀAz / zᵀz.

use super::disease_free::DiseaseFree;
use super::linearisation::TRANSITIONS;
use crate::numerics::graph::{Node, NodeId};
use crate::numerics::linalg::{self, Matrix};
use crate::numerics::ode::{Breakdown, Field, Solver, Tolerance};
use nalgebra::DVector;

/// Periods of power iteration, and then searches by Arnoldi's method, before the whole monodromy matrix is computed instead.
const POWER_PERIODS: usize = 3;
const SEARCHES: usize = 3;
/// Each part of the direction is followed to its own size down to this, since a part that is tiny in its low season may lead in its high one.
const NEGLIGIBLE: f64 = 1e-250;

/// The equations of one block of infected compartments, with as parameters the two weights of new
/// infections, then a further rate of gain for each compartment.
pub struct Floquet {
    field: Field,
    tolerance: Tolerance,
    orbit_start: Vec<f64>,
    period: f64,
    /// The direction last found, which is a good start for nearby parameters.
    direction: Vec<f64>,
    /// How closely the direction must repeat for its growth to give the exponent.
    closeness: f64,
    /// Periods of power iteration before a search. Once that has proved too slow, one is enough to clear the quick motions.
    plain_periods: usize,
}

impl Floquet {
    /// `mean` is about the mean of A, and `slowest_rate` the smallest mean rate at which one of the compartments empties.
    pub fn new(
        free: &DiseaseFree,
        block: &[usize],
        period: f64,
        mean: &Matrix,
        slowest_rate: f64,
    ) -> Self {
        let mut graph = free.graph.clone();
        let z: Vec<NodeId> = (0..block.len())
            .map(|i| graph.insert(Node::State(free.rates.len() + i)))
            .collect();
        let gain = |(i, &z): (usize, &NodeId)| {
            let rate = graph.insert(Node::Param(2 + i));
            graph.mul(rate, z)
        };
        let mut product: Vec<NodeId> = z.iter().enumerate().map(gain).collect();
        for entry in &free.entries {
            let (Ok(row), Ok(column)) = (
                block.binary_search(&entry.row),
                block.binary_search(&entry.column),
            ) else {
                continue;
            };
            let weight = if entry.part == TRANSITIONS {
                graph.constant(-1.0)
            } else {
                graph.insert(Node::Param(entry.part))
            };
            let coefficient = graph.mul(weight, entry.value);
            let term = graph.mul(coefficient, z[column]);
            product[row] = graph.add(product[row], term);
        }
        let [along, length] = [&product, &z].map(|other| {
            let terms: Vec<NodeId> = z
                .iter()
                .zip(other)
                .map(|(&a, &b)| graph.mul(a, b))
                .collect();
            graph.sum(&terms)
        });
        let growth = graph.div(along, length);
        let mut rates = free.rates.clone();
        for (&product, &z) in product.iter().zip(&z) {
            let stretch = graph.mul(growth, z);
            rates.push(graph.sub(product, stretch));
        }
        rates.push(growth);

        let orbit_start = free.start();
        let generations = (period * slowest_rate).abs();
        let mut tolerance = Tolerance::relative(1e-9, orbit_start.len());
        tolerance.floors.extend(
            z.iter()
                .map(|_| NEGLIGIBLE)
                .chain([generations.clamp(1e-3, 1.0)]),
        );
        let direction = linalg::leading_pair(mean)
            .map_or_else(|| vec![1.0; block.len()], |pair| pair.1.data.into());
        Self {
            field: Field::new(&graph, &rates, 2 + block.len()).with_series(),
            tolerance,
            orbit_start,
            period,
            direction,
            closeness: 1e-8 * generations.clamp(1e-3, 100.0),
            plain_periods: POWER_PERIODS,
        }
    }

    /// The direction after one period, and the logarithm of the growth in length.
    fn after_period(
        &self,
        parameters: &[f64],
        direction: &[f64],
    ) -> Result<(Vec<f64>, f64), Breakdown> {
        let start = [&self.orbit_start[..], direction, &[0.0]].concat();
        let mut solver = Solver::new(
            &self.field,
            parameters,
            &start,
            self.period,
            self.tolerance.clone(),
        )?;
        let end = &solver.finish()?[self.orbit_start.len()..];
        Ok((end[..direction.len()].to_vec(), end[direction.len()]))
    }

    /// The exponent, per day.
    pub fn exponent(&mut self, parameters: &[f64]) -> Result<f64, Breakdown> {
        self.direction = sizes(&self.direction).normalize().data.into();
        // For a positive matrix the growth of each part brackets the spectral radius (Collatz 1942).
        let searching = self.plain_periods..self.plain_periods + SEARCHES;
        for round in 1..=searching.end {
            let (next, growth) = self.after_period(parameters, &self.direction)?;
            let repeats = next
                .iter()
                .zip(&self.direction)
                .all(|(a, b)| (a - b).abs() <= self.closeness * a.abs().max(NEGLIGIBLE));
            self.direction = next;
            if repeats {
                return Ok(growth / self.period);
            }
            if searching.contains(&round) && !self.search(parameters, growth)? {
                break;
            }
        }
        self.exponent_of_whole_matrix(parameters)
    }

    /// Moves the direction to where power iteration would only creep, as among linked patches, and says whether it could.
    /// `growth` is that of the last period. Each part is measured in its present size, so that small ones count.
    fn search(&mut self, parameters: &[f64], growth: f64) -> Result<bool, Breakdown> {
        self.plain_periods = 1;
        let units = sizes(&self.direction);
        let product = |vector: &DVector<f64>| {
            // The squares in a length must not underflow.
            let start = vector.component_mul(&units);
            let (largest, start) = (start.amax(), &start / start.amax());
            let (end, own_growth) = self.after_period(parameters, start.normalize().as_slice())?;
            Ok(DVector::from(end).component_div(&units)
                * (largest * start.norm() * (own_growth - growth).exp()))
        };
        let start = DVector::from_column_slice(&self.direction).component_div(&units);
        let Some(found) = linalg::leading_vector(start, self.closeness, product)? else {
            return Ok(false);
        };
        // Only a positive direction that repeats is known to be the leading one.
        let found = found.component_mul(&units);
        self.direction = sizes((&found / found.amax()).as_slice())
            .normalize()
            .data
            .into();
        Ok(true)
    }

    fn exponent_of_whole_matrix(&self, parameters: &[f64]) -> Result<f64, Breakdown> {
        let size = self.direction.len();
        let unit = |column: usize| {
            (0..size)
                .map(|row| f64::from(row == column))
                .collect::<Vec<f64>>()
        };
        let columns = (0..size)
            .map(|column| self.after_period(parameters, &unit(column)))
            .collect::<Result<Vec<_>, _>>()?;
        let scale = columns
            .iter()
            .map(|column| column.1)
            .fold(f64::NEG_INFINITY, f64::max);
        let monodromy = Matrix::from_fn(size, size, |row, column| {
            columns[column].0[row] * (columns[column].1 - scale).exp()
        });
        let radius = linalg::spectral_radius(&monodromy).map_err(|_| Breakdown::TooMuchWork)?;
        Ok((scale + radius.ln()) / self.period)
    }
}

fn sizes(direction: &[f64]) -> DVector<f64> {
    direction
        .iter()
        .map(|part| part.abs().max(NEGLIGIBLE))
        .collect::<Vec<_>>()
        .into()
}
