//! The tabs of the views, and the questions of the open one.

use super::offer::FirstPracticalOffer;
use crate::ui::state::{App, views};
use crate::ui::widgets::{ToolbarButton, move_focus};
use denguelab_scenario::question::{self, ListedQuestion};
use denguelab_scenario::{View, keys};
use denguelab_words::tr;
use leptos::prelude::*;

#[component]
pub fn Tabs() -> impl IntoView {
    let app = App::from_context();
    let tab = |(view, title): (View, &'static str)| {
        let is_current = Signal::derive(move || app.view.get() == view);
        let choose = Callback::new(move |()| app.show_view(view));
        view! { <ToolbarButton title is_current choose /> }
    };
    view! {
        <nav aria-label=tr!("Views")>
            <div class="tabs" role="toolbar" on:keydown=move_focus>{views().map(tab)}</div>
        </nav>
    }
}

#[component]
pub fn Questions() -> impl IntoView {
    let app = App::from_context();
    let questions = Memo::new(move |_| question::listed(&app.link_over_preset()));
    let button = move |ListedQuestion { key, id, title, .. }| {
        let is_current = Signal::derive(move || {
            questions
                .read()
                .iter()
                .any(|question| question.is_current && question.id == id)
        });
        let choose = Callback::new(move |()| {
            app.address.edit(|link| {
                link.set(keys::VIEW_FIRST, None);
                link.set(key, Some(id));
            });
        });
        view! { <ToolbarButton title is_current choose /> }
    };
    let identity = |question: &ListedQuestion| (question.key, question.id);
    view! {
        <nav aria-label=tr!("Questions") class="asking">
            <div class="questions" role="toolbar" on:keydown=move_focus>
                <For each=move || questions.get() key=identity children=button />
            </div>
            <FirstPracticalOffer />
        </nav>
    }
}
