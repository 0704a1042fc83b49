//! The Papers view: each paper's figures as pictures, or what it prints beside what is computed.

mod formula;
mod values;

pub use values::compute;

use crate::parts::fields::switch;
use crate::parts::records::Paper;
use crate::parts::{Context, aside, untitled_card};
use denguelab_document::{Block, Card, Job};
use denguelab_scenario::keys;
use denguelab_scenario::question::PapersQuestion;
use denguelab_words::{tr, translate};

/// The name of the view's one job, which computes a paper's values.
pub const JOB: &str = "paper";

pub fn cards(context: Context<'_>) -> Vec<Card> {
    let id = chosen_paper(context);
    let paper = Paper::read(id);
    let blocks = vec![
        paper_switch(id),
        Block::Summary(format!("{}. {}", paper.name(), paper.header.get("title"))),
        aside(translate(paper.header.get("about"))),
    ];
    let mut card = untitled_card(JOB, blocks);
    match PapersQuestion::of(context.link) {
        PapersQuestion::Figures => card.blocks.push(Block::Gallery(id.into())),
        PapersQuestion::Formula => card
            .blocks
            .extend(formula::blocks(paper.header).unwrap_or_default()),
        PapersQuestion::Values => {
            let method = tr!(
                "Each row opens its scenario. The values are computed in your browser, from the paper's own equations. Where they differ from the published values, we say what we know about the reason."
            );
            card.blocks.extend([aside(method), Block::JobResult]);
            card.job = Some(Job {
                name: JOB.into(),
                link: format!("{}={id}", keys::PAPER),
            });
        }
    }
    vec![card]
}

/// The paper that the link names, or else that of its model, or else the first.
fn chosen_paper(context: Context<'_>) -> &str {
    if let Some(id) = context.link.get(keys::PAPER) {
        return id;
    }
    // A model's id starts with that of its paper, but for this one.
    let model_id = context.scenario.entry().id.replace("feng-velasco", "hawks");
    let of_model = keys::PAPERS.into_iter().find(|id| model_id.starts_with(id));
    of_model.unwrap_or(keys::PAPERS[0])
}

fn paper_switch(paper_id: &str) -> Block {
    let papers = keys::PAPERS.map(|id| (id, Paper::read(id).name()));
    Block::Fields(vec![switch(tr!("Paper"), keys::PAPER, &papers, paper_id)])
}
