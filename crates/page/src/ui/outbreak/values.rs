//! The controls for comparing runs at several values of one parameter.

use crate::comparing::{compare, compared_values, set_compared_values, suggested_values};
use crate::naming::control_title;
use crate::ui::state::App;
use crate::ui::widgets::{ErrorNotice, Loaded, Picker, on_demand};
use denguelab_core::rounded;
use denguelab_document::format::{typed_list, typed_percentages};
use denguelab_scenario::page::{Control, Section, Setting};
use denguelab_scenario::{Link, keys, write_number};
use denguelab_words::{decimal, say, tr};
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

/// A control with its current value.
struct ControlValue {
    control: Control,
    value: f64,
}

fn find_control(app: App, is_wanted: impl Fn(&Control, &Setting) -> bool) -> Option<ControlValue> {
    let sheet = app.sheet.get_untracked()?;
    let settings = app.settings.get_untracked();
    for (control, setting) in sheet.controls.iter().zip(settings) {
        if is_wanted(control, &setting) {
            return Some(ControlValue {
                control: control.clone(),
                value: setting.value,
            });
        }
    }
    None
}

fn control_named(app: App, name: &str) -> Option<ControlValue> {
    find_control(app, |control, _| control.name == name)
}

/// The first slider that has been moved, or else the first of the main ones.
fn default_control(app: App) -> Option<ControlValue> {
    find_control(app, |_, setting| setting.value != setting.default)
        .or_else(|| find_control(app, |control, _| control.section == Section::Main))
}

fn start_comparing(app: App, ControlValue { control, value }: ControlValue) {
    let values = suggested_values(&control, value);
    app.address
        .edit(|link| compare(link, &control, value, &values));
}

/// The button that draws runs for three values of a slider. A second press ends the comparison.
#[component]
pub fn CompareButton() -> impl IntoView {
    let app = App::from_context();
    let is_on = Memo::new(move |_| app.address.has(keys::COMPARE_NAME));
    let toggle = move |_| {
        if is_on.get_untracked() {
            app.address.edit(|link| set_compared_values(link, &[]));
        } else if let Some(control) = default_control(app) {
            start_comparing(app, control);
        }
    };
    view! {
        <button type="button" aria-expanded=move || is_on.get().to_string() on:click=toggle>
            {tr!("Compare values")}
        </button>
    }
}

#[component]
pub fn ComparedValues() -> impl IntoView {
    let address = App::from_context().address;
    let is_on = move || {
        address
            .get(keys::COMPARE_NAME)
            .is_some_and(|name| !name.is_empty())
    };
    view! { <Show when=is_on>{on_demand(load_value_boxes)}</Show> }
}

#[wasm_split(cards, fallible)]
fn load_value_boxes() -> Loaded {
    Ok(ViewFn::from(|| view! { <ValueBoxes /> }))
}

/// The compared values, as the reader would type them.
fn value_list(link: &Link, is_proportion: bool) -> String {
    let text = |value: f64| {
        if is_proportion {
            format!("{}%", decimal(rounded(100.0 * value, 12)))
        } else {
            decimal(write_number(value))
        }
    };
    let texts: Vec<String> = compared_values(link).into_iter().map(text).collect();
    texts.join("; ")
}

fn parse_value_list(typed: &str, is_proportion: bool) -> Result<Vec<f64>, String> {
    let values = if is_proportion {
        typed_percentages(typed)?
    } else {
        typed_list(typed)?
    };
    let limit = keys::MOST_COMPARED;
    if values.len() > limit {
        return Err(say!("at most {} values can be compared", limit));
    }
    Ok(values)
}

/// A picker for the compared control, and a box for its values.
#[component]
fn ValueBoxes() -> impl IntoView {
    let app = App::from_context();
    let error = RwSignal::new(None);
    let current = Memo::new(move |_| app.address.get(keys::COMPARE_NAME).unwrap_or_default());
    let choose = Callback::new(move |name: String| {
        if let Some(control) = control_named(app, &name) {
            start_comparing(app, control);
        }
    });
    let picker = move || {
        let option = |control: &Control| (control.name.clone(), control_title(control));
        let options = app.sheet.get()?.controls.iter().map(option).collect();
        Some(view! { <Picker label=tr!("Compare") options current choose /> })
    };

    let listed = Memo::new(move |_| {
        app.sheet.track();
        let compared = control_named(app, &current.get());
        let is_proportion = compared.is_some_and(|compared| compared.control.is_proportion);
        app.address.with(|link| value_list(link, is_proportion))
    });
    Effect::new(move || {
        listed.track();
        error.set(None);
    });
    let commit = move |event: web_sys::Event| {
        let Some(ControlValue { control, value }) = control_named(app, &current.get_untracked())
        else {
            return;
        };
        match parse_value_list(&event_target_value(&event), control.is_proportion) {
            Ok(values) => {
                app.address
                    .edit(|link| compare(link, &control, value, &values));
                error.set(None);
            }
            Err(reason) => error.set(Some(say!("These values cannot be used: {reason}."))),
        }
    };
    view! {
        <div class="span fields">
            {picker}
            <label class="pair">
                {tr!("at the values")}
                <input
                    class="box list"
                    type="text"
                    autocomplete="off"
                    spellcheck="false"
                    prop:value=listed
                    on:change=commit
                />
            </label>
            <ErrorNotice error />
        </div>
    }
}
