//! The worker that follows the sliders. It holds only what the first picture needs.

#[cfg(target_arch = "wasm32")]
#[wasm_bindgen::prelude::wasm_bindgen]
pub fn answer(link: &str) -> Result<wasm_bindgen::JsValue, wasm_bindgen::JsValue> {
    use denguelab_scenario::{Link, page::page};
    Ok(serde_wasm_bindgen::to_value(&page(&Link::parse(link)))?)
}

fn main() {}
