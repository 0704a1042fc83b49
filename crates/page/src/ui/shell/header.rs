//! The top of the site: the gallery's button, the language, the dialogs and the tabs.

use super::toolbar::{Questions, Tabs};
use crate::choosing::overrides_values;
use crate::ui::dialogs::{self, DialogContents, DialogKind};
use crate::ui::gallery::Gallery;
use crate::ui::opening::{ScenarioLink, practicals};
use crate::ui::state::App;
use crate::ui::widgets::{DialogButton, Picker};
use denguelab_document::gallery::Opening;
use denguelab_practical::Source;
use denguelab_scenario::{Link, catalogue, keys};
use denguelab_words::{TAGS, say, tr};
use leptos::prelude::*;

/// In the order of [`TAGS`].
const LANGUAGE_NAMES: [&str; 3] = ["English", "Español", "Português"];

#[component]
pub fn Header() -> impl IntoView {
    let current_model = || view! { <CurrentModel /> };
    view! {
        <header
            class="top"
            on:pointerenter=|_| dialogs::prefetch()
            on:focusin=|_| dialogs::prefetch()
        >
            <h1>
                <img src="icon.svg" alt="" width="28" height="28" />
                <span>"Dengue Lab"</span>
            </h1>
            <DialogButton title=tr!("Gallery") class="chooser" label=current_model>
                <Gallery />
            </DialogButton>
            <div class="actions">
                <LanguagePicker />
                <PracticalsButton />
                <DialogButton title=tr!("About") class="about">
                    <DialogContents kind=DialogKind::About />
                </DialogButton>
                <DialogButton title=tr!("Export") class="export">
                    <DialogContents kind=DialogKind::Export />
                </DialogButton>
                <DialogButton title=tr!("Share") class="share primary">
                    <DialogContents kind=DialogKind::Share />
                </DialogButton>
            </div>
        </header>
        <Tabs />
        <Questions />
    }
}

#[component]
pub fn PracticalHeader() -> impl IntoView {
    let mut home = Link::default();
    home.set(keys::MODEL, Some(catalogue::DEFAULT));
    view! {
        <header class="top above-practical">
            <ScenarioLink link=home opening=Opening::Whole name="home".into()>
                <img src="icon.svg" alt="" width="28" height="28" />
                "Dengue Lab"
            </ScenarioLink>
            <div class="actions">
                <LanguagePicker />
                <PracticalsButton />
            </div>
        </header>
    }
}

#[component]
fn LanguagePicker() -> impl IntoView {
    let app = App::from_context();
    let options = TAGS
        .into_iter()
        .zip(LANGUAGE_NAMES)
        .map(|(tag, name)| (tag.into(), name.into()))
        .collect();
    let choose = Callback::new(move |tag: String| app.address.set(keys::LANG, Some(&tag)));
    view! { <Picker label=tr!("Language") options current=app.language choose /> }
}

#[component]
fn PracticalsButton() -> impl IntoView {
    let app = App::from_context();
    let open_list = move |_| practicals::navigate(app, Source::List.address());
    view! {
        <button type="button" class="practicals" on:click=open_list>
            <span class="title">{tr!("Practicals")}</span>
        </button>
    }
}

/// The model and its preset.
#[component]
fn CurrentModel() -> impl IntoView {
    let app = App::from_context();
    let title = move || match app.sheet.get() {
        Some(sheet) => sheet.title.clone(),
        None => tr!("Choose a model").into(),
    };
    view! {
        <span class="chosen">
            <strong>{title}</strong>
            <span class="aside">{move || subtitle(app)}</span>
        </span>
    }
}

/// The preset's title, or that the model has been edited.
fn subtitle(app: App) -> Option<String> {
    let sheet = app.sheet.get()?;
    let Some(preset) = &sheet.preset else {
        return sheet.edited.then(|| tr!("Your edited model").into());
    };
    let title = preset.title.clone();
    if app.address.with(overrides_values) || sheet.edited {
        Some(say!("Changed from: {title}"))
    } else {
        Some(title)
    }
}
