//! The way in: models, presets and the papers' figures as pictures, with a search.

mod library;
mod thumbnail;

pub use library::Library;

use crate::drafts::Draft;
use crate::ui::opening::ScenarioLink;
use crate::ui::opening::models::draft_title;
use crate::ui::state::{App, refresh};
use crate::ui::widgets::{Loaded, Rich, WorkStatus, on_demand};
use denguelab_document::gallery::{Item, Opening, Shelf};
use denguelab_scenario::page::Sheet;
use denguelab_scenario::{Link, keys};
use denguelab_words::{say, tr};
use leptos::prelude::*;
use thumbnail::Thumbnail;
use wasm_split_helpers::wasm_split;

#[component]
pub fn Gallery(
    /// The one shelf to show until a search is typed. Without it, the gallery leads with the present model.
    #[prop(optional)]
    shelf: Option<String>,
) -> impl IntoView {
    let (library, search) = (Library::here(), RwSignal::new(String::new()));
    refresh(library.was_opened, true);
    // A phone's keyboard would cover the pictures.
    let takes_focus = shelf.is_none()
        && matches!(window().match_media("(pointer: fine)"), Ok(Some(own)) if own.matches());
    // The search is here before the shelves are, so that no letter is lost.
    view! {
        <div class="gallery" aria-busy=move || library.listing.busy.get().to_string()>
            <input
                type="search"
                aria-label=tr!("Search the gallery")
                placeholder=tr!("Search: coexist, seasons, wave…")
                autofocus=takes_focus
                bind:value=search
            />
            {on_demand(move || shelves(shelf.clone(), search))}
        </div>
    }
}

#[wasm_split(gallery, fallible)]
fn shelves(shelf: Option<String>, search: RwSignal<String>) -> Loaded {
    Ok(ViewFn::from(
        move || view! { <Shelves shelf=shelf.clone() search /> },
    ))
}

#[component]
fn Shelves(shelf: Option<String>, search: RwSignal<String>) -> impl IntoView {
    let (app, library) = (App::here(), Library::here());
    let shelves = Memo::new(move |_| {
        let (listed, search) = (library.shelves.get(), search.get());
        let mut shelves: Vec<Shelf> = match &shelf {
            _ if !search.trim().is_empty() => [drafts(app), models(app)]
                .iter()
                .chain(&listed)
                .map(|shelf| shelf.matching(&search))
                .collect(),
            Some(id) => listed
                .into_iter()
                .filter(|own| own.id == *id)
                .map(|own| Shelf {
                    title: String::new(),
                    ..own
                })
                .collect(),
            None => {
                let presets = app
                    .sheet
                    .get_untracked()
                    .filter(|sheet| !sheet.edited)
                    .map(|sheet| presets(&sheet));
                let papers = listed
                    .into_iter()
                    .filter(|own| keys::PAPERS.contains(&own.id.as_str()));
                [drafts(app), models(app)]
                    .into_iter()
                    .chain(presets)
                    .chain(papers)
                    .collect()
            }
        };
        shelves.retain(|shelf| !shelf.items.is_empty());
        shelves
    });
    let headings = move || {
        shelves
            .read()
            .iter()
            .map(|shelf| (shelf.id.clone(), shelf.title.clone()))
            .collect::<Vec<_>>()
    };
    let status = move || match shelves.read().is_empty() {
        true if library.listing.busy.get() => tr!("Computing…"),
        true if !search.read().is_empty() => tr!("Nothing has all of these words."),
        _ => "",
    };
    view! {
        <p class="aside" role="status">{status}</p>
        <For each=headings key=Clone::clone children=move |(id, title)| view! { <OneShelf id title shelves /> } />
        <Show when=move || library.listing.interruption.read().is_some()><WorkStatus work=library.listing /></Show>
    }
}

#[component]
fn OneShelf(id: String, title: String, shelves: Memo<Vec<Shelf>>) -> impl IntoView {
    let items = move || {
        shelves
            .read()
            .iter()
            .find(|shelf| shelf.id == id)
            .map_or_else(Vec::new, |shelf| shelf.items.clone())
    };
    let identity = |item: &Item| (item.link.clone(), item.title.clone(), item.tags.clone());
    view! {
        {(!title.is_empty()).then(|| view! { <h2>{title}</h2> })}
        <ul class="shelf"><For each=items key=identity let:item><li><Tile item /></li></For></ul>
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
    view! {
        <ScenarioLink link=Link::parse(&link) opening identity=title.clone()>
            <Thumbnail link />
            <strong><Rich text=title /></strong>
            <span class="aside">{caption}</span>
            {tags.into_iter().map(|tag| view! { <span class="tag">{tag}</span> }).collect_view()}
        </ScenarioLink>
    }
}

fn models(app: App) -> Shelf {
    Shelf {
        id: "models".into(),
        title: tr!("Models").into(),
        items: app.models.read().iter().map(Item::of_model).collect(),
    }
}

fn drafts(app: App) -> Shelf {
    let item =
        |draft: &Draft| Item::new(&draft_title(draft), draft.link.to_string(), Opening::Model);
    Shelf {
        id: "drafts".into(),
        title: tr!("Your drafts").into(),
        items: app.drafts.read().iter().map(item).collect(),
    }
}

fn presets(sheet: &Sheet) -> Shelf {
    let default = Item::new(
        tr!("Default values"),
        format!("{}={}", keys::MODEL, sheet.id),
        Opening::Preset,
    );
    let items = [default].into_iter().chain(
        sheet
            .presets
            .iter()
            .map(|preset| Item::of_preset(&sheet.id, preset)),
    );
    Shelf {
        id: Shelf::id_of_presets(&sheet.id),
        title: say!("Presets of {}", sheet.title),
        items: items.collect(),
    }
}
