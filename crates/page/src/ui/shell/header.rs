//! The top of the site: the gallery's button, the language, the dialogs and the views' tabs.

use crate::choosing::overrides_values;
use crate::ui::dialogs::{self, DialogContents, DialogKind};
use crate::ui::gallery::Gallery;
use crate::ui::state::{App, views};
use crate::ui::widgets::{DialogButton, Picker};
use denguelab_scenario::{View, keys};
use denguelab_words::{TAGS, say, tr};
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement, KeyboardEvent};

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

/// The tabs of the views. They are one stop for the Tab key, and the arrow keys move among them.
#[component]
fn Tabs() -> impl IntoView {
    let app = App::from_context();
    let tab = |(view, title): (View, &'static str)| {
        let is_current = move || app.view.get() == view;
        let tab_index = move || if is_current() { "0" } else { "-1" };
        view! {
            <button
                type="button"
                aria-current=move || is_current().then_some("page")
                tabindex=tab_index
                on:click=move |_| app.show_view(view)
            >
                {title}
            </button>
        }
    };
    let move_focus = |event: KeyboardEvent| {
        if let Some(tab) = neighbouring_tab(&event) {
            _ = tab.unchecked_into::<HtmlElement>().focus();
        }
    };
    view! {
        <nav aria-label=tr!("Views")>
            <div class="tabs" role="toolbar" on:keydown=move_focus>{views().map(tab)}</div>
        </nav>
    }
}

/// The tab that an arrow key leads to. The last and the first are neighbours.
fn neighbouring_tab(event: &KeyboardEvent) -> Option<Element> {
    let tab = event_target::<Element>(event);
    let row = tab.parent_element()?;
    match event.key().as_str() {
        "ArrowRight" => tab.next_element_sibling().or(row.first_element_child()),
        "ArrowLeft" => tab.previous_element_sibling().or(row.last_element_child()),
        _ => None,
    }
}
