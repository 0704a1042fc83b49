//! The buttons that turn a panel's lines on and off.

use crate::ui::state::App;
use crate::ui::widgets::{Swatch, Symbol};
use denguelab_document::chart::Stroke;
use denguelab_document::figures::outbreak::{is_shown, line_label, strokes, toggle};
use denguelab_scenario::page::{Line, LineKind, Panel};
use denguelab_words::tr;
use leptos::prelude::*;

/// A legend with more entries than this folds away those that are off at first.
const LONG_LEGEND: usize = 6;

#[component]
pub fn Legend(panel: Panel) -> impl IntoView {
    let hidden_at_first = panel.lines.iter().filter(|line| !line.shown_at_first).count();
    let folds = panel.lines.len() > LONG_LEGEND && hidden_at_first > 1;
    let folded = RwSignal::new(folds);
    let entries =
        strokes(&panel).into_iter().zip(panel.lines).map(|(stroke, line)| view! { <Entry line stroke folded /> });
    let more = folds.then(|| {
        view! {
            <button type="button" class="quiet" aria-expanded=move || (!folded.get()).to_string() on:click=move |_| folded.set(!folded.get_untracked())>
                {move || if folded.get() { tr!("More lines…") } else { tr!("Fewer") }}
            </button>
        }
    });
    view! { <div class="legend">{entries.collect_view()} {more}</div> }
}

#[component]
fn Entry(line: Line, stroke: Stroke, folded: RwSignal<bool>) -> impl IntoView {
    let address = App::here().address;
    let is_sum = matches!(line.kind, LineKind::AllInfected | LineKind::Strain(_));
    let symbol = (!is_sum).then(|| view! { <Symbol name=line.id.clone() /> });
    let (label, is_extra, line) = (line_label(&line), !line.shown_at_first, StoredValue::new(line));
    let shown = Memo::new(move |_| address.with(|link| is_shown(link, &line.read_value())));
    view! {
        <button
            type="button"
            class="entry"
            class:absent=move || is_extra && folded.get() && !shown.get()
            aria-pressed=move || shown.get().to_string()
            on:click=move |_| address.edit(|link| toggle(link, &line.read_value()))
        >
            <Swatch stroke /> {label} {symbol}
        </button>
    }
}
