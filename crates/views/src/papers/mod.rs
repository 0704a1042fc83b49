//! The Papers view: each paper's figures as pictures, or what it prints beside what is computed.

mod formula;
mod values;

pub use values::compute;

use crate::parts::fields::switch;
use crate::parts::ids::enum_with_ids;
use crate::parts::records::Paper;
use crate::parts::{Context, aside, untitled_card};
use denguelab_document::{Block, Card, Job};
use denguelab_scenario::keys;
use denguelab_words::{tr, translate};

/// The name of the view's one job, which computes a paper's values.
pub const JOB: &str = "paper";

enum_with_ids! {
    /// The Papers view's alternative displays, in the order of their buttons, each with its value
    /// of `paper.show`. All are always offered.
    enum Picture {
        Figures = "figures",
        Values = "values",
        Formula = "formula",
    }
}

impl Picture {
    fn title(self) -> &'static str {
        match self {
            Self::Figures => tr!("Figures"),
            Self::Values => tr!("Printed and computed values"),
            Self::Formula => tr!("Formula for R₀"),
        }
    }
}

pub fn cards(context: Context<'_>) -> Vec<Card> {
    let id = chosen_paper(context);
    let paper = Paper::read(id);
    let picture = context
        .link
        .get(keys::PAPER_SHOW)
        .and_then(Picture::from_id)
        .unwrap_or(Picture::Figures);
    let blocks = vec![
        switches(id, picture),
        Block::Summary(format!("{}. {}", paper.name(), paper.header.get("title"))),
        aside(translate(paper.header.get("about"))),
    ];
    let mut card = untitled_card(JOB, blocks);
    match picture {
        Picture::Figures => card.blocks.push(Block::Gallery(id.into())),
        Picture::Formula => card
            .blocks
            .extend(formula::blocks(paper.header).unwrap_or_default()),
        Picture::Values => {
            let method = tr!(
                "Each row opens its scenario. The computed values come from the paper's own equations, here in your browser. Where they differ from the printed ones, we say what we know of the reason."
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

fn switches(paper_id: &str, chosen: Picture) -> Block {
    let papers = keys::PAPERS.map(|id| (id, Paper::read(id).name()));
    let pictures: Vec<_> = Picture::ALL
        .iter()
        .map(|picture| (picture.id(), picture.title()))
        .collect();
    Block::Fields(vec![
        switch(tr!("Paper"), keys::PAPER, &papers, paper_id),
        switch(tr!("Show"), keys::PAPER_SHOW, &pictures, chosen.id()),
    ])
}
