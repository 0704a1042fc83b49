//! What passes between an embed and the page around it.

use crate::browser::script;
use crate::sharing::without_embedding;
use crate::ui::state::App;
use denguelab_scenario::{Level, Link, keys};
use leptos::prelude::*;
use serde::Serialize;
use wasm_bindgen::prelude::*;

/// What the page around an embed is told. web/frame.js gives it its final shape.
#[derive(Serialize)]
struct Results {
    link: String,
    r0: Option<f64>,
    values: Vec<(String, f64)>,
    peak: Option<(f64, f64)>,
    cases: Option<f64>,
    errors: Vec<String>,
    notes: Vec<String>,
}

pub fn connect(app: App) {
    let apply = move |query: String| {
        let changes = Link::parse(&query);
        let allowed = changes.pairs().filter(|pair| pair.0 != keys::EMBED);
        app.address.edit_in_gesture(keys::EMBED, |link| {
            allowed.for_each(|(key, value)| {
                link.set(key, Some(value).filter(|value| !value.is_empty()))
            })
        });
    };
    script::accept_changes(Closure::<dyn Fn(String)>::new(apply).into_js_value());
    Effect::new(move |_| {
        app.answers.track();
        untrack(|| {
            (!app.live.busy.get() && app.answers.get() > 0).then(|| {
                script::answered(serde_wasm_bindgen::to_value(&results(app)).unwrap_or_default())
            })
        })
    });
}

fn results(app: App) -> Results {
    let messages = [app.refusal.get(), app.messages.get()].concat();
    let errors: Vec<String> = messages
        .into_iter()
        .filter(|own| own.level == Level::Error)
        .map(|own| own.text)
        .collect();
    let outbreak = app
        .outbreak
        .get()
        .filter(|_| errors.is_empty() && app.view.get() == denguelab_scenario::View::Outbreak);
    let names = app
        .sheet
        .get()
        .filter(|_| errors.is_empty())
        .map_or_else(Vec::new, |sheet| {
            sheet.controls.iter().map(|own| own.name.clone()).collect()
        });
    Results {
        link: without_embedding(app.address.with(Link::clone)).to_string(),
        r0: app
            .headline
            .get()
            .filter(|_| errors.is_empty())
            .map(|headline| headline.r0),
        values: names
            .into_iter()
            .zip(app.settings.read().iter().map(|setting| setting.value))
            .collect(),
        peak: outbreak.as_ref().and_then(|picture| picture.run().peak),
        cases: outbreak.and_then(|picture| picture.run().total_cases),
        notes: if errors.is_empty() {
            app.caveats()
        } else {
            Vec::new()
        },
        errors,
    }
}
