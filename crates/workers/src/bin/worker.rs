//! The worker that follows the sliders. It holds only what the first picture needs.

#[cfg(target_arch = "wasm32")]
#[wasm_bindgen::prelude::wasm_bindgen]
pub fn answer(link: &str) -> Vec<u8> {
    use denguelab_scenario::{Link, page::page};
    postcard::to_allocvec(&page(&Link::parse(link))).unwrap_or_default()
}

#[cfg(target_arch = "wasm32")]
mod host;

fn main() {}
