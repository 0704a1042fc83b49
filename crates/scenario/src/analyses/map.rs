//! Which strains persist, over two inputs or over the two strains' R₀.

use super::declaration::{
    AnalysisResult, Computation, Declaration, Numbers, Progress, Request, all_finite, all_notes,
};
use super::table::Table;
use crate::link::{Message, keys, write_number};
use crate::pool::{self, Worker};
use crate::scenario::{Axis, Scenario, middles};
use denguelab_core::long_run::{Cell, InvasionMap, Outcome};
use denguelab_core::{Failure, Input, Note, check_range};
use denguelab_words::tr;
use serde::Serialize;

/// Cells along each side of a map.
pub const MAP_SIZE: usize = 100;

pub(super) const MAP: Declaration<MapAnswer> = Declaration {
    name: "map",
    about: "Which strains persist, over the ranges of `map.x.name` and `map.y.name`",
    help: "",
    keys: &[
        keys::MAP_X.name,
        keys::MAP_X.from,
        keys::MAP_X.to,
        keys::MAP_Y.name,
        keys::MAP_Y.from,
        keys::MAP_Y.to,
        keys::MAP_STRAINS,
    ],
    answer: Computation::Parallel(|request| Box::pin(map_answer(request))),
    table: |map| table(map, [&map.x_name, &map.y_name]),
};

pub(super) const STRAIN_MAP: Declaration<StrainMapAnswer> = Declaration {
    name: "strain-map",
    about: "Which of two strains persist, over each one's R₀",
    help: "",
    keys: &[keys::MAP_X.name, keys::MAP_Y.name, keys::MAP_STRAINS],
    answer: Computation::Parallel(|request| Box::pin(strain_map_answer(request))),
    table: |answer| table(&answer.map, ["r0.x", "r0.y"]),
};

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct MapAnswer {
    pub x_name: String,
    pub y_name: String,
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// A row for each `y`.
    pub outcomes: Vec<Vec<String>>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct StrainMapAnswer {
    /// The map, whose `x` and `y` are each strain's R₀, and whose names are those of the parameters
    /// that move them.
    #[serde(flatten)]
    pub map: MapAnswer,
    /// The value of each parameter that gives that R₀; `None` if none does.
    pub x_values: Numbers,
    pub y_values: Numbers,
}

/// Whether a map's axes measure the inputs themselves, or the R₀ that they give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    Inputs,
    R0,
}

pub struct Map {
    /// The value of each input along its axis.
    pub values: [Vec<f64>; 2],
    /// Row by row; `None` where an input has no value.
    pub cells: Vec<Option<Cell>>,
    pub strains: Vec<u32>,
    pub notes: Vec<Note>,
}

/// The axes of a map over R₀, and where the scenario stands on them.
pub struct StrainAxes {
    pub axes: [Axis; 2],
    pub now: [f64; 2],
}

impl Scenario {
    /// A mapper for these axes. It is set up at an irregular point near their middle, where no flow
    /// is likely to be exactly zero.
    pub fn mapper(&self, axes: &[Axis; 2]) -> Result<InvasionMap<'_>, Failure> {
        for &(_, (from, to)) in axes {
            check_range(from, to)?;
        }
        let typical_point = axes.map(|(input, (from, to))| (input, from + 0.5137 * (to - from)));
        let instance = self.instance()?.with_all(&typical_point)?;
        InvasionMap::of_pair(&instance, self.mapped_pair())
    }

    /// The strains that `map.strains` chooses.
    pub fn mapped_pair(&self) -> Option<[u32; 2]> {
        let &[first, second] = self.settings().numbers(keys::MAP_STRAINS) else {
            return None;
        };
        Some([first.min(second) as u32, first.max(second) as u32])
    }
}

