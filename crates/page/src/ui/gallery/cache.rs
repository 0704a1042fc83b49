//! The gallery's shelves and thumbnails, computed when first needed and then kept.
//!
//! A shelf is a titled group of scenarios in the gallery.

use crate::ui::state::{WorkerClient, set_if_changed};
use denguelab_document::gallery::{SHELVES_JOB, Shelf, THUMBNAIL_JOB};
use denguelab_document::{Block, Job, Progress, Request};
use leptos::prelude::*;
use std::collections::BTreeMap;

#[derive(Clone, Copy)]
pub struct GalleryCache {
    pub shelves: RwSignal<Vec<Shelf>>,
    /// The worker that lists the shelves, once a gallery has been opened.
    pub shelf_worker: WorkerClient,
    pub was_opened: RwSignal<bool>,
    /// The links whose thumbnails are on screen but not yet computed.
    wanted_links: RwSignal<Vec<String>>,
    /// By link.
    pub thumbnails: RwSignal<BTreeMap<String, Vec<Block>>>,
}

fn job_request(name: &str, link: &str) -> Request {
    Request::Job(Job {
        name: name.into(),
        link: link.into(),
    })
}

impl GalleryCache {
    pub fn provide() {
        let cache = Self {
            shelves: RwSignal::default(),
            shelf_worker: WorkerClient::new(),
            was_opened: RwSignal::default(),
            wanted_links: RwSignal::default(),
            thumbnails: RwSignal::default(),
        };
        cache.request_shelves();
        cache.request_thumbnails();
        provide_context(cache);
    }

    pub fn from_context() -> Self {
        expect_context()
    }

    fn request_shelves(self) {
        let on_answer = move |blocks: Vec<Block>| {
            if let Some(Block::Shelves(shelves)) = blocks.into_iter().next() {
                set_if_changed(self.shelves, shelves);
            }
        };
        let on_progress = move |(_, partial_answer): Progress| {
            if let Some(blocks) = partial_answer {
                on_answer(blocks);
            }
        };
        Effect::new(move || {
            if self.was_opened.get() {
                let request = job_request(SHELVES_JOB, "");
                self.shelf_worker
                    .request_with_progress(&request, on_answer, on_progress);
            }
        });
    }

    /// Computes the wanted thumbnails one at a time. A thumbnail that fails stays blank.
    fn request_thumbnails(self) {
        let worker = WorkerClient::new();
        let current_link = Memo::new(move |previous: Option<&Option<String>>| {
            self.next_link(previous.and_then(Option::as_ref))
        });
        Effect::new(move || {
            if let Some(link) = current_link.get() {
                let request = job_request(THUMBNAIL_JOB, &link);
                worker.request(&request, move |blocks| self.store(link.clone(), blocks));
            }
        });
        Effect::new(move || {
            if worker.is_interrupted()
                && let Some(link) = current_link.get_untracked()
            {
                self.store(link, Vec::new());
            }
        });
    }

    /// The link whose thumbnail to compute. One that has been started is finished, even off screen.
    fn next_link(self, started: Option<&String>) -> Option<String> {
        let thumbnails = self.thumbnails.read();
        let wanted_links = self.wanted_links.read();
        started
            .into_iter()
            .chain(wanted_links.iter())
            .find(|link| !thumbnails.contains_key(*link))
            .cloned()
    }

    fn store(self, link: String, thumbnail: Vec<Block>) {
        self.thumbnails.update(|thumbnails| {
            thumbnails.insert(link, thumbnail);
        });
    }

    /// Asks for a link's thumbnail until the calling effect runs again or is disposed.
    pub fn want_thumbnail(self, link: String) {
        self.wanted_links.write().push(link.clone());
        on_cleanup(move || {
            self.wanted_links.try_update(|links| {
                if let Some(index) = links.iter().position(|wanted| *wanted == link) {
                    links.remove(index);
                }
            });
        });
    }
}
