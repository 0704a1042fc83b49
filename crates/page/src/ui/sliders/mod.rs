//! The sliders: the main ones first, and the rest folded away.

mod control;
mod list;
mod measures;

use crate::choosing::{overrides_values, reset_values};
use crate::sharing::embedded_sliders;
use crate::ui::state::App;
use control::Slider;
use denguelab_document::format;
use denguelab_scenario::page::{Control, ModelDescription, Section};
use denguelab_scenario::{View, keys, limits};
use denguelab_words::{say, tr};
use leptos::html::Aside;
use leptos::prelude::*;
use list::{FoldedSliders, Sliders, controls_where};
use measures::{Measures, StrengthSliders};
use std::sync::Arc;

#[component]
pub fn Sidebar() -> impl IntoView {
    let app = App::from_context();
    let has_changes = move || app.address.with(overrides_values) || app.address.has(keys::DAYS);
    let reset_all = move |_| app.address.edit(reset_values);

    // On a phone it is a panel at the foot of the screen, which can be folded away.
    let is_folded = RwSignal::new(false);
    let panel = NodeRef::<Aside>::new();
    let asks_about_measures = Memo::new(move |_| app.asks_about_measures());
    Effect::new(move || {
        if let Some(panel) = panel.get()
            && asks_about_measures.get()
        {
            is_folded.set(false);
            panel.set_scroll_top(0);
        }
    });
    // R₀ is repeated here, since the headline may be off screen while a slider moves.
    let r0_text = move || {
        let r0 = app.headline.read().as_ref()?.r0;
        Some(format!("R₀ = {}", format::reproduction(r0)))
    };
    view! {
        <aside
            node_ref=panel
            class="side card"
            aria-label=tr!("Parameters")
            class:absent=move || app.sheet.read().is_none()
            class:folded=is_folded
        >
            <div class="heading">
                <h2>{tr!("Parameters")}</h2>
                <strong class="echo" aria-hidden="true">{r0_text}</strong>
                <Show when=has_changes>
                    <button type="button" class="quiet" on:click=reset_all>
                        {tr!("Reset all")}
                    </button>
                </Show>
                <button
                    type="button"
                    class="fold"
                    aria-label=tr!("Sliders")
                    aria-expanded=move || (!is_folded.get()).to_string()
                    on:click=move |_| is_folded.set(!is_folded.get_untracked())
                ></button>
            </div>
            <Measures />
            {move || app.sheet.get().map(|sheet| sections(app, sheet))}
        </aside>
    }
}

fn sections(app: App, sheet: Arc<ModelDescription>) -> impl IntoView {
    let in_section = |section| controls_where(&sheet, |control| control.section == section);
    let is_space_view = move || app.view.get() == View::Space;
    view! {
        <div class:absent=move || !is_space_view()>
            <Sliders controls=in_section(Section::Space) />
        </div>
        <Sliders controls=in_section(Section::Main) />
        <div class:absent=is_space_view>
            <RunLengthSlider default=sheet.default_days />
        </div>
        <FoldedSliders title=tr!("More parameters") controls=in_section(Section::Parameters) />
        <FoldedSliders title=tr!("Starting values") controls=in_section(Section::Start) />
    }
}

/// The sliders that an embed shows.
#[component]
pub fn EmbeddedSliders() -> impl IntoView {
    let app = App::from_context();
    let listed = Memo::new(move |_| app.address.get(keys::EMBED_SLIDERS));
    move || {
        let sheet = app.sheet.get()?;
        let names = embedded_sliders(listed.get().as_deref(), &sheet);
        if names.is_empty() {
            return None;
        }
        let has_run_length = names.iter().any(|name| name == keys::DAYS);
        let run_length =
            has_run_length.then(|| view! { <RunLengthSlider default=sheet.default_days /> });
        let controls = controls_where(&sheet, |control| names.contains(&control.name));
        let mut measure_keys = names;
        measure_keys.retain(|name| keys::MEASURES.contains(&name.as_str()));
        let strengths =
            (!measure_keys.is_empty()).then(|| view! { <StrengthSliders measure_keys /> });
        Some(view! {
            <section class="sliders card" aria-label=tr!("Parameters")>
                {strengths}
                <Sliders controls />
                {run_length}
            </section>
        })
    }
}

#[component]
fn RunLengthSlider(default: f64) -> impl IntoView {
    let control = Control {
        name: keys::DAYS.into(),
        key: keys::DAYS.into(),
        label: Some(tr!("Length of the run").into()),
        unit: Some(tr!("days").into()),
        range: (default.min(1.0), (5.0 * default).min(limits::DAYS)),
        step: (default >= 10.0).then_some(1.0),
        section: Section::Main,
        is_initial: false,
        is_proportion: false,
        family: None,
    };
    view! { <Slider control default validate=validate_run_length /> }
}

fn validate_run_length(days: f64) -> Result<(), String> {
    if days > 0.0 && days <= limits::DAYS {
        return Ok(());
    }
    Err(say!(
        "a run must last more than 0 days and stay within the limit of {} days",
        limits::DAYS
    ))
}
