//! An orbit diagram: the peaks and troughs of long runs over a bifurcation diagram, with their
//! largest Lyapunov exponents beneath it.

use crate::parts::charts::Coordinates;
use denguelab_core::long_run::{AttractorKind, BifurcationKind, Diagram};
use denguelab_document::chart::{Chart, Click, Ink, Shape, Stroke, Trace};
use denguelab_document::format::DAYS_A_YEAR;
use denguelab_scenario::analyses::attractor::Column;
use denguelab_words::tr;

/// Peaks this many times as high as the equilibria are drawn on a logarithmic axis.
const LOG_AXIS_RATIO: f64 = 4.0;
/// The most powers of ten on that axis.
const MAX_DECADES: f64 = 6.0;

/// A long run, and where it stands on the horizontal axis.
pub struct PlottedRun<'a> {
    pub x: f64,
    pub run: &'a Column,
}

/// Whether the equilibria leave open what a run does: past a Hopf point, or if at some tenth of the
/// range none is stable.
pub fn is_needed(diagram: &Diagram, (from, to): (f64, f64)) -> bool {
    let has_hopf = diagram
        .points
        .iter()
        .any(|point| point.kind == BifurcationKind::Hopf && point.changes_stability);
    let has_unstable_gap = (1..10)
        .map(|tenth| from + 0.1 * f64::from(tenth) * (to - from))
        .any(|value| !has_stable_equilibrium(diagram, value));
    has_hopf || (!diagram.branches.is_empty() && has_unstable_gap)
}

fn has_stable_equilibrium(diagram: &Diagram, input_value: f64) -> bool {
    let mut steps = diagram
        .branches
        .iter()
        .flat_map(|branch| branch.points.windows(2));
    steps.any(|ends| {
        let low = ends[0].value.min(ends[1].value);
        let high = ends[0].value.max(ends[1].value);
        (ends[0].stable || ends[1].stable) && (low..=high).contains(&input_value)
    })
}

/// The chart of equilibria with the runs' dots added, then that of the exponents if any is known.
pub fn charts(mut chart: Chart, runs: &[PlottedRun<'_>], click: Option<Click>) -> Vec<Chart> {
    let extrema = dots_by_fate(runs, 1.5, |run| [&run.peaks[..], &run.troughs].concat());
    make_room_for(&mut chart, &extrema);
    chart.traces.extend(extrema);
    chart.click = click;
    let exponents = exponent_chart(&chart, runs);
    let mut charts = vec![chart];
    charts.extend(exponents);
    charts
}

/// A trace for each kind of attractor, of the values that `heights` gives for each run.
fn dots_by_fate(
    runs: &[PlottedRun<'_>],
    radius: f64,
    heights: fn(&Column) -> Vec<f64>,
) -> Vec<Trace> {
    let styles = [
        (AttractorKind::Steady, tr!("Steady state"), Ink::Series(6)),
        (AttractorKind::Cycle, tr!("Cycles"), Ink::Series(5)),
        (AttractorKind::Chaos, tr!("Chaos"), Ink::Series(3)),
        (
            AttractorKind::Other,
            tr!("No cycle, no chaos"),
            Ink::Series(2),
        ),
        (AttractorKind::Undecided, tr!("Undecided"), Ink::Series(4)),
    ];
    let mut traces = Vec::new();
    for (fate, label, ink) in styles {
        let mut dots = Coordinates::default();
        for plotted in runs.iter().filter(|plotted| plotted.run.fate == fate) {
            for height in heights(plotted.run) {
                dots.push(plotted.x, height);
            }
        }
        if !dots.is_empty() {
            traces.push(dots.into_trace(label, Stroke::solid(ink), Shape::Dots(radius)));
        }
    }
    traces
}

fn all_heights(traces: &[Trace]) -> impl Iterator<Item = f64> {
    traces.iter().flat_map(|trace| trace.y.iter().copied())
}

/// Extends the vertical axis to hold the dots, and drops what then lies below it.
fn make_room_for(chart: &mut Chart, dots: &[Trace]) {
    let highest_dot = all_heights(dots).fold(0.0, f64::max);
    let old_top = chart.y_range.map_or(0.0, |(_, top)| top);
    chart.log = highest_dot > LOG_AXIS_RATIO * old_top;
    let y_range = if chart.log {
        let lowest = all_heights(dots)
            .filter(|&height| height > 0.0)
            .fold(0.1 * old_top, f64::min);
        let top_exponent = highest_dot.log10().ceil();
        let bottom_exponent = lowest.log10().floor().max(top_exponent - MAX_DECADES);
        (10f64.powf(bottom_exponent), 10f64.powf(top_exponent))
    } else {
        (
            -0.04 * old_top.max(highest_dot),
            old_top.max(1.04 * highest_dot),
        )
    };
    chart.y_range = Some(y_range);
    let (bottom, _) = y_range;
    chart
        .traces
        .retain(|trace| trace.y.iter().any(|&height| height > bottom));
    chart.marks.retain(|mark| mark.y > bottom);
}

/// The Lyapunov exponents, on the horizontal axis of the chart above them.
fn exponent_chart(above: &Chart, runs: &[PlottedRun<'_>]) -> Option<Chart> {
    let mut traces = dots_by_fate(runs, 2.2, |run| {
        Vec::from_iter(run.exponent.map(|per_day| per_day * DAYS_A_YEAR))
    });
    // The chart above has the legend.
    for trace in &mut traces {
        trace.label.clear();
    }
    let highest = all_heights(&traces).fold(0.0, f64::max);
    let mut lowest = all_heights(&traces).fold(0.0, f64::min);
    // A run that settles fast would flatten the exponents of the chaotic ones.
    if runs
        .iter()
        .any(|plotted| plotted.run.fate == AttractorKind::Chaos)
    {
        lowest = lowest.max(-2.0 * highest);
    }
    if highest <= lowest {
        return None;
    }
    let margin = 0.15 * (highest - lowest);
    Some(Chart {
        y_range: Some((lowest - margin, highest + margin)),
        level: Some(0.0),
        height: Some(160.0),
        click: above.click.clone(),
        finding: Some(tr!("Where the exponent is above 0, a small difference grows.").into()),
        ..Chart::new(
            above.horizontal.clone(),
            above.x_range,
            tr!("Lyapunov exponent, per year"),
            traces,
        )
    })
}
