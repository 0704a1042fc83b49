//! The lines that a run of a model can show, sorted into a panel for each population.

use denguelab_core::{Model, Quantity};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum LineKind {
    AllInfected,
    Strain(u32),
    Infected,
    Other,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Line {
    /// A name of the model's, or for a sum `infected.GROUP` or `strain.STRAIN.GROUP`.
    pub id: String,
    pub kind: LineKind,
    pub label: Option<String>,
    pub unit: Option<String>,
    pub shown_at_first: bool,
    /// Its place among a run's columns.
    pub column: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Panel {
    /// The group's place, or `None` for the tallies and outputs that are in no group.
    pub group: Option<usize>,
    pub label: Option<String>,
    pub lines: Vec<Line>,
}

/// The panels, and the compartments behind each sum of one strain. Those sums are the last columns.
pub fn layout(model: &Model) -> (Vec<Panel>, Vec<Vec<usize>>) {
    let width = model.columns().count();
    let strain_of = |column: usize| model.compartments().get(column).and_then(|compartment| compartment.strain);
    let own_line = |column: usize, shown_at_first: bool| {
        let Quantity { name, label, unit, .. } = model.column(column).clone();
        let kind = if strain_of(column).is_some() { LineKind::Infected } else { LineKind::Other };
        Line { id: name, kind, label, unit, shown_at_first, column }
    };
    let mut strain_sums = Vec::new();
    let mut panels = Vec::new();
    let mut ungrouped: Vec<usize> = (0..width).collect();
    for (place, group) in model.groups().iter().enumerate() {
        let members: Vec<usize> = group.members.iter().map(|&series| model.column_of(series)).collect();
        ungrouped.retain(|column| !members.contains(column));
        let (infected, others): (Vec<usize>, Vec<usize>) =
            members.iter().partition(|&&column| strain_of(column).is_some());
        let unit = infected.first().and_then(|&column| model.column(column).unit.clone());
        let sum = |id: String, kind: LineKind, column: usize| Line {
            id,
            kind,
            label: None,
            unit: unit.clone(),
            shown_at_first: true,
            column,
        };
        let mut lines = Vec::new();
        if infected.len() > 1 {
            lines.push(sum(format!("infected.{}", place + 1), LineKind::AllInfected, width + place));
        }
        let mut strains = model.strains();
        strains
            .iter_mut()
            .for_each(|(_, compartments)| compartments.retain(|compartment| infected.contains(compartment)));
        strains.retain(|(_, compartments)| !compartments.is_empty());
        let by_strain = strains.len() > 1 && strains.len() < infected.len();
        for (strain, compartments) in strains.into_iter().filter(|_| by_strain) {
            lines.push(sum(
                format!("strain.{strain}.{}", place + 1),
                LineKind::Strain(strain),
                width + model.groups().len() + strain_sums.len(),
            ));
            strain_sums.push(compartments);
        }
        lines.extend(infected.iter().map(|&column| own_line(column, !by_strain && infected.len() <= 8)));
        lines.extend(others.iter().map(|&column| own_line(column, infected.is_empty())));
        panels.push(Panel { group: Some(place), label: group.label.clone(), lines });
    }
    if !ungrouped.is_empty() {
        panels.push(Panel {
            group: None,
            label: None,
            lines: ungrouped.into_iter().map(|column| own_line(column, false)).collect(),
        });
    }
    (panels, strain_sums)
}

pub fn line_ids(model: &Model) -> Vec<String> {
    layout(model).0.into_iter().flat_map(|panel| panel.lines).map(|line| line.id).collect()
}
