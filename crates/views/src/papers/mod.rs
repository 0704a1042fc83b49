//! A page for each paper: its figures as pictures, or what it prints beside what is computed here.

mod formula;

use crate::parts::fields::switch;
use crate::parts::records::{Record, records};
use crate::parts::{Context, Report};
use denguelab_core::Instance;
use denguelab_document::format::number;
use denguelab_document::{Block, Card, Job, Table, Width};
use denguelab_scenario::analyses::threshold::formula_crossing;
use denguelab_scenario::analyses::wave::outlook;
use denguelab_scenario::{Analysis, Content, Link, Scenario, keys, run};
use denguelab_words::{decimal, tr, translate};

pub const JOB: &str = "paper";

pub fn cards(Context { link, scenario, .. }: Context<'_>) -> Vec<Card> {
    let model = scenario.entry().id.replace("feng-velasco", "hawks");
    let id = link
        .get(keys::PAPER)
        .or(keys::PAPERS.into_iter().find(|id| model.starts_with(id)))
        .unwrap_or(keys::PAPERS[0]);
    let (paper, names) = (
        records(id)[0],
        keys::PAPERS.map(|id| (id, translate(records(id)[0].get("name")))),
    );
    let shown = link.get(keys::PAPER_SHOW).unwrap_or("figures");
    let ways = [
        ("figures", tr!("Figures")),
        ("values", tr!("Printed and computed values")),
        ("formula", tr!("Formula for R₀")),
    ];
    let mut blocks = vec![
        Block::Fields(vec![
            switch(tr!("Paper"), keys::PAPER, &names, id),
            switch(tr!("Show"), keys::PAPER_SHOW, &ways, shown),
        ]),
        Block::Summary(format!(
            "{}. {}",
            translate(paper.get("name")),
            paper.get("title")
        )),
        Block::Aside(translate(paper.get("about")).into()),
    ];
    if shown != "values" {
        blocks.extend(if shown == "figures" {
            vec![Block::Gallery(id.into())]
        } else {
            formula::blocks(paper).unwrap_or_default()
        });
        return vec![Card::new(JOB, "", Width::Full, blocks)];
    }
    let method = tr!(
        "Each row opens its scenario. The computed values come from the paper's own equations, here in your browser. Where they differ from the printed ones, we say what we know of the reason."
    );
    blocks.extend([Block::Aside(method.into()), Block::JobResult]);
    let job = Job {
        name: JOB.into(),
        link: format!("{}={id}", keys::PAPER),
    };
    vec![Card {
        job: Some(job),
        ..Card::new(JOB, "", Width::Full, blocks)
    }]
}

pub fn compute(link: &Link, report: Report<'_>) -> Vec<Block> {
    let rows = &records(link.get(keys::PAPER).unwrap_or_default())[1..];
    let table = |computed: &[String]| {
        let row = |(place, row): (usize, &Record)| {
            let [what, quantity, note] = ["what", "quantity", "note"].map(|field| row.text(field));
            let is_continued = place > 0
                && ["where", "what"]
                    .iter()
                    .all(|field| rows[place - 1].get(field) == row.get(field));
            let (printed, computed) = (
                decimal(row.get("printed").into()),
                computed.get(place).cloned().unwrap_or_default(),
            );
            vec![
                row.place(),
                if is_continued { String::new() } else { what },
                quantity,
                printed,
                computed,
                note,
            ]
        };
        vec![Block::Tables(vec![Table {
            name: tr!("Figures and tables").into(),
            head: [
                tr!("In the paper"),
                tr!("What it shows"),
                tr!("Quantity"),
                tr!("Printed"),
                tr!("Computed"),
                tr!("Note"),
            ]
            .map(str::to_owned)
            .into(),
            rows: rows.iter().enumerate().map(row).collect(),
            links: rows.iter().map(|row| row.get("link").into()).collect(),
            ..Table::default()
        }])]
    };
    report((0.0, Some(table(&[]))));
    let shown = |row: &Record| {
        let digits = row
            .get("printed")
            .trim_start_matches(['-', '0', '.'])
            .bytes()
            .filter(u8::is_ascii_digit)
            .count();
        computed(*row)
            .map(|value| number(value, digits.max(4)))
            .unwrap_or_default()
    };
    table(&rows.iter().map(shown).collect::<Vec<_>>())
}

/// The value that a row's `compute` asks for.
fn computed(row: Record) -> Option<f64> {
    let link = Link::parse(row.get("link"));
    let words: Vec<&str> = row.get("compute").split_whitespace().collect();
    let analysis = match *words.first()? {
        "r0" | "averaged" | "compare" => Analysis::R0,
        "threshold" | "inverse-threshold" => Analysis::Threshold,
        "state" | "invasion" => Analysis::Equilibria,
        "elasticity" => Analysis::Sensitivity,
        _ => return from_instance(&Scenario::open(&link).ok()?, &words),
    };
    match (run(analysis, &link).ok()?.content, &words[..]) {
        (Content::R0(answer), ["r0"]) => Some(answer.r0.unwrap_or(f64::INFINITY)),
        (Content::R0(answer), ["r0", strain]) => *answer.strains.get(*strain)?,
        (Content::R0(answer), ["compare", name]) => *answer.compare.get(*name)?,
        (Content::R0(answer), _) => answer.averaged,
        (Content::Threshold(answer), [kind]) => answer.value.map(|value| {
            if *kind == "threshold" {
                value
            } else {
                value.recip()
            }
        }),
        (Content::Equilibria(answer), ["state", name, strain @ ..]) => {
            let fitting = answer.equilibria.iter().filter(|own| {
                strain.iter().all(|strain| {
                    strain
                        .parse()
                        .is_ok_and(|strain: u32| own.strains == [strain])
                })
            });
            fitting
                .max_by_key(|own| (own.strains.len(), own.stable))?
                .state
                .get(*name)
                .copied()
        }
        (Content::Equilibria(answer), [_, strain]) => answer
            .equilibria
            .iter()
            .filter(|own| !own.strains.is_empty())
            .find_map(|own| *own.invasion.get(*strain)?),
        (Content::Sensitivity(answer), [_, name]) => *answer.strains.get("1")?.get(*name)?,
        _ => None,
    }
}

fn from_instance(scenario: &Scenario, words: &[&str]) -> Option<f64> {
    let (model, instance): (_, Instance<'_>) = (scenario.model(), scenario.instance().ok()?);
    match words {
        ["value", name] => Some(instance.value(model.input_named(name)?)),
        ["speed"] => Some(outlook(&instance).ok()?.speeds.fronts?[1].speed),
        ["compare-threshold", name] => formula_crossing(
            scenario,
            model
                .comparisons()
                .iter()
                .position(|own| own.quantity.name == *name)?,
        ),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_opens_and_every_difference_has_its_reason() {
        for row in keys::PAPERS
            .into_iter()
            .flat_map(|id| records(id).split_off(1))
        {
            assert!(
                Scenario::open(&Link::parse(row.get("link"))).is_ok(),
                "{}",
                row.0
            );
            assert_eq!(
                computed(row).is_some(),
                !row.get("compute").is_empty(),
                "{}",
                row.0
            );
            if let Some((printed, computed)) =
                row.get("printed").parse::<f64>().ok().zip(computed(row))
            {
                let last_digit = 0.1f64.powi(
                    row.get("printed")
                        .split_once('.')
                        .map_or(0, |parts| parts.1.len()) as i32,
                );
                assert!(
                    (printed - computed).abs() <= last_digit || !row.get("note").is_empty(),
                    "{computed}: {}",
                    row.0
                );
            }
        }
    }
}
