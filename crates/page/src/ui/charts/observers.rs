//! A chart's size and whether it is in sight, as the browser reports them.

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
    pub density: f64,
}

pub fn is_out_of_sight(canvas: &HtmlCanvasElement) -> bool {
    let (bounds, height) = (
        canvas.get_bounding_client_rect(),
        window().inner_height().ok().and_then(|own| own.as_f64()),
    );
    bounds.bottom() < 0.0 || height.is_some_and(|height| bounds.top() > height)
}

/// Disconnects an observer when it is dropped, and keeps its listener until then.
struct Watch(
    Box<dyn Fn()>,
    #[expect(dead_code, reason = "the observer calls it")] Box<dyn AsRef<JsValue>>,
);

impl Drop for Watch {
    fn drop(&mut self) {
        self.0();
    }
}

/// `None` until the browser has said. To ask it at each change would make it lay the page out for each chart.
pub fn follow_sight(element: NodeRef<Div>) -> ReadSignal<Option<bool>> {
    let (is_in_sight, set_in_sight) = signal(None);
    Effect::new(move |_| {
        let element = element.get()?;
        let hear = Closure::<dyn Fn(_)>::new(move |entries: Vec<IntersectionObserverEntry>| {
            set_in_sight.set(
                entries
                    .last()
                    .map(IntersectionObserverEntry::is_intersecting),
            );
        });
        let observer = IntersectionObserver::new(hear.as_ref().unchecked_ref()).ok()?;
        observer.observe(&element);
        Some(StoredValue::new_local(Watch(
            Box::new(move || observer.disconnect()),
            Box::new(hear),
        )))
    });
    is_in_sight
}

pub fn follow_size(element: NodeRef<Div>) -> ReadSignal<Size> {
    let (size, set_size) = signal(Size::default());
    Effect::new(move |_| {
        let element = element.get()?;
        let measured = element.clone();
        let measure = Closure::<dyn Fn()>::new(move || {
            let (width, height) = (
                measured.client_width().into(),
                measured.client_height().into(),
            );
            set_size.set(Size {
                width,
                height,
                density: window().device_pixel_ratio(),
            });
        });
        let observer = ResizeObserver::new(measure.as_ref().unchecked_ref()).ok()?;
        observer.observe(&element);
        Some(StoredValue::new_local(Watch(
            Box::new(move || observer.disconnect()),
            Box::new(measure),
        )))
    });
    size
}
