//! Greedily pairs the losses of some compartments with the gains of others, among terms that have
//! the same factors of the state.

use super::magnitudes::Magnitudes;
use super::normal_form::NormalForm;
use super::polynomial::{Key, Monomial, Polynomial};
use rustc_hash::FxHashMap;
use std::mem::take;

/// The most losses that one gain is compared with, or gains that one loss is.
const MAX_CANDIDATES: usize = 600;
/// The relative amount by which rounding may make a share exceed its whole.
const SIZE_TOLERANCE: f64 = 1e-9;

/// A gain or a loss of one compartment.
pub struct Change {
    pub compartment: usize,
    pub is_loss: bool,
    /// What is not paired yet, without the sign of a loss.
    pub remainder: Polynomial,
    /// Whether any of it is paired.
    pub is_paired: bool,
    /// The whole of it, with names replaced by their definitions.
    substituted: Polynomial,
}

impl Change {
    pub fn new(
        compartment: usize,
        terms: Polynomial,
        form: &NormalForm<'_>,
        magnitudes: &Magnitudes,
    ) -> Self {
        let is_loss = magnitudes.is_negative(&terms.terms);
        let unsigned = if is_loss { terms.negated() } else { terms };
        let remainder = unsigned.cancelled();
        Self {
            compartment,
            is_loss,
            substituted: form.substitute_definitions(&remainder),
            remainder,
            is_paired: false,
        }
    }

    /// Whether `term` is a multiple of one of this change's terms.
    fn has_divisor_of(&self, term: &Monomial, evidence: Evidence) -> bool {
        self.substituted.terms.iter().any(|divisor| {
            let counts = evidence == Evidence::AnyTerm || divisor.rates.has_numerator();
            counts && divisor.rates.divides(&term.rates)
        })
    }
}

/// Which terms of a change can show that another is a share of it.
#[derive(Clone, Copy, PartialEq)]
enum Evidence {
    NamedRate,
    /// A bare number too.
    AnyTerm,
}

/// A flow between two compartments.
pub struct Transfer {
    pub from: usize,
    pub to: usize,
    pub rate: Polynomial,
}

/// Pairs the changes, earlier ones first, and leaves in each what is not paired. `is_read` says
/// whether any rate depends on each compartment.
pub fn pair(changes: &mut [Change], magnitudes: &Magnitudes, is_read: &[bool]) -> Vec<Transfer> {
    let Some(first_term) = changes
        .iter()
        .find_map(|change| change.remainder.terms.first())
    else {
        return Vec::new();
    };
    let are_constant = first_term.states.is_one();
    let are_per_capita = magnitudes.linear_in(&first_term.states).is_some();
    let mut matcher = Matcher {
        changes,
        magnitudes,
        transfers: Vec::new(),
    };
    // A count of cases has the same gain as the compartment that they enter, so it must wait.
    for includes_unread in [false, true] {
        let mut gains = Vec::new();
        let mut losses = Vec::new();
        for (index, change) in matcher.changes.iter().enumerate() {
            if includes_unread || is_read[change.compartment] {
                let side = if change.is_loss {
                    &mut losses
                } else {
                    &mut gains
                };
                side.push(index);
            }
        }
        matcher.pair_equals(&gains, &losses);
        if !are_constant {
            matcher.pair_shares(&gains, &losses, true);
            // Any per-capita loss is a share of some larger number, which shows nothing.
            matcher.pair_shares(&losses, &gains, !are_per_capita);
        }
    }
    matcher.transfers
}

struct Matcher<'p> {
    changes: &'p mut [Change],
    magnitudes: &'p Magnitudes,
    transfers: Vec<Transfer>,
}

