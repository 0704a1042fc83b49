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

/// The span of a run that the charts show, in days.
#[derive(Clone, Copy)]
struct TimeWindow {
    from: f64,
    to: f64,
    run_length: f64,
}

impl TimeWindow {
    fn current(app: App) -> Self {
        let outbreak = app.outbreak.read();
        let Some(picture) = outbreak.as_ref() else {
            return Self::whole_run(1.0);
        };
        let (from, to) = picture.window;
        Self {
            from,
            to,
            run_length: picture.days,
        }
    }

    fn whole_run(run_length: f64) -> Self {
        Self {
            from: 0.0,
            to: run_length,
            run_length,
        }
    }

    /// An end that is also the run's needs no key.
    fn write(self, link: &mut Link) {
        let from = (self.from > 0.0).then(|| write_number(self.from));
        let to = (self.to < self.run_length).then(|| write_number(self.to));
        link.set(keys::CHART_FROM, from.as_deref());
        link.set(keys::CHART_TO, to.as_deref());
    }
}

pub fn zoom_handler(app: App) -> Zoom {
    Callback::new(move |dragged: Option<(f64, f64)>| {
        let run_length = untrack(|| TimeWindow::current(app)).run_length;
        let mut window = TimeWindow::whole_run(run_length);
        if let Some((from, to)) = dragged {
            // The ends are rounded as a slider over three times the span would round them.
            let width = to - from;
            let range = (from - width, to + width);
            window.from = format::slider_value(from, range);
            window.to = format::slider_value(to, range);
        }
        if window.to - window.from > 1e-9 * run_length {
            app.address.edit(|link| window.write(link));
        }
    })
}

/// The children end the row of buttons.
#[component]
pub fn Tools(children: Children) -> impl IntoView {
    let app = App::from_context();
    let scale = Memo::new(move |_| {
        let is_log = app.address.with(on_log_scale);
        String::from(if is_log { "log" } else { "linear" })
    });
    // A link that names no scale leaves the choice of the window to the page.
    let choose_scale = Callback::new(move |scale: String| {
        let is_log = scale == "log";
        app.address.set(keys::CHART_SCALE, is_log.then_some("log"));
    });
    let scales = vec![
        ("linear".into(), tr!("Linear").into()),
        ("log".into(), tr!("Log").into()),
    ];

    let was_zoom_pressed = RwSignal::new(false);
    let zoom = zoom_handler(app);
    let shows_zoom_boxes = Memo::new(move |_| {
        was_zoom_pressed.get()
            || app.address.has(keys::CHART_FROM)
            || app.address.has(keys::CHART_TO)
    });
    let reset_zoom = Callback::new(move |()| {
        was_zoom_pressed.set(false);
        zoom.run(None);
    });
    let toggle_zoom = move |_| {
        if shows_zoom_boxes.get_untracked() {
            reset_zoom.run(());
        } else {
            was_zoom_pressed.set(true);
        }
    };
    view! {
        <div class="tools">
            <CompareButton />
            <PinButton />
            <button
                type="button"
                aria-expanded=move || shows_zoom_boxes.get().to_string()
                on:click=toggle_zoom
            >
                {tr!("Zoom")}
            </button>
            <Switch name=tr!("Scale") options=scales current=scale choose=choose_scale />
            {children()}
        </div>
        <ComparedValues />
        <Show when=move || shows_zoom_boxes.get()>
            <ZoomBoxes reset_zoom />
        </Show>
    }
}

fn free_pin_key(link: &Link) -> Option<&'static str> {
    keys::PINS.into_iter().find(|key| link.get(key).is_none())
}

fn is_current_run_pinned(link: &Link) -> bool {
    let current_run = link.pin();
    keys::PINS
        .iter()
        .any(|key| link.get(key) == Some(&current_run))
}

#[component]
fn PinButton() -> impl IntoView {
    let address = App::from_context().address;
    let free_key = Memo::new(move |_| address.with(free_pin_key));
    let is_disabled = move || address.with(is_current_run_pinned) || free_key.get().is_none();
    let pin = move |_| {
        if let Some(key) = free_key.get_untracked() {
            address.edit(|link| link.set(key, Some(&link.pin())));
        }
    };
    let hint = move || match free_key.get() {
        Some(_) => tr!("Keep this run on the charts, to compare it with later runs"),
        None => tr!("Remove a pinned run to pin another"),
    };
    view! {
        <button type="button" title=hint disabled=is_disabled on:click=pin>
            {tr!("Pin this run")}
        </button>
    }
}

#[derive(Clone, Copy)]
enum WindowEnd {
    From,
    To,
}

/// Moves one end of the window to a day, within the run.
fn move_window_end(app: App, end: WindowEnd, day: f64) -> Result<(), String> {
    let mut window = TimeWindow::current(app);
    match end {
        WindowEnd::From => window.from = day.max(0.0),
        WindowEnd::To => window.to = day.min(window.run_length),
    }
    if window.from >= window.to {
        return Err(tr!("the interval must start before it ends").into());
    }
    app.address.edit(|link| window.write(link));
    Ok(())
}

/// Boxes for the ends of the window, and a switch for their unit.
#[component]
fn ZoomBoxes(reset_zoom: Callback<()>) -> impl IntoView {
    let app = App::from_context();
    let error = RwSignal::new(None);
    let is_in_years = Memo::new(move |_| {
        app.address
            .with(|link| in_years(link, TimeWindow::current(app).run_length))
    });
    let unit =
        Signal::derive(move || String::from(if is_in_years.get() { "years" } else { "days" }));
    let choose_unit =
        Callback::new(move |unit: String| app.address.set(keys::CHART_TIME, Some(&unit)));
    let units = vec![
        ("days".into(), tr!("Days").into()),
        ("years".into(), tr!("Years").into()),
    ];

    let days_per_unit = move || if is_in_years.get() { DAYS_A_YEAR } else { 1.0 };
    let end_box = move |label: &'static str, end: WindowEnd| {
        let value = Memo::new(move |_| {
            let window = TimeWindow::current(app);
            let day = match end {
                WindowEnd::From => window.from,
                WindowEnd::To => window.to,
            };
            Some(day / days_per_unit())
        });
        let accept = Callback::new(move |typed: f64| {
            untrack(|| move_window_end(app, end, typed * days_per_unit()))
        });
        view! { <NumberBox label value error accept /> }
    };
    let from_label = move || {
        if is_in_years.get() {
            tr!("From year")
        } else {
            tr!("From day")
        }
    };
    view! {
        <div class="span">
            {from_label}
            {end_box(tr!("Start of the interval"), WindowEnd::From)}
            {tr!("to")}
            {end_box(tr!("End of the interval"), WindowEnd::To)}
            <Switch name=tr!("Unit of time") options=units current=unit choose=choose_unit />
            <button type="button" class="quiet" on:click=move |_| reset_zoom.run(())>
                {tr!("Reset the zoom")}
            </button>
            <span class="aside pointer-only">{tr!("Or drag across a chart.")}</span>
            <ErrorNotice error />
        </div>
    }
}
