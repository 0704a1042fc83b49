//! What a wave's speeds need to be read with, and the words for it.

use denguelab_words::tr;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Caveat {
    NeedsMany,
    Pushed,
    /// A front had not reached a steady speed by the end of the run.
    Unsettled,
    /// A front's speed depends on the length of the cells.
    Unresolved,
    /// What was measured upwind is the back, or the remnant, of a passing outbreak.
    BlownAway,
    /// A front is too slow, beside the other, to be measured to within a few percent.
    NearStandstill,
}

impl Caveat {
    /// Whether another choice of grid might mend it.
    pub fn is_warning(self) -> bool {
        matches!(self, Self::Unsettled | Self::Unresolved)
    }
}

impl fmt::Display for Caveat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NeedsMany => tr!(
                "A few cases do not grow here, but a large introduction can become established. So no speed can be predicted from the first few cases, and only the simulated wave gives one."
            ),
            Self::Pushed => tr!(
                "Many cases grow faster here than a few do, so they can push a front from behind. The predicted speed is then only a lower bound, so use the measured one."
            ),
            Self::Unsettled => tr!(
                "A front had not settled to a steady speed by the end of the run, so no measured speed is given for it. A longer `wave.days` may help."
            ),
            Self::BlownAway => tr!(
                "The wind carries the outbreak away, and what it leaves upwind is not a steady front, so no speed is measured there."
            ),
            Self::NearStandstill => tr!(
                "The wind almost stops one front. It is too slow to measure accurately, so only its predicted speed is given."
            ),
            Self::Unresolved => tr!(
                "The cells are too long for a front, so no measured speed is given for it. Try a shorter `wave.cell`."
            ),
        })
    }
}
