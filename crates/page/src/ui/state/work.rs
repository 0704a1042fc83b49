//! A lane of requests, with what the page shows of its progress.

use crate::browser::{Event, Lane, Order, files, language};
use denguelab_document::Progress;
use denguelab_words::tr;
use leptos::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::JsValue;

#[derive(Clone, Copy)]
pub struct Work {
    lane: StoredValue<Lane, LocalStorage>,
    pub busy: RwSignal<bool>,
    /// Whether the job has run long enough to show that it is running.
    pub slow: RwSignal<bool>,
    pub progress: RwSignal<Option<f64>>,
    /// Why the last job has no answer.
    pub interruption: RwSignal<Option<String>>,
    again: Trigger,
}

/// Sets a signal, and spares whatever reads it when nothing is new.
pub fn refresh<T: PartialEq + Send + Sync + 'static>(signal: RwSignal<T>, value: T) {
    if signal.try_with_untracked(|old| *old != value) == Some(true) {
        signal.set(value);
    }
}

fn unpack<T: DeserializeOwned>(bytes: &JsValue) -> Option<T> {
    postcard::from_bytes(&js_sys::Uint8Array::new(bytes).to_vec()).ok()
}

impl Work {
    /// Its worker stops when the component that made it goes.
    pub fn new() -> Self {
        let lane = StoredValue::new_local(Lane::new(Order::NewestWins));
        on_cleanup(move || lane.with_value(Lane::close));
        Self {
            lane,
            busy: RwSignal::new(false),
            slow: RwSignal::new(false),
            progress: RwSignal::new(None),
            interruption: RwSignal::new(None),
            again: Trigger::new(),
        }
    }

    /// Sends a request. Called in an effect, which [`Work::retry`] then runs again.
    pub fn ask<T: DeserializeOwned>(self, request: &impl Serialize, receive: impl Fn(T) + 'static) {
        self.ask_with_progress(request, receive, |_| ());
    }

    pub fn ask_with_progress<T: DeserializeOwned>(
        self,
        request: &impl Serialize,
        receive: impl Fn(T) + 'static,
        hear: impl Fn(Option<Progress>) + 'static,
    ) {
        self.again.track();
        refresh(self.busy, true);
        refresh(self.interruption, None);
        self.lane.get_value().submit(
            files::attached(
                serde_wasm_bindgen::to_value(request).unwrap_or_default(),
                JsValue::UNDEFINED,
                language::current(),
            ),
            move |event| match event {
                Event::Slow => refresh(self.slow, true),
                Event::Progress(so_far) => hear(unpack(&so_far)),
                Event::Failed(reason) => self.settle(Some(reason)),
                Event::Done(answer) => {
                    let outcome = unpack(&answer).map(&receive);
                    self.settle(
                        outcome
                            .is_none()
                            .then(|| tr!("The answer could not be read. Reload the page.").into()),
                    );
                }
            },
        );
    }

    fn settle(self, interruption: Option<String>) {
        refresh(
            self.busy,
            self.lane.try_with_value(Lane::is_idle) == Some(false),
        );
        refresh(self.slow, false);
        refresh(self.progress, None);
        refresh(self.interruption, interruption);
    }

    pub fn cancel(self) {
        self.lane.get_value().close();
        self.settle(Some(tr!("The computation was cancelled.").into()));
    }

    pub fn retry(self) {
        self.again.notify();
    }
}
