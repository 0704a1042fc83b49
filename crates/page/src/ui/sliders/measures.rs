//! The control measures: a button for each that can be added, and a slider for each one's strength.

use super::control::Slider;
use crate::editing::expand_preset;
use crate::measures::{add_measure, free_measure_key, has_fit, strength_title};
use crate::ui::state::App;
use crate::ui::widgets::{Checkbox, Loaded, RemoveButton, on_demand};
use denguelab_scenario::page::{Control, MeasureControl, Offer, Section, SizeDisplay};
use denguelab_scenario::{Link, keys};
use denguelab_words::tr;
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

#[component]
pub fn Measures() -> impl IntoView {
    let app = App::from_context();
    view! {
        <Show when=move || app.asks_about_measures() || !app.measures.read().is_empty()>
            {on_demand(load_measure_list)}
        </Show>
    }
}

#[wasm_split(cards, fallible)]
fn load_measure_list() -> Loaded {
    Ok(ViewFn::from(|| view! { <MeasureList /> }))
}

/// A preset that has measures is written out in the link before any is added or removed.
fn edit_measures(app: App, edit: impl FnOnce(&mut Link)) {
    let sheet = app.sheet.get_untracked();
    app.address.edit(|link| {
        if let Some(sheet) = &sheet
            && sheet.preset_query.contains(keys::MEASURE_PREFIX)
        {
            expand_preset(link, sheet);
        }
        edit(link);
    });
}

/// A measure's slider is made again when this changes, but not when only its value does.
#[derive(PartialEq, Eq, Hash)]
struct MeasureIdentity {
    key: String,
    title: String,
    label: String,
    gauge: u8,
    maximum_bits: u64,
    default_bits: Option<u64>,
}

impl MeasureIdentity {
    fn of(measure: &MeasureControl) -> Self {
        let strength = &measure.strength;
        Self {
            key: measure.key.clone(),
            title: measure.title.clone(),
            label: strength.label.clone(),
            gauge: strength.gauge as u8,
            maximum_bits: strength.most.to_bits(),
            default_bits: strength.offered.map(f64::to_bits),
        }
    }
}

#[component]
fn MeasureList() -> impl IntoView {
    let app = App::from_context();
    let has_measures = Memo::new(move |_| !app.measures.read().is_empty());
    let remove_all = move |_| {
        edit_measures(app, |link| {
            link.retain(|key| !key.starts_with(keys::MEASURE_PREFIX))
        });
    };

    let is_full = move || app.address.with(free_measure_key).is_none();
    let add_button = move |offer: Offer| {
        let label = format!("+ {}", offer.title);
        let add = move |_| edit_measures(app, |link| add_measure(link, &offer));
        view! { <button type="button" disabled=is_full on:click=add>{label}</button> }
    };
    let add_buttons = move || {
        let sheet = app.sheet.get()?;
        Some(sheet.offers.iter().cloned().map(add_button).collect_view())
    };
    let has_bars_on_chart =
        move || has_measures.get() && (app.shows_outbreak() || app.view_estimates_r0());
    view! {
        <div class="measures" role="group" aria-label=tr!("Control measures")>
            <div class="heading">
                <h3>{tr!("Control measures")}</h3>
                <Show when=move || has_measures.get()>
                    <button type="button" class="quiet" on:click=remove_all>
                        {tr!("Remove all")}
                    </button>
                </Show>
            </div>
            // These come first, so that on a phone a second measure is added without scrolling.
            <div class="tools">{add_buttons}</div>
            <Show when=is_full>
                <p class="aside">
                    {tr!("A link cannot contain more measures. Write others in the model's text.")}
                </p>
            </Show>
            <For each=move || app.measures.get() key=MeasureIdentity::of let:measure>
                <MeasureView measure />
            </For>
            <Show when=has_bars_on_chart>
                <p class="aside">
                    {tr!("Drag a measure's bar on the chart to change when it acts.")}
                </p>
            </Show>
        </div>
    }
}

fn strength_control(measure: &MeasureControl) -> Control {
    let strength = &measure.strength;
    Control {
        name: strength.label.clone(),
        key: format!("{}.{}", measure.key, strength.gauge.detail()),
        label: Some(strength.label.clone()),
        unit: strength.gauge.unit().map(str::to_owned),
        range: (0.0, strength.most),
        step: (strength.most >= 50.0).then_some(1.0),
        section: Section::Main,
        is_initial: false,
        is_proportion: false,
        family: None,
    }
}

fn strength_validator(gauge: SizeDisplay) -> fn(f64) -> Result<(), String> {
    match gauge {
        SizeDisplay::Share => |share| refuse_unless((0.0..=1.0).contains(&share)),
        _ => |size| refuse_unless(size >= 0.0),
    }
}

fn refuse_unless(is_possible: bool) -> Result<(), String> {
    if is_possible {
        Ok(())
    } else {
        Err(tr!("the measure cannot have this strength").into())
    }
}

fn strength_slider(measure: &MeasureControl, control: Control) -> impl IntoView + use<> {
    let gauge = measure.strength.gauge;
    let default = measure.strength.offered.unwrap_or(measure.size);
    let is_required = measure.strength.offered.is_none();
    view! { <Slider control default validate=strength_validator(gauge) gauge is_required /> }
}

/// The sliders for the strengths of the measures with these keys, as an embed shows them.
#[component]
pub fn StrengthSliders(measure_keys: Vec<String>) -> impl IntoView {
    on_demand(move || load_strength_sliders(measure_keys.clone()))
}

#[wasm_split(cards, fallible)]
fn load_strength_sliders(measure_keys: Vec<String>) -> Loaded {
    let measure_keys = StoredValue::new(measure_keys);
    Ok(ViewFn::from(move || {
        let app = App::from_context();
        let measures = move || {
            let mut measures = app.measures.get();
            measures.retain(|measure| measure_keys.read_value().contains(&measure.key));
            measures
        };
        let slider = |measure: MeasureControl| {
            let control = Control {
                label: Some(strength_title(&measure)),
                ..strength_control(&measure)
            };
            strength_slider(&measure, control)
        };
        view! { <For each=measures key=MeasureIdentity::of children=slider /> }
    }))
}

#[component]
fn MeasureView(measure: MeasureControl) -> impl IntoView {
    let app = App::from_context();
    let address = app.address;
    let slider = strength_slider(&measure, strength_control(&measure));
    let MeasureControl { key, title, .. } = measure;

    let what_if_key = StoredValue::new(keys::what_if(&key));
    let has_happened = Memo::new(move |_| !address.has_value(&what_if_key.read_value(), "1"));
    let toggle = Callback::new(move |()| {
        let becomes_what_if = has_happened.get_untracked();
        address.set(&what_if_key.get_value(), becomes_what_if.then_some("1"));
    });
    let remove = move || edit_measures(app, |link| link.retain(|other| !other.starts_with(&key)));
    view! {
        <div class="measure">
            <div class="heading">
                <strong>{title.clone()}</strong>
                <RemoveButton name=title.clone() remove />
            </div>
            {slider}
            <Show when=move || address.with(has_fit) || !has_happened.get()>
                <Checkbox label=tr!("This measure was really applied") is_on=has_happened toggle />
            </Show>
        </div>
    }
}
