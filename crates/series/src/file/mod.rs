//! An opened file: its sheets as text, and caches of what was read from them.
//!
//! A sheet is one table of a file: a worksheet of a workbook, or the whole of a text file.

mod places;
mod survey;

use crate::legacy::{self, Decoder};
use crate::quoting::quote;
use crate::reading::{self, Log, SheetReading, Table};
use crate::text::{self, Text};
use crate::{Choices, Places, Reading, Refusal, Setting, limits, workbook};
use denguelab_words::{say, tr};
use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

/// How many readings are cached, so that moving a slider does not read the file again.
const CACHED_READINGS: usize = 8;
/// The choice of sheet that joins them all.
const ALL_SHEETS: &str = "*";

/// One table of a file, as text: a worksheet of a workbook, or the whole of a text file.
#[derive(Debug)]
struct Sheet {
    name: String,
    text: Text,
    is_hidden: bool,
}

/// All that a sheet's table depends on.
#[derive(Debug, PartialEq)]
struct TableKey {
    sheet_index: usize,
    separator: Option<String>,
    header: Option<String>,
    encoding: Option<String>,
}

/// A sheet split into cells.
#[derive(Debug)]
struct ParsedSheet {
    table: Result<Table, Refusal>,
    /// `None` for Unicode.
    legacy_encoding: Option<String>,
}

#[derive(Debug)]
pub struct DataFile {
    name: String,
    /// A text file is one sheet. Hidden ones come last.
    sheets: Vec<Sheet>,
    last_parsed: RefCell<Option<(TableKey, Rc<ParsedSheet>)>>,
    /// The most recently used comes first.
    cached_readings: RefCell<Vec<(Choices, Rc<Reading>)>>,
    last_places: RefCell<Option<(Choices, Rc<Places>)>>,
}

impl Sheet {
    fn parse(&self, choices: &Choices) -> ParsedSheet {
        let (bytes, decoder) = match &self.text {
            Text::Unicode(text) => {
                return ParsedSheet {
                    table: Table::new(&self.name, text, choices),
                    legacy_encoding: None,
                };
            }
            Text::Legacy(bytes, decoder) => (bytes, *decoder),
        };
        match text::decode(bytes, decoder, choices.get(Setting::Encoding)) {
            Ok((encoding, text)) => ParsedSheet {
                table: Table::new(&self.name, &text, choices),
                legacy_encoding: Some(encoding),
            },
            Err(refusal) => ParsedSheet {
                table: Err(refusal),
                legacy_encoding: None,
            },
        }
    }

    /// How the sheet is listed to the user.
    fn label(&self) -> String {
        let name = &self.name;
        if self.is_hidden {
            say!("{name} (hidden)")
        } else {
            name.clone()
        }
    }

    fn is_blank(&self) -> bool {
        matches!(&self.text, Text::Unicode(text) if text.trim().is_empty())
    }
}

impl DataFile {
    /// A text file or a workbook, whatever its name says.
    pub fn open(name: &str, bytes: Vec<u8>) -> Result<Self, Refusal> {
        if workbook::is_workbook(&bytes) {
            Self::from_sheets(name, workbook::sheets(&bytes)?)
        } else {
            Self::from_encoded_text(name, bytes, legacy::decode)
        }
    }

    /// A text file in Unicode or Windows-1252. A program that never calls [`Self::open`] does not
    /// link the workbook reader or the other encodings.
    pub fn from_text(name: &str, bytes: Vec<u8>) -> Result<Self, Refusal> {
        Self::from_encoded_text(name, bytes, text::decode_windows_1252)
    }

    /// A text file, which `decoder` reads if it is not Unicode.
    pub fn from_encoded_text(
        name: &str,
        bytes: Vec<u8>,
        decoder: Decoder,
    ) -> Result<Self, Refusal> {
        Self::check_size(bytes.len() as u64)?;
        let sheet = Sheet {
            name: String::new(),
            text: Text::new(bytes, decoder)?,
            is_hidden: false,
        };
        Self::new(name, vec![sheet])
    }

    /// A workbook, from the result of [`workbook::sheets`].
    pub fn from_sheets(name: &str, sheets: Vec<(String, String)>) -> Result<Self, Refusal> {
        let to_sheet = |(name, csv): (String, String)| Sheet {
            name,
            is_hidden: csv.starts_with(workbook::HIDDEN_SHEET_PREFIX),
            text: Text::Unicode(csv),
        };
        Self::new(name, sheets.into_iter().map(to_sheet).collect())
    }

    fn new(name: &str, mut sheets: Vec<Sheet>) -> Result<Self, Refusal> {
        sheets.retain(|sheet| !sheet.is_blank());
        sheets.sort_by_key(|sheet| sheet.is_hidden);
        if sheets.is_empty() {
            return Err(Refusal::new(tr!("The file is empty.")));
        }
        Ok(Self {
            name: name.into(),
            sheets,
            last_parsed: RefCell::default(),
            cached_readings: RefCell::default(),
            last_places: RefCell::default(),
        })
    }

