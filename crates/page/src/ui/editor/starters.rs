//! The editor's New: a few models to start from.

use crate::starters::{STARTERS, translated};
use crate::ui::opening::models::open_text;
use crate::ui::state::App;
use crate::ui::widgets::DialogButton;
use denguelab_words::{tr, translate};
use leptos::prelude::*;
use web_sys::MouseEvent;

#[component]
pub fn Starters() -> impl IntoView {
    let app = App::here();
    let row = move |(title, remark, text): (&'static str, &'static str, &'static str)| {
        let open = move |event: MouseEvent| {
            // This closes the dialog.
            event.prevent_default();
            open_text(app, &translated(text));
        };
        view! { <li><button type="button" on:click=open>{translate(title)}</button> <span>{translate(remark)}</span></li> }
    };
    view! { <DialogButton title=tr!("New")><ul class="exhibits starters">{STARTERS.map(row)}</ul></DialogButton> }
}
