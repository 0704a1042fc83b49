//! The About dialog: what the site is, how it computes and how to cite it.

use crate::browser::Address;
use crate::ui::state::App;
use crate::ui::widgets::CopyButton;
use denguelab_words::tr;
use leptos::prelude::*;

#[component]
pub fn About() -> impl IntoView {
    // As in CITATION.cff.
    let citation = format!(
        "The Dengue Lab contributors (2026). Dengue Lab, version {}. {}",
        env!("CARGO_PKG_VERSION"),
        Address::site()
    );
    let lesson_address = match App::from_context().language.get_untracked().as_str() {
        "en" => "lesson.html".into(),
        tag => format!("lesson-{tag}.html"),
    };
    let purpose = tr!(
        "Dengue Lab lets you explore models of dengue: choose one, move a slider, and see the outbreak and its R₀. The models are for teaching and thinking, and do not forecast. The Data tab has statistical forecasts, each with its past record."
    );
    let methods = tr!(
        "A model is a short text that lists compartments and flows. Its differential equations are solved in your browser, with steps that adapt to keep the error small. R₀ is the largest eigenvalue of the next-generation matrix. With seasons, it is the equivalent number for a whole year. The results for the papers' models are tested against SciPy."
    );
    let sources = tr!(
        "The models come from textbooks and from Katri (2010), González et al. (2003), Hawks Gutiérrez (2013) and Olarte and Muñoz (2021). Your files and your own models never leave your browser, unless you share them."
    );
    let licence = tr!(
        "Cite the model's own paper too, and give the link to your scenario. The code is free under the MIT or Apache-2.0 licence. The Spanish and Portuguese are machine-translated."
    );
    view! {
        <p>{purpose}</p>
        <p><a href=lesson_address>{tr!("An example of a course page with embedded models")}</a></p>
        <h3>{tr!("How it computes")}</h3>
        <p>{methods}</p>
        <p>{sources}</p>
        <h3>{tr!("How to cite it")}</h3>
        <p class="citation">{citation.clone()}</p>
        <div class="span">
            <CopyButton label=tr!("Copy the citation") text=citation.clone() />
        </div>
        <p class="aside">{licence}</p>
    }
}
