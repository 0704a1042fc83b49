//! Components four at a time.

pub const LANES: usize = 4;
pub type Lanes = wide::f64x4;

/// A value for each component, and zeros to fill the last block.
pub struct Padded {
    pub blocks: Vec<Lanes>,
    size: usize,
}

impl Padded {
    pub fn new(size: usize) -> Self {
        Self {
            blocks: vec![Lanes::ZERO; size.div_ceil(LANES)],
            size,
        }
    }

    #[inline(always)]
    pub fn values(&self) -> &[f64] {
        &wide::bytemuck::cast_slice(&self.blocks)[..self.size]
    }

    #[inline(always)]
    pub fn values_mut(&mut self) -> &mut [f64] {
        &mut wide::bytemuck::cast_slice_mut(&mut self.blocks)[..self.size]
    }
}

/// The same values. A plain copy is compiled to half vectors, which are slow to read back whole.
#[inline(always)]
pub fn moved(lanes: Lanes) -> Lanes {
    lanes + Lanes::ZERO
}

/// The largest value, or zero.
#[inline(always)]
pub fn top(lanes: Lanes) -> f64 {
    lanes.to_array().into_iter().fold(0.0, super::larger)
}

/// One block of some values, with zeros past their end.
#[inline(always)]
pub fn load(values: &[f64], block: usize) -> Lanes {
    Lanes::from_array(match *values.get(LANES * block..).unwrap_or_default() {
        [a, b, c, d, ..] => [a, b, c, d],
        [a, b, c] => [a, b, c, 0.0],
        [a, b] => [a, b, 0.0, 0.0],
        [a] => [a, 0.0, 0.0, 0.0],
        [] => [0.0; LANES],
    })
}

/// Writes as much of a block as fits.
#[inline(always)]
pub fn store(values: &mut [f64], block: usize, lanes: Lanes) {
    let (rest, lanes) = (
        values.get_mut(LANES * block..).unwrap_or_default(),
        lanes.to_array(),
    );
    if let Some(whole) = rest.first_chunk_mut() {
        *whole = lanes;
        return;
    }
    match rest {
        [a, b, c] => (*a, *b, *c) = (lanes[0], lanes[1], lanes[2]),
        [a, b] => (*a, *b) = (lanes[0], lanes[1]),
        [a] => *a = lanes[0],
        _ => {}
    }
}

/// Raises each peak to the size of its value, and says whether any value is negative.
pub fn raise_peaks(peaks: &mut [f64], values: &[f64]) -> bool {
    let mut negative = Lanes::ZERO;
    for block in 0..peaks.len().div_ceil(LANES) {
        let values = load(values, block);
        store(peaks, block, load(peaks, block).fast_max(values.abs()));
        negative |= values.simd_lt(Lanes::ZERO);
    }
    negative.any()
}

/// Lowers each of `lows` and raises each of `highs` to its value, unless that is NaN.
pub fn widen(lows: &mut [f64], highs: &mut [f64], values: &[f64]) {
    for block in 0..values.len().div_ceil(LANES) {
        let (values, low, high) = (load(values, block), load(lows, block), load(highs, block));
        store(lows, block, values.simd_lt(low).select(values, low));
        store(highs, block, values.simd_gt(high).select(values, high));
    }
}
