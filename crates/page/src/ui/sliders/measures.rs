//! The control measures: a button for each that can be added, and a slider for each one's strength.

use super::control::Slider;
use crate::editing::expand_preset;
use crate::measures::{add_measure, free_measure_key, has_fit};
use crate::ui::state::App;
use crate::ui::widgets::{Checkbox, Loaded, RemoveButton, on_demand};
use denguelab_scenario::page::{Control, MeasureControl, Offer, Section, SizeDisplay};
use denguelab_scenario::{Link, View, keys};
use denguelab_words::tr;
use leptos::html::Div;
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

#[component]
pub fn Measures() -> impl IntoView {
    let app = App::from_context();
    let is_asked_for =
        move || app.view.get() == View::Outbreak && app.address.has_value(keys::CONTROL_OPEN, "1");
    view! {
        <Show when=move || is_asked_for() || !app.measures.read().is_empty()>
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

fn remove_all_and_close(link: &mut Link) {
    link.retain(|key| !key.starts_with(keys::MEASURE_PREFIX) && key != keys::CONTROL_OPEN);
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
    let container = NodeRef::<Div>::new();
    Effect::new(move || {
        if let Some(container) = container.get()
            && app.scroll_target.get() == Some("measures")
        {
            app.scroll_target.set(None);
            if let Some(sidebar) = container.parent_element() {
                sidebar.set_scroll_top(0);
                _ = container.focus();
            }
        }
    });

    let has_measures = Memo::new(move |_| !app.measures.read().is_empty());
    let close = move |_| edit_measures(app, remove_all_and_close);
    let close_label = move || {
        if has_measures.get() {
            tr!("Remove all")
        } else {
            tr!("Close")
        }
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
        move || has_measures.get() && (app.view.get() == View::Outbreak || app.view_estimates_r0());
    view! {
        <div
            class="measures"
            role="group"
            aria-label=tr!("Control measures")
            tabindex="-1"
            node_ref=container
        >
            <div class="heading">
                <h3>{tr!("Control measures")}</h3>
                <button type="button" class="quiet" on:click=close>{close_label}</button>
            </div>
            // These come first, so that on a phone a second measure is added without scrolling.
            <div class="tools">{add_buttons}</div>
            <Show when=is_full>
                <p class="aside">
                    {tr!("A link holds no more measures. Write others in the model's text.")}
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

#[component]
fn MeasureView(measure: MeasureControl) -> impl IntoView {
    let app = App::from_context();
    let address = app.address;
    let control = strength_control(&measure);
    let gauge = measure.strength.gauge;
    let default = measure.strength.offered.unwrap_or(measure.size);
    let is_required = measure.strength.offered.is_none();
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
            <Slider control default validate=strength_validator(gauge) gauge is_required />
            <Show when=move || address.with(has_fit) || !has_happened.get()>
                <Checkbox label=tr!("It really happened") is_on=has_happened toggle />
            </Show>
        </div>
    }
}
