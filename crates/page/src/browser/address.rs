//! The link, which is the page's only state, kept in step with the address bar and its history.

use denguelab_scenario::{Link, catalogue, keys};
use leptos::prelude::*;
use std::time::Duration;
use wasm_bindgen::JsValue;
use web_sys::Storage;

/// The pause between writes to the address bar during a drag. Safari refuses more than 100 writes
/// in 30 seconds.
const WRITE_PAUSE: Duration = Duration::from_millis(400);
/// Enough retries of a refused write to outlast those 30 seconds. A sandboxed frame refuses them
/// all, and the page then works without the address bar.
const MAX_RETRIES: u32 = 80;

/// The key in session storage for a change that was not yet written when the page was left. It
/// holds two lines: the link in the address bar, and the newer link.
const UNWRITTEN_KEY: &str = "denguelab.unwritten";

/// What has yet to be written to the address bar.
#[derive(Clone, Copy, Default)]
struct PendingWrite {
    is_needed: bool,
    /// Whether it adds an entry to the history, rather than replace the current one.
    is_new_entry: bool,
    retries: u32,
    has_timer: bool,
}

impl PendingWrite {
    /// A timer that is running cannot be stopped, so that is still recorded.
    fn clear(&mut self) {
        *self = Self {
            has_timer: self.has_timer,
            ..Self::default()
        };
    }
}

#[derive(Clone, Copy)]
pub struct Address {
    link: RwSignal<Link>,
    /// The key that is being changed by a gesture, such as a drag of a slider. The changes of one
    /// gesture share one entry in the history.
    gesture: StoredValue<Option<String>>,
    pending: StoredValue<PendingWrite>,
    /// Whether Back would leave an entry that was added for a dialog.
    has_dialog_entry: StoredValue<bool>,
}

fn href() -> String {
    window().location().href().unwrap_or_default()
}

fn read_address_bar() -> Link {
    Link::parse(&href())
}

/// Whether the current entry of the history was added for a dialog. The next change replaces it.
fn is_on_dialog_entry() -> bool {
    let state = window().history().and_then(|history| history.state());
    state == Ok(JsValue::TRUE)
}

fn write_address_bar(link: &Link, as_new_entry: bool) -> Result<(), JsValue> {
    let history = window().history()?;
    let address = link.to_string();
    // An embed shares its history with the page around it, so it adds no entries.
    if as_new_entry && !link.is_embed() && !is_on_dialog_entry() {
        history.push_state_with_url(&JsValue::NULL, "", Some(&address))
    } else {
        history.replace_state_with_url(&JsValue::NULL, "", Some(&address))
    }
}

pub(super) fn session_storage() -> Option<Storage> {
    window().session_storage().ok()?
}

/// The link that a reload within [`WRITE_PAUSE`] of a change would have lost.
fn take_unwritten() -> Option<Link> {
    let storage = session_storage()?;
    let stored = storage.get_item(UNWRITTEN_KEY).ok()??;
    storage.remove_item(UNWRITTEN_KEY).ok()?;
    let (written, unwritten) = stored.split_once('\n')?;
    (written == read_address_bar().to_string()).then(|| Link::parse(unwritten))
}

impl Address {
    pub fn new() -> Self {
        let address = Self {
            link: RwSignal::new(read_address_bar()),
            gesture: StoredValue::default(),
            pending: StoredValue::default(),
            has_dialog_entry: StoredValue::new(is_on_dialog_entry()),
        };
        if read_address_bar() == Link::default() {
            address.replace(|link| link.set(keys::MODEL, Some(catalogue::DEFAULT)));
        }
        if let Some(unwritten) = take_unwritten() {
            address.replace(|link| *link = unwritten);
        }
        window_event_listener_untyped("pagehide", move |_| address.store_unwritten());
        window_event_listener_untyped("popstate", move |_| address.follow_history());
        address
    }

    /// The page's address, without a query or a fragment.
    pub fn site() -> String {
        href().split(['?', '#']).next().unwrap_or_default().into()
    }

    pub fn with<T>(self, read: impl FnOnce(&Link) -> T) -> T {
        self.link.with(read)
    }

    pub fn link(self) -> Link {
        self.with(Link::clone)
    }

