//! The charts, drawings and tables that are on the page now, for the Export dialog.

use denguelab_document::chart::Chart;
use denguelab_document::{Drawing, Table};
use leptos::html::Div;
use leptos::prelude::*;
use std::sync::Arc;

pub enum Exportable {
    Chart {
        chart: Memo<Option<Chart>>,
        container: NodeRef<Div>,
    },
    Drawing(Drawing),
    Table(Table),
}

impl Exportable {
    /// Charts come first, from the top of the page down, then drawings, then tables.
    fn sort_key(&self) -> f64 {
        match self {
            Self::Chart { container, .. } => container
                .get()
                .map_or(0.0, |element| element.get_bounding_client_rect().top()),
            Self::Drawing(_) => f64::MAX,
            Self::Table(_) => f64::INFINITY,
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Exportables {
    list: RwSignal<Vec<Arc<Exportable>>>,
}

impl Exportables {
    /// Lists something for as long as the calling component lasts.
    pub fn register(self, exportable: Exportable) {
        let exportable = Arc::new(exportable);
        self.list.update(|list| list.push(Arc::clone(&exportable)));
        on_cleanup(move || {
            self.list
                .update(|list| list.retain(|other| !Arc::ptr_eq(other, &exportable)));
        });
    }

    pub fn sorted(self) -> Vec<Arc<Exportable>> {
        let mut list = self.list.get();
        list.sort_by(|a, b| a.sort_key().total_cmp(&b.sort_key()));
        list
    }
}
