//! The link, which is the page's only state, kept in step with the address bar and its history.

use denguelab_scenario::{Link, catalogue, keys};
use leptos::prelude::*;
use std::time::Duration;
use wasm_bindgen::JsValue;

/// The pause between writes to the address during a drag. Safari refuses more than 100 in 30 seconds.
const WRITE_PAUSE: Duration = Duration::from_millis(400);
/// Tries at a refused write, which outlast those 30 seconds. A sandboxed frame refuses them all, and works on without.
const ATTEMPTS: u32 = 80;

/// Where a page that is left keeps its address, and below it the link that the address had yet to become.
const UNWRITTEN_KEY: &str = "denguelab.unwritten";

/// What the address bar has yet to be told.
#[derive(Clone, Copy, Default)]
struct Backlog {
    is_behind: bool,
    needs_entry: bool,
    refusals: u32,
    has_timer: bool,
}

#[derive(Clone, Copy)]
pub struct Address {
    link: RwSignal<Link>,
    /// The key whose slider is being moved. Its changes share one entry in the history.
    gesture: StoredValue<Option<String>>,
    backlog: StoredValue<Backlog>,
}

fn current() -> Link {
    Link::parse(&window().location().href().unwrap_or_default())
}

fn write(link: &Link, as_new_entry: bool) -> Result<(), JsValue> {
    let (history, address) = (window().history()?, link.to_string());
    // A frame shares its history with the page around it, whose Back button is not ours to fill.
    if as_new_entry && link.get(keys::EMBED) != Some("1") {
        history.push_state_with_url(&JsValue::NULL, "", Some(&address))
    } else {
        history.replace_state_with_url(&JsValue::NULL, "", Some(&address))
    }
}

/// The link that a reload within [`WRITE_PAUSE`] of a change would have lost.
fn take_unwritten() -> Option<Link> {
    let storage = window().session_storage().ok()??;
    let stored = storage.get_item(UNWRITTEN_KEY).ok()??;
    storage.remove_item(UNWRITTEN_KEY).ok()?;
    let (written, unwritten) = stored.split_once('\n')?;
    (written == current().to_string()).then(|| Link::parse(unwritten))
}

impl Address {
    pub fn new() -> Self {
        let address = Self {
            link: RwSignal::new(current()),
            gesture: StoredValue::default(),
            backlog: StoredValue::default(),
        };
        if current() == Link::default() {
            address.apply(|link| link.set(keys::MODEL, Some(catalogue::DEFAULT)));
            address.catch_up();
        }
        if let Some(unwritten) = take_unwritten() {
            address.apply(|link| *link = unwritten);
            address.catch_up();
        }
        window_event_listener_untyped("pagehide", move |_| {
            if let Some(storage) = window()
                .session_storage()
                .ok()
                .flatten()
                .filter(|_| address.backlog.get_value().is_behind)
            {
                _ = storage.set_item(
                    UNWRITTEN_KEY,
                    &format!("{}\n{}", current(), address.link.get_untracked()),
                );
            }
        });
        window_event_listener_untyped("popstate", move |_| {
            address.gesture.set_value(None);
            address.backlog.update_value(|backlog| {
                *backlog = Backlog {
                    has_timer: backlog.has_timer,
                    ..Backlog::default()
                }
            });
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
            self.backlog.write_value().needs_entry = true;
            self.catch_up();
        }
    }

    pub fn set(self, key: &str, value: Option<&str>) {
        self.edit(|link| link.set(key, value));
    }

    /// Makes one of many changes that Back undoes together.
    pub fn edit_in_gesture(self, key: &str, change: impl FnOnce(&mut Link)) {
        if self.gesture.get_value().as_deref() != Some(key) {
            let before = self.link.get_untracked();
            self.edit(change);
            self.gesture
                .set_value((*self.link.read_untracked() != before).then(|| key.to_owned()));
        } else if self.apply(change) {
            self.catch_up_soon();
        }
    }

    pub fn end_gesture(self) {
        self.catch_up();
        self.gesture.set_value(None);
    }

    fn catch_up(self) {
        let backlog = self.backlog.get_value();
        if !backlog.is_behind {
            return;
        }
        if write(&self.link.read_untracked(), backlog.needs_entry).is_ok() {
            self.backlog.set_value(Backlog {
                has_timer: backlog.has_timer,
                ..Backlog::default()
            });
        } else if backlog.refusals < ATTEMPTS {
            self.backlog.write_value().refusals += 1;
            self.catch_up_soon();
        }
    }

    fn catch_up_soon(self) {
        if !std::mem::replace(&mut self.backlog.write_value().has_timer, true) {
            let write = move || {
                self.backlog.write_value().has_timer = false;
                self.catch_up();
            };
            set_timeout(write, WRITE_PAUSE);
        }
    }

    /// Gives whether the link changed.
    fn apply(self, change: impl FnOnce(&mut Link)) -> bool {
        let mut link = self.link.get_untracked();
        change(&mut link);
        let changed = link != *self.link.read_untracked();
        if changed {
            self.link.set(link);
            self.backlog
                .update_value(|backlog| (backlog.is_behind, backlog.refusals) = (true, 0));
        }
        changed
    }

    /// The page's own address, without a query.
    pub fn site() -> String {
        window()
            .location()
            .href()
            .unwrap_or_default()
            .split(['?', '#'])
            .next()
            .unwrap_or_default()
            .into()
    }
}
