//! Shows a bulletin, with a box for the analyst's words, and prints or saves it.

use crate::browser::{comment, script};
use crate::export::file_name;
use crate::ui::widgets::TextField;
use denguelab_document::Bulletin;
use denguelab_words::tr;
use leptos::prelude::*;

#[component]
pub fn BulletinView(bulletin: Bulletin) -> impl IntoView {
    let comment = RwSignal::new(comment::read());
    Effect::new(move |_| comment::write(&comment.read()));
    let bulletin = StoredValue::new(bulletin);
    let save = move |_| {
        let bulletin = bulletin.read_value();
        script::save(
            &file_name(&bulletin.title, "html"),
            &bulletin.file(&comment.read_untracked()),
        );
    };
    view! {
        <TextField label=tr!("Your comments, for the first page") text=comment rows=2 />
        <div class="span">
            <button type="button" class="primary" on:click=|_| _ = window().print()>{tr!("Print")}</button>
            <button type="button" on:click=save>{tr!("Save as HTML")}</button>
        </div>
        <div class="on-paper" inner_html=move || bulletin.read_value().article(&comment.read())></div>
    }
}
