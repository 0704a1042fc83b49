//! The top bar: the model and preset pickers, and Share.

use super::reactive::{live, memo};
use super::state::App;
use super::text::{button, picker};
use crate::browser::Address;
use denguelab_scenario::{Link, catalogue, keys};
use leptos::prelude::*;
use std::time::Duration;
use wasm_bindgen::prelude::*;

/// The picker's value for a model that is not one of the catalogue's.
const OTHER: &str = "";

pub fn header(app: App) -> AnyView {
    view! {
        <header class="top">
            <h1><img src="icon.svg" alt="" width="28" height="28" />"Dengue Lab"</h1>
            <div class="pickers">{live(move || models(app))} {live(move || presets(app))}</div>
            {share(app)}
        </header>
    }
    .into_any()
}

fn models(app: App) -> Option<AnyView> {
    let models = app.models.get();
    let id = move || app.address.get(keys::MODEL).unwrap_or_else(|| catalogue::DEFAULT.into());
    let is_edited = memo(move || app.address.get(keys::EDITED).is_some());
    let current = memo(move || {
        Some(id())
            .filter(|id| !is_edited.get() && app.models.read().iter().any(|model| model.id == *id))
            .unwrap_or(OTHER.into())
    });
    let title = |title: String, source: String| if source.is_empty() { title } else { format!("{source}: {title}") };
    let mut options: Vec<_> = models.into_iter().map(|model| (model.id, title(model.title, model.remark))).collect();
    options.first()?;
    if memo(move || *current.read() == OTHER).get() {
        options.insert(0, (OTHER.into(), if is_edited.get() { "Your edited model" } else { "Choose a model" }.into()));
    }
    let choose = move |id: String| {
        app.address.edit(|link| {
            let mut fresh = Link::default();
            fresh.set(keys::MODEL, Some(&id));
            [keys::VIEW, keys::LANG].into_iter().for_each(|key| fresh.set(key, link.get(key)));
            *link = fresh;
        });
    };
    Some(picker("Model", options, current, choose))
}

fn presets(app: App) -> Option<AnyView> {
    let presets = memo(move || app.sheet.read().as_ref().map(|sheet| sheet.presets.clone()))
        .get()
        .filter(|presets| !presets.is_empty())?;
    let options = [(String::new(), "Default values".into())]
        .into_iter()
        .chain(presets.into_iter().map(|preset| (preset.id, preset.title)))
        .collect();
    let choose = move |id: String| {
        app.address.edit(|link| {
            link.retain(|key| {
                keys::name_in(key).is_none() && ![keys::DAYS, keys::CHART_FROM, keys::CHART_TO].contains(&key)
            });
            let view = app
                .sheet
                .read_untracked()
                .as_ref()
                .and_then(|sheet| sheet.presets.iter().find(|preset| preset.id == id)?.view.clone());
            if let Some(view) = view {
                // A preset with a view of its own has settings for it, which the link's would hide.
                link.retain(|key| !key.starts_with("wave.") && !key.starts_with("vary."));
                link.set(keys::VIEW, Some(&view));
            }
            link.set(keys::PRESET, Some(id.as_str()).filter(|id| !id.is_empty()));
        });
    };
    Some(picker("Preset", options, memo(move || app.address.get(keys::PRESET).unwrap_or_default()), choose))
}

#[wasm_bindgen]
extern "C" {
    /// Throws where the page has no clipboard, as on a plain `http:` host.
    #[wasm_bindgen(catch, js_namespace = ["navigator", "clipboard"], js_name = writeText)]
    fn write_to_clipboard(text: &str) -> Result<js_sys::Promise, JsValue>;
}

#[derive(Clone, PartialEq)]
enum Shared {
    No,
    Copied,
    /// The clipboard was refused, so the link is shown to be copied by hand.
    ByHand(String),
}

/// The scenario's address, naming its model and without the tracking keys that it came with.
fn address_to_share(app: App) -> String {
    let mut link = app.address.with(Link::clone);
    let is_control = |key: &str| {
        app.sheet.read().as_ref().is_some_and(|sheet| sheet.controls.iter().any(|control| control.key == key))
    };
    link.retain(|key| !keys::is_tracking(key) || is_control(key));
    if link.get(keys::MODEL).is_none() {
        link.set(keys::MODEL, Some(catalogue::DEFAULT));
    }
    Address::absolute(&link)
}

fn share(app: App) -> AnyView {
    let shared = RwSignal::new(Shared::No);
    let copy = move || {
        let address = untrack(|| address_to_share(app));
        leptos::task::spawn_local(async move {
            let copied = match write_to_clipboard(&address) {
                Ok(promise) => wasm_bindgen_futures::JsFuture::from(promise).await.is_ok(),
                Err(_) => false,
            };
            shared.set(if copied { Shared::Copied } else { Shared::ByHand(address) });
            if copied {
                set_timeout(move || shared.set(Shared::No), Duration::from_secs(3));
            }
        });
    };
    let outcome = live(move || match shared.get() {
        Shared::No => ().into_any(),
        Shared::Copied => {
            view! { <div class="popover">"Link copied. It opens exactly this scenario."</div> }.into_any()
        }
        Shared::ByHand(address) => {
            let select_all = |event: web_sys::FocusEvent| event_target::<web_sys::HtmlInputElement>(&event).select();
            view! {
                <div class="popover">
                    <label>"Copy this link" <input readonly prop:value=address on:focus=select_all /></label>
                    {button("quiet", "Close", move || shared.set(Shared::No))}
                </div>
            }
            .into_any()
        }
    });
    view! { <div class="share">{button("primary", "Share", copy)} <div role="status">{outcome}</div></div> }.into_any()
}