    pub fn get(self, key: &str) -> Option<String> {
        self.with(|link| link.get(key).map(str::to_owned))
    }

    pub fn has(self, key: &str) -> bool {
        self.with(|link| link.get(key).is_some())
    }

    pub fn has_value(self, key: &str, value: &str) -> bool {
        self.with(|link| link.get(key) == Some(value))
    }

    /// Makes a change that Back undoes.
    pub fn edit(self, change: impl FnOnce(&mut Link)) {
        self.end_gesture();
        if self.apply(change) {
            self.pending.write_value().is_new_entry = true;
            self.flush();
        }
    }

    /// Makes a change that adds no entry to the history.
    pub fn replace(self, change: impl FnOnce(&mut Link)) {
        self.apply(change);
        self.flush();
    }

    /// Adds an entry with the same address, so that Back closes a dialog and stays on the site.
    pub fn add_dialog_entry(self) {
        self.end_gesture();
        if self.link.read_untracked().is_embed() || is_on_dialog_entry() {
            return;
        }
        let outcome = window()
            .history()
            .and_then(|history| history.push_state(&JsValue::TRUE, ""));
        self.has_dialog_entry.set_value(outcome.is_ok());
    }

    pub fn set(self, key: &str, value: Option<&str>) {
        self.edit(|link| link.set(key, value));
    }

    /// Makes one of many changes that Back undoes together.
    pub fn edit_in_gesture(self, key: &str, change: impl FnOnce(&mut Link)) {
        let starts_gesture = self.gesture.get_value().as_deref() != Some(key);
        if starts_gesture {
            let before = self.link.get_untracked();
            self.edit(change);
            let has_changed = *self.link.read_untracked() != before;
            self.gesture.set_value(has_changed.then(|| key.to_owned()));
        } else if self.apply(change) {
            self.flush_later();
        }
    }

    pub fn end_gesture(self) {
        self.flush();
        self.gesture.set_value(None);
    }

    /// Changes the link but not yet the address bar, and returns whether it changed.
    fn apply(self, change: impl FnOnce(&mut Link)) -> bool {
        let mut link = self.link.get_untracked();
        change(&mut link);
        let has_changed = link != *self.link.read_untracked();
        if has_changed {
            self.link.set(link);
            self.pending.update_value(|pending| {
                pending.is_needed = true;
                pending.retries = 0;
            });
        }
        has_changed
    }

    /// Brings the address bar up to date. A write that is refused is tried again later.
    fn flush(self) {
        let pending = self.pending.get_value();
        if !pending.is_needed {
            return;
        }
        let is_written =
            write_address_bar(&self.link.read_untracked(), pending.is_new_entry).is_ok();
        if is_written {
            self.has_dialog_entry.set_value(false);
            self.pending.update_value(PendingWrite::clear);
        } else if pending.retries < MAX_RETRIES {
            self.pending.write_value().retries += 1;
            self.flush_later();
        }
    }

    fn flush_later(self) {
        if self.pending.get_value().has_timer {
            return;
        }
        self.pending.write_value().has_timer = true;
        let on_timeout = move || {
            self.pending.write_value().has_timer = false;
            self.flush();
        };
        set_timeout(on_timeout, WRITE_PAUSE);
    }

    /// Leaves a change that is not yet in the address bar for [`take_unwritten`].
    fn store_unwritten(self) {
        if let Some(storage) = session_storage()
            && self.pending.get_value().is_needed
        {
            let links = format!("{}\n{}", read_address_bar(), self.link.get_untracked());
            _ = storage.set_item(UNWRITTEN_KEY, &links);
        }
    }

    /// Takes the link that Back or Forward has put in the address bar.
    fn follow_history(self) {
        self.gesture.set_value(None);
        self.pending.update_value(PendingWrite::clear);
        let link = read_address_bar();
        // The entry of a dialog that was closed some other way is not a step of its own.
        let has_open_dialog = matches!(document().query_selector("dialog[open]"), Ok(Some(_)));
        if self.has_dialog_entry.get_value()
            && !has_open_dialog
            && link == *self.link.read_untracked()
        {
            _ = window().history().and_then(|history| history.back());
        }
        self.has_dialog_entry.set_value(is_on_dialog_entry());
        self.link.set(link);
    }
}
