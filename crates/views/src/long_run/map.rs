//! The map of which strains persist, over two parameters or over the two strains' R₀.

use crate::parts::fields::{pick, range_fields, switch};
use crate::parts::jobs::{job_for, range_settings, settings_in};
use crate::parts::labels::{axis_title, parameter_axis, presence, presence_ink};
use crate::parts::{Context, Report, notices};
use denguelab_core::long_run::{Cell, Outcome};
use denguelab_core::{Failure, Model, Note, contour};
use denguelab_document::chart::{
    Chart, Click, Colouring, Horizontal, Ink, Mark, Raster, Shape, Stroke, Trace,
};
use denguelab_document::format::percent;
use denguelab_document::inert;
use denguelab_document::{Block, Card, Field, Width};
use denguelab_scenario::analyses::map::{Map, Scale, Survey, own_parameters, strain_axes};
use denguelab_scenario::long_run::{Axis, middles};
use denguelab_scenario::page::names::short_name;
use denguelab_scenario::{Scenario, keys};
use denguelab_words::{say, tr};

/// The outcomes that the summary names.
const NAMED_OUTCOMES: usize = 4;
pub const JOB: &str = "map";
/// Cells along each side of the first, coarse picture.
const COARSE: usize = 20;
/// The strains whose pairs a picker lists.
const MOST_PAIRED: usize = 12;

fn scale(scenario: &Scenario) -> Scale {
    if scenario.settings().text(keys::MAP_AXES) == Some("r0") {
        Scale::R0
    } else {
        Scale::Inputs
    }
}

/// R₁ and R₂, or those of the chosen strains.
fn symbols(scenario: &Scenario) -> [String; 2] {
    scenario
        .mapped_pair()
        .unwrap_or([1, 2])
        .map(|strain| short_name(&format!("R_{strain}"), None))
}

pub fn cards(
    Context {
        link,
        scenario,
        instance,
    }: Context<'_>,
) -> Result<Vec<Card>, Failure> {
    let (model, own) = (scenario.model(), own_parameters(scenario)?);
    let [first, second] = symbols(scenario);
    let (mode, [across, up], [x, y], [mut first_row, second_row]) =
        match own.as_ref().filter(|_| scale(scenario) == Scale::R0) {
            Some(choices) => {
                let found = strain_axes(scenario, choices)?;
                let pickers = [
                    range_fields(
                        &say!("{} moves by", first),
                        keys::MAP_X,
                        model,
                        &choices[0],
                        found.axes[0],
                    ),
                    range_fields(
                        &say!("{} moves by", second),
                        keys::MAP_Y,
                        model,
                        &choices[1],
                        found.axes[1],
                    ),
                ];
                (
                    "r0",
                    found.axes,
                    found.now,
                    pickers.map(|fields| fields[..1].to_vec()),
                )
            }
            None => {
                let (axes, choices) = (scenario.map_axes(), scenario.ranked_inputs());
                let rows = [
                    range_fields(tr!("Across"), keys::MAP_X, model, &choices, axes[0]),
                    range_fields(tr!("Up"), keys::MAP_Y, model, &choices, axes[1]),
                ];
                (
                    "parameters",
                    axes,
                    axes.map(|(input, _)| instance.value(input)),
                    rows,
                )
            }
        };
    let both = say!("{} and {}", first, second);
    let modes = [("parameters", tr!("Parameters")), ("r0", &both)];
    first_row.extend(
        own.is_some()
            .then(|| switch(tr!("Axes"), keys::MAP_AXES, &modes, mode)),
    );
    first_row.extend(pair_picker(scenario));
    let settings = [
        settings_in(link, &[keys::MAP_STRAINS]),
        range_settings(keys::MAP_X, model, across),
        range_settings(keys::MAP_Y, model, up),
        vec![(keys::MAP_AXES.into(), mode.into())],
    ];
    let job = job_for(
        JOB,
        link,
        &[across, up].map(|(input, _)| model.input(input).name.as_str()),
        &settings.concat(),
    );
    let marks = vec![Mark {
        x,
        y,
        label: tr!("Now").into(),
        filled: true,
    }];
    let blocks = vec![
        Block::Fields(first_row),
        Block::Fields(second_row),
        Block::JobResult,
    ];
    Ok(vec![Card {
        job: Some(job),
        marks,
        ..Card::new(JOB, "", Width::Full, blocks)
    }])
}

