//! Where the series comes from and how it was read, with a way to change each guess.

use crate::parts::fields::cleared;
use denguelab_document::format::number;
use denguelab_document::{Block, Card, Field, Table, Width, inert};
use denguelab_scenario::data::{Data, SAMPLES, key, message};
use denguelab_scenario::keys::{self, is_about_reading};
use denguelab_scenario::{Level, Message};
use denguelab_series::{Guess, Note, Reading, Refusal, Setting};
use denguelab_words::{say, tr, translate};
use std::rc::Rc;

/// What a slot holds, in a sentence.
pub fn holds(data: Data<'_>, slot: usize) -> Option<String> {
    Some(match (&data.files[slot], data.sample(slot)) {
        (Some(file), _) if file.name().is_empty() => {
            tr!("Your pasted table. It stays in this browser.").into()
        }
        (Some(file), _) => say!(
            "Your file `{}`. It stays in this browser.",
            inert(file.name())
        ),
        (_, Some(sample)) => say!(
            "A sample: {}. Drop your own CSV or Excel file here.",
            translate(sample.title)
        ),
        _ if data.link.get(keys::SOURCES[slot]) == Some(keys::FROM_LINK) => {
            tr!("A series that came with the link.").into()
        }
        _ => return None,
    })
}

pub fn opener(data: Data<'_>) -> Vec<Block> {
    vec![Block::Opener(
        0,
        holds(data, 0).unwrap_or_else(|| tr!("Drop a CSV or Excel file of cases here.").into()),
    )]
}

fn sample_picker(data: Data<'_>) -> Field {
    let current = data.sample(0).map_or("", |sample| sample.id);
    let own = Some((String::new(), tr!("Choose…").into())).filter(|_| current.is_empty());
    let clears = data.link.pairs().map(|pair| pair.0).filter(|&key| {
        is_about_reading(key, 0) || key == keys::DATA_START || key == keys::DATA_WITH
    });
    Field::Pick {
        label: tr!("Sample").into(),
        key: keys::SOURCES[0].into(),
        options: own
            .into_iter()
            .chain(
                SAMPLES
                    .iter()
                    .map(|sample| (sample.id.into(), translate(sample.title).into())),
            )
            .collect(),
        current: current.into(),
        also: cleared(clears),
    }
}

fn field(slot: usize, guess: &Guess) -> Field {
    field_under(guess, &|setting| key(slot, setting))
}

/// The control of a guess, given the key of each setting.
pub fn field_under(guess: &Guess, key: &dyn Fn(Setting) -> String) -> Field {
    let (label, current) = (
        guess.label.clone(),
        guess.current.clone().unwrap_or_default(),
    );
    if guess.options.is_empty() {
        return Field::Text {
            label,
            key: key(guess.setting),
            current,
        };
    }
    let unchosen = guess
        .current
        .is_none()
        .then(|| (String::new(), tr!("Choose…").into()));
    // Another sheet or another way to split it has other columns.
    let outdated = [
        Setting::Time,
        Setting::Column,
        Setting::Where,
        Setting::From,
        Setting::To,
    ];
    let clears = outdated.into_iter().filter(|_| {
        matches!(
            guess.setting,
            Setting::Sheet | Setting::Separator | Setting::Encoding
        )
    });
    let options = unchosen
        .into_iter()
        .chain(guess.options.iter().cloned())
        .collect();
    Field::Pick {
        label,
        key: key(guess.setting),
        options,
        current,
        also: cleared(clears.map(key)),
    }
}

/// Why a slot has no series, with the control that puts it right.
pub fn problem(slot: usize, reading: &Result<Rc<Reading>, Message>) -> Vec<Block> {
    let afresh = |label: &str, settings: &mut dyn Iterator<Item = String>| Field::Button {
        label: label.into(),
        edits: settings.map(|key| (key, None)).collect(),
    };
    let choices = || Setting::ALL.iter().map(|setting| key(slot, setting.0));
    let (reading, refusal) = match reading.as_ref().map(|reading| (reading, &reading.series)) {
        Ok((reading, Err(refusal))) => (reading, refusal),
        Ok(_) => return Vec::new(),
        Err(error) => {
            let label = if slot == 0 {
                tr!("Use a sample instead")
            } else {
                tr!("Compare with the model instead")
            };
            return vec![
                Block::Notice(error.clone()),
                Block::Fields(vec![afresh(
                    label,
                    &mut choices().chain([keys::SOURCES[slot].into()]),
                )]),
            ];
        }
    };
    let setting = refusal.remedy.as_ref().map(|remedy| remedy.0);
    // A table in which no time was found may have one after all.
    let is_other_answer = |guess: &&Guess| {
        Some(guess.setting) != setting
            && (guess.current.is_none()
                || (guess.setting, setting) == (Setting::Time, Some(Setting::Step)))
    };
    let remedy = reading
        .guesses
        .iter()
        .rfind(|guess| Some(guess.setting) == setting);
    let others = reading
        .guesses
        .iter()
        .filter(is_other_answer)
        .filter(|_| refusal.is_question);
    let remedy = remedy
        .into_iter()
        .chain(others)
        .map(|guess| field(slot, guess));
    let level = if refusal.is_question {
        Level::Warning
    } else {
        Level::Error
    };
    let as_weather = (slot == 0 && reading.is_only_weather).then(|| Field::Primary {
        label: tr!("Use it as weather").into(),
        edits: vec![
            (keys::WEATHER_SOURCE.into(), Some(keys::FROM_DATA.into())),
            (keys::DATA_PICTURE.into(), Some("weather".into())),
        ],
    });
    let fields = as_weather.into_iter().chain(remedy).chain(
        (!refusal.is_question).then(|| afresh(tr!("Guess everything again"), &mut choices())),
    );
    let blocks = [
        Block::Notice(Message::new(level, refusal.text.clone())),
        Block::Fields(fields.collect()),
    ];
    let hint = Block::Aside(tr!("Or click its column here.").into());
    let columns = preview(slot, reading)
        .filter(|_| asks_for_column(reading))
        .map(|table| [hint, table]);
    blocks
        .into_iter()
        .chain(columns.into_iter().flatten())
        .collect()
}

