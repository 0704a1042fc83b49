//! What an export says about the page that it came from.

use super::scenario::link_to_share;
use crate::browser::Address;
use crate::export::{Caption, changes};
use crate::ui::state::App;
use denguelab_document::chart::Chart;
use denguelab_document::{Subject, format, without_marks};
use denguelab_words::{say, tr};
use leptos::prelude::*;
use web_sys::Element;

/// A view without data always shows the model.
fn shows_model(data: Option<&Subject>) -> bool {
    data.is_none_or(|data| data.uses_model)
}

/// What a picture is of: its `name`, then the data, the model or both. `r0_text` is added only if
/// there is no data.
pub fn subject_line(app: App, name: Option<&str>, r0_text: Option<String>) -> String {
    let data = app.data_subject();
    let sheet = app.sheet.get();
    let mut parts = Vec::new();
    if let Some(name) = name {
        parts.push(name.to_owned());
    }
    if let Some(data) = &data {
        parts.push(data.text.clone());
    }
    if shows_model(data.as_ref()) {
        parts.push(app.title());
        if let Some(sheet) = &sheet
            && let Some(preset) = &sheet.preset
        {
            parts.push(preset.title.clone());
        }
    }
    if data.is_none()
        && let Some(r0_text) = r0_text
    {
        parts.push(r0_text);
    }
    without_marks(&parts.join(" · "))
}

/// Credits the site, the model's sources and the data.
fn source_line(app: App) -> String {
    let data = app.data_subject();
    let mut sentences = vec![tr!("Source: Dengue Lab.").to_owned()];
    if let Some(sheet) = app.sheet.get()
        && !sheet.sources.is_empty()
        && shows_model(data.as_ref())
    {
        sentences.push(say!("The model cites {}.", sheet.sources.join("; ")));
    }
    if let Some(credit) = data.and_then(|data| data.credit) {
        sentences.push(credit);
    }
    without_marks(&sentences.join(" "))
}

/// `None` for a chart that compares runs, since those have no one R₀.
pub fn r0_text(app: App, chart: &Chart) -> Option<String> {
    let compares_runs = chart.names_lines
        && app
            .outbreak
            .get()
            .is_some_and(|picture| !picture.compared().is_empty());
    let headline = app.headline.get()?;
    if compares_runs {
        return None;
    }
    let r0 = format::reproduction(headline.r0);
    if headline.has_measures {
        Some(say!("R₀ = {r0}, without the measures"))
    } else {
        Some(format!("R₀ = {r0}"))
    }
}

/// The changed values and the measures that a chart was drawn with, if it shows the model.
pub fn model_changes(app: App, chart: &Chart) -> Vec<String> {
    let Some(sheet) = app.sheet.get() else {
        return Vec::new();
    };
    if !shows_model(app.data_subject().as_ref()) {
        return Vec::new();
    }
    // The settings of the families follow those of the controls.
    let controls = [&sheet.controls[..], &sheet.families].concat();
    changes(&controls, &app.settings.read(), &app.measures.read(), chart)
}

/// A caption with the page's source and link, and with no changes or notes.
pub fn basic_caption(app: App, finding: String, subject: String) -> Caption {
    let link = format!("{}{}", Address::site(), link_to_share(app, false));
    Caption {
        finding,
        subject,
        source: source_line(app),
        link,
        ..Caption::default()
    }
}

/// The warnings and remarks that an export must carry, each once: those of the page, those of
/// `card` or else of every card, and those of the compared runs.
pub fn notes(app: App, card: Option<&Element>) -> Vec<String> {
    const NOTICES: &str = ":is(.notice.warning, .notice.remark)";
    let notices_within =
        |parent: &str| document().query_selector_all(&format!("{parent} {NOTICES}"));
    let card_notices = match card {
        Some(card) => card.query_selector_all(NOTICES),
        None => notices_within(".picture"),
    };
    let comparison_notices = notices_within(".compared");

    let mut notes = Vec::new();
    for caveat in app.caveats() {
        notes.push(app.readable(&caveat));
    }
    for notices in [card_notices, comparison_notices].into_iter().flatten() {
        for index in 0..notices.length() {
            if let Some(text) = notices.item(index).and_then(|notice| notice.text_content())
                && !notes.contains(&text)
            {
                notes.push(text);
            }
        }
    }
    notes
}
