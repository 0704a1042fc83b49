//! The layout of the whole site, or of an embed, around the view that the link chooses.

mod embed;
mod header;
mod headline;
mod offer;
mod problems;
mod toolbar;

use crate::browser::api;
use crate::sharing::without_embedding;
use crate::ui::cards::Cards;
use crate::ui::editor::{Editor, ModelRest};
use crate::ui::gallery::GalleryCache;
use crate::ui::opening;
use crate::ui::outbreak::{OutbreakDetails, OutbreakLead, OutbreakRest};
use crate::ui::practical::PracticalPage;
use crate::ui::sliders::{EmbeddedSliders, Sidebar};
use crate::ui::state::App;
use denguelab_scenario::{Link, View, keys};
use denguelab_words::tr;
use header::{Header, PracticalHeader};
use headline::Headline;
use leptos::prelude::*;
use problems::Problems;

/// Every component is made again when this changes, since each reads its texts only once.
#[derive(Clone, PartialEq, Eq, Hash)]
struct PageKey {
    language: String,
    is_embedded: bool,
    is_practical: bool,
}

#[component]
pub fn Site() -> impl IntoView {
    let app = App::provide();
    api::install();
    opening::listen_for_files(app);
    embed::connect(app);
    let page_key = Memo::new(move |_| {
        app.has_language().then(|| PageKey {
            language: app.language.get(),
            is_embedded: app.address.with(Link::is_embed),
            is_practical: app.shows_practical.get(),
        })
    });
    let page = |key: PageKey| {
        if key.is_practical {
            view! { {(!key.is_embedded).then(PracticalHeader)} <PracticalPage /> }.into_any()
        } else {
            view! { <Page is_embedded=key.is_embedded /> }.into_any()
        }
    };
    view! { <For each=move || page_key.get() key=Clone::clone children=page /> }
}

#[component]
fn Page(is_embedded: bool) -> impl IntoView {
    let app = App::from_context();
    GalleryCache::provide();
    // A picture of the data alone has no use for R₀ and the sliders.
    let shows_only_data = Memo::new(move |_| {
        let cards_omit_model = || {
            app.cards.read().is_empty() || app.data_subject().is_some_and(|data| !data.uses_model)
        };
        app.view.get() == View::Data && !app.is_stale() && cards_omit_model()
    });
    let class = if is_embedded { "embedded" } else { "layout" };
    let hidden_parts = move || {
        app.address.with(|link| {
            let mut parts = keys::EMBED_PARTS.to_vec();
            parts.retain(|part| !link.shows_part(part));
            link.lists_parts().then(|| parts.join(" "))
        })
    };
    view! {
        {(!is_embedded).then(Header)}
        <main
            class=class
            class:stale=move || app.is_stale()
            class:modelless=move || shows_only_data.get() || app.view.get() == View::Papers
            class:editing=app.is_editing
            class:fitted=move || app.view_estimates_r0()
            data-hidden=hidden_parts
            data-view=move || app.view.get().id()
            aria-busy=move || app.is_busy().to_string()
        >
            {if is_embedded { EmbedLayout().into_any() } else { FullLayout().into_any() }}
        </main>
    }
}

#[component]
fn FullLayout() -> impl IntoView {
    let app = App::from_context();
    view! {
        <Show when=move || app.is_editing.get()><Editor /></Show>
        <Sidebar />
        <div class="lead">
            <Headline />
            <Problems />
            <FirstCard />
        </div>
        <div class="rest"><OtherCards /></div>
    }
}

/// The sliders come straight after the first picture, so that a frame of fixed height shows them.
#[component]
fn EmbedLayout() -> impl IntoView {
    let app = App::from_context();
    let full_site = move || without_embedding(app.address.link()).to_string();
    view! {
        <h1 class="unseen">{move || app.title()}</h1>
        <Headline />
        <Problems />
        <FirstCard />
        <EmbeddedSliders />
        <a class="way-out" href=full_site target="_blank" rel="noopener">
            {tr!("Open in Dengue Lab ↗")}
        </a>
        <Show when=move || app.shows_outbreak()><OutbreakDetails /></Show>
        <Show when=move || app.is_editing.get()>
            <Editor />
            <Cards indices=1..2 />
        </Show>
    }
}

#[component]
fn FirstCard() -> impl IntoView {
    let app = App::from_context();
    let cards = || view! { <Cards indices=0..1 /> };
    view! { <Show when=move || app.shows_outbreak() fallback=cards><OutbreakLead /></Show> }
}

#[component]
fn OtherCards() -> impl IntoView {
    let app = App::from_context();
    let shows_outbreak = Memo::new(move |_| app.shows_outbreak());
    move || {
        if shows_outbreak.get() {
            view! { <OutbreakRest /> }.into_any()
        } else if app.is_editing.get() {
            view! { <ModelRest /> }.into_any()
        } else {
            view! { <Cards indices=1..usize::MAX /> }.into_any()
        }
    }
}
