//! The editor's New button: a few models to start from.

use crate::starters::{STARTERS, Starter};
use crate::ui::opening::models::open_text;
use crate::ui::state::App;
use crate::ui::widgets::DialogButton;
use denguelab_words::{tr, translate};
use leptos::prelude::*;
use web_sys::MouseEvent;

#[component]
pub fn NewModelButton() -> impl IntoView {
    let app = App::from_context();
    let row = move |starter: Starter| {
        let open = move |event: MouseEvent| {
            // This closes the dialog.
            event.prevent_default();
            open_text(app, &starter.translated_text());
        };
        view! {
            <li>
                <button type="button" on:click=open>{translate(starter.title)}</button>
                <span>{translate(starter.description)}</span>
            </li>
        }
    };
    view! {
        <DialogButton title=tr!("New")>
            <ul class="exhibits starters">{STARTERS.map(row)}</ul>
        </DialogButton>
    }
}
