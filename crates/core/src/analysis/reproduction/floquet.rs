//! The leading Floquet exponent of x' = A(t)x along the disease-free orbit, where A = F − V.
//!
//! x overflows and underflows within a year in ordinary models, so it is carried as a direction z
//! and the logarithm s of its length: z' = Az − rz and s' = r, with the Rayleigh quotient
//! r = zᵀAz / zᵀz.

use super::disease_free::DiseaseFree;
use super::linearisation::Part;
use super::next_generation::Weights;
use crate::numerics::continuation::vector::unit_vector;
use crate::numerics::graph::{Graph, Node, NodeId};
use crate::numerics::linalg::{self, Matrix};
use crate::numerics::ode::{Breakdown, Solver, Tolerance, VectorField};
use nalgebra::DVector;

/// The periods of power iteration, and then the rounds of Arnoldi's method, before the whole
/// monodromy matrix is computed instead.
const POWER_PERIODS: usize = 3;
const ARNOLDI_ROUNDS: usize = 3;
/// Each component of the direction is followed to relative accuracy down to this, since one that is
/// tiny in its low season may lead in its high one.
const NEGLIGIBLE: f64 = 1e-250;

/// The parameters of the equations: two weights of new infections, then each compartment's further
/// rate of gain.
const PEOPLE_WEIGHT: usize = 0;
const OTHERS_WEIGHT: usize = 1;
const FIRST_GAIN: usize = 2;

/// The linearised equations of one block of infected compartments.
pub struct Floquet {
    /// The equations to integrate, whose states are the seasonal compartments, then the direction
    /// z, then the log-length s.
    field: VectorField,
    tolerance: Tolerance,
    orbit_start: Vec<f64>,
    period: f64,
    /// The direction last found, which is a good start for nearby parameters.
    direction: Vec<f64>,
    /// How closely the direction must repeat for its growth to give the exponent.
    repeat_tolerance: f64,
    /// The periods of power iteration before Arnoldi's method. Once that iteration has proved too
    /// slow, one is enough to clear the fast modes.
    power_periods: usize,
}

/// A direction multiplied by the monodromy matrix.
struct Image {
    direction: Vec<f64>,
    /// The logarithm of the growth in length.
    log_growth: f64,
}

impl Floquet {
    /// `mean_jacobian` is about the mean of A, and `slowest_exit_rate` the smallest mean rate at
    /// which one of the compartments empties.
    pub fn new(
        disease_free: &DiseaseFree,
        block: &[usize],
        period: f64,
        mean_jacobian: &Matrix,
        slowest_exit_rate: f64,
    ) -> Self {
        let orbit_start = disease_free.seasonal_start();
        let generations = (period * slowest_exit_rate).abs();
        let mut tolerance = Tolerance::relative(1e-9, orbit_start.len());
        tolerance.floors.extend(vec![NEGLIGIBLE; block.len()]);
        tolerance.floors.push(generations.clamp(1e-3, 1.0));
        let direction = match linalg::leading_eigenpair(mean_jacobian) {
            Some((_, eigenvector)) => eigenvector.data.into(),
            None => vec![1.0; block.len()],
        };
        Self {
            field: normalised_equations(disease_free, block),
            tolerance,
            orbit_start,
            period,
            direction,
            repeat_tolerance: 1e-8 * generations.clamp(1e-3, 100.0),
            power_periods: POWER_PERIODS,
        }
    }

    /// The exponent per day, with new infections weighted and `gains` added to the diagonal of A.
    /// It is found by power iteration on the monodromy matrix, helped by Arnoldi's method.
    pub fn exponent(&mut self, weights: Weights, gains: &[f64]) -> Result<f64, Breakdown> {
        let parameters = [&[weights.people, weights.others], gains].concat();
        self.direction = positive(&self.direction).normalize().data.into();
        let arnoldi_rounds = self.power_periods..self.power_periods + ARNOLDI_ROUNDS;
        for round in 1..=arnoldi_rounds.end {
            let image = self.apply_monodromy(&parameters, &self.direction)?;
            // For a positive matrix the growths of the components bracket the spectral radius
            // (Collatz 1942).
            let repeats = image
                .direction
                .iter()
                .zip(&self.direction)
                .all(|(new, old)| {
                    (new - old).abs() <= self.repeat_tolerance * new.abs().max(NEGLIGIBLE)
                });
            self.direction = image.direction;
            if repeats {
                return Ok(image.log_growth / self.period);
            }
            if arnoldi_rounds.contains(&round)
                && !self.improve_by_arnoldi(&parameters, image.log_growth)?
            {
                break;
            }
        }
        self.exponent_of_full_monodromy(&parameters)
    }

    /// Integrates over one period, from a direction of length 1.
    fn apply_monodromy(&self, parameters: &[f64], direction: &[f64]) -> Result<Image, Breakdown> {
        let start = [&self.orbit_start[..], direction, &[0.0]].concat();
        let tolerance = self.tolerance.clone();
        let mut solver = Solver::new(&self.field, parameters, &start, self.period, tolerance)?;
        let end = &solver.finish()?[self.orbit_start.len()..];
        Ok(Image {
            direction: end[..direction.len()].to_vec(),
            log_growth: end[direction.len()],
        })
    }

