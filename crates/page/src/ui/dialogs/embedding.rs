//! The choices for an embed, its code and a preview.

use super::checklists::{SliderChecklist, first_sliders};
use crate::browser::Address;
use crate::sharing::{custom_element_code, iframe_code};
use crate::ui::state::{App, views};
use crate::ui::widgets::{CodeBox, CopyButton, Picker, Switch};
use denguelab_scenario::{Link, View, keys, question};
use denguelab_words::tr;
use leptos::prelude::*;

/// An embed's height in pixels without sliders, and what each slider adds. The layout adapts to any
/// height.
const BASE_HEIGHT: u32 = 520;
const SLIDER_HEIGHT: u32 = 40;
const DEFAULT_THEME: &str = "light";

fn embed_link(mut link: Link, view_id: &str, sliders: &[String], theme: &str) -> Link {
    let is_default_view = view_id == View::default().id();
    link.set(keys::VIEW, (!is_default_view).then_some(view_id));
    link.set(keys::EMBED, Some("1"));
    let slider_list = sliders.join(",");
    if slider_list.is_empty() {
        link.set(keys::EMBED_SLIDERS, Some(keys::NO_SLIDERS));
    } else {
        link.set(keys::EMBED_SLIDERS, Some(&slider_list));
    }
    link.set(keys::EMBED_THEME, (theme != DEFAULT_THEME).then_some(theme));
    link
}

fn view_options() -> Vec<(String, String)> {
    views()
        .into_iter()
        .filter(|&(view, _)| view != View::Papers)
        .map(|(view, title)| (view.id().into(), title.into()))
        .collect()
}

fn theme_options() -> Vec<(String, String)> {
    vec![
        (DEFAULT_THEME.into(), tr!("Light").into()),
        ("dark".into(), tr!("Dark").into()),
        ("auto".into(), tr!("The reader's setting").into()),
    ]
}

#[component]
pub fn Embedding(shared_link: Memo<Link>) -> impl IntoView {
    let app = App::from_context();
    let initial_view = match app.view.get_untracked() {
        View::Papers | View::Model => View::default(),
        current => current,
    };
    let view_id = RwSignal::new(initial_view.id().to_owned());
    let sliders = RwSignal::new(first_sliders(app));
    let theme = RwSignal::new(DEFAULT_THEME.to_owned());
    let choose_view = Callback::new(move |chosen| view_id.set(chosen));
    let choose_theme = Callback::new(move |chosen| theme.set(chosen));

    let link = Memo::new(move |_| {
        let scenario = with_current_question(app, shared_link.get());
        embed_link(scenario, &view_id.read(), &sliders.read(), &theme.read())
    });
    let height = move || BASE_HEIGHT + SLIDER_HEIGHT * sliders.read().len() as u32;
    let iframe_html =
        Memo::new(move |_| iframe_code(&Address::site(), &link.get(), &app.title(), height()));
    let script_html =
        Memo::new(move |_| custom_element_code(&Address::site(), &link.get(), &app.title()));

    view! {
        <div class="embedding">
            <div class="choices">
                <Picker
                    label=tr!("View")
                    options=view_options()
                    current=view_id
                    choose=choose_view
                />
                <Switch
                    name=tr!("Appearance")
                    options=theme_options()
                    current=theme
                    choose=choose_theme
                />
                <SliderChecklist sliders />
                <CodeBox label=tr!("Embed code") text=iframe_html />
                <div class="span">
                    <CopyButton class="primary" label=tr!("Copy the code") text=iframe_html />
                </div>
                <details>
                    <summary>{tr!("With a script that adjusts the height")}</summary>
                    <CodeBox label=tr!("Code with the script") text=script_html />
                    <div class="span">
                        <CopyButton label=tr!("Copy this code") text=script_html />
                    </div>
                </details>
            </div>
            <Preview link />
        </div>
    }
}

#[component]
pub fn Preview(link: Memo<Link>) -> impl IntoView {
    // A new frame for each link keeps the previews out of the history.
    view! {
        <For each=move || [link.read().to_string()] key=String::clone let:query>
            <iframe title=tr!("Preview") src=query></iframe>
        </For>
    }
}

/// An embed would not infer the question from the other keys.
pub fn with_current_question(app: App, mut scenario: Link) -> Link {
    let questions = question::listed(&app.link_over_preset());
    if let Some(current) = questions
        .iter()
        .skip(1)
        .find(|question| question.is_current)
        && scenario.get(current.key).is_none()
    {
        scenario.set(current.key, Some(current.id));
    }
    scenario
}
