//! Draws a table.

use super::fields::apply_edits;
use crate::browser::Address;
use crate::ui::opening::ScenarioLink;
use crate::ui::state::{App, Exportable};
use crate::ui::widgets::{RichText, ShowAll};
use denguelab_document::gallery::Opening;
use denguelab_document::{Edits, Table};
use denguelab_scenario::Link;
use leptos::either::Either;
use leptos::prelude::*;
use web_sys::MouseEvent;

/// A table of more rows than this shows only its first ones, until all are asked for.
const MAX_UNCUT_ROWS: usize = 16;
const LEADING_ROWS: usize = 10;

#[component]
pub fn TableView(table: Table) -> impl IntoView {
    let app = App::from_context();
    app.exportables.register(Exportable::Table(table.clone()));
    let Table {
        name,
        caption,
        head,
        rows,
        is_matrix,
        links,
        choices,
    } = table;
    let edits_of = |column: usize| choices.get(column).cloned().flatten();

    let caption = (!caption.is_empty()).then(|| {
        view! {
            <caption>
                <strong>{name.clone()}</strong>
                " "
                {caption}
            </caption>
        }
    });
    let head = (!head.is_empty()).then(|| {
        let headings = head
            .into_iter()
            .enumerate()
            .map(|(column, text)| column_heading(app.address, text, edits_of(column)));
        view! { <thead><tr>{headings.collect_view()}</tr></thead> }
    });
    let count = rows.len();
    let is_open = RwSignal::new(is_matrix || count <= MAX_UNCUT_ROWS);
    let show_all = (!is_open.get_untracked()).then(|| view! { <ShowAll count is_open /> });
    let row_view = |(index, mut texts): (usize, Vec<String>)| {
        let heading = row_heading(texts.remove(0), links.get(index), index);
        let is_hidden = move || index >= LEADING_ROWS && !is_open.get();
        let cells = texts
            .into_iter()
            .zip(1..)
            .map(|(text, column)| cell(app.address, text, edits_of(column)));
        view! {
            <tr class:absent=is_hidden>
                <th scope="row">{heading}</th>
                {cells.collect_view()}
            </tr>
        }
    };
    view! {
        <div
            class:matrix=is_matrix
            class:listing=!is_matrix
            class:figures=!links.is_empty()
            tabindex="0"
            role="group"
            aria-label=name
        >
            <table>
                {caption}
                {head}
                <tbody>{rows.into_iter().enumerate().map(row_view).collect_view()}</tbody>
            </table>
            {show_all}
        </div>
    }
}

/// `edits` are what a click on the column does, if it can be chosen.
fn click_handler(address: Address, edits: Option<Edits>) -> impl Fn(MouseEvent) {
    move |_| {
        if let Some(edits) = &edits {
            address.edit(|link| apply_edits(link, edits));
        }
    }
}

fn column_heading(address: Address, text: String, edits: Option<Edits>) -> AnyView {
    if text.is_empty() {
        return view! { <td></td> }.into_any();
    }
    if edits.is_none() {
        return view! { <th scope="col"><RichText text /></th> }.into_any();
    }
    view! {
        <th scope="col">
            <button type="button" on:click=click_handler(address, edits)><RichText text /></button>
        </th>
    }
    .into_any()
}

/// With a `query`, the heading is a link to that scenario.
fn row_heading(text: String, query: Option<&String>, row: usize) -> impl IntoView + use<> {
    match query.map(|query| Link::parse(query)) {
        Some(link) => Either::Left(view! {
            <ScenarioLink link opening=Opening::Whole name=row.to_string()>{text}</ScenarioLink>
        }),
        None => Either::Right(view! { <RichText text with_glossary=true /> }),
    }
}

fn cell(address: Address, text: String, edits: Option<Edits>) -> impl IntoView {
    let is_zero = text == "0";
    let is_blank = text.is_empty();
    let is_choice = edits.is_some();
    view! {
        <td
            class:zero=is_zero
            class:blank=is_blank
            class:choice=is_choice
            on:click=click_handler(address, edits)
        >
            <RichText text />
        </td>
    }
}
