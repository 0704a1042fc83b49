//! Checkboxes, pickers, switches, and inputs for numbers and files.

use super::text::RichText;
use denguelab_core::rounded;
use denguelab_document::format;
use denguelab_words::{decimal, say};
use leptos::prelude::*;
use web_sys::{Event, File, HtmlInputElement};

#[component]
pub fn Checkbox(
    #[prop(into)] label: String,
    #[prop(into)] is_on: Signal<bool>,
    toggle: Callback<()>,
) -> impl IntoView {
    view! {
        <label class="tick">
            <input type="checkbox" prop:checked=is_on on:change=move |_| toggle.run(()) />
            <span><RichText text=label /></span>
        </label>
    }
}

/// A drop-down list.
#[component]
pub fn Picker(
    #[prop(into)] label: String,
    /// Each is a value and its text.
    options: Vec<(String, String)>,
    #[prop(into)] current: Signal<String>,
    choose: Callback<String>,
) -> impl IntoView {
    let option = |(value, text): (String, String)| {
        let option_value = value.clone();
        let is_selected = move || current.read() == option_value;
        view! { <option value=value prop:selected=is_selected>{text}</option> }
    };
    let on_change = move |event: Event| choose.run(event_target_value(&event));
    view! {
        <label class="picker">
            <span>{label.clone()}</span>
            <select aria-label=label.clone() on:change=on_change>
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
    let button = |(value, text): (String, String)| {
        let button_value = value.clone();
        let is_pressed = move || (current.read() == button_value).to_string();
        let on_click = move |_| choose.run(value.clone());
        view! { <button type="button" aria-pressed=is_pressed on:click=on_click>{text}</button> }
    };
    view! {
        <div class="either" role="group" aria-label=name>
            {options.into_iter().map(button).collect_view()}
        </div>
    }
}

/// A box for a line of text, or for several, under its label.
#[component]
pub fn TextField(
    label: &'static str,
    text: RwSignal<String>,
    #[prop(default = 1)] rows: u32,
) -> impl IntoView {
    let on_input = move |event: Event| text.set(event_target_value(&event));
    let input = if rows == 1 {
        view! { <input type="text" autocomplete="off" prop:value=text on:input=on_input /> }
            .into_any()
    } else {
        view! { <textarea rows=rows prop:value=text on:input=on_input></textarea> }.into_any()
    };
    view! { <label class="text-field"><span>{label}</span>{input}</label> }
}

#[component]
pub fn NumberBox(
    #[prop(into)] label: String,
    #[prop(into)] value: Signal<Option<f64>>,
    /// Set to what is wrong with what was typed.
    error: RwSignal<Option<String>>,
    /// Takes the typed number, or says what is wrong with it.
    accept: Callback<f64, Result<(), String>>,
    /// Whether the number is a percentage already, so that a typed `%` changes nothing.
    #[prop(optional)]
    is_percentage: bool,
) -> impl IntoView {
    Effect::new(move || {
        value.track();
        error.set(None);
    });
    let commit = move |event: Event| {
        let typed = event_target_value(&event);
        let number = if is_percentage {
            format::typed_percentage(&typed)
                .map(|proportion| format::to_digits(100.0 * proportion, 15))
        } else {
            format::typed(&typed)
        };
        let outcome = number.and_then(|number| accept.run(number));
        error.set(outcome.err().map(|reason| input_error(&typed, &reason)));
    };
    view! {
        <input
            class="box"
            type="text"
            autocomplete="off"
            spellcheck="false"
            aria-label=label
            aria-invalid=move || error.read().is_some().to_string()
            prop:value=move || number_box_text(value.get())
            on:change=commit
        />
    }
}

fn number_box_text(value: Option<f64>) -> String {
    match value {
        Some(value) if value.is_finite() => {
            let digits = if value.abs() < 1e5 { 5 } else { 9 };
            decimal(rounded(value, digits))
        }
        _ => String::new(),
    }
}

/// A message that quotes what was typed, if anything was.
pub fn input_error(typed: &str, reason: &str) -> String {
    if typed.trim().is_empty() {
        format!("{reason}.")
    } else {
        format!("`{}`: {reason}.", typed.replace('`', "'"))
    }
}

#[component]
pub fn FileButton(
    label: &'static str,
    on_file: impl Fn(&File) + 'static,
    /// Whether several files can be chosen at once.
    #[prop(optional)]
    multiple: bool,
) -> impl IntoView {
    let on_change = move |event: Event| {
        let input = event_target::<HtmlInputElement>(&event);
        if let Some(files) = input.files() {
            for file in (0..files.length()).filter_map(|index| files.get(index)) {
                on_file(&file);
            }
        }
        // So that choosing the same file again is a change.
        input.set_value("");
    };
    view! {
        <label class="button file">
            {label}
            <input type="file" multiple=multiple on:change=on_change />
        </label>
    }
}

#[component]
pub fn RemoveButton(name: String, remove: impl Fn() + 'static) -> impl IntoView {
    let label = say!("Remove {name}");
    view! {
        <button type="button" class="quiet" aria-label=label on:click=move |_| remove()>"✕"</button>
    }
}

/// The button that shows the rest of a long list, until it is pressed.
#[component]
pub fn ShowAll(count: usize, is_open: RwSignal<bool>) -> impl IntoView {
    view! {
        <button type="button" class="show-all" class:absent=is_open on:click=move |_| is_open.set(true)>
            {say!("Show all {count}")}
        </button>
    }
}
