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
pub use controls::{Choice, Control, Section, Setting, Sheet, model_choice, preset_choice};
pub use framing::Framing;
pub use headline::{Headline, Verdict};
pub use measures::{Gauge, MeasureControl, Offer, Strength, strength};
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
    pub sheet: Option<Sheet>,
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

/// Whether a link has no text or weather of its own.
pub fn is_plain(link: &Link) -> bool {
    link.packed_text().is_none()
        && !link
            .pairs()
            .any(|(key, _)| key == keys::EDITED || keys::is_about_weather(key))
}

/// The page of a link that [`is_plain`]. It needs far less code, which is all that a first visit fetches.
pub fn plain_page(link: &Link) -> Page {
    assert!(
        is_plain(link),
        "what the link has of its own would be left out"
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
    let plain = scenario.instance_keeping(|_| true);
    let measures = plain.map_or_else(
        |_| Vec::new(),
        |instance| measures::controls(&scenario, &instance),
    );
    let mut page = Page {
        models,
        sheet: Some(sheet),
        settings,
        measures,
        ..Page::default()
    };
    if let Err(failure) = fill(&mut page, &scenario, view) {
        page.messages.insert(0, scenario.explain(failure.into()));
    }
    page
}

fn fill(page: &mut Page, scenario: &Scenario, view: View) -> Result<(), Failure> {
    let instance = scenario.instance()?;
    // The Data view has the details.
    let weather = scenario.weather_notes().into_iter().enumerate();
    page.messages.extend(
        weather
            .filter(|(place, note)| *place == 0 || note.level == Level::Warning)
            .map(|own| own.1),
    );
    page.messages
        .extend(instance.notes().iter().map(Message::from));
    let mut of_run = Vec::new();
    let picture = (view == View::Outbreak)
        .then(|| outbreak::picture(scenario, &instance, &mut of_run))
        .transpose();
    let plain_run = picture
        .iter()
        .flatten()
        .next()
        .map(|own| own.without().unwrap_or(own.run()));
    match headline::headline(&instance, plain_run, &mut page.messages) {
        Ok(headline) => page.headline = Some(headline),
        Err(failure) => page.no_r0 = Some(scenario.explain(failure.into()).text),
    }
    of_run.retain(|message| !page.messages.contains(message));
    page.messages.extend(of_run);
    page.outbreak = picture?;
    Ok(())
}
