//! Errors, warnings and remarks, and the state of a long job.

use super::text::Rich;
use crate::ui::state::{App, Work};
use denguelab_scenario::{Level, Message};
use denguelab_words::tr;
use leptos::prelude::*;

#[component]
pub fn Notice(level: Level, children: Children) -> impl IntoView {
    let (class, role) = match level {
        Level::Error => ("notice error", "alert"),
        Level::Warning => ("notice warning", "alert"),
        Level::Remark => ("notice remark", "note"),
    };
    view! { <div class=class role=role>{children()}</div> }
}

#[component]
pub fn Messages(#[prop(into)] messages: Signal<Vec<Message>>) -> impl IntoView {
    let app = App::here();
    let notice = move |Message { level, text, .. }: Message| {
        // An error quotes the link or the text as it was written.
        let text = if level == Level::Error {
            text
        } else {
            app.readable(&text)
        };
        view! { <Notice level><Rich text /></Notice> }
    };
    move || messages.get().into_iter().map(notice).collect_view()
}

#[component]
pub fn ErrorNotice(error: RwSignal<Option<String>>) -> impl IntoView {
    move || {
        error
            .get()
            .map(|text| view! { <Notice level=Level::Error><Rich text /></Notice> })
    }
}

/// A bar with Cancel while a job runs long, and a way to try again after one that did not finish.
#[component]
pub fn WorkStatus(work: Work) -> impl IntoView {
    let interrupted = move |reason: String| {
        view! {
            <Notice level=Level::Error>
                <p>{reason}</p>
                <button type="button" on:click=move |_| work.retry()>{tr!("Try again")}</button>
            </Notice>
        }
    };
    view! {
        <Show when=move || work.slow.get()>
            <div class="working" role="status">
                {tr!("Computing…")}
                <progress aria-label=tr!("Progress") value=move || work.progress.get()></progress>
                <button type="button" class="quiet" on:click=move |_| work.cancel()>{tr!("Cancel")}</button>
            </div>
        </Show>
        {move || work.interruption.get().map(interrupted)}
    }
}
