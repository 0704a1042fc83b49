//! The disease-free state in closed form, by elimination: each step solves an equation that is
//! linear in one compartment, and substitutes the result into the others.
//!
//! An equation is a product that is zero at the disease-free state.

use super::algebra::{Algebra, Atom, AtomId, Product, Symbol};
use super::translation::{Lets, Translator};
use super::writing::has_short_form;
use crate::analysis::reproduction::uninfected_origin;
use crate::model::{Input, Model};
use crate::numerics::linalg::irreducible_blocks;

/// How closely the numerical state must satisfy an equation, relative to the size of its terms.
const TOLERANCE: f64 = 1e-6;
/// A longer solution would not help a reader, so the compartment keeps its name.
const MAX_SOLUTION_SIZE: usize = 60;
/// A longer expression is never shown, so nothing is substituted into it.
const MAX_SUBSTITUTED_SIZE: usize = 20 * MAX_SOLUTION_SIZE;

/// A compartment, and the expression that it equals.
pub struct SolvedState {
    pub state: usize,
    pub value: Product,
}

/// The compartments that could be solved for.
#[derive(Default)]
pub struct DiseaseFreeSolution {
    /// No value uses the compartment of an earlier entry.
    solved: Vec<SolvedState>,
}

impl DiseaseFreeSolution {
    /// Uses the balance equations first, and adds a conservation law whenever they run out.
    pub fn find(translator: &mut Translator<'_>) -> Self {
        let mut equations = balance_equations(translator);
        let conservation_laws = conservation_laws(translator);

        let mut solution = Self::default();
        solution.eliminate(translator, &mut equations);
        for law in conservation_laws {
            equations.push(solution.substitute_into(&mut translator.algebra, law));
            solution.eliminate(translator, &mut equations);
        }
        solution
    }

    /// Replaces each solved compartment in a product by its value.
    pub fn substitute_into(&self, algebra: &mut Algebra, mut product: Product) -> Product {
        for solved in &self.solved {
            product = substitute(algebra, &product, solved, MAX_SUBSTITUTED_SIZE);
        }
        product
    }

    /// Solves and removes equations for as long as any can be solved.
    fn eliminate(&mut self, translator: &mut Translator<'_>, equations: &mut Vec<Product>) {
        while let Some(solved) = solve_shortest(&mut translator.algebra, equations) {
            // Unnamed numbers would merge into decimals, so the compartment keeps its name.
            if translator.lets == Lets::Keep
                && has_long_decimals(&translator.algebra, &solved.value)
            {
                translator.has_avoided_number = true;
                continue;
            }
            for equation in equations.iter_mut() {
                *equation = substitute(
                    &mut translator.algebra,
                    equation,
                    &solved,
                    MAX_SUBSTITUTED_SIZE,
                );
            }
            self.solved.push(solved);
        }
    }
}

fn has_long_decimals(algebra: &Algebra, product: &Product) -> bool {
    let atoms = algebra.atoms_in([product], &[]);
    let inner = atoms
        .into_iter()
        .flat_map(|atom| algebra.atom(atom).operands());
    inner
        .chain([product])
        .any(|product| !has_short_form(product.number))
}

/// Removes the shortest equation that can be solved, and returns its solution.
fn solve_shortest(algebra: &mut Algebra, equations: &mut Vec<Product>) -> Option<SolvedState> {
    equations.retain(|equation| algebra.has_states(equation));
    equations.sort_by_cached_key(|equation| algebra.size(equation));
    for index in 0..equations.len() {
        if let Some(solved) = solve(algebra, &equations[index]) {
            equations.remove(index);
            return Some(solved);
        }
    }
    // A substitution may have left a compartment in a denominator.
    for index in 0..equations.len() {
        if algebra.size(&equations[index]) > 2 * MAX_SOLUTION_SIZE {
            break;
        }
        let cleared = algebra.over_common_denominator(&equations[index]);
        if let Some(solved) = solve(algebra, &cleared) {
            equations.remove(index);
            return Some(solved);
        }
    }
    None
}

/// The sum of some terms, if it is zero at the numerical disease-free state.
fn equation_if_satisfied(algebra: &mut Algebra, terms: &[Product]) -> Option<Product> {
    let values: Vec<f64> = terms
        .iter()
        .map(|term| algebra.scenario_value(term))
        .collect();
    let residual: f64 = values.iter().sum();
    let scale: f64 = values.iter().map(|value| value.abs()).sum();
    (residual.abs() <= TOLERANCE * scale).then(|| algebra.sum(terms))
}

