//! A chart on a canvas, with its values under the pointer, a finger or the arrow keys.

use super::reactive::{effect, follow, live, memo};
use super::text::swatch;
use crate::chart::{Chart, Frame, SUBPIXELS, paint};
use crate::format;
use leptos::html::{Canvas, Div};
use leptos::prelude::*;
use plotters_canvas::CanvasBackend;
use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, KeyboardEvent, PointerEvent, ResizeObserver};

/// The pixels that a drag must cover to zoom.
const SHORTEST_DRAG: f64 = 12.0;
/// The most values read out at once.
const READINGS: usize = 14;

/// Hears of a span of the horizontal axis that was dragged over, or `None` for a double click.
pub type Zoom = Callback<Option<(f64, f64)>>;

/// The canvas's width and height in CSS pixels, and the screen's pixels to each.
type Size = (f64, f64, f64);

fn draw(
    canvas: HtmlCanvasElement,
    chart: &Chart,
    frame: &Frame,
    (width, height, density): Size,
    dark: bool,
) -> Option<()> {
    canvas.set_width((width * density).round() as u32);
    canvas.set_height((height * density).round() as u32);
    let context: CanvasRenderingContext2d = canvas.get_context("2d").ok()??.unchecked_into();
    context.scale(density / SUBPIXELS, density / SUBPIXELS).ok()?;
    context.set_line_join("round");
    paint(&mut CanvasBackend::with_canvas_object(canvas)?, chart, frame, dark)
}

fn follow_size(element: NodeRef<Div>) -> RwSignal<Size> {
    let size = RwSignal::new((0.0, 0.0, 1.0));
    effect(move || {
        let element = element.get()?;
        let measured = element.clone();
        let measure = Closure::<dyn Fn()>::new(move || {
            size.try_set((
                measured.client_width().into(),
                measured.client_height().into(),
                window().device_pixel_ratio(),
            ));
        });
        let observer = ResizeObserver::new(measure.as_ref().unchecked_ref()).ok()?;
        observer.observe(&element);
        let kept = StoredValue::new_local((observer, measure));
        on_cleanup(move || kept.try_with_value(|kept| kept.0.disconnect()).unwrap_or_default());
        Some(())
    });
    size
}

/// Shows nothing while there is no chart.
pub fn chart(chart: Memo<Option<Chart>>, dark: RwSignal<bool>, zoom: Option<Zoom>) -> AnyView {
    let exists = memo(move || chart.read().is_some());
    live(move || exists.get().then(|| surface(chart, dark, zoom)))
}

/// A key to a chart's lines, if it has several.
pub fn key(chart: Memo<Option<Chart>>, dark: RwSignal<bool>) -> AnyView {
    let entries = memo(move || {
        chart
            .read()
            .iter()
            .flat_map(|chart| &chart.traces)
            .map(|trace| (trace.label.clone(), trace.stroke))
            .collect::<Vec<_>>()
    });
    let entry = move |(label, stroke)| view! { <span class="entry">{swatch(stroke, dark)} {label}</span> };
    live(move || {
        Some(entries.get())
            .filter(|entries| entries.len() > 1)
            .map(|entries| view! { <div class="legend">{entries.into_iter().map(entry).collect_view()}</div> })
    })
}

