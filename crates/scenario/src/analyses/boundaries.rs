//! Curves of folds and Hopf points over two inputs.

use super::declaration::{AnalysisResult, Computation, Declaration, Progress, Request, all_notes};
use super::table::{Row, Table, row_of};
use crate::link::{Message, keys};
use crate::scenario::Scenario;
use denguelab_core::figure;
use denguelab_core::long_run::{
    BifurcationKind, Boundaries, Boundary, CodimensionTwo, CodimensionTwoKind,
    MAX_BOUNDARY_COMPARTMENTS, boundaries,
};
use denguelab_words::{say, tr};
use serde::Serialize;
use serde_json::json;

pub(super) const BOUNDARIES: Declaration<BoundariesAnswer> = Declaration {
    name: "boundaries",
    about: "The curves of folds and Hopf points over `map.x.name` and `map.y.name`, with their cusps and Bogdanov–Takens points",
    help: "Example:\n  denguelab boundaries 'model=aguiar&map.x.name=phi&map.y.name=alpha' --csv",
    keys: &[
        keys::MAP_X.name,
        keys::MAP_X.from,
        keys::MAP_X.to,
        keys::MAP_Y.name,
        keys::MAP_Y.from,
        keys::MAP_Y.to,
    ],
    answer: Computation::Serial(answer),
    table,
};

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BoundariesAnswer {
    pub x_name: String,
    pub y_name: String,
    pub points: Vec<BoundaryPointEntry>,
    pub curves: Vec<BoundaryEntry>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BoundaryPointEntry {
    pub kind: &'static str,
    pub x: f64,
    pub y: f64,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BoundaryEntry {
    pub kind: &'static str,
    pub strains: Vec<u32>,
    pub x: Vec<f64>,
    pub y: Vec<f64>,
}

fn names(scenario: &Scenario) -> [String; 2] {
    scenario
        .map_axes()
        .map(|(input, _)| scenario.model().input(input).name.clone())
}

/// The messages say where a curve was lost, and what may have been missed.
pub fn find(
    scenario: &Scenario,
    progress: Progress<'_>,
) -> Result<(Boundaries, Vec<Message>), Message> {
    let [x_name, y_name] = names(scenario);
    if x_name == y_name {
        return Err(
            Message::error(tr!("The curves need two different parameters."))
                .with_key(keys::MAP_Y.name),
        );
    }
    let found = boundaries(&scenario.instance()?, scenario.map_axes(), progress)?;
    let mut notes = Vec::new();
    for &[x, y] in &found.lost {
        notes.push(Message::remark(say!(
            "A curve is lost at `{x_name}` = {} and `{y_name}` = {}, because Newton's method does not converge there.",
            figure(x, 4),
            figure(y, 4)
        )));
    }
    notes.dedup();
    if found.is_too_large {
        notes.push(Message::warning(say!("Curves of equilibria in more than {MAX_BOUNDARY_COMPARTMENTS} compartments are not followed.")));
    }
    notes.push(Message::remark(tr!("The curves start from eight lines across the map. A short curve that crosses none of them is not found.")));
    Ok((found, notes))
}

fn answer(request: Request<'_>) -> AnalysisResult<BoundariesAnswer> {
    let (found, notes) = find(request.scenario, &mut crate::progress::report)?;
    let [x_name, y_name] = names(request.scenario);
    let point_entry = |point: &CodimensionTwo| BoundaryPointEntry {
        kind: match point.kind {
            CodimensionTwoKind::Cusp => "cusp",
            CodimensionTwoKind::BogdanovTakens => "bogdanov-takens",
        },
        x: point.x,
        y: point.y,
    };
    let curve_entry = |curve: Boundary| BoundaryEntry {
        kind: if curve.kind == BifurcationKind::Fold {
            "fold"
        } else {
            "hopf"
        },
        strains: curve.strains,
        x: curve.x,
        y: curve.y,
    };
    let answer = BoundariesAnswer {
        x_name,
        y_name,
        points: found.points.iter().map(point_entry).collect(),
        curves: found.curves.into_iter().map(curve_entry).collect(),
    };
    Ok((
        answer,
        [all_notes(request.instance, &found.notes), notes].concat(),
    ))
}

fn table(answer: &BoundariesAnswer) -> Table<'_> {
    let mut rows: Vec<Row> = answer
        .points
        .iter()
        .map(|point| row_of(point, &[]))
        .collect();
    for (curve, number) in answer.curves.iter().zip(1..) {
        for (x, y) in curve.x.iter().zip(&curve.y) {
            rows.push(row_of(
                &json!({ "kind": curve.kind, "x": x, "y": y, "curve": number }),
                &[],
            ));
        }
    }
    Table::of_rows(rows)
}
