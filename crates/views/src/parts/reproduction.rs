//! Curves of reproduction numbers, one for each strain.

use super::charts::{DASHED, SOLID};
use denguelab_document::chart::{Shape, Stroke, Trace};
use denguelab_scenario::page::Samples;
use denguelab_words::say;

/// Whether two curves agree to 0.1% wherever both are known.
pub fn nearly_equal(first: &[f64], second: &[f64]) -> bool {
    !first
        .iter()
        .zip(second)
        .any(|(a, b)| (a - b).abs() > 1e-3 * a.abs())
}

/// In each row, the value of whichever strain is highest.
pub fn max_over_strains(strains: &[(u32, Vec<f64>)]) -> Vec<f64> {
    let rows = strains.first().map_or(0, |(_, values)| values.len());
    let max_in_row = |row: usize| {
        strains
            .iter()
            .map(|(_, values)| values[row])
            .fold(f64::NAN, f64::max)
    };
    (0..rows).map(max_in_row).collect()
}

/// A trace for each strain. A model with only one strain gets `single_label` for its trace.
pub fn strain_traces(x: &Samples, strains: &[(u32, Vec<f64>)], single_label: &str) -> Vec<Trace> {
    let mut traces = Vec::new();
    for (index, (strain, values)) in strains.iter().enumerate() {
        let label = if strains.len() == 1 {
            single_label.into()
        } else {
            say!("Strain {strain}")
        };
        // Dashes let an earlier strain with the same values show through.
        let covers_another = strains[..index]
            .iter()
            .any(|(_, earlier)| nearly_equal(earlier, values));
        let stroke = Stroke {
            pattern: if covers_another { DASHED } else { SOLID },
            ..Stroke::nth(index)
        };
        traces.push(Trace::new(
            &label,
            stroke,
            Shape::Line,
            x.clone(),
            values.clone(),
        ));
    }
    traces
}

/// A limit for an axis that keeps a curve readable where it diverges: five times the upper
/// quartile of the finite values, and at least 5.
pub fn axis_ceiling(values: &[f64]) -> f64 {
    let mut finite: Vec<f64> = values
        .iter()
        .copied()
        .filter(|value| value.is_finite())
        .collect();
    finite.sort_by(f64::total_cmp);
    let upper_quartile = finite.get(finite.len() * 3 / 4).copied().unwrap_or(0.0);
    5.0 * upper_quartile.max(1.0)
}
