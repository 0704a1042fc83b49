//! Draws the blocks of a card.

use super::canvas::{chart, key};
use super::clipboard::copy_button;
use super::control::{box_error, number_box};
use super::export::exhibit_table;
use super::notices::messages;
use super::state::App;
use super::table::table;
use super::text::{button, picker, rich, switch, tick};
use crate::document::{Block, Edits, Field, Table, Tile};
use crate::format;
use crate::ui::prelude::*;
use denguelab_scenario::{Level, write_number};
use std::mem::discriminant;

/// `job` draws the card's job. A chart or a field stays in place, with its focus, while it changes.
pub fn blocks(app: App, blocks: Memo<Vec<Block>>, job: Option<Callback<(), AnyView>>) -> AnyView {
    let kinds = memo(move || {
        blocks.read().iter().enumerate().map(|(place, block)| format!("{place} {:?}", discriminant(block))).collect()
    });
    keyed(kinds, move |kind| {
        let place = place_in(kind);
        block(app, memo(move || blocks.read().get(place).cloned()), job)
    })
}

/// The number that a key starts with.
fn place_in(key: &str) -> usize {
    key.split(' ').next().and_then(|place| place.parse().ok()).unwrap_or(0)
}

fn block(app: App, block: Memo<Option<Block>>, job: Option<Callback<(), AnyView>>) -> AnyView {
    match block.get_untracked() {
        Some(Block::JobResult) => job.map(|job| job.run(())).into_any(),
        Some(Block::Chart(_)) => {
            let figure = memo(move || if let Block::Chart(chart) = block.get()? { Some(*chart) } else { None });
            (key(figure, app.dark), chart(app, figure, None)).into_any()
        }
        Some(Block::Film(_)) => {
            super::film::film(app, memo(move || if let Block::Film(film) = block.get()? { Some(*film) } else { None }))
        }
        Some(Block::Fields(_)) => {
            fields(app, memo(move || if let Some(Block::Fields(fields)) = block.get() { fields } else { Vec::new() }))
        }
        Some(Block::Opener(slot, _)) => super::opener::opener(
            app,
            slot,
            memo(move || if let Some(Block::Opener(_, text)) = block.get() { text } else { String::new() }),
        ),
        _ => live(move || block.get().map(|block| still(app, block))),
    }
}

/// A block that holds no state of its own.
fn still(app: App, block: Block) -> AnyView {
    match block {
        Block::Summary(text) => view! { <p class="summary" data-testid="summary">{rich(&text)}</p> },
        Block::Aside(text) => view! { <p class="aside">{rich(&text)}</p> },
        Block::Notice(message) => {
            let is_said = message.level != Level::Error && app.caveats().contains(&message.text);
            messages((!is_said).then_some(&message))
        }
        Block::Markup(markup) => view! { <div class="markup" tabindex="0" prop:innerHTML=markup></div> },
        Block::Copy(label, text) => view! { <div class="span">{copy_button("", &label, move || text.clone())}</div> },
        Block::Tiles(tiles) => {
            let rows = tiles.iter().map(|tile| vec![tile.title.clone(), tile.figure.clone(), tile.remark.clone()]);
            exhibit_table(app, Table { name: tr!("Key figures").into(), rows: rows.collect(), ..Table::default() });
            let tile = |Tile { title, figure, remark }| view! { <div class="card"><dt>{title}</dt> <dd class="figure">{figure}</dd> <dd class="aside">{rich(&remark)}</dd></div> };
            view! { <dl class="tiles">{tiles.into_iter().map(tile).collect_view()}</dl> }
        }
        Block::Tables(tables) => {
            view! { <div class="tables">{tables.into_iter().map(|own| table(app, own)).collect_view()}</div> }
        }
        _ => ().into_any(),
    }
}

fn apply(app: App, edits: &Edits) {
    app.address.edit(|link| edits.iter().for_each(|(key, value)| link.set(key, value.as_deref())));
}

