//! Opens scenarios, and the user's files, by picker, drop or paste.

pub mod data_files;
mod dispatch;
mod link;
mod missing_values;
pub mod models;
pub mod practicals;

pub use link::ScenarioLink;

use crate::ui::state::App;
use crate::ui::widgets::load_failure_message;
use denguelab_scenario::{FileSlot, View};
use leptos::ev;
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::{JsCast, JsValue};
use wasm_split_helpers::{SplitLoaderError, wasm_split};
use web_sys::{ClipboardEvent, DataTransfer, DragEvent, Element};

/// A file may be dropped anywhere on the page, and a table pasted anywhere in the Data view.
pub fn listen_for_files(app: App) {
    window_event_listener(ev::dragover, |event: DragEvent| event.prevent_default());
    window_event_listener(ev::drop, move |event| on_drop(app, &event));
    window_event_listener(ev::paste, move |event| on_paste(app, &event));
}

fn on_drop(app: App, event: &DragEvent) {
    let files = files_in(event.data_transfer());
    if files.is_empty() {
        return;
    }
    event.prevent_default();
    let target_slot = FileSlot::ALL
        .into_iter()
        .find(|slot| is_target_within(event, &format!("[data-slot='{}']", slot.index())));
    open_files(app, files, target_slot);
}

fn on_paste(app: App, event: &ClipboardEvent) {
    if app.view.get_untracked() != View::Data
        || is_target_within(event, "input[type=text], textarea")
    {
        return;
    }
    let text = event
        .clipboard_data()
        .and_then(|clipboard| clipboard.get_data("text/plain").ok());
    // A spreadsheet offers a picture of the cells as well as their text, so text comes first.
    let files = match text {
        Some(table) if table.contains(['\n', '\r']) => vec![table.into()],
        _ => files_in(event.clipboard_data()),
    };
    open_files(app, files, None);
}

fn files_in(transfer: Option<DataTransfer>) -> Vec<JsValue> {
    let Some(files) = transfer.and_then(|transfer| transfer.files()) else {
        return Vec::new();
    };
    (0..files.length())
        .filter_map(|index| files.get(index))
        .map(JsValue::from)
        .collect()
}

fn is_target_within(event: &web_sys::Event, selector: &str) -> bool {
    let Some(Ok(target)) = event.target().map(JsCast::dyn_into::<Element>) else {
        return false;
    };
    matches!(target.closest(selector), Ok(Some(_)))
}

/// Each of `files` is a file or pasted text. `target_slot` is that of the box that they were
/// dropped on.
fn open_files(app: App, files: Vec<JsValue>, target_slot: Option<FileSlot>) {
    spawn_local(async move {
        if load_and_open(app, files, target_slot).await.is_err() {
            app.file_error.set(Some(load_failure_message()));
        }
    });
}

#[wasm_split(editor, fallible)]
fn load_and_open(
    app: App,
    files: Vec<JsValue>,
    target_slot: Option<FileSlot>,
) -> Result<(), SplitLoaderError> {
    spawn_local(dispatch::open_all(app, files, target_slot));
    Ok(())
}
