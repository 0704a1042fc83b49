//! The list of the user's drafts.

use crate::browser::drafts;
use crate::drafts::Draft;
use crate::ui::opening::models::{draft_title, open_draft};
use crate::ui::state::App;
use denguelab_words::tr;
use leptos::prelude::*;

#[component]
pub fn Drafts() -> impl IntoView {
    let drafts = App::here().drafts;
    view! {
        <Show when=move || !drafts.read().is_empty()>
            <section class="card">
                <h2>{tr!("Your drafts")}</h2>
                <p class="aside">{tr!("Safari deletes drafts after seven days without a visit, and any browser when its data is cleared. Save a file of what matters.")}</p>
                <ul class="exhibits">{move || drafts.get().into_iter().map(|draft| view! { <Row draft /> }).collect_view()}</ul>
            </section>
        </Show>
    }
}

#[component]
fn Row(draft: Draft) -> impl IntoView {
    let (app, title) = (App::here(), draft_title(&draft));
    let (draft, is_sure) = (StoredValue::new(draft), RwSignal::new(false));
    let is_closed = move || {
        app.address
            .with(|link| link.packed_text() != draft.read_value().link.packed_text())
    };
    let delete = move |_| {
        if is_sure.get_untracked() {
            drafts::delete(&draft.read_value());
            app.drafts.set(drafts::all());
        }
        is_sure.set(true);
    };
    view! {
        <li>
            <span>{title.clone()}</span>
            <div class="tools" role="group" aria-label=title.clone()>
                <Show when=is_closed>
                    <button type="button" on:click=move |_| open_draft(app, &draft.get_value())>{tr!("Open")}</button>
                </Show>
                <button type="button" on:click=delete>{move || if is_sure.get() { tr!("Delete for good") } else { tr!("Delete") }}</button>
            </div>
        </li>
    }
}
