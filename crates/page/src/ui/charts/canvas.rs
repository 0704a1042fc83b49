//! Keeps a canvas painted with a chart.

use super::observers::{Size, is_off_screen, observe_size, observe_visibility};
use crate::ui::state::App;
use denguelab_document::chart::{Chart, Colouring, Frame, Raster, SUBPIXELS, paint};
use leptos::html::{Canvas, Div};
use leptos::prelude::*;
use plotters_canvas::CanvasBackend;
use std::time::Duration;
use wasm_bindgen::Clamped;
use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, ImageData};

/// A chart that is off screen is redrawn only once it has stayed the same for this long, so that it
/// does not slow a slider.
const OFF_SCREEN_DEBOUNCE: Duration = Duration::from_millis(120);

/// Paints the chart at the size of its container whenever either changes, and returns its layout.
pub fn keep_painted(
    chart: Memo<Option<Chart>>,
    container: NodeRef<Div>,
    canvas: NodeRef<Canvas>,
    lay_out: fn(&Chart, f64, f64) -> Frame,
) -> Memo<Option<Frame>> {
    let is_dark = App::from_context().is_dark;
    let size = observe_size(container);
    let frame = Memo::new(move |_| {
        let Size { width, height, .. } = size.get();
        match chart.read().as_ref() {
            Some(chart) if width > 0.0 => Some(lay_out(chart, width, height)),
            _ => None,
        }
    });

    let change_count = StoredValue::new(0u32);
    let last_width = StoredValue::new(0.0);
    let observed_visibility = observe_visibility(container);
    Effect::new(move |_| {
        chart.track();
        let frame = frame.get()?;
        let size = size.get();
        let is_dark = is_dark.get();
        let canvas = canvas.get()?;
        change_count.update_value(|count| *count = count.wrapping_add(1));
        let this_change = change_count.get_value();

        // The browser reports a new size before it reports what that has brought on screen.
        let is_visible = match observed_visibility.get_untracked() {
            Some(is_visible) if last_width.get_value() == size.width => is_visible,
            _ => !is_off_screen(&canvas),
        };
        last_width.set_value(size.width);

        let redraw = move || {
            // By now there may be a later change, or the chart may have left the page.
            if change_count.try_get_value() == Some(this_change)
                && let Some(chart) = chart.read_untracked().as_ref()
            {
                draw(canvas, chart, &frame, size, is_dark);
            }
        };
        if is_visible {
            redraw();
        } else if this_change > 1 {
            set_timeout(redraw, OFF_SCREEN_DEBOUNCE);
        } else {
            set_timeout(redraw, Duration::ZERO);
        }
        Some(())
    });
    frame
}

fn context_of(canvas: &HtmlCanvasElement) -> Option<CanvasRenderingContext2d> {
    Some(canvas.get_context("2d").ok()??.unchecked_into())
}

fn draw(
    canvas: HtmlCanvasElement,
    chart: &Chart,
    frame: &Frame,
    size: Size,
    is_dark: bool,
) -> Option<()> {
    canvas.set_width((size.width * size.pixel_ratio).round() as u32);
    canvas.set_height((size.height * size.pixel_ratio).round() as u32);
    let context = context_of(&canvas)?;
    let scale = size.pixel_ratio / SUBPIXELS;
    context.scale(scale, scale).ok()?;
    context.set_line_join("round");
    if let Some(raster) = &chart.raster {
        draw_raster(&context, raster, frame, is_dark);
    }
    let mut backend = CanvasBackend::with_canvas_object(canvas)?;
    paint(&mut backend, chart, frame, is_dark)
}

/// A new canvas with one pixel for each cell of the raster.
pub fn raster_image(raster: &Raster, is_dark: bool) -> Option<HtmlCanvasElement> {
    let image: HtmlCanvasElement = document().create_element("canvas").ok()?.unchecked_into();
    image.set_width(raster.columns as u32);
    image.set_height(raster.rows() as u32);
    // ImageData refers to these bytes rather than copying them, so they must outlive it.
    let bytes = raster.pixels(is_dark);
    let pixels = ImageData::new_with_u8_clamped_array(Clamped(&bytes), image.width()).ok()?;
    context_of(&image)?.put_image_data(&pixels, 0.0, 0.0).ok()?;
    Some(image)
}

/// plotters would make two calls for each cell, so a raster goes onto the canvas as one image.
fn draw_raster(
    context: &CanvasRenderingContext2d,
    raster: &Raster,
    frame: &Frame,
    is_dark: bool,
) -> Option<()> {
    let image = raster_image(raster, is_dark)?;
    context.set_image_smoothing_enabled(matches!(raster.colouring, Colouring::Ramp { .. }));
    let left = frame.left * SUBPIXELS;
    let top = frame.top * SUBPIXELS;
    let width = (frame.right - frame.left) * SUBPIXELS;
    let height = (frame.bottom - frame.top) * SUBPIXELS;
    context
        .draw_image_with_html_canvas_element_and_dw_and_dh(&image, left, top, width, height)
        .ok()
}
