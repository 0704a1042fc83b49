//! Carries the editor's changes into the link.

use crate::editing::{apply_text, drop_misfits};
use crate::ui::opening::models::keep_draft;
use crate::ui::state::{App, refresh};
use denguelab_scenario::page::Sheet;
use denguelab_scenario::{Link, keys};
use leptos::prelude::*;
use std::sync::Arc;

/// A stretch of typing. Each keystroke starts from the link before it, so a name that is deleted and typed again loses
/// nothing.
#[derive(Clone)]
struct Typing {
    before: Link,
    sheet: Option<Arc<Sheet>>,
    /// The link that it last made.
    latest: Link,
    is_finished: bool,
}

#[derive(Clone, Copy)]
pub struct Changes {
    app: App,
    typing: StoredValue<Option<Typing>>,
    /// The keys that the last change left without a meaning.
    pub dropped: RwSignal<Vec<String>>,
}

impl Changes {
    pub fn follow(app: App) -> Self {
        let changes = Self {
            app,
            typing: StoredValue::default(),
            dropped: RwSignal::default(),
        };
        Effect::new(move || {
            app.answers.track();
            if !app.live.busy.get() {
                untrack(|| changes.drop_refused_keys());
            }
        });
        changes
    }

    fn link(self) -> Link {
        untrack(|| self.app.address.with(Link::clone))
    }

    /// `None` if something else has changed the link since.
    fn last_typing(self) -> Option<Typing> {
        self.typing
            .get_value()
            .filter(|typing| typing.latest == self.link())
    }

    fn new_typing(self) -> Typing {
        Typing {
            before: self.link(),
            sheet: self.app.sheet.get_untracked(),
            latest: self.link(),
            is_finished: false,
        }
    }

    fn make(self, typing: Typing, latest: Link) {
        self.app
            .address
            .edit_in_gesture(keys::EDITED, |link| link.clone_from(&latest));
        self.typing.set_value(Some(Typing { latest, ..typing }));
    }

    pub fn set_text(self, text: &str) {
        let previous = self.link();
        let typing = self
            .last_typing()
            .filter(|typing| !typing.is_finished)
            .unwrap_or_else(|| self.new_typing());
        let mut link = typing.before.clone();
        apply_text(&mut link, text, typing.sheet.as_deref());
        self.make(typing, link);
        keep_draft(self.app, &previous, text);
        refresh(self.dropped, Vec::new());
    }

    pub fn restore_original(self) {
        let mut link = self.link();
        link.set(keys::EDITED, None);
        self.finish();
        self.make(
            Typing {
                is_finished: true,
                ..self.new_typing()
            },
            link,
        );
        refresh(self.dropped, Vec::new());
    }

    pub fn finish(self) {
        self.app.address.end_gesture();
        if let Some(typing) = &mut *self.typing.write_value() {
            typing.is_finished = true;
        }
    }

    fn drop_refused_keys(self) {
        let Some(typing) = self.last_typing() else {
            return refresh(self.dropped, Vec::new());
        };
        let mut link = self.link();
        let dropped = drop_misfits(&mut link, &self.app.refusal.read(), typing.sheet.as_deref());
        if link != typing.latest {
            self.dropped.write().extend(dropped);
            self.make(typing, link);
        }
    }
}
