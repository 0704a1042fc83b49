//! What infection does in one place, where nothing moves.

use super::reactions::Reactions;
use crate::analysis::reproduction::{Reproduction, uninfected_origin};
use crate::limits;
use crate::messages::Failure;
use crate::model::Instance;
use crate::numerics::linalg::{self, Matrix};
use crate::numerics::ode::{Field, Solver, Tolerance};

/// The share of its population from which an outbreak is grown.
const SEED: f64 = 1e-9;
/// The factors of e by which a few cases would grow or fade while a place is followed.
const GROWTH_TIMES: f64 = 60.0;
/// The solver's attempts after which a place is followed no further.
const ATTEMPTS: u64 = 20_000;
/// The share of its peak below which a large introduction has died out.
const GONE: f64 = 1e-6;
/// The shares of the way from health to an infected state at which growth is looked for.
const SHARES: [f64; 12] = [
    0.001, 0.003, 0.01, 0.03, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.75, 0.9,
];
/// Moments in the period over which the slopes are averaged.
const MOMENTS: u32 = 12;

pub struct Place<'a> {
    instance: &'a Instance<'a>,
    field: Field,
    reactions: Reactions,
    period: Option<f64>,
    /// The disease-free state at t = 0.
    pub healthy: Vec<f64>,
    pub infected: Vec<usize>,
}

pub struct Moment {
    pub t: f64,
    /// The sum of the infected compartments.
    pub amount: f64,
    pub state: Vec<f64>,
}

/// A place after each step, from its start on.
pub struct Course {
    pub moments: Vec<Moment>,
}

/// The straight way from a healthy state to an infected one.
pub struct Departure {
    healthy: Vec<f64>,
    pub change: Vec<f64>,
}

/// The rate at which a small change grows at the start of a departure, and where along it that is fastest.
pub struct Growth {
    pub healthy: f64,
    pub fastest: f64,
}

impl Course {
    pub fn first(&self) -> &Moment {
        &self.moments[0]
    }

    pub fn last(&self) -> &Moment {
        &self.moments[self.moments.len() - 1]
    }

    pub fn peak(&self) -> &Moment {
        self.moments
            .iter()
            .max_by(|a, b| a.amount.total_cmp(&b.amount))
            .unwrap_or(self.first())
    }

    /// Whether infection is still there at the end, and no longer falling away.
    pub fn lasts(&self) -> bool {
        let highest_from = |share: f64| {
            let first = self
                .moments
                .iter()
                .rposition(|moment| moment.t <= share * self.last().t)
                .unwrap_or(0);
            self.moments[first..]
                .iter()
                .map(|moment| moment.amount)
                .fold(0.0, f64::max)
        };
        self.last().amount > GONE * self.peak().amount
            && highest_from(0.75) > 0.7 * highest_from(0.25)
    }
}

impl<'a> Place<'a> {
    pub fn new(instance: &'a Instance<'a>, numbers: &Reproduction<'_>) -> Result<Self, Failure> {
        let (model, healthy) = (instance.model(), numbers.disease_free().to_vec());
        if let Some(unsettled) = healthy.iter().position(|value| value.is_nan()) {
            return Err(Failure::NoHealthyPlace {
                name: model.column(unsettled).name.clone(),
            });
        }
        let (mut graph, flows) = model.flow_rates(false);
        let rates = model.sum_flows(&mut graph, &flows, |_| true);
        Ok(Self {
            instance,
            field: Field::new(&graph, &rates, instance.parameters().len()),
            reactions: Reactions::new(instance),
            period: numbers.period(),
            healthy,
            infected: model.infected(),
        })
    }

    /// The uninfected compartment that those in an infected one came from.
    pub fn origin(&self, compartment: usize) -> Option<usize> {
        uninfected_origin(self.instance.model(), compartment)
    }

