//! The sliders' values, the headline and the Outbreak view.

use crate::host::{Answerer, Loaded, packed};
use denguelab_scenario::Link;
use denguelab_scenario::page::{is_plain, page, plain_page};
use wasm_split_helpers::wasm_split;

pub async fn answerer(link: Link) -> Loaded<Answerer> {
    if is_plain(&link) {
        Ok(Box::new(move |_| Ok(packed(&plain_page(&link)))))
    } else {
        with_readers(link).await
    }
}

#[wasm_split(own, fallible)]
fn with_readers(link: Link) -> Loaded<Answerer> {
    Ok(Box::new(move |_| Ok(packed(&page(&link)))))
}
