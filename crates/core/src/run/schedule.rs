//! Which measures are in force as a run goes on. Deterministic and stochastic runs both follow it.
//!
//! A measure is an intervention that scales parameters or moves individuals. A spell is one
//! interval of time during which a measure is in force.

use crate::messages::Failure;
use crate::model::{Action, Instance, Measure, Observable, Start};

/// A spell is one interval of time during which a measure is in force. The spell of an
/// instantaneous move has zero length.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ActiveInterval {
    /// The measure's index in [`Instance::measures`].
    pub measure: usize,
    pub from: f64,
    /// The day on which the spell ends, which may lie past the end of the run or be infinite.
    pub to: f64,
    /// Whether a campaign ended early or fell short because no one was left.
    pub ran_out: bool,
}

impl ActiveInterval {
    /// The daily rate of a gradual move: per capita if it moves a share, and otherwise in all.
    pub(crate) fn daily_rate(&self, measure: &Measure) -> f64 {
        let amount = match measure.action {
            // No finite rate moves everyone, so a share of 1 leaves one in a million million.
            Action::MoveShare(..) => -(1.0 - measure.size).max(1e-12).ln(),
            _ => measure.size,
        };
        amount / (self.to - self.from)
    }
}

/// Where one measure stands.
#[derive(Clone, Copy, Debug)]
pub(super) struct MeasureStatus {
    /// The day on which it next starts, if that is known.
    pub next_start: Option<f64>,
    /// Whether it is waiting for its trigger.
    is_armed: bool,
    /// The index of its spell, while it is in force.
    active_spell: Option<usize>,
    /// The day on which it first started, and how often it has.
    first_start: f64,
    start_count: u32,
}

impl MeasureStatus {
    /// The status of a measure that has not yet started.
    pub fn waiting(measure: &Measure) -> Self {
        let next_start = match measure.start {
            (Start::Day, day) => Some(day),
            _ => None,
        };
        Self {
            next_start,
            is_armed: next_start.is_none(),
            active_spell: None,
            first_start: 0.0,
            start_count: 0,
        }
    }

    pub fn has_started(&self) -> bool {
        self.start_count > 0
    }

    /// Whether the measure is waiting for a quantity that has reached its level.
    fn is_triggered(&self, measure: &Measure, value_of: &impl Fn(Observable) -> f64) -> bool {
        if !self.is_armed {
            return false;
        }
        match measure.start {
            (Start::Above(quantity), level) => value_of(quantity) >= level,
            (Start::Below(quantity), level) => value_of(quantity) <= level,
            (Start::Day, _) => false,
        }
    }

    /// Counts a start on `day`, plans the next, and gives the number of days that this one lasts.
    fn start(&mut self, measure: &Measure, day: f64) -> f64 {
        if !self.has_started() {
            self.first_start = day;
        }
        self.start_count += 1;
        let length = if is_instant_move(measure) {
            0.0
        } else {
            measure.length(self.first_start).unwrap_or(f64::INFINITY)
        };
        let start_count = f64::from(self.start_count);
        let has_repeats_left = measure.times.is_none_or(|times| start_count < times);
        self.next_start = match measure.interval() {
            Some(interval) if has_repeats_left && length.is_finite() => {
                Some(self.first_start + interval * start_count)
            }
            _ => None,
        };
        length
    }
}

fn is_instant_move(measure: &Measure) -> bool {
    measure.action.route().is_some() && measure.end.is_none()
}

/// A gradual move of a number of individuals, which ends early if its source is emptied.
#[derive(Clone, Copy)]
pub(super) struct DoseCampaign {
    pub measure: usize,
    pub source: usize,
}

pub struct Schedule<'a> {
    measures: &'a [Measure],
    pub(super) statuses: Vec<MeasureStatus>,
    pub(super) spells: Vec<ActiveInterval>,
    /// The day of the last update.
    today: f64,
}

impl<'a> Schedule<'a> {
    /// The schedule before any measure has started.
    pub fn new(measures: &'a [Measure]) -> Self {
        let statuses = measures.iter().map(MeasureStatus::waiting).collect();
        Self::in_progress(measures, statuses, Vec::new(), 0.0)
    }

