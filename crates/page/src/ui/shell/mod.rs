//! The whole page, or an embed, round the view that the link chooses.

mod embed;
mod header;
mod headline;
mod problems;

use crate::browser::api;
use crate::sharing::without_embedding;
use crate::ui::cards::Cards;
use crate::ui::editor::{ModelLead, ModelRest};
use crate::ui::opening;
use crate::ui::outbreak::{OutbreakLead, OutbreakRest};
use crate::ui::sliders::{ChosenSliders, Sidebar};
use crate::ui::state::{App, views};
use denguelab_scenario::{Link, View, keys};
use denguelab_words::tr;
use header::Header;
use headline::Headline;
use leptos::prelude::*;
use problems::Problems;

#[component]
pub fn Site() -> impl IntoView {
    let app = App::provide();
    api::install();
    opening::listen(app);
    embed::connect(app);
    // Components take their words when they are made, so a new language makes them all again.
    let edition = Memo::new(move |_| {
        app.has_language().then(|| (app.language.get(), app.address.get(keys::EMBED).as_deref() == Some("1")))
    });
    view! { <For each=move || edition.get() key=Clone::clone children=|(_, is_embedded)| view! { <Page is_embedded /> } /> }
}

#[component]
fn Page(is_embedded: bool) -> impl IntoView {
    let app = App::here();
    view! {
        {(!is_embedded).then(Header)}
        <main
            class=if is_embedded { "embedded" } else { "layout" }
            class:stale=move || app.is_stale()
            data-view=move || app.view.get().id()
            aria-busy=move || (app.live.busy.get() || app.writer.busy.get()).to_string()
        >
            {if is_embedded { Embedded().into_any() } else { Whole().into_any() }}
        </main>
    }
}

/// On a phone the sliders sit between a view's first picture and the rest of it.
#[component]
fn Whole() -> impl IntoView {
    view! {
        <div class="lead"><Headline /> <Tabs /> <Problems /> <Lead /></div>
        <Sidebar />
        <div class="rest"><Rest /></div>
    }
}

#[component]
fn Embedded() -> impl IntoView {
    let app = App::here();
    let full_site = move || without_embedding(app.address.with(Link::clone)).to_string();
    view! {
        <h1 class="unseen">{move || app.title()}</h1>
        <Headline />
        <Problems />
        <Lead />
        <ChosenSliders />
        <a class="way-out" href=full_site target="_blank" rel="noopener">{tr!("Open in Dengue Lab ↗")}</a>
    }
}

#[component]
fn Lead() -> impl IntoView {
    let view = App::here().view;
    move || match view.get() {
        View::Outbreak => view! { <OutbreakLead /> }.into_any(),
        View::Model => view! { <ModelLead /> }.into_any(),
        _ => view! { <Cards places=0..1 /> }.into_any(),
    }
}

#[component]
fn Rest() -> impl IntoView {
    let view = App::here().view;
    move || match view.get() {
        View::Outbreak => view! { <OutbreakRest /> }.into_any(),
        View::Model => view! { <ModelRest /> }.into_any(),
        _ => view! { <Cards places=1..usize::MAX /> }.into_any(),
    }
}

#[component]
fn Tabs() -> impl IntoView {
    let app = App::here();
    let tab = |(view, title): (View, &'static str)| {
        let current = move || (app.view.get() == view).then_some("page");
        view! { <button type="button" aria-current=current on:click=move |_| app.show(view)>{title}</button> }
    };
    view! { <nav class="tabs" aria-label=tr!("Views")>{views().map(tab)}</nav> }
}
