//! The analyst's words for the bulletin. They last while the tab is open, and never enter the address.

use super::address::session_storage;

const KEY: &str = "denguelab.bulletin.comment";

pub fn read() -> String {
    let stored = session_storage().and_then(|storage| storage.get_item(KEY).ok()?);
    stored.unwrap_or_default()
}

pub fn write(comment: &str) {
    if let Some(storage) = session_storage() {
        _ = storage.set_item(KEY, comment);
    }
}
