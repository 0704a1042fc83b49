//! The model's text, coloured, with its errors under it.

use super::changes::Changes;
use super::starters::Starters;
use crate::browser::script;
use crate::drafts::title_in;
use crate::export::file_name;
use crate::highlight::highlight;
use crate::mending::{Mend, mended, offer};
use crate::ui::opening::models::{self, too_long};
use crate::ui::state::{App, refresh};
use crate::ui::widgets::{FileButton, Notice, Rich};
use denguelab_scenario::{Level, Message, keys, limits};
use denguelab_words::{say, tr};
use leptos::html::Textarea;
use leptos::prelude::*;

#[component]
pub fn Editor() -> impl IntoView {
    let app = App::here();
    // A faulty text is kept in the link too, so that a reload loses nothing.
    let text = Memo::new(move |_| {
        let own = app.address.with(|link| link.text().ok().flatten());
        own.or_else(|| {
            app.sheet
                .get()
                .filter(|sheet| !sheet.edited)
                .map(|sheet| sheet.text.clone())
        })
        .unwrap_or_default()
    });
    let (typed, area) = (RwSignal::new(String::new()), NodeRef::<Textarea>::new());
    Effect::new(move || refresh(typed, text.read().replace("\r\n", "\n").replace('\r', "\n")));
    let is_too_long = Memo::new(move |_| typed.read().len() > limits::MODEL_BYTES);
    let changes = Changes::follow(app);
    let take = move |new: String| {
        if new.len() <= limits::MODEL_BYTES {
            changes.set_text(&new);
        }
        typed.set(new);
    };
    let faults = Memo::new(move |_| {
        app.refusal
            .read()
            .iter()
            .filter(|error| error.place.is_some())
            .cloned()
            .collect::<Vec<_>>()
    });
    let coloured = move || {
        highlight(
            &typed.read(),
            &faults
                .read()
                .iter()
                .filter_map(|fault| fault.place)
                .collect::<Vec<_>>(),
        )
    };
    let save = move |_| {
        script::save(
            &file_name(
                title_in(&typed.read_untracked()).unwrap_or_default(),
                "model",
            ),
            &typed.read_untracked(),
        )
    };
    let status = move || match faults.get() {
        _ if is_too_long.get() => {
            view! { <Notice level=Level::Error>{too_long()}</Notice> }.into_any()
        }
        faults if !faults.is_empty() => {
            let rows = faults.into_iter().map(move |fault| {
                let offer = offer(&typed.read_untracked(), &fault).map(|mend| {
                    let name = fault.undeclared.as_deref().unwrap_or_default();
                    let label = match &mend {
                        Mend::Replace(meant) => say!("Change it to {meant}"),
                        Mend::AddSlider => say!("Add {name} as a slider"),
                    };
                    let fault = fault.clone();
                    let accept = move |_| take(mended(&typed.get_untracked(), &fault, &mend));
                    view! { <button type="button" on:click=accept>{label}</button> }
                });
                view! { <li><Fault fault area /> {offer}</li> }
            });
            view! { <Notice level=Level::Error><ul>{rows.collect_view()}</ul></Notice> }.into_any()
        }
        _ if !changes.dropped.read().is_empty() => {
            let text = say!(
                "These settings named something that the model no longer has, so they were removed: `{}`.",
                changes.dropped.read().join("`, `")
            );
            view! { <Notice level=Level::Remark><Rich text /></Notice> }.into_any()
        }
        _ if !app.keeps_drafts.get() => {
            let text = tr!(
                "This browser does not let the page keep drafts. Your text is in the link; save a file to be safe."
            );
            view! { <Notice level=Level::Warning>{text}</Notice> }.into_any()
        }
        _ => {
            let text = tr!(
                "Everything follows as you type. Your text travels in the link, and is kept as a draft in this browser (in Safari, for seven days after your last visit)."
            );
            view! { <p class="aside">{text}</p> }.into_any()
        }
    };
    view! {
        <section class="card writing">
            <div class="heading">
                <h2>{tr!("The model's text")}</h2>
                <div class="tools">
                    <Show when=move || [keys::EDITED, keys::MODEL].iter().all(|key| app.address.get(key).is_some())>
                        <button type="button" on:click=move |_| changes.restore_original()>{tr!("Restore the original")}</button>
                    </Show>
                    <Starters />
                    <FileButton label=tr!("Open…") take=move |file| models::open(app, file) />
                    <button type="button" on:click=save>{tr!("Save")}</button>
                </div>
            </div>
            <div class="editor">
                <div class="layers">
                    <pre aria-hidden="true" inner_html=coloured></pre>
                    <textarea
                        node_ref=area
                        aria-label=tr!("The model's text")
                        spellcheck="false"
                        autocapitalize="off"
                        autocomplete="off"
                        prop:value=typed
                        on:input=move |event| take(event_target_value(&event))
                        on:blur=move |_| changes.finish()
                    ></textarea>
                </div>
            </div>
            {status}
        </section>
    }
}

/// An error, with a button that puts the caret on it.
#[component]
fn Fault(fault: Message, area: NodeRef<Textarea>) -> impl IntoView {
    let (line, column) = fault.place.unwrap_or((1, 1));
    let go = move || {
        let area = area.get_untracked()?;
        let text = area.value();
        let above: usize = text
            .split('\n')
            .take(line - 1)
            .map(|line| line.encode_utf16().count() + 1)
            .sum();
        let before: usize = text
            .split('\n')
            .nth(line - 1)?
            .chars()
            .take(column - 1)
            .map(char::len_utf16)
            .sum();
        area.set_selection_range((above + before) as u32, (above + before) as u32)
            .ok()?;
        area.focus().ok()?;
        area.previous_element_sibling()?
            .query_selector(&format!("div:nth-child({line})"))
            .ok()??
            .scroll_into_view_with_bool(false);
        Some(())
    };
    view! {
        <Rich text=fault.text /> " "
        <button type="button" class="quiet" on:click=move |_| go().unwrap_or_default()>{tr!("Show")}</button>
    }
}
