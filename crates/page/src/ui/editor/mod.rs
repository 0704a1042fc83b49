//! The Model view: the editor, with the cards that follow from its text.

mod changes;
mod drafts;
mod guide;
mod starters;
mod text;

use crate::ui::cards::Cards;
use crate::ui::widgets::{Loaded, on_demand};
use drafts::Drafts;
use guide::Guide;
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

#[component]
pub fn Editor() -> impl IntoView {
    on_demand(editor)
}

#[component]
pub fn ModelRest() -> impl IntoView {
    view! { <Cards places=1..usize::MAX /> {on_demand(help)} }
}

#[wasm_split(editor, fallible)]
fn editor() -> Loaded {
    Ok(ViewFn::from(|| view! { <text::Editor /> }))
}

#[wasm_split(editor, fallible)]
fn help() -> Loaded {
    Ok(ViewFn::from(|| view! { <Drafts /> <Guide /> }))
}
