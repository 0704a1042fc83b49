//! A draft's Markdown, with its mistakes and its key.

use super::context::OpenPractical;
use super::question_form::QuestionForm;
use super::share::SaveFileButton;
use super::worksheet::KeyList;
use crate::browser::practicals;
use crate::ui::opening::ScenarioLink;
use crate::ui::opening::practicals::{edit_draft, new_draft};
use crate::ui::state::{App, set_if_changed};
use crate::ui::widgets::{Notice, RichText};
use denguelab_document::gallery::Opening;
use denguelab_practical::authoring::{NewQuestion, line_span};
use denguelab_practical::{MAX_BYTES, Mistake, Practical, Source};
use denguelab_scenario::{Level, Link, catalogue, keys};
use denguelab_words::{say, tr};
use leptos::html::Textarea;
use leptos::prelude::*;
use std::sync::Arc;
use std::time::Duration;

/// The text is checked once it has stayed the same for this long.
const TYPING_PAUSE: Duration = Duration::from_millis(400);
const MAX_LISTED_MISTAKES: usize = 20;
/// The seed with which a draft is checked.
const SEED: u32 = 1;

#[component]
pub fn Editor() -> impl IntoView {
    let app = App::from_context();
    let open = OpenPractical::from_context();
    if let Source::Draft(id) = open.source.get_value() {
        return view! { <DraftEditor id /> }.into_any();
    }
    let edit_copy = move |_| edit_draft(app, &new_draft(), &open.text.get_untracked());
    view! {
        <div class="card form">
            <p>{tr!("You can change a copy of this practical. The copy is kept in this browser, and has its own link.")}</p>
            <div class="span">
                <button type="button" class="primary" on:click=edit_copy>{tr!("Edit a copy")}</button>
                <SaveFileButton />
            </div>
        </div>
    }
    .into_any()
}

#[component]
fn DraftEditor(id: String) -> impl IntoView {
    let app = App::from_context();
    let open = OpenPractical::from_context();
    let checked_text = RwSignal::new(open.text.get_untracked());
    let can_store = RwSignal::new(true);
    Effect::new(move || {
        let text = open.text.get();
        can_store.set(practicals::save_draft(&id, &text).is_some());
        let id = id.clone();
        let check_if_unchanged = move || {
            let is_open = untrack(|| app.address.has_value(keys::PRACTICAL_ID, &id));
            if is_open && open.text.try_with_untracked(|latest| *latest == text) == Some(true) {
                if text.len() <= MAX_BYTES {
                    app.address.replace(|link| link.set_practical_text(&text));
                }
                set_if_changed(checked_text, text);
            }
        };
        set_timeout(check_if_unchanged, TYPING_PAUSE);
    });
    let parsed = Memo::new(move |_| Practical::parse(&checked_text.read(), SEED).map(Arc::new));

    let textarea = NodeRef::<Textarea>::new();
    let show_line = Callback::new(move |line: usize| {
        let Some(textarea) = textarea.get_untracked() else {
            return;
        };
        let span = line_span(&open.text.read_untracked(), line);
        // A browser scrolls to the caret when the box gets the focus, but not to a selection.
        _ = textarea.set_selection_range(span.start, span.start);
        _ = textarea.focus();
        _ = textarea.set_selection_range(span.start, span.end);
    });
    let add_question = Callback::new(move |question: NewQuestion| {
        let text = question.added_to(&open.text.get_untracked());
        open.text.set(text.clone());
        checked_text.set(text);
        request_animation_frame(move || {
            if let Some(Some(textarea)) = textarea.try_get_untracked() {
                textarea.set_scroll_top(textarea.scroll_height());
            }
        });
    });
    let report = move || match parsed.get() {
        Ok(practical) => view! { <Checked practical show_line /> }.into_any(),
        Err(mistakes) => view! { <MistakeList mistakes show_line /> }.into_any(),
    };
    let step_source = move || {
        let link = last_scenario(parsed.read().as_deref().ok());
        view! {
            <ScenarioLink link opening=Opening::Whole name="step".into()>
                {tr!("Choose the scenario of a new step")}
            </ScenarioLink>
        }
    };
    let storage_warning = tr!(
        "This browser does not keep drafts. Save the Markdown file before you leave this page."
    );
    let how_to_add =
        tr!("When the picture is as you want it, press Share, and then “Add to a practical”.");
    view! {
        <Show when=move || !can_store.get()>
            <Notice level=Level::Warning>{storage_warning}</Notice>
        </Show>
        <div class="practical-editor" aria-busy=move || (*open.text.read() != *checked_text.read()).to_string()>
            <div class="form">
                <textarea
                    node_ref=textarea
                    class="code"
                    spellcheck="false"
                    autocapitalize="off"
                    aria-label=tr!("The practical's text")
                    prop:value=open.text
                    on:input=move |event| open.text.set(event_target_value(&event))
                ></textarea>
                {report}
            </div>
            <div class="form">
                <QuestionForm add=add_question />
                <section class="card form">
                    <h2>{tr!("Add a step")}</h2>
                    <p>{step_source}</p>
                    <p class="aside">{how_to_add}</p>
                </section>
                <Guide />
                <div class="span"><SaveFileButton /></div>
            </div>
        </div>
    }
}

