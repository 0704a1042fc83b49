//! A step's live scenario: an embed of the site, and the results that follow its sliders.

use super::context::OpenPractical;
use crate::browser::script;
use crate::ui::state::{App, set_if_changed};
use denguelab_practical::{LiveScenario, Readout};
use denguelab_scenario::{Link, keys};
use denguelab_words::tr;
use js_sys::{Object, Reflect};
use leptos::html::Div;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::CustomEvent;

const READOUT_DIGITS: usize = 3;
/// A readout is rounded no further than to a whole number.
const MAX_READOUT_DIGITS: usize = 9;

#[wasm_bindgen]
extern "C" {
    /// The element of web/embed.js.
    type DengueLab;

    #[wasm_bindgen(method)]
    fn set(this: &DengueLab, values: &Object);
}

#[component]
pub fn ScenarioFrame(
    scenario: LiveScenario,
    /// Set to the scenario with the sliders as the student has them.
    moved_link: RwSignal<Link>,
    #[prop(optional)] is_for_print: bool,
) -> impl IntoView {
    let app = App::from_context();
    let outer_link = untrack(|| app.address.link());
    let language = outer_link
        .get(keys::LANG)
        .map_or_else(|| app.language.get_untracked(), str::to_owned);
    let theme = match outer_link.get(keys::EMBED_THEME) {
        _ if is_for_print => "light",
        Some(theme) => theme,
        None if outer_link.is_embed() => "light",
        None => "auto",
    };
    let query = scenario.embed_link().to_string();
    let plain_link = scenario.link.to_string();
    let readouts = scenario.readouts.clone();
    let scenario = StoredValue::new(scenario);

    // What would undo all that has been done in the frame. It is `None` until the frame has loaded.
    let changes_back = RwSignal::new(None);
    let on_results = move |event: CustomEvent| {
        let mut link = Link::parse(&script::text_field(&event.detail(), "link"));
        link.set(keys::LANG, None);
        set_if_changed(moved_link, scenario.read_value().with_sliders_of(&link));
        set_if_changed(
            changes_back,
            Some(scenario.read_value().changes_back_from(&link)),
        );
    };
    let container = NodeRef::<Div>::new();
    let is_unchanged = move || changes_back.read().as_ref().is_none_or(Vec::is_empty);
    let reset = move |_| {
        if let Some(element) = container
            .get_untracked()
            .and_then(|container| container.first_element_child())
        {
            element.unchecked_into::<DengueLab>().set(&as_object(
                &changes_back.get_untracked().unwrap_or_default(),
            ));
        }
    };
    let readout_view = |readout| view! { <ReadoutView readout link=moved_link /> };
    let has_sliders = !scenario.read_value().sliders.is_empty();
    let reset_button = move || {
        let label = if has_sliders {
            tr!("Reset the sliders")
        } else {
            tr!("Reset all")
        };
        let is_shown = !is_for_print && (has_sliders || !is_unchanged());
        is_shown.then(|| {
            view! { <button type="button" disabled=is_unchanged on:click=reset>{label}</button> }
        })
    };
    view! {
        <div node_ref=container class="live" aria-busy=move || changes_back.read().is_none().to_string()>
            <dengue-lab
                scenario=query
                lang=language
                theme=theme.to_owned()
                title=tr!("The scenario of this step")
                on:results=on_results
            >
                <a href=plain_link target="_blank" rel="noopener">{tr!("Open in Dengue Lab ↗")}</a>
            </dengue-lab>
            <div class="under-frame">
                <dl class="readouts">{readouts.into_iter().map(readout_view).collect_view()}</dl>
                {reset_button}
            </div>
        </div>
    }
}

fn as_object(changes: &[(String, String)]) -> Object {
    let object = Object::new();
    for (key, value) in changes {
        _ = Reflect::set(&object, &key.into(), &value.into());
    }
    object
}

#[component]
fn ReadoutView(readout: Readout, link: RwSignal<Link>) -> impl IntoView {
    let open = OpenPractical::from_context();
    let Readout { label, measurement } = readout;
    // The value with the link that it is for.
    let computed = LocalResource::new(move || {
        let link = link.get();
        let measurement = measurement.clone();
        let calculator = open.calculator();
        async move {
            let text = match calculator.measure(&measurement, &link).await {
                Ok(value) => measurement.text(value, readout_digits(value)),
                Err(_) => tr!("No value").into(),
            };
            (link, text)
        }
    });
    let is_old = move || {
        computed
            .get()
            .is_none_or(|(computed_for, _)| computed_for != *link.read())
    };
    let text = move || computed.get().map_or_else(|| "…".into(), |(_, text)| text);
    view! {
        <div>
            <dt>{label}</dt>
            <dd class:old=is_old aria-busy=move || is_old().to_string()>{text}</dd>
        </div>
    }
}

fn readout_digits(value: f64) -> usize {
    let whole_digits = value.abs().log10().floor() as usize + 1;
    whole_digits.clamp(READOUT_DIGITS, MAX_READOUT_DIGITS)
}
