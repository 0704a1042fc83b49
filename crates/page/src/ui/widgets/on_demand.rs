//! What the first picture does not need is in other parts of the module, each loaded when it is first shown.

use super::notices::Notice;
use denguelab_scenario::Level;
use denguelab_words::tr;
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::pin::Pin;
use std::task::{Context, Poll, Waker};
use wasm_bindgen::JsCast;
use wasm_split_helpers::SplitLoaderError;
use web_sys::HtmlElement;

/// What a `#[wasm_split]` function gives.
pub type Loaded = Result<ViewFn, SplitLoaderError>;
type Loading = Pin<Box<dyn Future<Output = Loaded>>>;

#[derive(Clone)]
enum State {
    Waiting,
    Failed,
    Ready(ViewFn),
}

/// A part that has been loaded before is there at once.
pub fn on_demand<F: Future<Output = Loaded> + 'static>(load: impl Fn() -> F + Send + Sync + 'static) -> AnyView {
    shown(Box::new(move || Box::pin(load())))
}

fn shown(load: Box<dyn Fn() -> Loading + Send + Sync>) -> AnyView {
    let (state, load) = (RwSignal::new(State::Waiting), StoredValue::new(load));
    let settle = move |outcome: Loaded| drop(state.try_set(outcome.map_or(State::Failed, State::Ready)));
    let start = move || {
        let mut loading = load.with_value(|load| load());
        if let Poll::Ready(outcome) = loading.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            return settle(outcome);
        }
        state.set(State::Waiting);
        spawn_local(async move {
            settle(loading.await);
            request_animation_frame(|| focus_in_dialog().unwrap_or_default());
        });
    };
    start();
    let view = move || match state.get() {
        State::Ready(view) => untrack(|| view.run()),
        State::Waiting => {
            view! { <div class="arriving" aria-busy="true"><progress aria-label=tr!("Progress")></progress></div> }
                .into_any()
        }
        State::Failed => view! {
            <Notice level=Level::Error>
                <p>{tr!("This part of the site could not be loaded.")}</p>
                <button type="button" on:click=move |_| start()>{tr!("Try again")}</button>
            </Notice>
        }
        .into_any(),
    };
    view.into_any()
}

/// A dialog looks for its `autofocus` only as it opens.
fn focus_in_dialog() -> Option<()> {
    document().query_selector("dialog[open] [autofocus]").ok()??.unchecked_into::<HtmlElement>().focus().ok()
}
