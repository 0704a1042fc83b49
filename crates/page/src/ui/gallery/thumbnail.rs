//! The small picture of a scenario, which is computed when it comes on screen.

use super::cache::GalleryCache;
use crate::ui::charts::{keep_painted, observe_visibility};
use denguelab_document::Block;
use denguelab_document::chart::{Chart, Frame};
use leptos::either::Either;
use leptos::html::{Canvas, Div};
use leptos::prelude::*;

#[component]
pub fn Thumbnail(link: String) -> impl IntoView {
    let cache = GalleryCache::from_context();
    let container = NodeRef::<Div>::new();
    let link = StoredValue::new(link);
    let is_ready = Memo::new(move |_| cache.thumbnails.read().contains_key(&*link.read_value()));
    let is_visible = observe_visibility(container);
    Effect::new(move || {
        if is_visible.get() == Some(true) && !is_ready.get() {
            cache.want_thumbnail(link.get_value());
        }
    });

    let pictures = move || {
        if !is_ready.get() {
            return None;
        }
        let thumbnails = cache.thumbnails.read_untracked();
        let blocks = &thumbnails[&*link.read_value()];
        Some(blocks.iter().map(picture).collect_view())
    };
    view! {
        <div
            class="thumbnail"
            class:waiting=move || !is_ready.get()
            aria-hidden="true"
            node_ref=container
        >
            {pictures}
        </div>
    }
}

fn picture(block: &Block) -> Option<impl IntoView + use<>> {
    match block {
        Block::Chart(chart) => {
            let chart = Chart::clone(chart);
            Some(Either::Left(view! { <SmallChart chart /> }))
        }
        Block::Drawing(drawing) => {
            let svg = drawing.svg();
            Some(Either::Right(view! { <div inner_html=svg></div> }))
        }
        _ => None,
    }
}

/// A chart with no axes and no text.
#[component]
fn SmallChart(chart: Chart) -> impl IntoView {
    let container = NodeRef::<Div>::new();
    let canvas = NodeRef::<Canvas>::new();
    let chart = Memo::new(move |_| Some(chart.clone()));
    keep_painted(chart, container, canvas, Frame::bare);
    view! { <div node_ref=container><canvas node_ref=canvas></canvas></div> }
}
