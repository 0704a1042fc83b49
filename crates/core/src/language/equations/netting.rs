//! Decides which like terms of one equation are a single gain or loss, as `b - e*b` is, and which are two.

use super::polynomial::{Monomial, Polynomial, nearly_equal};
use super::sizes::Sizes;

/// More like terms than this are not compared in pairs.
const MOST_COMPARED: usize = 64;

/// Disjoint sets of indexes (union–find).
pub struct Sets {
    parents: Vec<usize>,
}

impl Sets {
    pub fn new(count: usize) -> Self {
        Self {
            parents: (0..count).collect(),
        }
    }

    /// The lowest member of a set.
    pub fn root(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    pub fn join(&mut self, a: usize, b: usize) {
        let roots = [self.root(a), self.root(b)];
        self.parents[roots[0].max(roots[1])] = roots[0].min(roots[1]);
    }

    /// Some members, parted by their sets.
    pub fn parted(&mut self, members: impl Iterator<Item = usize>) -> Vec<Vec<usize>> {
        let mut parts: indexmap::IndexMap<usize, Vec<usize>> = indexmap::IndexMap::new();
        for member in members {
            parts.entry(self.root(member)).or_default().push(member);
        }
        parts.into_values().collect()
    }
}

/// The terms of one equation that have the same factors of the state.
pub struct LikeTerms<'t> {
    pub terms: &'t [Monomial],
    /// The like terms of each other equation.
    pub elsewhere: &'t [&'t [Monomial]],
    /// Whether they are zero when the equation's compartment is empty.
    pub can_be_losses: bool,
    /// Whether they are simply in proportion to that compartment.
    pub are_per_head: bool,
    /// Whether the text says that a gain per head is a flow of its own.
    pub keeps_gains: bool,
}

impl LikeTerms<'_> {
    /// The indexes of the terms of each gain or loss.
    pub fn netted(&self, sizes: &Sizes) -> Vec<Vec<usize>> {
        let count = self.terms.len();
        let mut sets = Sets::new(count);
        let negative: Vec<bool> = self
            .terms
            .chunks(1)
            .map(|term| sizes.is_negative(term))
            .collect();
        let mut is_mirrored = vec![false; count];
        if count > MOST_COMPARED && negative.contains(&true) && negative.contains(&false) {
            return vec![(0..count).collect()];
        }
        for a in (0..count).filter(|_| count <= MOST_COMPARED) {
            for b in 0..a {
                if negative[a] != negative[b] && self.are_mirrored(a, b) {
                    is_mirrored[a] = true;
                    sets.join(a, b);
                } else if self.are_related(&self.terms[a], &self.terms[b]) {
                    sets.join(a, b);
                }
            }
        }
        // A seasonal swing, or a polynomial in the weather, only varies some other rate.
        for set in sets.parted(0..count) {
            let terms = self.picked(&set);
            let others = || (0..count).filter(|other| !set.contains(other));
            let steady = if terms.terms.iter().all(|term| sizes.changes_sign(term)) {
                others()
                    .filter(|&other| !sizes.changes_sign(&self.terms[other]))
                    .max_by_key(|&other| negative[other])
            } else if self.are_per_head
                && !sizes.is_negative(&terms.terms)
                && is_fitted_curve(&terms, sizes)
            {
                others().find(|&other| negative[other] && self.terms[other].rates.is_one())
            } else {
                None
            };
            if let Some(steady) = steady {
                sets.join(set[0], steady);
            }
        }
        let mut netted = Vec::new();
        for set in sets.parted(0..count) {
            if self.are_per_head
                && !set.iter().any(|&term| is_mirrored[term])
                && self.outgrows_its_loss(&set, sizes)
            {
                let (losses, gains): (Vec<usize>, Vec<usize>) =
                    set.into_iter().partition(|&term| negative[term]);
                netted.extend([gains, losses].into_iter().filter(|part| !part.is_empty()));
            } else {
                netted.push(set);
            }
        }
        netted
    }

    fn picked(&self, set: &[usize]) -> Polynomial {
        set.iter().map(|&term| self.terms[term].clone()).collect()
    }

    /// Whether one is the other with further factors. Two bare numbers show nothing, unless neither can be a loss.
    fn are_related(&self, a: &Monomial, b: &Monomial) -> bool {
        if a.rates == b.rates {
            return !a.rates.is_one() || !self.can_be_losses;
        }
        let has_same_number = nearly_equal(a.number.abs(), b.number.abs());
        let is_part_of = |part: &Monomial, whole: &Monomial| {
            part.rates.is_within(&whole.rates)
                && (has_same_number || part.rates.numerator().next().is_some())
        };
        is_part_of(a, b) || is_part_of(b, a)
    }

    /// Whether another equation has both, with their signs changed, as it would if their difference flowed there.
    fn are_mirrored(&self, a: usize, b: usize) -> bool {
        self.elsewhere
            .iter()
            .filter(|others| (2..=MOST_COMPARED).contains(&others.len()))
            .any(|others| {
                others.iter().any(|image_of_a| {
                    let ratio = image_of_a.over(&self.terms[a]);
                    let image_of_b = self.terms[b].times(&ratio);
                    ratio.number < 0.0 && others.iter().any(|other| other.equals(&image_of_b))
                })
            })
    }

    /// Whether a gain is a multiple of a loss that leaves no loss, as in `(R0 - 1)*gamma*I`, where `(1 - p)` leaves one.
    fn outgrows_its_loss(&self, set: &[usize], sizes: &Sizes) -> bool {
        let terms = self.picked(set);
        let divides_all = |loss: &Monomial| {
            terms
                .terms
                .iter()
                .all(|other| loss.rates.is_within(&other.rates))
        };
        let has_simplest_loss = terms
            .terms
            .chunks(1)
            .any(|term| sizes.is_negative(term) && divides_all(&term[0]));
        has_simplest_loss
            && !terms.cancelled().is_zero()
            && (self.keeps_gains || !sizes.is_negative(&terms.terms))
    }
}

/// Whether terms are numbers times the powers of one factor that changes with time, or that has several powers.
fn is_fitted_curve(terms: &Polynomial, sizes: &Sizes) -> bool {
    let first = &terms.terms[0];
    let has_one_factor =
        |term: &Monomial| term.rates.iter().count() == 1 && term.rates.is_within(&first.rates);
    terms.terms.iter().all(has_one_factor)
        && (sizes.changes_with_time(first) || terms.cancelled().len() > 1)
}
