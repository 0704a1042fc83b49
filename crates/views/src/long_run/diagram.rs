//! The bifurcation diagram, against an input or against R₀.

use super::swings;
use crate::parts::fields::{button, compartment_picker, switch};
use crate::parts::jobs::varying_card;
use crate::parts::labels::{
    called, compartment_title, parameter_axis, presence, presence_ink, short,
};
use crate::parts::lines::ceiling;
use crate::parts::{Context, Report, notices};
use denguelab_core::long_run::{Bifurcation, BifurcationKind, Diagram};
use denguelab_core::{Failure, Model, Note, has_seasons};
use denguelab_document::chart::{Chart, Click, Horizontal, Mark, Shape, Stroke, Trace};
use denguelab_document::format::{self, number};
use denguelab_document::{Block, Card, Table};
use denguelab_scenario::analyses::attractor::{self, COLUMNS, Column};
use denguelab_scenario::analyses::bifurcation::{self, R0Axis, is_against_r0};
use denguelab_scenario::{Level, Message, Scenario, keys, room_for};
use denguelab_words::{say, tr};

pub const JOB: &str = "diagram";
/// With more points than this, only those that change stability are named on the chart.
const FEW_POINTS: usize = 4;

/// Without `has_picker`, another card chooses the compartment.
pub fn card(context: Context<'_>, has_picker: bool) -> Card {
    let scenario = context.scenario;
    let axis = switch(
        tr!("Axis"),
        keys::LONG_AXIS,
        &[("parameter", tr!("Parameter")), ("r0", "R₀")],
        if is_against_r0(scenario) {
            "r0"
        } else {
            "parameter"
        },
    );
    let picker = compartment_picker(
        tr!("Show"),
        keys::LONG_SHOW,
        scenario.model(),
        scenario.shown(keys::LONG_SHOW),
        &[],
    );
    let fields = has_picker
        .then_some(picker)
        .into_iter()
        .chain([axis])
        .collect();
    let value = context.instance.value(scenario.varied().0);
    let upright = if is_against_r0(scenario) {
        R0Axis::of(scenario).map(|mut axis| axis.at(value))
    } else {
        Some(value)
    };
    Card {
        upright,
        ..varying_card(
            context,
            JOB,
            tr!("Against"),
            context.scenario.varied(),
            fields,
            &[keys::LONG_SHOW, keys::LONG_AXIS, keys::LONG_RUNS],
        )
    }
}

pub fn compute(scenario: &Scenario, report: Report<'_>) -> Result<Vec<Block>, Failure> {
    let (found, (input, range)) = (
        bifurcation::find(scenario, &mut |share| report((share, None)))?,
        scenario.varied(),
    );
    let middle = scenario.instance()?.with(input, 0.5 * (range.0 + range.1));
    let is_seasonal = middle.is_ok_and(|own| has_seasons(&own) == Ok(true));
    let wanted = scenario
        .settings()
        .text(keys::LONG_RUNS)
        .map(|flag| flag == "1");
    if !wanted.unwrap_or_else(|| is_seasonal || swings::are_needed(&found, range)) {
        let offer = button(
            tr!("Add the peaks and troughs of long runs"),
            keys::LONG_RUNS,
            Some("1"),
        );
        return Ok([
            picture(scenario, &found, &[]),
            vec![Block::Fields(vec![offer])],
        ]
        .concat());
    }
    report((0.0, Some(picture(scenario, &found, &[]))));
    let columns = attractor::columns(scenario, &mut |so_far| {
        let blocks = so_far
            .len()
            .is_multiple_of(4)
            .then(|| picture(scenario, &found, so_far));
        report((so_far.len() as f64 / COLUMNS as f64, blocks));
    })?;
    Ok(picture(scenario, &found, &columns))
}

