//! The chart of a bifurcation diagram: its axis, its branches and its marks.

use super::{bifurcations, cycles};
use crate::parts::charts::{Coordinates, SOLID, named_axis, stability_stroke, varies};
use crate::parts::labels::{
    brief_name, compartment_title, parameter_axis, stability_label, strains_ink,
};
use crate::parts::reproduction::axis_ceiling;
use denguelab_core::long_run::{Cycle, Cycles, Diagram};
use denguelab_core::{Model, Quantity};
use denguelab_document::chart::{Chart, Horizontal, Mark, Shape, Trace};
use denguelab_document::format::DAYS_A_YEAR;
use denguelab_scenario::analyses::bifurcation::R0Axis;
use denguelab_scenario::{Scenario, keys, padded_range};
use denguelab_words::{say, tr};

/// With more bifurcations than this, only those that change stability are named on the chart.
pub const MAX_ALWAYS_NAMED: usize = 4;
/// As shares of the chart's size: marks this close are drawn as one, and labels this close crowd.
const MARK_SPACING: f64 = 0.015;
const LABEL_SPACING: f64 = 0.12;
/// A vertical segment of a branch is drawn only if it has more points than this.
const MIN_VERTICAL_POINTS: usize = 20;

/// The horizontal axis: the varied input, or the R₀ that each of its values gives.
pub struct Abscissa<'m> {
    pub r0: Option<R0Axis<'m>>,
}

impl Abscissa<'_> {
    pub fn is_r0(&self) -> bool {
        self.r0.is_some()
    }

    pub fn position(&mut self, input_value: f64) -> f64 {
        match &mut self.r0 {
            Some(r0_axis) => r0_axis.at(input_value),
            None => input_value,
        }
    }

    fn horizontal(&self, input: &Quantity) -> Horizontal {
        let Some(r0_axis) = &self.r0 else {
            return parameter_axis(input);
        };
        let name = match r0_axis.strain() {
            Some(strain) => say!("R₀ of strain {}", strain),
            None => "R₀".into(),
        };
        named_axis("R₀", &say!("{name}, as {} changes", brief_name(input)))
    }
}

/// The branches and their bifurcations; `None` if the axis would have no width.
pub fn branches_chart(
    scenario: &Scenario,
    diagram: &Diagram,
    cycles: Option<&Cycles>,
    abscissa: &mut Abscissa<'_>,
) -> Option<Chart> {
    let model = scenario.model();
    let (input, input_range) = scenario.varied();
    let shown = scenario.shown(keys::LONG_SHOW);
    let mut traces = branch_traces(model, diagram, shown, abscissa);
    let (left, right) = if abscissa.is_r0() {
        r0_range(&traces)
    } else {
        input_range
    };
    let has_width = left < right;
    if !has_width {
        return None;
    }
    let mut top = chart_top(diagram, shown, input_range);
    let mut points: Vec<NamedPoint> = Vec::new();
    for point in &diagram.points {
        points.push(NamedPoint {
            value: point.value,
            height: point.state[shown],
            name: bifurcations::kind_name(point),
            changes_stability: point.changes_stability,
        });
    }
    if let Some(cycles) = cycles {
        let highest = |cycle: &Cycle| cycle.highest[shown];
        let position = &mut |value| abscissa.position(value);
        traces.extend(cycles::traces(cycles, highest, position));
        traces.extend(cycles::traces(
            cycles,
            |cycle| cycle.lowest[shown],
            position,
        ));
        top = cycles
            .branches
            .iter()
            .flat_map(|branch| &branch.cycles)
            .map(|cycle| 1.08 * highest(cycle))
            .fold(top, f64::max);
        for point in &cycles.points {
            points.push(NamedPoint {
                value: point.cycle.value,
                height: highest(&point.cycle),
                name: cycles::kind_name(point.kind),
                changes_stability: point.changes_stability,
            });
        }
    }
    let horizontal = abscissa.horizontal(model.input(input));
    Some(Chart {
        y_range: Some((-0.04 * top, top)),
        marks: marks(points, abscissa, right - left, top),
        ..Chart::new(
            horizontal,
            (left, right),
            &compartment_title(model, shown),
            traces,
        )
    })
}

