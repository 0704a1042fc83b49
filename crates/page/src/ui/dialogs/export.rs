//! The Export dialog: each chart and table on the page, and the scenario as a script or a file.

use super::captions::{basic_caption, model_changes, notes, r0_text, subject_line};
use super::manuscript::ManuscriptButton;
use super::scenario::{link_to_share, save_scenario};
use crate::browser::script;
use crate::export::{
    Caption, chart_csv, chart_slide, drawing_slide, file_name, symbols, table_csv, with_notes,
};
use crate::ui::charts::raster_image;
use crate::ui::state::{App, Exportable};
use crate::ui::widgets::{ErrorNotice, Notice, RichText, Switch};
use denguelab_document::chart::Chart;
use denguelab_document::chart::journal::{self, Figure};
use denguelab_document::{Drawing, Table, without_marks};
use denguelab_scenario::Level;
use denguelab_words::tr;
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::sync::Arc;
use web_sys::{Element, HtmlDivElement};

/// How pictures are saved.
#[derive(Clone, Copy)]
struct Saving {
    /// The width of a journal's figure in millimetres; `None` for a slide.
    width: Option<f64>,
    error: RwSignal<Option<String>>,
}

#[component]
fn FormatSwitch(width: RwSignal<Option<f64>>) -> impl IntoView {
    let value = |width: Option<f64>| width.map(|width| width.to_string()).unwrap_or_default();
    let options = vec![
        (value(None), tr!("Slide").into()),
        (
            value(Some(journal::ONE_COLUMN)),
            tr!("Journal, one column").into(),
        ),
        (
            value(Some(journal::TWO_COLUMNS)),
            tr!("Journal, two columns").into(),
        ),
    ];
    let current = Signal::derive(move || value(width.get()));
    let choose = Callback::new(move |chosen: String| width.set(chosen.parse().ok()));
    view! {
        <Switch name=tr!("Format of pictures") options current choose />
        <Show when=move || width.get().is_some()>
            <p class="aside">{tr!("A journal's figure is grey, and has no title or notes. Put the page's warnings in your caption.")}</p>
        </Show>
    }
}

#[component]
pub fn Export() -> impl IntoView {
    let app = App::from_context();
    let error = RwSignal::new(None::<String>);
    let width = RwSignal::new(None);
    let saving = move || Saving {
        width: width.get(),
        error,
    };
    let row = move |exportable: Arc<Exportable>| match &*exportable {
        Exportable::Chart { chart, container } => {
            Some(chart_row(app, chart.get()?, &container.get()?, saving()).into_any())
        }
        Exportable::Drawing(drawing) => Some(drawing_row(app, drawing, saving()).into_any()),
        Exportable::Table(table) => Some(view! { <TableRow table=table.clone() /> }.into_any()),
    };
    let rows = move || app.exportables.sorted().into_iter().map(row).collect_view();

    let omissions = RwSignal::new(Vec::new());
    let warnings = move || {
        let notice =
            |text: String| view! { <Notice level=Level::Warning><RichText text /></Notice> };
        omissions.get().into_iter().map(notice).collect_view()
    };
    let save_python = move |_| save_script(app, "python", "py", error, None);
    let save_r = move |_| save_script(app, "rscript", "R", error, None);
    let save_latex = move |_| save_script(app, "latex", "tex", error, None);
    let save_sbml = move |_| save_script(app, "sbml", "xml", error, Some(omissions));
    let save_odin = move |_| save_script(app, "odin", "odin.R", error, Some(omissions));
    let save_file = move |_| save_scenario(app, &link_to_share(app, false));
    view! {
        <ErrorNotice error />
        <FormatSwitch width />
        <ul class="exhibits">
            {rows}
            <Row name=tr!("This scenario").into()>
                <button type="button" on:click=save_python>"Python (SciPy)"</button>
                <button type="button" on:click=save_r>"R (deSolve)"</button>
                <button type="button" on:click=save_file>{tr!("Scenario file")}</button>
            </Row>
            <Row name=tr!("The model, for other tools").into()>
                <button type="button" on:click=save_sbml>"SBML"</button>
                <button type="button" on:click=save_odin>"odin"</button>
            </Row>
            <Row name="LaTeX".into()>
                <button type="button" on:click=save_latex>{tr!("Equations")}</button>
                <ManuscriptButton error />
            </Row>
        </ul>
        {warnings}
    }
}

/// Runs an analysis that writes the scenario as a script, and saves its text. `notes` gets the
/// answer's notes.
fn save_script(
    app: App,
    analysis: &'static str,
    extension: &'static str,
    error: RwSignal<Option<String>>,
    notes: Option<RwSignal<Vec<String>>>,
) {
    spawn_local(async move {
        let link = link_to_share(app, false).to_string();
        match script::run(analysis, &link).await {
            Ok(answer) => {
                let name = file_name(&app.title(), extension);
                script::save(&name, &script::text_field(&answer, "text"));
                if let Some(notes) = notes {
                    notes.try_set(script::texts_field(&answer, "notes"));
                }
            }
            Err(reason) => error.set(Some(script::text_field(&reason, "message"))),
        }
    });
}

