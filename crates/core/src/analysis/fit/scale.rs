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
    pub fn new(low: f64, high: f64) -> Self {
        let shift = if low == 0.0 { LINEAR_SHARE * high } else { 0.0 };
        Self {
            low,
            high,
            shift: (low >= 0.0).then_some(shift),
        }
    }

    fn transform(self, value: f64) -> f64 {
        self.shift.map_or(value, |shift| (value + shift).ln())
    }

    fn width(self) -> f64 {
        self.transform(self.high) - self.transform(self.low)
    }

    /// A value outside the range gets the coordinate of the nearer end.
    pub fn coordinate(self, value: f64) -> f64 {
        let transformed = self.transform(value.clamp(self.low, self.high));
        (transformed - self.transform(self.low)) / self.width()
    }

    /// The derivative of the value by the coordinate.
    pub fn derivative(self, coordinate: f64) -> f64 {
        let shifted = self.shift.map(|shift| self.value(coordinate) + shift);
        self.width() * shifted.unwrap_or(1.0)
    }

    pub fn value(self, coordinate: f64) -> f64 {
        if coordinate <= 0.0 {
            return self.low;
        }
        if coordinate >= 1.0 {
            return self.high;
        }
        let transformed = self.transform(self.low) + coordinate * self.width();
        let value = self
            .shift
            .map_or(transformed, |shift| transformed.exp() - shift);
        value.clamp(self.low, self.high)
    }
}
