//! The Outbreak view: a panel for each population, and new cases by week.

mod comparison;
mod legend;
mod tools;
mod values;

use crate::ui::cards::Cards;
use crate::ui::charts::Plot;
use crate::ui::state::App;
use crate::ui::widgets::{Loaded, on_demand};
use comparison::Comparison;
use denguelab_document::chart::Chart;
use denguelab_document::figures::lines::{is_shown, panel_title};
use denguelab_document::figures::outbreak::{Part, cropping, panel_chart, weekly_chart};
use denguelab_document::words;
use denguelab_scenario::chance::USUAL_RUNS;
use denguelab_scenario::page::{Framing, OutbreakPicture, Panel};
use denguelab_scenario::{Link, View, keys};
use denguelab_words::tr;
use legend::Legend;
use leptos::prelude::*;
use tools::{Tools, zoom};
use wasm_split_helpers::wasm_split;

fn panels(app: App) -> Memo<Vec<Panel>> {
    Memo::new(move |_| {
        app.outbreak
            .get()
            .map_or_else(Vec::new, |picture| picture.panels.clone())
    })
}

/// The first panel.
#[component]
pub fn OutbreakLead() -> impl IntoView {
    let app = App::here();
    let panels = panels(app);
    let summary = move || {
        let picture = app.outbreak.get()?;
        let own = || {
            let name = if picture.runs.len() > 1 {
                format!("{}. ", picture.runs[0].name)
            } else {
                String::new()
            };
            name + &words::outbreak(picture.run(), picture.days, picture.proportions)
        };
        Some(
            words::compared_peaks(picture.compared(), picture.days, picture.proportions)
                .unwrap_or_else(own),
        )
    };
    let first = move |panel: Panel| {
        view! {
            <section class="card picture first outbreak">
                <p class="summary" data-testid="summary">{summary}</p>
                <div class="naming"><h2>{panel_title(&panel)}</h2> <Legend panel=panel.clone() /></div>
                <PanelCharts panel=panel.clone() />
                <Footing />
                <Tools />
                <Questions />
            </section>
        }
    };
    move || panels.get().into_iter().next().map(first)
}

/// What the first chart needs to be read with.
#[component]
fn Footing() -> impl IntoView {
    let app = App::here();
    let text = Memo::new(move |_| {
        let Some(picture) = app.outbreak.get() else {
            return String::new();
        };
        cropping(&picture)
            .into_iter()
            .chain(words::fade(picture.run()))
            .collect::<Vec<_>>()
            .join(" ")
    });
    let way_out = Memo::new(move |_| match app.outbreak.get()?.framing {
        Framing::Plain => None,
        Framing::First(_) => Some(tr!("Show the whole run")),
        Framing::Split { .. } => Some(tr!("Show as one chart")),
    });
    let button = move |label: &'static str| {
        view! { <button type="button" class="quiet" on:click=move |_| app.address.set(keys::CHART_FROM, Some("0"))>{label}</button> }
    };
    view! {
        <Show when=move || !text.read().is_empty() || way_out.get().is_some()>
            <p class="aside" data-testid="footing">{text} {move || way_out.get().map(button)}</p>
        </Show>
    }
}

/// The ways on from a first outbreak.
#[component]
fn Questions() -> impl IntoView {
    let app = App::here();
    let question =
        move |label: &'static str, card: &'static str, key: &'static str, value: String| {
            let open = move |_| {
                app.address.edit(|link| {
                    link.set(
                        key,
                        Some(link.get(key).map_or(value.clone(), str::to_owned).as_str()),
                    )
                });
                app.sought.set(Some(card));
            };
            view! { <button type="button" class="quiet" on:click=open>{label}</button> }
        };
    let fit = move |_| {
        app.address.edit(|link| {
            link.set(keys::VIEW, Some(View::Data.id()));
            link.set(keys::DATA_PICTURE, Some("fit"));
        })
    };
    view! {
        <div class="questions">
            {question(tr!("Try control measures"), "measures", keys::CONTROL_OPEN, "1".into())}
            {question(tr!("How the model works"), "flows", keys::ABOUT_MODEL, "1".into())}
            {question(tr!("Let chance in"), "chance", keys::CHANCE_RUNS, USUAL_RUNS.to_string())}
            <button type="button" class="quiet" on:click=fit>{tr!("Fit to data")}</button>
        </div>
    }
}

