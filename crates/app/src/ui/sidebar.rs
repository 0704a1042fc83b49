//! The sliders: the few that matter first, and the rest folded away.

use super::control::{control, value_in};
use super::reactive::{follow, live, memo};
use super::state::App;
use super::text::button;
use denguelab_scenario::page::{Control, Section, Sheet};
use denguelab_scenario::{View, keys, limits};
use leptos::prelude::*;
use std::sync::Arc;

pub fn sidebar(app: App) -> AnyView {
    let is_change = |key: &str| key == keys::DAYS || keys::name_in(key).is_some();
    let has_changes =
        memo(move || app.address.with(|link| link.pairs().any(|pair| is_change(pair.0) && !keys::is_tracking(pair.0))));
    let reset_all = live(move || {
        let reset = move || {
            app.address
                .edit(|link| link.retain(|key| !is_change(key) && key != keys::CHART_FROM && key != keys::CHART_TO))
        };
        has_changes.get().then(|| button("quiet", "Reset all", reset))
    });
    let in_space = move || app.view.get() == View::Space;
    let sections = live(move || {
        let sheet = app.sheet.get()?;
        Some(view! {
            <div class:absent=follow(move || !in_space())>{controls(app, &sheet, Section::Space)}</div>
            {controls(app, &sheet, Section::Main)}
            <div class:absent=follow(in_space)>{run_length(app, sheet.default_days)}</div>
            {folded(app, &sheet, Section::Parameters, "More parameters")}
            {folded(app, &sheet, Section::Start, "Starting values")}
        })
    });
    view! {
        <aside class="side card" aria-label="Parameters" class:absent=follow(move || app.sheet.read().is_none())>
            <div class="heading"><h2>"Parameters"</h2> {reset_all}</div>
            {sections}
        </aside>
    }
    .into_any()
}

fn controls(app: App, sheet: &Sheet, section: Section) -> AnyView {
    let slider = |(place, own): (usize, &Control)| {
        let default = memo(move || app.settings.read().get(place).map_or(f64::NAN, |setting| setting.default));
        control(app, own, default, |_| Ok(()))
    };
    sheet
        .controls
        .iter()
        .enumerate()
        .filter(|(_, control)| control.section == section)
        .map(slider)
        .collect_view()
        .into_any()
}

/// A section opens by itself when the link changes one of its values, or one of them has a warning.
fn folded(app: App, sheet: &Arc<Sheet>, section: Section, title: &'static str) -> Option<AnyView> {
    let own_keys: Vec<String> =
        sheet.controls.iter().filter(|control| control.section == section).map(|control| control.key.clone()).collect();
    let count = Some(own_keys.len()).filter(|&count| count > 0)?;
    let open = Memo::new(move |was_open: Option<&bool>| {
        let is_changed = |key: &String| app.address.with(|link| value_in(link, key).is_some());
        let has_warning = |key: &String| app.messages.read().iter().any(|message| message.key.as_ref() == Some(key));
        was_open == Some(&true) || own_keys.iter().any(|key| is_changed(key) || has_warning(key))
    });
    let summary = view! { <summary>{title} <span class="count">{count}</span></summary> };
    Some(view! { <details prop:open=open>{summary} {controls(app, sheet, section)}</details> }.into_any())
}

fn run_length(app: App, default_days: f64) -> AnyView {
    let length = Control {
        name: keys::DAYS.into(),
        key: keys::DAYS.into(),
        label: Some("Length of the run".into()),
        unit: Some("days".into()),
        range: (default_days.min(1.0), (5.0 * default_days).min(limits::DAYS)),
        step: (default_days >= 10.0).then_some(1.0),
        section: Section::Main,
        is_initial: false,
    };
    let check = |days: f64| match days {
        _ if days > 0.0 && days <= limits::DAYS => Ok(()),
        _ => Err(format!("a run must last more than 0 days and stay within the limit of {} days", limits::DAYS)),
    };
    control(app, &length, memo(move || default_days), check)
}
