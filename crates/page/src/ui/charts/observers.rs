//! An element's size and visibility as signals, from `ResizeObserver` and `IntersectionObserver`.

use leptos::html::Div;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{HtmlCanvasElement, IntersectionObserver, IntersectionObserverEntry, ResizeObserver};

#[derive(Clone, Copy, Default)]
pub struct Size {
    /// In CSS pixels.
    pub width: f64,
    pub height: f64,
    /// The screen's pixels to each of those.
    pub pixel_ratio: f64,
}

/// Whether a canvas is above or below the window. Asking makes the browser lay the page out, so
/// [`observe_visibility`] is cheaper.
pub fn is_off_screen(canvas: &HtmlCanvasElement) -> bool {
    let bounds = canvas.get_bounding_client_rect();
    let window_height = window().inner_height().unwrap_or_default().as_f64();
    bounds.bottom() < 0.0 || window_height.is_some_and(|height| bounds.top() > height)
}

/// Disconnects an observer when it is dropped, and keeps its callback alive until then.
struct ObserverGuard {
    disconnect: Box<dyn Fn()>,
    _callback: Box<dyn AsRef<JsValue>>,
}

impl Drop for ObserverGuard {
    fn drop(&mut self) {
        (self.disconnect)();
    }
}

/// Whether the element is on screen; `None` until the browser's first report.
pub fn observe_visibility(element: NodeRef<Div>) -> ReadSignal<Option<bool>> {
    let (is_visible, set_visible) = signal(None);
    Effect::new(move |_| {
        let element = element.get()?;
        let callback = Closure::<dyn Fn(_)>::new(move |entries: Vec<IntersectionObserverEntry>| {
            set_visible.set(entries.last().map(|latest| latest.is_intersecting()));
        });
        let observer = IntersectionObserver::new(callback.as_ref().unchecked_ref()).ok()?;
        observer.observe(&element);
        Some(StoredValue::new_local(ObserverGuard {
            disconnect: Box::new(move || observer.disconnect()),
            _callback: Box::new(callback),
        }))
    });
    is_visible
}

pub fn observe_size(element: NodeRef<Div>) -> ReadSignal<Size> {
    let (size, set_size) = signal(Size::default());
    Effect::new(move |_| {
        let element = element.get()?;
        let measured = element.clone();
        let callback = Closure::<dyn Fn()>::new(move || {
            set_size.set(Size {
                width: measured.client_width().into(),
                height: measured.client_height().into(),
                pixel_ratio: window().device_pixel_ratio(),
            });
        });
        let observer = ResizeObserver::new(callback.as_ref().unchecked_ref()).ok()?;
        observer.observe(&element);
        Some(StoredValue::new_local(ObserverGuard {
            disconnect: Box::new(move || observer.disconnect()),
            _callback: Box::new(callback),
        }))
    });
    size
}
