//! Takes in the user's files, by picker, drop or paste, and opens scenarios.

pub mod cases;
mod link;
pub mod models;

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

fn first_file(transfer: Option<DataTransfer>) -> Option<JsValue> {
    Some(transfer?.files()?.get(0)?.into())
}

fn within(event: &web_sys::Event, selector: &str) -> bool {
    event.target().and_then(|target| target.dyn_into::<Element>().ok()?.closest(selector).ok()?).is_some()
}

enum Kind {
    Model,
    Table,
}

fn take_in(app: App, file: JsValue, kind: Kind) {
    spawn_local(async move {
        if open(app, file, kind).await.is_err() {
            app.file_error.set(Some(not_loaded()));
        }
    });
}

#[wasm_split(editor, fallible)]
fn open(app: App, file: JsValue, kind: Kind) -> Result<(), SplitLoaderError> {
    match kind {
        Kind::Model => models::open(app, &file),
        Kind::Table => cases::open_by_headings(app, file),
    }
    Ok(())
}

/// A file may be dropped anywhere on the page, and a table pasted anywhere in the Data view.
pub fn listen(app: App) {
    window_event_listener(ev::dragover, |event: DragEvent| event.prevent_default());
    window_event_listener(ev::drop, move |event: DragEvent| {
        let Some(file) = first_file(event.data_transfer()) else { return };
        event.prevent_default();
        let name = file.unchecked_ref::<web_sys::File>().name();
        if name.ends_with(".model") || name.ends_with(".denguelab") || app.view.get_untracked() == View::Model {
            return take_in(app, file, Kind::Model);
        }
        match (1..=WEATHER_SLOT).find(|slot| within(&event, &format!("[data-slot='{slot}']"))) {
            Some(slot) => cases::open(app, slot, &file),
            None => take_in(app, file, Kind::Table),
        }
    });
    window_event_listener(ev::paste, move |event| {
        if app.view.get_untracked() == View::Data && !within(&event, "input[type=text], textarea") {
            // A spreadsheet offers a picture of the cells beside their text.
            let text = event
                .clipboard_data()
                .and_then(|data| data.get_data("text/plain").ok())
                .filter(|text| text.contains(['\n', '\r']));
            text.map(JsValue::from)
                .or_else(|| first_file(event.clipboard_data()))
                .into_iter()
                .for_each(|file| take_in(app, file, Kind::Table));
        }
    });
}
