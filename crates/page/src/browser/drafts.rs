//! Edited models in the browser's local storage. Each has a separate key, so that one tab cannot
//! overwrite another's drafts. A function that writes returns `None` if it could not.

use crate::drafts::{DRAFT_PREFIX, Draft};
use denguelab_scenario::Link;
use leptos::prelude::window;
use web_sys::Storage;

/// A sandboxed frame or a private window may refuse it.
pub(super) fn storage() -> Option<Storage> {
    window().local_storage().ok()?
}

fn read_entry(storage: &Storage, index: u32) -> Option<Draft> {
    let key = storage.key(index).ok()??;
    let stored = storage.get_item(&key).ok()??;
    Draft::parse(&key, &stored)
}

fn write(draft: &Draft) -> Option<()> {
    storage()?.set_item(&draft.key, &draft.serialize()).ok()
}

/// The newest first.
pub fn all() -> Vec<Draft> {
    let Some(storage) = storage() else {
        return Vec::new();
    };
    let mut drafts: Vec<Draft> = Vec::new();
    for index in 0..storage.length().unwrap_or(0) {
        if let Some(draft) = read_entry(&storage, index) {
            let newer_count = drafts.partition_point(|other| other.saved_at > draft.saved_at);
            drafts.insert(newer_count, draft);
        }
    }
    drafts
}

/// Saves `link` over the draft that holds its text or that of `previous`, or else as a new draft.
pub fn save(previous: &Link, link: &Link, title: &str) -> Option<()> {
    let saved_at = js_sys::Date::now();
    let existing = all()
        .into_iter()
        .find(|draft| draft.has_text_of(previous) || draft.has_text_of(link));
    let key = match existing {
        Some(draft) => draft.key,
        None => format!("{DRAFT_PREFIX}{saved_at}"),
    };
    write(&Draft {
        key,
        saved_at,
        title: title.into(),
        link: link.clone(),
    })
}

pub fn delete(draft: &Draft) -> Option<()> {
    storage()?.remove_item(&draft.key).ok()
}

/// Gives this link's values to the draft that holds its text, if there is one.
pub fn update(link: &Link) -> Option<()> {
    let mut draft = all().into_iter().find(|draft| draft.has_text_of(link))?;
    draft.link = link.clone();
    write(&draft)
}
