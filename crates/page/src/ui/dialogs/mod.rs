//! The dialogs of the top bar, and the page to print.

mod about;
mod captions;
mod embedding;
mod export;
mod report;
mod scenario;
mod share;

use crate::ui::widgets::{Loaded, on_demand};
use leptos::prelude::*;
pub use report::Report;
use wasm_split_helpers::wasm_split;

#[derive(Clone, Copy)]
pub enum Topic {
    About,
    Export,
    Share,
}

#[component]
pub fn Contents(topic: Topic) -> impl IntoView {
    on_demand(move || contents(topic))
}

/// Starts to fetch them, for a hand or a focus that has come near.
pub fn fetch_ahead() {
    leptos::task::spawn_local(async { drop(contents(Topic::About).await) });
}

#[wasm_split(dialogs, fallible)]
fn contents(topic: Topic) -> Loaded {
    Ok(ViewFn::from(move || match topic {
        Topic::About => view! { <about::About /> }.into_any(),
        Topic::Export => view! { <export::Export /> }.into_any(),
        Topic::Share => view! { <share::Share /> }.into_any(),
    }))
}
