//! A glossary term, which shows its meaning in a popover when it is tapped.

use leptos::ev;
use leptos::prelude::*;
use wasm_bindgen::JsValue;
use web_sys::{HtmlElement, KeyboardEvent, MouseEvent};

/// The popover's width, and the room that it needs below the term, in pixels.
const WIDTH: f64 = 300.0;
const HEIGHT: f64 = 140.0;

#[component]
pub fn Term(meaning: &'static str, children: Children) -> impl IntoView {
    // The popover's position as CSS, while it is open.
    let position = RwSignal::new(None::<String>);
    let toggle = move |event: MouseEvent| {
        let button = event_target::<HtmlElement>(&event);
        // Safari gives a tapped button no focus, and only the loss of focus closes the popover.
        _ = button.focus();
        if position.read_untracked().is_some() {
            position.set(None);
        } else {
            position.set(Some(popover_position(&button)));
        }
    };
    let close_on_escape = move |event: KeyboardEvent| {
        if event.key() == "Escape" {
            position.set(None);
        }
    };
    let popover = move |style: String| {
        // The event of a scroll that ended just before the tap may come after it.
        let opened_at = window().scroll_y().ok();
        let scroll_listener = window_event_listener(ev::scroll, move |_| {
            if window().scroll_y().ok() != opened_at {
                position.set(None);
            }
        });
        on_cleanup(move || scroll_listener.remove());
        view! { <span class="explanation" role="status" style=style>{meaning}</span> }
    };
    view! {
        <button
            type="button"
            class="term"
            aria-expanded=move || position.read().is_some().to_string()
            on:click=toggle
            on:keydown=close_on_escape
            on:blur=move |_| position.set(None)
        >
            {children()}
        </button>
        {move || position.get().map(popover)}
    }
}

/// Below the term if there is room, and otherwise above it; always within the window's width.
fn popover_position(term: &HtmlElement) -> String {
    let bounds = term.get_bounding_client_rect();
    let window_width = pixels(window().inner_width());
    let window_height = pixels(window().inner_height());
    let left = bounds.left().min(window_width - WIDTH - 12.0).max(8.0);
    let width = WIDTH.min(window_width - 16.0);
    if bounds.bottom() + HEIGHT < window_height {
        let top = bounds.bottom() + 6.0;
        format!("left:{left}px;width:{width}px;top:{top}px")
    } else {
        let bottom = window_height - bounds.top() + 6.0;
        format!("left:{left}px;width:{width}px;bottom:{bottom}px")
    }
}

fn pixels(length: Result<JsValue, JsValue>) -> f64 {
    length.unwrap_or_default().as_f64().unwrap_or_default()
}
