//! The page's language: an array of its tag, its two separators for numbers, and its texts. Workers
//! are sent it too.

use super::script::text_field;
use std::cell::RefCell;
use wasm_bindgen::JsValue;

thread_local! {
    static CURRENT: RefCell<JsValue> = const { RefCell::new(JsValue::UNDEFINED) };
}

/// Uses a language from now on, and returns its tag.
pub fn adopt(language: JsValue) -> String {
    let tag = text_field(&language, "0");
    let separators = text_field(&language, "1");
    let texts = text_field(&language, "2");
    denguelab_words::adopt(&tag, &separators, texts);
    CURRENT.set(language);
    tag
}

pub fn current() -> JsValue {
    CURRENT.with_borrow(JsValue::clone)
}
