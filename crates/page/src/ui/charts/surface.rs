//! A chart with its values under the pointer, a finger or the arrow keys.

use super::canvas::keep_painted;
use super::grips::Grips;
use super::readout::readout;
use crate::ui::state::{App, Exhibit};
use denguelab_document::chart::{Chart, Frame};
use leptos::html::{Canvas, Div};
use leptos::prelude::*;
use web_sys::{KeyboardEvent, PointerEvent};

/// The pixels that a drag must cover to zoom.
const SHORTEST_DRAG: f64 = 12.0;

/// Hears of a span of the horizontal axis that was dragged over, or `None` for a double click.
pub type Zoom = Callback<Option<(f64, f64)>>;

/// Shows nothing while there is no chart.
#[component]
pub fn Plot(chart: Memo<Option<Chart>>, #[prop(optional)] zoom: Option<Zoom>) -> impl IntoView {
    view! { <Show when=move || chart.read().is_some()><Surface chart zoom /></Show> }
}

#[component]
fn Surface(chart: Memo<Option<Chart>>, zoom: Option<Zoom>) -> impl IntoView {
    let app = App::here();
    let (container, canvas) = (NodeRef::<Div>::new(), NodeRef::<Canvas>::new());
    app.exhibits.add(Exhibit::Chart(chart, container));
    let frame = keep_painted(chart, container, canvas, Frame::new);

    // Both are in pixels from the top left.
    let (cursor, drag_start) = (
        RwSignal::new(None::<(f64, f64)>),
        RwSignal::new(None::<f64>),
    );
    let position = move |event: &web_sys::MouseEvent| {
        let bounds = container.get_untracked()?.get_bounding_client_rect();
        Some((
            f64::from(event.client_x()) - bounds.left(),
            f64::from(event.client_y()) - bounds.top(),
        ))
    };
    let click = move |point: Option<(f64, f64)>| {
        let (frame, chart) = (
            frame.get_untracked()?,
            chart
                .get_untracked()
                .filter(|chart| chart.click.is_some())?,
        );
        let (x, y) = point.filter(|&point| frame.holds(point))?;
        app.address
            .edit(|link| chart.click_at(link, [frame.value_at(x), frame.height_at(y)]));
        Some(())
    };
    let selectable = move || chart.read_untracked().as_ref()?.selection.clone();
    let choose = move |span: Option<(f64, f64)>| {
        zoom.iter().for_each(|zoom| zoom.run(span));
        selectable()
            .iter()
            .for_each(|selection| app.address.edit(|link| selection.apply(link, span)));
    };
    let press = move |event: PointerEvent| {
        cursor.set(position(&event));
        // A finger that moves across a chart reads its values rather than zoom.
        if event.button() == 0
            && (selectable().is_some() || (zoom.is_some() && event.pointer_type() == "mouse"))
        {
            drag_start.set(position(&event).map(|point| point.0));
            container
                .get_untracked()
                .map(|element| element.set_pointer_capture(event.pointer_id()));
        }
    };
    let release = move |event: PointerEvent| {
        let span = drag_start
            .get_untracked()
            .zip(position(&event))
            .zip(frame.get_untracked());
        drag_start.set(None);
        let Some(((a, (b, _)), frame)) = span else {
            return;
        };
        let (from, to) = (frame.value_at(a.min(b)), frame.value_at(a.max(b)));
        if frame.x(to) - frame.x(from) >= SHORTEST_DRAG {
            choose(Some((from, to)));
        }
    };
    let step = move |event: KeyboardEvent| {
        let Some(Frame {
            left,
            right,
            top,
            bottom,
            ..
        }) = frame.get_untracked()
        else {
            return;
        };
        let is_plane = chart
            .read_untracked()
            .as_ref()
            .is_some_and(|chart| chart.y_range.is_some());
        let share = if event.shift_key() { 0.1 } else { 0.01 };
        let (across, up, middle) = (
            share * (right - left),
            2.0 * share * (bottom - top),
            0.5 * (top + bottom),
        );
        let moved = match (event.key().as_str(), cursor.get_untracked()) {
            ("ArrowRight", Some((x, y))) => Some((x + across, y)),
            ("ArrowLeft", Some((x, y))) => Some((x - across, y)),
            ("ArrowUp", Some((x, y))) if is_plane => Some((x, y - up)),
            ("ArrowDown", Some((x, y))) if is_plane => Some((x, y + up)),
            ("ArrowRight" | "Home", _) => Some((left, middle)),
            ("ArrowLeft" | "End", _) => Some((right, middle)),
            ("Enter", point) => click(point).and(point),
            ("Escape", _) => None,
            _ => return,
        };
        event.prevent_default();
        cursor.set(moved.map(|(x, y)| (x.clamp(left, right), y.clamp(top, bottom))));
    };
    let selection = move || {
        let (a, (b, _), frame) = (drag_start.get()?, cursor.get()?, frame.get()?);
        let [from, to] = [a.min(b), a.max(b)].map(|x| x.clamp(frame.left, frame.right));
        let style = format!(
            "left:{from}px;width:{}px;top:{}px;height:{}px",
            to - from,
            frame.top,
            frame.bottom - frame.top
        );
        Some(view! { <div class="selection" style=style></div> })
    };
    let readout = move || {
        let (point, frame) = (cursor.get()?, frame.get()?);
        readout(chart.read().as_ref()?, &frame, point, app.dark.get())
    };
    let leave = move |event: PointerEvent| {
        if event.pointer_type() == "mouse" {
            cursor.set(None);
        }
    };
    view! {
        <div
            class="chart"
            node_ref=container
            style:height=move || Some(format!("{}px", chart.read().as_ref()?.height?))
            on:click=move |event| click(position(&event)).unwrap_or_default()
            on:pointerdown=press
            on:pointermove=move |event| cursor.set(position(&event))
            on:pointerup=release
            on:pointercancel=move |_| drag_start.set(None)
            on:pointerleave=leave
            on:dblclick=move |_| choose(None)
        >
            <canvas
                node_ref=canvas
                tabindex="0"
                role="img"
                aria-label=move || chart.read().as_ref().map(Chart::summary)
                on:keydown=step
                on:blur=move |_| cursor.set(None)
            ></canvas>
            <Grips chart frame />
            {selection}
            <div aria-live="polite">{readout}</div>
        </div>
    }
}