fn balance_equations(translator: &mut Translator<'_>) -> Vec<Product> {
    let point = translator.point;
    point
        .occupied_compartments()
        .filter_map(|compartment| balance_equation(translator, compartment))
        .collect()
}

/// A compartment's inflows minus its outflows, without those that touch the infected.
fn balance_equation(translator: &mut Translator<'_>, compartment: usize) -> Option<Product> {
    let model = translator.model;
    let mut terms = Vec::new();
    for flow in &model.flows {
        let ends = [flow.from, flow.to];
        if !ends.contains(&Some(compartment)) || ends.iter().any(|&end| model.is_infected_end(end))
        {
            continue;
        }
        let sign = if flow.to == Some(compartment) {
            1.0
        } else {
            -1.0
        };
        terms.push(translator.rate(flow.rate)?.scaled(sign));
    }
    equation_if_satisfied(&mut translator.algebra, &terms)
}

/// An equation for each set of compartments that keeps its initial total. The sets that are tried
/// are each compartment with those that count towards it, the connected components of the flows,
/// and the model's groups.
fn conservation_laws(translator: &mut Translator<'_>) -> Vec<Product> {
    let model = translator.model;
    let point = translator.point;
    let all: Vec<usize> = (0..point.state.len()).collect();
    let origins: Vec<Option<usize>> = all
        .iter()
        .map(|&compartment| uninfected_origin(model, compartment))
        .collect();

    let mut sets: Vec<Vec<usize>> = Vec::new();
    for compartment in point.occupied_compartments() {
        let has_this_origin = |&other: &usize| origins[other] == Some(compartment);
        sets.push(all.iter().copied().filter(has_this_origin).collect());
    }
    sets.extend(irreducible_blocks(&all, |a, b| are_linked(model, a, b)));
    for group in model.groups() {
        sets.push(group.compartments().collect());
    }
    sets.iter()
        .filter_map(|members| conservation_law(translator, members))
        .collect()
}

/// Whether a flow joins two compartments, in either direction.
fn are_linked(model: &Model, a: usize, b: usize) -> bool {
    model.flows.iter().any(|flow| {
        let ends = [flow.from, flow.to];
        ends == [Some(a), Some(b)] || ends == [Some(b), Some(a)]
    })
}

/// The total of some compartments minus their initial total.
fn conservation_law(translator: &mut Translator<'_>, members: &[usize]) -> Option<Product> {
    let initial_total = initial_total(translator, members)?;
    let mut terms: Vec<Product> = members
        .iter()
        .map(|&member| translator.state(member))
        .collect();
    terms.push(initial_total.negated());
    let law = equation_if_satisfied(&mut translator.algebra, &terms)?;
    if translator.lets == Lets::Inline
        || !initial_total.is_constant()
        || initial_total.number == 1.0
    {
        return Some(law);
    }
    // A plain number gives way to the name of the total, or else a compartment keeps its name.
    translator.has_avoided_number = true;
    terms.pop();
    terms.push(name_of_total(translator, members)?.negated());
    Some(translator.algebra.sum(&terms))
}

pub fn initial_total(translator: &mut Translator<'_>, members: &[usize]) -> Option<Product> {
    let mut initial_values = Vec::new();
    for &member in members {
        initial_values.push(initial_value(translator, member)?);
    }
    Some(translator.algebra.sum(&initial_values))
}

/// The symbol of a `let` that is the sum of exactly these compartments, taken as a constant.
pub fn name_of_total(translator: &mut Translator<'_>, members: &[usize]) -> Option<Product> {
    let model = translator.model;
    let mut state = vec![0.0; model.compartments.len()];
    for (index, amount) in state.iter_mut().enumerate() {
        *amount = (2.0 + index as f64).sqrt();
    }
    let total: f64 = members.iter().map(|&member| state[member]).sum();
    let values = model.graph.values(&[], f64::NAN, &state);
    let &(node, _) = model
        .names
        .iter()
        .find(|(node, _)| (values[node.index()] / total - 1.0).abs() < 1e-12)?;
    Some(
        translator
            .algebra
            .symbol(Symbol::Let(node), translator.point.value_at_start(node)),
    )
}

/// A compartment's initial value as a formula. It is a plain number if the scenario sets it, or if
/// it follows from other initial values.
fn initial_value(translator: &mut Translator<'_>, compartment: usize) -> Option<Product> {
    let instance = &translator.point.instance;
    let node = translator.model.compartments[compartment].initial;
    if instance.is_set(Input::Initial(compartment))
        || translator.model.graph.dependencies(node).state
    {
        Some(Product::constant(instance.initial()[compartment]))
    } else {
        translator.mean(node)
    }
}

