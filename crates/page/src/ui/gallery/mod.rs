//! The gallery: models, presets and the papers' figures as pictures, with a search.

mod cache;
mod shelves;
mod thumbnail;

pub use cache::GalleryCache;

use crate::ui::opening::ScenarioLink;
use crate::ui::state::{App, set_if_changed};
use crate::ui::widgets::{Loaded, RichText, ShowAll, WorkerStatus, on_demand};
use denguelab_document::gallery::{Item, Shelf};
use denguelab_scenario::Link;
use denguelab_words::tr;
use leptos::prelude::*;
use shelves::{LEADING_TILES, shelves_to_show};
use thumbnail::Thumbnail;
use wasm_split_helpers::wasm_split;

#[component]
pub fn Gallery(
    /// The one shelf to show until a search is typed. Without it, the gallery shows an overview.
    #[prop(optional)]
    shelf_id: Option<String>,
) -> impl IntoView {
    let cache = GalleryCache::from_context();
    let search = RwSignal::new(String::new());
    set_if_changed(cache.was_opened, true);
    // A phone's keyboard would cover the pictures.
    let takes_focus = shelf_id.is_none() && has_fine_pointer();
    // The search box is not loaded on demand, so that nothing typed meanwhile is lost.
    view! {
        <div class="gallery" aria-busy=move || cache.shelf_worker.is_busy.get().to_string()>
            <input
                type="search"
                aria-label=tr!("Search the gallery")
                placeholder=tr!("Search: coexist, seasons, wave…")
                autofocus=takes_focus
                bind:value=search
            />
            {on_demand(move || load_shelves(shelf_id.clone(), search))}
        </div>
    }
}

fn has_fine_pointer() -> bool {
    matches!(window().match_media("(pointer: fine)"), Ok(Some(query)) if query.matches())
}

#[wasm_split(gallery, fallible)]
fn load_shelves(shelf_id: Option<String>, search: RwSignal<String>) -> Loaded {
    let shelves = move || view! { <Shelves shelf_id=shelf_id.clone() search /> };
    Ok(ViewFn::from(shelves))
}

#[component]
fn Shelves(shelf_id: Option<String>, search: RwSignal<String>) -> impl IntoView {
    let app = App::from_context();
    let cache = GalleryCache::from_context();
    let worker = cache.shelf_worker;
    let shelves = Memo::new(move |_| {
        shelves_to_show(app, cache.shelves.get(), &search.get(), shelf_id.as_deref())
    });

    let status = move || {
        if !shelves.read().is_empty() {
            ""
        } else if worker.is_busy.get() {
            tr!("Computing…")
        } else if !search.read().is_empty() {
            tr!("No item contains all of these words.")
        } else {
            ""
        }
    };
    let headings = move || shelves.read().iter().map(Heading::of).collect::<Vec<_>>();
    let shelf_view = move |heading: Heading| view! { <ShelfView heading shelves /> };
    view! {
        <p class="aside" role="status">{status}</p>
        <For each=headings key=Clone::clone children=shelf_view />
        <Show when=move || worker.is_interrupted()>
            <WorkerStatus worker />
        </Show>
    }
}

/// A shelf is made again when this changes, but not when its items do.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Heading {
    id: String,
    title: String,
    is_folded: bool,
}

impl Heading {
    fn of(shelf: &Shelf) -> Self {
        Self {
            id: shelf.id.clone(),
            title: shelf.title.clone(),
            is_folded: shelf.is_folded,
        }
    }
}

#[component]
fn ShelfView(heading: Heading, shelves: Memo<Vec<Shelf>>) -> AnyView {
    let Heading {
        id,
        title,
        is_folded,
    } = heading;
    let items = Memo::new(
        move |_| match shelves.read().iter().find(|shelf| shelf.id == id) {
            Some(shelf) => shelf.items.clone(),
            None => Vec::new(),
        },
    );
    let count = move || items.read().len();
    let is_open = RwSignal::new(!is_folded && !title.is_empty());
    let shown_items = move || {
        let mut items = items.get();
        if !is_open.get() {
            items.truncate(if is_folded { 0 } else { LEADING_TILES });
        }
        items
    };
    let item_key = |item: &Item| (item.link.clone(), item.title.clone(), item.tags.clone());
    let tiles = view! {
        <ul class="shelf">
            <For each=shown_items key=item_key let:item>
                <li><Tile item /></li>
            </For>
        </ul>
    };
    if is_folded {
        return view! {
            <details on:toggle=move |_| is_open.set(true)>
                <summary>{title}<span class="count">{count}</span></summary>
                {tiles}
            </details>
        }
        .into_any();
    }
    let has_more = move || count() > LEADING_TILES;
    view! {
        {(!title.is_empty()).then(|| view! { <h2>{title}</h2> })}
        {tiles}
        {move || has_more().then(|| view! { <ShowAll count=count() is_open /> })}
    }
    .into_any()
}

#[component]
fn Tile(item: Item) -> impl IntoView {
    let Item {
        title,
        caption,
        tags,
        link,
        opening,
        ..
    } = item;
    let tag_view = |tag: String| view! { <span class="tag">{tag}</span> };
    view! {
        <ScenarioLink link=Link::parse(&link) opening name=title.clone()>
            <Thumbnail link />
            <strong><RichText text=title /></strong>
            <span class="aside">{caption}</span>
            {tags.into_iter().map(tag_view).collect_view()}
        </ScenarioLink>
    }
}