/// Only where there are more than two strains.
fn pair_picker(scenario: &Scenario) -> Option<Field> {
    let strains: Vec<u32> = scenario
        .model()
        .strains()
        .iter()
        .map(|strain| strain.0)
        .take(MOST_PAIRED)
        .collect();
    strains.get(2)?;
    let option = |[a, b]: [u32; 2]| (format!("{a}_{b}"), say!("{} and {}", a, b));
    let pairs = strains.iter().flat_map(|&a| {
        strains
            .iter()
            .filter(move |&&b| b > a)
            .map(move |&b| [a, b])
    });
    let current = option(scenario.mapped_pair().unwrap_or([strains[0], strains[1]])).0;
    Some(pick(
        tr!("Strains"),
        keys::MAP_STRAINS,
        pairs.map(option).collect(),
        &current,
    ))
}

pub fn compute(scenario: &Scenario, report: Report<'_>) -> Result<Vec<Block>, Failure> {
    let axes = scenario.map_axes();
    let mut survey = Survey::new(scenario, axes, scale(scenario))?;
    report((0.0, Some(blocks(scenario, axes, survey.outline(COARSE)))));
    Ok(blocks(
        scenario,
        axes,
        survey.whole(&mut |share| report((share, None)))?,
    ))
}

fn blocks(scenario: &Scenario, axes: [Axis; 2], map: Map) -> Vec<Block> {
    let chart = chart(scenario, axes, &map);
    let share = |(name, share): (String, f64)| format!("{} ({})", inert(&name), percent(share));
    let shares: Vec<String> = chart
        .raster
        .iter()
        .flat_map(Raster::shares)
        .take(NAMED_OUTCOMES)
        .map(share)
        .collect();
    let blocks = [
        Block::Summary(say!(
            "What lasts in the long run, by share of the map: {}.",
            shares.join("; ")
        )),
        Block::Chart(chart.into()),
        Block::Aside(format!(
            "{} {}",
            tr!("Click a point to load its scenario."),
            method(&map)
        )),
    ];
    blocks.into_iter().chain(notices(&map.notes)).collect()
}

fn class(model: &Model, strains: &[u32], outcome: Outcome) -> (String, Ink) {
    let holding = |strains: &[u32]| (presence(model, strains), presence_ink(model, strains));
    match outcome {
        Outcome::NoDisease => holding(&[]),
        Outcome::Only(place) => holding(strains.get(place..=place).unwrap_or(&[])),
        Outcome::Both => holding(strains),
        Outcome::FirstToArrive => (tr!("Whichever comes first").into(), Ink::Series(3)),
        Outcome::Passing => (tr!("An outbreak that passes").into(), Ink::Series(4)),
        Outcome::Established => (tr!("Persists only once established").into(), Ink::Series(5)),
        _ => (tr!("Not determined").into(), Ink::Text),
    }
}

fn raster(model: &Model, map: &Map) -> Raster {
    let code = |cell: &Option<Cell>| {
        let place = cell.as_ref().and_then(|cell| {
            Outcome::ALL
                .iter()
                .position(|&outcome| outcome == cell.outcome)
        });
        place.map_or(f64::NAN, |place| place as f64)
    };
    Raster {
        columns: map.values[0].len(),
        cells: map.cells.iter().map(code).collect::<Vec<_>>().into(),
        colouring: Colouring::Classes(
            Outcome::ALL
                .iter()
                .map(|&own| class(model, &map.strains, own))
                .collect(),
        ),
        labels: Default::default(),
    }
}

