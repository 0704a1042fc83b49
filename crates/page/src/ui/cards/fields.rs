//! Draws a row of fields, each of which edits the link.

use crate::browser::Address;
use crate::ui::opening::models::rewrite;
use crate::ui::state::App;
use crate::ui::widgets::{ErrorNotice, NumberBox, Picker, Rich, Switch, Tick};
use denguelab_document::{Edits, Field, format};
use denguelab_scenario::write_number;
use denguelab_words::say;
use leptos::prelude::*;

#[component]
pub fn Fields(fields: Memo<Vec<Field>>) -> impl IntoView {
    let error = RwSignal::new(None);
    Effect::new(move || {
        fields.track();
        error.set(None);
    });
    let identities = Memo::new(move |_| {
        fields
            .read()
            .iter()
            .map(identity)
            .enumerate()
            .collect::<Vec<_>>()
    });
    let one = move |(place, _): (usize, String)| {
        view! { <OneField field=Memo::new(move |_| fields.read().get(place).cloned()) error /> }
    };
    view! {
        <div class="span fields">
            <For each=move || identities.get() key=Clone::clone children=one />
            <ErrorNotice error />
        </div>
    }
}

pub fn apply(address: Address, edits: &Edits) {
    address.edit(|link| {
        edits
            .iter()
            .for_each(|(key, value)| link.set(key, value.as_deref()))
    });
}

/// A field is made again only when more than its value changes.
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
        } => options
            .iter()
            .fold(format!("{label}{key}"), |all, (value, text)| {
                all + value + text
            }),
        Field::Number {
            label, name: other, ..
        }
        | Field::Text {
            label, key: other, ..
        } => format!("{label}{other}"),
        Field::Button { label, .. }
        | Field::Rewrite { label, .. }
        | Field::Primary { label, .. }
        | Field::Chip { label, .. }
        | Field::Tick { label, .. }
        | Field::Words { text: label, .. } => label.clone(),
    }
}

#[component]
fn OneField(field: Memo<Option<Field>>, error: RwSignal<Option<String>>) -> impl IntoView {
    let app @ App { address, .. } = App::here();
    let current = Memo::new(move |_| match field.get() {
        Some(
            Field::Pick { current, .. }
            | Field::Switch { current, .. }
            | Field::Text { current, .. },
        ) => current,
        _ => String::new(),
    });
    let press = move || match field.get_untracked() {
        Some(
            Field::Button { edits, .. }
            | Field::Primary { edits, .. }
            | Field::Chip { edits, .. }
            | Field::Tick { edits, .. },
        ) => {
            apply(address, &edits);
        }
        Some(Field::Rewrite { text, .. }) => rewrite(app, &text),
        _ => {}
    };
    let is_on = Memo::new(move |_| {
        matches!(
            field.get(),
            Some(
                Field::Tick { is_on: true, .. }
                    | Field::Chip { is_on: true, .. }
                    | Field::Rewrite {
                        is_on: Some(true),
                        ..
                    }
            )
        )
    });
    Some(match field.get_untracked()? {
        Field::Pick {
            label,
            key,
            options,
            also,
            ..
        } => {
            let choose = Callback::new(move |value: String| {
                address.edit(|link| {
                    for (key, value) in &also {
                        link.set(key, value.as_deref());
                    }
                    link.set(&key, Some(value.as_str()).filter(|value| !value.is_empty()));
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
        Field::Number { label, name, .. } => {
            let value = Memo::new(move |_| {
                if let Field::Number { value, .. } = field.get()? {
                    Some(value)
                } else {
                    None
                }
            });
            let accept = Callback::new(move |typed: f64| {
                let Some(Field::Number {
                    key,
                    bounds,
                    includes_ends,
                    ..
                }) = field.get_untracked()
                else {
                    return Ok(());
                };
                check_bounds(typed, bounds, includes_ends)
                    .map(|()| address.set(&key, Some(&write_number(typed))))
            });
            view! { <span class="pair"><Rich text=label /> <NumberBox label=name value error accept /></span> }
                .into_any()
        }
        Field::Text { label, key, .. } => {
            let commit = move |event: web_sys::Event| {
                address.set(
                    &key,
                    Some(event_target_value(&event).trim()).filter(|text| !text.is_empty()),
                );
            };
            view! {
                <label class="pair">
                    {label}
                    <input class="box words" type="text" autocomplete="off" spellcheck="false" prop:value=current on:change=commit />
                </label>
            }
            .into_any()
        }
        Field::Words { text, is_bold } => {
            view! { <span class:lead-in=is_bold><Rich text /></span> }.into_any()
        }
        Field::Tick { label, .. }
        | Field::Rewrite {
            label,
            is_on: Some(_),
            ..
        } => view! { <Tick label is_on toggle=Callback::new(move |()| press()) /> }.into_any(),
        Field::Button { label, .. } | Field::Rewrite { label, .. } => {
            view! { <button type="button" on:click=move |_| press()>{label}</button> }.into_any()
        }
        Field::Primary { label, .. } => {
            let go_on = move |_| {
                press();
                window().scroll_to_with_x_and_y(0.0, 0.0);
            };
            view! { <button type="button" class="primary" on:click=go_on>{label}</button> }
                .into_any()
        }
        Field::Chip { label, .. } => {
            let pressed = move || is_on.get().to_string();
            view! { <button type="button" aria-pressed=pressed on:click=move |_| press()>{label}</button> }.into_any()
        }
    })
}

fn check_bounds(typed: f64, (low, high): (f64, f64), includes_ends: bool) -> Result<(), String> {
    match includes_ends {
        true if !(low..=high).contains(&typed) => Err(say!(
            "this must be from {} to {}",
            format::number(low, 6),
            format::number(high, 6)
        )),
        false if typed <= low => Err(say!("this must be above {}", format::number(low, 6))),
        false if typed >= high => Err(say!("this must be below {}", format::number(high, 6))),
        _ => Ok(()),
    }
}
