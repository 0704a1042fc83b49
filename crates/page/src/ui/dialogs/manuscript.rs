//! The button that saves the scenario's whole analysis as a LaTeX document.

use super::scenario::link_to_share;
use crate::browser::{Address, script};
use crate::export::file_name;
use crate::ui::state::{App, WorkerClient};
use denguelab_document::Request;
use denguelab_scenario::Message;
use denguelab_words::tr;
use leptos::prelude::*;

#[component]
pub fn ManuscriptButton(error: RwSignal<Option<String>>) -> impl IntoView {
    let app = App::from_context();
    let worker = WorkerClient::new();
    Effect::new(move || {
        if let Some(reason) = worker.interruption.get() {
            error.set(Some(reason));
        }
    });
    let save = move |_| {
        error.set(None);
        let request = Request::Manuscript {
            link: link_to_share(app, false).to_string(),
            site: Address::site(),
        };
        let name = file_name(&app.title(), "zip");
        worker.request(
            &request,
            move |answer: Result<Vec<u8>, Vec<Message>>| match answer {
                Ok(zip) => script::save_bytes(&name, &zip),
                Err(errors) => error.set(errors.into_iter().next().map(|first| first.text)),
            },
        );
    };
    view! {
        <button type="button" disabled=worker.is_busy on:click=save>
            {tr!("The whole analysis (zip)")}
        </button>
        <Show when=move || worker.is_busy.get()>
            <progress aria-label=tr!("The whole analysis (zip)")></progress>
        </Show>
    }
}
