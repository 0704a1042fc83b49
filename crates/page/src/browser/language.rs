//! The page's language: an array of its tag, its two marks for numbers, and its texts. Workers are sent it too.

use super::script::text_field;
use std::cell::RefCell;
use wasm_bindgen::JsValue;

thread_local! {
    static CURRENT: RefCell<JsValue> = const { RefCell::new(JsValue::UNDEFINED) };
}

/// Speaks a language from now on, and gives its tag.
pub fn adopt(language: JsValue) -> String {
    let [tag, marks, texts] = ["0", "1", "2"].map(|place| text_field(&language, place));
    denguelab_words::adopt(&tag, &marks, texts);
    CURRENT.set(language);
    tag
}

pub fn current() -> JsValue {
    CURRENT.with_borrow(JsValue::clone)
}
