//! The Model view: the editor, with the cards that follow from its text.

mod drafts;
mod guide;
mod starters;
mod text;

use crate::ui::cards::Cards;
use drafts::Drafts;
use guide::Guide;
use leptos::prelude::*;
pub use text::Editor;

#[component]
pub fn ModelRest() -> impl IntoView {
    view! { <Cards places=1..usize::MAX /> <Drafts /> <Guide /> }
}
