//! The legend of a chart's lines and colours.

use crate::ui::widgets::Swatch;
use denguelab_document::chart::{Chart, Colouring, Raster, Stroke};
use denguelab_document::format::number;
use leptos::prelude::*;

/// A chart of one line has none.
#[component]
pub fn ChartLegend(chart: Memo<Option<Chart>>) -> impl IntoView {
    move || {
        let chart = chart.read();
        let chart = chart.as_ref()?;
        let entries = chart.key();
        if entries.len() <= 1 && chart.raster.is_none() {
            return None;
        }
        let colour_bar = chart.raster.as_ref().and_then(colour_bar);
        Some(view! {
            <div class="legend">
                {colour_bar}
                {entries.into_iter().map(entry).collect_view()}
            </div>
        })
    }
}

fn entry((label, stroke, is_area): (String, Stroke, bool)) -> impl IntoView {
    view! {
        <span class="entry" class:area=is_area>
            <Swatch stroke />
            {label}
        </span>
    }
}

fn colour_bar(raster: &Raster) -> Option<impl IntoView + use<>> {
    let Colouring::Ramp { name, low, high } = &raster.colouring else {
        return None;
    };
    let colours = Raster::ramp_colours().join(",");
    let gradient = format!("background:linear-gradient(90deg,{colours})");
    let low_label = format!("{name}: {}", number(*low, 3));
    let high_label = number(*high, 3);
    Some(view! {
        <span class="entry">
            {low_label}
            <span class="ramp" style=gradient></span>
            {high_label}
        </span>
    })
}
