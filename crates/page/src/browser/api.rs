//! Any analysis by its name: `denguelab.run(analysis, link)` for scripts in the page, and the same for
//! the keys of practicals.

use super::{QueuePolicy, WorkerQueue, files, language, script};
use denguelab_document::Request;
use denguelab_practical::Engine;
use denguelab_scenario::Link;
use js_sys::{Array, Promise};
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
        submit(&queue, &request, given_files, JsValue::UNDEFINED)
    };
    started(Closure::<dyn Fn(String, String, JsValue) -> Promise>::new(run).into_js_value());
}

/// An engine that answers in the reader's language, and reads none of their files.
impl Engine for WorkerQueue {
    async fn run(&self, analysis: &str, link: &Link) -> Result<String, String> {
        let request = Request::Run {
            analysis: analysis.into(),
            link: link.to_string(),
        };
        match submit(self, &request, Array::new().into(), language::current()).await {
            Ok(answer) => Ok(script::to_json(answer)),
            Err(error) => Err(script::text_field(&error, "message")),
        }
    }
}

fn submit(
    queue: &WorkerQueue,
    request: &Request,
    given_files: JsValue,
    language: JsValue,
) -> Promise {
    let request = serde_wasm_bindgen::to_value(request).unwrap_or_default();
    queue.submit_as_promise(
        files::worker_message(request, given_files, language),
        read_result,
    )
}

/// Reads a `Result` as serde writes it: an object with the field `Ok` or `Err`.
fn read_result(result: JsValue) -> Result<JsValue, String> {
    match script::field(&result, "Err").as_string() {
        Some(reason) => Err(reason),
        None => Ok(script::field(&result, "Ok")),
    }
}
