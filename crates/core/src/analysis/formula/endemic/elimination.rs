//! Eliminates all unknowns but one, each from an equation that is linear in it.

use super::equations::{Equation, Equations};
use crate::analysis::formula::algebra::{Algebra, Atom, Product};
use crate::analysis::formula::disease_free::{SolvedState, substitute};

/// A longer equation is given up.
const MAX_SIZE: usize = 6000;

pub struct Reduced {
    pub kept: usize,
    /// Of a polynomial in the kept unknown, from the power 0 up.
    pub coefficients: Vec<Product>,
    /// Each in terms of the kept unknown and of those before it.
    pub others: Vec<SolvedState>,
}

pub fn eliminate(algebra: &mut Algebra, equations: &Equations, kept: usize) -> Option<Reduced> {
    let originals: Vec<Equation> = equations
        .list
        .iter()
        .map(|equation| essential_part(algebra, &equation.residual, equation.owner))
        .collect();
    let mut unused = originals.clone();
    let mut left = originals.clone();
    let mut solutions: Vec<SolvedState> = Vec::new();
    // As in Gauss–Jordan elimination, no solution holds a solved unknown. Common factors then cancel
    // within each solution, and do not raise the polynomial's degree.
    while let Some((index, solved)) = solve_one(algebra, &left, kept) {
        for earlier in &mut solutions {
            earlier.value = substitute_all(algebra, &earlier.value, std::slice::from_ref(&solved))?;
        }
        solutions.push(solved);
        unused.remove(index);
        left.clear();
        for equation in &unused {
            let substituted = substitute_all(algebra, &equation.residual, &solutions)?;
            left.push(essential_part(algebra, &substituted, equation.owner));
        }
    }
    left.retain(|equation| {
        algebra
            .states_in(&equation.residual)
            .all(|unknown| unknown == kept)
    });
    let polynomials = left
        .iter()
        .filter_map(|equation| normalised(algebra.coefficients(&equation.residual, kept)?));
    let coefficients = polynomials.min_by_key(Vec::len)?;

    // An unknown's own equation often gives a shorter formula than the elimination did.
    let count = solutions.len();
    for equation in &originals {
        solutions.extend(
            equation
                .owner
                .and_then(|unknown| solve_for(algebra, &equation.residual, unknown)),
        );
    }
    let mut known = vec![kept];
    let mut others = Vec::new();
    for _ in 0..count {
        let is_ready = |solved: &&SolvedState| {
            !known.contains(&solved.state)
                && algebra
                    .states_in(&solved.value)
                    .all(|unknown| known.contains(&unknown))
        };
        let next = solutions
            .iter()
            .filter(is_ready)
            .min_by_key(|solved| algebra.size(&solved.value))?;
        known.push(next.state);
        others.push(SolvedState {
            state: next.state,
            value: next.value.clone(),
        });
    }
    Some(Reduced {
        kept,
        coefficients,
        others,
    })
}

/// `None` if the result is too long.
fn substitute_all(
    algebra: &mut Algebra,
    product: &Product,
    solutions: &[SolvedState],
) -> Option<Product> {
    let mut result = product.clone();
    for solved in solutions {
        result = substitute(algebra, &result, solved, MAX_SIZE);
    }
    let result =
        (algebra.size(&result) <= MAX_SIZE).then(|| algebra.over_common_denominator(&result))?;
    (algebra.size(&result) <= MAX_SIZE).then_some(result)
}

/// The numerator of an equation, without the factors that cannot be zero while every unknown is
/// above zero.
fn essential_part(algebra: &mut Algebra, residual: &Product, owner: Option<usize>) -> Equation {
    let mut essential = Product::constant(1.0);
    for (atom, exponent) in algebra.over_common_denominator(residual).factors {
        if exponent > 0 && algebra.is_variable(atom) && may_be_zero(algebra, atom) {
            essential.factors.insert(atom, 1);
        }
    }
    Equation {
        residual: essential,
        owner,
    }
}

/// Sums of parameters are taken to keep their signs.
fn may_be_zero(algebra: &Algebra, atom: usize) -> bool {
    match algebra.atom(atom) {
        Atom::Symbol(_) => false,
        Atom::Sum(terms) => terms.iter().any(|term| {
            term.number < 0.0
                || term
                    .factors
                    .keys()
                    .any(|&inner| algebra.is_variable(inner) && may_be_zero(algebra, inner))
        }),
        Atom::Unary(..) | Atom::Binary(..) => true,
    }
}

/// Solves one equation, and gives its index: for its own unknown if one can be, and else the shortest for any.
fn solve_one(
    algebra: &mut Algebra,
    equations: &[Equation],
    kept: usize,
) -> Option<(usize, SolvedState)> {
    let mut order: Vec<usize> = (0..equations.len()).collect();
    let mut attempts: Vec<(usize, usize)> = order
        .iter()
        .filter_map(|&index| Some((index, equations[index].owner?)))
        .collect();
    order.sort_by_key(|&index| algebra.size(&equations[index].residual));
    for index in order {
        attempts.extend(
            algebra
                .states_in(&equations[index].residual)
                .map(|unknown| (index, unknown)),
        );
    }
    attempts.retain(|&(_, unknown)| unknown != kept);
    attempts.into_iter().find_map(|(index, unknown)| {
        Some((
            index,
            solve_for(algebra, &equations[index].residual, unknown)?,
        ))
    })
}

fn solve_for(algebra: &mut Algebra, equation: &Product, state: usize) -> Option<SolvedState> {
    let [intercept, slope] =
        <[Product; 2]>::try_from(algebra.coefficients(equation, state)?).ok()?;
    (!intercept.is_zero()).then(|| SolvedState {
        state,
        value: intercept.over(&slope).negated(),
    })
}

/// A polynomial without the root 0, common factors or fractions, and with a positive leading
/// coefficient. `None` if it then has no root.
fn normalised(mut coefficients: Vec<Product>) -> Option<Vec<Product>> {
    let zero_roots = coefficients
        .iter()
        .take_while(|coefficient| coefficient.is_zero())
        .count();
    coefficients.drain(..zero_roots);
    let nonzero = || {
        coefficients
            .iter()
            .filter(|coefficient| !coefficient.is_zero())
    };
    let mut common = Product::constant(coefficients.last()?.number);
    for &atom in nonzero().flat_map(|coefficient| coefficient.factors.keys()) {
        let lowest = nonzero()
            .map(|coefficient| coefficient.exponent_of(atom))
            .min()?;
        if lowest != 0 {
            common.factors.insert(atom, lowest);
        }
    }
    (coefficients.len() > 1).then(|| {
        coefficients
            .iter()
            .map(|coefficient| coefficient.over(&common))
            .collect()
    })
}