/// That of the last step that has one, or else the site's first.
fn last_scenario(practical: Option<&Practical>) -> Link {
    let last = practical.and_then(|practical| {
        practical
            .steps
            .iter()
            .rev()
            .find_map(|step| step.scenario())
    });
    match last {
        Some(scenario) => scenario.link.clone(),
        None => Link::parse(&format!("{}={}", keys::MODEL, catalogue::DEFAULT)),
    }
}

/// The mistakes that only computing shows, or else the key.
#[component]
fn Checked(practical: Arc<Practical>, show_line: Callback<usize>) -> impl IntoView {
    let open = OpenPractical::from_context();
    let practical = StoredValue::new(practical);
    let mistakes = LocalResource::new(move || {
        let calculator = open.calculator();
        let practical = practical.get_value();
        async move { calculator.mistakes(&practical).await }
    });
    move || match mistakes.get() {
        None => view! { <p class="aside" aria-busy="true">{tr!("Computing…")}</p> }.into_any(),
        Some(mistakes) if !mistakes.is_empty() => {
            view! { <MistakeList mistakes show_line /> }.into_any()
        }
        Some(_) => {
            let practical = practical.get_value();
            let status = say!(
                "No mistakes were found. Steps: {}. Questions: {}.",
                practical.steps.len(),
                practical.questions().count()
            );
            view! {
                <p class="notice right" role="status">{status}</p>
                <KeyList practical />
            }
            .into_any()
        }
    }
}

#[component]
pub fn MistakeList(
    mistakes: Vec<Mistake>,
    #[prop(optional)] show_line: Option<Callback<usize>>,
) -> impl IntoView {
    let notice = move |mistake: Mistake| {
        let line = mistake.line;
        let button = show_line.map(|show_line| {
            view! { <button type="button" on:click=move |_| show_line.run(line)>{say!("Go to line {line}")}</button> }
        });
        view! {
            <Notice level=Level::Error>
                <p><RichText text=mistake.to_string() /></p>
                {button}
            </Notice>
        }
    };
    mistakes
        .into_iter()
        .take(MAX_LISTED_MISTAKES)
        .map(notice)
        .collect_view()
}

#[component]
fn Guide() -> impl IntoView {
    let entry = |code: &'static str, meaning: &'static str| {
        view! {
            <dt><code>{code}</code></dt>
            <dd><RichText text=meaning /></dd>
        }
    };
    let entries = [
        entry(
            "## …",
            tr!("A heading starts a step. The text under it is Markdown."),
        ),
        entry(
            "draw: b from 0.3 to 0.7 by 0.05",
            tr!("In a scenario, this gives each student another value."),
        ),
        entry(
            "{b}",
            tr!("The value that was drawn, in the text or in a question."),
        ),
        entry(
            "result: Cases = outbreak cases",
            tr!("In a scenario, this shows a number that follows the sliders."),
        ),
        entry(
            "answer: outbreak peak with b=0.3",
            tr!(
                "An answer names an analysis and one of its numbers. `with` changes the scenario first."
            ),
        ),
        entry(
            "answer: 1 - 1/[r0 r0]",
            tr!("In arithmetic, each result is in square brackets."),
        ),
        entry(
            "within: 0.5",
            tr!("The tolerance, as a number or as a percentage of the answer."),
        ),
        entry(
            "when: outbreak cases < 100",
            tr!("After a line `choice:`, this makes that choice right if the condition holds."),
        ),
    ];
    view! {
        <section class="card">
            <details>
                <summary><h2>{tr!("A short guide to the format")}</h2></summary>
                <dl class="guide">{entries}</dl>
            </details>
        </section>
    }
}