    /// A schedule with a status for each measure, and the spells that those refer to.
    pub(super) fn in_progress(
        measures: &'a [Measure],
        statuses: Vec<MeasureStatus>,
        spells: Vec<ActiveInterval>,
        today: f64,
    ) -> Self {
        Self {
            measures,
            statuses,
            spells,
            today,
        }
    }

    /// Whether some measure is waiting for its trigger.
    pub fn is_armed(&self) -> bool {
        self.statuses.iter().any(|status| status.is_armed)
    }

    /// Whether some waiting measure's quantity has reached its level.
    pub fn would_fire(&self, value_of: impl Fn(Observable) -> f64) -> bool {
        let mut statuses = self.statuses.iter().zip(self.measures);
        statuses.any(|(status, measure)| status.is_triggered(measure, &value_of))
    }

    /// Makes those measures due at `t`.
    pub fn fire(&mut self, t: f64, value_of: impl Fn(Observable) -> f64) {
        for (status, measure) in self.statuses.iter_mut().zip(self.measures) {
            if status.is_triggered(measure, &value_of) {
                status.is_armed = false;
                status.next_start = Some(t);
            }
        }
    }

    /// The next day on which a measure is due to start, to change its value or to end.
    pub fn next_change(&self) -> f64 {
        let mut earliest = f64::INFINITY;
        for (status, measure) in self.statuses.iter().zip(self.measures) {
            if let Some(day) = status.next_start {
                earliest = earliest.min(day);
            }
            if let Some(spell) = status.active_spell {
                let ActiveInterval { from, to, .. } = self.spells[spell];
                let next_value = measure
                    .action
                    .change_days(from)
                    .find(|&day| day > self.today);
                earliest = earliest.min(to).min(next_value.unwrap_or(to));
            }
        }
        earliest
    }

    /// Ends and starts whatever is due by `t`. `move_now` makes a move that happens at once, and
    /// says whether it ran out of individuals.
    pub fn update(&mut self, t: f64, mut move_now: impl FnMut(&Measure) -> bool) {
        self.today = t;
        for (index, (status, measure)) in self.statuses.iter_mut().zip(self.measures).enumerate() {
            let is_still_in_force = |&spell: &usize| self.spells[spell].to > t;
            status.active_spell = status.active_spell.filter(is_still_in_force);
            let Some(from) = status.next_start.filter(|&day| day <= t) else {
                continue;
            };
            let to = from + status.start(measure, from);
            status.active_spell = (to > t).then_some(self.spells.len());
            let ran_out = is_instant_move(measure) && move_now(measure);
            self.spells.push(ActiveInterval {
                measure: index,
                from,
                to,
                ran_out,
            });
        }
    }

    /// The spell of a measure, while it is in force.
    pub(super) fn active_spell(&self, measure: usize) -> Option<ActiveInterval> {
        Some(self.spells[self.statuses[measure].active_spell?])
    }

    /// Each gradual move in force: its index, the measure and its spell.
    pub fn campaigns(&self) -> impl Iterator<Item = (usize, &'a Measure, ActiveInterval)> {
        let measures = self.measures.iter().enumerate();
        measures.filter_map(|(index, measure)| {
            let spell = self.active_spell(index)?;
            measure.is_gradual().then_some((index, measure, spell))
        })
    }

    /// The gradual moves in force that move a number of individuals, rather than a share.
    pub(super) fn dose_campaigns(&self) -> impl Iterator<Item = DoseCampaign> {
        self.campaigns()
            .filter_map(|(index, measure, _)| match measure.action {
                Action::MoveNumber(source, _) => Some(DoseCampaign {
                    measure: index,
                    source,
                }),
                _ => None,
            })
    }

    /// Ends a campaign at `t`, because no one is left to take its doses.
    pub fn run_out(&mut self, measure: usize, t: f64) {
        if let Some(spell) = self.statuses[measure].active_spell {
            self.spells[spell].to = t;
            self.spells[spell].ran_out = true;
        }
    }

    /// The parameters, as the measures in force scale them.
    pub fn parameters(&self, instance: &Instance<'_>) -> Result<Vec<f64>, Failure> {
        let measures = self.measures.iter().enumerate();
        let in_force =
            measures.filter_map(|(index, measure)| Some((measure, self.active_spell(index)?.from)));
        Ok(instance
            .scaled_on(self.today, in_force)?
            .parameters()
            .to_vec())
    }
}
