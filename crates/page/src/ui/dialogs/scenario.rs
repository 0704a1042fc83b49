//! The scenario as a link to share or a file to save.

use crate::browser::script;
use crate::export::file_name;
use crate::series;
use crate::sharing::without_embedding;
use crate::ui::state::App;
use denguelab_scenario::{Link, catalogue, keys};
use leptos::prelude::*;

/// The scenario, naming its model and without the tracking keys that it came with.
pub fn link_to_share(app: App, includes_series: bool) -> Link {
    let mut link = without_embedding(app.address.link());
    // A model's parameter may have the name of a tracking key.
    let is_control = |key: &str| match app.sheet.read().as_ref() {
        Some(sheet) => sheet.controls.iter().any(|control| control.key == key),
        None => false,
    };
    link.retain(|key| !keys::is_tracking(key) || is_control(key));
    if link.get(keys::MODEL).is_none() {
        link.set(keys::MODEL, Some(catalogue::DEFAULT));
    }
    let packed = app.packed_series.get().filter(|_| includes_series);
    series::with_packed(link, packed.as_deref())
}

pub fn save_scenario(app: App, link: &Link) {
    script::save(&file_name(&app.title(), "denguelab"), &link.to_file());
}
