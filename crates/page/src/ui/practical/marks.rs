//! A class's answer sheets, marked, as a table.

use super::answers::PracticeNote;
use super::context::OpenPractical;
use crate::browser::script;
use crate::export::{file_name, table_csv};
use crate::ui::opening::models::cannot_open_message;
use crate::ui::opening::practicals::add_answer_file;
use crate::ui::state::{AnswerFile, App};
use crate::ui::widgets::{FileButton, Notice, RichText};
use denguelab_document::Table;
use denguelab_practical::{MarkedSheet, Practical, class_table};
use denguelab_scenario::Level;
use denguelab_words::{say, tr};
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::sync::Arc;
use web_sys::File;

/// A file's marks, or a message that names it.
type Outcome = Result<MarkedSheet, String>;

/// Marks the files one at a time. The outcomes are in the order of the files.
fn keep_marked(files: RwSignal<Vec<AnswerFile>>) -> RwSignal<Vec<Outcome>> {
    let open = OpenPractical::from_context();
    let outcomes = RwSignal::new(Vec::new());
    let next_file = Memo::new(move |_| {
        let index = outcomes.read().len();
        files.read().get(index).cloned()
    });
    Effect::new(move || {
        let Some(file) = next_file.get() else { return };
        let calculator = open.calculator();
        let practical_text = open.text.get_untracked();
        spawn_local(async move {
            let outcome = match &file.text {
                Ok(text) => {
                    calculator
                        .mark_sheet(&practical_text, &file.name, text)
                        .await
                }
                Err(reason) => Err(reason.clone()),
            };
            let outcome = outcome.map_err(|reason| cannot_open_message(&file.name, &reason));
            // By now the files may have been removed.
            if next_file.try_get_untracked() == Some(Some(file)) {
                outcomes.write().push(outcome);
            }
        });
    });
    outcomes
}

#[component]
pub fn Marks(practical: Arc<Practical>) -> impl IntoView {
    let app = App::from_context();
    let outcomes = keep_marked(app.answer_files);
    let csv_name = file_name(&format!("{} {}", tr!("Marks"), practical.title), "csv");
    let table = Memo::new(move |_| {
        let sheets: Vec<MarkedSheet> = outcomes.get().into_iter().flatten().collect();
        class_table(&practical, &sheets)
    });
    let waiting_count = move || {
        app.answer_files
            .read()
            .len()
            .saturating_sub(outcomes.read().len())
    };

    let add_file = move |file: &File| {
        let file = file.clone();
        spawn_local(async move { add_answer_file(app, &file).await });
    };
    let save = move |_| script::save(&csv_name, &table_csv(&table.read_untracked()));
    let remove_all = move |_| {
        app.answer_files.set(Vec::new());
        outcomes.set(Vec::new());
    };
    let errors = move || {
        let notice = |text: String| view! { <Notice level=Level::Error><RichText text /></Notice> };
        outcomes
            .get()
            .into_iter()
            .filter_map(Result::err)
            .map(notice)
            .collect_view()
    };
    let version_warning = move || {
        let outcomes = outcomes.read();
        let has_other_version = outcomes
            .iter()
            .flatten()
            .any(|marked| marked.is_of_other_version);
        let text = tr!(
            "Some sheets were answered on another version of this practical, so their marks may be wrong. The last column says which."
        );
        has_other_version.then(|| view! { <Notice level=Level::Warning>{text}</Notice> })
    };
    let progress = move || {
        let count = waiting_count();
        (count > 0).then(|| view! { <p class="aside" aria-busy="true">{say!("Sheets still to mark: {count}")}</p> })
    };
    let has_rows = move || !table.read().rows.is_empty();
    let cannot_save = move || !has_rows() || waiting_count() > 0;
    let invitation = tr!(
        "Drop the students' answer sheets on this page. Each is marked again here, with that student's numbers. The files stay in this browser."
    );
    let legend = tr!(
        "1 is right, 0 is wrong, and an empty cell was not answered. Predictions do not count in the score."
    );
    view! {
        <div class="opener">
            <p>{invitation}</p>
            <FileButton label=tr!("Open answer sheets…") on_file=add_file multiple=true />
        </div>
        {errors}
        {version_warning}
        {progress}
        <Show when=has_rows>
            {move || table_view(table.get())}
            <p class="aside">{legend}</p>
        </Show>
        <div class="span" class:absent=move || app.answer_files.read().is_empty()>
            <button type="button" class="primary" disabled=cannot_save on:click=save>
                {tr!("Save as CSV")}
            </button>
            <button type="button" on:click=remove_all>{tr!("Remove all sheets")}</button>
        </div>
        <PracticeNote />
    }
}

fn table_view(table: Table) -> impl IntoView {
    let heading = |text: String| view! { <th scope="col">{text}</th> };
    let cell = |text: String| view! { <td>{text}</td> };
    let row = |mut texts: Vec<String>| {
        let name = texts.remove(0);
        view! { <tr><th scope="row">{name}</th>{texts.into_iter().map(cell).collect_view()}</tr> }
    };
    view! {
        <div class="card class-marks" tabindex="0" role="group" aria-label=table.name>
            <table>
                <thead><tr>{table.head.into_iter().map(heading).collect_view()}</tr></thead>
                <tbody>{table.rows.into_iter().map(row).collect_view()}</tbody>
            </table>
        </div>
    }
}
