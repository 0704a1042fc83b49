//! The link to the first practical, on the opening screen.

use crate::choosing::names_only_model;
use crate::ui::opening::ScenarioLink;
use crate::ui::state::App;
use denguelab_document::gallery::Opening;
use denguelab_practical::{FIRST_ID, Source};
use denguelab_scenario::{View, catalogue, keys};
use denguelab_words::tr;
use leptos::prelude::*;

/// It stays when a slider moves, so that the chart does not jump.
#[component]
pub fn FirstPracticalOffer() -> impl IntoView {
    let app = App::from_context();
    let link = untrack(|| app.address.link());
    let is_default_model = link
        .get(keys::MODEL)
        .is_none_or(|id| id == catalogue::DEFAULT);
    let is_opening_screen =
        is_default_model && names_only_model(&link) && link.get(keys::PRESET).is_none();
    is_opening_screen.then(|| {
        let link = Source::Shipped(FIRST_ID).address();
        view! {
            <p class="offer" class:absent=move || app.view.get() != View::Outbreak>
                <ScenarioLink link opening=Opening::Whole name="offer".into()>
                    {tr!("New to models? Start with a practical")}
                </ScenarioLink>
            </p>
        }
    })
}
