//! Decides whether each dropped or pasted file is a practical, a model, cases or weather, and opens it
//! as that.

use super::{data_files, models, practicals};
use crate::browser::{files, script};
use crate::ui::state::App;
use denguelab_document::Contents;
use denguelab_scenario::question::DataQuestion;
use denguelab_scenario::{FileSlot, Link, View, keys};
use denguelab_words::tr;
use leptos::prelude::*;
use wasm_bindgen::JsValue;

const MODEL_EXTENSIONS: [&str; 5] = ["model", "denguelab", "xml", "sbml", "r"];
const TABLE_EXTENSIONS: [&str; 8] = ["csv", "tsv", "tab", "dat", "xlsx", "xlsm", "xls", "ods"];

/// The first table goes to `target_slot`, if there is one. The files that cannot be opened are
/// reported together.
pub async fn open_all(app: App, dropped: Vec<JsValue>, target_slot: Option<FileSlot>) {
    let view = app.view.get_untracked();
    let mut model_files = Vec::new();
    let mut table_files = Vec::new();
    let mut errors = Vec::new();
    for file in dropped {
        if let Some(outcome) = practicals::try_open(app, &file).await {
            errors.extend(outcome.err());
        } else if is_model(&file, view).await {
            model_files.push(file);
        } else {
            table_files.push(file);
        }
    }

    // A model is opened first, since it starts a new link.
    errors.extend(open_first_model(app, &model_files).await);
    errors.extend(open_tables(app, &table_files, target_slot).await);

    // A change of the link clears the message, so it must be set after that effect has run.
    leptos::task::tick().await;
    let message = (!errors.is_empty()).then(|| errors.join(" "));
    app.file_error.set(message);
}

/// A file with an unknown extension is a model if it is SBML or odin. On the Model view it is one
/// unless it holds dated cases.
async fn is_model(file: &JsValue, view: View) -> bool {
    let name = script::text_field(file, "name").to_ascii_lowercase();
    let extension = name.rsplit('.').next().unwrap_or_default();
    if MODEL_EXTENSIONS.contains(&extension) {
        return true;
    }
    if TABLE_EXTENSIONS.contains(&extension) {
        return false;
    }
    models::is_sbml_or_odin(file).await
        || (view == View::Model && files::contents(file).await != Contents::DatedCases)
}

/// Returns a message for each file that was not opened.
async fn open_first_model(app: App, model_files: &[JsValue]) -> Vec<String> {
    let mut errors = Vec::new();
    let Some((first, others)) = model_files.split_first() else {
        return errors;
    };
    if let Err(error) = models::try_open(app, first).await {
        errors.push(error);
    }
    for file in others {
        errors.push(too_many_files(file));
    }
    errors
}

/// Returns a message for each file that was not opened.
async fn open_tables(
    app: App,
    table_files: &[JsValue],
    mut target_slot: Option<FileSlot>,
) -> Vec<String> {
    let mut errors = Vec::new();
    let mut filled_slots = Vec::new();
    for file in table_files {
        let contents = files::contents(file).await;
        let slot = match target_slot.take() {
            Some(slot) => slot,
            None if contents == Contents::Weather => FileSlot::Weather,
            None if filled_slots.contains(&FileSlot::Cases) => FileSlot::SecondSeries,
            None => FileSlot::Cases,
        };
        // An unreadable file may go into an empty slot of cases or weather, whose view then says
        // what is wrong with it.
        if let Contents::Unreadable(reason) = &contents
            && (files::is_open(slot) || slot == FileSlot::SecondSeries)
        {
            errors.push(cannot_open(file, reason));
        } else if filled_slots.contains(&slot) {
            errors.push(too_many_files(file));
        } else {
            data_files::open(app, slot, file);
            filled_slots.push(slot);
            if slot == FileSlot::Cases {
                app.address.edit(|link| show_question_for(link, &contents));
            }
        }
    }
    if filled_slots.contains(&FileSlot::Cases) && filled_slots.contains(&FileSlot::SecondSeries) {
        app.address.set(keys::DATA_PICTURE, Some("coherence"));
    }
    errors
}

/// A survey answers only one question, and dated cases answer all the others.
fn show_question_for(link: &mut Link, contents: &Contents) {
    let asks_for_survey = DataQuestion::of(link) == DataQuestion::Serology;
    let question = match contents {
        Contents::Survey if !asks_for_survey => {
            // A question of surveillance keeps its choices for next week's file, which this is not.
            let slot = FileSlot::Cases;
            link.retain(|key| {
                !slot.is_reading_key(key) || [slot.source_key(), slot.name_key()].contains(&key)
            });
            DataQuestion::Serology
        }
        Contents::DatedCases if asks_for_survey => match link.get(keys::TRACK_FORCE) {
            Some(_) => DataQuestion::Track,
            None => DataQuestion::Cases,
        },
        _ => return,
    };
    link.set(keys::DATA_PICTURE, Some(question.id()));
}

fn cannot_open(file: &JsValue, reason: &str) -> String {
    models::cannot_open_message(&data_files::name_of(file), reason)
}

fn too_many_files(file: &JsValue) -> String {
    let reason = tr!("One model, two files of cases and one of weather can be open at a time.");
    cannot_open(file, reason)
}
