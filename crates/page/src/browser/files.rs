//! The user's files of cases and weather. They stay in this browser, and only the page's workers read them.

use super::script;
use denguelab_document::WEATHER_SLOT;
use js_sys::Array;
use std::cell::Cell;
use wasm_bindgen::JsValue;

thread_local! {
    /// For each slot, the count of files opened when it got its own, and that file.
    static OPEN: Array = Array::new();
    static OPENED: Cell<u32> = const { Cell::new(0) };
}

pub fn open(slot: usize, file: &JsValue) {
    hold(slot, file);
    script::keep_file(slot, file);
}

/// Takes back the files that were open before a reload, and says whether there were any.
pub async fn restore() -> bool {
    let kept = Array::from(&script::kept_files().await.unwrap_or_else(|_| Array::new().into()));
    let slots: Vec<usize> =
        (0..=WEATHER_SLOT).filter(|&slot| !is_open(slot) && !kept.get(slot as u32).is_undefined()).collect();
    slots.iter().for_each(|&slot| hold(slot, &kept.get(slot as u32)));
    !slots.is_empty()
}

/// Drops every file, here and in the browser's storage.
pub fn forget() {
    OPEN.with(|open| open.set_length(0));
    script::forget_files();
}

fn hold(slot: usize, file: &JsValue) {
    OPENED.set(OPENED.get() + 1);
    OPEN.with(|open| open.set(slot as u32, Array::of2(&OPENED.get().into(), file).into()));
}

pub fn is_open(slot: usize) -> bool {
    OPEN.with(|open| !open.get(slot as u32).is_undefined())
}

/// A message for web/worker-loader.js: a request, the page's files, any that a script gave in their place, and the language.
pub fn attached(request: JsValue, own: JsValue, language: JsValue) -> JsValue {
    OPEN.with(|open| Array::of4(&request, &open.slice(0, open.length()), &own, &language).into())
}
