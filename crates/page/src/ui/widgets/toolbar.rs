//! A row of buttons of which one is current. It is one stop for the Tab key, and the arrow keys move
//! within it.

use leptos::html::Button;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement, KeyboardEvent};

/// The current one is scrolled to the middle of a row that is wider than the screen.
#[component]
pub fn ToolbarButton(
    #[prop(into)] title: String,
    is_current: Signal<bool>,
    choose: Callback<()>,
) -> impl IntoView {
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

pub fn move_focus(event: KeyboardEvent) {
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
