//! This run beside the pinned ones and the compared values.

use crate::comparing::{set_values, values};
use crate::ui::state::{App, Exhibit};
use crate::ui::widgets::{Messages, RemoveButton, Swatch};
use denguelab_document::chart::Stroke;
use denguelab_document::figures::outbreak::run_strokes;
use denguelab_document::{Table, format, inert, words};
use denguelab_scenario::page::{NamedRun, OutbreakPicture, Role};
use denguelab_scenario::{Link, Message};
use denguelab_words::tr;
use leptos::prelude::*;
use std::sync::Arc;

#[component]
pub fn Comparison(picture: Arc<OutbreakPicture>, r0: Option<f64>) -> impl IntoView {
    let (app, compared) = (App::here(), picture.compared());
    let runs: Vec<(&NamedRun, Stroke)> = picture
        .runs
        .iter()
        .zip(run_strokes(&picture))
        .filter(|own| compared.iter().any(|other| other.name == own.0.name))
        .collect();
    let cells = |NamedRun {
                     name,
                     role,
                     r0: own_r0,
                     run,
                     ..
                 }: &NamedRun| {
        let numbers = [
            if *role == Role::Present { r0 } else { *own_r0 }.map(format::reproduction),
            run.peak.map(|(day, _)| {
                format!(
                    "{}{}",
                    if day < picture.days { "" } else { "≥ " },
                    format::number(day, 2)
                )
            }),
            run.peak
                .map(|(_, people)| words::people(people, picture.proportions)),
            run.total_cases
                .map(|cases| words::people(cases, picture.proportions)),
        ];
        [name.clone()]
            .into_iter()
            .chain(numbers.map(Option::unwrap_or_default))
            .collect::<Vec<_>>()
    };
    let head = [
        tr!("Run"),
        "R₀",
        tr!("Peak day"),
        tr!("At the peak"),
        tr!("Cases"),
    ]
    .map(str::to_owned)
    .to_vec();
    let rows = runs.iter().map(|own| cells(own.0)).collect();
    app.exhibits.add(Exhibit::Table(Table {
        name: tr!("Runs compared").into(),
        head: head.clone(),
        rows,
        ..Table::default()
    }));

    let row = |&(run, stroke): &(&NamedRun, Stroke)| {
        let (role, name) = (run.role.clone(), run.name.clone());
        let remove = (role != Role::Present)
            .then(|| view! { <RemoveButton name remove=move || app.address.edit(|link| remove(link, &role)) /> });
        let cell =
            |text: String| view! { <td>{if text.is_empty() { "–".into() } else { text }}</td> };
        view! {
            <tr>
                <th scope="row"><Swatch stroke /> {run.name.clone()}</th>
                {cells(run).into_iter().skip(1).map(cell).collect_view()}
                <td>{remove}</td>
            </tr>
        }
    };
    let (rows, notes) = (
        runs.iter().map(row).collect_view(),
        notes(app, &compared[1..]),
    );
    view! {
        <section class="card picture compared" aria-label=tr!("Runs compared")>
            <table class="comparison">
                <thead><tr>{head.into_iter().map(|text| view! { <th scope="col">{text}</th> }).collect_view()} <td></td></tr></thead>
                <tbody>{rows}</tbody>
            </table>
            <Messages messages=notes />
        </section>
    }
}

fn remove(link: &mut Link, role: &Role) {
    match role {
        Role::Pin(key) => link.set(key, None),
        Role::Value(value) => set_values(
            link,
            &values(link)
                .into_iter()
                .filter(|own| own != value)
                .collect::<Vec<_>>(),
        ),
        _ => {}
    }
}

/// What the other runs' numbers must be read with, unless it is said of this run already.
fn notes(app: App, others: &[&NamedRun]) -> Vec<Message> {
    let said = untrack(|| app.caveats());
    let notes = others.iter().flat_map(|run| {
        let new = run.notes.iter().filter(|note| !said.contains(&note.text));
        new.map(|note| Message::new(note.level, format!("{}: {note}", inert(&run.name))))
    });
    notes.collect()
}
