//! The tools of the Outbreak view: comparisons, scale, zoom and the unit of time.

use super::values::{CompareButton, ComparedValues};
use crate::ui::charts::Zoom;
use crate::ui::state::App;
use crate::ui::widgets::{ErrorNotice, NumberBox, Switch};
use denguelab_document::figures::{in_years, on_log_scale};
use denguelab_document::format::{self, DAYS_A_YEAR};
use denguelab_scenario::{Link, keys, write_number};
use denguelab_words::tr;
use leptos::prelude::*;

fn set_window(link: &mut Link, (from, to): (f64, f64), days: f64) {
    link.set(
        keys::CHART_FROM,
        (from > 0.0).then(|| write_number(from)).as_deref(),
    );
    link.set(
        keys::CHART_TO,
        (to < days).then(|| write_number(to)).as_deref(),
    );
}

/// The length of the run on show, and the days of it that are in view.
fn extent(app: App) -> (f64, (f64, f64)) {
    app.outbreak
        .read()
        .as_ref()
        .map_or((1.0, (0.0, 1.0)), |picture| (picture.days, picture.window))
}

pub fn zoom(app: App) -> Zoom {
    Callback::new(move |span: Option<(f64, f64)>| {
        let (days, _) = untrack(|| extent(app));
        let tidy = |(from, to): (f64, f64)| {
            let room = (from - (to - from), to + (to - from));
            (
                format::slider_value(from, room),
                format::slider_value(to, room),
            )
        };
        let window = span.map_or((0.0, days), tidy);
        if window.1 - window.0 > 1e-9 * days {
            app.address.edit(|link| set_window(link, window, days));
        }
    })
}

#[component]
pub fn Tools() -> impl IntoView {
    let app = App::here();
    let scale = Memo::new(move |_| {
        if app.address.with(on_log_scale) {
            "log"
        } else {
            "linear"
        }
        .to_owned()
    });
    // A link that names no scale leaves the choice of the window to the page.
    let choose = Callback::new(move |scale: String| {
        app.address
            .set(keys::CHART_SCALE, (scale == "log").then_some("log"))
    });
    let scales = vec![
        ("linear".into(), tr!("Linear").into()),
        ("log".into(), tr!("Log").into()),
    ];
    let (zooming, zoom) = (RwSignal::new(false), zoom(app));
    let shows_span = Memo::new(move |_| {
        zooming.get()
            || [keys::CHART_FROM, keys::CHART_TO]
                .iter()
                .any(|key| app.address.get(key).is_some())
    });
    let close = Callback::new(move |()| {
        zooming.set(false);
        zoom.run(None);
    });
    view! {
        <div class="tools">
            <CompareButton />
            <PinButton />
            <button
                type="button"
                aria-expanded=move || shows_span.get().to_string()
                on:click=move |_| if shows_span.get_untracked() { close.run(()) } else { zooming.set(true) }
            >
                {tr!("Zoom")}
            </button>
            <Switch name=tr!("Scale") options=scales current=scale choose />
        </div>
        <ComparedValues />
        <Show when=move || shows_span.get()><SpanBoxes close /></Show>
    }
}

#[component]
fn PinButton() -> impl IntoView {
    let address = App::here().address;
    let free = Memo::new(move |_| {
        address.with(|link| keys::PINS.into_iter().find(|key| link.get(key).is_none()))
    });
    let is_pinned = move || {
        address.with(|link| {
            keys::PINS
                .iter()
                .any(|key| link.get(key) == Some(&link.pin()))
        })
    };
    let pin = move |_| {
        free.get_untracked()
            .into_iter()
            .for_each(|key| address.edit(|link| link.set(key, Some(&link.pin()))))
    };
    let hint = move || match free.get() {
        Some(_) => tr!("Keep this run on the charts, to compare the next ones with it"),
        None => tr!("Remove a pinned run to pin another"),
    };
    view! {
        <button type="button" title=hint disabled=move || is_pinned() || free.get().is_none() on:click=pin>{tr!("Pin this run")}</button>
    }
}

/// Boxes for the ends of the span in view.
#[component]
fn SpanBoxes(close: Callback<()>) -> impl IntoView {
    let (app, error) = (App::here(), RwSignal::new(None));
    let years = Memo::new(move |_| app.address.with(|link| in_years(link, extent(app).0)));
    let current = Signal::derive(move || if years.get() { "years" } else { "days" }.to_owned());
    let choose = Callback::new(move |unit: String| app.address.set(keys::CHART_TIME, Some(&unit)));
    let units = vec![
        ("days".into(), tr!("Days").into()),
        ("years".into(), tr!("Years").into()),
    ];
    let unit = move || if years.get() { DAYS_A_YEAR } else { 1.0 };
    let end = move |label: &'static str, is_last: bool| {
        let value = Memo::new(move |_| {
            let (_, (from, to)) = extent(app);
            Some(if is_last { to } else { from } / unit())
        });
        let accept = Callback::new(move |typed: f64| {
            let ((days, (from, to)), day) = untrack(|| (extent(app), typed * unit()));
            let window = if is_last {
                (from, day.min(days))
            } else {
                (day.max(0.0), to)
            };
            if window.0 >= window.1 {
                return Err(tr!("the span must start before it ends").into());
            }
            app.address.edit(|link| set_window(link, window, days));
            Ok(())
        });
        view! { <NumberBox label value error accept /> }
    };
    view! {
        <div class="span">
            {move || if years.get() { tr!("From year") } else { tr!("From day") }}
            {end(tr!("Start of the span"), false)}
            {tr!("to")}
            {end(tr!("End of the span"), true)}
            <Switch name=tr!("Unit of time") options=units current choose />
            <button type="button" class="quiet" on:click=move |_| close.run(())>{tr!("Reset the zoom")}</button>
            <span class="aside pointer-only">{tr!("Or drag across a chart.")}</span>
            <ErrorNotice error />
        </div>
    }
}