    /// The outbreak from a trace of infection in each of `members`, which count the infected compartments.
    pub fn outbreak(&self, members: &[usize], growth_rate: f64) -> Result<Course, Failure> {
        let mut start = self.healthy.clone();
        for member in members.iter().map(|&place| self.infected[place]) {
            start[member] = SEED
                * self
                    .origin(member)
                    .map_or(1.0, |origin| self.healthy[origin].max(1e-3));
        }
        self.follow(start, GROWTH_TIMES / growth_rate, 0.0)
    }

    /// What becomes of a state where a few cases do not grow. With seasons it ends on a whole period.
    pub fn fate(&self, start: Vec<f64>, growth_rate: f64) -> Result<Course, Failure> {
        let days = match self.period {
            Some(period) => {
                period
                    * (GROWTH_TIMES / growth_rate.abs() / period)
                        .ceil()
                        .clamp(20.0, 200.0)
            }
            None => limits::DAYS,
        };
        self.follow(start, days, GONE)
    }

    /// Stops early once infection is below the share `gone` of its peak.
    fn follow(&self, start: Vec<f64>, days: f64, gone: f64) -> Result<Course, Failure> {
        let floors = start.iter().map(|value| 1e-3 * value.max(SEED)).collect();
        let mut solver = Solver::new(
            &self.field,
            self.instance.parameters(),
            &start,
            days,
            Tolerance {
                relative: 1e-6,
                floors,
            },
        )
        .map_err(|_| Failure::TooManySwitches)?;
        let moment = |t: f64, state: Vec<f64>| Moment {
            t,
            amount: self.infected.iter().map(|&i| state[i]).sum(),
            state,
        };
        let mut moments = vec![moment(0.0, start)];
        let mut peak = moments[0].amount;
        while !solver.is_done() && solver.effort().attempts() < ATTEMPTS && solver.advance().is_ok()
        {
            let now = moment(solver.t(), solver.state().to_vec());
            peak = peak.max(now.amount);
            let is_gone = gone > 0.0 && now.amount <= gone * peak;
            moments.push(now);
            if is_gone {
                break;
            }
        }
        Ok(Course { moments })
    }

    /// How a place differs at some moment from a healthy one in the same season.
    pub fn departure(&self, moment: &Moment) -> Result<Departure, Failure> {
        let healthy = match self
            .period
            .map(|period| moment.t % period)
            .filter(|&phase| phase > 0.0)
        {
            Some(phase) => self
                .follow(self.healthy.clone(), phase, 0.0)?
                .last()
                .state
                .clone(),
            None => self.healthy.clone(),
        };
        let change = moment
            .state
            .iter()
            .zip(&healthy)
            .map(|(value, healthy)| value - healthy)
            .collect();
        Ok(Departure { healthy, change })
    }

    pub fn growth_along(&mut self, departure: &Departure) -> Growth {
        let fastest = SHARES
            .into_iter()
            .map(|share| self.growth_at(departure, share))
            .fold(0.0, f64::max);
        Growth {
            healthy: self.growth_at(departure, 0.0),
            fastest,
        }
    }

    /// The leading eigenvalue of the Jacobian, averaged over the seasons; 0 if rounding could explain it.
    fn growth_at(&mut self, Departure { healthy, change }: &Departure, share: f64) -> f64 {
        let between: Vec<f64> = healthy
            .iter()
            .zip(change)
            .map(|(healthy, change)| healthy + share * change)
            .collect();
        let (size, count) = (
            between.len(),
            if self.period.is_some() { MOMENTS } else { 1 },
        );
        let mut slopes = vec![0.0; size * size];
        for moment in 0..count {
            self.reactions
                .set_time(self.period.unwrap_or(0.0) * f64::from(moment) / f64::from(count));
            self.reactions
                .add_jacobian(&between, f64::from(count).recip(), &mut slopes);
        }
        let slopes = Matrix::from_row_slice(size, size, &slopes);
        let rounding = 1e-7 * slopes.diagonal().amax();
        linalg::leading_real_part(&slopes)
            .ok()
            .filter(|&growth| growth > rounding)
            .unwrap_or(0.0)
    }
}
