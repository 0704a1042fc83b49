//! The map of which strains persist, over two inputs or over the R₀ of two strains.

use super::{JobKind, boundaries};
use crate::parts::charts::{DOTTED, chart_block, dashed, named_axis, now_mark};
use crate::parts::fields::{
    PickOption, add_edits, button, input_picker, picker, range_fields, set_key, switch,
};
use crate::parts::jobs::{JobLink, job_card};
use crate::parts::labels::{axis_title, parameter_axis, strains_ink, strains_label};
use crate::parts::{Context, ProgressCallback, message_blocks, notices};
use denguelab_core::long_run::{Boundaries, Cell, Outcome};
use denguelab_core::{Failure, Input, Model, Note, contour};
use denguelab_document::chart::{Chart, Click, Colouring, Ink, Raster, Shape, Stroke, Trace};
use denguelab_document::format::percent;
use denguelab_document::{Block, Card, Field, without_marks};
use denguelab_scenario::analyses;
use denguelab_scenario::analyses::map::{
    Map, MapBuilder, Scale, strain_axes, strain_specific_parameters,
};
use denguelab_scenario::long_run::{Axis, middles};
use denguelab_scenario::page::names::short_name;
use denguelab_scenario::{Message, Scenario, keys};
use denguelab_words::{say, tr};

/// The most outcomes that the summary names.
const MAX_NAMED_OUTCOMES: usize = 4;
/// Cells along each side of the first, coarse picture.
const PREVIEW_CELLS: usize = 20;
/// The most strains whose pairs the picker lists.
const MAX_PAIRED_STRAINS: usize = 12;

/// The values of `map.axes`.
const INPUT_AXES: &str = "parameters";
const R0_AXES: &str = "r0";

fn chosen_scale(scenario: &Scenario) -> Scale {
    if scenario.settings().text(keys::MAP_AXES) == Some(R0_AXES) {
        Scale::R0
    } else {
        Scale::Inputs
    }
}

/// R₁ and R₂, or those of the chosen strains.
fn r0_symbols(scenario: &Scenario) -> [String; 2] {
    let strains = scenario.mapped_pair().unwrap_or([1, 2]);
    strains.map(|strain| short_name(&format!("R_{strain}"), None))
}

/// The two axes of a map, the horizontal first, with their controls.
struct Plane {
    /// [`INPUT_AXES`] or [`R0_AXES`].
    mode: &'static str,
    axes: [Axis; 2],
    /// Where the scenario stands.
    present: [f64; 2],
    field_rows: [Vec<Field>; 2],
}

impl Plane {
    fn of_inputs(context: Context<'_>, axes: [Axis; 2]) -> Self {
        let model = context.scenario.model();
        let [across, up] = axes;
        let choices = context.scenario.ranked_inputs();
        let field_rows = [
            range_fields(tr!("Horizontal"), keys::MAP_X, model, &choices, across),
            range_fields(tr!("Vertical"), keys::MAP_Y, model, &choices, up),
        ];
        Self {
            mode: INPUT_AXES,
            axes,
            present: axes.map(|(input, _)| context.instance.value(input)),
            field_rows,
        }
    }

    /// `choices` has, for each strain, the parameters that move its R₀ alone.
    fn of_r0(scenario: &Scenario, choices: &[Vec<Input>; 2]) -> Result<Self, Failure> {
        let model = scenario.model();
        let strain_axes = strain_axes(scenario, choices)?;
        let [(across, _), (up, _)] = strain_axes.axes;
        let [across_choices, up_choices] = choices;
        let [across_label, up_label] =
            r0_symbols(scenario).map(|symbol| say!("{} varies with", symbol));
        Ok(Self {
            mode: R0_AXES,
            axes: strain_axes.axes,
            present: strain_axes.now,
            field_rows: [
                vec![input_picker(
                    &across_label,
                    keys::MAP_X,
                    model,
                    across_choices,
                    across,
                )],
                vec![input_picker(&up_label, keys::MAP_Y, model, up_choices, up)],
            ],
        })
    }
}