    /// Moves the direction to where power iteration would only creep, as among linked patches, and
    /// says whether it could.
    ///
    /// The monodromy matrix is divided by the growth of the last period, and each component is
    /// measured in its present size, so that small ones count.
    fn improve_by_arnoldi(
        &mut self,
        parameters: &[f64],
        last_log_growth: f64,
    ) -> Result<bool, Breakdown> {
        self.power_periods = 1;
        let scales = positive(&self.direction);
        let scaled_product = |scaled: &DVector<f64>| {
            let vector = scaled.component_mul(&scales);
            // The squares in a length must not underflow.
            let largest = vector.amax();
            let vector = &vector / largest;
            let image = self.apply_monodromy(parameters, vector.normalize().as_slice())?;
            let length = largest * vector.norm() * (image.log_growth - last_log_growth).exp();
            Ok(DVector::from(image.direction).component_div(&scales) * length)
        };
        let start = DVector::from_column_slice(&self.direction).component_div(&scales);
        let found = linalg::leading_vector(start, self.repeat_tolerance, scaled_product)?;
        let Some(scaled_eigenvector) = found else {
            return Ok(false);
        };
        // Only a positive direction that repeats is known to be the leading one.
        let eigenvector = scaled_eigenvector.component_mul(&scales);
        let eigenvector = &eigenvector / eigenvector.amax();
        self.direction = positive(eigenvector.as_slice()).normalize().data.into();
        Ok(true)
    }

    /// The exponent from the spectral radius of the whole matrix, at one integration a column.
    fn exponent_of_full_monodromy(&self, parameters: &[f64]) -> Result<f64, Breakdown> {
        let size = self.direction.len();
        let mut images = Vec::new();
        for column in 0..size {
            images.push(self.apply_monodromy(parameters, &unit_vector(size, column))?);
        }
        let log_scale = images
            .iter()
            .map(|image| image.log_growth)
            .fold(f64::NEG_INFINITY, f64::max);
        let scaled_monodromy = Matrix::from_fn(size, size, |row, column| {
            let image = &images[column];
            image.direction[row] * (image.log_growth - log_scale).exp()
        });
        let radius =
            linalg::spectral_radius(&scaled_monodromy).map_err(|_| Breakdown::TooMuchWork)?;
        Ok((log_scale + radius.ln()) / self.period)
    }
}

/// The equations of the disease-free orbit, of z and of s.
fn normalised_equations(disease_free: &DiseaseFree, block: &[usize]) -> VectorField {
    let mut graph = disease_free.graph.clone();
    let mut rates = disease_free.seasonal_rates.clone();
    let direction: Vec<NodeId> = (0..block.len())
        .map(|component| graph.insert(Node::State(rates.len() + component)))
        .collect();
    let product = jacobian_product(&mut graph, disease_free, block, &direction);
    let numerator = dot_product(&mut graph, &direction, &product);
    let squared_length = dot_product(&mut graph, &direction, &direction);
    let rayleigh_quotient = graph.div(numerator, squared_length);
    for (&product_component, &component) in product.iter().zip(&direction) {
        let stretch = graph.mul(rayleigh_quotient, component);
        rates.push(graph.sub(product_component, stretch));
    }
    rates.push(rayleigh_quotient);
    VectorField::new(&graph, &rates, FIRST_GAIN + block.len()).with_taylor_series()
}

/// Az, for the rows and columns of A in `block`.
fn jacobian_product(
    graph: &mut Graph,
    disease_free: &DiseaseFree,
    block: &[usize],
    direction: &[NodeId],
) -> Vec<NodeId> {
    let mut product = Vec::new();
    for (row, &component) in direction.iter().enumerate() {
        let gain = graph.insert(Node::Param(FIRST_GAIN + row));
        product.push(graph.mul(gain, component));
    }
    for entry in &disease_free.entries {
        if let Ok(row) = block.binary_search(&entry.row)
            && let Ok(column) = block.binary_search(&entry.column)
        {
            let weight = match entry.part {
                Part::PeopleInfections => graph.insert(Node::Param(PEOPLE_WEIGHT)),
                Part::OtherInfections => graph.insert(Node::Param(OTHERS_WEIGHT)),
                Part::Transitions => graph.constant(-1.0),
            };
            let coefficient = graph.mul(weight, entry.value);
            let term = graph.mul(coefficient, direction[column]);
            product[row] = graph.add(product[row], term);
        }
    }
    product
}

fn dot_product(graph: &mut Graph, left: &[NodeId], right: &[NodeId]) -> NodeId {
    let terms: Vec<NodeId> = left
        .iter()
        .zip(right)
        .map(|(&a, &b)| graph.mul(a, b))
        .collect();
    graph.sum(&terms)
}

/// The absolute values, none of them below [`NEGLIGIBLE`].
fn positive(direction: &[f64]) -> DVector<f64> {
    let magnitudes = direction
        .iter()
        .map(|component| component.abs().max(NEGLIGIBLE));
    DVector::from_vec(magnitudes.collect())
}
