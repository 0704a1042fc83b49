//! The shipped practicals and the user's drafts.

use crate::browser::practicals::{PracticalDraft, delete_draft, drafts};
use crate::browser::script;
use crate::ui::opening::ScenarioLink;
use crate::ui::opening::practicals::{edit_draft, new_draft, open_practical};
use crate::ui::state::App;
use crate::ui::widgets::FileButton;
use denguelab_document::gallery::Opening;
use denguelab_practical::authoring::{new_practical, title_in};
use denguelab_practical::{Screen, Shipped, Source, shipped};
use denguelab_words::{say, tr};
use leptos::prelude::*;
use leptos::task::spawn_local;
use web_sys::File;

#[component]
pub fn PracticalList() -> impl IntoView {
    let app = App::from_context();
    document().set_title(&format!("{} · Dengue Lab", tr!("Practicals")));
    script::work_offline();
    let stored = RwSignal::new(drafts());
    let draft_items = move || {
        let item = |draft| view! { <DraftItem draft stored /> };
        stored.get().into_iter().map(item).collect_view()
    };
    let write_new = move |_| edit_draft(app, &new_draft(), &new_practical(tr!("A new practical")));
    let open_file = move |file: &File| {
        let file = file.clone();
        spawn_local(async move { app.file_error.set(open_practical(app, &file).await.err()) });
    };
    let introduction =
        tr!("Each practical takes about 30 minutes, and checks your answers as you go.");
    let invitation = tr!(
        "A practical is one Markdown file. Write one here or in any editor, and give your students its link."
    );
    view! {
        <h1>{tr!("Practicals")}</h1>
        <p>{introduction}</p>
        <ol class="practical-list">{shipped().map(shipped_item)}</ol>
        <h2>{tr!("Your own practicals")}</h2>
        <p>{invitation}</p>
        <ul class="practical-list">{draft_items}</ul>
        <div class="span">
            <button type="button" on:click=write_new>{tr!("Write a practical")}</button>
            <FileButton label=tr!("Open a practical…") on_file=open_file />
        </div>
    }
}

fn shipped_item(Shipped { id, title, about }: Shipped) -> impl IntoView {
    let link = Source::Shipped(id).address();
    view! {
        <li class="card">
            <ScenarioLink link opening=Opening::Whole name=id.into()>
                <strong>{title}</strong>
                <span>{about}</span>
            </ScenarioLink>
        </li>
    }
}

#[component]
fn DraftItem(draft: PracticalDraft, stored: RwSignal<Vec<PracticalDraft>>) -> impl IntoView {
    let title = title_in(&draft.text)
        .unwrap_or(tr!("A practical"))
        .to_owned();
    let mut link = Source::Draft(draft.id.clone()).link_with_text(&draft.text);
    Screen::Edit.set_in(&mut link);
    let name = draft.id.clone();
    let delete_label = say!("Delete “{title}”");
    let delete = move |_| {
        delete_draft(&draft.id);
        stored.set(drafts());
    };
    view! {
        <li class="card">
            <ScenarioLink link opening=Opening::Whole name><strong>{title}</strong></ScenarioLink>
            <details class="folded">
                <summary>{tr!("Delete…")}</summary>
                <button type="button" on:click=delete>{delete_label}</button>
            </details>
        </li>
    }
}