fn asks_for_column(reading: &Reading) -> bool {
    let is_about_column = |refusal: &Refusal| {
        refusal
            .remedy
            .as_ref()
            .is_some_and(|own| own.0 == Setting::Column)
    };
    reading.series.as_ref().is_err_and(is_about_column)
}

/// A click on a column of numbers makes it the cases.
fn preview(slot: usize, Reading { preview, .. }: &Reading) -> Option<Block> {
    preview.rows.first()?;
    let heading = |(name, is_used): &(String, bool)| {
        if *is_used {
            format!("`{name}`")
        } else {
            name.clone()
        }
    };
    let (rows, columns) = (
        number(preview.size.0 as f64, 9),
        number(preview.size.1 as f64, 9),
    );
    let choice = |column: &Option<String>| {
        Some(vec![
            (key(slot, Setting::Column), Some(column.clone()?)),
            (key(slot, Setting::Counts), None),
        ])
    };
    Some(Block::Tables(vec![Table {
        name: tr!("Preview").into(),
        caption: say!("of {rows} rows and {columns} columns"),
        head: [tr!("Line").into()]
            .into_iter()
            .chain(preview.headings.iter().map(heading))
            .collect(),
        rows: preview
            .rows
            .iter()
            .map(|(line, cells)| [&[line.to_string()], &cells[..]].concat())
            .collect(),
        is_matrix: true,
        choices: [None]
            .into_iter()
            .chain(preview.choices.iter().map(choice))
            .collect(),
        ..Table::default()
    }]))
}

pub fn warnings<'a>(notes: impl Iterator<Item = &'a Note>) -> impl Iterator<Item = Block> {
    notes
        .filter(|note| note.is_warning)
        .map(|note| Block::Notice(message(note)))
}

pub fn card(data: Data<'_>, slot: usize, reading: &Reading) -> Card {
    let is_asked = |guess: &Guess| guess.current.is_none();
    let fields = reading
        .guesses
        .iter()
        .filter(|guess| !is_asked(guess))
        .map(|guess| field(slot, guess));
    let mut blocks = Vec::new();
    if let Ok(series) = &reading.series {
        let (count, total) = (
            number(series.known().count() as f64, 9),
            number(series.total(), 6),
        );
        let (name, first, last) = (
            inert(&series.name),
            series.label(0),
            series.label(series.times.len() - 1),
        );
        blocks.push(Block::Aside(say!(
            "`{name}` has {count} values from {first} to {last}, which add up to {total}."
        )));
    }
    blocks.push(Block::Fields(
        (slot == 0)
            .then(|| sample_picker(data))
            .into_iter()
            .chain(fields)
            .collect(),
    ));
    let remarks: Vec<&str> = reading
        .notes
        .iter()
        .filter(|note| !note.is_warning)
        .map(|note| note.text.as_str())
        .collect();
    blocks.extend(
        (!remarks.is_empty())
            .then(|| Block::Notice(Message::new(Level::Remark, remarks.join(" ")))),
    );
    blocks.extend(warnings(reading.notes.iter().filter(|_| slot == 1)));
    blocks.extend(preview(slot, reading).filter(|_| !asks_for_column(reading)));
    blocks.extend(
        data.sample(slot)
            .map(|sample| Block::Aside(translate(sample.credit).into())),
    );
    let (id, title) = if slot == 0 {
        ("reading", tr!("How the data were read"))
    } else {
        ("second-reading", tr!("How the second file was read"))
    };
    Card::new(id, title, Width::Full, blocks)
}
