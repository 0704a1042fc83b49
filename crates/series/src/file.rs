//! A file's sheets as text, with the work on them that is worth keeping.

use crate::legacy::{self, Decoder};
use crate::reading::{self, Log, Table, quote};
use crate::text::{self, Text};
use crate::{Choices, Reading, Refusal, Setting, limits, workbook};
use denguelab_words::{say, tr};
use std::cell::RefCell;
use std::rc::Rc;

/// Readings kept, so that moving a slider does not read the file again.
const KEPT_READINGS: usize = 8;
/// The choice of sheet that joins them all.
const ALL_SHEETS: &str = "*";

/// The sheet, separator, header row and encoding that a table was made with.
type TableKey = (usize, [Option<String>; 3]);

#[derive(Debug)]
struct Sheet {
    name: String,
    text: Text,
    is_hidden: bool,
}

/// A sheet cut into cells, with its encoding if that is a legacy one.
#[derive(Debug)]
struct Parsed {
    table: Result<Table, Refusal>,
    encoding: Option<String>,
}

#[derive(Debug)]
pub struct DataFile {
    name: String,
    /// A text file is one sheet. Hidden ones come last.
    sheets: Vec<Sheet>,
    parsed: RefCell<Option<(TableKey, Rc<Parsed>)>>,
    readings: RefCell<Vec<(Choices, Rc<Reading>)>>,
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

    /// A text file in Unicode or Windows-1252. A program that never calls [`Self::open`] leaves the workbook reader and
    /// the other encodings out.
    pub fn from_text(name: &str, bytes: Vec<u8>) -> Result<Self, Refusal> {
        Self::from_encoded_text(name, bytes, text::western)
    }

    /// A text file, which `decoder` reads if it is not Unicode.
    pub fn from_encoded_text(
        name: &str,
        bytes: Vec<u8>,
        decoder: Decoder,
    ) -> Result<Self, Refusal> {
        Self::check_size(bytes.len() as u64)?;
        Self::new(
            name,
            vec![Sheet {
                name: String::new(),
                text: Text::new(bytes, decoder)?,
                is_hidden: false,
            }],
        )
    }

    /// What [`workbook::sheets`] gives.
    pub fn from_sheets(name: &str, sheets: Vec<(String, String)>) -> Result<Self, Refusal> {
        let sheet = |(name, text): (String, String)| Sheet {
            name,
            is_hidden: text.starts_with(workbook::HIDDEN),
            text: Text::Unicode(text),
        };
        Self::new(name, sheets.into_iter().map(sheet).collect())
    }

    fn new(name: &str, mut sheets: Vec<Sheet>) -> Result<Self, Refusal> {
        sheets
            .retain(|sheet| !matches!(&sheet.text, Text::Unicode(text) if text.trim().is_empty()));
        sheets.sort_by_key(|sheet| sheet.is_hidden);
        if sheets.is_empty() {
            return Err(Refusal::new(tr!("The file is empty.")));
        }
        Ok(Self {
            name: name.into(),
            sheets,
            parsed: RefCell::default(),
            readings: RefCell::default(),
        })
    }

