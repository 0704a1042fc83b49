//! The tools of the Outbreak view: scale, unit of time, zoom and the pin.

use crate::ui::charts::Zoom;
use crate::ui::state::App;
use crate::ui::widgets::{ErrorNotice, NumberBox, Switch};
use denguelab_document::figures::outbreak::later_outbreaks;
use denguelab_document::figures::{in_years, on_log_scale};
use denguelab_document::format::{self, DAYS_A_YEAR};
use denguelab_scenario::{Link, keys, write_number};
use denguelab_words::tr;
use leptos::prelude::*;

fn set_window(link: &mut Link, (from, to): (f64, f64), days: f64) {
    link.set(keys::CHART_FROM, (from > 0.0).then(|| write_number(from)).as_deref());
    link.set(keys::CHART_TO, (to < days).then(|| write_number(to)).as_deref());
}

/// The length of the run on show, and the days of it that are in view.
fn extent(app: App) -> (f64, (f64, f64)) {
    app.outbreak.read().as_ref().map_or((1.0, (0.0, 1.0)), |picture| (picture.days, picture.window))
}

pub fn zoom(app: App) -> Zoom {
    Callback::new(move |span: Option<(f64, f64)>| {
        let (days, _) = untrack(|| extent(app));
        let tidy = |(from, to): (f64, f64)| {
            let room = (from - (to - from), to + (to - from));
            (format::slider_value(from, room), format::slider_value(to, room))
        };
        let window = span.map_or((0.0, days), tidy);
        if window.1 - window.0 > 1e-9 * days {
            app.address.edit(|link| set_window(link, window, days));
        }
    })
}

/// Offers to zoom past a first outbreak that dwarfs the later ones.
#[component]
pub fn SkipFirstOutbreak() -> impl IntoView {
    let app = App::here();
    let span = Memo::new(move |_| later_outbreaks(&*app.outbreak.get()?).filter(|_| !app.address.with(on_log_scale)));
    let zoom = zoom(app);
    view! {
        <Show when=move || span.get().is_some()>
            <button type="button" class="quiet" on:click=move |_| zoom.run(span.get_untracked())>
                {tr!("Zoom in on the later outbreaks")}
            </button>
        </Show>
    }
}

/// Two buttons, each a value of a key and its label.
#[component]
fn EitherValue(
    name: &'static str,
    key: &'static str,
    options: [(&'static str, &'static str); 2],
    is_second: Memo<bool>,
) -> impl IntoView {
    let address = App::here().address;
    let current = Signal::derive(move || options[usize::from(is_second.get())].0.to_owned());
    let options = options.map(|(value, label)| (value.into(), label.into())).to_vec();
    view! { <Switch name options current choose=Callback::new(move |value: String| address.set(key, Some(&value))) /> }
}

#[component]
pub fn Tools() -> impl IntoView {
    let app = App::here();
    let is_log = Memo::new(move |_| app.address.with(on_log_scale));
    let years = Memo::new(move |_| app.address.with(|link| in_years(link, extent(app).0)));
    let (zooming, zoom) = (RwSignal::new(false), zoom(app));
    let shows_span = Memo::new(move |_| {
        let (days, window) = extent(app);
        zooming.get() || window != (0.0, days)
    });
    let close = Callback::new(move |()| {
        zooming.set(false);
        zoom.run(None);
    });
    view! {
        <div class="tools">
            <EitherValue name=tr!("Scale") key=keys::CHART_SCALE options=[("linear", tr!("Linear")), ("log", tr!("Log"))] is_second=is_log />
            <EitherValue name=tr!("Unit of time") key=keys::CHART_TIME options=[("days", tr!("Days")), ("years", tr!("Years"))] is_second=years />
            <button
                type="button"
                aria-expanded=move || shows_span.get().to_string()
                on:click=move |_| if shows_span.get_untracked() { close.run(()) } else { zooming.set(true) }
            >
                {tr!("Zoom")}
            </button>
            <PinButton />
        </div>
        <Show when=move || shows_span.get()><SpanBoxes years close /></Show>
    }
}

#[component]
fn PinButton() -> impl IntoView {
    let address = App::here().address;
    let free = Memo::new(move |_| address.with(|link| keys::PINS.into_iter().find(|key| link.get(key).is_none())));
    let is_pinned = move || address.with(|link| keys::PINS.iter().any(|key| link.get(key) == Some(&link.pin())));
    let pin =
        move |_| free.get_untracked().into_iter().for_each(|key| address.edit(|link| link.set(key, Some(&link.pin()))));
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
fn SpanBoxes(years: Memo<bool>, close: Callback<()>) -> impl IntoView {
    let (app, error) = (App::here(), RwSignal::new(None));
    let unit = move || if years.get() { DAYS_A_YEAR } else { 1.0 };
    let end = move |label: &'static str, is_last: bool| {
        let value = Memo::new(move |_| {
            let (_, (from, to)) = extent(app);
            Some(if is_last { to } else { from } / unit())
        });
        let accept = Callback::new(move |typed: f64| {
            let ((days, (from, to)), day) = untrack(|| (extent(app), typed * unit()));
            let window = if is_last { (from, day.min(days)) } else { (day.max(0.0), to) };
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
            <button type="button" class="quiet" on:click=move |_| close.run(())>{tr!("Show the whole run")}</button>
            <span class="aside pointer-only">{tr!("Or drag across a chart.")}</span>
            <ErrorNotice error />
        </div>
    }
}
