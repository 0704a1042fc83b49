//! The gallery: models, presets and the papers' figures as pictures, with a search.

mod cache;
mod shelves;
mod thumbnail;

pub use cache::GalleryCache;

use crate::ui::opening::ScenarioLink;
use crate::ui::state::{App, set_if_changed};
use crate::ui::widgets::{Loaded, RichText, WorkerStatus, on_demand};
use denguelab_document::gallery::{Item, Shelf};
use denguelab_scenario::Link;
use denguelab_words::tr;
use leptos::prelude::*;
use shelves::shelves_to_show;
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
            tr!("Nothing has all of these words.")
        } else {
            ""
        }
    };
    let ids_and_titles = move || {
        let id_and_title = |shelf: &Shelf| (shelf.id.clone(), shelf.title.clone());
        shelves.read().iter().map(id_and_title).collect::<Vec<_>>()
    };
    let shelf_view = move |(id, title): (String, String)| view! { <ShelfView id title shelves /> };
    view! {
        <p class="aside" role="status">{status}</p>
        <For each=ids_and_titles key=Clone::clone children=shelf_view />
        <Show when=move || worker.is_interrupted()>
            <WorkerStatus worker />
        </Show>
    }
}

#[component]
fn ShelfView(id: String, title: String, shelves: Memo<Vec<Shelf>>) -> impl IntoView {
    let items = move || match shelves.read().iter().find(|shelf| shelf.id == id) {
        Some(shelf) => shelf.items.clone(),
        None => Vec::new(),
    };
    let item_key = |item: &Item| (item.link.clone(), item.title.clone(), item.tags.clone());
    let heading = (!title.is_empty()).then(|| view! { <h2>{title}</h2> });
    view! {
        {heading}
        <ul class="shelf">
            <For each=items key=item_key let:item>
                <li><Tile item /></li>
            </For>
        </ul>
    }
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
