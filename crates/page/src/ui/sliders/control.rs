//! A slider with its name, its unit, a box for its value and a button to reset it.

use crate::families::{Family, value_in};
use crate::naming::{control_title, rate_meaning};
use crate::ui::state::{App, set_if_changed};
use crate::ui::widgets::{ErrorNotice, Messages, NumberBox, Symbol};
use denguelab_document::format::{self, to_digits};
use denguelab_scenario::page::names::{is_symbol, value_text};
use denguelab_scenario::page::{Control, SizeDisplay};
use denguelab_scenario::{Link, Message, keys, write_number};
use denguelab_words::{say, tr};
use leptos::prelude::*;

/// How a slider's value is read from the link and written to it.
#[derive(Clone, Copy)]
struct Binding {
    key: StoredValue<String>,
    default: Signal<f64>,
    is_required: bool,
    family: Option<Memo<Family>>,
}

impl Binding {
    fn read(self, link: &Link) -> Option<f64> {
        match self.family {
            Some(family) => family.read().mean_in(link),
            None => value_in(link, &self.key.read_value()),
        }
    }

    /// The default is written by removing the key, unless a value is required.
    fn write(self, link: &mut Link, value: f64) {
        let is_default = value == self.default.get_untracked();
        if let Some(family) = self.family {
            let family = family.get_untracked();
            if is_default {
                family.reset(link);
            } else {
                family.set_mean(link, value);
            }
            return;
        }

        let key = self.key.get_value();
        let written = (self.is_required || !is_default).then(|| write_number(value));
        link.set(&key, written.as_deref());
        // A new length of the run resets the zoom.
        if key == keys::DAYS {
            link.set(keys::CHART_FROM, None);
            link.set(keys::CHART_TO, None);
        }
    }
}

/// A link's value as the slider shows it, such as a share as a percentage.
fn to_shown(gauge: SizeDisplay, in_link: f64) -> f64 {
    let (offset, factor) = gauge.offset_and_factor();
    offset + factor * in_link
}

/// The inverse of [`to_shown`].
fn from_shown(gauge: SizeDisplay, shown: f64) -> f64 {
    let (offset, factor) = gauge.offset_and_factor();
    if factor == 1.0 {
        shown
    } else {
        to_digits((shown - offset) / factor, 9)
    }
}

fn messages_about(key: &str, messages: &[Message]) -> Vec<Message> {
    messages
        .iter()
        .filter(|message| message.key.as_deref() == Some(key))
        .cloned()
        .collect()
}

#[component]
pub fn Slider(
    control: Control,
    /// The value when the link does not set the control.
    #[prop(into)]
    default: Signal<f64>,
    /// May refuse a typed value.
    #[prop(default = |_| Ok(()))]
    validate: fn(f64) -> Result<(), String>,
    /// How the link's value is shown. The control's range is in these terms.
    #[prop(default = SizeDisplay::Number)]
    gauge: SizeDisplay,
    /// Whether the link must always hold a value.
    #[prop(optional)]
    is_required: bool,
    /// The elements whose mean it is.
    #[prop(optional)]
    family: Option<Memo<Family>>,
) -> impl IntoView {
    let app = App::from_context();
    let address = app.address;
    let title = control_title(&control);
    let Control {
        name,
        key,
        label,
        unit,
        range: (low, high),
        step,
        is_proportion,
        ..
    } = control;
    // A proportion is a percentage in its box.
    let box_gauge = if is_proportion {
        SizeDisplay::Share
    } else {
        gauge
    };
    let key = StoredValue::new(key);
    let binding = Binding {
        key,
        default,
        is_required,
        family,
    };
    let value_in_link = Memo::new(move |_| address.with(|link| binding.read(link)));
    let value = Memo::new(move |_| value_in_link.get().unwrap_or(default.get()));
    let shown = Memo::new(move |_| to_shown(gauge, value.get()));
    let is_changed = move || !is_required && value_in_link.get().is_some();

    let on_input = move |event: web_sys::Event| {
        let Ok(mut position) = event_target_value(&event).parse::<f64>() else {
            return;
        };
        if step.is_none() {
            position = format::slider_value(position, (low, high));
        }
        let value = from_shown(gauge, position);
        address.edit_in_gesture(&key.get_value(), |link| binding.write(link, value));
    };
    // Each press of an arrow key fires `change`, so those are one gesture until the focus leaves.
    let is_using_keyboard = StoredValue::new(false);
    let on_pointer_down = move |_| {
        is_using_keyboard.set_value(false);
        address.end_gesture();
    };
    let on_change = move |_| {
        if !is_using_keyboard.get_value() {
            address.end_gesture();
        }
    };
    let reset = move |_| address.edit(|link| binding.write(link, default.get_untracked()));

    let error = RwSignal::new(None);
    Effect::new(move || {
        shown.track();
        set_if_changed(error, None);
    });
    let accept = Callback::new(move |typed: f64| {
        let value = from_shown(box_gauge, typed);
        validate(value)?;
        address.edit(|link| binding.write(link, value));
        Ok(())
    });
    let warnings = Memo::new(move |_| messages_about(&key.read_value(), &app.messages.read()));

    let track_style = move || {
        let percent = 100.0 * (shown.get() - low) / (high - low);
        format!("--filled:{}%", percent.clamp(0.0, 100.0))
    };
    let reset_label = say!("Reset {title}");
    let box_label = say!("Value of {title}");
    let box_value = Signal::derive(move || Some(to_shown(box_gauge, value.get())));
    let is_percentage = box_gauge.unit() == Some("%");
    let spoken_value = move || is_proportion.then(|| value_text(value.get(), true));
    let rate_unit = unit.clone().unwrap_or_default();
    let meaning = move || {
        let text = rate_meaning(value.get(), &rate_unit)?;
        Some(view! { <span class="gloss">{text}</span> })
    };
    let has_symbol = label.is_none() || is_symbol(&name);
    let symbol = has_symbol.then(|| view! { <Symbol name=name.clone() /> });
    // A zero-width space lets a long unit break after a slash.
    let unit = if is_percentage {
        Some("%".to_owned())
    } else {
        unit.map(|unit| unit.replace('/', "/\u{200b}"))
    };
    view! {
        <div class="control" class:changed=is_changed data-name=name.clone()>
            <div class="label">{label} "\u{a0}" {symbol}</div>
            {meaning}
            <input
                type="range"
                name=name.clone()
                aria-label=title
                aria-valuetext=spoken_value
                min=write_number(low)
                max=write_number(high)
                step=step.map_or("any".into(), write_number)
                style=track_style
                prop:value=move || write_number(shown.get())
                on:input=on_input
                on:change=on_change
                on:keydown=move |_| is_using_keyboard.set_value(true)
                on:pointerdown=on_pointer_down
                on:blur=move |_| address.end_gesture()
            />
            <NumberBox label=box_label value=box_value error accept is_percentage />
            <button
                type="button"
                class="reset"
                title=tr!("Back to the default")
                aria-label=reset_label
                disabled=move || !is_changed()
                on:click=reset
            >
                "↺"
            </button>
            <span class="unit">{unit}</span>
            <ErrorNotice error />
            <Messages messages=warnings />
        </div>
    }
}
