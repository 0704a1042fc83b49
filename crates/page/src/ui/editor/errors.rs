//! The errors in the model's text, each with buttons to go to it and to fix it.

use crate::quick_fix::QuickFix;
use crate::ui::widgets::{Notice, RichText};
use denguelab_scenario::{Level, Message};
use denguelab_words::{say, tr};
use leptos::html::Textarea;
use leptos::prelude::*;

/// `typed` is the text in the editor, and `set_text` replaces it.
pub fn error_list(
    errors: Vec<Message>,
    typed: RwSignal<String>,
    text_area: NodeRef<Textarea>,
    set_text: impl Fn(String) + Copy + Send + 'static,
) -> AnyView {
    let row = move |error: Message| {
        let fix = QuickFix::suggest(&typed.read_untracked(), &error);
        let fix_button = fix.map(|fix| {
            let label = fix_label(&fix, &error);
            let error = error.clone();
            let apply = move |_| set_text(fix.apply(&typed.get_untracked(), &error));
            view! { <button type="button" on:click=apply>{label}</button> }
        });
        view! {
            <li>
                <ErrorText error text_area />
                {fix_button}
            </li>
        }
    };
    view! {
        <Notice level=Level::Error>
            <ul>{errors.into_iter().map(row).collect_view()}</ul>
        </Notice>
    }
    .into_any()
}

fn fix_label(fix: &QuickFix, error: &Message) -> String {
    let name = error.undeclared.as_deref().unwrap_or_default();
    match fix {
        QuickFix::Replace(meant) => say!("Change it to {meant}"),
        QuickFix::AddSlider => say!("Add {name} as a slider"),
    }
}

/// An error, with a button that puts the caret on it.
#[component]
fn ErrorText(error: Message, text_area: NodeRef<Textarea>) -> impl IntoView {
    let (line, column) = error.place.unwrap_or((1, 1));
    let show = move |_| _ = move_caret(text_area, line, column);
    view! {
        <RichText text=error.text />
        " "
        <button type="button" class="quiet" on:click=show>{tr!("Show")}</button>
    }
}

/// Puts the caret at a line and column, from 1, and scrolls that line into view.
fn move_caret(text_area: NodeRef<Textarea>, line: usize, column: usize) -> Option<()> {
    let text_area = text_area.get_untracked()?;
    let offset = utf16_offset(&text_area.value(), line, column)? as u32;
    text_area.set_selection_range(offset, offset).ok()?;
    text_area.focus().ok()?;

    // The highlighted copy of the text has an element for each line.
    let highlighted = text_area.previous_element_sibling()?;
    let selector = format!("div:nth-child({line})");
    let line_element = highlighted.query_selector(&selector).ok()??;
    line_element.scroll_into_view_with_bool(false);
    Some(())
}

/// The browser counts positions in a text in UTF-16 code units.
fn utf16_offset(text: &str, line: usize, column: usize) -> Option<usize> {
    let mut lines = text.split('\n');
    let mut offset = 0;
    for earlier_line in lines.by_ref().take(line - 1) {
        offset += earlier_line.encode_utf16().count() + 1;
    }
    for character in lines.next()?.chars().take(column - 1) {
        offset += character.len_utf16();
    }
    Some(offset)
}
