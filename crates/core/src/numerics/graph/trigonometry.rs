//! Fast sine and cosine: Cody–Waite range reduction, then a Taylor polynomial.
//!
//! The standard library reduces any angle exactly, which is slow enough to matter in seasonal runs.

use std::f64::consts::FRAC_2_PI;

/// π/2 as a sum of three parts. The first two have so few bits that their multiples are exact
/// (Cody and Waite 1980).
const HALF_PI_PARTS: [f64; 3] = [
    1.570_796_326_734_125_6,
    6.077_100_506_303_966e-11,
    2.022_266_248_795_950_6e-21,
];
/// The largest angle for which those multiples are exact.
const MAX_FAST_ANGLE: f64 = 1e6;

/// The Taylor coefficients of x³, x⁵, … in sin x.
const SINE_COEFFICIENTS: [f64; 8] = taylor_coefficients(1);
/// The Taylor coefficients of x², x⁴, … in cos x.
const COSINE_COEFFICIENTS: [f64; 8] = taylor_coefficients(0);

/// The coefficients ±1/n! for n = `leading_power` + 2, `leading_power` + 4, and so on.
const fn taylor_coefficients(leading_power: u32) -> [f64; 8] {
    let mut coefficients = [0.0; 8];
    let mut coefficient = 1.0;
    let mut index = 0;
    while index < coefficients.len() {
        let power = leading_power + 2 * (index as u32 + 1);
        coefficient /= -((power * (power - 1)) as f64);
        coefficients[index] = coefficient;
        index += 1;
    }
    coefficients
}

/// a·x + b·x² + … + h·x⁸, by Horner's rule in x², so that the pairs can be computed in parallel.
#[inline(always)]
fn polynomial([a, b, c, d, e, f, g, h]: [f64; 8], x: f64) -> f64 {
    let square = x * x;
    x * (a + x * ((b + x * c) + square * ((d + x * e) + square * ((f + x * g) + square * h))))
}

#[inline(always)]
pub fn sin(angle: f64) -> f64 {
    if angle.abs() <= MAX_FAST_ANGLE {
        shifted_sine(angle, 0)
    } else {
        angle.sin()
    }
}

#[inline(always)]
pub fn cos(angle: f64) -> f64 {
    if angle.abs() <= MAX_FAST_ANGLE {
        shifted_sine(angle, 1)
    } else {
        angle.cos()
    }
}

/// sin(`angle` + `quadrant_shift`·π/2).
#[inline(always)]
fn shifted_sine(angle: f64, quadrant_shift: i32) -> f64 {
    let [high, middle, low] = HALF_PI_PARTS;
    let multiple = (angle * FRAC_2_PI).round_ties_even();
    let reduced = angle - multiple * high - multiple * middle - multiple * low;
    let quadrant = multiple as i32 + quadrant_shift;
    let unsigned = if quadrant & 1 == 0 {
        reduced + reduced * polynomial(SINE_COEFFICIENTS, reduced * reduced)
    } else {
        1.0 + polynomial(COSINE_COEFFICIENTS, reduced * reduced)
    };
    if quadrant & 2 == 0 {
        unsigned
    } else {
        -unsigned
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sine_and_cosine_are_within_two_roundings_of_the_standard_library() {
        let scattered = (0..200_000).map(|n| f64::from(n).sin() * 10f64.powi(n % 12 - 4));
        let multiples_of_half_pi = (0..5000).map(|n| f64::from(n) / FRAC_2_PI);
        for angle in scattered.chain(multiples_of_half_pi) {
            for (actual, expected) in [(sin(angle), angle.sin()), (cos(angle), angle.cos())] {
                assert!(
                    (actual - expected).abs() <= 2.0 * f64::EPSILON * expected.abs(),
                    "{angle}: {actual} is not {expected}"
                );
            }
        }
    }
}
