//! The scenario's errors, and all of its warnings and remarks that are not shown beside a slider.

use crate::editing::{drop_keys, keys_with_errors};
use crate::ui::opening::data_files;
use crate::ui::state::App;
use crate::ui::widgets::{FileButton, Messages, Notice, RichText, WorkerStatus};
use crate::weather;
use denguelab_scenario::{FileSlot, Level, Message, View, keys};
use denguelab_words::tr;
use leptos::prelude::*;
use web_sys::File;

#[component]
pub fn Problems() -> impl IntoView {
    let app = App::from_context();
    let grouped = Memo::new(move |_| group_messages(app));
    let messages = Signal::derive(move || with_remarks_joined(grouped.get().general));
    let pin_notices = move || {
        let about_pins = grouped.get().about_pins.into_iter();
        about_pins
            .map(|message| pin_notice(app, message))
            .collect_view()
    };
    let file_error = move || app.file_error.get().map(|text| file_notice(app, text));
    let refusal = move || {
        let errors = app.refusal.get();
        let are_in_text = errors.first()?.place.is_some();
        // The editor lists these itself, below the text, so that it stays still during typing.
        if are_in_text && app.is_editing.get() {
            return None;
        }
        Some(view! { <RefusalNotice errors are_in_text /> })
    };

    let open_weather = move |file: &File| data_files::open(app, FileSlot::Weather, file);
    let remove_weather = move |_| app.address.edit(weather::remove);
    view! {
        <div class="notices">
            {file_error}
            {refusal}
            <Messages messages />
            <Show when=move || should_ask_for_weather(app)>
                <div class="span">
                    <FileButton label=tr!("Open weather…") on_file=open_weather />
                    <button type="button" on:click=remove_weather>{tr!("Continue without it")}</button>
                </div>
            </Show>
            {pin_notices}
            <WorkerStatus worker=app.slider_worker />
            <WorkerStatus worker=app.card_worker />
            <WorkerStatus worker=app.weather.worker />
            <Show when=move || has_picture(app) && app.is_stale()>
                <p class="aside">
                    {tr!("The pale charts show the last scenario that worked.")}
                </p>
            </Show>
        </div>
    }
}

#[derive(Clone, Default, PartialEq)]
struct GroupedMessages {
    about_pins: Vec<Message>,
    general: Vec<Message>,
}

/// A message about a control is left out, since its slider shows it.
fn group_messages(app: App) -> GroupedMessages {
    let sheet = app.sheet.get();
    let has_slider = |key: &str| match &sheet {
        Some(sheet) => sheet.controls.iter().any(|control| control.key == key),
        None => false,
    };
    let mut grouped = GroupedMessages::default();
    for message in app.messages.get() {
        let key = message.key.as_deref();
        if key.is_some_and(has_slider) {
            continue;
        }
        // A note on the sliders' run does not hold for a fitted one.
        if message.level != Level::Error && app.view_estimates_r0() {
            continue;
        }
        if key.is_some_and(|key| keys::PINS.contains(&key)) {
            grouped.about_pins.push(message);
        } else {
            grouped.general.push(message);
        }
    }
    grouped
}

/// Remarks share one box, after the other messages, which leaves more room for the picture.
fn with_remarks_joined(messages: Vec<Message>) -> Vec<Message> {
    let mut joined = Vec::new();
    let mut remarks = Vec::new();
    for message in messages {
        if message.level == Level::Remark {
            remarks.push(message.text);
        } else {
            joined.push(message);
        }
    }
    if !remarks.is_empty() {
        joined.push(Message::new(Level::Remark, remarks.join(" ")));
    }
    joined
}

/// A pinned run that cannot be drawn has no row in the table of runs, so it is removed from here.
fn pin_notice(app: App, message: Message) -> impl IntoView {
    let Message {
        level, text, key, ..
    } = message;
    let remove_pin = move |_| {
        if let Some(key) = &key {
            app.address.set(key, None);
        }
    };
    view! {
        <Notice level>
            <p><RichText text /></p>
            <button type="button" on:click=remove_pin>{tr!("Remove")}</button>
        </Notice>
    }
}

fn file_notice(app: App, text: String) -> impl IntoView {
    view! {
        <Notice level=Level::Error>
            <p><RichText text /></p>
            <button type="button" on:click=move |_| app.file_error.set(None)>{tr!("Close")}</button>
        </Notice>
    }
}

/// Whether the weather is missing, and the Data view is not already asking for it.
fn should_ask_for_weather(app: App) -> bool {
    let shows_weather =
        app.view.get() == View::Data && app.address.has_value(keys::DATA_PICTURE, "weather");
    let is_about_source = |message: &Message| message.key.as_deref() == Some(keys::WEATHER_SOURCE);
    !shows_weather && app.messages.read().iter().any(is_about_source)
}

fn has_picture(app: App) -> bool {
    if app.shows_outbreak() {
        app.outbreak.read().is_some()
    } else {
        !app.is_editing.get() && !app.cards.read().is_empty()
    }
}

/// Why the link cannot be opened, with a button to open it without what is wrong.
#[component]
fn RefusalNotice(
    errors: Vec<Message>,
    /// Whether the errors are in the model's text rather than in the link's keys.
    are_in_text: bool,
) -> impl IntoView {
    let app = App::from_context();
    let invalid_keys: Vec<String> = if are_in_text {
        vec![keys::EDITED.into()]
    } else {
        keys_with_errors(&errors)
    };
    let open_rest = move |_| {
        app.address.edit(|link| {
            if invalid_keys.is_empty() {
                // A link with too many keys has no single one at fault.
                link.retain(|key| key == keys::MODEL);
            } else {
                drop_keys(link, &invalid_keys);
            }
        });
    };
    let title = if are_in_text {
        tr!("The model has errors.")
    } else {
        tr!("This link cannot be opened as it is.")
    };
    let open_label = if are_in_text {
        tr!("Open the original model")
    } else {
        tr!("Open the rest")
    };
    let error_view = |error: Message| view! { <li><RichText text=error.text /></li> };
    view! {
        <Notice level=Level::Error>
            <p><strong>{title}</strong></p>
            <ul>{errors.into_iter().map(error_view).collect_view()}</ul>
            <Show when=move || are_in_text>
                <button type="button" on:click=move |_| app.show_view(View::Model)>
                    {tr!("Edit the model")}
                </button>
            </Show>
            <button type="button" on:click=open_rest>{open_label}</button>
        </Notice>
    }
}
