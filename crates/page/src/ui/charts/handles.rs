//! Handles on the measures' bars, to drag or to move with the arrow keys.

use crate::measures::{BarDrag, BarPart, draggable_parts};
use crate::ui::state::App;
use denguelab_document::chart::{Chart, Frame};
use denguelab_document::words;
use denguelab_scenario::page::Bar;
use denguelab_scenario::{keys, parse_number};
use denguelab_words::say;
use leptos::prelude::*;
use web_sys::{Element, KeyboardEvent, PointerEvent};

/// The least width of the handle that moves a whole bar, in pixels.
const MIN_MIDDLE_WIDTH: f64 = 28.0;

#[derive(Clone, PartialEq, Eq, Hash)]
struct HandleId {
    measure_key: String,
    part: BarPart,
}

#[component]
pub fn BarHandles(chart: Memo<Option<Chart>>, frame: Memo<Option<Frame>>) -> impl IntoView {
    let app = App::from_context();
    let is_locked = move |measure_key: &str| {
        app.address.with(|link| {
            let sliders = link.get(keys::EMBED_SLIDERS).unwrap_or_default();
            link.lists_parts() && !sliders.split(',').any(|name| name == measure_key)
        })
    };
    let handle_ids = Memo::new(move |_| {
        let has_bars = chart
            .read()
            .as_ref()
            .is_some_and(|chart| !chart.bars.is_empty());
        let mut ids = Vec::new();
        if !has_bars {
            return ids;
        }
        for measure in app.measures.get() {
            if is_locked(&measure.key) {
                continue;
            }
            for part in draggable_parts(&measure) {
                let measure_key = measure.key.clone();
                ids.push(HandleId { measure_key, part });
            }
        }
        ids
    });
    let handle = move |id: HandleId| view! { <BarHandle id chart frame /> };
    view! { <For each=move || handle_ids.get() key=Clone::clone children=handle /> }
}

/// A measure's bar, and the index of its lane above the plot.
#[derive(Clone, PartialEq)]
struct BarInLane {
    bar: Bar,
    lane: usize,
}

fn find_bar(chart: &Chart, measure_key: &str) -> Option<BarInLane> {
    let lane = chart
        .bars
        .iter()
        .position(|bar| bar.key.as_deref() == Some(measure_key))?;
    let bar = chart.bars[lane].clone();
    Some(BarInLane { bar, lane })
}

/// A drag by the pointer that is under way.
#[derive(Clone)]
struct PointerDrag {
    bar_drag: BarDrag,
    start_x: i32,
    days_per_pixel: f64,
}

#[derive(Clone, Copy)]
struct Handle {
    app: App,
    measure_key: StoredValue<String>,
    part: BarPart,
    chart: Memo<Option<Chart>>,
    frame: Memo<Option<Frame>>,
    bar: Memo<Option<BarInLane>>,
    pointer_drag: StoredValue<Option<PointerDrag>>,
}

impl Handle {
    /// The handle's position as CSS; `None` if it is outside the span in view.
    fn style(self) -> Option<String> {
        let BarInLane { bar, lane } = self.bar.get()?;
        let frame = self.frame.get()?;
        let start = frame.x(bar.from);
        let end = frame.x(bar.to);
        let (left, right) = match self.part {
            BarPart::Start => (start, start),
            BarPart::Whole => (start.max(frame.left), end.min(frame.right)),
            BarPart::End => (end, end),
        };
        let is_in_view = frame.left - 1.0 <= left && left <= right && right <= frame.right + 1.0;
        if !is_in_view {
            return None;
        }
        // The handles of a narrow bar are moved apart, so that its middle can be dragged.
        let padding = 0.5 * (MIN_MIDDLE_WIDTH - (end - start)).max(0.0);
        let (left, right) = match self.part {
            BarPart::Start => (left - padding, right - padding),
            BarPart::Whole => (left - padding, right + padding),
            BarPart::End => (left + padding, right + padding),
        };
        let width = right - left;
        let top = frame.lane(lane);
        Some(format!("left:{left}px;width:{width}px;top:{top}px"))
    }

    fn label(self) -> Option<String> {
        let name = self.bar.get()?.bar.title;
        Some(match self.part {
            BarPart::Start => say!("{name}: start"),
            BarPart::Whole => say!("{name}: earlier or later"),
            BarPart::End => say!("{name}: end"),
        })
    }

    /// Where the model's day 0 is, on a chart of data.
    fn origin(self) -> Option<f64> {
        self.chart.read().as_ref()?.origin
    }

