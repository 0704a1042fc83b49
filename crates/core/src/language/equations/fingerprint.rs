//! An expression's value at one arbitrary point, modulo a large prime. Two that are equal by the rules of arithmetic
//! have the same one, and two others almost never do (Schwartz 1980).

use rustc_hash::FxBuildHasher;
use std::hash::{BuildHasher, Hash};
use std::ops::{Add, Mul, Neg, Sub};

const PRIME: u64 = (1 << 61) - 1;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Print(u64);

impl Print {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);

    /// That of a name, or of a function that arithmetic cannot see into.
    pub fn opaque(identity: impl Hash) -> Self {
        // The hash is close to linear in its input, so its bits are mixed.
        let hash = u64::from(FxBuildHasher.hash_one(&identity) as u32) << 32
            | u64::from(FxBuildHasher.hash_one((1u8, &identity)) as u32);
        let mixed = (0..3).fold(hash, |bits, _| (bits ^ (bits >> 31)).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        Self(mixed % PRIME)
    }

    /// As the decimal that it was written as, so that 0.3 and 0.7 add up to 1.
    pub fn number(value: f64) -> Self {
        let text = format!("{:e}", value.abs());
        let (digits, exponent) = text.split_once('e').unwrap_or_default();
        let decimals = digits.split_once('.').map_or(0, |parts| parts.1.len() as i64);
        let whole = Self(digits.replace('.', "").parse().unwrap_or(0));
        let size = whole * Self(10).power(exponent.parse::<i64>().unwrap_or(0) - decimals);
        if value < 0.0 { -size } else { size }
    }

    pub fn power(self, exponent: i64) -> Self {
        let (mut result, mut base, mut left) = (Self::ONE, self, exponent.rem_euclid(PRIME as i64 - 1));
        while left > 0 {
            (result, base, left) = (if left % 2 == 1 { result * base } else { result }, base * base, left / 2);
        }
        result
    }
}

impl Add for Print {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self((self.0 + other.0) % PRIME)
    }
}

impl Neg for Print {
    type Output = Self;

    fn neg(self) -> Self {
        Self((PRIME - self.0) % PRIME)
    }
}

impl Sub for Print {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Print {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self((u128::from(self.0) * u128::from(other.0) % u128::from(PRIME)) as u64)
    }
}
