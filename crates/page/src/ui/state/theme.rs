//! Light or dark. The site follows the reader's system, and an embed follows its link.

use crate::browser::Address;
use denguelab_scenario::{Link, keys};
use leptos::prelude::*;
use wasm_bindgen::prelude::*;

/// Keeps the root element's class `dark` up to date, and returns whether the page is dark.
/// web/boot.js makes the same choice before this module has loaded.
pub fn follow(address: Address) -> Memo<bool> {
    let system_is_dark = follow_system();
    let is_dark = Memo::new(move |_| {
        address
            .with(is_dark_in_link)
            .unwrap_or_else(|| system_is_dark.get())
    });
    Effect::new(move |_| {
        let classes = document().document_element()?.class_list();
        classes.toggle_with_force("dark", is_dark.get()).ok()
    });
    is_dark
}

/// `None` if the link leaves the choice to the system. An embed is light unless it says otherwise.
fn is_dark_in_link(link: &Link) -> Option<bool> {
    let is_embedded = link.get(keys::EMBED) == Some("1");
    let theme = link.get(keys::EMBED_THEME);
    if is_embedded && theme != Some("auto") {
        Some(theme == Some("dark"))
    } else {
        None
    }
}

fn follow_system() -> ReadSignal<bool> {
    let (is_dark, set_dark) = signal(false);
    if let Ok(Some(query)) = window().match_media("screen and (prefers-color-scheme: dark)") {
        set_dark.set(query.matches());
        let watched_query = query.clone();
        let on_change = Closure::<dyn Fn()>::new(move || set_dark.set(watched_query.matches()));
        query.set_onchange(Some(on_change.into_js_value().unchecked_ref()));
    }
    is_dark
}
