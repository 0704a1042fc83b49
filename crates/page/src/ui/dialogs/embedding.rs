//! The choices for an embed, its code and a preview.

use crate::browser::Address;
use crate::naming::control_title;
use crate::sharing::{element_code, embedded_sliders, iframe_code};
use crate::ui::state::{App, views};
use crate::ui::widgets::{CodeBox, CopyButton, Picker, Switch, Tick};
use denguelab_document::inert;
use denguelab_scenario::page::{Control, Section};
use denguelab_scenario::{Link, View, keys};
use denguelab_words::tr;
use leptos::prelude::*;

/// An embed's height in pixels without sliders, and that of each row of them.
const BARE_HEIGHT: u32 = 560;
const ROW_HEIGHT: u32 = 80;

#[component]
pub fn Embedding(shared: Memo<Link>) -> impl IntoView {
    let app = App::here();
    let sheet = app.sheet.get_untracked()?;
    let first =
        Some(app.view.get_untracked()).filter(|view| !matches!(view, View::Papers | View::Model));
    let view = RwSignal::new(first.unwrap_or_default().id().to_owned());
    let sliders = RwSignal::new(embedded_sliders(None, &sheet));
    let theme = RwSignal::new(String::from("light"));
    let themes = [
        ("light", tr!("Light")),
        ("dark", tr!("Dark")),
        ("auto", tr!("The reader's")),
    ];
    let themes = themes
        .map(|(value, text)| (value.into(), text.into()))
        .to_vec();
    let link = Memo::new(move |_| {
        let (mut link, names) = (shared.get(), sliders.read().join(","));
        link.set(
            keys::VIEW,
            Some(view.read().as_str()).filter(|&id| id != View::default().id()),
        );
        link.set(keys::EMBED, Some("1"));
        link.set(
            keys::EMBED_SLIDERS,
            Some(if names.is_empty() {
                keys::NO_SLIDERS
            } else {
                &names
            }),
        );
        link.set(
            keys::EMBED_THEME,
            Some(theme.read().as_str()).filter(|&theme| theme != "light"),
        );
        link
    });
    let tick = |own: &Control| {
        view! { <SliderTick name=own.name.clone() label=inert(&control_title(own)) sliders /> }
    };
    let [main, others] = [true, false].map(|are_main| {
        sheet
            .controls
            .iter()
            .filter(|own| (own.section == Section::Main) == are_main)
            .map(tick)
            .collect_view()
    });
    let height = move || BARE_HEIGHT + ROW_HEIGHT * sliders.read().len().div_ceil(2) as u32;
    let iframe =
        Memo::new(move |_| iframe_code(&Address::site(), &link.get(), &app.title(), height()));
    let element = Memo::new(move |_| element_code(&Address::site(), &link.get(), &app.title()));
    let options = views()
        .into_iter()
        .filter(|own| own.0 != View::Papers)
        .map(|(view, title)| (view.id().into(), title.into()));
    Some(view! {
        <div class="embedding">
            <div class="choices">
                <Picker label=tr!("View") options=options.collect() current=view choose=Callback::new(move |id| view.set(id)) />
                <Switch name=tr!("Look") options=themes current=theme choose=Callback::new(move |new| theme.set(new)) />
                <fieldset>
                    <legend>{tr!("Sliders")}</legend>
                    {main}
                    <SliderTick name=keys::DAYS.into() label=tr!("Length of the run").into() sliders />
                    <details><summary>{tr!("More parameters")}</summary> {others}</details>
                </fieldset>
                <CodeBox label=tr!("Embed code") text=iframe />
                <div class="span"><CopyButton class="primary" label=tr!("Copy the code") text=iframe /></div>
                <details>
                    <summary>{tr!("With a script that fits its height")}</summary>
                    <CodeBox label=tr!("Code with the script") text=element />
                    <div class="span"><CopyButton label=tr!("Copy this code") text=element /></div>
                </details>
            </div>
            // A new frame for each link keeps the previews out of the history.
            <For each=move || [link.read().to_string()] key=String::clone let:query>
                <iframe title=tr!("Preview") src=query></iframe>
            </For>
        </div>
    })
}

#[component]
fn SliderTick(name: String, label: String, sliders: RwSignal<Vec<String>>) -> impl IntoView {
    let name = StoredValue::new(name);
    let is_on = Memo::new(move |_| sliders.read().contains(&name.read_value()));
    let toggle = Callback::new(move |()| {
        let (name, was_on) = (name.get_value(), is_on.get_untracked());
        sliders.update(|names| {
            if was_on {
                names.retain(|own| *own != name)
            } else {
                names.push(name)
            }
        });
    });
    view! { <Tick label is_on toggle /> }
}
