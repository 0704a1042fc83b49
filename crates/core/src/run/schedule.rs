//! Which measures are in force as a run goes on. Ordinary runs and chance runs both follow it.

use crate::messages::Failure;
use crate::model::{Action, Instance, Measure, Observable, Start};

/// One stretch of time in which a measure acted. A move made at once has no length.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spell {
    /// Its place in [`Instance::measures`].
    pub measure: usize,
    pub from: f64,
    /// It may lie past the end of the run, or be infinite.
    pub to: f64,
    /// Whether a campaign ended early or fell short because no one was left.
    pub ran_out: bool,
}

#[derive(Clone, Copy, Default)]
struct Stage {
    /// When it next starts.
    next: Option<f64>,
    is_armed: bool,
    /// The place of its spell while it is in force.
    spell: Option<usize>,
    /// The day on which it first started, and how often it has.
    first: f64,
    count: u32,
}

pub struct Schedule<'a> {
    measures: &'a [Measure],
    stages: Vec<Stage>,
    pub spells: Vec<Spell>,
}

impl<'a> Schedule<'a> {
    pub fn new(measures: &'a [Measure]) -> Self {
        let stage = |measure: &Measure| {
            let next = (measure.start.0 == Start::Day).then_some(measure.start.1);
            Stage {
                next,
                is_armed: next.is_none(),
                ..Stage::default()
            }
        };
        Self {
            measures,
            stages: measures.iter().map(stage).collect(),
            spells: Vec::new(),
        }
    }

    pub fn is_armed(&self) -> bool {
        self.stages.iter().any(|stage| stage.is_armed)
    }

    fn is_passed(&self, place: usize, value: &impl Fn(Observable) -> f64) -> bool {
        self.stages[place].is_armed
            && match self.measures[place].start {
                (Start::Above(quantity), level) => value(quantity) >= level,
                (Start::Below(quantity), level) => value(quantity) <= level,
                (Start::Day, _) => false,
            }
    }

    /// Whether some waiting measure's quantity has reached its level.
    pub fn would_fire(&self, value: impl Fn(Observable) -> f64) -> bool {
        (0..self.stages.len()).any(|place| self.is_passed(place, &value))
    }

    /// Makes those measures due at `t`.
    pub fn fire(&mut self, t: f64, value: impl Fn(Observable) -> f64) {
        for place in 0..self.stages.len() {
            if self.is_passed(place, &value) {
                (self.stages[place].is_armed, self.stages[place].next) = (false, Some(t));
            }
        }
    }

    /// The next day on which a measure is due to start or end.
    pub fn next_change(&self) -> f64 {
        let days = self
            .stages
            .iter()
            .flat_map(|stage| [stage.next, stage.spell.map(|spell| self.spells[spell].to)]);
        days.flatten().fold(f64::INFINITY, f64::min)
    }

    /// Ends and starts whatever is due. `move_now` makes a move, and says whether it ran out of individuals.
    pub fn update(&mut self, t: f64, mut move_now: impl FnMut(&Measure) -> bool) {
        for (place, (stage, measure)) in self.stages.iter_mut().zip(self.measures).enumerate() {
            stage.spell = stage.spell.filter(|&spell| self.spells[spell].to > t);
            let Some(from) = stage.next.filter(|&day| day <= t) else {
                continue;
            };
            stage.first = if stage.count == 0 { from } else { stage.first };
            stage.count += 1;
            let has_more = measure
                .times
                .is_none_or(|times| f64::from(stage.count) < times);
            stage.next = measure
                .interval()
                .filter(|_| has_more)
                .map(|days| stage.first + days * f64::from(stage.count));
            let is_at_once = measure.action.route().is_some() && measure.end.is_none();
            let length = if is_at_once {
                0.0
            } else {
                measure.length(stage.first).unwrap_or(f64::INFINITY)
            };
            stage.next = stage.next.filter(|_| length.is_finite());
            stage.spell = (from + length > t).then_some(self.spells.len());
            self.spells.push(Spell {
                measure: place,
                from,
                to: from + length,
                ran_out: is_at_once && move_now(measure),
            });
        }
    }

    /// Each gradual move in force, with its place and its spell.
    pub fn campaigns(&self) -> impl Iterator<Item = (usize, &'a Measure, Spell)> {
        let in_force = |(place, stage): (usize, &Stage)| {
            Some((place, &self.measures[place], self.spells[stage.spell?]))
        };
        self.stages
            .iter()
            .enumerate()
            .filter_map(in_force)
            .filter(|campaign| campaign.1.is_gradual())
    }

    /// The place and the source of each campaign of doses.
    pub fn dosing(&self) -> impl Iterator<Item = (usize, usize)> {
        let source = |measure: &Measure| {
            if let Action::MoveNumber(from, _) = measure.action {
                Some(from)
            } else {
                None
            }
        };
        self.campaigns()
            .filter_map(move |(place, measure, _)| Some((place, source(measure)?)))
    }

    /// Ends a campaign, because no one is left to take its doses.
    pub fn run_out(&mut self, place: usize, t: f64) {
        if let Some(spell) = self.stages[place].spell {
            (self.spells[spell].to, self.spells[spell].ran_out) = (t, true);
        }
    }

    /// The parameters with the scalings in force.
    pub fn parameters(&self, instance: &Instance<'_>) -> Result<Vec<f64>, Failure> {
        let in_force = self
            .measures
            .iter()
            .zip(&self.stages)
            .filter(|own| own.1.spell.is_some());
        Ok(instance
            .scaled(in_force.map(|own| own.0))?
            .parameters()
            .to_vec())
    }
}

impl Spell {
    /// What a gradual move takes each day: of each individual if it moves a share, and else in all.
    pub(crate) fn pace(&self, measure: &Measure) -> f64 {
        let amount = match measure.action {
            // No steady pace moves everyone, so a share of 1 leaves one in a million million.
            Action::MoveShare(..) => -(1.0 - measure.size).max(1e-12).ln(),
            _ => measure.size,
        };
        amount / (self.to - self.from)
    }
}
