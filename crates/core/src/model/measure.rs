//! Control measures, as a model or a link states them: interventions that scale parameters or move
//! individuals.

use crate::limits;
use crate::messages::{Failure, refusal};
use crate::model::Observable;

pub use crate::numerics::year::YEAR;

/// What a measure does.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Action {
    /// Multiplies these parameters. Whatever is defined from them follows.
    Scale(Vec<usize>),
    /// Moves a share of each of these compartments to another, or out of the model.
    MoveShare(Vec<usize>, Option<usize>),
    /// Moves a number of individuals, or as many as there are.
    MoveNumber(usize, Option<usize>),
    /// Adds a number of individuals from outside the model.
    Add(usize),
    /// Gives a parameter each value for `step` days, and then keeps the last. The measure's size is
    /// the share of the change that is made. Whatever is defined from the parameter follows.
    Set {
        parameter: usize,
        values: Vec<f64>,
        step: f64,
    },
}

/// When a measure starts: on a day, or when a series passes a level.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Start {
    Day,
    Above(Observable),
    Below(Observable),
}

/// When a measure ends.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum End {
    Day,
    /// So many days after the start.
    After,
}

/// A control measure is an intervention that scales parameters or moves individuals, from a given
/// day or when a series passes a level.
///
/// `N` is the type of its numbers, which in a model are still expressions.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measure<N = f64> {
    pub name: String,
    pub label: Option<String>,
    /// What its strength is called, such as "Share vaccinated".
    pub strength_label: Option<String>,
    pub action: Action,
    /// The factor, the share or the number.
    pub size: N,
    /// How the measure starts, with the day or the trigger's level.
    pub start: (Start, N),
    /// Without one, a scaling lasts for ever and a move happens at once.
    pub end: Option<(End, N)>,
    pub yearly: bool,
    /// The days after which it comes again, if it is not yearly.
    pub every: Option<N>,
    /// How often it acts in all.
    pub times: Option<N>,
}

impl Action {
    /// The sources and the destination of a move. An addition has no source.
    pub fn route(&self) -> Option<(&[usize], Option<usize>)> {
        match self {
            Self::Scale(_) | Self::Set { .. } => None,
            Self::MoveShare(from, to) => Some((from, *to)),
            Self::MoveNumber(from, to) => Some((std::slice::from_ref(from), *to)),
            Self::Add(to) => Some((&[], Some(*to))),
        }
    }

    /// The days on which it goes on to its next value, in a spell that starts on `first_day`.
    pub(crate) fn change_days(&self, first_day: f64) -> impl Iterator<Item = f64> + use<> {
        let (count, step) = match self {
            Self::Set { values, step, .. } => (values.len(), *step),
            _ => (0, 0.0),
        };
        (1..count).map(move |index| first_day + step * index as f64)
    }

    /// The ends of each transfer that it makes.
    pub(crate) fn transfers(&self) -> Vec<(Option<usize>, Option<usize>)> {
        match self.route() {
            None => Vec::new(),
            Some(([], to)) => vec![(None, to)],
            Some((sources, to)) => sources.iter().map(|&from| (Some(from), to)).collect(),
        }
    }
}

impl<N: Copy> Measure<N> {
    /// A copy of this measure with each of its numbers evaluated.
    pub(crate) fn with_numbers(&self, evaluate: impl Fn(N) -> f64) -> Measure {
        let (start, day_or_level) = self.start;
        Measure {
            name: self.name.clone(),
            label: self.label.clone(),
            strength_label: self.strength_label.clone(),
            action: self.action.clone(),
            size: evaluate(self.size),
            start: (start, evaluate(day_or_level)),
            end: self.end.map(|(end, days)| (end, evaluate(days))),
            yearly: self.yearly,
            every: self.every.map(&evaluate),
            times: self.times.map(&evaluate),
        }
    }

    /// Whether it is a move that is spread over some days.
    pub(crate) fn is_gradual(&self) -> bool {
        self.action.route().is_some() && self.end.is_some()
    }
}

impl Measure {
    /// A measure that starts on day 0 and has no end.
    pub fn new(name: &str, action: Action, size: f64) -> Self {
        Self {
            name: name.into(),
            label: None,
            strength_label: None,
            action,
            size,
            start: (Start::Day, 0.0),
            end: None,
            yearly: false,
            every: None,
            times: None,
        }
    }

    pub fn title(&self) -> &str {
        self.label.as_deref().unwrap_or(&self.name)
    }

    /// The days that it lasts if it starts on `day`. A yearly one may run over the new year.
    pub fn length(&self, day: f64) -> Option<f64> {
        let length = match self.end? {
            (End::Day, end) if self.yearly && end < day => (end - day).rem_euclid(YEAR),
            (End::Day, end) => (end - day).max(0.0),
            (End::After, days) => days,
        };
        Some(length.min(self.interval().unwrap_or(f64::INFINITY)))
    }

    /// The days after which it comes again.
    pub fn interval(&self) -> Option<f64> {
        self.every.or(self.yearly.then_some(YEAR))
    }

    /// Refuses a measure whose numbers make no sense.
    pub(crate) fn check(&self) -> Result<(), Failure> {
        let problem = self
            .size_problem()
            .or_else(|| self.timing_problem())
            .or_else(|| self.repetition_problem())
            .or_else(|| self.action_problem());
        match problem {
            None => Ok(()),
            Some(reason) => Err(Failure::BadMeasure {
                name: self.title().into(),
                reason,
            }),
        }
    }

    fn size_problem(&self) -> Option<&'static str> {
        let is_share = matches!(self.action, Action::MoveShare(..) | Action::Set { .. });
        if is_share && !(0.0..=1.0).contains(&self.size) {
            Some(refusal::BAD_SHARE)
        } else if !(0.0..f64::INFINITY).contains(&self.size) {
            Some(refusal::BAD_SIZE)
        } else {
            None
        }
    }

    fn timing_problem(&self) -> Option<&'static str> {
        let (start, day_or_level) = self.start;
        let first_day = if start == Start::Day {
            day_or_level
        } else {
            0.0
        };
        if !day_or_level.is_finite() || !(0.0..=limits::DAYS).contains(&first_day) {
            return Some(refusal::BAD_START);
        }
        let has_undefined_end = self.end.is_some_and(|(_, days)| !days.is_finite());
        if has_undefined_end || self.length(first_day).is_some_and(|days| days <= 0.0) {
            return Some(refusal::BAD_END);
        }
        None
    }

    fn repetition_problem(&self) -> Option<&'static str> {
        if let Some(days) = self.every
            && !(limits::SHORTEST_REPEAT..f64::INFINITY).contains(&days)
        {
            return Some(refusal::TOO_FREQUENT);
        }
        if let Some(times) = self.times
            && (times.fract() != 0.0 || times < 1.0 || self.interval().is_none())
        {
            return Some(refusal::BAD_TIMES);
        }
        None
    }

    fn action_problem(&self) -> Option<&'static str> {
        if let Action::Set { values, step, .. } = &self.action
            && (values.is_empty() || !(limits::SHORTEST_REPEAT..=limits::DAYS).contains(step))
        {
            return Some(refusal::TOO_FREQUENT);
        }
        match self.action.route() {
            None if self.every.is_some() && self.end.is_none() => Some(refusal::ENDLESS_SCALING),
            Some((sources, Some(to))) if sources.contains(&to) => Some(refusal::MOVE_TO_SOURCE),
            _ => None,
        }
    }
}
