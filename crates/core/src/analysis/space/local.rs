//! The local dynamics: what infection does in a well-mixed population, where nothing moves.

use super::reactions::Reactions;
use crate::analysis::compartments::total_of;
use crate::analysis::reproduction::{Reproduction, uninfected_origin};
use crate::limits;
use crate::messages::Failure;
use crate::model::Instance;
use crate::numerics::linalg::{self, Matrix};
use crate::numerics::ode::{Solver, Tolerance, VectorField};

/// The share of its population from which an outbreak is grown.
const SEED: f64 = 1e-9;
/// The factors of e by which a few cases would grow or fade during a run.
const E_FOLDINGS: f64 = 60.0;
/// The solver's attempts after which a run is stopped.
const MOST_ATTEMPTS: u64 = 20_000;
/// The share of its peak below which a large introduction has died out.
const GONE: f64 = 1e-6;
/// The shares of a perturbation at which the growth rate is found.
const SHARES: [f64; 12] = [
    0.001, 0.003, 0.01, 0.03, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.75, 0.9,
];
/// The times in a period over which the Jacobian is averaged.
const PHASES: u32 = 12;

pub struct LocalDynamics<'a> {
    instance: &'a Instance<'a>,
    field: VectorField,
    reactions: Reactions,
    period: Option<f64>,
    /// The disease-free state at t = 0.
    pub disease_free: Vec<f64>,
    pub infected: Vec<usize>,
}

pub struct Sample {
    pub t: f64,
    /// The sum of the infected compartments.
    pub infection: f64,
    pub state: Vec<f64>,
}

/// The start of a run, and the end of each of its steps.
pub struct LocalRun {
    pub samples: Vec<Sample>,
}

/// The straight line from the disease-free state to an infected one.
pub struct Perturbation {
    disease_free: Vec<f64>,
    pub change: Vec<f64>,
}

/// The rates at which a small change grows, along a perturbation.
pub struct Growth {
    pub at_disease_free: f64,
    pub fastest: f64,
}

impl LocalRun {
    pub fn first(&self) -> &Sample {
        &self.samples[0]
    }

    pub fn last(&self) -> &Sample {
        &self.samples[self.samples.len() - 1]
    }

    pub fn peak(&self) -> &Sample {
        let highest = self
            .samples
            .iter()
            .max_by(|a, b| a.infection.total_cmp(&b.infection));
        highest.unwrap_or(self.first())
    }

    /// Whether infection is still there at the end, and no longer declining.
    pub fn lasts(&self) -> bool {
        self.last().infection > GONE * self.peak().infection
            && self.highest_after(0.75) > 0.7 * self.highest_after(0.25)
    }

    /// The most infection after this share of the run.
    fn highest_after(&self, share: f64) -> f64 {
        let start = share * self.last().t;
        let first = self.samples.iter().rposition(|sample| sample.t <= start);
        let later = &self.samples[first.unwrap_or(0)..];
        later
            .iter()
            .map(|sample| sample.infection)
            .fold(0.0, f64::max)
    }
}

impl<'a> LocalDynamics<'a> {
    pub fn new(
        instance: &'a Instance<'a>,
        reproduction: &Reproduction<'_>,
    ) -> Result<Self, Failure> {
        let model = instance.model();
        let disease_free = reproduction.disease_free().to_vec();
        if let Some(unsettled) = disease_free.iter().position(|value| value.is_nan()) {
            let name = model.column(unsettled).name.clone();
            return Err(Failure::NoHealthyPlace { name });
        }
        let (mut graph, flows) = model.flow_rates(false);
        let rates = model.sum_flows(&mut graph, &flows, |_| true);
        Ok(Self {
            instance,
            field: VectorField::new(&graph, &rates, instance.parameters().len()),
            reactions: Reactions::new(instance),
            period: reproduction.period(),
            disease_free,
            infected: model.infected(),
        })
    }

    /// The uninfected compartment that those in an infected one came from.
    pub fn origin(&self, compartment: usize) -> Option<usize> {
        uninfected_origin(self.instance.model(), compartment)
    }

