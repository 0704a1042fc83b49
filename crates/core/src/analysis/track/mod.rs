//! Follows many years of counts, by letting one parameter drift.
//!
//! The logarithm of the parameter is a level, plus a season, plus an anomaly that is the sum of a
//! fast and a slow Ornstein–Uhlenbeck process.
//! The counts are negative binomial round a share of the model's cases.
//! These and the logarithms of the compartments are estimated by an iterated extended Kalman
//! smoother, which is the Gauss–Newton method on the whole path (Bell 1994).

mod bands;
mod dynamics;
mod estimation;
mod filter;
mod noise;
mod people;
mod prior;
mod replay;
mod season;
mod smoother;
mod state;

pub use bands::{Band, Estimate};
pub use noise::{Noise, Process};
pub use people::turnover_routes;
pub use season::Season;

use crate::limits;
use crate::messages::Failure;
use crate::model::{Input, Instance, Observable};
use crate::run::ResumeError;
use dynamics::StateSpace;
use estimation::Optimum;
use state::Layout;

/// The standard deviation of the prior of the level's logarithm: within a factor of 2, at 95%.
pub const LEVEL_SD: f64 = 0.35;
/// That of the odds of being susceptible, at the first row.
pub const SUSCEPTIBLE_SD: f64 = 0.5;
/// The fewest counts, and the fewest of them above zero.
pub const MIN_COUNTS: usize = 20;
pub const MIN_POSITIVE_COUNTS: usize = 10;
/// The longest row, in days. The parameter is constant within a row.
pub const MAX_ROW_DAYS: f64 = 32.0;

/// What is to be followed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem<'a> {
    /// Its value of the parameter is the centre of the prior.
    pub instance: &'a Instance<'a>,
    /// The index of the parameter that drifts.
    pub parameter: usize,
    /// A tally, or the new cases.
    pub observable: Observable,
    /// The day on which each row starts, and then the day on which the last ends.
    pub days: &'a [f64],
    /// One for each row. NaN is a missing count.
    pub counts: &'a [f64],
    /// The share of cases that is reported, or `None` to estimate it.
    pub reporting: Option<f64>,
    /// The standard deviation of the prior of the level's logarithm.
    pub level_sd: f64,
    /// That of the logarithm of the odds of being susceptible, at the first row.
    pub susceptible_sd: f64,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum TrackError {
    /// The observable is not a count of events.
    NotATally,
    /// The parameter has no logarithm.
    NotPositive,
    /// The parameter does not change the cases.
    NoEffect,
    TooFewCounts,
    RowsTooLong,
    TooMuchWork {
        max_rows: usize,
    },
    /// No value near the parameter's gives the model an endemic equilibrium to start from.
    NeverEndemic,
    /// The filter took the model to a state that it cannot run from, in the row that starts on `day`.
    Lost {
        day: f64,
    },
    Failed(Failure),
}

impl From<Failure> for TrackError {
    fn from(failure: Failure) -> Self {
        Self::Failed(failure)
    }
}

impl TrackError {
    fn lost_on(day: f64) -> impl Fn(ResumeError) -> Self {
        move |_| Self::Lost { day }
    }
}

/// The estimates. Each list has a value for each row, and each band is of 95%.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Track {
    /// The mean of the counts.
    pub cases: Band,
    /// The median of that mean, given only the earlier rows.
    pub predicted: Vec<f64>,
    /// The parameter.
    pub drift: Band,
    /// The share of the people who can be infected, at the start of the row; NaN if the model has no
    /// compartment of them.
    pub susceptible: Band,
    /// The effective reproduction number. That of several strains is their mean, weighted by the
    /// people whom they infect.
    pub effective: Band,
    /// The parameter without its season and its anomaly.
    pub level: Estimate,
    pub season: Season,
    /// What is added to the logarithm of the parameter, besides the season.
    pub anomaly: Vec<f64>,
    pub reporting: Estimate,
    /// The standard deviation of the level's logarithm, as a share of its prior's. Near 1, the data say
    /// nothing of it.
    pub level_sd_ratio: f64,
    pub noise: Noise,
    pub has_converged: bool,
    /// The compartments, and the value of each of [`Noise::processes`], at the end of the last row.
    pub last_state: Vec<f64>,
    pub last_anomalies: [f64; 2],
}

