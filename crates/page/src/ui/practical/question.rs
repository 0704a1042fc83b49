//! A question, the student's response to it, and what they are told of that.

use super::context::{OpenPractical, Prose};
use super::student::{Mark, Student};
use crate::ui::widgets::{ErrorNotice, Notice, RichText, input_error};
use denguelab_document::format;
use denguelab_practical::{Choice, Html, Measurement, Question, Response, Task};
use denguelab_scenario::{Level, Link};
use denguelab_words::{say, tr};
use leptos::ev::SubmitEvent;
use leptos::prelude::*;

pub fn question_label(question: &Question) -> String {
    let number = question.number;
    if question.is_prediction {
        say!("Prediction {number}")
    } else {
        say!("Question {number}")
    }
}

#[component]
pub fn QuestionCard(
    student: Student,
    question: Question,
    moved_link: RwSignal<Link>,
) -> impl IntoView {
    let number = question.number;
    let is_prediction = question.is_prediction;
    let label = question_label(&question);
    let earlier = untrack(|| student.response(number));
    let earlier_number = match earlier {
        Some(Response::Number(value)) => Some(value),
        _ => None,
    };
    let typed = RwSignal::new(earlier_number.map(number_text).unwrap_or_default());
    let chosen = RwSignal::new(match earlier {
        Some(Response::Choice(index)) => Some(index),
        _ => None,
    });
    let inputs = match &question.task {
        Task::Number { answer, .. } => number_input(typed, answer.unit.clone()),
        Task::Choose(choices) => choice_inputs(number, choices, chosen),
        Task::Reach { .. } => ().into_any(),
    };
    let button_label = match question.task {
        _ if is_prediction => tr!("Save my prediction"),
        Task::Reach { .. } => tr!("Check the sliders"),
        _ => tr!("Check"),
    };
    let text = question.text.clone();
    let question = StoredValue::new(question);

    let entered = move || match &question.read_value().task {
        Task::Number { answer, .. } => match earlier_number {
            // Its text is rounded, and may be read as another number.
            Some(value) if number_text(value) == *typed.read() => Ok(Response::Number(value)),
            _ => typed_number(answer, &typed.read()).map(Response::Number),
        },
        Task::Choose(_) => chosen
            .get()
            .map(Response::Choice)
            .ok_or_else(|| tr!("Choose an answer first.").into()),
        Task::Reach { .. } => Ok(Response::Sliders(
            question
                .read_value()
                .scenario
                .slider_values(&moved_link.read()),
        )),
    };
    let error = RwSignal::new(None);
    let submit = move |event: SubmitEvent| {
        event.prevent_default();
        let response = untrack(entered);
        error.set(response.clone().err());
        if let Ok(response) = response {
            student.respond(&question.get_value(), response);
        }
    };
    // What was said of one answer is not shown under another. The sliders move on for later questions.
    let mark = Memo::new(move |_| {
        let response = student.response(number)?;
        let is_current = matches!(response, Response::Sliders(_)) || entered() == Ok(response);
        student.mark(number).filter(|_| is_current)
    });
    let is_final = move || is_prediction && student.response(number).is_some();
    let feedback = move || {
        let mark = mark.get()?;
        Some(feedback(student, &question.get_value(), mark))
    };
    view! {
        <form class="question card" aria-label=label.clone() on:submit=submit>
            <h3>{label.clone()}</h3>
            <Prose html=text />
            <fieldset disabled=is_final>
                {inputs}
                <button type="submit" class:absent=is_final>{button_label}</button>
            </fieldset>
            <ErrorNotice error />
            <div class="feedback" aria-live="polite">{feedback}</div>
            <Show when=move || is_prediction && !is_final()>
                <p class="aside">
                    {tr!("A prediction is not scored. The rest of this step appears when you have made it.")}
                </p>
            </Show>
        </form>
    }
}

fn number_text(value: f64) -> String {
    format::number(value, 15)
}

/// The error is a message.
fn typed_number(answer: &Measurement, typed: &str) -> Result<f64, String> {
    answer.read(typed).map_err(|reason| {
        if typed.trim().is_empty() || typed.contains(char::is_alphabetic) {
            tr!("Type a number, without words.").into()
        } else {
            input_error(typed, &reason)
        }
    })
}

