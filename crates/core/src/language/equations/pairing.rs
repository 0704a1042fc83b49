//! Pairs the losses of some compartments with the gains of others, among terms with the same factors of the state.

use super::normal_form::NormalForm;
use super::polynomial::{Key, Monomial, Polynomial};
use super::sizes::Sizes;
use rustc_hash::FxHashMap;

/// The losses that one gain is compared with, or the gains that one loss is.
const MOST_CANDIDATES: usize = 600;

/// A gain or a loss of one compartment.
pub struct Change {
    pub compartment: usize,
    pub is_loss: bool,
    /// What is not paired yet, without the sign of a loss.
    pub rest: Polynomial,
    pub is_paired: bool,
    /// The whole of it, with names replaced by their definitions.
    defined: Polynomial,
}

impl Change {
    pub fn new(
        compartment: usize,
        terms: Polynomial,
        form: &NormalForm<'_>,
        sizes: &Sizes,
    ) -> Self {
        let is_loss = sizes.is_negative(&terms.terms);
        let rest = if is_loss { terms.negated() } else { terms }.cancelled();
        Self {
            compartment,
            is_loss,
            defined: form.by_definitions(&rest),
            rest,
            is_paired: false,
        }
    }
}

pub struct Transfer {
    pub from: usize,
    pub to: usize,
    pub rate: Polynomial,
}

pub struct Pairing<'p> {
    /// Those that come first are paired first.
    pub changes: &'p mut [Change],
    pub sizes: &'p Sizes,
    /// Whether any rate depends on each compartment.
    pub is_read: &'p [bool],
}

impl Pairing<'_> {
    pub fn transfers(&mut self) -> Vec<Transfer> {
        let Some(states) = self
            .changes
            .iter()
            .find_map(|change| Some(change.rest.terms.first()?.states.clone()))
        else {
            return Vec::new();
        };
        let mut transfers = Vec::new();
        // A count of cases has the same term as the compartment that they enter, and must not take its place.
        for takes_unread in [false, true] {
            let taking_part = |are_losses: bool| -> Vec<usize> {
                let takes_part = |change: &Change| {
                    change.is_loss == are_losses
                        && (takes_unread || self.is_read[change.compartment])
                };
                (0..self.changes.len())
                    .filter(|&index| takes_part(&self.changes[index]))
                    .collect()
            };
            let gains = taking_part(false);
            let losses = taking_part(true);
            self.pair_equals(&gains, &losses, &mut transfers);
            if !states.is_one() {
                self.pair_shares(&gains, &losses, true, &mut transfers);
                // Any loss per head is a share of some larger number, which shows nothing.
                self.pair_shares(
                    &losses,
                    &gains,
                    self.sizes.linear_in(&states).is_none(),
                    &mut transfers,
                );
            }
        }
        transfers
    }

    fn pair_equals(&mut self, gains: &[usize], losses: &[usize], transfers: &mut Vec<Transfer>) {
        let mut by_rate: FxHashMap<Key, Vec<usize>> = FxHashMap::default();
        for &loss in losses.iter().filter(|&&loss| !self.changes[loss].is_paired) {
            by_rate
                .entry(self.changes[loss].defined.key())
                .or_default()
                .push(loss);
        }
        for &gain in gains {
            let Change {
                compartment,
                is_paired: false,
                ref defined,
                ..
            } = self.changes[gain]
            else {
                continue;
            };
            let Some(equal) = by_rate.get_mut(&defined.key()) else {
                continue;
            };
            if let Some(index) = equal
                .iter()
                .position(|&loss| self.changes[loss].compartment != compartment)
            {
                transfers.push(self.take(gain, &[equal.remove(index)]));
            }
        }
    }

    /// A part is a share of some wholes if it is they with further factors, and no larger than what is left of them.
    fn pair_shares(
        &mut self,
        parts: &[usize],
        wholes: &[usize],
        allows_numbers: bool,
        transfers: &mut Vec<Transfer>,
    ) {
        for &part in parts {
            if self.changes[part].is_paired {
                continue;
            }
            let by_names = self.wholes_of(part, wholes, |whole| {
                whole.rates.numerator().next().is_some()
            });
            let found = by_names.or_else(|| {
                self.wholes_of(part, wholes, |_| true)
                    .filter(|_| allows_numbers)
            });
            transfers.extend(found.map(|found| self.take(part, &found)));
        }
    }

    /// The changes of one other compartment that a part is a share of, by way of their terms that `is_telling` accepts.
    fn wholes_of(
        &self,
        part: usize,
        wholes: &[usize],
        is_telling: fn(&Monomial) -> bool,
    ) -> Option<Vec<usize>> {
        let part = &self.changes[part];
        let covers = |whole: usize, term: &Monomial| {
            self.changes[whole]
                .defined
                .terms
                .iter()
                .any(|other| is_telling(other) && other.rates.divides(&term.rates))
        };
        let is_candidate = |&whole: &usize| {
            let change = &self.changes[whole];
            change.compartment != part.compartment
                && !change.rest.is_zero()
                && part.defined.terms.iter().any(|term| covers(whole, term))
        };
        let mut related: Vec<usize> = wholes
            .iter()
            .copied()
            .take(MOST_CANDIDATES)
            .filter(is_candidate)
            .collect();
        let size = self.sizes.size(&part.rest);
        while let Some(&first) = related.first() {
            let (found, others): (Vec<usize>, Vec<usize>) = related.iter().partition(|&&whole| {
                self.changes[whole].compartment == self.changes[first].compartment
            });
            let room: f64 = found
                .iter()
                .map(|&whole| self.sizes.size(&self.changes[whole].rest))
                .sum();
            let is_covered = |term: &Monomial| found.iter().any(|&whole| covers(whole, term));
            if size <= room + 1e-9 * size.abs() && part.defined.terms.iter().all(is_covered) {
                return Some(found);
            }
            related = others;
        }
        None
    }

    /// Pairs all of a part. What is left of the wholes stays with the first of them.
    fn take(&mut self, part: usize, wholes: &[usize]) -> Transfer {
        let rate = std::mem::take(&mut self.changes[part].rest);
        self.changes[part].is_paired = true;
        let mut together = Polynomial::default();
        let mut defined = Polynomial::default();
        for &whole in wholes {
            together = together.plus(std::mem::take(&mut self.changes[whole].rest));
            defined = defined.plus(std::mem::take(&mut self.changes[whole].defined));
            self.changes[whole].is_paired = true;
        }
        let whole = &mut self.changes[wholes[0]];
        whole.rest = together.minus(&rate);
        whole.defined = defined;
        let other_end = whole.compartment;
        let Change {
            compartment,
            is_loss,
            ..
        } = self.changes[part];
        if is_loss {
            Transfer {
                from: compartment,
                to: other_end,
                rate,
            }
        } else {
            Transfer {
                from: other_end,
                to: compartment,
                rate,
            }
        }
    }
}
