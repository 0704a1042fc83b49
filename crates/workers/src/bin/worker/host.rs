//! What a worker gets from web/worker-loader.js and web/pool.js: its language, a table for compiled models, and helpers.

use denguelab_core::compile::{Function, Host, set_host};
use denguelab_scenario::pool::{self, Source, Staged, kept};
use js_sys::Float64Array;
use serde::Serialize;
use std::task::Poll;
use wasm_bindgen::prelude::*;
use wasm_split_helpers::SplitLoaderError;

/// What comes of a part of the module, unless that could not be loaded.
pub type Loaded<T> = Result<T, SplitLoaderError>;
/// Answers a request. It does nothing until it is polled, by when its files and language are there.
pub type Answerer = Staged<'static, Result<JsValue, JsValue>>;

#[wasm_bindgen(js_namespace = denguelabWorker)]
extern "C" {
    /// Gives the index of the module's function in the table, or 0 if it cannot be compiled.
    fn install(module: &[u8], imports: &[usize], memory: JsValue, table: JsValue) -> usize;
    fn release(index: usize, table: JsValue);
    /// Sends the page a result to keep for later workers.
    fn keep(key: u64, values: &[f64]);
}

#[wasm_bindgen]
#[expect(unsafe_code)]
pub fn prepare() {
    kept::set_listener(keep);
    let install = |module: &[u8], imports: &[usize]| {
        let index = install(
            module,
            imports,
            wasm_bindgen::memory(),
            wasm_bindgen::function_table(),
        );
        // SAFETY: in WebAssembly a pointer to a function is its index in the table, and 0 is `None`.
        unsafe { std::mem::transmute::<usize, Option<Function>>(index) }
    };
    // SAFETY: the loader puts the module's function at that index, and leaves it until it is released.
    unsafe {
        set_host(Host {
            install,
            release: |function| release(function as usize, wasm_bindgen::function_table()),
        })
    }
}

/// Takes a result that an earlier worker kept.
#[wasm_bindgen]
pub fn restore(key: u64, values: Vec<f64>) {
    kept::insert(key, values);
}

#[wasm_bindgen]
pub fn speak(tag: &str, marks: &str, texts: String) {
    denguelab_words::adopt(tag, marks, texts);
}

#[wasm_bindgen(js_namespace = denguelabPool)]
extern "C" {
    #[wasm_bindgen(js_name = beginStage)]
    fn begin_stage(part_count: usize) -> Vec<usize>;
    /// A part's values, `true` if it is to be computed here, or `false` if it is awaited.
    fn source(part: usize) -> JsValue;
    fn publish(part: usize, values: &[f64]);
    /// Sends the page the progress of a long request.
    pub fn report(progress: JsValue);
}

/// web/pool.js.
pub struct Pool;

impl pool::Host for Pool {
    fn begin_stage(&self, part_count: usize) -> Vec<usize> {
        begin_stage(part_count)
    }

    fn source(&self, part: usize) -> Poll<Source> {
        let source = source(part);
        match source.as_bool() {
            Some(true) => Poll::Ready(Source::Here),
            Some(false) => Poll::Pending,
            None => {
                let values = source.unchecked_into::<Float64Array>().to_vec();
                Poll::Ready(Source::Received(values))
            }
        }
    }

    fn publish(&self, part: usize, values: &[f64]) {
        publish(part, values);
    }
}

/// What the page draws crosses as bytes, which are moved rather than copied.
pub fn packed(value: &impl Serialize) -> JsValue {
    js_sys::Uint8Array::from(&postcard::to_allocvec(value).unwrap_or_default()[..]).into()
}

pub fn thrown(error: SplitLoaderError) -> JsValue {
    JsError::from(error).into()
}
