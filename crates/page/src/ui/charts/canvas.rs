//! Keeps a canvas painted with a chart.

use super::observers::{Size, follow_sight, follow_size, is_out_of_sight};
use crate::ui::state::App;
use denguelab_document::chart::{Chart, Colouring, Frame, Raster, SUBPIXELS, paint};
use leptos::html::{Canvas, Div};
use leptos::prelude::*;
use plotters_canvas::CanvasBackend;
use std::time::Duration;
use wasm_bindgen::Clamped;
use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, ImageData};

/// A chart that is out of sight is redrawn once it has stayed the same for this long, so that it slows no slider.
const REST: Duration = Duration::from_millis(120);

/// Paints the chart at the size of its container whenever either changes, and gives its layout.
pub fn keep_painted(
    chart: Memo<Option<Chart>>,
    container: NodeRef<Div>,
    canvas: NodeRef<Canvas>,
    lay_out: fn(&Chart, f64, f64) -> Frame,
) -> Memo<Option<Frame>> {
    let (dark, size) = (App::here().dark, follow_size(container));
    let frame = Memo::new(move |_| {
        let Size { width, height, .. } = size.get();
        chart
            .read()
            .as_ref()
            .filter(|_| width > 0.0)
            .map(|chart| lay_out(chart, width, height))
    });
    let (changes, last_width, is_in_sight) = (
        StoredValue::new(0u32),
        StoredValue::new(0.0),
        follow_sight(container),
    );
    Effect::new(move |_| {
        chart.track();
        let (frame, size, dark, canvas) = (frame.get()?, size.get(), dark.get(), canvas.get()?);
        changes.update_value(|count| *count = count.wrapping_add(1));
        let count = changes.get_value();
        // The browser reports a new size before it reports what that has brought into sight.
        let reported = is_in_sight
            .get_untracked()
            .filter(|_| last_width.get_value() == size.width);
        last_width.set_value(size.width);
        let is_in_sight = reported.unwrap_or_else(|| !is_out_of_sight(&canvas));
        // A later change takes over, and the chart may leave the page meanwhile.
        let redraw = move || {
            changes.try_get_value().filter(|&latest| latest == count)?;
            draw(canvas, chart.read_untracked().as_ref()?, &frame, size, dark)
        };
        if !is_in_sight {
            set_timeout(
                move || redraw().unwrap_or_default(),
                if count > 1 { REST } else { Duration::ZERO },
            );
            return None;
        }
        redraw()
    });
    frame
}

fn draw(
    canvas: HtmlCanvasElement,
    chart: &Chart,
    frame: &Frame,
    Size {
        width,
        height,
        density,
    }: Size,
    dark: bool,
) -> Option<()> {
    canvas.set_width((width * density).round() as u32);
    canvas.set_height((height * density).round() as u32);
    let context: CanvasRenderingContext2d = canvas.get_context("2d").ok()??.unchecked_into();
    context
        .scale(density / SUBPIXELS, density / SUBPIXELS)
        .ok()?;
    context.set_line_join("round");
    chart
        .raster
        .as_ref()
        .map(|raster| draw_raster(&context, raster, frame, dark));
    paint(
        &mut CanvasBackend::with_canvas_object(canvas)?,
        chart,
        frame,
        dark,
    )
}

/// A raster with a pixel for each cell.
pub fn raster_image(raster: &Raster, dark: bool) -> Option<HtmlCanvasElement> {
    let image: HtmlCanvasElement = document().create_element("canvas").ok()?.unchecked_into();
    image.set_width(raster.columns as u32);
    image.set_height(raster.rows() as u32);
    // ImageData looks into these bytes rather than copying them, so they must outlive it.
    let bytes = raster.pixels(dark);
    let pixels = ImageData::new_with_u8_clamped_array(Clamped(&bytes), image.width()).ok()?;
    image
        .get_context("2d")
        .ok()??
        .unchecked_into::<CanvasRenderingContext2d>()
        .put_image_data(&pixels, 0.0, 0.0)
        .ok()?;
    Some(image)
}

/// plotters would make two calls for each cell, so a raster goes onto the canvas as one image.
fn draw_raster(
    context: &CanvasRenderingContext2d,
    raster: &Raster,
    frame: &Frame,
    dark: bool,
) -> Option<()> {
    let image = raster_image(raster, dark)?;
    context.set_image_smoothing_enabled(matches!(raster.colouring, Colouring::Ramp { .. }));
    let [left, top, width, height] = [
        frame.left,
        frame.top,
        frame.right - frame.left,
        frame.bottom - frame.top,
    ]
    .map(|pixels| pixels * SUBPIXELS);
    context
        .draw_image_with_html_canvas_element_and_dw_and_dh(&image, left, top, width, height)
        .ok()
}
