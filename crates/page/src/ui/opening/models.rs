//! The user's own models: files that they open, and drafts that are kept for them.

use crate::browser::{drafts, script};
use crate::drafts::{Draft, kept_of, title_in};
use crate::ui::state::{App, refresh};
use denguelab_document::{format, inert};
use denguelab_scenario::{Link, View, keys, limits};
use denguelab_words::{say, tr};
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::JsValue;

/// Keeps the link's text as a draft, in place of that of `before`.
pub fn keep_draft(app: App, before: &Link, text: &str) {
    let link = untrack(|| app.address.with(kept_of));
    refresh(
        app.keeps_drafts,
        drafts::keep(before, &link, title_in(text).unwrap_or_default()).is_some(),
    );
    refresh(app.drafts, drafts::all());
}

/// Gives the model another text with the same names and values.
pub fn rewrite(app: App, text: &str) {
    let before = untrack(|| app.address.with(Link::clone));
    app.address.edit(|link| link.set_text(text));
    keep_draft(app, &before, text);
}

/// Opens a link in the reader's language.
fn go_to(app: App, mut new: Link, view: Option<View>) {
    app.address.edit(|link| {
        new.set(keys::LANG, link.get(keys::LANG));
        view.into_iter()
            .for_each(|view| new.set(keys::VIEW, Some(view.id())));
        *link = new;
    });
}

pub fn open_draft(app: App, draft: &Draft) {
    go_to(app, draft.link.clone(), Some(app.view.get_untracked()));
}

/// Opens a model's text as a new draft.
pub fn open_text(app: App, text: &str) {
    let mut link = Link::default();
    link.set_text(text);
    go_to(app, link.clone(), Some(View::Model));
    keep_draft(app, &link, text);
}

pub fn too_long() -> String {
    say!(
        "The model is longer than the limit of {} bytes.",
        format::number(limits::MODEL_BYTES as f64, 9)
    )
}

/// Opens a model file or a scenario file.
pub fn open(app: App, file: &JsValue) {
    let file = file.clone();
    spawn_local(async move { app.file_error.set(open_file(app, &file).await.err()) });
}

/// The error is a message that names the file.
pub(super) async fn open_file(app: App, file: &JsValue) -> Result<(), String> {
    let name = inert(&script::text_field(file, "name"));
    let reading = script::read_text(file, limits::SCENARIO_BYTES);
    let text = reading
        .await
        .map(|text| text.as_string().unwrap_or_default())
        .map_err(|reason| match reason.as_string().as_deref() {
            Some("long") => too_long(),
            Some("encoding") => tr!(
                "It is not UTF-8 text. Save it as UTF-8, or open a file of cases in the Data view."
            )
            .into(),
            _ => tr!("It may be a folder, or have changed since it was opened.").into(),
        });
    let opened = text.and_then(|text| match Link::from_file(&text) {
        Some(link) => link
            .map(|link| go_to(app, link, None))
            .map_err(|error| error.text),
        None if text.len() > limits::MODEL_BYTES => Err(too_long()),
        None => {
            open_text(app, &text);
            Ok(())
        }
    });
    opened.map_err(|reason| say!("`{name}` cannot be opened. {reason}"))
}

pub fn draft_title(draft: &Draft) -> String {
    let when = js_sys::Date::new(&draft.saved.into()).to_locale_string(
        denguelab_words::TAGS[denguelab_words::spoken()],
        &JsValue::UNDEFINED,
    );
    format!(
        "{} ({})",
        if draft.title.is_empty() {
            tr!("Untitled model")
        } else {
            &draft.title
        },
        String::from(when)
    )
}
