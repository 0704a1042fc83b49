//! Light or dark. The site follows the reader's system, and an embed its own code.

use crate::browser::Address;
use denguelab_scenario::keys;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;

/// Whether the page is dark. web/boot.js makes the same choice before this module has loaded.
pub fn follow(address: Address) -> Memo<bool> {
    let system = follow_system();
    let dark = Memo::new(move |_| {
        address.with(
            |link| match (link.get(keys::EMBED), link.get(keys::EMBED_THEME)) {
                (Some("1"), theme) if theme != Some("auto") => theme == Some("dark"),
                _ => system.get(),
            },
        )
    });
    Effect::new(move |_| {
        document()
            .document_element()?
            .class_list()
            .toggle_with_force("dark", dark.get())
            .ok()
    });
    dark
}

fn follow_system() -> ReadSignal<bool> {
    let (dark, set_dark) = signal(false);
    if let Ok(Some(query)) = window().match_media("screen and (prefers-color-scheme: dark)") {
        set_dark.set(query.matches());
        let watched = query.clone();
        let follow = Closure::<dyn Fn()>::new(move || set_dark.set(watched.matches()));
        query.set_onchange(Some(follow.into_js_value().unchecked_ref()));
    }
    dark
}
