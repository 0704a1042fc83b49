//! Lines of reproduction numbers, one for each strain.

use denguelab_document::chart::{Shape, Stroke, Trace};
use denguelab_scenario::page::Samples;
use denguelab_words::say;

pub fn alike(a: &[f64], b: &[f64]) -> bool {
    !a.iter().zip(b).any(|(a, b)| (a - b).abs() > 1e-3 * a.abs())
}

/// In each row, the value of whichever strain is highest.
pub fn highest_strain(strains: &[(u32, Vec<f64>)]) -> Vec<f64> {
    let rows = strains.first().map_or(0, |strain| strain.1.len());
    (0..rows)
        .map(|row| {
            strains
                .iter()
                .map(|strain| strain.1[row])
                .fold(f64::NAN, f64::max)
        })
        .collect()
}

/// One line for each strain, named only if there are several.
pub fn strain_traces(x: &Samples, strains: &[(u32, Vec<f64>)], alone: &str) -> Vec<Trace> {
    let trace = |(place, (strain, y)): (usize, &(u32, Vec<f64>))| Trace {
        label: if strains.len() == 1 {
            alone.into()
        } else {
            say!("Strain {strain}")
        },
        // Dashes let a strain show through its identical twin.
        stroke: Stroke {
            pattern: usize::from(strains[..place].iter().any(|other| alike(&other.1, y))),
            ..Stroke::nth(place)
        },
        shape: Shape::Line,
        x: x.clone(),
        y: y.clone().into(),
        readings: Vec::new(),
    };
    strains.iter().enumerate().map(trace).collect()
}

/// A height that keeps a curve of reproduction numbers readable where it runs off to infinity.
pub fn ceiling(values: &[f64]) -> f64 {
    let mut finite: Vec<f64> = values
        .iter()
        .copied()
        .filter(|value| value.is_finite())
        .collect();
    finite.sort_by(f64::total_cmp);
    5.0 * finite
        .get(finite.len() * 3 / 4)
        .copied()
        .unwrap_or(0.0)
        .max(1.0)
}

/// An answer's list as a chart takes it, with a gap for each `null`.
pub fn with_gaps(values: &[Option<f64>]) -> Vec<f64> {
    values
        .iter()
        .map(|value| value.unwrap_or(f64::NAN))
        .collect()
}
