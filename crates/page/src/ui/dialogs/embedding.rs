//! The choices for an embed, its code and a preview.

use crate::browser::Address;
use crate::measures::strength_title;
use crate::naming::control_title;
use crate::sharing::{DEFAULT_SLIDER_COUNT, custom_element_code, embedded_sliders, iframe_code};
use crate::ui::state::{App, views};
use crate::ui::widgets::{Checkbox, CodeBox, CopyButton, Picker, Switch};
use denguelab_document::without_marks;
use denguelab_scenario::page::{Control, MeasureControl, Section};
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
    let sheet = app.sheet.get_untracked()?;
    let initial_view = match app.view.get_untracked() {
        View::Papers | View::Model => View::default(),
        current => current,
    };
    let view_id = RwSignal::new(initial_view.id().to_owned());
    let measures = app.measures.get_untracked();
    let mut first_sliders: Vec<String> =
        measures.iter().map(|measure| measure.key.clone()).collect();
    first_sliders.extend(embedded_sliders(None, &sheet));
    first_sliders.truncate(DEFAULT_SLIDER_COUNT);
    let sliders = RwSignal::new(first_sliders);
    let theme = RwSignal::new(DEFAULT_THEME.to_owned());
    let choose_view = Callback::new(move |chosen| view_id.set(chosen));
    let choose_theme = Callback::new(move |chosen| theme.set(chosen));

    let link = Memo::new(move |_| {
        let mut scenario = shared_link.get();
        // An embed would not infer the question from the other keys.
        let questions = question::listed(&app.link_over_preset());
        if let Some(current) = questions
            .iter()
            .skip(1)
            .find(|question| question.is_current)
            && scenario.get(current.key).is_none()
        {
            scenario.set(current.key, Some(current.id));
        }
        embed_link(scenario, &view_id.read(), &sliders.read(), &theme.read())
    });
    let height = move || BASE_HEIGHT + SLIDER_HEIGHT * sliders.read().len() as u32;
    let iframe_html =
        Memo::new(move |_| iframe_code(&Address::site(), &link.get(), &app.title(), height()));
    let script_html =
        Memo::new(move |_| custom_element_code(&Address::site(), &link.get(), &app.title()));

    let checkbox = |control: &Control| {
        let name = control.name.clone();
        let label = without_marks(&control_title(control));
        view! { <SliderCheckbox name label sliders /> }
    };
    let (main_controls, other_controls): (Vec<&Control>, Vec<&Control>) = sheet
        .controls
        .iter()
        .partition(|control| control.section == Section::Main);
    let measure_checkbox = |measure: &MeasureControl| {
        let label = without_marks(&strength_title(measure));
        view! { <SliderCheckbox name=measure.key.clone() label sliders /> }
    };
    let measure_checkboxes = measures.iter().map(measure_checkbox).collect_view();
    let main_checkboxes = main_controls.into_iter().map(checkbox).collect_view();
    let other_checkboxes = other_controls.into_iter().map(checkbox).collect_view();
    Some(view! {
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
                <fieldset>
                    <legend>{tr!("Sliders")}</legend>
                    {measure_checkboxes}
                    {main_checkboxes}
                    <SliderCheckbox
                        name=keys::DAYS.into()
                        label=tr!("Length of the run").into()
                        sliders
                    />
                    <details>
                        <summary>{tr!("More parameters")}</summary>
                        {other_checkboxes}
                    </details>
                </fieldset>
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
            // A new frame for each link keeps the previews out of the history.
            <For each=move || [link.read().to_string()] key=String::clone let:query>
                <iframe title=tr!("Preview") src=query></iframe>
            </For>
        </div>
    })
}

/// Adds `name` to the embed's `sliders`, or removes it.
#[component]
fn SliderCheckbox(name: String, label: String, sliders: RwSignal<Vec<String>>) -> impl IntoView {
    let name = StoredValue::new(name);
    let is_on = Memo::new(move |_| sliders.read().contains(&name.read_value()));
    let toggle = Callback::new(move |()| {
        let name = name.get_value();
        if is_on.get_untracked() {
            sliders.write().retain(|listed| *listed != name);
        } else {
            sliders.write().push(name);
        }
    });
    view! { <Checkbox label is_on toggle /> }
}
