//! The whole practical on paper, and its key.

use super::answers::PracticeNote;
use super::context::{OpenPractical, Prose};
use super::question::{ComputedKey, question_label};
use super::scenario::ScenarioFrame;
use super::steps::step_heading;
use super::student::Student;
use crate::browser::Address;
use crate::ui::state::App;
use crate::ui::widgets::{ErrorNotice, NumberBox};
use denguelab_practical::{Part, Practical, Question, Source, Step, Task};
use denguelab_scenario::keys;
use denguelab_words::{say, tr};
use leptos::prelude::*;
use std::sync::Arc;

/// The button that prints, and the seed of the numbers if the practical draws any.
#[component]
fn PrintTools(student: Student) -> impl IntoView {
    let address = App::from_context().address;
    let seed = student.sheet.read_untracked().seed;
    let has_draws = student.practical().has_draws;
    let error = RwSignal::new(None);
    let accept = Callback::new(move |value: f64| {
        let seed = value as u32;
        if f64::from(seed) != value {
            return Err(tr!("a seed is a whole number from 0 to 4294967295").into());
        }
        address.set(keys::PRACTICAL_SEED, Some(&seed.to_string()));
        Ok(())
    });
    view! {
        <div class="span screen-only">
            <button type="button" class="primary" on:click=|_| _ = window().print()>{tr!("Print")}</button>
            <Show when=move || has_draws>
                <label class="pair">
                    {tr!("Seed")}
                    <NumberBox label=tr!("Seed") value=Some(f64::from(seed)) error accept />
                </label>
                {tr!("Each seed gives other numbers. Under Share, you can give every student this seed.")}
            </Show>
        </div>
        <ErrorNotice error />
        {has_draws.then(|| view! { <p class="aside print-only">{say!("Seed: {seed}")}</p> })}
    }
}

#[component]
pub fn Worksheet(student: Student) -> impl IntoView {
    let steps = student.practical().steps.clone();
    // Any other link holds the whole text, and is too long to type.
    let source = OpenPractical::from_context().source.get_value();
    let address = matches!(source, Source::Shipped(_)).then(|| {
        let mut link = source.address();
        link.set(
            keys::PRACTICAL_SEED,
            Some(&student.sheet.read_untracked().seed.to_string()),
        );
        view! { <p class="aside">{format!("{}{link}", Address::site())}</p> }
    });
    view! {
        <PrintTools student />
        <article class="paper">
            {address}
            <p class="blank">{tr!("Name")}</p>
            {(1..).zip(steps).map(|(number, step)| printed_step(number, step)).collect_view()}
        </article>
    }
}

/// A scenario that follows a prediction would give it away, so it is left to the screen.
fn printed_step(number: usize, step: Step) -> impl IntoView {
    let heading = step_heading(number, &step);
    let mut follows_prediction = false;
    let mut parts = Vec::new();
    for part in step.parts {
        parts.push(match part {
            Part::Prose(html) => view! { <Prose html /> }.into_any(),
            Part::Scenario(_) if follows_prediction => {
                let text =
                    say!("Write your prediction first. Then open step {number} on the screen.");
                view! { <p class="notice">{text}</p> }.into_any()
            }
            Part::Scenario(scenario) => {
                let moved_link = RwSignal::new(scenario.link.clone());
                view! { <ScenarioFrame scenario moved_link is_for_print=true /> }.into_any()
            }
            Part::Question(question) => {
                follows_prediction |= question.is_prediction;
                printed_question(*question).into_any()
            }
        });
    }
    view! { <h2>{heading}</h2> {parts} }
}

fn printed_question(question: Question) -> impl IntoView {
    let label = question_label(&question);
    let room = match question.task {
        Task::Choose(choices) => {
            let items = choices
                .into_iter()
                .map(|choice| view! { <li><Prose html=choice.text /></li> });
            view! { <ul class="boxes">{items.collect_view()}</ul> }.into_any()
        }
        Task::Number { answer, .. } if !answer.unit.is_empty() => {
            view! { <p class="blank">{say!("Answer ({})", answer.unit)}</p> }.into_any()
        }
        Task::Number { .. } => view! { <p class="blank">{tr!("Answer")}</p> }.into_any(),
        Task::Reach { .. } => {
            view! { <p class="blank">{tr!("Values of the sliders")}</p> }.into_any()
        }
    };
    view! {
        <section class="printed-question">
            <h3>{label}</h3>
            <Prose html=question.text />
            {room}
        </section>
    }
}

#[component]
pub fn AnswerKey(student: Student) -> impl IntoView {
    view! {
        <h2 class="print-only">{tr!("Answer key")}</h2>
        <PrintTools student />
        <KeyList practical=student.practical() />
        <PracticeNote />
    }
}

#[component]
pub fn KeyList(practical: Arc<Practical>) -> impl IntoView {
    let item = |question: &Question| {
        let label = question_label(question);
        let text = question.text.clone();
        let explanation = question
            .explanation
            .clone()
            .map(|html| view! { <div class="aside"><Prose html /></div> });
        let question = question.clone();
        view! {
            <li>
                <h3>{label}</h3>
                <Prose html=text />
                <ComputedKey question />
                {explanation}
            </li>
        }
    };
    view! { <ol class="answer-list">{practical.questions().map(item).collect_view()}</ol> }
}
