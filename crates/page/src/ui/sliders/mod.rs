//! The sliders: the few that matter first, and the rest folded away.

mod control;
mod measures;

use crate::choosing::{has_own_values, reset_values};
use crate::families::{self, Family, MOST_SCALED, value_in};
use crate::sharing::embedded_sliders;
use crate::ui::state::App;
use control::Slider;
use denguelab_document::format;
use denguelab_scenario::page::{Control, Section, Sheet};
use denguelab_scenario::{View, keys, limits};
use denguelab_words::{say, tr};
use leptos::prelude::*;
use measures::Measures;
use std::sync::Arc;

#[component]
pub fn Sidebar() -> impl IntoView {
    let app = App::here();
    let has_changes =
        move || app.address.with(has_own_values) || app.address.get(keys::DAYS).is_some();
    // On a phone it is a sheet at the foot of the screen, which folds away.
    let is_folded = RwSignal::new(false);
    Effect::new(move || {
        if app.address.get(keys::CONTROL_OPEN).is_some() && app.sought.get().is_some() {
            is_folded.set(false);
        }
    });
    // The headline may be out of sight while a slider moves.
    let echo = move || {
        app.headline
            .read()
            .as_ref()
            .map(|own| format!("R₀ = {}", format::reproduction(own.r0)))
    };
    let in_space = move || app.view.get() == View::Space;
    let sections = move |sheet: Arc<Sheet>| {
        view! {
            <div class:absent=move || !in_space()><Sliders controls=in_section(&sheet, Section::Space) /></div>
            <Sliders controls=in_section(&sheet, Section::Main) />
            <div class:absent=in_space><RunLength default=sheet.default_days /></div>
            <Folded title=tr!("More parameters") controls=in_section(&sheet, Section::Parameters) />
            <Folded title=tr!("Starting values") controls=in_section(&sheet, Section::Start) />
        }
    };
    view! {
        <aside class="side card" aria-label=tr!("Parameters") class:absent=move || app.sheet.read().is_none() class:folded=is_folded>
            <div class="heading">
                <h2>{tr!("Parameters")}</h2>
                <strong class="echo" aria-hidden="true">{echo}</strong>
                <Show when=has_changes>
                    <button type="button" class="quiet" on:click=move |_| app.address.edit(reset_values)>{tr!("Reset all")}</button>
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
            {move || app.sheet.get().map(sections)}
        </aside>
    }
}

/// The sliders that an embed shows.
#[component]
pub fn ChosenSliders() -> impl IntoView {
    let app = App::here();
    let listed = Memo::new(move |_| app.address.get(keys::EMBED_SLIDERS));
    move || {
        let sheet = app.sheet.get()?;
        let names = Some(embedded_sliders(listed.get().as_deref(), &sheet))
            .filter(|names| !names.is_empty())?;
        let length = names
            .iter()
            .any(|name| name == keys::DAYS)
            .then(|| view! { <RunLength default=sheet.default_days /> });
        let controls = listed_controls(&sheet, |own| names.contains(&own.name));
        Some(
            view! { <section class="sliders card" aria-label=tr!("Parameters")><Sliders controls /> {length}</section> },
        )
    }
}

/// Controls, each with its place in the sheet.
type Controls = Vec<(usize, Control)>;

fn listed_controls(sheet: &Sheet, is_shown: impl Fn(&Control) -> bool) -> Controls {
    sheet
        .controls
        .iter()
        .cloned()
        .enumerate()
        .filter(|(_, control)| is_shown(control))
        .collect()
}

fn in_section(sheet: &Sheet, section: Section) -> Controls {
    listed_controls(sheet, |control| control.section == section)
}

