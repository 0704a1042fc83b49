//! The views and the gallery, by the parts of the module that hold them. What two parts share is a separate file, so each
//! further part makes many more files.

use crate::files::opened;
use crate::host::{Answerer, Loaded, packed, report};
use denguelab_document::gallery::{SHELVES_JOB, THUMBNAIL_JOB};
use denguelab_document::{Block, Progress};
use denguelab_scenario::{Link, View};
use denguelab_views::{PAPER_JOB, ProgressCallback, Writer};
use wasm_split_helpers::wasm_split;

/// Writes the link's view, or a job of it.
pub async fn answerer(link: Link, job: Option<String>) -> Loaded<Answerer> {
    match job.as_deref() {
        Some(SHELVES_JOB) => shelves().await,
        Some(PAPER_JOB) => paper_values(link).await,
        Some(THUMBNAIL_JOB) => thumbnail(part(&link).await?.writer, link).await,
        _ => part(&link)
            .await
            .map(|part| (part.answerer)(part.writer, link, job)),
    }
}

/// Each brings what all views share with it, so that it takes one round of downloads.
struct Part {
    writer: Writer,
    answerer: fn(Writer, Link, Option<String>) -> Answerer,
}

async fn part(link: &Link) -> Loaded<Part> {
    match View::of(link) {
        View::Threshold => threshold().await,
        View::LongRun => long_run().await,
        View::Space => space().await,
        View::Data => data().await,
        View::Model => model().await,
        View::Papers => papers().await,
        _ => outbreak().await,
    }
}

macro_rules! parts {
    ($($name:ident in $part:ident: $writer:expr,)*) => {$(
        #[wasm_split($part, fallible)]
        fn $name() -> Loaded<Part> {
            Ok(Part { writer: $writer, answerer: writing })
        }
    )*};
}

parts! {
    outbreak in cards: Writer::OUTBREAK,
    threshold in threshold: Writer::THRESHOLD,
    long_run in long_run: Writer::LONG_RUN,
    space in space: Writer::SPACE,
    data in data: Writer::DATA,
    model in cards: Writer::MODEL,
    papers in gallery: Writer::PAPERS,
}

fn writing(writer: Writer, link: Link, job: Option<String>) -> Answerer {
    Box::pin(async move {
        Ok(match job {
            Some(name) => packed(&writer.job(&name, &link, &mut send_progress).await),
            None => packed(&writer.document(&link, &opened())),
        })
    })
}

fn send_progress(progress: Progress) {
    report(packed(&progress));
}

/// For a job without stages.
fn reporting(job: impl FnOnce(ProgressCallback<'_>) -> Vec<Block> + 'static) -> Answerer {
    Box::pin(async move { Ok(packed(&job(&mut send_progress))) })
}

#[wasm_split(gallery, fallible)]
fn shelves() -> Loaded<Answerer> {
    Ok(reporting(denguelab_views::shelves))
}

#[wasm_split(everything, fallible)]
fn paper_values(link: Link) -> Loaded<Answerer> {
    Ok(reporting(move |report| {
        denguelab_views::paper_values(&link, report)
    }))
}

#[wasm_split(everything, fallible)]
pub fn manuscript(link: Link, site: String) -> Loaded<Answerer> {
    Ok(Box::pin(async move {
        Ok(packed(&denguelab_views::manuscript(
            &link,
            &site,
            &mut send_progress,
        )))
    }))
}

#[wasm_split(cards, fallible)]
fn thumbnail(writer: Writer, link: Link) -> Loaded<Answerer> {
    Ok(reporting(move |_| {
        denguelab_views::thumbnail(&link, writer)
    }))
}