fn picture(scenario: &Scenario, found: &Diagram, columns: &[Column]) -> Vec<Block> {
    let (model, (input, (from, to)), shown) = (
        scenario.model(),
        scenario.varied(),
        scenario.shown(keys::LONG_SHOW),
    );
    let quantity = model.input(input);
    let mut r0 = R0Axis::of(scenario);
    let mut blocks = vec![Block::Summary(summary(found, &called(quantity)))];
    if is_against_r0(scenario) && r0.is_none() {
        blocks.push(Block::Notice(Message::new(
            Level::Remark,
            say!(
                "R₀ does not change with {}, so the axis is the parameter.",
                called(quantity)
            ),
        )));
    }
    let horizontal = r0.as_ref().map_or(parameter_axis(quantity), |axis| {
        let name = axis
            .strain()
            .map_or("R₀".into(), |strain| say!("R₀ of strain {}", strain));
        Horizontal::Parameter {
            name: "R₀".into(),
            title: say!("{name}, as {} changes", short(quantity)),
        }
    });
    let is_r0 = r0.is_some();
    let mut place = |value: f64| r0.as_mut().map_or(value, |axis| axis.at(value));
    let traces = branch_traces(model, found, shown, &mut place);
    let places = || traces.iter().flat_map(|trace| trace.x.iter().copied());
    let x_range = if is_r0 {
        (
            places().fold(f64::INFINITY, f64::min),
            usual_highest(places()),
        )
    } else {
        (from, to)
    };
    // Branches may run off to infinity at an end of the range, so the height is that of its middle.
    let is_inner = |value: f64| (from + 0.02 * (to - from)..=to).contains(&value);
    let (_, top) = room_for(
        found
            .branches
            .iter()
            .flat_map(|branch| &branch.points)
            .filter(|point| is_inner(point.value))
            .map(|point| point.state[shown]),
    );
    if x_range.0 < x_range.1 {
        let marks = marks(found, shown, &mut place, x_range.1 - x_range.0, top);
        let chart = Chart {
            y_range: Some((-0.04 * top, top)),
            marks,
            ..Chart::new(
                horizontal,
                x_range,
                &compartment_title(model, shown),
                traces,
            )
        };
        if columns.is_empty() {
            blocks.push(Block::Chart(chart.into()));
        } else {
            let axes = [
                (
                    keys::for_name(&quantity.name),
                    attractor::values(scenario).into(),
                ),
                (String::new(), vec![0.0].into()),
            ];
            let placed: Vec<(f64, &Column)> =
                columns.iter().map(|own| (place(own.value), own)).collect();
            let charts = swings::charts(chart, &placed, (!is_r0).then_some(Click::Set(axes)));
            blocks.extend(charts.into_iter().map(|own| Block::Chart(own.into())));
            let mut words = tr!("Dots are the peaks and troughs at the end of a long run from this start. A few make a cycle, and a smear with an exponent above 0 is chaos.").to_owned();
            words.extend((!is_r0).then(|| tr!(" A click loads that scenario.")));
            words.extend(found.notes.contains(&Note::Averaged).then(|| {
                tr!(" The dots follow the seasons. Only the lines are those of the averaged model.")
            }));
            let failed = columns
                .iter()
                .filter(|own| own.peaks.is_empty() && own.troughs.is_empty())
                .count();
            words.extend(
                (failed > 0).then(|| {
                    say!(" {failed} of the runs gave no peak or trough, and have no dots.")
                }),
            );
            blocks.push(Block::Aside(words));
        }
        blocks.push(Block::Aside(tr!("Each line is an equilibrium: solid where it is stable and dashed where it is not. The search is numerical, and stability is local.").into()));
    }
    blocks.extend((!found.points.is_empty()).then(|| {
        Block::Tables(vec![table(
            model,
            found,
            &called(quantity),
            shown,
            to - from,
        )])
    }));
    blocks.into_iter().chain(notices(&found.notes)).collect()
}

/// The highest of some values, unless a few run off to infinity.
fn usual_highest(values: impl Iterator<Item = f64>) -> f64 {
    let values: Vec<f64> = values.filter(|value| value.is_finite()).collect();
    values
        .iter()
        .copied()
        .fold(0.0, f64::max)
        .min(ceiling(&values))
}

/// Each branch in stretches that are all stable or all not. The stable ones come last, to lie on top.
fn branch_traces(
    model: &Model,
    found: &Diagram,
    shown: usize,
    place: &mut dyn FnMut(f64) -> f64,
) -> Vec<Trace> {
    let mut traces = Vec::new();
    for branch in &found.branches {
        let mut start = 0;
        for stretch in branch.points.chunk_by(|a, b| a.stable == b.stable) {
            let points =
                &branch.points[start..(start + stretch.len() + 1).min(branch.points.len())];
            start += stretch.len();
            let stable = stretch[0].stable;
            let (x, y): (Vec<f64>, Vec<f64>) = points
                .iter()
                .map(|point| (place(point.value), point.state[shown]))
                .unzip();
            let spans = |values: &[f64]| {
                values
                    .iter()
                    .any(|value| (value - values[0]).abs() > 1e-6 * values[0].abs())
            };
            let label = format!(
                "{}{}",
                presence(model, &branch.strains),
                if stable { "" } else { tr!(", unstable") }
            );
            let stroke = Stroke {
                ink: presence_ink(model, &branch.strains),
                pattern: usize::from(!stable),
            };
            traces.extend(
                (spans(&x) || stretch.len() > 20)
                    .then(|| Trace::new(&label, stroke, Shape::Path, x, y)),
            );
        }
    }
    traces.sort_by_key(|trace| trace.stroke.pattern == 0);
    traces
}

fn kind(point: &Bifurcation) -> &'static str {
    match point.kind {
        BifurcationKind::Fold => tr!("Fold"),
        BifurcationKind::Hopf => tr!("Hopf"),
        _ if point.pitchfork => tr!("Pitchfork"),
        _ => tr!("Transcritical"),
    }
}

