//! A list of sliders. The elements of a family are folded behind one slider for their mean.

use super::control::Slider;
use crate::families::{Element, Family, MAX_SCALED_ELEMENTS, all_equal, value_in};
use crate::ui::state::App;
use denguelab_scenario::page::{Control, ModelDescription};
use denguelab_words::tr;
use leptos::prelude::*;

#[derive(Clone)]
pub struct IndexedControl {
    /// The index of the control's value in [`App::settings`].
    index: usize,
    control: Control,
}

pub fn controls_where(
    sheet: &ModelDescription,
    is_wanted: impl Fn(&Control) -> bool,
) -> Vec<IndexedControl> {
    let mut controls = Vec::new();
    for (index, control) in sheet.controls.iter().enumerate() {
        if is_wanted(control) {
            let control = control.clone();
            controls.push(IndexedControl { index, control });
        }
    }
    controls
}

/// The runs of controls that share one slider: the elements of a family, or one other control.
fn slider_groups(controls: &[IndexedControl]) -> impl Iterator<Item = &[IndexedControl]> {
    controls.chunk_by(|a, b| a.control.family.is_some() && a.control.family == b.control.family)
}

/// The control of the family that `element` belongs to, if any.
fn family_of(app: App, element: &Control) -> Option<IndexedControl> {
    let family_index = element.family?;
    let sheet = app.sheet.get_untracked()?;
    Some(IndexedControl {
        // The settings of the families follow those of the controls.
        index: sheet.controls.len() + family_index,
        control: sheet.families.get(family_index)?.clone(),
    })
}

fn default_at(app: App, index: usize) -> f64 {
    match app.settings.read().get(index) {
        Some(setting) => setting.default,
        None => f64::NAN,
    }
}

#[component]
pub fn Sliders(controls: Vec<IndexedControl>) -> AnyView {
    let app = App::from_context();
    let group_view = |group: &[IndexedControl]| {
        let first = &group[0];
        if group.len() > 1
            && let Some(family) = family_of(app, &first.control)
        {
            family_slider(app, family, group)
        } else {
            single_slider(app, first.clone())
        }
    };
    let sliders = slider_groups(&controls).map(group_view);
    sliders.collect_view().into_any()
}

fn single_slider(app: App, IndexedControl { index, control }: IndexedControl) -> AnyView {
    let default = Memo::new(move |_| default_at(app, index));
    view! { <Slider control default /> }.into_any()
}

/// A slider for the mean of `elements`, with a slider for each of them folded below it.
fn family_slider(app: App, family_control: IndexedControl, elements: &[IndexedControl]) -> AnyView {
    let IndexedControl { index, control } = family_control;
    let first_index = elements[0].index;
    let element_count = elements.len();

    let family_key = control.key.clone();
    let element_keys: Vec<String> = elements
        .iter()
        .map(|element| element.control.key.clone())
        .collect();
    let family = Memo::new(move |_| {
        let element = |(key, index): (&String, usize)| Element {
            key: key.clone(),
            default: default_at(app, index),
        };
        let indexed_keys = element_keys.iter().zip(first_index..);
        Family {
            key: family_key.clone(),
            elements: indexed_keys.map(element).collect(),
        }
    });
    let elements_differ = Memo::new(move |_| {
        let settings = app.settings.read();
        let element_settings = settings.iter().skip(first_index).take(element_count);
        let values: Vec<f64> = element_settings.map(|setting| setting.value).collect();
        !all_equal(&values)
    });
    let has_no_mean_slider = move || element_count > MAX_SCALED_ELEMENTS && elements_differ.get();
    let title = Signal::derive(move || {
        if elements_differ.get() {
            tr!("The values differ, and this is their mean")
        } else {
            tr!("Each one")
        }
    });
    let default = Memo::new(move |_| default_at(app, index));

    // Without their family, the elements get a slider each.
    let mut controls = elements.to_vec();
    for element in &mut controls {
        element.control.family = None;
    }
    view! {
        <div class="family">
            <div class:absent=has_no_mean_slider><Slider control default family /></div>
            <FoldedSliders title controls />
        </div>
    }
    .into_any()
}

/// Whether the link sets this control or its family, or there is a message about either.
fn needs_attention(app: App, control: &Control) -> bool {
    let is_set_or_has_message = |key: &str| {
        app.address.with(|link| value_in(link, key).is_some())
            || app
                .messages
                .read()
                .iter()
                .any(|message| message.key.as_deref() == Some(key))
    };
    family_of(app, control).is_some_and(|family| is_set_or_has_message(&family.control.key))
        || is_set_or_has_message(&control.key)
}

/// A folded section of sliders, which opens by itself when the link changes one of their values, or
/// one of them has a warning.
#[component]
pub fn FoldedSliders(
    #[prop(into)] title: Signal<&'static str>,
    controls: Vec<IndexedControl>,
) -> impl IntoView {
    let app = App::from_context();
    let slider_count = slider_groups(&controls).count();
    let controls = StoredValue::new(controls);
    let has_opened_itself = Memo::new(move |had_opened: Option<&bool>| {
        had_opened == Some(&true)
            || controls
                .read_value()
                .iter()
                .any(|indexed| needs_attention(app, &indexed.control))
    });
    // The sliders are made when the section first opens, since a large model has hundreds.
    let was_clicked = RwSignal::new(false);
    (slider_count > 0).then(|| {
        view! {
            <details prop:open=has_opened_itself on:click=move |_| was_clicked.set(true)>
                <summary>
                    {title}
                    <span class="count">{slider_count}</span>
                </summary>
                <Show when=move || has_opened_itself.get() || was_clicked.get()>
                    <Sliders controls=controls.get_value() />
                </Show>
            </details>
        }
    })
}
