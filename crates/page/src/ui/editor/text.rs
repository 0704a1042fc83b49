//! The model's text, highlighted, with its errors under it.

use super::errors::error_list;
use super::starters::NewModelButton;
use super::typing::Typing;
use crate::browser::script;
use crate::drafts::title_in;
use crate::export::file_name;
use crate::highlight::highlight;
use crate::ui::opening::models::{self, too_long_message};
use crate::ui::state::{App, set_if_changed};
use crate::ui::widgets::{FileButton, Notice, RichText};
use denguelab_scenario::{Level, Message, keys, limits};
use denguelab_words::{say, tr};
use leptos::html::Textarea;
use leptos::prelude::*;
use web_sys::File;

#[component]
pub fn TextEditor() -> impl IntoView {
    let app = App::from_context();
    let text_area = NodeRef::<Textarea>::new();
    let model_text = Memo::new(move |_| model_text(app));
    // What the text area holds. Unlike the link's text, it may be over the limit of length.
    let typed = RwSignal::new(String::new());
    Effect::new(move || set_if_changed(typed, with_unix_line_ends(&model_text.read())));
    let is_too_long = Memo::new(move |_| typed.read().len() > limits::MODEL_BYTES);

    let typing = Typing::new(app);
    let set_text = move |text: String| {
        if text.len() <= limits::MODEL_BYTES {
            typing.set_text(&text);
        }
        typed.set(text);
    };

    let errors: Memo<Vec<Message>> = Memo::new(move |_| {
        let is_in_text = |error: &&Message| error.place.is_some();
        let refusal = app.refusal.read();
        refusal.iter().filter(is_in_text).cloned().collect()
    });
    let highlighted = move || {
        let text = typed.read();
        let errors = errors.read();
        let positions: Vec<_> = errors.iter().filter_map(|error| error.place).collect();
        highlight(&text, &positions)
    };
    let status = move || {
        let errors = errors.get();
        if is_too_long.get() {
            view! { <Notice level=Level::Error>{too_long_message()}</Notice> }.into_any()
        } else if !errors.is_empty() {
            error_list(errors, typed, text_area, set_text)
        } else if !typing.dropped_keys.read().is_empty() {
            dropped_keys_notice(&typing.dropped_keys.read())
        } else if !app.can_store_drafts.get() {
            no_drafts_notice()
        } else {
            usage_hint()
        }
    };

    let has_original = move || app.address.has(keys::EDITED) && app.address.has(keys::MODEL);
    let open_file = move |file: &File| models::open(app, file);
    let save_file = move |_| save_model_file(&typed.read_untracked());
    view! {
        <section class="card writing">
            <div class="heading">
                <h2>{tr!("The model's text")}</h2>
                <div class="tools">
                    <Show when=has_original>
                        <button type="button" on:click=move |_| typing.restore_original()>
                            {tr!("Restore the original")}
                        </button>
                    </Show>
                    <NewModelButton />
                    <FileButton label=tr!("Open…") on_file=open_file />
                    <button type="button" on:click=save_file>{tr!("Save")}</button>
                </div>
            </div>
            <div class="editor">
                <div class="layers">
                    <pre aria-hidden="true" inner_html=highlighted></pre>
                    <textarea
                        node_ref=text_area
                        aria-label=tr!("The model's text")
                        spellcheck="false"
                        autocapitalize="off"
                        autocomplete="off"
                        prop:value=typed
                        on:input=move |event| set_text(event_target_value(&event))
                        on:blur=move |_| typing.finish()
                    ></textarea>
                </div>
            </div>
            {status}
        </section>
    }
}

/// The link's text, or else the catalogue's. The link holds a text even when it has errors, so that
/// a reload loses nothing.
fn model_text(app: App) -> String {
    if let Ok(Some(text)) = app.address.with(|link| link.text()) {
        return text;
    }
    match app.sheet.get() {
        Some(sheet) if !sheet.edited => sheet.text.clone(),
        _ => String::new(),
    }
}

fn with_unix_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

fn save_model_file(text: &str) {
    let title = title_in(text).unwrap_or_default();
    script::save(&file_name(title, "model"), text);
}

fn dropped_keys_notice(dropped_keys: &[String]) -> AnyView {
    let text = say!(
        "These settings named something that the model no longer has, so they were removed: `{}`.",
        dropped_keys.join("`, `")
    );
    view! { <Notice level=Level::Remark><RichText text /></Notice> }.into_any()
}

fn no_drafts_notice() -> AnyView {
    let text = tr!(
        "This browser does not let the page keep drafts. Your text is in the link; save a file to be safe."
    );
    view! { <Notice level=Level::Warning>{text}</Notice> }.into_any()
}

fn usage_hint() -> AnyView {
    let text = tr!(
        "The results change as you type. Your text is stored in the link, and is kept as a draft in this browser (in Safari, for seven days after your last visit)."
    );
    view! { <p class="aside">{text}</p> }.into_any()
}