    /// Refuses a size above [`limits::FILE_BYTES`].
    pub fn check_size(bytes: u64) -> Result<(), Refusal> {
        if bytes > limits::FILE_BYTES as u64 {
            let limit = limits::FILE_BYTES / 1_000_000;
            let text = say!("The file is larger than the limit of {limit} MB.");
            return Err(Refusal::new(text));
        }
        Ok(())
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Reads a series from the file, and guesses each setting that is not chosen.
    pub fn read(&self, choices: &Choices) -> Rc<Reading> {
        let mut cache = self.cached_readings.borrow_mut();
        let (key, reading) = match cache.iter().position(|(key, _)| key == choices) {
            Some(index) => cache.remove(index),
            None => (choices.clone(), Rc::new(self.read_uncached(choices))),
        };
        cache.insert(0, (key, Rc::clone(&reading)));
        cache.truncate(CACHED_READINGS);
        reading
    }

    /// The indexes of the visible sheets, or of all sheets if none is visible.
    fn visible_sheets(&self) -> Range<usize> {
        let is_like_first = |sheet: &&Sheet| sheet.is_hidden == self.sheets[0].is_hidden;
        0..self.sheets.iter().take_while(is_like_first).count()
    }

    fn read_uncached(&self, choices: &Choices) -> Reading {
        let Some(name) = choices.get(Setting::Sheet) else {
            return self.read_first_usable_sheet(choices);
        };
        let is_chosen = |sheet: &Sheet| sheet.name.trim() == name;
        if let Some(index) = self.sheets.iter().position(is_chosen) {
            return self.read_one_sheet(index, choices);
        }
        if name == ALL_SHEETS {
            return self.read_all_sheets(choices);
        }
        let log = self.log_offering_sheets(None, choices);
        let text = say!("The file has no sheet `{}`.", quote(name));
        reading::read(Err(log.refuse(Setting::Sheet, text)), log)
    }

    /// The first visible sheet that holds a series, or else the refusal of the first sheet.
    fn read_first_usable_sheet(&self, choices: &Choices) -> Reading {
        let first = self.read_one_sheet(0, choices);
        if first.is_usable() {
            return first;
        }
        self.visible_sheets()
            .skip(1)
            .map(|index| self.read_one_sheet(index, choices))
            .find(Reading::is_usable)
            .unwrap_or(first)
    }

    fn read_one_sheet(&self, index: usize, choices: &Choices) -> Reading {
        let log = self.log_offering_sheets(Some(&self.sheets[index].name), choices);
        self.read_sheet(index, log)
    }

    fn read_all_sheets(&self, choices: &Choices) -> Reading {
        let sheet_choices = choices.clone().without(&reading::WINDOW_SETTINGS);
        let read = |index: usize| SheetReading {
            name: &self.sheets[index].name,
            reading: self.read_sheet(index, Log::new(&sheet_choices)),
        };
        let readings: Vec<SheetReading<'_>> = self.visible_sheets().map(read).collect();
        let log = self.log_offering_sheets(Some(ALL_SHEETS), choices);
        reading::join_sheets(&readings, log)
    }

    /// A new log, which offers the choice of sheet if there is one to make.
    fn log_offering_sheets<'c>(&self, current: Option<&str>, choices: &'c Choices) -> Log<'c> {
        let mut log = Log::new(choices);
        let count = self.sheets.len();
        if count == 1 && current.is_some() {
            return log;
        }
        let mut options: Vec<(String, String)> = self
            .sheets
            .iter()
            .map(|sheet| (sheet.name.clone(), sheet.label()))
            .collect();
        if self.visible_sheets().len() > 1 {
            options.push((ALL_SHEETS.into(), tr!("All, joined").into()));
        }
        log.offer(Setting::Sheet, tr!("Sheet"), current, options);
        let name = quote(current.unwrap_or_default());
        let text = say!("The sheet `{name}` was read, of {count} in the workbook.");
        log.assume(Setting::Sheet, text);
        log
    }

    fn read_sheet(&self, index: usize, mut log: Log<'_>) -> Reading {
        let parsed = self.parse_cached(index, log.choices());
        if let Some(encoding) = &parsed.legacy_encoding {
            text::offer_encodings(encoding, &mut log);
        }
        reading::read(parsed.table.as_ref().map_err(Refusal::clone), log)
    }

    fn parse_cached(&self, sheet_index: usize, choices: &Choices) -> Rc<ParsedSheet> {
        let chosen = |setting: Setting| choices.get(setting).map(str::to_owned);
        let key = TableKey {
            sheet_index,
            separator: chosen(Setting::Separator),
            header: chosen(Setting::Header),
            encoding: chosen(Setting::Encoding),
        };
        // A table for another key is freed before the new one is built.
        let cached = self
            .last_parsed
            .take()
            .filter(|(last_key, _)| *last_key == key);
        let parsed = match cached {
            Some((_, parsed)) => parsed,
            None => Rc::new(self.sheets[sheet_index].parse(choices)),
        };
        self.last_parsed.replace(Some((key, Rc::clone(&parsed))));
        parsed
    }
}
