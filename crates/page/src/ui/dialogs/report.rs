//! A report to print: a card's findings, with their notes and their source.

use super::captions::{basic_caption, model_changes, notes, subject_line};
use crate::export::Caption;
use crate::ui::state::App;
use crate::ui::widgets::{BulletList, DialogButton, Loaded, RichText, on_demand};
use denguelab_document::chart::svg::printed_chart;
use denguelab_document::{Block, Table};
use denguelab_words::{say, tr};
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

#[component]
pub fn ReportButton(title: String, blocks: Vec<Block>) -> impl IntoView {
    let load = move || load_report(title.clone(), blocks.clone());
    view! {
        <div class="span">
            <DialogButton title=tr!("Report to print") class="primary">
                {on_demand(load.clone())}
            </DialogButton>
        </div>
    }
}

#[wasm_split(dialogs, fallible)]
fn load_report(title: String, blocks: Vec<Block>) -> Loaded {
    let report = move || view! { <Report title=title.clone() blocks=blocks.clone() /> };
    Ok(ViewFn::from(report))
}

fn report_caption(app: App, title: String, blocks: &[Block]) -> Caption {
    let first_chart = blocks.iter().find_map(|block| match block {
        Block::Chart(chart) => Some(chart),
        _ => None,
    });
    Caption {
        changes: first_chart.map_or_else(Vec::new, |chart| model_changes(app, chart)),
        notes: notes(app, None),
        ..basic_caption(app, title, subject_line(app, None, None))
    }
}

#[component]
fn Report(title: String, blocks: Vec<Block>) -> impl IntoView {
    let app = App::from_context();
    let caption = untrack(|| report_caption(app, title, &blocks));
    let file_name = untrack(|| app.data_subject()?.file);

    let list = |title: &str, points: Vec<String>| {
        (!points.is_empty()).then(|| view! { <BulletList title=title.into() points /> })
    };
    let print = |_| _ = window().print();
    view! {
        <div class="span">
            <button type="button" class="primary" on:click=print>{tr!("Print")}</button>
        </div>
        <article class="report">
            <h3>{caption.finding}</h3>
            <p>
                {caption.subject}
                {file_name.map(|name| say!(" · File: {name}"))}
            </p>
            {blocks.into_iter().map(printed_block).collect_view()}
            {list(tr!("Changed from the model"), caption.changes)}
            {list(tr!("Notes"), caption.notes)}
            <footer>
                <p>
                    {tr!("This is a tool for teaching and exploring, not a forecast.")}
                    " "
                    {caption.source}
                </p>
                <a href=caption.link.clone()>{caption.link.clone()}</a>
            </footer>
        </article>
    }
}

fn printed_block(block: Block) -> AnyView {
    match block {
        Block::Summary(text) => view! { <p class="finding"><RichText text /></p> }.into_any(),
        Block::Chart(chart) => {
            view! { <figure inner_html=printed_chart(&chart)></figure> }.into_any()
        }
        Block::List(title, points) => view! { <BulletList title points /> }.into_any(),
        Block::Tables(tables) => {
            let tables = tables.into_iter().map(printed_table);
            tables.collect_view().into_any()
        }
        _ => ().into_any(),
    }
}

fn printed_table(table: Table) -> impl IntoView {
    let cell = |text: String| view! { <td><RichText text /></td> };
    let row = |texts: Vec<String>| view! { <tr>{texts.into_iter().map(cell).collect_view()}</tr> };
    view! {
        <table>
            <thead>{row(table.head)}</thead>
            <tbody>{table.rows.into_iter().map(row).collect_view()}</tbody>
        </table>
    }
}
