//! Which shelves the gallery shows. The page fills three itself; a worker lists the others.
//!
//! A shelf is a titled group of scenarios in the gallery.

use crate::drafts::Draft;
use crate::ui::opening::models::draft_title;
use crate::ui::state::App;
use denguelab_document::gallery::{Item, Opening, Shelf};
use denguelab_scenario::keys;
use denguelab_scenario::page::ModelDescription;
use denguelab_words::{say, tr};
use leptos::prelude::*;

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
        overview(app, listed)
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

/// The drafts, the models, the current model's presets and the papers' figures.
fn overview(app: App, listed: Vec<Shelf>) -> Vec<Shelf> {
    let mut shelves = vec![draft_shelf(app), model_shelf(app)];
    if let Some(sheet) = app.sheet.get_untracked()
        && !sheet.edited
    {
        shelves.push(preset_shelf(&sheet));
    }
    for shelf in listed {
        if keys::PAPERS.contains(&shelf.id.as_str()) {
            shelves.push(shelf);
        }
    }
    shelves
}

fn model_shelf(app: App) -> Shelf {
    Shelf {
        id: "models".into(),
        title: tr!("Models").into(),
        items: app.models.read().iter().map(Item::of_model).collect(),
    }
}

fn draft_shelf(app: App) -> Shelf {
    let draft_item =
        |draft: &Draft| Item::new(&draft_title(draft), draft.link.to_string(), Opening::Model);
    Shelf {
        id: "drafts".into(),
        title: tr!("Your drafts").into(),
        items: app.drafts.read().iter().map(draft_item).collect(),
    }
}

fn preset_shelf(sheet: &ModelDescription) -> Shelf {
    let default_link = format!("{}={}", keys::MODEL, sheet.id);
    let defaults = Item::new(tr!("Default values"), default_link, Opening::Preset);
    let mut items = vec![defaults];
    for preset in &sheet.presets {
        items.push(Item::of_preset(&sheet.id, preset));
    }
    Shelf {
        id: Shelf::id_of_presets(&sheet.id),
        title: say!("Presets of {}", sheet.title),
        items,
    }
}