fn surface(chart: Memo<Option<Chart>>, dark: RwSignal<bool>, zoom: Option<Zoom>) -> AnyView {
    let (container, canvas) = (NodeRef::<Div>::new(), NodeRef::<Canvas>::new());
    let size = follow_size(container);
    let frame = memo(move || {
        let (width, height, _) = size.get();
        chart.read().as_ref().filter(|_| width > 0.0).map(|chart| Frame::new(chart, width, height))
    });
    effect(move || {
        let frame = frame.get()?;
        draw(canvas.get()?, chart.read().as_ref()?, &frame, size.get(), dark.get())
    });

    // Both are horizontal positions in pixels.
    let (cursor, drag_start) = (RwSignal::new(None::<f64>), RwSignal::new(None::<f64>));
    let position = move |event: &PointerEvent| {
        container.get_untracked().map(|element| f64::from(event.client_x()) - element.get_bounding_client_rect().left())
    };
    let press = move |event: PointerEvent| {
        cursor.set(position(&event));
        // A finger that moves across the chart reads its values instead.
        if zoom.is_some() && event.pointer_type() == "mouse" && event.button() == 0 {
            drag_start.set(position(&event));
            container.get_untracked().map(|element| element.set_pointer_capture(event.pointer_id()));
        }
    };
    let release = move |event: PointerEvent| {
        let span = drag_start.get_untracked().zip(position(&event)).zip(frame.get_untracked());
        drag_start.set(None);
        let Some((((a, b), frame), zoom)) = span.zip(zoom) else { return };
        let (from, to) = (frame.value_at(a.min(b)), frame.value_at(a.max(b)));
        if frame.x(to) - frame.x(from) >= SHORTEST_DRAG {
            zoom.run(Some((from, to)));
        }
    };
    let step = move |event: KeyboardEvent| {
        let Some(Frame { left, right, .. }) = frame.get_untracked() else { return };
        let stride = (right - left) / if event.shift_key() { 10.0 } else { 100.0 };
        let moved = match (event.key().as_str(), cursor.get_untracked()) {
            ("ArrowRight", Some(x)) => Some(x + stride),
            ("ArrowLeft", Some(x)) => Some(x - stride),
            ("ArrowRight" | "Home", _) => Some(left),
            ("ArrowLeft" | "End", _) => Some(right),
            ("Escape", _) => None,
            _ => return,
        };
        event.prevent_default();
        cursor.set(moved.map(|x| x.clamp(left, right)));
    };
    let selection = live(move || {
        let (a, b, frame) = (drag_start.get()?, cursor.get()?, frame.get()?);
        let [from, to] = [a.min(b), a.max(b)].map(|x| x.clamp(frame.left, frame.right));
        Some(
            view! { <div class="selection" style=format!("left:{from}px;width:{}px;top:{}px;height:{}px", to - from, frame.top, frame.bottom - frame.top)></div> },
        )
    });
    let readout = live(move || {
        let (x, frame) = (cursor.get()?, frame.get()?);
        readout(chart.read().as_ref()?, &frame, x, dark)
    });
    view! {
        <div
            class="chart"
            node_ref=container
            on:pointerdown=press
            on:pointermove=move |event| cursor.set(position(&event))
            on:pointerup=release
            on:pointercancel=move |_| drag_start.set(None)
            on:pointerleave=move |event| {
                if event.pointer_type() == "mouse" {
                    cursor.set(None);
                }
            }
            on:dblclick=move |_| zoom.into_iter().for_each(|zoom| zoom.run(None))
        >
            <canvas node_ref=canvas tabindex="0" role="img" aria-label=follow(move || chart.read().as_ref().map(Chart::summary)) on:keydown=step on:blur=move |_| cursor.set(None)></canvas>
            {selection}
            <div aria-live="polite">{readout}</div>
        </div>
    }
    .into_any()
}

/// A rule at the point nearest to `position`, with each line's value there.
fn readout(chart: &Chart, frame: &Frame, position: f64, dark: RwSignal<bool>) -> Option<AnyView> {
    let first = chart.traces.first()?;
    let x = first.x[first.nearest(frame.value_at(position))?];
    let left = frame.x(x).clamp(frame.left, frame.right);
    let readings: Vec<_> =
        chart.traces.iter().take(READINGS).filter_map(|trace| Some((trace, trace.y[trace.nearest(x)?]))).collect();
    let dots = readings.iter().filter(|(_, y)| frame.holds((left, frame.y(*y)))).map(|(trace, y)| {
        view! { <div class="dot" style=format!("left:{left}px;top:{}px;background:{}", frame.y(*y), trace.stroke.ink.css(dark.get()))></div> }
    });
    let rows = readings.iter().map(|(trace, y)| view! { <div>{swatch(trace.stroke, dark)} <span>{trace.label.clone()}</span> <b>{format::number(*y, 4)}</b></div> });
    // The box lies on the side of the rule that has more room.
    let side = if left < 0.5 * (frame.left + frame.right) {
        format!("left:{}px", left + 12.0)
    } else {
        format!("right:calc(100% - {}px)", left - 12.0)
    };
    let view = view! {
        <div class="rule" style=format!("left:{left}px;top:{}px;height:{}px", frame.top, frame.bottom - frame.top)></div>
        {dots.collect_view()}
        <div class="readout" style=side><strong>{chart.horizontal.describe(x)}</strong> {rows.collect_view()}</div>
    };
    Some(view.into_any())
}
