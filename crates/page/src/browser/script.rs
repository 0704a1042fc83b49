//! What the scripts in web/ do for the page.

use js_sys::Promise;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = denguelabPage)]
extern "C" {
    /// A worker that has been, or will be, sent its module.
    #[wasm_bindgen(js_name = hireWorker, catch)]
    pub fn hire_worker() -> Result<web_sys::Worker, JsValue>;
    /// The language that a tag asks for, or else the browser's. It gives a [`super::language`] array.
    pub fn language(tag: Option<String>) -> Promise;
    /// A small file's text. It rejects with `long`, `encoding` or `unreadable`.
    #[wasm_bindgen(js_name = readText)]
    pub fn read_text(file: &JsValue, most_bytes: usize) -> Promise;
    pub fn save(name: &str, text: &str);
    #[wasm_bindgen(js_name = savePng)]
    pub fn save_png(name: &str, svg: &str) -> Promise;
    #[wasm_bindgen(js_name = keepFile)]
    pub fn keep_file(slot: usize, file: &JsValue);
    /// For each slot, the file that it held before a reload.
    #[wasm_bindgen(js_name = keptFiles)]
    pub fn kept_files() -> Promise;
    #[wasm_bindgen(js_name = forgetFiles)]
    pub fn forget_files();
    #[wasm_bindgen(js_name = forgetFile)]
    pub fn forget_file(slot: usize);
    /// Rejects where the page has no clipboard, as on a plain `http:` host.
    pub fn copy(text: &str) -> Promise;
    /// Tells of an answer, which goes on to the page around an embed.
    pub fn answered(results: JsValue);
    /// Gives the function that applies a query from the page around an embed.
    #[wasm_bindgen(js_name = acceptChanges)]
    pub fn accept_changes(apply: JsValue);
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = denguelab)]
    pub fn run(analysis: &str, link: &str) -> Promise;
}

pub fn text_field(object: &JsValue, name: &str) -> String {
    js_sys::Reflect::get(object, &name.into())
        .ok()
        .and_then(|field| field.as_string())
        .unwrap_or_default()
}
