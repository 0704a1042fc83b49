//! The small picture of a scenario, which is asked for when it comes into sight.

use super::library::Library;
use crate::ui::charts::{follow_sight, keep_painted};
use denguelab_document::Block;
use denguelab_document::chart::{Chart, Frame};
use leptos::either::Either;
use leptos::html::{Canvas, Div};
use leptos::prelude::*;

#[component]
pub fn Thumbnail(link: String) -> impl IntoView {
    let (library, element, link) = (
        Library::here(),
        NodeRef::<Div>::new(),
        StoredValue::new(link),
    );
    let is_ready = Memo::new(move |_| library.thumbnails.read().contains_key(&*link.read_value()));
    let is_in_sight = follow_sight(element);
    Effect::new(move || {
        if is_in_sight.get() == Some(true) && !is_ready.get() {
            let own = link.get_value();
            library.in_sight.write().push(own.clone());
            on_cleanup(move || {
                library.in_sight.try_update(|all| {
                    all.iter()
                        .position(|other| *other == own)
                        .map(|place| all.remove(place))
                });
            });
        }
    });
    let picture = |block: &Block| match block {
        Block::Chart(chart) => Some(Either::Left(
            view! { <SmallChart chart=(**chart).clone() /> },
        )),
        Block::Drawing(drawing) => Some(Either::Right(
            view! { <div inner_html=drawing.svg()></div> },
        )),
        _ => None,
    };
    let pictures = move || {
        is_ready.get().then(|| {
            library.thumbnails.read_untracked()[&*link.read_value()]
                .iter()
                .map(picture)
                .collect_view()
        })
    };
    view! { <div class="thumbnail" class:waiting=move || !is_ready.get() aria-hidden="true" node_ref=element>{pictures}</div> }
}

#[component]
fn SmallChart(chart: Chart) -> impl IntoView {
    let (container, canvas) = (NodeRef::<Div>::new(), NodeRef::<Canvas>::new());
    keep_painted(
        Memo::new(move |_| Some(chart.clone())),
        container,
        canvas,
        Frame::bare,
    );
    view! { <div node_ref=container><canvas node_ref=canvas></canvas></div> }
}
