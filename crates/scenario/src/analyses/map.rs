//! Which strains persist, over two inputs or over the two strains' R₀.

use super::declaration::{Declaration, Found, Numbers, Progress, Request, all_finite, notes};
use super::table::Table;
use crate::link::{Message, keys, write_number};
use crate::pool::{Compute, spread};
use crate::scenario::{Axis, Scenario, middles};
use denguelab_core::long_run::{Cell, Mapper, Outcome};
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
    answer: over_inputs,
    table: |map| table(map, [&map.x_name, &map.y_name]),
};

pub(super) const STRAIN_MAP: Declaration<StrainMapAnswer> = Declaration {
    name: "strain-map",
    about: "Which of two strains persist, over each one's R₀",
    help: "",
    keys: &[keys::MAP_X.name, keys::MAP_Y.name, keys::MAP_STRAINS],
    answer: over_r0,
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
    /// Its `x` and `y` are each strain's R₀, and its names those of the parameters that move them.
    #[serde(flatten)]
    pub map: MapAnswer,
    /// The value of each parameter that gives that R₀; `None` if none does.
    pub x_values: Numbers,
    pub y_values: Numbers,
}

/// What the ranges of a map's axes are ranges of.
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
    /// A mapper for these axes, set up well inside them, where no flow is switched off by chance.
    pub fn mapper(&self, axes: &[Axis; 2]) -> Result<Mapper<'_>, Failure> {
        axes.iter()
            .try_for_each(|&(_, (from, to))| check_range(from, to))?;
        let typical = axes.map(|(input, (from, to))| (input, from + 0.5137 * (to - from)));
        Mapper::of_pair(&self.instance()?.with_all(&typical)?, self.mapped_pair())
    }

    /// The strains that `map.strains` chooses.
    pub fn mapped_pair(&self) -> Option<[u32; 2]> {
        let &[first, second] = self.settings().numbers(keys::MAP_STRAINS) else {
            return None;
        };
        Some([first.min(second) as u32, first.max(second) as u32])
    }
}

/// For each of two strains, the parameters that move its R₀ and not the other's. `None` if one has none.
pub fn own_parameters(scenario: &Scenario) -> Result<Option<[Vec<Input>; 2]>, Failure> {
    let mut mapper = scenario.mapper(&scenario.map_axes())?;
    let mut own = [Vec::new(), Vec::new()];
    for input in scenario
        .ranked_inputs()
        .into_iter()
        .filter(|input| matches!(input, Input::Parameter(_)))
    {
        let (from, to) = scenario.range(input);
        let [Some(low), Some(high)] = [0.3, 0.6].map(|share| {
            mapper
                .r0(&[(input, from + share * (to - from))])
                .filter(|r0| r0.len() == 2)
        }) else {
            continue;
        };
        match [0, 1].map(|strain| (low[strain] / high[strain] - 1.0).abs() > 1e-9) {
            [true, false] => own[0].push(input),
            [false, true] => own[1].push(input),
            _ => {}
        }
    }
    Ok(own.iter().all(|inputs| !inputs.is_empty()).then_some(own))
}

/// `choices` are those of [`own_parameters`].
pub fn strain_axes(scenario: &Scenario, choices: &[Vec<Input>; 2]) -> Result<StrainAxes, Failure> {
    let r0 = Mapper::of_pair(&scenario.instance()?, scenario.mapped_pair())?
        .r0(&[])
        .unwrap_or(vec![f64::NAN; 2]);
    let top = (1.2 * r0[0].max(r0[1])).ceil().clamp(4.0, 100.0);
    let axis = |key: &str, choices: &[Input]| {
        (
            scenario
                .settings()
                .input(key)
                .filter(|input| choices.contains(input))
                .unwrap_or(choices[0]),
            (0.0, top),
        )
    };
    Ok(StrainAxes {
        axes: [
            axis(keys::MAP_X.name, &choices[0]),
            axis(keys::MAP_Y.name, &choices[1]),
        ],
        now: [r0[0], r0[1]],
    })
}

/// A map that is ready to be computed.
pub struct Survey<'s> {
    scenario: &'s Scenario,
    mapper: Mapper<'s>,
    axes: [Axis; 2],
    scale: Scale,
}

impl<'s> Survey<'s> {
    pub fn new(scenario: &'s Scenario, axes: [Axis; 2], scale: Scale) -> Result<Self, Failure> {
        let whole_ranges = axes.map(|(input, _)| (input, scenario.range(input)));
        let mapper = scenario.mapper(if scale == Scale::R0 {
            &whole_ranges
        } else {
            &axes
        })?;
        Ok(Self {
            scenario,
            mapper,
            axes,
            scale,
        })
    }

    /// A quick first look, with this many cells along each side.
    pub fn outline(&mut self, size: usize) -> Map {
        let ([x, y], [across, up]) = (self.values(size), self.axes.map(|(input, _)| input));
        let points = y.iter().flat_map(|&y| x.iter().map(move |&x| (x, y)));
        let cell = |(x, y): (f64, f64)| {
            (x.is_finite() && y.is_finite()).then(|| self.mapper.cell(&[(across, x), (up, y)]))
        };
        let cells = points.map(cell).collect();
        self.map([x, y], cells)
    }

    pub fn whole(&mut self, progress: Progress<'_>) -> Result<Map, Failure> {
        let [x, y] = self.values(MAP_SIZE);
        let cells = map_cells(
            &mut self.mapper,
            self.axes.map(|(input, _)| input),
            [&x, &y],
            progress,
        )?;
        Ok(self.map([x, y], cells))
    }

