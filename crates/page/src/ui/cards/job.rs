//! A card's long job, which runs in a separate worker.

use super::blocks::Blocks;
use crate::ui::state::{WorkerClient, set_if_changed};
use crate::ui::widgets::WorkerStatus;
use denguelab_document::{Block, Card, Progress, Request};
use denguelab_scenario::Level;
use leptos::prelude::*;

/// Runs the card's job and shows its result. The last good result stays until there is a new one.
#[component]
pub fn JobResult(card: Memo<Option<Card>>) -> impl IntoView {
    let worker = WorkerClient::new();
    let job = Memo::new(move |_| card.read().as_ref()?.job.clone());
    let result = RwSignal::new(Vec::<Block>::new());
    let errors = RwSignal::new(Vec::<Block>::new());

    let on_answer = move |blocks: Vec<Block>| {
        if blocks.iter().all(is_error) {
            set_if_changed(errors, blocks);
        } else {
            set_if_changed(errors, Vec::new());
            set_if_changed(result, blocks);
        }
    };
    let on_progress = move |(fraction, partial_answer): Progress| {
        worker.progress.set(Some(fraction));
        if let Some(blocks) = partial_answer {
            on_answer(blocks);
        }
    };
    Effect::new(move || {
        if let Some(job) = job.get() {
            worker.request_with_progress(&Request::Job(job), on_answer, on_progress);
        }
    });

    let annotated_result = Memo::new(move |_| {
        let mut blocks = result.get();
        if let Some(card) = card.read().as_ref() {
            annotate_first_chart(&mut blocks, card);
        }
        blocks
    });
    let is_stale = move || worker.is_interrupted() || !errors.read().is_empty();
    let awaits_first_result = move || result.read().is_empty() && !is_stale();
    let is_busy = move || worker.is_busy.get() || awaits_first_result();
    view! {
        <Blocks blocks=errors />
        <div
            class="job"
            class:old=is_stale
            class:waiting=awaits_first_result
            aria-busy=move || is_busy().to_string()
        >
            <Blocks blocks=annotated_result />
        </div>
        <WorkerStatus worker />
    }
}

fn is_error(block: &Block) -> bool {
    matches!(block, Block::Notice(message) if message.level == Level::Error)
}

/// Marks the current scenario and its measures on the job's chart. They come with the card, so they
/// follow a slider without waiting for the job.
fn annotate_first_chart(blocks: &mut [Block], card: &Card) {
    let first_chart = blocks.iter_mut().find_map(|block| match block {
        Block::Chart(chart) => Some(chart),
        _ => None,
    });
    let Some(chart) = first_chart else { return };
    chart.marks.extend(card.marks.iter().cloned());
    chart.vertical_line = card.vertical_line;
    if chart.origin.is_some() {
        chart.show_measures(&card.bars);
    }
}
