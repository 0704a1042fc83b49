//! Draws the blocks of a card.

use super::bulletin::BulletinView;
use super::fields::Fields;
use super::places::PlaceTableView;
use super::table::TableView;
use crate::browser::script;
use crate::export::{file_name, plain_csv};
use crate::ui::charts::{ChartLegend, FilmPlayer, Plot};
use crate::ui::dialogs::ReportButton;
use crate::ui::gallery::Gallery;
use crate::ui::opening::data_files::FileBox;
use crate::ui::state::{App, Exportable};
use crate::ui::widgets::{BulletList, CopyButton, Messages, RichText};
use denguelab_document::{Block, Table, Tile};
use denguelab_scenario::{FileSlot, Level, Message};
use denguelab_words::tr;
use leptos::html::Div;
use leptos::prelude::*;
use std::mem::{Discriminant, discriminant};
use std::sync::Arc;

/// A block is made again only when its key changes. So a chart or a field keeps its element, and the
/// focus, while its contents change.
#[derive(Clone, PartialEq, Eq, Hash)]
struct BlockKey {
    index: usize,
    kind: Discriminant<Block>,
    /// What the block's element reads only once: a title, or a file's slot.
    name: String,
}

fn block_key((index, block): (usize, &Block)) -> BlockKey {
    let name = match block {
        Block::Folded(title, ..) => title,
        Block::Opener(slot, _) => slot.source_key(),
        _ => "",
    };
    BlockKey {
        index,
        kind: discriminant(block),
        name: name.into(),
    }
}

#[component]
pub fn Blocks(
    #[prop(into)] blocks: Signal<Vec<Block>>,
    /// Draws a [`Block::JobResult`].
    #[prop(optional, into)]
    job_result: ViewFn,
) -> impl IntoView {
    let block_keys: Memo<Vec<BlockKey>> =
        Memo::new(move |_| blocks.read().iter().enumerate().map(block_key).collect());
    let block_view = move |BlockKey { index, .. }| {
        let block = Memo::new(move |_| blocks.read().get(index).cloned());
        view! { <BlockView block job_result=job_result.clone() /> }
    };
    view! { <For each=move || block_keys.get() key=BlockKey::clone children=block_view /> }
}

#[component]
fn BlockView(block: Memo<Option<Block>>, job_result: ViewFn) -> AnyView {
    match block.get_untracked() {
        Some(Block::JobResult) => job_result.run(),
        Some(Block::Chart(_)) => chart_block(block),
        Some(Block::Film(_)) => film_block(block),
        Some(Block::Fields(_)) => fields_block(block),
        Some(Block::Opener(slot, _)) => file_block(block, slot),
        Some(Block::Folded(title, ..)) => folded_block(block, title),
        _ => {
            let redrawn = move || block.get().map(|block| view! { <StatelessBlock block /> });
            redrawn.into_any()
        }
    }
}

fn chart_block(block: Memo<Option<Block>>) -> AnyView {
    let chart = Memo::new(move |_| match block.get() {
        Some(Block::Chart(chart)) => Some(*chart),
        _ => None,
    });
    view! {
        <ChartLegend chart />
        <Plot chart />
    }
    .into_any()
}

fn film_block(block: Memo<Option<Block>>) -> AnyView {
    let film = Memo::new(move |_| match block.get() {
        Some(Block::Film(film)) => Some(*film),
        _ => None,
    });
    view! { <FilmPlayer film /> }.into_any()
}

fn fields_block(block: Memo<Option<Block>>) -> AnyView {
    let fields = Memo::new(move |_| match block.get() {
        Some(Block::Fields(fields)) => fields,
        _ => Vec::new(),
    });
    view! { <Fields fields /> }.into_any()
}

fn file_block(block: Memo<Option<Block>>, file_slot: FileSlot) -> AnyView {
    let description = Memo::new(move |_| match block.get() {
        Some(Block::Opener(_, description)) => description,
        _ => String::new(),
    });
    view! { <FileBox file_slot description /> }.into_any()
}