    /// The outbreak from a trace of infection in each of `seeded`, which are indices into `infected`.
    pub fn outbreak(&self, seeded: &[usize], growth_rate: f64) -> Result<LocalRun, Failure> {
        let mut start = self.disease_free.clone();
        for &index in seeded {
            let compartment = self.infected[index];
            let origin = self.origin(compartment);
            let population = origin.map_or(1.0, |origin| self.disease_free[origin].max(1e-3));
            start[compartment] = SEED * population;
        }
        self.run(start, E_FOLDINGS / growth_rate, None)
    }

    /// What becomes of a state where a few cases do not grow. With seasons it ends on a whole period.
    pub fn run_from(&self, start: Vec<f64>, growth_rate: f64) -> Result<LocalRun, Failure> {
        let days = match self.period {
            Some(period) => {
                let periods = (E_FOLDINGS / growth_rate.abs() / period).ceil();
                period * periods.clamp(20.0, 200.0)
            }
            None => limits::DAYS,
        };
        self.run(start, days, Some(GONE))
    }

    /// Stops early once infection is below the share `stop_below` of its peak.
    fn run(
        &self,
        start: Vec<f64>,
        days: f64,
        stop_below: Option<f64>,
    ) -> Result<LocalRun, Failure> {
        let tolerance = Tolerance {
            relative: 1e-6,
            floors: start.iter().map(|value| 1e-3 * value.max(SEED)).collect(),
        };
        let parameters = self.instance.parameters();
        let mut solver = Solver::new(&self.field, parameters, &start, days, tolerance)
            .map_err(|_| Failure::TooManySwitches)?;
        let sample = |t: f64, state: Vec<f64>| Sample {
            t,
            infection: total_of(&self.infected, &state),
            state,
        };
        let mut samples = vec![sample(0.0, start)];
        let mut peak = samples[0].infection;
        while !solver.is_done()
            && solver.effort().attempts() < MOST_ATTEMPTS
            && solver.advance().is_ok()
        {
            let latest = sample(solver.t(), solver.state().to_vec());
            peak = peak.max(latest.infection);
            let is_gone = stop_below.is_some_and(|share| latest.infection <= share * peak);
            samples.push(latest);
            if is_gone {
                break;
            }
        }
        Ok(LocalRun { samples })
    }

    /// How a sample differs from the disease-free state in the same season.
    pub fn perturbation(&self, sample: &Sample) -> Result<Perturbation, Failure> {
        let mut disease_free = self.disease_free.clone();
        let phase = self.period.map_or(0.0, |period| sample.t % period);
        if phase > 0.0 {
            disease_free = self.run(disease_free, phase, None)?.last().state.clone();
        }
        let pairs = sample.state.iter().zip(&disease_free);
        let change = pairs.map(|(value, base)| value - base).collect();
        Ok(Perturbation {
            disease_free,
            change,
        })
    }

    pub fn growth_along(&mut self, perturbation: &Perturbation) -> Growth {
        let mut fastest = 0.0_f64;
        for share in SHARES {
            fastest = fastest.max(self.growth_at(perturbation, share));
        }
        Growth {
            at_disease_free: self.growth_at(perturbation, 0.0),
            fastest,
        }
    }

    /// The leading eigenvalue of the Jacobian, averaged over the seasons; 0 if rounding could explain it.
    fn growth_at(&mut self, perturbation: &Perturbation, share: f64) -> f64 {
        let pairs = perturbation.disease_free.iter().zip(&perturbation.change);
        let state: Vec<f64> = pairs.map(|(base, change)| base + share * change).collect();
        let size = state.len();
        let phases = if self.period.is_some() { PHASES } else { 1 };
        let mut entries = vec![0.0; size * size];
        for phase in 0..phases {
            let t = self.period.unwrap_or(0.0) * f64::from(phase) / f64::from(phases);
            self.reactions.set_time(t);
            self.reactions
                .add_jacobian(&state, f64::from(phases).recip(), &mut entries);
        }
        let jacobian = Matrix::from_row_slice(size, size, &entries);
        let rounding = 1e-7 * jacobian.diagonal().amax();
        match linalg::spectral_abscissa(&jacobian) {
            Ok(growth) if growth > rounding => growth,
            _ => 0.0,
        }
    }
}
