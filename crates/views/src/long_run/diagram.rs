//! The bifurcation diagram, against an input or against R₀.

use super::orbit_diagram::{self, PlottedRun};
use super::{JobKind, bifurcations};
use crate::parts::charts::{Coordinates, SOLID, chart_block, named_axis, stability_stroke, varies};
use crate::parts::fields::{button, shown_compartment_picker, switch};
use crate::parts::jobs::sweep_card;
use crate::parts::labels::{
    brief_name, compartment_title, name_in_sentence, parameter_axis, stability_label, strains_ink,
};
use crate::parts::reproduction::axis_ceiling;
use crate::parts::{Context, ProgressCallback, aside, notice, notices};
use denguelab_core::long_run::{Bifurcation, Diagram};
use denguelab_core::{Failure, Model, Note, Quantity, has_seasons};
use denguelab_document::chart::{Chart, Click, Horizontal, Mark, Shape, Trace};
use denguelab_document::{Block, Card, Field};
use denguelab_scenario::analyses::attractor::{self, COLUMNS, Column};
use denguelab_scenario::analyses::bifurcation::{self, R0Axis, is_against_r0};
use denguelab_scenario::{Level, Scenario, keys, padded_range};
use denguelab_words::{say, tr};

/// With more bifurcations than this, only those that change stability are named on the chart.
const MAX_ALWAYS_NAMED: usize = 4;
/// As shares of the chart's size: marks this close are drawn as one, and labels this close crowd.
const MARK_SPACING: f64 = 0.015;
const LABEL_SPACING: f64 = 0.12;
/// A vertical segment of a branch is drawn only if it has more points than this.
const MIN_VERTICAL_POINTS: usize = 20;

/// The keys of this card's controls, which the jobs of the cards beside it ignore.
pub const KEYS_OF_SWEEP: [&str; 5] = [
    keys::VARY.name,
    keys::VARY.from,
    keys::VARY.to,
    keys::LONG_AXIS,
    keys::LONG_RUNS,
];

pub fn card(context: Context<'_>) -> Card {
    let picker = shown_compartment_picker(context.scenario, keys::LONG_SHOW);
    card_with_fields(context, vec![picker])
}

/// For use under another card that chooses the compartment.
pub fn card_without_picker(context: Context<'_>) -> Card {
    card_with_fields(context, Vec::new())
}

fn card_with_fields(context: Context<'_>, mut fields: Vec<Field>) -> Card {
    let scenario = context.scenario;
    let against_r0 = is_against_r0(scenario);
    let options = [("parameter", tr!("Parameter")), ("r0", "R₀")];
    let current = if against_r0 { "r0" } else { "parameter" };
    fields.push(switch(tr!("Axis"), keys::LONG_AXIS, &options, current));

    let axis = scenario.varied();
    let (input, _) = axis;
    let value = context.instance.value(input);
    let present_x = if against_r0 {
        R0Axis::of(scenario).map(|mut r0_axis| r0_axis.at(value))
    } else {
        Some(value)
    };
    Card {
        vertical_line: present_x,
        ..sweep_card(
            context,
            JobKind::Diagram.id(),
            tr!("As a function of"),
            axis,
            fields,
        )
    }
}

/// Continues the equilibria, then adds long runs if they are asked for or needed.
pub async fn compute(
    scenario: &Scenario,
    report: ProgressCallback<'_>,
) -> Result<Vec<Block>, Failure> {
    let diagram = bifurcation::find(scenario, &mut |share| report((share, None)))?;
    let wants_runs = wants_long_runs(scenario, &diagram)?;
    let mut equilibria_only = blocks(scenario, &diagram, &[]);
    if !wants_runs {
        let label = tr!("Add the peaks and troughs of long runs");
        equilibria_only.push(Block::Fields(vec![button(
            label,
            keys::LONG_RUNS,
            Some("1"),
        )]));
        return Ok(equilibria_only);
    }
    report((0.0, Some(equilibria_only)));
    let runs = attractor::columns(scenario, &mut |so_far| {
        let is_drawn = so_far.len().is_multiple_of(4);
        let interim = is_drawn.then(|| blocks(scenario, &diagram, so_far));
        report((so_far.len() as f64 / COLUMNS as f64, interim));
    })
    .await?;
    Ok(blocks(scenario, &diagram, &runs))
}

fn wants_long_runs(scenario: &Scenario, diagram: &Diagram) -> Result<bool, Failure> {
    let (input, (from, to)) = scenario.varied();
    let at_middle = scenario.instance()?.with(input, 0.5 * (from + to));
    if let Some(flag) = scenario.settings().text(keys::LONG_RUNS) {
        return Ok(flag == "1");
    }
    let is_seasonal = at_middle.is_ok_and(|instance| has_seasons(&instance) == Ok(true));
    Ok(is_seasonal || orbit_diagram::is_needed(diagram, (from, to)))
}

/// The horizontal axis: the varied input, or the R₀ that each of its values gives.
struct Abscissa<'m> {
    r0: Option<R0Axis<'m>>,
}

