//! What the pointer, a finger and the keyboard do on a chart: move its cursor, click on it, and
//! select a span of its horizontal axis.

use crate::browser::Address;
use denguelab_document::chart::{Chart, Frame, Selection};
use leptos::html::Div;
use leptos::prelude::*;
use web_sys::{KeyboardEvent, MouseEvent, Node, PointerEvent};

/// The pixels that a drag must cover to select a span.
const MIN_DRAG_WIDTH: f64 = 12.0;

/// Called with a span of the horizontal axis that was dragged over, or `None` for a double click.
pub type Zoom = Callback<Option<(f64, f64)>>;

/// In pixels from the chart's top left.
#[derive(Clone, Copy)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    pub fn is_within(self, frame: &Frame) -> bool {
        frame.holds((self.x, self.y))
    }

    fn clamp(self, frame: &Frame) -> Self {
        Self {
            x: self.x.clamp(frame.left, frame.right),
            y: self.y.clamp(frame.top, frame.bottom),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Interaction {
    pub address: Address,
    pub chart: Memo<Option<Chart>>,
    pub frame: Memo<Option<Frame>>,
    pub container: NodeRef<Div>,
    pub zoom: Option<Zoom>,
    /// Where the values are read.
    pub cursor: RwSignal<Option<Point>>,
    /// Where the drag that is under way began.
    pub drag_start_x: RwSignal<Option<f64>>,
    /// Where a finger came down, until it is lifted.
    pub touch_start: StoredValue<Option<Point>>,
}

impl Interaction {
    fn position_of(self, event: &MouseEvent) -> Option<Point> {
        let bounds = self.container.get_untracked()?.get_bounding_client_rect();
        Some(Point {
            x: f64::from(event.client_x()) - bounds.left(),
            y: f64::from(event.client_y()) - bounds.top(),
        })
    }

    /// Makes the change to the link that the chart asks for on a click. Returns `None` if a click
    /// there does nothing.
    fn click(self, point: Point) -> Option<()> {
        let frame = self.frame.get_untracked()?;
        let chart = self.chart.get_untracked()?;
        if chart.click.is_none() || !point.is_within(&frame) {
            return None;
        }
        let coordinates = [frame.value_at(point.x), frame.height_at(point.y)];
        self.address.edit(|link| chart.click_at(link, coordinates));
        Some(())
    }

    /// What a selected span does to the link, if the chart says.
    fn selection(self) -> Option<Selection> {
        self.chart.read_untracked().as_ref()?.selection.clone()
    }

    /// `None` clears the zoom and the selection.
    pub fn select(self, span: Option<(f64, f64)>) {
        if let Some(zoom) = self.zoom {
            zoom.run(span);
        }
        if let Some(selection) = self.selection() {
            self.address.edit(|link| selection.apply(link, span));
        }
    }

    pub fn on_click(self, event: MouseEvent) {
        if let Some(point) = self.position_of(&event) {
            self.click(point);
        }
    }

    pub fn on_pointer_down(self, event: PointerEvent) {
        let position = self.position_of(&event);
        self.cursor.set(position);
        self.touch_start
            .set_value(position.filter(|_| event.pointer_type() != "mouse"));
        // A finger that moves across a chart reads its values, and does not zoom.
        let can_zoom = self.zoom.is_some() && event.pointer_type() == "mouse";
        let is_primary_button = event.button() == 0;
        if is_primary_button && (self.selection().is_some() || can_zoom) {
            self.drag_start_x.set(position.map(|point| point.x));
            if let Some(container) = self.container.get_untracked() {
                _ = container.set_pointer_capture(event.pointer_id());
            }
        }
    }

    pub fn on_pointer_move(self, event: PointerEvent) {
        self.cursor.set(self.position_of(&event));
    }

    pub fn on_pointer_up(self, event: PointerEvent) {
        let span = self.dragged_span(&event);
        self.drag_start_x.set(None);
        if span.is_some() {
            self.select(span);
        }
        // The values stay after a tap, but not after a swipe.
        if let Some(start) = self.touch_start.get_value()
            && let Some(end) = self.position_of(&event)
            && (end.x - start.x).hypot(end.y - start.y) >= MIN_DRAG_WIDTH
        {
            self.cursor.set(None);
        }
    }

    /// The browser has taken the gesture over, to scroll.
    pub fn on_pointer_cancel(self) {
        self.drag_start_x.set(None);
        self.cursor.set(None);
    }

    /// A touch anywhere else clears the values that a tap has left.
    pub fn on_pointer_down_in_window(self, event: PointerEvent) {
        let target = event_target::<Node>(&event);
        let is_within = self
            .container
            .get_untracked()
            .is_some_and(|container| container.contains(Some(&target)));
        if !is_within && self.cursor.read_untracked().is_some() {
            self.cursor.set(None);
        }
    }

    /// The span of the drag that this event ends, in the axis's units; `None` if it is too short.
    fn dragged_span(self, event: &PointerEvent) -> Option<(f64, f64)> {
        let start_x = self.drag_start_x.get_untracked()?;
        let end_x = self.position_of(event)?.x;
        let frame = self.frame.get_untracked()?;
        let from = frame.value_at(start_x.min(end_x));
        let to = frame.value_at(start_x.max(end_x));
        (frame.x(to) - frame.x(from) >= MIN_DRAG_WIDTH).then_some((from, to))
    }

    /// A finger leaves whenever it is lifted.
    pub fn on_pointer_leave(self, event: PointerEvent) {
        if event.pointer_type() == "mouse" {
            self.cursor.set(None);
        }
    }

    pub fn on_key_down(self, event: KeyboardEvent) {
        let Some(frame) = self.frame.get_untracked() else {
            return;
        };
        let is_plane = self
            .chart
            .read_untracked()
            .as_ref()
            .is_some_and(|chart| chart.y_range.is_some());
        let fraction = if event.shift_key() { 0.1 } else { 0.01 };
        let x_step = fraction * (frame.right - frame.left);
        let y_step = 2.0 * fraction * (frame.bottom - frame.top);
        let middle = 0.5 * (frame.top + frame.bottom);

        let cursor = match (event.key().as_str(), self.cursor.get_untracked()) {
            ("ArrowRight", Some(Point { x, y })) => Some(Point::new(x + x_step, y)),
            ("ArrowLeft", Some(Point { x, y })) => Some(Point::new(x - x_step, y)),
            ("ArrowUp", Some(Point { x, y })) if is_plane => Some(Point::new(x, y - y_step)),
            ("ArrowDown", Some(Point { x, y })) if is_plane => Some(Point::new(x, y + y_step)),
            ("ArrowRight" | "Home", _) => Some(Point::new(frame.left, middle)),
            ("ArrowLeft" | "End", _) => Some(Point::new(frame.right, middle)),
            ("Enter", Some(point)) => self.click(point).map(|()| point),
            ("Enter" | "Escape", _) => None,
            _ => return,
        };
        event.prevent_default();
        self.cursor.set(cursor.map(|point| point.clamp(&frame)));
    }

    /// The position, as CSS, of the shading over the span that is being dragged.
    pub fn drag_style(self) -> Option<String> {
        let start_x = self.drag_start_x.get()?;
        let end_x = self.cursor.get()?.x;
        let frame = self.frame.get()?;
        let left = start_x.min(end_x).clamp(frame.left, frame.right);
        let right = start_x.max(end_x).clamp(frame.left, frame.right);
        let width = right - left;
        let top = frame.top;
        let height = frame.bottom - top;
        Some(format!(
            "left:{left}px;width:{width}px;top:{top}px;height:{height}px"
        ))
    }
}
