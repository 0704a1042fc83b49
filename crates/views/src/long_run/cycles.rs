//! Branches of cycles on the bifurcation diagram, with their bifurcations in words and in a table.

use crate::parts::charts::{Coordinates, stability_stroke};
use denguelab_core::long_run::{Cycle, CycleBifurcationKind, Cycles};
use denguelab_document::Table;
use denguelab_document::chart::{Ink, Shape, Trace};
use denguelab_document::format::{conjugates, duration, number};
use denguelab_words::{say, tr};

const CYCLE_INK: Ink = Ink::Series(3);
const MAX_LISTED_MULTIPLIERS: usize = 3;

pub fn kind_name(kind: CycleBifurcationKind) -> &'static str {
    match kind {
        CycleBifurcationKind::Fold => tr!("Fold of cycles"),
        CycleBifurcationKind::Doubling => tr!("Period doubling"),
        CycleBifurcationKind::Torus => tr!("Torus"),
        CycleBifurcationKind::Pitchfork => tr!("Pitchfork of cycles"),
        CycleBifurcationKind::Transcritical => tr!("Transcritical of cycles"),
    }
}

/// `None` unless a cycle gains or loses its stability. `name` is that of the varied input.
pub fn summary(cycles: &Cycles, name: &str) -> Option<String> {
    let point = cycles.points.iter().find(|point| point.changes_stability)?;
    let value = number(point.cycle.value, 4);
    Some(match point.kind {
        CycleBifurcationKind::Fold => {
            say!("At {name} = {value}, a stable and an unstable cycle meet and disappear.")
        }
        CycleBifurcationKind::Doubling => {
            say!("At {name} = {value}, a cycle has a period doubling.")
        }
        CycleBifurcationKind::Torus => say!(
            "At {name} = {value}, a cycle has a torus bifurcation, which adds a second frequency."
        ),
        CycleBifurcationKind::Pitchfork => say!(
            "At {name} = {value}, a cycle has a pitchfork bifurcation, which breaks its symmetry."
        ),
        CycleBifurcationKind::Transcritical => {
            say!("At {name} = {value}, two cycles exchange their stability.")
        }
    })
}

/// One height of each cycle, in segments of one stability. A branch that is zero throughout is left out.
pub fn traces(
    cycles: &Cycles,
    height: impl Fn(&Cycle) -> f64,
    position: &mut dyn FnMut(f64) -> f64,
) -> Vec<Trace> {
    let mut traces = Vec::new();
    for branch in cycles
        .branches
        .iter()
        .filter(|branch| branch.cycles.iter().any(|cycle| height(cycle) > 0.0))
    {
        let mut start = 0;
        for segment in branch.cycles.chunk_by(|a, b| a.stable == b.stable) {
            // A segment takes in the first cycle of the next, so that the two join.
            let mut path = Coordinates::default();
            for cycle in branch.cycles[start..].iter().take(segment.len() + 1) {
                path.push(position(cycle.value), height(cycle));
            }
            start += segment.len();
            let is_stable = segment[0].stable;
            let label = if is_stable {
                tr!("Cycle, stable")
            } else {
                tr!("Cycle, unstable")
            };
            traces.push(path.into_trace(
                label,
                stability_stroke(CYCLE_INK, is_stable),
                Shape::Contour,
            ));
        }
    }
    traces
}

pub fn table(cycles: &Cycles, input_name: &str) -> Table {
    let mut rows = Vec::new();
    for point in &cycles.points {
        let upper_half = point
            .cycle
            .multipliers
            .iter()
            .filter(|&&(_, imaginary)| imaginary >= 0.0);
        let multipliers: Vec<String> = upper_half
            .take(MAX_LISTED_MULTIPLIERS)
            .map(conjugates)
            .collect();
        let stability = if point.changes_stability {
            tr!("Changes")
        } else {
            tr!("No change: unstable on both sides")
        };
        rows.push(vec![
            kind_name(point.kind).into(),
            stability.into(),
            number(point.cycle.value, 5),
            duration(point.cycle.period),
            multipliers.join("; "),
        ]);
    }
    let head = [
        tr!("Point"),
        tr!("Stability"),
        input_name,
        tr!("Period"),
        tr!("Largest Floquet multipliers"),
    ];
    Table {
        name: tr!("Bifurcations of cycles").into(),
        head: head.map(String::from).into(),
        rows,
        ..Table::default()
    }
}
