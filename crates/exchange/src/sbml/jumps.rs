//! Expresses an event's changes of states as the actions of measures.

use crate::expression::{Expression, Operator, Term};
use crate::system::{Action, is_constant};
use indexmap::IndexMap;
use std::collections::HashSet;

/// How far a gain may differ from the loss that it matches.
const TOLERANCE: f64 = 1e-12;

pub struct Jump {
    pub action: Action,
    pub size: Expression,
}

/// A sum of multiples of states, and a constant.
struct Affine {
    coefficients: IndexMap<String, Expression>,
    constant: Expression,
}

impl Affine {
    fn of(expression: &Expression, varying: &HashSet<String>) -> Option<Self> {
        let mut affine = Self {
            coefficients: IndexMap::new(),
            constant: 0.0.into(),
        };
        affine.add(expression, 1.0.into(), varying)?;
        Some(affine)
    }

    /// Adds a multiple of an expression, if that is affine.
    fn add(
        &mut self,
        expression: &Expression,
        factor: Expression,
        varying: &HashSet<String>,
    ) -> Option<()> {
        if is_constant(expression, varying) {
            if expression.as_number() != Some(0.0) {
                self.constant = self.constant.clone() + factor * expression.clone();
            }
            return Some(());
        }
        match expression.term() {
            Term::Name(state) => {
                let coefficient = self.coefficients.entry(state.clone()).or_insert(0.0.into());
                *coefficient = coefficient.clone() + factor;
                Some(())
            }
            Term::Apply(Operator::Add, terms) if terms.len() <= crate::limits::DEPTH => terms
                .iter()
                .try_for_each(|term| self.add(term, factor.clone(), varying)),
            Term::Apply(Operator::Negate, operand) => self.add(&operand[0], -factor, varying),
            Term::Apply(Operator::Divide, sides) if is_constant(&sides[1], varying) => {
                self.add(&sides[0], factor / sides[1].clone(), varying)
            }
            Term::Apply(Operator::Multiply, factors) => {
                let factors = factors.iter().cloned();
                let (constants, changing): (Vec<_>, Vec<_>) =
                    factors.partition(|part| is_constant(part, varying));
                let [only] = &changing[..] else {
                    return None;
                };
                self.add(
                    only,
                    factor * Expression::apply(Operator::Multiply, constants),
                    varying,
                )
            }
            _ => None,
        }
    }
}

/// Each state may lose a share of itself, which one other may gain, and may gain or lose a number.
/// `value` evaluates a constant.
pub fn as_actions(
    assignments: &[(&str, Expression)],
    varying: &HashSet<String>,
    value: &dyn Fn(&Expression) -> f64,
) -> Option<Vec<Jump>> {
    let mut lost_shares: IndexMap<&str, Expression> = IndexMap::new();
    // By source: the state that gains, and the share.
    let mut gains: IndexMap<String, (&str, Expression)> = IndexMap::new();
    let mut numbers = Vec::new();
    for &(state, ref assigned) in assignments {
        let mut affine = Affine::of(assigned, varying)?;
        let kept = affine
            .coefficients
            .shift_remove(state)
            .unwrap_or(0.0.into());
        if kept.as_number() != Some(1.0) {
            lost_shares.insert(state, Expression::from(1.0) - kept);
        }
        for (source, share) in affine.coefficients {
            if gains.insert(source, (state, share)).is_some() {
                return None;
            }
        }
        let number = value(&affine.constant);
        if !number.is_finite() {
            return None;
        } else if number < 0.0 {
            numbers.push(Jump {
                action: Action::RemoveNumber(state.into()),
                size: -affine.constant,
            });
        } else if affine.constant.as_number() != Some(0.0) {
            numbers.push(Jump {
                action: Action::Add(state.into()),
                size: affine.constant,
            });
        }
    }

    // Measures act one after another, so no state may both gain and lose a share.
    if gains
        .values()
        .any(|(state, _)| lost_shares.contains_key(state))
    {
        return None;
    }
    let mut jumps = Vec::new();
    for (state, share) in lost_shares {
        let gain = gains.shift_remove(state);
        let is_conserved = gain
            .as_ref()
            .is_none_or(|(_, gained)| (value(gained) - value(&share)).abs() < TOLERANCE);
        if !is_conserved || !(0.0..=1.0).contains(&value(&share)) {
            return None;
        }
        jumps.push(match gain {
            Some((to, size)) => Jump {
                action: Action::MoveShare(state.into(), Some(to.into())),
                size,
            },
            None => Jump {
                action: Action::MoveShare(state.into(), None),
                size: share,
            },
        });
    }
    jumps.extend(numbers);
    gains.is_empty().then_some(jumps)
}
