//! The values that a paper prints, beside those computed from its model.

use crate::parts::ProgressCallback;
use crate::parts::records::{Paper, Record};
use denguelab_document::format::number;
use denguelab_document::{Block, Table};
use denguelab_scenario::analyses::equilibria::{EquilibriaAnswer, EquilibriumEntry};
use denguelab_scenario::analyses::threshold::formula_crossing;
use denguelab_scenario::analyses::wave::outlook;
use denguelab_scenario::{Analysis, Content, Link, Scenario, keys, run};
use denguelab_words::{decimal, tr};

/// The fewest significant digits of a computed value.
const MIN_DIGITS: usize = 4;

/// Reports the table of the link's paper at once, and returns it with the computed values.
pub fn compute(link: &Link, report: ProgressCallback<'_>) -> Vec<Block> {
    let rows = Paper::read(link.get(keys::PAPER).unwrap_or_default()).rows;
    report((0.0, Some(vec![table(&rows, &[])])));
    let computed: Vec<String> = rows.iter().copied().map(computed_text).collect();
    vec![table(&rows, &computed)]
}

fn table(records: &[Record], computed: &[String]) -> Block {
    let mut rows = Vec::new();
    for (index, record) in records.iter().enumerate() {
        let continues_figure = index > 0 && record.is_same_figure(records[index - 1]);
        let subject = if continues_figure {
            String::new()
        } else {
            record.translated("what")
        };
        rows.push(vec![
            record.location(),
            subject,
            record.translated("quantity"),
            decimal(record.get("printed").into()),
            computed.get(index).cloned().unwrap_or_default(),
            record.translated("note"),
        ]);
    }
    let head = [
        tr!("In the paper"),
        tr!("What it shows"),
        tr!("Quantity"),
        tr!("Published"),
        tr!("Computed"),
        tr!("Note"),
    ];
    Block::Tables(vec![Table {
        name: tr!("Figures and tables").into(),
        head: head.map(str::to_owned).into(),
        rows,
        links: records.iter().map(|record| record.link_to_open()).collect(),
        ..Table::default()
    }])
}

/// A row's computed value, to at least as many significant digits as the printed one.
fn computed_text(row: Record) -> String {
    let Some(value) = computed_value(row) else {
        return String::new();
    };
    let significant_part = row.get("printed").trim_start_matches(['-', '0', '.']);
    let printed_digits = significant_part.bytes().filter(u8::is_ascii_digit).count();
    number(value, printed_digits.max(MIN_DIGITS))
}

/// The value that a row's `compute` field asks for, such as `r0 2` or `state I_h`.
fn computed_value(row: Record) -> Option<f64> {
    let link = Link::parse(row.get("link"));
    let request: Vec<&str> = row.get("compute").split_whitespace().collect();
    let analysis = match *request.first()? {
        "r0" | "averaged" | "compare" => Analysis::R0,
        "threshold" | "inverse-threshold" => Analysis::Threshold,
        "state" | "invasion" => Analysis::Equilibria,
        "elasticity" => Analysis::Sensitivity,
        _ => return value_from_scenario(&Scenario::open(&link).ok()?, &request),
    };
    match (run(analysis, &link).ok()?.content, &request[..]) {
        (Content::R0(answer), ["r0"]) => Some(answer.r0.unwrap_or(f64::INFINITY)),
        (Content::R0(answer), ["r0", strain]) => *answer.strains.get(*strain)?,
        (Content::R0(answer), ["compare", name]) => *answer.compare.get(*name)?,
        (Content::R0(answer), _) => answer.averaged,
        (Content::Threshold(answer), ["threshold"]) => answer.value,
        (Content::Threshold(answer), ["inverse-threshold"]) => answer.value.map(f64::recip),
        (Content::Equilibria(answer), ["state", name, strains @ ..]) => {
            equilibrium_value(&answer, name, strains)
        }
        (Content::Equilibria(answer), [_, strain]) => invasion_number(&answer, strain),
        (Content::Sensitivity(answer), [_, name]) => *answer.strains.get("1")?.get(*name)?,
        _ => None,
    }
}

/// A compartment's value at the equilibrium with the most strains, preferring a stable one. If a
/// strain is given, only equilibria of that strain alone count.
fn equilibrium_value(
    answer: &EquilibriaAnswer,
    compartment: &str,
    strains: &[&str],
) -> Option<f64> {
    let has_only = |entry: &EquilibriumEntry, strain: &str| {
        strain
            .parse()
            .is_ok_and(|strain: u32| entry.strains == [strain])
    };
    let equilibrium = answer
        .equilibria
        .iter()
        .filter(|entry| strains.iter().all(|strain| has_only(entry, strain)))
        .max_by_key(|entry| (entry.strains.len(), entry.stable))?;
    equilibrium.state.get(compartment).copied()
}

/// A strain's invasion number at the first endemic equilibrium at which it has one.
fn invasion_number(answer: &EquilibriaAnswer, strain: &str) -> Option<f64> {
    answer
        .equilibria
        .iter()
        .filter(|entry| !entry.strains.is_empty())
        .find_map(|entry| *entry.invasion.get(strain)?)
}

/// The values that no analysis has in its answer.
fn value_from_scenario(scenario: &Scenario, request: &[&str]) -> Option<f64> {
    let model = scenario.model();
    let instance = scenario.instance().ok()?;
    match request {
        ["value", name] => Some(instance.value(model.input_named(name)?)),
        ["speed"] => {
            let [_, rightward] = outlook(&instance).ok()?.speeds.fronts?;
            Some(rightward.speed)
        }
        ["compare-threshold", name] => {
            let formula = model
                .comparisons()
                .iter()
                .position(|comparison| comparison.quantity.name == *name)?;
            formula_crossing(scenario, formula)
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_opens_and_gives_its_printed_or_recomputed_value() {
        for row in keys::PAPERS.into_iter().flat_map(|id| Paper::read(id).rows) {
            assert!(
                Scenario::open(&Link::parse(row.get("link"))).is_ok(),
                "{row:?}"
            );
            let computed = computed_value(row);
            assert_eq!(
                computed.is_some(),
                !row.get("compute").is_empty(),
                "{row:?}"
            );

            // Where the paper is wrong, the row holds the right value too, and the reason.
            let recomputed = row.get("recomputed");
            assert!(
                recomputed.is_empty() || !row.get("note").is_empty(),
                "{row:?}"
            );
            let expected_text = if recomputed.is_empty() {
                row.get("printed")
            } else {
                recomputed
            };
            if let Ok(expected) = expected_text.parse::<f64>()
                && let Some(computed) = computed
            {
                let decimals = expected_text
                    .split_once('.')
                    .map_or(0, |(_, fraction)| fraction.len());
                let last_digit = 0.1f64.powi(decimals as i32);
                assert!(
                    (expected - computed).abs() <= last_digit,
                    "{computed}: {row:?}"
                );
            }
        }
    }
}