/// The points on a chart of this width and height. Where they crowd, those that change stability keep their mark and name.
fn marks(
    found: &Diagram,
    shown: usize,
    place: &mut dyn FnMut(f64) -> f64,
    width: f64,
    height: f64,
) -> Vec<Mark> {
    let mut points: Vec<&Bifurcation> = found.points.iter().collect();
    points.sort_by_key(|point| !point.changes_stability);
    let mut marks: Vec<Mark> = Vec::new();
    for point in points {
        let (x, y) = (place(point.value), point.state[shown]);
        let is_within = |other: &Mark, share: f64| {
            (other.x - x).abs() < share * width && (other.y - y).abs() < share * height
        };
        if marks.iter().any(|other| is_within(other, 0.015)) {
            continue;
        }
        let named_nearby: Vec<&Mark> = marks
            .iter()
            .filter(|other| !other.label.is_empty() && is_within(other, 0.12))
            .collect();
        let has_room =
            named_nearby.len() < 2 && named_nearby.iter().all(|other| other.label != kind(point));
        let is_named = has_room && (point.changes_stability || found.points.len() <= FEW_POINTS);
        marks.push(Mark {
            x,
            y,
            label: if is_named {
                kind(point).into()
            } else {
                String::new()
            },
            filled: false,
        });
    }
    marks
}

fn table(model: &Model, found: &Diagram, name: &str, shown: usize, width: f64) -> Table {
    let row = |point: &Bifurcation| {
        vec![
            meaning(point),
            branch_name(model, found, point.branch),
            stability(point).into(),
            // A point at 0 is found a rounding error away from it.
            number(
                if point.value.abs() < 1e-12 * width {
                    0.0
                } else {
                    point.value
                },
                7,
            ),
            number(point.state[shown], 4),
        ]
    };
    let head = vec![
        tr!("Point").into(),
        tr!("On the branch").into(),
        tr!("Stability").into(),
        name.into(),
        called(model.column(shown)),
    ];
    Table {
        name: tr!("Bifurcations").into(),
        head,
        rows: found.points.iter().map(row).collect(),
        ..Table::default()
    }
}

/// What a branch holds, with its number if another holds the same.
fn branch_name(model: &Model, found: &Diagram, place: usize) -> String {
    let strains = &found.branches[place].strains;
    let has_twin = found
        .branches
        .iter()
        .filter(|other| other.strains == *strains)
        .count()
        > 1;
    let name = presence(model, strains);
    if has_twin {
        say!("{name} (branch {})", place + 1)
    } else {
        name
    }
}

fn meaning(point: &Bifurcation) -> String {
    match (point.kind, point.period) {
        (_, Some(period)) => say!(
            "Hopf: swings with a period of {} neither grow nor fade",
            format::duration(period)
        ),
        (BifurcationKind::Fold, _) => tr!("Fold: two equilibria meet and vanish").into(),
        _ if point.pitchfork => tr!("Pitchfork: another branch leaves at right angles").into(),
        _ => tr!("Transcritical: another branch meets this one").into(),
    }
}

fn stability(point: &Bifurcation) -> &'static str {
    match point.kind {
        _ if !point.changes_stability => tr!("No change: unstable on both sides"),
        BifurcationKind::Fold => tr!("Changes: one of the two is stable"),
        _ if point.stable_below => tr!("Changes: stable below this value"),
        _ => tr!("Changes: stable above this value"),
    }
}

/// Only the points that change stability bear on where a run ends.
fn summary(found: &Diagram, name: &str) -> String {
    let changes: Vec<&Bifurcation> = found
        .points
        .iter()
        .filter(|point| point.changes_stability)
        .collect();
    let first = |kind: BifurcationKind| changes.iter().find(|point| point.kind == kind);
    let Some(point) = first(BifurcationKind::Fold)
        .or(first(BifurcationKind::Hopf))
        .or(changes.first())
    else {
        return match (&found.branches[..], &found.points[..]) {
            ([], _) => say!("No equilibrium was found over this range of {name}."),
            (_, []) => say!(
                "Over this range of {name} the equilibria move, but none appears, vanishes or changes its stability."
            ),
            _ => say!(
                "Over this range of {name} only unstable equilibria change in kind, so no stable one is gained or lost."
            ),
        };
    };
    let value = number(point.value, 4);
    match point.kind {
        BifurcationKind::Fold => say!(
            "A branch folds back at {name} = {value}, so near there the outcome can jump, and can depend on the start."
        ),
        BifurcationKind::Hopf if point.stable_below => {
            say!("As {name} rises past {value}, an equilibrium gives way to growing swings.")
        }
        BifurcationKind::Hopf => {
            say!("As {name} falls below {value}, an equilibrium gives way to growing swings.")
        }
        _ if changes.len() == 1 => {
            say!("The long run changes in kind at one point, {name} = {value}.")
        }
        _ => say!(
            "The long run changes in kind at {} points, the first at {name} = {value}.",
            changes.len()
        ),
    }
}