/// The keys of the catalogue's map for this model, if the scenario chooses no map itself.
fn catalogue_map(context: Context<'_>) -> Option<&'static str> {
    let link = context.link_over_preset();
    let chooses_map = link
        .pairs()
        .any(|(key, _)| key.starts_with("map.") && key != keys::MAP_BOUNDARIES);
    let scenario = context.scenario;
    scenario
        .entry()
        .first_map()
        .filter(|_| !chooses_map && !scenario.is_edited())
}

pub fn cards(context: Context<'_>) -> Result<Vec<Card>, Failure> {
    if let Some(query) = catalogue_map(context)
        && let link = context.link.over(query)
        && let Ok(scenario) = Scenario::open(&link)
    {
        return cards(Context {
            link: &link,
            scenario: &scenario,
            ..context
        });
    }
    let scenario = context.scenario;
    let model = scenario.model();
    let strain_parameters = strain_specific_parameters(scenario)?;
    let plane = match &strain_parameters {
        Some(choices) if chosen_scale(scenario) == Scale::R0 => Plane::of_r0(scenario, choices)?,
        _ => Plane::of_inputs(context, scenario.map_axes()),
    };

    let [mut first_row, mut second_row] = plane.field_rows;
    let varied_names = plane
        .axes
        .map(|(input, _)| model.input(input).name.as_str());
    // A change to one axis must not change the default of the other.
    let [x_name, y_name] = varied_names;
    let keep_axes = vec![
        set_key(keys::MAP_AXES, plane.mode),
        set_key(keys::MAP_X.name, x_name),
        set_key(keys::MAP_Y.name, y_name),
    ];
    for field in first_row.iter_mut().chain(&mut second_row) {
        add_edits(field, &keep_axes);
    }
    if strain_parameters.is_some() {
        let [first, second] = r0_symbols(scenario);
        let both = say!("{} and {}", first, second);
        let modes = [(INPUT_AXES, tr!("Parameters")), (R0_AXES, &both)];
        second_row.push(switch(tr!("Axes"), keys::MAP_AXES, &modes, plane.mode));
    }
    second_row.extend(strain_pair_picker(scenario));

    let [across, up] = plane.axes;
    let job = JobLink::new(context.link)
        .without_inputs(&varied_names)
        .ignoring(&[keys::DAYS])
        .with_range(keys::MAP_X, model, across)
        .with_range(keys::MAP_Y, model, up)
        .with_value(keys::MAP_AXES, plane.mode)
        .into_job(JobKind::Map.id());
    let blocks = vec![
        Block::Fields(first_row),
        Block::Fields(second_row),
        Block::JobResult,
    ];
    let [x, y] = plane.present;
    Ok(vec![Card {
        marks: vec![now_mark(x, y)],
        ..job_card(job, blocks)
    }])
}

/// `None` unless there are more than two strains.
fn strain_pair_picker(scenario: &Scenario) -> Option<Field> {
    let strains: Vec<u32> = scenario
        .model()
        .strains()
        .iter()
        .map(|&(strain, _)| strain)
        .take(MAX_PAIRED_STRAINS)
        .collect();
    if strains.len() <= 2 {
        return None;
    }
    let mut options = Vec::new();
    for &first in &strains {
        for &second in strains.iter().filter(|&&second| second > first) {
            options.push(pair_option([first, second]));
        }
    }
    let (current, _) = pair_option(scenario.mapped_pair().unwrap_or([strains[0], strains[1]]));
    Some(picker(tr!("Strains"), keys::MAP_STRAINS, options, &current))
}

fn pair_option([first, second]: [u32; 2]) -> PickOption {
    (
        format!("{first}_{second}"),
        say!("{} and {}", first, second),
    )
}

/// Reports a coarse map at once, and returns the full one, with its curves if they are asked for.
pub async fn compute(
    scenario: &Scenario,
    report: ProgressCallback<'_>,
) -> Result<Vec<Block>, Message> {
    let axes = scenario.map_axes();
    let mut survey = MapBuilder::new(scenario, axes, chosen_scale(scenario))?;
    let preview = survey.outline(PREVIEW_CELLS);
    report((0.0, Some(blocks(scenario, axes, &preview, None))));
    let map = survey.whole(&mut |share| report((share, None))).await?;
    let mut plain = blocks(scenario, axes, &map, None);
    if chosen_scale(scenario) == Scale::R0 {
        return Ok(plain);
    }
    if scenario.settings().text(keys::MAP_BOUNDARIES) != Some("1") {
        plain.push(Block::Fields(vec![button(
            tr!("Add the curves of folds and Hopf points"),
            keys::MAP_BOUNDARIES,
            Some("1"),
        )]));
        return Ok(plain);
    }
    report((0.0, Some(plain)));
    let (found, notes) = analyses::boundaries::find(scenario, &mut |share| report((share, None)))?;
    let mut with_curves = blocks(scenario, axes, &map, Some(&found));
    with_curves.extend(message_blocks(notes));
    with_curves.push(Block::Fields(vec![button(
        tr!("Hide the curves"),
        keys::MAP_BOUNDARIES,
        None,
    )]));
    Ok(with_curves)
}

fn blocks(
    scenario: &Scenario,
    axes: [Axis; 2],
    map: &Map,
    curves: Option<&Boundaries>,
) -> Vec<Block> {
    let mut chart = chart(scenario, axes, map);
    if let Some(curves) = curves {
        boundaries::draw(&mut chart, curves);
    }
    let shares: Vec<String> = chart
        .raster
        .iter()
        .flat_map(Raster::shares)
        .take(MAX_NAMED_OUTCOMES)
        .map(|(outcome, share)| format!("{} ({})", without_marks(&outcome), percent(share)))
        .collect();
    let summary = say!(
        "What persists in the long run, as a proportion of the map: {}.",
        shares.join("; ")
    );
    let hint = tr!("Click a point to load its scenario.");
    let mut blocks = vec![
        Block::Summary(summary),
        chart_block(chart),
        Block::Aside(format!("{hint} {}", method(map))),
    ];
    blocks.extend(curves.and_then(|curves| boundaries::details(scenario, curves)));
    blocks.extend(notices(&map.notes));
    blocks
}

fn chart(scenario: &Scenario, axes: [Axis; 2], map: &Map) -> Chart {
    let model = scenario.model();
    let [(across, x_range), (up, y_range)] = axes;
    let traces = threshold_contours(axes, map);
    let base = if chosen_scale(scenario) == Scale::R0 {
        chart_against_r0(scenario, map, x_range, traces)
    } else {
        let horizontal = parameter_axis(model.input(across));
        Chart::new(horizontal, x_range, &axis_title(model.input(up)), traces)
    };
    let [x_key, y_key] = [across, up].map(|input| keys::for_name(&model.input(input).name));
    let [x_values, y_values] = map.values.clone();
    Chart {
        y_range: Some(y_range),
        raster: Some(raster(model, map)),
        click: Some(Click::Set([
            (x_key, x_values.into()),
            (y_key, y_values.into()),
        ])),
        ..base
    }
}

/// A chart whose axes are the R₀ of two strains, with the diagonal on which they are equal.
fn chart_against_r0(
    scenario: &Scenario,
    map: &Map,
    (low, high): (f64, f64),
    mut traces: Vec<Trace>,
) -> Chart {
    let [first, second] = r0_symbols(scenario);
    let label = format!("{first} = {second}");
    traces.push(Trace::new(
        &label,
        dashed(Ink::Text),
        Shape::Contour,
        vec![low, high],
        vec![low, high],
    ));
    let title = |strain: u32, symbol: &str| say!("R₀ of strain {} ({})", strain, symbol);
    let x_title = title(map.strains[0], &first);
    let y_title = title(map.strains[map.strains.len() - 1], &second);
    Chart::new(named_axis(&first, &x_title), (low, high), &y_title, traces)
}

/// The label and the colour of an outcome.
fn outcome_style(model: &Model, strains: &[u32], outcome: Outcome) -> (String, Ink) {
    let with_strains =
        |present: &[u32]| (strains_label(model, present), strains_ink(model, present));
    match outcome {
        Outcome::NoDisease => with_strains(&[]),
        Outcome::Only(index) => with_strains(strains.get(index..=index).unwrap_or(&[])),
        Outcome::Both => with_strains(strains),
        Outcome::FirstToArrive => (tr!("The first strain to arrive").into(), Ink::Series(3)),
        Outcome::Passing => (tr!("An outbreak that ends").into(), Ink::Series(4)),
        Outcome::Established => (
            tr!("Persists only if already established").into(),
            Ink::Series(5),
        ),
        _ => (tr!("Not determined").into(), Ink::Text),
    }
}

/// The index of a cell's outcome in [`Outcome::ALL`]; NaN for a blank cell.
fn outcome_code(cell: &Option<Cell>) -> f64 {
    let Some(cell) = cell else {
        return f64::NAN;
    };
    let index = Outcome::ALL
        .iter()
        .position(|&outcome| outcome == cell.outcome);
    index.map_or(f64::NAN, |index| index as f64)
}

fn raster(model: &Model, map: &Map) -> Raster {
    let codes: Vec<f64> = map.cells.iter().map(outcome_code).collect();
    let classes = Outcome::ALL
        .iter()
        .map(|&outcome| outcome_style(model, &map.strains, outcome))
        .collect();
    Raster {
        columns: map.values[0].len(),
        cells: codes.into(),
        colouring: Colouring::Classes(classes),
        labels: Default::default(),
    }
}

/// The contour on which R₀ is 1, and that of each strain's R₀ if there are several.
fn threshold_contours(axes: [Axis; 2], map: &Map) -> Vec<Trace> {
    let [x_centres, y_centres] = axes.map(|(_, range)| middles(range, map.values[0].len()));
    let mut traces = Vec::new();
    let mut add_contour = |label: &str, stroke: Stroke, r0_of: &dyn Fn(&Cell) -> f64| {
        let excess: Vec<f64> = map
            .cells
            .iter()
            .map(|cell| match cell {
                Some(cell) => r0_of(cell).min(1e9) - 1.0,
                None => f64::NAN,
            })
            .collect();
        let (x, y) = contour(&x_centres, &y_centres, &excess);
        if !x.is_empty() {
            traces.push(Trace::new(label, stroke, Shape::Contour, x, y));
        }
    };
    let overall_r0 = |cell: &Cell| cell.r0.iter().copied().fold(f64::NAN, f64::max);
    add_contour("R₀ = 1", Stroke::solid(Ink::Text), &overall_r0);
    if map.strains.len() > 1 {
        let dotted = Stroke {
            ink: Ink::Text,
            pattern: DOTTED,
        };
        for strain in 0..map.strains.len() {
            add_contour(tr!("One strain's R₀ = 1"), dotted, &|cell| {
                cell.r0[strain]
            });
        }
    }
    traces
}

/// Says how the map was made, and explains those special outcomes that occur in it.
fn method(map: &Map) -> String {
    let occurs = |outcome: Outcome| {
        map.cells
            .iter()
            .flatten()
            .any(|cell| cell.outcome == outcome)
    };
    let mut text = String::new();
    text += tr!(
        "The map uses invasion numbers. They show whether a few cases of a strain can grow, with no disease present or with the other strain established. Where no strain can, a stable endemic state is searched for. Imported cases are omitted."
    );
    if occurs(Outcome::Established) {
        text += tr!(
            " Where the disease persists only if already established, a few cases die out, but an endemic state is stable: reducing R₀ below 1 is not enough to end it."
        );
    }
    if map.cells.iter().any(Option::is_none) {
        text += tr!(" Blank parts cannot be reached by these parameters.");
    }
    if occurs(Outcome::Unknown) && map.notes.contains(&Note::PeopleDrift) {
        text += tr!(
            " Where the outcome is not determined, a few cases grow, but there is no equilibrium for them to reach."
        );
    } else if occurs(Outcome::Unknown) {
        text += tr!(
            " Where the outcome is not determined, the search for an equilibrium did not converge."
        );
    }
    text
}
