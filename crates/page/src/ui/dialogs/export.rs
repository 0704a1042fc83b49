//! The Export dialog: each chart and table on the page, and the scenario as a script or a file.

use super::scenario::{link_to_share, save_scenario};
use crate::browser::script;
use crate::export::{chart_csv, file_name, slide, table_csv, with_notes};
use crate::ui::charts::raster_image;
use crate::ui::state::{App, Exhibit};
use crate::ui::widgets::ErrorNotice;
use denguelab_document::chart::Chart;
use denguelab_document::{Block, Table, format};
use denguelab_words::tr;
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::sync::Arc;
use web_sys::{Element, HtmlDivElement};

#[component]
pub fn Export() -> impl IntoView {
    let (app, error) = (App::here(), RwSignal::new(None::<String>));
    let row = move |exhibit: Arc<Exhibit>| match &*exhibit {
        Exhibit::Chart(chart, container) => Some(chart_row(app, chart.get()?, &container.get()?, error).into_any()),
        Exhibit::Table(table) => Some(view! { <TableRow table=table.clone() /> }.into_any()),
    };
    let save_script = move |analysis: &'static str, extension: &'static str| {
        spawn_local(async move {
            match script::run(analysis, &link_to_share(app, false).to_string()).await {
                Ok(answer) => script::save(&file_name(&app.title(), extension), &script::text_field(&answer, "text")),
                Err(reason) => error.set(Some(script::text_field(&reason, "message"))),
            }
        });
    };
    view! {
        <ErrorNotice error />
        <ul class="exhibits">
            {move || app.exhibits.in_order().into_iter().map(row).collect_view()}
            <Row name=tr!("This scenario").into()>
                <button type="button" on:click=move |_| save_script("python", "py")>"Python (SciPy)"</button>
                <button type="button" on:click=move |_| save_script("rscript", "R")>"R (deSolve)"</button>
                <button type="button" on:click=move |_| save_scenario(app, &link_to_share(app, false))>{tr!("Scenario file")}</button>
            </Row>
        </ul>
    }
}

/// The children are its buttons.
#[component]
fn Row(name: String, #[prop(optional)] picture: Option<String>, children: Children) -> impl IntoView {
    view! {
        <li>
            {picture.map(|address| view! { <img alt="" src=address /> })}
            <strong>{name.clone()}</strong>
            <div class="tools" role="group" aria-label=name.clone()>{children()}</div>
        </li>
    }
}

#[component]
fn TableRow(table: Table) -> impl IntoView {
    let (app, name) = (App::here(), table.name.clone());
    let save = move |_| script::save(&file_name(&table.name, "csv"), &with_notes(table_csv(&table), &notes(app, None)));
    view! { <Row name><button type="button" on:click=save>"CSV"</button></Row> }
}

fn subtitle(app: App) -> String {
    let subject = |block: &Block| if let Block::Subject(text) = block { Some(text.clone()) } else { None };
    app.cards.read().iter().flat_map(|card| &card.blocks).find_map(subject).unwrap_or_else(|| {
        let preset = app.sheet.read().iter().find_map(|sheet| Some(sheet.preset.as_ref()?.title.clone()));
        let r0 = app.headline.get().map(|headline| {
            let r0 = format!("R₀ = {}", format::reproduction(headline.r0));
            if headline.has_measures { r0 + tr!(", without the measures") } else { r0 }
        });
        [Some(app.title()), r0, preset].into_iter().flatten().collect::<Vec<_>>().join(" · ")
    })
}

/// The notes that an export must carry: those of the whole page, and those of its own card or else of every card.
fn notes(app: App, card: Option<&Element>) -> Vec<String> {
    const NOTICES: &str = ".notice.warning, .notice.remark";
    let mut notes: Vec<String> = app.caveats().iter().map(|note| note.replace('`', "")).collect();
    let Ok(found) =
        card.map_or_else(|| document().query_selector_all(NOTICES), |card| card.query_selector_all(NOTICES))
    else {
        return notes;
    };
    for text in (0..found.length()).filter_map(|place| found.item(place)?.text_content()) {
        notes.extend((!notes.contains(&text)).then_some(text));
    }
    notes
}

fn chart_row(
    app: App,
    chart: Chart,
    container: &HtmlDivElement,
    error: RwSignal<Option<String>>,
) -> Option<impl IntoView + use<>> {
    let section = container.closest("section").ok()??;
    let is_alone = section.query_selector(".chart ~ .chart").ok()?.is_none();
    let heading = section.query_selector("h2").ok()?.and_then(|heading| heading.text_content());
    let title = chart.heading.clone().unwrap_or_else(|| match heading {
        Some(heading) if is_alone => heading,
        Some(heading) => format!("{heading}: {}", chart.y_title),
        None => chart.title(),
    });
    let image = chart.raster.as_ref().and_then(|raster| raster_image(raster, false)?.to_data_url().ok());
    let notes = notes(app, Some(&section));
    let svg = slide(&chart, &title, &subtitle(app), &notes, image);
    let picture = format!("data:image/svg+xml,{}", String::from(js_sys::encode_uri_component(&svg)));
    let (svg, [png_name, svg_name, csv_name]) =
        (StoredValue::new(svg), ["png", "svg", "csv"].map(|own| file_name(&title, own)));
    let save_png = move |_| {
        let saving = script::save_png(&png_name, &svg.read_value());
        spawn_local(async move {
            error.set(saving.await.err().map(|_| tr!("This browser could not make the PNG. Try the SVG.").into()));
        });
    };
    Some(view! {
        <Row name=title picture>
            <button type="button" on:click=save_png>"PNG"</button>
            <button type="button" on:click=move |_| script::save(&svg_name, &svg.read_value())>"SVG"</button>
            <button type="button" on:click=move |_| script::save(&csv_name, &with_notes(chart_csv(&chart), &notes))>"CSV"</button>
        </Row>
    })
}
