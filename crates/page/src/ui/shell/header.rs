//! The top bar: the model and preset pickers, the language, Export and Share.

use crate::editing::Draft;
use crate::ui::dialogs::{Export, Share};
use crate::ui::opening::models::{draft_title, open_draft};
use crate::ui::state::App;
use crate::ui::widgets::{DialogButton, Picker};
use denguelab_scenario::page::Choice;
use denguelab_scenario::{Link, View, catalogue, keys};
use denguelab_words::{TAGS, say, tr};
use leptos::prelude::*;

/// The picker's value for a model that is not one of the catalogue's.
const OTHER: &str = "";

#[component]
pub fn Header() -> impl IntoView {
    let app = App::here();
    let names = ["English", "Español", "Português"];
    let options = TAGS.into_iter().zip(names).map(|(tag, name)| (tag.into(), name.into())).collect();
    let choose = Callback::new(move |tag: String| app.address.set(keys::LANG, Some(&tag)));
    view! {
        <header class="top">
            <h1><img src="icon.svg" alt="" width="28" height="28" /><span>"Dengue Lab"</span></h1>
            <div class="pickers"><ModelPicker /> <PresetPicker /></div>
            <div class="actions">
                <Picker label=tr!("Language") options current=app.language choose />
                <DialogButton title=tr!("Export")><Export /></DialogButton>
                <DialogButton title=tr!("Share") class="primary"><Share /></DialogButton>
            </div>
        </header>
    }
}

#[component]
fn ModelPicker() -> impl IntoView {
    let app = App::here();
    let is_edited = move || app.address.get(keys::EDITED).is_some();
    let current = Memo::new(move |_| {
        let id = app.address.get(keys::MODEL).unwrap_or_else(|| catalogue::DEFAULT.into());
        if !is_edited() && app.models.read().iter().any(|model| model.id == id) { id } else { OTHER.into() }
    });
    let options = Memo::new(move |_| {
        let option = |Choice { id, title, remark, .. }| {
            (id, if remark.is_empty() { title } else { format!("{remark}: {title}") })
        };
        let other = if is_edited() { tr!("Your edited model") } else { tr!("Choose a model") };
        let mut options = Vec::from_iter((current.get() == OTHER).then(|| (OTHER.into(), other.into())));
        options.extend(Some(app.models.get()).filter(|models| !models.is_empty())?.into_iter().map(option));
        let is_closed = |draft: &Draft| app.address.with(|link| link.packed_text() != draft.link.packed_text());
        let drafts = app.drafts.get().into_iter().filter(is_closed);
        options.extend(drafts.map(|draft| (draft.key.clone(), say!("Draft: {}", draft_title(&draft)))));
        Some(options)
    });
    let choose =
        Callback::new(move |id: String| match app.drafts.get_untracked().iter().find(|draft| draft.key == id) {
            Some(draft) => open_draft(app, draft),
            None => app.address.edit(|link| open_model(link, &id)),
        });
    move || options.get().map(|options| view! { <Picker label=tr!("Model") options current choose /> })
}

fn open_model(link: &mut Link, id: &str) {
    let mut fresh = Link::default();
    fresh.set(keys::MODEL, Some(id));
    [keys::VIEW, keys::LANG]
        .into_iter()
        .for_each(|key| fresh.set(key, link.get(key).filter(|&value| value != View::Papers.id())));
    // The data stay while the model changes.
    let is_of_data =
        |key: &str| key != keys::DATA_WITH && keys::DATA_PREFIXES.iter().any(|prefix| key.starts_with(prefix));
    link.pairs().filter(|pair| is_of_data(pair.0)).for_each(|(key, value)| fresh.set(key, Some(value)));
    fresh.set_packed_series(link.packed_series());
    *link = fresh;
}

#[component]
fn PresetPicker() -> impl IntoView {
    let app = App::here();
    let presets = Memo::new(move |_| app.sheet.get().map(|sheet| sheet.presets.clone()).unwrap_or_default());
    let current = Memo::new(move |_| app.address.get(keys::PRESET).unwrap_or_default());
    let choose = Callback::new(move |id: String| {
        let view = presets.get_untracked().into_iter().find(|preset| preset.id == id).and_then(|preset| preset.view);
        app.address.edit(|link| open_preset(link, &id, view.as_deref()));
    });
    move || {
        let presets = Some(presets.get()).filter(|presets| !presets.is_empty())?;
        let mut options = vec![(String::new(), tr!("Default values").into())];
        options.extend(presets.into_iter().map(|preset| (preset.id, preset.title)));
        Some(view! { <Picker label=tr!("Preset") options current choose /> })
    }
}

fn open_preset(link: &mut Link, id: &str, view: Option<&str>) {
    link.retain(|key| keys::name_in(key).is_none() && ![keys::DAYS, keys::CHART_FROM, keys::CHART_TO].contains(&key));
    if view.is_some() {
        // A preset with a view of its own has settings for it, which the link's would hide.
        link.retain(|key| !key.starts_with("wave.") && !key.starts_with("vary."));
        link.set(keys::VIEW, view);
    }
    link.set(keys::PRESET, Some(id).filter(|id| !id.is_empty()));
}
