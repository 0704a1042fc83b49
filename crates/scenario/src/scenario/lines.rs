//! The lines that a run of a model can show, sorted into a panel for each population.
//!
//! A line is one quantity that can be plotted over time. A panel is a set of lines that are charted
//! together. A curve is a time-varying input of a model, such as temperature.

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

/// One quantity that can be plotted over time: a column of the model, or a sum of compartments.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Line {
    /// A name of the model's, or for a sum `infected.GROUP`, `strain.STRAIN.GROUP` or `sum.NAME.GROUP`.
    pub id: String,
    pub kind: LineKind,
    pub label: Option<String>,
    pub unit: Option<String>,
    pub shown_at_first: bool,
    /// The line's index among a run's columns.
    pub column: usize,
    /// Whether another line adds it up with the rest of its family.
    pub is_element: bool,
}

/// A set of lines that are charted together: those of one population, those of one curve, or all
/// the rest.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Panel {
    /// The group's index, or `None` for the tallies, curves and outputs that are in no group.
    pub group: Option<usize>,
    pub label: Option<String>,
    /// Whether the panel shows a single curve.
    pub is_curve: bool,
    pub lines: Vec<Line>,
}

/// The panels of a model, and the extra columns that their lines refer to.
///
/// A run's columns are the model's, then the total infected in each group, then `sums`.
#[derive(Default)]
pub struct Layout {
    pub panels: Vec<Panel>,
    /// For each sum over one strain or one family, the compartments that it adds up.
    pub sums: Vec<Vec<usize>>,
}

impl Layout {
    /// A panel for each group, then one for each curve, then one for all other columns.
    pub fn of(model: &Model) -> Self {
        let mut layout = Self::default();
        let mut ungrouped: Vec<usize> = (0..model.columns().count()).collect();
        for (group_index, group) in model.groups().iter().enumerate() {
            let members: Vec<usize> = group
                .members
                .iter()
                .map(|&series| model.column_of(series))
                .collect();
            ungrouped.retain(|column| !members.contains(column));
            let builder = GroupLines {
                model,
                group_index,
                sums: &mut layout.sums,
                lines: Vec::new(),
            };
            layout.panels.push(Panel {
                group: Some(group_index),
                label: group.label.clone(),
                is_curve: false,
                lines: builder.build(&members),
            });
        }

        let curves: Vec<usize> = model
            .curves()
            .iter()
            .map(|curve| curve.column)
            .filter(|column| ungrouped.contains(column))
            .collect();
        let same_name = |first: &usize, second: &usize| {
            model.column(*first).written_name() == model.column(*second).written_name()
        };
        for family in curves.chunk_by(same_name).take(MOST_CURVES) {
            ungrouped.retain(|column| !family.contains(column));
            layout.panels.push(curve_panel(model, family));
        }

        if !ungrouped.is_empty() {
            let lines = ungrouped
                .into_iter()
                .map(|column| column_line(model, column, false))
                .collect();
            layout.panels.push(Panel {
                group: None,
                label: None,
                is_curve: false,
                lines,
            });
        }
        layout
    }
}

/// Builds the lines of one group's panel.
struct GroupLines<'a> {
    model: &'a Model,
    group_index: usize,
    sums: &'a mut Vec<Vec<usize>>,
    lines: Vec<Line>,
}

