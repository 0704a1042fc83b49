//! Where a series comes from and how it was read, with a control to change each guess.

use super::common::ReadResult;
use crate::parts::fields::{
    button_with_edits, empty_option, picker_with_edits, remove_key, remove_keys, remove_keys_where,
    set_key,
};
use crate::parts::{aside, notice};
use denguelab_document::format::number;
use denguelab_document::{Block, Card, Edits, Field, Table, Width, without_marks};
use denguelab_scenario::data::{Data, SAMPLES, Series, message};
use denguelab_scenario::keys;
use denguelab_scenario::question::DataQuestion;
use denguelab_scenario::{FileSlot, Level, Message};
use denguelab_series::{Guess, Reading, Refusal, Setting};
use denguelab_words::{say, tr, translate};

/// The settings that name columns or rows, and so do not hold for another table.
const TABLE_SETTINGS: [Setting; 5] = [
    Setting::Time,
    Setting::Column,
    Setting::Where,
    Setting::From,
    Setting::To,
];

/// The area that takes a file for a slot. It says what the slot holds, or else shows `invitation`.
pub fn opener(data: Data<'_>, slot: FileSlot, invitation: &str) -> Block {
    let text = slot_description(data, slot).unwrap_or_else(|| invitation.into());
    Block::Opener(slot, text)
}

pub fn cases_opener(data: Data<'_>) -> Block {
    opener(
        data,
        FileSlot::Cases,
        tr!("Drop a CSV or Excel file of cases here."),
    )
}

fn slot_description(data: Data<'_>, slot: FileSlot) -> Option<String> {
    if let Some(file) = data.file_in(slot) {
        if file.name().is_empty() {
            return Some(tr!("Your pasted table. It stays in this browser.").into());
        }
        return Some(say!(
            "Your file `{}`. It stays in this browser.",
            without_marks(file.name())
        ));
    }
    if let Some(sample) = data.sample_in(slot) {
        return Some(say!(
            "A sample: {}. Drop your own CSV or Excel file here.",
            translate(sample.title)
        ));
    }
    let is_from_link = data.link.get(slot.source_key()) == Some(keys::FROM_LINK);
    is_from_link.then(|| tr!("A series that came with the link.").into())
}

fn sample_picker(data: Data<'_>) -> Field {
    let current = data
        .sample_in(FileSlot::Cases)
        .map_or("", |sample| sample.id);
    let mut options = Vec::new();
    if current.is_empty() {
        options.push(empty_option(tr!("Choose…")));
    }
    for sample in SAMPLES.iter() {
        options.push((sample.id.into(), translate(sample.title).into()));
    }
    let also = remove_keys_where(data.link, |key| {
        FileSlot::Cases.is_reading_key(key) || key == keys::DATA_START || key == keys::DATA_WITH
    });
    picker_with_edits(
        tr!("Sample"),
        FileSlot::Cases.source_key(),
        options,
        current,
        also,
    )
}

fn slot_guess_field(slot: FileSlot, guess: &Guess) -> Field {
    guess_field(guess, &guess.label, &|setting| slot.setting_key(setting))
}

/// The pickers of the rows that are read, such as those of one place.
pub fn place_fields(reading: &Reading) -> Vec<Field> {
    reading
        .guesses
        .iter()
        .filter(|guess| guess.setting == Setting::Where && guess.current.is_some())
        .map(|guess| slot_guess_field(FileSlot::Cases, guess))
        .collect()
}

/// The control that changes a guess. `key_of` gives the link's key for a setting.
pub fn guess_field(guess: &Guess, label: &str, key_of: &dyn Fn(Setting) -> String) -> Field {
    let key = key_of(guess.setting);
    let current = guess.current.clone().unwrap_or_default();
    if guess.options.is_empty() {
        return Field::Text {
            label: label.into(),
            key,
            current,
        };
    }
    let mut options = guess.options.clone();
    if guess.current.is_none() {
        options.insert(0, empty_option(tr!("Choose…")));
    }
    let gives_another_table = matches!(
        guess.setting,
        Setting::Sheet | Setting::Separator | Setting::Encoding
    );
    let also = if gives_another_table {
        remove_keys(TABLE_SETTINGS.map(key_of))
    } else {
        Vec::new()
    };
    picker_with_edits(label, &key, options, &current, also)
}

/// The setting that would put a refusal right.
pub fn remedy_setting(refusal: &Refusal) -> Option<Setting> {
    refusal.remedy.as_ref().map(|(setting, _)| *setting)
}

/// The last guess that the reader made about a setting.
pub fn last_guess(reading: &Reading, setting: Setting) -> Option<&Guess> {
    reading
        .guesses
        .iter()
        .rfind(|guess| guess.setting == setting)
}

/// A question is a warning, and any other refusal an error.
pub fn refusal_notice(refusal: &Refusal) -> Block {
    let level = if refusal.is_question {
        Level::Warning
    } else {
        Level::Error
    };
    notice(level, refusal.text.clone())
}

/// Why a slot has no series, with the controls that put it right. Empty if it has one.
pub fn problem(slot: FileSlot, reading: &ReadResult) -> Vec<Block> {
    match reading {
        Err(error) => unreadable_blocks(slot, error),
        Ok(reading) => match &reading.series {
            Err(refusal) => refusal_blocks(slot, reading, refusal),
            Ok(_) => Vec::new(),
        },
    }
}

fn reset_settings(slot: FileSlot) -> Edits {
    remove_keys(
        Setting::ALL
            .iter()
            .map(|&(setting, ..)| slot.setting_key(setting)),
    )
}

