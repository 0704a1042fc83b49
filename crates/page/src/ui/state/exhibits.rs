//! What is on the page now that can be exported.

use denguelab_document::chart::Chart;
use denguelab_document::{Drawing, Table};
use leptos::html::Div;
use leptos::prelude::*;
use std::sync::Arc;

pub enum Exhibit {
    Chart(Memo<Option<Chart>>, NodeRef<Div>),
    Drawing(Drawing),
    Table(Table),
}

#[derive(Clone, Copy, Default)]
pub struct Exhibits(RwSignal<Vec<Arc<Exhibit>>>);

impl Exhibits {
    /// Lists an exhibit for as long as its component lasts.
    pub fn add(self, exhibit: Exhibit) {
        let exhibit = Arc::new(exhibit);
        self.0.update(|all| all.push(Arc::clone(&exhibit)));
        on_cleanup(move || {
            self.0
                .update(|all| all.retain(|own| !Arc::ptr_eq(own, &exhibit)))
        });
    }

    /// The charts come first, from the top of the page down.
    pub fn in_order(self) -> Vec<Arc<Exhibit>> {
        let height = |exhibit: &Exhibit| match exhibit {
            Exhibit::Chart(_, container) => container
                .get()
                .map_or(0.0, |own| own.get_bounding_client_rect().top()),
            Exhibit::Drawing(_) => f64::MAX,
            Exhibit::Table(_) => f64::INFINITY,
        };
        let mut all = self.0.get();
        all.sort_by(|a, b| height(a).total_cmp(&height(b)));
        all
    }
}
