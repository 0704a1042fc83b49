//! How much the counts and the anomaly vary.

use nalgebra::Vector4;

/// Slow changes of transmission look like waves of immunity. Without a process for them, the data
/// would seem to fix the susceptible share better than they do.
const SLOW_DAYS: f64 = 730.0;

/// The logarithms of the four numbers that are estimated.
pub(super) type Logarithms = Vector4<f64>;

/// The centre of the prior, which is also where the search starts.
pub(super) const USUAL: Noise = Noise::new([0.05, 0.1, 45.0, 0.1]);
/// The standard deviation of the prior of each logarithm.
pub(super) const PRIOR_SDS: Logarithms = Vector4::new(2.0, 1.5, 1.0, 0.5);

/// An Ornstein–Uhlenbeck process with a mean of zero.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Process {
    /// In the long run.
    pub sd: f64,
    /// The time in which it decays by a factor of e.
    pub decay_days: f64,
}

impl Process {
    /// The share of its value that is expected to be left after some days.
    pub fn decay(self, days: f64) -> f64 {
        (-days / self.decay_days).exp()
    }

    pub(super) fn added_variance(self, days: f64) -> f64 {
        self.sd.powi(2) * (1.0 - self.decay(days).powi(2))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Noise {
    /// The variance of a count with mean μ is μ + dispersion × μ².
    pub dispersion: f64,
    /// The fast and the slow part of the anomaly.
    pub processes: [Process; 2],
}

impl Noise {
    const fn new([dispersion, fast_sd, fast_days, slow_sd]: [f64; 4]) -> Self {
        let fast = Process {
            sd: fast_sd,
            decay_days: fast_days,
        };
        let slow = Process {
            sd: slow_sd,
            decay_days: SLOW_DAYS,
        };
        Self {
            dispersion,
            processes: [fast, slow],
        }
    }

    /// The standard deviation of the whole anomaly.
    pub fn anomaly_sd(self) -> f64 {
        let [fast, slow] = self.processes;
        fast.sd.hypot(slow.sd)
    }

    pub(super) fn logarithms(self) -> Logarithms {
        let [fast, slow] = self.processes;
        Vector4::new(self.dispersion, fast.sd, fast.decay_days, slow.sd).map(f64::ln)
    }

    pub(super) fn from_logarithms(logarithms: Logarithms) -> Self {
        Self::new(logarithms.map(f64::exp).into())
    }
}
