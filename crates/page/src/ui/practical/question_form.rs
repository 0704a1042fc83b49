//! The form that writes a question's Markdown.

use crate::ui::widgets::{Checkbox, ErrorNotice, Picker, Switch, TextField, input_error};
use denguelab_document::format;
use denguelab_practical::authoring::{NewQuestion, NewTask, common_results};
use denguelab_words::tr;
use leptos::prelude::*;

const NUMBER: &str = "number";
const CHOICE: &str = "choice";
const SLIDERS: &str = "sliders";

/// What has been entered. An index is text, as a picker gives it.
#[derive(Clone, Copy, Default)]
struct Entries {
    kind: RwSignal<String>,
    text: RwSignal<String>,
    is_prediction: RwSignal<bool>,
    result_index: RwSignal<String>,
    tolerance: RwSignal<String>,
    choices: RwSignal<String>,
    right_index: RwSignal<String>,
    sign: RwSignal<String>,
    target: RwSignal<String>,
    hint: RwSignal<String>,
    explanation: RwSignal<String>,
}

impl Entries {
    fn new() -> Self {
        Self {
            kind: RwSignal::new(NUMBER.into()),
            result_index: RwSignal::new("0".into()),
            tolerance: RwSignal::new("2".into()),
            right_index: RwSignal::new("0".into()),
            sign: RwSignal::new("<".into()),
            target: RwSignal::new("1".into()),
            ..Self::default()
        }
    }

    fn choice_lines(self) -> Vec<String> {
        let choices = self.choices.read();
        choices
            .lines()
            .filter(|line| !line.trim().is_empty())
            .map(str::to_owned)
            .collect()
    }

    /// The error is a message.
    fn task(self) -> Result<NewTask, String> {
        let result = common_results()[self.result_index.read().parse().unwrap_or(0)];
        match self.kind.get().as_str() {
            NUMBER => {
                let typed = self.tolerance.get();
                let tolerance = format::typed_percentage(&typed)
                    .map_err(|reason| input_error(&typed, &reason))?;
                Ok(NewTask::Number { result, tolerance })
            }
            CHOICE => {
                let choices = self.choice_lines();
                if choices.len() < 2 {
                    return Err(tr!("A question needs at least two choices.").into());
                }
                let right_index = self
                    .right_index
                    .read()
                    .parse()
                    .ok()
                    .filter(|&index| index < choices.len());
                Ok(NewTask::Choose {
                    choices,
                    right_index: right_index.unwrap_or(0),
                })
            }
            _ => {
                let typed = self.target.get();
                let number = typed.trim().trim_end_matches('%');
                let target =
                    format::typed(number).map_err(|reason| input_error(&typed, &reason))?;
                Ok(NewTask::Reach {
                    result,
                    sign: self.sign.get(),
                    target,
                })
            }
        }
    }

    fn question(self) -> Result<NewQuestion, String> {
        if self.text.read().trim().is_empty() {
            return Err(tr!("Write the question first.").into());
        }
        Ok(NewQuestion {
            text: self.text.get(),
            is_prediction: self.is_prediction.get() && self.kind.get() != SLIDERS,
            task: self.task()?,
            hint: self.hint.get(),
            explanation: self.explanation.get(),
        })
    }

    fn clear_texts(self) {
        for text in [self.text, self.choices, self.hint, self.explanation] {
            text.set(String::new());
        }
        self.right_index.set("0".into());
        self.is_prediction.set(false);
    }
}

fn indexed_options(titles: impl IntoIterator<Item = String>) -> Vec<(String, String)> {
    titles
        .into_iter()
        .enumerate()
        .map(|(index, title)| (index.to_string(), title))
        .collect()
}

fn picker(
    label: &'static str,
    options: Vec<(String, String)>,
    current: RwSignal<String>,
) -> impl IntoView {
    view! { <Picker label options current choose=Callback::new(move |value| current.set(value)) /> }
}

fn task_fields(entries: Entries) -> AnyView {
    let results = indexed_options(common_results().map(|result| result.title.to_owned()));
    match entries.kind.get().as_str() {
        NUMBER => view! {
            {picker(tr!("Answer"), results, entries.result_index)}
            <TextField label=tr!("Tolerance, as a percentage of the answer") text=entries.tolerance />
        }
        .into_any(),
        CHOICE => view! {
            <TextField label=tr!("The choices, one on each line") text=entries.choices rows=3 />
            {move || picker(tr!("The right one"), indexed_options(entries.choice_lines()), entries.right_index)}
        }
        .into_any(),
        _ => {
            let signs = vec![
                ("<".into(), tr!("Below the target").into()),
                (">".into(), tr!("Above the target").into()),
                ("=".into(), tr!("Within 2% of the target").into()),
            ];
            view! {
                {picker(tr!("Result"), results, entries.result_index)}
                {picker(tr!("Condition"), signs, entries.sign)}
                <TextField label=tr!("Target") text=entries.target />
            }
            .into_any()
        }
    }
}

#[component]
pub fn QuestionForm(add: Callback<NewQuestion>) -> impl IntoView {
    let entries = Entries::new();
    let kinds = vec![
        (NUMBER.into(), tr!("Number").into()),
        (CHOICE.into(), tr!("Choice").into()),
        (SLIDERS.into(), tr!("Move the sliders").into()),
    ];
    let error = RwSignal::new(None);
    let submit = move |_| match untrack(|| entries.question()) {
        Ok(question) => {
            add.run(question);
            entries.clear_texts();
            error.set(None);
        }
        Err(message) => error.set(Some(message)),
    };
    view! {
        <section class="card form">
            <h2>{tr!("Add a question to the last step")}</h2>
            <Switch
                name=tr!("Kind of question")
                options=kinds
                current=entries.kind
                choose=Callback::new(move |kind| entries.kind.set(kind))
            />
            <TextField label=tr!("Question") text=entries.text rows=2 />
            {move || task_fields(entries)}
            <Show when=move || entries.kind.get() != SLIDERS>
                <Checkbox
                    label=tr!("It is a prediction, made before the scenario is shown")
                    is_on=entries.is_prediction
                    toggle=Callback::new(move |()| entries.is_prediction.update(|is_on| *is_on = !*is_on))
                />
            </Show>
            <TextField label=tr!("Hint after a wrong answer") text=entries.hint />
            <TextField label=tr!("Explanation after the right answer") text=entries.explanation />
            <ErrorNotice error />
            <div class="span">
                <button type="button" class="primary" on:click=submit>{tr!("Add the question")}</button>
            </div>
        </section>
    }
}
