//! The eigenvalues of the Jacobian at each equilibrium, in the complex plane.

use crate::parts::charts::{Coordinates, named_axis, zero_line};
use crate::parts::labels::strains_ink;
use denguelab_core::Model;
use denguelab_core::long_run::Equilibrium;
use denguelab_document::chart::{Chart, Ink, Shape, Stroke, Trace};
use denguelab_document::format;
use denguelab_words::tr;

/// A symmetric logarithmic ("symlog") axis: linear near zero, and logarithmic on both sides of it.
/// Rates of a day and of a lifetime can share it.
struct SymlogAxis {
    /// The power of ten at which the linear part ends, one unit from zero.
    linear_threshold: f64,
    /// In units of the axis.
    range: (f64, f64),
}

impl SymlogAxis {
    fn new(values: &[f64]) -> Self {
        let sizes = || values.iter().map(|value| value.abs());
        let largest = sizes().fold(1e-3, f64::max);
        // Smaller values are rounding errors of zero.
        let smallest = sizes()
            .filter(|&size| size > 1e-10 * largest)
            .fold(largest, f64::min);
        let linear_threshold = 10f64.powf(smallest.log10().floor());

        let positions = || values.iter().map(|&value| symlog(value, linear_threshold));
        let low = positions().fold(-1.0, f64::min);
        let high = positions().fold(1.0, f64::max);
        Self {
            linear_threshold,
            range: (low - 0.4, high + 0.4),
        }
    }

    fn position(&self, value: f64) -> f64 {
        symlog(value, self.linear_threshold)
    }

    /// Ticks at zero and at powers of ten, thinned to about `max_count`.
    fn ticks(&self, max_count: i32) -> Vec<(f64, String)> {
        let (low, high) = self.range;
        let first = low.ceil() as i32;
        let last = high.floor() as i32;
        let step = 1 + (last - first) / max_count;
        let positions: Vec<i32> = (first..=last)
            .filter(|position| position % step == 0)
            .collect();
        let values: Vec<f64> = positions
            .iter()
            .map(|position| {
                f64::from(position.signum())
                    * self.linear_threshold
                    * 10f64.powi(position.abs() - 1)
            })
            .collect();
        let labels = format::ticks(&values, true);
        positions.into_iter().map(f64::from).zip(labels).collect()
    }
}

fn symlog(value: f64, linear_threshold: f64) -> f64 {
    let size = value.abs() / linear_threshold;
    let distance = if size < 1.0 { size } else { 1.0 + size.log10() };
    value.signum() * distance
}

pub fn chart(model: &Model, equilibria: &[Equilibrium], names: &[String]) -> Chart {
    let (real_parts, imaginary_parts): (Vec<f64>, Vec<f64>) = equilibria
        .iter()
        .flat_map(|equilibrium| equilibrium.eigenvalues.iter().copied())
        .unzip();
    let real_axis = SymlogAxis::new(&real_parts);
    let imaginary_axis = SymlogAxis::new(&imaginary_parts);

    let mut traces = vec![zero_line(imaginary_axis.range)];
    for (index, (equilibrium, name)) in equilibria.iter().zip(names).enumerate() {
        let mut dots = Coordinates::default();
        for &(real, imaginary) in &equilibrium.eigenvalues {
            dots.push(real_axis.position(real), imaginary_axis.position(imaginary));
        }
        let is_colour_taken = equilibria[..index]
            .iter()
            .any(|earlier| earlier.strains == equilibrium.strains);
        let ink = if is_colour_taken {
            Ink::Series(3 + index)
        } else {
            strains_ink(model, &equilibrium.strains)
        };
        // Later equilibria have smaller dots, so that a shared eigenvalue shows as rings.
        let later_count = equilibria.len() - 1 - index;
        let radius = 3.5 + 5.5 * later_count as f64 / equilibria.len().max(3) as f64;
        traces.push(Trace {
            readings: equilibrium
                .eigenvalues
                .iter()
                .map(format::conjugates)
                .collect(),
            ..dots.into_trace(name, Stroke::solid(ink), Shape::Dots(radius))
        });
    }
    let horizontal = named_axis("", tr!("Real part, per day (log scale on each side of 0)"));
    Chart {
        y_range: Some(imaginary_axis.range),
        ticks: [real_axis.ticks(12), imaginary_axis.ticks(7)],
        ..Chart::new(
            horizontal,
            real_axis.range,
            tr!("Imaginary part, per day"),
            traces,
        )
    }
}