/// A row of the list of exports, whose buttons are the children.
#[component]
fn Row(
    name: String,
    #[prop(optional)] preview_url: Option<String>,
    children: Children,
) -> impl IntoView {
    view! {
        <li>
            {preview_url.map(|url| view! { <img alt="" src=url /> })}
            <strong>{name.clone()}</strong>
            <div class="tools" role="group" aria-label=name.clone()>{children()}</div>
        </li>
    }
}

#[component]
fn TableRow(table: Table) -> impl IntoView {
    let app = App::from_context();
    let name = table.name.clone();
    let save_csv = move |_| {
        let csv = with_notes(table_csv(&table), &notes(app, None));
        script::save(&file_name(&table.name, "csv"), &csv);
    };
    view! {
        <Row name>
            <button type="button" on:click=save_csv>"CSV"</button>
        </Row>
    }
}

fn chart_row(
    app: App,
    chart: Chart,
    container: &HtmlDivElement,
    saving: Saving,
) -> Option<impl IntoView + use<>> {
    let card = container.closest("section").ok()??;
    let name = chart_name(&chart, &card)?;
    let caption = chart_caption(app, &chart, &name, &card);
    let raster_url = chart
        .raster
        .as_ref()
        .and_then(|raster| raster_image(raster, false)?.to_data_url().ok());
    let svg = match saving.width {
        Some(width) => Figure::new(&chart, width).svg(raster_url.as_deref()),
        None => chart_slide(&chart, &caption, raster_url),
    };

    let csv_name = file_name(&name, "csv");
    let save_csv = move |_| script::save(&csv_name, &with_notes(chart_csv(&chart), &caption.notes));
    Some(view! {
        <PictureRow name svg saving>
            <button type="button" on:click=save_csv>"CSV"</button>
        </PictureRow>
    })
}

/// The chart's heading or else its card's, with the vertical axis if the card has other charts.
fn chart_name(chart: &Chart, card: &Element) -> Option<String> {
    let is_only_chart = card.query_selector(".chart ~ .chart").ok()?.is_none();
    let card_heading = card.query_selector("h2").ok()?;
    if chart.heading.is_some() {
        return chart.heading.clone();
    }
    let name = match card_heading.and_then(|heading| heading.text_content()) {
        Some(heading) if is_only_chart => heading,
        Some(heading) => format!("{heading}: {}", chart.y_title),
        None => chart.title(),
    };
    Some(name)
}

/// The slide's title is the chart's finding, or else its name.
fn chart_caption(app: App, chart: &Chart, name: &str, card: &Element) -> Caption {
    let name = without_marks(name);
    let finding = chart.finding_about(&name);
    let heading = chart.heading.as_deref().filter(|_| finding.is_some());
    let subject = subject_line(app, heading, r0_text(app, chart));
    let sheet = app.sheet.get();
    Caption {
        symbols: sheet.map_or_else(Vec::new, |sheet| symbols(&sheet.controls, chart)),
        changes: model_changes(app, chart),
        notes: notes(app, Some(card)),
        ..basic_caption(app, finding.unwrap_or(name), subject)
    }
}

fn drawing_row(app: App, drawing: &Drawing, saving: Saving) -> impl IntoView + use<> {
    let caption = basic_caption(app, drawing.title.clone(), without_marks(&app.title()));
    let svg = match saving.width {
        Some(width) => journal::svg_file(&drawing.body, drawing.size, width),
        None => drawing_slide(drawing, &caption),
    };
    view! { <PictureRow name=tr!("Compartments and flows").into() svg saving /> }
}

/// A picture with buttons to save it as PNG or SVG. The children are further buttons.
#[component]
fn PictureRow(
    name: String,
    svg: String,
    saving: Saving,
    #[prop(optional)] children: Option<Children>,
) -> impl IntoView {
    let encoded_svg = String::from(js_sys::encode_uri_component(&svg));
    let preview_url = format!("data:image/svg+xml,{encoded_svg}");
    let svg = StoredValue::new(svg);

    let png_name = file_name(&name, "png");
    let save_png = move |_| {
        let saved = script::save_png(&png_name, &svg.read_value(), saving.width);
        spawn_local(async move {
            let message = tr!("This browser could not make the PNG. Try the SVG.");
            let has_failed = saved.await.is_err();
            saving.error.set(has_failed.then(|| message.into()));
        });
    };
    let svg_name = file_name(&name, "svg");
    let save_svg = move |_| script::save(&svg_name, &svg.read_value());
    view! {
        <Row name preview_url>
            <button type="button" on:click=save_png>"PNG"</button>
            <button type="button" on:click=save_svg>"SVG"</button>
            {children.map(|children| children())}
        </Row>
    }
}
