//! A hyperlink to a scenario.

use crate::choosing::link_after_choice;
use crate::ui::state::App;
use denguelab_document::gallery::Opening;
use denguelab_scenario::Link;
use leptos::html::A;
use leptos::prelude::*;
use std::cell::RefCell;
use web_sys::MouseEvent;

thread_local! {
    /// The id of the last link that was followed, unless it was in a dialog. That link gets the
    /// focus when the reader comes back.
    static LAST_FOLLOWED: RefCell<String> = RefCell::default();
}

/// A hyperlink to a scenario, which opens in this page, or in another tab if the user asks.
#[component]
pub fn ScenarioLink(
    link: Link,
    opening: Opening,
    /// What distinguishes this hyperlink from others to the same scenario.
    name: String,
    children: Children,
) -> impl IntoView {
    let address = App::from_context().address;
    let anchor = NodeRef::<A>::new();
    let id = format!("{name} {link}");
    let anchor_outside_dialog = move || {
        anchor
            .get()
            .filter(|anchor| matches!(anchor.closest("dialog"), Ok(None)))
    };
    if LAST_FOLLOWED.with_borrow(|followed| *followed == id) {
        Effect::new(move |_| anchor_outside_dialog()?.focus().ok());
    }

    let target = untrack(|| address.with(|current| link_after_choice(&link, opening, current)));
    let open_in_page = move |event: MouseEvent| {
        if event.ctrl_key() || event.meta_key() || event.shift_key() {
            return;
        }
        event.prevent_default();
        LAST_FOLLOWED.set(match untrack(anchor_outside_dialog) {
            Some(_) => id.clone(),
            None => String::new(),
        });
        address.edit(|current| *current = link_after_choice(&link, opening, current));
        window().scroll_to_with_x_and_y(0.0, 0.0);
    };
    view! { <a node_ref=anchor href=target.to_string() on:click=open_in_page>{children()}</a> }
}
