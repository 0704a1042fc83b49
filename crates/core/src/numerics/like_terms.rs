//! The addition of like terms, and the test of whether they cancel, for every symbolic algebra.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use std::hash::Hash;

/// A sum, with the sum of its terms' absolute values, which is the scale of its rounding error.
#[derive(Clone, Copy, Default)]
pub struct Total {
    pub signed: f64,
    absolute: f64,
}

impl Total {
    pub fn of(terms: impl IntoIterator<Item = f64>) -> Self {
        let mut total = Self::default();
        for term in terms {
            total.add(term);
        }
        total
    }

    fn add(&mut self, term: f64) {
        self.signed += term;
        self.absolute += term.abs();
    }

    pub fn is_finite(self) -> bool {
        self.absolute.is_finite()
    }

    /// Whether the sum is at most `tolerance` times the sum of the absolute values.
    pub fn cancels(self, tolerance: f64) -> bool {
        self.signed.abs() <= tolerance * self.absolute
    }
}

/// The total of the coefficients of each class of like terms, in order of first appearance.
pub fn totals_by_class<Class: Hash + Eq>(
    terms: impl IntoIterator<Item = (Class, f64)>,
) -> IndexMap<Class, Total, FxBuildHasher> {
    let mut totals: IndexMap<Class, Total, FxBuildHasher> = IndexMap::default();
    for (class, coefficient) in terms {
        totals.entry(class).or_default().add(coefficient);
    }
    totals
}
