//! Draws a row of fields, each of which edits the link.

use crate::browser::Address;
use crate::choosing::link_after_choice;
use crate::ui::opening::models::rewrite;
use crate::ui::state::App;
use crate::ui::widgets::{Checkbox, ErrorNotice, NumberBox, Picker, RichText, Switch};
use denguelab_document::gallery::Opening;
use denguelab_document::{Edits, Field, format};
use denguelab_scenario::{Link, write_number};
use denguelab_words::say;
use leptos::prelude::*;

#[component]
pub fn Fields(fields: Memo<Vec<Field>>) -> impl IntoView {
    let error = RwSignal::new(None);
    Effect::new(move || {
        fields.track();
        error.set(None);
    });
    let field_keys: Memo<Vec<(usize, String)>> =
        Memo::new(move |_| fields.read().iter().map(identity).enumerate().collect());
    let field_view = move |(index, _): (usize, String)| {
        let field = Memo::new(move |_| fields.read().get(index).cloned());
        view! { <FieldView field error /> }
    };
    view! {
        <div class="span fields">
            <For each=move || field_keys.get() key=Clone::clone children=field_view />
            <ErrorNotice error />
        </div>
    }
}

pub fn apply_edits(link: &mut Link, edits: &Edits) {
    for (key, value) in edits {
        link.set(key, value.as_deref());
    }
}

/// An empty value removes the key.
fn set_or_remove(link: &mut Link, key: &str, value: &str) {
    link.set(key, (!value.is_empty()).then_some(value));
}

/// A field is made again when this changes, but not when only its value does.
fn identity(field: &Field) -> String {
    match field {
        Field::Pick {
            label,
            key,
            options,
            ..
        }
        | Field::Switch {
            name: label,
            key,
            options,
            ..
        } => {
            let mut identity = format!("{label}{key}");
            for (value, text) in options {
                identity += value;
                identity += text;
            }
            identity
        }
        Field::Number { label, name, .. } => format!("{label}{name}"),
        Field::Text { label, key, .. } => format!("{label}{key}"),
        Field::Button { label, .. }
        | Field::Rewrite { label, .. }
        | Field::Primary { label, .. }
        | Field::Open { label, .. }
        | Field::Chip { label, .. }
        | Field::Tick { label, .. } => label.clone(),
        Field::Words { text, .. } => text.clone(),
    }
}

/// The value of a field that holds a choice or a text.
fn text_value(field: Field) -> String {
    match field {
        Field::Pick { current, .. }
        | Field::Switch { current, .. }
        | Field::Text { current, .. } => current,
        _ => String::new(),
    }
}

fn is_switched_on(field: Field) -> bool {
    match field {
        Field::Tick { is_on, .. } | Field::Chip { is_on, .. } => is_on,
        Field::Rewrite { is_on, .. } => is_on == Some(true),
        _ => false,
    }
}

/// Does what a click on a button or a checkbox asks for.
fn activate(app: App, field: Memo<Option<Field>>) {
    match field.get_untracked() {
        Some(
            Field::Button { edits, .. }
            | Field::Primary { edits, .. }
            | Field::Chip { edits, .. }
            | Field::Tick { edits, .. },
        ) => app.address.edit(|link| apply_edits(link, &edits)),
        Some(Field::Rewrite { text, .. }) => rewrite(app, &text),
        Some(Field::Open { link, .. }) => app.address.edit(|current| {
            *current = link_after_choice(&Link::parse(&link), Opening::Whole, current);
        }),
        _ => {}
    }
}

#[component]
fn FieldView(field: Memo<Option<Field>>, error: RwSignal<Option<String>>) -> impl IntoView {
    let app = App::from_context();
    let address = app.address;
    let current = Memo::new(move |_| field.get().map(text_value).unwrap_or_default());
    let is_on = Memo::new(move |_| field.get().is_some_and(is_switched_on));

    let field_view = match field.get_untracked()? {
        Field::Pick {
            label,
            key,
            options,
            also,
            ..
        } => {
            let choose = Callback::new(move |value: String| {
                address.edit(|link| {
                    apply_edits(link, &also);
                    set_or_remove(link, &key, &value);
                });
            });
            view! { <Picker label options current choose /> }.into_any()
        }
        Field::Switch {
            name, key, options, ..
        } => {
            let choose = Callback::new(move |value: String| address.set(&key, Some(&value)));
            view! { <Switch name options current choose /> }.into_any()
        }
        Field::Number { label, name, .. } => number_field(address, field, label, name, error),
        Field::Text { label, key, .. } => text_field(address, label, key, current),
        Field::Words { text, is_bold } => {
            view! { <span class:lead-in=is_bold><RichText text /></span> }.into_any()
        }
        Field::Tick { label, .. }
        | Field::Rewrite {
            label,
            is_on: Some(_),
            ..
        } => {
            let toggle = Callback::new(move |()| activate(app, field));
            view! { <Checkbox label is_on toggle /> }.into_any()
        }
        Field::Button { label, .. } | Field::Rewrite { label, .. } => {
            let on_click = move |_| activate(app, field);
            view! { <button type="button" on:click=on_click>{label}</button> }.into_any()
        }
        Field::Primary { label, .. } | Field::Open { label, .. } => {
            let on_click = move |_| {
                activate(app, field);
                window().scroll_to_with_x_and_y(0.0, 0.0);
            };
            view! { <button type="button" class="primary" on:click=on_click>{label}</button> }
                .into_any()
        }
        Field::Chip { label, .. } => {
            let pressed = move || is_on.get().to_string();
            let on_click = move |_| activate(app, field);
            view! { <button type="button" aria-pressed=pressed on:click=on_click>{label}</button> }
                .into_any()
        }
    };
    Some(field_view)
}

/// `label` is what is printed, and `name` what a screen reader says.
fn number_field(
    address: Address,
    field: Memo<Option<Field>>,
    label: String,
    name: String,
    error: RwSignal<Option<String>>,
) -> AnyView {
    let value = Memo::new(move |_| match field.get() {
        Some(Field::Number { value, .. }) => Some(value),
        _ => None,
    });
    let accept = Callback::new(move |typed: f64| {
        if let Some(Field::Number {
            key,
            bounds,
            includes_ends,
            also,
            ..
        }) = field.get_untracked()
        {
            check_bounds(typed, bounds, includes_ends)?;
            address.edit(|link| {
                apply_edits(link, &also);
                link.set(&key, Some(&write_number(typed)));
            });
        }
        Ok(())
    });
    view! {
        <span class="pair">
            <RichText text=label />
            <NumberBox label=name value error accept />
        </span>
    }
    .into_any()
}

fn check_bounds(typed: f64, (low, high): (f64, f64), includes_ends: bool) -> Result<(), String> {
    let shown = |bound: f64| format::number(bound, 6);
    if includes_ends {
        if !(low..=high).contains(&typed) {
            return Err(say!("this must be from {} to {}", shown(low), shown(high)));
        }
    } else if typed <= low {
        return Err(say!("this must be above {}", shown(low)));
    } else if typed >= high {
        return Err(say!("this must be below {}", shown(high)));
    }
    Ok(())
}

fn text_field(address: Address, label: String, key: String, current: Memo<String>) -> AnyView {
    let commit = move |event: web_sys::Event| {
        let typed = event_target_value(&event);
        address.edit(|link| set_or_remove(link, &key, typed.trim()));
    };
    view! {
        <label class="pair">
            {label}
            <input
                class="box words"
                type="text"
                autocomplete="off"
                spellcheck="false"
                prop:value=current
                on:change=commit
            />
        </label>
    }
    .into_any()
}
