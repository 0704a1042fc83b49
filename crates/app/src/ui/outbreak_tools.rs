//! The tools of the Outbreak view: scale, unit of time, zoom and pinned runs.

use super::canvas::Zoom;
use super::control::{box_error, number_box};
use super::state::App;
use super::text::{button, swatch, switch};
use crate::chart::{Ink, Stroke};
use crate::document::Table;
use crate::figures::outbreak::later_outbreaks;
use crate::figures::{in_years, on_log_scale};
use crate::format::{self, DAYS_A_YEAR};
use crate::ui::prelude::*;
use crate::words;
use denguelab_scenario::page::{Pinned, RunPicture};
use denguelab_scenario::{Link, Message, keys, write_number};

/// Differences named in the row of a pinned run.
const NAMED_DIFFERENCES: usize = 3;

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
pub fn skip_first_outbreak(app: App) -> AnyView {
    let span = memo(move || later_outbreaks(app.outbreak.read().as_ref()?).filter(|_| !app.address.with(on_log_scale)));
    live(move || {
        span.get().map(|span| button("quiet", tr!("Zoom in on the later outbreaks"), move || zoom(app).run(Some(span))))
    })
}

/// Two buttons, each a value of `key` and its label, of which the second is pressed when `second` holds.
fn either(
    app: App,
    name: &str,
    key: &'static str,
    options: [(&'static str, &'static str); 2],
    second: Memo<bool>,
) -> AnyView {
    let current = memo(move || options[usize::from(second.get())].0.into());
    let options = options.map(|(value, label)| (value.into(), label.into())).to_vec();
    switch(name, options, current, Callback::new(move |value: String| app.address.set(key, Some(&value))))
}

pub fn tools(app: App) -> AnyView {
    let years = memo(move || app.address.with(|link| in_years(link, extent(app).0)));
    let is_zoomed = memo(move || extent(app).1 != (0.0, extent(app).0));
    let zooming = Signal::new(false);
    let shows_span = memo(move || zooming.get() || is_zoomed.get());
    let free_pin = memo(move || app.address.with(|link| keys::PINS.into_iter().find(|key| link.get(key).is_none())));
    let is_pinned =
        memo(move || app.address.with(|link| keys::PINS.iter().any(|key| link.get(key) == Some(&link.pin()))));
    let pin = move |_| {
        free_pin.get_untracked().into_iter().for_each(|key| app.address.edit(|link| link.set(key, Some(&link.pin()))))
    };
    let close = move || {
        zooming.set(false);
        zoom(app).run(None);
    };
    view! {
        <div class="tools">
            {either(app, tr!("Scale"), keys::CHART_SCALE, [("linear", tr!("Linear")), ("log", tr!("Log"))], memo(move || app.address.with(on_log_scale)))}
            {either(app, tr!("Unit of time"), keys::CHART_TIME, [("days", tr!("Days")), ("years", tr!("Years"))], years)}
            <button type="button" aria-expanded=follow(move || shows_span.get().to_string()) on:click=move |_| if shows_span.get_untracked() { close() } else { zooming.set(true) }>
                {tr!("Zoom")}
            </button>
            <button
                type="button"
                title=follow(move || if free_pin.get().is_some() { tr!("Keep this run on the charts, to compare the next ones with it") } else { tr!("Remove a pinned run to pin another") })
                disabled=follow(move || is_pinned.get() || free_pin.get().is_none())
                on:click=pin
            >
                {tr!("Pin this run")}
            </button>
        </div>
        {live(move || shows_span.get().then(|| span(app, years, close)))}
    }
    .into_any()
}

