//! The Model view: the editor, with the cards that follow from its text.

mod drafts;
mod guide;
mod text;

use crate::ui::cards::Cards;
use crate::ui::state::App;
use drafts::Drafts;
use guide::Guide;
use leptos::prelude::*;
use text::Editor;

#[component]
pub fn ModelLead() -> impl IntoView {
    view! { <div class="workbench"><Editor /> <Cards places=0..1 /></div> }
}

#[component]
pub fn ModelRest() -> impl IntoView {
    view! { <Cards places=1..usize::MAX /> <Drafts /> <Guide /> <About /> }
}

#[component]
fn About() -> impl IntoView {
    let sheet = App::here().sheet;
    let paragraphs = |texts: &[String], class: &'static str| {
        texts.iter().map(|text| view! { <p class=class>{text.clone()}</p> }).collect_view()
    };
    move || {
        let sheet = sheet.get().filter(|sheet| !sheet.about.is_empty() || !sheet.citations.is_empty())?;
        let (about, citations) = (paragraphs(&sheet.about, ""), paragraphs(&sheet.citations, "citation"));
        Some(view! { <section class="card about"><h2>{sheet.title.clone()}</h2> {about} {citations}</section> })
    }
}