impl GroupLines<'_> {
    fn build(mut self, members: &[usize]) -> Vec<Line> {
        let model = self.model;
        let (infected, uninfected): (Vec<usize>, Vec<usize>) = members
            .iter()
            .partition(|&&column| is_infected(model, column));

        if infected.len() > 1 {
            let id = format!("infected.{}", self.group_index + 1);
            let column = model.columns().count() + self.group_index;
            self.add_infected_total(id, LineKind::AllInfected, column, &infected);
        }
        let has_strain_totals = self.add_strain_totals(&infected);

        let infected_families = split_into_families(model, &infected);
        let shows_infected = !has_strain_totals && infected_families.len() <= MOST_SHOWN;
        for family in &infected_families {
            // The sum of the only infected family would repeat the total of all the infected.
            let has_sum = family.len() > 1 && infected_families.len() > 1;
            self.add_family(family, has_sum, shows_infected);
        }
        for family in split_into_families(model, &uninfected) {
            self.add_family(family, family.len() > 1, infected.is_empty());
        }

        self.lines.sort_by_key(|line| line.is_element);
        self.lines
    }

    /// Registers a sum of compartments, and returns the column that will hold it.
    fn add_sum(&mut self, compartments: Vec<usize>) -> usize {
        let column = self.model.columns().count() + self.model.groups().len() + self.sums.len();
        self.sums.push(compartments);
        column
    }

    /// Adds the line of a total, in the unit of the group's first infected compartment.
    fn add_infected_total(
        &mut self,
        id: String,
        kind: LineKind,
        column: usize,
        infected: &[usize],
    ) {
        self.lines.push(Line {
            id,
            kind,
            label: None,
            unit: self.model.column(infected[0]).unit.clone(),
            shown_at_first: true,
            column,
            is_element: false,
        });
    }

    /// Adds a total for each strain, if there are several and any has several compartments.
    /// Returns whether it did.
    fn add_strain_totals(&mut self, infected: &[usize]) -> bool {
        let mut strains = self.model.strains();
        for (_, compartments) in &mut strains {
            compartments.retain(|compartment| infected.contains(compartment));
        }
        strains.retain(|(_, compartments)| !compartments.is_empty());
        if strains.len() <= 1 || strains.len() >= infected.len() {
            return false;
        }
        for (strain, compartments) in strains {
            let id = format!("strain.{strain}.{}", self.group_index + 1);
            let column = self.add_sum(compartments);
            self.add_infected_total(id, LineKind::Strain(strain), column, infected);
        }
        true
    }

    /// Adds a line for each element of a family, after one for their sum if `has_sum`.
    fn add_family(&mut self, family: &[usize], has_sum: bool, is_shown: bool) {
        let model = self.model;
        if has_sum && let Some(element) = &model.column(family[0]).element {
            let label = element.family_label.as_ref().unwrap_or(&element.family);
            let column = self.add_sum(family.to_vec());
            self.lines.push(Line {
                id: format!("sum.{}.{}", element.family, self.group_index + 1),
                kind: LineKind::Family,
                label: Some(label.clone()),
                column,
                ..column_line(model, family[0], is_shown)
            });
        }
        let shows_elements = is_shown && !has_sum && family.len() <= MOST_SHOWN;
        for &column in family {
            self.lines.push(Line {
                is_element: family.len() > 1 && !shows_elements,
                ..column_line(model, column, shows_elements)
            });
        }
    }
}

fn is_infected(model: &Model, column: usize) -> bool {
    let compartment = model.compartments().get(column);
    compartment.is_some_and(|compartment| compartment.strain.is_some())
}

/// Groups neighbouring compartments that are elements of one indexed name. Others stand alone.
fn split_into_families<'a>(model: &Model, columns: &'a [usize]) -> Vec<&'a [usize]> {
    let family_of = |column: usize| model.compartments().get(column)?.quantity.family();
    let same_family = |first: &usize, second: &usize| {
        let family = family_of(*first);
        family.is_some() && family == family_of(*second)
    };
    columns.chunk_by(same_family).collect()
}

/// The line of one of the model's columns.
fn column_line(model: &Model, column: usize, shown_at_first: bool) -> Line {
    let quantity: &Quantity = model.column(column);
    let kind = if is_infected(model, column) {
        LineKind::Infected
    } else {
        LineKind::Other
    };
    Line {
        id: quantity.name.clone(),
        kind,
        label: quantity.label.clone(),
        unit: quantity.unit.clone(),
        shown_at_first,
        column,
        is_element: false,
    }
}

/// The panel of one curve, which has several columns if its name is indexed.
fn curve_panel(model: &Model, columns: &[usize]) -> Panel {
    let first = model.column(columns[0]);
    let label = match &first.element {
        Some(element) => element.family_label.as_deref(),
        None => first.label.as_deref(),
    };
    let lines = columns
        .iter()
        .enumerate()
        .map(|(index, &column)| column_line(model, column, index < MOST_SHOWN))
        .collect();
    Panel {
        group: None,
        label: Some(label.unwrap_or(first.written_name()).into()),
        is_curve: true,
        lines,
    }
}

pub fn line_ids(model: &Model) -> Vec<String> {
    Layout::of(model)
        .panels
        .into_iter()
        .flat_map(|panel| panel.lines)
        .map(|line| line.id)
        .collect()
}
