//! What follows from the editor's text: the outbreak, the equations and the diagram.

pub mod flow_diagram;
mod found_flows;
mod sketch;

pub use sketch::Sketch;

use crate::parts::Context;
use crate::parts::labels::symbol;
use denguelab_core::Model;
use denguelab_core::notation::{choices_of_people, latex, mathml};
use denguelab_document::figures::outbreak::{Part, panel_chart};
use denguelab_document::format::number;
use denguelab_document::{Block, Card, Field, Width, inert, words};
use denguelab_scenario::page::outbreak_picture;
use denguelab_words::{say, tr};

/// The bytes of MathML past which a browser is slow to typeset it.
const MOST_MARKUP: usize = 400_000;

/// The run comes first, to stand beside the text.
pub fn cards(
    Context {
        link,
        scenario,
        instance,
    }: Context<'_>,
) -> Vec<Card> {
    let model = scenario.model();
    let run = outbreak_picture(scenario, instance, &mut Vec::new()).map(|picture| {
        let summary = Block::Aside(words::outbreak(
            picture.run(),
            picture.days,
            picture.proportions,
        ));
        let chart = panel_chart(&picture, &picture.panels[0], link, Part::First);
        chart
            .map(|chart| Block::Chart(chart.into()))
            .into_iter()
            .chain([summary])
            .collect()
    });
    let unit = (model.time_unit() != 1.0).then(|| {
        say!(
            "Here one unit of the time `t` is {} days.",
            number(model.time_unit(), 4)
        )
    });
    let equations = [
        Some(equations(model)),
        unit.map(Block::Aside),
        Some(Block::Copy(tr!("Copy as LaTeX").into(), latex(model))),
    ];
    let cards = [
        Some(Card::new(
            "run",
            "",
            Width::Full,
            run.unwrap_or_else(|failure| vec![Block::Notice(failure.into())]),
        )),
        people_card(model),
        found_flows::card(model),
        Some(Card::new(
            "equations",
            tr!("Equations"),
            Width::Full,
            equations.into_iter().flatten().collect(),
        )),
        Some(about_card(model)),
    ];
    cards.into_iter().flatten().collect()
}

/// Asks who the people are, where the model does not show it.
fn people_card(model: &Model) -> Option<Card> {
    let choice = |(group, text): (usize, String)| {
        let names: Vec<String> = model.groups()[group]
            .compartments()
            .take(4)
            .map(|member| symbol(&model.column(member).name))
            .collect();
        Field::Rewrite {
            label: names.join(", "),
            is_on: None,
            text,
        }
    };
    let choices: Vec<Field> = choices_of_people(model).into_iter().map(choice).collect();
    choices.first()?;
    let reason = tr!(
        "Cases and the peak are counted among the people. Until you choose, the first of these is used."
    );
    Some(Card::new(
        "people",
        tr!("Which compartments are the people?"),
        Width::Full,
        vec![Block::Aside(reason.into()), Block::Fields(choices)],
    ))
}

/// The diagram, the description and the sources.
pub fn about_card(model: &Model) -> Card {
    let description = model.about().iter().cloned().map(Block::Prose);
    let citations = model
        .citations()
        .iter()
        .map(|citation| Block::Aside(inert(citation)));
    let blocks = flow_diagram::blocks(model)
        .into_iter()
        .chain(description)
        .chain(citations)
        .collect();
    Card::new("flows", tr!("How the model works"), Width::Full, blocks)
}

fn equations(model: &Model) -> Block {
    let row = |(left, terms): (String, Vec<String>)| {
        format!("<div>{left}</div><div>{}</div>", terms.join(" "))
    };
    let rows: String = mathml(model).into_iter().map(row).collect();
    if rows.len() > MOST_MARKUP {
        return Block::Aside(
            tr!("The equations are too long to set here, but they can still be copied.").into(),
        );
    }
    Block::Markup(format!("<div class='equations'>{rows}</div>"))
}
