//! A link to a scenario.

use crate::choosing::opened;
use crate::ui::state::App;
use denguelab_document::gallery::Opening;
use denguelab_scenario::Link;
use leptos::html::A;
use leptos::prelude::*;
use std::cell::RefCell;

thread_local! {
    /// The link last followed from a view, which gets the focus when the reader comes back.
    static FOLLOWED: RefCell<String> = RefCell::default();
}

/// It opens in this page, or in another tab if the user asks for that.
#[component]
pub fn ScenarioLink(
    link: Link,
    opening: Opening,
    /// What tells it from other links to the same scenario.
    identity: String,
    children: Children,
) -> impl IntoView {
    let (address, element, identity) = (
        App::here().address,
        NodeRef::<A>::new(),
        format!("{identity} {link}"),
    );
    let is_in_view = move || {
        element
            .get()
            .filter(|own| matches!(own.closest("dialog"), Ok(None)))
    };
    if FOLLOWED.with_borrow(|followed| *followed == identity) {
        Effect::new(move |_| is_in_view()?.focus().ok());
    }
    let href = untrack(|| address.with(|present| opened(&link, opening, present).to_string()));
    let open = move |event: web_sys::MouseEvent| {
        if !(event.ctrl_key() || event.meta_key() || event.shift_key()) {
            event.prevent_default();
            FOLLOWED.set(
                untrack(is_in_view)
                    .map(|_| identity.clone())
                    .unwrap_or_default(),
            );
            address.edit(|present| *present = opened(&link, opening, present));
            window().scroll_to_with_x_and_y(0.0, 0.0);
        }
    };
    view! { <a node_ref=element href=href on:click=open>{children()}</a> }
}