impl Abscissa<'_> {
    fn is_r0(&self) -> bool {
        self.r0.is_some()
    }

    fn position(&mut self, input_value: f64) -> f64 {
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

fn blocks(scenario: &Scenario, diagram: &Diagram, runs: &[Column]) -> Vec<Block> {
    let model = scenario.model();
    let (input, (from, to)) = scenario.varied();
    let input_name = name_in_sentence(model.input(input));
    let mut abscissa = Abscissa {
        r0: R0Axis::of(scenario),
    };

    let mut blocks = vec![Block::Summary(bifurcations::summary(diagram, &input_name))];
    if is_against_r0(scenario) && !abscissa.is_r0() {
        let text = say!(
            "R₀ does not change with {}, so the axis is the parameter.",
            input_name
        );
        blocks.push(notice(Level::Remark, text));
    }
    if let Some(chart) = equilibria_chart(scenario, diagram, &mut abscissa) {
        if runs.is_empty() {
            blocks.push(chart_block(chart));
        } else {
            blocks.extend(long_run_blocks(
                scenario,
                diagram,
                chart,
                runs,
                &mut abscissa,
            ));
        }
        let legend = tr!(
            "Each line is an equilibrium: solid where it is stable and dashed where it is not. The search is numerical, and stability is local."
        );
        blocks.push(aside(legend));
    }
    if !diagram.points.is_empty() {
        let shown = scenario.shown(keys::LONG_SHOW);
        let table = bifurcations::table(model, diagram, &input_name, shown, to - from);
        let title = tr!("Each bifurcation").into();
        let is_short = diagram.points.len() <= MAX_ALWAYS_NAMED;
        blocks.push(Block::Folded(
            title,
            is_short,
            vec![Block::Tables(vec![table])],
        ));
    }
    blocks.extend(notices(&diagram.notes));
    blocks
}

/// The branches of equilibria and their bifurcations; `None` if the axis would have no width.
fn equilibria_chart(
    scenario: &Scenario,
    diagram: &Diagram,
    abscissa: &mut Abscissa<'_>,
) -> Option<Chart> {
    let model = scenario.model();
    let (input, input_range) = scenario.varied();
    let shown = scenario.shown(keys::LONG_SHOW);
    let traces = branch_traces(model, diagram, shown, abscissa);
    let (left, right) = if abscissa.is_r0() {
        r0_range(&traces)
    } else {
        input_range
    };
    let has_width = left < right;
    if !has_width {
        return None;
    }
    let top = chart_top(diagram, shown, input_range);
    let horizontal = abscissa.horizontal(model.input(input));
    Some(Chart {
        y_range: Some((-0.04 * top, top)),
        marks: marks(diagram, shown, abscissa, right - left, top),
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

/// The bifurcations on a chart of this width and height. Where they crowd, those that change
/// stability keep their mark and their label.
fn marks(
    diagram: &Diagram,
    shown: usize,
    abscissa: &mut Abscissa<'_>,
    width: f64,
    height: f64,
) -> Vec<Mark> {
    let mut by_priority: Vec<&Bifurcation> = diagram.points.iter().collect();
    by_priority.sort_by_key(|point| !point.changes_stability);
    let mut marks: Vec<Mark> = Vec::new();
    for point in by_priority {
        let x = abscissa.position(point.value);
        let y = point.state[shown];
        let is_within = |other: &Mark, spacing: f64| {
            (other.x - x).abs() < spacing * width && (other.y - y).abs() < spacing * height
        };
        if marks.iter().any(|other| is_within(other, MARK_SPACING)) {
            continue;
        }
        let name = bifurcations::kind_name(point);
        let nearby_labels: Vec<&str> = marks
            .iter()
            .filter(|other| !other.label.is_empty() && is_within(other, LABEL_SPACING))
            .map(|other| other.label.as_str())
            .collect();
        let has_room = nearby_labels.len() < 2 && !nearby_labels.contains(&name);
        let deserves_label = point.changes_stability || diagram.points.len() <= MAX_ALWAYS_NAMED;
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

/// The chart with the peaks and troughs of long runs, their Lyapunov exponents, and a legend.
fn long_run_blocks(
    scenario: &Scenario,
    diagram: &Diagram,
    chart: Chart,
    runs: &[Column],
    abscissa: &mut Abscissa<'_>,
) -> Vec<Block> {
    let plotted: Vec<PlottedRun<'_>> = runs
        .iter()
        .map(|run| PlottedRun {
            x: abscissa.position(run.value),
            run,
        })
        .collect();
    let is_clickable = !abscissa.is_r0();
    let click = is_clickable.then(|| load_scenario_click(scenario));
    let charts = orbit_diagram::charts(chart, &plotted, click);
    let mut blocks: Vec<Block> = charts.into_iter().map(chart_block).collect();

    let mut legend = String::new();
    legend += tr!(
        "Dots are the peaks and troughs at the end of a long run from these initial conditions. A few dots show a cycle. A band of dots with a Lyapunov exponent above 0 shows chaos."
    );
    if is_clickable {
        legend += tr!(" A click loads that scenario.");
    }
    if diagram.notes.contains(&Note::Averaged) {
        legend +=
            tr!(" The dots include the seasons. Only the lines come from the averaged model.");
    }
    let failed = runs
        .iter()
        .filter(|run| run.peaks.is_empty() && run.troughs.is_empty())
        .count();
    if failed > 0 {
        legend += &say!(" Runs with no peak or trough, and so no dots: {failed}.");
    }
    blocks.push(Block::Aside(legend));
    blocks
}

/// A click sets the varied input to the value of the nearest run. Its height sets nothing.
fn load_scenario_click(scenario: &Scenario) -> Click {
    let (input, _) = scenario.varied();
    let key = keys::for_name(&scenario.model().input(input).name);
    Click::Set([
        (key, attractor::values(scenario).into()),
        (String::new(), vec![0.0].into()),
    ])
}