/// Boxes for the ends of the span in view.
fn span(app: App, years: Memo<bool>, close: impl Fn() + 'static) -> AnyView {
    let unit = move || if years.get() { DAYS_A_YEAR } else { 1.0 };
    let error = Signal::new(None);
    let end = move |label: &str, is_last: bool| {
        let value = memo(move || Some(if is_last { extent(app).1.1 } else { extent(app).1.0 } / unit()));
        number_box(label.into(), value, error, move |typed| {
            let ((days, (from, to)), day) = untrack(|| (extent(app), typed * unit()));
            let window = if is_last { (from, day.min(days)) } else { (day.max(0.0), to) };
            if window.0 >= window.1 {
                return Err(tr!("the span must start before it ends").into());
            }
            app.address.edit(|link| set_window(link, window, days));
            Ok(())
        })
    };
    view! {
        <div class="span">
            {live(move || if years.get() { tr!("From year") } else { tr!("From day") })} {end(tr!("Start of the span"), false)} {tr!("to")} {end(tr!("End of the span"), true)}
            {button("quiet", tr!("Show the whole run"), close)}
            <span class="aside pointer-only">{tr!("Or drag across a chart.")}</span>
            {box_error(error)}
        </div>
    }
}

/// This run beside each pinned one.
pub fn comparison(app: App) -> Option<AnyView> {
    let picture = app.outbreak.get().filter(|picture| !picture.pins.is_empty())?;
    let headings = [tr!("Run"), "R₀", tr!("Peak day"), tr!("At the peak"), tr!("Cases")];
    let rows = std::cell::RefCell::new(Vec::new());
    let row = |pattern: usize, name: String, r0: Option<f64>, run: Option<&RunPicture>, action: Option<AnyView>| {
        let peak = run.and_then(|run| run.peak);
        let cells = [
            r0.map(format::reproduction),
            peak.map(|peak| format::number(peak.0, 2)),
            peak.map(|peak| words::people(peak.1, picture.proportions)),
            run.and_then(|run| run.total_cases).map(|cases| words::people(cases, picture.proportions)),
        ];
        rows.borrow_mut()
            .push([name.clone()].into_iter().chain(cells.clone().map(Option::unwrap_or_default)).collect());
        view! {
            <tr>
                <th scope="row">{swatch(Stroke { ink: Ink::Text, pattern }, app.dark)} {name}</th>
                {cells.into_iter().map(|cell| view! { <td>{cell.unwrap_or("–".into())}</td> }).collect_view()}
                <td>{action}</td>
            </tr>
        }
    };
    let pinned = picture.pins.iter().zip(1..).map(|(pin, number)| {
        let name = match pin.differences.len() {
            0 => tr!("the same; now move a slider").into(),
            1..=NAMED_DIFFERENCES => pin.differences.join(", "),
            count => say!("{} and {} more", pin.differences[..NAMED_DIFFERENCES].join(", "), count - NAMED_DIFFERENCES),
        };
        let key = pin.key.clone();
        let remove = view! { <button type="button" class="quiet" aria-label=say!("Remove pin {number}") on:click=move |_| app.address.set(&key, None)>"✕"</button> };
        row(number, say!("Pin {number}: {name}"), pin.r0, pin.run.as_ref(), Some(remove.into_any()))
    });
    let head = headings.map(str::to_owned).to_vec();
    let headings = headings.into_iter().map(|heading| view! { <th scope="col">{heading}</th> });
    let this_run = row(
        0,
        tr!("This run").into(),
        app.headline.read().as_ref().map(|headline| headline.r0),
        Some(&picture.run),
        None,
    );
    let table = view! {
        <table class="comparison">
            <thead><tr>{headings.collect_view()} <td></td></tr></thead>
            <tbody>{this_run} {pinned.collect_view()}</tbody>
        </table>
    };
    super::export::exhibit_table(
        app,
        Table { name: tr!("Pinned runs").into(), head, rows: rows.take(), ..Table::default() },
    );
    Some((table, pin_notes(app, &picture.pins)).into_any())
}

/// What a pinned run's numbers must be read with, unless it is said of this run already.
fn pin_notes(app: App, pins: &[Pinned]) -> AnyView {
    let said = app.caveats();
    let notes = pins.iter().zip(1..).flat_map(|(pin, number)| {
        let new = pin.notes.iter().filter(|note| !said.contains(&note.text));
        new.map(move |note| Message::new(note.level, say!("Pin {number}: {note}")))
    });
    super::notices::messages(&notes.collect::<Vec<_>>())
}
