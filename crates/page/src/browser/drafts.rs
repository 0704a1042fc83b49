//! Edited models, kept in the browser. Each has a key of its own, so that two tabs cannot overwrite each other's.

use crate::drafts::{DRAFT_PREFIX, Draft};
use denguelab_scenario::Link;
use leptos::prelude::window;
use web_sys::Storage;

/// A sandboxed frame or a private window may refuse it.
fn storage() -> Option<Storage> {
    window().local_storage().ok()?
}

/// The newest first.
pub fn all() -> Vec<Draft> {
    let Some(storage) = storage() else {
        return Vec::new();
    };
    let keys = (0..storage.length().unwrap_or(0)).filter_map(|place| storage.key(place).ok()?);
    let mut drafts: Vec<Draft> = Vec::new();
    for draft in keys.filter_map(|key| Draft::read(&key, &storage.get_item(&key).ok()??)) {
        drafts.insert(
            drafts.partition_point(|newer| newer.saved > draft.saved),
            draft,
        );
    }
    drafts
}

/// Keeps `link` in the draft that holds the text of `before`, or else in a new one. Gives `None` if it cannot.
pub fn keep(before: &Link, link: &Link, title: &str) -> Option<()> {
    let saved = js_sys::Date::now();
    let continued = all().into_iter().find(|draft| {
        [before, link]
            .iter()
            .any(|own| draft.link.packed_text() == own.packed_text())
    });
    let key = continued.map_or_else(|| format!("{DRAFT_PREFIX}{saved}"), |draft| draft.key);
    let draft = Draft {
        key,
        saved,
        title: title.into(),
        link: link.clone(),
    };
    storage()?.set_item(&draft.key, &draft.stored()).ok()
}

pub fn delete(draft: &Draft) -> Option<()> {
    storage()?.remove_item(&draft.key).ok()
}

/// Gives the draft that holds this link's text, if there is one, the link's values.
pub fn update(link: &Link) -> Option<()> {
    let draft = all()
        .into_iter()
        .find(|draft| draft.link.packed_text() == link.packed_text())?;
    storage()?
        .set_item(
            &draft.key,
            &Draft {
                link: link.clone(),
                ..draft.clone()
            }
            .stored(),
        )
        .ok()
}
