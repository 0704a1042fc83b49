//! The Export dialog: each chart and table on the page, and the scenario as a script or a file.

use super::captions::{caption, changed, notes, shared_r0, subject};
use super::scenario::{link_to_share, save_scenario};
use crate::browser::script;
use crate::export::{
    Caption, chart_csv, chart_slide, drawing_slide, file_name, table_csv, with_notes,
};
use crate::ui::charts::raster_image;
use crate::ui::state::{App, Exhibit};
use crate::ui::widgets::ErrorNotice;
use denguelab_document::chart::Chart;
use denguelab_document::{Drawing, Table, inert};
use denguelab_words::tr;
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::sync::Arc;
use web_sys::HtmlDivElement;

#[component]
pub fn Export() -> impl IntoView {
    let (app, error) = (App::here(), RwSignal::new(None::<String>));
    let row = move |exhibit: Arc<Exhibit>| match &*exhibit {
        Exhibit::Chart(chart, container) => {
            Some(chart_row(app, chart.get()?, &container.get()?, error).into_any())
        }
        Exhibit::Drawing(drawing) => Some(drawing_row(app, drawing, error).into_any()),
        Exhibit::Table(table) => Some(view! { <TableRow table=table.clone() /> }.into_any()),
    };
    let save_script = move |analysis: &'static str, extension: &'static str| {
        spawn_local(async move {
            match script::run(analysis, &link_to_share(app, false).to_string()).await {
                Ok(answer) => script::save(
                    &file_name(&app.title(), extension),
                    &script::text_field(&answer, "text"),
                ),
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
fn Row(
    name: String,
    #[prop(optional)] picture: Option<String>,
    children: Children,
) -> impl IntoView {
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
    let save = move |_| {
        script::save(
            &file_name(&table.name, "csv"),
            &with_notes(table_csv(&table), &notes(app, None)),
        )
    };
    view! { <Row name><button type="button" on:click=save>"CSV"</button></Row> }
}

fn chart_row(
    app: App,
    chart: Chart,
    container: &HtmlDivElement,
    error: RwSignal<Option<String>>,
) -> Option<impl IntoView + use<>> {
    let section = container.closest("section").ok()??;
    let is_alone = section.query_selector(".chart ~ .chart").ok()?.is_none();
    let heading = section
        .query_selector("h2")
        .ok()?
        .and_then(|heading| heading.text_content());
    let name = chart.heading.clone().unwrap_or_else(|| match heading {
        Some(heading) if is_alone => heading,
        Some(heading) => format!("{heading}: {}", chart.y_title),
        None => chart.title(),
    });
    let finding = chart.finding_about(&inert(&name));
    let subject = subject(
        app,
        finding.as_ref().and(chart.heading.as_deref()),
        shared_r0(app, &chart),
    );
    let caption = Caption {
        changes: changed(app, &chart),
        notes: notes(app, Some(&section)),
        ..caption(app, finding.unwrap_or_else(|| inert(&name)), subject)
    };
    let image = chart
        .raster
        .as_ref()
        .and_then(|raster| raster_image(raster, false)?.to_data_url().ok());
    let (svg, csv_name) = (
        chart_slide(&chart, &caption, image),
        file_name(&name, "csv"),
    );
    let save = move |_| script::save(&csv_name, &with_notes(chart_csv(&chart), &caption.notes));
    Some(
        view! { <SlideRow name svg error><button type="button" on:click=save>"CSV"</button></SlideRow> },
    )
}

fn drawing_row(
    app: App,
    drawing: &Drawing,
    error: RwSignal<Option<String>>,
) -> impl IntoView + use<> {
    let svg = drawing_slide(
        drawing,
        &caption(app, drawing.title.clone(), inert(&app.title())),
    );
    view! { <SlideRow name=tr!("Compartments and flows").into() svg error /> }
}

/// The children are further buttons.
#[component]
fn SlideRow(
    name: String,
    svg: String,
    error: RwSignal<Option<String>>,
    #[prop(optional)] children: Option<Children>,
) -> impl IntoView {
    let picture = format!(
        "data:image/svg+xml,{}",
        String::from(js_sys::encode_uri_component(&svg))
    );
    let (svg, [png_name, svg_name]) = (
        StoredValue::new(svg),
        ["png", "svg"].map(|own| file_name(&name, own)),
    );
    let save_png = move |_| {
        let saving = script::save_png(&png_name, &svg.read_value());
        spawn_local(async move {
            error.set(
                saving
                    .await
                    .err()
                    .map(|_| tr!("This browser could not make the PNG. Try the SVG.").into()),
            );
        });
    };
    view! {
        <Row name picture>
            <button type="button" on:click=save_png>"PNG"</button>
            <button type="button" on:click=move |_| script::save(&svg_name, &svg.read_value())>"SVG"</button>
            {children.map(|children| children())}
        </Row>
    }
}
