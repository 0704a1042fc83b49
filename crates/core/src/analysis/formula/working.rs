//! The steps to R₀ that a paper prints: the disease-free state, F, V and FV⁻¹. Each is given only
//! if it agrees with the numbers, in the scenario and around it.

use super::algebra::{Algebra, Atom, Product, Symbol};
use super::derivation::Derivation;
use super::elasticities::elasticities;
use super::endemic::{Endemic, endemic};
use super::infection_graph::{Edge, Ends};
use super::point::Point;
use super::search::Verified;
use super::writing::{DIGITS, MAX_WRITTEN_SIZE, Writer, symbol_name};
use super::{Formula, NamedQuantity, derive};
use crate::language::Symbolic;
use crate::messages::{Failure, Note};
use crate::model::Instance;
use crate::numerics::linalg::Matrix;

/// The most infected compartments whose matrices are written.
const MAX_MATRIX_SIZE: usize = 12;
const TOLERANCE: f64 = 1e-6;

type SymbolicMatrix = Vec<Vec<Product>>;

/// Row by row, in the order of the infected compartments and in the model's unit of time.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SymbolicMatrices {
    pub f: Vec<Vec<Symbolic>>,
    pub v: Vec<Vec<Symbolic>>,
    pub next_generation: Option<Vec<Vec<Symbolic>>>,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Working {
    pub formula: Formula,
    /// Each compartment. One without a formula stands for its own value in the other formulas.
    pub disease_free: Vec<NamedQuantity>,
    pub matrices: Option<SymbolicMatrices>,
    /// The `let`s that those use.
    pub names: Vec<NamedQuantity>,
    /// For each parameter that R₀ depends on, those of the largest circuit. Empty if that has no
    /// formula in the parameters alone.
    pub elasticities: Vec<NamedQuantity>,
    pub endemic: Option<Endemic>,
}

/// The notes of R₀ itself are added to `notes`.
pub fn working(instance: &Instance<'_>, notes: &mut Vec<Note>) -> Result<Working, Failure> {
    let mut working = Working::default();
    let formula = derive(instance, notes, &mut |verified, scenario| {
        working = steps(verified, scenario)
    })?;
    Ok(Working { formula, ..working })
}

fn steps(verified: &mut Verified<'_>, scenario: &Point<'_>) -> Working {
    let model = scenario.instance.model();
    let points: Vec<&Point<'_>> = std::iter::once(scenario)
        .chain(&verified.check_points)
        .collect();
    let elasticities = elasticities(&mut verified.inlined, &points);
    let derivation = verified
        .abbreviated
        .as_mut()
        .unwrap_or(&mut verified.inlined);
    let states: Vec<Option<Product>> = (0..model.compartments.len())
        .map(|compartment| disease_free_value(derivation, compartment, &points))
        .collect();
    let matrices = matrices(derivation, &points);

    let algebra = &derivation.algebra;
    let writer = Writer {
        algebra,
        model,
        digits: DIGITS,
        aliases: &[],
    };
    let write_matrix = |matrix: &SymbolicMatrix| {
        matrix
            .iter()
            .map(|row| row.iter().map(|entry| writer.write(entry)).collect())
            .collect()
    };
    let mut disease_free = Vec::new();
    for (compartment, formula) in states.iter().enumerate() {
        disease_free.push(NamedQuantity {
            name: model.column(compartment).name.clone(),
            value: if scenario.is_empty[compartment] {
                0.0
            } else {
                scenario.state[compartment]
            },
            formula: formula.as_ref().map(|formula| writer.write(formula)),
        });
    }
    let entries = matrices.iter().flatten().flatten();
    let mut names = Vec::new();
    for id in algebra.atoms_in(
        states.iter().flatten().chain(entries),
        &derivation.let_definitions,
    ) {
        if let Atom::Symbol(symbol @ Symbol::Let(node)) = *algebra.atom(id) {
            names.push(NamedQuantity {
                name: symbol_name(model, symbol).into(),
                value: scenario.value_at_start(node),
                formula: algebra
                    .definition(id, &derivation.let_definitions)
                    .map(|definition| writer.write(definition)),
            });
        }
    }
    Working {
        formula: Formula::default(),
        disease_free,
        matrices: (matrices.len() >= 2).then(|| SymbolicMatrices {
            f: write_matrix(&matrices[0]),
            v: write_matrix(&matrices[1]),
            next_generation: matrices.get(2).map(write_matrix),
        }),
        names,
        elasticities,
        endemic: endemic(&points, &verified.zero_parameters),
    }
}

