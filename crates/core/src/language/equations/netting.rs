//! Decides which like terms of one equation are a single net gain or loss, as `b - e*b` is, and
//! which are separate.

use super::magnitudes::Magnitudes;
use super::polynomial::{Monomial, Polynomial, nearly_equal};
use super::union_find::UnionFind;

/// More like terms than this are not compared in pairs.
const MAX_COMPARED: usize = 64;

/// The terms of one equation that have the same factors of the state.
pub struct LikeTerms<'t> {
    pub terms: &'t [Monomial],
    /// The terms with those factors in each other equation.
    pub other_equations: &'t [&'t [Monomial]],
    /// Whether they are zero when the equation's compartment is empty.
    pub can_be_losses: bool,
    /// Whether they are simply proportional to that compartment.
    pub are_per_capita: bool,
    /// Whether the text says that a per-capita gain is a separate flow.
    pub keeps_gains: bool,
    pub magnitudes: &'t Magnitudes,
}

impl LikeTerms<'_> {
    /// The indexes of the terms of each net gain or loss.
    pub fn group(&self) -> Vec<Vec<usize>> {
        let count = self.terms.len();
        let is_negative: Vec<bool> = self
            .terms
            .iter()
            .map(|term| self.magnitudes.is_negative_term(term))
            .collect();
        let mut sets = UnionFind::new(count);
        let mut flows_elsewhere = vec![false; count];
        if count <= MAX_COMPARED {
            for later in 0..count {
                for earlier in 0..later {
                    let differ_in_sign = is_negative[later] != is_negative[earlier];
                    if differ_in_sign && self.appear_negated_elsewhere(later, earlier) {
                        flows_elsewhere[later] = true;
                        sets.union(later, earlier);
                    } else if self.are_related(&self.terms[later], &self.terms[earlier]) {
                        sets.union(later, earlier);
                    }
                }
            }
        } else if is_negative.contains(&true) && is_negative.contains(&false) {
            return vec![(0..count).collect()];
        }

        for set in sets.partition(0..count) {
            if let Some(baseline) = self.baseline_of_variation(&set, &is_negative) {
                sets.union(set[0], baseline);
            }
        }

        let mut groups = Vec::new();
        for set in sets.partition(0..count) {
            let is_transfer = set.iter().any(|&term| flows_elsewhere[term]);
            if self.are_per_capita && !is_transfer && self.gain_exceeds_loss(&set) {
                let (losses, gains): (Vec<usize>, Vec<usize>) =
                    set.into_iter().partition(|&term| is_negative[term]);
                groups.push(gains);
                groups.push(losses);
            } else {
                groups.push(set);
            }
        }
        groups.retain(|group| !group.is_empty());
        groups
    }

    fn sum_of(&self, set: &[usize]) -> Polynomial {
        set.iter().map(|&term| self.terms[term].clone()).collect()
    }

    /// A seasonal swing, or a polynomial in the weather, is only a variation of some other rate.
    /// Returns the term of that rate, if the set is such a variation.
    fn baseline_of_variation(&self, set: &[usize], is_negative: &[bool]) -> Option<usize> {
        let magnitudes = self.magnitudes;
        let sum = self.sum_of(set);
        let mut others = (0..self.terms.len()).filter(|other| !set.contains(other));
        if sum.terms.iter().all(|term| magnitudes.changes_sign(term)) {
            // The last loss, or else the last gain.
            others
                .filter(|&other| !magnitudes.changes_sign(&self.terms[other]))
                .max_by_key(|&other| is_negative[other])
        } else if self.are_per_capita
            && !magnitudes.is_negative(&sum.terms)
            && self.is_fitted_curve(&sum)
        {
            others.find(|&other| is_negative[other] && self.terms[other].rates.is_one())
        } else {
            None
        }
    }

    /// Whether a sum is a polynomial in one factor, which changes with time or has several powers.
    fn is_fitted_curve(&self, sum: &Polynomial) -> bool {
        let first = &sum.terms[0];
        let has_only_that_factor = |term: &Monomial| {
            term.rates.factors().count() == 1 && term.rates.is_subset_of(&first.rates)
        };
        sum.terms.iter().all(has_only_that_factor)
            && (self.magnitudes.changes_with_time(first) || sum.cancelled().len() > 1)
    }

    /// Whether one term is the other with further factors. Two bare numbers are unrelated, unless
    /// neither can be a loss.
    fn are_related(&self, first: &Monomial, second: &Monomial) -> bool {
        if first.rates == second.rates {
            return !first.rates.is_one() || !self.can_be_losses;
        }
        let has_same_number = nearly_equal(first.number.abs(), second.number.abs());
        let is_part_of = |part: &Monomial, whole: &Monomial| {
            part.rates.is_subset_of(&whole.rates) && (has_same_number || part.rates.has_numerator())
        };
        is_part_of(first, second) || is_part_of(second, first)
    }

    /// Whether another equation has both terms times one negative factor, as it would if their sum
    /// flowed there.
    fn appear_negated_elsewhere(&self, first: usize, second: usize) -> bool {
        for &others in self.other_equations {
            if !(2..=MAX_COMPARED).contains(&others.len()) {
                continue;
            }
            for image_of_first in others {
                let ratio = image_of_first.divided_by(&self.terms[first]);
                let image_of_second = self.terms[second].times(&ratio);
                if ratio.number < 0.0 && others.iter().any(|other| other.equals(&image_of_second)) {
                    return true;
                }
            }
        }
        false
    }

    /// Whether a gain is a multiple of a loss that leaves no net loss, as in `(R0 - 1)*gamma*I`.
    /// In `(p - 1)*mu*I` a loss is left.
    fn gain_exceeds_loss(&self, set: &[usize]) -> bool {
        let sum = self.sum_of(set);
        let is_common_loss = |loss: &Monomial| {
            self.magnitudes.is_negative_term(loss)
                && sum
                    .terms
                    .iter()
                    .all(|term| loss.rates.is_subset_of(&term.rates))
        };
        sum.terms.iter().any(is_common_loss)
            && !sum.cancelled().is_zero()
            && (self.keeps_gains || !self.magnitudes.is_negative(&sum.terms))
    }
}
