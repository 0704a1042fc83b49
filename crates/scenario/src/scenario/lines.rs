//! The lines that a run of a model can show, sorted into a panel for each population.

use denguelab_core::{Model, Quantity};
use serde::{Deserialize, Serialize};

/// The most infected compartments that each have a line at first.
const MOST_SHOWN: usize = 8;
/// The most curves that each have a panel.
const MOST_CURVES: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum LineKind {
    AllInfected,
    Strain(u32),
    Infected,
    Other,
    /// The elements of one name, added up.
    Family,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Line {
    /// A name of the model's, or for a sum `infected.GROUP`, `strain.STRAIN.GROUP` or `sum.NAME.GROUP`.
    pub id: String,
    pub kind: LineKind,
    pub label: Option<String>,
    pub unit: Option<String>,
    pub shown_at_first: bool,
    /// Its place among a run's columns.
    pub column: usize,
    /// Whether another line adds it up with the rest of its family.
    pub is_element: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Panel {
    /// The group's place, or `None` for the tallies, curves and outputs that are in no group.
    pub group: Option<usize>,
    pub label: Option<String>,
    /// Whether it is that of one curve.
    pub is_curve: bool,
    pub lines: Vec<Line>,
}

/// The panels, and the compartments behind each sum of one strain or one family. Those sums are the last columns.
pub fn layout(model: &Model) -> (Vec<Panel>, Vec<Vec<usize>>) {
    let width = model.columns().count();
    let strain_of = |column: usize| {
        model
            .compartments()
            .get(column)
            .and_then(|compartment| compartment.strain)
    };
    let own_line = |column: usize, shown_at_first: bool| {
        let Quantity {
            name, label, unit, ..
        } = model.column(column).clone();
        let kind = if strain_of(column).is_some() {
            LineKind::Infected
        } else {
            LineKind::Other
        };
        Line {
            id: name,
            kind,
            label,
            unit,
            shown_at_first,
            column,
            is_element: false,
        }
    };
    let mut sums = Vec::new();
    let mut panels = Vec::new();
    let mut ungrouped: Vec<usize> = (0..width).collect();
    for (place, group) in model.groups().iter().enumerate() {
        let members: Vec<usize> = group
            .members
            .iter()
            .map(|&series| model.column_of(series))
            .collect();
        ungrouped.retain(|column| !members.contains(column));
        let (infected, others): (Vec<usize>, Vec<usize>) = members
            .iter()
            .partition(|&&column| strain_of(column).is_some());
        let unit = infected
            .first()
            .and_then(|&column| model.column(column).unit.clone());
        let sum = |id: String, kind: LineKind, column: usize| Line {
            id,
            kind,
            label: None,
            unit: unit.clone(),
            shown_at_first: true,
            column,
            is_element: false,
        };
        let mut lines = Vec::new();
        if infected.len() > 1 {
            lines.push(sum(
                format!("infected.{}", place + 1),
                LineKind::AllInfected,
                width + place,
            ));
        }
        let mut strains = model.strains();
        strains.iter_mut().for_each(|(_, compartments)| {
            compartments.retain(|compartment| infected.contains(compartment))
        });
        strains.retain(|(_, compartments)| !compartments.is_empty());
        let by_strain = strains.len() > 1 && strains.len() < infected.len();
        for (strain, compartments) in strains.into_iter().filter(|_| by_strain) {
            lines.push(sum(
                format!("strain.{strain}.{}", place + 1),
                LineKind::Strain(strain),
                width + model.groups().len() + sums.len(),
            ));
            sums.push(compartments);
        }
        let are_kin = |a: &usize, b: &usize| {
            let family = |column: usize| model.compartments().get(column)?.quantity.family();
            family(*a).is_some() && family(*a) == family(*b)
        };
        for (columns, is_infected) in [(&infected, true), (&others, false)] {
            let families: Vec<&[usize]> = columns.chunk_by(are_kin).collect();
            let is_shown = if is_infected {
                !by_strain && families.len() <= MOST_SHOWN
            } else {
                infected.is_empty()
            };
            for &family in &families {
                // The only infected family has its sum in that of all the infected, so a few elements show in its place.
                let has_sum = family.len() > 1 && !(is_infected && families.len() == 1);
                let shows_elements = is_shown && !has_sum && family.len() <= MOST_SHOWN;
                if let Some(element) = model.column(family[0]).element.as_ref().filter(|_| has_sum)
                {
                    lines.push(Line {
                        id: format!("sum.{}.{}", element.family, place + 1),
                        kind: LineKind::Family,
                        label: Some(
                            element
                                .family_label
                                .as_ref()
                                .unwrap_or(&element.family)
                                .clone(),
                        ),
                        column: width + model.groups().len() + sums.len(),
                        ..own_line(family[0], is_shown)
                    });
                    sums.push(family.to_vec());
                }
                let is_element = family.len() > 1 && !shows_elements;
                lines.extend(family.iter().map(|&column| Line {
                    is_element,
                    ..own_line(column, shows_elements)
                }));
            }
        }
        lines.sort_by_key(|line| line.is_element);
        panels.push(Panel {
            group: Some(place),
            label: group.label.clone(),
            is_curve: false,
            lines,
        });
    }
    let curves: Vec<usize> = model
        .curves()
        .iter()
        .map(|own| own.column)
        .filter(|own| ungrouped.contains(own))
        .collect();
    for family in curves
        .chunk_by(|a, b| model.column(*a).written_name() == model.column(*b).written_name())
        .take(MOST_CURVES)
    {
        ungrouped.retain(|column| !family.contains(column));
        let first = model.column(family[0]);
        let label = first
            .element
            .as_ref()
            .map_or(&first.label, |own| &own.family_label)
            .as_deref()
            .unwrap_or(first.written_name());
        let lines = family
            .iter()
            .zip(0..)
            .map(|(&column, place)| own_line(column, place < MOST_SHOWN))
            .collect();
        panels.push(Panel {
            group: None,
            label: Some(label.into()),
            is_curve: true,
            lines,
        });
    }
    if !ungrouped.is_empty() {
        panels.push(Panel {
            group: None,
            label: None,
            is_curve: false,
            lines: ungrouped
                .into_iter()
                .map(|column| own_line(column, false))
                .collect(),
        });
    }
    (panels, sums)
}

pub fn line_ids(model: &Model) -> Vec<String> {
    layout(model)
        .0
        .into_iter()
        .flat_map(|panel| panel.lines)
        .map(|line| line.id)
        .collect()
}
