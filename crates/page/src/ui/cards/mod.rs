//! Draws a document: its cards, and the long jobs that they ask for.
//!
//! A card is one titled section of a view. A job is a long computation that runs in a separate
//! worker.

mod blocks;
mod bulletin;
mod fields;
mod job;
mod places;
mod table;

use crate::ui::state::{App, set_if_changed};
use crate::ui::widgets::{Loaded, RichText, on_demand};
use blocks::Blocks;
use denguelab_document::{Card, Width};
use job::JobResult;
use leptos::prelude::*;
use std::ops::Range;
use std::time::Duration;
use wasm_split_helpers::wasm_split;

/// The pause between new cards. To lay them all out at once would block the page.
const CARD_INTERVAL: Duration = Duration::from_millis(25);

/// The document's cards at a range of indices. Each stays in the page while its contents change.
#[component]
pub fn Cards(indices: Range<usize>) -> impl IntoView {
    let has_cards = App::from_context().has_cards;
    move || {
        let indices = indices.clone();
        let load = move || load_cards(indices.clone());
        has_cards.get().then(|| on_demand(load))
    }
}

#[wasm_split(cards, fallible)]
fn load_cards(indices: Range<usize>) -> Loaded {
    let cards = move || view! { <CardList indices=indices.clone() /> };
    Ok(ViewFn::from(cards))
}

#[component]
fn CardList(indices: Range<usize>) -> impl IntoView {
    let cards = App::from_context().cards;
    let is_first = indices == (0..1);
    let ids = Memo::new(move |_| {
        cards
            .read()
            .iter()
            .take(indices.end)
            .skip(indices.start)
            .map(|card| card.id.clone())
            .collect::<Vec<_>>()
    });

    // The cards are added one at a time.
    let shown_count = RwSignal::new(1);
    let total_count = Memo::new(move |_| ids.read().len());
    let is_filling = move || shown_count.get() < total_count.get();
    Effect::new(move || {
        let next_count = shown_count.get() + 1;
        if is_filling() {
            let show_next = move || set_if_changed(shown_count, next_count);
            set_timeout(show_next, CARD_INTERVAL);
        }
    });
    let shown_ids = move || ids.get().into_iter().take(shown_count.get());
    view! {
        <div class="panels" aria-busy=move || is_filling().to_string()>
            <For each=shown_ids key=String::clone let:id>
                <CardView id is_first />
            </For>
        </div>
    }
}

#[component]
fn CardView(id: String, is_first: bool) -> impl IntoView {
    let app = App::from_context();
    let card_id = StoredValue::new(id.clone());
    let card: Memo<Option<Card>> = Memo::new(move |_| {
        let cards = app.cards.read();
        let card = cards.iter().find(|card| card_id.read_value() == card.id);
        card.cloned()
    });
    let width = Memo::new(move |_| card.read().as_ref().map(|card| card.width));
    let is_folded = Memo::new(move |_| width.get() == Some(Width::Folded));
    let title = Memo::new(move |_| {
        let title = card.read().as_ref()?.title.clone();
        (!title.is_empty()).then_some(title)
    });
    let blocks = Memo::new(move |_| match card.read().as_ref() {
        Some(card) => card.blocks.clone(),
        None => Vec::new(),
    });

    let heading = move || {
        let text = title.get()?;
        Some(view! { <h2><RichText text with_glossary=!is_folded.get() /></h2> })
    };
    let contents = move || {
        let was_opened = RwSignal::new(!is_folded.get());
        let job_result =
            move || view! { <Show when=move || was_opened.get()><JobResult card /></Show> };
        let blocks = view! { <Blocks blocks job_result /> };
        if !is_folded.get() {
            return view! { {heading} {blocks} }.into_any();
        }
        view! {
            <details on:toggle=move |_| was_opened.set(true)>
                <summary>{heading}</summary>
                {blocks}
            </details>
        }
        .into_any()
    };
    view! {
        <section
            class="picture card"
            class:wide=move || width.get() != Some(Width::Half)
            class:first=is_first
            data-card=id
        >
            {contents}
        </section>
    }
}
