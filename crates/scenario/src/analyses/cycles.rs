//! Branches of cycles, with their bifurcations.

use super::bifurcation;
use super::declaration::{
    AnalysisResult, Computation, Declaration, Request, all_notes, by_column_name, required_axis,
};
use super::table::{Row, Table, row_of};
use crate::link::{Message, keys, write_number};
use crate::scenario::Scenario;
use denguelab_core::long_run::{
    CycleBifurcation, CycleBifurcationKind, CycleBranch, Cycles, Diagram, Loss, LostBranch,
    MAX_CYCLE_COMPARTMENTS, MAX_LAPS, cycles,
};
use denguelab_core::{Failure, Model, Note, figure};
use denguelab_words::{say, tr};
use indexmap::IndexMap;
use serde::Serialize;
use serde_json::json;

pub(super) const CYCLES: Declaration<CyclesAnswer> = Declaration {
    name: "cycles",
    about: "The branches of cycles over the range of `vary.name`, with their folds, doublings, pitchforks and tori",
    help: "Example:\n  denguelab cycles 'model=aguiar&vary.name=phi&vary.from=0.05&vary.to=0.6'",
    keys: &[keys::VARY.name, keys::VARY.from, keys::VARY.to],
    answer: Computation::Serial(answer),
    table,
};

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CyclesAnswer {
    pub name: String,
    pub points: Vec<CyclePointEntry>,
    pub branches: Vec<CycleBranchEntry>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CyclePointEntry {
    pub kind: &'static str,
    pub value: f64,
    /// In days.
    pub period: f64,
    /// Counted from 1.
    pub branch: usize,
    pub changes_stability: bool,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CycleBranchEntry {
    pub strains: Vec<u32>,
    pub values: Vec<f64>,
    pub periods: Vec<f64>,
    pub stable: Vec<bool>,
    /// The nontrivial Floquet multipliers of each cycle, as real and imaginary parts. There are none
    /// at the Hopf point or the doubling at which the branch starts.
    pub multipliers: Vec<Vec<(f64, f64)>>,
    pub lowest: IndexMap<String, Vec<f64>>,
    pub highest: IndexMap<String, Vec<f64>>,
}

pub fn find(
    scenario: &Scenario,
    diagram: &Diagram,
    progress: &mut dyn FnMut(&Cycles),
) -> Result<Cycles, Failure> {
    cycles(&scenario.instance()?, scenario.varied(), diagram, progress)
}

/// Where and why each branch was lost, and what was not looked for.
pub fn notes(cycles: &Cycles, name: &str) -> Vec<Message> {
    let mut notes: Vec<Message> = cycles
        .lost
        .iter()
        .map(|lost| loss_note(lost, name))
        .collect();
    notes.dedup();
    notes.push(Message::remark(if cycles.is_seasonal {
        tr!("Cycles are followed from those that repeat with the seasons. A cycle that is not connected to these in this range is not found.")
    } else {
        tr!("Cycles are followed from the Hopf points in this range. A cycle that is not connected to one of these is not found.")
    }));
    notes
}

fn loss_note(lost: &LostBranch, name: &str) -> Message {
    let value = figure(lost.value, 5);
    Message::remark(match lost.reason {
        Loss::PeriodGrows => say!("A branch of cycles ends near `{name}` = {value}. Its period keeps growing there, as it does near a homoclinic orbit."),
        Loss::TooUnstable => say!("A branch of cycles is not followed past `{name}` = {value}, because it is too unstable for its multipliers to be reliable."),
        Loss::TroughTooDeep => say!("A branch of cycles is not followed past `{name}` = {value}, because a compartment falls too close to zero."),
        Loss::NoConvergence => say!("A branch of cycles is lost at `{name}` = {value}, because Newton's method does not converge there."),
        Loss::NoStart => say!("A branch of cycles could not be started at `{name}` = {value}, because Newton's method does not converge there."),
        Loss::ManyDoublings => say!("The period doubles again at `{name}` = {value}. Cycles of more than {MAX_LAPS} times the first period are not followed."),
        Loss::TooMuchWork => say!("A branch of cycles is not followed past `{name}` = {value}, because the limit of work was reached. Choose a narrower range."),
        Loss::TooLarge => say!("Cycles in more than {MAX_CYCLE_COMPARTMENTS} compartments are not followed."),
        Loss::Discontinuous => tr!("Cycles are not followed in this model, because a rate jumps when the state passes a level.").into(),
    })
}

fn answer(request: Request<'_>) -> AnalysisResult<CyclesAnswer> {
    let Request {
        scenario, instance, ..
    } = request;
    let model = scenario.model();
    let (input, _) = required_axis(scenario)?;
    let name = model.input(input).name.clone();
    let mut diagram = bifurcation::find(scenario, &mut |_| {})?;
    let cycles = find(scenario, &diagram, &mut |_| {})?;
    diagram.notes.retain(|note| *note != Note::Averaged);
    let notes = [all_notes(instance, &diagram.notes), notes(&cycles, &name)].concat();
    let answer = CyclesAnswer {
        name,
        points: cycles.points.iter().map(point_entry).collect(),
        branches: cycles
            .branches
            .iter()
            .map(|branch| branch_entry(model, branch))
            .collect(),
    };
    Ok((answer, notes))
}

fn point_entry(point: &CycleBifurcation) -> CyclePointEntry {
    CyclePointEntry {
        kind: match point.kind {
            CycleBifurcationKind::Fold => "fold",
            CycleBifurcationKind::Doubling => "doubling",
            CycleBifurcationKind::Torus => "torus",
            CycleBifurcationKind::Pitchfork => "pitchfork",
            CycleBifurcationKind::Transcritical => "transcritical",
        },
        value: point.cycle.value,
        period: point.cycle.period,
        branch: point.branch + 1,
        changes_stability: point.changes_stability,
    }
}

fn branch_entry(model: &Model, branch: &CycleBranch) -> CycleBranchEntry {
    let cycles = &branch.cycles;
    let compartments = || 0..model.compartments().len();
    let lowest =
        compartments().map(|index| cycles.iter().map(|cycle| cycle.lowest[index]).collect());
    let highest =
        compartments().map(|index| cycles.iter().map(|cycle| cycle.highest[index]).collect());
    CycleBranchEntry {
        strains: branch.strains.clone(),
        values: cycles.iter().map(|cycle| cycle.value).collect(),
        periods: cycles.iter().map(|cycle| cycle.period).collect(),
        stable: cycles.iter().map(|cycle| cycle.stable).collect(),
        multipliers: cycles
            .iter()
            .map(|cycle| cycle.multipliers.clone())
            .collect(),
        lowest: by_column_name(model, lowest),
        highest: by_column_name(model, highest),
    }
}

/// A row for each bifurcation, then one for each cycle of each branch.
fn table(answer: &CyclesAnswer) -> Table<'_> {
    let mut rows: Vec<Row> = answer
        .points
        .iter()
        .map(|point| row_of(point, &[]))
        .collect();
    for (branch, number) in answer.branches.iter().zip(1..) {
        for (index, multipliers) in branch.multipliers.iter().enumerate() {
            let cells = json!({
                "kind": "cycle",
                "value": branch.values[index],
                "period": branch.periods[index],
                "branch": number,
                "stable": branch.stable[index],
                "largest_multiplier": multipliers.first().map(|&(real, imaginary)| real.hypot(imaginary)),
            });
            let mut row = row_of(&cells, &[]);
            for (prefix, extremes) in [("lowest", &branch.lowest), ("highest", &branch.highest)] {
                for (name, values) in extremes {
                    row.push((format!("{prefix}.{name}"), write_number(values[index])));
                }
            }
            rows.push(row);
        }
    }
    Table::of_rows(rows)
}
