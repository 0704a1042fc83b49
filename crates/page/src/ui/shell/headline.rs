//! R₀, large, with a sentence on what it means.

use crate::choosing::has_own_values;
use crate::ui::state::App;
use crate::ui::widgets::{Rich, Term};
use denguelab_document::{format, glossary, words};
use denguelab_scenario::page;
use denguelab_words::{say, tr, translate};
use leptos::prelude::*;

#[component]
pub fn Headline() -> impl IntoView {
    let app = App::here();
    let r0 = Memo::new(move |_| {
        app.headline
            .read()
            .as_ref()
            .map_or(f64::NAN, |headline| headline.r0)
    });
    let at_start = Memo::new(move |_| Some(app.headline.read().as_ref()?.at_start.as_ref()?.0));
    let meaning = move || match (app.headline.get(), app.no_r0.get()) {
        (Some(headline), _) => view! { <Meaning headline /> }.into_any(),
        (None, Some(text)) => view! { <p><Rich text /></p> }.into_any(),
        (None, None) if app.is_stale() => {
            view! { <p>{tr!("There is no R₀ until the problem below is put right.")}</p> }
                .into_any()
        }
        (None, None) => view! { <p>{tr!("Starting…")}</p> }.into_any(),
    };
    let look_for = move || {
        let preset = app.sheet.get()?.preset.clone()?;
        let lead_in = move || {
            if app.address.with(has_own_values) {
                tr!("Before your changes. ")
            } else {
                tr!("What to look for. ")
            }
        };
        Some(view! { <p class="look-for"><strong>{lead_in}</strong>{preset.remark}</p> })
    };
    let start = |number: f64| {
        view! {
            <div class="r0 start" class:above={number > 1.0}>
                <span class="name"><Term meaning=translate(glossary::EFFECTIVE_NUMBER)>{tr!("On day 0")}</Term></span>
                <span class="value" data-testid="at-start">{format::reproduction(number)}</span>
            </div>
        }
    };
    view! {
        <section class="headline card" aria-label=tr!("Basic reproduction number")>
            <div class="numbers" class:old=move || !app.refusal.read().is_empty() || app.live.interruption.read().is_some()>
                <div class="r0" class:above=move || { r0.get() > 1.0 }>
                    <span class="name"><Term meaning=translate(glossary::R0)>"R"<sub>"0"</sub></Term></span>
                    <span class="value" data-testid="r0">{move || format::reproduction(r0.get())}</span>
                </div>
                {move || at_start.get().map(start)}
            </div>
            <div class="meaning">{meaning}</div>
            {look_for}
        </section>
    }
}

#[component]
fn Meaning(headline: page::Headline) -> impl IntoView {
    let (verdict, meaning) = words::headline(&headline);
    let strain = |&(strain, r0): &(u32, f64)| say!("Strain {strain}: {}", format::reproduction(r0));
    let strains = headline
        .strains
        .iter()
        .filter(|_| headline.strains.len() > 1)
        .map(strain);
    let tags = strains
        .chain(headline.seasonal.then(|| tr!("With seasons").into()))
        .chain(
            headline
                .has_measures
                .then(|| tr!("Without the measures").into()),
        )
        .map(|tag| view! { <span class="tag">{tag}</span> })
        .collect_view();
    view! { <p class="verdict">{verdict} {tags}</p> <p class="reason"><Rich text=App::here().readable(&meaning) /></p> }
}
