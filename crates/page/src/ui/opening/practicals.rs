//! Opens practicals, and answer sheets that are to be marked.

use super::models;
use crate::browser::{practicals, script};
use crate::ui::state::{AnswerFile, App};
use denguelab_practical::{AnswerSheet, MAX_BYTES, MAX_SHEET_BYTES, Screen, Source, is_practical};
use denguelab_scenario::{Link, View};
use denguelab_words::{say, tr};
use leptos::prelude::*;
use wasm_bindgen::JsValue;

const MAX_ANSWER_FILES: usize = 2000;

/// Opens a practical's link in the reader's language.
pub fn navigate(app: App, target: Link) {
    app.answer_files.set(Vec::new());
    models::navigate(app, target, None);
    window().scroll_to_with_x_and_y(0.0, 0.0);
}

/// Stores a text as a draft, and opens it in the editor. The link holds it too.
pub fn edit_draft(app: App, draft: &Source, text: &str) {
    practicals::save_draft(draft.id(), text);
    let mut link = draft.link_with_text(text);
    Screen::Edit.set_in(&mut link);
    navigate(app, link);
}

pub fn new_draft() -> Source {
    Source::new_draft(js_sys::Date::now())
}

/// The error is a sentence.
async fn read(file: &JsValue, max_bytes: usize) -> Result<String, String> {
    match script::read_text(file, max_bytes).await {
        Ok(text) => Ok(text.as_string().unwrap_or_default()),
        Err(code) => Err(match code.as_string().as_deref() {
            Some("long") => say!("It is longer than the limit of {max_bytes} bytes."),
            Some("encoding") => tr!("It is not UTF-8 text.").into(),
            _ => tr!("It may be a folder, or it may have changed since it was opened.").into(),
        }),
    }
}

/// The error is a message that names the file.
pub async fn open_practical(app: App, file: &JsValue) -> Result<(), String> {
    let cannot_open =
        |reason: &str| models::cannot_open_message(&script::text_field(file, "name"), reason);
    let text = read(file, MAX_BYTES)
        .await
        .map_err(|reason| cannot_open(&reason))?;
    if AnswerSheet::is_sheet(&text) {
        return Err(cannot_open(tr!(
            "It is an answer sheet. Open its practical first, and then drop the sheet there."
        )));
    }
    navigate(app, Source::InLink.link_with_text(&text));
    Ok(())
}

pub async fn add_answer_file(app: App, file: &JsValue) {
    let answer_file = AnswerFile {
        name: script::text_field(file, "name"),
        text: read(file, MAX_SHEET_BYTES).await,
    };
    if app.answer_files.read_untracked().len() == MAX_ANSWER_FILES {
        app.file_error.set(Some(say!(
            "At most {MAX_ANSWER_FILES} sheets can be marked at a time."
        )));
    } else if !app.answer_files.read_untracked().contains(&answer_file) {
        app.answer_files.write().push(answer_file);
    }
}

/// Opens a dropped file if it belongs to practicals, as all do that are dropped on one.
pub(super) async fn try_open(app: App, file: &JsValue) -> Option<Result<(), String>> {
    let text = read(file, MAX_BYTES).await.unwrap_or_default();
    let name = script::text_field(file, "name").to_ascii_lowercase();
    // On the Model view, a file with an unknown extension is a model.
    let is_markdown = name.ends_with(".md") && app.view.get_untracked() != View::Model;
    let is_sheet = AnswerSheet::is_sheet(&text);
    let link = untrack(|| app.address.link());
    let has_practical = link.is_practical() && Source::of(&link) != Source::List;
    if has_practical && (is_sheet || !(is_markdown || is_practical(&text))) {
        app.address.edit(|link| Screen::Marks.set_in(link));
        add_answer_file(app, file).await;
        return Some(Ok(()));
    }
    if is_sheet || is_markdown || is_practical(&text) {
        return Some(open_practical(app, file).await);
    }
    let reason = tr!("It is not a practical.");
    link.is_practical()
        .then(|| Err(models::cannot_open_message(&name, reason)))
}
