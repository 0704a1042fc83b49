//! Quasi-random numbers for guesses and sample states, the same in every run.

use sobol_burley::NUM_DIMENSIONS;

/// One coordinate, in 0..1, of point `index` of an Owen-scrambled Sobol sequence (Burley 2020).
/// Dimensions beyond those of the sequence reuse it with another seed.
pub fn quasi_random(index: usize, dimension: usize) -> f64 {
    let dimension = dimension as u32;
    let seed = dimension / NUM_DIMENSIONS;
    sobol_burley::sample(index as u32, dimension % NUM_DIMENSIONS, seed).into()
}
