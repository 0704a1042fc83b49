//! An interactive chart: its canvas, with the cursor's values and the measures' handles over it.

use super::canvas::keep_painted;
use super::handles::BarHandles;
use super::interaction::{Interaction, Zoom};
use super::readout::readout;
use crate::browser::Address;
use crate::ui::state::{App, Exportable};
use denguelab_document::chart::{Chart, Frame};
use denguelab_scenario::Link;
use leptos::ev;
use leptos::html::{Canvas, Div};
use leptos::prelude::*;

/// Shows nothing while there is no chart.
#[component]
pub fn Plot(chart: Memo<Option<Chart>>, #[prop(optional)] zoom: Option<Zoom>) -> impl IntoView {
    let address = App::from_context().address;
    let is_embedded = untrack(|| address.with(Link::is_embed));
    let chart = if is_embedded {
        as_embed_shows_it(chart, address)
    } else {
        chart
    };
    view! {
        <Show when=move || chart.read().is_some()>
            <PlotArea chart zoom />
        </Show>
    }
}

/// An embed may hide the labels of marked points, since they give numbers away.
fn as_embed_shows_it(chart: Memo<Option<Chart>>, address: Address) -> Memo<Option<Chart>> {
    let shows_labels = Memo::new(move |_| address.with(|link| link.shows_part("labels")));
    Memo::new(move |_| {
        let mut chart = chart.get()?;
        if !shows_labels.get() {
            for mark in &mut chart.marks {
                mark.label.clear();
            }
        }
        Some(chart)
    })
}

#[component]
fn PlotArea(chart: Memo<Option<Chart>>, zoom: Option<Zoom>) -> impl IntoView {
    let app = App::from_context();
    let container = NodeRef::<Div>::new();
    let canvas = NodeRef::<Canvas>::new();
    app.exportables
        .register(Exportable::Chart { chart, container });
    let frame = keep_painted(chart, container, canvas, Frame::new);

    let cursor = RwSignal::new(None);
    let drag_start_x = RwSignal::new(None);
    let interaction = Interaction {
        address: app.address,
        chart,
        frame,
        container,
        zoom,
        cursor,
        drag_start_x,
        touch_start: StoredValue::new(None),
    };
    let listener = window_event_listener(ev::pointerdown, move |event| {
        interaction.on_pointer_down_in_window(event)
    });
    on_cleanup(move || listener.remove());

    let height = move || Some(format!("{}px", chart.read().as_ref()?.height?));
    let drag_shading = move || {
        let style = interaction.drag_style()?;
        Some(view! { <div class="selection" style=style></div> })
    };
    let cursor_values = move || {
        let cursor = cursor.get()?;
        let frame = frame.get()?;
        readout(chart.read().as_ref()?, &frame, cursor, app.is_dark.get())
    };
    view! {
        <div
            class="chart"
            node_ref=container
            style:height=height
            on:click=move |event| interaction.on_click(event)
            on:pointerdown=move |event| interaction.on_pointer_down(event)
            on:pointermove=move |event| interaction.on_pointer_move(event)
            on:pointerup=move |event| interaction.on_pointer_up(event)
            on:pointercancel=move |_| interaction.on_pointer_cancel()
            on:pointerleave=move |event| interaction.on_pointer_leave(event)
            on:dblclick=move |_| interaction.select(None)
        >
            <canvas
                node_ref=canvas
                tabindex="0"
                role="img"
                aria-label=move || chart.read().as_ref().map(Chart::summary)
                on:keydown=move |event| interaction.on_key_down(event)
                on:blur=move |_| cursor.set(None)
            ></canvas>
            <BarHandles chart frame />
            {drag_shading}
            <div aria-live="polite">{cursor_values}</div>
        </div>
    }
}
