//! The messages between an embed and the page around it.

use crate::browser::script;
use crate::sharing::without_embedding;
use crate::ui::state::App;
use denguelab_scenario::{Level, Link, View, keys};
use leptos::prelude::*;
use serde::Serialize;
use wasm_bindgen::prelude::*;

/// What the page around an embed is sent. web/frame.js gives it its final shape.
#[derive(Default, Serialize)]
struct Results {
    link: String,
    r0: Option<f64>,
    /// Each control's name and value.
    values: Vec<(String, f64)>,
    /// The day and the height of the outbreak's peak.
    peak: Option<(f64, f64)>,
    cases: Option<f64>,
    errors: Vec<String>,
    notes: Vec<String>,
}

/// Accepts changes from the page around an embed, and reports the answer to the latest link.
pub fn connect(app: App) {
    let on_changes = move |query: String| {
        let changes = Link::parse(&query);
        app.address
            .edit_in_gesture(keys::EMBED, |link| apply_changes(link, &changes));
    };
    script::accept_changes(Closure::<dyn Fn(String)>::new(on_changes).into_js_value());

    Effect::new(move || {
        let has_answer = app.answer_count.get() > 0;
        if has_answer && !app.slider_worker.is_busy.get_untracked() {
            let results = untrack(|| results(app));
            script::answered(serde_wasm_bindgen::to_value(&results).unwrap_or_default());
        }
    });
}

/// An empty value removes its key. Whether the page is an embed cannot be changed.
fn apply_changes(link: &mut Link, changes: &Link) {
    for (key, value) in changes.pairs() {
        if key != keys::EMBED {
            link.set(key, (!value.is_empty()).then_some(value));
        }
    }
}

fn results(app: App) -> Results {
    let mut results = Results {
        link: without_embedding(app.address.link()).to_string(),
        ..Results::default()
    };
    for message in app.refusal.get().into_iter().chain(app.messages.get()) {
        if message.level == Level::Error {
            results.errors.push(message.text);
        }
    }
    // After an error, the numbers on the page are those of an earlier link.
    if !results.errors.is_empty() {
        return results;
    }

    results.r0 = app.headline.get().map(|headline| headline.r0);
    if let Some(sheet) = app.sheet.get() {
        for (control, setting) in sheet.controls.iter().zip(app.settings.get()) {
            results.values.push((control.name.clone(), setting.value));
        }
    }
    if let Some(picture) = app.outbreak.get()
        && app.view.get() == View::Outbreak
    {
        results.peak = picture.run().peak;
        results.cases = picture.run().total_cases;
    }
    results.notes = app.caveats();
    results
}
