//! What both workers get from web/worker-loader.js: their language, and a place for compiled models.

use denguelab_core::compile::{Function, Host, set_host};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = denguelabWorker)]
extern "C" {
    /// Gives the place of the module's function in the table, or 0 if it cannot be compiled.
    fn install(module: &[u8], imports: &[usize], memory: JsValue, table: JsValue) -> usize;
    fn release(place: usize, table: JsValue);
}

#[wasm_bindgen]
#[expect(unsafe_code)]
pub fn prepare() {
    let install = |module: &[u8], imports: &[usize]| {
        let place = install(module, imports, wasm_bindgen::memory(), wasm_bindgen::function_table());
        // SAFETY: in WebAssembly a pointer to a function is its place in the table, and 0 is `None`.
        unsafe { std::mem::transmute::<usize, Option<Function>>(place) }
    };
    // SAFETY: the loader puts the module's own function in that place, and leaves it until it is released.
    unsafe {
        set_host(Host { install, release: |function| release(function as usize, wasm_bindgen::function_table()) })
    }
}

#[wasm_bindgen]
pub fn speak(tag: &str, marks: &str, texts: String) {
    denguelab_words::adopt(tag, marks, texts);
}
