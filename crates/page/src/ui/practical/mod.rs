//! Practicals: the list of them, and the screens of one, for students and for their lecturer.

mod answers;
mod context;
mod editor;
mod list;
mod marks;
mod question;
mod question_form;
mod scenario;
mod screens;
mod share;
mod steps;
mod student;
mod worksheet;

use crate::browser::{practicals, script};
use crate::ui::state::App;
use crate::ui::widgets::{ErrorNotice, Loaded, Notice, RichText, on_demand};
use denguelab_document::without_marks;
use denguelab_practical::{MAX_BYTES, Source};
use denguelab_scenario::{Level, Link};
use denguelab_words::{say, tr};
use leptos::prelude::*;
use list::PracticalList;
use screens::Screens;
use wasm_split_helpers::wasm_split;

#[component]
pub fn PracticalPage() -> impl IntoView {
    view! { <main class="practical">{on_demand(load_practical)}</main> }
}

#[wasm_split(practical, fallible)]
fn load_practical() -> Loaded {
    Ok(ViewFn::from(|| view! { <Chosen /> }))
}

/// What tells one practical from another. A draft stays the same one while its text changes.
#[derive(Clone, PartialEq)]
struct Identity {
    source: Source,
    packed_text: Option<String>,
}

impl Identity {
    fn of(link: &Link) -> Option<Self> {
        let source = Source::of(link);
        let packed_text = link
            .packed_practical()
            .filter(|_| source == Source::InLink)
            .map(str::to_owned);
        link.is_practical().then_some(Self {
            source,
            packed_text,
        })
    }
}

#[component]
fn Chosen() -> impl IntoView {
    let app = App::from_context();
    script::load_embed_script();
    let identity = Memo::new(move |_| app.address.with(Identity::of));
    let contents = move || {
        Some(match identity.get()?.source {
            Source::List => view! { <PracticalList /> }.into_any(),
            source => view! { <Fetched source /> }.into_any(),
        })
    };
    view! {
        <ErrorNotice error=app.file_error />
        {contents}
    }
}

#[component]
fn Fetched(source: Source) -> impl IntoView {
    let app = App::from_context();
    let source = StoredValue::new(source);
    let text = LocalResource::new(move || {
        let link = untrack(|| app.address.link());
        text_of(source.get_value(), link, app.language.get_untracked())
    });
    move || match text.get() {
        None => view! { <div class="arriving" aria-busy="true"></div> }.into_any(),
        Some(Ok(text)) => view! { <Screens source=source.get_value() text /> }.into_any(),
        Some(Err(text)) => view! {
            <Notice level=Level::Error><RichText text /></Notice>
            <PracticalList />
        }
        .into_any(),
    }
}

/// The error is a message.
async fn text_of(source: Source, link: Link, language: String) -> Result<String, String> {
    let damaged = || {
        tr!("The practical in this link is missing or damaged. The link may have been cut off: ask for the whole link, or for the file.").into()
    };
    match source {
        Source::Shipped(id) => {
            let fetched = script::fetch_text(&format!("practicals/{id}.{language}.md")).await;
            let text = fetched.ok().and_then(|text| text.as_string());
            text.ok_or_else(|| tr!("The practical could not be loaded. Reload the page.").into())
        }
        Source::InLink => link.practical_text(MAX_BYTES).ok_or_else(damaged),
        Source::Draft(id) => practicals::draft_text(&id)
            .or_else(|| link.practical_text(MAX_BYTES))
            .ok_or_else(damaged),
        other => Err(say!(
            "There is no practical `{}`.",
            without_marks(other.id())
        )),
    }
}
