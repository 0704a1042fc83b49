//! Files and pasted tables of cases and weather.

use crate::browser::{files, script};
use crate::sharing::{expect_file, without_files};
use crate::ui::state::App;
use crate::ui::widgets::{FileButton, Rich};
use crate::weather;
use denguelab_document::WEATHER_SLOT;
use denguelab_scenario::data::is_weather;
use denguelab_scenario::keys;
use denguelab_words::tr;
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::JsValue;

/// `file` is a file, or pasted text.
pub fn open(app: App, slot: usize, file: &JsValue) {
    if slot == WEATHER_SLOT {
        let has_file = files::is_open(slot);
        files::open(slot, file);
        app.address.edit(|link| weather::expect_file(link, has_file));
        return app.files_changed();
    }
    let is_awaited =
        !files::is_open(slot) && untrack(|| app.address.get(keys::SOURCES[slot])).as_deref() == Some(keys::FROM_FILE);
    files::open(slot, file);
    app.address.edit(|link| {
        if slot == 0 && !is_awaited && link.get(keys::WEATHER_SOURCE) == Some(keys::FROM_DATA) {
            weather::forget(link);
        }
        expect_file(link, slot, is_awaited);
    });
    app.files_changed();
}

/// Opens a file as weather if its headings say so, and else as the cases.
pub fn open_by_headings(app: App, file: JsValue) {
    spawn_local(async move {
        let beginning = script::beginning(&file).await.ok().and_then(|text| text.as_string()).unwrap_or_default();
        open(app, if is_weather(&beginning) { WEATHER_SLOT } else { 0 }, &file);
    });
}

/// `holds` says what the slot holds now.
#[component]
pub fn Opener(place: usize, holds: Memo<String>) -> impl IntoView {
    let app = App::here();
    let (is_pasting, pasted) = (RwSignal::new(false), RwSignal::new(String::new()));
    let read = move |_| {
        open(app, place, &pasted.get_untracked().into());
        is_pasting.set(false);
    };
    let is_held = move || {
        app.file_opened.track();
        files::is_open(place)
    };
    let forget = move |_| {
        files::forget();
        app.address.edit(|link| {
            without_files(link);
            weather::forget(link);
        });
        app.files_changed();
    };
    let label = [tr!("Open a file…"), tr!("Open a second file…"), tr!("Open weather…")][place];
    view! {
        <div class="opener" data-slot=place>
            <p>{move || view! { <Rich text=holds.get() /> }}</p>
            <FileButton label take=move |file| open(app, place, file) />
            <button type="button" on:click=move |_| is_pasting.set(!is_pasting.get_untracked())>{tr!("Paste…")}</button>
            <Show when=is_held><button type="button" class="quiet" on:click=forget>{tr!("Forget my data")}</button></Show>
            <Show when=move || is_pasting.get()>
                <textarea
                    aria-label=tr!("Pasted table")
                    rows="5"
                    wrap="off"
                    placeholder=tr!("Paste cells from a spreadsheet, or any table of text")
                    bind:value=pasted
                ></textarea>
                <button type="button" class="primary" on:click=read>{tr!("Read the table")}</button>
            </Show>
        </div>
    }
}
