//! The endemic equilibrium of a model with one strain: a polynomial in one unknown, and the other
//! unknowns in terms of that. It is given only if every numerical endemic equilibrium satisfies it.

mod elimination;
mod equations;

use super::NamedQuantity;
use super::algebra::{Algebra, Atom, AtomId, Product, Symbol};
use super::point::Point;
use super::translation::{Lets, Translator};
use super::writing::{DIGITS, MAX_WRITTEN_SIZE, Writer, symbol_name, unused_letter};
use crate::analysis::long_run::equilibria;
use crate::language::Symbolic;
use elimination::{Reduced, eliminate};
use equations::Equations;

const MAX_COMPARTMENTS: usize = 14;
/// The most unknowns that are tried as the polynomial's.
const MAX_ATTEMPTS: usize = 4;
const MAX_ABBREVIATIONS: usize = 24;
const TOLERANCE: f64 = 1e-6;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Endemic {
    /// A compartment, or a force of infection.
    pub unknown: String,
    /// Of each power of the unknown from 0 up, with their values in the scenario.
    pub coefficients: Vec<NamedQuantity>,
    /// The root of a polynomial of degree 1.
    pub root: Option<Symbolic>,
    /// The other unknowns, each in terms of those before it.
    pub others: Vec<(String, Symbolic)>,
    /// The forces of infection and the abbreviations that those use.
    pub names: Vec<(String, Symbolic)>,
}

