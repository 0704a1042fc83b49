//! A slider with its name, unit, box and way back to the default.

use crate::families::{Family, value_in};
use crate::naming::control_title;
use crate::ui::state::{App, refresh};
use crate::ui::widgets::{ErrorNotice, Messages, NumberBox, Symbol};
use denguelab_document::format::{self, to_digits};
use denguelab_scenario::page::names::is_symbol;
use denguelab_scenario::page::{Control, Gauge};
use denguelab_scenario::{Link, Message, keys, write_number};
use denguelab_words::{say, tr};
use leptos::prelude::*;

#[component]
pub fn Slider(
    control: Control,
    /// The value when the link leaves the control alone.
    #[prop(into)]
    default: Signal<f64>,
    /// May refuse a typed value.
    #[prop(default = |_| Ok(()))]
    check: fn(f64) -> Result<(), String>,
    /// How the link's value is shown. The control's range is in these terms.
    #[prop(default = Gauge::Number)]
    gauge: Gauge,
    /// Whether the link must always hold a value.
    #[prop(optional)]
    is_required: bool,
    /// The elements whose mean it is.
    #[prop(optional)]
    family: Option<Memo<Family>>,
) -> impl IntoView {
    let (
        App {
            address, messages, ..
        },
        title,
    ) = (App::here(), control_title(&control));
    let (offset, factor) = gauge.offset_and_factor();
    let as_written = move |shown: f64| {
        if factor == 1.0 {
            shown
        } else {
            to_digits((shown - offset) / factor, 9)
        }
    };
    let Control {
        name,
        key,
        label,
        unit,
        range,
        step,
        ..
    } = control;
    let (is_days, key) = (key == keys::DAYS, StoredValue::new(key));
    let own = Memo::new(move |_| {
        address.with(|link| {
            family.map_or_else(
                || value_in(link, &key.read_value()),
                |family| family.read().mean_in(link),
            )
        })
    });
    let value = Memo::new(move |_| offset + factor * own.get().unwrap_or(default.get()));
    let is_changed = move || !is_required && own.get().is_some();
    let put = move |link: &mut Link, value: f64| {
        match family.map(|family| family.get_untracked()) {
            Some(family) if value == default.get_untracked() => return family.reset(link),
            Some(family) => return family.set_mean(link, value),
            None => {}
        }
        link.set(
            &key.read_value(),
            (is_required || value != default.get_untracked())
                .then(|| write_number(value))
                .as_deref(),
        );
        if is_days {
            [keys::CHART_FROM, keys::CHART_TO]
                .into_iter()
                .for_each(|key| link.set(key, None));
        }
    };
    let slide = move |event: web_sys::Event| {
        let Ok(position) = event_target_value(&event).parse::<f64>() else {
            return;
        };
        let value = if step.is_some() {
            position
        } else {
            format::slider_value(position, range)
        };
        address.edit_in_gesture(&key.get_value(), |link| put(link, as_written(value)));
    };
    // Each press of an arrow key ends in a `change`, so a run of them is one gesture until the focus leaves.
    let by_keyboard = StoredValue::new(false);
    let grab = move |_| {
        by_keyboard.set_value(false);
        address.end_gesture();
    };
    let release = move |_| {
        if !by_keyboard.get_value() {
            address.end_gesture();
        }
    };
    let error = RwSignal::new(None);
    Effect::new(move || {
        value.track();
        refresh(error, None);
    });
    let accept = Callback::new(move |shown: f64| {
        check(as_written(shown)).map(|()| address.edit(|link| put(link, as_written(shown))))
    });
    let warnings = Memo::new(move |_| {
        let is_own = |message: &&Message| message.key.as_ref() == Some(&*key.read_value());
        messages
            .read()
            .iter()
            .filter(is_own)
            .cloned()
            .collect::<Vec<_>>()
    });
    let filled = move || {
        format!(
            "--filled:{}%",
            (100.0 * (value.get() - range.0) / (range.1 - range.0)).clamp(0.0, 100.0)
        )
    };
    let (reset_label, box_label) = (say!("Reset {name}"), say!("Value of {name}"));
    let symbol =
        (label.is_none() || is_symbol(&name)).then(|| view! { <Symbol name=name.clone() /> });
    view! {
        <div class="control" class:changed=is_changed data-name=name.clone()>
            <div class="label">{label} "\u{a0}" {symbol}</div>
            <input
                type="range"
                name=name.clone()
                aria-label=title
                min=write_number(range.0)
                max=write_number(range.1)
                step=step.map_or("any".into(), write_number)
                style=filled
                prop:value=move || write_number(value.get())
                on:input=slide
                on:change=release
                on:keydown=move |_| by_keyboard.set_value(true)
                on:pointerdown=grab
                on:blur=move |_| address.end_gesture()
            />
            <NumberBox label=box_label value=Signal::derive(move || Some(value.get())) error accept is_percentage={gauge.unit() == Some("%")} />
            <button
                type="button"
                class="reset"
                title=tr!("Back to the default")
                aria-label=reset_label
                disabled=move || !is_changed()
                on:click=move |_| address.edit(|link| put(link, default.get_untracked()))
            >
                "↺"
            </button>
            <span class="unit">{unit.map(|unit| unit.replace('/', "/\u{200b}"))}</span>
            <ErrorNotice error />
            <Messages messages=warnings />
        </div>
    }
}
