//! The map of which strains persist, over two parameters or over the two strains' R₀.

use super::contour::contour;
use super::parts::{axis_title, job_for, notices, presence, presence_ink, range_fields, range_settings, switch};
use super::{Context, Report};
use crate::chart::{Chart, Click, Colouring, Horizontal, Ink, Mark, Raster, Shape, Stroke, Trace};
use crate::document::{Block, Card, Width};
use denguelab_core::long_run::{Cell, Mapper, Outcome};
use denguelab_core::{Failure, Input, Model, Note};
use denguelab_scenario::Scenario;
use denguelab_scenario::keys::{self, RangeKeys};
use denguelab_scenario::long_run::{Axis, MAP_SIZE, middles};
use denguelab_words::{say, tr};

pub const JOB: &str = "map";
const KEYS: [RangeKeys; 2] = [keys::MAP_X, keys::MAP_Y];
/// Cells along each side of the first, coarse picture.
const COARSE: usize = 20;

fn is_over_r0(scenario: &Scenario) -> bool {
    scenario.settings().text(keys::MAP_AXES) == Some("r0")
}

/// For each of two strains, the parameters that move its R₀ and not the other's.
fn own_parameters(scenario: &Scenario, mapper: &mut Mapper<'_>) -> Option<[Vec<Input>; 2]> {
    let mut own = [Vec::new(), Vec::new()];
    for input in scenario.ranked_inputs().into_iter().filter(|input| matches!(input, Input::Parameter(_))) {
        let (from, to) = scenario.range(input);
        let [Some(low), Some(high)] =
            [0.3, 0.6].map(|share| mapper.r0(&[(input, from + share * (to - from))]).filter(|r0| r0.len() == 2))
        else {
            continue;
        };
        match [0, 1].map(|strain| (low[strain] / high[strain] - 1.0).abs() > 1e-9) {
            [true, false] => own[0].push(input),
            [false, true] => own[1].push(input),
            _ => {}
        }
    }
    own.iter().all(|inputs| !inputs.is_empty()).then_some(own)
}

pub fn cards(context: Context<'_>) -> Result<Vec<Card>, Failure> {
    let Context { link, scenario, instance } = context;
    let (model, mut axes) = (scenario.model(), scenario.map_axes());
    let mut mapper = scenario.mapper(&axes)?;
    let own = own_parameters(scenario, &mut mapper);
    let mut choices = [scenario.ranked_inputs(), scenario.ranked_inputs()];
    let mut now = axes.map(|axis| instance.value(axis.0));
    let mut blocks = Vec::new();
    let over_r0 = own.clone().filter(|_| is_over_r0(scenario));
    let mode = if over_r0.is_some() { "r0" } else { "parameters" };
    if let Some(own) = over_r0 {
        let r0 = Mapper::new(instance)?.r0(&[]).unwrap_or(vec![f64::NAN; 2]);
        let top = (1.2 * r0[0].max(r0[1])).ceil().clamp(4.0, 100.0);
        let pick = |side: usize| {
            scenario.settings().input(KEYS[side].name).filter(|input| own[side].contains(input)).unwrap_or(own[side][0])
        };
        (axes, now, choices) = ([0, 1].map(|side| (pick(side), (0.0, top))), [r0[0], r0[1]], own);
    }
    let fields = |side: usize| {
        let label =
            if mode == "r0" { [tr!("R₁ moves by"), tr!("R₂ moves by")] } else { [tr!("Across"), tr!("Up")] };
        let mut fields = range_fields(label[side], KEYS[side], model, &choices[side], axes[side]);
        fields.truncate(if mode == "r0" { 1 } else { 3 });
        fields
    };
    let modes = own.map(|_| {
        switch(tr!("Axes"), keys::MAP_AXES, &[("parameters", tr!("Parameters")), ("r0", tr!("R₁ and R₂"))], mode)
    });
    blocks.extend([
        Block::Fields(fields(0).into_iter().chain(modes).collect()),
        Block::Fields(fields(1)),
        Block::JobResult,
    ]);
    let mut settings = [0, 1].map(|side| range_settings(KEYS[side], model, axes[side])).concat();
    settings.push((keys::MAP_AXES.into(), mode.into()));
    let job = job_for(JOB, link, &axes.map(|axis| model.input(axis.0).name.as_str()), &settings);
    let marks = vec![Mark { x: now[0], y: now[1], label: tr!("Now").into(), filled: true }];
    Ok(vec![Card { job: Some(job), marks, ..Card::new(JOB, "", Width::Full, blocks) }])
}

/// The values of an input that give a strain each of `targets` as its R₀; NaN for one out of reach.
fn values_for(mapper: &mut Mapper<'_>, strain: usize, (input, start): (Input, f64), targets: &[f64]) -> Vec<f64> {
    let mut miss =
        |value: f64, target: f64| mapper.r0(&[(input, value.exp())]).map_or(f64::NAN, |r0| (r0[strain] / target).ln());
    let solve = |&target: &f64| {
        // R₀ is close to a power of most parameters, so Newton's method works in logarithms.
        let mut value = start.ln();
        for _ in 0..40 {
            let error = miss(value, target);
            if error.abs() < 1e-9 {
                return value.exp();
            }
            value -= (error * 1e-4 / (miss(value + 1e-4, target) - error)).clamp(-2.0, 2.0);
        }
        f64::NAN
    };
    targets.iter().map(solve).collect()
}

