//! The dialogs of the top bar, and the report to print.

mod about;
mod captions;
mod checklists;
mod embedding;
mod export;
mod manuscript;
mod practical_step;
mod report;
mod scenario;
mod share;

pub use report::ReportButton;

use crate::ui::widgets::{Loaded, on_demand};
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

#[derive(Clone, Copy)]
pub enum DialogKind {
    About,
    Export,
    Share,
}

#[component]
pub fn DialogContents(kind: DialogKind) -> impl IntoView {
    on_demand(move || load_dialog(kind))
}

/// Starts to fetch the code of all the dialogs, before one is opened.
pub fn prefetch() {
    leptos::task::spawn_local(async {
        _ = load_dialog(DialogKind::About).await;
    });
}

#[wasm_split(dialogs, fallible)]
fn load_dialog(kind: DialogKind) -> Loaded {
    Ok(ViewFn::from(move || match kind {
        DialogKind::About => view! { <about::About /> }.into_any(),
        DialogKind::Export => view! { <export::Export /> }.into_any(),
        DialogKind::Share => view! { <share::Share /> }.into_any(),
    }))
}
