//! What the first picture does not need is in other parts of the module, each loaded when it is first shown.

use super::notices::Notice;
use denguelab_scenario::Level;
use denguelab_words::{say, tr};
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::pin::Pin;
use std::task::{Context, Poll, Waker};
use wasm_split_helpers::SplitLoaderError;

/// What a `#[wasm_split]` function gives.
pub type Loaded = Result<ViewFn, SplitLoaderError>;
type Loading = Pin<Box<dyn Future<Output = Loaded>>>;

thread_local! {
    /// One press tries all that have failed again.
    static AGAIN: ArcTrigger = ArcTrigger::new();
}

#[derive(Clone)]
enum State {
    Waiting,
    Failed,
    Ready(ViewFn),
}

/// A part that has been loaded before is there at once.
pub fn on_demand<F: Future<Output = Loaded> + 'static>(
    load: impl Fn() -> F + Send + Sync + 'static,
) -> AnyView {
    shown(Box::new(move || Box::pin(load())))
}

fn shown(load: Box<dyn Fn() -> Loading + Send + Sync>) -> AnyView {
    let (state, load) = (RwSignal::new(State::Waiting), StoredValue::new(load));
    let settle =
        move |outcome: Loaded| drop(state.try_set(outcome.map_or(State::Failed, State::Ready)));
    let start = move || {
        let mut loading = load.with_value(|load| load());
        if let Poll::Ready(outcome) = loading
            .as_mut()
            .poll(&mut Context::from_waker(Waker::noop()))
        {
            return settle(outcome);
        }
        state.set(State::Waiting);
        spawn_local(async move { settle(loading.await) });
    };
    start();
    Effect::watch(
        || AGAIN.with(Track::track),
        move |(), _, _| matches!(state.get_untracked(), State::Failed).then(start),
        false,
    );
    let view = move || {
        match state.get() {
        State::Ready(view) => untrack(|| view.run()),
        State::Waiting => {
            view! { <div class="arriving" aria-busy="true"><progress aria-label=tr!("Progress")></progress></div> }
                .into_any()
        }
        State::Failed => view! {
            <Notice level=Level::Error>
                <p>{not_loaded()}</p>
                <button type="button" on:click=|_| AGAIN.with(Notify::notify)>{tr!("Try again")}</button>
            </Notice>
        }
        .into_any(),
    }
    };
    view.into_any()
}

pub fn not_loaded() -> String {
    let reason = tr!("This part of the site could not be loaded.");
    say!("{reason} Your scenario is safe in the address bar: try again, or reload the page.")
}
