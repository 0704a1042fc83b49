//! A request with the code that answers it.

use crate::host::{Answerer, thrown};
use crate::{files, scripts, sliders, views};
use denguelab_document::{Job, Request};
use denguelab_scenario::{Link, View, keys};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct Task {
    answerer: Answerer,
    /// For each slot, whether the task reads the page's file in it.
    reads: [bool; 3],
}

#[wasm_bindgen]
impl Task {
    /// A link alone asks for the sliders' answer.
    pub async fn load(request: JsValue) -> Result<Task, JsValue> {
        if let Some(link) = request.as_string() {
            return Ok(Self {
                answerer: sliders::answerer(Link::parse(&link))
                    .await
                    .map_err(thrown)?,
                reads: [false; 3],
            });
        }
        let request: Request = serde_wasm_bindgen::from_value(request)?;
        let link = match &request {
            Request::View(link)
            | Request::Job(Job { link, .. })
            | Request::Weather(link)
            | Request::Run { link, .. } => Link::parse(link),
            Request::Contents {} => Link::default(),
        };
        let may_read = match request {
            Request::View(_) => View::of(&link) == View::Data,
            Request::Job(_) | Request::Contents {} => false,
            Request::Weather(_) | Request::Run { .. } => true,
        };
        let reads =
            keys::FILE_SOURCES.map(|source| may_read && link.get(source) == Some(keys::FROM_FILE));
        let answerer = match request {
            Request::View(_) => views::answerer(link, None).await,
            Request::Job(job) => views::answerer(link, Some(job.name)).await,
            Request::Weather(_) => files::weather(link).await,
            Request::Contents {} => files::contents().await,
            Request::Run { analysis, .. } => scripts::answerer(analysis, link).await,
        };
        Ok(Self {
            answerer: answerer.map_err(thrown)?,
            reads,
        })
    }

    pub fn reads_file(&self, slot: usize) -> bool {
        self.reads[slot]
    }

    /// Calls `progress` along the way of a long one.
    pub fn answer(&self, progress: &js_sys::Function) -> Result<JsValue, JsValue> {
        (self.answerer)(progress)
    }
}