/// For each strain, whether its R₀ differs between two fractions of an input's range.
/// `None` if R₀ cannot be computed there.
pub(super) fn strains_changed_by(
    mapper: &mut InvasionMap<'_>,
    input: Input,
    (from, to): (f64, f64),
    fractions: [f64; 2],
) -> Option<Vec<bool>> {
    let [first_r0, second_r0] =
        fractions.map(|fraction| mapper.r0(&[(input, from + fraction * (to - from))]));
    let differs = |(first, second): (f64, f64)| (first / second - 1.0).abs() > 1e-9;
    Some(first_r0?.into_iter().zip(second_r0?).map(differs).collect())
}

/// For each of two strains, the parameters that change its R₀ and not the other's.
/// `None` if either strain has none.
pub fn strain_specific_parameters(scenario: &Scenario) -> Result<Option<[Vec<Input>; 2]>, Failure> {
    let mut mapper = scenario.mapper(&scenario.map_axes())?;
    let mut first_only = Vec::new();
    let mut second_only = Vec::new();
    for input in scenario.ranked_inputs() {
        if !matches!(input, Input::Parameter(_)) {
            continue;
        }
        let changed = strains_changed_by(&mut mapper, input, scenario.range(input), [0.3, 0.6]);
        match changed.as_deref() {
            Some([true, false]) => first_only.push(input),
            Some([false, true]) => second_only.push(input),
            _ => {}
        }
    }
    if first_only.is_empty() || second_only.is_empty() {
        return Ok(None);
    }
    Ok(Some([first_only, second_only]))
}

/// The axes of a map over R₀. `choices` are the parameters from [`strain_specific_parameters`].
pub fn strain_axes(scenario: &Scenario, choices: &[Vec<Input>; 2]) -> Result<StrainAxes, Failure> {
    let mut mapper = InvasionMap::of_pair(&scenario.instance()?, scenario.mapped_pair())?;
    let r0 = mapper.r0(&[]).unwrap_or(vec![f64::NAN; 2]);
    let highest_r0 = (1.2 * r0[0].max(r0[1])).ceil().clamp(4.0, 100.0);
    let axis = |key: &str, choices: &[Input]| {
        let chosen = scenario
            .settings()
            .input(key)
            .filter(|input| choices.contains(input));
        (chosen.unwrap_or(choices[0]), (0.0, highest_r0))
    };
    let [x_choices, y_choices] = choices;
    Ok(StrainAxes {
        axes: [
            axis(keys::MAP_X.name, x_choices),
            axis(keys::MAP_Y.name, y_choices),
        ],
        now: [r0[0], r0[1]],
    })
}

/// Computes a map over two axes, coarsely or in full.
pub struct MapBuilder<'s> {
    scenario: &'s Scenario,
    mapper: InvasionMap<'s>,
    axes: [Axis; 2],
    scale: Scale,
}

impl<'s> MapBuilder<'s> {
    pub fn new(scenario: &'s Scenario, axes: [Axis; 2], scale: Scale) -> Result<Self, Failure> {
        let input_axes = match scale {
            Scale::Inputs => axes,
            Scale::R0 => axes.map(|(input, _)| (input, scenario.range(input))),
        };
        Ok(Self {
            scenario,
            mapper: scenario.mapper(&input_axes)?,
            axes,
            scale,
        })
    }

    /// A coarse preview, with `size` cells along each side.
    pub fn outline(&mut self, size: usize) -> Map {
        let [x_input, y_input] = self.inputs();
        let [x_values, y_values] = self.input_values(size);
        let mut cells = Vec::new();
        for &y in &y_values {
            for &x in &x_values {
                let has_values = x.is_finite() && y.is_finite();
                cells.push(has_values.then(|| self.mapper.cell(&[(x_input, x), (y_input, y)])));
            }
        }
        self.map([x_values, y_values], cells)
    }

