//! A request with the code that answers it.

use crate::host::{Answerer, Pool, thrown};
use crate::{files, import, scripts, sliders, views};
use denguelab_document::{Job, Request};
use denguelab_scenario::page::is_plain;
use denguelab_scenario::{FileSlot, Link, View, keys, pool};
use std::rc::Rc;
use std::task::Poll;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct Task {
    answerer: Answerer,
    /// The slots whose files the task reads.
    slots: Vec<FileSlot>,
    /// Whether it needs more translations than a first visit does.
    pub needs_all_texts: bool,
}

#[wasm_bindgen]
impl Task {
    /// A link alone asks for the sliders' answer.
    pub async fn load(request: JsValue) -> Result<Task, JsValue> {
        match request.as_string() {
            Some(link) => Self::for_sliders(Link::parse(&link)).await,
            None => Self::for_request(serde_wasm_bindgen::from_value(request)?).await,
        }
    }

    pub fn reads_file(&self, slot_index: usize) -> bool {
        self.slots.iter().any(|slot| slot.index() == slot_index)
    }

    /// Computes until it has the answer, or until it must wait for another worker. Then it returns
    /// `undefined`, and is to be called again.
    pub fn resume(&mut self) -> Result<JsValue, JsValue> {
        match pool::poll(self.answerer.as_mut(), Rc::new(Pool)) {
            Poll::Ready(answer) => answer,
            Poll::Pending => Ok(JsValue::UNDEFINED),
        }
    }
}

impl Task {
    async fn for_sliders(link: Link) -> Result<Self, JsValue> {
        let is_plain = is_plain(&link);
        let answerer = if is_plain {
            sliders::plain(link)
        } else {
            sliders::with_readers(link).await.map_err(thrown)?
        };
        Ok(Self {
            answerer,
            slots: Vec::new(),
            needs_all_texts: !is_plain,
        })
    }

    async fn for_request(request: Request) -> Result<Self, JsValue> {
        let link = match &request {
            Request::View(link)
            | Request::Job(Job { link, .. })
            | Request::Weather(link)
            | Request::Manuscript { link, .. }
            | Request::Run { link, .. } => Link::parse(link),
            Request::Import { .. } | Request::Contents {} => Link::default(),
        };
        let may_read = match request {
            Request::View(_) => View::of(&link) == View::Data,
            Request::Job(_)
            | Request::Manuscript { .. }
            | Request::Import { .. }
            | Request::Contents {} => false,
            Request::Weather(_) | Request::Run { .. } => true,
        };
        let slots = FileSlot::ALL
            .into_iter()
            .filter(|slot| may_read && link.get(slot.source_key()) == Some(keys::FROM_FILE))
            .collect();
        let answerer = match request {
            Request::View(_) => views::answerer(link, None).await,
            Request::Job(job) => views::answerer(link, Some(job.name)).await,
            Request::Manuscript { site, .. } => views::manuscript(link, site).await,
            Request::Weather(_) => files::weather(link).await,
            Request::Import { file, values } => import::answerer(file, values).await,
            Request::Contents {} => files::contents().await,
            Request::Run { analysis, .. } => scripts::answerer(analysis, link).await,
        };
        Ok(Self {
            answerer: answerer.map_err(thrown)?,
            slots,
            needs_all_texts: true,
        })
    }
}
