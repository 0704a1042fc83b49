//! The user's files of cases and weather. They stay in this browser, and only the page's workers read them.

use super::{Event, Lane, Order, language, script};
use denguelab_document::{Contents, Request, WEATHER_SLOT};
use denguelab_words::tr;
use js_sys::{Array, Function, Promise, Uint8Array};
use std::cell::{Cell, RefCell};
use wasm_bindgen::JsValue;

/// A file that has been opened in this page, under the name that links have for it.
struct Opened {
    slot: usize,
    name: Option<String>,
    file: JsValue,
}

thread_local! {
    /// For each slot, the count of files held when it got its own, and that file.
    static OPEN: Array = Array::new();
    static HELD: Cell<u32> = const { Cell::new(0) };
    /// Kept so that Back finds the file that an earlier link was made for.
    static EARLIER: RefCell<Vec<Opened>> = const { RefCell::new(Vec::new()) };
}

pub fn open(slot: usize, name: Option<String>, file: &JsValue) {
    remember(slot, name, file);
    script::keep_file(slot, file);
}

fn remember(slot: usize, name: Option<String>, file: &JsValue) {
    EARLIER.with_borrow_mut(|earlier| {
        earlier.retain(|opened| opened.slot != slot || opened.name != name);
        earlier.push(Opened {
            slot,
            name,
            file: file.clone(),
        });
    });
    hold(slot, file);
}

/// Gives a slot the file of this name, or none if there is none, and says whether that is a change.
pub fn follow(slot: usize, name: &str) -> bool {
    let is_named = |opened: &&Opened| opened.slot == slot && opened.name.as_deref() == Some(name);
    let wanted = EARLIER.with_borrow(|earlier| Some(earlier.iter().find(is_named)?.file.clone()));
    if wanted == held(slot) {
        return false;
    }
    match wanted {
        Some(file) => open(slot, Some(name.into()), &file),
        None => OPEN.with(|open| open.set(slot as u32, JsValue::UNDEFINED)),
    }
    true
}

/// Takes back the files that were open before a reload, and says whether there were any.
pub async fn restore(names: [Option<String>; 3]) -> bool {
    let kept = Array::from(
        &script::kept_files()
            .await
            .unwrap_or_else(|_| Array::new().into()),
    );
    let mut has_any = false;
    for (slot, name) in names.into_iter().enumerate() {
        let file = kept.get(slot as u32);
        if !is_open(slot) && !file.is_undefined() {
            remember(slot, name, &file);
            has_any = true;
        }
    }
    has_any
}

/// Drops every file, here and in the browser's storage.
pub fn forget() {
    OPEN.with(|open| open.set_length(0));
    EARLIER.take();
    script::forget_files();
}

/// The same for the weather alone.
pub fn forget_weather() {
    OPEN.with(|open| open.set(WEATHER_SLOT as u32, JsValue::UNDEFINED));
    EARLIER.with_borrow_mut(|earlier| earlier.retain(|opened| opened.slot != WEATHER_SLOT));
    script::forget_file(WEATHER_SLOT);
}

fn hold(slot: usize, file: &JsValue) {
    HELD.set(HELD.get() + 1);
    OPEN.with(|open| open.set(slot as u32, Array::of2(&HELD.get().into(), file).into()));
}

pub fn held(slot: usize) -> Option<JsValue> {
    let entry = OPEN.with(|open| open.get(slot as u32));
    (!entry.is_undefined()).then(|| Array::from(&entry).get(1))
}

pub fn is_open(slot: usize) -> bool {
    held(slot).is_some()
}

/// Has a worker of its own read a file. A failure of that worker is the reason that the file is unreadable.
pub async fn contents(file: &JsValue) -> Contents {
    let lane = Lane::new(Order::InTurn);
    let request = serde_wasm_bindgen::to_value(&Request::Contents {}).unwrap_or_default();
    let message = attached(request, Array::of1(file).into(), language::current());
    let answer = Promise::new(&mut |resolve: Function, reject: Function| {
        lane.submit(message.clone(), move |event| match event {
            Event::Slow | Event::Progress(_) => {}
            Event::Failed(reason) => drop(reject.call1(&JsValue::NULL, &reason.into())),
            Event::Done(bytes) => drop(resolve.call1(&JsValue::NULL, &bytes)),
        });
    })
    .await;
    lane.close();
    match answer {
        Ok(bytes) => postcard::from_bytes(&Uint8Array::new(&bytes).to_vec()).unwrap_or_else(|_| {
            Contents::Unreadable(tr!("The answer could not be read. Reload the page.").into())
        }),
        Err(reason) => Contents::Unreadable(reason.as_string().unwrap_or_default()),
    }
}

/// A message for web/worker-loader.js: a request, the page's files, any that a script gave in their place, and the language.
pub fn attached(request: JsValue, own: JsValue, language: JsValue) -> JsValue {
    OPEN.with(|open| Array::of4(&request, &open.slice(0, open.length()), &own, &language).into())
}