impl<'a> Problem<'a> {
    pub fn new(
        instance: &'a Instance<'a>,
        parameter: usize,
        days: &'a [f64],
        counts: &'a [f64],
    ) -> Self {
        Self {
            instance,
            parameter,
            observable: instance.model().observables()[0],
            days,
            counts,
            reporting: None,
            level_sd: LEVEL_SD,
            susceptible_sd: SUSCEPTIBLE_SD,
        }
    }

    /// The slow part, as numbers that only [`Self::track`] and [`Self::replay`] read. `progress` is told
    /// the share that is done.
    pub fn optimum(&self, progress: &mut dyn FnMut(f64)) -> Result<Vec<f64>, TrackError> {
        Ok(estimation::search(&self.state_space()?, progress)?.to_numbers())
    }

    pub fn track(&self, optimum: &[f64]) -> Result<Track, TrackError> {
        let space = self.state_space()?;
        bands::summarise(&space, &self.read_optimum(optimum, &space)?)
    }

    /// The mean counts if the estimated parameter had acted on `what_if`, which has other measures.
    pub fn replay(&self, optimum: &[f64], what_if: &Instance<'_>) -> Result<Vec<f64>, TrackError> {
        let space = self.state_space()?;
        replay::mean_counts(&space, &self.read_optimum(optimum, &space)?.path, what_if)
    }

    fn read_optimum(&self, numbers: &[f64], space: &StateSpace<'_>) -> Result<Optimum, Failure> {
        Optimum::from_numbers(numbers, space.layout.size(), self.days.len()).ok_or(Failure::NoFit)
    }

    fn input(&self) -> Input {
        Input::Parameter(self.parameter)
    }

    fn known_counts(&self) -> impl Iterator<Item = f64> {
        self.counts.iter().copied().filter(|count| !count.is_nan())
    }

    fn state_space(&self) -> Result<StateSpace<'_>, TrackError> {
        self.check_rows()?;
        let model = self.instance.model();
        let tally_state = model
            .tally_state(self.observable)
            .ok_or(TrackError::NotATally)?;
        if self.instance.value(self.input()) <= 0.0 {
            return Err(TrackError::NotPositive);
        }
        let span = self.days[self.counts.len()] - self.days[0];
        let layout = Layout::new(model, season::harmonics_for(span));
        let affordable_rows = limits::TRACKING_WORK / (layout.size() as f64).powi(3);
        let max_rows = limits::FIT_ROWS.min(affordable_rows as usize);
        if self.counts.len() > max_rows {
            return Err(TrackError::TooMuchWork { max_rows });
        }
        Ok(StateSpace {
            problem: self,
            layout,
            tally_state,
        })
    }

    fn check_rows(&self) -> Result<(), TrackError> {
        let has_valid_days = self.days.len() == self.counts.len() + 1
            && self.days.is_sorted_by(|earlier, later| earlier < later)
            && self
                .days
                .iter()
                .all(|day| (0.0..=limits::DAYS).contains(day));
        if !has_valid_days {
            return Err(Failure::BadTimes.into());
        }
        if self.known_counts().any(|count| count < 0.0) {
            return Err(Failure::NegativeCounts.into());
        }
        if self
            .days
            .windows(2)
            .any(|row| row[1] - row[0] > MAX_ROW_DAYS)
        {
            return Err(TrackError::RowsTooLong);
        }
        let positive_count = self.known_counts().filter(|&count| count > 0.0).count();
        if self.known_counts().count() < MIN_COUNTS || positive_count < MIN_POSITIVE_COUNTS {
            return Err(TrackError::TooFewCounts);
        }
        Ok(())
    }
}
