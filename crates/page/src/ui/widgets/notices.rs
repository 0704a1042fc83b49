//! Errors, warnings and remarks, and the state of a long job.

use super::text::RichText;
use crate::ui::state::{App, WorkerClient};
use denguelab_scenario::{Level, Message};
use denguelab_words::tr;
use leptos::prelude::*;

#[component]
pub fn Notice(level: Level, children: Children) -> impl IntoView {
    let class = match level {
        Level::Error => "notice error",
        Level::Warning => "notice warning",
        Level::Remark => "notice remark",
    };
    let role = match level {
        Level::Error | Level::Warning => "alert",
        Level::Remark => "note",
    };
    view! { <div class=class role=role>{children()}</div> }
}

#[component]
pub fn Messages(#[prop(into)] messages: Signal<Vec<Message>>) -> impl IntoView {
    let app = App::from_context();
    let notice = move |message: Message| {
        let level = message.level;
        // An error quotes the link or the model's text as it was written.
        let text = if level == Level::Error {
            message.text
        } else {
            app.readable(&message.text)
        };
        view! { <Notice level><RichText text /></Notice> }
    };
    move || messages.get().into_iter().map(notice).collect_view()
}

#[component]
pub fn ErrorNotice(error: RwSignal<Option<String>>) -> impl IntoView {
    move || {
        let text = error.get()?;
        Some(view! { <Notice level=Level::Error><RichText text /></Notice> })
    }
}

/// A progress bar with Cancel while a job is slow, and Try again after one that did not finish.
#[component]
pub fn WorkerStatus(worker: WorkerClient) -> impl IntoView {
    let interruption_notice = move |reason: String| {
        view! {
            <Notice level=Level::Error>
                <p>{reason}</p>
                <button type="button" on:click=move |_| worker.retry()>{tr!("Try again")}</button>
            </Notice>
        }
    };
    view! {
        <Show when=move || worker.is_slow.get()>
            <div class="working" role="status">
                {tr!("Computing…")}
                <progress aria-label=tr!("Progress") value=move || worker.progress.get()></progress>
                <button type="button" class="quiet" on:click=move |_| worker.cancel()>
                    {tr!("Cancel")}
                </button>
            </div>
        </Show>
        {move || worker.interruption.get().map(interruption_notice)}
    }
}
