//! The Model view: what follows from the editor's text, namely the run, the equations and the
//! flow diagram.

pub mod flow_diagram;
mod flow_graph;
mod found_flows;
mod infected;
mod layout;
mod rate_label;
mod routing;
pub mod tikz_diagram;

pub use flow_graph::FlowGraph;

use crate::parts::charts::chart_block;
use crate::parts::labels::marked_symbol;
use crate::parts::{Context, aside, folded, untitled_card};
use denguelab_core::Model;
use denguelab_core::notation::{choices_of_people, latex, mathml};
use denguelab_document::figures::outbreak::{Part, panel_chart};
use denguelab_document::format::number;
use denguelab_document::{Block, Card, Field, Width, without_marks, words};
use denguelab_scenario::page::outbreak_picture;
use denguelab_scenario::question::ModelQuestion;
use denguelab_words::{say, tr};

/// Past this many bytes of MathML, a browser is slow to typeset it.
const MAX_MATHML_BYTES: usize = 400_000;
/// The most compartments that are named on the button of a population.
const MAX_NAMED_COMPARTMENTS: usize = 4;

pub fn cards(context: Context<'_>) -> Vec<Card> {
    let model = context.scenario.model();
    match ModelQuestion::of(context.link) {
        ModelQuestion::Text => editor_cards(context),
        ModelQuestion::Diagram => vec![about_card(model)],
        ModelQuestion::Equations => {
            let mut cards = vec![equations_card(model)];
            cards.extend(found_flows::card(model));
            cards
        }
    }
}

/// The run comes first, to stand beside the text, under any question that R₀ waits for. The rest can be opened to watch while typing.
fn editor_cards(context: Context<'_>) -> Vec<Card> {
    let model = context.scenario.model();
    let mut cards = match infected::card(context) {
        Some(mut question) if infected::is_asked(context) => {
            question.blocks.extend(run_blocks(context));
            vec![question]
        }
        question => {
            let run = untitled_card("run", run_blocks(context));
            std::iter::once(run).chain(question).collect()
        }
    };
    cards.extend(people_card(model));
    cards.extend(found_flows::card(model));
    for card in [equations_card(model), about_card(model)] {
        cards.push(if context.link.is_embed() {
            card
        } else {
            folded(card)
        });
    }
    cards
}

fn run_blocks(context: Context<'_>) -> Vec<Block> {
    let picture = match outbreak_picture(context.scenario, context.instance, &mut Vec::new()) {
        Ok(picture) => picture,
        Err(failure) => return vec![Block::Notice(failure.into())],
    };
    let mut blocks = Vec::new();
    if let Some(chart) = panel_chart(&picture, &picture.panels[0], context.link, Part::First) {
        blocks.push(chart_block(chart));
    }
    let summary = words::outbreak(picture.run(), picture.days, picture.proportions);
    blocks.push(Block::Aside(summary));
    blocks
}

/// Asks which population is the people, where the model does not show it.
fn people_card(model: &Model) -> Option<Card> {
    let mut buttons = Vec::new();
    for (group, rewritten_text) in choices_of_people(model) {
        let names: Vec<String> = model.groups()[group]
            .compartments()
            .take(MAX_NAMED_COMPARTMENTS)
            .map(|compartment| marked_symbol(&model.column(compartment).name))
            .collect();
        buttons.push(Field::Rewrite {
            label: names.join(", "),
            is_on: None,
            text: rewritten_text,
        });
    }
    if buttons.is_empty() {
        return None;
    }
    let reason = tr!(
        "Cases and the peak are counted among the people. Until you choose, the first of these is used."
    );
    let title = tr!("Which compartments are the people?");
    let blocks = vec![aside(reason), Block::Fields(buttons)];
    Some(Card::new("people", title, Width::Full, blocks))
}

/// The diagram, the description and the sources.
pub fn about_card(model: &Model) -> Card {
    let mut blocks = flow_diagram::blocks(model);
    for paragraph in model.about() {
        blocks.push(Block::Prose(paragraph.clone()));
    }
    for citation in model.citations() {
        blocks.push(Block::Aside(without_marks(citation)));
    }
    Card::new("flows", tr!("How the model works"), Width::Full, blocks)
}

fn equations_card(model: &Model) -> Card {
    let mut blocks = vec![typeset_equations(model)];
    if model.time_unit() != 1.0 {
        let days = number(model.time_unit(), 4);
        let text = say!("Here one unit of the time `t` is {} days.", days);
        blocks.push(Block::Aside(text));
    }
    blocks.push(Block::Copy(tr!("Copy as LaTeX").into(), latex(model)));
    Card::new("equations", tr!("Equations"), Width::Full, blocks)
}

fn typeset_equations(model: &Model) -> Block {
    let mut rows = String::new();
    for (left_side, terms) in mathml(model) {
        rows += &format!("<div>{left_side}</div><div>{}</div>", terms.join(" "));
    }
    if rows.len() > MAX_MATHML_BYTES {
        return aside(tr!(
            "The equations are too long to show here, but they can still be copied."
        ));
    }
    Block::Markup(format!("<div class='equations'>{rows}</div>"))
}
