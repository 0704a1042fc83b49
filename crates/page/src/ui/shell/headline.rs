//! R₀, large, with a sentence on what it means.

use crate::choosing::overrides_values;
use crate::ui::state::App;
use crate::ui::widgets::{RichText, Term};
use denguelab_document::{format, glossary, words};
use denguelab_scenario::page;
use denguelab_words::{say, tr, translate};
use leptos::prelude::*;

#[component]
pub fn Headline() -> impl IntoView {
    let app = App::from_context();
    let r0 = Memo::new(move |_| match app.headline.read().as_ref() {
        Some(headline) => headline.r0,
        None => f64::NAN,
    });
    let effective_number = Memo::new(move |_| {
        let headline = app.headline.read();
        let (number, _) = headline.as_ref()?.at_start.as_ref()?;
        Some(*number)
    });
    let is_above_threshold = move || r0.get() > 1.0;
    let is_stale = move || !app.refusal.read().is_empty() || app.slider_worker.is_interrupted();
    let r0_text = move || format::reproduction(r0.get());
    view! {
        <section class="headline card" aria-label=tr!("Basic reproduction number")>
            <div class="numbers" class:old=is_stale>
                <div class="r0" class:above=is_above_threshold>
                    <span class="name">
                        <Term meaning=translate(glossary::R0)>"R"<sub>"0"</sub></Term>
                    </span>
                    <span class="value" data-testid="r0">{r0_text}</span>
                </div>
                {move || effective_number.get().map(effective_number_view)}
            </div>
            <div class="meaning">{move || explanation(app)}</div>
            {move || preset_remark(app)}
        </section>
    }
}

/// The effective reproduction number on day 0, which is shown where it differs much from R₀.
fn effective_number_view(number: f64) -> impl IntoView {
    let is_above_threshold = number > 1.0;
    view! {
        <div class="r0 start" class:above=is_above_threshold>
            <span class="name">
                <Term meaning=translate(glossary::EFFECTIVE_NUMBER)>{tr!("On day 0")}</Term>
            </span>
            <span class="value" data-testid="at-start">{format::reproduction(number)}</span>
        </div>
    }
}

/// What R₀ means, or why there is none.
fn explanation(app: App) -> AnyView {
    match (app.headline.get(), app.no_r0.get()) {
        (Some(headline), _) => view! { <Verdict headline /> }.into_any(),
        (None, Some(text)) => view! { <p><RichText text /></p> }.into_any(),
        (None, None) => {
            let text = if app.is_stale() {
                tr!("R₀ cannot be computed until the problem below is corrected.")
            } else {
                tr!("Starting…")
            };
            view! { <p>{text}</p> }.into_any()
        }
    }
}

fn preset_remark(app: App) -> Option<impl IntoView> {
    let preset = app.sheet.get()?.preset.clone()?;
    let lead_in = move || {
        if app.address.with(overrides_values) {
            tr!("Before your changes. ")
        } else {
            tr!("What to look for. ")
        }
    };
    Some(view! { <p class="look-for"><strong>{lead_in}</strong>{preset.remark}</p> })
}

#[component]
fn Verdict(headline: page::Headline) -> impl IntoView {
    let (verdict, reason) = words::headline(&headline);
    let reason = App::from_context().readable(&reason);
    let tag_view = |tag: String| view! { <span class="tag">{tag}</span> };
    view! {
        <p class="verdict">
            {verdict}
            {tags(&headline).into_iter().map(tag_view).collect_view()}
        </p>
        <p class="reason"><RichText text=reason /></p>
    }
}

/// Each strain's R₀ if there are several, and what the number does and does not include.
fn tags(headline: &page::Headline) -> Vec<String> {
    let mut tags = Vec::new();
    if headline.strains.len() > 1 {
        for &(strain, r0) in &headline.strains {
            tags.push(say!("Strain {strain}: {}", format::reproduction(r0)));
        }
    }
    if headline.seasonal {
        tags.push(tr!("With seasons").into());
    }
    if headline.has_measures {
        tags.push(tr!("Without the measures").into());
    }
    tags
}
