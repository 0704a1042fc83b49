//! The bifurcation diagram.

use super::declaration::{
    Declaration, Found, Numbers, Progress, Request, finite, named, notes, required_axis,
};
use super::table::{Row, Table, row_of};
use crate::link::{keys, write_number};
use crate::progress::tell;
use crate::scenario::Scenario;
use denguelab_core::long_run::{Bifurcation, BifurcationKind, Branch, Diagram, Mapper, diagram};
use denguelab_core::{Failure, Input};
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
    answer,
    table,
};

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
    pub state: IndexMap<String, f64>,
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
    /// At each value, if the link asks for R₀ as the axis.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub r0: Option<Numbers>,
}

pub fn find(scenario: &Scenario, progress: Progress<'_>) -> Result<Diagram, Failure> {
    let (input, (from, to)) = scenario.varied();
    diagram(&scenario.instance()?, input, from, to, progress)
}

pub fn is_against_r0(scenario: &Scenario) -> bool {
    scenario.settings().text(keys::LONG_AXIS) == Some("r0")
}

/// The R₀ that the varied input moves: the shown strain's if it does, or else the first that it does.
pub struct R0Axis<'m> {
    mapper: Mapper<'m>,
    input: Input,
    place: usize,
}

impl<'m> R0Axis<'m> {
    /// `None` unless the link asks for it and the input moves one.
    pub fn of(scenario: &'m Scenario) -> Option<Self> {
        let axis @ (input, (from, to)) =
            Some(scenario.varied()).filter(|_| is_against_r0(scenario))?;
        let mut mapper = scenario.mapper(&[axis, axis]).ok()?;
        let [low, high] = [0.3, 0.7].map(|share| mapper.r0(&[(input, from + share * (to - from))]));
        let (low, high, strains) = (low?, high?, mapper.strains());
        let own = scenario.model().compartments()[scenario.shown(keys::LONG_SHOW)].strain;
        let place = (0..strains.len())
            .filter(|&place| (low[place] / high[place] - 1.0).abs() > 1e-9)
            .min_by_key(|&place| Some(strains[place]) != own)?;
        Some(Self {
            mapper,
            input,
            place,
        })
    }

    /// Whose R₀ it is, if there are several strains.
    pub fn strain(&self) -> Option<u32> {
        let strains = self.mapper.strains();
        (strains.len() > 1).then(|| strains[self.place])
    }

    pub fn at(&mut self, value: f64) -> f64 {
        self.mapper
            .r0(&[(self.input, value)])
            .map_or(f64::NAN, |r0| r0[self.place])
    }
}

fn answer(
    Request {
        scenario, instance, ..
    }: Request<'_>,
) -> Found<BifurcationAnswer> {
    let (model, (input, _)) = (scenario.model(), required_axis(scenario)?);
    let diagram = find(scenario, &mut tell)?;
    let mut axis = R0Axis::of(scenario);
    let point = |own: &Bifurcation| BifurcationEntry {
        kind: match own.kind {
            BifurcationKind::Fold => "fold",
            BifurcationKind::Hopf => "hopf",
            _ => "transcritical",
        },
        value: own.value,
        period: own.period,
        state: named(model, own.state.clone()),
        branch: own.branch + 1,
        strains: diagram.branches[own.branch].strains.clone(),
        pitchfork: own.pitchfork,
        changes_stability: own.changes_stability,
    };
    let branch = |own: &Branch| BranchEntry {
        strains: own.strains.clone(),
        values: own.points.iter().map(|point| point.value).collect(),
        stable: own.points.iter().map(|point| point.stable).collect(),
        state: (0..model.compartments().len())
            .map(|i| {
                (
                    model.column(i).name.clone(),
                    own.points.iter().map(|point| point.state[i]).collect(),
                )
            })
            .collect(),
        r0: axis.as_mut().map(|axis| {
            own.points
                .iter()
                .map(|point| finite(axis.at(point.value)))
                .collect()
        }),
    };
    let answer = BifurcationAnswer {
        name: model.input(input).name.clone(),
        points: diagram.points.iter().map(point).collect(),
        branches: diagram.branches.iter().map(branch).collect(),
    };
    Ok((answer, notes(instance, &diagram.notes)))
}

fn table(answer: &BifurcationAnswer) -> Table<'_> {
    let branches = answer
        .branches
        .iter()
        .zip(1..)
        .flat_map(|(branch, number)| branch_rows(branch, number));
    Table::of_rows(answer.points.iter().map(point_row).chain(branches))
}

/// The columns that only points have come after all those of the branches.
fn point_row(point: &BifurcationEntry) -> Row {
    let last = json!({"stable": null, "pitchfork": point.pitchfork, "changes_stability": point.changes_stability});
    [
        row_of(point, &["pitchfork", "changes_stability"]),
        row_of(&last, &[]),
    ]
    .concat()
}

fn branch_rows(branch: &BranchEntry, number: u32) -> impl Iterator<Item = Row> {
    branch.values.iter().enumerate().map(move |(at, value)| {
        let own = json!({"kind": "branch", "value": value, "branch": number, "strains": branch.strains, "stable": branch.stable[at]});
        let state = branch.state.iter().map(|(name, values)| (format!("state.{name}"), write_number(values[at])));
        row_of(&own, &[]).into_iter().chain(state).collect()
    })
}
