//! The buttons that turn a panel's lines on and off.
//!
//! A panel is a set of lines that are charted together, and a line is one quantity over time.

use crate::ui::state::App;
use crate::ui::widgets::{Picker, Swatch, Symbol};
use denguelab_document::chart::Stroke;
use denguelab_document::figures::lines::{
    compare_by, compared_lines, is_shown, line_label, strokes, toggle,
};
use denguelab_scenario::Link;
use denguelab_scenario::page::names::is_symbol;
use denguelab_scenario::page::{Line, LineKind, Panel};
use denguelab_words::tr;
use leptos::prelude::*;

/// A legend with more entries than this folds away those that are off at first.
const MAX_UNFOLDED_ENTRIES: usize = 6;

/// Several runs are compared by one line, so then the legend is a picker.
#[component]
pub fn Legend(panel: Panel) -> impl IntoView {
    let app = App::from_context();
    let panel = StoredValue::new(panel);
    let has_one_run = move || match app.outbreak.read().as_ref() {
        Some(picture) => picture.runs.len() == 1,
        None => true,
    };
    let picker = move || view! { <LinePicker panel /> };
    view! {
        <Show when=has_one_run fallback=picker>
            <LineToggles panel=panel.get_value() />
        </Show>
    }
}

/// The id of the line by which runs are compared; empty if there is none.
fn compared_line_id(link: &Link, panel: &Panel) -> String {
    match compared_lines(link, panel).first() {
        Some(line) => line.id.clone(),
        None => String::new(),
    }
}

#[component]
fn LinePicker(panel: StoredValue<Panel>) -> impl IntoView {
    let address = App::from_context().address;
    let current =
        Memo::new(move |_| address.with(|link| compared_line_id(link, &panel.read_value())));

    let lines = panel.get_value().lines;
    let may_show_nothing =
        lines.iter().all(|line| !line.shown_at_first) || current.read_untracked().is_empty();
    let mut options = Vec::new();
    if may_show_nothing {
        options.push((String::new(), tr!("Nothing").into()));
    }
    for line in &lines {
        options.push((line.id.clone(), line_label(line)));
    }

    let choose = Callback::new(move |id: String| {
        address.edit(|link| compare_by(link, &panel.read_value(), &id));
    });
    view! {
        <div class="legend single">
            <Picker label=tr!("Show") options current choose />
        </div>
    }
}

fn needs_folding(lines: &[Line]) -> bool {
    let hidden_count = lines.iter().filter(|line| !line.shown_at_first).count();
    let is_long = lines.len() > MAX_UNFOLDED_ENTRIES && hidden_count > 1;
    is_long || lines.iter().any(|line| line.is_element)
}

#[component]
fn LineToggles(panel: Panel) -> impl IntoView {
    let can_fold = needs_folding(&panel.lines);
    let is_folded = RwSignal::new(can_fold);
    let toggles = strokes(&panel)
        .into_iter()
        .zip(panel.lines)
        .map(|(stroke, line)| view! { <LineToggle line stroke is_folded /> });

    let fold_label = move || {
        if is_folded.get() {
            tr!("More lines…")
        } else {
            tr!("Fewer lines")
        }
    };
    let fold_button = can_fold.then(|| {
        view! {
            <button
                type="button"
                class="quiet"
                aria-expanded=move || (!is_folded.get()).to_string()
                on:click=move |_| is_folded.set(!is_folded.get_untracked())
            >
                {fold_label}
            </button>
        }
    });
    view! {
        <div class="legend">
            {toggles.collect_view()}
            {fold_button}
        </div>
    }
}

#[component]
fn LineToggle(line: Line, stroke: Stroke, is_folded: RwSignal<bool>) -> impl IntoView {
    let address = App::from_context().address;
    let is_sum = matches!(
        line.kind,
        LineKind::AllInfected | LineKind::Strain(_) | LineKind::Family
    );
    let has_symbol = !is_sum && line.label.is_some() && is_symbol(&line.id);
    let symbol = has_symbol.then(|| view! { <Symbol name=line.id.clone() /> });
    let label = line_label(&line);
    let is_off_at_first = !line.shown_at_first;
    let line = StoredValue::new(line);
    let is_on = Memo::new(move |_| address.with(|link| is_shown(link, &line.read_value())));
    view! {
        <button
            type="button"
            class="entry"
            class:absent=move || is_off_at_first && is_folded.get() && !is_on.get()
            aria-pressed=move || is_on.get().to_string()
            on:click=move |_| address.edit(|link| toggle(link, &line.read_value()))
        >
            <Swatch stroke />
            {label}
            {symbol}
        </button>
    }
}
