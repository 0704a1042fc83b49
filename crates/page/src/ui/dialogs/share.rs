//! The Share dialog: the link, the code that embeds it, or a step of a practical.

use super::embedding::Embedding;
use super::practical_step::PracticalStep;
use super::scenario::{link_to_share, save_scenario};
use crate::browser::Address;
use crate::sharing::MAX_ADDRESS_LENGTH;
use crate::ui::state::App;
use crate::ui::widgets::{Checkbox, CodeBox, Notice, Switch, copy};
use crate::{series, weather};
use denguelab_document::format;
use denguelab_scenario::Level;
use denguelab_words::{say, tr};
use leptos::prelude::*;

#[component]
pub fn Share() -> impl IntoView {
    let app = App::from_context();
    let uses_series_file = app.address.with(series::uses_file);
    let uses_weather_file = app.address.with(weather::uses_file);
    let includes_series = RwSignal::new(false);
    let includes_weather = RwSignal::new(false);
    let packed_weather = Memo::new(move |_| app.weather.packed().flatten());

    let link = Memo::new(move |_| {
        let link = link_to_share(app, includes_series.get());
        let packed = packed_weather.get().filter(|_| includes_weather.get());
        weather::with_packed(link, packed.as_deref())
    });
    let url = Memo::new(move |_| format!("{}{}", Address::site(), *link.read()));
    let is_too_long = Memo::new(move |_| url.read().len() > MAX_ADDRESS_LENGTH);

    let copy_status = RwSignal::new("");
    let copy_link = move || copy(&url.get_untracked(), copy_status, tr!("Link copied."));
    // With nothing for the user to decide, opening the dialog copies the link.
    if !uses_series_file && !uses_weather_file && !is_too_long.get_untracked() {
        copy_link();
    }
    let save = move |_| save_scenario(app, &link.get_untracked());

    let too_long_notice = move || {
        let text = too_long_message(url.read().len());
        view! {
            <Notice level=Level::Warning>{text}</Notice>
            <div class="span">
                <button type="button" class="primary" on:click=save>
                    {tr!("Save a scenario file")}
                </button>
            </div>
        }
    };
    let method = RwSignal::new(String::from("link"));
    let other_method = move || match method.get().as_str() {
        "embed" => view! { <Embedding shared_link=link /> }.into_any(),
        _ => view! { <PracticalStep shared_link=link /> }.into_any(),
    };
    let series_note = tr!(
        "Your file stays in this browser. If the link does not include the series, it asks for the file when it is opened."
    );
    let weather_note = tr!(
        "Your weather data stay in this browser. If the link does not include them, it asks for the file when it is opened."
    );
    view! {
        <Show when=move || uses_series_file>
            <p>{series_note}</p>
            <Show when=move || app.packed_series.read().is_some()>
                <Checkbox
                    label=tr!("Include the chosen series of totals in the link")
                    is_on=includes_series
                    toggle=toggler(includes_series)
                />
            </Show>
        </Show>
        <Show when=move || uses_weather_file>
            <p>{weather_note}</p>
            <Show when=move || packed_weather.read().is_some()>
                <Checkbox
                    label=tr!("Include the chosen weather in the link")
                    is_on=includes_weather
                    toggle=toggler(includes_weather)
                />
            </Show>
        </Show>
        <Show when=move || !is_too_long.get() fallback=too_long_notice>
            <Switch
                name=tr!("Way of sharing")
                options=method_options()
                current=method
                choose=Callback::new(move |chosen| method.set(chosen))
            />
            <Show when=move || method.get() == "link" fallback=move || other_method>
                <CodeBox label=tr!("Link") text=url />
                <div class="span">
                    <button type="button" class="primary" on:click=move |_| copy_link()>
                        {tr!("Copy link")}
                    </button>
                    <button type="button" on:click=save>{tr!("Save a scenario file")}</button>
                    <span role="status">{copy_status}</span>
                </div>
            </Show>
        </Show>
    }
}

fn toggler(flag: RwSignal<bool>) -> Callback<()> {
    Callback::new(move |()| flag.update(|is_on| *is_on = !*is_on))
}

fn method_options() -> Vec<(String, String)> {
    vec![
        ("link".into(), tr!("Link").into()),
        ("embed".into(), tr!("Embed in a page").into()),
        ("practical".into(), tr!("Add to a practical").into()),
    ]
}

fn too_long_message(url_length: usize) -> String {
    let length = format::number(url_length as f64, 9);
    say!(
        "This link would have {length} characters, and part of it could be lost when it is sent. Send a scenario file instead: it opens when it is dropped on this page."
    )
}