impl Matcher<'_> {
    /// Pairs each gain with the first equal loss of another compartment.
    fn pair_equals(&mut self, gains: &[usize], losses: &[usize]) {
        let mut losses_by_rate: FxHashMap<Key, Vec<usize>> = FxHashMap::default();
        for &loss in losses {
            let change = &self.changes[loss];
            if !change.is_paired {
                losses_by_rate
                    .entry(change.substituted.key())
                    .or_default()
                    .push(loss);
            }
        }
        for &gain in gains {
            let change = &self.changes[gain];
            if change.is_paired {
                continue;
            }
            let Some(equal_losses) = losses_by_rate.get_mut(&change.substituted.key()) else {
                continue;
            };
            let is_of_another =
                |&loss: &usize| self.changes[loss].compartment != change.compartment;
            if let Some(position) = equal_losses.iter().position(is_of_another) {
                let loss = equal_losses.remove(position);
                self.add_transfer(gain, &[loss]);
            }
        }
    }

    /// Pairs each of `parts` that is a share of some of `wholes`, as `p*g*I` is of `g*I`.
    fn pair_shares(&mut self, parts: &[usize], wholes: &[usize], allows_bare_numbers: bool) {
        for &part in parts {
            if self.changes[part].is_paired {
                continue;
            }
            let mut found = self.find_wholes(part, wholes, Evidence::NamedRate);
            if found.is_none() && allows_bare_numbers {
                found = self.find_wholes(part, wholes, Evidence::AnyTerm);
            }
            if let Some(found) = found {
                self.add_transfer(part, &found);
            }
        }
    }

    /// The changes of one other compartment that a part is a share of. Each of its terms must be a
    /// multiple of one of theirs, and it must be no larger than what is left of them.
    fn find_wholes(&self, part: usize, wholes: &[usize], evidence: Evidence) -> Option<Vec<usize>> {
        let part = &self.changes[part];
        let part_terms = &part.substituted.terms;
        let is_candidate = |&whole: &usize| {
            let whole = &self.changes[whole];
            whole.compartment != part.compartment
                && !whole.remainder.is_zero()
                && part_terms
                    .iter()
                    .any(|term| whole.has_divisor_of(term, evidence))
        };
        let mut candidates: Vec<usize> = wholes
            .iter()
            .copied()
            .take(MAX_CANDIDATES)
            .filter(is_candidate)
            .collect();
        let size = self.magnitudes.coefficient_size(&part.remainder);
        while let Some(&first) = candidates.first() {
            let compartment = self.changes[first].compartment;
            let (of_compartment, others): (Vec<usize>, Vec<usize>) = candidates
                .iter()
                .partition(|&&whole| self.changes[whole].compartment == compartment);
            let changes = || of_compartment.iter().map(|&whole| &self.changes[whole]);
            let available: f64 = changes()
                .map(|whole| self.magnitudes.coefficient_size(&whole.remainder))
                .sum();
            let fits = size <= available + SIZE_TOLERANCE * size.abs();
            let is_covered = |term| changes().any(|whole| whole.has_divisor_of(term, evidence));
            if fits && part_terms.iter().all(is_covered) {
                return Some(of_compartment);
            }
            candidates = others;
        }
        None
    }

    /// Pairs all of a part. What is left of the wholes stays with the first of them.
    fn add_transfer(&mut self, part: usize, wholes: &[usize]) {
        let rate = take(&mut self.changes[part].remainder);
        self.changes[part].is_paired = true;

        let mut remainder = Polynomial::default();
        let mut substituted = Polynomial::default();
        for &whole in wholes {
            let whole = &mut self.changes[whole];
            remainder = remainder.plus(take(&mut whole.remainder));
            substituted = substituted.plus(take(&mut whole.substituted));
            whole.is_paired = true;
        }
        let first_whole = &mut self.changes[wholes[0]];
        first_whole.remainder = remainder.minus(&rate);
        first_whole.substituted = substituted;

        let mut from = first_whole.compartment;
        let mut to = self.changes[part].compartment;
        if self.changes[part].is_loss {
            std::mem::swap(&mut from, &mut to);
        }
        self.transfers.push(Transfer { from, to, rate });
    }
}
