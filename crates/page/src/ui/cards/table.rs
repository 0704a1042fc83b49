//! Draws a table.

use crate::ui::state::{App, Exhibit};
use crate::ui::widgets::Rich;
use denguelab_document::Table;
use denguelab_scenario::{Link, keys};
use leptos::either::Either;
use leptos::html::A;
use leptos::prelude::*;
use std::cell::RefCell;

#[component]
pub fn Listing(table: Table) -> impl IntoView {
    App::here().exhibits.add(Exhibit::Table(table.clone()));
    let Table { name, caption, head, rows, is_matrix, links } = table;
    let heading = |text: String| match text.is_empty() {
        true => Either::Left(view! { <td></td> }),
        false => Either::Right(view! { <th scope="col"><Rich text /></th> }),
    };
    let cell = |text: String| {
        let (is_zero, is_blank) = (text == "0", text.is_empty());
        view! { <td class:zero=is_zero class:blank=is_blank><Rich text /></td> }
    };
    let row = |(place, mut cells): (usize, Vec<String>)| {
        let text = cells.remove(0);
        let first = match links.get(place).cloned() {
            Some(query) => Either::Left(view! { <ScenarioLink place query text /> }),
            None => Either::Right(view! { <Rich text /> }),
        };
        view! { <tr><th scope="row">{first}</th> {cells.into_iter().map(cell).collect_view()}</tr> }
    };
    let caption =
        (!caption.is_empty()).then(|| view! { <caption><strong>{name.clone()}</strong> " " {caption}</caption> });
    let head =
        (!head.is_empty()).then(|| view! { <thead><tr>{head.into_iter().map(heading).collect_view()}</tr></thead> });
    view! {
        <div class:matrix=is_matrix class:listing=!is_matrix class:figures=!links.is_empty() tabindex="0" role="group" aria-label=name>
            <table>{caption} {head} <tbody>{rows.into_iter().enumerate().map(row).collect_view()}</tbody></table>
        </div>
    }
}

/// A link that opens in this page, or in another tab if the user asks for that.
#[component]
fn ScenarioLink(place: usize, query: String, text: String) -> impl IntoView {
    thread_local! {
        /// The link last followed, which gets the focus when the reader comes back.
        static FOLLOWED: RefCell<String> = RefCell::default();
    }
    let (app, identity, element) = (App::here(), format!("{place} {query}"), NodeRef::<A>::new());
    if FOLLOWED.with_borrow(|followed| *followed == identity) {
        Effect::new(move |_| element.get()?.focus().ok());
    }
    let mut link = Link::parse(&query);
    link.set(keys::LANG, app.address.get(keys::LANG).as_deref());
    let address = link.to_string();
    let open = move |event: web_sys::MouseEvent| {
        if !(event.ctrl_key() || event.meta_key() || event.shift_key()) {
            event.prevent_default();
            FOLLOWED.set(identity.clone());
            app.address.edit(|own| *own = link.clone());
            window().scroll_to_with_x_and_y(0.0, 0.0);
        }
    };
    view! { <a node_ref=element href=address on:click=open>{text}</a> }
}
