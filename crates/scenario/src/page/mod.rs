//! The sliders, the headline and the Outbreak view, as a worker computes them from a link.
//!
//! These types pass between two parts of one build, so they are no public interface.

mod controls;
mod framing;
mod headline;
mod measures;
pub mod names;
mod outbreak;
mod runs;
mod samples;
mod variants;

pub use crate::scenario::{Line, LineKind, Panel};
pub use controls::{
    Choice, Control, ModelDescription, Section, Setting, model_choice, preset_choice,
};
pub use framing::Framing;
pub use headline::{Headline, Verdict};
pub use measures::{MeasureControl, Offer, SizeDisplay, Strength, strength};
pub use outbreak::{Bar, NamedRun, OutbreakPicture, picture as outbreak_picture};
pub use runs::{Curves, RunPicture};
pub use samples::Samples;
pub use variants::{Role, measure_name};

use crate::catalogue;
use crate::link::{Level, Link, Message, View, keys};
use crate::scenario::Scenario;
use denguelab_core::Failure;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Page {
    pub models: Vec<Choice>,
    /// Why the link cannot be opened. If there is any reason, all below is empty.
    pub refusal: Vec<Message>,
    /// The sheet: the description of the open model, from which the page builds its controls.
    pub sheet: Option<ModelDescription>,
    /// The value of each of the sheet's controls.
    pub settings: Vec<Setting>,
    pub measures: Vec<MeasureControl>,
    pub headline: Option<Headline>,
    /// Why there is no R₀.
    pub no_r0: Option<String>,
    pub outbreak: Option<OutbreakPicture>,
    pub messages: Vec<Message>,
}

/// Computes the headline, and the outbreak if that is the link's view.
pub fn page(link: &Link) -> Page {
    page_of(Scenario::open(link), View::of(link))
}

/// Whether a link needs neither the reader of equations nor that of weather.
pub fn is_plain(link: &Link) -> bool {
    let needs_fragment =
        |key: &str| [keys::EDITED, keys::INFECTED].contains(&key) || keys::is_about_weather(key);
    let entry = catalogue::find(link.get(keys::MODEL).unwrap_or(catalogue::DEFAULT));
    link.packed_text().is_none()
        && !link.pairs().any(|(key, _)| needs_fragment(key))
        && entry.is_none_or(|entry| entry.plain_model().is_some())
}

/// The page of a link that [`is_plain`]. It needs far less code, which is all that a first visit fetches.
pub fn plain_page(link: &Link) -> Page {
    assert!(
        is_plain(link),
        "the link's model or weather would be left out"
    );
    page_of(Scenario::open_plain(link), View::of(link))
}

fn page_of(scenario: Result<Scenario, Vec<Message>>, view: View) -> Page {
    let models = catalogue::entries()
        .iter()
        .map(controls::model_choice)
        .collect();
    let scenario = match scenario {
        Ok(scenario) => scenario,
        Err(refusal) => {
            return Page {
                models,
                refusal,
                ..Page::default()
            };
        }
    };
    let (sheet, settings) = controls::describe(&scenario);
    let measures = match scenario.instance_without_link_measures() {
        Ok(instance) => measures::controls(&scenario, &instance),
        Err(_) => Vec::new(),
    };
    let mut page = Page {
        models,
        sheet: Some(sheet),
        settings,
        measures,
        ..Page::default()
    };
    if let Err(failure) = add_results(&mut page, &scenario, view) {
        page.messages.insert(0, scenario.explain(failure.into()));
    }
    page
}

/// Adds the headline, the outbreak and their messages. A failed run leaves the headline intact.
fn add_results(page: &mut Page, scenario: &Scenario, view: View) -> Result<(), Failure> {
    let instance = scenario.instance()?;
    // The first note is the summary. The Data view shows the other remarks.
    for (index, note) in scenario.weather_notes().into_iter().enumerate() {
        if index == 0 || note.level == Level::Warning {
            page.messages.push(note);
        }
    }
    page.messages
        .extend(instance.notes().iter().map(Message::from));

    let mut run_messages = Vec::new();
    let picture = if view == View::Outbreak {
        outbreak::picture(scenario, &instance, &mut run_messages).map(Some)
    } else {
        Ok(None)
    };
    let run_without_measures = match &picture {
        Ok(Some(picture)) => Some(picture.without().unwrap_or(picture.run())),
        _ => None,
    };
    match headline::headline(&instance, run_without_measures, &mut page.messages) {
        Ok(headline) => page.headline = Some(headline),
        Err(failure) => page.no_r0 = Some(scenario.explain(failure.into()).text),
    }
    run_messages.retain(|message| !page.messages.contains(message));
    page.messages.extend(run_messages);
    page.outbreak = picture?;
    Ok(())
}
