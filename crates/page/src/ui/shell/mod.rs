//! The whole page, or an embed, round the view that the link chooses.

mod embed;
mod header;
mod headline;
mod problems;

use crate::browser::api;
use crate::sharing::without_embedding;
use crate::ui::cards::Cards;
use crate::ui::editor::{Editor, ModelRest};
use crate::ui::gallery::Library;
use crate::ui::opening;
use crate::ui::outbreak::{OutbreakDetails, OutbreakLead, OutbreakRest};
use crate::ui::sliders::{ChosenSliders, Sidebar};
use crate::ui::state::App;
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
        app.has_language().then(|| {
            (
                app.language.get(),
                app.address.get(keys::EMBED).as_deref() == Some("1"),
            )
        })
    });
    view! { <For each=move || edition.get() key=Clone::clone children=|(_, is_embedded)| view! { <Page is_embedded /> } /> }
}

#[component]
fn Page(is_embedded: bool) -> impl IntoView {
    let app = App::here();
    Library::provide();
    // A picture of the data alone has no use for R₀ and the sliders.
    let is_of_data = Memo::new(move |_| {
        let leaves_model_out =
            || app.cards.read().is_empty() || app.subject().is_some_and(|data| !data.uses_model);
        app.view.get() == View::Data && !app.is_stale() && leaves_model_out()
    });
    view! {
        {(!is_embedded).then(Header)}
        <main
            class=if is_embedded { "embedded" } else { "layout" }
            class:stale=move || app.is_stale()
            class:modelless=move || is_of_data.get() || app.view.get() == View::Papers
            class:fitted=move || app.has_other_r0()
            data-view=move || app.view.get().id()
            aria-busy=move || app.is_busy().to_string()
        >
            {if is_embedded { Embedded().into_any() } else { Whole().into_any() }}
        </main>
    }
}

#[component]
fn Whole() -> impl IntoView {
    view! {
        <InView view=View::Model><Editor /></InView>
        <Sidebar />
        <div class="lead"><Headline /> <Problems /> <Lead /></div>
        <div class="rest"><Rest /></div>
    }
}

/// The sliders come straight after the first picture, so that a frame of fixed height shows them.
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
        <InView view=View::Outbreak><OutbreakDetails /></InView>
        <InView view=View::Model><Editor /> <Cards places=1..2 /></InView>
        <a class="way-out" href=full_site target="_blank" rel="noopener">{tr!("Open in Dengue Lab ↗")}</a>
    }
}

#[component]
fn InView(view: View, children: ChildrenFn) -> impl IntoView {
    let current = App::here().view;
    view! { <Show when=move || current.get() == view>{children()}</Show> }
}

#[component]
fn Lead() -> impl IntoView {
    let view = App::here().view;
    move || match view.get() {
        View::Outbreak => view! { <OutbreakLead /> }.into_any(),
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