/// `points` begins with the scenario. `None` if there is no short form, or no endemic equilibrium to
/// check one against.
pub fn endemic(points: &[&Point<'_>], zero_parameters: &[usize]) -> Option<Endemic> {
    let model = points[0].instance.model();
    if model.strains().len() != 1 || model.compartments.len() > MAX_COMPARTMENTS {
        return None;
    }
    let mut endemic_points = Vec::new();
    for point in points {
        let mut found = equilibria(&point.instance).ok()?.list;
        found.retain(|equilibrium| !equilibrium.strains.is_empty());
        endemic_points.extend(
            found
                .into_iter()
                .map(|equilibrium| point.moved_to(equilibrium.state)),
        );
    }
    // The last is the most general, since the scenario may have a parameter at 0.
    let mut translator = Translator::new(
        &model.graph,
        endemic_points.last()?,
        zero_parameters,
        Lets::Keep,
    );
    let equations = Equations::new(&mut translator)?;

    let forces = equations.forces.iter().take(1).map(|force| force.unknown);
    let infected_people = model
        .infected()
        .into_iter()
        .rev()
        .filter(|&compartment| model.is_person(compartment));
    let mut candidates: Vec<Reduced> = Vec::new();
    for kept in forces.chain(infected_people).take(MAX_ATTEMPTS) {
        let reduced = eliminate(&mut translator.algebra, &equations, kept);
        let holds = |reduced: &Reduced| {
            endemic_points.iter().all(|point| {
                holds_at(
                    reduced,
                    &atom_values(&translator.algebra, &equations, point),
                    &translator.algebra,
                )
            })
        };
        candidates.extend(reduced.filter(holds));
    }
    candidates.sort_by_key(|reduced| {
        (
            reduced.coefficients.len(),
            translator.algebra.total_size(&reduced.coefficients),
        )
    });
    candidates
        .iter()
        .find_map(|reduced| write(&translator, &equations, reduced, points[0]))
}

fn atom_values(algebra: &Algebra, equations: &Equations, point: &Point<'_>) -> Vec<f64> {
    let values_with = |unknowns: &[f64]| {
        algebra.atom_values(|symbol| match symbol {
            Symbol::Parameter(index) => point.instance.parameters()[index],
            Symbol::Let(node) => point.value_at_start(node),
            Symbol::State(unknown) => unknowns.get(unknown).copied().unwrap_or(f64::NAN),
        })
    };
    let without_forces = values_with(&point.state);
    let forces = equations
        .forces
        .iter()
        .map(|force| force.definition.evaluate(|atom| without_forces[atom]));
    values_with(
        &point
            .state
            .iter()
            .copied()
            .chain(forces)
            .collect::<Vec<f64>>(),
    )
}

fn holds_at(reduced: &Reduced, atom_values: &[f64], algebra: &Algebra) -> bool {
    let value = |product: &Product| product.evaluate(|atom| atom_values[atom]);
    let value_of_unknown = |unknown: usize| {
        algebra
            .unknown(unknown)
            .map_or(f64::NAN, |atom| atom_values[atom])
    };
    let root = value_of_unknown(reduced.kept);
    let terms = || {
        reduced
            .coefficients
            .iter()
            .zip(0..)
            .map(|(coefficient, power)| value(coefficient) * root.powi(power))
    };
    let is_root = terms().sum::<f64>().abs() <= TOLERANCE * terms().map(f64::abs).sum::<f64>();
    is_root
        && reduced.others.iter().all(|solved| {
            (value(&solved.value) - value_of_unknown(solved.state)).abs()
                <= TOLERANCE * value_of_unknown(solved.state).abs()
        })
}

/// The sums of parameters that the coefficients use more than once, if they are long.
fn repeated_sums(algebra: &Algebra, coefficients: &[Product]) -> Vec<AtomId> {
    if algebra.total_size(coefficients) <= MAX_WRITTEN_SIZE / 3 {
        return Vec::new();
    }
    let mut atoms = algebra.atoms_in(coefficients, &[]);
    let users: Vec<&Product> = atoms
        .iter()
        .flat_map(|&atom| algebra.atom(atom).operands())
        .chain(coefficients)
        .collect();
    atoms.retain(|&atom| {
        matches!(algebra.atom(atom), Atom::Sum(_))
            && users
                .iter()
                .filter(|user| user.exponent_of(atom) != 0)
                .count()
                > 1
    });
    atoms.retain(|&atom| !matches!(algebra.atom(atom), Atom::Sum(terms) if terms.len() == 2 && terms[0].is_constant()));
    atoms
}

/// `None` if it is too long to help.
fn write(
    translator: &Translator<'_>,
    equations: &Equations,
    reduced: &Reduced,
    scenario: &Point<'_>,
) -> Option<Endemic> {
    let Translator {
        algebra,
        model,
        let_definitions,
        ..
    } = translator;
    let mut aliases: Vec<(AtomId, String)> = Vec::new();
    for force in &equations.forces {
        aliases.push((algebra.unknown(force.unknown)?, force.name.clone()));
    }
    let sums = repeated_sums(algebra, &reduced.coefficients);
    let letter = unused_letter(model, &["k", "g", "q", "w", "z"]);
    aliases.extend(
        sums.iter()
            .zip(1..)
            .map(|(&atom, number)| (atom, format!("{letter}_{number}"))),
    );
    let writer = Writer {
        algebra,
        model,
        digits: DIGITS,
        aliases: &aliases,
    };
    let name_of = |unknown: usize| {
        Some(
            writer
                .write(&Product::factor(algebra.unknown(unknown)?, 1))
                .to_string(),
        )
    };

    let mut names = Vec::new();
    let other_values = reduced.others.iter().map(|solved| &solved.value);
    for id in algebra.atoms_in(
        reduced.coefficients.iter().chain(other_values),
        let_definitions,
    ) {
        if let Atom::Symbol(symbol) = *algebra.atom(id)
            && let Some(definition) = algebra.definition(id, let_definitions)
        {
            names.push((
                symbol_name(model, symbol).into(),
                Writer {
                    aliases: &[],
                    ..writer
                }
                .write(definition),
            ));
        }
    }
    for force in &equations.forces {
        names.push((
            force.name.clone(),
            Writer {
                aliases: &[],
                ..writer
            }
            .write(&force.definition),
        ));
    }
    for (index, (atom, name)) in aliases.iter().enumerate().skip(equations.forces.len()) {
        names.push((
            name.clone(),
            Writer {
                aliases: &aliases[..index],
                ..writer
            }
            .write(&Product::factor(*atom, 1)),
        ));
    }

    let values = atom_values(algebra, equations, scenario);
    let letter = unused_letter(model, &["a", "c", "A", "C", "P"]);
    let coefficient = |(power, product): (usize, &Product)| NamedQuantity {
        name: format!("{letter}_{power}"),
        value: product.evaluate(|atom| values[atom]),
        formula: Some(writer.write(product)),
    };
    let endemic = Endemic {
        unknown: name_of(reduced.kept)?,
        coefficients: reduced
            .coefficients
            .iter()
            .enumerate()
            .map(coefficient)
            .collect(),
        root: match &reduced.coefficients[..] {
            [constant, slope] => Some(writer.write(&constant.over(slope).negated())),
            _ => None,
        },
        others: reduced
            .others
            .iter()
            .map(|solved| Some((name_of(solved.state)?, writer.write(&solved.value))))
            .collect::<Option<_>>()?,
        names,
    };
    let coefficients = endemic
        .coefficients
        .iter()
        .filter_map(|coefficient| coefficient.formula.as_ref());
    let mut formulas = endemic
        .others
        .iter()
        .chain(&endemic.names)
        .map(|(_, formula)| formula)
        .chain(coefficients);
    let is_short =
        formulas.all(|Symbolic(expression)| expression.terms.len() <= 2 * MAX_WRITTEN_SIZE);
    (is_short && sums.len() <= MAX_ABBREVIATIONS).then_some(endemic)
}
