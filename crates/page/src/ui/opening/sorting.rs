//! Decides what each dropped or pasted file is, and opens it as that.

use super::{cases, models};
use crate::browser::{files, script};
use crate::ui::state::App;
use denguelab_document::{Contents, WEATHER_SLOT, inert};
use denguelab_scenario::{View, keys};
use denguelab_words::{say, tr};
use leptos::prelude::*;
use wasm_bindgen::JsValue;

const MODEL_ENDINGS: [&str; 2] = ["model", "denguelab"];
const TABLE_ENDINGS: [&str; 8] = ["csv", "tsv", "tab", "dat", "xlsx", "xlsm", "xls", "ods"];

/// On the Model view, a file whose name does not say what it is counts as a model, unless it holds dated cases.
async fn is_model(file: &JsValue, view: View) -> bool {
    let name = script::text_field(file, "name").to_ascii_lowercase();
    let ending = name.rsplit('.').next().unwrap_or_default();
    if MODEL_ENDINGS.contains(&ending) {
        return true;
    }
    view == View::Model
        && !TABLE_ENDINGS.contains(&ending)
        && files::contents(file).await != Contents::DatedCases
}

/// The first table goes to the box that it was dropped on, if any. A model is opened first, since it starts a new link.
pub async fn open_all(app: App, dropped: Vec<JsValue>, mut box_slot: Option<usize>) {
    let view = app.view.get_untracked();
    let mut models = Vec::new();
    let mut tables = Vec::new();
    for file in dropped {
        if is_model(&file, view).await {
            models.push(file);
        } else {
            tables.push(file);
        }
    }
    let refusal = |file: &JsValue, reason: &str| {
        let name = inert(&cases::name_of(file));
        say!("`{name}` cannot be opened. {reason}")
    };
    let mut refusals = Vec::new();
    let too_many = tr!("One model, two files of cases and one of weather can be open at a time.");
    if let Some((first, others)) = models.split_first() {
        refusals.extend(models::open_file(app, first).await.err());
        refusals.extend(others.iter().map(|file| refusal(file, too_many)));
    }
    let mut is_filled = [false; WEATHER_SLOT + 1];
    for file in tables {
        let contents = files::contents(&file).await;
        let slot = box_slot.take().unwrap_or(match contents {
            Contents::Weather => WEATHER_SLOT,
            _ => usize::from(is_filled[0]),
        });
        match contents {
            Contents::Unreadable(reason) if files::is_open(slot) || slot == 1 => {
                refusals.push(refusal(&file, &reason))
            }
            _ if is_filled[slot] => refusals.push(refusal(&file, too_many)),
            _ => {
                cases::open(app, slot, &file);
                is_filled[slot] = true;
            }
        }
    }
    if is_filled[0] && is_filled[1] {
        app.address.set(keys::DATA_PICTURE, Some("coherence"));
    }
    // A change of the link clears the message, so it must come after that.
    leptos::task::tick().await;
    app.file_error
        .set((!refusals.is_empty()).then(|| refusals.join(" ")));
}
