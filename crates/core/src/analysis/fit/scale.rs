//! An input's range as a coordinate from 0 to 1. Rates and counts act by their ratio, so it is logarithmic where it can be.

/// In a range from zero, the scale is linear below this share of its top.
const LINEAR_SHARE: f64 = 1e-4;

#[derive(Clone, Copy, Debug)]
pub struct Scale {
    pub low: f64,
    pub high: f64,
    /// What is added before the logarithm; `None` for a linear scale.
    shift: Option<f64>,
}

impl Scale {
    pub fn new((low, high): (f64, f64)) -> Self {
        Self {
            low,
            high,
            shift: (low >= 0.0).then_some(if low == 0.0 { LINEAR_SHARE * high } else { 0.0 }),
        }
    }

    fn warp(self, value: f64) -> f64 {
        self.shift.map_or(value, |shift| (value + shift).ln())
    }

    pub fn place(self, value: f64) -> f64 {
        (self.warp(value.clamp(self.low, self.high)) - self.warp(self.low))
            / (self.warp(self.high) - self.warp(self.low))
    }

    pub fn value(self, place: f64) -> f64 {
        let warped = self.warp(self.low) + place * (self.warp(self.high) - self.warp(self.low));
        match place {
            ..=0.0 => self.low,
            1.0.. => self.high,
            _ => self
                .shift
                .map_or(warped, |shift| warped.exp() - shift)
                .clamp(self.low, self.high),
        }
    }
}
