//! What stands in the way of the scenario, and all that is said of it but not beside a slider.

use crate::editing::{drop_keys, keys_at_fault};
use crate::ui::opening::cases;
use crate::ui::state::App;
use crate::ui::widgets::{FileButton, Messages, Notice, Rich, WorkStatus};
use crate::weather;
use denguelab_document::WEATHER_SLOT;
use denguelab_scenario::{Level, Message, View, keys};
use denguelab_words::tr;
use leptos::prelude::*;

/// Remarks share one box, which leaves the picture its room.
fn with_remarks_joined(messages: Vec<Message>) -> Vec<Message> {
    let (remarks, others): (Vec<_>, Vec<_>) = messages
        .into_iter()
        .partition(|own| own.level == Level::Remark);
    let text = remarks
        .into_iter()
        .map(|own| own.text)
        .reduce(|all, next| format!("{all} {next}"));
    others
        .into_iter()
        .chain(text.map(|text| Message::new(Level::Remark, text)))
        .collect()
}

#[component]
pub fn Problems() -> impl IntoView {
    let app = App::here();
    let messages = Memo::new(move |_| {
        let sheet = app.sheet.get();
        let has_slider = |key: &String| {
            sheet
                .iter()
                .flat_map(|sheet| &sheet.controls)
                .any(|control| control.key == *key)
        };
        let messages = app
            .messages
            .get()
            .into_iter()
            .filter(|message| !message.key.as_ref().is_some_and(has_slider));
        // What is said of the sliders' run does not hold for a fitted one.
        let messages =
            messages.filter(|message| message.level == Level::Error || !app.has_other_r0());
        messages.partition::<Vec<_>, _>(|message| {
            message
                .key
                .as_deref()
                .is_some_and(|key| keys::PINS.contains(&key))
        })
    });
    let (of_pins, messages) = (
        move || messages.get().0,
        Signal::derive(move || with_remarks_joined(messages.get().1)),
    );
    // A pinned run that cannot be drawn has no row to be removed from.
    let lost_pin = move |Message {
                             level, text, key, ..
                         }: Message| {
        let remove = move |_| key.iter().for_each(|key| app.address.set(key, None));
        view! { <Notice level><p><Rich text /></p> <button type="button" on:click=remove>{tr!("Remove")}</button></Notice> }
    };
    let lacks_weather = move || {
        let is_shown = app.view.get() == View::Data
            && app.address.get(keys::DATA_PICTURE).as_deref() == Some("weather");
        !is_shown
            && app
                .messages
                .read()
                .iter()
                .any(|own| own.key.as_deref() == Some(keys::WEATHER_SOURCE))
    };
    let has_picture = move || match app.view.get() {
        View::Outbreak => app.outbreak.read().is_some(),
        View::Model => false,
        _ => !app.cards.read().is_empty(),
    };
    let file_error = move |text: String| {
        view! {
            <Notice level=Level::Error>
                <p><Rich text /></p>
                <button type="button" on:click=move |_| app.file_error.set(None)>{tr!("Close")}</button>
            </Notice>
        }
    };
    let refusal = move || {
        let errors = app.refusal.get();
        let in_text = errors.first()?.place.is_some();
        // The editor lists them itself, below the text, so that it stays still while the user types.
        (!in_text || app.view.get() != View::Model).then(|| view! { <Refusal errors in_text /> })
    };
    view! {
        <div class="notices">
            {move || app.file_error.get().map(file_error)}
            {refusal}
            <Messages messages />
            <Show when=lacks_weather>
                <div class="span">
                    <FileButton label=tr!("Open weather…") take=move |file| cases::open(app, WEATHER_SLOT, file) />
                    <button type="button" on:click=move |_| app.address.edit(weather::drop_weather)>{tr!("Go on without it")}</button>
                </div>
            </Show>
            {move || of_pins().into_iter().map(lost_pin).collect_view()}
            <WorkStatus work=app.live />
            <WorkStatus work=app.writer />
            <WorkStatus work=app.weather.work />
            <Show when=move || has_picture() && app.is_stale()>
                <p class="aside">{tr!("The faded pictures are those of the last scenario that worked.")}</p>
            </Show>
        </div>
    }
}

/// `in_text` says whether the errors are in the model's text rather than in the link's keys.
#[component]
fn Refusal(errors: Vec<Message>, in_text: bool) -> impl IntoView {
    let app = App::here();
    let faulty: Vec<String> = if in_text {
        vec![keys::EDITED.into()]
    } else {
        keys_at_fault(&errors)
    };
    let open_rest = move |_| {
        app.address.edit(|link| {
            // Past the limit of keys no single one is at fault.
            link.retain(|key| !faulty.is_empty() || key == keys::MODEL);
            drop_keys(link, &faulty);
        });
    };
    let (title, way_on) = match in_text {
        true => (tr!("The model has errors."), tr!("Open the original model")),
        false => (
            tr!("This link cannot be opened as it is."),
            tr!("Open the rest"),
        ),
    };
    view! {
        <Notice level=Level::Error>
            <p><strong>{title}</strong></p>
            <ul>{errors.into_iter().map(|error| view! { <li><Rich text=error.text /></li> }).collect_view()}</ul>
            <Show when=move || in_text>
                <button type="button" on:click=move |_| app.show(View::Model)>{tr!("Edit the model")}</button>
            </Show>
            <button type="button" on:click=open_rest>{way_on}</button>
        </Notice>
    }
}