/// The shortest solution that makes one of an equation's factors zero.
fn solve(algebra: &mut Algebra, equation: &Product) -> Option<SolvedState> {
    let mut solutions = Vec::new();
    for (&atom, &exponent) in &equation.factors {
        if exponent <= 0 {
            continue;
        }
        let factor = Product::factor(atom, 1);
        let states: Vec<usize> = algebra.states_in(&factor).collect();
        for state in states {
            if let Some(value) = solve_for(algebra, &factor, state) {
                solutions.push(SolvedState { state, value });
            }
        }
    }
    solutions
        .into_iter()
        .min_by_key(|solved| algebra.size(&solved.value))
}

/// The root of an equation that is linear in `state`, if it is short and agrees with the numerical
/// state. A root of zero is refused, since the compartment is occupied.
fn solve_for(algebra: &mut Algebra, equation: &Product, state: usize) -> Option<Product> {
    let Linear { slope, intercept } = as_linear(algebra, equation, state)?;
    if slope.is_zero() || intercept.is_zero() {
        return None;
    }
    let root = intercept.over(&slope).negated();
    let symbol = algebra.symbol(Symbol::State(state), f64::NAN);
    let ratio = algebra.scenario_value(&root) / algebra.scenario_value(&symbol);
    let agrees = (ratio - 1.0).abs() < 100.0 * TOLERANCE;
    (agrees && algebra.size(&root) <= MAX_SOLUTION_SIZE).then_some(root)
}

/// `slope` times a compartment, plus `intercept`.
struct Linear {
    slope: Product,
    intercept: Product,
}

/// `None` unless the product is linear in `state`.
fn as_linear(algebra: &mut Algebra, product: &Product, state: usize) -> Option<Linear> {
    let atoms = product.factors.keys().copied();
    let dependent: Vec<AtomId> = atoms
        .filter(|&atom| algebra.depends_on(atom, state))
        .collect();
    let atom = match dependent[..] {
        [] => {
            return Some(Linear {
                slope: Product::constant(0.0),
                intercept: product.clone(),
            });
        }
        [atom] if product.exponent_of(atom) == 1 => atom,
        _ => return None,
    };
    let other_factors = product.over(&Product::factor(atom, 1));
    match algebra.atom(atom).clone() {
        Atom::Symbol(_) => Some(Linear {
            slope: other_factors,
            intercept: Product::constant(0.0),
        }),
        Atom::Sum(terms) => {
            let mut slopes = Vec::new();
            let mut intercepts = Vec::new();
            for term in &terms {
                let linear = as_linear(algebra, term, state)?;
                slopes.push(linear.slope);
                intercepts.push(linear.intercept);
            }
            Some(Linear {
                slope: algebra.sum(&slopes).times(&other_factors),
                intercept: algebra.sum(&intercepts).times(&other_factors),
            })
        }
        Atom::Unary(..) | Atom::Binary(..) => None,
    }
}

/// A product with one compartment replaced by its value. One longer than `max_size` is left as it is.
pub fn substitute(
    algebra: &mut Algebra,
    product: &Product,
    solved: &SolvedState,
    max_size: usize,
) -> Product {
    if algebra.size(product) > max_size {
        return product.clone();
    }
    let mut result = Product::constant(product.number);
    for (&atom, &exponent) in &product.factors {
        let factor = if algebra.depends_on(atom, solved.state) {
            substitute_in_atom(algebra, atom, solved).pow(exponent)
        } else {
            Product::factor(atom, exponent)
        };
        result = result.times(&factor);
    }
    result
}

/// The atom must depend on the solved compartment.
fn substitute_in_atom(algebra: &mut Algebra, atom: AtomId, solved: &SolvedState) -> Product {
    match algebra.atom(atom).clone() {
        Atom::Symbol(_) => solved.value.clone(),
        Atom::Sum(terms) => {
            let terms: Vec<Product> = terms
                .iter()
                .map(|term| substitute(algebra, term, solved, usize::MAX))
                .collect();
            algebra.sum(&terms)
        }
        Atom::Unary(op, argument) => {
            let argument = substitute(algebra, &argument, solved, usize::MAX);
            algebra.call(Atom::Unary(op, argument))
        }
        Atom::Binary(op, left, right) => {
            let left = substitute(algebra, &left, solved, usize::MAX);
            let right = substitute(algebra, &right, solved, usize::MAX);
            algebra.call(Atom::Binary(op, left, right))
        }
    }
}
