//! R₀ against a parameter, computed as a long job.

use super::canvas::{chart, key};
use super::control::{box_error, number_box, value_in};
use super::notices::{messages, work_status};
use super::reactive::{effect, follow, live, memo};
use super::state::App;
use super::text::{picker, with_code};
use crate::figures::threshold::curve_chart;
use crate::words;
use denguelab_scenario::page::{Control, CurvePicture, Request};
use denguelab_scenario::{Link, Message, keys, write_number};
use leptos::prelude::*;

/// The part of the link that the curve depends on, which leaves out the varied value itself.
fn curve_link(link: &Link, varied: &str) -> String {
    let mut link = link.clone();
    let kept = [keys::MODEL, keys::EDITED, keys::PRESET, keys::VARY_FROM, keys::VARY_TO];
    link.retain(|key| kept.contains(&key) || keys::name_in(key).is_some_and(|name| name != varied));
    link.set(keys::VARY_NAME, Some(varied));
    link.to_string()
}

pub fn curve_card(app: App) -> AnyView {
    let controls = memo(move || app.sheet.read().as_ref().map_or_else(Vec::new, |sheet| sheet.controls.clone()));
    let varied = memo(move || {
        app.address.get(keys::VARY_NAME).or_else(|| Some(controls.read().first()?.name.clone())).unwrap_or_default()
    });
    let (curve, errors) = (RwSignal::new(None::<CurvePicture>), RwSignal::new(Vec::<Message>::new()));
    // A link is sent on only once the page's own worker has found it sound.
    let request =
        Memo::new(move |last: Option<&Option<String>>| match app.live.busy.get() || !app.refusal.read().is_empty() {
            true => last.cloned().flatten(),
            false => Some(untrack(|| app.address.with(|link| curve_link(link, &varied.get())))),
        });
    effect(move || {
        let Some(link) = request.get() else { return };
        app.background.ask(&Request::Curve(link), move |answer: Result<CurvePicture, Vec<Message>>| {
            errors.try_set(answer.as_ref().map_or_else(Clone::clone, |picture| picture.messages.clone()));
            answer.map(|picture| curve.try_set(Some(picture))).ok();
        });
    });
    let figure = memo(move || {
        let (curve, controls) = (curve.get()?, controls.read());
        let place = controls.iter().position(|control| control.name == curve.name);
        let value = place.and_then(|place| Some(app.settings.read().get(place)?.value));
        let present = value.zip(app.headline.read().as_ref().map(|headline| headline.r0));
        Some(curve_chart(&curve, place.map(|place| &controls[place]), present))
    });
    let choose = move |name: String| {
        app.address.edit(|link| {
            link.set(keys::VARY_NAME, Some(&name));
            [keys::VARY_FROM, keys::VARY_TO].into_iter().for_each(|key| link.set(key, None));
        });
    };
    let option = |control: &Control| {
        let start = if control.is_initial { "At the start: " } else { "" };
        (
            control.name.clone(),
            control.label.as_ref().map_or_else(
                || format!("{start}{}", control.name),
                |label| format!("{start}{label} ({})", control.name),
            ),
        )
    };
    let is_old = move || {
        app.background.slow.get()
            || app.background.interruption.read().is_some()
            || errors.read().iter().any(|error| error.level == denguelab_scenario::Level::Error)
    };
    view! {
        <section class="card picture first" aria-busy=follow(move || (app.background.busy.get() || curve.read().is_none()).to_string())>
            <p class="summary" data-testid="summary">{live(move || curve.read().as_ref().map_or_else(|| with_code("R₀ as one parameter changes."), |curve| with_code(&words::crossings(curve))))}</p>
            <div class="heading">
                {live(move || picker("R₀ against", controls.read().iter().map(option).collect(), varied.into(), choose))}
                {range(app, memo(move || controls.read().iter().find(|control| control.name == *varied.read()).map(|control| control.range)))}
            </div>
            {work_status(app.background)}
            <div class="reserved" class:old=is_old>{key(figure, app.dark)} {chart(figure, app.dark, None)}</div>
            {live(move || messages(errors.read().iter()))}
        </section>
    }
    .into_any()
}

/// Boxes for the ends of the range, which is the slider's own unless the link gives another.
fn range(app: App, own: Memo<Option<(f64, f64)>>) -> AnyView {
    let end = move |key: &'static str| {
        memo(move || {
            app.address
                .with(|link| value_in(link, key))
                .or(own.get().map(|(low, high)| if key == keys::VARY_FROM { low } else { high }))
        })
    };
    let (from, to, error) = (end(keys::VARY_FROM), end(keys::VARY_TO), RwSignal::new(None));
    let accept = move |key: &'static str| {
        move |typed: f64| {
            let (low, high) = if key == keys::VARY_FROM {
                (Some(typed), to.get_untracked())
            } else {
                (from.get_untracked(), Some(typed))
            };
            (low < high)
                .then(|| app.address.set(key, Some(&write_number(typed))))
                .ok_or_else(|| "the range must run from a lower number to a higher one".to_owned())
        }
    };
    view! {
        <div class="span inline">
            "from" {number_box("Start of the range".into(), from, error, accept(keys::VARY_FROM))}
            "to" {number_box("End of the range".into(), to, error, accept(keys::VARY_TO))}
        </div>
        {box_error(error)}
    }
    .into_any()
}
