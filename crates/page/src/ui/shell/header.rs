//! The top of the site: the way to the gallery, the language, the dialogs and the views' tabs.

use crate::choosing::has_own_values;
use crate::ui::dialogs::{Contents, Topic, fetch_ahead};
use crate::ui::gallery::Gallery;
use crate::ui::state::{App, views};
use crate::ui::widgets::{DialogButton, Picker};
use denguelab_scenario::{View, keys};
use denguelab_words::{TAGS, say, tr};
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement, KeyboardEvent};

#[component]
pub fn Header() -> impl IntoView {
    let app = App::here();
    let names = ["English", "Español", "Português"];
    let options = TAGS
        .into_iter()
        .zip(names)
        .map(|(tag, name)| (tag.into(), name.into()))
        .collect();
    let choose = Callback::new(move |tag: String| app.address.set(keys::LANG, Some(&tag)));
    view! {
        <header class="top" on:pointerenter=|_| fetch_ahead() on:focusin=|_| fetch_ahead()>
            <h1><img src="icon.svg" alt="" width="28" height="28" /><span>"Dengue Lab"</span></h1>
            <DialogButton title=tr!("Gallery") class="chooser" label=|| view! { <Chosen /> }><Gallery /></DialogButton>
            <div class="actions">
                <Picker label=tr!("Language") options current=app.language choose />
                <DialogButton title=tr!("About") class="about"><Contents topic=Topic::About /></DialogButton>
                <DialogButton title=tr!("Export") class="export"><Contents topic=Topic::Export /></DialogButton>
                <DialogButton title=tr!("Share") class="share primary"><Contents topic=Topic::Share /></DialogButton>
            </div>
        </header>
        <Tabs />
    }
}

/// The model and its preset.
#[component]
fn Chosen() -> impl IntoView {
    let app = App::here();
    let variant = move || {
        let sheet = app.sheet.get()?;
        let Some(title) = sheet.preset.as_ref().map(|preset| preset.title.clone()) else {
            return sheet.edited.then(|| tr!("Your edited model").into());
        };
        Some(if app.address.with(has_own_values) || sheet.edited {
            say!("Changed from: {title}")
        } else {
            title
        })
    };
    let title = move || {
        app.sheet
            .get()
            .map_or(tr!("Choose a model").into(), |sheet| sheet.title.clone())
    };
    view! { <span class="chosen"><strong>{title}</strong> <span class="aside">{variant}</span></span> }
}

/// They are one stop for the Tab key, and the arrow keys move among them.
#[component]
fn Tabs() -> impl IntoView {
    let app = App::here();
    let tab = |(view, title): (View, &'static str)| {
        let is_current = move || app.view.get() == view;
        view! {
            <button
                type="button"
                aria-current=move || is_current().then_some("page")
                tabindex=move || if is_current() { "0" } else { "-1" }
                on:click=move |_| app.show(view)
            >
                {title}
            </button>
        }
    };
    let step = |event: KeyboardEvent| {
        let (tab, row) = (
            event_target::<Element>(&event),
            event_target::<Element>(&event).parent_element()?,
        );
        let next = match event.key().as_str() {
            "ArrowRight" => tab.next_element_sibling().or(row.first_element_child()),
            "ArrowLeft" => tab.previous_element_sibling().or(row.last_element_child()),
            _ => None,
        };
        next?.unchecked_into::<HtmlElement>().focus().ok()
    };
    view! {
        <nav aria-label=tr!("Views")>
            <div class="tabs" role="toolbar" on:keydown=move |event| step(event).unwrap_or_default()>{views().map(tab)}</div>
        </nav>
    }
}