fn folded_block(block: Memo<Option<Block>>, title: String) -> AnyView {
    let is_open = Memo::new(move |_| matches!(block.get(), Some(Block::Folded(_, true, _))));
    let blocks = Memo::new(move |_| match block.get() {
        Some(Block::Folded(.., blocks)) => blocks,
        _ => Vec::new(),
    });
    view! {
        <details class="folded" prop:open=is_open>
            <summary>{title}</summary>
            <Blocks blocks />
        </details>
    }
    .into_any()
}

/// A block that can be drawn afresh at each change.
#[component]
fn StatelessBlock(block: Block) -> impl IntoView {
    let app = App::from_context();
    match block {
        Block::Summary(text) => view! {
            <p class="summary" data-testid="summary"><RichText text with_glossary=true /></p>
        }
        .into_any(),
        Block::Aside(text) => {
            view! { <p class="aside"><RichText text with_glossary=true /></p> }.into_any()
        }
        Block::Prose(text) => view! { <p class="prose">{text}</p> }.into_any(),
        Block::List(title, points) => view! { <BulletList title points /> }.into_any(),
        Block::Report(title, blocks) => view! { <ReportButton title blocks /> }.into_any(),
        Block::Gallery(shelf_id) => view! { <Gallery shelf_id /> }.into_any(),
        Block::Drawing(drawing) => {
            let svg = drawing.svg();
            app.exportables.register(Exportable::Drawing(drawing));
            markup_block(svg)
        }
        Block::Markup(markup) => markup_block(markup),
        Block::Notice(message) => notice_block(app, message),
        Block::Copy(label, text) => {
            view! { <div class="span"><CopyButton label text /></div> }.into_any()
        }
        Block::Places(places) => view! { <PlaceTableView places /> }.into_any(),
        Block::Bulletin(bulletin) => view! { <BulletinView bulletin /> }.into_any(),
        Block::Download(label, table) => {
            let save = move |_| script::save(&file_name(&table.name, "csv"), &plain_csv(&table));
            view! { <div class="span"><button type="button" on:click=save>{label}</button></div> }
                .into_any()
        }
        Block::Tiles(tiles) => view! { <Tiles tiles /> }.into_any(),
        Block::Tables(tables) => {
            let tables = tables
                .into_iter()
                .map(|table| view! { <TableView table /> })
                .collect_view();
            view! { <div class="tables">{tables}</div> }.into_any()
        }
        _ => ().into_any(),
    }
}

fn markup_block(markup: String) -> AnyView {
    view! { <div class="markup" tabindex="0" inner_html=markup></div> }.into_any()
}

/// A warning or remark that stands above the view, or on another card, is hidden. It stays in its
/// card, from which an export takes it.
fn notice_block(app: App, message: Message) -> AnyView {
    let text: Arc<str> = message.text.as_str().into();
    let is_error = message.level == Level::Error;
    let element = NodeRef::<Div>::new();
    let note = Arc::clone(&text);
    Effect::new(move || {
        // A note in a fold may be out of sight, so it hides no other.
        if let Some(element) = element.get()
            && matches!(element.closest("details"), Ok(None))
        {
            app.shown_notes.register(Arc::clone(&note));
        }
    });
    let is_repeat = move || {
        let is_caveat = app.caveats().iter().any(|caveat| **caveat == *text);
        !is_error && (is_caveat || app.shown_notes.is_repeat(&text))
    };
    view! {
        <div node_ref=element class:absent=is_repeat>
            <Messages messages=vec![message] />
        </div>
    }
    .into_any()
}

#[component]
fn Tiles(tiles: Vec<Tile>) -> impl IntoView {
    let as_row = |tile: &Tile| vec![tile.title.clone(), tile.figure.clone(), tile.remark.clone()];
    let table = Table {
        name: tr!("Key figures").into(),
        rows: tiles.iter().map(as_row).collect(),
        ..Table::default()
    };
    let app = App::from_context();
    app.exportables.register(Exportable::Table(table));

    let tile_view = |tile: Tile| {
        view! {
            <div class="card">
                <dt><RichText text=tile.title with_glossary=true /></dt>
                <dd class="figure">{tile.figure}</dd>
                <dd class="aside"><RichText text=tile.remark /></dd>
            </div>
        }
    };
    view! { <dl class="tiles">{tiles.into_iter().map(tile_view).collect_view()}</dl> }
}
