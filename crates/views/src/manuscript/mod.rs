//! A scenario as a LaTeX document with its figures and their data, in one zip file.
//!
//! Its results are the page's own cards, so the two cannot differ.

mod article;
mod description;

use crate::Writer;
use crate::long_run::derivation;
use crate::parts::ProgressCallback;
use crate::parts::labels::input_list;
use crate::parts::typesetting::to_latex;
use article::Article;
use denguelab_core::Input;
use denguelab_core::notation::latex_letters;
use denguelab_document::Block;
use denguelab_scenario::analyses::strategies::has_costs;
use denguelab_scenario::{Link, Message, Scenario, keys};
use denguelab_words::{say, tr};
use std::io::{Cursor, Write};
use zip::write::{SimpleFileOptions, ZipWriter};

/// Without `sobol.inputs`, the rank correlations are of this many of the first sliders.
const DEFAULT_INPUT_COUNT: usize = 6;
const RANK_CORRELATIONS: &str = "prcc";

/// A card of the page that becomes a section.
struct Section {
    title: &'static str,
    writer: Writer,
    /// The keys that open its question.
    question: &'static str,
    card: &'static str,
}

/// The usual analyses, and those that the link asks for.
fn sections(link: &Link, scenario: &Scenario) -> Vec<Section> {
    const EQUILIBRIA: &str = "view=long-run&long.picture=equilibria";
    const SENSITIVITY: &str = "view=threshold&threshold.picture=sensitivity";
    const CONTROL: &str = "view=outbreak&outbreak.picture=control";
    let section = |title, writer, question, card| Section {
        title,
        writer,
        question,
        card,
    };
    let settings = scenario.settings();
    let mut sections = vec![
        section(
            tr!("The threshold"),
            Writer::THRESHOLD,
            "view=threshold&threshold.picture=crossing",
            "r0-curve",
        ),
        section(tr!("Equilibria"), Writer::LONG_RUN, EQUILIBRIA, "states"),
        section(tr!("Stability"), Writer::LONG_RUN, EQUILIBRIA, "equilibria"),
        section(
            tr!("Bifurcations"),
            Writer::LONG_RUN,
            "view=long-run&long.picture=diagram",
            "diagram",
        ),
    ];
    if link.pairs().any(|(key, _)| key.starts_with("map.")) {
        sections.push(section(
            tr!("Two parameters"),
            Writer::LONG_RUN,
            "view=long-run&long.picture=map",
            "map",
        ));
    }
    sections.extend([
        section(
            tr!("Local sensitivity"),
            Writer::THRESHOLD,
            SENSITIVITY,
            "elasticities",
        ),
        section(
            tr!("Partial rank correlations (PRCC)"),
            Writer::THRESHOLD,
            SENSITIVITY,
            RANK_CORRELATIONS,
        ),
        section(
            tr!("Simulation"),
            Writer::MODEL,
            "view=model&model.picture=text",
            "run",
        ),
        section(
            tr!("Control measures"),
            Writer::OUTBREAK,
            CONTROL,
            "control",
        ),
    ]);
    if settings.has(keys::PLAN_DAY) {
        sections.push(section(
            tr!("The timing of a measure"),
            Writer::OUTBREAK,
            CONTROL,
            "best-day",
        ));
    }
    if settings.has(keys::PLAN_VARY) {
        sections.push(section(
            tr!("Optimal control"),
            Writer::OUTBREAK,
            CONTROL,
            "schedule",
        ));
    }
    if has_costs(scenario) {
        sections.push(section(
            tr!("Cost-effectiveness"),
            Writer::OUTBREAK,
            CONTROL,
            "strategies",
        ));
    }
    sections
}

/// The link with the choices that a paper makes where the link makes none.
fn with_defaults(link: &Link, scenario: &Scenario) -> Link {
    let mut link = link.clone();
    link.retain(|key| !keys::EMBED_KEYS.contains(&key));
    let settings = scenario.settings();
    let mut inputs = scenario.ranked_inputs();
    inputs.retain(|input| matches!(input, Input::Parameter(_)));
    inputs.truncate(DEFAULT_INPUT_COUNT);
    let names = input_list(scenario.model(), &inputs);
    for (key, value) in [
        (keys::SOBOL_INPUTS, names.as_str()),
        (keys::LONG_CYCLES, "1"),
    ] {
        if !settings.has(key) && !value.is_empty() {
            link.set(key, Some(value));
        }
    }
    link
}

fn blocks_of(section: &Section, link: &Link) -> Vec<Block> {
    let mut link = link.clone();
    for (key, value) in Link::parse(section.question).pairs() {
        link.set(key, Some(value));
    }
    section
        .writer
        .blocks_of(&link, |card| card.id == section.card)
}

/// The bytes of the zip file. `site` is the address that the link follows, and may be empty.
pub fn manuscript(
    link: &Link,
    site: &str,
    report: ProgressCallback<'_>,
) -> Result<Vec<u8>, Vec<Message>> {
    let link = with_defaults(link, &Scenario::open(link)?);
    let scenario = Scenario::open(&link)?;
    let instance = scenario
        .instance()
        .map_err(|failure| vec![scenario.explain(failure.into())])?;
    let model = scenario.model();
    let mut names = model
        .inputs()
        .map(|input| &model.input(input).name)
        .chain(model.columns().map(|column| &column.name));
    if let Some(name) = names.find(|name| latex_letters(name).is_none()) {
        return Err(vec![Message::error(say!(
            "LaTeX has no letters for the name `{name}`. Give it a name in Latin or Greek letters."
        ))]);
    }

    let mut article = Article::default();
    description::write(&mut article, &scenario, &instance);
    article.section(tr!("The derivation of R₀"));
    match derivation::passages(&scenario) {
        Ok(passages) => article.body += &to_latex(&passages),
        Err(failure) => article.paragraph(&failure.to_string()),
    }
    let sections = sections(&link, &scenario);
    for (done, section) in sections.iter().enumerate() {
        report((done as f64 / sections.len() as f64, None));
        let blocks = blocks_of(section, &link);
        if !blocks.is_empty() {
            article.section(section.title);
            if section.card == RANK_CORRELATIONS {
                description::write_ranges(&mut article, &scenario);
            }
            article.blocks(&blocks, section.card);
        }
    }
    description::write_sources(&mut article, model, &format!("{site}{link}"));
    zip(&article.into_files(model.title().unwrap_or(tr!("Analysis of a model"))))
        .map_err(|error| vec![Message::error(error.to_string())])
}

fn zip(files: &[(String, String)]) -> std::io::Result<Vec<u8>> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        writer.start_file(
            name,
            SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored),
        )?;
        writer.write_all(text.as_bytes())?;
    }
    Ok(writer.finish()?.into_inner())
}