/// What opens under the first panel: the table of compared runs, and the cards that were asked for.
#[component]
pub fn OutbreakDetails() -> impl IntoView {
    let app = App::here();
    let compares = move || {
        app.outbreak
            .get()
            .is_some_and(|picture| !picture.compared().is_empty())
    };
    view! { <Show when=compares>{on_demand(comparison)}</Show> <Cards places=0..usize::MAX /> }
}

#[wasm_split(cards, fallible)]
fn comparison() -> Loaded {
    Ok(ViewFn::from(|| {
        let app = App::here();
        move || {
            let picture = app
                .outbreak
                .get()
                .filter(|picture| !picture.compared().is_empty())?;
            Some(view! { <Comparison picture r0=app.headline.get().map(|headline| headline.r0) /> })
        }
    }))
}

#[component]
pub fn OutbreakRest() -> impl IntoView {
    let app = App::here();
    let panels = panels(app);
    let cards = move |grouped: bool| {
        move || {
            let own = panels
                .get()
                .into_iter()
                .skip(1)
                .filter(|panel| !panel.is_curve && panel.group.is_some() == grouped);
            own.map(|panel| view! { <PanelCard panel /> })
                .collect_view()
        }
    };
    let has_weeks = move || {
        app.outbreak
            .get()
            .is_some_and(|picture| !picture.run().weekly_cases.is_empty())
    };
    view! {
        <Curves />
        <OutbreakDetails />
        <div class="panels">
            {cards(true)}
            <section class="card picture" class:absent=move || !has_weeks()>
                <h2>{tr!("New cases by week")}</h2>
                <Charts chart=weekly_chart />
            </section>
            {cards(false)}
        </div>
    }
}

/// The model's curves, as wide as the first chart so that they share its axis of time.
#[component]
fn Curves() -> impl IntoView {
    let app = App::here();
    let panels = panels(app);
    let chart = |panel: Panel| {
        view! {
            <div class="naming"><h2>{panel_title(&panel)}</h2> {(panel.lines.len() > 1).then(|| view! { <Legend panel=panel.clone() /> })}</div>
            <PanelCharts panel />
        }
    };
    let choose = move |_| {
        app.address.edit(|link| {
            link.set(keys::VIEW, Some(View::Data.id()));
            link.set(keys::DATA_PICTURE, Some("weather"));
        })
    };
    move || {
        let curves: Vec<Panel> = panels
            .get()
            .into_iter()
            .filter(|panel| panel.is_curve)
            .collect();
        (!curves.is_empty()).then(|| {
            view! {
                <section class="card picture curves">
                    {curves.into_iter().map(chart).collect_view()}
                    <div class="questions"><button type="button" class="quiet" on:click=choose>{tr!("Choose the weather")}</button></div>
                </section>
            }
        })
    }
}

/// With all of its lines off, it is only a row of them to choose from.
#[component]
fn PanelCard(panel: Panel) -> impl IntoView {
    let (address, lines) = (App::here().address, panel.lines.clone());
    let is_on = move || address.with(|link| lines.iter().any(|line| is_shown(link, line)));
    view! {
        <section class="picture" class:card=is_on class:wide=panel.group.is_none()>
            <div class="naming"><h2>{panel_title(&panel)}</h2> <Legend panel=panel.clone() /></div>
            <PanelCharts panel=panel.clone() />
        </section>
    }
}

#[component]
fn PanelCharts(panel: Panel) -> impl IntoView {
    // While the model changes, the picture may be of another layout for a moment.
    let chart = move |picture: &OutbreakPicture, link: &Link, part: Part| {
        picture
            .panels
            .contains(&panel)
            .then(|| panel_chart(picture, &panel, link, part))?
    };
    view! { <Charts chart /> }
}

/// One chart, or the first outbreak beside the later ones.
#[component]
fn Charts(
    chart: impl Fn(&OutbreakPicture, &Link, Part) -> Option<Chart> + Clone + Send + Sync + 'static,
) -> impl IntoView {
    let app = App::here();
    let part = |part: Part| {
        let chart = chart.clone();
        let chart = Memo::new(move |_| {
            app.address
                .with(|link| chart(&*app.outbreak.get()?, link, part))
        });
        let caption = Memo::new(move |_| chart.read().as_ref()?.caption.clone());
        view! {
            <figure class:absent=move || chart.read().is_none()>
                {move || caption.get().map(|text| view! { <figcaption>{text}</figcaption> })}
                <Plot chart zoom=zoom(app) />
            </figure>
        }
    };
    view! { <div class="charts">{[Part::First, Part::Later].map(part)}</div> }
}
