//! Which shelves the gallery shows. The page lists the drafts and the models, and a worker the rest.
//!
//! A shelf is a titled group of scenarios in the gallery.

use crate::drafts::Draft;
use crate::ui::opening::models::draft_title;
use crate::ui::state::App;
use denguelab_document::gallery::{Item, Opening, Shelf};
use denguelab_scenario::page::Choice;
use denguelab_scenario::{Link, keys};
use denguelab_words::tr;
use leptos::prelude::*;

/// The tiles that a gallery leads with.
pub const LEADING_TILES: usize = 12;

/// The matches of a search in every shelf; without a search, the shelf `only_id` or else an
/// overview. `listed` are the worker's shelves.
pub fn shelves_to_show(
    app: App,
    listed: Vec<Shelf>,
    search: &str,
    only_id: Option<&str>,
) -> Vec<Shelf> {
    let mut shelves = if !search.trim().is_empty() {
        search_results(app, &listed, search)
    } else if let Some(id) = only_id {
        without_title(listed, id)
    } else {
        overview(app, &listed)
    };
    shelves.retain(|shelf| !shelf.items.is_empty());
    shelves
}

fn search_results(app: App, listed: &[Shelf], search: &str) -> Vec<Shelf> {
    [draft_shelf(app), model_shelf(app)]
        .iter()
        .chain(listed)
        .map(|shelf| shelf.matching(search))
        .collect()
}

/// Only the shelf with this id, with no title.
fn without_title(mut listed: Vec<Shelf>, id: &str) -> Vec<Shelf> {
    listed.retain(|shelf| shelf.id == id);
    for shelf in &mut listed {
        shelf.title.clear();
    }
    listed
}

/// The drafts and the first models, then a folded shelf for each model, the open one first.
fn overview(app: App, listed: &[Shelf]) -> Vec<Shelf> {
    let mut leading = model_shelf(app);
    leading.items.truncate(LEADING_TILES);
    let mut shelves = vec![draft_shelf(app), leading];

    let open_id = app.sheet.get_untracked().map(|sheet| sheet.id.clone());
    let mut models = app.models.get();
    if let Some(index) = models
        .iter()
        .position(|model| Some(&model.id) == open_id.as_ref())
    {
        models[..=index].rotate_right(1);
    }
    if !listed.is_empty() {
        shelves.extend(models.iter().map(|model| folded_shelf(model, listed)));
    }
    shelves
}

fn model_shelf(app: App) -> Shelf {
    let items = app.models.read().iter().map(Item::of_model).collect();
    Shelf::new("models", tr!("Models"), items)
}

fn draft_shelf(app: App) -> Shelf {
    let draft_item =
        |draft: &Draft| Item::new(&draft_title(draft), draft.link.to_string(), Opening::Model);
    let items = app.drafts.read().iter().map(draft_item).collect();
    Shelf::new("drafts", tr!("Your drafts"), items)
}

/// A model's default values, its presets, and the papers' figures that use it.
fn folded_shelf(model: &Choice, listed: &[Shelf]) -> Shelf {
    let id = Shelf::id_of_presets(&model.id);
    let mut items = vec![Item::new(
        tr!("Default values"),
        Item::of_model(model).link,
        Opening::Preset,
    )];
    if let Some(presets) = listed.iter().find(|shelf| shelf.id == id) {
        items.extend_from_slice(&presets.items);
    }
    let papers = listed
        .iter()
        .filter(|shelf| keys::PAPERS.contains(&shelf.id.as_str()));
    for item in papers.flat_map(|shelf| &shelf.items) {
        if Link::parse(&item.link).get(keys::MODEL) == Some(&model.id) {
            items.push(item.clone());
        }
    }
    Shelf {
        is_folded: true,
        ..Shelf::new(&id, &model.title, items)
    }
}