/// The range of R₀ that the branches cover, cut off where it diverges.
fn r0_range(traces: &[Trace]) -> (f64, f64) {
    let values = || traces.iter().flat_map(|trace| trace.x.iter().copied());
    let lowest = values().fold(f64::INFINITY, f64::min);
    let finite: Vec<f64> = values().filter(|r0| r0.is_finite()).collect();
    let highest = finite.iter().copied().fold(0.0, f64::max);
    (lowest, highest.min(axis_ceiling(&finite)))
}

/// Branches may diverge at the start of the range, so its first 2% do not count for the height.
fn chart_top(diagram: &Diagram, shown: usize, (from, to): (f64, f64)) -> f64 {
    let counted_range = from + 0.02 * (to - from)..=to;
    let heights = diagram
        .branches
        .iter()
        .flat_map(|branch| &branch.points)
        .filter(|point| counted_range.contains(&point.value))
        .map(|point| point.state[shown]);
    let (_, top) = padded_range(heights);
    top
}

/// Each branch in segments of one stability. The stable ones come last, to lie on top.
fn branch_traces(
    model: &Model,
    diagram: &Diagram,
    shown: usize,
    abscissa: &mut Abscissa<'_>,
) -> Vec<Trace> {
    let mut traces = Vec::new();
    for branch in &diagram.branches {
        let mut start = 0;
        for segment in branch.points.chunk_by(|a, b| a.stable == b.stable) {
            // A segment takes in the first point of the next, so that the two join.
            let end = (start + segment.len() + 1).min(branch.points.len());
            let mut path = Coordinates::default();
            for point in &branch.points[start..end] {
                path.push(abscissa.position(point.value), point.state[shown]);
            }
            start += segment.len();

            if varies(&path.x) || segment.len() > MIN_VERTICAL_POINTS {
                let is_stable = segment[0].stable;
                let label = stability_label(model, &branch.strains, is_stable);
                let stroke = stability_stroke(strains_ink(model, &branch.strains), is_stable);
                traces.push(path.into_trace(&label, stroke, Shape::Path));
            }
        }
    }
    traces.sort_by_key(|trace| trace.stroke.pattern == SOLID);
    traces
}

/// A bifurcation of an equilibrium or of a cycle.
struct NamedPoint {
    value: f64,
    height: f64,
    name: &'static str,
    changes_stability: bool,
}

/// The bifurcations on a chart of this width and height. Where they crowd, those that change
/// stability keep their mark and their label.
fn marks(
    mut points: Vec<NamedPoint>,
    abscissa: &mut Abscissa<'_>,
    width: f64,
    height: f64,
) -> Vec<Mark> {
    points.sort_by_key(|point| !point.changes_stability);
    let mut marks: Vec<Mark> = Vec::new();
    for point in &points {
        let x = abscissa.position(point.value);
        let y = point.height;
        let is_within = |other: &Mark, spacing: f64| {
            (other.x - x).abs() < spacing * width && (other.y - y).abs() < spacing * height
        };
        if marks.iter().any(|other| is_within(other, MARK_SPACING)) {
            continue;
        }
        let name = point.name;
        let nearby_labels: Vec<&str> = marks
            .iter()
            .filter(|other| !other.label.is_empty() && is_within(other, LABEL_SPACING))
            .map(|other| other.label.as_str())
            .collect();
        let has_room = nearby_labels.len() < 2 && !nearby_labels.contains(&name);
        let deserves_label = point.changes_stability || points.len() <= MAX_ALWAYS_NAMED;
        let label = if has_room && deserves_label { name } else { "" };
        marks.push(Mark {
            x,
            y,
            label: label.into(),
            filled: false,
        });
    }
    marks
}

pub fn period_chart(diagram: &Chart, cycles: &Cycles, abscissa: &mut Abscissa<'_>) -> Chart {
    let all = || cycles.branches.iter().flat_map(|branch| &branch.cycles);
    let in_years = all().any(|cycle| cycle.period >= DAYS_A_YEAR);
    let (unit, title) = if in_years {
        (DAYS_A_YEAR, tr!("Period (years)"))
    } else {
        (1.0, tr!("Period (days)"))
    };
    let traces = cycles::traces(cycles, |cycle| cycle.period / unit, &mut |value| {
        abscissa.position(value)
    });
    Chart {
        y_range: Some(padded_range(all().map(|cycle| cycle.period / unit))),
        ..Chart::new(diagram.horizontal.clone(), diagram.x_range, title, traces)
    }
}
