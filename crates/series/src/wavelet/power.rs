//! The wavelet power of one series, or the cross-wavelet power of two, with significance levels
//! against red noise (Torrence and Compo 1998).

use super::Signal;
use super::morlet::{Scales, wavelet_transform};

/// The 95th percentile of red noise's power over its mean: χ² with two degrees of freedom, halved.
const POWER_95TH_PERCENTILE: f64 = 2.995_732_273_553_991;
/// The 95th percentile of the root of the product of two red-noise powers, each over its mean
/// (Torrence and Compo 1998, equation 31).
const CROSS_POWER_95TH_PERCENTILE: f64 = 3.999 / 2.0;
const NORMAL_95TH_PERCENTILE: f64 = 1.644_854;
/// The Morlet wavelet's decorrelation factor for averages in time, γ (their table 2).
const DECORRELATION_FACTOR: f64 = 2.32;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Power {
    pub scales: Scales,
    /// |W|², or |W₁W₂*| for two series.
    pub power: Vec<Vec<f64>>,
    /// For two series, the radians by which the first leads.
    pub phase: Vec<Vec<f64>>,
    /// At each scale, the power that red noise exceeds 5% of the time.
    pub level: Vec<f64>,
    /// The global wavelet spectrum: the mean power over all times.
    pub global: Vec<f64>,
    /// For one series, the global power that red noise exceeds 5% of the time.
    pub global_level: Vec<f64>,
}

impl Power {
    pub fn new(signal: &Signal) -> Self {
        let scales = Scales::new(signal.values.len());
        let power: Vec<Vec<f64>> = wavelet_transform(&signal.values, &scales)
            .map(|row| {
                row.iter()
                    .map(|coefficient| coefficient.norm_sqr())
                    .collect()
            })
            .collect();
        let mut level = Vec::new();
        let mut global_level = Vec::new();
        for (period, &scale) in scales.periods().into_iter().zip(&scales.scales) {
            let noise_power = signal.red_noise_power(period);
            let freedom = global_degrees_of_freedom(scales.points, scale);
            level.push(noise_power * POWER_95TH_PERCENTILE);
            global_level.push(noise_power * reduced_chi_squared_95th_percentile(freedom));
        }
        Self {
            global: global_spectrum(&power),
            scales,
            power,
            phase: Vec::new(),
            level,
            global_level,
        }
    }

    /// The cross-wavelet power. The two series must be equally long.
    pub fn cross(first: &Signal, second: &Signal) -> Self {
        let scales = Scales::new(first.values.len());
        let first_rows = wavelet_transform(&first.values, &scales);
        let second_rows = wavelet_transform(&second.values, &scales);
        let mut power = Vec::new();
        let mut phase = Vec::new();
        for (first_row, second_row) in first_rows.zip(second_rows) {
            let products = first_row.iter().zip(second_row).map(|(a, b)| a * b.conj());
            let (moduli, arguments): (Vec<f64>, Vec<f64>) =
                products.map(|product| product.to_polar()).unzip();
            power.push(moduli);
            phase.push(arguments);
        }
        let level_at = |period: f64| {
            let noise_product = first.red_noise_power(period) * second.red_noise_power(period);
            CROSS_POWER_95TH_PERCENTILE * noise_product.sqrt()
        };
        Self {
            level: scales.periods().into_iter().map(level_at).collect(),
            global: global_spectrum(&power),
            global_level: Vec::new(),
            scales,
            power,
            phase,
        }
    }

    /// Divides by the scale, so that waves of equal amplitude have equal power (Liu, Liang and
    /// Weisberg 2007).
    pub fn rectified(mut self) -> Self {
        let scales = &self.scales.scales;
        for (row, scale) in self.power.iter_mut().zip(scales) {
            for power in row {
                *power /= scale;
            }
        }
        for spectrum in [&mut self.level, &mut self.global, &mut self.global_level] {
            for (power, scale) in spectrum.iter_mut().zip(scales) {
                *power /= scale;
            }
        }
        self
    }

    /// The index of the scale with the most global power.
    pub fn peak(&self) -> usize {
        (0..self.global.len())
            .max_by(|&a, &b| self.global[a].total_cmp(&self.global[b]))
            .unwrap_or(0)
    }
}

/// The mean over time of the power at each scale.
fn global_spectrum(power: &[Vec<f64>]) -> Vec<f64> {
    power
        .iter()
        .map(|row| row.iter().sum::<f64>() / row.len() as f64)
        .collect()
}

/// The degrees of freedom of power averaged over all times (Torrence and Compo 1998, equation 23).
fn global_degrees_of_freedom(points: usize, scale: f64) -> f64 {
    let averaged_points = (points as f64 - scale).max(0.0);
    2.0 * (averaged_points / (DECORRELATION_FACTOR * scale)).hypot(1.0)
}

/// The 95th percentile of χ² over its degrees of freedom, as Wilson and Hilferty (1931) approximate it.
fn reduced_chi_squared_95th_percentile(degrees_of_freedom: f64) -> f64 {
    let variance = 2.0 / (9.0 * degrees_of_freedom);
    (1.0 - variance + NORMAL_95TH_PERCENTILE * variance.sqrt()).powi(3)
}