    /// The model's day on which the handle stands.
    fn day(self) -> Option<f64> {
        let bar = self.bar.get()?.bar;
        let x = match self.part {
            BarPart::Start | BarPart::Whole => bar.from,
            BarPart::End => bar.to,
        };
        Some(x - self.origin().unwrap_or(0.0))
    }

    /// In days: to the end of the data, or else as the link or the model sets it.
    fn run_length(self) -> Option<f64> {
        let from_data = self.chart.read().as_ref().and_then(|chart| {
            let (_, end) = chart.x_range;
            Some(end - chart.origin?)
        });
        let days_in_link = self.app.address.get(keys::DAYS);
        let from_link = days_in_link.and_then(|days| parse_number(&days).ok());
        let from_model = self.app.sheet.get().map(|sheet| sheet.default_days);
        from_data.or(from_link).or(from_model)
    }

    fn begin_drag(self) -> Option<BarDrag> {
        untrack(|| {
            let mut measures = self.app.measures.get().into_iter();
            let measure = measures.find(|measure| measure.key == *self.measure_key.read_value())?;
            Some(BarDrag {
                measure,
                part: self.part,
                first_day: self.bar.get()?.bar.from - self.origin().unwrap_or(0.0),
                run_length: self.run_length()?,
            })
        })
    }

    fn shift(self, drag: &BarDrag, days: f64) {
        let key = self.measure_key.get_value();
        let address = self.app.address;
        address.edit_in_gesture(&key, |link| drag.apply(link, days));
    }

    fn begin_pointer_drag(self, start_x: i32) -> Option<PointerDrag> {
        let frame = self.frame.get_untracked()?;
        Some(PointerDrag {
            bar_drag: self.begin_drag()?,
            start_x,
            days_per_pixel: frame.value_at(frame.left + 1.0) - frame.value_at(frame.left),
        })
    }

    fn on_pointer_down(self, event: PointerEvent) {
        event.stop_propagation();
        _ = event_target::<Element>(&event).set_pointer_capture(event.pointer_id());
        self.app.address.end_gesture();
        let drag = self.begin_pointer_drag(event.client_x());
        self.pointer_drag.set_value(drag);
    }

    fn on_pointer_move(self, event: PointerEvent) {
        event.stop_propagation();
        if let Some(drag) = self.pointer_drag.get_value() {
            let pixels = f64::from(event.client_x() - drag.start_x);
            self.shift(&drag.bar_drag, pixels * drag.days_per_pixel);
        }
    }

    fn end_pointer_drag(self) {
        self.pointer_drag.set_value(None);
        self.app.address.end_gesture();
    }

    fn on_key_down(self, event: KeyboardEvent) {
        let sign = match event.key().as_str() {
            "ArrowRight" | "ArrowUp" => 1.0,
            "ArrowLeft" | "ArrowDown" => -1.0,
            _ => return,
        };
        event.prevent_default();
        let steps = if event.shift_key() { 10.0 } else { 1.0 };
        if let Some(drag) = self.begin_drag() {
            self.shift(&drag, sign * steps * drag.step());
        }
    }
}

#[component]
fn BarHandle(
    id: HandleId,
    chart: Memo<Option<Chart>>,
    frame: Memo<Option<Frame>>,
) -> impl IntoView {
    let measure_key = StoredValue::new(id.measure_key);
    let handle = Handle {
        app: App::from_context(),
        measure_key,
        part: id.part,
        chart,
        frame,
        bar: Memo::new(move |_| find_bar(chart.read().as_ref()?, &measure_key.read_value())),
        pointer_drag: StoredValue::new(None),
    };
    let style = Memo::new(move |_| handle.style());
    let visible_class = match handle.part {
        BarPart::Start => "grip start",
        BarPart::Whole => "grip whole",
        BarPart::End => "grip end",
    };
    let class = move || {
        if style.read().is_some() {
            visible_class
        } else {
            "absent"
        }
    };
    let day_text = move || handle.day().map(words::day);
    view! {
        <div
            class=class
            style=style
            role="slider"
            tabindex="0"
            aria-label=move || handle.label()
            aria-valuemin="0"
            aria-valuemax=move || handle.run_length()
            aria-valuenow=move || handle.day()
            aria-valuetext=day_text
            data-day=day_text
            on:pointerdown=move |event| handle.on_pointer_down(event)
            on:pointermove=move |event| handle.on_pointer_move(event)
            on:lostpointercapture=move |_| handle.end_pointer_drag()
            on:keydown=move |event| handle.on_key_down(event)
        ></div>
    }
}
