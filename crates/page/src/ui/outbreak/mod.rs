//! The Outbreak view: a panel for each population, and new cases by week.
//!
//! A panel is a set of lines that are charted together, and a line is one quantity over time.

mod comparison;
mod legend;
mod panels;
mod tools;
mod values;

use crate::ui::cards::Cards;
use crate::ui::state::App;
use crate::ui::widgets::{Loaded, on_demand};
use comparison::Comparison;
use denguelab_document::figures::lines::panel_title;
use denguelab_document::figures::outbreak::{cropping, weekly_chart};
use denguelab_document::words;
use denguelab_scenario::page::{Framing, OutbreakPicture, Panel};
use denguelab_scenario::question::DataQuestion;
use denguelab_scenario::{View, keys};
use denguelab_words::tr;
use legend::Legend;
use leptos::prelude::*;
use panels::{Charts, PanelCard, PanelCharts};
use std::sync::Arc;
use tools::Tools;
use wasm_split_helpers::wasm_split;

/// The outbreak's panels, which stay the same while a slider moves.
fn panels_memo(app: App) -> Memo<Vec<Panel>> {
    Memo::new(move |_| match app.outbreak.get() {
        Some(picture) => picture.panels.clone(),
        None => Vec::new(),
    })
}

/// Goes to a question of the Data view.
fn ask_of_data(app: App, question: DataQuestion) {
    app.address.edit(|link| {
        link.set(keys::VIEW, Some(View::Data.id()));
        link.set(DataQuestion::KEY, Some(question.id()));
    });
}

/// The first panel.
#[component]
pub fn OutbreakLead() -> impl IntoView {
    let app = App::from_context();
    let panels = panels_memo(app);
    let summary = move || {
        let picture = app.outbreak.get()?;
        let about_measures = app.asks_about_measures().then(|| measures_text(&picture));
        Some(
            about_measures
                .flatten()
                .unwrap_or_else(|| summary_text(&picture)),
        )
    };
    let show_fit = move |_| ask_of_data(app, DataQuestion::Fit);
    let first_card = move |panel: Panel| {
        view! {
            <section class="card picture first outbreak">
                <p class="summary" data-testid="summary">{summary}</p>
                <div class="naming">
                    <h2>{panel_title(&panel)}</h2>
                    <Legend panel=panel.clone() />
                </div>
                <PanelCharts panel=panel.clone() />
                <Footnote />
                <Tools>
                    <button type="button" class="quiet onward" on:click=show_fit>
                        {tr!("Fit to data")}
                    </button>
                </Tools>
            </section>
        }
    };
    move || panels.get().into_iter().next().map(first_card)
}

fn measures_text(picture: &OutbreakPicture) -> Option<String> {
    if picture.without().is_none() {
        return Some(
            tr!("Add a control measure from the list, to see how it changes this outbreak.").into(),
        );
    }
    words::cases_with_measures(picture)
}

/// Compares the runs' peaks if it can, and otherwise describes the current run.
fn summary_text(picture: &OutbreakPicture) -> String {
    let compared = picture.compared();
    if let Some(peaks) = words::compared_peaks(compared, picture.days, picture.proportions) {
        return peaks;
    }
    let description = words::outbreak(picture.run(), picture.days, picture.proportions);
    if picture.runs.len() > 1 {
        format!("{}. {description}", picture.runs[0].name)
    } else {
        description
    }
}

fn footnote_text(picture: &OutbreakPicture) -> String {
    let sentences = [cropping(picture), words::fade(picture.run())];
    let sentences: Vec<String> = sentences.into_iter().flatten().collect();
    sentences.join(" ")
}

