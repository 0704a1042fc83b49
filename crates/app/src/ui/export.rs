//! The Export dialog: each chart and table on the page, and the scenario as a script or a file.

use super::canvas::raster_image;
use super::dialog::dialog_button;
use super::notices::notice;
use super::prelude::*;
use super::share::{link_to_share, save_scenario};
use super::state::App;
use super::text::{button, rich};
use crate::browser::script;
use crate::chart::Chart;
use crate::document::{Block, Table};
use crate::export::{chart_csv, file_name, slide, table_csv, with_notes};
use crate::format;
use denguelab_scenario::Level;
use std::rc::Rc;
use web_sys::{Element, HtmlElement};

/// Something on the page that can be exported.
pub enum Exhibit {
    Chart(Memo<Option<Chart>>, NodeRef<HtmlElement>),
    Table(Table),
}

/// Lists an exhibit for as long as its component lasts.
fn exhibit(app: App, exhibit: Exhibit) {
    let exhibit = Rc::new(exhibit);
    app.exhibits.update(|all| all.push(Rc::clone(&exhibit)));
    on_cleanup(move || app.exhibits.update(|all| all.retain(|own| !Rc::ptr_eq(own, &exhibit))));
}

pub fn exhibit_chart(app: App, chart: Memo<Option<Chart>>, container: NodeRef<HtmlElement>) {
    exhibit(app, Exhibit::Chart(chart, container));
}

pub fn exhibit_table(app: App, table: Table) {
    exhibit(app, Exhibit::Table(table));
}

pub fn export(app: App) -> AnyView {
    dialog_button("", tr!("Export"), Callback::new(move |()| content(app)))
}

fn content(app: App) -> AnyView {
    let error = Signal::new(None::<String>);
    let exhibits = live(move || {
        let row = |exhibit: &Rc<Exhibit>| match &**exhibit {
            Exhibit::Chart(chart, container) => chart_row(app, chart.get()?, &container.get()?, error),
            Exhibit::Table(table) => {
                let (name, table) = (table.name.clone(), table.clone());
                Some(row(
                    None,
                    &name,
                    button("", "CSV", move || {
                        script::save(&file_name(&table.name, "csv"), &with_notes(table_csv(&table), &notes(app, None)))
                    }),
                ))
            }
        };
        // The charts come first, from the top of the page down.
        let height = |exhibit: &Exhibit| match exhibit {
            Exhibit::Chart(_, container) => container.get().map_or(0.0, |own| own.get_bounding_client_rect().top()),
            Exhibit::Table(_) => f64::INFINITY,
        };
        let mut sorted: Vec<Rc<Exhibit>> = Vec::new();
        for exhibit in app.exhibits.read().iter() {
            sorted.insert(sorted.partition_point(|own| height(own) <= height(exhibit)), Rc::clone(exhibit));
        }
        sorted.iter().map(row).collect_view()
    });
    let code = move |label: &str, analysis: &'static str, extension: &'static str| {
        button("", label, move || {
            script::then(script::run(analysis, &link_to_share(app, false).to_string()), move |outcome| match outcome {
                Ok(answer) => script::save(&file_name(&app.title(), extension), &script::text_field(&answer, "text")),
                Err(reason) => error.set(Some(script::text_field(&reason, "message"))),
            });
        })
    };
    let scenario = view! {
        {code("Python (SciPy)", "python", "py")} {code("R (deSolve)", "rscript", "R")}
        {button("", tr!("Scenario file"), move || save_scenario(app, &link_to_share(app, false)))}
    };
    view! {
        {live(move || error.get().map(|text| notice(Level::Error, rich(&text))))}
        <ul class="exhibits">{exhibits} {row(None, tr!("This scenario"), scenario)}</ul>
    }
}

fn row(picture: Option<AnyView>, name: &str, buttons: AnyView) -> AnyView {
    view! { <li>{picture} <strong>{name}</strong> <div class="tools" role="group" aria-label=name>{buttons}</div></li> }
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

fn chart_row(app: App, chart: Chart, container: &HtmlElement, error: Signal<Option<String>>) -> Option<AnyView> {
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
    let picture =
        view! { <img alt="" src=format!("data:image/svg+xml,{}", String::from(js_sys::encode_uri_component(&svg))) /> };
    let (svg, [png_name, svg_name, csv_name]) =
        (Signal::new(svg), ["png", "svg", "csv"].map(|extension| file_name(&title, extension)));
    let png = move || {
        script::then(script::save_png(&png_name, &svg.read_untracked()), move |outcome| {
            error.set(outcome.err().map(|_| tr!("This browser could not make the PNG. Try the SVG.").into()));
        });
    };
    let buttons = view! {
        {button("", "PNG", png)}
        {button("", "SVG", move || script::save(&svg_name, &svg.read_untracked()))}
        {button("", "CSV", move || script::save(&csv_name, &with_notes(chart_csv(&chart), &notes)))}
    };
    Some(row(Some(picture), &title, buttons))
}
