//! The bifurcation diagram.

use super::declaration::{
    AnalysisResult, Computation, Declaration, Numbers, Progress, Request, all_notes,
    by_column_name, finite, required_axis,
};
use super::map::strains_changed_by;
use super::table::{Row, Table, row_of};
use crate::link::{keys, write_number};
use crate::progress::report;
use crate::scenario::Scenario;
use denguelab_core::long_run::{
    Bifurcation, BifurcationKind, Branch, Criticality, Diagram, InvasionMap, NormalForm, diagram,
};
use denguelab_core::{Failure, Input, Model, Reproduction};
use indexmap::IndexMap;
use serde::Serialize;
use serde_json::json;

pub(super) const BIFURCATION: Declaration<BifurcationAnswer> = Declaration {
    name: "bifurcation",
    about: "The branches of equilibria over the range of `vary.name`, with their transcritical, fold and Hopf points",
    help: "",
    keys: &[
        keys::VARY.name,
        keys::VARY.from,
        keys::VARY.to,
        keys::LONG_AXIS,
        keys::LONG_SHOW,
    ],
    answer: Computation::Serial(answer),
    table,
};

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BifurcationAnswer {
    pub name: String,
    pub points: Vec<BifurcationEntry>,
    pub branches: Vec<BranchEntry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub elimination: Option<Elimination>,
}

/// After a backward bifurcation, the endemic equilibrium with the lowest R₀.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Elimination {
    pub value: f64,
    pub r0: f64,
    /// Whether it is a fold. Otherwise the branch goes on past the end of the range.
    pub is_fold: bool,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BifurcationEntry {
    pub kind: &'static str,
    pub value: f64,
    pub period: Option<f64>,
    pub state: IndexMap<String, f64>,
    /// The branch that it lies on, counted from 1, and the strains of that branch.
    pub branch: usize,
    pub strains: Vec<u32>,
    pub pitchfork: bool,
    /// Whether that branch is stable on one side of it.
    pub changes_stability: bool,
    /// `forward`, `backward`, `supercritical` or `subcritical`, where that can be told.
    pub direction: Option<&'static str>,
    /// The coefficients of Castillo-Chavez and Song (2004), and the first Lyapunov coefficient.
    pub a: Option<f64>,
    pub b: Option<f64>,
    pub lyapunov: Option<f64>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BranchEntry {
    pub strains: Vec<u32>,
    pub values: Vec<f64>,
    pub stable: Vec<bool>,
    pub state: IndexMap<String, Vec<f64>>,
    /// At each value, if the link asks for R₀ as the axis.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub r0: Option<Numbers>,
}

/// Follows the branches of equilibria over the range of the varied input.
pub fn find(scenario: &Scenario, progress: Progress<'_>) -> Result<Diagram, Failure> {
    let (input, (from, to)) = scenario.varied();
    diagram(&scenario.instance()?, input, from, to, progress)
}

/// Whether a point is a backward bifurcation of a disease-free state that is stable on one side of it.
pub fn is_backward(diagram: &Diagram, point: &Bifurcation) -> bool {
    point.normal_form.map(NormalForm::criticality) == Some(Criticality::Backward)
        && point.changes_stability
        && diagram.branches[point.branch].strains.is_empty()
}

/// `None` unless the disease-free state has a backward bifurcation.
pub fn elimination(scenario: &Scenario, diagram: &Diagram) -> Option<Elimination> {
    diagram
        .points
        .iter()
        .find(|point| is_backward(diagram, point))?;
    let instance = scenario.instance().ok()?;
    let (input, _) = scenario.varied();
    let is_endemic = |branch: &Branch| !branch.strains.is_empty();
    let mut candidates = Vec::new();
    for point in &diagram.points {
        if point.kind == BifurcationKind::Fold && is_endemic(&diagram.branches[point.branch]) {
            candidates.push((point.value, true));
        }
    }
    for branch in diagram.branches.iter().filter(|branch| is_endemic(branch)) {
        let ends = [branch.points.first(), branch.points.last()];
        candidates.extend(ends.into_iter().flatten().map(|end| (end.value, false)));
    }
    // The diagram is of the averaged model, and has the notes on that.
    let with_r0 = |(value, is_fold): (f64, bool)| {
        let varied = instance.with(input, value).ok()?;
        let r0 = Reproduction::with_notes(&varied, &mut Vec::new())
            .ok()?
            .averaged()
            .ok()?;
        Some(Elimination { value, r0, is_fold })
    };
    let lowest = candidates
        .into_iter()
        .filter_map(with_r0)
        .min_by(|a, b| a.r0.total_cmp(&b.r0))?;
    (lowest.r0 < 1.0).then_some(lowest)
}

pub fn is_against_r0(scenario: &Scenario) -> bool {
    scenario.settings().text(keys::LONG_AXIS) == Some("r0")
}

/// Converts values of the varied input to R₀, for a diagram whose axis is R₀.
///
/// The axis is the shown strain's R₀ if the input changes that, or else the first strain's R₀ that
/// the input does change.
pub struct R0Axis<'m> {
    mapper: InvasionMap<'m>,
    input: Input,
    strain_index: usize,
}

