//! The buttons that turn a panel's lines on and off.

use crate::ui::state::App;
use crate::ui::widgets::{Picker, Swatch, Symbol};
use denguelab_document::chart::Stroke;
use denguelab_document::figures::lines::{
    compare_by, compared_lines, is_shown, line_label, strokes, toggle,
};
use denguelab_scenario::page::names::is_symbol;
use denguelab_scenario::page::{Line, LineKind, Panel};
use denguelab_words::tr;
use leptos::prelude::*;

/// A legend with more entries than this folds away those that are off at first.
const LONG_LEGEND: usize = 6;

/// Several runs are compared by one line, so then the legend is a picker.
#[component]
pub fn Legend(panel: Panel) -> impl IntoView {
    let (app, panel) = (App::here(), StoredValue::new(panel));
    let is_alone = move || {
        app.outbreak
            .read()
            .as_ref()
            .is_none_or(|picture| picture.runs.len() == 1)
    };
    view! {
        <Show when=is_alone fallback=move || view! { <LinePicker panel /> }><Toggles panel=panel.get_value() /></Show>
    }
}

#[component]
fn LinePicker(panel: StoredValue<Panel>) -> impl IntoView {
    let (address, lines) = (App::here().address, panel.get_value().lines);
    let current = Memo::new(move |_| {
        address
            .with(|link| {
                compared_lines(link, &panel.read_value())
                    .first()
                    .map(|line| line.id.clone())
            })
            .unwrap_or_default()
    });
    let may_be_empty =
        lines.iter().all(|line| !line.shown_at_first) || current.read_untracked().is_empty();
    let none = may_be_empty.then(|| (String::new(), tr!("Nothing").into()));
    let options = none
        .into_iter()
        .chain(lines.iter().map(|line| (line.id.clone(), line_label(line))))
        .collect();
    let choose = Callback::new(move |id: String| {
        address.edit(|link| compare_by(link, &panel.read_value(), &id))
    });
    view! { <div class="legend single"><Picker label=tr!("Show") options current choose /></div> }
}

#[component]
fn Toggles(panel: Panel) -> impl IntoView {
    let hidden_at_first = panel
        .lines
        .iter()
        .filter(|line| !line.shown_at_first)
        .count();
    let folds = (panel.lines.len() > LONG_LEGEND && hidden_at_first > 1)
        || panel.lines.iter().any(|line| line.is_element);
    let folded = RwSignal::new(folds);
    let entries = strokes(&panel)
        .into_iter()
        .zip(panel.lines)
        .map(|(stroke, line)| view! { <Entry line stroke folded /> });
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
    let is_sum = matches!(
        line.kind,
        LineKind::AllInfected | LineKind::Strain(_) | LineKind::Family
    );
    let symbol = (!is_sum && line.label.is_some() && is_symbol(&line.id))
        .then(|| view! { <Symbol name=line.id.clone() /> });
    let (label, is_extra, line) = (
        line_label(&line),
        !line.shown_at_first,
        StoredValue::new(line),
    );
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
