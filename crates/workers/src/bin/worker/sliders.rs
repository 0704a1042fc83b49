//! The sliders' values, the headline and the Outbreak view.

use crate::host::{Answerer, Loaded, packed};
use denguelab_scenario::Link;
use denguelab_scenario::page::{page, plain_page};
use wasm_split_helpers::wasm_split;

/// For a link that is plain.
pub fn plain(link: Link) -> Answerer {
    Box::pin(async move { Ok(packed(&plain_page(&link))) })
}

#[wasm_split(own, fallible)]
pub fn with_readers(link: Link) -> Loaded<Answerer> {
    Ok(Box::pin(async move { Ok(packed(&page(&link))) }))
}
