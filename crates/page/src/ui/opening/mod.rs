//! Takes in the user's files, by picker, drop or paste, and opens scenarios.

pub mod cases;
mod link;
pub mod models;
mod sorting;

pub use link::ScenarioLink;

use crate::ui::state::App;
use crate::ui::widgets::not_loaded;
use denguelab_document::WEATHER_SLOT;
use denguelab_scenario::View;
use leptos::ev;
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::{JsCast, JsValue};
use wasm_split_helpers::{SplitLoaderError, wasm_split};
use web_sys::{DataTransfer, DragEvent, Element};

fn files_in(transfer: Option<DataTransfer>) -> Vec<JsValue> {
    let Some(files) = transfer.and_then(|transfer| transfer.files()) else {
        return Vec::new();
    };
    (0..files.length())
        .filter_map(|index| files.get(index))
        .map(JsValue::from)
        .collect()
}

fn within(event: &web_sys::Event, selector: &str) -> bool {
    event
        .target()
        .and_then(|target| target.dyn_into::<Element>().ok()?.closest(selector).ok()?)
        .is_some()
}

/// `slot` is that of the box that they were dropped on.
fn take_in(app: App, files: Vec<JsValue>, slot: Option<usize>) {
    spawn_local(async move {
        if open(app, files, slot).await.is_err() {
            app.file_error.set(Some(not_loaded()));
        }
    });
}

#[wasm_split(editor, fallible)]
fn open(app: App, files: Vec<JsValue>, slot: Option<usize>) -> Result<(), SplitLoaderError> {
    spawn_local(sorting::open_all(app, files, slot));
    Ok(())
}

/// A file may be dropped anywhere on the page, and a table pasted anywhere in the Data view.
pub fn listen(app: App) {
    window_event_listener(ev::dragover, |event: DragEvent| event.prevent_default());
    window_event_listener(ev::drop, move |event: DragEvent| {
        let files = files_in(event.data_transfer());
        if !files.is_empty() {
            event.prevent_default();
            take_in(
                app,
                files,
                (0..=WEATHER_SLOT).find(|slot| within(&event, &format!("[data-slot='{slot}']"))),
            );
        }
    });
    window_event_listener(ev::paste, move |event| {
        if app.view.get_untracked() == View::Data && !within(&event, "input[type=text], textarea") {
            // A spreadsheet offers a picture of the cells beside their text.
            let text = event
                .clipboard_data()
                .and_then(|data| data.get_data("text/plain").ok())
                .filter(|text| text.contains(['\n', '\r']));
            take_in(
                app,
                text.map_or_else(
                    || files_in(event.clipboard_data()),
                    |text| vec![text.into()],
                ),
                None,
            );
        }
    });
}
