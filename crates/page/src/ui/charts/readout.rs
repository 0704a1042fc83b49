//! The values under the cursor of a chart.

use crate::ui::widgets::Swatch;
use denguelab_document::chart::{Chart, Frame};
use denguelab_document::format;
use leptos::prelude::*;

/// The most values read out at once.
const READINGS: usize = 14;

pub fn readout(chart: &Chart, frame: &Frame, point: (f64, f64), dark: bool) -> Option<AnyView> {
    if chart.y_range.is_none() {
        return at_time(chart, frame, point.0, dark);
    }
    let ((left, top), heading, text) =
        chart.read_plane(frame, Some(point).filter(|&point| frame.holds(point))?);
    let label = (!heading.is_empty() || !text.is_empty()).then(|| {
        view! { <div class="readout" style=format!("{};top:{}px", beside(left, frame), (top - 56.0).max(0.0))><strong>{heading}</strong> <div>{text}</div></div> }
    });
    Some(
        view! { <div class="dot" style=format!("left:{left}px;top:{top}px")></div> {label} }
            .into_any(),
    )
}

/// Puts the box on the side of the cursor that has more room.
fn beside(left: f64, frame: &Frame) -> String {
    if left < 0.5 * (frame.left + frame.right) {
        format!("left:{}px", left + 12.0)
    } else {
        format!("right:calc(100% - {}px)", left - 12.0)
    }
}

/// A rule at the point nearest to `position`, with each line's value there.
fn at_time(chart: &Chart, frame: &Frame, position: f64, dark: bool) -> Option<AnyView> {
    let first = chart.traces.first()?;
    let point = first.nearest(frame.value_at(position))?;
    let x = first.x[point];
    let left = frame.x(x).clamp(frame.left, frame.right);
    let readings: Vec<_> = chart
        .traces
        .iter()
        .filter(|trace| !trace.label.is_empty())
        .take(READINGS)
        .filter_map(|trace| Some((trace, trace.y[trace.nearest(x)?])))
        .collect();
    let dots = readings.iter().filter(|(_, y)| frame.holds((left, frame.y(*y)))).map(|(trace, y)| {
        view! { <div class="dot" style=format!("left:{left}px;top:{}px;background:{}", frame.y(*y), trace.stroke.ink.css(dark))></div> }
    });
    let rows = readings.iter().map(|(trace, y)| view! { <div><Swatch stroke=trace.stroke /> <span>{trace.label.clone()}</span> <b>{format::number(*y, 4)}</b></div> });
    let view = view! {
        <div class="rule" style=format!("left:{left}px;top:{}px;height:{}px", frame.top, frame.bottom - frame.top)></div>
        {dots.collect_view()}
        <div class="readout" style=beside(left, frame)><strong>{first.heading(point, &chart.horizontal)}</strong> {rows.collect_view()}</div>
    };
    Some(view.into_any())
}
