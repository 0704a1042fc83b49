//! What an export says of the page that it came from.

use super::scenario::link_to_share;
use crate::browser::Address;
use crate::export::{Caption, changes};
use crate::ui::state::App;
use denguelab_document::chart::Chart;
use denguelab_document::{format, inert};
use denguelab_words::{say, tr};
use leptos::prelude::*;
use web_sys::Element;

/// What the page's pictures are of: the data, the model or both.
pub fn subject(app: App, name: Option<&str>, r0: Option<String>) -> String {
    let (data, sheet) = (app.subject(), app.sheet.get());
    let preset = sheet
        .as_ref()
        .and_then(|sheet| Some(sheet.preset.as_ref()?.title.clone()));
    let model = [Some(app.title()), preset, r0.filter(|_| data.is_none())];
    let model = model
        .into_iter()
        .filter(|_| data.as_ref().is_none_or(|data| data.uses_model));
    let parts = [
        name.map(str::to_owned),
        data.as_ref().map(|data| data.text.clone()),
    ]
    .into_iter()
    .chain(model);
    inert(&parts.flatten().collect::<Vec<_>>().join(" · "))
}

fn source(app: App) -> String {
    let (data, sheet) = (app.subject(), app.sheet.get());
    let sheet = sheet.filter(|sheet| {
        !sheet.sources.is_empty() && data.as_ref().is_none_or(|data| data.uses_model)
    });
    let model = sheet.map(|sheet| say!("The model cites {}.", sheet.sources.join("; ")));
    let parts = [
        Some(tr!("Source: Dengue Lab.").into()),
        model,
        data.and_then(|data| data.credit),
    ];
    inert(&parts.into_iter().flatten().collect::<Vec<_>>().join(" "))
}

/// Runs that differ in their values have no one R₀.
pub fn shared_r0(app: App, chart: &Chart) -> Option<String> {
    let differs = chart.names_lines
        && app
            .outbreak
            .get()
            .is_some_and(|picture| !picture.compared().is_empty());
    let headline = app.headline.get().filter(|_| !differs)?;
    let r0 = format!("R₀ = {}", format::reproduction(headline.r0));
    Some(if headline.has_measures {
        r0 + tr!(", without the measures")
    } else {
        r0
    })
}

/// The values and measures that a chart was drawn with, if it shows the model.
pub fn changed(app: App, chart: &Chart) -> Vec<String> {
    let sheet = app
        .sheet
        .get()
        .filter(|_| app.subject().is_none_or(|data| data.uses_model));
    sheet.map_or_else(Vec::new, |own| {
        changes(
            &[&own.controls[..], &own.families].concat(),
            &app.settings.read(),
            &app.measures.read(),
            chart,
        )
    })
}

pub fn caption(app: App, finding: String, subject: String) -> Caption {
    let link = format!("{}{}", Address::site(), link_to_share(app, false));
    Caption {
        finding,
        subject,
        source: source(app),
        link,
        ..Caption::default()
    }
}

/// The notes that an export must carry: those of the page and of the compared runs, and those of its own card or else of
/// every card.
pub fn notes(app: App, card: Option<&Element>) -> Vec<String> {
    const NOTICES: &str = ":is(.notice.warning, .notice.remark)";
    let mut notes: Vec<String> = app
        .caveats()
        .iter()
        .map(|note| app.readable(note))
        .collect();
    let within = |part: &str| document().query_selector_all(&format!("{part} {NOTICES}"));
    let own = card.map_or_else(
        || within(".picture"),
        |card| card.query_selector_all(NOTICES),
    );
    for found in [own, within(".compared")].into_iter().flatten() {
        for text in (0..found.length()).filter_map(|place| found.item(place)?.text_content()) {
            notes.extend((!notes.contains(&text)).then_some(text));
        }
    }
    notes
}
