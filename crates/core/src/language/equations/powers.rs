//! Products of whole powers of numbered factors, as sparse vectors of exponents.

use std::cmp::Reverse;

/// A product of more factors than this has only itself and 1 listed as its divisors.
const MAX_FACTORS_FOR_DIVISORS: usize = 8;

/// The index of a name, a call or a sum that is not multiplied out.
pub type FactorId = usize;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Powers {
    /// Factors in rising order, each with its exponent, which is never 0.
    exponents: Vec<(FactorId, i32)>,
}

impl Powers {
    pub fn single(factor: FactorId, exponent: i32) -> Self {
        let mut exponents = Vec::new();
        if exponent != 0 {
            exponents.push((factor, exponent));
        }
        Self { exponents }
    }

    pub fn iter(&self) -> impl Iterator<Item = (FactorId, i32)> + '_ {
        self.exponents.iter().copied()
    }

    pub fn factors(&self) -> impl Iterator<Item = FactorId> + '_ {
        self.iter().map(|(factor, _)| factor)
    }

    /// The factors with a positive exponent.
    pub fn numerator(&self) -> impl Iterator<Item = FactorId> + '_ {
        self.iter()
            .filter(|&(_, exponent)| exponent > 0)
            .map(|(factor, _)| factor)
    }

    pub fn has_numerator(&self) -> bool {
        self.numerator().next().is_some()
    }

    pub fn is_one(&self) -> bool {
        self.exponents.is_empty()
    }

    pub fn exponent_of(&self, factor: FactorId) -> i32 {
        self.iter()
            .find(|&(other, _)| other == factor)
            .map_or(0, |(_, exponent)| exponent)
    }

    /// The sum of the absolute exponents, so that a multiple always has the higher degree.
    pub fn degree(&self) -> u64 {
        self.iter()
            .map(|(_, exponent)| u64::from(exponent.unsigned_abs()))
            .sum()
    }

    /// Combines the two exponents of each factor.
    fn zip_with(&self, other: &Self, combine: impl Fn(i32, i32) -> i32) -> Self {
        let mut factors: Vec<FactorId> = self.factors().chain(other.factors()).collect();
        factors.sort_unstable();
        factors.dedup();
        let mut exponents = Vec::new();
        for factor in factors {
            let exponent = combine(self.exponent_of(factor), other.exponent_of(factor));
            if exponent != 0 {
                exponents.push((factor, exponent));
            }
        }
        Self { exponents }
    }

    pub fn times(&self, other: &Self) -> Self {
        self.zip_with(other, i32::saturating_add)
    }

    pub fn divided_by(&self, other: &Self) -> Self {
        self.zip_with(other, i32::saturating_sub)
    }

    pub fn pow(&self, power: i32) -> Self {
        self.zip_with(&Self::default(), |exponent, _| {
            exponent.saturating_mul(power)
        })
    }

    /// The greatest common divisor of the numerators, over that of the denominators.
    pub fn gcd(&self, other: &Self) -> Self {
        self.zip_with(other, |left, right| {
            if left > 0 {
                left.min(right.max(0))
            } else {
                left.max(right.min(0))
            }
        })
    }

    /// The lower of the two exponents of each factor.
    pub fn min_exponents(&self, other: &Self) -> Self {
        self.zip_with(other, i32::min)
    }

    /// Whether `other` is this with further factors, in the numerator or the denominator.
    pub fn divides(&self, other: &Self) -> bool {
        self.iter().all(|(factor, exponent)| {
            let other_exponent = other.exponent_of(factor);
            if exponent > 0 {
                other_exponent >= exponent
            } else {
                other_exponent <= exponent
            }
        })
    }

    /// Whether `other` has each of these factors, to whatever power.
    pub fn is_subset_of(&self, other: &Self) -> bool {
        self.factors().all(|factor| other.exponent_of(factor) != 0)
    }

    /// Some divisors, from the highest degree to the lowest, so starting with itself. Each power is
    /// taken whole, less one, or not at all.
    pub fn divisors(&self) -> Vec<Self> {
        if self.exponents.len() > MAX_FACTORS_FOR_DIVISORS {
            return vec![self.clone(), Self::default()];
        }
        let mut divisors = vec![Self::default()];
        for (factor, exponent) in self.iter() {
            let mut choices = vec![exponent, exponent - exponent.signum(), 0];
            choices.dedup();
            let mut extended = Vec::new();
            for divisor in &divisors {
                for &choice in &choices {
                    extended.push(divisor.times(&Self::single(factor, choice)));
                }
            }
            divisors = extended;
        }
        divisors.sort_by_key(|divisor| Reverse(divisor.degree()));
        divisors
    }
}
