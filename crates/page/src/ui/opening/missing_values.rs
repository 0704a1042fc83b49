//! Asks for the values that an odin file leaves to R, and then opens it.

use crate::browser::files;
use crate::ui::state::App;
use crate::ui::widgets::ErrorNotice;
use denguelab_document::{Import, ValueQuestion};
use denguelab_words::tr;
use leptos::ev::SubmitEvent;
use leptos::html::Dialog;
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::any::Any;
use std::cell::RefCell;

thread_local! {
    /// The latest dialog. Dropping it takes it out of the page.
    static MOUNTED: RefCell<Option<Box<dyn Any>>> = RefCell::default();
}

/// `open_text` is given the converted model.
pub fn ask(app: App, file: String, questions: Vec<ValueQuestion>, open_text: fn(App, &str)) {
    let Some(body) = document().body() else {
        return;
    };
    let handle = leptos::mount::mount_to(body, move || {
        provide_context(app);
        dialog(app, file, questions, open_text)
    });
    MOUNTED.set(Some(Box::new(handle)));
}

fn dialog(
    app: App,
    file: String,
    questions: Vec<ValueQuestion>,
    open_text: fn(App, &str),
) -> AnyView {
    let element = NodeRef::<Dialog>::new();
    element.on_load(|dialog| _ = dialog.show_modal());
    let close = move || {
        if let Some(dialog) = element.try_get_untracked().flatten() {
            dialog.close();
        }
    };
    let error = RwSignal::new(None::<String>);
    let unanswered = questions
        .iter()
        .map(|question| (question.name.clone(), String::new()));
    let answers = StoredValue::new(unanswered.collect::<Vec<(String, String)>>());
    let submit = move |event: SubmitEvent| {
        event.prevent_default();
        let request = files::import(file.clone(), answers.get_value());
        spawn_local(async move {
            match request.await {
                Import::Text(text) => {
                    close();
                    open_text(app, &text);
                }
                Import::BadValues(reason) | Import::Refused(reason) => {
                    _ = error.try_set(Some(reason))
                }
                Import::Questions(_) => {}
            }
        });
    };
    let has_arrays = questions.iter().any(|question| question.rank > 0);
    let rows = questions.into_iter().enumerate().map(|(index, question)| {
        let store = move |event| {
            answers.update_value(|answers| {
                let (_, answer) = &mut answers[index];
                *answer = event_target_value(&event);
            })
        };
        let example = ["0.5", "1, 2, 3", "1, 2; 3, 4"][question.rank.min(2)];
        view! {
            <label>
                <span><code>{question.name}</code> " " {question.label}</span>
                <input type="text" required autofocus={index == 0} placeholder=example on:input=store />
            </label>
        }
    });
    let title = tr!("Missing values");
    view! {
        <dialog node_ref=element aria-label=title>
            <form class="sheet values" on:submit=submit>
                <div class="heading">
                    <h2>{title}</h2>
                    <button type="button" class="quiet" on:click=move |_| close()>{tr!("Close")}</button>
                </div>
                <p class="aside">
                    {tr!("The file leaves these values to R. Write decimals with a point.")} " "
                    {has_arrays.then_some(tr!("Put commas between the numbers of an array, and semicolons between its rows."))}
                </p>
                {rows.collect_view()}
                <ErrorNotice error />
                <button type="submit" class="primary">{tr!("Open the model")}</button>
            </form>
        </dialog>
    }
    .into_any()
}