/// Where R₀ is 1, and where each strain's is if there are two.
fn thresholds(axes: [Axis; 2], map: &Map) -> Vec<Trace> {
    let [x, y] = axes.map(|(_, range)| middles(range, map.values[0].len()));
    let line = |label: &str, stroke: Stroke, r0: &dyn Fn(&Cell) -> f64| {
        let excess = map.cells.iter().map(|cell| {
            cell.as_ref()
                .map_or(f64::NAN, |cell| r0(cell).min(1e9) - 1.0)
        });
        let (x, y) = contour(&x, &y, &excess.collect::<Vec<_>>());
        (!x.is_empty()).then(|| Trace::new(label, stroke, Shape::Contour, x, y))
    };
    let overall = line("R₀ = 1", Stroke::solid(Ink::Text), &|cell| {
        cell.r0.iter().copied().fold(f64::NAN, f64::max)
    });
    let strains = (0..map.strains.len()).filter(|_| map.strains.len() > 1);
    let dotted = Stroke {
        ink: Ink::Text,
        pattern: 2,
    };
    let each = strains.filter_map(|strain| {
        line(tr!("One strain's R₀ = 1"), dotted, &|cell| {
            cell.r0[strain]
        })
    });
    overall.into_iter().chain(each).collect()
}

fn chart(scenario: &Scenario, axes: [Axis; 2], map: &Map) -> Chart {
    let ([(across, x_range), (up, y_range)], model) = (axes, scenario.model());
    let mut traces = thresholds(axes, map);
    let (horizontal, y_title) = if scale(scenario) == Scale::R0 {
        let diagonal = vec![x_range.0, x_range.1];
        let [first, second] = symbols(scenario);
        traces.push(Trace::new(
            &format!("{first} = {second}"),
            Stroke {
                ink: Ink::Text,
                pattern: 1,
            },
            Shape::Contour,
            diagonal.clone(),
            diagonal,
        ));
        (
            Horizontal::Parameter {
                title: say!("R₀ of strain {} ({})", map.strains[0], first),
                name: first,
            },
            say!(
                "R₀ of strain {} ({})",
                map.strains[map.strains.len() - 1],
                second
            ),
        )
    } else {
        (
            parameter_axis(model.input(across)),
            axis_title(model.input(up)),
        )
    };
    let [x_key, y_key] = [across, up].map(|input| keys::for_name(&model.input(input).name));
    let [x, y] = map.values.clone();
    Chart {
        y_range: Some(y_range),
        raster: Some(raster(model, map)),
        click: Some(Click::Set([(x_key, x.into()), (y_key, y.into())])),
        height: Some(400.0),
        ..Chart::new(horizontal, x_range, &y_title, traces)
    }
}

fn method(Map { cells, notes, .. }: &Map) -> String {
    let blank = if cells.iter().any(Option::is_none) {
        tr!(" Blank parts cannot be reached by these parameters.")
    } else {
        ""
    };
    let occurs = |outcome: Outcome| cells.iter().flatten().any(|cell| cell.outcome == outcome);
    let unknown = match occurs(Outcome::Unknown) {
        true if notes.contains(&Note::PeopleDrift) => {
            tr!(
                " Where it is not determined, a few cases grow, but there is no equilibrium to settle at."
            )
        }
        true => tr!(" Where it is not determined, the search for an equilibrium did not converge."),
        false => "",
    };
    let established = if occurs(Outcome::Established) {
        tr!(
            " Where the disease persists only once established, a few cases die out, yet an endemic state is stable: bringing R₀ below 1 is not enough to end it."
        )
    } else {
        ""
    };
    say!(
        "It comes from invasion numbers: whether a few cases of a strain can grow, with no disease or where the other has settled. Where none can, a stable endemic state is searched for. Imports are off.{established}{blank}{unknown}"
    )
}