fn unreadable_blocks(slot: FileSlot, error: &Message) -> Vec<Block> {
    let label = if slot == FileSlot::Cases {
        tr!("Use a sample instead")
    } else {
        tr!("Compare with the model instead")
    };
    let mut edits = reset_settings(slot);
    edits.push(remove_key(slot.source_key()));
    vec![
        Block::Notice(error.clone()),
        Block::Fields(vec![button_with_edits(label, edits)]),
    ]
}

fn refusal_blocks(slot: FileSlot, reading: &Reading, refusal: &Refusal) -> Vec<Block> {
    let mut fields = Vec::new();
    if slot == FileSlot::Cases && reading.is_only_weather {
        let edits = vec![
            set_key(keys::WEATHER_SOURCE, keys::FROM_DATA),
            set_key(keys::DATA_PICTURE, DataQuestion::Weather.id()),
        ];
        fields.push(Field::Primary {
            label: tr!("Use it as weather").into(),
            edits,
        });
    }
    let remedy = remedy_setting(refusal);
    if let Some(guess) = remedy.and_then(|setting| last_guess(reading, setting)) {
        fields.push(slot_guess_field(slot, guess));
    }
    if refusal.is_question {
        for guess in &reading.guesses {
            let is_unanswered = guess.current.is_none() && Some(guess.setting) != remedy;
            // A table in which no time was found may have one after all.
            let may_give_times = guess.setting == Setting::Time && remedy == Some(Setting::Step);
            if is_unanswered || may_give_times {
                fields.push(slot_guess_field(slot, guess));
            }
        }
    } else {
        fields.push(button_with_edits(
            tr!("Detect everything again"),
            reset_settings(slot),
        ));
    }

    let mut blocks = vec![refusal_notice(refusal), Block::Fields(fields)];
    if asks_for_column(reading)
        && let Some(table) = preview_table(slot, reading)
    {
        blocks.push(aside(tr!("Or click its column here.")));
        blocks.push(table);
    }
    blocks
}

fn asks_for_column(reading: &Reading) -> bool {
    reading
        .series
        .as_ref()
        .is_err_and(|refusal| remedy_setting(refusal) == Some(Setting::Column))
}

/// The first rows of the table. A click on a column of numbers makes it the cases.
fn preview_table(slot: FileSlot, Reading { preview, .. }: &Reading) -> Option<Block> {
    if preview.rows.is_empty() {
        return None;
    }
    let mut head = vec![tr!("Line").to_owned()];
    for (name, is_used) in &preview.headings {
        head.push(if *is_used {
            format!("`{name}`")
        } else {
            name.clone()
        });
    }
    let mut body = Vec::new();
    for (line, cells) in &preview.rows {
        let mut row = vec![line.to_string()];
        row.extend_from_slice(cells);
        body.push(row);
    }
    let choose_column = |column: &str| {
        vec![
            set_key(&slot.setting_key(Setting::Column), column),
            remove_key(&slot.setting_key(Setting::Counts)),
        ]
    };
    let mut choices = vec![None];
    for column in &preview.choices {
        choices.push(column.as_deref().map(choose_column));
    }
    let (row_count, column_count) = preview.size;
    let rows = number(row_count as f64, 9);
    let columns = number(column_count as f64, 9);
    Some(Block::Tables(vec![Table {
        name: tr!("Preview").into(),
        caption: say!("of the table (rows: {rows}; columns: {columns})"),
        head,
        rows: body,
        is_matrix: true,
        choices,
        ..Table::default()
    }]))
}

/// The warnings that came of reading a table.
pub fn warnings(reading: &ReadResult) -> Vec<Block> {
    reading.as_deref().map(warnings_of).unwrap_or_default()
}

fn warnings_of(reading: &Reading) -> Vec<Block> {
    let warnings = reading.notes.iter().filter(|note| note.is_warning);
    warnings.map(|note| Block::Notice(message(note))).collect()
}

/// The card that says how a slot's table was read.
pub fn card(data: Data<'_>, slot: FileSlot, reading: &Reading) -> Card {
    let mut blocks = Vec::new();
    if let Ok(series) = &reading.series {
        blocks.push(Block::Aside(series_description(series)));
    }

    let mut fields = Vec::new();
    if slot == FileSlot::Cases {
        fields.push(sample_picker(data));
    }
    // The choice of place, and the guesses that are still open, stand in the first card.
    let has_place_above = slot == FileSlot::Cases && reading.series.is_ok();
    for guess in &reading.guesses {
        if guess.current.is_some() && !(has_place_above && guess.setting == Setting::Where) {
            fields.push(slot_guess_field(slot, guess));
        }
    }
    blocks.push(Block::Fields(fields));

    let remarks: Vec<&str> = reading
        .notes
        .iter()
        .filter(|note| !note.is_warning)
        .map(|note| note.text.as_str())
        .collect();
    if !remarks.is_empty() {
        blocks.push(notice(Level::Remark, remarks.join(" ")));
    }
    // The warnings about the cases are in the first card.
    if slot != FileSlot::Cases {
        blocks.extend(warnings_of(reading));
    }
    if !asks_for_column(reading) {
        blocks.extend(preview_table(slot, reading));
    }
    if let Some(sample) = data.sample_in(slot) {
        blocks.push(aside(translate(sample.credit)));
    }
    if slot == FileSlot::Cases {
        Card::new(
            "reading",
            tr!("How the data were read"),
            Width::Full,
            blocks,
        )
    } else {
        Card::new(
            "second-reading",
            tr!("How the second file was read"),
            Width::Full,
            blocks,
        )
    }
}

fn series_description(series: &Series) -> String {
    let name = without_marks(&series.name);
    let count = number(series.known().count() as f64, 9);
    let first = series.label(0);
    let last = series.label(series.times.len() - 1);
    let total = number(series.total(), 6);
    say!("`{name}` has {count} values from {first} to {last}, which add up to {total}.")
}
