//! The disease-free equilibrium or cycle, at which R₀ is measured.

use crate::parts::aside;
use crate::parts::charts::{chart_block, missing_as_nan, varies};
use crate::parts::labels::{label_with_symbol, marked_symbol, plain_name};
use denguelab_core::{Model, Quantity};
use denguelab_document::chart::{Chart, Horizontal, Shape, Stroke, Trace};
use denguelab_document::figures::amount_title;
use denguelab_document::format::number;
use denguelab_document::{Block, Card, Table, Width, without_marks};
use denguelab_scenario::page::Samples;
use denguelab_scenario::{DiseaseFreeAnswer, R0Answer};
use denguelab_words::{say, tr};

/// The most elements of an indexed compartment that each get a row.
const MAX_ELEMENT_ROWS: usize = 4;

pub fn card(model: &Model, answer: &R0Answer, cycle: &DiseaseFreeAnswer) -> Card {
    let rows = state_rows(model, answer);
    let chart = cycle_chart(model, cycle);
    let text = if chart.is_some() {
        tr!(
            "R₀ is calculated along the cycle that the population reaches when no one is infected. These are the cycle's values on day 0; the other compartments are 0."
        )
    } else if rows.is_empty() {
        tr!(
            "R₀ is calculated at the equilibrium that the population reaches when no one is infected. In this model, every compartment is then 0."
        )
    } else {
        tr!(
            "R₀ is calculated at the equilibrium that the population reaches when no one is infected. Compartments not listed are 0."
        )
    };
    let table = Table {
        name: tr!("Disease-free state").into(),
        rows,
        ..Table::default()
    };
    let mut blocks = vec![aside(text), Block::Tables(vec![table])];
    blocks.extend(chart.map(chart_block));
    Card::new(
        "disease-free",
        tr!("Without the disease"),
        Width::Half,
        blocks,
    )
}

struct Amount<'m> {
    compartment: &'m Quantity,
    value: f64,
}

/// A row for each compartment that is not empty. A large family of them gets one row for its sum.
fn state_rows(model: &Model, answer: &R0Answer) -> Vec<Vec<String>> {
    let mut amounts = Vec::new();
    for (column, value) in answer.disease_free.values().enumerate() {
        let value = value.unwrap_or(f64::NAN);
        if value != 0.0 {
            amounts.push(Amount {
                compartment: model.column(column),
                value,
            });
        }
    }

    let mut rows = Vec::new();
    for family in amounts.chunk_by(|a, b| a.compartment.family() == b.compartment.family()) {
        let first = family[0].compartment;
        if let Some(element) = &first.element
            && family.len() > MAX_ELEMENT_ROWS
        {
            let name = match &element.family_label {
                Some(label) => without_marks(label),
                None => marked_symbol(&element.family),
            };
            let total = family.iter().map(|amount| amount.value).sum();
            let heading = say!("{name}, all {} together", family.len());
            rows.push(vec![heading, with_unit(first, total)]);
        } else {
            for &Amount { compartment, value } in family {
                rows.push(vec![
                    label_with_symbol(compartment),
                    with_unit(compartment, value),
                ]);
            }
        }
    }
    rows
}

fn with_unit(compartment: &Quantity, value: f64) -> String {
    let unit = compartment
        .unit
        .as_deref()
        .filter(|&unit| unit != tr!("proportion") && unit != "share");
    format!("{} {}", number(value, 5), unit.unwrap_or_default())
}

/// The compartments that change over the disease-free cycle; `None` if none does.
fn cycle_chart(model: &Model, cycle: &DiseaseFreeAnswer) -> Option<Chart> {
    let mut changing = Vec::new();
    for (column, values) in cycle.series.values().enumerate() {
        let values = missing_as_nan(values);
        if varies(&values) {
            changing.push((model.column(column), values));
        }
    }
    let &(first, _) = changing.first()?;
    let share_a_unit = changing
        .iter()
        .all(|(compartment, _)| compartment.unit == first.unit);
    let unit = first.unit.as_deref().filter(|_| share_a_unit);

    let shape = if changing.len() == 1 {
        Shape::Area
    } else {
        Shape::Line
    };
    let times = Samples::from(cycle.t.clone());
    let mut traces = Vec::new();
    for (index, (compartment, values)) in changing.into_iter().enumerate() {
        traces.push(Trace::new(
            &plain_name(compartment),
            Stroke::nth(index + 1),
            shape,
            times.clone(),
            values,
        ));
    }
    let period = cycle.t[cycle.t.len() - 1];
    let title = amount_title(unit, model.proportions());
    Some(Chart::new(
        Horizontal::Time { years: false },
        (0.0, period),
        &title,
        traces,
    ))
}