    /// The map with [`MAP_SIZE`] cells along each side.
    pub async fn whole(&mut self, progress: Progress<'_>) -> Result<Map, Failure> {
        let inputs = self.inputs();
        let [x_values, y_values] = self.input_values(MAP_SIZE);
        let cells = cell_stage(&self.mapper, inputs, [&x_values, &y_values], progress).await?;
        Ok(self.map([x_values, y_values], cells))
    }

    fn inputs(&self) -> [Input; 2] {
        self.axes.map(|(input, _)| input)
    }

    fn map(&self, values: [Vec<f64>; 2], cells: Vec<Option<Cell>>) -> Map {
        Map {
            values,
            cells,
            strains: self.mapper.strains(),
            notes: self.mapper.notes.clone(),
        }
    }

    /// The value of each axis's input at the middle of each of `size` cells.
    fn input_values(&mut self, size: usize) -> [Vec<f64>; 2] {
        [0, 1].map(|axis_index| {
            let (input, range) = self.axes[axis_index];
            let coordinates = middles(range, size);
            match self.scale {
                Scale::Inputs => coordinates,
                Scale::R0 => coordinates
                    .into_iter()
                    .map(|r0| self.solve_for_r0(input, axis_index, r0))
                    .collect(),
            }
        })
    }

    /// The value of an input that gives a strain this R₀; NaN if none is found.
    ///
    /// This is Newton's method with a forward-difference derivative and a bounded step. It works in
    /// logarithms, since R₀ is close to a power of most parameters.
    fn solve_for_r0(&mut self, input: Input, strain_index: usize, target_r0: f64) -> f64 {
        const MOST_ITERATIONS: usize = 40;
        const TOLERANCE: f64 = 1e-9;
        const DIFFERENCE_STEP: f64 = 1e-4;
        const LONGEST_STEP: f64 = 2.0;

        let (from, to) = self.scenario.range(input);
        let mut residual_at = |log_value: f64| {
            self.mapper
                .r0(&[(input, log_value.exp())])
                .map_or(f64::NAN, |r0| (r0[strain_index] / target_r0).ln())
        };
        let mut log_value = (0.5 * (from + to)).ln();
        for _ in 0..MOST_ITERATIONS {
            let residual = residual_at(log_value);
            if residual.abs() < TOLERANCE {
                return log_value.exp();
            }
            let difference = residual_at(log_value + DIFFERENCE_STEP) - residual;
            let step = residual * DIFFERENCE_STEP / difference;
            log_value -= step.clamp(-LONGEST_STEP, LONGEST_STEP);
        }
        f64::NAN
    }
}

/// A map's cells row by row, with `None` where a value is not finite.
/// `progress` receives the fraction that is done.
pub fn map_cells(
    mapper: &mut InvasionMap<'_>,
    inputs: [Input; 2],
    values: [&[f64]; 2],
    progress: &mut dyn FnMut(f64),
) -> Result<Vec<Option<Cell>>, Failure> {
    pool::run_here(cell_stage(mapper, inputs, values, progress))
}

async fn cell_stage(
    mapper: &InvasionMap<'_>,
    inputs: [Input; 2],
    [x_values, y_values]: [&[f64]; 2],
    progress: &mut dyn FnMut(f64),
) -> Result<Vec<Option<Cell>>, Failure> {
    let cell_width = numbers_per_cell(mapper);
    let cell_count = x_values.len() * y_values.len();
    let new_worker = || -> Worker<'_, Vec<f64>> {
        let mut mapper = mapper.clone();
        Box::new(move |row| Ok(encoded_row(&mut mapper, inputs, x_values, y_values[row])))
    };
    let mut cells = Vec::new();
    pool::stage(y_values.len(), &new_worker, &mut |numbers| {
        cells.extend(numbers.chunks(cell_width).map(Cell::from_numbers));
        progress(cells.len() as f64 / cell_count as f64);
    })
    .await?;
    Ok(cells)
}

/// The length of [`Cell::to_numbers`].
fn numbers_per_cell(mapper: &InvasionMap<'_>) -> usize {
    1 + mapper.strains().len()
}

