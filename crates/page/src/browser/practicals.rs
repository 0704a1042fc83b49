//! Drafts of practicals, and a student's answers, in the browser's local storage. Each is stored as
//! the text of its file. A function that writes returns `None` if it could not.

use super::drafts::storage;
use denguelab_practical::AnswerSheet;

const DRAFT_PREFIX: &str = "denguelab.practical.";
const ANSWERS_PREFIX: &str = "denguelab.answers.";

#[derive(Clone, PartialEq)]
pub struct PracticalDraft {
    pub id: String,
    pub text: String,
}

fn read(prefix: &str, name: &str) -> Option<String> {
    storage()?.get_item(&format!("{prefix}{name}")).ok()?
}

fn write(prefix: &str, name: &str, text: &str) -> Option<()> {
    storage()?.set_item(&format!("{prefix}{name}"), text).ok()
}

/// The one that was created last comes first.
pub fn drafts() -> Vec<PracticalDraft> {
    let Some(storage) = storage() else {
        return Vec::new();
    };
    let mut drafts: Vec<PracticalDraft> = Vec::new();
    for index in 0..storage.length().unwrap_or(0) {
        if let Ok(Some(key)) = storage.key(index)
            && let Some(id) = key.strip_prefix(DRAFT_PREFIX)
            && let Some(text) = draft_text(id)
        {
            let newer_count = drafts.partition_point(|other| other.id.as_str() > id);
            drafts.insert(
                newer_count,
                PracticalDraft {
                    id: id.into(),
                    text,
                },
            );
        }
    }
    drafts
}

pub fn draft_text(id: &str) -> Option<String> {
    read(DRAFT_PREFIX, id)
}

pub fn save_draft(id: &str, text: &str) -> Option<()> {
    write(DRAFT_PREFIX, id, text)
}

pub fn delete_draft(id: &str) -> Option<()> {
    storage()?.remove_item(&format!("{DRAFT_PREFIX}{id}")).ok()
}

pub fn answers(name: &str) -> Option<AnswerSheet> {
    AnswerSheet::parse(&read(ANSWERS_PREFIX, name)?).ok()
}

pub fn save_answers(name: &str, sheet: &AnswerSheet) -> Option<()> {
    write(ANSWERS_PREFIX, name, &sheet.to_string())
}