fn press(app: App, field: Memo<Option<Field>>) {
    if let Some(Field::Button { edits, .. } | Field::Tick { edits, .. }) = field.get_untracked() {
        apply(app, &edits);
    }
}

fn fields(app: App, fields: Memo<Vec<Field>>) -> AnyView {
    // A field is made again only when more than its value changes.
    let identity = |(place, field): (usize, &Field)| match field {
        Field::Pick { label, key, options, .. } | Field::Switch { name: label, key, options, .. } => {
            options.iter().fold(format!("{place} {label}{key}"), |all, (value, text)| all + value + text)
        }
        Field::Number { label, name: other, .. } | Field::Text { label, key: other, .. } => {
            format!("{place} {label}{other}")
        }
        Field::Button { label, .. } | Field::Tick { label, .. } | Field::Words { text: label, .. } => {
            format!("{place} {label}")
        }
    };
    let error = Signal::new(None);
    let each = keyed(memo(move || fields.read().iter().enumerate().map(identity).collect()), move |identity| {
        let place = place_in(identity);
        field(app, memo(move || fields.read().get(place).cloned()), error).into_any()
    });
    view! { <div class="span fields">{each} {box_error(error)}</div> }
}

fn field(app: App, field: Memo<Option<Field>>, error: Signal<Option<String>>) -> Option<AnyView> {
    let current = || {
        memo(move || match field.get() {
            Some(Field::Pick { current, .. } | Field::Switch { current, .. } | Field::Text { current, .. }) => current,
            _ => String::new(),
        })
    };
    Some(match field.get_untracked()? {
        Field::Pick { label, key, options, clears, .. } => {
            let choose = move |value: String| {
                apply(
                    app,
                    &clears
                        .iter()
                        .map(|key| (key.clone(), None))
                        .chain([(key.clone(), Some(value).filter(|value| !value.is_empty()))])
                        .collect(),
                )
            };
            picker(&label, options, current(), choose)
        }
        Field::Switch { name, key, options, .. } => {
            switch(&name, options, current(), Callback::new(move |value: String| app.address.set(&key, Some(&value))))
        }
        Field::Number { label, name, .. } => {
            let value = memo(move || if let Field::Number { value, .. } = field.get()? { Some(value) } else { None });
            let accept = move |typed: f64| match field.get_untracked() {
                Some(Field::Number { bounds: (low, high), includes_ends: true, .. })
                    if !(low..=high).contains(&typed) =>
                {
                    Err(say!("this must be from {} to {}", format::number(low, 6), format::number(high, 6)))
                }
                Some(Field::Number { bounds: (low, _), includes_ends: false, .. }) if typed <= low => {
                    Err(say!("this must be above {}", format::number(low, 6)))
                }
                Some(Field::Number { bounds: (_, high), includes_ends: false, .. }) if typed >= high => {
                    Err(say!("this must be below {}", format::number(high, 6)))
                }
                Some(Field::Number { key, .. }) => {
                    app.address.set(&key, Some(&write_number(typed)));
                    Ok(())
                }
                _ => Ok(()),
            };
            view! { <span class="pair">{rich(&label)} {number_box(name, value, error, accept)}</span> }
        }
        Field::Text { label, key, .. } => {
            let commit = move |event: web_sys::Event| {
                app.address.set(&key, Some(event_target_value(&event).trim()).filter(|text| !text.is_empty()))
            };
            view! { <label class="pair">{label} <input class="box words" type="text" autocomplete="off" spellcheck="false" prop:value=current() on:change=commit /></label> }
        }
        Field::Words { text, is_bold } => {
            view! { <span class=if is_bold { "lead-in" } else { "" }>{rich(&text)}</span> }
        }
        Field::Tick { label, .. } => {
            let is_on = memo(move || matches!(field.get(), Some(Field::Tick { is_on: true, .. })));
            tick(&label, is_on, move || press(app, field))
        }
        Field::Button { label, .. } => button("", &label, move || press(app, field)),
    })
}
