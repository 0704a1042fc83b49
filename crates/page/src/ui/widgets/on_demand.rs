//! Lazy loading. What the first picture does not need is in other parts of the WebAssembly module,
//! each of which is fetched when it is first shown.

use super::notices::Notice;
use denguelab_scenario::Level;
use denguelab_words::{say, tr};
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::pin::Pin;
use std::task::{Context, Poll, Waker};
use wasm_split_helpers::SplitLoaderError;

/// What a `#[wasm_split]` function returns.
pub type Loaded = Result<ViewFn, SplitLoaderError>;
type Loading = Pin<Box<dyn Future<Output = Loaded>>>;

thread_local! {
    /// The trigger by which one press of "Try again" retries every part that has failed.
    static RETRY: ArcTrigger = ArcTrigger::new();
}

#[derive(Clone)]
enum State {
    Waiting,
    Failed,
    Ready(ViewFn),
}

/// Shows the view that `load` fetches. A part that has been loaded before is shown at once.
pub fn on_demand<F: Future<Output = Loaded> + 'static>(
    load: impl Fn() -> F + Send + Sync + 'static,
) -> AnyView {
    on_demand_boxed(Box::new(move || Box::pin(load())))
}

/// The body of [`on_demand`], which is not generic so that the module holds one copy of it.
fn on_demand_boxed(load: Box<dyn Fn() -> Loading + Send + Sync>) -> AnyView {
    let state = RwSignal::new(State::Waiting);
    let load = StoredValue::new(load);
    let start = move || start_loading(load.with_value(|load| load()), state);
    start();

    let retry_if_failed = move |_: &(), _: Option<&()>, _: Option<()>| {
        if matches!(state.get_untracked(), State::Failed) {
            start();
        }
    };
    Effect::watch(|| RETRY.with(Track::track), retry_if_failed, false);

    let contents = move || match state.get() {
        State::Ready(view) => untrack(|| view.run()),
        State::Waiting => spinner(),
        State::Failed => failure_notice(),
    };
    contents.into_any()
}

fn start_loading(mut loading: Loading, state: RwSignal<State>) {
    let finish = move |outcome: Loaded| {
        // The component may have been removed meanwhile.
        _ = state.try_set(outcome.map_or(State::Failed, State::Ready));
    };
    let mut context = Context::from_waker(Waker::noop());
    match loading.as_mut().poll(&mut context) {
        Poll::Ready(outcome) => finish(outcome),
        Poll::Pending => {
            state.set(State::Waiting);
            spawn_local(async move { finish(loading.await) });
        }
    }
}

fn spinner() -> AnyView {
    view! {
        <div class="arriving" aria-busy="true">
            <progress aria-label=tr!("Progress")></progress>
        </div>
    }
    .into_any()
}

fn failure_notice() -> AnyView {
    view! {
        <Notice level=Level::Error>
            <p>{load_failure_message()}</p>
            <button type="button" on:click=|_| RETRY.with(Notify::notify)>
                {tr!("Try again")}
            </button>
        </Notice>
    }
    .into_any()
}

pub fn load_failure_message() -> String {
    let reason = tr!("This part of the site could not be loaded.");
    say!("{reason} Your scenario is saved in the address bar: try again, or reload the page.")
}
