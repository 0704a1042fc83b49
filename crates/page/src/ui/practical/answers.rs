//! A student's sheet of answers, to save or to print.

use super::context::Prose;
use super::question::question_label;
use super::student::{Mark, Student};
use crate::browser::script;
use crate::export::file_name;
use crate::ui::widgets::{ErrorNotice, Notice, TextField};
use denguelab_practical::{Question, Score};
use denguelab_scenario::Level;
use denguelab_words::{say, tr};
use leptos::prelude::*;

const MAX_NAME_CHARACTERS: usize = 200;

pub fn score_text(Score { right, total, .. }: Score) -> String {
    say!("Right answers: {right} of {total}")
}

#[component]
pub fn PracticeNote() -> impl IntoView {
    let text = tr!(
        "This is for practice, and not for exams: the answers are computed in the browser, so a student can find them."
    );
    view! { <p class="aside">{text}</p> }
}

#[component]
pub fn StorageWarning(student: Student) -> impl IntoView {
    let text = tr!(
        "This browser does not keep your answers. Save them in “Your answers” before you leave this page."
    );
    view! {
        <Show when=move || !student.can_store.get()>
            <Notice level=Level::Warning>{text}</Notice>
        </Show>
    }
}

#[component]
pub fn Answers(student: Student) -> impl IntoView {
    let name = RwSignal::new(student.sheet.read_untracked().name.clone());
    let error = RwSignal::new(None);
    Effect::new(move || {
        let name: String = name
            .read()
            .trim()
            .chars()
            .take(MAX_NAME_CHARACTERS)
            .collect();
        error.set(None);
        student.edit(|sheet| sheet.name = name);
    });
    let status = RwSignal::new(String::new());
    let save = move |_| {
        let sheet = student.sheet.get_untracked();
        if sheet.name.is_empty() {
            return error.set(Some(tr!("Write your name first.").into()));
        }
        let saved_name = file_name(&format!("{} {}", sheet.name, sheet.title), "txt");
        script::save(&saved_name, &sheet.to_string());
        status.set(say!("Look for {saved_name} in your downloads."));
    };
    let print = move |_| _ = window().print();
    let start_again = move |_| {
        name.set(String::new());
        student.edit(|sheet| sheet.attempts.clear());
    };
    let practical = student.practical();
    let rows = practical
        .questions()
        .map(|question| view! { <AnswerRow student question=question.clone() /> })
        .collect_view();
    let seed = student.sheet.read_untracked().seed;
    let seed_note = practical
        .has_draws
        .then(|| say!("Each student has other numbers. The code for yours (the seed) is {seed}."));
    view! {
        <div class="card form screen-only">
            <TextField label=tr!("Your name") text=name />
            <ErrorNotice error />
            <div class="span">
                <button type="button" class="primary" on:click=save>{tr!("Save my answers")}</button>
                <button type="button" on:click=print>{tr!("Print")}</button>
                <span role="status">{status}</span>
            </div>
            <p class="aside">
                {tr!("Your answers stay in this browser. To hand them in, save the file and send it to your lecturer. It also says how many tries you made.")}
            </p>
        </div>
        <p class="print-only">{move || say!("Name: {}", name.get())}</p>
        <h2 data-testid="score" aria-busy=move || student.is_marking().to_string()>
            {move || score_text(student.score())}
        </h2>
        <ol class="answer-list">{rows}</ol>
        <p class="aside">{seed_note}</p>
        <PracticeNote />
        <details class="folded screen-only">
            <summary>{tr!("Start again")}</summary>
            <button type="button" on:click=start_again>{tr!("Delete my name and all my answers")}</button>
        </details>
    }
}

#[component]
fn AnswerRow(student: Student, question: Question) -> impl IntoView {
    let number = question.number;
    let label = question_label(&question);
    let text = question.text.clone();
    let is_prediction = question.is_prediction;
    let response = move || {
        let html = question.response_html(&student.response(number)?);
        Some(view! { <div class="key"><Prose html /></div> })
    };
    let verdict = move || match student.mark(number) {
        None => tr!("Not answered"),
        Some(_) if is_prediction => tr!("Not scored"),
        Some(Mark::Right) => tr!("Right"),
        Some(Mark::Wrong) => tr!("Wrong"),
        Some(Mark::Pending) => tr!("Computing…"),
        Some(Mark::Failed(_)) => tr!("Could not be checked"),
    };
    let is = move |mark: Mark| !is_prediction && student.mark(number) == Some(mark);
    view! {
        <li>
            <div class="heading">
                <h3>{label}</h3>
                <span class="tag" class:right=move || is(Mark::Right) class:wrong=move || is(Mark::Wrong)>
                    {verdict}
                </span>
            </div>
            <Prose html=text />
            {response}
        </li>
    }
}
