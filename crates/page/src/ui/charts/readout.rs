//! The values under the cursor of a chart.

use super::interaction::Point;
use crate::ui::widgets::Swatch;
use denguelab_document::chart::{Chart, Frame, Trace};
use denguelab_document::format;
use leptos::prelude::*;

/// The most values shown at once.
const MAX_READINGS: usize = 14;

pub fn readout(chart: &Chart, frame: &Frame, cursor: Point, is_dark: bool) -> Option<AnyView> {
    let is_plane = chart.y_range.is_some();
    if is_plane {
        plane_readout(chart, frame, cursor)
    } else {
        series_readout(chart, frame, cursor.x, is_dark)
    }
}

/// The CSS that puts the box on the side of `x` that has more room.
fn box_position(x: f64, frame: &Frame) -> String {
    if x < 0.5 * (frame.left + frame.right) {
        format!("left:{}px", x + 12.0)
    } else {
        format!("right:calc(100% - {}px)", x - 12.0)
    }
}

/// A dot at the point that is read, with a box that describes it.
fn plane_readout(chart: &Chart, frame: &Frame, cursor: Point) -> Option<AnyView> {
    if !cursor.is_within(frame) {
        return None;
    }
    let ((left, top), heading, text) = chart.read_plane(frame, (cursor.x, cursor.y));
    let has_description = !heading.is_empty() || !text.is_empty();
    let description = has_description.then(|| {
        let box_top = (top - 56.0).max(0.0);
        let style = format!("{};top:{box_top}px", box_position(left, frame));
        view! {
            <div class="readout" style=style>
                <strong>{heading}</strong>
                <div>{text}</div>
            </div>
        }
    });
    let readout = view! {
        <div class="dot" style=format!("left:{left}px;top:{top}px")></div>
        {description}
    };
    Some(readout.into_any())
}

struct Reading<'a> {
    trace: &'a Trace,
    value: f64,
}

/// The value of each labelled trace at its point nearest to `x`.
fn readings_at(chart: &Chart, x: f64) -> Vec<Reading<'_>> {
    let labelled = chart.traces.iter().filter(|trace| !trace.label.is_empty());
    let mut readings = Vec::new();
    for trace in labelled.take(MAX_READINGS) {
        if let Some(point) = trace.nearest(x) {
            let value = trace.y[point];
            readings.push(Reading { trace, value });
        }
    }
    readings
}

/// A vertical rule at the point nearest to the cursor, with each line's value there.
fn series_readout(chart: &Chart, frame: &Frame, cursor_x: f64, is_dark: bool) -> Option<AnyView> {
    let first_trace = chart.traces.first()?;
    let point = first_trace.nearest(frame.value_at(cursor_x))?;
    let x = first_trace.x[point];
    let left = frame.x(x).clamp(frame.left, frame.right);

    let mut dots = Vec::new();
    let mut rows = Vec::new();
    for Reading { trace, value } in readings_at(chart, x) {
        let top = frame.y(value);
        if frame.holds((left, top)) {
            let colour = trace.stroke.ink.css(is_dark);
            let style = format!("left:{left}px;top:{top}px;background:{colour}");
            dots.push(view! { <div class="dot" style=style></div> });
        }
        rows.push(view! {
            <div>
                <Swatch stroke=trace.stroke />
                <span>{trace.label.clone()}</span>
                <b>{format::number(value, 4)}</b>
            </div>
        });
    }

    let height = frame.bottom - frame.top;
    let rule_style = format!("left:{left}px;top:{}px;height:{height}px", frame.top);
    let readout = view! {
        <div class="rule" style=rule_style></div>
        {dots}
        <div class="readout" style=box_position(left, frame)>
            <strong>{first_trace.heading(point, &chart.horizontal)}</strong>
            {rows}
        </div>
    };
    Some(readout.into_any())
}
