//! The user's files of cases and weather, as this worker holds them.

use crate::host::{Answerer, Loaded, packed, thrown};
use denguelab_document::Contents;
use denguelab_scenario::data::{Choices, DataFile, with_weather};
use denguelab_scenario::{FileSlot, Link, Message};
use denguelab_views::{OpenedFile, OpenedFiles};
use denguelab_words::tr;
use std::cell::RefCell;
use std::rc::Rc;
use wasm_bindgen::prelude::*;
use wasm_split_helpers::wasm_split;

thread_local! {
    static FILES: RefCell<OpenedFiles> = RefCell::default();
}

#[wasm_bindgen(js_namespace = denguelabWorker)]
extern "C" {
    /// The `decode` function of the workbook's module, which is loaded for any file that is not
    /// UTF-8.
    fn decode(bytes: &[u8], encoding: Option<&str>) -> Option<Vec<String>>;
}

fn decode_legacy(bytes: &[u8], encoding: Option<&str>) -> Option<(String, String)> {
    <[String; 2]>::try_from(decode(bytes, encoding)?)
        .ok()
        .map(Into::into)
}

pub fn opened() -> OpenedFiles {
    FILES.with_borrow(Clone::clone)
}

/// Why a file of this size is not read, if it is not.
#[wasm_bindgen]
pub fn size_refusal(bytes: f64) -> Option<String> {
    DataFile::check_size(bytes as u64)
        .err()
        .map(|refusal| refusal.text)
}

fn set(slot_index: usize, file: Option<OpenedFile>) {
    let slot = FileSlot::ALL[slot_index];
    FILES.with_borrow_mut(|files| files.set(slot, file));
}

#[wasm_bindgen]
pub fn empty(slot_index: usize) {
    set(slot_index, None);
}

/// Fills a slot with a file's bytes, a workbook's sheets or the reason for neither.
#[wasm_bindgen]
pub async fn hold(
    slot_index: usize,
    name: String,
    bytes: Option<Vec<u8>>,
    sheets: Option<Vec<String>>,
    refusal: Option<String>,
) -> Result<(), JsValue> {
    empty(slot_index);
    let file = read(&name, bytes, sheets, refusal).await.map_err(thrown)?;
    set(slot_index, file);
    Ok(())
}

#[wasm_split(data, fallible)]
fn read(
    name: &str,
    bytes: Option<Vec<u8>>,
    sheets: Option<Vec<String>>,
    refusal: Option<String>,
) -> Loaded<Option<OpenedFile>> {
    let refusal = refusal.map(|reason| match reason.as_str() {
        "unreadable" => {
            tr!("The file cannot be read. It may be a folder, or have changed since it was opened.")
                .into()
        }
        "damaged" => tr!("The workbook is damaged. Save it again as .xlsx or CSV.").into(),
        _ => reason,
    });
    let paired = |sheets: Vec<String>| {
        let mut texts = sheets.into_iter();
        std::iter::from_fn(|| texts.next().zip(texts.next())).collect()
    };
    let file = bytes
        .map(|bytes| DataFile::from_encoded_text(name, bytes, decode_legacy))
        .or(sheets.map(|sheets| DataFile::from_sheets(name, paired(sheets))));
    let file = file
        .map(|file| file.map(Rc::new).map_err(|refusal| refusal.text))
        .or(refusal.map(Err));
    Ok(file.map(|file| file.map_err(Message::error)))
}

/// Packs the weather that a link asks for. Why there is none is for the Data view to say.
#[wasm_split(data, fallible)]
pub fn weather(link: Link) -> Loaded<Answerer> {
    Ok(Box::pin(async move {
        let opened = opened();
        let found = with_weather(
            &link,
            &opened.series_files(),
            opened.file(FileSlot::Weather),
        )
        .ok();
        let packed_weather = found.as_ref().and_then(|(link, ..)| link.packed_weather());
        Ok(packed(&packed_weather))
    }))
}

/// Tells what the file in the slot of the cases holds.
#[wasm_split(data, fallible)]
pub fn contents() -> Loaded<Answerer> {
    Ok(Box::pin(async move {
        let file = opened().get(FileSlot::Cases).cloned();
        if file
            .as_ref()
            .is_some_and(|file| file.as_ref().is_ok_and(|file| file.is_survey()))
        {
            return Ok(packed(&Contents::Survey));
        }
        let contents = match file.map(|file| file.map(|file| file.read(&Choices::default()))) {
            Some(Err(error)) => Contents::Unreadable(error.text),
            Some(Ok(reading)) if reading.is_weather => Contents::Weather,
            Some(Ok(reading)) => match &reading.series {
                Err(refusal) if reading.preview.rows.is_empty() && !refusal.is_question => {
                    Contents::Unreadable(refusal.text.clone())
                }
                Ok(series) if series.is_dated => Contents::DatedCases,
                _ => Contents::Table,
            },
            None => Contents::Table,
        };
        Ok(packed(&contents))
    }))
}
