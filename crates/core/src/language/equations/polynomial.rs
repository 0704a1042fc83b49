//! Sums of products of whole powers (Laurent polynomials), over numbered factors.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// Like terms whose sum is below this share of their sizes cancel.
const CANCELLED: f64 = 1e-12;
/// A product of more factors than this has only itself and 1 listed as its divisors.
const MOST_FACTORS_DIVIDED: usize = 8;

/// The index of a name, a call or a sum that is not multiplied out.
pub type FactorId = usize;

/// Factors in rising order, each with its power, which is never 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Powers(Vec<(FactorId, i32)>);

impl Powers {
    pub fn of(factor: FactorId, power: i32) -> Self {
        Self(Vec::from_iter((power != 0).then_some((factor, power))))
    }

    pub fn iter(&self) -> impl Iterator<Item = (FactorId, i32)> + '_ {
        self.0.iter().copied()
    }

    pub fn is_one(&self) -> bool {
        self.0.is_empty()
    }

    pub fn power_of(&self, factor: FactorId) -> i32 {
        self.iter()
            .find(|&(other, _)| other == factor)
            .map_or(0, |(_, power)| power)
    }

    /// The factors above the line.
    pub fn numerator(&self) -> impl Iterator<Item = FactorId> + '_ {
        self.iter()
            .filter(|&(_, power)| power > 0)
            .map(|(factor, _)| factor)
    }

    /// Counts the factors below the line too, so a multiple always has the higher degree.
    pub fn degree(&self) -> u64 {
        self.iter()
            .map(|(_, power)| u64::from(power.unsigned_abs()))
            .sum()
    }

    fn combined(&self, other: &Self, combine: impl Fn(i32, i32) -> i32) -> Self {
        let mut factors: Vec<FactorId> = self
            .iter()
            .chain(other.iter())
            .map(|(factor, _)| factor)
            .collect();
        factors.sort_unstable();
        factors.dedup();
        let with_power = |factor| {
            (
                factor,
                combine(self.power_of(factor), other.power_of(factor)),
            )
        };
        Self(
            factors
                .into_iter()
                .map(with_power)
                .filter(|&(_, power)| power != 0)
                .collect(),
        )
    }

    pub fn times(&self, other: &Self) -> Self {
        self.combined(other, i32::saturating_add)
    }

    pub fn over(&self, other: &Self) -> Self {
        self.combined(other, i32::saturating_sub)
    }

    fn raised(&self, exponent: i32) -> Self {
        self.combined(&Self::default(), |power, _| power.saturating_mul(exponent))
    }

    /// What both have, on the same side of the line.
    pub fn common(&self, other: &Self) -> Self {
        self.combined(other, |a, b| {
            if a > 0 {
                a.min(b.max(0))
            } else {
                a.max(b.min(0))
            }
        })
    }

    fn lowest(&self, other: &Self) -> Self {
        self.combined(other, i32::min)
    }

    /// Whether the other is this with further factors.
    pub fn divides(&self, other: &Self) -> bool {
        self.iter().all(|(factor, power)| {
            let other_power = other.power_of(factor);
            if power > 0 {
                other_power >= power
            } else {
                other_power <= power
            }
        })
    }

    /// Whether the other has each of these factors, to whatever power.
    pub fn is_within(&self, other: &Self) -> bool {
        self.iter().all(|(factor, _)| other.power_of(factor) != 0)
    }

    /// From the highest degree to the lowest. A power is taken whole, less one, or not at all.
    pub fn divisors(&self) -> Vec<Self> {
        if self.0.len() > MOST_FACTORS_DIVIDED {
            return vec![self.clone(), Self::default()];
        }
        let mut divisors = vec![Self::default()];
        for (factor, power) in self.iter() {
            let mut choices = vec![power, power - power.signum(), 0];
            choices.dedup();
            let extended = |divisor: &Self| -> Vec<Self> {
                choices
                    .iter()
                    .map(|&choice| divisor.times(&Self::of(factor, choice)))
                    .collect()
            };
            divisors = divisors.iter().flat_map(extended).collect();
        }
        divisors.sort_by_key(|divisor| std::cmp::Reverse(divisor.degree()));
        divisors
    }
}

#[derive(Clone, Debug)]
pub struct Monomial {
    pub number: f64,
    /// The factors that depend on no compartment.
    pub rates: Powers,
    /// The factors that do.
    pub states: Powers,
}

pub fn nearly_equal(a: f64, b: f64) -> bool {
    (a - b).abs() <= CANCELLED * (a.abs() + b.abs())
}

impl Monomial {
    pub fn constant(number: f64) -> Self {
        Self {
            number,
            rates: Powers::default(),
            states: Powers::default(),
        }
    }

    pub fn times(&self, other: &Self) -> Self {
        Self {
            number: self.number * other.number,
            rates: self.rates.times(&other.rates),
            states: self.states.times(&other.states),
        }
    }

    pub fn over(&self, other: &Self) -> Self {
        Self {
            number: self.number / other.number,
            rates: self.rates.over(&other.rates),
            states: self.states.over(&other.states),
        }
    }

    pub fn raised(&self, exponent: i32) -> Self {
        Self {
            number: self.number.powi(exponent),
            rates: self.rates.raised(exponent),
            states: self.states.raised(exponent),
        }
    }

    pub fn negated(&self) -> Self {
        Self {
            number: -self.number,
            ..self.clone()
        }
    }

    pub fn equals(&self, other: &Self) -> bool {
        self.states == other.states && self.has_coefficient_of(other)
    }

    pub fn has_coefficient_of(&self, other: &Self) -> bool {
        self.rates == other.rates && nearly_equal(self.number, other.number)
    }