    pub fn check_size(bytes: u64) -> Result<(), Refusal> {
        let limit = limits::FILE_BYTES / 1_000_000;
        if bytes > limits::FILE_BYTES as u64 {
            Err(Refusal::new(say!(
                "The file is larger than the limit of {limit} MB."
            )))
        } else {
            Ok(())
        }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn read(&self, choices: &Choices) -> Rc<Reading> {
        let mut readings = self.readings.borrow_mut();
        let kept = readings
            .iter()
            .position(|kept| kept.0 == *choices)
            .map(|place| readings.remove(place).1);
        let reading = kept.unwrap_or_else(|| Rc::new(self.read_afresh(choices)));
        readings.insert(0, (choices.clone(), Rc::clone(&reading)));
        readings.truncate(KEPT_READINGS);
        reading
    }

    /// The sheets that can be seen, or all if none can.
    fn visible(&self) -> std::ops::Range<usize> {
        0..self
            .sheets
            .iter()
            .take_while(|sheet| sheet.is_hidden == self.sheets[0].is_hidden)
            .count()
    }

    /// Without a choice, the first sheet that holds a series.
    fn read_afresh(&self, choices: &Choices) -> Reading {
        let read = |sheet: usize| {
            self.read_sheet(sheet, self.log(Some(&self.sheets[sheet].name), choices))
        };
        let Some(name) = choices.get(Setting::Sheet) else {
            let first = read(0);
            let others = self.visible().skip(1).filter(|_| !first.is_sound());
            return others.map(read).find(Reading::is_sound).unwrap_or(first);
        };
        match self
            .sheets
            .iter()
            .position(|sheet| sheet.name.trim() == name)
        {
            Some(sheet) => read(sheet),
            None if name == ALL_SHEETS => {
                let each = choices.clone().without(&reading::WINDOW);
                let read = |sheet: usize| {
                    (
                        self.sheets[sheet].name.as_str(),
                        self.read_sheet(sheet, Log::new(&each)),
                    )
                };
                reading::join(
                    self.visible().map(read).collect(),
                    self.log(Some(ALL_SHEETS), choices),
                )
            }
            None => {
                let log = self.log(None, choices);
                reading::read(
                    Err(log.refuse(
                        Setting::Sheet,
                        say!("The file has no sheet `{}`.", quote(name)),
                    )),
                    log,
                )
            }
        }
    }

    /// A log that offers the sheets.
    fn log<'c>(&self, current: Option<&str>, choices: &'c Choices) -> Log<'c> {
        let mut log = Log::new(choices);
        if self.sheets.len() > 1 || current.is_none() {
            let option = |Sheet {
                              name, is_hidden, ..
                          }: &Sheet| {
                (
                    name.clone(),
                    if *is_hidden {
                        say!("{name} (hidden)")
                    } else {
                        name.clone()
                    },
                )
            };
            let all =
                (self.visible().len() > 1).then(|| (ALL_SHEETS.into(), tr!("All, joined").into()));
            log.offer(
                Setting::Sheet,
                tr!("Sheet"),
                current,
                self.sheets.iter().map(option).chain(all),
            );
            let (name, count) = (quote(current.unwrap_or_default()), self.sheets.len());
            log.assume(
                Setting::Sheet,
                say!("The sheet `{name}` was read, of {count} in the workbook."),
            );
        }
        log
    }

    fn read_sheet(&self, sheet: usize, mut log: Log<'_>) -> Reading {
        let parsed = self.parse(sheet, log.choices());
        parsed
            .encoding
            .iter()
            .for_each(|name| text::offer_encodings(name, &mut log));
        reading::read(parsed.table.as_ref().map_err(Refusal::clone), log)
    }

    fn parse(&self, place: usize, choices: &Choices) -> Rc<Parsed> {
        let chosen = [Setting::Separator, Setting::Header, Setting::Encoding]
            .map(|own| choices.get(own).map(str::to_owned));
        let (key, Sheet { name, text, .. }) = ((place, chosen), &self.sheets[place]);
        let afresh = || match text {
            Text::Unicode(text) => Parsed {
                table: Table::new(name, text, choices),
                encoding: None,
            },
            Text::Legacy(bytes, decoder) => {
                match text::decode(bytes, *decoder, choices.get(Setting::Encoding)) {
                    Ok((encoding, text)) => Parsed {
                        table: Table::new(name, &text, choices),
                        encoding: Some(encoding),
                    },
                    Err(refusal) => Parsed {
                        table: Err(refusal),
                        encoding: None,
                    },
                }
            }
        };
        let parsed = self
            .parsed
            .take()
            .filter(|kept| kept.0 == key)
            .map_or_else(|| Rc::new(afresh()), |kept| kept.1);
        self.parsed.replace(Some((key, Rc::clone(&parsed))));
        parsed
    }
}
