//! A card's job, in a worker of its own.

use super::blocks::Blocks;
use crate::ui::state::{Work, refresh};
use crate::ui::widgets::WorkStatus;
use denguelab_document::{Block, Card, Request};
use denguelab_scenario::Level;
use leptos::prelude::*;

/// Its last result stays until there is a new one.
#[component]
pub fn Job(card: Memo<Option<Card>>) -> impl IntoView {
    let work = Work::new();
    let request = Memo::new(move |_| card.read().as_ref()?.job.clone());
    let (result, errors) = (
        RwSignal::new(Vec::<Block>::new()),
        RwSignal::new(Vec::<Block>::new()),
    );
    let receive = move |new: Vec<Block>| {
        let failed = new
            .iter()
            .all(|block| matches!(block, Block::Notice(message) if message.level == Level::Error));
        refresh(errors, if failed { new.clone() } else { Vec::new() });
        if !failed {
            refresh(result, new);
        }
    };
    Effect::new(move |_| {
        work.ask_with_progress(&Request::Job(request.get()?), receive, move |so_far| {
            let Some((share, partial)) = so_far else {
                return;
            };
            work.progress.set(Some(share));
            partial.into_iter().for_each(receive);
        });
        Some(())
    });
    let marked = Memo::new(move |_| {
        let mut blocks = result.get();
        let chart = blocks.iter_mut().find_map(|block| {
            if let Block::Chart(chart) = block {
                Some(chart)
            } else {
                None
            }
        });
        if let Some((chart, card)) = chart.zip(card.read().as_ref()) {
            chart.marks.extend(card.marks.iter().cloned());
            chart.upright = card.upright;
            if chart.origin.is_some() {
                chart.show_measures(&card.bars);
            }
        }
        blocks
    });
    let is_old = move || work.interruption.read().is_some() || !errors.read().is_empty();
    let is_waiting = move || work.busy.get() || (result.read().is_empty() && !is_old());
    view! {
        <Blocks blocks=errors />
        <div
            class="job"
            class:old=is_old
            class:waiting=move || result.read().is_empty() && !is_old()
            aria-busy=move || is_waiting().to_string()
        >
            <Blocks blocks=marked />
        </div>
        <WorkStatus work />
    }
}
