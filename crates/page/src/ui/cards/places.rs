//! Draws the table of places. On a phone each row becomes a small card.

use super::fields::apply_edits;
use crate::ui::state::{App, Exportable};
use crate::ui::widgets::ShowAll;
use denguelab_document::{PlaceRow, PlaceTable};
use leptos::prelude::*;

/// The other rows are made only when they are asked for, since there may be thousands.
const LEADING_ROWS: usize = 12;

#[component]
pub fn PlaceTableView(places: PlaceTable) -> impl IntoView {
    let app = App::from_context();
    let PlaceTable {
        table,
        chart_heading,
        rows,
    } = places;
    app.exportables.register(Exportable::Table(table.clone()));
    let count = rows.len();
    let is_open = RwSignal::new(count <= LEADING_ROWS);
    let name = table.name.clone();
    let headings = table
        .head
        .iter()
        .cloned()
        .chain([chart_heading])
        .map(|text| view! { <th scope="col">{text}</th> })
        .collect_view();
    let shown_rows = move || {
        let shown_count = if is_open.get() { count } else { LEADING_ROWS };
        let row_view = |(texts, row): (&Vec<String>, &PlaceRow)| {
            row_view(app, &table.head, texts, row.clone())
        };
        table
            .rows
            .iter()
            .zip(&rows)
            .take(shown_count)
            .map(row_view)
            .collect_view()
    };
    view! {
        <div class="places" role="group" aria-label=name>
            <table>
                <thead><tr>{headings}</tr></thead>
                <tbody>{shown_rows}</tbody>
            </table>
            <ShowAll count is_open />
        </div>
    }
}

/// A click anywhere on the row opens its place. The button is for the keyboard.
fn row_view(app: App, head: &[String], texts: &[String], row: PlaceRow) -> impl IntoView + use<> {
    let PlaceRow {
        open,
        class,
        sparkline,
    } = row;
    let open_place = move |_| {
        app.address.edit(|link| apply_edits(link, &open));
        window().scroll_to_with_x_and_y(0.0, 0.0);
    };
    let cell = |(heading, text): (&String, &String)| view! { <td data-heading=heading.clone()><span>{text.clone()}</span></td> };
    let cells = head.iter().zip(texts).skip(1).map(cell).collect_view();
    view! {
        <tr class=class on:click=open_place>
            <th scope="row"><button type="button" class="quiet">{texts[0].clone()}</button></th>
            {cells}
            <td inner_html=sparkline></td>
        </tr>
    }
}
