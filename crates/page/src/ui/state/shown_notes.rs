//! The notes that the cards show, so that one which several cards have is shown once.

use leptos::prelude::*;
use std::sync::Arc;

#[derive(Clone, Copy, Default)]
pub struct ShownNotes {
    /// In the order in which they came. A note is known by the address of its text.
    texts: RwSignal<Vec<Arc<str>>>,
}

impl ShownNotes {
    /// Lists a note for as long as the calling effect lasts.
    pub fn register(self, text: Arc<str>) {
        self.texts.write().push(Arc::clone(&text));
        on_cleanup(move || {
            self.texts
                .try_update(|texts| texts.retain(|other| !Arc::ptr_eq(other, &text)));
        });
    }

    /// Whether another note with this text came first.
    pub fn is_repeat(self, text: &Arc<str>) -> bool {
        let texts = self.texts.read();
        let first = texts.iter().find(|other| *other == text);
        first.is_some_and(|first| !Arc::ptr_eq(first, text))
    }
}
