//! The Model view: what the model is, where it comes from, and its text, which can be changed.

use super::control::box_error;
use super::reactive::{effect, live, memo};
use super::state::App;
use super::text::{button, rich};
use denguelab_scenario::{keys, limits};
use leptos::prelude::*;

pub fn lead(app: App) -> AnyView {
    live(move || {
        let sheet = app.sheet.get().filter(|_| app.refusal.read().is_empty())?;
        let paragraphs = |texts: &[String], class: &'static str| {
            texts.iter().map(|text| view! { <p class=class>{text.clone()}</p> }).collect_view()
        };
        Some(
            view! { <section class="card about"><h2>{sheet.title.clone()}</h2> {paragraphs(&sheet.about, "")} {paragraphs(&sheet.citations, "citation")}</section> },
        )
    })
}

pub fn rest(app: App) -> AnyView {
    // A faulty text is kept in the link too, so that a reload loses nothing.
    let text = memo(move || {
        let own = app.address.with(|link| link.text().ok().flatten());
        own.or_else(|| app.sheet.read().as_ref().filter(|sheet| !sheet.edited).map(|sheet| sheet.text.clone()))
            .unwrap_or_default()
    });
    let (draft, error) = (RwSignal::new(String::new()), RwSignal::new(None));
    effect(move || draft.set(text.get()));
    let apply = move || {
        let typed = draft.get_untracked();
        let too_long = typed.len() > limits::MODEL_BYTES;
        error.set(too_long.then(|| format!("The model is longer than the limit of {} bytes.", limits::MODEL_BYTES)));
        if !too_long && typed != text.get_untracked() {
            app.address.edit(|link| crate::editing::apply_text(link, &typed, app.sheet.get_untracked().as_deref()));
        }
    };
    let lines = memo(move || draft.read().split('\n').count());
    let restore = live(move || {
        app.address
            .get(keys::EDITED)
            .map(|_| button("", "Restore the original", move || app.address.set(keys::EDITED, None)))
    });
    view! {
        <section class="card">
            <div class="heading"><h2>"The model's text"</h2> <div class="tools">{restore} {button("primary", "Apply", apply)}</div></div>
            <p class="aside">
                {rich("Everything on this page comes from these lines. `A => B : rate` is a new infection and `A -> B : rate` any other flow. Change them and press Apply: your version travels in the link.")}
            </p>
            {box_error(error)}
            <div class="editor">
                <pre aria-hidden="true">{live(move || (1..=lines.get()).map(|line| line.to_string()).collect::<Vec<_>>().join("\n"))}</pre>
                <textarea
                    aria-label="The model's text"
                    wrap="off"
                    spellcheck="false"
                    autocapitalize="off"
                    prop:value=text
                    on:input=move |event| draft.set(event_target_value(&event))
                    on:change=move |_| apply()
                ></textarea>
            </div>
        </section>
    }
    .into_any()
}
