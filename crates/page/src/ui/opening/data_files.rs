//! Files and pasted tables of cases and weather.

use crate::browser::{files, script};
use crate::ui::state::App;
use crate::ui::widgets::{FileButton, RichText};
use crate::{series, weather};
use denguelab_scenario::{FileSlot, keys};
use denguelab_words::{say, tr};
use leptos::prelude::*;
use std::hash::{DefaultHasher, Hash, Hasher};
use wasm_bindgen::JsValue;
use web_sys::File;

/// Pasted text has no name, so it is named by its hash.
pub fn name_of(file: &JsValue) -> String {
    let Some(text) = file.as_string() else {
        return script::text_field(file, "name").trim().into();
    };
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    let hash = format!("{:08X}", hasher.finish() as u32);
    say!("pasted table {}", hash)
}

/// `file` is a file, or pasted text. A link that was waiting for a file keeps its choices, and its
/// name for the file.
pub fn open(app: App, slot: FileSlot, file: &JsValue) {
    let replaces_file = files::is_open(slot);
    let link_needs_file = untrack(|| app.address.has_value(slot.source_key(), keys::FROM_FILE));
    let is_awaited = link_needs_file && !replaces_file;
    let name = match untrack(|| app.address.get(slot.name_key())) {
        Some(name_in_link) if is_awaited => name_in_link,
        _ => name_of(file),
    };

    files::open(slot, Some(name.clone()), file);
    app.address.edit(|link| {
        if slot == FileSlot::Weather {
            weather::prepare_for_file(link, replaces_file);
        } else {
            let cases_held_weather = link.get(keys::WEATHER_SOURCE) == Some(keys::FROM_DATA);
            if slot == FileSlot::Cases && !is_awaited && cases_held_weather {
                weather::remove_unless_packed(link);
            }
            series::prepare_for_file(link, slot, is_awaited);
        }
        link.set(slot.name_key(), Some(&name));
    });
    app.notify_files_changed();
}

fn reopen_cases_as_weather(app: App) {
    if let Some(file) = files::file_in(FileSlot::Cases) {
        app.address.edit(series::remove_files);
        open(app, FileSlot::Weather, &file);
    }
}

fn reopen_weather_as_cases(app: App) {
    if let Some(file) = files::file_in(FileSlot::Weather) {
        app.address.edit(|link| {
            weather::remove_unless_packed(link);
            link.set(keys::DATA_PICTURE, Some("cases"));
        });
        open(app, FileSlot::Cases, &file);
    }
}

fn forget_weather(app: App) {
    files::forget(FileSlot::Weather);
    app.address.edit(weather::remove_unless_packed);
    app.notify_files_changed();
}

fn forget_all(app: App) {
    files::forget_all();
    app.address.edit(|link| {
        series::remove_files(link);
        weather::remove_unless_packed(link);
    });
    app.notify_files_changed();
}

/// The box in which a slot's file is picked, dropped, pasted or forgotten.
#[component]
pub fn FileBox(
    file_slot: FileSlot,
    /// What the slot holds now.
    description: Memo<String>,
) -> impl IntoView {
    let app = App::from_context();
    let is_pasting = RwSignal::new(false);
    let pasted = RwSignal::new(String::new());

    let has_file = move || {
        app.files_changed.track();
        files::is_open(file_slot)
    };
    let can_reopen = move || {
        file_slot != FileSlot::SecondSeries
            && has_file()
            && app
                .address
                .has_value(file_slot.source_key(), keys::FROM_FILE)
    };

    let on_file = move |file: &File| super::open_files(app, vec![file.into()], Some(file_slot));
    let toggle_pasting = move |_| is_pasting.set(!is_pasting.get_untracked());
    let open_pasted = move |_| {
        open(app, file_slot, &pasted.get_untracked().into());
        is_pasting.set(false);
    };
    let reopen = move |_| match file_slot {
        FileSlot::Weather => reopen_weather_as_cases(app),
        _ => reopen_cases_as_weather(app),
    };
    let forget = move |_| match file_slot {
        FileSlot::Weather => forget_weather(app),
        _ => forget_all(app),
    };

    let open_label = match file_slot {
        FileSlot::Cases => tr!("Open a file…"),
        FileSlot::SecondSeries => tr!("Open a second file…"),
        FileSlot::Weather => tr!("Open weather…"),
    };
    let reopen_label = match file_slot {
        FileSlot::Weather => tr!("Read as cases"),
        _ => tr!("Read as weather"),
    };
    let forget_label = match file_slot {
        FileSlot::Weather => tr!("Forget the weather"),
        _ => tr!("Forget my data"),
    };
    view! {
        <div class="opener" data-slot=file_slot.index()>
            <p>{move || view! { <RichText text=description.get() /> }}</p>
            <FileButton label=open_label on_file />
            <button type="button" on:click=toggle_pasting>{tr!("Paste…")}</button>
            <Show when=can_reopen>
                <button type="button" class="quiet" on:click=reopen>{reopen_label}</button>
            </Show>
            <Show when=has_file>
                <button type="button" class="quiet" on:click=forget>{forget_label}</button>
            </Show>
            <Show when=move || is_pasting.get()>
                <textarea
                    aria-label=tr!("Pasted table")
                    rows="5"
                    wrap="off"
                    placeholder=tr!("Paste cells from a spreadsheet, or any table of text")
                    bind:value=pasted
                ></textarea>
                <button type="button" class="primary" on:click=open_pasted>
                    {tr!("Read the table")}
                </button>
            </Show>
        </div>
    }
}
