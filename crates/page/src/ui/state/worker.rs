//! Typed requests to a worker, with signals for what the page shows of their progress.

use crate::browser::{
    JobEvent, QueuePolicy, WorkerQueue, decode, files, language, undecodable_answer,
};
use denguelab_document::Progress;
use denguelab_words::tr;
use leptos::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::JsValue;

/// Sets a signal, but notifies its readers only if the value is new. A disposed signal is ignored.
pub fn set_if_changed<T: PartialEq + Send + Sync + 'static>(signal: RwSignal<T>, value: T) {
    if signal.try_with_untracked(|old| *old != value) == Some(true) {
        signal.set(value);
    }
}

/// A handle to one worker, for which a new request replaces the older ones.
#[derive(Clone, Copy)]
pub struct WorkerClient {
    queue: StoredValue<WorkerQueue, LocalStorage>,
    pub is_busy: RwSignal<bool>,
    /// Whether the job has run long enough to show that it is running.
    pub is_slow: RwSignal<bool>,
    /// The fraction of the job that is done.
    pub progress: RwSignal<Option<f64>>,
    /// Why the last job has no answer.
    pub interruption: RwSignal<Option<String>>,
    retry: Trigger,
}

impl WorkerClient {
    /// A client whose worker stops when the component that made it is removed.
    pub fn new() -> Self {
        let queue = StoredValue::new_local(WorkerQueue::new(QueuePolicy::NewestWins));
        on_cleanup(move || queue.with_value(WorkerQueue::close));
        Self {
            queue,
            is_busy: RwSignal::new(false),
            is_slow: RwSignal::new(false),
            progress: RwSignal::new(None),
            interruption: RwSignal::new(None),
            retry: Trigger::new(),
        }
    }

    /// Sends a request. Call it in an effect, which [`WorkerClient::retry`] then runs again.
    pub fn request<T: DeserializeOwned>(
        self,
        request: &impl Serialize,
        on_answer: impl Fn(T) + 'static,
    ) {
        self.request_with_progress(request, on_answer, |_| ());
    }

    pub fn request_with_progress<T: DeserializeOwned>(
        self,
        request: &impl Serialize,
        on_answer: impl Fn(T) + 'static,
        on_progress: impl Fn(Progress) + 'static,
    ) {
        self.retry.track();
        set_if_changed(self.is_busy, true);
        set_if_changed(self.interruption, None);

        let request = serde_wasm_bindgen::to_value(request).unwrap_or_default();
        let message = files::worker_message(request, JsValue::UNDEFINED, language::current());
        let listener = move |event| match event {
            JobEvent::Slow => set_if_changed(self.is_slow, true),
            JobEvent::Progress(bytes) => {
                if let Some(progress) = decode(&bytes) {
                    on_progress(progress);
                }
            }
            JobEvent::Failed(reason) => self.finish(Some(reason)),
            JobEvent::Done(bytes) => match decode(&bytes) {
                Some(answer) => {
                    on_answer(answer);
                    self.finish(None);
                }
                None => self.finish(Some(undecodable_answer())),
            },
        };
        self.queue.get_value().submit(message, listener);
    }

    fn finish(self, interruption: Option<String>) {
        let has_more_jobs = self.queue.try_with_value(WorkerQueue::is_idle) == Some(false);
        set_if_changed(self.is_busy, has_more_jobs);
        set_if_changed(self.is_slow, false);
        set_if_changed(self.progress, None);
        set_if_changed(self.interruption, interruption);
    }

    pub fn is_interrupted(self) -> bool {
        self.interruption.read().is_some()
    }

    pub fn cancel(self) {
        self.queue.get_value().close();
        self.finish(Some(tr!("The computation was cancelled.").into()));
    }

    pub fn retry(self) {
        self.retry.notify();
    }
}