/// The elements of a family stand behind one slider for their mean.
#[component]
fn Sliders(controls: Controls) -> AnyView {
    let App {
        settings, sheet, ..
    } = App::here();
    let default_at = move |index: usize| {
        settings
            .read()
            .get(index)
            .map_or(f64::NAN, |setting| setting.default)
    };
    let one = |kin: &[(usize, Control)]| {
        let (first, ref control) = kin[0];
        let family = control
            .family
            .zip(sheet.get_untracked())
            .filter(|_| kin.len() > 1);
        let family = family.and_then(|(family, sheet)| {
            Some((
                sheet.controls.len() + family,
                sheet.families.get(family)?.clone(),
            ))
        });
        let Some((index, control)) = family else {
            return view! { <Slider control=control.clone() default=Memo::new(move |_| default_at(first)) /> }
                .into_any();
        };
        let controls: Controls = kin
            .iter()
            .map(|(index, element)| {
                (
                    *index,
                    Control {
                        family: None,
                        ..element.clone()
                    },
                )
            })
            .collect();
        let keys: Vec<String> = kin.iter().map(|(_, element)| element.key.clone()).collect();
        let (key, count) = (control.key.clone(), keys.len());
        let family = Memo::new(move |_| Family {
            key: key.clone(),
            elements: keys
                .iter()
                .cloned()
                .zip((first..).map(default_at))
                .collect(),
        });
        let differ = Memo::new(move |_| {
            families::differ(
                &settings
                    .read()
                    .iter()
                    .skip(first)
                    .take(count)
                    .map(|setting| setting.value)
                    .collect::<Vec<_>>(),
            )
        });
        let title = Signal::derive(move || {
            if differ.get() {
                tr!("The mean of values that differ")
            } else {
                tr!("Each one")
            }
        });
        let default = Memo::new(move |_| default_at(index));
        view! {
            <div class="family">
                <div class:absent=move || { count > MOST_SCALED && differ.get() }><Slider control default family /></div>
                <Folded title controls />
            </div>
        }
        .into_any()
    };
    controls
        .chunk_by(|a, b| a.1.family.is_some() && a.1.family == b.1.family)
        .map(one)
        .collect_view()
        .into_any()
}

/// It opens by itself when the link changes one of its values, or one of them has a warning.
#[component]
fn Folded(#[prop(into)] title: Signal<&'static str>, controls: Controls) -> impl IntoView {
    let count = controls
        .chunk_by(|a, b| a.1.family.is_some() && a.1.family == b.1.family)
        .count();
    let (app, controls) = (App::here(), StoredValue::new(controls));
    let open = Memo::new(move |was_open: Option<&bool>| {
        let is_changed = |key: &String| app.address.with(|link| value_in(link, key).is_some());
        let has_warning = |key: &String| {
            app.messages
                .read()
                .iter()
                .any(|message| message.key.as_ref() == Some(key))
        };
        was_open == Some(&true)
            || controls.read_value().iter().any(|(_, own)| {
                let family = own.family.and_then(|family| {
                    Some(app.sheet.get_untracked()?.families.get(family)?.key.clone())
                });
                family
                    .iter()
                    .chain([&own.key])
                    .any(|key| is_changed(key) || has_warning(key))
            })
    });
    // Its sliders are made when it first opens, since a large model has hundreds.
    let was_toggled = RwSignal::new(false);
    (count > 0).then(|| {
        view! {
            <details prop:open=open on:click=move |_| was_toggled.set(true)>
                <summary>{title} <span class="count">{count}</span></summary>
                <Show when=move || open.get() || was_toggled.get()><Sliders controls=controls.get_value() /></Show>
            </details>
        }
    })
}

#[component]
fn RunLength(default: f64) -> impl IntoView {
    let control = Control {
        name: keys::DAYS.into(),
        key: keys::DAYS.into(),
        label: Some(tr!("Length of the run").into()),
        unit: Some(tr!("days").into()),
        range: (default.min(1.0), (5.0 * default).min(limits::DAYS)),
        step: (default >= 10.0).then_some(1.0),
        section: Section::Main,
        is_initial: false,
        family: None,
    };
    let check = |days: f64| match days {
        _ if days > 0.0 && days <= limits::DAYS => Ok(()),
        _ => Err(say!(
            "a run must last more than 0 days and stay within the limit of {} days",
            limits::DAYS
        )),
    };
    view! { <Slider control default check /> }
}
