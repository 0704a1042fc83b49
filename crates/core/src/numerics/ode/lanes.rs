//! SIMD helpers. Components are handled in blocks of four, one in each lane of a vector.

use super::tolerance::larger;

pub const LANES: usize = 4;
pub type Lanes = wide::f64x4;

/// A value for each component, and zeros to fill the last block.
pub struct Padded {
    pub blocks: Vec<Lanes>,
    len: usize,
}

impl Padded {
    pub fn new(len: usize) -> Self {
        Self {
            blocks: vec![Lanes::ZERO; len.div_ceil(LANES)],
            len,
        }
    }

    #[inline(always)]
    pub fn values(&self) -> &[f64] {
        &wide::bytemuck::cast_slice(&self.blocks)[..self.len]
    }

    #[inline(always)]
    pub fn values_mut(&mut self) -> &mut [f64] {
        &mut wide::bytemuck::cast_slice_mut(&mut self.blocks)[..self.len]
    }
}

/// A copy made by vector arithmetic. A plain copy is compiled to half vectors, which are slow to
/// read back whole.
#[inline(always)]
pub fn vector_copy(lanes: Lanes) -> Lanes {
    lanes + Lanes::ZERO
}

/// The largest value, or zero if that is larger.
#[inline(always)]
pub fn max_lane(lanes: Lanes) -> f64 {
    lanes.to_array().into_iter().fold(0.0, larger)
}

/// Loads one block of `values` into a vector, with zeros past their end.
#[inline(always)]
pub fn load(values: &[f64], block: usize) -> Lanes {
    let rest = values.get(LANES * block..).unwrap_or_default();
    Lanes::from_array(match *rest {
        [first, second, third, fourth, ..] => [first, second, third, fourth],
        [first, second, third] => [first, second, third, 0.0],
        [first, second] => [first, second, 0.0, 0.0],
        [first] => [first, 0.0, 0.0, 0.0],
        [] => [0.0; LANES],
    })
}

/// Writes as much of a block as fits.
#[inline(always)]
pub fn store(values: &mut [f64], block: usize, lanes: Lanes) {
    let rest = values.get_mut(LANES * block..).unwrap_or_default();
    let lanes = lanes.to_array();
    if let Some(whole_block) = rest.first_chunk_mut() {
        *whole_block = lanes;
        return;
    }
    // Each length has a separate arm, since a copy of unknown length would be a call.
    match rest {
        [first, second, third] => {
            *first = lanes[0];
            *second = lanes[1];
            *third = lanes[2];
        }
        [first, second] => {
            *first = lanes[0];
            *second = lanes[1];
        }
        [first] => *first = lanes[0],
        _ => {}
    }
}

/// Raises each peak to the magnitude of its value, and says whether any value is negative.
pub fn raise_peaks(peaks: &mut [f64], values: &[f64]) -> bool {
    let mut is_negative = Lanes::ZERO;
    for block in 0..peaks.len().div_ceil(LANES) {
        let values = load(values, block);
        let raised = load(peaks, block).fast_max(values.abs());
        store(peaks, block, raised);
        is_negative |= values.simd_lt(Lanes::ZERO);
    }
    is_negative.any()
}

/// Widens each range from `lows` to `highs` to include its value, unless that is NaN.
pub fn widen_ranges(lows: &mut [f64], highs: &mut [f64], values: &[f64]) {
    for block in 0..values.len().div_ceil(LANES) {
        let values = load(values, block);
        let low = load(lows, block);
        let high = load(highs, block);
        store(lows, block, values.simd_lt(low).select(values, low));
        store(highs, block, values.simd_gt(high).select(values, high));
    }
}
