//! The key to a chart's lines and colours.

use crate::ui::widgets::Swatch;
use denguelab_document::chart::{Chart, Colouring, Raster};
use denguelab_document::format::number;
use leptos::prelude::*;

/// A chart of one line needs none.
#[component]
pub fn Key(chart: Memo<Option<Chart>>) -> impl IntoView {
    let entry = |(label, stroke, is_area)| view! { <span class="entry" class:area=is_area><Swatch stroke /> {label}</span> };
    move || {
        let chart = chart.read();
        let chart = chart.as_ref()?;
        let entries =
            Some(chart.key()).filter(|entries| entries.len() > 1 || chart.raster.is_some())?;
        let ramp = chart.raster.as_ref().and_then(ramp);
        Some(
            view! { <div class="legend">{ramp} {entries.into_iter().map(entry).collect_view()}</div> },
        )
    }
}

fn ramp(raster: &Raster) -> Option<impl IntoView + use<>> {
    let Colouring::Ramp { name, low, high } = &raster.colouring else {
        return None;
    };
    let gradient = format!(
        "background:linear-gradient(90deg,{})",
        Raster::ramp_colours().join(",")
    );
    let (low, high) = (format!("{name}: {}", number(*low, 3)), number(*high, 3));
    Some(
        view! { <span class="entry">{low} <span class="ramp" style=gradient></span> {high}</span> },
    )
}
