//! The Model view: the editor, with the cards that follow from its text.

mod drafts;
mod errors;
mod guide;
mod starters;
mod text;
mod typing;

use crate::ui::cards::Cards;
use crate::ui::widgets::{Loaded, on_demand};
use drafts::Drafts;
use guide::Guide;
use leptos::prelude::*;
use text::TextEditor;
use wasm_split_helpers::wasm_split;

#[component]
pub fn Editor() -> impl IntoView {
    on_demand(load_editor)
}

/// What the view shows after its first card.
#[component]
pub fn ModelRest() -> impl IntoView {
    view! {
        <Cards indices=1..usize::MAX />
        {on_demand(load_drafts_and_guide)}
    }
}

#[wasm_split(editor, fallible)]
fn load_editor() -> Loaded {
    Ok(ViewFn::from(|| view! { <TextEditor /> }))
}

#[wasm_split(editor, fallible)]
fn load_drafts_and_guide() -> Loaded {
    Ok(ViewFn::from(|| view! { <Drafts /> <Guide /> }))
}
