//! The control measures: a button for each that can be added, and a slider for each one's strength.

use super::control::Slider;
use crate::editing::unfold_preset;
use crate::measures::{add, free_key, has_fit};
use crate::ui::state::App;
use crate::ui::widgets::{Loaded, RemoveButton, Tick, on_demand};
use denguelab_scenario::page::{Control, Gauge, MeasureControl, Offer, Section, Strength};
use denguelab_scenario::{Link, View, keys};
use denguelab_words::tr;
use leptos::html::Div;
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

#[component]
pub fn Measures() -> impl IntoView {
    let app = App::here();
    let is_asked = move || {
        app.view.get() == View::Outbreak
            && app.address.get(keys::CONTROL_OPEN).as_deref() == Some("1")
    };
    view! { <Show when=move || is_asked() || !app.measures.read().is_empty()>{on_demand(measure_list)}</Show> }
}

#[wasm_split(cards, fallible)]
fn measure_list() -> Loaded {
    Ok(ViewFn::from(|| view! { <List /> }))
}

/// A preset's measures become the link's own before any is added or removed.
fn edit_measures(app: App, edit: impl FnOnce(&mut Link)) {
    let sheet = app
        .sheet
        .get_untracked()
        .filter(|sheet| sheet.preset_query.contains(keys::MEASURE_PREFIX));
    app.address.edit(|link| {
        sheet.iter().for_each(|sheet| unfold_preset(link, sheet));
        edit(link);
    });
}

#[component]
fn List() -> impl IntoView {
    let (app, element) = (App::here(), NodeRef::<Div>::new());
    Effect::new(move |_| {
        let element = element
            .get()
            .filter(|_| app.sought.get() == Some("measures"))?;
        app.sought.set(None);
        element.parent_element()?.set_scroll_top(0);
        element.focus().ok()
    });
    let has_measures = Memo::new(move |_| !app.measures.read().is_empty());
    let close = move |_| {
        edit_measures(app, |link| {
            link.retain(|key| !key.starts_with(keys::MEASURE_PREFIX) && key != keys::CONTROL_OPEN)
        });
    };
    let is_full = move || app.address.with(free_key).is_none();
    let offer = move |offer: Offer| {
        let label = format!("+ {}", offer.title);
        view! { <button type="button" disabled=is_full on:click=move |_| edit_measures(app, |link| add(link, &offer))>{label}</button> }
    };
    let offers = move || {
        app.sheet
            .get()
            .map(|sheet| sheet.offers.iter().cloned().map(offer).collect_view())
    };
    // A slider is made again only when more than its value changes.
    let identity = |MeasureControl {
                        key,
                        title,
                        strength,
                        ..
                    }: &MeasureControl| {
        (
            key.clone(),
            title.clone(),
            strength.label.clone(),
            strength.gauge as u8,
            strength.most.to_bits(),
            strength.offered.map(f64::to_bits),
        )
    };
    view! {
        <div class="measures" role="group" aria-label=tr!("Control measures") tabindex="-1" node_ref=element>
            <div class="heading">
                <h3>{tr!("Control measures")}</h3>
                <button type="button" class="quiet" on:click=close>
                    {move || if has_measures.get() { tr!("Remove all") } else { tr!("Close") }}
                </button>
            </div>
            // The offers come first, so that on a phone a second can be added without scrolling.
            <div class="tools">{offers}</div>
            <Show when=is_full><p class="aside">{tr!("A link holds no more measures. Write others in the model's text.")}</p></Show>
            <For each=move || app.measures.get() key=identity let:measure><OneMeasure measure /></For>
            <Show when=move || has_measures.get() && (app.view.get() == View::Outbreak || app.has_other_r0())>
                <p class="aside">{tr!("Drag a measure's bar on the chart to change when it acts.")}</p>
            </Show>
        </div>
    }
}

#[component]
fn OneMeasure(measure: MeasureControl) -> impl IntoView {
    let app @ App { address, .. } = App::here();
    let MeasureControl {
        key,
        title,
        strength:
            Strength {
                label,
                gauge,
                most,
                offered,
            },
        size,
        ..
    } = measure;
    let control = Control {
        name: label.clone(),
        key: format!("{key}.{}", gauge.detail()),
        label: Some(label),
        unit: gauge.unit().map(str::to_owned),
        range: (0.0, most),
        step: (most >= 50.0).then_some(1.0),
        section: Section::Main,
        is_initial: false,
        family: None,
    };
    fn refuse_unless(is_possible: bool) -> Result<(), String> {
        if is_possible {
            Ok(())
        } else {
            Err(tr!("the measure cannot have this strength").into())
        }
    }
    let check: fn(f64) -> _ = match gauge {
        Gauge::Share => |share| refuse_unless((0.0..=1.0).contains(&share)),
        _ => |size| refuse_unless(size >= 0.0),
    };
    let what_if = StoredValue::new(keys::what_if(&key));
    let has_happened =
        Memo::new(move |_| address.get(&what_if.read_value()).as_deref() != Some("1"));
    let toggle = Callback::new(move |()| {
        address.set(
            &what_if.get_value(),
            has_happened.get_untracked().then_some("1"),
        )
    });
    let remove = move || edit_measures(app, |link| link.retain(|own| !own.starts_with(&key)));
    view! {
        <div class="measure">
            <div class="heading"><strong>{title.clone()}</strong> <RemoveButton name=title.clone() remove /></div>
            <Slider control default=offered.unwrap_or(size) check gauge is_required=offered.is_none() />
            <Show when=move || address.with(has_fit) || !has_happened.get()>
                <Tick label=tr!("It really happened") is_on=has_happened toggle />
            </Show>
        </div>
    }
}
