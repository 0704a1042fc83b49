//! Handles on the measures' bars, to drag or to move with the arrow keys.

use crate::measures::{Grip, Hold, grips};
use crate::ui::state::App;
use denguelab_document::chart::{Chart, Frame};
use denguelab_document::words::day;
use denguelab_scenario::page::Bar;
use denguelab_scenario::{keys, parse_number};
use denguelab_words::say;
use leptos::prelude::*;
use web_sys::{Element, KeyboardEvent, PointerEvent};

#[component]
pub fn Grips(chart: Memo<Option<Chart>>, frame: Memo<Option<Frame>>) -> impl IntoView {
    let measures = App::here().measures;
    let all = Memo::new(move |_| {
        let has_bars = chart
            .read()
            .as_ref()
            .is_some_and(|chart| !chart.bars.is_empty());
        let measures = if has_bars { measures.get() } else { Vec::new() };
        measures
            .iter()
            .flat_map(|own| grips(own).into_iter().map(|grip| (own.key.clone(), grip)))
            .collect::<Vec<_>>()
    });
    view! { <For each=move || all.get() key=Clone::clone children=move |(key, grip)| view! { <Handle key grip chart frame /> } /> }
}

#[component]
fn Handle(
    key: String,
    grip: Grip,
    chart: Memo<Option<Chart>>,
    frame: Memo<Option<Frame>>,
) -> impl IntoView {
    let (app, key) = (App::here(), StoredValue::new(key));
    let bar: Memo<Option<(usize, Bar)>> = Memo::new(move |_| {
        chart
            .read()
            .as_ref()?
            .bars
            .iter()
            .cloned()
            .enumerate()
            .find(|(_, bar)| bar.key.as_ref() == Some(&*key.read_value()))
    });
    let style = Memo::new(move |_| {
        let ((lane, bar), frame) = (bar.get()?, frame.get()?);
        let (from, to) = (frame.x(bar.from), frame.x(bar.to));
        let (left, right) = match grip {
            Grip::Start => (from, from),
            Grip::Whole => (from.max(frame.left), to.min(frame.right)),
            Grip::End => (to, to),
        };
        let is_in_view = frame.left - 1.0 <= left && left <= right && right <= frame.right + 1.0;
        is_in_view.then(|| {
            format!(
                "left:{left}px;width:{}px;top:{}px",
                right - left,
                frame.lane(lane)
            )
        })
    });
    let origin = move || chart.read().as_ref()?.origin;
    let days = move || {
        let of_data = origin()
            .zip(chart.read().as_ref())
            .map(|(origin, chart)| chart.x_range.1 - origin);
        let own = app
            .address
            .get(keys::DAYS)
            .and_then(|days| parse_number(&days).ok());
        of_data
            .or(own)
            .or(app.sheet.get().map(|sheet| sheet.default_days))
    };
    let take_hold = move || {
        let measure = app
            .measures
            .get()
            .into_iter()
            .find(|own| own.key == *key.read_value())?;
        Some(Hold {
            measure,
            grip,
            from: bar.get()?.1.from - origin().unwrap_or(0.0),
            days: days()?,
        })
    };
    let drag = move |hold: &Hold, by: f64| {
        app.address
            .edit_in_gesture(&key.get_value(), |link| hold.drag(link, by))
    };

    // With the pointer's first position, and the days in a pixel.
    let held = StoredValue::new(None::<(Hold, i32, f64)>);
    let press = move |event: PointerEvent| {
        event.stop_propagation();
        event_target::<Element>(&event)
            .set_pointer_capture(event.pointer_id())
            .unwrap_or_default();
        app.address.end_gesture();
        let scale = frame
            .get_untracked()
            .map(|own| own.value_at(own.left + 1.0) - own.value_at(own.left));
        held.set_value(
            untrack(take_hold)
                .zip(scale)
                .map(|(hold, scale)| (hold, event.client_x(), scale)),
        );
    };
    let follow = move |event: PointerEvent| {
        event.stop_propagation();
        if let Some((hold, origin, scale)) = held.get_value() {
            drag(&hold, f64::from(event.client_x() - origin) * scale);
        }
    };
    let release = move |_| {
        held.set_value(None);
        app.address.end_gesture();
    };
    let step = move |event: KeyboardEvent| {
        let sign = match event.key().as_str() {
            "ArrowRight" | "ArrowUp" => 1.0,
            "ArrowLeft" | "ArrowDown" => -1.0,
            _ => return,
        };
        event.prevent_default();
        let steps = if event.shift_key() { 10.0 } else { 1.0 };
        untrack(take_hold)
            .iter()
            .for_each(|hold| drag(hold, sign * steps * hold.unit()));
    };
    let label = move || {
        let name = bar.get()?.1.title;
        Some(match grip {
            Grip::Start => say!("{name}: start"),
            Grip::Whole => say!("{name}: earlier or later"),
            Grip::End => say!("{name}: end"),
        })
    };
    let value = move || {
        let (_, bar) = bar.get()?;
        Some(if grip == Grip::End { bar.to } else { bar.from } - origin().unwrap_or(0.0))
    };
    let class = match grip {
        Grip::Start => "grip start",
        Grip::Whole => "grip whole",
        Grip::End => "grip end",
    };
    view! {
        <div
            class=move || if style.read().is_some() { class } else { "absent" }
            style=style
            role="slider"
            tabindex="0"
            aria-label=label
            aria-valuemin="0"
            aria-valuemax=days
            aria-valuenow=value
            aria-valuetext=move || value().map(day)
            data-day=move || value().map(day)
            on:pointerdown=press
            on:pointermove=follow
            on:lostpointercapture=release
            on:keydown=step
        ></div>
    }
}
