//! What a worker gets from web/worker-loader.js and web/pool.js: its language, a table for compiled models, and helpers.

use denguelab_core::compile::{Function, Host, set_host};
use denguelab_scenario::pool::{self, Turn};
use js_sys::{Float64Array, Function as Script};
use serde::Serialize;
use wasm_bindgen::prelude::*;
use wasm_split_helpers::SplitLoaderError;

/// What comes of a part of the module, unless that could not be loaded.
pub type Loaded<T> = Result<T, SplitLoaderError>;
/// Answers a request, and calls the script with its progress.
pub type Answerer = Box<dyn Fn(&Script) -> Result<JsValue, JsValue>>;

#[wasm_bindgen(js_namespace = denguelabWorker)]
extern "C" {
    /// Gives the index of the module's function in the table, or 0 if it cannot be compiled.
    fn install(module: &[u8], imports: &[usize], memory: JsValue, table: JsValue) -> usize;
    fn release(index: usize, table: JsValue);
}

#[wasm_bindgen]
#[expect(unsafe_code)]
pub fn prepare() {
    pool::set_host(Pool);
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

#[wasm_bindgen]
pub fn speak(tag: &str, marks: &str, texts: String) {
    denguelab_words::adopt(tag, marks, texts);
}

#[wasm_bindgen(js_namespace = denguelabPool)]
extern "C" {
    /// A part's values, or else whether to compute it.
    fn turn(part: usize, count: usize) -> JsValue;
    fn keep(part: usize, values: &[f64]);
}

/// web/pool.js.
struct Pool;

impl pool::Host for Pool {
    fn turn(&self, part: usize, count: usize) -> Turn {
        let turn = turn(part, count);
        match turn.as_bool() {
            Some(true) => Turn::Compute,
            Some(false) => Turn::Skip,
            None => Turn::Given(turn.unchecked_into::<Float64Array>().to_vec()),
        }
    }

    fn keep(&self, part: usize, values: &[f64]) {
        keep(part, values);
    }
}

/// What the page draws crosses as bytes, which are moved rather than copied.
pub fn packed(value: &impl Serialize) -> JsValue {
    js_sys::Uint8Array::from(&postcard::to_allocvec(value).unwrap_or_default()[..]).into()
}

pub fn thrown(error: SplitLoaderError) -> JsValue {
    JsError::from(error).into()
}