impl<'m> R0Axis<'m> {
    /// `None` unless the link asks for this axis and the input changes some strain's R₀.
    pub fn of(scenario: &'m Scenario) -> Option<Self> {
        if !is_against_r0(scenario) {
            return None;
        }
        let axis = scenario.varied();
        let (input, range) = axis;
        let mut mapper = scenario.mapper(&[axis, axis]).ok()?;
        let changed = strains_changed_by(&mut mapper, input, range, [0.3, 0.7])?;
        let strains = mapper.strains();
        let shown_strain = scenario.model().compartments()[scenario.shown(keys::LONG_SHOW)].strain;
        let mut candidates = (0..strains.len()).filter(|&index| changed[index]);
        let strain_index = candidates
            .clone()
            .find(|&index| Some(strains[index]) == shown_strain)
            .or(candidates.next())?;
        Some(Self {
            mapper,
            input,
            strain_index,
        })
    }

    /// The strain whose R₀ it is, if there are several.
    pub fn strain(&self) -> Option<u32> {
        let strains = self.mapper.strains();
        (strains.len() > 1).then(|| strains[self.strain_index])
    }

    /// R₀ at a value of the input; NaN if it cannot be computed.
    pub fn at(&mut self, value: f64) -> f64 {
        self.mapper
            .r0(&[(self.input, value)])
            .map_or(f64::NAN, |r0| r0[self.strain_index])
    }
}

fn answer(request: Request<'_>) -> AnalysisResult<BifurcationAnswer> {
    let Request {
        scenario, instance, ..
    } = request;
    let model = scenario.model();
    let (input, _) = required_axis(scenario)?;
    let diagram = find(scenario, &mut report)?;
    let mut r0_axis = R0Axis::of(scenario);
    let points = diagram
        .points
        .iter()
        .map(|point| point_entry(model, &diagram, point));
    let branches = diagram
        .branches
        .iter()
        .map(|branch| branch_entry(model, branch, r0_axis.as_mut()));
    let answer = BifurcationAnswer {
        name: model.input(input).name.clone(),
        points: points.collect(),
        branches: branches.collect(),
        elimination: elimination(scenario, &diagram),
    };
    Ok((answer, all_notes(instance, &diagram.notes)))
}

fn point_entry(model: &Model, diagram: &Diagram, point: &Bifurcation) -> BifurcationEntry {
    let kind = match point.kind {
        BifurcationKind::Fold => "fold",
        BifurcationKind::Hopf => "hopf",
        _ => "transcritical",
    };
    let direction = point.normal_form.map(|form| match form.criticality() {
        Criticality::Forward => "forward",
        Criticality::Backward => "backward",
        Criticality::Supercritical => "supercritical",
        Criticality::Subcritical => "subcritical",
    });
    let [a, b, lyapunov] = match point.normal_form {
        Some(NormalForm::Transcritical { a, b }) => [Some(a), Some(b), None],
        Some(NormalForm::Hopf { lyapunov }) => [None, None, Some(lyapunov)],
        _ => [None; 3],
    };
    BifurcationEntry {
        direction,
        a,
        b,
        lyapunov,
        kind,
        value: point.value,
        period: point.period,
        state: by_column_name(model, point.state.clone()),
        branch: point.branch + 1,
        strains: diagram.branches[point.branch].strains.clone(),
        pitchfork: point.pitchfork,
        changes_stability: point.changes_stability,
    }
}

fn branch_entry(model: &Model, branch: &Branch, r0_axis: Option<&mut R0Axis<'_>>) -> BranchEntry {
    let points = &branch.points;
    let values: Vec<f64> = points.iter().map(|point| point.value).collect();
    let along_branch = |compartment: usize| {
        points
            .iter()
            .map(|point| point.state[compartment])
            .collect()
    };
    let state = by_column_name(model, (0..model.compartments().len()).map(along_branch));
    let r0 = r0_axis.map(|axis| values.iter().map(|&value| finite(axis.at(value))).collect());
    BranchEntry {
        strains: branch.strains.clone(),
        values,
        stable: points.iter().map(|point| point.stable).collect(),
        state,
        r0,
    }
}

/// A row for each bifurcation, then one for each point of each branch.
fn table(answer: &BifurcationAnswer) -> Table<'_> {
    let mut rows: Vec<Row> = answer.points.iter().map(point_row).collect();
    for (branch, branch_number) in answer.branches.iter().zip(1..) {
        for index in 0..branch.values.len() {
            rows.push(branch_row(branch, branch_number, index));
        }
    }
    Table::of_rows(rows)
}

/// The columns that only bifurcations have come after all those of the branches.
fn point_row(point: &BifurcationEntry) -> Row {
    let last_cells = json!({
        "stable": null,
        "pitchfork": point.pitchfork,
        "changes_stability": point.changes_stability,
        "direction": point.direction,
        "a": point.a,
        "b": point.b,
        "lyapunov": point.lyapunov,
    });
    let mut row = row_of(
        point,
        &[
            "pitchfork",
            "changes_stability",
            "direction",
            "a",
            "b",
            "lyapunov",
        ],
    );
    row.extend(row_of(&last_cells, &[]));
    row
}

fn branch_row(branch: &BranchEntry, branch_number: u32, index: usize) -> Row {
    let first_cells = json!({
        "kind": "branch",
        "value": branch.values[index],
        "branch": branch_number,
        "strains": branch.strains,
        "stable": branch.stable[index],
    });
    let mut row = row_of(&first_cells, &[]);
    for (name, values) in &branch.state {
        row.push((format!("state.{name}"), write_number(values[index])));
    }
    row
}