    /// What like terms of one sign share.
    fn kind(&self) -> Kind {
        (self.rates.clone(), self.states.clone(), self.number < 0.0)
    }
}

type Kind = (Powers, Powers, bool);

/// The same for two polynomials that are equal up to rounding.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Key(Vec<(Powers, Powers, u64)>);

#[derive(Clone, Debug, Default)]
pub struct Polynomial {
    pub terms: Vec<Monomial>,
}

impl From<Monomial> for Polynomial {
    fn from(term: Monomial) -> Self {
        Self {
            terms: Vec::from_iter((term.number != 0.0).then_some(term)),
        }
    }
}

impl FromIterator<Monomial> for Polynomial {
    fn from_iter<I: IntoIterator<Item = Monomial>>(terms: I) -> Self {
        Self {
            terms: terms.into_iter().collect(),
        }
    }
}

impl Polynomial {
    pub fn len(&self) -> usize {
        self.terms.len()
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    pub fn as_constant(&self) -> Option<f64> {
        match &self.terms[..] {
            [] => Some(0.0),
            [only] if only.rates.is_one() && only.states.is_one() => Some(only.number),
            _ => None,
        }
    }

    pub fn plus(mut self, other: Self) -> Self {
        self.terms.extend(other.terms);
        self
    }

    pub fn minus(self, other: &Self) -> Self {
        self.plus(other.negated()).cancelled()
    }

    pub fn negated(&self) -> Self {
        self.terms.iter().map(Monomial::negated).collect()
    }

    pub fn scaled(&self, factor: &Monomial) -> Self {
        self.terms.iter().map(|term| term.times(factor)).collect()
    }

    pub fn times(&self, other: &Self) -> Self {
        self.terms
            .iter()
            .flat_map(|a| other.terms.iter().map(move |b| a.times(b)))
            .collect::<Self>()
            .collected()
    }

    /// Adds up like terms of one sign. Births `mu*S` and deaths `-mu*S` both stay.
    pub fn collected(&self) -> Self {
        self.summed_by(Monomial::kind)
    }

    /// Adds up all like terms.
    pub fn cancelled(&self) -> Self {
        self.summed_by(|term| (term.rates.clone(), term.states.clone(), false))
    }

    fn summed_by(&self, kind: impl Fn(&Monomial) -> Kind) -> Self {
        let mut sums: IndexMap<Kind, (f64, f64), FxBuildHasher> = IndexMap::default();
        for term in &self.terms {
            let (sum, size) = sums.entry(kind(term)).or_default();
            *sum += term.number;
            *size += term.number.abs();
        }
        let kept = sums
            .into_iter()
            .filter(|&(_, (sum, size))| !size.is_finite() || sum.abs() > CANCELLED * size);
        kept.map(|((rates, states, _), (number, _))| Monomial {
            number,
            rates,
            states,
        })
        .collect()
    }

    pub fn key(&self) -> Key {
        // The last twelve bits of a number are rounded away.
        let entry = |term: Monomial| {
            (
                term.rates,
                term.states,
                term.number.to_bits().wrapping_add(1 << 11) >> 12,
            )
        };
        let mut entries: Vec<_> = self.cancelled().terms.into_iter().map(entry).collect();
        entries.sort_unstable();
        Key(entries)
    }

    /// The monomial to divide by, so that all multiples of one sum, such as `1 + I/K` and `2*K + 2*I`, become the same.
    pub fn scale(&self) -> Monomial {
        let lowest = |part: fn(&Monomial) -> &Powers| {
            self.terms
                .iter()
                .map(|term| part(term).clone())
                .reduce(|a, b| a.lowest(&b))
                .unwrap_or_default()
        };
        let rates = lowest(|term| &term.rates);
        let states = lowest(|term| &term.states);
        let first = self
            .terms
            .iter()
            .min_by_key(|term| (term.rates.over(&rates), term.states.over(&states)));
        Monomial {
            number: first.map_or(1.0, |term| term.number),
            rates,
            states,
        }
    }

    /// The quotient, if [`Polynomial::divided_by`] leaves no remainder.
    pub fn exactly_over(&self, divisor: &Self) -> Option<Self> {
        let (quotient, remainder) = self.divided_by(divisor);
        remainder.is_zero().then_some(quotient)
    }

    /// The quotient and the remainder, where the quotient takes only multiples whose terms are all there already.
    pub fn divided_by(&self, divisor: &Self) -> (Self, Self) {
        let mut left: IndexMap<Kind, f64, FxBuildHasher> = IndexMap::default();
        for term in &self.terms {
            *left.entry(term.kind()).or_default() += term.number;
        }
        let mut quotient = Self::default();
        for term in self.terms.iter().filter(|_| divisor.len() <= self.len()) {
            let Some(multiple) = divisor.terms.first().map(|first| term.over(first)) else {
                break;
            };
            let share_present = |part: &Monomial| {
                let needed = part.times(&multiple);
                left.get(&needed.kind())
                    .map(|present| present / needed.number)
                    .filter(|share| *share > 0.0)
            };
            let share = divisor.terms.iter().try_fold(1.0, |least: f64, part| {
                Some(least.min(share_present(part)?))
            });
            let Some(share) = share else { continue };
            let multiple = multiple.times(&Monomial::constant(share));
            for taken in divisor.scaled(&multiple).terms {
                let present = left.entry(taken.kind()).or_default();
                *present = if nearly_equal(*present, taken.number) {
                    0.0
                } else {
                    *present - taken.number
                };
            }
            quotient.terms.push(multiple);
        }
        let remaining = left.into_iter().filter(|&(_, number)| number != 0.0);
        (
            quotient,
            remaining
                .map(|((rates, states, _), number)| Monomial {
                    number,
                    rates,
                    states,
                })
                .collect(),
        )
    }
}
