//! The answers about the long run and sensitivity, and the settings that they take from a link.

use crate::analysis::{all_finite, finite, notes};
use crate::keys::{self, RangeKeys};
use crate::pool::spread;
use crate::{Answer, Level, Message, Scenario};
use denguelab_core::long_run::Cell;
use denguelab_core::long_run::{self, BifurcationKind, Mapper, Outcome, Verdict};
use denguelab_core::sensitivity::{self, Estimate, Sobol};
use denguelab_core::{Failure, Input, Instance, Model, check_range};
use denguelab_words::{say, tr};
use indexmap::IndexMap;
use serde::Serialize;

/// Cells along each side of a map.
pub const MAP_SIZE: usize = 100;
const SOBOL_ROWS: f64 = 256.0;
/// What Sobol indices are found for, in the order of [`sensitivity::outcomes`].
const SOBOL_OUTCOMES: [&str; 3] = ["r0", "peak", "total"];

type State = IndexMap<String, f64>;

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct EquilibriaAnswer {
    pub equilibria: Vec<EquilibriumEntry>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct EquilibriumEntry {
    pub strains: Vec<u32>,
    pub stable: bool,
    pub verdict: &'static str,
    pub leading_real_part: Option<f64>,
    /// Of the damped oscillation, in days.
    pub period: Option<f64>,
    /// 0 for an equilibrium on its own, 1 for a line of them.
    pub dimension: usize,
    pub invasion: IndexMap<String, Option<f64>>,
    pub state: State,
    /// Real and imaginary parts.
    pub eigenvalues: Vec<(f64, f64)>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BifurcationAnswer {
    pub name: String,
    pub points: Vec<BifurcationEntry>,
    pub branches: Vec<BranchEntry>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BifurcationEntry {
    pub kind: &'static str,
    pub value: f64,
    pub period: Option<f64>,
    pub state: State,
    /// The branch that it lies on, counted from 1, and the strains of that branch.
    pub branch: usize,
    pub strains: Vec<u32>,
    pub pitchfork: bool,
    /// Whether that branch is stable on one side of it.
    pub changes_stability: bool,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BranchEntry {
    pub strains: Vec<u32>,
    pub values: Vec<f64>,
    pub stable: Vec<bool>,
    pub state: IndexMap<String, Vec<f64>>,
}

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
pub struct SensitivityAnswer {
    pub leading_strain: u32,
    pub elasticity: IndexMap<String, Option<f64>>,
    pub strains: IndexMap<String, IndexMap<String, Option<f64>>>,
    /// By outcome, then by input.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub sobol: IndexMap<&'static str, IndexMap<String, SobolEntry>>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SobolEntry {
    pub first: Interval,
    pub total: Interval,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Interval {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

impl From<Estimate> for Interval {
    fn from(Estimate { value, low, high }: Estimate) -> Self {
        Self { value, low, high }
    }
}

/// An input with the range that it moves through.
pub type Axis = (Input, (f64, f64));

impl Scenario {
    /// The input and range that these keys give, with `otherwise` as the input if they name none.
    pub fn axis(&self, keys: RangeKeys, otherwise: Input) -> Axis {
        let input = self.settings().input(keys.name).unwrap_or(otherwise);
        let (low, high) = self.range(input);
        (input, (self.settings().number(keys.from).unwrap_or(low), self.settings().number(keys.to).unwrap_or(high)))
    }

    /// The sliders shown first, then the other parameters and compartments.
    pub fn ranked_inputs(&self) -> Vec<Input> {
        let main = crate::page::main_inputs(self.model());
        let is_tally =
            |input: &Input| matches!(input, Input::Initial(state) if *state >= self.model().compartments().len());
        main.iter()
            .copied()
            .chain(self.model().inputs().filter(|input| !main.contains(input) && !is_tally(input)))
            .collect()
    }

    /// What `vary.*` gives, or else the first slider.
    pub fn varied(&self) -> Axis {
        self.axis(keys::VARY, self.ranked_inputs()[0])
    }

    /// What `map.x.*` and `map.y.*` give, or else the first two sliders.
    pub fn map_axes(&self) -> [Axis; 2] {
        let other_than = |taken: Option<Input>| {
            self.ranked_inputs().into_iter().find(|&input| Some(input) != taken).unwrap_or(self.ranked_inputs()[0])
        };
        let x = self.axis(keys::MAP_X, other_than(self.settings().input(keys::MAP_Y.name)));
        [x, self.axis(keys::MAP_Y, other_than(Some(x.0)))]
    }

    /// The range of an input for Sobol indices: the link's, or else within 25% of its value before the link changes it.
    pub fn sobol_range(&self, input: Input) -> (f64, f64) {
        let value = self.instance_keeping(|_| false).map_or(0.0, |instance| instance.value(input));
        let (least, most) = self.range(input);
        let tidy = |end: f64| denguelab_core::rounded(end, 3).parse().unwrap_or(end);
        let reach = 0.25 * if value == 0.0 { most - least } else { value.abs() };
        let usual = if (least..=most).contains(&value) {
            [(value - reach).max(least), (value + reach).min(most)]
        } else {
            [value - reach, value + reach]
        };
        let end = |side: usize| {
            self.settings()
                .number(&format!("{}{}", keys::PER_INPUT[side], self.model().input(input).name))
                .unwrap_or(tidy(usual[side]))
        };
        (end(0), end(1))
    }

    /// The rows of samples, and the seed.
    pub fn sobol_plan(&self) -> (usize, u32) {
        (self.settings().number(keys::SOBOL_SAMPLES).unwrap_or(SOBOL_ROWS) as usize, self.seed())
    }

    /// Samples the inputs of `sobol.inputs`, and shows `progress` the samples after each row.
    pub fn sobol(&self, progress: &mut dyn FnMut(&Sobol)) -> Result<Sobol, Failure> {
        let (inputs, instance, (rows, seed)) =
            (self.settings().inputs(keys::SOBOL_INPUTS), self.instance()?, self.sobol_plan());
        let new = || Sobol::new(inputs.iter().map(|&input| self.sobol_range(input)).collect(), seed);
        let (design, mut sobol) = (new()?, new()?);
        let outcomes = |values: Vec<f64>| {
            let changes: Vec<_> = inputs.iter().copied().zip(values).collect();
            instance
                .with_all(&changes)
                .map_or(vec![f64::NAN; SOBOL_OUTCOMES.len()], |other| sensitivity::outcomes(&other, self.days()))
        };
        spread(rows, &mut |row| Ok(design.points(row).into_iter().flat_map(&outcomes).collect()), &mut |row| {
            let mut outcomes = row.chunks(SOBOL_OUTCOMES.len());
            sobol.add_row(|_| outcomes.next().unwrap_or_default().to_vec());
            progress(&sobol);
        })?;
        Ok(sobol)
    }

    /// A mapper for these axes, set up well inside them, where no flow is switched off by chance.
    pub fn mapper(&self, axes: &[Axis; 2]) -> Result<Mapper<'_>, Failure> {
        axes.iter().try_for_each(|&(_, (from, to))| check_range(from, to))?;
        Mapper::new(&self.instance()?.with_all(&axes.map(|(input, (from, to))| (input, from + 0.5137 * (to - from))))?)
    }
}

/// The middles of `count` even parts of a range.
pub fn middles((from, to): (f64, f64), count: usize) -> Vec<f64> {
    (0..count).map(|cell| from + (to - from) * (cell as f64 + 0.5) / count as f64).collect()
}

fn named(model: &Model, state: &[f64]) -> State {
    model.columns().map(|quantity| quantity.name.clone()).zip(state.iter().copied()).collect()
}

pub(crate) fn equilibria(scenario: &Scenario, instance: &Instance<'_>) -> Result<Answer, Message> {
    let found = long_run::equilibria(instance)?;
    let entry = |own: long_run::Equilibrium| EquilibriumEntry {
        stable: own.verdict == Verdict::Stable,
        verdict: match own.verdict {
            Verdict::Stable => "stable",
            Verdict::Saddle => "saddle",
            Verdict::Source => "source",
            _ => "neutral",
        },
        leading_real_part: own.eigenvalues.first().map(|value| value.0),
        period: own.period,
        dimension: own.family.map_or(0, |family| family.dimension),
        invasion: own.invasion.iter().map(|&(strain, number)| (strain.to_string(), finite(number))).collect(),
        state: named(scenario.model(), &own.state),
        strains: own.strains,
        eigenvalues: own.eigenvalues,
    };
    let mut notes = notes(instance, &found.notes);
    if found.list.iter().any(|own| own.family.is_some()) {
        notes.push(Message::new(
            Level::Remark,
            tr!("An entry whose `dimension` is above 0 stands for a whole line or surface of equilibria."),
        ));
    }
    notes.push(Message::new(Level::Remark, tr!("The search is numerical, and stability is local.")));
    Ok(Answer::new(EquilibriaAnswer { equilibria: found.list.into_iter().map(entry).collect() }, notes))
}

pub(crate) fn bifurcation(scenario: &Scenario, instance: &Instance<'_>) -> Result<Answer, Message> {
    let (model, (input, (from, to))) = (scenario.model(), crate::analysis::required_axis(scenario)?);
    let diagram = long_run::diagram(instance, input, from, to, &mut |_| {})?;
    let point = |own: &long_run::Bifurcation| BifurcationEntry {
        kind: match own.kind {
            BifurcationKind::Fold => "fold",
            BifurcationKind::Hopf => "hopf",
            _ => "transcritical",
        },
        value: own.value,
        period: own.period,
        state: named(model, &own.state),
        branch: own.branch + 1,
        strains: diagram.branches[own.branch].strains.clone(),
        pitchfork: own.pitchfork,
        changes_stability: own.changes_stability,
    };
    let branch = |own: &long_run::Branch| BranchEntry {
        strains: own.strains.clone(),
        values: own.points.iter().map(|point| point.value).collect(),
        stable: own.points.iter().map(|point| point.stable).collect(),
        state: (0..model.compartments().len())
            .map(|i| (model.column(i).name.clone(), own.points.iter().map(|point| point.state[i]).collect()))
            .collect(),
    };
    let answer = BifurcationAnswer {
        name: model.input(input).name.clone(),
        points: diagram.points.iter().map(point).collect(),
        branches: diagram.branches.iter().map(branch).collect(),
    };
    Ok(Answer::new(answer, notes(instance, &diagram.notes)))
}

/// A map's cells row by row, or `None` where a value is not finite. `progress` hears the share that is done.
pub fn map_cells(
    mapper: &mut Mapper<'_>,
    inputs: [Input; 2],
    [x, y]: [&[f64]; 2],
    progress: &mut dyn FnMut(f64),
) -> Result<Vec<Option<Cell>>, Failure> {
    let (mut cells, width) = (Vec::new(), 1 + mapper.strains().len());
    let mut row = |row: usize| {
        let has_values = |x: f64| x.is_finite() && y[row].is_finite();
        let changes: Vec<_> =
            x.iter().filter(|&&x| has_values(x)).map(|&x| [(inputs[0], x), (inputs[1], y[row])]).collect();
        let mut found = mapper.row(&changes).into_iter();
        let numbers = |&x: &f64| match has_values(x).then(|| found.next()).flatten() {
            Some(cell) => cell.to_numbers(),
            None => vec![f64::NAN; width],
        };
        Ok(x.iter().flat_map(numbers).collect())
    };
    spread(y.len(), &mut row, &mut |numbers| {
        cells.extend(numbers.chunks(width).map(Cell::from_numbers));
        progress(cells.len() as f64 / (x.len() * y.len()) as f64);
    })?;
    Ok(cells)
}

pub(crate) fn map(scenario: &Scenario, instance: &Instance<'_>) -> Result<Answer, Message> {
    let axes = scenario.map_axes();
    let mut mapper = scenario.mapper(&axes)?;
    let strains = mapper.strains();
    let [x, y] = axes.map(|axis| middles(axis.1, MAP_SIZE));
    let name = |cell: &Option<Cell>| match cell.as_ref().map_or(Outcome::Unknown, |cell| cell.outcome) {
        Outcome::NoDisease => "none".into(),
        Outcome::Only(place) => strains[place].to_string(),
        Outcome::Both => "both".into(),
        Outcome::FirstToArrive => "first".into(),
        Outcome::Passing => "passing".into(),
        Outcome::Established => "established".into(),
        _ => "unknown".into(),
    };
    let cells = map_cells(&mut mapper, axes.map(|axis| axis.0), [&x, &y], &mut |_| {})?;
    let outcomes = cells.chunks(x.len()).map(|row| row.iter().map(name).collect()).collect();
    let [x_name, y_name] = axes.map(|axis| scenario.model().input(axis.0).name.clone());
    Ok(Answer::new(MapAnswer { x_name, y_name, x, y, outcomes }, notes(instance, &mapper.notes)))
}

pub(crate) fn sensitivity(scenario: &Scenario, instance: &Instance<'_>) -> Result<Answer, Message> {
    let (model, found) = (scenario.model(), sensitivity::elasticities(instance, &mut |_| {})?);
    let by_name = |values: &[f64]| {
        model.parameters().iter().map(|own| own.quantity.name.clone()).zip(all_finite(values.to_vec())).collect()
    };
    let mut notes = notes(instance, &found.notes);
    let mut sobol = IndexMap::new();
    let inputs = scenario.settings().inputs(keys::SOBOL_INPUTS);
    if !inputs.is_empty() {
        let samples = scenario.sobol(&mut |_| {})?;
        for (place, outcome) in SOBOL_OUTCOMES.into_iter().enumerate() {
            let indices = samples.indices(place);
            let caveat = match &indices {
                None => say!(
                    "`{outcome}` has no Sobol indices: it does not vary over these ranges, or has no finite value."
                ),
                Some(own) if own.rows < samples.rows() => say!(
                    "`{outcome}` had no finite value in {} of {} rows of samples, which are left out.",
                    samples.rows() - own.rows,
                    samples.rows()
                ),
                Some(_) => String::new(),
            };
            notes.extend((!caveat.is_empty()).then(|| Message::new(Level::Remark, caveat)));
            let Some(indices) = indices else { continue };
            let entry = |(i, &input): (usize, &Input)| {
                (
                    model.input(input).name.clone(),
                    SobolEntry { first: indices.first[i].into(), total: indices.total[i].into() },
                )
            };
            sobol.insert(outcome, inputs.iter().enumerate().map(entry).collect());
        }
    }
    let (leading_strain, leading) = &found.strains[found.leading];
    let strains = found.strains.iter().map(|(strain, values)| (strain.to_string(), by_name(values))).collect();
    Ok(Answer::new(
        SensitivityAnswer { leading_strain: *leading_strain, elasticity: by_name(leading), strains, sobol },
        notes,
    ))
}
