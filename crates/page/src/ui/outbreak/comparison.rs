//! The table of this run beside the pinned runs and the compared values.

use crate::browser::Address;
use crate::comparing::{compared_values, set_compared_values};
use crate::ui::state::{App, Exportable};
use crate::ui::widgets::{Messages, RemoveButton, Swatch};
use denguelab_document::chart::Stroke;
use denguelab_document::figures::outbreak::run_strokes;
use denguelab_document::{Table, format, without_marks, words};
use denguelab_scenario::page::{NamedRun, OutbreakPicture, Role};
use denguelab_scenario::{Link, Message};
use denguelab_words::tr;
use leptos::prelude::*;
use std::sync::Arc;

#[component]
pub fn Comparison(picture: Arc<OutbreakPicture>, current_r0: Option<f64>) -> impl IntoView {
    let app = App::from_context();
    let compared = picture.compared();

    let mut exported_rows = Vec::new();
    let mut row_views = Vec::new();
    for (run, stroke) in picture.runs.iter().zip(run_strokes(&picture)) {
        if compared.iter().any(|other| other.name == run.name) {
            let cells = row_cells(run, &picture, current_r0);
            exported_rows.push(cells.clone());
            row_views.push(row_view(app.address, run, stroke, cells));
        }
    }
    app.exportables.register(Exportable::Table(Table {
        name: tr!("Runs compared").into(),
        head: headings().map(str::to_owned).to_vec(),
        rows: exported_rows,
        ..Table::default()
    }));

    let heading_view = |text: &'static str| view! { <th scope="col">{text}</th> };
    let notes = notes_of_other_runs(app, &compared[1..]);
    view! {
        <section class="card picture compared" aria-label=tr!("Runs compared")>
            <table class="comparison">
                <thead>
                    <tr>
                        {headings().into_iter().map(heading_view).collect_view()}
                        <td></td>
                    </tr>
                </thead>
                <tbody>{row_views}</tbody>
            </table>
            <Messages messages=notes />
        </section>
    }
}

fn headings() -> [&'static str; 5] {
    [
        tr!("Run"),
        "R₀",
        tr!("Peak day"),
        tr!("At the peak"),
        tr!("Cases"),
    ]
}

/// A text under each of the [`headings`], which is empty for a number that the run lacks.
fn row_cells(named: &NamedRun, picture: &OutbreakPicture, current_r0: Option<f64>) -> Vec<String> {
    let people = |amount: f64| words::people(amount, picture.proportions);
    let r0 = if named.role == Role::Present {
        current_r0
    } else {
        named.r0
    };
    let peak_day = named.run.peak.map(|(day, _)| {
        // A peak on the last day may not be the true one.
        let bound = if day < picture.days { "" } else { "≥ " };
        format!("{bound}{}", format::number(day, 2))
    });
    let peak_size = named.run.peak.map(|(_, size)| people(size));
    vec![
        named.name.clone(),
        r0.map(format::reproduction).unwrap_or_default(),
        peak_day.unwrap_or_default(),
        peak_size.unwrap_or_default(),
        named.run.total_cases.map(people).unwrap_or_default(),
    ]
}

fn row_view(
    address: Address,
    run: &NamedRun,
    stroke: Stroke,
    cells: Vec<String>,
) -> impl IntoView + use<> {
    let remove_button = (run.role != Role::Present).then(|| {
        let role = run.role.clone();
        let remove = move || address.edit(|link| remove_run(link, &role));
        view! { <RemoveButton name=run.name.clone() remove /> }
    });
    let number_cell = |text: String| {
        let text = if text.is_empty() { "–".into() } else { text };
        view! { <td>{text}</td> }
    };
    view! {
        <tr>
            <th scope="row">
                <Swatch stroke />
                {run.name.clone()}
            </th>
            {cells.into_iter().skip(1).map(number_cell).collect_view()}
            <td>{remove_button}</td>
        </tr>
    }
}

fn remove_run(link: &mut Link, role: &Role) {
    match role {
        Role::Pin(key) => link.set(key, None),
        Role::Value(removed) => {
            let mut values = compared_values(link);
            values.retain(|value| value != removed);
            set_compared_values(link, &values);
        }
        _ => {}
    }
}

/// Each is led by its run's name. A note that the current run has too is left out.
fn notes_of_other_runs(app: App, other_runs: &[&NamedRun]) -> Vec<Message> {
    let already_shown = untrack(|| app.caveats());
    let mut notes = Vec::new();
    for run in other_runs {
        for note in &run.notes {
            if !already_shown.contains(&note.text) {
                let text = format!("{}: {note}", without_marks(&run.name));
                notes.push(Message::new(note.level, text));
            }
        }
    }
    notes
}
