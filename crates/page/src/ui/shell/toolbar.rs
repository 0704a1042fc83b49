//! The tabs of the views, and the questions of the open one. Each row is one stop for the Tab key,
//! and the arrow keys move within it.

use crate::ui::state::{App, views};
use denguelab_scenario::question::{self, ListedQuestion};
use denguelab_scenario::{View, keys};
use denguelab_words::tr;
use leptos::html::Button;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement, KeyboardEvent};

#[component]
pub fn Tabs() -> impl IntoView {
    let app = App::from_context();
    let tab = |(view, title): (View, &'static str)| {
        let is_current = Signal::derive(move || app.view.get() == view);
        let choose = Callback::new(move |()| app.show_view(view));
        view! { <Choice title is_current choose /> }
    };
    view! {
        <nav aria-label=tr!("Views")>
            <div class="tabs" role="toolbar" on:keydown=move_focus>{views().map(tab)}</div>
        </nav>
    }
}

#[component]
pub fn Questions() -> impl IntoView {
    let app = App::from_context();
    let questions = Memo::new(move |_| question::listed(&app.link_over_preset()));
    let button = move |ListedQuestion { key, id, title, .. }| {
        let is_current = Signal::derive(move || {
            questions
                .read()
                .iter()
                .any(|question| question.is_current && question.id == id)
        });
        let choose = Callback::new(move |()| {
            app.address.edit(|link| {
                link.set(keys::VIEW_FIRST, None);
                link.set(key, Some(id));
            });
        });
        view! { <Choice title is_current choose /> }
    };
    let identity = |question: &ListedQuestion| (question.key, question.id);
    view! {
        <nav aria-label=tr!("Questions")>
            <div class="questions" role="toolbar" on:keydown=move_focus>
                <For each=move || questions.get() key=identity children=button />
            </div>
        </nav>
    }
}

/// The current one is scrolled to the middle of a row that is wider than the screen.
#[component]
fn Choice(title: &'static str, is_current: Signal<bool>, choose: Callback<()>) -> impl IntoView {
    let button = NodeRef::<Button>::new();
    Effect::new(move |_| {
        let button = button.get().filter(|_| is_current.get())?;
        let row = button.parent_element()?;
        row.set_scroll_left(
            button.offset_left() - (row.client_width() - button.offset_width()) / 2,
        );
        Some(())
    });
    view! {
        <button
            node_ref=button
            type="button"
            aria-current=move || is_current.get().then_some("page")
            tabindex=move || if is_current.get() { "0" } else { "-1" }
            on:click=move |_| choose.run(())
        >
            {title}
        </button>
    }
}

fn move_focus(event: KeyboardEvent) {
    if let Some(button) = neighbour(&event) {
        _ = button.unchecked_into::<HtmlElement>().focus();
    }
}

/// The button that an arrow key leads to. The last and the first are neighbours.
fn neighbour(event: &KeyboardEvent) -> Option<Element> {
    let button = event_target::<Element>(event);
    let row = button.parent_element()?;
    match event.key().as_str() {
        "ArrowRight" => button.next_element_sibling().or(row.first_element_child()),
        "ArrowLeft" => button
            .previous_element_sibling()
            .or(row.last_element_child()),
        _ => None,
    }
}
