//! A word that explains itself on a tap.

use leptos::ev;
use leptos::prelude::*;
use web_sys::{HtmlElement, KeyboardEvent, MouseEvent};

/// The explanation's width, and the room that it needs below the word, in pixels.
const WIDTH: f64 = 300.0;
const HEIGHT: f64 = 140.0;

#[component]
pub fn Term(meaning: &'static str, children: Children) -> impl IntoView {
    // The explanation's place, while it is open.
    let place = RwSignal::new(None::<String>);
    let toggle = move |event: MouseEvent| {
        let button = event_target::<HtmlElement>(&event);
        // Safari gives a tapped button no focus, and it is the loss of that which closes this.
        button.focus().unwrap_or_default();
        place.update(|place| *place = place.is_none().then(|| beside(&button)));
    };
    let leave = move |event: KeyboardEvent| {
        if event.key() == "Escape" {
            place.set(None);
        }
    };
    let explanation = move |style: String| {
        let scrolling = window_event_listener(ev::scroll, move |_| place.set(None));
        on_cleanup(move || scrolling.remove());
        view! { <span class="explanation" role="status" style=style>{meaning}</span> }
    };
    view! {
        <button
            type="button"
            class="term"
            aria-expanded=move || place.read().is_some().to_string()
            on:click=toggle
            on:keydown=leave
            on:blur=move |_| place.set(None)
        >
            {children()}
        </button>
        {move || place.get().map(explanation)}
    }
}

fn beside(word: &HtmlElement) -> String {
    let bounds = word.get_bounding_client_rect();
    let [width, height] = [window().inner_width(), window().inner_height()]
        .map(|own| own.ok()?.as_f64())
        .map(Option::unwrap_or_default);
    let (left, width) = (
        bounds.left().min(width - WIDTH - 12.0).max(8.0),
        WIDTH.min(width - 16.0),
    );
    match bounds.bottom() + HEIGHT < height {
        true => format!(
            "left:{left}px;width:{width}px;top:{}px",
            bounds.bottom() + 6.0
        ),
        false => format!(
            "left:{left}px;width:{width}px;bottom:{}px",
            height - bounds.top() + 6.0
        ),
    }
}
