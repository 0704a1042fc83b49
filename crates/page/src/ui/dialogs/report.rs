//! A page to print: a card's findings, with all that they must be read with.

use super::captions::{caption, changed, notes, subject};
use crate::export::{Caption, chart_picture};
use crate::ui::state::App;
use crate::ui::widgets::{DialogButton, Loaded, Points, Rich, on_demand};
use denguelab_document::{Block, Table};
use denguelab_words::{say, tr};
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

#[component]
pub fn Report(title: String, blocks: Vec<Block>) -> impl IntoView {
    let load = move || paper(title.clone(), blocks.clone());
    view! {
        <div class="span">
            <DialogButton title=tr!("Report to print") class="primary">{on_demand(load.clone())}</DialogButton>
        </div>
    }
}

#[wasm_split(dialogs, fallible)]
fn paper(title: String, blocks: Vec<Block>) -> Loaded {
    Ok(ViewFn::from(
        move || view! { <Paper title=title.clone() blocks=blocks.clone() /> },
    ))
}

#[component]
fn Paper(title: String, blocks: Vec<Block>) -> impl IntoView {
    let app = App::here();
    let (caption, notes, changes, file) = untrack(|| {
        let chart = blocks.iter().find_map(|block| {
            if let Block::Chart(chart) = block {
                Some(chart)
            } else {
                None
            }
        });
        let changes = chart.map_or_else(Vec::new, |chart| changed(app, chart));
        (
            caption(app, title, subject(app, None, None)),
            notes(app, None),
            changes,
            app.subject().and_then(|own| own.file),
        )
    });
    let Caption {
        finding,
        subject,
        source,
        link,
        ..
    } = caption;
    let list = |title: &str, points: Vec<String>| {
        (!points.is_empty()).then(|| view! { <Points title=title.into() points /> })
    };
    view! {
        <div class="span"><button type="button" class="primary" on:click=|_| window().print().unwrap_or_default()>{tr!("Print")}</button></div>
        <article class="report">
            <h3>{finding}</h3>
            <p>{subject} {file.map(|name| say!(" · File: {name}"))}</p>
            {blocks.into_iter().map(printed).collect_view()}
            {list(tr!("Changed from the model"), changes)}
            {list(tr!("Notes"), notes)}
            <footer>
                <p>{tr!("This is a tool for teaching and exploring, not a forecast.")} " " {source}</p>
                <a href=link.clone()>{link.clone()}</a>
            </footer>
        </article>
    }
}

fn printed(block: Block) -> AnyView {
    match block {
        Block::Summary(text) => view! { <p class="finding"><Rich text /></p> }.into_any(),
        Block::Chart(chart) => {
            view! { <figure inner_html=chart_picture(&chart)></figure> }.into_any()
        }
        Block::List(title, points) => view! { <Points title points /> }.into_any(),
        Block::Tables(tables) => tables.into_iter().map(table).collect_view().into_any(),
        _ => ().into_any(),
    }
}

fn table(Table { head, rows, .. }: Table) -> impl IntoView {
    let row = |cells: Vec<String>| {
        view! { <tr>{cells.into_iter().map(|text| view! { <td><Rich text /></td> }).collect_view()}</tr> }
    };
    view! { <table><thead>{row(head)}</thead> <tbody>{rows.into_iter().map(row).collect_view()}</tbody></table> }
}
