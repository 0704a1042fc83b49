//! The minimum of a function of one variable.

use std::ops::Range;

/// The share of an interval at which the golden section cuts it: 2 − φ.
pub const GOLDEN_SHARE: f64 = 0.382;

#[derive(Clone, Copy)]
pub struct Trial {
    pub x: f64,
    pub value: f64,
}

/// Golden-section search (Kiefer 1953). It narrows a bracket round `best` to the width `precision`.
pub fn golden_section<E>(
    mut function: impl FnMut(f64) -> Result<f64, E>,
    bracket: Range<f64>,
    mut best: Trial,
    precision: f64,
) -> Result<Trial, E> {
    let mut low = bracket.start;
    let mut high = bracket.end;
    while high - low > precision {
        let x = if best.x - low > high - best.x {
            best.x - GOLDEN_SHARE * (best.x - low)
        } else {
            best.x + GOLDEN_SHARE * (high - best.x)
        };
        let mut other = Trial {
            x,
            value: function(x)?,
        };
        if other.value < best.value {
            std::mem::swap(&mut best, &mut other);
        }
        if other.x < best.x {
            low = other.x;
        } else {
            high = other.x;
        }
    }
    Ok(best)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_corner_is_found_to_the_precision_asked_for() {
        let distance = |x: f64| Ok::<f64, ()>((x - 0.3).abs());
        let start = Trial { x: 0.5, value: 0.2 };
        let minimum = golden_section(distance, -1.0..2.0, start, 1e-8).unwrap();
        assert!((minimum.x - 0.3).abs() < 1e-8);
    }
}
