//! What stands beside the editor: the equations, the diagram and the outbreak.

mod flow_diagram;

use crate::parts::Context;
use denguelab_core::Model;
use denguelab_core::notation::{latex, mathml};
use denguelab_document::figures::outbreak::panel_chart;
use denguelab_document::{Block, Card, Width, words};
use denguelab_scenario::page::outbreak_picture;
use denguelab_words::tr;

/// The bytes of MathML past which a browser is slow to typeset it.
const MOST_MARKUP: usize = 400_000;

pub fn cards(Context { link, scenario, instance }: Context<'_>) -> Vec<Card> {
    let model = scenario.model();
    let run = outbreak_picture(scenario, instance, &mut Vec::new()).map(|picture| {
        let summary = Block::Aside(words::outbreak(&picture.run, picture.days, picture.proportions));
        let chart = panel_chart(&picture, &picture.panels[0], link);
        [summary].into_iter().chain(chart.map(|chart| Block::Chart(chart.into()))).collect()
    });
    vec![
        Card::new(
            "equations",
            tr!("Equations"),
            Width::Full,
            vec![equations(model), Block::Copy(tr!("Copy as LaTeX").into(), latex(model))],
        ),
        Card::new("flows", tr!("Compartments and flows"), Width::Full, flow_diagram::blocks(model)),
        Card::new(
            "run",
            tr!("Outbreak"),
            Width::Full,
            run.unwrap_or_else(|failure| vec![Block::Notice(failure.into())]),
        ),
    ]
}

fn equations(model: &Model) -> Block {
    let row = |(left, terms): (String, Vec<String>)| format!("<div>{left}</div><div>{}</div>", terms.join(" "));
    let rows: String = mathml(model).into_iter().map(row).collect();
    if rows.len() > MOST_MARKUP {
        return Block::Aside(tr!("The equations are too long to set here, but they can still be copied.").into());
    }
    Block::Markup(format!("<div class='equations'>{rows}</div>"))
}
