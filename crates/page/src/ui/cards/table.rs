//! Draws a table.

use crate::ui::opening::ScenarioLink;
use crate::ui::state::{App, Exhibit};
use crate::ui::widgets::Rich;
use denguelab_document::Table;
use denguelab_document::gallery::Opening;
use denguelab_scenario::Link;
use leptos::either::Either;
use leptos::prelude::*;

#[component]
pub fn Listing(table: Table) -> impl IntoView {
    App::here().exhibits.add(Exhibit::Table(table.clone()));
    let Table { name, caption, head, rows, is_matrix, links } = table;
    let heading = |text: String| match text.is_empty() {
        true => Either::Left(view! { <td></td> }),
        false => Either::Right(view! { <th scope="col"><Rich text /></th> }),
    };
    let cell = |text: String| {
        let (is_zero, is_blank) = (text == "0", text.is_empty());
        view! { <td class:zero=is_zero class:blank=is_blank><Rich text /></td> }
    };
    let row = |(place, mut cells): (usize, Vec<String>)| {
        let text = cells.remove(0);
        let first = match links.get(place).cloned() {
            Some(query) => Either::Left(
                view! { <ScenarioLink link=Link::parse(&query) opening=Opening::Whole identity=place.to_string()>{text}</ScenarioLink> },
            ),
            None => Either::Right(view! { <Rich text explains=true /> }),
        };
        view! { <tr><th scope="row">{first}</th> {cells.into_iter().map(cell).collect_view()}</tr> }
    };
    let caption =
        (!caption.is_empty()).then(|| view! { <caption><strong>{name.clone()}</strong> " " {caption}</caption> });
    let head =
        (!head.is_empty()).then(|| view! { <thead><tr>{head.into_iter().map(heading).collect_view()}</tr></thead> });
    view! {
        <div class:matrix=is_matrix class:listing=!is_matrix class:figures=!links.is_empty() tabindex="0" role="group" aria-label=name>
            <table>{caption} {head} <tbody>{rows.into_iter().enumerate().map(row).collect_view()}</tbody></table>
        </div>
    }
}
