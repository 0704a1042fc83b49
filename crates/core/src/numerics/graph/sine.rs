//! Sines and cosines for the seasons. The library's, which reduces any angle exactly, took a tenth of a seasonal run.

use std::f64::consts::FRAC_2_PI;

/// A quarter turn in three parts, the first two so short that their multiples are exact (Cody and Waite 1980).
const QUARTER: [f64; 3] = [
    1.570_796_326_734_125_6,
    6.077_100_506_303_966e-11,
    2.022_266_248_795_950_6e-21,
];
/// The largest angle for which that holds.
const LARGEST: f64 = 1e6;

/// The terms of a Taylor series in x², after those up to the power `first`.
const fn series(first: u32) -> [f64; 8] {
    let (mut terms, mut term, mut place) = ([0.0; 8], 1.0, 0);
    while place < terms.len() {
        let power = first + 2 * (place as u32 + 1);
        term /= -((power * (power - 1)) as f64);
        (terms[place], place) = (term, place + 1);
    }
    terms
}

#[inline(always)]
fn polynomial([a, b, c, d, e, f, g, h]: [f64; 8], x: f64) -> f64 {
    let square = x * x;
    x * (a + x * ((b + x * c) + square * ((d + x * e) + square * ((f + x * g) + square * h))))
}

/// The sine of an angle plus so many quarter turns.
#[inline(always)]
pub fn turned(angle: f64, quarters: i32) -> f64 {
    if angle.is_nan() || angle.abs() > LARGEST {
        return if quarters == 0 {
            angle.sin()
        } else {
            angle.cos()
        };
    }
    let count = (angle * FRAC_2_PI).round_ties_even();
    let (rest, quarter) = (
        angle - count * QUARTER[0] - count * QUARTER[1] - count * QUARTER[2],
        count as i32 + quarters,
    );
    let value = match quarter & 1 {
        0 => rest + rest * polynomial(const { series(1) }, rest * rest),
        _ => 1.0 + polynomial(const { series(0) }, rest * rest),
    };
    if quarter & 2 == 0 { value } else { -value }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn they_are_within_two_roundings_of_the_library_s() {
        let scattered = (0..200_000).map(|at| f64::from(at).sin() * 10f64.powi(at % 12 - 4));
        for angle in scattered.chain((0..5000).map(|at| f64::from(at) / FRAC_2_PI)) {
            for (ours, theirs) in [
                (turned(angle, 0), angle.sin()),
                (turned(angle, 1), angle.cos()),
            ] {
                assert!(
                    (ours - theirs).abs() <= 2.0 * f64::EPSILON * theirs.abs(),
                    "{angle}: {ours} is not {theirs}"
                );
            }
        }
    }
}
