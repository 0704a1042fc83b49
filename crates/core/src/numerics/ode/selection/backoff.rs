//! Exponential backoff: after each failure, a method is left out for about twice as many steps.

/// The most steps for which it is left out.
const MAX_WAIT: u32 = 64;

#[derive(Default)]
pub struct Backoff {
    /// The steps until the method is tried again.
    wait: u32,
    wait_after_next_failure: u32,
}

impl Backoff {
    /// Counts one step, and says whether the method is due to try it.
    pub fn count_step(&mut self) -> bool {
        let is_due = self.wait == 0;
        self.wait = self.wait.saturating_sub(1);
        is_due
    }

    pub fn record_success(&mut self) {
        self.wait = 0;
        self.wait_after_next_failure /= 2;
    }

    pub fn record_failure(&mut self) {
        self.wait = self.wait_after_next_failure;
        self.wait_after_next_failure = (2 * self.wait + 1).min(MAX_WAIT);
    }

    /// Waits for longer than any run lasts.
    pub fn give_up(&mut self) {
        self.wait = u32::MAX;
    }
}