fn evaluate(derivation: &Derivation, product: &Product, point: &Point<'_>) -> f64 {
    let atom_values = derivation.atom_values(point);
    product.evaluate(|atom| atom_values[atom])
}

fn disease_free_value(
    derivation: &mut Derivation,
    compartment: usize,
    points: &[&Point<'_>],
) -> Option<Product> {
    if points.iter().all(|point| point.is_empty[compartment]) {
        return Some(Product::constant(0.0));
    }
    let symbol = derivation
        .algebra
        .symbol(Symbol::State(compartment), f64::NAN);
    let value = derivation
        .disease_free
        .substitute_into(&mut derivation.algebra, symbol.clone());
    let agrees = |point: &&Point<'_>| {
        let largest = point.state.iter().copied().fold(0.0, f64::max);
        (evaluate(derivation, &value, point) - point.state[compartment]).abs()
            <= TOLERANCE * point.state[compartment] + 1e-12 * largest
    };
    (value != symbol
        && derivation.algebra.size(&value) <= MAX_WRITTEN_SIZE
        && points.iter().all(agrees))
    .then_some(value)
}

/// F, V and FV⁻¹, as far as they are short and agree with the numbers.
fn matrices(derivation: &mut Derivation, points: &[&Point<'_>]) -> Vec<SymbolicMatrix> {
    let model = points[0].instance.model();
    let infected = model.infected();
    if infected.len() > MAX_MATRIX_SIZE {
        return Vec::new();
    }
    let graph = &derivation.infection_graph;
    let rate = |edge: Option<&Edge>| edge.map_or(Product::constant(0.0), |edge| edge.rate.clone());
    let matrix_of = |entry: &dyn Fn(Ends) -> Product| -> SymbolicMatrix {
        infected
            .iter()
            .map(|&to| {
                infected
                    .iter()
                    .map(|&from| entry(Ends { from, to }))
                    .collect()
            })
            .collect()
    };
    let f = matrix_of(&|ends| rate(graph.infections.get(&ends)));
    let v = matrix_of(&|ends| {
        if ends.from == ends.to {
            rate(graph.exits.get(&ends.from))
        } else {
            rate(graph.transitions.get(&ends)).negated()
        }
    });
    let next_generation = divide(&mut derivation.algebra, &f, &v);

    let mut matrices = vec![f, v];
    matrices.extend(next_generation);
    for point in points {
        let atom_values = derivation.atom_values(point);
        let inverse = point
            .v
            .clone()
            .try_inverse()
            .unwrap_or_else(|| &point.v * f64::NAN);
        let numerical: [Matrix; 3] = [
            &point.f * model.time_unit(),
            &point.v * model.time_unit(),
            &point.f * inverse,
        ];
        let agrees = |(matrix, numbers): &(&SymbolicMatrix, &Matrix)| {
            matrix
                .iter()
                .flatten()
                .zip(&numbers.transpose())
                .all(|(entry, number)| {
                    let error = (entry.evaluate(|atom| atom_values[atom]) - number).abs();
                    derivation.algebra.size(entry) <= MAX_WRITTEN_SIZE
                        && error <= TOLERANCE * number.abs() + 1e-12 * numbers.amax()
                })
        };
        let confirmed = matrices.iter().zip(&numerical).take_while(agrees).count();
        matrices.truncate(confirmed);
    }
    matrices
}

/// FV⁻¹, by Gauss–Jordan elimination on columns. V is an M-matrix, so it needs no pivoting.
fn divide(algebra: &mut Algebra, f: &SymbolicMatrix, v: &SymbolicMatrix) -> Option<SymbolicMatrix> {
    let size = v.len();
    let mut stacked = [&v[..], f].concat();
    for pivot in (0..size).rev() {
        let pivot_row = stacked[pivot].clone();
        if pivot_row[pivot].is_zero() || algebra.total_size(&pivot_row) > size * MAX_WRITTEN_SIZE {
            return None;
        }
        for row in &mut stacked {
            row[pivot] = row[pivot].over(&pivot_row[pivot]);
            for column in (0..size).filter(|&column| column != pivot) {
                let taken = row[pivot].times(&pivot_row[column]);
                row[column] = algebra.plain_sum(&[row[column].clone(), taken.negated()]);
            }
        }
    }
    Some(stacked.split_off(size))
}
