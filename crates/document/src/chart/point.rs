//! A position on the page.

/// In CSS pixels, from the top left corner. A `y` of NaN is a gap in a line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    pub fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    pub fn is_gap(self) -> bool {
        self.y.is_nan()
    }

    /// The point that lies this share of the way to another.
    pub fn towards(self, other: Self, share: f64) -> Self {
        Self {
            x: self.x + share * (other.x - self.x),
            y: self.y + share * (other.y - self.y),
        }
    }
}