/// Computes one row of cells, encoded as numbers for the pool. A cell without values is all NaN.
fn encoded_row(
    mapper: &mut InvasionMap<'_>,
    [x_input, y_input]: [Input; 2],
    x_values: &[f64],
    y: f64,
) -> Vec<f64> {
    let cell_width = numbers_per_cell(mapper);
    let has_values = |x: f64| x.is_finite() && y.is_finite();
    let points: Vec<_> = x_values
        .iter()
        .filter(|&&x| has_values(x))
        .map(|&x| [(x_input, x), (y_input, y)])
        .collect();
    let mut cells = mapper.row(&points).into_iter();
    let mut numbers = Vec::new();
    for &x in x_values {
        if has_values(x)
            && let Some(cell) = cells.next()
        {
            numbers.extend(cell.to_numbers());
        } else {
            numbers.resize(numbers.len() + cell_width, f64::NAN);
        }
    }
    numbers
}

async fn map_answer(request: Request<'_>) -> AnalysisResult<MapAnswer> {
    let Request {
        scenario, instance, ..
    } = request;
    let axes = scenario.map_axes();
    let map = MapBuilder::new(scenario, axes, Scale::Inputs)?
        .whole(&mut |_| {})
        .await?;
    let answer = describe_map(scenario, axes, &map);
    Ok((answer, all_notes(instance, &map.notes)))
}

async fn strain_map_answer(request: Request<'_>) -> AnalysisResult<StrainMapAnswer> {
    let Request {
        scenario, instance, ..
    } = request;
    let Some(choices) = strain_specific_parameters(scenario)? else {
        return Err(Message::error(tr!(
            "This map needs two strains, each with a parameter that changes its R₀ and not the other's."
        )));
    };
    let axes = strain_axes(scenario, &choices)?.axes;
    let map = MapBuilder::new(scenario, axes, Scale::R0)?
        .whole(&mut |_| {})
        .await?;
    let [x_values, y_values] = map.values.clone().map(all_finite);
    let answer = StrainMapAnswer {
        map: describe_map(scenario, axes, &map),
        x_values,
        y_values,
    };
    Ok((answer, all_notes(instance, &map.notes)))
}

fn outcome_name(cell: &Option<Cell>, strains: &[u32]) -> String {
    match cell.as_ref().map_or(Outcome::Unknown, |cell| cell.outcome) {
        Outcome::NoDisease => "none".into(),
        Outcome::Only(strain_index) => strains[strain_index].to_string(),
        Outcome::Both => "both".into(),
        Outcome::FirstToArrive => "first".into(),
        Outcome::Passing => "passing".into(),
        Outcome::Established => "established".into(),
        _ => "unknown".into(),
    }
}

fn describe_map(scenario: &Scenario, axes: [Axis; 2], map: &Map) -> MapAnswer {
    let [x, y] = axes.map(|(_, range)| middles(range, MAP_SIZE));
    let [x_name, y_name] = axes.map(|(input, _)| scenario.model().input(input).name.clone());
    let mut outcomes = Vec::new();
    for row in map.cells.chunks(MAP_SIZE) {
        let names = row.iter().map(|cell| outcome_name(cell, &map.strains));
        outcomes.push(names.collect());
    }
    MapAnswer {
        x_name,
        y_name,
        x,
        y,
        outcomes,
    }
}

/// A row for each cell.
fn table<'a>(map: &MapAnswer, [x_heading, y_heading]: [&str; 2]) -> Table<'a> {
    let mut rows = Vec::new();
    for (&y, outcomes) in map.y.iter().zip(&map.outcomes) {
        for (&x, outcome) in map.x.iter().zip(outcomes) {
            rows.push(vec![
                (x_heading.into(), write_number(x)),
                (y_heading.into(), write_number(y)),
                ("map.outcome".into(), outcome.clone()),
            ]);
        }
    }
    Table::of_rows(rows)
}
