//! The Outbreak view: a panel for each population, and new cases by week.

mod comparison;
mod legend;
mod tools;

use crate::ui::cards::Cards;
use crate::ui::charts::Plot;
use crate::ui::state::App;
use comparison::Comparison;
use denguelab_document::figures::outbreak::{panel_chart, panel_title, weekly_chart};
use denguelab_document::words;
use denguelab_scenario::chance::USUAL_RUNS;
use denguelab_scenario::page::Panel;
use denguelab_scenario::{View, keys};
use denguelab_words::tr;
use legend::Legend;
use leptos::prelude::*;
use tools::{SkipFirstOutbreak, Tools, zoom};

fn panels(app: App) -> Memo<Vec<Panel>> {
    Memo::new(move |_| app.outbreak.get().map_or_else(Vec::new, |picture| picture.panels.clone()))
}

/// The first panel, with the cards that open under it.
#[component]
pub fn OutbreakLead() -> impl IntoView {
    let app = App::here();
    let panels = panels(app);
    let summary =
        move || app.outbreak.get().map(|picture| words::outbreak(&picture.run, picture.days, picture.proportions));
    let comparison = move || {
        let picture = app.outbreak.get().filter(|picture| !picture.pins.is_empty())?;
        Some(view! { <Comparison picture r0=app.headline.get().map(|headline| headline.r0) /> })
    };
    let first = move |panel: Panel| {
        view! {
            <section class="card picture first">
                <p class="summary" data-testid="summary">{summary} <SkipFirstOutbreak /></p>
                <div class="heading"><h2>{panel_title(&panel)}</h2> <Tools /></div>
                <PanelChart panel=panel.clone() />
                {move || footing(app).map(|text| view! { <p class="aside" data-testid="footing">{text}</p> })}
                {comparison}
                <Questions />
            </section>
        }
    };
    view! {
        {move || panels.get().into_iter().next().map(first)}
        <Cards places=0..usize::MAX />
    }
}

/// What the first chart needs to be read with.
fn footing(app: App) -> Option<String> {
    let picture = app.outbreak.get()?;
    let key = picture.without.as_ref().map(|_| {
        tr!("The dashed grey line is the run without the measures, and green marks when they act.").to_owned()
    });
    let text = key.into_iter().chain(words::fade(&picture.run)).collect::<Vec<_>>().join(" ");
    Some(text).filter(|text| !text.is_empty())
}

/// The ways on from a first outbreak.
#[component]
fn Questions() -> impl IntoView {
    let app = App::here();
    let open = move |card: &'static str, key: &'static str, value: String| {
        app.address.edit(|link| link.set(key, Some(link.get(key).map_or(value, str::to_owned).as_str())));
        app.sought.set(Some(card));
    };
    let fit = move |_| {
        app.address.edit(|link| {
            link.set(keys::VIEW, Some(View::Data.id()));
            link.set(keys::DATA_PICTURE, Some("fit"));
        })
    };
    view! {
        <div class="questions">
            <button type="button" class="quiet" on:click=move |_| open("control", keys::CONTROL_OPEN, "1".into())>
                {tr!("Try control measures")}
            </button>
            <button type="button" class="quiet" on:click=move |_| open("chance", keys::CHANCE_RUNS, USUAL_RUNS.to_string())>
                {tr!("Let chance in")}
            </button>
            <button type="button" class="quiet" on:click=fit>{tr!("Fit to data")}</button>
        </div>
    }
}

#[component]
pub fn OutbreakRest() -> impl IntoView {
    let app = App::here();
    let panels = panels(app);
    let cards = move |grouped: bool| {
        let card = move |panel: Panel| {
            view! { <section class="card picture" class:wide=!grouped><h2>{panel_title(&panel)}</h2> <PanelChart panel=panel.clone() /></section> }
        };
        move || {
            panels.get().into_iter().skip(1).filter(|panel| panel.group.is_some() == grouped).map(card).collect_view()
        }
    };
    let weekly = Memo::new(move |_| app.address.with(|link| weekly_chart(&*app.outbreak.get()?, link)));
    view! {
        <div class="panels">
            {cards(true)}
            <section class="card picture" class:absent=move || weekly.read().is_none()>
                <h2>{tr!("New cases by week")}</h2>
                <Plot chart=weekly zoom=zoom(app) />
            </section>
            {cards(false)}
        </div>
    }
}

#[component]
fn PanelChart(panel: Panel) -> impl IntoView {
    let (app, own) = (App::here(), panel.clone());
    let chart = Memo::new(move |_| {
        // While the model changes, the picture may be of another layout for a moment.
        let picture = app.outbreak.get().filter(|picture| picture.panels.contains(&own))?;
        app.address.with(|link| panel_chart(&picture, &own, link))
    });
    view! { <Legend panel /> <Plot chart zoom=zoom(app) /> }
}
