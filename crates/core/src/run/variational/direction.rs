//! What a derivative is taken by.

use crate::model::Input;

/// A direction in the space of inputs: the rate at which each of some inputs is shifted.
///
/// Whatever is defined from a shifted input follows it, unless the instance sets it. The shift of
/// an input that itself follows a definition is added to that.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Direction {
    pub(super) shifts: Vec<(Input, f64)>,
}

impl Direction {
    /// The direction of the partial derivative by one input.
    pub fn along(input: Input) -> Self {
        Self::default().with(input, 1.0)
    }

    /// This direction with `input` shifted at `rate`, in place of any rate that it had.
    #[must_use]
    pub fn with(mut self, input: Input, rate: f64) -> Self {
        self.shifts.retain(|&(shifted, _)| shifted != input);
        self.shifts.push((input, rate));
        self
    }
}
