//! The charts of the Threshold view.

use super::{amount_title, in_years};
use crate::chart::{Chart, Horizontal, Ink, Mark, Shape, Stroke, Trace};
use crate::format;
use denguelab_scenario::Link;
use denguelab_scenario::page::{Control, CurvePicture, Samples, ThresholdPicture};

/// One line for each strain, named only if there are several.
fn strain_traces(x: &Samples, strains: &[(u32, Samples)], alone: &str) -> Vec<Trace> {
    let trace = |(place, (strain, y)): (usize, &(u32, Samples))| Trace {
        label: if strains.len() == 1 { alone.into() } else { format!("Strain {strain}") },
        // Dashes let a strain show through its identical twin.
        stroke: Stroke {
            pattern: usize::from(strains[..place].iter().any(|other| alike(&other.1, y))),
            ..Stroke::nth(place)
        },
        shape: Shape::Line,
        x: x.clone(),
        y: y.clone(),
    };
    strains.iter().enumerate().map(trace).collect()
}

fn alike(a: &[f64], b: &[f64]) -> bool {
    !a.iter().zip(b).any(|(a, b)| (a - b).abs() > 1e-3 * a.abs())
}

/// A height that keeps a curve readable where it runs off to infinity.
fn ceiling(values: &[f64], present: f64) -> f64 {
    let mut finite: Vec<f64> = values.iter().copied().filter(|value| value.is_finite()).collect();
    finite.sort_by(f64::total_cmp);
    4.0 * finite.get(finite.len() / 2).copied().unwrap_or(0.0).max(1.0).max(if present.is_finite() {
        present
    } else {
        0.0
    })
}

/// R₀ against a parameter. `present` is the parameter's value and R₀ in the scenario itself.
pub fn curve_chart(curve: &CurvePicture, control: Option<&Control>, present: Option<(f64, f64)>) -> Chart {
    let line = |label: &str, stroke: Stroke, y: &Samples| Trace {
        label: label.into(),
        stroke,
        shape: Shape::Line,
        x: curve.values.clone(),
        y: y.clone(),
    };
    let mut traces =
        strain_traces(&curve.values, &curve.strains, if curve.averaged.is_empty() { "R₀" } else { "Seasonal R₀" });
    let highest: Vec<f64> = (0..curve.r0.len())
        .map(|row| curve.strains.iter().map(|strain| strain.1[row]).fold(f64::NAN, f64::max))
        .collect();
    if !alike(&highest, &curve.r0) {
        traces.push(line("All strains together", Stroke::solid(Ink::Text), &curve.r0));
    }
    if !curve.averaged.is_empty() {
        traces.push(line("Averaged R₀", Stroke { ink: Ink::Neutral, pattern: 1 }, &curve.averaged));
    }
    let label =
        control.and_then(|control| control.label.as_ref()).map_or_else(String::new, |label| format!("{label}, "));
    let unit = control.and_then(|control| control.unit.as_ref()).map_or_else(String::new, |unit| format!(" ({unit})"));
    let horizontal = Horizontal::Parameter { name: curve.name.clone(), title: format!("{label}{}{unit}", curve.name) };
    let crossing = |&x: &f64| Mark { x, y: 1.0, label: format!("R₀ = 1 at {}", format::number(x, 4)), filled: false };
    let now = present.map(|(x, y)| Mark { x, y, label: "Now".into(), filled: true });
    Chart {
        level: Some(1.0),
        ceiling: ceiling(&curve.r0, present.map_or(0.0, |present| present.1)),
        marks: curve.crossings.iter().take(4).map(crossing).chain(now).collect(),
        ..Chart::new(horizontal, (curve.values[0], curve.values[curve.values.len() - 1]), "R₀", traces)
    }
}

pub fn effective_chart(picture: &ThresholdPicture, link: &Link, r0: f64) -> Option<Chart> {
    let days = *picture.effective_t.last()?;
    let traces = strain_traces(&picture.effective_t, &picture.effective, "Effective number");
    let chart = Chart::new(Horizontal::Time { years: in_years(link, days) }, (0.0, days), "Effective number", traces);
    Some(Chart { level: Some(1.0), ceiling: 3.0 * ceiling(&picture.effective.first()?.1, r0), ..chart })
}

/// `None` when the disease-free state does not move.
pub fn orbit_chart(picture: &ThresholdPicture, proportions: bool) -> Option<Chart> {
    let about = |name: &str| picture.disease_free.iter().find(|entry| entry.0 == name);
    let trace = |(place, (name, y)): (usize, &(String, Samples))| Trace {
        label: about(name)
            .and_then(|entry| entry.1.as_ref())
            .map_or_else(|| name.clone(), |label| format!("{label} ({name})")),
        stroke: Stroke::nth(place + 1),
        shape: if picture.orbit.len() == 1 { Shape::Area } else { Shape::Line },
        x: picture.orbit_t.clone(),
        y: y.clone(),
    };
    let unit_of = |name: &str| about(name).and_then(|entry| entry.2.as_deref());
    let unit = unit_of(&picture.orbit.first()?.0)
        .filter(|&unit| picture.orbit.iter().all(|other| unit_of(&other.0) == Some(unit)));
    let traces = picture.orbit.iter().enumerate().map(trace).collect();
    Some(Chart::new(
        Horizontal::Time { years: false },
        (0.0, picture.period?),
        &amount_title(unit, proportions),
        traces,
    ))
}
