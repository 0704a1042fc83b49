//! The wavelet power of one series, or the cross-wavelet power of two.

use super::Signal;
use super::morlet::{Scales, transform};

/// The 95th percentile of red noise's power over its mean: χ² with two degrees of freedom, halved.
const POWER_LEVEL: f64 = 2.995_732_273_553_991;
/// The same for the root of the product of two such powers (Torrence and Compo 1998, equation 31).
const CROSS_LEVEL: f64 = 3.999 / 2.0;
/// The scales over which Morlet power loses its correlation in time (their table 2).
const DECORRELATION: f64 = 2.32;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Power {
    pub scales: Scales,
    /// |W|², or |W₁W₂*| for two series.
    pub power: Vec<Vec<f64>>,
    /// For two series, the radians by which the first leads.
    pub phase: Vec<Vec<f64>>,
    /// At each scale, the power that red noise passes 5% of the time.
    pub level: Vec<f64>,
    /// The mean power over all times.
    pub global: Vec<f64>,
    /// For one series, the global power that red noise passes 5% of the time.
    pub global_level: Vec<f64>,
}

impl Power {
    pub fn new(signal: &Signal) -> Self {
        let scales = Scales::new(signal.values.len());
        let power = transform(&signal.values, &scales)
            .map(|row| row.iter().map(|value| value.norm_sqr()).collect())
            .collect();
        let noise: Vec<f64> = scales
            .periods()
            .into_iter()
            .map(|period| signal.red_noise(period))
            .collect();
        let averaged = |(noise, scale): (&f64, &f64)| {
            let freedom = 2.0
                * ((scales.points as f64 - scale).max(0.0) / (DECORRELATION * scale)).hypot(1.0);
            // Wilson and Hilferty's form of the 95th percentile of χ² over its degrees of freedom.
            let spread = 2.0 / (9.0 * freedom);
            noise * (1.0 - spread + 1.644_854 * spread.sqrt()).powi(3)
        };
        let global_level = noise.iter().zip(&scales.scales).map(averaged).collect();
        Self {
            global_level,
            ..Self::of(
                scales,
                power,
                noise.iter().map(|noise| noise * POWER_LEVEL).collect(),
            )
        }
    }

    /// The two must be equally long.
    pub fn cross(first: &Signal, second: &Signal) -> Self {
        let scales = Scales::new(first.values.len());
        let rows = transform(&first.values, &scales).zip(transform(&second.values, &scales));
        let (power, phase) = rows
            .map(|(a, b)| {
                a.iter()
                    .zip(b)
                    .map(|(a, b)| (a * b.conj()).to_polar())
                    .unzip()
            })
            .unzip();
        let level = scales
            .periods()
            .into_iter()
            .map(|period| CROSS_LEVEL * (first.red_noise(period) * second.red_noise(period)).sqrt())
            .collect();
        Self {
            phase,
            ..Self::of(scales, power, level)
        }
    }

    fn of(scales: Scales, power: Vec<Vec<f64>>, level: Vec<f64>) -> Self {
        let global = power
            .iter()
            .map(|row| row.iter().sum::<f64>() / row.len() as f64)
            .collect();
        Self {
            scales,
            power,
            phase: Vec::new(),
            level,
            global,
            global_level: Vec::new(),
        }
    }

    /// Divides by the scale, so that waves of equal height have equal power (Liu, Liang and Weisberg 2007).
    pub fn rectified(mut self) -> Self {
        for (place, scale) in self.scales.scales.iter().enumerate() {
            let others = [
                self.level.get_mut(place),
                self.global.get_mut(place),
                self.global_level.get_mut(place),
            ];
            self.power[place]
                .iter_mut()
                .chain(others.into_iter().flatten())
                .for_each(|value| *value /= scale);
        }
        self
    }

    /// The scale with the most global power.
    pub fn peak(&self) -> usize {
        (0..self.global.len())
            .max_by(|&a, &b| self.global[a].total_cmp(&self.global[b]))
            .unwrap_or(0)
    }
}
