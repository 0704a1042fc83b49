//! The user's files of cases and weather. They stay in this browser, and only the page's workers
//! read them.
//!
//! A slot is the place for one of the user's data files: the cases, a second series or the weather.

use super::{QueuePolicy, WorkerQueue, decode, language, script, undecodable_answer};
use denguelab_document::{Contents, Import, Request};
use denguelab_scenario::FileSlot;
use js_sys::Array;
use std::cell::{Cell, RefCell};
use wasm_bindgen::JsValue;

/// A file that has been opened in this page, under the name that links have for it.
struct NamedFile {
    slot: FileSlot,
    name: Option<String>,
    file: JsValue,
}

thread_local! {
    /// At each slot's index, `[serial number, file]` or nothing. This is the form in which workers
    /// are sent the files; the number tells them when a slot's file has changed.
    static SLOTS: Array = Array::new();
    static LAST_SERIAL_NUMBER: Cell<u32> = const { Cell::new(0) };
    /// Every file opened so far, so that Back finds the file that an earlier link was made for.
    static HISTORY: RefCell<Vec<NamedFile>> = const { RefCell::new(Vec::new()) };
}

/// Puts a file in a slot, and in the browser's storage so that it outlasts a reload.
pub fn open(slot: FileSlot, name: Option<String>, file: &JsValue) {
    open_in_memory(slot, name, file);
    script::keep_file(slot.index(), file);
}

fn open_in_memory(slot: FileSlot, name: Option<String>, file: &JsValue) {
    HISTORY.with_borrow_mut(|history| {
        history.retain(|earlier| earlier.slot != slot || earlier.name != name);
        history.push(NamedFile {
            slot,
            name,
            file: file.clone(),
        });
    });
    let serial_number = LAST_SERIAL_NUMBER.get() + 1;
    LAST_SERIAL_NUMBER.set(serial_number);
    set_entry(slot, Array::of2(&serial_number.into(), file).into());
}

fn set_entry(slot: FileSlot, entry: JsValue) {
    SLOTS.with(|slots| slots.set(slot.index() as u32, entry));
}

pub fn file_in(slot: FileSlot) -> Option<JsValue> {
    let entry = SLOTS.with(|slots| slots.get(slot.index() as u32));
    (!entry.is_undefined()).then(|| Array::from(&entry).get(1))
}

pub fn is_open(slot: FileSlot) -> bool {
    file_in(slot).is_some()
}

/// Gives a slot the file that it once had under this name, or empties it if it had none. Returns
/// whether that is a change.
pub fn switch_to(slot: FileSlot, name: &str) -> bool {
    let wanted = HISTORY.with_borrow(|history| {
        history
            .iter()
            .find(|earlier| earlier.slot == slot && earlier.name.as_deref() == Some(name))
            .map(|earlier| earlier.file.clone())
    });
    if wanted == file_in(slot) {
        return false;
    }
    match wanted {
        Some(file) => open(slot, Some(name.into()), &file),
        None => set_entry(slot, JsValue::UNDEFINED),
    }
    true
}

/// Reopens the files that were open before a reload, and returns whether there were any. `names`
/// are in the order of [`FileSlot::ALL`].
pub async fn restore(names: [Option<String>; 3]) -> bool {
    let stored_files = match script::kept_files().await {
        Ok(files) => Array::from(&files),
        Err(_) => Array::new(),
    };
    let mut has_restored = false;
    for (slot, name) in FileSlot::ALL.into_iter().zip(names) {
        let file = stored_files.get(slot.index() as u32);
        if !is_open(slot) && !file.is_undefined() {
            open_in_memory(slot, name, &file);
            has_restored = true;
        }
    }
    has_restored
}

/// Drops every file and the comment on them, here and in the browser's storage.
pub fn forget_all() {
    super::comment::write("");
    SLOTS.with(|slots| slots.set_length(0));
    HISTORY.take();
    script::forget_files();
}

/// Drops the files of one slot, here and in the browser's storage.
pub fn forget(slot: FileSlot) {
    set_entry(slot, JsValue::UNDEFINED);
    HISTORY.with_borrow_mut(|history| history.retain(|earlier| earlier.slot != slot));
    script::forget_file(slot.index());
}

/// Has a new worker read a file. If that worker fails, the file counts as unreadable.
pub async fn contents(file: &JsValue) -> Contents {
    let queue = WorkerQueue::new(QueuePolicy::FirstInFirstOut);
    let request = serde_wasm_bindgen::to_value(&Request::Contents {}).unwrap_or_default();
    let message = worker_message(request, Array::of1(file).into(), language::current());
    let answer = queue.submit_as_promise(message, Ok).await;
    queue.close();
    match answer {
        Ok(bytes) => decode(&bytes).unwrap_or_else(|| Contents::Unreadable(undecodable_answer())),
        Err(error) => Contents::Unreadable(script::text_field(&error, "message")),
    }
}

/// Has a worker convert an SBML or odin file, given the values that it leaves to R.
pub async fn import(file: String, values: Vec<(String, String)>) -> Import {
    let queue = WorkerQueue::new(QueuePolicy::FirstInFirstOut);
    let request =
        serde_wasm_bindgen::to_value(&Request::Import { file, values }).unwrap_or_default();
    let message = worker_message(request, JsValue::UNDEFINED, language::current());
    let answer = queue.submit_as_promise(message, Ok).await;
    queue.close();
    match answer {
        Ok(bytes) => decode(&bytes).unwrap_or_else(|| Import::Refused(undecodable_answer())),
        Err(error) => Import::Refused(script::text_field(&error, "message")),
    }
}

/// A message for web/worker-loader.js: a request, the page's files, any files to read instead of
/// those, and the language.
pub fn worker_message(request: JsValue, given_files: JsValue, language: JsValue) -> JsValue {
    let page_files = SLOTS.with(|slots| slots.slice(0, slots.length()));
    Array::of4(&request, &page_files, &given_files, &language).into()
}
