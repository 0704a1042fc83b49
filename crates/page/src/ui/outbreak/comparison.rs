//! This run beside each pinned one.

use crate::ui::state::{App, Exhibit};
use crate::ui::widgets::{Messages, Swatch};
use denguelab_document::chart::{Ink, Stroke};
use denguelab_document::{Table, format, words};
use denguelab_scenario::Message;
use denguelab_scenario::page::{OutbreakPicture, Pinned, RunPicture};
use denguelab_words::{say, tr};
use leptos::prelude::*;
use std::sync::Arc;

/// Differences named in the row of a pinned run.
const NAMED_DIFFERENCES: usize = 3;

#[component]
pub fn Comparison(picture: Arc<OutbreakPicture>, r0: Option<f64>) -> impl IntoView {
    let app = App::here();
    let cells = |name: String, r0: Option<f64>, run: Option<&RunPicture>| {
        let peak = run.and_then(|run| run.peak);
        let numbers = [
            r0.map(format::reproduction),
            peak.map(|(day, _)| format::number(day, 2)),
            peak.map(|(_, people)| words::people(people, picture.proportions)),
            run.and_then(|run| run.total_cases).map(|cases| words::people(cases, picture.proportions)),
        ];
        [name].into_iter().chain(numbers.map(Option::unwrap_or_default)).collect::<Vec<_>>()
    };
    let mut rows = vec![cells(tr!("This run").into(), r0, Some(&picture.run))];
    rows.extend(
        picture.pins.iter().zip(1..).map(|(pin, number)| cells(pin_name(pin, number), pin.r0, pin.run.as_ref())),
    );
    let head = [tr!("Run"), "R₀", tr!("Peak day"), tr!("At the peak"), tr!("Cases")].map(str::to_owned).to_vec();
    let table = Table { name: tr!("Pinned runs").into(), head: head.clone(), rows: rows.clone(), ..Table::default() };
    app.exhibits.add(Exhibit::Table(table));

    let row = |(number, mut cells): (usize, Vec<String>)| {
        let remove = number.checked_sub(1).map(|place| picture.pins[place].key.clone()).map(|key| {
            let label = say!("Remove pin {number}");
            view! { <button type="button" class="quiet" aria-label=label on:click=move |_| app.address.set(&key, None)>"✕"</button> }
        });
        let name = cells.remove(0);
        let cell = |text: String| view! { <td>{if text.is_empty() { "–".into() } else { text }}</td> };
        view! {
            <tr>
                <th scope="row"><Swatch stroke=Stroke { ink: Ink::Text, pattern: number } /> {name}</th>
                {cells.into_iter().map(cell).collect_view()}
                <td>{remove}</td>
            </tr>
        }
    };
    let (rows, pinned) = (rows.into_iter().enumerate().map(row).collect_view(), Arc::clone(&picture));
    view! {
        <table class="comparison">
            <thead><tr>{head.into_iter().map(|text| view! { <th scope="col">{text}</th> }).collect_view()} <td></td></tr></thead>
            <tbody>{rows}</tbody>
        </table>
        <Messages messages=Signal::derive(move || pin_notes(app, &pinned.pins)) />
    }
}

fn pin_name(pin: &Pinned, number: usize) -> String {
    let name = match pin.differences.len() {
        0 => tr!("the same; now move a slider").into(),
        1..=NAMED_DIFFERENCES => pin.differences.join(", "),
        count => say!("{} and {} more", pin.differences[..NAMED_DIFFERENCES].join(", "), count - NAMED_DIFFERENCES),
    };
    say!("Pin {number}: {name}")
}

/// What a pinned run's numbers must be read with, unless it is said of this run already.
fn pin_notes(app: App, pins: &[Pinned]) -> Vec<Message> {
    let said = app.caveats();
    let notes = pins.iter().zip(1..).flat_map(|(pin, number)| {
        let new = pin.notes.iter().filter(|note| !said.contains(&note.text));
        new.map(move |note| Message::new(note.level, say!("Pin {number}: {note}")))
    });
    notes.collect()
}
