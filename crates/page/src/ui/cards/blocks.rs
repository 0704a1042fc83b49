//! Draws the blocks of a card.

use super::fields::Fields;
use super::table::Listing;
use crate::ui::charts::{Key, Player, Plot};
use crate::ui::dialogs::Report;
use crate::ui::gallery::Gallery;
use crate::ui::opening::cases::Opener;
use crate::ui::state::{App, Exhibit};
use crate::ui::widgets::{CopyButton, Messages, Points, Rich};
use denguelab_document::{Block, Table, Tile};
use denguelab_scenario::Level;
use denguelab_words::tr;
use leptos::prelude::*;
use std::mem::{Discriminant, discriminant};

/// A chart or a field stays in place, with its focus, while it changes.
#[component]
pub fn Blocks(
    #[prop(into)] blocks: Signal<Vec<Block>>,
    /// Draws the card's job.
    #[prop(optional, into)]
    job: ViewFn,
) -> impl IntoView {
    let kinds = Memo::new(move |_| {
        blocks
            .read()
            .iter()
            .map(discriminant)
            .enumerate()
            .collect::<Vec<_>>()
    });
    let one = move |(place, _): (usize, Discriminant<Block>)| {
        let block = Memo::new(move |_| blocks.read().get(place).cloned());
        view! { <OneBlock block job=job.clone() /> }
    };
    view! { <For each=move || kinds.get() key=|kind| *kind children=one /> }
}

#[component]
fn OneBlock(block: Memo<Option<Block>>, job: ViewFn) -> AnyView {
    match block.get_untracked() {
        Some(Block::JobResult) => job.run(),
        Some(Block::Chart(_)) => {
            let chart = Memo::new(move |_| {
                if let Block::Chart(chart) = block.get()? {
                    Some(*chart)
                } else {
                    None
                }
            });
            view! { <Key chart /> <Plot chart /> }.into_any()
        }
        Some(Block::Film(_)) => {
            let film = Memo::new(move |_| {
                if let Block::Film(film) = block.get()? {
                    Some(*film)
                } else {
                    None
                }
            });
            view! { <Player film /> }.into_any()
        }
        Some(Block::Fields(_)) => {
            let fields = Memo::new(move |_| {
                if let Some(Block::Fields(fields)) = block.get() {
                    fields
                } else {
                    Vec::new()
                }
            });
            view! { <Fields fields /> }.into_any()
        }
        Some(Block::Opener(place, _)) => {
            let holds = Memo::new(move |_| {
                if let Some(Block::Opener(_, text)) = block.get() {
                    text
                } else {
                    String::new()
                }
            });
            view! { <Opener place holds /> }.into_any()
        }
        Some(Block::Folded(title, ..)) => {
            let is_open =
                Memo::new(move |_| matches!(block.get(), Some(Block::Folded(_, true, _))));
            let blocks = Memo::new(move |_| {
                if let Some(Block::Folded(.., blocks)) = block.get() {
                    blocks
                } else {
                    Vec::new()
                }
            });
            view! { <details class="folded" prop:open=is_open><summary>{title}</summary> <Blocks blocks /></details> }
                .into_any()
        }
        _ => (move || block.get().map(|block| view! { <StillBlock block /> })).into_any(),
    }
}

/// A block that holds no state of its own.
#[component]
fn StillBlock(block: Block) -> impl IntoView {
    let app = App::here();
    match block {
        Block::Summary(text) => {
            view! { <p class="summary" data-testid="summary"><Rich text explains=true /></p> }
                .into_any()
        }
        Block::Aside(text) => view! { <p class="aside"><Rich text explains=true /></p> }.into_any(),
        Block::Prose(text) => view! { <p class="prose">{text}</p> }.into_any(),
        Block::List(title, points) => view! { <Points title points /> }.into_any(),
        Block::Report(title, blocks) => view! { <Report title blocks /> }.into_any(),
        Block::Gallery(shelf) => view! { <Gallery shelf /> }.into_any(),
        Block::Drawing(drawing) => {
            let markup = drawing.svg();
            app.exhibits.add(Exhibit::Drawing(drawing));
            view! { <div class="markup" tabindex="0" inner_html=markup></div> }.into_any()
        }
        Block::Notice(message) => {
            let messages = Memo::new(move |_| {
                let is_said =
                    message.level != Level::Error && app.caveats().contains(&message.text);
                Vec::from_iter((!is_said).then(|| message.clone()))
            });
            view! { <Messages messages /> }.into_any()
        }
        Block::Markup(markup) => {
            view! { <div class="markup" tabindex="0" inner_html=markup></div> }.into_any()
        }
        Block::Copy(label, text) => {
            view! { <div class="span"><CopyButton label text /></div> }.into_any()
        }
        Block::Tiles(tiles) => view! { <Tiles tiles /> }.into_any(),
        Block::Tables(tables) => {
            let listings = tables
                .into_iter()
                .map(|table| view! { <Listing table /> })
                .collect_view();
            view! { <div class="tables">{listings}</div> }.into_any()
        }
        _ => ().into_any(),
    }
}

#[component]
fn Tiles(tiles: Vec<Tile>) -> impl IntoView {
    let rows = tiles
        .iter()
        .map(|tile| vec![tile.title.clone(), tile.figure.clone(), tile.remark.clone()])
        .collect();
    App::here().exhibits.add(Exhibit::Table(Table {
        name: tr!("Key figures").into(),
        rows,
        ..Table::default()
    }));
    let tile = |Tile {
                    title,
                    figure,
                    remark,
                }| {
        view! {
            <div class="card">
                <dt><Rich text=title explains=true /></dt>
                <dd class="figure">{figure}</dd>
                <dd class="aside"><Rich text=remark /></dd>
            </div>
        }
    };
    view! { <dl class="tiles">{tiles.into_iter().map(tile).collect_view()}</dl> }
}
