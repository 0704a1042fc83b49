//! The top of the site: the gallery's button, the language, the dialogs and the tabs.

use super::toolbar::{Questions, Tabs};
use crate::choosing::overrides_values;
use crate::ui::dialogs::{self, DialogContents, DialogKind};
use crate::ui::gallery::Gallery;
use crate::ui::state::App;
use crate::ui::widgets::{DialogButton, Picker};
use denguelab_scenario::keys;
use denguelab_words::{TAGS, say, tr};
use leptos::prelude::*;

/// In the order of [`TAGS`].
const LANGUAGE_NAMES: [&str; 3] = ["English", "Español", "Português"];

#[component]
pub fn Header() -> impl IntoView {
    let app = App::from_context();
    let options = TAGS
        .into_iter()
        .zip(LANGUAGE_NAMES)
        .map(|(tag, name)| (tag.into(), name.into()))
        .collect();
    let choose = Callback::new(move |tag: String| app.address.set(keys::LANG, Some(&tag)));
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
                <Picker label=tr!("Language") options current=app.language choose />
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
