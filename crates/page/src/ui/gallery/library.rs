//! The gallery's shelves and thumbnails, computed when first needed and then kept.

use crate::ui::state::{Work, refresh};
use denguelab_document::gallery::{SHELVES_JOB, Shelf, THUMBNAIL_JOB};
use denguelab_document::{Block, Job, Request};
use leptos::prelude::*;
use std::collections::BTreeMap;

#[derive(Clone, Copy)]
pub struct Library {
    pub shelves: RwSignal<Vec<Shelf>>,
    /// The listing of the shelves, which starts when a gallery first opens.
    pub listing: Work,
    pub was_opened: RwSignal<bool>,
    /// The links whose thumbnails are in sight, and the thumbnails so far.
    pub in_sight: RwSignal<Vec<String>>,
    pub thumbnails: RwSignal<BTreeMap<String, Vec<Block>>>,
}

fn job(name: &str, link: &str) -> Request {
    Request::Job(Job {
        name: name.into(),
        link: link.into(),
    })
}

impl Library {
    pub fn provide() {
        let library = Self {
            shelves: RwSignal::default(),
            listing: Work::new(),
            was_opened: RwSignal::default(),
            in_sight: RwSignal::default(),
            thumbnails: RwSignal::default(),
        };
        library.list_shelves();
        library.draw_thumbnails();
        provide_context(library);
    }

    pub fn here() -> Self {
        expect_context()
    }

    fn list_shelves(self) {
        let receive = move |blocks: Vec<Block>| {
            if let Some(Block::Shelves(shelves)) = blocks.into_iter().next() {
                refresh(self.shelves, shelves);
            }
        };
        Effect::new(move || {
            if self.was_opened.get() {
                let hear = move |so_far: Option<(f64, Option<_>)>| {
                    so_far.and_then(|own| own.1).into_iter().for_each(receive)
                };
                self.listing
                    .ask_with_progress(&job(SHELVES_JOB, ""), receive, hear);
            }
        });
    }

    /// One at a time. One that fails stays blank.
    fn draw_thumbnails(self) {
        let work = Work::new();
        let next = Memo::new(move |last: Option<&Option<String>>| {
            let (done, in_sight) = (self.thumbnails.read(), self.in_sight.read());
            last.into_iter()
                .flatten()
                .chain(&*in_sight)
                .find(|link| !done.contains_key(*link))
                .cloned()
        });
        let keep = move |link: String, blocks: Vec<Block>| {
            self.thumbnails.update(|all| drop(all.insert(link, blocks)))
        };
        Effect::new(move |_| {
            let link = next.get()?;
            work.ask(&job(THUMBNAIL_JOB, &link), move |blocks| {
                keep(link.clone(), blocks)
            });
            Some(())
        });
        Effect::new(move |_| {
            work.interruption
                .get()
                .and(next.get_untracked())
                .map(|link| keep(link, Vec::new()))
        });
    }
}
