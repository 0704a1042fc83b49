//! Curves of folds and Hopf points, drawn on the map.

use crate::parts::aside;
use crate::parts::charts::dashed;
use crate::parts::labels::name_in_sentence;
use denguelab_core::long_run::{BifurcationKind, Boundaries, CodimensionTwoKind};
use denguelab_document::chart::{Chart, Ink, Mark, Shape, Stroke, Trace};
use denguelab_document::format::number;
use denguelab_document::{Block, Table};
use denguelab_scenario::Scenario;
use denguelab_words::tr;

fn kind_name(kind: CodimensionTwoKind) -> &'static str {
    match kind {
        CodimensionTwoKind::Cusp => tr!("Cusp"),
        CodimensionTwoKind::BogdanovTakens => "Bogdanov–Takens",
    }
}

pub fn draw(chart: &mut Chart, boundaries: &Boundaries) {
    for curve in &boundaries.curves {
        let (label, stroke) = match curve.kind {
            BifurcationKind::Fold => (tr!("Fold"), Stroke::solid(Ink::Series(1))),
            _ => (tr!("Hopf"), dashed(Ink::Series(6))),
        };
        chart.traces.push(Trace::new(
            label,
            stroke,
            Shape::Path,
            curve.x.clone(),
            curve.y.clone(),
        ));
    }
    for point in &boundaries.points {
        chart.marks.push(Mark {
            x: point.x,
            y: point.y,
            label: kind_name(point.kind).into(),
            filled: false,
        });
    }
}

/// The table of special points, or that there are no curves.
pub fn details(scenario: &Scenario, boundaries: &Boundaries) -> Option<Block> {
    if boundaries.curves.is_empty() {
        return Some(aside(tr!("No fold or Hopf point was found on this map.")));
    }
    let mut head = vec![tr!("Point").to_owned()];
    head.extend(
        scenario
            .map_axes()
            .map(|(input, _)| name_in_sentence(scenario.model().input(input))),
    );
    let rows: Vec<Vec<String>> = boundaries
        .points
        .iter()
        .map(|point| {
            vec![
                kind_name(point.kind).into(),
                number(point.x, 5),
                number(point.y, 5),
            ]
        })
        .collect();
    let name = tr!("Points of codimension two").into();
    (!rows.is_empty()).then(|| {
        Block::Tables(vec![Table {
            name,
            head,
            rows,
            ..Table::default()
        }])
    })
}
