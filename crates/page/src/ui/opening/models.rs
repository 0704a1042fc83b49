//! The user's models: files that they open, and drafts that are stored for them.

use super::missing_values;
use crate::browser::{drafts, files, script};
use crate::drafts::{Draft, draft_link, title_in};
use crate::ui::state::{App, set_if_changed};
use denguelab_document::{Import, format, without_marks};
use denguelab_exchange::Format;
use denguelab_scenario::{Link, View, keys, limits};
use denguelab_words::{TAGS, say, spoken, tr};
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::JsValue;

/// Saves the current link, whose model is `text`, over the draft of `previous`.
pub fn save_draft(app: App, previous: &Link, text: &str) {
    let link = untrack(|| app.address.with(draft_link));
    let title = title_in(text).unwrap_or_default();
    let was_saved = drafts::save(previous, &link, title).is_some();
    set_if_changed(app.can_store_drafts, was_saved);
    set_if_changed(app.drafts, drafts::all());
}

/// Gives the model another text with the same names and values.
pub fn rewrite(app: App, text: &str) {
    let previous = untrack(|| app.address.link());
    app.address.edit(|link| {
        link.set_text(text);
        // The new text was made from the model that this key gave, so it names the infected itself.
        link.set(keys::INFECTED, None);
    });
    save_draft(app, &previous, text);
}

/// Opens a link in the reader's language and, if one is given, in that view.
pub(super) fn navigate(app: App, mut target: Link, view: Option<View>) {
    app.address.edit(|link| {
        target.set(keys::LANG, link.get(keys::LANG));
        if let Some(view) = view {
            target.set(keys::VIEW, Some(view.id()));
        }
        *link = target;
    });
}

pub fn open_draft(app: App, draft: &Draft) {
    navigate(app, draft.link.clone(), Some(app.view.get_untracked()));
    if let Ok(Some(editor)) = document().query_selector(".writing") {
        editor.scroll_into_view();
    }
}

/// Opens a model's text as a new draft.
pub fn open_text(app: App, text: &str) {
    let mut link = Link::default();
    link.set_text(text);
    navigate(app, link.clone(), Some(View::Model));
    save_draft(app, &link, text);
}

pub fn too_long_message() -> String {
    let limit = format::number(limits::MODEL_BYTES as f64, 9);
    say!("The model is longer than the limit of {} bytes.", limit)
}

pub fn cannot_open_message(file_name: &str, reason: &str) -> String {
    let name = without_marks(file_name);
    say!("`{name}` cannot be opened. {reason}")
}

/// Opens a model file or a scenario file, or shows why it cannot.
pub fn open(app: App, file: &JsValue) {
    let file = file.clone();
    spawn_local(async move { app.file_error.set(try_open(app, &file).await.err()) });
}

pub(super) async fn is_sbml_or_odin(file: &JsValue) -> bool {
    let text = script::read_text(file, limits::SCENARIO_BYTES).await.ok();
    let text = text.and_then(|text| text.as_string()).unwrap_or_default();
    match Format::of(&text) {
        // A table may be saved as HTML.
        Some(Format::Sbml) => text.contains("sbml"),
        format => format.is_some(),
    }
}

/// The error is a message that names the file.
pub(super) async fn try_open(app: App, file: &JsValue) -> Result<(), String> {
    let name = script::text_field(file, "name");
    let outcome = match script::read_text(file, limits::SCENARIO_BYTES).await {
        Ok(text) => open_contents(app, text.as_string().unwrap_or_default()).await,
        Err(code) => Err(read_error_message(&code)),
    };
    outcome.map_err(|reason| cannot_open_message(&name, &reason))
}

/// `code` is what [`script::read_text`] rejected with.
fn read_error_message(code: &JsValue) -> String {
    let not_utf8 =
        tr!("It is not UTF-8 text. Save it as UTF-8, or open a file of cases in the Data view.");
    match code.as_string().as_deref() {
        Some("long") => too_long_message(),
        Some("encoding") => not_utf8.into(),
        _ => tr!("It may be a folder, or it may have changed since it was opened.").into(),
    }
}

/// A file that is not a scenario file is taken as a model's text.
async fn open_contents(app: App, text: String) -> Result<(), String> {
    match Link::from_file(&text) {
        Some(Ok(link)) => navigate(app, link, None),
        Some(Err(error)) => return Err(error.text),
        None if Format::of(&text).is_some() => {
            match files::import(text.clone(), Vec::new()).await {
                Import::Text(converted) => open_text(app, &converted),
                Import::Questions(questions) => {
                    missing_values::ask(app, text, questions, open_text)
                }
                Import::BadValues(reason) | Import::Refused(reason) => return Err(reason),
            }
        }
        None if text.len() > limits::MODEL_BYTES => return Err(too_long_message()),
        None => open_text(app, &text),
    }
    Ok(())
}

/// A draft's title, with the time at which it was saved.
pub fn draft_title(draft: &Draft) -> String {
    let title = if draft.title.is_empty() {
        tr!("Untitled model")
    } else {
        &draft.title
    };
    let saved_at = js_sys::Date::new(&draft.saved_at.into());
    let saved_at = String::from(saved_at.to_locale_string(TAGS[spoken()], &JsValue::UNDEFINED));
    format!("{title} ({saved_at})")
}
