//! `denguelab.run(analysis, link)`, for scripts in the page.

use super::{QueuePolicy, WorkerQueue, files, script};
use denguelab_document::Request;
use js_sys::Promise;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// Defined in web/boot.js, which holds back calls made before this module has loaded.
    #[wasm_bindgen(js_name = denguelabStarted)]
    fn started(run: JsValue);
}

/// Installs `denguelab.run`. Its requests have a separate worker, so they neither delay the sliders
/// nor are replaced by them.
pub fn install() {
    let queue = WorkerQueue::new(QueuePolicy::FirstInFirstOut);
    let run = move |analysis: String, link: String, given_files: JsValue| {
        let request = Request::Run { analysis, link };
        let request = serde_wasm_bindgen::to_value(&request).unwrap_or_default();
        let message = files::worker_message(request, given_files, JsValue::UNDEFINED);
        queue.submit_as_promise(message, read_result)
    };
    started(Closure::<dyn Fn(String, String, JsValue) -> Promise>::new(run).into_js_value());
}

/// Reads a `Result` as serde writes it: an object with the field `Ok` or `Err`.
fn read_result(result: JsValue) -> Result<JsValue, String> {
    match script::field(&result, "Err").as_string() {
        Some(reason) => Err(reason),
        None => Ok(script::field(&result, "Ok")),
    }
}
