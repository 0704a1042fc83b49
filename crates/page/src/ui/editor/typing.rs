//! Carries the editor's changes into the link.

use crate::editing::{apply_text, drop_invalid_keys};
use crate::ui::opening::models::save_draft;
use crate::ui::state::{App, set_if_changed};
use denguelab_scenario::page::ModelDescription;
use denguelab_scenario::{Link, keys};
use leptos::prelude::*;
use std::sync::Arc;

/// An unbroken stretch of typing. Each keystroke is applied to the link from before the stretch, so
/// a name that is deleted and typed again keeps its settings.
#[derive(Clone)]
struct Stretch {
    initial_link: Link,
    initial_sheet: Option<Arc<ModelDescription>>,
    /// The link that the latest keystroke made.
    latest_link: Link,
    is_finished: bool,
}

#[derive(Clone, Copy)]
pub struct Typing {
    app: App,
    stretch: StoredValue<Option<Stretch>>,
    /// The keys that the last change made invalid.
    pub dropped_keys: RwSignal<Vec<String>>,
}

impl Typing {
    /// From now on, the keys that the worker refuses after an edit are dropped from the link.
    pub fn new(app: App) -> Self {
        let typing = Self {
            app,
            stretch: StoredValue::default(),
            dropped_keys: RwSignal::default(),
        };
        Effect::new(move || {
            app.answer_count.track();
            if !app.slider_worker.is_busy.get() {
                untrack(|| typing.drop_refused_keys());
            }
        });
        typing
    }

    fn link(self) -> Link {
        untrack(|| self.app.address.link())
    }

    /// `None` if something else has changed the link since.
    fn last_stretch(self) -> Option<Stretch> {
        self.stretch
            .get_value()
            .filter(|stretch| stretch.latest_link == self.link())
    }

    fn new_stretch(self) -> Stretch {
        Stretch {
            initial_link: self.link(),
            initial_sheet: self.app.sheet.get_untracked(),
            latest_link: self.link(),
            is_finished: false,
        }
    }

    /// Makes `new_link` the page's link, as a part of `stretch`.
    fn commit(self, mut stretch: Stretch, new_link: Link) {
        let address = self.app.address;
        address.edit_in_gesture(keys::EDITED, |link| link.clone_from(&new_link));
        stretch.latest_link = new_link;
        self.stretch.set_value(Some(stretch));
    }

    pub fn set_text(self, text: &str) {
        let previous_link = self.link();
        let stretch = match self.last_stretch() {
            Some(stretch) if !stretch.is_finished => stretch,
            _ => self.new_stretch(),
        };
        let mut link = stretch.initial_link.clone();
        apply_text(&mut link, text, stretch.initial_sheet.as_deref());
        self.commit(stretch, link);
        save_draft(self.app, &previous_link, text);
        set_if_changed(self.dropped_keys, Vec::new());
    }

    /// Goes back to the catalogue's text. Keys that only the edited model had are then dropped.
    pub fn restore_original(self) {
        let mut link = self.link();
        link.set(keys::EDITED, None);
        self.finish();
        let mut stretch = self.new_stretch();
        stretch.is_finished = true;
        self.commit(stretch, link);
        set_if_changed(self.dropped_keys, Vec::new());
    }

    /// The next keystroke starts a new stretch, and a new entry in the history.
    pub fn finish(self) {
        self.app.address.end_gesture();
        if let Some(stretch) = &mut *self.stretch.write_value() {
            stretch.is_finished = true;
        }
    }

    fn drop_refused_keys(self) {
        let Some(stretch) = self.last_stretch() else {
            set_if_changed(self.dropped_keys, Vec::new());
            return;
        };
        let mut link = self.link();
        let old_sheet = stretch.initial_sheet.as_deref();
        let dropped = drop_invalid_keys(&mut link, &self.app.refusal.read(), old_sheet);
        if link != stretch.latest_link {
            self.dropped_keys.write().extend(dropped);
            self.commit(stretch, link);
        }
    }
}
