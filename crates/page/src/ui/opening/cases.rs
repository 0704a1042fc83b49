//! Files and pasted tables of cases and weather.

use crate::browser::{files, script};
use crate::sharing::{expect_file, without_files};
use crate::ui::state::App;
use crate::ui::widgets::{FileButton, Rich};
use crate::weather;
use denguelab_document::WEATHER_SLOT;
use denguelab_scenario::keys;
use denguelab_words::{say, tr};
use leptos::prelude::*;
use std::hash::{DefaultHasher, Hash, Hasher};
use wasm_bindgen::JsValue;

/// Pasted text has no name, so a number that follows from it tells it from other pastes.
pub fn name_of(file: &JsValue) -> String {
    let Some(text) = file.as_string() else {
        return script::text_field(file, "name").trim().into();
    };
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    say!("pasted table {}", format!("{:08X}", hasher.finish() as u32))
}

/// `file` is a file, or pasted text. A link that was waiting for a file keeps its choices, and the name that it has.
pub fn open(app: App, slot: usize, file: &JsValue) {
    let in_link = |key: &str| untrack(|| app.address.get(key));
    let source = keys::FILE_SOURCES[slot];
    let has_file = files::is_open(slot);
    let is_awaited = !has_file && in_link(source).as_deref() == Some(keys::FROM_FILE);
    let name = in_link(keys::FILE_NAMES[slot])
        .filter(|_| is_awaited)
        .unwrap_or_else(|| name_of(file));
    files::open(slot, Some(name.clone()), file);
    app.address.edit(|link| {
        if slot == WEATHER_SLOT {
            weather::expect_file(link, has_file);
        } else {
            if slot == 0 && !is_awaited && link.get(keys::WEATHER_SOURCE) == Some(keys::FROM_DATA) {
                weather::forget(link);
            }
            expect_file(link, slot, is_awaited);
        }
        link.set(keys::FILE_NAMES[slot], Some(&name));
    });
    app.files_changed();
}

/// Opens the file of cases as the weather, or that of the weather as the cases.
fn open_as_other(app: App, slot: usize) {
    let Some(file) = files::held(slot) else {
        return;
    };
    app.address.edit(|link| {
        if slot == WEATHER_SLOT {
            weather::forget(link);
            link.set(keys::DATA_PICTURE, Some("cases"));
        } else {
            without_files(link);
        }
    });
    open(app, WEATHER_SLOT - slot, &file);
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
    let source = keys::FILE_SOURCES[place];
    let is_held = move || {
        app.file_opened.track();
        files::is_open(place)
    };
    let is_movable = move || {
        place != 1 && is_held() && app.address.get(source).as_deref() == Some(keys::FROM_FILE)
    };
    let forget = move |_| {
        if place == WEATHER_SLOT {
            files::forget_weather();
        } else {
            files::forget();
        }
        app.address.edit(|link| {
            if place != WEATHER_SLOT {
                without_files(link);
            }
            weather::forget(link);
        });
        app.files_changed();
    };
    let [forget_label, other_label] = match place {
        WEATHER_SLOT => [tr!("Forget the weather"), tr!("Read as cases")],
        _ => [tr!("Forget my data"), tr!("Read as weather")],
    };
    let label = [
        tr!("Open a file…"),
        tr!("Open a second file…"),
        tr!("Open weather…"),
    ][place];
    view! {
        <div class="opener" data-slot=place>
            <p>{move || view! { <Rich text=holds.get() /> }}</p>
            <FileButton label take=move |file| super::take_in(app, vec![file.into()], Some(place)) />
            <button type="button" on:click=move |_| is_pasting.set(!is_pasting.get_untracked())>{tr!("Paste…")}</button>
            <Show when=is_movable>
                <button type="button" class="quiet" on:click=move |_| open_as_other(app, place)>{other_label}</button>
            </Show>
            <Show when=is_held><button type="button" class="quiet" on:click=forget>{forget_label}</button></Show>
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
