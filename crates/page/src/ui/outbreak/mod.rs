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
use denguelab_scenario::chance::USUAL_RUNS;
use denguelab_scenario::page::{Framing, OutbreakPicture, Panel};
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

/// Goes to one of the pictures of the Data view.
fn show_data_picture(app: App, picture: &str) {
    app.address.edit(|link| {
        link.set(keys::VIEW, Some(View::Data.id()));
        link.set(keys::DATA_PICTURE, Some(picture));
    });
}

/// The first panel.
#[component]
pub fn OutbreakLead() -> impl IntoView {
    let app = App::from_context();
    let panels = panels_memo(app);
    let summary = move || app.outbreak.get().map(|picture| summary_text(&picture));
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
                <Tools />
                <NextSteps />
            </section>
        }
    };
    move || panels.get().into_iter().next().map(first_card)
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

/// Buttons for what to explore after a first outbreak.
#[component]
fn NextSteps() -> impl IntoView {
    let app = App::from_context();
    // A button that scrolls to the card that `key` asks for. The link's value for that key is kept.
    let card_button =
        move |label: &'static str, card: &'static str, key: &'static str, default: String| {
            let open_card = move |_| {
                app.address.edit(|link| {
                    let value = link.get(key).unwrap_or(&default).to_owned();
                    link.set(key, Some(&value));
                });
                app.scroll_target.set(Some(card));
            };
            view! { <button type="button" class="quiet" on:click=open_card>{label}</button> }
        };
    let run_count = USUAL_RUNS.to_string();
    let show_fit = move |_| show_data_picture(app, "fit");
    view! {
        <div class="questions">
            {card_button(tr!("Try control measures"), "measures", keys::CONTROL_OPEN, "1".into())}
            {card_button(tr!("How the model works"), "flows", keys::ABOUT_MODEL, "1".into())}
            {card_button(tr!("Let chance in"), "chance", keys::CHANCE_RUNS, run_count)}
            <button type="button" class="quiet" on:click=show_fit>{tr!("Fit to data")}</button>
        </div>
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
        <Curves />
        <OutbreakDetails />
        <div class="panels">
            {group_cards}
            <section class="card picture" class:absent=move || !has_weekly_cases()>
                <h2>{tr!("New cases by week")}</h2>
                <Charts make_chart=weekly_chart />
            </section>
            {other_cards}
        </div>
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
    let show_weather = move |_| show_data_picture(app, "weather");
    move || {
        let mut curves = panels.get();
        curves.retain(|panel| panel.is_curve);
        if curves.is_empty() {
            return None;
        }
        Some(view! {
            <section class="card picture curves">
                {curves.into_iter().map(curve_view).collect_view()}
                <div class="questions">
                    <button type="button" class="quiet" on:click=show_weather>
                        {tr!("Choose the weather")}
                    </button>
                </div>
            </section>
        })
    }
}
