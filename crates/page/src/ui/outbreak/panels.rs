//! The charts of one panel of the Outbreak view.
//!
//! A panel is a set of lines that are charted together, and a line is one quantity over time.

use super::legend::Legend;
use super::tools::zoom_handler;
use crate::ui::charts::Plot;
use crate::ui::state::App;
use denguelab_document::chart::Chart;
use denguelab_document::figures::lines::{is_shown, panel_title};
use denguelab_document::figures::outbreak::{Part, panel_chart};
use denguelab_scenario::Link;
use denguelab_scenario::page::{OutbreakPicture, Panel};
use leptos::prelude::*;

/// The card of one panel. With all of its lines off, it is only a legend to choose them from.
#[component]
pub fn PanelCard(panel: Panel) -> impl IntoView {
    let address = App::from_context().address;
    let lines = panel.lines.clone();
    let has_line_on = move || address.with(|link| lines.iter().any(|line| is_shown(link, line)));
    view! {
        <section class="picture" class:card=has_line_on class:wide=panel.group.is_none()>
            <div class="naming">
                <h2>{panel_title(&panel)}</h2>
                <Legend panel=panel.clone() />
            </div>
            <PanelCharts panel=panel.clone() />
        </section>
    }
}

#[component]
pub fn PanelCharts(panel: Panel) -> impl IntoView {
    let make_chart = move |picture: &OutbreakPicture, link: &Link, part: Part| {
        // While the model changes, the picture may have other panels for a moment.
        if !picture.panels.contains(&panel) {
            return None;
        }
        panel_chart(picture, &panel, link, part)
    };
    view! { <Charts make_chart /> }
}

/// The charts of a run: a single chart, or the first outbreak beside the later ones.
#[component]
pub fn Charts<F>(make_chart: F) -> impl IntoView
where
    F: Fn(&OutbreakPicture, &Link, Part) -> Option<Chart> + Clone + Send + Sync + 'static,
{
    let app = App::from_context();
    let figure = |part: Part| {
        let make_chart = make_chart.clone();
        let chart = Memo::new(move |_| {
            app.address
                .with(|link| make_chart(&*app.outbreak.get()?, link, part))
        });
        let caption = Memo::new(move |_| chart.read().as_ref()?.caption.clone());
        let caption_view = move || {
            let text = caption.get()?;
            Some(view! { <figcaption>{text}</figcaption> })
        };
        view! {
            <figure class:absent=move || chart.read().is_none()>
                {caption_view}
                <Plot chart zoom=zoom_handler(app) />
            </figure>
        }
    };
    view! { <div class="charts">{[Part::First, Part::Later].map(figure)}</div> }
}
