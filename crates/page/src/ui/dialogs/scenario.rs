//! The scenario as it leaves the page.

use crate::browser::script;
use crate::export::file_name;
use crate::sharing::{self, with_series};
use crate::ui::state::App;
use denguelab_scenario::{Link, catalogue, keys};
use leptos::prelude::*;

/// The scenario, naming its model and without the tracking keys that it came with.
pub fn link_to_share(app: App, includes_series: bool) -> Link {
    let mut link = sharing::without_embedding(app.address.with(Link::clone));
    let is_control = |key: &str| {
        app.sheet
            .read()
            .iter()
            .any(|sheet| sheet.controls.iter().any(|control| control.key == key))
    };
    link.retain(|key| !keys::is_tracking(key) || is_control(key));
    if link.get(keys::MODEL).is_none() {
        link.set(keys::MODEL, Some(catalogue::DEFAULT));
    }
    with_series(
        link,
        app.shareable.get().filter(|_| includes_series).as_deref(),
    )
}

pub fn save_scenario(app: App, link: &Link) {
    script::save(&file_name(&app.title(), "denguelab"), &link.to_file());
}
