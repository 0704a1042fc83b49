//! The Share dialog: the link, or the code that embeds it.

use super::embedding::Embedding;
use super::scenario::{link_to_share, save_scenario};
use crate::browser::Address;
use crate::sharing::{LONGEST_ADDRESS, uses_file};
use crate::ui::state::App;
use crate::ui::widgets::{CodeBox, Notice, Switch, Tick, copy};
use crate::weather;
use denguelab_document::format;
use denguelab_scenario::Level;
use denguelab_words::{say, tr};
use leptos::prelude::*;

#[component]
pub fn Share() -> impl IntoView {
    let app = App::here();
    let (includes_series, way) = (RwSignal::new(false), RwSignal::new(String::from("link")));
    let (includes_weather, packed) = (
        RwSignal::new(false),
        Memo::new(move |_| app.weather.packed().flatten()),
    );
    let link = Memo::new(move |_| {
        weather::included(
            link_to_share(app, includes_series.get()),
            packed.get().filter(|_| includes_weather.get()).as_deref(),
        )
    });
    let has_weather = app.address.with(weather::uses_file);
    let address = Memo::new(move |_| format!("{}{}", Address::site(), *link.read()));
    let is_too_long = Memo::new(move |_| address.read().len() > LONGEST_ADDRESS);
    let (has_file, status) = (app.address.with(uses_file), RwSignal::new(""));
    let copy_link = move || copy(&address.get_untracked(), status, tr!("Link copied."));
    if !has_file && !has_weather && !is_too_long.get_untracked() {
        copy_link();
    }
    let save = move |_| save_scenario(app, &link.get_untracked());
    let too_long = move || {
        let length = format::number(address.read().len() as f64, 9);
        let text = say!(
            "This link would have {length} characters, and could be cut off on its way. Send a scenario file instead: it opens when it is dropped on this page."
        );
        view! {
            <Notice level=Level::Warning>{text}</Notice>
            <div class="span"><button type="button" class="primary" on:click=save>{tr!("Save a scenario file")}</button></div>
        }
    };
    let ways = || {
        vec![
            ("link".into(), tr!("Link").into()),
            ("embed".into(), tr!("Embed in a page").into()),
        ]
    };
    let toggle = Callback::new(move |()| includes_series.update(|includes| *includes = !*includes));
    let toggle_weather =
        Callback::new(move |()| includes_weather.update(|includes| *includes = !*includes));
    view! {
        <Show when=move || has_file>
            <p>{tr!("Your file stays in this browser. Without its series, the link asks for the file when it is opened.")}</p>
            <Show when=move || app.shareable.read().is_some()>
                <Tick label=tr!("Include the chosen series of totals in the link") is_on=includes_series toggle />
            </Show>
        </Show>
        <Show when=move || has_weather>
            <p>{tr!("Your weather stays in this browser. Without it, the link asks for the file when it is opened.")}</p>
            <Show when=move || packed.read().is_some()>
                <Tick label=tr!("Include the chosen weather in the link") is_on=includes_weather toggle=toggle_weather />
            </Show>
        </Show>
        <Show when=move || !is_too_long.get() fallback=too_long>
            <Switch name=tr!("Way of sharing") options=ways() current=way choose=Callback::new(move |new| way.set(new)) />
            <Show when=move || way.get() == "link" fallback=move || view! { <Embedding shared=link /> }>
                <CodeBox label=tr!("Link") text=address />
                <div class="span">
                    <button type="button" class="primary" on:click=move |_| copy_link()>{tr!("Copy link")}</button>
                    <button type="button" on:click=save>{tr!("Save a scenario file")}</button>
                    <span role="status">{status}</span>
                </div>
            </Show>
        </Show>
    }
}