/// The note under the first chart, with a button to undo its cropping or its split into two.
#[component]
fn Footnote() -> impl IntoView {
    let app = App::from_context();
    let text = Memo::new(move |_| match app.outbreak.get() {
        Some(picture) => footnote_text(&picture),
        None => String::new(),
    });
    let button_label = Memo::new(move |_| match app.outbreak.get()?.framing {
        Framing::Plain => None,
        Framing::First(_) => Some(tr!("Show the whole run")),
        Framing::Split { .. } => Some(tr!("Show as one chart")),
    });
    let button = move |label: &'static str| {
        let show_whole_run = move |_| app.address.set(keys::CHART_FROM, Some("0"));
        view! { <button type="button" class="quiet" on:click=show_whole_run>{label}</button> }
    };
    view! {
        <Show when=move || !text.read().is_empty() || button_label.get().is_some()>
            <p class="aside" data-testid="footing">
                {text}
                {move || button_label.get().map(button)}
            </p>
        </Show>
    }
}

/// The picture, if it has runs to compare.
fn picture_with_comparison(app: App) -> Option<Arc<OutbreakPicture>> {
    app.outbreak
        .get()
        .filter(|picture| !picture.compared().is_empty())
}

/// What opens under the first panel: the table of compared runs, and the cards that were asked for.
#[component]
pub fn OutbreakDetails() -> impl IntoView {
    let app = App::from_context();
    view! {
        <Show when=move || picture_with_comparison(app).is_some()>
            {on_demand(load_comparison)}
        </Show>
        <Cards indices=0..usize::MAX />
    }
}

#[wasm_split(cards, fallible)]
fn load_comparison() -> Loaded {
    Ok(ViewFn::from(|| {
        let app = App::from_context();
        move || {
            let picture = picture_with_comparison(app)?;
            let current_r0 = app.headline.get().map(|headline| headline.r0);
            Some(view! { <Comparison picture current_r0 /> })
        }
    }))
}

/// What the view shows after its first panel.
#[component]
pub fn OutbreakRest() -> impl IntoView {
    let app = App::from_context();
    let panels = panels_memo(app);
    let panel_cards = move |of_groups: bool| {
        move || {
            panels
                .get()
                .into_iter()
                .skip(1)
                .filter(|panel| !panel.is_curve && panel.group.is_some() == of_groups)
                .map(|panel| view! { <PanelCard panel /> })
                .collect_view()
        }
    };
    let group_cards = panel_cards(true);
    let other_cards = panel_cards(false);
    let has_weekly_cases = move || {
        app.outbreak
            .get()
            .is_some_and(|picture| !picture.run().weekly_cases.is_empty())
    };
    view! {
        <Show when=move || !app.asks_about_measures()><Curves /></Show>
        <OutbreakDetails />
        <Show when=move || !app.asks_about_measures()>
            <div class="panels">
                {group_cards}
                <section class="card picture" class:absent=move || !has_weekly_cases()>
                    <h2>{tr!("New cases by week")}</h2>
                    <Charts make_chart=weekly_chart />
                </section>
                {other_cards}
            </div>
        </Show>
    }
}

/// The model's curves, such as temperature. They are as wide as the first chart, so that they share
/// its axis of time.
#[component]
fn Curves() -> impl IntoView {
    let app = App::from_context();
    let panels = panels_memo(app);
    let curve_view = |panel: Panel| {
        let legend = (panel.lines.len() > 1).then(|| view! { <Legend panel=panel.clone() /> });
        view! {
            <div class="naming">
                <h2>{panel_title(&panel)}</h2>
                {legend}
            </div>
            <PanelCharts panel />
        }
    };
    let show_weather = move |_| ask_of_data(app, DataQuestion::Weather);
    move || {
        let later_panels = panels.get().into_iter().skip(1);
        let curves: Vec<Panel> = later_panels.filter(|panel| panel.is_curve).collect();
        if curves.is_empty() {
            return None;
        }
        Some(view! {
            <section class="card picture curves">
                {curves.into_iter().map(curve_view).collect_view()}
                <div class="tools">
                    <button type="button" class="quiet onward" on:click=show_weather>
                        {tr!("Choose the weather")}
                    </button>
                </div>
            </section>
        })
    }
}
