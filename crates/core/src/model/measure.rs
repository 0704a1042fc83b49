//! Control measures, as a model or a link states them.

use crate::limits;
use crate::messages::Failure;
use crate::model::Observable;
use denguelab_words::tr;

/// The days after which a yearly measure comes round again.
pub const YEAR: f64 = 365.0;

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
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Start {
    Day,
    Above(Observable),
    Below(Observable),
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum End {
    Day,
    /// So many days after the start.
    After,
}

/// In a model its numbers are still expressions.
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
    /// With the day or the level.
    pub start: (Start, N),
    /// Without one, a scaling lasts for ever and a move happens at once.
    pub end: Option<(End, N)>,
    pub yearly: bool,
    /// The days after which it comes again, if it is not yearly, and how often it acts in all.
    pub every: Option<N>,
    pub times: Option<N>,
}

impl Action {
    /// The sources and the destination of a move. An addition has no source.
    pub fn route(&self) -> Option<(&[usize], Option<usize>)> {
        match self {
            Self::Scale(_) => None,
            Self::MoveShare(from, to) => Some((from, *to)),
            Self::MoveNumber(from, to) => Some((std::slice::from_ref(from), *to)),
            Self::Add(to) => Some((&[], Some(*to))),
        }
    }

    /// The ends of each transfer that it makes.
    pub(crate) fn transfers(&self) -> Vec<(Option<usize>, Option<usize>)> {
        match self.route() {
            Some(([], to)) => vec![(None, to)],
            route => route
                .iter()
                .flat_map(|&(sources, to)| sources.iter().map(move |&from| (Some(from), to)))
                .collect(),
        }
    }
}

impl<N: Copy> Measure<N> {
    pub(crate) fn with_numbers(&self, number: impl Fn(N) -> f64) -> Measure {
        Measure {
            name: self.name.clone(),
            label: self.label.clone(),
            strength_label: self.strength_label.clone(),
            action: self.action.clone(),
            size: number(self.size),
            start: (self.start.0, number(self.start.1)),
            end: self.end.map(|(end, days)| (end, number(days))),
            yearly: self.yearly,
            every: self.every.map(&number),
            times: self.times.map(&number),
        }
    }

    /// Whether it is a move that is spread over some days.
    pub(crate) fn is_gradual(&self) -> bool {
        self.action.route().is_some() && self.end.is_some()
    }
}

impl Measure {
    /// One that starts on day 0 and has no end.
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

    pub(crate) fn check(&self) -> Result<(), Failure> {
        let (is_share, starts_on_day) = (
            matches!(self.action, Action::MoveShare(..)),
            self.start.0 == Start::Day,
        );
        let first_day = if starts_on_day { self.start.1 } else { 0.0 };
        let reason = match self.action.route() {
            _ if is_share && !(0.0..=1.0).contains(&self.size) => {
                tr!("its share must be from 0 to 1")
            }
            _ if !(0.0..f64::INFINITY).contains(&self.size) => {
                tr!("its size must be a number from 0 up")
            }
            _ if !self.start.1.is_finite() || !(0.0..=limits::DAYS).contains(&first_day) => {
                tr!("it must start at a level that is a number, or on a day of the longest run")
            }
            _ if self.end.is_some_and(|end| !end.1.is_finite())
                || self.length(first_day).is_some_and(|days| days <= 0.0) =>
            {
                tr!("it must end after it starts")
            }
            _ if self
                .every
                .is_some_and(|days| !(limits::SHORTEST_REPEAT..f64::INFINITY).contains(&days)) =>
            {
                tr!("it can repeat at most ten times a day")
            }
            _ if self.times.is_some_and(|times| {
                times.fract() != 0.0 || times < 1.0 || self.interval().is_none()
            }) =>
            {
                tr!(
                    "its number of times must be a whole number from 1, and needs the days between them"
                )
            }
            None if self.every.is_some() && self.end.is_none() => {
                tr!("a scaling that repeats must have an end")
            }
            Some((from, Some(to))) if from.contains(&to) => {
                tr!("it moves individuals to where they are already")
            }
            _ => return Ok(()),
        };
        Err(Failure::BadMeasure {
            name: self.title().into(),
            reason,
        })
    }
}
