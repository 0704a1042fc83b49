//! The link, which is the page's only state, kept in step with the address bar and its history.

use denguelab_scenario::{Link, catalogue, keys};
use leptos::prelude::*;
use std::time::Duration;
use wasm_bindgen::JsValue;

/// The pause between writes to the address during a drag. Safari refuses more than 100 in 10 seconds.
const WRITE_PAUSE: Duration = Duration::from_millis(150);

#[derive(Clone, Copy)]
pub struct Address {
    link: RwSignal<Link>,
    /// The key whose slider is being moved. Its changes share one entry in the history.
    gesture: StoredValue<Option<String>>,
    /// Whether the address bar is behind the link.
    unwritten: StoredValue<bool>,
}

fn current() -> Link {
    Link::parse(&window().location().href().unwrap_or_default())
}

/// A sandboxed frame may refuse the history, and the page works on without it.
fn write(link: &Link, as_new_entry: bool) {
    let Ok(history) = window().history() else { return };
    let address = link.to_string();
    let _refused = if as_new_entry {
        history.push_state_with_url(&JsValue::NULL, "", Some(&address))
    } else {
        history.replace_state_with_url(&JsValue::NULL, "", Some(&address))
    };
}

impl Address {
    pub fn new() -> Self {
        let mut link = current();
        if link == Link::default() {
            link.set(keys::MODEL, Some(catalogue::DEFAULT));
            write(&link, false);
        }
        let address =
            Self { link: RwSignal::new(link), gesture: StoredValue::new(None), unwritten: StoredValue::new(false) };
        window_event_listener_untyped("popstate", move |_| {
            address.gesture.set_value(None);
            address.unwritten.set_value(false);
            address.link.set(current());
        });
        address
    }

    pub fn with<T>(self, read: impl FnOnce(&Link) -> T) -> T {
        self.link.with(read)
    }

    pub fn get(self, key: &str) -> Option<String> {
        self.with(|link| link.get(key).map(str::to_owned))
    }

    /// Makes a change that Back undoes.
    pub fn edit(self, change: impl FnOnce(&mut Link)) {
        self.end_gesture();
        if self.apply(change) {
            write(&self.link.read_untracked(), true);
        }
    }

    pub fn set(self, key: &str, value: Option<&str>) {
        self.edit(|link| link.set(key, value));
    }

    /// Makes one of many changes that Back undoes together.
    pub fn edit_in_gesture(self, key: &str, change: impl FnOnce(&mut Link)) {
        if self.gesture.read_value().as_deref() != Some(key) {
            let before = self.link.get_untracked();
            self.edit(change);
            self.gesture.set_value((*self.link.read_untracked() != before).then(|| key.to_owned()));
        } else if self.apply(change) && !self.unwritten.get_value() {
            self.unwritten.set_value(true);
            set_timeout(move || self.catch_up(), WRITE_PAUSE);
        }
    }

    pub fn end_gesture(self) {
        self.catch_up();
        self.gesture.set_value(None);
    }

    fn catch_up(self) {
        if self.unwritten.get_value() {
            self.unwritten.set_value(false);
            write(&self.link.read_untracked(), false);
        }
    }

    /// Gives whether the link changed.
    fn apply(self, change: impl FnOnce(&mut Link)) -> bool {
        let mut link = self.link.get_untracked();
        change(&mut link);
        let changed = link != *self.link.read_untracked();
        if changed {
            self.link.set(link);
        }
        changed
    }

    /// The whole address of a link on this site.
    pub fn absolute(link: &Link) -> String {
        let page = window().location().href().unwrap_or_default();
        format!("{}{link}", page.split(['?', '#']).next().unwrap_or_default())
    }
}
