//! The form that adds the present scenario to a practical, as its last step.

use super::checklists::{PartChecklist, SliderChecklist, first_sliders};
use super::embedding::{Preview, with_current_question};
use crate::browser::practicals::{draft_text, drafts};
use crate::ui::opening::practicals::{edit_draft, new_draft};
use crate::ui::state::App;
use crate::ui::widgets::{Picker, TextField};
use denguelab_practical::authoring::{appended, new_practical, step, title_in};
use denguelab_practical::{LiveScenario, Source, USUAL_PARTS};
use denguelab_scenario::Link;
use denguelab_words::tr;
use leptos::prelude::*;

/// The id that stands for a practical that does not exist yet.
const NEW: &str = "";

/// The id and the title of each draft, and then of a new one.
fn draft_options() -> Vec<(String, String)> {
    let mut options = Vec::new();
    for draft in drafts() {
        let title = title_in(&draft.text).unwrap_or(tr!("A practical"));
        options.push((draft.id.clone(), title.into()));
    }
    options.push((NEW.into(), tr!("A new practical").into()));
    options
}

#[component]
pub fn PracticalStep(shared_link: Memo<Link>) -> impl IntoView {
    let app = App::from_context();
    let options = draft_options();
    let (first_id, _) = options[0].clone();
    let draft_id = RwSignal::new(first_id);
    let practical_title = RwSignal::new(tr!("A new practical").to_owned());
    let step_title = RwSignal::new(untrack(|| app.title()));
    let prose = RwSignal::new(String::new());
    let sliders = RwSignal::new(first_sliders(app));
    let parts = RwSignal::new(USUAL_PARTS.map(String::from).to_vec());

    let scenario = Memo::new(move |_| LiveScenario {
        link: with_current_question(app, shared_link.get()),
        sliders: sliders.get(),
        shown: parts.get(),
        ..LiveScenario::default()
    });
    let link = Memo::new(move |_| scenario.read().embed_link());
    let add_step = move |_| {
        let id = draft_id.get();
        let (draft, text) = match draft_text(&id) {
            Some(text) => (Source::Draft(id), text),
            None => (new_draft(), new_practical(&practical_title.get())),
        };
        let step = step(&step_title.get(), &prose.get(), &scenario.get());
        edit_draft(app, &draft, &appended(&text, &step));
    };
    view! {
        <div class="embedding">
            <div class="choices">
                <Picker
                    label=tr!("Practical")
                    options
                    current=draft_id
                    choose=Callback::new(move |id| draft_id.set(id))
                />
                <Show when=move || draft_id.get() == NEW>
                    <TextField label=tr!("Title of the practical") text=practical_title />
                </Show>
                <TextField label=tr!("Title of the step") text=step_title />
                <TextField label=tr!("Text for the students") text=prose rows=3 />
                <SliderChecklist sliders />
                <PartChecklist parts />
                <div class="span last-action">
                    <button type="button" class="primary" on:click=add_step>
                        {tr!("Add the step")}
                    </button>
                    {tr!("You write its questions next.")}
                </div>
            </div>
            <Preview link />
        </div>
    }
}
