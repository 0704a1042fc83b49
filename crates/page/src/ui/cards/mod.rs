//! Draws a document: its cards, and the long jobs that they ask for.

mod blocks;
mod fields;
mod job;
mod table;

use crate::ui::state::{App, refresh};
use crate::ui::widgets::{Loaded, Rich, on_demand};
use blocks::Blocks;
use denguelab_document::{Card, Width};
use job::Job;
use leptos::html::Section;
use leptos::prelude::*;
use std::ops::Range;
use std::time::Duration;
use wasm_split_helpers::wasm_split;

/// The pause between new cards. To lay them all out at once would hold the page up.
const ONE_BY_ONE: Duration = Duration::from_millis(25);

/// The cards in a range of places. Each stays in the page while its contents change.
#[component]
pub fn Cards(places: Range<usize>) -> impl IntoView {
    let has_cards = App::here().has_cards;
    move || {
        let places = places.clone();
        has_cards
            .get()
            .then(|| on_demand(move || cards(places.clone())))
    }
}

#[wasm_split(cards, fallible)]
fn cards(places: Range<usize>) -> Loaded {
    Ok(ViewFn::from(
        move || view! { <LoadedCards places=places.clone() /> },
    ))
}

#[component]
fn LoadedCards(places: Range<usize>) -> impl IntoView {
    let (cards, is_first) = (App::here().cards, places == (0..1));
    let ids = Memo::new(move |_| {
        cards
            .read()
            .iter()
            .take(places.end)
            .skip(places.start)
            .map(|card| card.id.clone())
            .collect::<Vec<_>>()
    });
    let (allowed, count) = (RwSignal::new(1), Memo::new(move |_| ids.read().len()));
    let is_filling = move || allowed.get() < count.get();
    Effect::new(move |_| {
        let next = allowed.get() + 1;
        is_filling().then(|| set_timeout(move || refresh(allowed, next), ONE_BY_ONE))
    });
    view! {
        <div class="panels" aria-busy=move || is_filling().to_string()>
            <For each=move || ids.get().into_iter().take(allowed.get()) key=String::clone let:id><OneCard id is_first /></For>
        </div>
    }
}

#[component]
fn OneCard(id: String, is_first: bool) -> impl IntoView {
    let (app, own_id) = (App::here(), StoredValue::new(id.clone()));
    let card: Memo<Option<Card>> = Memo::new(move |_| {
        app.cards
            .read()
            .iter()
            .find(|card| own_id.read_value() == card.id)
            .cloned()
    });
    let width = card
        .read_untracked()
        .as_ref()
        .map_or(Width::Full, |card| card.width);
    let title = Memo::new(move |_| {
        card.read()
            .as_ref()
            .map(|card| card.title.clone())
            .filter(|title| !title.is_empty())
    });
    let blocks = Memo::new(move |_| {
        card.read()
            .as_ref()
            .map_or_else(Vec::new, |card| card.blocks.clone())
    });
    let element = NodeRef::<Section>::new();
    Effect::new(move |_| {
        app.sought
            .get()
            .filter(|sought| own_id.read_value().ends_with(sought))?;
        let element = element.get()?;
        app.sought.set(None);
        element.scroll_into_view_with_bool(false);
        element.focus().ok()
    });
    view! {
        <section
            node_ref=element
            tabindex="-1"
            class="picture"
            class:card=width != Width::Bare
            class:wide=width != Width::Half
            class:first=is_first
            data-card=id
        >
            {move || title.get().map(|title| view! { <h2><Rich text=title explains=true /></h2> })}
            <Blocks blocks job=move || view! { <Job card /> } />
        </section>
    }
}
