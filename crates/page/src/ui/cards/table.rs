//! Draws a table.

use super::fields::apply;
use crate::ui::opening::ScenarioLink;
use crate::ui::state::{App, Exhibit};
use crate::ui::widgets::Rich;
use denguelab_document::Table;
use denguelab_document::gallery::Opening;
use denguelab_scenario::Link;
use leptos::either::Either;
use leptos::prelude::*;
use web_sys::MouseEvent;

#[component]
pub fn Listing(table: Table) -> impl IntoView {
    let app = App::here();
    app.exhibits.add(Exhibit::Table(table.clone()));
    let Table {
        name,
        caption,
        head,
        rows,
        is_matrix,
        links,
        choices,
    } = table;
    let is_choice = |column: usize| choices.get(column).is_some_and(Option::is_some);
    let chooser = |column: usize| {
        let edits = choices.get(column).cloned().flatten();
        move |_: MouseEvent| edits.iter().for_each(|edits| apply(app.address, edits))
    };
    let heading = |(column, text): (usize, String)| {
        match (text.is_empty(), is_choice(column)) {
        (true, _) => view! { <td></td> }.into_any(),
        (_, true) => {
            view! { <th scope="col"><button type="button" on:click=chooser(column)><Rich text /></button></th> }
                .into_any()
        }
        _ => view! { <th scope="col"><Rich text /></th> }.into_any(),
    }
    };
    let cell = |(text, column): (String, usize)| {
        let (is_zero, is_blank) = (text == "0", text.is_empty());
        view! { <td class:zero=is_zero class:blank=is_blank class:choice=is_choice(column) on:click=chooser(column)><Rich text /></td> }
    };
    let row = |(place, mut cells): (usize, Vec<String>)| {
        let text = cells.remove(0);
        let first = match links.get(place).cloned() {
            Some(query) => Either::Left(
                view! { <ScenarioLink link=Link::parse(&query) opening=Opening::Whole identity=place.to_string()>{text}</ScenarioLink> },
            ),
            None => Either::Right(view! { <Rich text explains=true /> }),
        };
        view! { <tr><th scope="row">{first}</th> {cells.into_iter().zip(1..).map(cell).collect_view()}</tr> }
    };
    let caption = (!caption.is_empty())
        .then(|| view! { <caption><strong>{name.clone()}</strong> " " {caption}</caption> });
    let head = (!head.is_empty())
        .then(|| view! { <thead><tr>{head.into_iter().enumerate().map(heading).collect_view()}</tr></thead> });
    view! {
        <div class:matrix=is_matrix class:listing=!is_matrix class:figures=!links.is_empty() tabindex="0" role="group" aria-label=name>
            <table>{caption} {head} <tbody>{rows.into_iter().enumerate().map(row).collect_view()}</tbody></table>
        </div>
    }
}
