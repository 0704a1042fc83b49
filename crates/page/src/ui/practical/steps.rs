//! The step that a student is working on.

use super::answers::{StorageWarning, score_text};
use super::context::Prose;
use super::question::{PredictionReview, QuestionCard};
use super::scenario::ScenarioFrame;
use super::student::{Mark, Student};
use crate::ui::state::App;
use crate::ui::widgets::{ToolbarButton, move_focus};
use denguelab_practical::{Part, Screen, Step};
use denguelab_scenario::keys;
use denguelab_words::{say, tr};
use leptos::prelude::*;

#[component]
pub fn Steps(student: Student) -> impl IntoView {
    let address = App::from_context().address;
    let step_count = student.practical().steps.len();
    let current = Memo::new(move |_| {
        let number = address
            .get(keys::PRACTICAL_STEP)
            .and_then(|text| text.parse().ok());
        number.unwrap_or(1).clamp(1, step_count)
    });
    let go_to = move |number: usize| {
        address.set(keys::PRACTICAL_STEP, Some(&number.to_string()));
        scroll_to_top();
    };
    let step_button = move |number: usize| {
        let is_current = Signal::derive(move || current.get() == number);
        let choose = Callback::new(move |()| go_to(number));
        let is_done = move || is_done(student, &student.practical().steps[number - 1]);
        view! { <ToolbarButton title=number.to_string() is_current choose class:done=is_done /> }
    };
    let step = move || {
        let number = current.get();
        let step = student.practical().steps[number - 1].clone();
        view! { <StepView student number step /> }
    };
    let go_on = move |_| {
        if current.get() < step_count {
            go_to(current.get() + 1);
        } else {
            address.edit(|link| Screen::Sheet.set_in(link));
            scroll_to_top();
        }
    };
    let go_on_label = move || {
        if current.get() < step_count {
            tr!("Next step")
        } else {
            tr!("Finish")
        }
    };
    view! {
        <nav class="steps" aria-label=tr!("Steps") class:absent=step_count == 1>
            <span>{tr!("Steps")}</span>
            <div class="questions" role="toolbar" on:keydown=move_focus>
                {(1..=step_count).map(step_button).collect_view()}
            </div>
        </nav>
        <StorageWarning student />
        {step}
        <div class="heading" aria-busy=move || student.is_marking().to_string()>
            <span class="aside" data-testid="score">{move || score_text(student.score())}</span>
            <button type="button" class="primary" on:click=go_on>{go_on_label}</button>
        </div>
    }
}

/// In an embed, this scrolls the page around it too.
fn scroll_to_top() {
    if let Some(body) = document().body() {
        body.scroll_into_view();
    }
}

/// Whether it has questions, and all are right but for the predictions.
fn is_done(student: Student, step: &Step) -> bool {
    step.questions().next().is_some()
        && step
            .questions()
            .all(|question| match student.mark(question.number) {
                Some(mark) => question.is_prediction || mark == Mark::Right,
                None => false,
            })
}

#[component]
fn StepView(student: Student, number: usize, step: Step) -> impl IntoView {
    let moved_link = RwSignal::new(
        step.scenario()
            .map(|scenario| scenario.link.clone())
            .unwrap_or_default(),
    );
    let heading = step_heading(number, &step);
    let predictions: Vec<_> = step
        .questions()
        .filter(|question| question.is_prediction)
        .cloned()
        .collect();
    let reviews = predictions
        .into_iter()
        .map(|question| view! { <PredictionReview student question /> });

    // A part is shown once the last prediction before it has been made.
    let mut last_prediction = None;
    let mut parts = Vec::new();
    for part in step.parts {
        let awaited = last_prediction;
        if let Part::Question(question) = &part
            && question.is_prediction
        {
            last_prediction = Some(question.number);
        }
        let is_shown = move || awaited.is_none_or(|number| student.response(number).is_some());
        let part_view = move || match part.clone() {
            Part::Prose(html) => view! { <Prose html /> }.into_any(),
            Part::Scenario(scenario) => view! { <ScenarioFrame scenario moved_link /> }.into_any(),
            Part::Question(question) => {
                view! { <QuestionCard student question=*question moved_link /> }.into_any()
            }
        };
        parts.push(view! { <Show when=is_shown>{part_view()}</Show> });
    }
    view! {
        <h2>{heading}</h2>
        {parts}
        {reviews.collect_view()}
    }
}

pub fn step_heading(number: usize, step: &Step) -> String {
    match step.title.as_str() {
        "" => say!("Step {number}"),
        title => format!("{number}. {title}"),
    }
}