    fn map(&self, values: [Vec<f64>; 2], cells: Vec<Option<Cell>>) -> Map {
        Map {
            values,
            cells,
            strains: self.mapper.strains(),
            notes: self.mapper.notes.clone(),
        }
    }

    fn values(&mut self, size: usize) -> [Vec<f64>; 2] {
        [0, 1].map(|strain| {
            let (input, range) = self.axes[strain];
            let value = |place: f64| {
                if self.scale == Scale::R0 {
                    self.value_for(input, strain, place)
                } else {
                    place
                }
            };
            middles(range, size).into_iter().map(value).collect()
        })
    }

    /// The value of an input that gives a strain this R₀; NaN if that is out of reach.
    fn value_for(&mut self, input: Input, strain: usize, r0: f64) -> f64 {
        let (from, to) = self.scenario.range(input);
        let mut miss = |logarithm: f64| {
            self.mapper
                .r0(&[(input, logarithm.exp())])
                .map_or(f64::NAN, |own| (own[strain] / r0).ln())
        };
        // R₀ is close to a power of most parameters, so Newton's method works in logarithms.
        let mut logarithm = (0.5 * (from + to)).ln();
        for _ in 0..40 {
            let error = miss(logarithm);
            if error.abs() < 1e-9 {
                return logarithm.exp();
            }
            logarithm -= (error * 1e-4 / (miss(logarithm + 1e-4) - error)).clamp(-2.0, 2.0);
        }
        f64::NAN
    }
}

/// A map's cells row by row, or `None` where a value is not finite. `progress` hears the share that is done.
pub fn map_cells(
    mapper: &mut Mapper<'_>,
    inputs: [Input; 2],
    [x, y]: [&[f64]; 2],
    progress: &mut dyn FnMut(f64),
) -> Result<Vec<Option<Cell>>, Failure> {
    let (mut cells, width) = (Vec::new(), 1 + mapper.strains().len());
    let row = |mapper: &mut Mapper<'_>, row: usize| {
        let has_values = |x: f64| x.is_finite() && y[row].is_finite();
        let changes: Vec<_> = x
            .iter()
            .filter(|&&x| has_values(x))
            .map(|&x| [(inputs[0], x), (inputs[1], y[row])])
            .collect();
        let mut found = mapper.row(&changes).into_iter();
        let numbers = |&x: &f64| match has_values(x).then(|| found.next()).flatten() {
            Some(cell) => cell.to_numbers(),
            None => vec![f64::NAN; width],
        };
        Ok(x.iter().flat_map(numbers).collect())
    };
    let hire = || {
        let mut mapper = mapper.clone();
        Box::new(move |part| row(&mut mapper, part)) as Compute<'_, _>
    };
    spread(y.len(), &hire, &mut |numbers| {
        cells.extend(numbers.chunks(width).map(Cell::from_numbers));
        progress(cells.len() as f64 / (x.len() * y.len()) as f64);
    })?;
    Ok(cells)
}

fn over_inputs(
    Request {
        scenario, instance, ..
    }: Request<'_>,
) -> Found<MapAnswer> {
    let axes = scenario.map_axes();
    let map = Survey::new(scenario, axes, Scale::Inputs)?.whole(&mut |_| {})?;
    Ok((told(scenario, axes, &map), notes(instance, &map.notes)))
}

fn over_r0(
    Request {
        scenario, instance, ..
    }: Request<'_>,
) -> Found<StrainMapAnswer> {
    let choices = own_parameters(scenario)?.ok_or_else(|| {
        Message::error(tr!("This map needs two strains, each with a parameter that moves its R₀ and not the other's."))
    })?;
    let axes = strain_axes(scenario, &choices)?.axes;
    let map = Survey::new(scenario, axes, Scale::R0)?.whole(&mut |_| {})?;
    let [x_values, y_values] = map.values.clone().map(all_finite);
    Ok((
        StrainMapAnswer {
            map: told(scenario, axes, &map),
            x_values,
            y_values,
        },
        notes(instance, &map.notes),
    ))
}

fn told(scenario: &Scenario, axes: [Axis; 2], Map { cells, strains, .. }: &Map) -> MapAnswer {
    let name =
        |cell: &Option<Cell>| match cell.as_ref().map_or(Outcome::Unknown, |cell| cell.outcome) {
            Outcome::NoDisease => "none".into(),
            Outcome::Only(place) => strains[place].to_string(),
            Outcome::Both => "both".into(),
            Outcome::FirstToArrive => "first".into(),
            Outcome::Passing => "passing".into(),
            Outcome::Established => "established".into(),
            _ => "unknown".into(),
        };
    let [x, y] = axes.map(|(_, range)| middles(range, MAP_SIZE));
    let [x_name, y_name] = axes.map(|(input, _)| scenario.model().input(input).name.clone());
    let outcomes = cells
        .chunks(MAP_SIZE)
        .map(|row| row.iter().map(name).collect())
        .collect();
    MapAnswer {
        x_name,
        y_name,
        x,
        y,
        outcomes,
    }
}

fn table<'a>(map: &MapAnswer, [across, up]: [&str; 2]) -> Table<'a> {
    let cell = |x: f64, y: f64, outcome: &str| {
        vec![
            (across.into(), write_number(x)),
            (up.into(), write_number(y)),
            ("map.outcome".into(), outcome.into()),
        ]
    };
    let rows = map.y.iter().zip(&map.outcomes);
    Table::of_rows(rows.flat_map(|(&y, row)| {
        map.x
            .iter()
            .zip(row)
            .map(move |(&x, outcome)| cell(x, y, outcome))
    }))
}