pub fn compute(scenario: &Scenario, report: Report<'_>) -> Result<Vec<Block>, Failure> {
    let axes = scenario.map_axes();
    let inputs = axes.map(|axis| axis.0);
    let plain_axes = inputs.map(|input| (input, scenario.range(input)));
    let mut mapper = scenario.mapper(if is_over_r0(scenario) { &plain_axes } else { &axes })?;
    let grid = |mapper: &mut Mapper<'_>, size: usize| {
        [0, 1].map(|side| match (middles(axes[side].1, size), plain_axes[side].1) {
            (targets, (from, to)) if is_over_r0(scenario) => {
                values_for(mapper, side, (inputs[side], 0.5 * (from + to)), &targets)
            }
            (values, _) => values,
        })
    };
    let [x, y] = grid(&mut mapper, COARSE);
    let points = y.iter().flat_map(|&y| x.iter().map(move |&x| (x, y)));
    let cells: Vec<_> = points
        .map(|(x, y)| (x.is_finite() && y.is_finite()).then(|| mapper.cell(&[(inputs[0], x), (inputs[1], y)])))
        .collect();
    report((0.0, Some(picture(scenario, &mapper, &axes, [x, y], &cells))));
    let [x, y] = grid(&mut mapper, MAP_SIZE);
    let cells =
        denguelab_scenario::long_run::map_cells(&mut mapper, inputs, [&x, &y], &mut |share| report((share, None)))?;
    Ok(picture(scenario, &mapper, &axes, [x, y], &cells))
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

fn picture(
    scenario: &Scenario,
    mapper: &Mapper<'_>,
    axes: &[Axis; 2],
    values: [Vec<f64>; 2],
    cells: &[Option<Cell>],
) -> Vec<Block> {
    let (model, strains, size) = (scenario.model(), mapper.strains(), values[0].len());
    let code = |cell: &Option<Cell>| {
        cell.as_ref()
            .and_then(|cell| Outcome::ALL.iter().position(|&outcome| outcome == cell.outcome))
            .map_or(f64::NAN, |place| place as f64)
    };
    let colouring = Colouring::Classes(Outcome::ALL.iter().map(|&outcome| class(model, &strains, outcome)).collect());
    let raster = Raster {
        columns: size,
        cells: cells.iter().map(code).collect::<Vec<_>>().into(),
        colouring,
        labels: Default::default(),
    };
    let [x, y] = axes.map(|axis| middles(axis.1, size));
    let threshold = |label: &str, stroke: Stroke, r0: &dyn Fn(&Cell) -> f64| {
        let (x, y) = contour(
            &x,
            &y,
            &cells
                .iter()
                .map(|cell| cell.as_ref().map_or(f64::NAN, |cell| r0(cell).min(1e9) - 1.0))
                .collect::<Vec<_>>(),
        );
        (!x.is_empty()).then(|| Trace::new(label, stroke, Shape::Contour, x, y))
    };
    let each = (0..strains.len()).filter(|_| strains.len() > 1).map(|strain| {
        threshold(tr!("One strain's R₀ = 1"), Stroke { ink: Ink::Text, pattern: 2 }, &|cell| cell.r0[strain])
    });
    let mut traces: Vec<Trace> =
        [threshold("R₀ = 1", Stroke::solid(Ink::Text), &|cell| cell.r0.iter().copied().fold(f64::NAN, f64::max))]
            .into_iter()
            .chain(each)
            .flatten()
            .collect();
    let names = axes.map(|axis| model.input(axis.0).name.clone());
    let (horizontal, y_title) = if is_over_r0(scenario) {
        traces.push(Trace::new(
            "R₁ = R₂",
            Stroke { ink: Ink::Text, pattern: 1 },
            Shape::Contour,
            vec![0.0, axes[0].1.1],
            vec![0.0, axes[0].1.1],
        ));
        (
            Horizontal::Parameter { name: "R₁".into(), title: say!("R₀ of strain {} (R₁)", strains[0]) },
            say!("R₀ of strain {} (R₂)", strains[strains.len() - 1]),
        )
    } else {
        (super::parts::parameter_axis(model.input(axes[0].0)), axis_title(model.input(axes[1].0)))
    };
    let [across, up] = values;
    let click = Click::Set([(keys::for_name(&names[0]), across.into()), (keys::for_name(&names[1]), up.into())]);
    let chart = Chart {
        y_range: Some(axes[1].1),
        raster: Some(raster),
        click: Some(click),
        height: Some(400.0),
        ..Chart::new(horizontal, axes[0].1, &y_title, traces)
    };
    let blank =
        if cells.iter().any(Option::is_none) { tr!(" Blank parts cannot be reached by these parameters.") } else { "" };
    let occurs = |outcome: Outcome| cells.iter().flatten().any(|cell| cell.outcome == outcome);
    let unknown = match occurs(Outcome::Unknown) {
        true if mapper.notes.contains(&Note::PeopleDrift) => {
            tr!(" Where it is not determined, a few cases grow, but there is no equilibrium to settle at.")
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
    let method = say!(
        "It comes from invasion numbers: whether a few cases of a strain can grow, with no disease or where the other has settled. Where none can, a stable endemic state is searched for. Imports are off.{established}{blank}{unknown}"
    );
    let blocks = [
        Block::Summary(tr!("The colour is what persists in the long run. Click a point to load its scenario.").into()),
        Block::Chart(chart.into()),
        Block::Aside(method),
    ];
    blocks.into_iter().chain(notices(&mapper.notes)).collect()
}
