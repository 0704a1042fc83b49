//! The link, and the last good answer to it.

use super::reactive::{effect, memo};
use crate::browser::{Address, Event, Lane, Order};
use denguelab_scenario::page::{Choice, Headline, OutbreakPicture, Page, Request, Setting, Sheet, ThresholdPicture};
use denguelab_scenario::{Level, Message, View};
use leptos::prelude::*;
use serde::de::DeserializeOwned;
use std::sync::Arc;

/// A lane of requests, with what the page shows of its progress.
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

/// Spares whatever reads a signal when nothing is new.
fn refresh<T: PartialEq + Send + Sync + 'static>(signal: RwSignal<T>, value: T) {
    if *signal.read_untracked() != value {
        signal.set(value);
    }
}

impl Work {
    fn new() -> Self {
        Self {
            lane: StoredValue::new_local(Lane::new(Order::NewestWins)),
            busy: RwSignal::new(false),
            slow: RwSignal::new(false),
            progress: RwSignal::new(None),
            interruption: RwSignal::new(None),
            again: Trigger::new(),
        }
    }

    /// Sends a request. Called in an effect, which [`Work::retry`] then runs again.
    pub fn ask<T: DeserializeOwned>(self, request: &Request, receive: impl Fn(T) + 'static) {
        self.again.track();
        refresh(self.busy, true);
        refresh(self.interruption, None);
        self.lane.get_value().submit(request, move |event| match event {
            Event::Progress(None) => refresh(self.slow, true),
            Event::Progress(share) => self.progress.set(share),
            Event::Failed(reason) => self.settle(Some(reason)),
            Event::Done(answer) => {
                let outcome = serde_wasm_bindgen::from_value(answer).map(&receive);
                self.settle(outcome.err().map(|_| "The answer could not be read. Reload the page.".into()));
            }
        });
    }

    fn settle(self, interruption: Option<String>) {
        refresh(self.busy, !self.lane.read_value().is_idle());
        refresh(self.slow, false);
        refresh(self.progress, None);
        refresh(self.interruption, interruption);
    }

    pub fn cancel(self) {
        self.lane.get_value().cancel();
        self.settle(Some("The computation was cancelled.".into()));
    }

    pub fn retry(self) {
        self.again.notify();
    }
}

#[derive(Clone, Copy)]
pub struct App {
    pub address: Address,
    pub view: Memo<View>,
    pub dark: RwSignal<bool>,
    /// The worker that follows the sliders.
    pub live: Work,
    /// The worker for long jobs.
    pub background: Work,
    pub models: RwSignal<Vec<Choice>>,
    pub refusal: RwSignal<Vec<Message>>,
    pub messages: RwSignal<Vec<Message>>,
    pub sheet: RwSignal<Option<Arc<Sheet>>>,
    pub settings: RwSignal<Vec<Setting>>,
    pub headline: RwSignal<Option<Headline>>,
    pub no_r0: RwSignal<Option<String>>,
    pub outbreak: RwSignal<Option<Arc<OutbreakPicture>>>,
    pub threshold: RwSignal<Option<Arc<ThresholdPicture>>>,
}

impl App {
    pub fn new() -> Self {
        let address = Address::new();
        let app = Self {
            address,
            view: memo(move || address.with(View::of)),
            dark: follow_colour_scheme(),
            live: Work::new(),
            background: Work::new(),
            models: RwSignal::default(),
            refusal: RwSignal::default(),
            messages: RwSignal::default(),
            sheet: RwSignal::default(),
            settings: RwSignal::default(),
            headline: RwSignal::default(),
            no_r0: RwSignal::default(),
            outbreak: RwSignal::default(),
            threshold: RwSignal::default(),
        };
        effect(move || app.live.ask(&Request::Page(address.with(ToString::to_string)), move |page| app.receive(page)));
        app
    }

    /// Takes in an answer. A picture that it lacks stays as it was.
    fn receive(self, page: Page) {
        refresh(self.models, page.models);
        refresh(self.refusal, page.refusal);
        refresh(self.messages, page.messages);
        let Some(sheet) = page.sheet else { return };
        document().set_title(&format!("{} · Dengue Lab", sheet.title));
        refresh(self.sheet, Some(Arc::new(sheet)));
        refresh(self.settings, page.settings);
        refresh(self.headline, page.headline);
        refresh(self.no_r0, page.no_r0);
        page.outbreak.into_iter().for_each(|picture| refresh(self.outbreak, Some(Arc::new(picture))));
        page.threshold.into_iter().for_each(|picture| refresh(self.threshold, Some(Arc::new(picture))));
    }

    /// Whether the pictures are those of an earlier link, because this one has none.
    pub fn is_stale(self) -> bool {
        !self.refusal.read().is_empty()
            || self.live.interruption.read().is_some()
            || self.messages.read().iter().any(|message| message.level == Level::Error)
    }
}

fn follow_colour_scheme() -> RwSignal<bool> {
    use wasm_bindgen::prelude::*;
    let dark = RwSignal::new(false);
    if let Ok(Some(query)) = window().match_media("screen and (prefers-color-scheme: dark)") {
        dark.set(query.matches());
        let watched = query.clone();
        query.set_onchange(Some(
            Closure::<dyn Fn()>::new(move || dark.set(watched.matches())).into_js_value().unchecked_ref(),
        ));
    }
    dark
}
