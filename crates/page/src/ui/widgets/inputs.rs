//! Tick boxes, pickers, switches, and boxes for numbers and files.

use super::text::Rich;
use denguelab_core::rounded;
use denguelab_document::format;
use denguelab_words::{decimal, say};
use leptos::prelude::*;
use web_sys::{Event, File, HtmlInputElement};

#[component]
pub fn Tick(
    #[prop(into)] label: String,
    #[prop(into)] is_on: Signal<bool>,
    toggle: Callback<()>,
) -> impl IntoView {
    view! {
        <label class="tick">
            <input type="checkbox" prop:checked=is_on on:change=move |_| toggle.run(()) />
            <span><Rich text=label /></span>
        </label>
    }
}

#[component]
pub fn Picker(
    #[prop(into)] label: String,
    /// Each is a value and its text.
    options: Vec<(String, String)>,
    #[prop(into)] current: Signal<String>,
    choose: Callback<String>,
) -> impl IntoView {
    let option = |(value, text): (String, String)| {
        let own = value.clone();
        view! { <option value=value prop:selected=move || current.read() == own>{text}</option> }
    };
    view! {
        <label class="picker">
            <span>{label.clone()}</span>
            <select aria-label=label.clone() on:change=move |event| choose.run(event_target_value(&event))>
                {options.into_iter().map(option).collect_view()}
            </select>
        </label>
    }
}

/// Buttons of which one is pressed.
#[component]
pub fn Switch(
    #[prop(into)] name: String,
    /// Each is a value and its text.
    options: Vec<(String, String)>,
    #[prop(into)] current: Signal<String>,
    choose: Callback<String>,
) -> impl IntoView {
    let option = |(value, text): (String, String)| {
        let own = value.clone();
        let is_pressed = move || (current.read() == own).to_string();
        view! { <button type="button" aria-pressed=is_pressed on:click=move |_| choose.run(value.clone())>{text}</button> }
    };
    view! { <div class="either" role="group" aria-label=name>{options.into_iter().map(option).collect_view()}</div> }
}

#[component]
pub fn NumberBox(
    #[prop(into)] label: String,
    #[prop(into)] value: Signal<Option<f64>>,
    /// What is wrong with what was typed.
    error: RwSignal<Option<String>>,
    /// Takes what is typed, or says what is wrong with it.
    accept: Callback<f64, Result<(), String>>,
    /// Whether the number is a percentage already, so that a typed `%` changes nothing.
    #[prop(optional)]
    is_percentage: bool,
) -> impl IntoView {
    let shown = move || {
        let value = value.get().filter(|value| value.is_finite());
        value.map_or_else(String::new, |value| {
            decimal(rounded(value, if value.abs() < 1e5 { 5 } else { 9 }))
        })
    };
    Effect::new(move || {
        value.track();
        error.set(None);
    });
    let commit = move |event: Event| {
        let typed = event_target_value(&event);
        let number = if is_percentage {
            typed.trim().trim_end_matches('%')
        } else {
            &typed
        };
        let outcome = format::typed(number).and_then(|number| accept.run(number));
        let quoted = if typed.trim().is_empty() {
            String::new()
        } else {
            format!("`{}`: ", typed.replace('`', "'"))
        };
        error.set(outcome.err().map(|reason| format!("{quoted}{reason}.")));
    };
    view! {
        <input
            class="box"
            type="text"
            autocomplete="off"
            spellcheck="false"
            aria-label=label
            aria-invalid=move || error.read().is_some().to_string()
            prop:value=shown
            on:change=commit
        />
    }
}

#[component]
pub fn FileButton(label: &'static str, take: impl Fn(&File) + 'static) -> impl IntoView {
    let pick = move |event: Event| {
        let input = event_target::<HtmlInputElement>(&event);
        input
            .files()
            .and_then(|files| files.get(0))
            .iter()
            .for_each(&take);
        input.set_value("");
    };
    view! { <label class="button file">{label} <input type="file" on:change=pick /></label> }
}

#[component]
pub fn RemoveButton(name: String, remove: impl Fn() + 'static) -> impl IntoView {
    let label = say!("Remove {name}");
    view! { <button type="button" class="quiet" aria-label=label on:click=move |_| remove()>"✕"</button> }
}
