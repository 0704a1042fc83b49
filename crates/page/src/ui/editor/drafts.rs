//! The list of the user's drafts.

use crate::browser::drafts;
use crate::drafts::Draft;
use crate::ui::opening::models::{draft_title, open_draft};
use crate::ui::state::App;
use denguelab_words::tr;
use leptos::prelude::*;

#[component]
pub fn Drafts() -> impl IntoView {
    let drafts = App::from_context().drafts;
    let row = |draft: Draft| view! { <DraftRow draft /> };
    let rows = move || drafts.get().into_iter().map(row).collect_view();
    let warning = tr!(
        "Safari deletes drafts after seven days without a visit. Any browser deletes them when its data is cleared. Save important work in a file."
    );
    view! {
        <Show when=move || !drafts.read().is_empty()>
            <section class="card">
                <h2>{tr!("Your drafts")}</h2>
                <p class="aside">{warning}</p>
                <ul class="exhibits">{rows}</ul>
            </section>
        </Show>
    }
}

#[component]
fn DraftRow(draft: Draft) -> impl IntoView {
    let app = App::from_context();
    let title = draft_title(&draft);
    let draft = StoredValue::new(draft);
    let is_open = move || {
        app.address
            .with(|link| draft.read_value().has_text_of(link))
    };
    let open = move |_| open_draft(app, &draft.get_value());

    // To delete takes two presses.
    let is_confirming = RwSignal::new(false);
    let delete = move |_| {
        if is_confirming.get_untracked() {
            drafts::delete(&draft.read_value());
            app.drafts.set(drafts::all());
        }
        is_confirming.set(true);
    };
    let delete_label = move || {
        if is_confirming.get() {
            tr!("Delete permanently")
        } else {
            tr!("Delete")
        }
    };
    view! {
        <li>
            <span>{title.clone()}</span>
            <div class="tools" role="group" aria-label=title.clone()>
                <Show when=move || !is_open()>
                    <button type="button" on:click=open>{tr!("Open")}</button>
                </Show>
                <button type="button" on:click=delete>{delete_label}</button>
            </div>
        </li>
    }
}