fn number_input(typed: RwSignal<String>, unit: String) -> AnyView {
    view! {
        <label class="pair">
            <input
                class="box"
                type="text"
                autocomplete="off"
                spellcheck="false"
                aria-label=tr!("Your answer")
                prop:value=typed
                on:input=move |event| typed.set(event_target_value(&event))
            />
            {unit}
        </label>
    }
    .into_any()
}

fn choice_inputs(
    question_number: usize,
    choices: &[Choice],
    chosen: RwSignal<Option<usize>>,
) -> AnyView {
    let input = |(index, choice): (usize, &Choice)| {
        let html = choice.text.clone();
        view! {
            <label class="tick">
                <input
                    type="radio"
                    name=format!("question-{question_number}")
                    prop:checked=move || chosen.get() == Some(index)
                    on:change=move |_| chosen.set(Some(index))
                />
                <Prose html />
            </label>
        }
    };
    choices
        .iter()
        .enumerate()
        .map(input)
        .collect_view()
        .into_any()
}

fn optional_prose(html: Option<Html>) -> impl IntoView {
    html.map(|html| view! { <Prose html /> })
}

fn feedback(student: Student, question: &Question, mark: Mark) -> AnyView {
    let number = question.number;
    let stored = StoredValue::new(question.clone());
    let checked_sliders = move || {
        let response = student
            .response(number)
            .filter(|response| matches!(response, Response::Sliders(_)))?;
        let html = stored.read_value().response_html(&response);
        Some(view! { <div class="aside"><Prose html /></div> })
    };
    match mark {
        _ if question.is_prediction => {
            view! { <p class="aside">{tr!("Your prediction is saved. You can check it at the end of this step.")}</p> }.into_any()
        }
        Mark::Pending => view! { <p class="aside">{tr!("Computing…")}</p> }.into_any(),
        Mark::Right => view! {
            <div class="notice right">
                <strong>{tr!("That is right.")}</strong>
                {checked_sliders}
                {optional_prose(question.explanation.clone())}
            </div>
        }
        .into_any(),
        Mark::Wrong => view! {
            <div class="notice warning">
                <strong>{tr!("That is not right yet. Try again.")}</strong>
                {checked_sliders}
                {optional_prose(question.hint.clone())}
            </div>
        }
        .into_any(),
        Mark::Failed(mistake) => {
            let text = say!("Your answer is saved, but it cannot be checked. {mistake}");
            view! { <Notice level=Level::Error><RichText text /></Notice> }.into_any()
        }
    }
}

/// The model's answer to a question, as the calculator works it out.
#[component]
pub fn ComputedKey(question: Question) -> impl IntoView {
    let open = OpenPractical::from_context();
    let key = LocalResource::new(move || {
        let question = question.clone();
        let calculator = open.calculator();
        async move {
            calculator
                .key(&question)
                .await
                .map(|key| question.key_html(&key))
        }
    });
    move || match key.get() {
        None => view! { <p class="aside" aria-busy="true">{tr!("Computing…")}</p> }.into_any(),
        Some(Ok(html)) => view! { <div class="key"><Prose html /></div> }.into_any(),
        Some(Err(mistake)) => {
            view! { <Notice level=Level::Error><RichText text=mistake.to_string() /></Notice> }
                .into_any()
        }
    }
}

/// It is folded, since it may give away the step's other answers.
#[component]
pub fn PredictionReview(student: Student, question: Question) -> impl IntoView {
    let number = question.number;
    let mark = Memo::new(move |_| student.mark(number));
    move || {
        let verdict = match mark.get()? {
            Mark::Right => tr!("The model agrees with your prediction."),
            Mark::Wrong => tr!("The model gives another answer than your prediction."),
            Mark::Pending | Mark::Failed(_) => "",
        };
        let question = question.clone();
        let prediction = optional_prose(Some(question.response_html(&student.response(number)?)));
        let explanation = optional_prose(question.explanation.clone());
        Some(view! {
            <details class="card review">
                <summary>{say!("Was prediction {number} right?")}</summary>
                <p>{verdict}</p>
                <h3>{tr!("Your prediction")}</h3>
                {prediction}
                <h3>{tr!("The model's answer")}</h3>
                <ComputedKey question />
                {explanation}
            </details>
        })
    }
}
