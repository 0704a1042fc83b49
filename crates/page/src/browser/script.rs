//! Bindings to the scripts in web/.

use js_sys::{Promise, Reflect};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = denguelabPage)]
extern "C" {
    /// A worker that has been, or will be, sent its module.
    #[wasm_bindgen(js_name = startWorker, catch)]
    pub fn start_worker() -> Result<web_sys::Worker, JsValue>;

    /// Loads the language that a tag asks for, or else the browser's, as a [`super::language`]
    /// array.
    pub fn language(tag: Option<String>, with_all_texts: bool) -> Promise;

    /// The text of a file in the release's folder.
    #[wasm_bindgen(js_name = fetchText)]
    pub fn fetch_text(path: &str) -> Promise;

    /// A worker's answer as the command would print it.
    #[wasm_bindgen(js_name = toJson)]
    pub fn to_json(answer: JsValue) -> String;

    /// Defines the element `dengue-lab`, unless that has been done.
    #[wasm_bindgen(js_name = loadEmbedScript)]
    pub fn load_embed_script();

    /// Fills the offline cache after a pause, unless the page is an embed.
    #[wasm_bindgen(js_name = workOfflineSoon)]
    pub fn work_offline();

    /// Reports a practical's score, which goes on to the page around an embed.
    pub fn scored(right: usize, answered: usize, total: usize);

    /// A small file's text. It rejects with `long`, `encoding` or `unreadable`.
    #[wasm_bindgen(js_name = readText)]
    pub fn read_text(file: &JsValue, max_bytes: usize) -> Promise;

    /// Downloads a text as a file.
    pub fn save(name: &str, text: &str);

    #[wasm_bindgen(js_name = save)]
    pub fn save_bytes(name: &str, bytes: &[u8]);

    /// With a width on paper in millimetres, the file says how large it is to be printed.
    #[wasm_bindgen(js_name = savePng)]
    pub fn save_png(name: &str, svg: &str, millimetres: Option<f64>) -> Promise;

    /// Stores a file so that it outlasts a reload.
    #[wasm_bindgen(js_name = keepFile)]
    pub fn keep_file(slot_index: usize, file: &JsValue);

    /// At each slot's index, the file that it held before a reload.
    #[wasm_bindgen(js_name = keptFiles)]
    pub fn kept_files() -> Promise;

    #[wasm_bindgen(js_name = forgetFiles)]
    pub fn forget_files();

    #[wasm_bindgen(js_name = forgetFile)]
    pub fn forget_file(slot_index: usize);

    /// Rejects where the page has no clipboard, as on a plain `http:` host.
    pub fn copy(text: &str) -> Promise;

    /// Reports an answer, which goes on to the page around an embed.
    pub fn answered(results: JsValue);

    /// Registers the function that applies a query from the page around an embed.
    #[wasm_bindgen(js_name = acceptChanges)]
    pub fn accept_changes(apply: JsValue);
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = denguelab)]
    pub fn run(analysis: &str, link: &str) -> Promise;
}

/// An object's property, or `undefined`.
pub fn field(object: &JsValue, name: &str) -> JsValue {
    Reflect::get(object, &name.into()).unwrap_or_default()
}

/// An object's property if that is a list of strings, or else an empty list.
pub fn texts_field(object: &JsValue, name: &str) -> Vec<String> {
    serde_wasm_bindgen::from_value(field(object, name)).unwrap_or_default()
}

/// An object's property if that is a string, or else the empty string.
pub fn text_field(object: &JsValue, name: &str) -> String {
    field(object, name).as_string().unwrap_or_default()
}
