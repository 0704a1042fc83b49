//! Decides between the Taylor series, the explicit pair and the implicit method, from how each is getting on.

/// Step × fastest rate above which stability, not accuracy, is holding the explicit method back.
/// It is unstable past 6, and at tight tolerances it settles well below that.
const HELD_BACK: f64 = 1.2;
/// The same for the series, which is unstable past 8.8.
const SERIES_HELD_BACK: f64 = 7.0;
/// The cost of a step of the series, in the pair's.
const SERIES_COST: f64 = 4.0;
/// Step × fastest rate that the explicit method can be expected to manage.
const EXPLICIT_REACH: f64 = 3.0;
/// Explicit steps still to go, below which a change is not worth making.
const WORTHWHILE_STEPS: f64 = 100.0;
/// Steps that must speak for a change before it is made.
const PATIENCE: u32 = 12;
/// The most steps that the pair takes before a series that has failed is tried again.
const LONGEST_REST: u32 = 64;

pub struct MethodChoice {
    pub implicit: bool,
    /// The cost of an implicit step, in explicit ones.
    cost: f64,
    votes: u32,
    patience: u32,
    /// Explicit steps saved since the implicit method last took over.
    saved: f64,
    /// Steps until the series is tried again, and how many follow its next failure.
    rest: u32,
    next_rest: u32,
}

impl MethodChoice {
    pub fn new(dimension: usize) -> Self {
        Self {
            implicit: false,
            cost: 1.0 + dimension as f64 / 4.0,
            votes: 0,
            patience: PATIENCE,
            saved: 0.0,
            rest: 0,
            next_rest: 0,
        }
    }

    /// Whether the series is to try the next step.
    pub fn tries_series(&mut self) -> bool {
        let is_rested = self.rest == 0;
        self.rest = self.rest.saturating_sub(1);
        is_rested && !self.implicit
    }

    pub fn hear_of_series(&mut self, succeeded: bool) {
        (self.rest, self.next_rest) = match succeeded {
            true => (0, self.next_rest / 2),
            false => (self.next_rest, (2 * self.next_rest + 1).min(LONGEST_REST)),
        };
    }

    pub fn give_up_series(&mut self) {
        self.rest = u32::MAX;
    }

    /// Hears of an accepted step, and says whether the method has changed.
    pub fn observe(
        &mut self,
        step: f64,
        fastest_rate: f64,
        time_left: f64,
        by_series: bool,
    ) -> bool {
        let reach = step * fastest_rate;
        let (for_change, needed) = if self.implicit {
            self.saved += reach / EXPLICIT_REACH - self.cost;
            (reach < EXPLICIT_REACH * self.cost, 2 * PATIENCE)
        } else {
            let (held_back, own_cost) = if by_series {
                (SERIES_HELD_BACK, SERIES_COST)
            } else {
                (HELD_BACK, 1.0)
            };
            (
                reach > held_back && time_left * own_cost > WORTHWHILE_STEPS * self.cost * step,
                self.patience,
            )
        };
        self.votes = if for_change {
            self.votes + 1
        } else {
            self.votes.saturating_sub(2)
        };
        if self.votes < needed {
            return false;
        }
        if self.implicit {
            // After a trial that did not pay, wait longer before the next.
            self.patience = if self.saved > 0.0 {
                PATIENCE
            } else {
                (2 * self.patience).min(100 * PATIENCE)
            };
        }
        *self = Self {
            implicit: !self.implicit,
            votes: 0,
            saved: 0.0,
            ..*self
        };
        true
    }
}
